//! Runs code on the CPU.

use crate::ir::{Expr, Value};

/// The value of an operator, constructor, swizzle, index, field or built-in whose operands are all constants.
pub fn fold(_expr: &Expr) -> Option<Value> {
    None
}
