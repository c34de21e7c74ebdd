//! Options, derived uniforms and loop counts from uniforms.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use tinsl_runtime::Options;
use tinsl_runtime::headless::Gpu;

use crate::harness::{BLUE, GREEN, RED, Rig, Setup, assert_says};

on_each_backend!(
    options_select_variants_whose_pipelines_are_built_on_first_use,
    all_variants_can_be_built_ahead,
    switching_keeps_feedback_and_does_not_rearm_once,
    a_dynamic_option_needs_no_pipeline,
    a_uniform_loop_count_is_clamped_to_its_range,
    derived_uniforms_follow_their_inputs,
    the_derive_hook_runs_only_when_something_has_changed,
);

const COLOURS: &str = r#"
    option Hue { warm, fresh, cool } hue = fresh;
    if (hue == Hue::warm) { { "red"4; } }
    else if (hue == Hue::fresh) { { "lime"4; } }
    else { { "blue"4; } }"#;

fn options_select_variants_whose_pipelines_are_built_on_first_use(gpu: &Gpu) {
    let mut rig = Rig::new(gpu, COLOURS);
    assert_eq!(rig.runner.option("hue").unwrap(), "fresh");
    for (hue, color, built) in
        [("fresh", GREEN, 1), ("cool", BLUE, 2), ("fresh", GREEN, 2), ("warm", RED, 3)]
    {
        rig.runner.set_option("hue", hue).unwrap();
        rig.frame(&[]).assert_flat(color);
        assert_eq!(rig.runner.stats().pipelines_built, built);
    }
    assert_says(
        rig.runner.set_option("hue", "hot"),
        &["`hue`", "`warm`, `fresh`, `cool`", "`hot`"],
    );
    assert_says(rig.runner.set_option("shade", "warm"), &["no option `shade`", "`hue`"]);
}

fn all_variants_can_be_built_ahead(gpu: &Gpu) {
    let setup = Setup { options: Options::new().build_all_variants(true), ..Setup::new() };
    let mut rig = setup.rig(gpu, COLOURS);
    assert_eq!(rig.runner.stats().pipelines_built, 3);
    rig.runner.set_option("hue", "warm").unwrap();
    rig.frame(&[]).assert_flat(RED);
    assert_eq!(rig.runner.stats().pipelines_built, 3);
}

fn switching_keeps_feedback_and_does_not_rearm_once(gpu: &Gpu) {
    let source = "
        option bool swap = false;
        1 -> once { frag + vec4(0., .2, 0., 1.); } -> 1
        1 -> { frag + vec4(.2, 0., 0., 0.); } -> 1
        if (swap) { { frag1.bgra; } }";
    for mut rig in Rig::both_ways(gpu, source) {
        rig.frame(&[]).assert_flat([0.2, 0.2, 0.0, 1.0]);
        rig.runner.set_option("swap", "true").unwrap();
        rig.frame(&[]).assert_flat([0.0, 0.2, 0.4, 1.0]);
        rig.runner.set_option("swap", "false").unwrap();
        rig.frame(&[]).assert_flat([0.6, 0.2, 0.0, 1.0]);
    }
}

fn a_dynamic_option_needs_no_pipeline(gpu: &Gpu) {
    let mut rig =
        Rig::new(gpu, r#"#[dynamic] option bool cold = false; { cold ? "blue"4 : "red"4; }"#);
    rig.frame(&[]).assert_flat(RED);
    rig.runner.set_option("cold", "true").unwrap();
    rig.frame(&[]).assert_flat(BLUE);
    assert_eq!(rig.runner.stats().pipelines_built, 1);
}

fn a_uniform_loop_count_is_clamped_to_its_range(gpu: &Gpu) {
    for least in [0, 2] {
        let source = format!(
            "#[range({least}, 4)] uniform int rounds = 3;
            {{ vec4(0.); }} -> 1  1 -> loop rounds {{ frag(1. - npos) + .2; }} -> 1"
        );
        for mut rig in Rig::both_ways(gpu, &source) {
            for asked in [3, -5, 0, 1, 4, 1000] {
                rig.set("rounds", &[asked.into()]);
                rig.frame(&[]).assert_flat([asked.clamp(least, 4) as f32 * 0.2; 4]);
            }
        }
    }
}

fn derived_uniforms_follow_their_inputs(gpu: &Gpu) {
    let source =
        "uniform float angle; uniform vec2 way := vec2(cos(angle), sin(angle)); { way.xyxy; }";
    for mut rig in Rig::both_ways(gpu, source) {
        for angle in [0.0f32, 1.0] {
            rig.set("angle", &[angle.into()]);
            rig.frame(&[]).assert_flat([angle.cos(), angle.sin(), angle.cos(), angle.sin()]);
        }
        assert_says(rig.runner.set("way", &[0.0, 0.0]), &["no uniform `way`"]);
    }
}

fn the_derive_hook_runs_only_when_something_has_changed(gpu: &Gpu) {
    let mut rig = Rig::new(gpu, "uniform float x; { vec4(x); }");
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    rig.runner.set_derive(move |_, _, _| _ = counter.fetch_add(1, Ordering::Relaxed));
    let changes: [fn(&mut Rig<'_>); 4] = [
        |_| {},
        |rig| rig.set("x", &[1.0]),
        |rig| rig.runner.set_time_ms(5.0),
        |rig| rig.resize([2, 2]),
    ];
    for (expected, change) in (1..).zip(changes) {
        for _ in 0..2 {
            change(&mut rig);
            rig.render(&[]).unwrap();
            assert_eq!(calls.load(Ordering::Relaxed), expected);
        }
    }
}
