//! What only GLSL has: overloads, prototypes, texture lookups and `gl_` variables.

use std::rc::Rc;

use super::functions::{Callable, CallableId, State};
use super::program::Operand;
use super::scope::{Binding, Body, Entry, Module, ValueKind, duplicate};
use super::{Checker, broken, folded};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{
    BinaryOp, Builtin, Expr, ExprKind, FunctionId, GlobalId, PixelValue, Scalar, Stmt, Swizzle,
    Type, Unbound,
};
use crate::limits;
use crate::source::Span;
use crate::syntax::{Dialect, ast, words};

/// What a texture lookup takes after its sampler and position.
struct Lookup {
    is_projective: bool,
    /// Levels of detail, biases and gradients, which mean nothing without mipmaps.
    ignored: std::ops::RangeInclusive<usize>,
    /// Where the offset is among them.
    offset: Option<usize>,
}

fn lookup(name: &str) -> Option<Lookup> {
    let rest = name.strip_prefix("texture")?;
    let rest =
        rest.strip_prefix("2D").map_or(rest, |rest| rest.strip_suffix("EXT").unwrap_or(rest));
    let (is_projective, rest) =
        rest.strip_prefix("Proj").map_or((false, rest), |rest| (true, rest));
    let (has_offset, rest) = rest.strip_suffix("Offset").map_or((false, rest), |rest| (true, rest));
    let ignored = match rest {
        "" => 0..=1,
        "Lod" => 1..=1,
        "Grad" => 2..=2,
        _ => return None,
    };
    Some(Lookup { is_projective, offset: has_offset.then_some(*ignored.start()), ignored })
}

/// Whether GLSL has a built-in function of this name that Tinsl does not.
pub fn is_builtin(name: &str) -> bool {
    matches!(name, "modf" | "textureSize" | "texelFetch" | "texelFetchOffset")
        || lookup(name).is_some()
}

impl Checker<'_> {
    /// Checks `glsl { ... }` on its own, and then offers its names to the file around it.
    pub(super) fn inline_glsl(&mut self, items: Vec<ast::Item>) {
        let outer = self.body.module;
        let module = Module {
            parent: Some(outer),
            ..Module::new(self.module().source, Dialect::Glsl, String::new())
        };
        let module = self.modules.add(module);
        self.within(Body::new(module, 0), |checker| checker.items(items));
        let mut names: Vec<_> = self.modules[module].names.clone().into_iter().collect();
        names.sort_by_key(|(_, entry)| entry.span);
        for (text, entry) in names {
            let is_frag = text
                .strip_prefix("frag")
                .is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()));
            if is_frag || words::VALUES.contains(&&*text) || text.starts_with("gl_") {
                continue;
            }
            match (
                self.modules[outer].names.get_mut(&text).map(|earlier| &mut earlier.binding),
                &entry.binding,
            ) {
                (Some(Binding::Function(earlier)), Binding::Function(added))
                    if self.callables[earlier[0]].is_glsl =>
                {
                    // They include the earlier ones.
                    earlier.clone_from(added);
                }
                // Two declarations of one uniform.
                (
                    Some(Binding::Value(_, ValueKind::Uniform | ValueKind::Texture)),
                    Binding::Value(_, ValueKind::Uniform | ValueKind::Texture),
                ) => {}
                _ => drop(self.declare(&ast::Name { text, span: entry.span }, true, entry.binding)),
            }
        }
    }

    /// Lets a `glsl { ... }` item add to the overloads of earlier ones.
    fn inherit_overloads(&mut self, name: &ast::Name) {
        let earlier = self.module().parent.and_then(|parent| self.member(parent, &name.text));
        if let Some(Entry { binding: Binding::Function(overloads), .. }) = earlier
            && self.callables[overloads[0]].is_glsl
            && !self.module().names.contains_key(&name.text)
        {
            self.declare(name, true, Binding::Function(overloads));
        }
    }

    /// Declares a prototype or a definition. For a definition, returns what is left to check.
    pub(super) fn glsl_function(&mut self, item: &Rc<ast::Item>) -> Option<CallableId> {
        let ast::ItemKind::Function(syntax) = &item.kind else { return None };
        let name = &syntax.name;
        let mut callable = self.signature(syntax);
        if syntax.body.is_some() {
            callable.state = State::Waiting(item.clone(), self.body.order);
        }
        self.inherit_overloads(name);
        let Some(Entry { binding: Binding::Function(overloads), .. }) =
            self.modules[self.body.module].names.get_mut(&name.text)
        else {
            let id = self.callables.add(callable);
            self.declare(name, true, Binding::Function(Rc::new(vec![id])));
            return Some(id);
        };
        let is_same = |other: &Callable| {
            other
                .params
                .iter()
                .map(|param| &param.ty)
                .eq(callable.params.iter().map(|param| &param.ty))
        };
        let Some(id) = overloads.iter().copied().find(|id| is_same(&self.callables[*id])) else {
            let id = self.callables.add(callable);
            Rc::make_mut(overloads).push(id);
            return Some(id);
        };
        let earlier = &mut self.callables[id];
        let modes_agree =
            earlier.params.iter().zip(callable.params.iter()).all(|(a, b)| a.mode == b.mode);
        let error = if earlier.result != callable.result || !modes_agree {
            Diagnostic::new(
                Code::BadSignature,
                name.span,
                format!("`{}` does not match its earlier declaration", name.text),
            )
            .label(earlier.span, "declared here")
        } else if syntax.body.is_none() {
            return None;
        } else if matches!(earlier.state, State::Prototype) {
            *earlier = Callable { order: earlier.order, ..callable };
            return Some(id);
        } else {
            duplicate(name, earlier.span)
        };
        self.report(error);
        None
    }

    pub(super) fn finish_glsl_function(&mut self, id: CallableId) {
        let declared = &mut self.callables[id];
        let State::Waiting(item, order) = &declared.state else { return };
        let (item, body) = (item.clone(), Body::new(declared.module, *order));
        let ast::ItemKind::Function(syntax) = &item.kind else { return };
        declared.state = State::Checking;
        let mut callable = Callable {
            name: declared.name.clone(),
            params: declared.params.clone(),
            result: declared.result.clone(),
            state: State::Checking,
            ..*declared
        };
        self.within(body, |checker| checker.function_body(&mut callable, syntax));
        self.callables[id] = callable;
    }

    /// The code of a callable that is called at `name`, checked now if it has not been.
    pub(super) fn function_of(&mut self, id: CallableId, name: &ast::Name) -> Option<FunctionId> {
        let declared = self.callables[id].span;
        match self.callables[id].state {
            State::Checked(_) => {}
            State::Waiting(..) if self.suspended > limits::CALL_DEPTH => {
                self.too_many_calls(name.span)
            }
            State::Waiting(..) => self.finish_glsl_function(id),
            State::Checking => self.recursion(name, declared),
            State::Prototype => {
                let error = Diagnostic::new(
                    Code::UnknownName,
                    name.span,
                    format!("`{}` is declared, but never defined", name.text),
                );
                self.report(error.label(declared, "declared here"));
            }
        }
        self.callables[id].function()
    }

    /// In Tinsl, a call of a shader's `main` yields the colour that it writes.
    pub(super) fn shader_color(&self, id: CallableId, call: Expr) -> Expr {
        let callable = &self.callables[id];
        let is_main = &*callable.name == "main" && callable.result == Type::Void && !self.is_glsl();
        match self.modules[callable.module].color_output.filter(|_| is_main) {
            Some(color) => self.global(color, call.span).after(vec![Stmt::Evaluate(call)]),
            None => call,
        }
    }

    fn global(&self, id: GlobalId, span: Span) -> Expr {
        Expr::new(ExprKind::Global(id), self.program.code.globals[id].ty.clone(), span)
    }

    /// An output variable of the current shader, made at its first use.
    fn output(
        &mut self,
        slot: fn(&mut Module) -> &mut Option<GlobalId>,
        name: &str,
        ty: Type,
        span: Span,
    ) -> Expr {
        let module = self.body.module;
        let id = slot(&mut self.modules[module]).unwrap_or_else(|| self.add_global(name, ty));
        *slot(&mut self.modules[module]) = Some(id);
        self.global(id, span)
    }

    pub(super) fn glsl_value(&mut self, name: &str, span: Span) -> Option<Expr> {
        Some(match name {
            "gl_FragCoord" => {
                let parts = vec![
                    Expr::pixel(PixelValue::Pos, span),
                    Expr::float(0.5, span),
                    Expr::float(1.0, span),
                ];
                Expr::new(ExprKind::Construct(parts), Type::VEC4, span)
            }
            "gl_FrontFacing" => Expr::bool(true, span),
            "gl_PointCoord" => Expr::pixel(PixelValue::Npos, span),
            // There is no depth buffer to take it.
            "gl_FragDepth" | "gl_FragDepthEXT" => {
                self.output(|module| &mut module.depth_output, "frag_depth", Type::FLOAT, span)
            }
            "gl_FragColor" => {
                self.output(|module| &mut module.color_output, "frag_color", Type::VEC4, span)
            }
            _ => return None,
        })
    }

    /// `gl_FragData[0]`, which is `gl_FragColor`.
    pub(super) fn frag_data(&mut self, base: &ast::Expr) -> Option<Expr> {
        let is_frag_data =
            matches!(&base.kind, ast::ExprKind::Path(path) if path.plain() == Some("gl_FragData"));
        if is_frag_data && self.is_glsl() {
            self.glsl_value("gl_FragColor", base.span)
        } else {
            None
        }
    }

    /// With no vertex shader, the one varying that has a meaning is a texture coordinate.
    pub(super) fn varying(&mut self, name: &ast::Name, ty: &Type) -> Binding {
        let npos = Expr::pixel(PixelValue::Npos, name.span);
        let expr = match ty {
            &Type::VEC2 => npos,
            Type::Error => return Binding::Broken,
            _ => {
                let error = Diagnostic::new(
                    Code::UnsupportedGlsl,
                    name.span,
                    format!("nothing can supply the varying `{}`", name.text),
                );
                self.fail(error.help("an effect has no vertex shader: a `vec2` varying is `npos`; make others uniforms or variables"))
            }
        };
        Binding::Value(Operand { expr, is_atomic: false }, ValueKind::Varying)
    }

    /// Marks the pixel as discarded, and leaves the function.
    pub(super) fn discard(&mut self, span: Span) -> Stmt {
        let flag =
            self.program.discarded.unwrap_or_else(|| self.add_global("discarded", Type::BOOL));
        self.program.discarded = Some(flag);
        let result =
            self.body.returns.ty.as_ref().map(|(ty, ..)| ty).filter(|ty| **ty != Type::Void);
        let mark = Stmt::Evaluate(Expr::assign(self.global(flag, span), Expr::bool(true, span)));
        Stmt::Block(vec![mark, Stmt::Return(result.map(|ty| Expr::zero(ty.clone(), span)))])
    }

    pub(super) fn glsl_builtin(
        &mut self,
        name: &str,
        arguments: &[ast::Argument],
        operands: Vec<Operand>,
        span: Span,
    ) -> Expr {
        let exprs: Vec<_> = operands.iter().map(|operand| operand.expr.clone()).collect();
        if exprs.iter().any(|expr| expr.ty.is_error()) {
            return broken(span);
        }
        let types: Vec<_> = exprs.iter().map(|expr| expr.ty.clone()).collect();
        let value = match (name, &types[..]) {
            ("modf", [value, whole])
                if value == whole && matches!(value.lanes(), Some((Scalar::Float, _))) =>
            {
                let whole = self.require_place(&arguments[1].value, exprs[1].clone());
                Some(self.modf(exprs[0].clone(), whole))
            }
            ("textureSize", [Type::Texture, Type::INT]) => Some(Expr::new(
                ExprKind::Construct(vec![self.size_of(operands[0].clone(), span)]),
                Type::IVEC2,
                span,
            )),
            ("texelFetch", [Type::Texture, Type::IVEC2, Type::INT]) => {
                Some(self.read(Unbound::Fetch, operands[0].clone(), exprs[1].clone(), span))
            }
            ("texelFetchOffset", [Type::Texture, Type::IVEC2, Type::INT, Type::IVEC2]) => {
                let texel =
                    Expr::binary(BinaryOp::Add, exprs[1].clone(), exprs[3].clone(), Type::IVEC2);
                Some(self.read(Unbound::Fetch, operands[0].clone(), texel, span))
            }
            (_, [Type::Texture, _, ..]) => lookup(name)
                .and_then(|lookup| self.sample(&lookup, operands[0].clone(), &exprs[1..], span)),
            _ => None,
        };
        value.unwrap_or_else(|| {
            let signature = match name {
                "modf" => "genType modf(genType, out genType)".to_owned(),
                "textureSize" => "ivec2 textureSize(sampler2D, int)".to_owned(),
                "texelFetch" | "texelFetchOffset" => {
                    format!("vec4 {name}(sampler2D, ivec2, int, ...)")
                }
                _ => format!(
                    "vec4 {name}(sampler2D, {}, ...)",
                    if name.contains("Proj") { "vec3" } else { "vec2" }
                ),
            };
            self.no_overload(name, &exprs, None, &[signature], span)
        })
    }

    fn modf(&mut self, value: Expr, whole: Expr) -> Expr {
        if whole.ty.is_error() {
            return whole;
        }
        let mut before = Vec::new();
        let value = self.temporary("value", value, &mut before);
        let (ty, span) = (value.ty.clone(), value.span);
        let truncated =
            Expr::new(ExprKind::Builtin(Builtin::Trunc, vec![value.clone()]), ty.clone(), span);
        before.push(Stmt::Evaluate(Expr::assign(whole, truncated.clone())));
        Expr::binary(BinaryOp::Subtract, value, truncated, ty).after(before)
    }

    fn sample(
        &mut self,
        lookup: &Lookup,
        texture: Operand,
        operands: &[Expr],
        span: Span,
    ) -> Option<Expr> {
        let (at, rest) = operands.split_first()?;
        let offset = match lookup.offset {
            Some(index) => Some(rest.get(index).filter(|offset| offset.ty == Type::IVEC2)?),
            None => None,
        };
        let mut before = Vec::new();
        let mut at = match (lookup.is_projective, &at.ty) {
            _ if !lookup.ignored.contains(&(rest.len() - usize::from(offset.is_some()))) => {
                return None;
            }
            (false, &Type::VEC2) => at.clone(),
            (true, &Type::Vector(Scalar::Float, size @ 3..)) => {
                let at = self.temporary("at", at.clone(), &mut before);
                let part = |lanes: &[u8], ty| {
                    Expr::new(
                        ExprKind::Swizzle(Box::new(at.clone()), Swizzle::new(lanes)),
                        ty,
                        span,
                    )
                };
                Expr::binary(
                    BinaryOp::Divide,
                    part(&[0, 1], Type::VEC2),
                    part(&[size - 1], Type::FLOAT),
                    Type::VEC2,
                )
            }
            _ => return None,
        };
        if let Some(offset) = offset {
            let texels = folded(ExprKind::Construct(vec![offset.clone()]), Type::VEC2, span);
            let shift = Expr::binary(
                BinaryOp::Divide,
                texels,
                self.size_of(texture.clone(), span),
                Type::VEC2,
            );
            at = Expr::binary(BinaryOp::Add, at, shift, Type::VEC2);
        }
        Some(self.read(Unbound::Sample, texture, at, span).after(before))
    }
}
