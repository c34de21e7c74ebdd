//! `tinsl check`.

use std::collections::BTreeSet;
use std::fs;

use serde_json::json;

use crate::support::{Folder, Ran, conformance_cases};

#[test]
fn reject_cases_fail_on_exactly_the_marked_lines() {
    let cases = conformance_cases("reject");
    assert_eq!(cases.len(), 27);
    let ran = Ran::of(Folder::new().command("check --format json").args(&cases));
    assert_eq!(ran.status, Some(1));
    let found = ran.json_lines();
    for case in &cases {
        let text = fs::read_to_string(case).unwrap();
        let marked = (1..).zip(text.lines()).filter(|(_, line)| line.contains("//~ error"));
        let marked: BTreeSet<u64> = marked.map(|(number, _)| number).collect();
        let errors = found.iter().filter(|item| item["severity"] == "error");
        let own = errors.filter(|item| item["file"] == case.to_str().unwrap());
        let lines: BTreeSet<u64> = own.map(|item| item["line"].as_u64().unwrap()).collect();
        assert_eq!(lines, marked, "{}", case.display());
    }
}

#[test]
fn json_has_the_place_the_labels_and_the_help() {
    let folder = Folder::new();
    folder.write(
        "fixed.tinsl",
        "fn f() {\n  level := 1.;\n  /* é */ level = 2.;\n  return level;\n}",
    );
    let found = folder.run("check fixed.tinsl --format json").fails(1, "").json_lines();
    let [item] = found.as_slice() else { panic!("{found:?}") };
    let fields = ["severity", "code", "file", "line", "column", "end_line", "end_column"];
    assert_eq!(
        json!(fields.map(|key| &item[key])),
        json!(["error", "T0205", "fixed.tinsl", 3, 11, 3, 16])
    );
    assert_eq!(item["labels"][0]["line"], 2);
    assert!(item["help"].as_str().unwrap().contains("mut"));
    assert!(item["rendered"].as_str().unwrap().contains(item["message"].as_str().unwrap()));
}

#[test]
fn modules_and_warnings_pass() {
    let folder = Folder::with_effect("uniform float idle;\n{ frag; }");
    folder.write("module.tinsl", "pub fn twice(float x) { return 2. * x; }");
    let quiet = folder.run("check module.tinsl copy.tinsl").succeeds();
    assert_eq!((quiet.stdout.as_str(), quiet.stderr.as_str()), ("", ""));
    folder.run("check effect.tinsl").succeeds().says("warning[T0904]").says("0 errors, 1 warning");
    folder.run("render module.tinsl -o out.png").fails(1, "T0404");
}

#[test]
fn an_unreadable_file_does_not_hide_the_others() {
    let folder = Folder::with_effect("{ nothing; }");
    folder.flat("photo.png", [0; 4]);
    let files = "absent.tinsl . photo.png effect.tinsl";
    let ran =
        folder.run(&format!("check {files}")).fails(1, "`absent.tinsl`: there is no such file");
    ran.says("`photo.png`: it is not text").says("effect.tinsl:1:3").says("4 errors");
    let found = folder.run(&format!("check {files} --format json")).fails(1, "").json_lines();
    assert!(found.iter().map(|item| item["file"].as_str().unwrap()).eq(files.split(' ')));
    assert!(found.iter().all(|item| item["line"] == 1 && item["code"].is_string()));
}

#[test]
fn a_mistake_in_a_shared_module_is_reported_once() {
    let folder = Folder::with_effect("import \"parts/bad.tinsl\" as bad;\n{ frag; }");
    folder.write("parts/bad.tinsl", "pub fn f() { return nothing; }");
    let found = folder.run("check effect.tinsl ./parts/bad.tinsl --format json").fails(1, "");
    assert_eq!(found.json_lines().len(), 1, "{}", found.stdout);
}

#[test]
fn colour_is_for_terminals_unless_forced() {
    let folder = Folder::with_effect("{ nothing; }");
    assert!(!folder.run("check effect.tinsl").fails(1, "^^^^^^^").stderr.contains('\x1b'));
    Ran::of(folder.command("check effect.tinsl").env("CLICOLOR_FORCE", "1")).fails(1, "\x1b[");
}

/// One text as editors, old and new, would save it.
fn saved_forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let latin1 = |text: &str| text.chars().map(|letter| letter as u8).collect();
    let (marked, pasted) = (format!("\u{feff}{text}"), text.replace(' ', "\u{a0}"));
    vec![
        ("plain", text.into()),
        ("bom", marked.clone().into()),
        ("utf16le", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("utf16be", utf16(&marked, u16::to_be_bytes)),
        ("utf16bare", utf16(text, u16::to_le_bytes)),
        ("crlf", text.replace('\n', "\r\n").into()),
        ("cr", text.replace('\n', "\r").into()),
        ("latin1", latin1(text)),
        ("nbsp", pasted.clone().into()),
        ("latin1nbsp", latin1(&pasted)),
    ]
}

#[test]
fn sources_give_the_same_result_however_they_are_saved() {
    let folder = Folder::new();
    let mut shaders = BTreeSet::new();
    for (form, bytes) in
        saved_forms("// Café ×2\nfn f() { return .5; }\n{ \"dark orange\"4 * f(); }\n")
    {
        folder.write("effect.tinsl", bytes);
        folder.run(&format!("emit effect.tinsl -o {form}")).succeeds();
        shaders.insert(folder.read(&format!("{form}/effect-01.wgsl")));
    }
    assert_eq!(shaders.len(), 1);
    for (form, bytes) in saved_forms("// Café ×2\n\n{ frag * nothing; }\n") {
        folder.write("effect.tinsl", bytes);
        let found = folder.run("check effect.tinsl --format json").fails(1, "").json_lines();
        let places: Vec<_> = found.iter().map(|item| [&item["line"], &item["column"]]).collect();
        assert_eq!(json!(places), json!([[3, 10]]), "{form}");
    }
}

#[test]
fn curly_quotes_are_named() {
    Folder::with_effect("{ “gold”4; }").run("check effect.tinsl").fails(1, "curly");
}
