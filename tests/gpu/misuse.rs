//! No misuse ends in a wgpu validation panic, and the effect works afterwards.

use tinsl_runtime::headless::Gpu;
use tinsl_runtime::wgpu::TextureFormat::*;
use tinsl_runtime::wgpu::{
    TextureDimension, TextureUsages, TextureViewDescriptor, TextureViewDimension,
};
use tinsl_runtime::{Options, Rect};

use crate::harness::{Picture, RED, Rig, Setup, assert_says, is_gl, texture, whole};

on_each_backend!(
    bad_inputs_are_named_with_their_cure,
    bad_depth_inputs_are_named_with_their_cure,
    bad_outputs_are_named_with_their_cure,
    rectangles_must_lie_inside_the_output,
    bad_options_and_formats_are_refused,
    a_size_past_the_limit_is_an_error,
    an_input_that_is_never_read_is_never_checked,
);

const DRAWN: TextureUsages = TextureUsages::RENDER_ATTACHMENT;
const READ: TextureUsages = TextureUsages::TEXTURE_BINDING;

fn bad_inputs_are_named_with_their_cure(gpu: &Gpu) {
    let mut rig = Rig::new(gpu, "input mask; { frag1 + frag * frag(mask) * .2; } -> 1");
    let good = Picture::flat(Rig::SIZE, [1.0; 4]).upload(gpu);
    rig.frame(&[&good, &good]).assert_flat([0.2; 4]);

    let size = Rig::SIZE;
    let destroyed = texture(gpu, size, Rgba8Unorm, |_| {});
    let view_of_destroyed = whole(&destroyed);
    destroyed.destroy();
    let view_of = |descriptor| texture(gpu, size, Rgba8Unorm, |_| {}).create_view(&descriptor);
    let cases = [
        (whole(&texture(gpu, size, Rgba8Unorm, |it| it.usage = DRAWN)), "TEXTURE_BINDING"),
        (
            whole(&texture(gpu, size, Rgba8Unorm, |it| (it.sample_count, it.usage) = (4, DRAWN))),
            "resolve_target",
        ),
        (
            whole(&texture(gpu, size, Rgba8Unorm, |it| {
                (it.dimension, it.usage) = (TextureDimension::D3, READ)
            })),
            "TextureDimension::D2",
        ),
        (
            whole(&texture(gpu, size, Rgba8Unorm, |it| it.size.depth_or_array_layers = 2)),
            "TextureViewDimension::D2",
        ),
        (whole(&texture(gpu, size, Depth32Float, |it| it.usage = READ)), "#[depth]"),
        (whole(&texture(gpu, size, Stencil8, |it| it.usage = READ)), "stencil"),
        (
            view_of(TextureViewDescriptor {
                dimension: Some(TextureViewDimension::D2Array),
                ..Default::default()
            }),
            "TextureViewDimension::D2",
        ),
        (
            view_of(TextureViewDescriptor { usage: Some(DRAWN), ..Default::default() }),
            "TEXTURE_BINDING",
        ),
        (view_of_destroyed, "live texture"),
    ];
    for (bad, cure) in &cases {
        assert_says(rig.render(&[bad, &good]), &["input `image`", cure]);
        assert_says(rig.render(&[&good, bad]), &["input `mask`", cure]);
    }
    assert_says(rig.render(&[&good]), &["input `mask`", "no view"]);
    rig.frame(&[&good, &good]).assert_flat([0.4; 4]);
}

fn bad_depth_inputs_are_named_with_their_cure(gpu: &Gpu) {
    let mut rig = Rig::new(gpu, "#[depth] input z; { frag(z); }");
    let colour = Picture::flat(Rig::SIZE, RED).upload(gpu);
    assert_says(rig.render(&[&colour]), &["input `z`", "Rgba8Unorm", "give a depth texture"]);
    let multisampled =
        texture(gpu, Rig::SIZE, Depth32Float, |it| (it.sample_count, it.usage) = (4, DRAWN));
    assert_says(rig.render(&[&whole(&multisampled)]), &["input `z`", "sample_count: 1"]);
    let unreadable = texture(gpu, Rig::SIZE, Depth24Plus, |it| it.usage = DRAWN);
    assert_says(rig.render(&[&whole(&unreadable)]), &["input `z`", "TEXTURE_BINDING"]);
}

fn bad_outputs_are_named_with_their_cure(gpu: &Gpu) {
    let mut rig = Rig::new(gpu, "1 -> { frag + .2; } -> 1");
    rig.frame(&[]).assert_flat([0.2; 4]);
    let (good, size) = (rig.output.clone(), [5, 5]);
    let read_only = TextureViewDescriptor { usage: Some(READ), ..Default::default() };
    let cases = [
        (whole(&texture(gpu, size, Rgba8Unorm, |it| it.usage = READ)), "RENDER_ATTACHMENT"),
        (texture(gpu, size, Rgba8Unorm, |_| {}).create_view(&read_only), "RENDER_ATTACHMENT"),
        (
            whole(&texture(gpu, size, Rgba8Unorm, |it| (it.sample_count, it.usage) = (4, DRAWN))),
            "multisampled",
        ),
        (
            whole(&texture(gpu, size, Rgba8Unorm, |it| {
                (it.dimension, it.usage) = (TextureDimension::D3, READ)
            })),
            "TextureDimension::D2",
        ),
        (
            whole(&texture(gpu, size, Rgba8Unorm, |it| it.size.depth_or_array_layers = 2)),
            "one layer",
        ),
        (
            gpu.target(size, Bgra8Unorm).unwrap(),
            "is Bgra8Unorm, but the effect was created for Rgba8Unorm",
        ),
        (gpu.target(size, Rgba8UnormSrgb).unwrap(), "format of the view"),
        (gpu.target(size, Depth16Unorm).unwrap(), "Depth16Unorm"),
    ];
    for (bad, cure) in cases {
        rig.output = bad;
        assert_says(rig.render(&[]), &["the output", cure]);
    }
    rig.output = good;
    rig.frame(&[]).assert_flat([0.4; 4]);
}

fn rectangles_must_lie_inside_the_output(gpu: &Gpu) {
    let mut rig = Rig::new(gpu, r#"{ "red"4; }"#);
    let cases = [
        (Rect::new(5, 0, 4, 1), "4x1 at (5, 0)"),
        (Rect::new(0, u32::MAX, 1, 2), "outside the 8x6"),
        (Rect::new(1, 1, 0, 3), "empty"),
    ];
    for (rect, cause) in cases {
        rig.runner.set_output_rect(Some(rect));
        assert_says(rig.render(&[]), &["output rectangle", cause]);
    }
    rig.runner.set_output_rect(Some(Rect::new(0, 0, 8, 6)));
    rig.frame(&[]).assert_flat(RED);
}

fn bad_options_and_formats_are_refused(gpu: &Gpu) {
    for format in [Depth32Float, Bc1RgbaUnorm, Rgb9e5Ufloat, NV12, R64Uint] {
        let rig = Setup { format, ..Setup::new() }.try_rig(gpu, "{ frag; }");
        assert_says(rig, &["output format", &format!("{format:?}")]);
    }
    let with_view_format = |name: &str| {
        let options = Options::new().input_format(name, Rgba16Float);
        Setup { options, ..Setup::new() }.try_rig(gpu, "{ frag; }")
    };
    assert_says(with_view_format("mask"), &["no input `mask`", "`image`"]);
    let input = Picture::flat(Rig::SIZE, RED).upload(gpu);
    let result = with_view_format("image").unwrap().render(&[&input]);
    assert_says(result, &["input `image`", "Rgba16Float", "Options::input_format"]);

    let mut rig = Rig::new(gpu, "#[data] input ids; { frag(ids) / 100000.; }");
    let ids = gpu.upload_as([1, 1], R32Uint, &100_000u32.to_le_bytes()).unwrap();
    if is_gl(gpu) && gpu.target([1, 1], Rgba32Float).is_err() {
        assert_says(rig.render(&[&ids]), &["input `ids`", "R32Uint", "give a float texture"]);
    } else {
        rig.frame(&[&ids]).assert_flat([1.0, 0.0, 0.0, 0.0]);
    }
}

fn a_size_past_the_limit_is_an_error(gpu: &Gpu) {
    let limit = gpu.device.limits().max_texture_dimension_2d;
    let source = r#"#[scale(2., 1.)] texture wide; { "red"4 * sign(time + pos.x); } -> wide { frag(wide); }"#;
    for mut rig in (Setup { size: [limit, 1], ..Setup::new() }).both_ways(gpu, source) {
        assert_says(rig.render(&[]), &["`wide`", &format!("{}x1", 2 * limit), &limit.to_string()]);
        assert_says(rig.render(&[]), &["`wide`"]);
        rig.resize([2, 2]);
        rig.frame(&[]).assert_flat(RED);
    }
}

fn an_input_that_is_never_read_is_never_checked(gpu: &Gpu) {
    let unreadable = whole(&texture(gpu, Rig::SIZE, Rgba8Unorm, |it| it.usage = DRAWN));
    for Rig { mut runner, output, .. } in Rig::both_ways(gpu, r#"{ "red"4; }"#) {
        gpu.submit(|encoder| runner.render(encoder, &[Some(&unreadable)], &output)).unwrap();
        Picture::read(gpu, &output).assert_flat(RED);
    }
}
