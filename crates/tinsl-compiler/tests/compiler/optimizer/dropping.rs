//! Passes whose result never reaches an output.

use super::{literal, optimized};

#[test]
fn a_pass_that_nothing_reads_goes_with_those_that_feed_it() {
    let source = "{ BLUR; } -> 1 1 -> { BLUR; } -> 2 { BLUR; }";
    assert_eq!(optimized(source).fates(), "dropped dropped drawn");
    assert_eq!(literal(source).fates(), "drawn drawn drawn");
}

#[test]
fn a_pass_that_is_overwritten_goes() {
    let case = optimized("{ BLUR; } -> 1 { 1. - BLUR; } -> 1 1 -> { BLUR; }");
    assert_eq!(case.fates(), "dropped drawn drawn");
}

#[test]
fn feedback_that_only_feeds_itself_goes() {
    let case = optimized("{ frag2 * .5 + frag; } -> 1 1 -> loop 9 { BLUR; } -> 2 { BLUR; }");
    assert_eq!(case.fates(), "dropped dropped drawn");
}

#[test]
fn what_a_later_frame_shows_stays() {
    let case = optimized("2 -> { BLUR; } -> 3 1 -> { BLUR; } -> 2 { BLUR; } -> 1 3 -> { BLUR; }");
    assert_eq!(case.fates(), "drawn drawn merged drawn");
}

#[test]
fn what_only_another_variant_reads_stays() {
    let case = optimized(
        "option bool frozen = false;
         if (frozen) { 1 -> { BLUR; } } else { { BLUR; } -> 1 { 1. - BLUR; } }
         { BLUR; }",
    );
    assert_eq!(case.fates(), "merged drawn drawn");
}

#[test]
fn a_write_before_a_loop_that_may_not_run_stays() {
    let source = |least| {
        format!(
            "#[range({least}, 3)] uniform int n = 1;
             {{ BLUR; }} -> 1 loop n {{ 1. - BLUR; }} -> 1 1 -> {{ BLUR; }}"
        )
    };
    assert_eq!(optimized(&source(0)).with("n", 0).fates(), "drawn drawn drawn");
    assert_eq!(optimized(&source(1)).fates(), "dropped drawn drawn");
}

#[test]
fn a_read_that_constants_rule_out_keeps_nothing_alive() {
    let case = optimized(
        "fn pick() { level := 2; if (level * 2 > 5) { return frag1; } return frag0; }
         { BLUR; } -> 1 { unused := frag1; frag1; pick(); }",
    );
    assert_eq!(case.fates(), "dropped drawn");
}

#[test]
fn the_size_of_a_texture_does_not_need_its_contents() {
    let case = optimized(
        "#[size(4, 2)] texture small;
         { BLUR; } -> small { BLUR; } -> 1 { vec4(res(small) / 8., res(1) / 8.); }",
    );
    assert_eq!(case.fates(), "dropped dropped drawn");
}
