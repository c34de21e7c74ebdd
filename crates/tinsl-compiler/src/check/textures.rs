//! Declaring and reading textures, and the operands that must be known at build time.

use tinsl_plan::{Extent, Format, InputKind};

use super::program::{Operand, TextureDeclaration, TextureSettings, Uses};
use super::scope::{Binding, ValueKind, duplicate};
use super::types::Expectation;
use super::{Checker, broken};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{self, Child, Expr, ExprKind, PixelValue, Role, Tags, Type, Unbound};
use crate::source::Span;
use crate::syntax::ast;

const ATOMIC: &str = "write an integer literal, a `def` of one, or an `int` parameter";

impl Checker<'_> {
    /// `frag` or `frag3`, with any arguments. `None` if the name is neither.
    pub(super) fn frag(
        &mut self,
        name: &str,
        arguments: &[ast::Argument],
        span: Span,
    ) -> Option<Expr> {
        let digits = name
            .strip_prefix("frag")
            .filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))?;
        let fault = |span, message: String| {
            Diagnostic::new(Code::BadArguments, span, message)
                .help("write `frag`, `frag(at)`, `frag(texture)` or `frag(texture, at)`")
        };
        let (mut texture, mut at) = (None, None);
        if !digits.is_empty() {
            let Ok(number) = digits.parse() else {
                return Some(self.fail(Diagnostic::new(
                    Code::BadNumber,
                    span,
                    format!("there is no texture {digits}: it is too large"),
                )));
            };
            texture = Some(Operand { expr: Expr::int(number, span), is_atomic: true });
        }
        let operands = self.operands(arguments);
        if !self.unnamed(arguments, "`frag`")
            || operands.iter().any(|operand| operand.expr.ty.is_error())
        {
            operands.iter().for_each(|operand| self.forget_use(&operand.expr));
            return Some(broken(span));
        }
        for operand in operands {
            let error = match operand.expr.ty {
                Type::INT | Type::Texture if texture.is_none() => {
                    texture = Some(operand);
                    continue;
                }
                Type::VEC2 if at.is_none() => {
                    at = Some(operand.expr);
                    continue;
                }
                Type::INT | Type::Texture => {
                    fault(operand.expr.span, format!("this `{name}` already has a texture"))
                }
                Type::VEC2 => {
                    fault(operand.expr.span, format!("this `{name}` already has a position"))
                }
                ref ty => fault(
                    operand.expr.span,
                    format!("`{name}` takes a texture and a `vec2` position, but this is `{ty}`"),
                ),
            };
            return Some(self.fail(error));
        }
        let texture = texture.unwrap_or(Operand { expr: Expr::int(-1, span), is_atomic: true });
        Some(self.read(
            Unbound::Sample,
            texture,
            at.unwrap_or_else(|| Expr::pixel(PixelValue::Npos, span)),
            span,
        ))
    }

    pub(super) fn read(&mut self, how: Unbound, texture: Operand, at: Expr, span: Span) -> Expr {
        let texture = self.texture(texture, false, None);
        let at = self.fit(
            at,
            &if how == Unbound::Fetch { Type::IVEC2 } else { Type::VEC2 },
            Tags::NONE,
            &Expectation::Position,
        );
        if texture.ty.is_error() || at.ty.is_error() {
            return broken(span);
        }
        let is_color = self.input_of(&texture).is_none_or(|input| input.kind == InputKind::Color);
        let tags = if is_color && !self.is_glsl() { self.frag_tags() } else { Tags::NONE };
        Expr::new(ExprKind::Unbound(how, vec![texture, at]), Type::VEC4, span).tagged(tags)
    }

    /// `res(texture)`.
    pub(super) fn texture_size(&mut self, arguments: &[ast::Argument], span: Span) -> Expr {
        let [ast::Argument { name: None, value }] = arguments else {
            self.abandon_call(arguments, span);
            let error = Diagnostic::new(Code::BadArguments, span, "`res(...)` takes one texture");
            return self
                .fail(error.help("for the size of the texture being written, write `res` alone"));
        };
        let texture = self.operand(value);
        self.size_of(texture, span)
    }

    pub(super) fn size_of(&mut self, texture: Operand, span: Span) -> Expr {
        match self.texture(texture, false, None) {
            texture if texture.ty.is_error() => broken(span),
            texture => Expr::new(ExprKind::Unbound(Unbound::Size, vec![texture]), Type::VEC2, span),
        }
    }

    fn input_of(&self, texture: &Expr) -> Option<&ir::Input> {
        let ExprKind::Unbound(Unbound::Texture(index), _) = texture.kind else { return None };
        Some(&self.program.interface.inputs[self.program.textures[index as usize].input? as usize])
    }

    /// The record of how a parameter is used, if `expr` is one.
    fn uses_of(&mut self, expr: &Expr) -> Option<&mut Uses> {
        match expr.kind {
            ExprKind::Unbound(Unbound::Argument(index), _) => {
                self.body.uses.get_mut(index as usize)
            }
            // A function's parameters are its first variables.
            ExprKind::Local(id) if !self.body.is_procedure => self.body.uses.get_mut(id.index()),
            _ => None,
        }
    }

    /// Takes back the note that a parameter was used as a number here.
    pub(super) fn forget_use(&mut self, expr: &Expr) {
        if let Some(uses) = self.uses_of(expr)
            && let Some(index) = uses.as_value.iter().rposition(|span| *span == expr.span)
        {
            uses.as_value.remove(index);
        }
    }

    /// Checks an operand that stands for a texture. `through` is where a callee uses it as one.
    pub(super) fn texture(
        &mut self,
        operand: Operand,
        is_written: bool,
        through: Option<Span>,
    ) -> Expr {
        let expr = operand.expr;
        let error = match (&expr.ty, expr.as_constant()) {
            (Type::Error, _) => return expr,
            (&Type::INT, _) if self.is_glsl() => Diagnostic::new(
                Code::TypeMismatch,
                expr.span,
                "expected a `sampler2D`, but this is `int`",
            ),
            (&Type::INT, _) if !operand.is_atomic || matches!(expr.kind, ExprKind::Uniform(_)) => {
                Diagnostic::new(
                    Code::NotAtomic,
                    expr.span,
                    "a texture number must be known at build time, as it is written",
                )
                .help(ATOMIC)
            }
            (&Type::INT, Some(number)) if number.int(0) < -1 => Diagnostic::new(
                Code::BadTexture,
                expr.span,
                format!("there is no texture {}", number.int(0)),
            )
            .help("numbers start at 0, and `-1` means the enclosing block's"),
            (Type::Texture, _) if is_written && self.input_of(&expr).is_some() => {
                let input = self.input_of(&expr).map_or(expr.span, |input| input.span);
                Diagnostic::new(Code::BadTexture, expr.span, "an input cannot be written")
                    .label(input, "declared here")
                    .help("declare a `texture` to write to")
            }
            (&Type::INT | Type::Texture, _) => {
                self.forget_use(&expr);
                if let Some(uses) = self.uses_of(&expr) {
                    uses.texture.get_or_insert(expr.span);
                    uses.output = uses.output.or(is_written.then_some(expr.span));
                }
                return expr;
            }
            (other, _) => Diagnostic::new(
                Code::TypeMismatch,
                expr.span,
                format!("expected a texture, but this is `{other}`"),
            )
            .help("a texture is given by its number or its name"),
        };
        let role = if is_written { "it is written here" } else { "it is used as a texture here" };
        self.fail(through.into_iter().fold(error, |error, span| error.label(span, role)))
    }

    /// Checks a loop count. `through` is where a callee uses it as one.
    pub(super) fn count(&mut self, operand: Operand, through: Option<Span>) -> Expr {
        let expr = operand.expr;
        let error = |message: &str| Diagnostic::new(Code::NotAtomic, expr.span, message);
        let error = match &expr.kind {
            _ if expr.ty.is_error() => return expr,
            _ if expr.ty != Type::INT => Diagnostic::new(
                Code::TypeMismatch,
                expr.span,
                format!("a loop count must be `int`, but this is `{}`", expr.ty),
            ),
            ExprKind::Uniform(id) => match &self.program.interface.uniforms[*id] {
                ir::Uniform {
                    annotations: ir::Annotations { range: Some((0.0.., _)), .. },
                    role: Role::Parameter | Role::Derived(_),
                    ..
                } => return expr,
                uniform => {
                    error("a uniform that counts a loop needs a range that starts at 0 or above")
                        .label(uniform.span, "declared here")
                        .help(format!("write `#[range(0, 8)] uniform int {};`", uniform.name))
                }
            },
            _ if !operand.is_atomic => {
                error("a loop count must be known at build time, as it is written")
                    .help(format!("{ATOMIC}; or a uniform with a `#[range]`"))
            }
            ExprKind::Constant(number) if number.int(0) < 0 => {
                error("a loop count cannot be negative")
            }
            _ => {
                self.uses_of(&expr).map(|uses| uses.count.get_or_insert(expr.span));
                return expr;
            }
        };
        self.fail(
            through
                .into_iter()
                .fold(error, |error, span| error.label(span, "it counts a loop here")),
        )
    }

    /// Checks a value that decides which passes there are. `through` is where a callee tests it.
    pub(super) fn require_static(&mut self, expr: Expr, through: Option<Span>) -> Expr {
        if expr.ty.is_error() {
            return expr;
        }
        // What `largest` measures need not be known.
        let mut known = expr.clone();
        ir::ChildMut::Expr(&mut known).rewrite(&mut |part| {
            if let ExprKind::Unbound(Unbound::Largest, operands) = &mut part.kind {
                *part = operands.swap_remove(1);
            }
        });
        let facts = self.facts(Child::Expr(&known));
        if !facts.is_static() || self.outer_local(&known).is_some() {
            let error = Diagnostic::new(Code::NotConstant, expr.span, "this decides which passes run, so it must be known at build time")
                .help("test constants and options that are not `#[dynamic]`; to choose for each pixel, write `condition ? a : b`");
            return self.fail(
                through
                    .into_iter()
                    .fold(error, |error, span| error.label(span, "it is tested here")),
            );
        }
        for option in &mut self.program.interface.options {
            option.shapes_passes |=
                option.stride > 0 && facts.options & super::option_bit(option.stride) != 0;
        }
        Child::Expr(&known).walk(&mut |part| {
            self.uses_of(part).map(|uses| uses.condition.get_or_insert(part.span));
        });
        expr
    }

    pub(super) fn declare_texture(
        &mut self,
        name: &ast::TextureName,
        attributes: &ast::Attributes,
    ) -> Option<(ast::Name, Binding)> {
        let settings = self.texture_settings(attributes);
        let name = match name {
            ast::TextureName::Named(name) => name,
            &ast::TextureName::Numbered(number, span) => {
                self.declare_numbered(number, settings, span);
                return None;
            }
        };
        let is_private = self.body.is_procedure && self.suspended > 0;
        let mut unique = if is_private {
            name.text.to_string()
        } else {
            format!("{}{}", self.module().prefix, name.text)
        };
        // Nested blocks may reuse a name.
        let repeats = self.body.ordinals.entry(format!("texture {unique}")).or_default();
        *repeats += 1;
        if *repeats > 1 {
            unique = format!("{unique}#{repeats}");
        }
        let declaration =
            TextureDeclaration { name: unique, settings, is_private, input: None, span: name.span };
        Some((name.clone(), self.add_texture(declaration)))
    }

    fn declare_numbered(&mut self, number: i32, settings: TextureSettings, span: Span) {
        if self.suspended > 0 {
            let error = Diagnostic::new(
                Code::NotInModule,
                span,
                "only the effect itself can give settings to a numbered texture",
            );
            return self.report(error.help("declare a named texture here instead"));
        }
        if let Some(&earlier) = self.program.numbered.get(&number) {
            let name = ast::Name { text: format!("texture {number}").into(), span };
            return self.report(duplicate(&name, self.program.textures[earlier as usize].span));
        }
        self.program.numbered.insert(number, self.program.textures.len() as u32);
        self.add_texture(TextureDeclaration {
            name: number.to_string(),
            settings,
            is_private: false,
            input: None,
            span,
        });
    }

    fn add_texture(&mut self, declaration: TextureDeclaration) -> Binding {
        let kind =
            ExprKind::Unbound(Unbound::Texture(self.program.textures.len() as u32), Vec::new());
        let expr = Expr::new(kind, Type::Texture, declaration.span);
        self.program.textures.push(declaration);
        Binding::Value(Operand { expr, is_atomic: true }, ValueKind::Texture)
    }

    /// An `input`, or a GLSL `uniform sampler2D`. One name is one image, however many files declare it.
    pub(super) fn declare_input(
        &mut self,
        name: &ast::Name,
        attributes: &ast::Attributes,
    ) -> Binding {
        let (kind, sampling) = self.input_settings(attributes);
        let unique = format!("{}{}", self.module().prefix, name.text);
        let inputs = &mut self.program.interface.inputs;
        let index = *self.host.inputs.entry(unique.clone()).or_insert_with(|| {
            inputs.push(ir::Input {
                name: unique.clone(),
                kind,
                is_read: false,
                doc: attributes.doc.clone(),
                span: name.span,
            });
            inputs.len() as u32 - 1
        });
        let input = &inputs[index as usize];
        if input.kind != kind
            && !self.modules[self.body.module].dialect.eq(&crate::syntax::Dialect::Glsl)
        {
            let error = Diagnostic::new(
                Code::DuplicateName,
                name.span,
                format!("the effect already has another kind of input called `{unique}`"),
            );
            self.report(error.help("choose another name"));
            return Binding::Broken;
        }
        let format = if input.kind == InputKind::Color { Format::Rgba16f } else { Format::Rgba32f };
        let settings =
            TextureSettings { extent: Extent::Input(index), format, sampling, keep: false };
        self.add_texture(TextureDeclaration {
            name: unique,
            settings,
            is_private: false,
            input: Some(index),
            span: name.span,
        })
    }
}
