//! The items of a file, in order.

use std::rc::Rc;

use tinsl_plan::InputKind;

use super::Checker;
use super::program::Operand;
use super::scope::{Binding, Entry, Module, ValueKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Input, Type};
use crate::source::{ROOT, Span};
use crate::syntax::Dialect;
use crate::syntax::ast::{self, ItemKind};

/// The top-level names that an item declares.
fn declared_names(item: &ast::Item) -> Vec<&ast::Name> {
    match &item.kind {
        ItemKind::Uniform(declaration) | ItemKind::Variables(declaration) => {
            declaration.variables.iter().map(|variable| &variable.name).collect()
        }
        ItemKind::Def(name, _)
        | ItemKind::Input(name)
        | ItemKind::Broken(name)
        | ItemKind::Texture(ast::TextureName::Named(name))
        | ItemKind::Function(ast::Function { name, .. })
        | ItemKind::Procedure(ast::Procedure { name, .. })
        | ItemKind::Struct(ast::Struct { name, .. }) => vec![name],
        ItemKind::Option(option) => vec![&option.name],
        ItemKind::Import(import) => match (&import.alias, &import.target) {
            (Some(name), _) | (None, ast::ImportTarget::Library(ast::Path { name, .. })) => {
                vec![name]
            }
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

impl Checker<'_> {
    pub(super) fn root(&mut self) {
        let image = Input {
            name: "image".to_owned(),
            kind: InputKind::Color,
            is_read: false,
            doc: String::new(),
            span: Span::START,
        };
        self.program.interface.inputs.push(image);
        let path = self.out.sources[ROOT].path.clone();
        let dialect = path.as_deref().map_or(Dialect::Tinsl, super::imports::dialect_of);
        self.modules.add(Module::new(ROOT, dialect, String::new()));
        if let Some(path) = path {
            self.importing.push((self.loader.identify(&path), Span::START));
        }
        self.body.is_procedure = true;
        let file = self.parse(ROOT, dialect);
        self.program_settings(&file.attributes);
        self.allow(&file.attributes, Span::EVERYWHERE);
        let has_block = file.is_partial
            || file.items.iter().any(|item| matches!(item.kind, ItemKind::Stage(_)));
        self.prepare_semantics(&file);
        self.items(file.items);
        self.program.root.locals = std::mem::take(&mut self.body.locals);
        if self.out.has_errors() {
            return;
        }
        if has_block {
            self.warn_of_unused_uniforms();
        } else if !self.options.allow_module {
            let error =
                Diagnostic::new(Code::NoBlock, Span::START, "this effect has no render block");
            self.report(
                error.help("add one, such as `{ frag; }`; a file without any can only be imported"),
            );
        }
    }

    /// Checks the items of the current module.
    pub(super) fn items(&mut self, items: Vec<ast::Item>) {
        let module = &mut self.modules[self.body.module];
        if !module.is_library {
            let names = items.iter().rev().flat_map(declared_names);
            module.upcoming = names.map(|name| (name.text.clone(), name.span)).collect();
        }
        let mut waiting = Vec::new();
        for (order, mut item) in items.into_iter().enumerate() {
            self.body.order = order as u32;
            if let ItemKind::Glsl(inner) = &mut item.kind {
                self.inline_glsl(std::mem::take(inner));
            }
            let item = Rc::new(item);
            if self.is_glsl() && matches!(item.kind, ItemKind::Function(_)) {
                waiting.extend(self.glsl_function(&item));
            } else if !self.postpone(&item) {
                self.item(&item);
            }
        }
        waiting.into_iter().for_each(|id| self.finish_glsl_function(id));
    }

    /// Leaves a library item unchecked until something uses it.
    fn postpone(&mut self, item: &Rc<ast::Item>) -> bool {
        let is_lazy = self.module().is_library
            && !self.options.check_library
            && !matches!(item.kind, ItemKind::Option(_));
        let [name] = (if is_lazy { declared_names(item) } else { Vec::new() })[..] else {
            return false;
        };
        let entry = Entry {
            binding: Binding::Lazy(item.clone()),
            span: name.span,
            is_public: item.public.is_some(),
            order: self.body.order,
        };
        self.modules[self.body.module].names.insert(name.text.clone(), entry);
        if let ItemKind::Function(function) = &item.kind {
            self.announce_coercion(function, item);
        }
        true
    }

    pub(super) fn item(&mut self, item: &ast::Item) {
        let (attributes, is_public) = (&item.attributes, item.public.is_some());
        self.allow(&attributes.list, item.span);
        match &item.kind {
            ItemKind::Uniform(declaration) => return self.uniforms(declaration, item),
            ItemKind::Function(function) => return self.function(function, item),
            ItemKind::Procedure(procedure) => return self.procedure(procedure, item),
            ItemKind::Option(option) => return self.option(option, item),
            ItemKind::Stage(stage) => return self.top_level_block(stage, item),
            ItemKind::Texture(name) => {
                if let Some((name, binding)) = self.declare_texture(name, attributes) {
                    self.declare(&name, is_public, binding);
                }
                return;
            }
            ItemKind::Input(name) => {
                let binding = self.declare_input(name, attributes);
                self.declare(name, is_public, binding);
                return;
            }
            ItemKind::Variables(declaration) => self.global_variables(declaration),
            ItemKind::Def(name, value) => self.def(name, value, is_public),
            ItemKind::Struct(definition) => self.struct_item(definition, item),
            ItemKind::Semantic(name, values) => self.declare_property(name, values),
            ItemKind::Import(import) => self.import(import, is_public),
            ItemKind::Broken(name) => {
                self.declare(name, is_public, Binding::Broken);
                return;
            }
            ItemKind::Glsl(_) => {}
        }
        self.known(&attributes.list, &[], "this item");
    }

    fn def(&mut self, name: &ast::Name, value: &ast::Expr, is_public: bool) {
        self.declare(name, is_public, Binding::Unfinished);
        let (mut operand, body) = self.within(self.fresh_body(), |checker| checker.operand(value));
        if operand.expr.ty == Type::Void {
            operand.expr.ty = self.storable(Type::Void, value.span);
        }
        let operand = Operand { expr: self.share(&name.text, operand.expr, body), ..operand };
        self.declare(name, is_public, Binding::Value(operand, ValueKind::Def));
    }

    fn struct_item(&mut self, definition: &ast::Struct, item: &ast::Item) {
        self.declare(&definition.name, item.public.is_some(), Binding::Unfinished);
        let binding = match self.struct_type(definition, &item.attributes.doc) {
            Type::Error => Binding::Broken,
            ty => Binding::Type(ty),
        };
        if let (true, Binding::Type(Type::Struct(ty))) =
            (self.declare(&definition.name, item.public.is_some(), binding.clone()), binding)
            && self.body.module.index() == 0
        {
            self.program.interface.structs.push(ty);
        }
    }

    fn top_level_block(&mut self, stage: &ast::StageKind, item: &ast::Item) {
        let mut stages = Vec::new();
        self.stage(stage, &item.attributes, item.span, &mut stages);
        if let Some(span) = item.public {
            self.report(
                Diagnostic::new(Code::Syntax, span, "a render block cannot be `pub`")
                    .help("put it in a `pub pr`"),
            );
        }
        if self.body.module.index() == 0 {
            return self.program.root.body.extend(stages);
        }
        let span = if let ast::StageKind::Block(block) = stage { block.span } else { item.span };
        let error = Diagnostic::new(
            Code::NotInModule,
            span,
            "an imported file cannot have a render block of its own",
        );
        let import = self.importing.last().map_or(span, |(_, import)| *import);
        self.report(
            error.label(import, "imported here").help("put it in a `pub pr`, and call that"),
        );
    }
}
