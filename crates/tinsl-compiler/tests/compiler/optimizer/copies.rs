//! Copies that become renamings.

use tinsl_compiler::schedule::report::Obstacle;

use super::optimized;

fn fate_of(declarations: &str, copy: &str) -> String {
    let source =
        format!("{declarations} {{ BLUR; }} -> 1 1 -> {{ {copy}; }} -> 2 2 -> {{ BLUR; }}");
    optimized(&source).fates().split(' ').nth(1).unwrap().to_owned()
}

#[test]
fn a_copy_is_seen_however_it_is_written() {
    let functions = "fn same(vec4 c) { kept := c.abgr; return kept.abgr; }";
    for copy in
        ["frag", "frag(pos / res)", "vec4(frag.rgb, frag1.a) * 1.", "same(frag)", "frag; prev"]
    {
        assert_eq!(fate_of(functions, copy), "renamed", "{copy}");
    }
}

#[test]
fn what_changes_anything_is_no_copy() {
    for pass in ["frag.bgra", "vec4(frag.rgb, frag0.a)", "frag(npos + 1. / res)", "frag * 1.01"] {
        assert_eq!(fate_of("", pass), "drawn", "{pass}");
    }
    assert_eq!(fate_of("#[format(r8)] texture 2;", "frag"), "drawn");
    assert_eq!(fate_of("#[scale(.5)] texture 2;", "frag"), "drawn");
}

#[test]
fn a_renamed_texture_is_read_with_its_own_edge() {
    assert_eq!(fate_of("#[edge(repeat)] texture 2;", "frag"), "renamed");
}

#[test]
fn history_rotates_without_a_draw() {
    let case = optimized(
        "{ frag3; } -> 4 { frag2; } -> 3 { frag1; } -> 2 { BLUR; } -> 1
         1 -> { BLUR * .4 + (frag2 + frag3 + frag4) * .2; }",
    );
    assert_eq!(case.fates(), "renamed renamed renamed drawn drawn");
    assert_eq!(case.explain().textures, 4);
}

#[test]
fn the_hosts_image_is_renamed_within_a_frame_but_saved_for_the_next() {
    assert_eq!(optimized("{ frag; } -> 1 1 -> { BLUR; }").fates(), "renamed drawn");
    let case = optimized("{ frag1; } -> 2 { frag; } -> 1 2 -> { BLUR + frag1(npos * .9); }");
    assert_eq!(case.obstacle(1), Obstacle::HostTexture);
}
