//! Every overload of every operator and built-in function of GLSL ES 3.00 that Tinsl has.

use std::sync::LazyLock;

use super::ty::{Kind, Ty};

/// An operator or built-in function, for one list of types.
#[derive(Clone, Debug)]
pub struct Overload {
    /// The name or symbol.
    pub name: &'static str,
    /// How it is written.
    pub form: Form,
    /// The type of its value.
    pub result: Ty,
    /// The types of its operands.
    pub params: Vec<Ty>,
    /// The floats on which devices agree.
    pub domain: Domain,
}

/// How an overload is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `name(a, b)`.
    Call,
    /// `-a`.
    Prefix,
    /// `a + b`.
    Infix,
}

/// The operands for which devices agree on a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    /// Small multiples of 1/8 give an exact result.
    Exact,
    /// Floats between -1 and 1 give a close one.
    Small,
    /// Floats between 1 and 2 give a close one, but it may jump.
    Jumpy,
    /// Floats between 1 and 2 give a close one.
    AboveOne,
    /// The result depends on the bits of a float, or on other pixels.
    Special,
}

impl Overload {
    /// The expression, given one for each operand.
    pub fn apply(&self, operands: &[String]) -> String {
        match self.form {
            Form::Call => format!("{}({})", self.name, operands.join(", ")),
            Form::Prefix => format!("({} {})", self.name, operands[0]),
            Form::Infix => format!("({} {} {})", operands[0], self.name, operands[1]),
        }
    }
}

/// Names, then signatures as a result and parameters.
///
/// `f i u b` are scalars, `F I U B` scalars or vectors of size n, `V J W C` the same for n > 1, and
/// `2 3` are `vec2` and `vec3`. `M` has n columns and m rows, `T` is its transpose, `S` is square,
/// `c` is a column of `M`, and `P` and `Q` are the right factor and the product in `M * P`.
const TABLE: &[(Form, Domain, &str, &str)] = {
    use Domain::*;
    use Form::*;
    &[
        (Prefix, Exact, "- +", "FF II UU MM"),
        (Prefix, Exact, "~", "II UU"),
        (Prefix, Exact, "!", "bb"),
        (Infix, Exact, "+ -", "FFF VVf VfV MMM MMf MfM"),
        (Infix, Exact, "*", "FFF VVf VfV MMf MfM cMV VcM QMP"),
        (Infix, AboveOne, "/", "FFF VVf VfV MMM MMf MfM"),
        (Infix, Exact, "+ - * / % & | ^", "III JJi JiJ UUU WWu WuW"),
        (Infix, Exact, "<< >>", "III IIU JJi JJu UUU UUI WWu WWi"),
        (Infix, Exact, "< <= > >=", "bff bii buu"),
        (Infix, Exact, "== !=", "bFF bII bUU bBB bMM"),
        (Infix, Exact, "&& || ^^", "bbb"),
        (Call, Small, "radians degrees sin cos tan asin acos atan", "FF"),
        (Call, Small, "sinh cosh tanh asinh atanh exp exp2", "FF"),
        (Call, AboveOne, "acosh log log2 sqrt inversesqrt normalize", "FF"),
        (Call, AboveOne, "atan pow", "FFF"),
        (Call, Exact, "abs sign", "FF II"),
        (Call, Exact, "floor trunc round roundEven ceil fract", "FF"),
        (Call, Jumpy, "mod", "FFF VVf"),
        (Call, Exact, "min max", "FFF VVf III JJi UUU WWu"),
        (Call, Exact, "clamp", "FFFF VVff IIII JJii UUUU WWuu"),
        (Call, Exact, "mix", "FFFF VVVf FFFB"),
        (Call, Exact, "step", "FFF VfV"),
        (Call, Jumpy, "smoothstep", "FFFF VffV"),
        (Call, Exact, "isnan isinf", "BF"),
        (Call, Special, "floatBitsToInt", "IF"),
        (Call, Special, "floatBitsToUint", "UF"),
        (Call, Special, "intBitsToFloat", "FI"),
        (Call, Special, "uintBitsToFloat", "FU"),
        (Call, Exact, "packSnorm2x16 packUnorm2x16", "u2"),
        (Call, Special, "packHalf2x16", "u2"),
        (Call, Small, "unpackSnorm2x16 unpackUnorm2x16", "2u"),
        (Call, Special, "unpackHalf2x16", "2u"),
        (Call, Small, "length", "fF"),
        (Call, Small, "distance", "fFF"),
        (Call, Exact, "dot", "fFF"),
        (Call, Exact, "cross", "333"),
        (Call, Exact, "faceforward", "FFFF"),
        (Call, Exact, "reflect", "FFF"),
        (Call, Jumpy, "refract", "FFFf"),
        (Call, Exact, "matrixCompMult", "MMM"),
        (Call, Exact, "outerProduct", "McV"),
        (Call, Exact, "transpose", "TM"),
        (Call, Small, "determinant", "fS"),
        (Call, Jumpy, "inverse", "SS"),
        (Call, Exact, "lessThan lessThanEqual greaterThan greaterThanEqual", "CVV CJJ CWW"),
        (Call, Exact, "equal notEqual", "CVV CJJ CWW CCC"),
        (Call, Exact, "any all", "bC"),
        (Call, Exact, "not", "CC"),
        (Call, Special, "dFdx dFdy fwidth", "FF"),
    ]
};

/// Every overload, once.
pub fn overloads() -> &'static [Overload] {
    static ALL: LazyLock<Vec<Overload>> = LazyLock::new(|| {
        let mut all = Vec::new();
        for &(form, domain, names, signatures) in TABLE {
            for types in signatures.split(' ').flat_map(instances) {
                all.extend(names.split(' ').map(|name| {
                    let (result, params) = (types[0].clone(), types[1..].to_vec());
                    Overload { name, form, result, params, domain }
                }));
            }
        }
        all
    });
    &ALL
}

fn instances(signature: &str) -> Vec<Vec<Ty>> {
    let mut found = Vec::new();
    for n in 1..=4 {
        for (m, k) in (2..=4).flat_map(|m| (2..=4).map(move |k| (m, k))) {
            let types: Option<Vec<_>> = signature.chars().map(|c| letter(c, n, m, k)).collect();
            found.extend(types.filter(|types| !found.contains(types)));
        }
    }
    found
}

fn letter(letter: char, n: usize, m: usize, k: usize) -> Option<Ty> {
    if let Some(index) = "fiubFIUBVJWC".find(letter) {
        let size = if index < 4 { 1 } else { n };
        return (index < 8 || n > 1).then_some(Ty::Lanes(Kind::ALL[index % 4], size));
    }
    (n > 1).then_some(match letter {
        '2' => Ty::VEC2,
        '3' => Ty::Lanes(Kind::Float, 3),
        'c' => Ty::Lanes(Kind::Float, m),
        'M' => Ty::Matrix(n, m),
        'T' => Ty::Matrix(m, n),
        'P' => Ty::Matrix(k, n),
        'Q' => Ty::Matrix(k, m),
        _ => Ty::Matrix(n, n),
    })
}
