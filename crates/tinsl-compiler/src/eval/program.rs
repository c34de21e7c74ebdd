//! The flat form in which the evaluator runs code.

use super::op::Op;
use crate::graph::TextureId;
use crate::source::Span;

/// A register: one word for each lane.
pub(super) type Register = u32;
/// A place at which lanes that jumped wait for the others.
pub(super) type Label = u32;

/// A function, with all that it calls. Nothing recurses, so each function has registers of its own.
#[derive(Default)]
pub(super) struct Program {
    pub instructions: Vec<Instruction>,
    /// For each instruction, where to go on from it if no lane is active: the next `Join`.
    pub next_join: Vec<u32>,
    /// Where the root function starts.
    pub entry: u32,
    /// Registers that are the same in every lane and tile, each after those that it is made from.
    pub fixed: Vec<(Register, Fixed)>,
    pub registers: u32,
    pub labels: u32,
    /// Hold `pos`.
    pub position: [Register; 2],
    /// Hold the root function's arguments.
    pub arguments: Vec<Register>,
    /// Hold the root function's result.
    pub result: Vec<Register>,
}

/// A word that is the same throughout a pass.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Fixed {
    Constant(u32),
    /// A word of the uniform block.
    Uniform(u32),
    Time,
    /// The target's length along an axis.
    Res(usize),
    /// A texture's length along an axis.
    Size(TextureId, usize),
    Apply(Op, [Register; 3]),
}

/// One step. Only `Store` and `Scatter` spare the lanes that are not active.
pub(super) enum Instruction {
    Apply {
        op: Op,
        into: Register,
        operands: [Register; 3],
    },
    Copy {
        into: Register,
        from: Register,
    },
    Store {
        into: Register,
        from: Register,
    },
    /// Copies from the row of a table that each lane chooses.
    Gather(Box<Rows>),
    /// Stores in the row of a table that each lane chooses.
    Scatter(Box<Rows>),
    Read {
        how: Read,
        texture: TextureId,
        into: [Register; 4],
        at: [Register; 2],
    },
    /// The change from one pixel of a quad to the next, rightwards or upwards.
    Derivative {
        upwards: bool,
        into: Register,
        of: Register,
    },
    /// Sends the active lanes in which `test` equals `truth` forward, to wait at a label.
    Jump {
        test: Register,
        truth: bool,
        to: Label,
    },
    /// Wakes the lanes that wait at this label.
    Join(Label),
    /// Goes back to the top of a loop.
    Repeat {
        top: u32,
        span: Span,
    },
    Call {
        entry: u32,
        span: Span,
    },
    Return,
    /// Shows the probe the value of a pass's expression.
    Report {
        expression: usize,
        value: [Register; 4],
    },
}

/// The operands of an access by an index that is not constant.
pub(super) struct Rows {
    /// Rows as long as `value`, one after another.
    pub table: Vec<Register>,
    /// The number of a row, which is in range.
    pub row: Register,
    pub value: Vec<Register>,
}

/// What the coordinates of a read are.
#[derive(Clone, Copy)]
pub(super) enum Read {
    /// Normalised floats.
    Sample,
    /// Whole texels.
    Fetch,
}
