//! What an effect can draw to.

use tinsl_math::srgb_to_linear;
use tinsl_runtime::headless::Gpu;
use tinsl_runtime::wgpu::TextureFormat::*;
use tinsl_runtime::wgpu::{TextureViewDescriptor, TextureViewDimension};
use tinsl_runtime::{Options, Rect};

use crate::harness::{CLEAR, GREEN, Picture, RED, Rig, Setup, assert_says, texture, whole};

on_each_backend!(
    any_renderable_colour_format_is_an_output,
    a_rectangle_is_the_whole_world_of_an_effect,
    moving_a_rectangle_keeps_feedback,
    a_mip_level_is_an_output_of_its_own_size,
    a_layer_is_an_output,
    the_output_is_not_rounded_to_the_last_texture,
);

fn any_renderable_colour_format_is_an_output(gpu: &Gpu) {
    let source = "{ vec4(.2, .4, .8, 1.); }";
    let encoded = [R8Unorm, Rg8Unorm, Bgra8Unorm, Rgba8UnormSrgb, Rgb10a2Unorm, Rgba16Unorm];
    let integer = [R8Uint, Rgba8Sint, Rg16Uint, Rgba16Sint, R32Uint, Rgba32Sint, Rgb10a2Uint];
    let float = [R16Float, Rg11b10Ufloat, Rg32Float, Rgba32Float];
    for format in encoded.into_iter().chain(integer).chain(float) {
        let rig = Setup { format, ..Setup::new() }.try_rig(gpu, source);
        if gpu.target([1, 1], format).is_err() {
            assert_says(rig, &["output format", &format!("{format:?}"), "Rgba16Float"]);
            continue;
        }
        let mut color = [0.2, 0.4, 0.8, 1.0];
        color[usize::from(format.components()).min(3)..3].fill(0.0);
        let mut expected = Picture::flat(Rig::SIZE, color);
        if float.contains(&format) {
            expected = expected.map_colors(srgb_to_linear);
        }
        assert_eq!(rig.unwrap().frame(&[]).difference(&expected, 0.015), None, "{format:?}");
    }
}

fn a_rectangle_is_the_whole_world_of_an_effect(gpu: &Gpu) {
    let card = Picture::card([4, 2]);
    let source = "{ vec4(frag.r, npos.y, res.x / 10., frag1.a + .4); } -> 1";
    for format in [Rgba8Unorm, Rgba8Uint] {
        let options = Options::new().output_rect(Rect::new(3, 1, 4, 2));
        for mut rig in (Setup { format, options, ..Setup::new() }).both_ways(gpu, source) {
            gpu.write(&rig.output, &Picture::flat(Rig::SIZE, GREEN).bytes(format)).unwrap();
            for alpha in [0.4, 0.8] {
                rig.frame(&[&card.upload(gpu)]).assert_each(|x, y| match (x, y) {
                    (3..7, 1..3) => {
                        [card.at(x - 3, y - 1)[0], [0.75, 0.25][y as usize - 1], 0.4, alpha]
                    }
                    _ => GREEN,
                });
            }
        }
    }
}

fn moving_a_rectangle_keeps_feedback(gpu: &Gpu) {
    let mut rig = Rig::new(gpu, "1 -> { frag + .2; } -> 1");
    for x in [0, 2, 4] {
        rig.runner.set_output_rect(Some(Rect::new(x, 0, 2, 6)));
        rig.render(&[]).unwrap();
    }
    Picture::read(gpu, &rig.output).assert_each(|x, _| [[0.2, 0.4, 0.6, 0.0][x as usize / 2]; 4]);
    rig.runner.set_output_rect(None);
    rig.frame(&[]).assert_flat([0.2; 4]);
}

fn a_mip_level_is_an_output_of_its_own_size(gpu: &Gpu) {
    let mipped = texture(gpu, [16, 12], Rgba8Unorm, |it| it.mip_level_count = 3);
    let level = |base_mip_level| {
        mipped.create_view(&TextureViewDescriptor {
            base_mip_level,
            mip_level_count: Some(1),
            ..Default::default()
        })
    };
    let mut rig = Rig::new(gpu, "{ vec4(res / 20., npos.x, frag1.a + 1.); } -> 1");
    rig.output = level(1);
    rig.render(&[]).unwrap();
    let got = Rig::new(gpu, "{ frag; }").frame(&[&level(1)]);
    got.assert_each(|x, _| [0.4, 0.3, (x as f32 + 0.5) / 8.0, 1.0]);
    Picture::read(gpu, &level(0)).assert_flat(CLEAR);

    rig.output = whole(&mipped);
    assert_says(rig.render(&[]), &["output", "one mip level"]);
}

fn a_layer_is_an_output(gpu: &Gpu) {
    let layered = texture(gpu, Rig::SIZE, Rgba8Unorm, |it| it.size.depth_or_array_layers = 2);
    let mut rig = Rig::new(gpu, r#"{ "red"4; }"#);
    for (base_array_layer, first_layer) in [(1, CLEAR), (0, RED)] {
        rig.output = layered.create_view(&TextureViewDescriptor {
            dimension: Some(TextureViewDimension::D2),
            base_array_layer,
            array_layer_count: Some(1),
            ..Default::default()
        });
        rig.frame(&[]).assert_flat(first_layer);
    }
}

fn the_output_is_not_rounded_to_the_last_texture(gpu: &Gpu) {
    let setup = Setup {
        format: Rgba16Float,
        options: Options::new().convert_colors(false),
        ..Setup::new()
    };
    for mut rig in setup.both_ways(gpu, "{ frag1 + vec4(3., -1., .001, 0.); } -> 1") {
        rig.frame(&[]).assert_near(&Picture::flat(Rig::SIZE, [3.0, -1.0, 0.001, 0.0]), 1e-5);
        rig.frame(&[]).assert_near(&Picture::flat(Rig::SIZE, [4.0, -1.0, 0.001, 0.0]), 1e-5);
    }
}
