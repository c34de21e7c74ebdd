use tinsl::wgpu::{CommandEncoder, TextureView};

tinsl::tinsl! {
    effect Fog {
        #[depth] input scene_depth;
        option Quality { low, high } quality;
        uniform float density;
        uniform vec3 tint;
        uniform float twice := density * 2.;
        { frag(scene_depth) * vec4(tint, quality == Quality::low ? density : twice); }
    }

    effect Plain { { frag; } }
}

fn setters(fog: &mut Fog) {
    fog.set_densty(0.5);
    fog.set_density(1);
    fog.set_tint([1.0, 0.5, 0.0]);
    fog.set_twice(1.0);
    fog.set_quality(FogQuality::Ultra);
    fog.set_quality(true);
}

fn inputs(fog: &mut Fog, plain: &mut Plain, encoder: &mut CommandEncoder, view: &TextureView) {
    let _ = fog.render(encoder, FogInputs { image: view }, view);
    let _ = fog.render(encoder, view, view);
    let _ = plain.render(encoder, (), view);
}

fn main() {}
