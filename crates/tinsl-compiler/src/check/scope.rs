//! What names mean.

use std::rc::Rc;
use std::sync::Arc;

use super::Checker;
use super::functions::CallableId;
use super::program::{Operand, ProcedureId, Uses};
use crate::arena::{Arena, Id};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{self, LocalId, Tags, Type};
use crate::limits;
use crate::source::{SourceId, Span};
use crate::syntax::Dialect;
use crate::syntax::ast::{self, Name, Path};

pub type ModuleId = Id<Module>;

type FxHashMap<K, V> =
    std::collections::HashMap<K, V, std::hash::BuildHasherDefault<rustc_hash::FxHasher>>;

/// The top-level names of a file or a `glsl { ... }` item.
pub struct Module {
    pub source: SourceId,
    pub dialect: Dialect,
    /// Goes before the names of its uniforms, options, inputs and textures.
    pub prefix: String,
    pub is_library: bool,
    /// Whether part of it could not be read, so that a missing member is no new mistake.
    pub is_partial: bool,
    /// The file around a `glsl { ... }` item.
    pub parent: Option<ModuleId>,
    pub names: FxHashMap<Arc<str>, Entry>,
    /// Where each name will be declared, for when it is used too soon.
    pub upcoming: FxHashMap<Arc<str>, Span>,
    /// The variable that holds a GLSL shader's colour.
    pub color_output: Option<ir::GlobalId>,
    pub depth_output: Option<ir::GlobalId>,
}

impl Module {
    pub fn new(source: SourceId, dialect: Dialect, prefix: String) -> Self {
        let (names, upcoming) = Default::default();
        Self {
            source,
            dialect,
            prefix,
            is_library: false,
            is_partial: false,
            parent: None,
            names,
            upcoming,
            color_output: None,
            depth_output: None,
        }
    }
}

#[derive(Clone)]
pub struct Entry {
    pub binding: Binding,
    pub span: Span,
    pub is_public: bool,
    /// At the top level, the number of its item. In a body, the depth of its scope.
    pub order: u32,
}

#[derive(Clone)]
pub enum Binding {
    /// Stands for a small expression, which each use copies.
    Value(Operand, ValueKind),
    Variable(Variable),
    /// A parameter of the enclosing procedure.
    Argument(u32, Type, Tags),
    /// One function, the sizes of a generic one, or GLSL overloads.
    Function(Rc<Vec<CallableId>>),
    Procedure(ProcedureId),
    Type(Type),
    Module(ModuleId),
    /// A library item, which is checked when it is first used.
    Lazy(Rc<ast::Item>),
    /// The item being checked.
    Unfinished,
    Broken,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ValueKind {
    Def,
    Const,
    Uniform,
    Option,
    Texture,
    Varying,
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub place: Place,
    pub access: Access,
    pub tags: Tags,
    /// The pass that declared it.
    pub pass: u32,
}

#[derive(Clone, Copy)]
pub enum Place {
    Local(LocalId),
    Global(ir::GlobalId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Mutable,
    /// Declared with `:=` or `final`.
    Final,
    /// The parameter with this index.
    Parameter(u32),
}

impl Binding {
    /// What it is, as a message says it.
    pub fn describe(&self) -> &'static str {
        match self {
            Self::Value(_, ValueKind::Def) => "a `def`",
            Self::Value(_, ValueKind::Const) => "a constant",
            Self::Value(_, ValueKind::Uniform) => "a uniform",
            Self::Value(_, ValueKind::Option) => "an option",
            Self::Value(_, ValueKind::Texture) => "a texture",
            Self::Value(_, ValueKind::Varying) => "a varying",
            Self::Variable(Variable { access: Access::Parameter(_), .. }) | Self::Argument(..) => {
                "a parameter"
            }
            Self::Variable(_) => "a variable",
            Self::Function(_) => "a function",
            Self::Procedure(_) => "a procedure",
            Self::Type(_) => "a type",
            Self::Module(_) => "a module",
            Self::Lazy(_) | Self::Unfinished | Self::Broken => "an item",
        }
    }
}

/// The state of checking one function, procedure or free-standing expression.
pub struct Body {
    pub module: ModuleId,
    /// Items after this one are not visible yet.
    pub order: u32,
    pub locals: Arena<ir::Local>,
    pub names: FxHashMap<Arc<str>, Vec<Entry>>,
    scopes: Vec<Vec<Arc<str>>>,
    pub uses: Vec<Uses>,
    pub returns: Returns,
    /// The `const` variables whose values depend on options.
    pub per_variant: std::collections::HashSet<LocalId>,
    /// How many chains of operators the current expression stands in.
    pub chains: usize,
    pub loops: u32,
    pub switches: u32,
    /// The size that `genType` has, and where it first appears.
    pub generic: Option<(u8, Span)>,
    pub is_coercion: bool,
    pub is_procedure: bool,
    /// Counts the passes that have ended.
    pub pass: u32,
    /// What ended each of them.
    pub pass_ends: Vec<Span>,
    /// Counts calls by the procedure's name, and blocks that need a name under the empty one.
    pub ordinals: FxHashMap<String, u32>,
}

/// What is known of a function's result.
#[derive(Clone, Default)]
pub struct Returns {
    /// The type, its tags, and the signature or `return` that settled it.
    pub ty: Option<(Type, Tags, Span)>,
    pub is_inferred: bool,
    pub saw_broken: bool,
}

impl Body {
    pub fn new(module: ModuleId, order: u32) -> Self {
        Self {
            module,
            order,
            locals: Arena::default(),
            names: FxHashMap::default(),
            scopes: vec![Vec::new()],
            uses: Vec::new(),
            returns: Returns::default(),
            per_variant: Default::default(),
            chains: 0,
            loops: 0,
            switches: 0,
            generic: None,
            is_coercion: false,
            is_procedure: false,
            pass: 0,
            pass_ends: Vec::new(),
            ordinals: FxHashMap::default(),
        }
    }
}

impl Checker<'_> {
    pub(super) fn module(&self) -> &Module {
        &self.modules[self.body.module]
    }

    pub(super) fn is_glsl(&self) -> bool {
        matches!(self.module().dialect, Dialect::Glsl)
    }

    /// Checks something with `body` in place of the current one, and gives that back too.
    pub(super) fn within<R>(
        &mut self,
        body: Body,
        check: impl FnOnce(&mut Self) -> R,
    ) -> (R, Body) {
        let outer = std::mem::replace(&mut self.body, body);
        self.suspended += 1;
        let result = check(self);
        self.suspended -= 1;
        (result, std::mem::replace(&mut self.body, outer))
    }

    /// A body that sees the same items as the current one, and none of its variables.
    pub(super) fn fresh_body(&self) -> Body {
        Body { generic: self.body.generic, ..Body::new(self.body.module, self.body.order) }
    }

    pub(super) fn scoped<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        self.body.scopes.push(Vec::new());
        let result = check(self);
        for name in self.body.scopes.pop().unwrap_or_default() {
            self.body.names.get_mut(&name).and_then(Vec::pop);
        }
        result
    }

    pub(super) fn declare_local(&mut self, name: &Name, binding: Binding) {
        let order = self.body.scopes.len() as u32;
        let shadowed = self.body.names.get(&name.text).and_then(|entries| entries.last());
        if let Some(earlier) =
            shadowed.filter(|earlier| earlier.order == order && !name.text.is_empty())
        {
            let help = match &earlier.binding {
                Binding::Variable(variable) if variable.pass != self.body.pass => None,
                Binding::Variable(Variable { access: Access::Mutable, .. }) => {
                    Some(format!("to change it, write `{} = ...`", name.text))
                }
                _ => Some("choose another name".to_owned()),
            };
            if let Some(help) = help {
                self.report(duplicate(name, earlier.span).help(help));
            }
        }
        let entry = Entry { binding, span: name.span, is_public: false, order };
        self.body.names.entry(name.text.clone()).or_default().push(entry);
        if let Some(scope) = self.body.scopes.last_mut() {
            scope.push(name.text.clone());
        }
    }

    /// Claims a top-level name. If it is taken, the first meaning stays and this returns `false`.
    pub(super) fn declare(&mut self, name: &Name, is_public: bool, binding: Binding) -> bool {
        let (order, module) = (self.body.order, self.body.module);
        if let Some(earlier) =
            self.modules[module].names.get(&name.text).filter(|earlier| earlier.span != name.span)
        {
            let error = duplicate(name, earlier.span);
            let is_overload = matches!(
                (&earlier.binding, &binding),
                (Binding::Function(_), Binding::Function(_))
            );
            if is_overload {
                let help = "Tinsl has no overloads: give each function its own name, or write one with `genType`";
                self.report(error.help(help));
                // Calls may be meant for either.
                self.modules[module]
                    .names
                    .entry(name.text.clone())
                    .and_modify(|entry| entry.binding = Binding::Broken);
            } else if !matches!(binding, Binding::Unfinished | Binding::Broken) {
                self.report(error.help("choose another name"));
            }
            return false;
        }
        let is_public = is_public || self.is_glsl();
        self.modules[module]
            .names
            .insert(name.text.clone(), Entry { binding, span: name.span, is_public, order });
        true
    }

    /// The meaning of a plain name, if the program gives it one.
    pub(super) fn lookup(&mut self, name: &str) -> Option<Entry> {
        if let Some(entry) = self.body.names.get(name).and_then(|entries| entries.last()) {
            return Some(entry.clone());
        }
        self.lookup_item(name)
    }

    pub(super) fn lookup_item(&mut self, name: &str) -> Option<Entry> {
        let (module, order) = (self.body.module, self.body.order);
        let own = self
            .member(module, name)
            .filter(|entry| entry.order <= order || self.module().is_library);
        own.or_else(|| self.member(self.module().parent?, name))
    }

    pub(super) fn member(&mut self, module: ModuleId, name: &str) -> Option<Entry> {
        let entry = self.modules[module].names.get(name)?;
        let Binding::Lazy(item) = &entry.binding else { return Some(entry.clone()) };
        let (item, body) = (item.clone(), Body::new(module, entry.order));
        self.within(body, |checker| checker.item(&item));
        self.modules[module].names.get(name).cloned()
    }

    /// The meaning of `module::name`. Anything wrong is reported, and comes back as `Broken`.
    pub(super) fn qualified(&mut self, path: &Path) -> Entry {
        let broken =
            Entry { binding: Binding::Broken, span: path.span(), is_public: true, order: 0 };
        let mut parts = path.qualifiers.iter().chain([&path.name]);
        let mut owner = parts.next().unwrap_or(&path.name);
        // A variable may share a module's name: `color::luma(color)`.
        let Some(mut entry) = self.lookup_item(&owner.text) else {
            self.unknown_module(owner, path);
            return broken;
        };
        for name in parts {
            entry = match &entry.binding {
                Binding::Module(module) => match self.member(*module, &name.text) {
                    Some(member)
                        if member.is_public || matches!(member.binding, Binding::Broken) =>
                    {
                        member
                    }
                    Some(member) => {
                        let message = format!("`{}` is private to `{}`", name.text, owner.text);
                        let error = Diagnostic::new(Code::Private, name.span, message);
                        let help = (!self.modules[*module].is_library)
                            .then(|| "mark it `pub` to export it".to_owned());
                        self.report(error.label(member.span, "declared here").maybe_help(help));
                        return broken;
                    }
                    None if self.modules[*module].is_partial => return broken,
                    None => {
                        self.unknown_member(*module, owner, name);
                        return broken;
                    }
                },
                Binding::Type(Type::Enum(definition)) => {
                    let operand =
                        Operand { expr: self.enum_value(definition, name), is_atomic: false };
                    Entry { binding: Binding::Value(operand, ValueKind::Const), ..entry }
                }
                Binding::Broken => return broken,
                other => {
                    let message = format!("`{}` is {}, not a module", owner.text, other.describe());
                    self.report(
                        Diagnostic::new(Code::WrongKind, owner.span, message)
                            .label(entry.span, "declared here"),
                    );
                    return broken;
                }
            };
            owner = name;
        }
        entry
    }

    pub(super) fn resolve(&mut self, path: &Path) -> Option<Entry> {
        match path.plain() {
            Some(name) => self.lookup(name),
            None => Some(self.qualified(path)),
        }
    }

    /// Reports a use of the item being checked.
    pub(super) fn recursion(&mut self, name: &Name, declared: Span) {
        let error =
            Diagnostic::new(Code::Recursion, name.span, format!("`{}` uses itself", name.text));
        let help = if self.body.is_procedure {
            "to repeat passes, write `loop N { ... }`"
        } else {
            "GPUs cannot recurse: write a `for` or `while` loop"
        };
        self.report(error.label(declared, "declared here").help(help));
    }

    pub(super) fn too_many_calls(&mut self, span: Span) {
        let message =
            format!("functions and `def`s use one another more than {} deep", limits::CALL_DEPTH);
        self.report(
            Diagnostic::new(Code::Limit, span, message)
                .help("use a loop instead of a chain of calls"),
        );
    }
}

pub fn duplicate(name: &Name, earlier: Span) -> Diagnostic {
    Diagnostic::new(Code::DuplicateName, name.span, format!("`{}` is declared twice", name.text))
        .label(earlier, "first declared here")
}
