//! `tinsl emit`.

use crate::support::{Folder, Ran, conformance_cases};

const TWO_PASSES: &str = "uniform float gain = 2.;
    { frag(npos.yx) * gain; } -> 1
    { frag0(npos * .5) + frag1(npos * npos); }";

fn emit_every_case(target: &str, is_sound: impl Fn(&[u8]) -> bool) {
    let cases = conformance_cases("render");
    assert_eq!(cases.len(), 59);
    for case in cases {
        let folder = Folder::new();
        let ran = Ran::of(folder.command(&format!("emit --target {target} -o out")).arg(&case));
        let listed: Vec<String> = ran.succeeds().stdout.lines().map(String::from).collect();
        assert!(!listed.is_empty() && listed.len() == folder.names("out").len());
        for name in listed {
            assert!(is_sound(&folder.read(&name)), "{name}");
        }
    }
}

fn text_has(wanted: &'static str, unwanted: &'static str) -> impl Fn(&[u8]) -> bool {
    move |bytes| {
        let text = str::from_utf8(bytes).unwrap();
        text.contains(wanted) && !text.contains(unwanted)
    }
}

#[test]
fn every_case_becomes_wgsl() {
    emit_every_case("wgsl", |bytes| {
        naga::front::wgsl::parse_str(str::from_utf8(bytes).unwrap()).is_ok()
    });
}

#[test]
fn every_case_becomes_glsl() {
    emit_every_case("glsl", |bytes| {
        let mains = str::from_utf8(bytes).unwrap().matches("void main()").count();
        bytes.starts_with(b"#version 300 es\n") && mains == 2
    });
}

#[test]
fn every_case_becomes_hlsl() {
    emit_every_case("hlsl", text_has("SV_Target0", "SamplerHeap"));
}

#[test]
fn every_case_becomes_msl() {
    emit_every_case("msl", text_has("fragment tinsl_to_", "fake"));
}

#[test]
fn every_case_becomes_spirv() {
    emit_every_case("spirv", |bytes| bytes.starts_with(&0x0723_0203_u32.to_le_bytes()));
}

#[test]
fn bindings_are_numbered_as_the_heading_says() {
    let folder = Folder::with_effect(TWO_PASSES);
    for (target, extension, bindings) in [
        ("hlsl", "hlsl", ["register(b0)", "register(t1)", "register(s1)"]),
        ("msl", "metal", ["[[buffer(0)]]", "[[texture(1)]]", "[[sampler(1)]]"]),
        (
            "glsl",
            "glsl",
            ["Buffer 0 is the block", "Read 0 is the uniform", "Read 1 is the uniform"],
        ),
    ] {
        folder.run(&format!("emit effect.tinsl --target {target} -o {target}/new")).succeeds();
        let names = [1, 2].map(|pass| format!("effect-0{pass}.{extension}"));
        assert_eq!(folder.names(&format!("{target}/new")), names);
        let text = String::from_utf8(folder.read(&format!("{target}/new/{}", names[1]))).unwrap();
        assert!(text.contains("// Read 1 is texture `1`"), "{text}");
        assert!(bindings.iter().all(|binding| text.contains(binding)), "{text}");
    }
}

#[test]
fn set_picks_the_variant() {
    let folder = Folder::with_effect(
        "option bool twice = false; if (twice) { { frag(npos.yx); } } { frag(npos * .5); }",
    );
    let count = |flags: &str| {
        let ran = folder.run(&format!("emit effect.tinsl -o out --no-optimize {flags}"));
        ran.succeeds().stdout.lines().count()
    };
    assert_eq!((count(""), count("--set twice=true")), (1, 2));
}

#[test]
fn a_failure_creates_nothing() {
    let folder = Folder::with_effect("{ nothing; }");
    folder.run("emit effect.tinsl -o out").fails(1, "nothing");
    folder.run("emit copy.tinsl -o effect.tinsl").fails(1, "it is a file");
    assert_eq!(folder.names("."), ["copy.tinsl", "effect.tinsl"]);
}

#[cfg(unix)]
#[test]
fn a_file_name_stays_in_its_comment() {
    let folder = Folder::new();
    folder.write("a\n} b.tinsl", "{ frag; }");
    Ran::of(folder.command("emit -o out").arg("a\n} b.tinsl")).succeeds();
    let text = String::from_utf8(folder.read("out/a\n} b-01.wgsl")).unwrap();
    naga::front::wgsl::parse_str(&text).unwrap();
}
