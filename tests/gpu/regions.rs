//! Regions: rectangular, nested and masked.

use tinsl_runtime::headless::Gpu;

use crate::harness::{BLACK, BLUE, GREEN, Picture, RED, Rig};

on_each_backend!(
    outside_a_rectangle_is_what_came_in,
    nothing_bleeds_into_a_rectangle,
    nested_rectangles_intersect,
    a_mask_mixes_and_does_not_clamp_reads,
    a_region_holds_over_loops_and_moves_with_its_uniform,
);

/// Red on the left, and blue on the right.
fn halves() -> Picture {
    Picture::from_fn(Rig::SIZE, |x, _| if x < 4 { RED } else { BLUE })
}

fn outside_a_rectangle_is_what_came_in(gpu: &Gpu) {
    let card = Picture::card(Rig::SIZE);
    let source = r#"{ "red"4; } -> 1  0 -> region(vec4(.25, 0., .5, .5)) { "lime"4; } -> 1"#;
    for mut rig in Rig::both_ways(gpu, source) {
        let got = rig.frame(&[&card.upload(gpu)]);
        got.assert_each(|x, y| if (2..6).contains(&x) && y >= 3 { GREEN } else { card.at(x, y) });
    }
}

fn nothing_bleeds_into_a_rectangle(gpu: &Gpu) {
    let source = "
        fn smear() { return (frag(npos + vec2(.3, 0.)) + frag(npos + vec2(.06, 0.))) / 2.; }
        region(vec4(0., 0., .5, 1.)) { smear(); refresh; smear(); }";
    for mut rig in Rig::both_ways(gpu, source) {
        rig.frame(&[&halves().upload(gpu)]).assert_near(&halves(), 0.0);
    }
}

fn nested_rectangles_intersect(gpu: &Gpu) {
    let source = r#"
        region(vec4(0., 0., .5, 1.)) {
            "red"4;
            region(vec4(.25, .5, .75, .5)) { "lime"4; }
        }"#;
    for mut rig in Rig::both_ways(gpu, source) {
        rig.frame(&[&Picture::flat(Rig::SIZE, BLACK).upload(gpu)]).assert_each(|x, y| {
            match (x, y) {
                (2..4, 0..3) => GREEN,
                (0..4, _) => RED,
                _ => BLACK,
            }
        });
    }
}

fn a_mask_mixes_and_does_not_clamp_reads(gpu: &Gpu) {
    let source = "region(npos.x < .5 ? .25 : 0.) { frag(1. - npos); }";
    for mut rig in Rig::both_ways(gpu, source) {
        let got = rig.frame(&[&halves().upload(gpu)]);
        got.assert_each(|x, _| if x < 4 { [0.75, 0.0, 0.25, 1.0] } else { BLUE });
    }
}

fn a_region_holds_over_loops_and_moves_with_its_uniform(gpu: &Gpu) {
    let source = "uniform float left; loop 3 region(vec4(left, 0., .25, 1.)) { frag + vec4(0., .2, 0., 0.); }";
    let input = Picture::flat(Rig::SIZE, BLACK).upload(gpu);
    for mut rig in Rig::both_ways(gpu, source) {
        for start in [0, 4] {
            rig.set("left", &[f64::from(start) / 8.0]);
            let inside = start..start + 2;
            rig.frame(&[&input])
                .assert_each(|x, _| if inside.contains(&x) { [0.0, 0.6, 0.0, 1.0] } else { BLACK });
        }
    }
}
