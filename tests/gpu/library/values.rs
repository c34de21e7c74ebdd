//! Functions against published values and their own definitions.

use super::scenes::{self, SIZE, colors};
use super::{Cpu, LINEAR, SRGB, assert_close};
use crate::harness::{BLACK, Picture, WHITE};

#[track_caller]
fn check(space: &str, cases: &[(&str, &[f32])], tolerance: f32) {
    for (expression, expected) in cases {
        let padding = ", 0.".repeat(4 - expected.len());
        let mut cpu = Cpu::new(space, &format!("{{ vec4({expression}{padding}); }}"));
        assert_close(&cpu.values([1, 1])[0], expected, tolerance, expression);
    }
}

#[test]
fn conversions_match_published_values() {
    let cases: &[(&str, &[f32])] = &[
        ("color::srgb_to_linear(vec3(.5, .04, 1.))", &[0.21404, 0.003096, 1.0]),
        ("color::linear_to_srgb(vec3(.18, .002, 0.))", &[0.46136, 0.02584, 0.0]),
        // The primaries of sRGB in Oklab.
        ("color::linear_to_oklab(vec3(1., 0., 0.))", &[0.62796, 0.22486, 0.12585]),
        ("color::linear_to_oklab(vec3(0., 1., 0.))", &[0.86644, -0.23389, 0.17950]),
        ("color::linear_to_oklab(vec3(0., 0., 1.))", &[0.45201, -0.03246, -0.31153]),
        ("color::linear_to_oklab(vec3(1.))", &[1.0, 0.0, 0.0]),
        ("color::srgb_to_hsv(\"rebeccapurple\")", &[0.75, 2.0 / 3.0, 0.6]),
        ("color::hsv_to_srgb(vec3(1. + 1. / 12., 1., 1.))", &[1.0, 0.5, 0.0]),
        ("color::luma(vec4(0., .5, 0., 1.))", &[0.3576]),
        ("color::luminance(vec4(0., .5, 0., 1.))", &[0.15308]),
        ("color::sepia(vec4(.5))", &[0.6755, 0.6015, 0.4685, 0.5]),
    ];
    check(SRGB, cases, 1e-4);
}

#[test]
fn conversions_round_trip() {
    let blocks = "{
        c := floor(vec3(noise::white(pos, 1), noise::white(pos, 2), noise::white(pos, 3)) * 9.) / 8.;
        light := color::oklab_to_linear(color::linear_to_oklab(color::srgb_to_linear(c * 2.)));
        hsv := color::hsv_to_srgb(color::srgb_to_hsv(c));
        vec4(distance(color::linear_to_srgb(light), c * 2.), distance(hsv, c), 0., 0.);
    }";
    for error in Cpu::new(SRGB, blocks).values([48, 48]) {
        assert_close(&error, &[0.0; 4], 2e-4, "the error");
    }
}

#[test]
fn white_balance_makes_tungsten_light_grey() {
    // CIE illuminant A, at 2856 K, in linear sRGB.
    let blocks = "{ color::white_balance(vec4(1.8452, .8261, .2333, 1.), 2856.); }";
    // A black body at 6500 K is a little pinker than D65.
    assert_close(&Cpu::new(LINEAR, blocks).values([1, 1])[0], &[1.0; 3], 0.05, "tungsten");
}

#[test]
fn tone_mappers_match_their_definitions() {
    let cases: &[(&str, &[f32])] = &[
        ("tonemap::reinhard(vec4(1., 3., 0., 1.), 1e4)", &[0.5, 0.75, 0.0, 1.0]),
        ("tonemap::reinhard(vec4(4.), 4.).r", &[1.0]),
        ("tonemap::aces(vec4(.18)).rgb", &[0.1056; 3]),
        ("tonemap::aces(vec4(1.)).rgb", &[0.6191; 3]),
        // AgX puts middle grey near .5 on the display.
        ("pow(tonemap::agx(vec4(.18)).rgb, vec3(1. / 2.2))", &[0.4967; 3]),
        // PBR Neutral only takes off the 4% that a dielectric reflects, up to .8.
        ("tonemap::neutral(vec4(.8, .5, .1, 1.))", &[0.76, 0.46, 0.06, 1.0]),
        ("tonemap::neutral(vec4(1.)).rgb", &[0.86909; 3]),
    ];
    check(LINEAR, cases, 1e-3);
}

#[test]
fn tone_mappers_rise_from_black_to_white() {
    for name in ["reinhard", "aces", "agx", "neutral"] {
        let blocks = format!("{{ tonemap::{name}(vec4(vec3(exp2(pos.x / 2. - 16.)), 1.)); }}");
        let ramp = Cpu::new(LINEAR, &blocks).values([64, 1]);
        assert!(ramp.is_sorted_by(|a, b| a[1] <= b[1] + 1e-6), "{name} falls");
        assert_close(&[ramp[0][1], ramp[63][1]], &[0.0, 1.0], 0.005, name);
    }
}

#[test]
fn blend_modes_follow_the_w3c_formulas() {
    let modes: [(&str, [f32; 3]); 16] = [
        ("normal", [0.8, 0.4, 0.6]),
        ("multiply", [0.08, 0.2, 0.42]),
        ("screen", [0.82, 0.7, 0.88]),
        ("overlay", [0.16, 0.4, 0.76]),
        ("darken", [0.1, 0.4, 0.6]),
        ("lighten", [0.8, 0.5, 0.7]),
        ("color_dodge", [0.5, 0.83333, 1.0]),
        ("color_burn", [0.0, 0.0, 0.5]),
        ("hard_light", [0.64, 0.4, 0.76]),
        ("soft_light", [0.2176, 0.45, 0.72733]),
        ("difference", [0.7, 0.1, 0.1]),
        ("exclusion", [0.74, 0.5, 0.46]),
        ("hue", [0.789, 0.189, 0.489]),
        ("saturation", [0.20067, 0.46733, 0.60067]),
        ("color", [0.66, 0.26, 0.46]),
        ("luminosity", [0.24, 0.64, 0.84]),
    ];
    for (mode, expected) in modes {
        let call = format!("blend::{mode}(vec4(.8, .4, .6, 1.), vec4(.1, .5, .7, 1.)).rgb");
        check(SRGB, &[(&call, &expected)], 1e-4);
    }
    let translucent: &[(&str, &[f32])] = &[
        ("blend::multiply(vec4(.8, .8, .8, .5), vec4(.5))", &[0.56667, 0.56667, 0.56667, 0.75]),
        ("blend::multiply(vec4(.8, .4, .6, .5), vec4(0.))", &[0.8, 0.4, 0.6, 0.5]),
        ("blend::normal(vec4(0.), vec4(0.))", &[0.0; 4]),
        ("blend::over(vec4(.5, 0., 0., .5), vec4(0., .5, 0., .5))", &[0.5, 0.25, 0.0, 0.75]),
    ];
    check(SRGB, translucent, 1e-4);
}

#[test]
fn a_table_is_read_as_a_strip_or_a_grid() {
    let image = colors(SIZE);
    let turned = Picture::from_fn(SIZE, |x, y| [1, 2, 0, 3].map(|it| image.at(x, y)[it]));
    for size in [[16, 4], [8, 8]] {
        let table = scenes::table(size, |[r, g, b]| [g, b, r]);
        let input = |name: &str| if name == "grade" { table.clone() } else { image.clone() };
        let picture = Cpu::new(LINEAR, "{ color::lut(grade); }").frame_with(SIZE, input);
        picture.assert_near(&turned, 2e-3);
    }
}

#[test]
fn dither_and_grain_keep_the_average() {
    for call in ["color::dither(vec4(.3), 2)", "style::grain(vec4(.3), .5)"] {
        let values = Cpu::new(SRGB, &format!("{{ {call}; }}")).values([32, 32]);
        let mean = values.iter().map(|it| it[0]).sum::<f32>() / 1024.0;
        assert_close(&[mean], &[0.3], 0.008, call);
        assert!(values.iter().any(|it| (it[0] - 0.3).abs() > 0.05), "{call}");
    }
}

#[test]
fn the_hash_is_pcg() {
    let pcg = |x: u32| {
        let state = x.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
        let word = ((state >> ((state >> 28) + 4)) ^ state).wrapping_mul(277_803_737);
        (word >> 22) ^ word
    };
    let values = Cpu::new(SRGB, "{ vec4(noise::hash(uint(pos.x)) & 0xffffu); }").values([8, 1]);
    assert!((0..).zip(values).all(|(x, value)| value[0] == (pcg(x) & 0xffff) as f32));
}

#[test]
fn noise_fills_its_range_and_has_no_seams() {
    let kinds = [
        ("value", "", 0.0),
        ("gradient", "", -1.0),
        ("simplex", "", -1.0),
        ("cellular", ".x / 1.3", 0.0),
        ("fractal", "", -1.0),
        ("turbulence", "", 0.0),
    ];
    for (name, part, low) in kinds {
        for call in [format!("{name}(at.xy)"), format!("{name}3(at)")] {
            let blocks = format!(
                "fn height(vec3 at) {{ return noise::{call}{part}; }}
                {{ at := vec3(pos * .371 - 6., pos.x * .13); vec4(height(at), height(at + .004), 0., 0.); }}"
            );
            let values = Cpu::new(SRGB, &blocks).values([32, 32]);
            let heights = || values.iter().map(|it| it[0]);
            let (least, most) = (heights().fold(9.0, f32::min), heights().fold(-9.0, f32::max));
            assert!(least >= low && most <= 1.0, "{call} goes from {least} to {most}");
            assert!(most - least > 0.45 * (1.0 - low), "{call} goes from {least} to {most}");
            assert!(values.iter().all(|it| (it[0] - it[1]).abs() < 0.1), "{call} jumps");
        }
    }
}

#[test]
fn fxaa_brings_a_stair_closer_to_the_true_edge() {
    let cover = |x: u32, y: u32| (y as f32 - 2.7 - x as f32 / 7.0).clamp(0.0, 1.0);
    let jagged = Picture::from_fn([42, 12], |x, y| if cover(x, y) < 0.5 { BLACK } else { WHITE });
    let error = |picture: &Picture| -> f32 {
        (7..35).flat_map(|x| (0..12).map(move |y| (picture.at(x, y)[0] - cover(x, y)).abs())).sum()
    };
    let smoothed = Cpu::new(LINEAR, "{ @edge::fxaa(softness: 0.); }").frame(&jagged);
    assert!(error(&smoothed) < error(&jagged) / 2.0, "{} of {}", error(&smoothed), error(&jagged));
}

#[test]
fn depth_effects_follow_the_geometry() {
    let white = Picture::flat(SIZE, WHITE);
    let on = |blocks: &str, distance: &dyn Fn(u32, u32) -> f32| {
        let buffer = Picture::from_fn(SIZE, |x, y| scenes::depth(distance(x, y)));
        let input = |name: &str| if name == "image" { white.clone() } else { buffer.clone() };
        Cpu::new(LINEAR, blocks).frame_with(SIZE, input)
    };
    let fog = on("{ depth::fog(scene_depth, frag, .5, 1., \"black\"); }", &|_, _| 3.0);
    assert_close(&fog.at(0, 0), &[(-1.0_f32).exp()], 1e-3, "fog");

    let floor = |_, y| 1.0 / (0.1 + 0.04 * y as f32);
    let slab = |x, _| if x < 12 { 2.0 } else { 2.3 };
    for blocks in
        ["{ depth::outline(scene_depth); }", "{ @depth::ambient_occlusion(scene_depth); }"]
    {
        on(blocks, &floor).assert_near(&white, 0.01);
        let picture = on(blocks, &slab);
        assert!(picture.at(12, 8)[0] < 0.7 && picture.at(4, 8)[0] > 0.99, "{blocks}");
    }

    let stripes = Picture::from_fn([48, 8], |x, _| if x % 2 == 0 { WHITE } else { BLACK });
    let buffer = Picture::from_fn([48, 8], |x, _| scenes::depth(if x < 24 { 5.0 } else { 50.0 }));
    let input = |name: &str| if name == "image" { stripes.clone() } else { buffer.clone() };
    let picture =
        Cpu::new(LINEAR, "{ @depth::depth_of_field(scene_depth); }").frame_with([48, 8], input);
    let reds = [22, 23, 36, 37].map(|x| picture.at(x, 4)[0]);
    assert_close(&reds, &[1.0, 0.0, 0.5, 0.5], 0.02, "sharp at the focus, and blurred behind it");
}
