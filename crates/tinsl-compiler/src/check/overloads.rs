//! Calls of built-in functions, resolved against the table in [`Builtin`].

use super::{Checker, broken, folded};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Builtin, Expr, ExprKind, Scalar, Tags, Type};
use crate::source::Span;

/// The sizes that the letters of a pattern stand for.
#[derive(Clone, Copy)]
struct Sizes {
    /// Of a vector, and of a matrix's columns.
    size: u8,
    columns: u8,
}

impl Sizes {
    fn of(letters: &[u8], types: &[&Type]) -> Self {
        let mut sizes = Self { size: 1, columns: 2 };
        for (letter, ty) in letters.iter().zip(types).rev() {
            match (letter, ty) {
                (b'r', Type::Vector(_, columns)) => sizes.columns = *columns,
                (_, Type::Vector(_, size)) => sizes.size = *size,
                (_, Type::Matrix(columns, rows)) => sizes = Self { size: *rows, columns: *columns },
                _ => {}
            }
        }
        sizes
    }

    fn type_of(self, letter: u8) -> Type {
        let scalar = match letter {
            b'i' | b'I' | b'J' => Scalar::Int,
            b'u' | b'U' | b'W' => Scalar::Uint,
            b'b' | b'B' | b'C' => Scalar::Bool,
            _ => Scalar::Float,
        };
        let at_least_two = self.size.max(2);
        match letter {
            b'F' | b'I' | b'U' | b'B' => Type::sized(scalar, self.size),
            b'V' | b'J' | b'W' | b'C' | b'c' => Type::Vector(scalar, at_least_two),
            b'r' => Type::Vector(scalar, self.columns),
            b'2' | b'3' => Type::Vector(scalar, letter - b'0'),
            b'M' => Type::Matrix(self.columns, at_least_two),
            b'S' => Type::Matrix(self.columns, self.columns),
            b'T' => Type::Matrix(at_least_two, self.columns),
            _ => Type::Scalar(scalar),
        }
    }
}

/// The result of the overload that takes these types.
pub fn result_type(builtin: Builtin, types: &[&Type]) -> Option<Type> {
    builtin.patterns().iter().find_map(|pattern| {
        let (result, letters) = pattern.as_bytes().split_first()?;
        let sizes = Sizes::of(letters, types);
        let fits = letters.len() == types.len()
            && letters.iter().zip(types).all(|(letter, ty)| sizes.type_of(*letter) == **ty);
        fits.then(|| sizes.type_of(*result))
    })
}

impl Builtin {
    /// Each overload, as GLSL's specification lists it.
    pub fn signatures(self) -> Vec<String> {
        let name_of = |letter: u8| match letter {
            b'F' => "genType".to_owned(),
            b'I' | b'U' | b'B' => format!("gen{}Type", char::from(letter)),
            b'V' | b'c' | b'r' => "vec".to_owned(),
            b'J' => "ivec".to_owned(),
            b'W' => "uvec".to_owned(),
            b'C' => "bvec".to_owned(),
            b'M' | b'T' => "mat".to_owned(),
            b'S' => "matN".to_owned(),
            _ => Sizes { size: 1, columns: 2 }.type_of(letter).to_string(),
        };
        let signature = |pattern: &&str| {
            let params: Vec<_> = pattern.bytes().skip(1).map(name_of).collect();
            format!("{} {}({})", name_of(pattern.as_bytes()[0]), self.name(), params.join(", "))
        };
        self.patterns().iter().map(signature).collect()
    }
}

impl Checker<'_> {
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        operands: Vec<Expr>,
        name_span: Span,
        span: Span,
    ) -> Expr {
        let types: Vec<_> = operands.iter().map(|operand| &operand.ty).collect();
        let Some(ty) = result_type(builtin, &types) else {
            let hint = self.argument_hint(builtin, &operands);
            return self.no_overload(
                builtin.name(),
                &operands,
                hint,
                &builtin.signatures(),
                name_span,
            );
        };
        let mut tags = Tags::NONE;
        if operands.iter().any(|operand| operand.tags != Tags::NONE) {
            let alike: Vec<_> =
                operands.iter().filter(|operand| operand.ty == operands[0].ty).collect();
            let alike = &alike[..alike.len().min(if builtin == Builtin::Mix { 2 } else { 3 })];
            let Some(shared) = self.shared_tags(alike, name_span) else { return broken(span) };
            use Builtin::{Abs, Clamp, FaceForward, Max, Min, Mix, Reflect, Refract};
            if matches!(builtin, Abs | Clamp | FaceForward | Max | Min | Mix | Reflect | Refract) {
                tags = shared;
            }
        }
        folded(ExprKind::Builtin(builtin, operands), ty, span).tagged(tags)
    }

    /// How to mend the call, if changing its integers to floats, or one scalar to a vector, would.
    fn argument_hint(&self, builtin: Builtin, operands: &[Expr]) -> Option<String> {
        let widest =
            operands.iter().filter_map(|operand| operand.ty.lanes()).map(|(_, size)| size).max()?;
        [false, true].into_iter().find_map(|widen| {
            let mend = |operand: &Expr| match operand.ty.lanes() {
                Some((_, size)) => Type::sized(Scalar::Float, if widen { widest } else { size }),
                None => operand.ty.clone(),
            };
            let mended: Vec<_> = operands.iter().map(mend).collect();
            result_type(builtin, &mended.iter().collect::<Vec<_>>())?;
            let (operand, wanted) =
                operands.iter().zip(&mended).find(|(operand, wanted)| operand.ty != **wanted)?;
            self.conversion_help(operand, wanted)
        })
    }

    pub(super) fn no_overload(
        &mut self,
        name: &str,
        operands: &[Expr],
        hint: Option<String>,
        signatures: &[String],
        span: Span,
    ) -> Expr {
        let types: Vec<_> =
            operands.iter().take(16).map(|operand| operand.ty.to_string()).collect();
        let message = format!("`{name}` does not take `({})`", types.join(", "));
        let mut help = hint.map(|hint| hint + "\n").unwrap_or_default() + "it can be called as:";
        for signature in signatures.iter().take(12) {
            help = help + "\n  " + signature;
        }
        self.fail(Diagnostic::new(Code::NoOverload, span, message).help(help))
    }
}
