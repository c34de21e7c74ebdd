//! A checked program, before its procedures expand.

use std::collections::HashMap;
use std::sync::Arc;

use tinsl_plan::{Extent, Format, Sampling};

use super::facts::Facts;
use crate::arena::{Arena, Id};
use crate::diagnostic::Code;
use crate::ir::{self, Expr, FunctionId, GlobalId, LocalId};
use crate::source::{SourceId, Span};

pub type ProcedureId = Id<Procedure>;

#[derive(Default)]
pub struct Program {
    /// Its functions are those of `code`.
    pub interface: ir::Interface,
    pub code: ir::Code,
    /// What each function needs, by its index.
    pub facts: Vec<Facts>,
    /// Gives each global variable its first value, by its index. With none, that is zero.
    pub initializers: Vec<Option<FunctionId>>,
    /// The variable that GLSL's `discard` sets.
    pub discarded: Option<GlobalId>,
    pub procedures: Arena<Procedure>,
    /// The top-level blocks.
    pub root: Procedure,
    pub textures: Vec<TextureDeclaration>,
    /// The index in `textures` of each numbered one that is declared.
    pub numbered: HashMap<i32, u32>,
    pub defaults: TextureSettings,
    /// Where each `allow` applies.
    pub allowed: Vec<(Span, Code)>,
    /// The modules of the standard library, whose warnings users cannot act on.
    pub library: Vec<SourceId>,
    /// The length of all the sources, which bounds the operations as written.
    pub source_bytes: u64,
}

#[derive(Clone, Copy, Debug)]
pub struct TextureSettings {
    pub extent: Extent,
    pub format: Format,
    pub sampling: Sampling,
    pub keep: bool,
}

impl Default for TextureSettings {
    fn default() -> Self {
        Self {
            extent: Extent::FULL,
            format: Format::Rgba8,
            sampling: Sampling::default(),
            keep: false,
        }
    }
}

pub struct TextureDeclaration {
    pub name: String,
    pub settings: TextureSettings,
    /// Whether each call of its procedure has its own.
    pub is_private: bool,
    /// Its index among the inputs, if it is one.
    pub input: Option<u32>,
    pub span: Span,
}

#[derive(Default)]
pub struct Procedure {
    pub name: String,
    pub params: Arc<[Parameter]>,
    pub locals: Arena<ir::Local>,
    pub body: Vec<Stage>,
    /// Whether a call may end the caller's pass.
    pub ends_pass: bool,
    /// The operations that a call expands to.
    pub size: u64,
    /// How deep blocks and calls go in it.
    pub depth: usize,
}

/// A parameter of a function or procedure.
#[derive(Clone)]
pub struct Parameter {
    pub name: Arc<str>,
    pub ty: ir::Type,
    pub tags: ir::Tags,
    pub mode: ir::Mode,
    pub default: Option<Operand>,
    pub uses: Uses,
    pub annotations: ir::Annotations,
    pub span: Span,
}

impl Parameter {
    pub fn is_texture(&self) -> bool {
        self.uses.texture.is_some() || self.ty == ir::Type::Texture
    }
}

/// An expression, and whether it is written in a way that can stand for a texture or a count.
#[derive(Clone)]
pub struct Operand {
    pub expr: Expr,
    pub is_atomic: bool,
}

/// What a body does with a parameter, and so demands of its arguments. Each span is the first such use.
#[derive(Clone, Default)]
pub struct Uses {
    /// Every use other than as a texture.
    pub as_value: Vec<Span>,
    pub texture: Option<Span>,
    pub output: Option<Span>,
    pub count: Option<Span>,
    pub condition: Option<Span>,
    /// A use after the pass in which the call began.
    pub later_pass: Option<Span>,
}

pub enum Stage {
    Value(Expr),
    Declare(LocalId, Expr),
    Refresh(Span),
    Call {
        procedure: ProcedureId,
        arguments: Vec<Expr>,
        /// How many calls of procedures with this name come before it in the same body.
        ordinal: u32,
        span: Span,
    },
    Block(Box<Block>),
    If(Vec<(Expr, Block)>, Option<Box<Block>>),
}

pub struct Block {
    pub input: Option<Expr>,
    pub output: Option<Expr>,
    pub count: Option<Expr>,
    pub once: bool,
    pub region: Option<Expr>,
    /// How many blocks with `once` or a region come before it in the same body.
    pub ordinal: u32,
    pub body: Vec<Stage>,
    pub span: Span,
}
