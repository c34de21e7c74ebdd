//! The steps of a frame.
//!
//! A [`Slot`] is a variable that points at a texture. Drawing takes a texture that no slot points
//! at, fills it, and points the target slot at it. Ping-pong, renaming, history rotation and the
//! sharing of textures all follow from that one rule, whatever path a frame takes through its loops.

use crate::{Choice, Edge, Extent, Format, Input, List, Parameter, Sampling, Space, Text};

/// Everything needed to run an effect.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    /// The effect's name.
    pub name: Text,
    /// The working colour space.
    pub space: Space,
    /// The uniforms that the host sets.
    pub parameters: List<Parameter>,
    /// The options.
    pub options: List<Choice>,
    /// The images that the host supplies. The first is always `image`.
    pub inputs: List<Input>,
    /// The size of the uniform block in 32-bit words: a multiple of 4, possibly 0.
    #[doc(hidden)]
    pub uniform_words: u32,
    /// WGSL modules that follow [`abi`](crate::abi), each stored once.
    #[doc(hidden)]
    pub shaders: List<Text>,
    /// Shared by all variants, so that feedback survives a switch.
    #[doc(hidden)]
    pub slots: List<Slot>,
    #[doc(hidden)]
    pub passes: List<Pass>,
    /// A name for each `once`, the same in every variant and across edits elsewhere in the source.
    #[doc(hidden)]
    pub onces: List<Text>,
    #[doc(hidden)]
    pub variants: List<Variant>,
    /// Keeps struct literals out of users' code, so that fields can be added.
    #[doc(hidden)]
    pub __non_exhaustive: (),
}

/// An index into a plan's slots.
pub type SlotId = u32;

/// A variable that points at a texture. Until it is written it reads as a cleared texture.
#[derive(Clone, Debug, PartialEq)]
pub struct Slot {
    /// The texture's name or number in the source. Unique, and stable across edits elsewhere.
    pub name: Text,
    /// Its size.
    pub extent: Extent,
    /// Its storage.
    pub format: Format,
    /// Whether it holds, after each frame, what the source says that texture holds.
    pub inspectable: bool,
}

/// The steps for one setting of the static options.
#[derive(Clone, Debug, PartialEq)]
pub struct Variant {
    /// A frame, which draws to the output exactly once.
    pub steps: List<Step>,
}

/// One step of a frame. Those with a `length` govern that many of the steps that follow.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// Points a slot at the host's texture, or at a converted copy if that would read differently.
    ///
    /// The host's texture is lent for one frame: afterwards, slots that point at it are empty.
    Import {
        /// An index into the plan's inputs.
        input: u32,
        /// The slot.
        into: SlotId,
    },
    /// Runs the pass with this index.
    Draw(u32),
    /// Points one slot at the texture of another, which has the same extent and format.
    Alias {
        /// The slot to copy.
        from: SlotId,
        /// The slot to change.
        into: SlotId,
    },
    /// Empties a slot whose contents nothing will read, so that its texture can be used again.
    Release(SlotId),
    /// Runs steps several times.
    Repeat {
        /// How often.
        count: Count,
        /// How many steps.
        length: u32,
    },
    /// Runs steps the first time that they are reached after a reset or a resize.
    Once {
        /// An index into the plan's `onces`.
        id: u32,
        /// How many steps.
        length: u32,
    },
    /// Runs steps unless they ran with the same values since the last reset, resize or switch of variant.
    IfChanged {
        /// The words of the uniform block that they depend on.
        words: List<u32>,
        /// Whether they depend on the time.
        time: bool,
        /// How many steps.
        length: u32,
    },
}

/// How often a loop runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    /// Known at build time.
    Fixed(u32),
    /// An `int` uniform, clamped to `min..=max`, less the rounds that were moved out of the loop.
    Uniform {
        /// Its word in the uniform block.
        word: u32,
        /// The least value.
        min: u32,
        /// The greatest value.
        max: u32,
        /// Rounds that run before or after the loop. Never more than `min`.
        peeled: u32,
    },
}

/// One full-screen draw.
#[derive(Clone, Debug, PartialEq)]
pub struct Pass {
    /// Where it stands in the source, as `file:line`.
    pub label: Text,
    /// An index into the plan's shaders.
    pub shader: u32,
    /// The textures that it reads, in binding order.
    pub reads: List<Read>,
    /// What it writes.
    pub target: Target,
}

/// A texture bound to a pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Read {
    /// The slot that points at it.
    pub slot: SlotId,
    /// The sampler beside it. With none, the shader only loads texels, from any float or depth format.
    pub sampler: Option<Sampling>,
    /// The texture's edge, if the shader loads texels at or near its own that a sampler could read.
    pub near: Option<Edge>,
}

/// What a pass writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// One of the effect's textures.
    Slot(SlotId),
    /// The host's output.
    Output,
    /// Both, at the output's size.
    Both(SlotId),
}
