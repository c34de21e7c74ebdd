//! Copying an effect as Rust.

use std::process::Command;

use eframe::egui::{Key, Modifiers, OutputCommand};

use super::rig::{Rig, draft};
use crate::examples::EXAMPLES;
use crate::text::rust_block::block;

const AWKWARD: &str = "/* a /* b */ /** c /*/\ndef\u{A0}ink'gold'4 // \u{202E}\n{ ink * \\\n\u{200B}1.e-1 + '#f80c'; } // end";

#[test]
fn rustc_lexes_every_block() {
    let folder = tempfile::tempdir().unwrap();
    let mut program =
        "mod tinsl { macro_rules! tinsl { ($($t:tt)*) => {} } pub(crate) use tinsl; }\n".to_owned();
    for text in EXAMPLES.iter().map(|example| example.text).chain([AWKWARD]) {
        program += &block("2 é.tinsl", text, folder.path());
    }
    std::fs::write(folder.path().join("blocks.rs"), program).unwrap();
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc
        .args(["--edition=2024", "--crate-type=lib", "--emit=metadata", "--out-dir"])
        .arg(folder.path());
    let output = rustc.arg(folder.path().join("blocks.rs")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn a_block_means_what_the_text_did() {
    let copied = block("a.tinsl", AWKWARD, "".as_ref());
    let body = &copied[copied.find("effect A {").unwrap() + 10..copied.rfind("    }").unwrap()];
    let shaders = |text| {
        let plan = draft(text).plan(false).compilation.planned.unwrap().plan;
        plan.shaders[0].lines().filter(|line| !line.trim().starts_with("//")).collect::<String>()
    };
    assert_eq!(shaders(body), shaders(AWKWARD));
}

#[test]
fn imports_are_made_relative_to_the_manifest() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("Cargo.toml"), "").unwrap();
    let copied =
        block("old-film.tinsl", "import 'grain.glsl' as grain;", &folder.path().join("effects"));
    assert_eq!(
        copied,
        "tinsl::tinsl! {\n    pub effect OldFilm {\n        import \"effects/grain.glsl\" as grain;\n    }\n}\n"
    );
}

#[test]
fn the_block_goes_to_the_clipboard() {
    let mut rig = Rig::new("{ 'red'4; }");
    rig.ui.input_mut().events.push(eframe::egui::Event::Key {
        key: Key::R,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::COMMAND,
    });
    rig.ui.step();
    let is_block = |command: &OutputCommand| matches!(command, OutputCommand::CopyText(text) if text.contains("{ \"red\"4; }"));
    assert!(rig.ui.output().platform_output.commands.iter().any(is_block));
}
