//! Operations on single words, and which of them each operator and built-in stands for.

use tinsl_math::{Word, boolean, float, int, pack, select, uint};

use crate::ir::{BinaryOp, Builtin, Scalar, UnaryOp};

macro_rules! ops {
    ($($name:ident $($function:ident)::+ ($($operand:ident: $ty:ty),+);)*) => {
        /// A function of `tinsl-math` on one, two or three words.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Op {
            $($name,)*
        }

        impl Op {
            /// Its path within `tinsl-math`.
            pub(crate) fn path(self) -> &'static str {
                match self {
                    $(Self::$name => stringify!($($function)::+),)*
                }
            }

            /// Computes one result. Spare operands are ignored.
            pub(crate) fn apply(self, operands: [u32; 3]) -> u32 {
                match self {
                    $(Self::$name => {
                        let [$($operand,)+ ..] = operands;
                        $($function)::+($(<$ty>::from_word($operand)),+).to_word()
                    })*
                }
            }

            /// Computes a result for each lane. Spare operands are ignored.
            pub(crate) fn apply_lanes<const N: usize>(
                self,
                operands: [&[u32; N]; 3],
                results: &mut [u32; N],
            ) {
                // An iterator would cost several calls a lane in a debug build.
                let mut lane = 0;
                match self {
                    $(Self::$name => {
                        let [$($operand,)+ ..] = operands;
                        while lane < N {
                            results[lane] =
                                $($function)::+($(<$ty>::from_word($operand[lane])),+).to_word();
                            lane += 1;
                        }
                    })*
                }
            }
        }
    };
}

ops! {
    FloatAdd float::add(a: f32, b: f32);
    FloatSub float::sub(a: f32, b: f32);
    FloatMul float::mul(a: f32, b: f32);
    FloatDiv float::div(a: f32, b: f32);
    FloatNeg float::neg(a: f32);
    FloatLess float::less(a: f32, b: f32);
    FloatLessEqual float::less_equal(a: f32, b: f32);
    FloatGreater float::greater(a: f32, b: f32);
    FloatGreaterEqual float::greater_equal(a: f32, b: f32);
    FloatEqual float::equal(a: f32, b: f32);
    FloatNotEqual float::not_equal(a: f32, b: f32);
    FloatAbs float::abs(a: f32);
    FloatSign float::sign(a: f32);
    FloatMin float::min(a: f32, b: f32);
    FloatMax float::max(a: f32, b: f32);
    FloatClamp float::clamp(a: f32, b: f32, c: f32);
    FloatToInt float::to_int(a: f32);
    FloatToUint float::to_uint(a: f32);
    FloatToBool float::to_bool(a: f32);
    FloatBitsToInt float::int_bits(a: f32);
    FloatBitsToUint float::uint_bits(a: f32);
    Radians float::radians(a: f32);
    Degrees float::degrees(a: f32);
    Sin float::sin(a: f32);
    Cos float::cos(a: f32);
    Tan float::tan(a: f32);
    Asin float::asin(a: f32);
    Acos float::acos(a: f32);
    Atan float::atan(a: f32);
    Atan2 float::atan2(a: f32, b: f32);
    Sinh float::sinh(a: f32);
    Cosh float::cosh(a: f32);
    Tanh float::tanh(a: f32);
    Asinh float::asinh(a: f32);
    Acosh float::acosh(a: f32);
    Atanh float::atanh(a: f32);
    Pow float::pow(a: f32, b: f32);
    Exp float::exp(a: f32);
    Log float::log(a: f32);
    Exp2 float::exp2(a: f32);
    Log2 float::log2(a: f32);
    Sqrt float::sqrt(a: f32);
    InverseSqrt float::inverse_sqrt(a: f32);
    Floor float::floor(a: f32);
    Ceil float::ceil(a: f32);
    Trunc float::trunc(a: f32);
    Round float::round(a: f32);
    Fract float::fract(a: f32);
    Mod float::modulo(a: f32, b: f32);
    Mix float::mix(a: f32, b: f32, c: f32);
    Step float::step(a: f32, b: f32);
    Smoothstep float::smoothstep(a: f32, b: f32, c: f32);
    IsNan float::is_nan(a: f32);
    IsInf float::is_inf(a: f32);

    IntAdd int::add(a: i32, b: i32);
    IntSub int::sub(a: i32, b: i32);
    IntMul int::mul(a: i32, b: i32);
    IntDiv int::div(a: i32, b: i32);
    IntRem int::rem(a: i32, b: i32);
    IntNeg int::neg(a: i32);
    IntNot int::not(a: i32);
    IntAnd int::and(a: i32, b: i32);
    IntOr int::or(a: i32, b: i32);
    IntXor int::xor(a: i32, b: i32);
    IntShl int::shl(a: i32, b: u32);
    IntShr int::shr(a: i32, b: u32);
    IntLess int::less(a: i32, b: i32);
    IntLessEqual int::less_equal(a: i32, b: i32);
    IntGreater int::greater(a: i32, b: i32);
    IntGreaterEqual int::greater_equal(a: i32, b: i32);
    IntEqual int::equal(a: i32, b: i32);
    IntNotEqual int::not_equal(a: i32, b: i32);
    IntAbs int::abs(a: i32);
    IntSign int::sign(a: i32);
    IntMin int::min(a: i32, b: i32);
    IntMax int::max(a: i32, b: i32);
    IntClamp int::clamp(a: i32, b: i32, c: i32);
    IntToFloat int::to_float(a: i32);
    IntToUint int::to_uint(a: i32);
    IntToBool int::to_bool(a: i32);
    IntToIndex int::to_index(a: i32);
    IntBitsToFloat int::float_bits(a: i32);

    UintAdd uint::add(a: u32, b: u32);
    UintSub uint::sub(a: u32, b: u32);
    UintMul uint::mul(a: u32, b: u32);
    UintDiv uint::div(a: u32, b: u32);
    UintRem uint::rem(a: u32, b: u32);
    UintNeg uint::neg(a: u32);
    UintNot uint::not(a: u32);
    UintAnd uint::and(a: u32, b: u32);
    UintOr uint::or(a: u32, b: u32);
    UintXor uint::xor(a: u32, b: u32);
    UintShl uint::shl(a: u32, b: u32);
    UintShr uint::shr(a: u32, b: u32);
    UintLess uint::less(a: u32, b: u32);
    UintLessEqual uint::less_equal(a: u32, b: u32);
    UintGreater uint::greater(a: u32, b: u32);
    UintGreaterEqual uint::greater_equal(a: u32, b: u32);
    UintEqual uint::equal(a: u32, b: u32);
    UintNotEqual uint::not_equal(a: u32, b: u32);
    UintMin uint::min(a: u32, b: u32);
    UintMax uint::max(a: u32, b: u32);
    UintClamp uint::clamp(a: u32, b: u32, c: u32);
    UintToFloat uint::to_float(a: u32);
    UintToInt uint::to_int(a: u32);
    UintToBool uint::to_bool(a: u32);
    UintBitsToFloat uint::float_bits(a: u32);

    Not boolean::not(a: bool);
    And boolean::and(a: bool, b: bool);
    Or boolean::or(a: bool, b: bool);
    BoolEqual boolean::equal(a: bool, b: bool);
    BoolNotEqual boolean::not_equal(a: bool, b: bool);
    BoolToFloat boolean::to_float(a: bool);
    BoolToInt boolean::to_int(a: bool);
    BoolToUint boolean::to_uint(a: bool);
    Select select(reject: u32, accept: u32, condition: bool);

    PackSnorm pack::snorm2x16(a: f32, b: f32);
    PackUnorm pack::unorm2x16(a: f32, b: f32);
    PackHalf pack::half2x16(a: f32, b: f32);
    UnpackSnorm pack::from_snorm(a: u32);
    UnpackUnorm pack::from_unorm(a: u32);
    UnpackHalf pack::from_half(a: u32);
    ThroughUnorm8 pack::through_unorm8(a: f32);
    ThroughHalf pack::through_half(a: f32);
}

impl Op {
    /// What an operator does to each component of this kind.
    pub(crate) fn unary(op: UnaryOp, kind: Scalar) -> Self {
        match op {
            UnaryOp::Negate => by_kind(kind, [Self::FloatNeg, Self::IntNeg, Self::UintNeg]),
            UnaryOp::Complement => by_sign(kind, [Self::IntNot, Self::UintNot]),
            UnaryOp::Not => Self::Not,
        }
    }

    /// What an operator does to each pair of components, of which the left is of this kind.
    pub(crate) fn binary(op: BinaryOp, kind: Scalar) -> Self {
        use {BinaryOp as B, Op::*};
        match op {
            B::Add => by_kind(kind, [FloatAdd, IntAdd, UintAdd]),
            B::Subtract => by_kind(kind, [FloatSub, IntSub, UintSub]),
            B::Multiply => by_kind(kind, [FloatMul, IntMul, UintMul]),
            B::Divide => by_kind(kind, [FloatDiv, IntDiv, UintDiv]),
            B::Remainder => by_sign(kind, [IntRem, UintRem]),
            B::ShiftLeft => by_sign(kind, [IntShl, UintShl]),
            B::ShiftRight => by_sign(kind, [IntShr, UintShr]),
            B::BitAnd => by_sign(kind, [IntAnd, UintAnd]),
            B::BitOr => by_sign(kind, [IntOr, UintOr]),
            B::BitXor => by_sign(kind, [IntXor, UintXor]),
            B::Less => by_kind(kind, [FloatLess, IntLess, UintLess]),
            B::LessEqual => by_kind(kind, [FloatLessEqual, IntLessEqual, UintLessEqual]),
            B::Greater => by_kind(kind, [FloatGreater, IntGreater, UintGreater]),
            B::GreaterEqual => {
                by_kind(kind, [FloatGreaterEqual, IntGreaterEqual, UintGreaterEqual])
            }
            B::Equal if kind == Scalar::Bool => BoolEqual,
            B::Equal => by_kind(kind, [FloatEqual, IntEqual, UintEqual]),
            B::NotEqual if kind == Scalar::Bool => BoolNotEqual,
            B::NotEqual => by_kind(kind, [FloatNotEqual, IntNotEqual, UintNotEqual]),
            B::And => And,
            B::Or => Or,
            B::Xor => BoolNotEqual,
        }
    }

    /// What a built-in does to each component, if it treats them apart. `kinds` are its operands'.
    pub(crate) fn builtin(builtin: Builtin, kinds: &[Scalar]) -> Option<Self> {
        use {Builtin as B, Op::*};
        let kind = *kinds.first()?;
        Some(match builtin {
            B::Radians => Radians,
            B::Degrees => Degrees,
            B::Sin => Sin,
            B::Cos => Cos,
            B::Tan => Tan,
            B::Asin => Asin,
            B::Acos => Acos,
            B::Atan if kinds.len() == 2 => Atan2,
            B::Atan => Atan,
            B::Sinh => Sinh,
            B::Cosh => Cosh,
            B::Tanh => Tanh,
            B::Asinh => Asinh,
            B::Acosh => Acosh,
            B::Atanh => Atanh,
            B::Pow => Pow,
            B::Exp => Exp,
            B::Log => Log,
            B::Exp2 => Exp2,
            B::Log2 => Log2,
            B::Sqrt => Sqrt,
            B::InverseSqrt => InverseSqrt,
            B::Abs => by_kind(kind, [FloatAbs, IntAbs, IntAbs]),
            B::Sign => by_kind(kind, [FloatSign, IntSign, IntSign]),
            B::Floor => Floor,
            B::Trunc => Trunc,
            B::Round | B::RoundEven => Round,
            B::Ceil => Ceil,
            B::Fract => Fract,
            B::Mod => Mod,
            B::Min => by_kind(kind, [FloatMin, IntMin, UintMin]),
            B::Max => by_kind(kind, [FloatMax, IntMax, UintMax]),
            B::Clamp => by_kind(kind, [FloatClamp, IntClamp, UintClamp]),
            B::Mix if kinds.last() == Some(&Scalar::Bool) => Select,
            B::Mix => Mix,
            B::Step => Step,
            B::Smoothstep => Smoothstep,
            B::IsNan => IsNan,
            B::IsInf => IsInf,
            B::FloatBitsToInt => FloatBitsToInt,
            B::FloatBitsToUint => FloatBitsToUint,
            B::IntBitsToFloat => IntBitsToFloat,
            B::UintBitsToFloat => UintBitsToFloat,
            B::MatrixCompMult => FloatMul,
            B::LessThan => Self::binary(BinaryOp::Less, kind),
            B::LessThanEqual => Self::binary(BinaryOp::LessEqual, kind),
            B::GreaterThan => Self::binary(BinaryOp::Greater, kind),
            B::GreaterThanEqual => Self::binary(BinaryOp::GreaterEqual, kind),
            B::Equal => Self::binary(BinaryOp::Equal, kind),
            B::NotEqual => Self::binary(BinaryOp::NotEqual, kind),
            B::Not => Not,
            _ => return None,
        })
    }

    /// What a constructor does to a component, if it is not of the right kind already.
    pub(crate) fn conversion(from: Scalar, to: Scalar) -> Option<Self> {
        use Scalar::{Bool, Float, Int, Uint};
        Some(match (from, to) {
            (Float, Int) => Self::FloatToInt,
            (Float, Uint) => Self::FloatToUint,
            (Float, Bool) => Self::FloatToBool,
            (Int, Float) => Self::IntToFloat,
            (Int, Uint) => Self::IntToUint,
            (Int, Bool) => Self::IntToBool,
            (Uint, Float) => Self::UintToFloat,
            (Uint, Int) => Self::UintToInt,
            (Uint, Bool) => Self::UintToBool,
            (Bool, Float) => Self::BoolToFloat,
            (Bool, Int) => Self::BoolToInt,
            (Bool, Uint) => Self::BoolToUint,
            _ => return None,
        })
    }

    /// How a texture rounds each channel that it stores, if it does.
    pub(crate) fn rounding(format: tinsl_plan::Format) -> Option<Self> {
        use tinsl_plan::Format as F;
        match format {
            F::Rgba8 | F::R8 => Some(Self::ThroughUnorm8),
            F::Rgba16f | F::Rg16f | F::R16f => Some(Self::ThroughHalf),
            F::Rgba32f | F::R32f => None,
        }
    }
}

fn by_kind(kind: Scalar, [float, int, uint]: [Op; 3]) -> Op {
    if kind == Scalar::Float { float } else { by_sign(kind, [int, uint]) }
}

fn by_sign(kind: Scalar, [int, uint]: [Op; 2]) -> Op {
    if kind == Scalar::Int { int } else { uint }
}
