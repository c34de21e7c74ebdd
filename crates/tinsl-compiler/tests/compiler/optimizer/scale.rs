//! Programs at the limits, on which a step that took more than linear time would not finish.

use tinsl_compiler::Options;

use super::Case;

fn planned(source: &str) -> Case {
    Case::new(source, &Options::default())
}

#[test]
fn a_chain_of_four_thousand_passes_merges_into_shaders_of_bounded_size() {
    let case = planned(&"{ frag * .99; }".repeat(4096));
    assert_eq!(case.draws(), 64);
    assert!(case.planned.plan.shaders.len() <= 2);
}

#[test]
fn history_that_takes_a_thousand_frames_to_show_stays() {
    let shifts: String = (1..1000).rev().map(|n| format!("{{ frag{n}; }} -> {} ", n + 1)).collect();
    let case = planned(&format!("{shifts} {{ BLUR; }} -> 1 1000 -> {{ BLUR; }}"));
    let written = &case.planned.report.variants[0].written;
    assert!(written.iter().all(|pass| pass.fates[0].name() != "dropped"));
}

#[test]
fn nested_loops_are_not_peeled_without_end() {
    let (open, close) = ("loop 2 { ".repeat(14), "}".repeat(14));
    let case = planned(&format!("{open} frag * .9; refresh; BLUR; {close} {{ 1. - frag; }}"));
    assert!(case.steps() < 2000, "{}", case.steps());
}

#[test]
fn calls_with_ever_new_arguments_are_not_all_specialised() {
    let mut source = "fn f0(float x) { return frag(npos + x / res); }".to_owned();
    for level in 1..=14 {
        let below = level - 1;
        source +=
            &format!("fn f{level}(float x) {{ return f{below}(x * 2.) + f{below}(x * 2. + 1.); }}");
    }
    let case = planned(&format!("{source} {{ f14(0.); }}"));
    assert!(case.planned.effect.code.functions.len() < 5000);
}
