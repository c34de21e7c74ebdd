//! Conversions and weaves. Each coercion leaves a digit, so that a value spells the chain that it took.

use crate::support::{Program, assert_near, assert_pixel};

const PROPERTIES: &str = "semantic stage { a, b, c, d }
    semantic side { left, right }
    float<a, left> start() { return 1.; }
    #[coerce] float<b> ab(float<a> x) { return x * 10. + 2.; }
    #[coerce] float<c> bc(float<b> x) { return x * 10. + 3.; }\n";

#[track_caller]
fn assert_spells(rest: &str, digits: f32) {
    assert_pixel(&format!("{PROPERTIES}{rest}"), [digits; 4]);
}

#[test]
fn a_call_converts_through_a_chain() {
    assert_spells("fn show(float<c> x) { return vec4(x); } { show(start()); }", 123.0);
}

#[test]
fn shorter_beats_cheaper() {
    assert_spells(
        "#[coerce(cost = 99)] float<c> ac(float<a> x) { return x * 10. + 9.; } fn show(float<c> x) { return vec4(x); } { show(start()); }",
        19.0,
    );
}

#[test]
fn cheaper_wins_among_the_shortest() {
    assert_spells(
        "#[coerce(cost = 0)] float<b> free(float<a> x) { return x * 10. + 7.; } fn show(float<c> x) { return vec4(x); } { show(start()); }",
        173.0,
    );
}

#[test]
fn a_coercion_keeps_other_properties_and_the_first_declared_goes_first() {
    let flip = "#[coerce] float<right> flip(float<left> x) { return x * 10. + 5.; }";
    assert_spells(
        &format!("{flip} fn show(float<b, right> x) {{ return vec4(x); }} {{ show(start()); }}"),
        125.0,
    );
    assert_spells(
        &format!("{flip} fn show(float<right> x) {{ return vec4(x); }} {{ show(start()); }}"),
        15.0,
    );
}

#[test]
fn a_coercion_may_change_the_storage_type_and_read_uniforms() {
    let rest = "uniform float digit = 8.; #[coerce] vec2<d> widen(float<b> x) { return vec2(x * 10. + digit); }
        fn show(vec2<d> v) { return v.xyxy; } { show(start()); }";
    assert_spells(rest, 128.0);
}

#[test]
fn tags_follow_values_until_a_swizzle_or_constructor() {
    let show = "fn show(float<b> x) { return vec4(x); }";
    assert_spells(
        &format!(
            "{show} fn pass_on() {{ x := start() * 1.; return x; }} def again pass_on() {{ show(again); }}"
        ),
        12.0,
    );
    assert_spells(&format!("{show} {{ show(float(start())); }}"), 1.0);
    assert_spells(&format!("{show} {{ show(4.); }}"), 4.0);
    assert_spells("pr show(float<b> x) { vec4(x); } { @show(start()); }", 12.0);
    assert_spells("float<c> later() { float<b> x = start(); return x; } { vec4(later()); }", 123.0);
}

#[test]
fn a_weave_takes_the_nearest_output_then_a_default_then_a_uniform() {
    let program = Program::new(format!(
        "{PROPERTIES}float<a> second(float<a> x) {{ return x + 4.; }}
         fn show(float<b> x, vec2 at = vec2(7.), #[range(0, 9)] int count = 3) {{ return vec4(x, at.x, count, 0.); }}
         fn lift(vec4 c, #[range(0, 9)] int by) {{ return c + float(by); }}
         {{ weave {{ start -> second -> show -> lift; }}; }}"
    ));
    assert_near(program.pixel_with(&[("lift_by", &[1.0])]), [53.0, 8.0, 4.0, 1.0]);
    let plan = program.built().planned.unwrap().plan;
    assert_eq!(
        (&*plan.parameters[0].name, plan.parameters[0].range, plan.parameters.len()),
        ("lift_by", Some((0.0, 9.0)), 1)
    );
}

#[test]
fn a_node_can_change_while_the_weave_stays() {
    let weave = "struct Parts { float<a> first; vec2 rest; } fn split(float<a> x) { return Parts(x + 1., vec2(6.)); }";
    let with_node = |node: &str| {
        Program::new(format!(
            "{PROPERTIES}{weave} {node} {{ weave {{ start -> split -> show; }}; }}"
        ))
    };
    assert_near(with_node("fn show(float<a> x) { return vec4(x); }").pixel(), [2.0; 4]);
    assert_near(
        with_node("fn show(vec2 v, float<c> x) { return vec4(x, v, 0.); }").pixel(),
        [223.0, 6.0, 6.0, 0.0],
    );
    let program = with_node("fn show(Parts all, vec3 tint) { return vec4(tint, all.first); }");
    assert_near(program.pixel_with(&[("show_tint", &[1.0, 2.0, 3.0])]), [1.0, 2.0, 3.0, 2.0]);
}

#[test]
fn shared_nodes_and_conversions_run_once() {
    let program = Program::new(
        "glsl { float calls; float count() { return ++calls; } }
         semantic stage { a, b, c }
         float<a> start() { return count(); }
         #[coerce] float<b> ab(float<a> x) { return x * 10. + count(); }
         #[coerce] float<c> bc(float<b> x) { return x * 10. + count(); }
         fn one(float<b> x) { return vec2(x); }
         fn two(float<c> x) { return vec3(x); }
         fn join(vec2 p, vec3 q) { return vec4(p.x, q.x, calls, 0.); }
         { weave { feature One { start -> one -> join; } feature Two { start -> two -> join; } }; }",
    );
    assert_near(program.pixel(), [12.0, 123.0, 3.0, 0.0]);
    let weaving = program.built().weaving;
    assert_eq!(weaving.weaves[0].nodes[0].features, [0, 1]);
    assert_eq!(
        weaving.conversions.iter().map(|it| (it.steps.len(), it.reused)).collect::<Vec<_>>(),
        [(1, 0), (2, 1)]
    );
}

#[test]
fn a_weave_ends_in_the_programs_space() {
    let source = "semantic encoding { srgb, linear }
        #[coerce] vec4<srgb> encode(vec4<linear> c) { return sqrt(c); }
        vec4<linear> light() { return vec4(.25); }
        fn double(genType x) { return x * 2.; }
        { weave { light; } + weave { light -> double; }; }";
    assert_pixel(source, [1.0; 4]);
}

#[test]
fn explain_lists_conversions_and_outlines_features() {
    let source = format!(
        "{PROPERTIES}fn show(float<c> x, int gain) {{ return vec4(x * float(gain)); }}\n{{ weave {{ feature Main {{ start -> show; }} }}; }}"
    );
    let compilation = Program::new(source).built();
    let text = compilation.weaving.text(&compilation.sources).join("\n");
    assert!(text.contains("main.tinsl:7:35  float<a, left> -> float<c, left> by ab, bc"), "{text}");
    assert!(text.contains("gain: the uniform show_gain"), "{text}");
    let dot = compilation.weaving.dot(&compilation.sources).join("\n");
    assert!(
        dot.contains("subgraph cluster_weave0_feature0")
            && dot.contains("label=\"Main\"")
            && dot.contains("label=\"bc\""),
        "{dot}"
    );
}

#[test]
fn a_weave_converts_a_uniform_that_the_program_declares() {
    assert_spells(
        "uniform float<a> show_x = 1.; fn show(float<c> x) { return vec4(x); } { weave { show; }; }",
        123.0,
    );
}

#[test]
fn a_weave_may_give_a_region() {
    let source = "fn mask() { return vec4(.25); }
        { vec4(0.); } region(weave { feature Mask { mask; } }.x) { vec4(.8); }";
    assert_pixel(source, [0.2; 4]);
}
