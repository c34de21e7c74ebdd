//! The integer expressions of `#if` and `#elif`.

use super::macros::spell;
use super::{Outcome, Preprocessor, T, fault, past_limit};
use crate::ir::BinaryOp;
use crate::limits;
use crate::source::Span;
use crate::syntax::ast::Number;
use crate::syntax::parser::binary_operator;
use crate::syntax::{Token, literal};

impl Preprocessor<'_> {
    pub(super) fn holds(&mut self, directive: &Token, mut rest: &[Token]) -> Outcome<bool> {
        let mut tokens = Vec::new();
        while let [first, after @ ..] = rest {
            rest = after;
            if first.text() != "defined" {
                tokens.push(first.clone());
                continue;
            }
            let name = match after {
                [open, name, close, after @ ..]
                    if (open.kind, close.kind) == (T::OpenParen, T::CloseParen) =>
                {
                    rest = after;
                    name
                }
                [name, after @ ..] if name.kind == T::Word => {
                    rest = after;
                    name
                }
                _ => return fault(first.span, "`defined` needs a name"),
            };
            tokens.extend(spell(if self.is_defined(name.text()) { "1" } else { "0" }, first.span));
        }
        let tokens = self.expand(tokens)?;
        let mut reader = Reader { tokens: &tokens, last: directive.span };
        let value = reader.binary(0, 0)?;
        match reader.tokens.first() {
            Some(extra) => {
                fault(extra.span, format!("expected an operator, found `{}`", extra.text()))
            }
            None => value.map_or_else(
                || fault(directive.span, "this condition divides by zero"),
                |value| Ok(value != 0),
            ),
        }
    }
}

struct Reader<'t> {
    tokens: &'t [Token],
    last: Span,
}

/// Absent after a division by zero, which is no error on the side of `&&` or `||` that is skipped.
type Integer = Option<i32>;

impl Reader<'_> {
    fn binary(&mut self, above: u8, depth: usize) -> Outcome<Integer> {
        let mut left = self.operand(depth)?;
        while let Some((op, strength)) = self
            .tokens
            .first()
            .and_then(|token| binary_operator(token.kind))
            .filter(|(_, strength)| *strength > above)
        {
            self.tokens = &self.tokens[1..];
            let right = self.binary(strength, depth)?;
            left = match (op, left) {
                (BinaryOp::And, Some(0)) => Some(0),
                (BinaryOp::Or, Some(truth)) if truth != 0 => Some(1),
                _ => left.zip(right).and_then(|(left, right)| apply(op, left, right)),
            };
        }
        Ok(left)
    }

    fn operand(&mut self, depth: usize) -> Outcome<Integer> {
        let Some((token, rest)) = self.tokens.split_first() else {
            return fault(self.last, "this condition ends too soon");
        };
        if depth > limits::OPERAND_NESTING {
            return past_limit(
                token.span,
                format!("this condition is nested more than {} deep", limits::OPERAND_NESTING),
            );
        }
        (self.tokens, self.last) = (rest, token.span);
        Ok(match token.kind {
            // As in C, and as shaders that also run on the desktop expect.
            T::Word => Some(0),
            T::Number => match literal::number(token.text(), token.span).map_err(Box::new)? {
                Number::Int(number) => Some(number),
                Number::Uint(number) => Some(number.cast_signed()),
                Number::Float(_) => {
                    return fault(token.span, "the preprocessor knows only integers");
                }
            },
            T::Plus => self.operand(depth + 1)?,
            T::Minus => self.operand(depth + 1)?.map(i32::wrapping_neg),
            T::Tilde => self.operand(depth + 1)?.map(|value| !value),
            T::Bang => self.operand(depth + 1)?.map(|value| i32::from(value == 0)),
            T::OpenParen => {
                let inside = self.binary(0, depth + 1)?;
                match self.tokens.split_first() {
                    Some((close, rest)) if close.kind == T::CloseParen => self.tokens = rest,
                    _ => return fault(token.span, "this bracket has no closing `)`"),
                }
                inside
            }
            _ => return fault(token.span, format!("expected a number, found `{}`", token.text())),
        })
    }
}

fn apply(op: BinaryOp, left: i32, right: i32) -> Integer {
    use BinaryOp::*;
    Some(match op {
        Divide | Remainder if right == 0 => return None,
        Add => left.wrapping_add(right),
        Subtract => left.wrapping_sub(right),
        Multiply => left.wrapping_mul(right),
        Divide => left.wrapping_div(right),
        Remainder => left.wrapping_rem(right),
        ShiftLeft => left.wrapping_shl(right.cast_unsigned()),
        ShiftRight => left.wrapping_shr(right.cast_unsigned()),
        BitAnd => left & right,
        BitOr => left | right,
        BitXor => left ^ right,
        Less => i32::from(left < right),
        LessEqual => i32::from(left <= right),
        Greater => i32::from(left > right),
        GreaterEqual => i32::from(left >= right),
        Equal => i32::from(left == right),
        NotEqual => i32::from(left != right),
        And => i32::from(left != 0 && right != 0),
        Or => i32::from(left != 0 || right != 0),
        Xor => i32::from((left != 0) != (right != 0)),
    })
}
