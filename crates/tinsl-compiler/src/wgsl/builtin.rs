//! Calls to GLSL's built-in functions.

use super::Writer;
use super::helpers;
use super::text::Text;
use super::types::{lanes_name, literal, splat};
use crate::ir::{Builtin, Expr, Scalar, Type};

impl Writer<'_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[Expr], result: &Type) -> Text {
        use Builtin as B;

        let mut texts = self.operands(arguments);
        let first = &arguments[0].ty;
        let (scalar, size) = match builtin {
            B::Step | B::Smoothstep => result.lanes(),
            _ => first.lanes(),
        }
        .unwrap_or((Scalar::Float, 1));
        if matches!(builtin, B::Mod | B::Min | B::Max | B::Clamp | B::Step | B::Smoothstep) {
            for (text, argument) in texts.iter_mut().zip(arguments) {
                if matches!(argument.ty, Type::Scalar(_)) {
                    *text = splat(text.clone(), scalar, size);
                }
            }
        }
        if builtin.is_derivative() {
            self.module.needs.derivatives = true;
        }

        let compare = |operator| texts[0].infix(operator, &texts[1]);
        let bits = |to| format!("bitcast<{}>", lanes_name(to, size));
        let function = match builtin {
            B::Atan if texts.len() == 2 => "atan2".to_owned(),
            B::InverseSqrt => "inverseSqrt".to_owned(),
            B::RoundEven => "round".to_owned(),
            B::Mod => self.helper(&helpers::MOD, size),
            // WGSL's `clamp` may take the median, and refuses constant bounds that cross.
            B::Clamp if !are_ordered(&texts[1], &texts[2], scalar, |low, high| low <= high) => {
                return Text::call("min", &[Text::call("max", &texts[..2]), texts[2].clone()]);
            }
            B::Smoothstep if !are_ordered(&texts[0], &texts[1], scalar, |a, b| a < b) => {
                self.helper(&helpers::SMOOTHSTEP, size)
            }
            B::Mix if arguments[2].ty.scalar() == Some(Scalar::Bool) => "select".to_owned(),
            // Drivers may assume that floats are finite, but not what their bits are.
            B::IsNan | B::IsInf => {
                let mask = |word| splat(literal(Scalar::Uint, word), Scalar::Uint, size);
                let word = Text::call(&bits(Scalar::Uint), &texts).infix("&", &mask(0x7fff_ffff));
                return word
                    .infix(if builtin == B::IsNan { ">" } else { "==" }, &mask(0x7f80_0000));
            }
            B::FloatBitsToInt => bits(Scalar::Int),
            B::FloatBitsToUint => bits(Scalar::Uint),
            B::IntBitsToFloat | B::UintBitsToFloat => bits(Scalar::Float),
            B::PackSnorm2x16 => self.helper(&helpers::PACK_SNORM, 2),
            B::UnpackSnorm2x16 => self.helper(&helpers::UNPACK_SNORM, 2),
            B::PackUnorm2x16 => self.helper(&helpers::PACK_UNORM, 2),
            B::UnpackUnorm2x16 => self.helper(&helpers::UNPACK_UNORM, 2),
            B::PackHalf2x16 => self.helper(&helpers::PACK_HALF, 2),
            B::UnpackHalf2x16 => self.helper(&helpers::UNPACK_HALF, 2),
            B::Length if size == 1 => "abs".to_owned(),
            B::Distance if size == 1 => return compare("-").through("abs"),
            B::Dot if size == 1 => return compare("*"),
            B::Normalize if size == 1 => "sign".to_owned(),
            B::FaceForward if size == 1 => self.helper(&helpers::FACE_FORWARD, 1),
            B::Reflect if size == 1 => self.helper(&helpers::REFLECT, 1),
            B::Refract if size == 1 => self.helper(&helpers::REFRACT, 1),
            B::FaceForward => "faceForward".to_owned(),
            B::MatrixCompMult => {
                return self.by_column("*", [texts[0].clone(), texts[1].clone()], [first, first]);
            }
            B::OuterProduct => return self.outer_product(texts, result),
            B::Inverse => match first {
                Type::Matrix(2, _) => self.helper(&helpers::INVERSE_2, 2),
                Type::Matrix(3, _) => self.helper(&helpers::INVERSE_3, 3),
                _ => self.helper(&helpers::INVERSE_4, 4),
            },
            B::LessThan => return compare("<"),
            B::LessThanEqual => return compare("<="),
            B::GreaterThan => return compare(">"),
            B::GreaterThanEqual => return compare(">="),
            B::Equal => return compare("=="),
            B::NotEqual if scalar == Scalar::Float => return compare("==").prefixed("!"),
            B::NotEqual => return compare("!="),
            B::Not => return texts[0].prefixed("!"),
            B::DFdx => "dpdx".to_owned(),
            B::DFdy => return Text::call("dpdy", &texts).prefixed("-"),
            _ => return Text::call(builtin.name(), &texts),
        };
        Text::call(&function, &texts)
    }

    fn outer_product(&mut self, operands: Vec<Text>, result: &Type) -> Text {
        let operands: Vec<_> = operands.into_iter().map(|text| self.shared(text)).collect();
        let count = result.indexed().map_or(0, |(_, columns)| columns as u8);
        let columns = (0..count).map(|lane| operands[0].infix("*", &operands[1].swizzled([lane])));
        Text::call(&self.type_name(result), &columns.collect::<Vec<_>>())
    }
}

/// Whether both are constants, and each pair of their components is in order.
fn are_ordered(low: &Text, high: &Text, scalar: Scalar, order: fn(f64, f64) -> bool) -> bool {
    let (Some(low), Some(high)) = (&low.constant, &high.constant) else { return false };
    let mut pairs = low.words().iter().zip(high.words());
    pairs.all(|(&low, &high)| order(scalar.decode(low), scalar.decode(high)))
}
