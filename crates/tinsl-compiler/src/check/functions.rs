//! Functions, their parameters, and the small functions that `def`s and defaults become.

use std::rc::Rc;
use std::sync::Arc;

use super::program::{Operand, Parameter, Uses};
use super::scope::{Access, Binding, Body, ModuleId, Place, Returns, Variable};
use super::types::Expectation;
use super::{Checker, broken, flow};
use crate::arena::Id;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{self, Builtin, Child, Expr, ExprKind, FunctionId, Mode, Stmt, Tags, Type};
use crate::limits;
use crate::source::Span;
use crate::syntax::{ast, words};

pub type CallableId = Id<Callable>;

/// One signature that a name can be called with.
pub struct Callable {
    pub name: Arc<str>,
    pub params: Arc<[Parameter]>,
    pub result: Type,
    pub tags: Tags,
    pub state: State,
    pub is_glsl: bool,
    pub module: ModuleId,
    /// The number of the item that first declares it.
    pub order: u32,
    pub span: Span,
}

/// GLSL may call a function before its body, so there a body is checked when it is first needed.
pub enum State {
    Prototype,
    /// The item that defines it, and that item's number.
    Waiting(Rc<ast::Item>, u32),
    Checking,
    Checked(FunctionId),
}

impl Callable {
    pub fn function(&self) -> Option<FunctionId> {
        if let State::Checked(function) = self.state { Some(function) } else { None }
    }

    pub fn signature(&self) -> String {
        let params: Vec<_> =
            self.params.iter().map(|param| format!("{} {}", param.ty, param.name)).collect();
        format!("{} {}({})", self.result, self.name, params.join(", "))
    }
}

impl Checker<'_> {
    pub(super) fn function(&mut self, syntax: &ast::Function, item: &ast::Item) {
        let (name, is_public) = (&syntax.name, item.public.is_some());
        let coercion = self.known(&item.attributes.list, &["coerce"], "a function").pop();
        let shadows_builtin = Builtin::named(&name.text).is_some();
        if shadows_builtin {
            let error = Diagnostic::new(
                Code::DuplicateName,
                name.span,
                format!("`{}` is a built-in function", name.text),
            );
            self.report(error.help("Tinsl has no overloads: choose another name"));
        }
        // A missing brace can put the function's callers inside it.
        self.declare(
            name,
            is_public,
            if syntax.is_partial { Binding::Broken } else { Binding::Unfinished },
        );
        let generic = syntax.params.iter().map(|param| &param.ty.path).find(|path| {
            path.plain().is_some_and(|name| {
                words::generic_type(name).is_some() && !self.module().names.contains_key(name)
            })
        });
        let sizes: Vec<_> = (1..=if generic.is_some() { 4 } else { 1 })
            .map(|size| {
                let mut body = self.fresh_body();
                (body.generic, body.is_coercion) =
                    (generic.map(|path| (size, path.span())), coercion.is_some());
                let (callable, _) = self.within(body, |checker| {
                    let mut callable = checker.signature(syntax);
                    checker.function_body(&mut callable, syntax);
                    callable
                });
                self.callables.add(callable)
            })
            .collect();
        if let Some(attribute) = coercion {
            self.declare_coercion(attribute, &sizes);
        }
        let binding = if shadows_builtin {
            Binding::Broken
        } else {
            Binding::Function(Rc::new(sizes.clone()))
        };
        if self.declare(name, is_public, binding) && is_public && self.body.module.index() == 0 {
            self.export(&sizes, &item.attributes.doc);
        }
    }

    pub(super) fn signature(&mut self, syntax: &ast::Function) -> Callable {
        let (mut result, mut tags) = (Type::Error, Tags::NONE);
        if let Some(type_name) = &syntax.result {
            let declared = self.declared_type(type_name, None);
            tags = declared.tags;
            result = match self.sized_type(&declared) {
                Type::Void if self.is_glsl() => Type::Void,
                Type::Void => {
                    let error = Diagnostic::new(
                        Code::Void,
                        type_name.span,
                        "Tinsl has no `void` functions",
                    );
                    self.report(error.help(
                        "return a value; a shader's `main` becomes a render block, `{ ... }`",
                    ));
                    Type::Error
                }
                other => self.storable(other, type_name.span),
            };
        }
        Callable {
            name: syntax.name.text.clone(),
            params: self.parameters(&syntax.params).into(),
            result,
            tags,
            state: State::Prototype,
            is_glsl: self.is_glsl(),
            module: self.body.module,
            order: self.body.order,
            span: syntax.name.span,
        }
    }

    pub(super) fn parameters(&mut self, params: &[ast::Param]) -> Vec<Parameter> {
        if let Some(extra) = params.get(limits::PARAMETERS) {
            let message = format!("there are more than {} parameters", limits::PARAMETERS);
            self.report(
                Diagnostic::new(Code::Limit, extra.name.span, message)
                    .help("pass some of them in a struct or an array"),
            );
        }
        let first_default =
            params.iter().position(|param| param.default.is_some()).unwrap_or(params.len());
        if let Some(late) = params[first_default..].iter().find(|param| param.default.is_none()) {
            let error = Diagnostic::new(
                Code::BadSignature,
                late.name.span,
                format!("`{}` has no default, but follows one", late.name.text),
            );
            let error = error.label(params[first_default].name.span, "this has a default");
            self.report(error.help("put the parameters with defaults last"));
        }
        params.iter().map(|param| self.parameter(param)).collect()
    }

    fn parameter(&mut self, param: &ast::Param) -> Parameter {
        let declared = self.declared_type(&param.ty, None);
        let ((ty, default), body) = self.within(self.fresh_body(), |checker| {
            let mut default = param.default.as_ref().map(|default| checker.operand(default));
            let ty =
                match checker.type_for(&declared, default.as_ref().map(|default| &default.expr)) {
                    Type::Texture if param.mode == Mode::In => Type::Texture,
                    other => checker.storable(other, param.ty.span),
                };
            if let Some(default) = &mut default
                && !matches!(
                    (&ty, &default.expr.ty),
                    (Type::Texture, _) | (&Type::INT, Type::Texture)
                )
            {
                let why = Expectation::Variable(&param.name.text);
                default.expr = checker.fit(default.expr.clone(), &ty, declared.tags, &why);
            }
            (ty, default)
        });
        let default = default.map(|default| Operand {
            expr: self.share(&param.name.text, default.expr, body),
            ..default
        });
        let annotations = self.annotations(&param.attributes, &ty, "a parameter");
        let (name, span) = (param.name.text.clone(), param.name.span);
        Parameter {
            name,
            ty,
            tags: declared.tags,
            mode: param.mode,
            default,
            uses: Uses::default(),
            annotations,
            span,
        }
    }

    /// Gives the parameters what the body turned out to do with them.
    pub(super) fn settle_uses(&mut self, params: &mut [Parameter]) {
        for (param, uses) in params.iter_mut().zip(std::mem::take(&mut self.body.uses)) {
            if let (Some(texture), Some(number), &Type::INT) =
                (uses.texture, uses.as_value.first(), &param.ty)
            {
                let error = Diagnostic::new(
                    Code::MixedUse,
                    *number,
                    format!(
                        "`{}` is a texture number, so it cannot be used as a number too",
                        param.name
                    ),
                );
                self.report(
                    error
                        .label(texture, "it is used as a texture here")
                        .help("add a second parameter for the number"),
                );
            }
            param.uses = uses;
            if let Some(default) = param.default.take() {
                let callee = super::arguments::Callee {
                    name: "this",
                    declared: param.span,
                    span: param.span,
                };
                param.default = Some(Operand {
                    is_atomic: default.is_atomic,
                    expr: self.argument(&callee, param, default),
                });
            }
        }
    }

    /// Checks a function's statements in the current, fresh body.
    pub(super) fn function_body(&mut self, callable: &mut Callable, syntax: &ast::Function) {
        let mut params = callable.params.to_vec();
        self.body.uses = vec![Uses::default(); params.len()];
        let settled = syntax
            .result
            .as_ref()
            .map(|result| (callable.result.clone(), callable.tags, result.span));
        self.body.returns =
            Returns { is_inferred: settled.is_none(), ty: settled, saw_broken: false };
        let mut ir_params = Vec::new();
        for (index, (param, written)) in params.iter().zip(&syntax.params).enumerate() {
            let local = self.new_local(
                if param.name.is_empty() { "unused" } else { &param.name },
                param.ty.clone(),
            );
            // An `out` parameter in Tinsl has been reported; its stores need not be.
            let is_mutable = self.is_glsl() && param.ty != Type::Texture || param.mode != Mode::In;
            let access = if is_mutable { Access::Mutable } else { Access::Parameter(index as u32) };
            self.declare_local(
                &written.name,
                Binding::Variable(Variable {
                    place: Place::Local(local),
                    access,
                    tags: param.tags,
                    pass: 0,
                }),
            );
            ir_params.push(ir::Param { local, mode: param.mode });
        }
        let statements = syntax.body.as_deref().unwrap_or_default();
        // GLSL ES 1.00 lets a variable hide a parameter.
        let mut body = if self.is_glsl() {
            self.scoped(|checker| checker.statements(statements))
        } else {
            self.statements(statements)
        };
        let returns = std::mem::take(&mut self.body.returns);
        (callable.result, callable.tags) =
            returns.ty.clone().map_or((Type::Error, Tags::NONE), |(ty, tags, _)| (ty, tags));
        if callable.result != Type::Void && flow::can_finish(&body) || returns.ty.is_none() {
            if self.is_glsl() {
                body.push(Stmt::Return(Some(Expr::zero(callable.result.clone(), callable.span))));
            } else if !syntax.is_partial
                && !returns.saw_broken
                && (returns.is_inferred || !callable.result.is_error())
            {
                self.missing_return(syntax, returns.ty.is_some());
            }
        }
        self.settle_uses(&mut params);
        for (param, ir_param) in params
            .iter()
            .zip(&ir_params)
            .filter(|(param, _)| param.is_texture() && !param.ty.is_error())
        {
            debug_assert!(param.mode == Mode::In);
            self.body.locals[ir_param.local].ty = Type::Texture;
        }
        let locals = std::mem::take(&mut self.body.locals);
        let (name, result, span) =
            (callable.name.to_string(), callable.result.clone(), syntax.name.span);
        callable.state = State::Checked(self.add_function(
            ir::Function { name, params: ir_params, result, locals, body, span },
            false,
        ));
        callable.params = params.into();
    }

    fn missing_return(&mut self, syntax: &ast::Function, returns_somewhere: bool) {
        let name = &syntax.name;
        let last = syntax.body.as_deref().and_then(<[_]>::last);
        let help = match last.map(|last| &last.kind) {
            Some(ast::StmtKind::Expr(value))
                if !matches!(
                    value.kind,
                    ast::ExprKind::Assign { .. } | ast::ExprKind::Step { .. }
                ) =>
            {
                format!(
                    "a function's last expression is not its value: write `return {};`",
                    self.quote(value.span)
                )
            }
            Some(ast::StmtKind::If(_, None)) => {
                "add an `else`, or a `return` at the end".to_owned()
            }
            _ => "end it with `return value;`".to_owned(),
        };
        let how = if returns_somewhere { "can end without returning" } else { "never returns" };
        self.report(
            Diagnostic::new(
                Code::MissingReturn,
                name.span,
                format!("`{}` {how} a value", name.text),
            )
            .help(help),
        );
    }

    fn add_function(&mut self, function: ir::Function, is_def: bool) -> FunctionId {
        let mut facts = self.facts(Child::Body(&function.body));
        facts.is_def = is_def;
        if facts.depth == limits::CALL_DEPTH {
            self.too_many_calls(function.span);
        }
        self.program.facts.push(facts);
        self.program.code.functions.add(function)
    }

    /// A function that returns `value`, which was checked in `body`.
    pub(super) fn wrap(&mut self, name: &str, value: Expr, body: Body) -> FunctionId {
        let (name, result, span) = (name.to_owned(), value.ty.clone(), value.span);
        let function = ir::Function {
            name,
            params: Vec::new(),
            result,
            locals: body.locals,
            body: vec![Stmt::Return(Some(value))],
            span,
        };
        self.add_function(function, true)
    }

    /// An expression that means the same as `value` and is cheap to copy.
    pub(super) fn share(&mut self, name: &str, value: Expr, body: Body) -> Expr {
        if value.ty.is_error() {
            return broken(value.span);
        }
        let is_leaf = |expr: &Expr| match &expr.kind {
            ExprKind::Call(_, operands) | ExprKind::Unbound(_, operands) => operands.is_empty(),
            kind => {
                matches!(kind, ExprKind::Constant(_) | ExprKind::Uniform(_) | ExprKind::Pixel(_))
            }
        };
        if is_leaf(&value)
            || matches!(&value.kind, ExprKind::Unbound(_, operands) if operands.iter().all(is_leaf))
        {
            return value;
        }
        let (ty, tags, span) = (value.ty.clone(), value.tags, value.span);
        Expr::new(ExprKind::Call(self.wrap(name, value, body), Vec::new()), ty, span).tagged(tags)
    }
}
