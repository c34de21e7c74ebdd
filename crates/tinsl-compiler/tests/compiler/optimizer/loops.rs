//! Merging across the ends of loops.

use super::optimized;

#[test]
fn the_last_round_merges_with_what_follows() {
    let case = optimized("{ BLUR; } loop 5 { BLUR; } { frag * frag; }");
    assert_eq!((case.draws(), case.fates().as_str()), (6, "drawn drawn+merged drawn"));
}

#[test]
fn a_round_merges_with_the_next_and_with_what_comes_before() {
    let case =
        optimized("{ 1. - frag; } loop 6 { frag * .9 + .1; refresh; BLUR; } { frag * frag; }");
    assert_eq!(case.draws(), 7);
}

#[test]
fn tables_do_not_grow_with_the_count() {
    let steps = |count| {
        optimized(&format!("loop {count} {{ frag * .9; refresh; BLUR + .1; }} {{ 1. - frag; }}"))
            .steps()
    };
    assert_eq!(steps(4), steps(40));
}

#[test]
fn a_loop_over_its_own_pixel_runs_in_the_shader() {
    assert_eq!(optimized("loop 100 { frag * .99 + .003; } { 1. - frag; }").draws(), 1);
    assert_eq!(optimized("loop 3 { loop 4 { frag * .9; } { frag.gbra + .1; } }").draws(), 1);
    assert_eq!(optimized("loop 9 { { frag * .9; } -> 1 { frag1; } } { 1. - frag; }").draws(), 1);
}

#[test]
fn a_very_long_loop_is_cut_into_shaders_of_bounded_work() {
    let draws = optimized("loop 2000 { frag.gbar * .999; } { 1. - frag; }").draws();
    assert!((2..20).contains(&draws), "{draws}");
}

#[test]
fn a_loop_that_reads_nothing_of_its_own_runs_one_time() {
    assert_eq!(optimized("loop 40 { BLUR; } -> 1 1 -> { BLUR; }").draws(), 2);
}

#[test]
fn uniform_counts_hold_at_both_ends_of_their_range() {
    for least in [0, 1, 2] {
        let uniform = format!("#[range({least}, 4)] uniform int n = 2;");
        for rounds in 0..6 {
            let draws = |body: &str| {
                let source =
                    format!("{uniform} {{ 1. - frag; }} loop n {{ {body}; }} {{ frag * frag; }}");
                optimized(&source).with("n", rounds).draws()
            };
            let unmerged = usize::from(least == 0);
            assert_eq!(draws("frag * .8"), 1);
            assert_eq!(draws("BLUR"), 1 + unmerged + rounds.clamp(least, 4) as usize);
        }
    }
}

#[test]
fn a_once_in_a_peeled_loop_still_runs_one_time() {
    optimized("loop 3 { { frag * .9; } once { frag + .2; } { BLUR; } } { 1. - frag; }");
}
