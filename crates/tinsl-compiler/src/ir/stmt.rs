//! Statements and functions.

use super::{Expr, LocalId, Type};
use crate::arena::Arena;
use crate::source::Span;

/// Functions and the variables that they share. A function calls only those added before it.
#[derive(Clone, Debug, Default)]
pub struct Code {
    /// The functions. A `def` that is not constant is one too.
    pub functions: Arena<Function>,
    /// The global variables.
    pub globals: Arena<Global>,
}

/// A variable private to one pixel of one pass. A pass assigns it before it reads it.
#[derive(Clone, Debug)]
pub struct Global {
    /// The name in the source, which may not be unique.
    pub name: String,
    /// The type.
    pub ty: Type,
}

/// A function. Unless its result is `Void`, every path through it returns.
#[derive(Clone, Debug)]
pub struct Function {
    /// The name in the source, which may not be unique.
    pub name: String,
    /// The parameters.
    pub params: Vec<Param>,
    /// The type that it returns.
    pub result: Type,
    /// Its parameters and variables.
    pub locals: Arena<Local>,
    /// The statements, some of which may be unreachable.
    pub body: Vec<Stmt>,
    /// The name's place in the source.
    pub span: Span,
}

/// A parameter.
#[derive(Clone, Copy, Debug)]
pub struct Param {
    /// Its variable.
    pub local: LocalId,
    /// Which way the value is copied.
    pub mode: Mode,
}

/// Which way an argument is copied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// In, at the call.
    In,
    /// Out, on return. The parameter starts at zero.
    Out,
    /// Both.
    InOut,
}

/// A variable or parameter.
#[derive(Clone, Debug)]
pub struct Local {
    /// The name in the source, which may not be unique.
    pub name: String,
    /// The type.
    pub ty: Type,
    /// Whether anything stores to it after its declaration.
    pub assigned: bool,
}

/// A statement.
#[derive(Clone, Debug)]
pub enum Stmt {
    /// Gives a variable its first value, each time that it is reached.
    Declare(LocalId, Expr),
    /// Evaluates an expression for its effects.
    Evaluate(Expr),
    /// Runs the first arm whose condition holds.
    If {
        /// `if` and each `else if`.
        arms: Vec<(Expr, Vec<Stmt>)>,
        /// `else`.
        otherwise: Vec<Stmt>,
    },
    /// `for`, `while` or `do`.
    Loop {
        /// Ends the loop when it is false.
        condition: Option<Expr>,
        /// Whether the first round runs untested, as in `do`.
        tests_after: bool,
        /// One round.
        body: Vec<Stmt>,
        /// Evaluated after each round, and after `continue`.
        step: Option<Expr>,
    },
    /// Jumps to a case by an `int` or `uint`, and falls through until `break`.
    Switch(Expr, Vec<Case>),
    /// Braces.
    Block(Vec<Stmt>),
    /// Leaves the innermost loop or switch.
    Break,
    /// Ends this round of the innermost loop.
    Continue,
    /// Leaves the function.
    Return(Option<Expr>),
}

/// Statements in a `switch`. They use no variable that another case declares.
#[derive(Clone, Debug)]
pub struct Case {
    /// The bits of each value that leads here. `None` is `default`.
    pub labels: Vec<Option<u32>>,
    /// The statements.
    pub body: Vec<Stmt>,
}
