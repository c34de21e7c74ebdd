//! What `explain` says.

use tinsl_compiler::Options;
use tinsl_compiler::schedule::report::Origin;

use super::{Case, optimized};

const SOURCE: &str = "{ frag * .5; } -> 1
{ frag.bgra; } -> 2
1 -> loop 3 { frag(npos * .9); } -> 1
{ frag1; } -> 3
{ frag3(npos * .9) + frag4 * .5; } -> 4";

#[test]
fn the_text_gives_each_pass_its_fate_and_lists_the_steps() {
    assert_eq!(
        optimized(SOURCE).explain().text(),
        "effect: 5 passes as written; 5 draws a frame, 3 textures, 3 shaders

Passes as written
  1  test.tinsl:1  frag * .5 -> 1
       draw 1, not merged: it is read at other pixels, or at another size
  2  test.tinsl:2  frag.bgra -> 2
       dropped: its result never reaches the output
  3  test.tinsl:3  frag(npos * .9) -> 1
       draw 2, not merged: a later frame or round reads it
  4  test.tinsl:4  frag1 -> 3
       renamed: it only copies a texture
  5  test.tinsl:5  frag3(npos * .9) + frag4 * .5 -> output
       draw 3

A frame
  input `image` -> 0
  draw 1: 0 -> 1  (pass 1)
  loop 3
    draw 2: 1 -> 1  (pass 3)
  rename 1 -> 3
  draw 3: 3, 4 -> output, 4  (pass 5)
"
    );
}

#[test]
fn edges_follow_renamings_loops_and_frames() {
    let case = optimized(SOURCE);
    let edges = case.explain().edges;
    let edges: Vec<_> = edges.iter().map(|it| (it.from, it.to, it.is_from_earlier_frame)).collect();
    use Origin::{Draw, Input};
    assert_eq!(
        edges,
        [
            (Input(0), 0, false),
            (Draw(0), 1, false),
            (Draw(1), 1, false),
            (Draw(1), 2, false),
            (Draw(2), 2, true)
        ]
    );
}

#[test]
fn a_users_text_stays_text() {
    let name = "a\"]; \\N &lt;\n\u{1b}[2J".to_owned();
    let case = Case::new("{ \"red\"4 * frag; }", &Options { name, ..Options::default() });
    let (dot, text) = (case.explain().dot(), case.explain().text());
    assert!(dot.starts_with("digraph \"a\\\"]; \\\\N &amp;lt;\u{fffd}\u{fffd}[2J\" {\n"), "{dot}");
    assert!(dot.contains("\\\"red\\\"4 * frag\\l"), "{dot}");
    assert!(!text.contains('\u{1b}'));
}
