//! Names, procedures, options and the frame's output.

use tinsl_compiler::eval::Evaluator;

use crate::support::{INPUT, Program, assert_near, assert_pixel};

#[test]
fn later_keywords_are_still_names() {
    let words = "texture input region import as pub glsl option semantic weave feature genType \
                 fn pr def mut final loop once refresh filter half sample attribute varying";
    for word in words.split_whitespace() {
        let variable = format!(
            "fn f() {{ mut {word} := .25; {word} += .25; return vec4({word}); }} {{ f(); }}"
        );
        assert_pixel(&variable, [0.5; 4]);
        assert_pixel(
            &format!("fn {word}(float x) {{ return vec4(x); }} {{ {word}(.5); }}"),
            [0.5; 4],
        );
        assert_pixel(&format!("pr {word}() {{ frag; }} {{ @{word}(); }}"), INPUT);
        assert_pixel(&format!("{{ {word} := frag; {word} * 1.; }}"), INPUT);
    }
    for word in words.split_whitespace().take(12) {
        let texture = format!(
            "def {word} 1 {{ frag; }} -> {word} {word} -> loop {word} {{ frag; }} -> {word} {{ frag({word}); }}"
        );
        assert_pixel(&texture, INPUT);
        assert_pixel(&format!("def {word} frag def copy {word} {{ copy; }}"), INPUT);
    }
}

#[test]
fn a_struct_may_take_a_keyword_of_another_language() {
    assert_pixel("struct let { float m; } { let v = let(1.); vec4(v.m); }", [1.0; 4]);
}

#[test]
fn variables_may_take_the_names_of_built_ins() {
    assert_pixel(
        "fn f(float time, vec2 pos) { length := length(pos); return vec4(length * time); } { f(.1, vec2(3., 4.)); }",
        [0.5; 4],
    );
    assert_pixel("def res res * .5 { vec4(res, res); }", [0.5; 4]);
}

#[test]
fn a_def_ends_where_the_next_item_starts() {
    assert_pixel("def gain .5 -1 -> { frag * gain; } -> -1", INPUT.map(|it| it * 0.5));
    assert_pixel("def one 1 def same one 0 -> { frag; } -> same same -> { frag; }", INPUT);
}

#[test]
fn integer_constants_wrap() {
    let source = "{ vec4(2147483647 + 1 == -2147483648, 0xFFFFFFFF == -1, 0u - 1u == 4294967295u, 1 << 31 < 0); }";
    assert_pixel(source, [1.0; 4]);
}

#[test]
fn named_arguments_are_evaluated_as_written() {
    let source = "fn pair(int a, int b) { return vec4(a, b, 0, 0); }
        fn f() { mut n := 1; return pair(b: n++, a: n++); } { f(); }";
    assert_pixel(source, [2.0, 1.0, 0.0, 0.0]);
}

#[test]
fn a_case_sees_the_variables_of_earlier_cases() {
    let source = "uniform int n; fn f() { switch (n) { case 0: mut x := 1.; case 1: x += 2.; return vec4(x); } return frag; } { f(); }";
    assert_near(Program::new(source).pixel(), [3.0; 4]);
    assert_near(Program::new(source).pixel_with(&[("n", &[1.0])]), [2.0; 4]);
}

#[test]
fn arguments_of_procedures_are_evaluated_at_each_use() {
    assert_pixel("pr twice(vec4 next) { next; next; } { vec4(1.); @twice(prev * 3.); }", [9.0; 4]);
    assert_pixel(
        "pr sum(float n) { vec4(n, n, n, 0.); } { mut i := 0.; @sum(i++); }",
        [0.0, 1.0, 2.0, 0.0],
    );
    assert_pixel("pr show(vec4 c) { 1 -> { c; } } { vec4(1.); } -> 1 { @show(frag); }", [1.0; 4]);
}

#[test]
fn a_procedure_has_locals_of_its_own() {
    assert_pixel(
        "pr add(vec4 by) { c := prev; c + by; } { c := vec4(1.); c; @add(c); @add(c * 2.); prev + c; }",
        [5.0; 4],
    );
}

#[test]
fn a_texture_parameter_means_the_callers_texture() {
    let source = "pr halo(texture source = -1) { texture small; { vec4(0.); } -> small small -> { frag + frag(source); } }
        { frag.abgr; } -> 1 1 -> { @halo(); }";
    assert_pixel(source, [0.8, 0.6, 0.4, 0.2]);
}

#[test]
fn options_are_constants_in_each_variant() {
    let program = Program::new(
        "option Quality { low, medium, high } quality = medium;
         option bool flip;
         def taps quality == Quality::high ? 3. : 1.
         fn rank(Quality q) { switch (q) { case Quality::low: return 0.; default: return float(q); } }
         pr maybe(bool yes) { if (yes) { vec4(1.); } else { vec4(0.); } }
         { @maybe(flip || quality > Quality::medium); const t := taps * 2.; vec4(t, rank(quality), frag.r, 1.); }",
    );
    assert_eq!(program.built().planned.unwrap().plan.variants.len(), 6);
    assert_near(program.pixel(), [2.0, 1.0, 0.0, 1.0]);
    assert_near(program.pixel_with(&[("quality", &[2.0])]), [6.0, 2.0, 1.0, 1.0]);
    assert_near(program.pixel_with(&[("quality", &[0.0]), ("flip", &[1.0])]), [2.0, 0.0, 1.0, 1.0]);
}

#[test]
fn a_last_block_that_does_not_run_shows_its_out() {
    assert_pixel("{ vec4(1.); } -> 1 loop 0 { frag; } -> 1", [1.0; 4]);
    let source = "#[range(0, 2)] uniform int n; { vec4(1.); } -> 1 loop n { { frag; } -> 2 } -> 1";
    assert_near(Program::new(source).pixel(), [1.0; 4]);
    assert_near(Program::new(source).pixel_with(&[("n", &[2.0])]), INPUT);
}

#[test]
fn a_last_once_block_keeps_its_picture() {
    let effect = Program::new("once { vec4(time); }").built().effect.unwrap();
    let mut evaluator = Evaluator::new(&effect);
    for time in [0.2, 0.4, 0.6] {
        evaluator.set_time(time);
        assert_near(evaluator.render(&[], [1, 1], false).unwrap().pixels[0], [0.2; 4]);
    }
}

#[test]
fn the_image_is_needed_only_if_it_is_read() {
    let is_read = |source: &str| Program::new(source).built().interface.inputs[0].is_read;
    assert!(is_read("{ frag; }"));
    assert!(is_read("once { vec4(1.); } { frag; }"));
    assert!(!is_read("{ vec4(npos, 0., 1.); } { frag; }"));
    assert!(!is_read("{ frag1 + .1; } -> 1"));
}

#[test]
fn docs_reach_the_parameters() {
    let source = "/// First.\n#[range(0., .1)]\n/** Second.\n * Third. */ uniform float gain = .05; //// Not this.\n{ frag * gain; }";
    let plan = Program::new(source).built().planned.unwrap().plan;
    assert_eq!(plan.parameters[0].doc, "First.\nSecond.\nThird.");
    assert_eq!(plan.parameters[0].range, Some((0.0, 0.1)));
}
