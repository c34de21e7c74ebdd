//! Modules, structs and generic functions.

use crate::support::{INPUT, Program, assert_near, assert_pixel};

const FILM: &str = "import \"../common.tinsl\" as common;
    uniform float amount = 2.;
    option bool warm;
    def gain 3.
    pub struct Look { float gain; }
    pub fn apply(Look look, vec4 c = frag) { return c * look.gain * gain * amount * common::level(); }
    pub pr halve() { frag * (warm ? 1. : .5); }
    pub fn never_called(float x) { return x * 123.456; }";

fn with_film(root: &str) -> Program {
    Program::new(root)
        .file("looks/film.tinsl", FILM)
        .file("common.tinsl", "uniform float base = 1.; pub fn level() { return base; }")
}

#[test]
fn a_module_has_its_own_names() {
    let program = with_film(
        "import \"looks/film.tinsl\" as film; def gain .5 struct Look { int other; } { film::apply(film::Look(gain)); }",
    );
    assert_near(program.pixel(), INPUT.map(|it| it * 3.0));
    assert_near(program.pixel_with(&[("film_amount", &[1.0])]), INPUT.map(|it| it * 1.5));
}

#[test]
fn a_file_imported_twice_is_one_module() {
    let program = with_film(
        "import \"./common.tinsl\"; import \"looks/film.tinsl\"; { @film::halve(); prev * common::level(); }",
    );
    assert_eq!(program.uniform_names(), ["common_base", "film_amount"]);
    assert_eq!(program.built().sources.len(), 3);
    assert_near(program.pixel_with(&[("film_warm", &[1.0])]), INPUT);
}

#[test]
fn unused_code_reaches_no_shader() {
    let plan =
        with_film("import \"looks/film.tinsl\"; { @film::halve(); }").built().planned.unwrap().plan;
    assert!(
        plan.shaders
            .iter()
            .all(|shader| !shader.contains("never_called") && !shader.contains("apply"))
    );
}

#[test]
fn a_variable_does_not_hide_a_module() {
    assert_near(
        with_film("import \"common.tinsl\"; { common := 2.; frag * common::level() * common; }")
            .pixel(),
        INPUT.map(|it| it * 2.0),
    );
}

#[test]
fn structs_nest_compare_and_change() {
    let source = "struct Light { vec2 at; float power, reach; }
        struct Rig { Light[2] lights; bool on; };
        uniform Rig rig = Rig(Light[](Light(vec2(1.), 2., 3.), Light(power: 5., reach: 6., at: vec2(4.))), true);
        fn f() {
          mut copy := rig;
          copy.lights[1].at.y += 1.;
          return vec4(copy.lights[1].at.y, rig.lights[1].power, copy == rig, copy.lights[0] == rig.lights[0]);
        }
        { f(); }";
    assert_pixel(source, [5.0, 5.0, 0.0, 1.0]);
}

#[test]
fn generic_types_share_one_size() {
    let source = "genType pick(genType a, genBType keep, genType b = genType(9.)) { genType c = mix(b, a, keep); return c; }
        fn twice(genIType n) { return n * 2; }
        { vec4(pick(1., true), pick(keep: bvec2(false, true), a: vec2(2.)), twice(ivec3(2)).z); }";
    assert_pixel(source, [1.0, 9.0, 2.0, 4.0]);
}

#[test]
fn only_functions_that_need_no_gpu_are_exported() {
    let source = "uniform float gain; pub fn plain(float x) { return x; } pub fn scaled(float x) { return x * gain; }
        pub fn ease(genType x) { return x * x; } pub fn read() { return frag; } fn hidden() { return 1.; } { frag * gain; }";
    let interface = Program::new(source).built().interface;
    let exports: Vec<_> =
        interface.exports.iter().map(|it| (it.name.as_str(), it.reads_state)).collect();
    let generic = ["ease", "ease_vec2", "ease_vec3", "ease_vec4"].map(|name| (name, false));
    assert_eq!(exports, [&[("plain", false), ("scaled", true)], &generic[..]].concat());
}
