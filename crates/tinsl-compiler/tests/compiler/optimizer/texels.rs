//! Reads that need no filter.

use super::{literal, optimized};

#[test]
fn whole_texel_reads_are_found_behind_calls_variables_and_loops() {
    for source in [
        "{ frag(npos + vec2(2., -1.) / res); }",
        "{ frag((pos + vec2(0., 3.)) / res); }",
        "def texel 1. / res { frag(npos - texel * vec2(1., 0.)); }",
        "{ step := 1. / res(0); frag(vec2(npos.x + step.x, npos.y - 2. * step.y)); }",
        "fn at(vec2 uv) { return frag(uv); } fn by(int x) { return at(npos + vec2(x, 0) / res); } { by(1) - by(-1); }",
        "fn box() { mut sum := vec4(0.); for (int i = -2; i <= 2; i++) { sum += frag(npos + vec2(i, -i) / res); } return sum / 5.; } { box(); }",
        "fn box() { mut sum := vec4(0.); for (float x = -1.; x <= 1.; x += 1.) { sum += frag(npos + x / res); } return sum / 3.; } { box(); }",
        "fn plus() { const vec2[] d = vec2[](vec2(1., 0.), vec2(0., -1.)); mut sum := vec4(0.); for (int i = 0; i < 2; i++) { sum += frag(npos + d[i] / res); } return sum * .5; } { plus(); }",
        "uniform int shift = 2; { frag(npos + float(shift) / res); }",
        "{ frag((floor(pos / 4.) * 4. + .5) / res); }",
        "{ frag(1. - npos); }",
    ] {
        assert!(!optimized(source).samples(), "{source}");
        assert!(literal(source).samples(), "{source}");
    }
}

#[test]
fn other_reads_keep_their_filter() {
    for source in [
        "{ frag(npos + .5 / res); }",
        "{ frag(npos + .01); }",
        "{ frag(npos.yx); }",
        "{ frag(npos + 1. / res.x); }",
        "{ frag(floor(pos) / res); }",
        "uniform float shift = .3; { frag(npos + shift / res); }",
        "fn f() { mut uv := npos; uv += .3 / res; return frag(uv); } { f(); }",
        "fn f() { mut sum := vec4(0.); for (float x = 0.; x < 1.; x += .5) { sum += frag(npos + x / res); } return sum * .5; } { f(); }",
        "fn at(float x) { return frag(npos + x / res); } { at(1.) - at(.5); }",
        "input mask; { frag(mask); }",
        "{ dFdx(frag); }",
    ] {
        assert!(optimized(source).samples(), "{source}");
    }
}

#[test]
fn loads_keep_the_edge_mode() {
    for edge in ["clamp", "repeat", "mirror"] {
        let source = format!(
            "#[edge({edge})] texture 1; {{ frag * frag; }} -> 1
             {{ vec4(frag1(npos + vec2(3., -2.) / res).rg, frag1(npos + vec2(-19., 12.) / res).ba); }}"
        );
        assert!(!optimized(&source).samples(), "{edge}");
    }
}

#[test]
fn a_position_keeps_its_side_effects() {
    optimized(
        "fn f() { mut n := 0; c := frag(npos + float(n++ * 0) / res); return c * float(n); } { f(); }",
    );
}

#[test]
fn constants_are_folded() {
    let case = optimized("{ a := 3.; b := a * 4. + .5; frag / b; }");
    assert!(case.planned.plan.shaders[0].contains("12.5"));
}
