//! `tinsl explore`.

use serde_json::json;

use crate::support::Folder;

const OPTIONS: &str = "
    option Quality { low, medium, high } quality = medium;
    #[dynamic] option bool invert = false;
    option bool mirror = true;
    if (mirror) { { frag(1. - npos); } }
    { c := quality == Quality::high ? sqrt(frag) : frag; invert ? 1. - c : c; }";

#[test]
fn every_choice_is_measured() {
    let folder = Folder::with_effect(OPTIONS);
    let ran = folder.run("explore effect.tinsl --size 8x8 --frames 3 --format json").succeeds();
    let report = &ran.json_lines()[0];
    assert_eq!(report["always_static"], json!(["mirror"]));
    let mut choices = report["choices"].as_array().unwrap().clone();
    assert!(choices.iter().all(|choice| choice["frame_ms"].as_f64().unwrap() > 0.0));
    choices.sort_by_key(|choice| choice["variants"].as_u64());
    let summary: Vec<_> =
        choices.iter().map(|c| [&c["variants"], &c["dynamic"], &c["as_written"]]).collect();
    let expected = json!([
        [2, ["quality", "invert"], false],
        [4, ["quality"], false],
        [6, ["invert"], true],
        [12, [], false],
    ]);
    assert_eq!(json!(summary), expected);
    assert_eq!(choices[0]["unbeaten"], true, "nothing has fewer variants");
    assert!(choices[0]["shader_bytes"].as_u64() < choices[3]["shader_bytes"].as_u64());
}

#[test]
fn only_narrows_the_table() {
    let folder = Folder::with_effect(OPTIONS);
    let table =
        folder.run("explore effect.tinsl --size 8x8 --frames 1 --only invert").succeeds().stdout;
    for words in ["  invert (as written)\n", "  none\n", "`mirror` decides which passes run"] {
        assert!(table.contains(words), "{table}");
    }
    assert!(!table.contains("quality"), "{table}");
    folder.run("explore effect.tinsl --only invrt").fails(1, "did you mean `invert`?");
}
