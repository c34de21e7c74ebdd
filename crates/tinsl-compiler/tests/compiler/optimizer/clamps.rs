//! The clamps that a merged pass keeps.

use super::optimized;

/// How the first pass is clamped once it is merged into another.
fn clamp_of(first: &str) -> &'static str {
    let case = optimized(&format!("{first} {{ frag.gbar; }}"));
    assert_eq!(case.draws(), 1, "{first}");
    let shader = &case.planned.plan.shaders[0];
    let (_, rounded) = shader.split_once("= round(").unwrap();
    ["clamp", "min", "max"].into_iter().find(|name| rounded.starts_with(name)).unwrap_or("none")
}

#[test]
fn a_side_that_cannot_be_passed_is_not_clamped() {
    for (first, clamp) in [
        ("{ 1. - frag; }", "none"),
        ("{ frag * (1. - length(npos - .5)); }", "none"),
        ("{ mix(frag, frag.bgra, smoothstep(.2, .6, npos.x)); }", "none"),
        ("fn half(vec4 c) { if (c.r > .5) { return c / 2.; } return c; } { half(frag); }", "none"),
        ("{ frag * 1.1; }", "min"),
        ("{ vec4(distance(frag.rg, frag.ba)); }", "min"),
        ("{ frag - .1; }", "max"),
        ("{ (frag - .5) * 1.1 + .5; }", "clamp"),
    ] {
        assert_eq!(clamp_of(first), clamp, "{first}");
    }
}

#[test]
fn what_may_be_anything_is_clamped() {
    for first in [
        "#[range(0., 1.)] uniform float gain = .5; { frag * gain; }",
        "input mask; { frag(mask); }",
        "{ frag / frag.gbar; }",
        "{ mix(frag, frag.bgra, 1.2); }",
        "fn f() { mut c := frag; c += 2.; return c; } { f(); }",
        "fn f(vec4 c) { if (c.r > .5) { return c - 3.; } return c + 3.; } { f(frag); }",
        "glsl { void raise(inout vec4 c) { c += 2.; } vec4 f(vec4 c) { raise(c); return c; } } { f(frag); }",
    ] {
        assert_eq!(clamp_of(first), "clamp", "{first}");
    }
}
