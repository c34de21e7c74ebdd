//! What code reads and costs, through all that it calls.

use super::Checker;
use crate::ir::{Child, Expr, ExprKind, Mode, PixelValue, Role, Unbound};
use crate::source::Span;

#[derive(Clone, Copy, Debug, Default)]
pub struct Facts {
    /// The first thing that only a GPU pass has: a texture, `prev`, a position or a derivative.
    pub per_pixel: Option<Span>,
    /// Whether it uses the block's IN texture.
    pub reads_input: bool,
    pub reads_textures: bool,
    pub reads_prev: bool,
    pub reads_res: bool,
    /// Whether it reads `time`, a uniform or a dynamic option.
    pub reads_state: bool,
    /// A bit for each static option that it reads, by [`option_bit`].
    pub options: u64,
    pub uses_globals: bool,
    /// Whether it calls a function that is not a `def`.
    pub calls_function: bool,
    /// Whether it is a `def` or a default, and so may fold to a constant.
    pub is_def: bool,
    /// The longest chain of calls below it.
    pub depth: usize,
}

/// The bit of [`Facts::options`] for the static option with this stride. Strides at least double.
pub fn option_bit(stride: u32) -> u64 {
    1 << stride.ilog2()
}

impl Facts {
    /// Whether its value is known once the variant and a procedure's arguments are.
    pub fn is_static(&self) -> bool {
        self.per_pixel.is_none()
            && !(self.reads_res || self.reads_state || self.uses_globals || self.calls_function)
    }

    fn absorb(&mut self, callee: &Facts) {
        self.per_pixel = self.per_pixel.or(callee.per_pixel);
        self.reads_input |= callee.reads_input;
        self.reads_textures |= callee.reads_textures;
        self.reads_prev |= callee.reads_prev;
        self.reads_res |= callee.reads_res;
        self.reads_state |= callee.reads_state;
        self.options |= callee.options;
        self.uses_globals |= callee.uses_globals;
        self.calls_function |= callee.calls_function || !callee.is_def;
        self.depth = self.depth.max(callee.depth + 1);
    }
}

impl Checker<'_> {
    pub(super) fn facts(&self, code: Child<'_>) -> Facts {
        let program = &self.program;
        let mut facts = Facts::default();
        let is_input = |texture: &Expr| {
            texture.as_constant().is_some_and(|number| number.words() == [u32::MAX])
        };
        code.walk(&mut |expr| {
            let mut per_pixel = false;
            match &expr.kind {
                ExprKind::Pixel(PixelValue::Time) => facts.reads_state = true,
                ExprKind::Pixel(PixelValue::Res) => facts.reads_res = true,
                ExprKind::Pixel(_) => per_pixel = true,
                ExprKind::Builtin(builtin, _) => per_pixel = builtin.is_derivative(),
                ExprKind::Uniform(id) => match self.static_stride(*id) {
                    Some(stride) => facts.options |= option_bit(stride),
                    None => facts.reads_state = true,
                },
                ExprKind::Global(id) => {
                    facts.uses_globals = true;
                    if let Some(initializer) = program.initializers[id.index()] {
                        facts.absorb(&program.facts[initializer.index()]);
                    }
                }
                ExprKind::Call(id, arguments) => {
                    facts.absorb(&program.facts[id.index()]);
                    let callee = &program.code.functions[*id];
                    let mut pairs = callee.params.iter().zip(arguments);
                    facts.reads_input |= pairs.any(|(param, argument)| {
                        callee.locals[param.local].ty == crate::ir::Type::Texture
                            && is_input(argument)
                    });
                }
                ExprKind::Unbound(Unbound::Prev, _) => (facts.reads_prev, per_pixel) = (true, true),
                ExprKind::Unbound(Unbound::Sample | Unbound::Fetch | Unbound::Size, operands) => {
                    (facts.reads_textures, per_pixel) = (true, true);
                    facts.reads_input |= is_input(&operands[0]);
                }
                _ => {}
            }
            if per_pixel && facts.per_pixel.is_none() {
                facts.per_pixel = Some(expr.span);
            }
        });
        facts
    }

    fn static_stride(&self, id: crate::ir::UniformId) -> Option<u32> {
        let interface = &self.program.interface;
        if interface.uniforms[id].role != Role::Option {
            return None;
        }
        let index = interface.options.binary_search_by_key(&id, |option| option.uniform).ok()?;
        Some(interface.options[index].stride).filter(|&stride| stride > 0)
    }

    /// The first place where `expr` stores to a variable.
    pub(super) fn first_store(&self, expr: &Expr) -> Option<Span> {
        let mut found = None;
        Child::Expr(expr).walk(&mut |part| {
            let stores = match &part.kind {
                ExprKind::Assign { .. } | ExprKind::Step { .. } => true,
                ExprKind::Call(id, _) => self.program.code.functions[*id]
                    .params
                    .iter()
                    .any(|param| param.mode != Mode::In),
                _ => false,
            };
            found = found.or(stores.then_some(part.span));
        });
        found
    }
}

/// The number of operations in an expression, not counting those of what it calls.
pub fn size(expr: &Expr) -> u64 {
    let mut count = 0;
    Child::Expr(expr).walk(&mut |_| count += 1);
    count
}
