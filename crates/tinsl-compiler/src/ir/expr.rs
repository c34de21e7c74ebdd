//! Expressions.

use tinsl_plan::Format;

use super::{Builtin, FunctionId, GlobalId, LocalId, Stmt, Tags, Type, Unbound, UniformId, Value};
use crate::graph::TextureId;
use crate::source::Span;

/// A typed expression.
#[derive(Clone, Debug)]
pub struct Expr {
    /// What it computes.
    pub kind: ExprKind,
    /// The type of its value.
    pub ty: Type,
    /// What its value means. Only the checker looks at this.
    pub tags: Tags,
    /// Where it comes from.
    pub span: Span,
}

/// What an expression computes.
///
/// A *place* is a `Local` or `Global` under any number of `Swizzle`, `Index` and `Field`.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A constant, which may be infinite or NaN.
    Constant(Value),
    /// A variable or parameter.
    Local(LocalId),
    /// A global variable.
    Global(GlobalId),
    /// A uniform.
    Uniform(UniformId),
    /// `pos`, `res`, `npos` or `time`.
    Pixel(PixelValue),
    /// An operator before its operand.
    Unary(UnaryOp, Box<Expr>),
    /// An operator between its operands. One may be a scalar where the other is not.
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// `condition ? a : b`, which evaluates only the side that it takes.
    Select(Box<Expr>, Box<Expr>, Box<Expr>),
    /// A constructor of this expression's type, in any of GLSL's forms.
    Construct(Vec<Expr>),
    /// Components of a vector.
    Swizzle(Box<Expr>, Swizzle),
    /// A component, column or element, by an `int` or `uint`. An index out of range is clamped.
    Index(Box<Expr>, Box<Expr>),
    /// A field of a struct.
    Field(Box<Expr>, u32),
    /// A built-in function, in any of its overloads.
    Builtin(Builtin, Vec<Expr>),
    /// A call with an argument for each parameter. `out` and `inout` arguments are places.
    Call(FunctionId, Vec<Expr>),
    /// Stores in a place, and yields what was stored. The place's indices are evaluated once, first.
    Assign {
        /// Where to store.
        place: Box<Expr>,
        /// The `+` of `+=`.
        op: Option<BinaryOp>,
        /// The right-hand side.
        value: Box<Expr>,
    },
    /// `++` or `--` on a scalar, vector or matrix place.
    Step {
        /// What changes.
        place: Box<Expr>,
        /// `Add` or `Subtract`.
        op: BinaryOp,
        /// Whether it yields the old value.
        postfix: bool,
    },
    /// Runs statements, none of which jumps out, and then yields the expression.
    Block(Vec<Stmt>, Box<Expr>),
    /// A texture at a normalised `vec2`, with y upwards and the texture's own filter and edge.
    Sample(TextureId, Box<Expr>),
    /// One texel at an `ivec2`, with y upwards and the texture's own edge.
    Fetch(TextureId, Box<Expr>),
    /// The texel this far from the pixel, y upwards, with the texture's own edge.
    ///
    /// The texture is as large as the pass's target.
    Neighbour(TextureId, [i32; 2]),
    /// A texture's size in pixels, as a `vec2`.
    Size(TextureId),
    /// A `vec4` as it would read back from a texture of this format.
    Stored(Format, Spill, Box<Expr>),
    /// Something whose meaning depends on where it is used. Expansion removes these.
    Unbound(Unbound, Vec<Expr>),
}

impl Expr {
    /// An expression from its parts.
    pub fn new(kind: ExprKind, ty: Type, span: Span) -> Self {
        Self { kind, ty, tags: Tags::NONE, span }
    }

    /// The same expression with other tags.
    #[must_use]
    pub fn tagged(self, tags: Tags) -> Self {
        Self { tags, ..self }
    }

    /// The same value, once these statements have run.
    #[must_use]
    pub fn after(self, statements: Vec<Stmt>) -> Self {
        if statements.is_empty() || self.ty.is_error() {
            return self;
        }
        let (ty, tags, span) = (self.ty.clone(), self.tags, self.span);
        Self { kind: ExprKind::Block(statements, Box::new(self)), ty, tags, span }
    }

    /// A constant.
    pub fn constant(value: Value, ty: Type, span: Span) -> Self {
        Self::new(ExprKind::Constant(value), ty, span)
    }

    /// A constant of all zeros.
    pub fn zero(ty: Type, span: Span) -> Self {
        Self::constant(Value::zero(&ty), ty, span)
    }

    /// A `float` constant.
    pub fn float(number: f32, span: Span) -> Self {
        Self::constant(Value::floats(&[number]), Type::FLOAT, span)
    }

    /// An `int` constant.
    pub fn int(number: i32, span: Span) -> Self {
        Self::constant(Value::from_iter([number.cast_unsigned()]), Type::INT, span)
    }

    /// A `bool` constant.
    pub fn bool(truth: bool, span: Span) -> Self {
        Self::constant(Value::from_iter([u32::from(truth)]), Type::BOOL, span)
    }

    /// `pos`, `res`, `npos` or `time`.
    pub fn pixel(value: PixelValue, span: Span) -> Self {
        let ty = if value == PixelValue::Time { Type::FLOAT } else { Type::VEC2 };
        Self::new(ExprKind::Pixel(value), ty, span)
    }

    /// `left op right`, whose result has the type `ty`.
    pub fn binary(op: BinaryOp, left: Expr, right: Expr, ty: Type) -> Self {
        let span = left.span.to(right.span);
        Self::new(ExprKind::Binary(op, Box::new(left), Box::new(right)), ty, span)
    }

    /// `place = value`.
    pub fn assign(place: Expr, value: Expr) -> Self {
        let (ty, span) = (place.ty.clone(), place.span);
        Self::new(
            ExprKind::Assign { place: Box::new(place), op: None, value: Box::new(value) },
            ty,
            span,
        )
    }

    /// The value, if this is a constant.
    pub fn as_constant(&self) -> Option<&Value> {
        match &self.kind {
            ExprKind::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// What is left under any swizzles, indices and fields. For a place, that is its variable.
    pub fn root(&self) -> &Expr {
        match &self.kind {
            ExprKind::Swizzle(base, _) | ExprKind::Index(base, _) | ExprKind::Field(base, _) => {
                base.root()
            }
            _ => self,
        }
    }
}

/// The ends of 0 to 1 that a colour may lie beyond.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Spill {
    /// Whether it may be negative.
    pub below: bool,
    /// Whether it may be more than 1.
    pub above: bool,
}

impl Spill {
    /// For a colour of which nothing is known.
    pub const BOTH: Self = Self { below: true, above: true };
}

/// A value that every pass is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PixelValue {
    /// The pixel's centre, from the bottom left.
    Pos,
    /// The size of the target.
    Res,
    /// `pos / res`.
    Npos,
    /// Milliseconds.
    Time,
}

/// The components that a swizzle picks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Swizzle {
    lanes: [u8; 4],
    length: u8,
}

impl Swizzle {
    /// From one to four component numbers.
    pub fn new(picked: &[u8]) -> Self {
        let mut lanes = [0; 4];
        lanes[..picked.len()].copy_from_slice(picked);
        Self { lanes, length: picked.len() as u8 }
    }

    /// The component numbers.
    pub fn lanes(&self) -> &[u8] {
        &self.lanes[..usize::from(self.length)]
    }
}

/// An operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    /// `-`, which wraps on `int` and `uint`.
    Negate,
    /// `!`.
    Not,
    /// `~`.
    Complement,
}

macro_rules! binary_ops {
    ($($name:ident $symbol:literal)*) => {
        /// An operator with two operands. Integer arithmetic wraps, and `&&` and `||` short-circuit.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum BinaryOp {
            $(#[doc = concat!("`", $symbol, "`.")] $name,)*
        }

        impl BinaryOp {
            /// How it is written.
            pub fn symbol(self) -> &'static str {
                match self {
                    $(Self::$name => $symbol,)*
                }
            }
        }
    };
}

binary_ops! {
    Add "+" Subtract "-" Multiply "*" Divide "/" Remainder "%"
    ShiftLeft "<<" ShiftRight ">>" BitAnd "&" BitOr "|" BitXor "^"
    Less "<" LessEqual "<=" Greater ">" GreaterEqual ">=" Equal "==" NotEqual "!="
    And "&&" Or "||" Xor "^^"
}
