//! Where GLSL meets Tinsl. The GPU tests compare GLSL's own meaning with WebGL's.

use crate::support::{INPUT, Program, assert_near, assert_pixel};

fn importing(glsl: &str, root: &str) -> Program {
    Program::new(format!("import \"lib/a.glsl\" as a; {root}")).file("lib/a.glsl", glsl)
}

#[test]
fn tinsl_calls_overloads_and_out_parameters() {
    let glsl = "float twice(float x) { return x * 2.; } vec2 twice(vec2 x) { return x + 2.; }
        void split(vec4 c, out vec2 low, inout float sum) { low = c.xy; sum += c.w; }";
    let root = "fn f() { mut v := vec4(1.); a::split(frag, v.wz, v.x); v.y = a::twice(3.) + a::twice(vec2(1.)).x; return v; } { f(); }";
    assert_near(importing(glsl, root).pixel(), [1.8, 9.0, 0.4, 0.2]);
}

#[test]
fn a_sampler_parameter_takes_any_texture() {
    let glsl = "vec4 tap(sampler2D image, vec2 at) { return texture2D(image, at); } vec4 centre(sampler2D s) { return tap(s, vec2(.5)); }";
    let root = "texture named; { vec4(1.); } -> 1 { vec4(.2); } -> named { a::centre(-1) + a::centre(1) + a::centre(named); }";
    assert_near(importing(glsl, root).pixel(), INPUT.map(|it| it + 1.2));
}

#[test]
fn uniforms_and_samplers_keep_their_own_names() {
    let glsl = "uniform float time, gain; uniform sampler2D noise; uniform sampler2D image;
        vec4 shade() { return texture2D(image, vec2(.5)) * gain + time; }";
    let program = importing(glsl, "#[range(0., 4.)] uniform float gain = 2.; { a::shade(); }");
    assert_eq!(program.uniform_names(), ["time", "gain"]);
    let inputs = program.built().interface.inputs;
    assert_eq!(
        inputs.iter().map(|it| (it.name.as_str(), it.is_read)).collect::<Vec<_>>(),
        [("image", true), ("noise", false)]
    );
    assert_near(program.pixel_with(&[("time", &[1.0])]), INPUT.map(|it| it * 2.0 + 1.0));
}

#[test]
fn globals_start_afresh_in_each_pass() {
    let source =
        "glsl { float calls; float base = 1. + calls; float next() { return base + calls++; } }
        { vec4(next()) * .2; } { vec4(next(), next(), frag.r, 0.); }";
    assert_pixel(source, [1.0, 2.0, 0.2, 0.0]);
}

#[test]
fn inline_glsl_leaves_tinsls_own_values_alone() {
    let source = "def gain 2. glsl { vec2 pos = vec2(7.); float loop(float frag) { return frag * pos.x * gain; } } { vec4(pos, loop(1.), 0.); }";
    assert_pixel(source, [0.5, 0.5, 14.0, 0.0]);
}

#[test]
fn a_function_named_like_a_built_in_joins_its_overloads() {
    assert_pixel(
        "glsl { float mix(float a) { return -a; } } { vec4(mix(1.), mix(0., 4., .5), 0., 0.); }",
        [-1.0, 2.0, 0.0, 0.0],
    );
}

#[test]
fn a_function_that_falls_off_its_end_gives_zero() {
    assert_pixel("glsl { vec4 f(bool b) { if (b) return vec4(1.); } } { f(time > 1.); }", [0.0; 4]);
}

#[test]
fn includes_are_relative_and_guarded() {
    let glsl = "#include \"parts/b.glsl\"\n#include <parts/b.glsl>\n#include \"c.glsl\"\nfloat all_of() { return B + c(); }";
    let program = importing(glsl, "{ vec4(a::all_of()); }")
        .file("lib/parts/b.glsl", "#ifndef B\n#define B 2.\n#include \"../c.glsl\"\n#endif")
        .file("lib/c.glsl", "#pragma once\nfloat c() { return 3.; }");
    assert_near(program.pixel(), [5.0; 4]);
    assert_eq!(program.built().sources.len(), 4);
}

#[test]
fn macros_rescan_paste_and_stop_at_themselves() {
    let glsl = "#define JOIN(a, b) a ## b\n#define APPLY(f, x) f(x)\n#define INC(x) (x + 1.)\n#define ALIAS INC\n\
        float level = 2.;\n#define level (level * 10.)\n#define NOTHING()\n\
        vec4 JOIN(sha, de)() { NOTHING() return JOIN(vec, 4)(APPLY(INC, INC(0.)), ALIAS\n(4.), level, __LINE__); }";
    assert_near(importing(glsl, "{ a::shade(); }").pixel(), [2.0, 5.0, 20.0, 9.0]);
}

#[test]
fn an_inline_item_of_a_file_may_use_directives() {
    assert_pixel(
        "glsl {\n#define GAIN 2.\nfloat gain() { return GAIN; }\n}\ndef GAIN 3. { vec4(gain() * GAIN); }",
        [6.0; 4],
    );
}

#[test]
fn overloads_may_be_spread_over_inline_items() {
    let source = "glsl { float f(float x) { return x * 2.; } }
        glsl { vec2 f(vec2 v) { return vec2(f(v.x), 1.); } }
        { vec4(f(vec2(3.)), f(1.), 0.); }";
    assert_pixel(source, [6.0, 1.0, 2.0, 0.0]);
}

#[test]
fn inline_glsl_shares_a_uniform_with_its_file() {
    let (glsl, tinsl) =
        ("glsl { uniform float k; float get() { return k; } }", "uniform float k = 4.;");
    assert_pixel(&format!("{glsl} {tinsl} {{ vec4(get() + k); }}"), [8.0; 4]);
    assert_pixel(&format!("{tinsl} {glsl} {{ vec4(get() + k); }}"), [8.0; 4]);
    let program = Program::new("import \"m.tinsl\"; { vec4(m::get()); }")
        .file("m.tinsl", format!("{tinsl} {glsl}"));
    assert_eq!(program.uniform_names(), ["m_k"]);
    assert_near(program.pixel(), [4.0; 4]);
}

#[test]
fn a_derived_uniform_feeds_a_shader() {
    let source = "uniform vec2 resolution := res * 3.; import \"a.glsl\"; { a::main(); }";
    let glsl = "uniform vec2 resolution;
        void main() { gl_FragDepth = 1.; gl_FragColor = vec4(resolution, gl_FragDepth, 0.); }";
    assert_near(Program::new(source).file("a.glsl", glsl).pixel(), [3.0, 3.0, 1.0, 0.0]);
}

#[test]
fn a_struct_may_be_defined_where_it_is_used() {
    let glsl = "uniform struct Light { float power; } light; uniform struct { float by; } lift;
        const struct Pair { int a, b; } pair = Pair(1, 2);
        vec4 f() {
          const struct One { int a; } one = One(pair.b);
          float table[one.a];
          return vec4(light.power, lift.by, table.length(), 0.);
        }";
    let pixel = importing(glsl, "{ a::f(); }").pixel_with(&[("light", &[5.0]), ("lift", &[6.0])]);
    assert_near(pixel, [5.0, 6.0, 2.0, 0.0]);
}
