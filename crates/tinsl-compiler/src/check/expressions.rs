//! Names, literals, members and indices.

use super::scope::{Access, Binding, Entry, Place};
use super::suggest::Wanted;
use super::{Checker, broken, folded};
use crate::diagnostic::wording::{did_you_mean, listing};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{
    Builtin, Expr, ExprKind, LocalId, PixelValue, Stmt, Swizzle, Type, Unbound, Value,
};
use crate::source::Span;
use crate::syntax::{ast, words};

const SWIZZLE_SETS: [&str; 3] = ["xyzw", "rgba", "stpq"];

impl Checker<'_> {
    pub(super) fn expr(&mut self, expr: &ast::Expr) -> Expr {
        let span = expr.span;
        match &expr.kind {
            ast::ExprKind::Number(ast::Number::Float(number)) => Expr::float(*number, span),
            ast::ExprKind::Number(ast::Number::Int(number)) => Expr::int(*number, span),
            ast::ExprKind::Number(ast::Number::Uint(bits)) => {
                Expr::constant(Value::from_iter([*bits]), Type::UINT, span)
            }
            ast::ExprKind::Bool(truth) => Expr::bool(*truth, span),
            ast::ExprKind::Color(text, suffix) => self.color(text, suffix, span),
            ast::ExprKind::Path(path) => self.path(path, span),
            ast::ExprKind::Parens(inner) => self.expr(inner),
            ast::ExprKind::Unary(op, operand) => self.unary(*op, operand, span),
            ast::ExprKind::Chain(first, links) => self.chain(first, links),
            ast::ExprKind::Conditional(arms, otherwise) => self.conditional(arms, otherwise, span),
            ast::ExprKind::Step { place, op, postfix } => self.step(place, *op, *postfix, span),
            ast::ExprKind::Assign { op, op_span, .. } if !self.is_glsl() => {
                self.effect(expr);
                let error = Diagnostic::new(
                    Code::AssignmentAsValue,
                    *op_span,
                    "an assignment has no value",
                );
                let help = "assign in a statement of its own, in a function";
                self.fail(error.help(if op.is_none() {
                    format!("{help}; to compare, write `==`")
                } else {
                    help.into()
                }))
            }
            ast::ExprKind::Assign { .. } => self.effect(expr),
            ast::ExprKind::Comma(parts) => self.comma(parts, span),
            ast::ExprKind::Call { callee, array, arguments } => {
                self.call(callee, array.as_ref(), arguments, span)
            }
            ast::ExprKind::Member { base, name, is_called } => {
                self.member_of(base, name, *is_called, span)
            }
            ast::ExprKind::Index(base, index) => self.index(base, index, span),
            ast::ExprKind::Weave(weave) => self.weave(weave, span),
            ast::ExprKind::Broken => broken(span),
        }
    }

    /// An expression whose value is not used, and so may be an assignment.
    pub(super) fn effect(&mut self, expr: &ast::Expr) -> Expr {
        match &expr.kind {
            ast::ExprKind::Assign { place, op, op_span, value } => {
                self.assign(place, *op, *op_span, value)
            }
            _ => self.expr(expr),
        }
    }

    fn comma(&mut self, parts: &[ast::Expr], span: Span) -> Expr {
        let mut parts: Vec<_> = parts.iter().map(|part| self.effect(part)).collect();
        if !self.is_glsl() {
            let error =
                Diagnostic::new(Code::AssignmentAsValue, span, "Tinsl has no comma operator");
            return self.fail(
                error.help(
                    "write separate statements or, for a vector, a constructor: `vec2(a, b)`",
                ),
            );
        }
        if let Some(texture) = parts.iter().find(|part| part.ty == Type::Texture) {
            return Expr::zero(self.storable(Type::Texture, texture.span), span);
        }
        let last = parts.pop().unwrap_or_else(|| broken(span));
        let ty = last.ty.clone();
        Expr::new(
            ExprKind::Block(parts.into_iter().map(Stmt::Evaluate).collect(), Box::new(last)),
            ty,
            span,
        )
    }

    /// Declares a variable for a value that is needed twice, or later than it is computed.
    pub(super) fn temporary(&mut self, name: &str, value: Expr, before: &mut Vec<Stmt>) -> Expr {
        let id = self.new_local(name, value.ty.clone());
        let local = Expr::new(ExprKind::Local(id), value.ty.clone(), value.span).tagged(value.tags);
        before.push(Stmt::Declare(id, value));
        local
    }

    pub(super) fn new_local(&mut self, name: &str, ty: Type) -> LocalId {
        self.body.locals.add(crate::ir::Local { name: name.to_owned(), ty, assigned: false })
    }

    fn path(&mut self, path: &ast::Path, span: Span) -> Expr {
        let name = &path.name;
        let entry = self.resolve(path);
        match entry {
            Some(Entry { binding: Binding::Value(operand, _), .. }) => {
                if let ExprKind::Uniform(id) = operand.expr.kind {
                    self.host.used.insert(id);
                }
                Expr { span, ..operand.expr }
            }
            Some(Entry { binding: Binding::Variable(variable), span: declared, .. }) => {
                let (kind, ty) = match variable.place {
                    Place::Global(id) => {
                        (ExprKind::Global(id), self.program.code.globals[id].ty.clone())
                    }
                    Place::Local(_) if variable.pass != self.body.pass => {
                        return self.expired(name, declared, variable.pass);
                    }
                    Place::Local(id) => (ExprKind::Local(id), self.body.locals[id].ty.clone()),
                };
                if let Access::Parameter(index) = variable.access {
                    self.body.uses[index as usize].as_value.push(span);
                }
                Expr::new(kind, ty, span).tagged(variable.tags)
            }
            Some(Entry { binding: Binding::Argument(index, ty, tags), .. }) => {
                let uses = &mut self.body.uses[index as usize];
                uses.as_value.push(span);
                uses.later_pass = uses.later_pass.or((self.body.pass > 0).then_some(span));
                Expr::new(ExprKind::Unbound(Unbound::Argument(index), Vec::new()), ty, span)
                    .tagged(tags)
            }
            Some(Entry { binding: Binding::Broken, .. }) => broken(span),
            // `def time time / 1000.` and a procedure called `pos` leave the built-in readable.
            other => match path.plain().and_then(|name| self.builtin_value(name, span)) {
                Some(value) => value,
                None => self.not_a_value(path, other),
            },
        }
    }

    fn expired(&mut self, name: &ast::Name, declared: Span, pass: u32) -> Expr {
        let error = Diagnostic::new(
            Code::ExpiredLocal,
            name.span,
            format!("`{}` belongs to an earlier pass", name.text),
        )
        .label(declared, "declared here")
        .label(self.body.pass_ends[pass as usize], "its pass ends here");
        self.fail(error.help(
            "declare it again, or name the expression with `def`; only textures outlive a pass",
        ))
    }

    fn builtin_value(&mut self, name: &str, span: Span) -> Option<Expr> {
        if self.is_glsl() {
            return self.glsl_value(name, span);
        }
        Some(match name {
            "pos" => Expr::pixel(PixelValue::Pos, span),
            "res" => Expr::pixel(PixelValue::Res, span),
            "npos" => Expr::pixel(PixelValue::Npos, span),
            "time" => Expr::pixel(PixelValue::Time, span),
            "prev" => Expr::new(ExprKind::Unbound(Unbound::Prev, Vec::new()), Type::VEC4, span)
                .tagged(self.frag_tags()),
            "linear_space" if self.module().is_library => {
                Expr::bool(self.program.interface.space == tinsl_plan::Space::Linear, span)
            }
            _ => return self.frag(name, &[], span),
        })
    }

    fn not_a_value(&mut self, path: &ast::Path, entry: Option<Entry>) -> Expr {
        let (name, span) = (&path.name, path.span());
        let (what, help) = match &entry {
            Some(Entry { binding: Binding::Unfinished, span: declared, .. }) => {
                self.recursion(name, *declared);
                return broken(span);
            }
            Some(Entry { binding: binding @ Binding::Procedure(_), .. }) => {
                (binding.describe(), format!("call it in a render block: `@{path}(...);`"))
            }
            Some(Entry {
                binding: binding @ (Binding::Module(_) | Binding::Type(Type::Enum(_))),
                ..
            }) => (binding.describe(), format!("name something in it: `{path}::name`")),
            Some(entry) => (entry.binding.describe(), format!("call it: `{path}(...)`")),
            None if Builtin::named(&name.text).is_some() => {
                ("a function", format!("call it: `{path}(...)`"))
            }
            None if words::builtin_type(&name.text).is_some() => {
                ("a type", format!("make a value: `{path}(...)`"))
            }
            None => {
                self.unknown(name, Wanted::Value);
                return broken(span);
            }
        };
        self.fail(
            Diagnostic::new(Code::WrongKind, span, format!("`{path}` is {what}, not a value"))
                .help(help),
        )
    }

    fn member_of(
        &mut self,
        base: &ast::Expr,
        name: &ast::Name,
        is_called: bool,
        span: Span,
    ) -> Expr {
        if let ast::ExprKind::Path(path) = &base.kind
            && let Some(Entry {
                binding: Binding::Module(_) | Binding::Type(Type::Enum(_)), ..
            }) = self.resolve(path)
        {
            let error = Diagnostic::new(
                Code::WrongKind,
                span,
                format!("`{path}` is not a value, so it has no fields"),
            );
            return self.fail(error.help(format!("write `{path}::{}`", name.text)));
        }
        let base = self.expr(base);
        let error = |message: String| Diagnostic::new(Code::BadMember, name.span, message);
        match &base.ty {
            Type::Error => broken(span),
            Type::Array(_, length) if &*name.text == "length" => {
                let length = Expr::int(length.cast_signed(), span);
                match self.first_store(&base) {
                    None => length,
                    Some(_) => Expr::new(
                        ExprKind::Block(vec![Stmt::Evaluate(base)], Box::new(length)),
                        Type::INT,
                        span,
                    ),
                }
            }
            ty if is_called || &*name.text == "length" && !matches!(ty, Type::Struct(_)) => {
                let help = Builtin::named(&name.text)
                    .map(|_| format!("write `{}({})`", name.text, self.quote(base.span)));
                self.fail(error(format!("`{ty}` has no method `{}`", name.text)).maybe_help(help))
            }
            Type::Struct(definition) => {
                match definition.fields.iter().position(|field| *field.name == *name.text) {
                    Some(index) => {
                        let (ty, tags) =
                            (definition.fields[index].ty.clone(), definition.fields[index].tags);
                        folded(ExprKind::Field(Box::new(base), index as u32), ty, span).tagged(tags)
                    }
                    None => {
                        let names = definition.fields.iter().map(|field| field.name.as_str());
                        let help = did_you_mean(&name.text, names.clone()).unwrap_or_else(|| {
                            format!("it has {}", listing(names.take(16), "and"))
                        });
                        self.fail(
                            error(format!("`{}` has no field `{}`", definition.name, name.text))
                                .help(help),
                        )
                    }
                }
            }
            &Type::Vector(scalar, size) => match swizzle(&name.text, &base.ty, size) {
                Ok(lanes) => {
                    let ty = Type::sized(scalar, lanes.len() as u8);
                    folded(ExprKind::Swizzle(Box::new(base), Swizzle::new(&lanes)), ty, span)
                }
                Err((message, help)) => self.fail(error(message).help(help)),
            },
            ty => {
                let text = self.quote(base.span);
                let help = match ty {
                    Type::Scalar(scalar) if (2..=4).contains(&name.text.len()) => {
                        format!(
                            "to repeat it, write `{}({text})`",
                            Type::Vector(*scalar, name.text.len() as u8)
                        )
                    }
                    Type::Texture => format!("read its colour first: `frag({text}).{}`", name.text),
                    Type::Matrix(..) | Type::Array(..) => format!("index it first: `{text}[0]`"),
                    _ => "only vectors have swizzles, and only structs have fields".to_owned(),
                };
                self.fail(error(format!("`{ty}` has no `.{}`", name.text)).help(help))
            }
        }
    }

    fn index(&mut self, base: &ast::Expr, index: &ast::Expr, span: Span) -> Expr {
        if let Some(color) = self.frag_data(base) {
            return color;
        }
        let (base, index) = (self.expr(base), self.expr(index));
        if base.ty.is_error() {
            return broken(span);
        }
        let Some((element, length)) = base.ty.indexed() else {
            let error = Diagnostic::new(
                Code::BadIndex,
                base.span,
                format!("`{}` cannot be indexed", base.ty),
            );
            return self.fail(error.help("only arrays, vectors and matrices can"));
        };
        let position = match (&index.ty, index.as_constant()) {
            (Type::Error, _) => return broken(span),
            (&Type::INT, constant) => constant.map(|value| i64::from(value.int(0))),
            (&Type::UINT, constant) => constant.map(|value| i64::from(value.words()[0])),
            (other, _) => {
                let error = Diagnostic::new(
                    Code::BadIndex,
                    index.span,
                    format!("an index must be `int`, but this is `{other}`"),
                );
                return self.fail(error.maybe_help(self.conversion_help(&index, &Type::INT)));
            }
        };
        if let Some(position) =
            position.filter(|position| !(0..i64::from(length)).contains(position))
        {
            let error = Diagnostic::new(
                Code::BadIndex,
                index.span,
                format!("`{}` has no index {position}", base.ty),
            );
            return self.fail(error.help(format!("its indices run from 0 to {}", length - 1)));
        }
        let tags = if matches!(base.ty, Type::Array(..)) { base.tags } else { Default::default() };
        folded(ExprKind::Index(Box::new(base), Box::new(index)), element, span).tagged(tags)
    }
}

/// The components that `letters` pick, or a message and a help line.
fn swizzle(letters: &str, ty: &Type, size: u8) -> Result<Vec<u8>, (String, String)> {
    let available = |set: &str| listing(set[..usize::from(size)].chars(), "and");
    let set = SWIZZLE_SETS.into_iter().find(|set| letters.starts_with(|first| set.contains(first)));
    let is_known = |letter| SWIZZLE_SETS.iter().any(|set| set.contains(letter));
    let Some(set) = set.filter(|_| letters.chars().all(is_known)) else {
        let help = format!("its components are {}, or {}", available("xyzw"), available("rgba"));
        return Err((format!("`{ty}` has no `.{letters}`"), help));
    };
    let mut lanes = Vec::with_capacity(4);
    for letter in letters.chars() {
        match set.find(letter) {
            Some(lane) if lane < usize::from(size) => lanes.push(lane as u8),
            Some(_) => {
                return Err((
                    format!("`{ty}` has no component `{letter}`"),
                    format!("it has {}", available(set)),
                ));
            }
            None => {
                let lane =
                    |letter| SWIZZLE_SETS.iter().find_map(|set| set.find(letter)).unwrap_or(0);
                let mended: String = letters
                    .chars()
                    .map(|letter| char::from(set.as_bytes()[lane(letter)]))
                    .collect();
                return Err((
                    format!("`.{letters}` mixes two sets of letters"),
                    format!("write `.{mended}`"),
                ));
            }
        }
    }
    if lanes.len() > 4 {
        return Err((
            format!("`.{letters}` picks {} components", lanes.len()),
            "a vector has four at most".to_owned(),
        ));
    }
    Ok(lanes)
}
