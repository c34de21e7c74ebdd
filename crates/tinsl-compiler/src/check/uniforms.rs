//! Uniforms and exported functions: what the host sees.

use std::collections::{HashMap, HashSet};

use super::functions::CallableId;
use super::program::{Operand, Parameter};
use super::scope::{Binding, ValueKind};
use super::types::Expectation;
use super::{Checker, broken};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{
    Annotations, Child, Export, Expr, ExprKind, Role, Tags, Type, Uniform, UniformId, Value,
};
use crate::layout::Layout;
use crate::limits;
use crate::source::Span;
use crate::syntax::ast;

#[derive(Clone, Copy)]
struct Named {
    id: UniformId,
    /// Whether another declaration may mean the same uniform.
    is_shared: bool,
    tags: Tags,
}

pub struct Host {
    pub used: HashSet<UniformId>,
    pub inputs: HashMap<String, u32>,
    names: HashMap<String, Named>,
    /// The parameter for which a weave made each uniform.
    woven: HashMap<UniformId, Span>,
    /// Those to warn about if nothing reads them.
    watched: Vec<UniformId>,
    layout: Layout,
    pub variants: usize,
}

impl Default for Host {
    fn default() -> Self {
        let inputs = HashMap::from([("image".to_owned(), 0)]);
        Self {
            used: HashSet::new(),
            inputs,
            names: HashMap::new(),
            woven: HashMap::new(),
            watched: Vec::new(),
            layout: Layout::default(),
            variants: 1,
        }
    }
}

fn uniform_of(binding: &Binding) -> Option<UniformId> {
    match binding {
        Binding::Value(Operand { expr, .. }, ValueKind::Uniform) => match expr.kind {
            ExprKind::Uniform(id) => Some(id),
            _ => None,
        },
        _ => None,
    }
}

impl Checker<'_> {
    pub(super) fn uniforms(&mut self, declaration: &ast::Declaration, item: &ast::Item) {
        let is_glsl = self.is_glsl();
        for variable in &declaration.variables {
            let binding = match &declaration.ty {
                Some(ty) => self.uniform(ty, variable, &item.attributes),
                None => self.add_parameter(&variable.name, Type::Error, Annotations::default()),
            };
            // A `glsl { ... }` item may have declared the same uniform.
            let names = &mut self.modules[self.body.module].names;
            let earlier = names.get(&variable.name.text).and_then(|it| uniform_of(&it.binding));
            if earlier.is_some() && earlier == uniform_of(&binding) && !is_glsl {
                names.remove(&variable.name.text);
            }
            self.declare(&variable.name, item.public.is_some(), binding);
        }
    }

    fn uniform(
        &mut self,
        type_name: &ast::TypeName,
        variable: &ast::Variable,
        attributes: &ast::Attributes,
    ) -> Binding {
        let name = &variable.name;
        let declared = self.declared_type(type_name, variable.array.as_ref());
        if declared.ty == Type::Texture && self.is_glsl() && declared.unsized_array.is_none() {
            return self.declare_input(name, attributes);
        }
        let (value, body) = self.within(self.fresh_body(), |checker| {
            variable.value.as_ref().map(|value| checker.expr(value))
        });
        let ty = self.type_for(&declared, value.as_ref());
        let ty = self.uniform_type(ty, type_name.span);
        let annotations = self.annotations(attributes, &ty, "a uniform");
        let mut uniform = self.new_uniform(name, ty, annotations);
        uniform.default_span =
            variable.array.as_ref().map_or(name.span, |array| array.span).after();
        if let (Some(value), Some(syntax)) = (value, &variable.value) {
            uniform.default_span = syntax.span;
            let value =
                self.fit(value, &uniform.ty, declared.tags, &Expectation::Variable(&name.text));
            if variable.is_walrus {
                self.require_cpu(&value, name);
                uniform.role = Role::Derived(Some(self.wrap(&name.text, value, body)));
            } else if let Some(default) =
                self.default_value(&value, "for a value computed from other uniforms, write `:=`")
            {
                uniform.default = default;
            }
        }
        // Inline GLSL means the uniform of the file around it, whatever name that has in the effect.
        let outer = self.module().parent.and_then(|parent| self.member(parent, &name.text));
        if let Some(id) = outer.and_then(|entry| uniform_of(&entry.binding)) {
            uniform.name.clone_from(&self.program.interface.uniforms[id].name);
        }
        let is_shared = self.is_glsl();
        self.add_uniform(uniform, is_shared, declared.tags)
    }

    pub(super) fn uniform_type(&mut self, ty: Type, span: Span) -> Type {
        let help = match ty {
            Type::Texture => "declare an image from the host with `input name;`",
            Type::Enum(_) => "declare a `#[dynamic] option` instead",
            _ => return self.storable(ty, span),
        };
        self.report(
            Diagnostic::new(Code::BadSignature, span, format!("a uniform cannot be `{ty}`"))
                .help(help),
        );
        Type::Error
    }

    pub(super) fn default_value(&mut self, value: &Expr, help: &str) -> Option<Value> {
        if value.as_constant().is_none() && !value.ty.is_error() {
            self.report(
                Diagnostic::new(Code::NotConstant, value.span, "a default must be a constant")
                    .help(help),
            );
        }
        value.as_constant().filter(|_| !value.ty.is_error()).cloned()
    }

    fn require_cpu(&mut self, value: &Expr, name: &ast::Name) {
        let Some(span) = self.facts(Child::Expr(value)).per_pixel else { return };
        let message = format!(
            "`{}` is computed once on the CPU, so it cannot read textures or pixels",
            name.text
        );
        let is_direct = value.span.to(span) == value.span;
        let error =
            Diagnostic::new(Code::NotOnCpu, if is_direct { span } else { value.span }, message);
        let error = if is_direct { error } else { error.label(span, "it reads this") };
        self.report(error.help("for a value of each pixel, use a `def`"));
    }

    pub(super) fn new_uniform(
        &self,
        name: &ast::Name,
        ty: Type,
        annotations: Annotations,
    ) -> Uniform {
        Uniform {
            name: format!("{}{}", self.module().prefix, name.text),
            default: Value::zero(&ty),
            ty,
            role: Role::Parameter,
            annotations,
            span: name.span,
            default_span: name.span.after(),
        }
    }

    /// A uniform that no line of source declares in full.
    fn add_parameter(&mut self, name: &ast::Name, ty: Type, annotations: Annotations) -> Binding {
        let mut uniform = self.new_uniform(name, ty, annotations);
        uniform.default_span = Span::START;
        self.add_uniform(uniform, true, Tags::NONE)
    }

    /// The uniform that a weave gives to a parameter. The program may have declared it, with tags.
    pub(super) fn woven_uniform(
        &mut self,
        name: &ast::Name,
        param: &Parameter,
    ) -> Option<(UniformId, Expr)> {
        let ty = self.uniform_type(param.ty.clone(), name.span);
        let id = uniform_of(&self.add_parameter(name, ty.clone(), param.annotations.clone()))?;
        let full_name = &self.program.interface.uniforms[id].name;
        let first = *self.host.woven.entry(id).or_insert(param.span);
        if first != param.span {
            let message = format!("two parameters would share the uniform `{full_name}`");
            let error = Diagnostic::new(Code::DuplicateName, name.span, message)
                .label(first, "this one")
                .label(param.span, "and this one");
            self.report(error.help("call one of them from a function of another name"));
            return None;
        }
        let tags = self.host.names.get(full_name)?.tags;
        let value = Expr::new(ExprKind::Uniform(id), ty.clone(), name.span).tagged(tags);
        Some((id, self.convert(value, &ty, param.tags)))
    }

    pub(super) fn add_uniform(&mut self, uniform: Uniform, is_shared: bool, tags: Tags) -> Binding {
        let (ty, span, role) = (uniform.ty.clone(), uniform.span, uniform.role);
        let id = match self.host.names.get(&uniform.name) {
            Some(&Named { id, is_shared: was_shared, .. }) => {
                let earlier = &self.program.interface.uniforms[id];
                if !(is_shared || was_shared) || earlier.ty != ty || role != Role::Parameter {
                    let message =
                        format!("the effect already has a uniform called `{}`", uniform.name);
                    let error = Diagnostic::new(Code::DuplicateName, span, message)
                        .label(earlier.span, format!("declared here, as `{}`", earlier.ty));
                    let is_late =
                        was_shared && earlier.ty == ty && matches!(role, Role::Derived(_));
                    self.report(error.help(if is_late {
                        "to give it this value, move this line above the GLSL or weave that has it"
                    } else {
                        "choose another name"
                    }));
                    return Binding::Broken;
                }
                if !is_shared && earlier.role == Role::Parameter {
                    // The effect's own declaration gives a GLSL uniform its default and range.
                    self.host.names.insert(uniform.name.clone(), Named { id, is_shared, tags });
                    self.program.interface.uniforms[id] = uniform;
                }
                self.host.used.insert(id);
                id
            }
            None => self.place_uniform(uniform, is_shared, tags),
        };
        let expr = if ty.is_error() {
            broken(span)
        } else {
            Expr::new(ExprKind::Uniform(id), ty, span).tagged(tags)
        };
        Binding::Value(
            Operand { expr, is_atomic: true },
            if role == Role::Option { ValueKind::Option } else { ValueKind::Uniform },
        )
    }

    fn place_uniform(&mut self, uniform: Uniform, is_shared: bool, tags: Tags) -> UniformId {
        if self.host.layout.total_bytes() <= limits::UNIFORM_BYTES {
            self.host.layout.push(&uniform.ty);
            let bytes = self.host.layout.total_bytes();
            if bytes > limits::UNIFORM_BYTES {
                let message = format!(
                    "with `{}` the uniforms take {bytes} bytes, and the limit is {}",
                    uniform.name,
                    limits::UNIFORM_BYTES
                );
                self.report(
                    Diagnostic::new(Code::Limit, uniform.span, message)
                        .help("pass large tables as a `#[data] input`"),
                );
            }
        }
        let name = uniform.name.clone();
        let id = self.program.interface.uniforms.add(uniform);
        self.host.names.insert(name, Named { id, is_shared, tags });
        if !is_shared && self.body.module.index() == 0 {
            self.host.watched.push(id);
        }
        id
    }

    /// Offers a `pub` function of the root to Rust, if it can run without a GPU.
    pub(super) fn export(&mut self, sizes: &[CallableId], doc: &str) {
        for (index, id) in sizes.iter().enumerate() {
            let callable = &self.callables[*id];
            let Some(function) = callable.function() else { continue };
            let facts = self.program.facts[function.index()];
            if facts.per_pixel.is_some()
                || facts.reads_res
                || callable.params.iter().any(|param| param.is_texture())
            {
                continue;
            }
            let suffix = if index == 0 { String::new() } else { format!("_vec{}", index + 1) };
            self.program.interface.exports.push(Export {
                name: format!("{}{suffix}", callable.name),
                params: callable
                    .params
                    .iter()
                    .map(|param| (param.name.to_string(), param.ty.clone()))
                    .collect(),
                result: callable.result.clone(),
                reads_state: facts.reads_state || facts.options != 0,
                function: Some(function),
                doc: doc.to_owned(),
                span: callable.span,
            });
        }
    }

    pub(super) fn warn_of_unused_uniforms(&mut self) {
        for id in std::mem::take(&mut self.host.watched) {
            let uniform = &self.program.interface.uniforms[id];
            if !self.host.used.contains(&id) {
                let noun = if uniform.role == Role::Option { "option" } else { "uniform" };
                let warning = Diagnostic::new(
                    Code::UnusedUniform,
                    uniform.span,
                    format!("nothing reads the {noun} `{}`", uniform.name),
                );
                self.report(warning.help("use it or remove it"));
            }
        }
    }
}
