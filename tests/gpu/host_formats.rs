//! Colour at the boundary: an effect looks the same whatever formats its host uses.

use tinsl_math::{linear_to_srgb, srgb_to_linear};
use tinsl_runtime::Options;
use tinsl_runtime::headless::Gpu;
use tinsl_runtime::wgpu::TextureFormat::{self, *};
use tinsl_runtime::wgpu::TextureViewDescriptor;

use crate::harness::{LEVEL, Picture, Rig, Setup, assert_says, texture, whole, with_vulkan};

on_each_backend!(
    every_pairing_of_formats_gives_one_picture,
    images_stay_upright_and_keep_their_alpha,
    a_linear_effect_sees_and_gives_light_above_one,
    an_srgb_effect_sees_a_float_input_clamped,
    colour_strings_are_decoded_in_linear_space,
    conversion_can_be_turned_off,
    stretching_does_not_depend_on_the_format,
);

/// What a texture of this format stores for a display-encoded picture.
fn stored(picture: &Picture, format: TextureFormat) -> Picture {
    if matches!(format, Rgba16Float | Rgba32Float) {
        picture.map_colors(srgb_to_linear)
    } else {
        picture.clone()
    }
}

/// The display-encoded picture that a texture of this format stands for.
fn shown(picture: &Picture, format: TextureFormat) -> Picture {
    if format == Rgba16Float { picture.map_colors(linear_to_srgb) } else { picture.clone() }
}

fn every_pairing_of_formats_gives_one_picture(gpu: &Gpu) {
    let card = Picture::card(Rig::SIZE);
    let halved_light = card.map_colors(|value| linear_to_srgb(srgb_to_linear(value) * 0.5));
    for (space, expected) in
        [("srgb", card.map_colors(|value| value * 0.5)), ("linear", halved_light)]
    {
        let source = format!("#![space({space})] {{ frag * vec4(.5, .5, .5, 1.); }}");
        for format in [Rgba8Unorm, Bgra8UnormSrgb, Rgba16Float] {
            let mut rig = Setup { format, ..Setup::new() }.rig(gpu, &source);
            for input in [Rgba8Unorm, Bgra8UnormSrgb, Rgba16Float, Rgba32Float, Rgba8Uint] {
                let got = shown(&rig.frame(&[&stored(&card, input).upload_as(gpu, input)]), format);
                let difference = got.difference(&expected, 1.5 * LEVEL);
                assert_eq!(difference, None, "{input:?} to {format:?} in {space}");
            }
        }
    }
}

fn images_stay_upright_and_keep_their_alpha(gpu: &Gpu) {
    let card = Picture::card(Rig::SIZE);
    let input = card.upload(gpu);
    for passes in 1..=3 {
        for mut rig in Rig::both_ways(gpu, &"{ frag(npos); }".repeat(passes)) {
            rig.frame(&[&input]).assert_near(&card, 0.0);
        }
    }
    let mut rig = Rig::new(gpu, "{ vec4(pos, 0., 0.) / 8.; }");
    rig.frame(&[]).assert_each(|x, y| [(x as f32 + 0.5) / 8.0, (5.5 - y as f32) / 8.0, 0.0, 0.0]);
}

fn a_linear_effect_sees_and_gives_light_above_one(gpu: &Gpu) {
    let setup = Setup { format: Rgba16Float, ..Setup::new() };
    let input = Picture::flat(Rig::SIZE, [8.0, 0.5, -1.0, 3.0]).upload_as(gpu, Rgba16Float);
    for mut rig in setup.both_ways(gpu, "#![space(linear)] { frag * 2.; } { frag * 2.; }") {
        rig.frame(&[&input]).assert_flat([32.0, 2.0, -4.0, 12.0]);
    }
}

fn an_srgb_effect_sees_a_float_input_clamped(gpu: &Gpu) {
    let input = Picture::flat(Rig::SIZE, [8.0, 1.0, -1.0, 3.0]).upload_as(gpu, Rgba16Float);
    for convert in [true, false] {
        let setup = Setup { options: Options::new().convert_colors(convert), ..Setup::new() };
        setup
            .rig(gpu, "{ frag * .5 + .25; }")
            .frame(&[&input])
            .assert_flat([0.75, 0.75, 0.25, 0.75]);
    }
}

fn colour_strings_are_decoded_in_linear_space(gpu: &Gpu) {
    let source = r##"#![space(linear)] #[color] uniform vec3 tint = "#4080c0"; { vec4(tint, "#0008".a) * "#ffffff"4; }"##;
    let encoded = [64.0, 128.0, 192.0, 136.0].map(|level| level / 255.0);
    Rig::new(gpu, source).frame(&[]).assert_flat(encoded);
    let light = Setup { format: Rgba16Float, ..Setup::new() }.rig(gpu, source).frame(&[]);
    light.assert_near(&Picture::flat(Rig::SIZE, encoded).map_colors(srgb_to_linear), 1e-3);
}

fn conversion_can_be_turned_off(gpu: &Gpu) {
    let options = Options::new().convert_colors(false);
    let card = Picture::card(Rig::SIZE);
    for (space, input, format) in
        [("linear", Rgba8Unorm, Rgba16Float), ("srgb", Rgba16Float, Rgba8Unorm)]
    {
        let setup = Setup { format, options: options.clone(), ..Setup::new() };
        let mut rig = setup.rig(gpu, &format!("#![space({space})] {{ frag; }}"));
        rig.frame(&[&card.upload_as(gpu, input)]).assert_near(&card, 1e-3);
    }
}

fn stretching_does_not_depend_on_the_format(gpu: &Gpu) {
    let ramp = Picture::from_fn([2, 1], |x, _| [x as f32; 4]);
    let mut rig = Setup { size: [4, 2], ..Setup::new() }.rig(gpu, "{ frag; }");
    for format in [Rgba8Unorm, Rgba8UnormSrgb, Rgba32Float] {
        rig.frame(&[&ramp.upload_as(gpu, format)])
            .assert_each(|x, _| [[0.0, 0.25, 0.75, 1.0][x as usize]; 4]);
    }
}

// GL has no views of another format.
#[test]
#[ignore = "needs Vulkan"]
fn views_may_differ_in_format_from_their_textures() {
    with_vulkan(|gpu| {
        let card = Picture::card(Rig::SIZE);
        let with_srgb_view = || {
            let texture =
                texture(gpu, card.size, Rgba8Unorm, |it| it.view_formats = &[Rgba8UnormSrgb]);
            texture.create_view(&TextureViewDescriptor {
                format: Some(Rgba8UnormSrgb),
                ..Default::default()
            })
        };
        let input = with_srgb_view();
        gpu.write(&input, &card.bytes(Rgba8Unorm)).unwrap();
        let options = Options::new().input_format("image", Rgba8UnormSrgb);
        let mut rig =
            Setup { format: Rgba8UnormSrgb, options, ..Setup::new() }.rig(gpu, "{ frag * .5; }");
        rig.output = with_srgb_view();
        rig.frame(&[&input]).assert_each(|x, y| card.at(x, y).map(|value| value * 0.5));

        rig.output = whole(rig.output.texture());
        assert_says(rig.render(&[&input]), &["output", "Rgba8UnormSrgb", "format of the view"]);
        let mut rig = Rig { output: with_srgb_view(), ..Rig::new(gpu, "{ vec4(1.); }") };
        assert_says(rig.render(&[]), &["output", "Rgba8Unorm", "format of the view"]);
    });
}
