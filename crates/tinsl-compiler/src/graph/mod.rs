//! The pass graph: an effect after its procedures have expanded.
//!
//! Its code holds nothing `Unbound`. `prev`, regions and static options have become ordinary
//! expressions, and each function is specialised for the textures that it reads.

use tinsl_plan::{Extent, Format, InputKind, Sampling};

use crate::arena::{Arena, Id};
use crate::ir::{Code, FunctionId, Interface, LocalId, UniformId};
use crate::source::Span;

/// A texture of an [`Effect`].
pub type TextureId = Id<Texture>;

/// An effect in all its variants.
#[derive(Clone, Debug)]
pub struct Effect {
    /// What the host sets and supplies.
    pub interface: Interface,
    /// The code of every pass, derived uniform and exported function.
    pub code: Code,
    /// Shared by all variants. They start cleared, and keep their contents from frame to frame.
    pub textures: Arena<Texture>,
    /// A frame for each setting of the static options.
    ///
    /// Each begins with an `Import` for every input. Its last node is the one pass that `presents`.
    pub variants: Vec<Vec<Node>>,
}

/// A texture or an input.
#[derive(Clone, Debug)]
pub struct Texture {
    /// `3`, `glow`, or `halo/small` for one private to a call. Unique, and stable across edits elsewhere.
    pub name: String,
    /// Its size.
    pub extent: Extent,
    /// Its storage. For a named input, that of a converted copy, should one be needed.
    pub format: Format,
    /// How it is read.
    pub sampling: Sampling,
    /// What it holds, if it is a named input, which no pass writes.
    pub input: Option<InputKind>,
    /// Whether the host may look at it after a frame, so that its last contents must be stored.
    pub keep: bool,
    /// Where it is declared or first used.
    pub span: Span,
}

impl Texture {
    /// Whether a sampler can filter it on every device. If not, shaders filter it themselves.
    pub fn is_filterable(&self) -> bool {
        self.format.is_filterable() && matches!(self.input, None | Some(InputKind::Color))
    }
}

/// A step of a frame.
#[derive(Clone, Debug)]
pub enum Node {
    /// Puts the host's image with this index in a texture, stretched and converted to fit.
    Import(u32, TextureId),
    /// Draws.
    Pass(Pass),
    /// Copies between textures of one extent and format.
    Copy {
        /// The source.
        from: TextureId,
        /// The destination.
        into: TextureId,
    },
    /// Runs nodes several times.
    Loop(Count, Vec<Node>),
    /// Runs nodes the first time that a `Once` of this name is reached after a reset or a resize.
    Once(String, Vec<Node>),
}

/// How often a loop runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    /// Known at build time.
    Fixed(u32),
    /// An `int` uniform, clamped to `min..=max`, less `peeled`.
    Uniform {
        /// The uniform.
        id: UniformId,
        /// The least value.
        min: u32,
        /// The greatest value.
        max: u32,
        /// Rounds that run before or after the loop. Never more than `min`.
        peeled: u32,
    },
}

/// A function run for every pixel. It sees textures as they were before the pass.
#[derive(Clone, Debug)]
pub struct Pass {
    /// Takes nothing and returns the `vec4` to store.
    pub function: FunctionId,
    /// The texture written. Only a pass that presents may have none.
    pub target: Option<TextureId>,
    /// Whether its value is the frame's output too. If so, it is as large as the output.
    pub presents: bool,
    /// The variables of `function` that hold each expression statement's value, in order.
    pub expressions: Vec<(LocalId, Span)>,
    /// Its last expression or, for a pass that the compiler adds, its block.
    pub span: Span,
    /// The procedure calls that led to it, outermost first.
    pub calls: Vec<Span>,
}
