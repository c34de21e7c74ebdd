//! The host's textures: checks them, and decides how they meet the effect's.

mod input;
mod output;

pub(crate) use input::{Change, Inputs, ViewId};
pub(crate) use output::Output;

/// What is wrong with a texture that should be a single-sampled 2D one with this usage.
fn fault(texture: &wgpu::Texture, usage: wgpu::TextureUsages, usage_name: &str) -> Option<String> {
    if texture.dimension() != wgpu::TextureDimension::D2 {
        Some(format!("is a {:?} texture; give a `TextureDimension::D2` one", texture.dimension()))
    } else if texture.sample_count() > 1 {
        Some(format!(
            "is multisampled ({} samples); give a texture with `sample_count: 1`, such as the \
             `resolve_target` of the pass that draws it",
            texture.sample_count()
        ))
    } else if !texture.usage().contains(usage) {
        Some(format!("lacks a usage; create its texture with `TextureUsages::{usage_name}`"))
    } else {
        None
    }
}
