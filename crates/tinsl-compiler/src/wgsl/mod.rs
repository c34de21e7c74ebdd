//! Writes a pass as a WGSL module that follows [`tinsl_plan::abi`].

use tinsl_plan::Sampling;

use crate::graph::{Effect, Pass, TextureId};
use crate::layout::Layout;

/// The module of one pass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shader {
    /// The text. Passes that differ only in which textures they use have the same.
    pub source: String,
    /// The textures to bind, in order, each with its sampler if the shader uses one.
    pub reads: Vec<(TextureId, Option<Sampling>)>,
}

/// Writes `pass`, with the entry points that its `target` and `presents` call for.
pub fn shader(_effect: &Effect, _layout: &Layout, _pass: &Pass) -> Shader {
    Shader { source: String::new(), reads: Vec::new() }
}

/// Checks a module with naga. An error is a fault in this compiler.
pub fn validate(source: &str) -> Result<(), String> {
    let module = naga::front::wgsl::parse_str(source).map_err(|e| e.emit_to_string(source))?;
    naga::valid::Validator::new(naga::valid::ValidationFlags::all(), Default::default())
        .validate(&module)
        .map(drop)
        .map_err(|error| error.emit_to_string(source))
}
