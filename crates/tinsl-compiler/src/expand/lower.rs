//! Rewrites checked code for one place of use, so that nothing in it is left unbound.

use std::collections::HashMap;
use std::rc::Rc;

use super::Expander;
use crate::diagnostic::Code;
use crate::graph::TextureId;
use crate::ir::{
    BinaryOp, Child, ChildMut, Expr, ExprKind, Function, Local, LocalId, Mode, Role, Stmt, Type,
    Unbound, Value,
};
use crate::source::Span;

/// How textures look from a place in the program.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct View {
    /// What `frag` reads.
    pub input: TextureId,
    /// Whether reads are clamped to a region.
    pub is_clamped: bool,
    /// The block at whose start textures are read, if not now.
    pub snapshot: Option<Rc<str>>,
}

impl View {
    pub fn plain(input: TextureId) -> Self {
        Self { input, is_clamped: false, snapshot: None }
    }
}

pub struct Scope {
    pub view: View,
    pub home: Home,
    /// Whether a procedure's arguments are copied to their uses, rather than kept in variables.
    pub inlines: bool,
}

/// What the code being lowered belongs to.
pub enum Home {
    /// The open pass, through the call with this index.
    Pass(usize),
    Function {
        textures: HashMap<LocalId, TextureId>,
        /// Whether each variable keeps its first value.
        is_fixed: Vec<bool>,
        constants: HashMap<LocalId, Value>,
        prev: Option<LocalId>,
    },
}

impl Home {
    /// Binds a function's texture parameters, and takes them off its list.
    pub fn function(function: &mut Function, arguments: &[TextureId]) -> Self {
        let (textures, values): (Vec<_>, _) = function
            .params
            .iter()
            .partition(|param| function.locals[param.local].ty == Type::Texture);
        function.params = values;
        for index in 0..function.locals.len() {
            let local = &mut function.locals[LocalId::new(index)];
            local.ty = plain_type(&local.ty);
        }
        Self::Function {
            textures: textures
                .iter()
                .map(|param| param.local)
                .zip(arguments.iter().copied())
                .collect(),
            is_fixed: function.locals.values().map(|local| !local.assigned).collect(),
            constants: HashMap::new(),
            prev: None,
        }
    }
}

/// The type that stands in for one that only the checker knows.
pub fn plain_type(ty: &Type) -> Type {
    if matches!(ty, Type::Enum(_) | Type::Texture) { Type::INT } else { ty.clone() }
}

fn truth(expr: &Expr) -> Option<bool> {
    expr.as_constant().map(|value| value.words() != [0])
}

fn take(expr: &mut Expr) -> Expr {
    std::mem::replace(expr, Expr::new(ExprKind::Local(LocalId::new(0)), Type::Void, Span::START))
}

impl Expander<'_> {
    pub(super) fn lower(&mut self, expr: &mut Expr, scope: &mut Scope) {
        self.work += 1;
        if matches!(expr.ty, Type::Enum(_)) {
            expr.ty = Type::INT;
        }
        let span = expr.span;
        if self.is_exhausted() {
            *expr = Expr::zero(expr.ty.clone(), span);
            return;
        }
        let replacement = match &mut expr.kind {
            ExprKind::Constant(_) | ExprKind::Pixel(_) | ExprKind::Global(_) => return,
            ExprKind::Local(id) => match &scope.home {
                Home::Pass(frame) => {
                    self.frames[*frame].locals.get(id).map(|value| Expr { span, ..value.clone() })
                }
                Home::Function { constants, .. } if constants.is_empty() => return,
                Home::Function { constants, .. } => constants
                    .get(id)
                    .map(|value| Expr::constant(value.clone(), expr.ty.clone(), span)),
            },
            ExprKind::Uniform(id) if self.program.interface.uniforms[*id].role == Role::Option => {
                let option = self
                    .program
                    .interface
                    .options
                    .iter()
                    .find(|option| option.uniform == *id && option.stride > 0);
                let value = option
                    .zip(self.variant)
                    .map(|(option, variant)| variant / option.stride % option.count());
                value.map(|value| Expr::constant(Value::from_iter([value]), expr.ty.clone(), span))
            }
            ExprKind::Unbound(unbound, operands) => {
                Some(self.bind(*unbound, std::mem::take(operands), span, scope))
            }
            ExprKind::Call(function, arguments) => {
                Some(self.lower_call(*function, std::mem::take(arguments), span, scope))
            }
            ExprKind::Select(condition, accept, reject) => {
                self.lower(condition, scope);
                if let Some(holds) = truth(condition) {
                    *expr = take(if holds { accept } else { reject });
                    return self.lower(expr, scope);
                }
                self.lower(accept, scope);
                return self.lower(reject, scope);
            }
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right) => {
                self.lower(left, scope);
                if let Some(holds) = truth(left) {
                    *expr = take(if holds == (*op == BinaryOp::Or) { left } else { right });
                    return self.lower(expr, scope);
                }
                return self.lower(right, scope);
            }
            ExprKind::Block(body, value) => {
                self.lower_body(body, scope);
                self.lower(value, scope);
                body.is_empty().then(|| take(value))
            }
            _ => {
                let mut is_constant = true;
                expr.children_mut(&mut |child| {
                    if let ChildMut::Expr(operand) = child {
                        self.lower(operand, scope);
                        is_constant &= operand.as_constant().is_some();
                    }
                });
                if is_constant {
                    crate::eval::fold(expr)
                        .map(|value| Expr::constant(value, expr.ty.clone(), span))
                } else {
                    None
                }
            }
        };
        if let Some(replacement) = replacement {
            *expr = replacement;
        }
    }

    pub(super) fn lower_body(&mut self, body: &mut Vec<Stmt>, scope: &mut Scope) {
        body.retain_mut(|stmt| match stmt {
            Stmt::Declare(id, value) => {
                self.lower(value, scope);
                self.declare(id, value, scope)
            }
            Stmt::If { arms, otherwise } => {
                let mut kept = Vec::new();
                for (mut condition, mut arm) in std::mem::take(arms) {
                    self.lower(&mut condition, scope);
                    match truth(&condition) {
                        Some(false) => {}
                        Some(true) => {
                            *otherwise = arm;
                            break;
                        }
                        None => {
                            self.lower_body(&mut arm, scope);
                            kept.push((condition, arm));
                        }
                    }
                }
                self.lower_body(otherwise, scope);
                *arms = kept;
                if arms.is_empty() {
                    *stmt = Stmt::Block(std::mem::take(otherwise));
                }
                !matches!(stmt, Stmt::Block(body) if body.is_empty())
            }
            _ => {
                stmt.children_mut(&mut |child| match child {
                    ChildMut::Expr(expr) => self.lower(expr, scope),
                    ChildMut::Body(body) => self.lower_body(body, scope),
                });
                true
            }
        });
    }

    /// Notes a variable's first value, and says whether the variable is still needed.
    fn declare(&mut self, id: &mut LocalId, value: &Expr, scope: &mut Scope) -> bool {
        match &mut scope.home {
            Home::Function { is_fixed, constants, .. } => {
                let constant = value.as_constant().filter(|_| is_fixed[id.index()]);
                constants.extend(constant.map(|constant| (*id, constant.clone())));
                constant.is_none()
            }
            Home::Pass(frame) => {
                let frame = &mut self.frames[*frame];
                let local = &frame.procedure.locals[*id];
                if value.as_constant().is_some() && !local.assigned {
                    frame.locals.insert(*id, value.clone());
                    return false;
                }
                let moved = self.pass.locals.add(Local { ty: value.ty.clone(), ..local.clone() });
                frame.locals.insert(
                    std::mem::replace(id, moved),
                    Expr::new(ExprKind::Local(moved), value.ty.clone(), value.span),
                );
                true
            }
        }
    }

    fn lower_call(
        &mut self,
        function: crate::ir::FunctionId,
        arguments: Vec<Expr>,
        span: Span,
        scope: &mut Scope,
    ) -> Expr {
        let (callee, facts) =
            (&self.program.code.functions[function], &self.program.facts[function.index()]);
        let (mut textures, mut values) = (Vec::new(), Vec::with_capacity(arguments.len()));
        for (param, mut argument) in callee.params.iter().zip(arguments) {
            if callee.locals[param.local].ty == Type::Texture {
                textures.push(self.read_texture(&argument, scope));
            } else {
                self.lower(&mut argument, scope);
                values.push(argument);
            }
        }
        if facts.reads_prev {
            values.push(self.prev(span, scope));
        }
        if facts.reads_input && matches!(scope.home, Home::Pass(_)) {
            self.pass.input_read.get_or_insert(span);
        }
        let instance = self.instance(function, textures, &scope.view);
        self.call(instance, values, span)
    }

    fn bind(
        &mut self,
        unbound: Unbound,
        mut operands: Vec<Expr>,
        span: Span,
        scope: &mut Scope,
    ) -> Expr {
        match (unbound, &mut operands[..], &scope.home) {
            (Unbound::Prev, ..) => self.prev(span, scope),
            (Unbound::Argument(index), _, &Home::Pass(frame)) => self.argument(frame, index, scope),
            (Unbound::Size, [texture], _) => {
                Expr::new(ExprKind::Size(self.read_texture(texture, scope)), Type::VEC2, span)
            }
            (Unbound::Sample | Unbound::Fetch, [texture, at], _) => {
                let mut texture = self.read_texture(texture, scope);
                if let Some(block) = &scope.view.snapshot {
                    texture = self.textures.snapshot(block, texture);
                }
                self.lower(at, scope);
                let at = Box::new(if scope.view.is_clamped {
                    self.clamp_to_region(texture, take(at))
                } else {
                    take(at)
                });
                let kind = if unbound == Unbound::Sample {
                    ExprKind::Sample(texture, at)
                } else {
                    ExprKind::Fetch(texture, at)
                };
                Expr::new(kind, Type::VEC4, span)
            }
            (Unbound::Largest, [value, fallback], _) => {
                let inlined = std::mem::replace(&mut scope.inlines, true);
                self.lower(value, scope);
                self.lower(fallback, scope);
                scope.inlines = inlined;
                self.largest(value)
                    .map_or_else(|| take(fallback), |largest| Expr::float(largest, span))
            }
            _ => unreachable!("the checker lets {unbound:?} stand only where it can be bound"),
        }
    }

    fn prev(&mut self, span: Span, scope: &Scope) -> Expr {
        let local = match scope.home {
            Home::Function { prev, .. } => prev,
            Home::Pass(_) => {
                self.pass.prev_reads += 1;
                let last = self.pass.expressions.last().map(|(local, _)| *local);
                self.pass.read_values.extend(last);
                last
            }
        };
        local.map(|local| Expr::new(ExprKind::Local(local), Type::VEC4, span)).unwrap_or_else(
            || {
                let warning = self.diagnostic(
                    Code::EarlyPrev,
                    span,
                    "`prev` is read before any expression of this pass, so it is `vec4(0.)`"
                        .to_owned(),
                );
                self.warn(warning.help("to read what earlier passes drew, write `frag`"));
                Expr::zero(Type::VEC4, span)
            },
        )
    }

    /// A procedure's argument, evaluated here. While it would give the same value again, a variable holds it.
    fn argument(&mut self, frame: usize, index: u32, scope: &Scope) -> Expr {
        let key = (self.frames[frame].serial, index);
        if let Some((value, prev_count)) = self.pass.arguments.get(&key).filter(|_| !scope.inlines)
            && prev_count.is_none_or(|count| count == self.pass.expressions.len())
        {
            self.pass.prev_reads += usize::from(prev_count.is_some());
            return value.clone();
        }
        let (mut value, prev_reads) =
            (self.frames[frame].arguments[index as usize].clone(), self.pass.prev_reads);
        self.lower(
            &mut value,
            &mut Scope {
                view: scope.view.clone(),
                home: Home::Pass(frame - 1),
                inlines: scope.inlines,
            },
        );
        let is_leaf = matches!(
            value.kind,
            ExprKind::Constant(_) | ExprKind::Local(_) | ExprKind::Uniform(_) | ExprKind::Pixel(_)
        );
        if scope.inlines || !self.is_repeatable(&value) {
            return value;
        }
        if !is_leaf {
            let name = self.frames[frame].procedure.params[index as usize].name.to_string();
            value = self.pass.keep(name, value);
        }
        let prev_count =
            (self.pass.prev_reads != prev_reads).then_some(self.pass.expressions.len());
        self.pass.arguments.insert(key, (value.clone(), prev_count));
        value
    }

    /// Whether evaluating `expr` early, and only once, could not be told from evaluating it at each use.
    pub(super) fn is_repeatable(&self, expr: &Expr) -> bool {
        let mut is_repeatable = true;
        Child::Expr(expr).walk(&mut |part| {
            is_repeatable &= match &part.kind {
                ExprKind::Local(id) => !self.pass.locals[*id].assigned,
                ExprKind::Global(id) => Some(*id) == self.region_variable,
                ExprKind::Call(id, _) => {
                    self.summaries[id.index()]
                        .globals
                        .iter()
                        .all(|global| Some(*global) == self.region_variable)
                        && self.code.functions[*id]
                            .params
                            .iter()
                            .all(|param| param.mode == Mode::In)
                }
                _ => true,
            };
        });
        is_repeatable
    }

    fn read_texture(&mut self, operand: &Expr, scope: &Scope) -> TextureId {
        let texture = match (&scope.home, &operand.kind) {
            (Home::Function { textures, .. }, ExprKind::Local(id)) => textures.get(id).copied(),
            (Home::Function { .. }, _) => self.texture(operand, 0, false),
            (Home::Pass(frame), _) => self.texture(operand, *frame, false),
        };
        if texture.is_none() && matches!(scope.home, Home::Pass(_)) {
            self.pass.input_read.get_or_insert(operand.span);
        }
        texture.unwrap_or(scope.view.input)
    }

    /// The texture that an operand in this call names, or `None` for that of the enclosing block.
    pub(super) fn texture(
        &mut self,
        operand: &Expr,
        frame: usize,
        is_output: bool,
    ) -> Option<TextureId> {
        match &operand.kind {
            ExprKind::Constant(number) => (number.int(0) >= 0)
                .then(|| self.textures.numbered(self.program, number.int(0), operand.span)),
            ExprKind::Unbound(Unbound::Texture(index), _) => {
                let calls = self.frames.get(frame).map_or("", |frame| &frame.path);
                Some(self.textures.declared(self.program, *index, calls))
            }
            ExprKind::Unbound(Unbound::Argument(index), _) => {
                let call = &self.frames[frame];
                // A `texture` parameter means the caller's texture even inside the procedure's own blocks.
                let is_bound_at_call = call.procedure.params[*index as usize].ty == Type::Texture;
                let callers =
                    is_bound_at_call.then_some(if is_output { call.output } else { call.input });
                self.texture(&call.arguments[*index as usize], frame - 1, is_output).or(callers)
            }
            _ => unreachable!("the checker allows only atomic textures"),
        }
    }
}
