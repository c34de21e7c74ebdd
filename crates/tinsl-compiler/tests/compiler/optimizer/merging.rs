//! Passes computed within their readers.

use tinsl_compiler::Options;
use tinsl_compiler::schedule::report::Obstacle;

use super::{Case, optimized};

const COSTLY: &str = "sin(frag * 9.) * cos(frag * 7.) + pow(frag, vec4(1.5))";

#[test]
fn a_chain_of_procedures_is_one_draw() {
    let case = optimized(
        "fn luma(vec3 c) { return dot(c, vec3(.3, .59, .11)); }
         uniform float amount = .7;
         pr tint(float by) { { mix(frag, vec4(luma(frag.rgb)), by); pow(prev, vec4(.9)); } }
         { @tint(amount); } { @tint(.2); } { @tint(npos.x); } { @tint(.4); } { @tint(amount); }",
    );
    assert_eq!(case.fates(), "merged merged merged merged drawn");
}

#[test]
fn a_merged_pass_still_clamps_rounds_and_loses_channels() {
    for format in ["rgba8", "rgba16f", "rgba32f", "r8", "r16f", "r32f", "rg16f"] {
        let case = optimized(&format!(
            "#[format({format})] texture a; #[format({format})] texture b;
             {{ frag / 64.; }} -> a {{ frag * 4. - 2.; }} -> b {{ frag(a) * 32. + frag(b) * .25; }}"
        ));
        assert_eq!(case.draws(), 1, "{format}");
    }
}

#[test]
fn a_pass_merges_into_one_that_also_reads_elsewhere() {
    assert_eq!(optimized("{ frag * frag; } -> 1 { frag1 - BLUR; }").fates(), "merged drawn");
}

#[test]
fn a_pass_that_is_read_at_other_pixels_or_sizes_stays() {
    for source in [
        "{ frag * frag; } { BLUR; }",
        "{ frag * frag; } { frag + frag(npos + 1. / res); }",
        "#[scale(.5)] texture half_size; { frag * frag; } -> half_size { frag(half_size); }",
    ] {
        assert_eq!(optimized(source).obstacle(0), Obstacle::ReadElsewhere, "{source}");
    }
}

#[test]
fn derivatives_keep_their_own_draw() {
    for source in ["{ frag * frag; } { dFdx(frag); }", "{ fwidth(frag); } { frag * frag; }"] {
        assert_eq!(optimized(source).obstacle(0), Obstacle::Derivatives, "{source}");
    }
}

#[test]
fn only_cheap_work_is_repeated() {
    let source = |work: &str| {
        format!("{{ {work}; }} -> 1 {{ frag1 * .5; }} -> 2 2 -> {{ BLUR + frag1 * .5; }}")
    };
    assert_eq!(optimized(&source("1. - frag")).fates(), "merged+merged drawn drawn");
    assert_eq!(optimized(&source(COSTLY)).obstacle(0), Obstacle::Costly);
}

#[test]
fn costly_work_merges_when_its_readers_do() {
    let case = optimized(&format!(
        "{{ {COSTLY}; }} -> 1 {{ frag1 * .5; }} -> 2 {{ frag1.bgra; }} -> 3 {{ frag2 + frag3 * .4; }}"
    ));
    assert_eq!(case.draws(), 1);
}

#[test]
fn a_merged_pass_reads_what_was_there_at_its_own_turn() {
    let case =
        optimized("{ BLUR; } { BLUR * .5; } -> 1 loop 3 { 1. - BLUR; } { frag1 + BLUR * .5; }");
    assert_eq!(case.fates(), "drawn merged drawn drawn");
}

#[test]
fn a_pass_merges_past_a_once_that_does_not_need_it() {
    let case = optimized("{ frag * .5; } -> 1 once { BLUR; } -> 2 { frag1 + frag2 * .5; }");
    assert_eq!(case.fates(), "merged drawn drawn");
    let case =
        optimized("{ frag * .5; } -> 1 1 -> once { 1. - frag; } -> 2 { frag1 + frag2 * .5; }");
    assert_eq!(case.obstacle(0), Obstacle::ReadInGroup);
}

#[test]
fn no_pass_comes_to_read_more_than_sixteen_textures() {
    let fills: String = (1..=20).map(|n| format!("{{ BLUR * {n}. / 20.; }} -> {n} ")).collect();
    let sum = |range: std::ops::RangeInclusive<u32>| -> String {
        range.map(|n| format!("frag{n}(npos * .9) * .05 + ")).collect()
    };
    let case = optimized(&format!(
        "{fills} {{ {} 0.; }} -> 21 {{ {} frag21; }}",
        sum(1..=10),
        sum(11..=20)
    ));
    assert_eq!(case.obstacle(20), Obstacle::TooManyReads);
}

#[test]
fn the_draw_that_presents_also_updates_feedback() {
    let case = optimized("{ mix(frag1, frag0, .3); } -> 1 { frag1; } -> 2 { frag0 - frag2 * .5; }");
    assert_eq!(case.draws(), 1);
    let case = optimized("{ frag1 * .5 + frag * .5; } -> 1 1 -> { BLUR; }");
    assert_eq!(case.draws(), 2);
}

#[test]
fn kept_textures_are_stored_and_marked() {
    let source = "{ frag * .5; } -> 1 { frag1 * .5; } -> 2 { frag * .1; } -> 3 { frag2; } -> 4";
    for optimize in [false, true] {
        let case =
            Case::new(source, &Options { optimize, keep_textures: true, ..Options::default() });
        case.assert_same_pictures();
        assert!(case.planned.plan.slots.iter().take(5).all(|slot| slot.inspectable));
        assert!(!case.fates().contains("dropped"));
    }
    assert!(optimized(source).planned.plan.slots.iter().all(|slot| !slot.inspectable));
}
