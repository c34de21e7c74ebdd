//! Edits shaders for Mesa's software rasteriser, which runs `textureLoad` slowly.
//!
//! A nearest sampler at a texel's centre reads the same value, so pictures stay as they are.

use std::fmt::Write;

use tinsl_plan::{Filter, Pass, Read, Sampling, abi};

/// The textures, and the samplers, that every device lets a shader have.
const MOST_BINDINGS: usize = 16;

/// OpenGL ES is left out, since it cannot interpolate without perspective.
pub(crate) fn is_adapter(info: &wgpu::AdapterInfo) -> bool {
    info.name.starts_with("llvmpipe") && !info.driver_info.contains("OpenGL ES")
}

/// One texture in the bind group of a pass.
#[derive(Clone, Copy)]
pub(crate) struct Attached {
    /// An index into the pass's reads.
    pub read: usize,
    pub sampler: Option<Sampling>,
    /// Whether the read's whole texels are to come through this sampler.
    pub takes_loads: bool,
}

/// What a pass binds: its reads, and with `is_tuned` a nearest sampler for those that load texels.
pub(crate) fn attached(pass: &Pass, is_tuned: bool) -> Vec<Attached> {
    let plain =
        |(read, it): (usize, &Read)| Attached { read, sampler: it.sampler, takes_loads: false };
    let mut attached: Vec<_> = pass.reads.iter().enumerate().map(plain).collect();
    for (index, read) in pass.reads.iter().enumerate().filter(|_| is_tuned) {
        let Some(edge) = read.near else { continue };
        let sampler = Some(Sampling { filter: Filter::Nearest, edge });
        let nearest = Attached { read: index, sampler, takes_loads: true };
        if read.sampler.is_none() {
            attached[index] = nearest;
        } else if attached.len() < MOST_BINDINGS {
            // GL allows a binding only one sampler.
            attached.push(nearest);
        }
    }
    attached
}

/// The shader of a pass, edited to use what [`attached`] adds.
pub(crate) fn tune(shader: &str, pass: &Pass) -> String {
    let attached = attached(pass, true);
    let mut shader =
        shader.replace(abi::ACROSS_FIELD, &format!("@interpolate(linear) {}", abi::ACROSS_FIELD));
    for (at, &Attached { read, .. }) in attached.iter().enumerate().filter(|(_, it)| it.takes_loads)
    {
        let (texture, binding) = (format!("{}{at}", abi::TEXTURE_PREFIX), 2 * at);
        let sample = |offset| {
            let place = abi::ACROSS_VARIABLE;
            format!("textureSampleLevel({texture}, tinsl_nearest_{at}, {place}{offset}, 0f)")
        };
        shader = shader
            .replace(&abi::load(read, abi::OWN_TEXEL), &sample(""))
            .replace(&abi::load(read, abi::NEAR_TEXEL), &sample(" + vec2f(offset) / tinsl_res"));
        if at != read {
            let _ =
                writeln!(shader, "@group(1) @binding({binding}) var {texture}: texture_2d<f32>;");
        }
        let _ = writeln!(
            shader,
            "@group(1) @binding({}) var tinsl_nearest_{at}: sampler;",
            binding + 1
        );
    }
    shader
}
