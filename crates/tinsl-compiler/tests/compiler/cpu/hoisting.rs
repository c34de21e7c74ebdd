//! Work that moves from shaders to the CPU, and work that must not.

use tinsl_compiler::eval::Evaluator;
use tinsl_compiler::layout::Layout;
use tinsl_compiler::limits::UNIFORM_BYTES;

use super::{effect, frame};

/// The types of the hoisted uniforms. The picture must be the same to the bit, as one CPU does both.
#[track_caller]
fn hoisted(text: &str) -> Vec<String> {
    let effects = [false, true].map(|optimize| effect(text, optimize));
    let mut evaluators = effects.each_ref().map(Evaluator::new);
    for (time, size) in [(0., [4, 4]), (1234., [4, 4]), (1234., [5, 3])] {
        let [written, optimized] = evaluators.each_mut().map(|evaluator| {
            evaluator.set_time(time);
            frame(evaluator, size)
        });
        assert_eq!(written, optimized, "at {time} ms and {size:?}");
    }
    let [written, optimized] = effects.map(|effect| effect.interface);
    assert!(Layout::new(&optimized).total_bytes() <= UNIFORM_BYTES);
    optimized.uniforms.values().skip(written.uniforms.len()).map(|it| it.ty.to_string()).collect()
}

const NONE: [&str; 0] = [];

#[test]
fn the_largest_uniform_expression_moves_through_defs_and_locals() {
    assert_eq!(
        hoisted("def tint vec4(sin(time + vec3(0., 2., 4.)), 1.) { frag * tint; }"),
        ["vec4"]
    );
    let steps = "{ s := sin(time); c := cos(time); m := mat2(c, s, -s, c); frag(m * npos); }";
    assert_eq!(hoisted(steps), ["mat2"]);
    assert_eq!(hoisted("{ v := sin(time * vec2(1., 2.)); frag * v.x + frag * v.y; }"), ["vec2"]);
}

#[test]
fn work_on_uniform_arguments_moves_out_of_a_call_that_varies() {
    let text = "uniform float stops = .5;
        fn expose(vec4 c, float by) { return c * exp2(by); }
        { expose(frag, stops) + expose(frag.bgra, sin(time)) + expose(frag, npos.x); }";
    assert_eq!(hoisted(text), ["float", "float"]);
}

#[test]
fn passes_and_variants_share_a_uniform() {
    let text = "option bool more = true;
        { frag * sin(time); } -> 1
        if (more) { 1 -> { frag(npos.yx) + sin(time); } -> 1 }
        { frag1(npos * .5) - sin(time); }";
    assert_eq!(hoisted(text), ["float"]);
}

#[test]
fn res_is_the_size_of_each_passs_own_target() {
    let text = "#[scale(.5)] texture half_size;
        fn glow() { return frag * .1 * log(res.x + res.y); }
        fn looped() { mut sum := 0.; for (int i = 0; i < 3; i++) { sum += .01 * log(res.x); } return sum; }
        { glow() + looped(); } -> half_size
        { glow() + looped() + frag(half_size); }";
    assert!(hoisted(text).len() >= 3);
    assert_eq!(hoisted("input mask; { frag * sin(res(mask).x); }"), NONE);
}

#[test]
fn cheap_and_constant_work_stays() {
    assert_eq!(hoisted("uniform float gain = 1.; { frag(npos + 1. / res) * (gain * 2.); }"), NONE);
    assert_eq!(hoisted("fn wave(float x) { return sin(x); } { frag * wave(1.); }"), NONE);
}

#[test]
fn rounding_error_never_moves_in_front_of_a_hash_or_a_threshold() {
    for text in [
        "{ frag * fract(sin(time) * 43758.5); }",
        "{ s := sin(time); frag * fract(s * 437.5 + npos.x); }",
        "fn hash(vec2 p) { return fract(sin(dot(p, vec2(12.9, 78.2))) * 437.5); }
         { vec4(hash(npos + cos(time))); }",
        "fn late(float x) { mut v := 0.; v += x; return floor(v); } { frag * late(exp(time * .001)); }",
        "{ frag * sin(cos(time) * 43758.5); }",
        "{ sin(time) > 0. ? frag : frag.bgra; }",
        "{ frag * float(int(pow(2., time * .001))); }",
        "{ vec4(sin(time)); fract(prev * 99. + frag); }",
        "fn flicker() { for (int i = 0; i < 4; i++) { if (sin(time) > .1) { return 1.; } } return 0.; }
         { frag * flicker(); }",
    ] {
        assert_eq!(hoisted(text), NONE, "{text}");
    }
}

#[test]
fn exact_hashes_and_edges_between_pixels_may_move() {
    let hash = "fn mixed(uint x) {
          mut h := x;
          for (int i = 0; i < 4; i++) { h ^= h >> 15; h *= 2654435761u; }
          return h;
        }
        { frag * fract(float(mixed(uint(time)) >> 20) * .01 + npos.x); }";
    assert_eq!(hoisted(hash), ["float"]);
    assert_eq!(hoisted("{ frag * step(npos.x, sin(time)); }"), ["float"]);
    assert_eq!(hoisted("{ frag * sin(floor(time) * .1); }"), ["float"]);
}

#[test]
fn only_loops_that_surely_and_soon_end_move() {
    let with = |header: &str, extra: &str| {
        hoisted(&format!(
            "uniform int n = 3; uniform bool wanted = false;
             fn series() {{ mut sum := 0.; for ({header}) {{ sum += sum * .5 + time; {extra} }} return sum; }}
             {{ wanted ? frag * series() : frag; }}"
        ))
    };
    assert_eq!(with("int i = 0; i < 8; i++", ""), ["float"]);
    assert_eq!(
        with("float i = 8.; i >= 0.; i -= 2.", ""),
        NONE,
        "it compares floats that were added up"
    );
    for (header, extra) in [
        ("int i = 0; i < n; i++", ""),
        ("int i = 0; i < 8; i++", "i--;"),
        ("int i = 0; i < 8; i--", ""),
        ("uint i = 8u; i >= 0u; i--", ""),
        ("int i = 0; i < 900000; i++", ""),
    ] {
        assert_eq!(with(header, extra), NONE, "{header}");
    }
}

#[test]
fn a_full_uniform_block_takes_no_more() {
    let text = "uniform vec4[1023] table;
        { frag * sin(time * vec4(1., 2., 3., 4.)) + frag * cos(time) + table[int(pos.x)]; }";
    assert_eq!(hoisted(text), ["vec4"]);
}

#[test]
fn calls_that_double_at_every_level_stay_cheap_to_study() {
    let mut text = "fn f0(float x, vec4 c) { return c * sin(x); }".to_owned();
    for level in 1..=12 {
        let inner = level - 1;
        text += &format!(
            "fn f{level}(float x, vec4 c) {{ return f{inner}(x + 1., c) + f{inner}(x * .5, c); }}"
        );
    }
    text += "{ f12(time, frag); }";
    assert!(effect(&text, true).code.functions.len() < 2000);
    assert!(!hoisted(&text).is_empty());
}
