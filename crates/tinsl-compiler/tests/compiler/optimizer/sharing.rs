//! Textures, shaders and passes that are stored once.

use super::{literal, optimized};

#[test]
fn textures_whose_lives_do_not_overlap_are_one() {
    let chain: String = (0..12).map(|n| format!("{n} -> {{ BLUR; }} -> {} ", n + 1)).collect();
    let source = format!("{chain} 12 -> {{ BLUR; }}");
    assert_eq!(optimized(&source).explain().textures, 2);
    assert_eq!(literal(&source).explain().textures, 2);
}

#[test]
fn one_pass_reads_the_input_in_place_and_writes_straight_to_the_output() {
    for case in [optimized("{ BLUR; }"), literal("{ BLUR; }")] {
        assert_eq!((case.draws(), case.explain().textures), (1, 0));
    }
}

#[test]
fn the_same_code_on_other_textures_is_one_shader() {
    let case =
        optimized("{ BLUR; } -> 1 1 -> { BLUR; } -> 2 2 -> { BLUR; } -> 3 3 -> { BLUR * .5; }");
    assert_eq!((case.planned.plan.passes.len(), case.planned.plan.shaders.len()), (4, 2));
}

#[test]
fn variants_share_the_passes_that_they_have_in_common() {
    let case = optimized(
        "option bool dim = false; option bool flip = false;
         { frag * .9; } { 1. - frag; } { BLUR; }
         { dim ? BLUR * .5 : BLUR * .9; } { flip ? (BLUR).bgra : BLUR; }",
    );
    let plan = &case.planned.plan;
    assert_eq!((plan.variants.len(), plan.passes.len()), (4, 6));
}
