//! `tinsl explain` and `tinsl bench`.

use serde_json::{Value, json};

use crate::support::Folder;

const EFFECT: &str = "#[range(0., 2.)] uniform float gain = .1;
#[range(1, 8)] uniform int rounds = 2;
option bool soft = false;
{ frag * gain; }
{ frag.bgra; } -> 1
if (soft) { loop rounds { frag(npos * .99); } }
{ 1. - frag; }";

fn report(arguments: &str) -> Value {
    let ran = Folder::with_effect(EFFECT).run(&format!("{arguments} effect.tinsl --format json"));
    ran.succeeds().json_lines().remove(0)
}

#[test]
fn json_has_the_counts_the_uniforms_and_the_fate_of_each_pass() {
    let report = report("explain");
    let counts = ["draws_per_frame", "textures", "variants"].map(|key| &report[key]);
    assert_eq!(counts, [1, 0, 2]);
    assert_eq!(report["uniforms"][0]["name"], "gain");
    assert_eq!(report["uniforms"][0]["default"], json!([0.1]));
    let passes = report["passes"].as_array().unwrap();
    let fates: Vec<_> = passes.iter().map(|pass| &pass["fates"][0]["fate"]).collect();
    assert_eq!(fates, ["merged", "dropped", "drawn"]);
    assert_eq!(report["draws"][0]["passes"], json!([1, 3]));
    assert_eq!(report["draws"][0]["reads"][0]["input"], "image");
}

#[test]
fn settings_choose_the_variant_and_the_rounds() {
    assert_eq!(report("explain --no-optimize")["draws_per_frame"], 3);
    assert_eq!(report("explain --set soft=true --set rounds=5")["draws_per_frame"], 6);
    assert_eq!(
        report("explain --set soft=true --set rounds=5 --no-optimize")["draws_per_frame"],
        8
    );
}

#[test]
fn text_and_dot_say_what_was_merged() {
    let folder = Folder::with_effect(EFFECT);
    let text = folder.run("explain effect.tinsl").succeeds().stdout;
    assert!(text.contains("soft=false") && text.contains("merged into pass 3"), "{text}");
    let dot = folder.run("explain effect.tinsl --format dot").succeeds().stdout;
    assert!(dot.starts_with("digraph \"effect\" {") && dot.contains("draw1 -> output"), "{dot}");
}

#[test]
fn bench_times_both_plans() {
    let report = report("bench --size 32x16 --frames 3");
    assert!(["optimized_ms", "literal_ms"].iter().all(|key| report[key].as_f64().unwrap() > 0.0));
    assert_eq!(["optimized_draws", "literal_draws", "frames"].map(|key| &report[key]), [1, 3, 3]);
}

#[test]
fn a_broken_effect_is_a_fault() {
    let folder = Folder::with_effect("{ frgg; }");
    for command in ["explain", "bench"] {
        assert_eq!(folder.run(&format!("{command} effect.tinsl")).fails(1, "frgg").stdout, "");
    }
}
