//! Passes that are skipped while nothing that they depend on changes.

use tinsl_plan::machine::{Frame, Machine};

use super::{Case, optimized};

const PATTERN: &str = "fn pattern(float k) { return sin(npos.xyxy * k) * cos(npos.yxyx * 7.); }";

/// The draws in each frame, given its time and the value of the first uniform.
fn draws_in(case: &Case, frames: &[(f32, f32)]) -> Vec<usize> {
    let plan = &case.planned.plan;
    let (mut machine, mut words) = (Machine::new(plan, [8, 8]), case.words.clone());
    let mut derive = tinsl_compiler::eval::deriver(&case.planned.effect);
    let draw = |&(time, value): &(f32, f32)| {
        if let Some(parameter) = plan.parameters.first() {
            words[parameter.words[0] as usize] = value.to_bits();
        }
        derive(&mut words, time, [8, 8]);
        machine.run(plan, &Frame::new(&words, time));
        machine.draws()
    };
    frames.iter().map(draw).collect()
}

const FRAMES: &[(f32, f32)] = &[(0., 1.), (0., 1.), (5., 1.), (5., 2.), (5., 2.)];

#[test]
fn a_costly_pass_runs_again_only_for_what_it_depends_on() {
    let draws = |argument: &str| {
        let source = format!(
            "uniform float k; uniform float twice := k * 2.; uniform float late := time + 1.; {PATTERN}
             {{ pattern({argument}); }} -> 1 1 -> {{ BLUR * frag0 * k; }}"
        );
        draws_in(&optimized(&source), FRAMES)
    };
    assert_eq!(draws("3."), [2, 1, 1, 1, 1]);
    assert_eq!(draws("k"), [2, 1, 1, 2, 1]);
    assert_eq!(draws("twice"), [2, 1, 1, 2, 1]);
    assert_eq!(draws("time"), [2, 1, 2, 1, 1]);
    assert_eq!(draws("late"), [2, 1, 2, 1, 1]);
    assert_eq!(draws("frag0.r"), [2; 5]);
}

#[test]
fn a_costly_pass_is_cached_and_a_cheap_one_merged() {
    let case = optimized(&format!("{PATTERN} {{ pattern(3.); }} -> 1 {{ frag * frag1; }}"));
    assert_eq!(case.fates(), "cached drawn");
    assert_eq!(optimized("{ npos.xyxy; } -> 1 { frag * frag1; }").fates(), "merged drawn");
    assert_eq!(optimized("{ npos.xyxy; } -> 1 1 -> { frag0 * BLUR; }").fates(), "cached drawn");
}

#[test]
fn a_chain_with_a_loop_is_cached_whole_in_one_texture() {
    let case = optimized(&format!(
        "{PATTERN} {{ pattern(3.); }} -> 1 1 -> loop 50 {{ BLUR; }} -> 1 {{ frag * frag1; }}"
    ));
    assert_eq!(draws_in(&case, FRAMES), [52, 1, 1, 1, 1]);
}

#[test]
fn a_uniform_reruns_only_the_passes_after_it() {
    let case = optimized(&format!(
        "uniform float k; {PATTERN}
         {{ pattern(3.); }} -> 1 1 -> {{ BLUR * k; }} -> 1 1 -> {{ BLUR * frag0; }}"
    ));
    assert_eq!(draws_in(&case, FRAMES), [3, 1, 1, 2, 1]);
}

#[test]
fn a_cached_result_survives_later_writes_to_its_texture() {
    let case = optimized(&format!(
        "{PATTERN} {{ pattern(3.); }} -> 1 1 -> {{ BLUR * frag0; }} -> 1 1 -> {{ BLUR; }}"
    ));
    assert_eq!(case.fates(), "cached drawn drawn");
}

#[test]
fn what_a_once_made_counts_as_unchanging() {
    let (seed, blur) = ("once { frag; } -> 1", "1 -> { BLUR; } -> 2");
    let show = "2 -> { BLUR * frag0; }";
    assert_eq!(optimized(&format!("{seed} {blur} {show}")).draws(), 1);
    assert_eq!(optimized(&format!("{blur} {seed} {show}")).draws(), 2);
}

#[test]
fn feedback_is_never_cached() {
    let case =
        optimized(&format!("{PATTERN} {{ frag1 * .5 + pattern(3.); }} -> 1 1 -> {{ BLUR; }}"));
    assert_eq!(draws_in(&case, FRAMES), [2; 5]);
}
