//! What became of each pass as written, and why.

mod dot;
mod explanation;
mod text;
mod weaving;

pub use explanation::{DrawNode, Edge, Explanation, Origin, PassNote};

use crate::arena::Arena;
use crate::graph::{Pass, Texture};
use crate::source::Span;

/// What planning did to an effect.
#[derive(Clone, Debug, Default)]
pub struct Report {
    /// One for each of the plan's variants.
    pub variants: Vec<VariantReport>,
    /// The conversions that the checker inserted, and the graphs that it wove.
    pub weaving: crate::weaving::Weaving,
}

/// What planning did to one variant.
#[derive(Clone, Debug, Default)]
pub struct VariantReport {
    /// The passes as written, in order, after procedures have expanded.
    pub written: Vec<Written>,
}

/// A pass as written.
#[derive(Clone, Debug)]
pub struct Written {
    /// Its last expression.
    pub span: Span,
    /// The procedure calls that led to it, outermost first.
    pub calls: Vec<Span>,
    /// The name of the texture that it writes.
    pub target: Option<String>,
    /// Whether its value is the frame's output.
    pub presents: bool,
    /// What became of it. A pass in a loop may meet one fate in the last round and another before.
    pub fates: Vec<Fate>,
}

impl Written {
    pub(crate) fn new(pass: &Pass, textures: &Arena<Texture>) -> Self {
        Self {
            span: pass.span,
            calls: pass.calls.clone(),
            target: pass.target.map(|target| textures[target].name.clone()),
            presents: pass.presents,
            fates: Vec::new(),
        }
    }

    pub(crate) fn never_runs(&mut self) {
        self.fates = vec![Fate::NeverRuns];
    }
}

/// What became of a pass as written. Each `pass` is an index into the plan's passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// It is a draw.
    Drawn {
        /// The draw.
        pass: u32,
        /// When it runs.
        rate: Rate,
        /// Why it was not merged into a reader.
        obstacle: Option<Obstacle>,
    },
    /// It is computed within the shader of a later pass.
    Merged {
        /// The draw that holds it.
        pass: u32,
        /// The index of the pass as written that gives that draw its value.
        into: u32,
    },
    /// It only copies, so its target became another name for its source.
    Renamed,
    /// Its result reaches no output, in this frame or a later one.
    Dropped,
    /// It stands in a loop of no rounds.
    NeverRuns,
}

/// When a draw runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rate {
    /// In every frame.
    Always,
    /// When the time or a uniform that it depends on has changed.
    WhenTimeChanges,
    /// When a uniform that it depends on has changed.
    WhenUniformsChange,
    /// After a reset, a resize or a switch of variant, since it depends on nothing else.
    WhenResized,
    /// As its `once` says.
    Once,
}

/// Why a pass was not merged into a reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// A reader looks at other pixels than its own, or has another size.
    ReadElsewhere,
    /// It or a reader takes derivatives.
    Derivatives,
    /// A later frame, a later round or a pass outside its group reads it.
    ReadLater,
    /// The host may look at its texture.
    Kept,
    /// A loop, a `once` or a cached pass reads it.
    ReadInGroup,
    /// Several draws read it, and it costs too much to repeat in each.
    Costly,
    /// The merged shader would read too many textures.
    TooManyReads,
    /// The merged shader would be too large.
    TooLarge,
    /// It copies the host's texture, which a later frame cannot rely on.
    HostTexture,
}
