//! The built-in functions of GLSL ES 3.00, and the one table of their overloads.

macro_rules! builtins {
    ($($variant:ident $name:literal [$($overload:literal),+])*) => {
        /// A built-in function.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Builtin {
            $(#[doc = concat!("`", $name, "`.")] $variant,)*
        }

        impl Builtin {
            /// Every built-in function.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The function with this name.
            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// The name in GLSL.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// Each overload as a result and parameters, one letter a type.
            ///
            /// | Letters | Stand for |
            /// |---|---|
            /// | `f i u b` | `float`, `int`, `uint`, `bool` |
            /// | `F I U B` | a scalar or vector of those, all of one size |
            /// | `V J W C` | a vector of those, all of one size |
            /// | `2 3` | `vec2`, `vec3` |
            /// | `M S T` | a matrix, a square one, and the transpose of `M` |
            /// | `c r` | a column and a row of `M` |
            pub(crate) fn patterns(self) -> &'static [&'static str] {
                match self {
                    $(Self::$variant => &[$($overload),+],)*
                }
            }
        }
    };
}

builtins! {
    Radians "radians" ["FF"]
    Degrees "degrees" ["FF"]
    Sin "sin" ["FF"]
    Cos "cos" ["FF"]
    Tan "tan" ["FF"]
    Asin "asin" ["FF"]
    Acos "acos" ["FF"]
    Atan "atan" ["FF", "FFF"]
    Sinh "sinh" ["FF"]
    Cosh "cosh" ["FF"]
    Tanh "tanh" ["FF"]
    Asinh "asinh" ["FF"]
    Acosh "acosh" ["FF"]
    Atanh "atanh" ["FF"]
    Pow "pow" ["FFF"]
    Exp "exp" ["FF"]
    Log "log" ["FF"]
    Exp2 "exp2" ["FF"]
    Log2 "log2" ["FF"]
    Sqrt "sqrt" ["FF"]
    InverseSqrt "inversesqrt" ["FF"]
    Abs "abs" ["FF", "II"]
    Sign "sign" ["FF", "II"]
    Floor "floor" ["FF"]
    Trunc "trunc" ["FF"]
    Round "round" ["FF"]
    RoundEven "roundEven" ["FF"]
    Ceil "ceil" ["FF"]
    Fract "fract" ["FF"]
    Mod "mod" ["FFF", "FFf"]
    Min "min" ["FFF", "FFf", "III", "IIi", "UUU", "UUu"]
    Max "max" ["FFF", "FFf", "III", "IIi", "UUU", "UUu"]
    Clamp "clamp" ["FFFF", "FFff", "IIII", "IIii", "UUUU", "UUuu"]
    Mix "mix" ["FFFF", "FFFf", "FFFB"]
    Step "step" ["FFF", "FfF"]
    Smoothstep "smoothstep" ["FFFF", "FffF"]
    IsNan "isnan" ["BF"]
    IsInf "isinf" ["BF"]
    FloatBitsToInt "floatBitsToInt" ["IF"]
    FloatBitsToUint "floatBitsToUint" ["UF"]
    IntBitsToFloat "intBitsToFloat" ["FI"]
    UintBitsToFloat "uintBitsToFloat" ["FU"]
    PackSnorm2x16 "packSnorm2x16" ["u2"]
    UnpackSnorm2x16 "unpackSnorm2x16" ["2u"]
    PackUnorm2x16 "packUnorm2x16" ["u2"]
    UnpackUnorm2x16 "unpackUnorm2x16" ["2u"]
    PackHalf2x16 "packHalf2x16" ["u2"]
    UnpackHalf2x16 "unpackHalf2x16" ["2u"]
    Length "length" ["fF"]
    Distance "distance" ["fFF"]
    Dot "dot" ["fFF"]
    Cross "cross" ["333"]
    Normalize "normalize" ["FF"]
    FaceForward "faceforward" ["FFFF"]
    Reflect "reflect" ["FFF"]
    Refract "refract" ["FFFf"]
    MatrixCompMult "matrixCompMult" ["MMM"]
    OuterProduct "outerProduct" ["Mcr"]
    Transpose "transpose" ["TM"]
    Determinant "determinant" ["fS"]
    Inverse "inverse" ["SS"]
    LessThan "lessThan" ["CVV", "CJJ", "CWW"]
    LessThanEqual "lessThanEqual" ["CVV", "CJJ", "CWW"]
    GreaterThan "greaterThan" ["CVV", "CJJ", "CWW"]
    GreaterThanEqual "greaterThanEqual" ["CVV", "CJJ", "CWW"]
    Equal "equal" ["CVV", "CJJ", "CWW", "CCC"]
    NotEqual "notEqual" ["CVV", "CJJ", "CWW", "CCC"]
    Any "any" ["bC"]
    All "all" ["bC"]
    Not "not" ["CC"]
    DFdx "dFdx" ["FF"]
    DFdy "dFdy" ["FF"]
    Fwidth "fwidth" ["FF"]
}

impl Builtin {
    /// Whether it compares neighbouring pixels.
    pub fn is_derivative(self) -> bool {
        matches!(self, Self::DFdx | Self::DFdy | Self::Fwidth)
    }
}
