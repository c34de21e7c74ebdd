//! Typed code, with GLSL ES 3.00's meaning.
//!
//! Operands are evaluated from left to right. Nothing converts implicitly, and every variable has
//! a value. Trees are shallow: the checker breaks a long chain of operators into a
//! [`ExprKind::Block`], and `else if` chains are lists.

mod builtin;
mod expr;
mod interface;
mod stmt;
mod types;
mod unbound;
mod value;
mod visit;

pub use builtin::Builtin;
pub use expr::{BinaryOp, Expr, ExprKind, PixelValue, Spill, Swizzle, UnaryOp};
pub use interface::{Annotations, Export, Input, Interface, OptionInfo, Role, Uniform};
pub use stmt::{Case, Code, Function, Global, Local, Mode, Param, Stmt};
pub use tinsl_plan::Scalar;
pub use types::{EnumType, Field, StructType, Tags, Type};
pub use unbound::Unbound;
pub use value::Value;
pub use visit::{Child, ChildMut};

use crate::arena::Id;

/// A function in a [`Code`].
pub type FunctionId = Id<Function>;
/// A global variable in a [`Code`].
pub type GlobalId = Id<Global>;
/// A variable or parameter of one [`Function`].
pub type LocalId = Id<Local>;
/// A uniform of an [`Interface`].
pub type UniformId = Id<Uniform>;
