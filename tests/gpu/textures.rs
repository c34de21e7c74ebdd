//! Named textures: their sizes, formats and sampling, and looking at them from the host.

use tinsl_runtime::Options;
use tinsl_runtime::headless::Gpu;
use tinsl_runtime::wgpu::TextureFormat;

use crate::harness::{GREEN, LEVEL, Picture, RED, Rig, Setup, assert_says};

on_each_backend!(
    sizes_are_rounded_up_to_at_least_one_pixel,
    a_pass_runs_at_the_size_of_its_target,
    a_last_pass_of_another_size_is_stretched,
    each_format_stores_what_it_can,
    single_floats_keep_every_bit_from_frame_to_frame,
    filters_and_edges_hold_in_every_format,
    program_wide_settings_reach_every_texture,
    an_unwritten_texture_is_cleared_and_has_its_size,
    each_call_has_its_own_private_textures,
    texture_parameters_pass_through_procedures_and_functions,
    kept_textures_can_be_read_by_the_host,
    sampling_works_in_any_branch_or_loop,
);

/// An output that holds any value as it is.
fn unclamped() -> Setup {
    Setup {
        format: TextureFormat::Rgba16Float,
        options: Options::new().convert_colors(false),
        ..Setup::new()
    }
}

fn sizes_are_rounded_up_to_at_least_one_pixel(gpu: &Gpu) {
    let source = "
        #[scale(.25, 2.)] texture scaled;
        #[size(7, 1)] texture fixed_size;
        { vec4(res, 0., 0.) / 255.; } -> scaled
        { vec4(round(frag(scaled).xy * 255.), res(scaled).x, res(fixed_size).x); }";
    for mut rig in unclamped().both_ways(gpu, source) {
        for (size, [width, height]) in
            [([9, 3], [3.0, 6.0]), ([1, 1], [1.0, 2.0]), ([1, 99], [1.0, 198.0])]
        {
            rig.resize(size);
            rig.frame(&[]).assert_flat([width, height, width, 7.0]);
        }
    }
}

fn a_pass_runs_at_the_size_of_its_target(gpu: &Gpu) {
    let source =
        "#[scale(.5)] #[filter(nearest)] texture small; { frag; } -> small  small -> { frag; }";
    let card = Picture::card(Rig::SIZE);
    let mean = |x: u32, y: u32| {
        let corners = [(0, 0), (1, 0), (0, 1), (1, 1)]
            .map(|(dx, dy)| card.at(x / 2 * 2 + dx, y / 2 * 2 + dy));
        [0, 1, 2, 3].map(|channel| corners.iter().map(|color| color[channel] / 4.0).sum())
    };
    for mut rig in Rig::both_ways(gpu, source) {
        rig.frame(&[&card.upload(gpu)])
            .assert_near(&Picture::from_fn(Rig::SIZE, mean), 1.5 * LEVEL);
    }
}

fn a_last_pass_of_another_size_is_stretched(gpu: &Gpu) {
    let source = "#[size(2, 1)] texture ramp; { vec4(floor(pos.x)); } -> ramp";
    for mut rig in (Setup { size: [4, 3], ..Setup::new() }).both_ways(gpu, source) {
        rig.frame(&[]).assert_each(|x, _| [[0.0, 0.25, 0.75, 1.0][x as usize]; 4]);
    }
}

fn each_format_stores_what_it_can(gpu: &Gpu) {
    let formats = [
        ("rgba8", [1.0, 0.0, 51.0 / 255.0, 1.0]),
        ("r8", [1.0, 0.0, 0.0, 1.0]),
        ("rgba16f", [2.5, -3.0, 0.201, 4.0]),
        ("rg16f", [2.5, -3.0, 0.0, 1.0]),
        ("r16f", [2.5, 0.0, 0.0, 1.0]),
        ("rgba32f", [2.5, -3.0, 0.201, 4.0]),
        ("r32f", [2.5, 0.0, 0.0, 1.0]),
    ];
    for (format, expected) in formats {
        let source = format!(
            "#[format({format})] texture t; {{ vec4(2.5, -3., .201, 4.); }} -> t {{ frag(t); }}"
        );
        for mut rig in unclamped().both_ways(gpu, &source) {
            let difference = rig.frame(&[]).difference(&Picture::flat(Rig::SIZE, expected), 3e-4);
            assert_eq!(difference, None, "{format}");
        }
    }
}

fn single_floats_keep_every_bit_from_frame_to_frame(gpu: &Gpu) {
    let source = "
        #![format(rgba32f)]
        once { vec4(10000000.); } -> 1
        1 -> { frag + frag0; } -> 1
        { frag1 - 10000000. + frag2; } -> 2";
    let input =
        Picture::flat(Rig::SIZE, [1.0, 2.0, -3.0, 0.0]).upload_as(gpu, TextureFormat::Rgba32Float);
    for mut rig in unclamped().both_ways(gpu, source) {
        for sum in [1.0, 3.0, 6.0] {
            rig.frame(&[&input]).assert_flat([sum, 2.0 * sum, -3.0 * sum, 0.0]);
        }
    }
}

fn filters_and_edges_hold_in_every_format(gpu: &Gpu) {
    // Each texture is a black texel and a white one, read from x = -1/8 to 13/8 in steps of 1/4.
    let linear = [
        [0.0, 0.0, 0.25, 0.75, 1.0, 1.0, 1.0, 1.0],
        [0.75, 0.25, 0.25, 0.75, 0.75, 0.25, 0.25, 0.75],
        [0.0, 0.0, 0.25, 0.75, 1.0, 1.0, 0.75, 0.25],
    ];
    let nearest = linear.map(|row| row.map(f32::round));
    for (format, filter, rows) in
        [("rgba8", "linear", linear), ("r32f", "linear", linear), ("rgba16f", "nearest", nearest)]
    {
        let source = format!(
            "#![format({format})] #![filter({filter})]
            #[size(2, 1)] texture a;
            #[size(2, 1)] #[edge(repeat)] texture b;
            #[size(2, 1)] #[edge(mirror)] texture c;
            once {{ vec4(floor(pos.x)); }} -> a  once {{ frag(a); }} -> b  once {{ frag(a); }} -> c
            {{ at := vec2(pos.x / 4. - .25, .5); vec4(frag(a, at).r, frag(b, at).r, frag(c, at).r, 1.); }}"
        );
        let expected = Picture::from_fn(Rig::SIZE, |x, _| {
            let [a, b, c] = rows.map(|row| row[x as usize]);
            [a, b, c, 1.0]
        });
        for mut rig in Rig::both_ways(gpu, &source) {
            assert_eq!(rig.frame(&[]).difference(&expected, LEVEL), None, "{format}, {filter}");
        }
    }
}

fn program_wide_settings_reach_every_texture(gpu: &Gpu) {
    let card = Picture::card(Rig::SIZE);
    let source = "#![edge(repeat)] #[edge(clamp)] texture 1;
        { frag(npos + vec2(3., 0.) / res); } -> 1
        { frag1(npos + vec2(0., 2.) / res); }";
    for mut rig in Rig::both_ways(gpu, source) {
        rig.frame(&[&card.upload(gpu)])
            .assert_each(|x, y| card.at((x + 3) % 8, y.saturating_sub(2)));
    }
}

fn an_unwritten_texture_is_cleared_and_has_its_size(gpu: &Gpu) {
    let source = "#[scale(.5)] texture t; { frag(t) + vec4(res(t), 0., 0.); }";
    for mut rig in unclamped().both_ways(gpu, source) {
        rig.frame(&[]).assert_flat([4.0, 3.0, 0.0, 0.0]);
    }
}

fn each_call_has_its_own_private_textures(gpu: &Gpu) {
    let source = "
        pr accumulate(vec4 by) {
            #[scale(.5)] texture sum;
            sum -> { frag + by; } -> sum
            frag + frag(sum);
        }
        1 -> { vec4(0.); refresh; @accumulate(vec4(.2, 0., 0., 0.)); refresh; @accumulate(vec4(0., .4, 0., 0.)); } -> 1";
    for mut rig in Rig::both_ways(gpu, source) {
        rig.frame(&[]).assert_flat([0.2, 0.4, 0.0, 0.0]);
        rig.frame(&[]).assert_flat([0.4, 0.8, 0.0, 0.0]);
    }
}

fn texture_parameters_pass_through_procedures_and_functions(gpu: &Gpu) {
    let source = r#"
        #[size(4, 2)] texture named;
        fn describe(texture t) { return vec4(frag(t).rg, res(t) / 10.); }
        pr show(texture source = -1) { describe(source); }
        { "red"4; } -> named
        { "lime"4; } -> 2
        { @show(named); } -> 3
        2 -> { @show(); } -> 4
        { pos.x < 4. ? frag3 : frag4; }"#;
    for mut rig in Rig::both_ways(gpu, source) {
        rig.frame(&[])
            .assert_each(|x, _| if x < 4 { [1.0, 0.0, 0.4, 0.2] } else { [0.0, 1.0, 0.8, 0.6] });
    }
}

fn kept_textures_can_be_read_by_the_host(gpu: &Gpu) {
    let source = r#"
        #[keep] #[scale(.5)] texture kept;
        texture merged;
        { "red"4; } -> kept
        { "lime"4; } -> merged
        { frag(kept) + frag(merged); }"#;
    let [mut literal, mut optimised] = Rig::both_ways(gpu, source);
    assert_says(optimised.runner.texture("kept"), &["`kept`", "has not been drawn"]);
    for rig in [&mut literal, &mut optimised] {
        rig.render(&[]).unwrap();
        rig.texture("kept").assert_near(&Picture::flat([4, 3], RED), 0.0);
        assert_says(rig.runner.texture("kep"), &["no texture `kep`", "`kept`"]);
    }
    literal.texture("merged").assert_flat(GREEN);
    assert_says(optimised.runner.texture("merged"), &["`merged`", "#[keep]", "optimize = false"]);
    let names: Vec<_> = optimised.runner.textures().map(|(name, _)| name).collect();
    assert_eq!(names, ["kept"]);
}

fn sampling_works_in_any_branch_or_loop(gpu: &Gpu) {
    let source = "
        fn gather() {
            mut total := vec4(0.);
            for (int i = 0; i < int(pos.x); i++) {
                mut fresh := vec4(0.);
                if (frag.r > .5) { fresh += frag(npos + float(i)) * .1; }
                total += fresh;
            }
            return total;
        }
        { gather(); }";
    let input = Picture::flat(Rig::SIZE, RED).upload(gpu);
    Rig::new(gpu, source).frame(&[&input]).assert_each(|x, _| RED.map(|it| it * x as f32 * 0.1));
}
