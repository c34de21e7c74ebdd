//! Unsaved text is never lost.

use std::fs;

use eframe::egui::{Key, Modifiers, ViewportCommand, ViewportEvent, ViewportId};

use super::rig::Rig;
use crate::document::Document;

const RED: &str = "{ \"red\"4; }";
const LIME: &str = "{ \"lime\"4; }";
const BLUE: &str = "{ \"blue\"4; }";

fn on_disk(rig: &Rig) -> String {
    fs::read_to_string(rig.path("effect.tinsl")).unwrap()
}

/// Asks the window to close, and says whether the studio let it.
fn close(rig: &mut Rig) -> bool {
    rig.ui
        .input_mut()
        .viewports
        .entry(ViewportId::ROOT)
        .or_default()
        .events
        .push(ViewportEvent::Close);
    rig.ui.step();
    let is_refused = rig.ui.output().viewport_output[&ViewportId::ROOT]
        .commands
        .contains(&ViewportCommand::CancelClose);
    rig.ui.run_steps(3);
    !is_refused
}

#[test]
fn outside_changes_are_followed_unless_there_are_edits() {
    let mut rig = Rig::new(RED);
    fs::write(rig.path("next"), LIME).unwrap();
    fs::rename(rig.path("next"), rig.path("effect.tinsl")).unwrap();
    rig.until(|rig| rig.output() == [0, 255, 0, 255]);

    rig.retype(BLUE);
    fs::write(rig.path("effect.tinsl"), RED).unwrap();
    rig.until(|rig| rig.shows("changed by another program"));
    rig.press(Modifiers::COMMAND, Key::S);
    rig.click("Cancel");
    assert_eq!((rig.text(), &*on_disk(&rig)), (BLUE, RED));

    rig.click("Load theirs");
    assert_eq!(rig.text(), RED);
    rig.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(rig.text(), BLUE);

    fs::write(rig.path("effect.tinsl"), LIME).unwrap();
    rig.press(Modifiers::COMMAND, Key::S);
    rig.click("Overwrite");
    assert_eq!(on_disk(&rig), BLUE);

    fs::remove_file(rig.path("effect.tinsl")).unwrap();
    rig.until(|rig| rig.shows("unsaved"));
    assert!(!close(&mut rig));
}

#[test]
fn nothing_replaces_unsaved_text_without_asking() {
    let mut rig = Rig::new(RED);
    rig.retype(LIME);
    let other = rig.path("other.tinsl");
    fs::write(&other, BLUE).unwrap();
    let attempts: [&dyn Fn(&mut Rig); 5] = [
        &|rig| rig.press(Modifiers::COMMAND, Key::N),
        &|rig| ["Examples", "Negative"].into_iter().for_each(|label| rig.click(label)),
        &|rig| rig.drop_file(&other),
        &|rig| {
            rig.press(Modifiers::COMMAND, Key::O);
            rig.browse_to(&other);
        },
        &|rig| assert!(!close(rig)),
    ];
    for attempt in attempts {
        attempt(&mut rig);
        assert!(rig.shows("Unsaved changes"));
        rig.click("Cancel");
        assert_eq!(rig.text(), LIME);
    }

    rig.drop_file(&rig.path("absent.tinsl"));
    rig.click("Discard");
    assert!(rig.shows("there is no such file") && rig.text() == LIME);

    rig.drop_file(&other);
    rig.click("Save");
    rig.settle();
    assert_eq!((&*on_disk(&rig), rig.text(), rig.output()), (LIME, BLUE, [0, 0, 255, 255]));
    assert!(close(&mut rig));
}

#[test]
fn saving_an_untitled_effect_asks_for_a_name_and_survives_failure() {
    let mut rig = Rig::new(RED);
    rig.press(Modifiers::COMMAND, Key::N);
    rig.retype(LIME);
    assert!(!close(&mut rig));
    rig.click("Save");
    rig.browse_to(&rig.path("no/such/folder.tinsl"));
    assert!(rig.shows("cannot write") && rig.studio().document.is_unsaved());

    rig.press(Modifiers::COMMAND, Key::S);
    rig.browse_to(&rig.path("effect"));
    assert_eq!(on_disk(&rig), RED);
    rig.click("Replace");
    assert_eq!(on_disk(&rig), LIME);
}

#[test]
fn text_outlives_a_crash_and_is_not_run_when_restored() {
    let mut crashed = Rig::new(RED);
    crashed.retype(LIME);
    let (folder, file) = (crashed.folder.clone(), Some(crashed.path("effect.tinsl")));
    assert!(!Rig::launch(folder.clone(), file.clone()).shows("Restore"), "its owner is alive");
    drop(crashed);

    let mut rig = Rig::launch(folder.clone(), file);
    rig.click("Restore");
    rig.settle();
    assert_eq!((rig.text(), &*on_disk(&rig)), (LIME, RED));
    assert!(rig.studio().stage.running().is_none() && rig.shows("Ctrl+Enter runs"));
    rig.press(Modifiers::COMMAND, Key::S);
    assert_eq!(on_disk(&rig), LIME);
    drop(rig);
    assert_eq!(fs::read_dir(folder.path().join("recovery")).unwrap().count(), 0);
}

#[test]
fn restored_text_does_not_overwrite_what_was_saved_since() {
    let mut crashed = Rig::new(RED);
    crashed.retype(LIME);
    let (folder, file) = (crashed.folder.clone(), crashed.path("effect.tinsl"));
    drop(crashed);
    fs::write(&file, BLUE).unwrap();

    let mut rig = Rig::launch(folder, Some(file));
    rig.click("Restore");
    assert!(rig.shows("changed by another program"));
    rig.press(Modifiers::COMMAND, Key::S);
    rig.click("Cancel");
    assert_eq!((rig.text(), &*on_disk(&rig)), (LIME, BLUE));
}

#[test]
fn a_legacy_code_page_is_not_converted_in_place() {
    let folder = tempfile::tempdir().unwrap();
    let [old, new] = ["old.tinsl", "new.tinsl"].map(|name| folder.path().join(name));
    let cyrillic = b"// \xcf\xf0\xe8\n";
    fs::write(&old, cyrillic).unwrap();
    let mut document = Document::open(&old, None).unwrap();
    document.text += "// \u{2014}";
    assert!(
        document.save_to(&old).is_err_and(|message| message.contains("cannot hold `\u{2014}`"))
    );
    assert!(document.is_unsaved() && fs::read(&old).unwrap() == cyrillic);
    for _ in 0..2 {
        document.save_to(&new).unwrap();
        assert_eq!(fs::read_to_string(&new).unwrap(), document.text);
    }
}

#[test]
fn a_save_keeps_the_encoding_and_the_line_ends() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("effect.tinsl");
    let encodings: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| {
            format!("\u{FEFF}{text}")
                .replace('\n', "\r\n")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|c| c as u8).collect(),
    ];
    for encode in encodings {
        fs::write(&path, encode("// café\n{ frag; }\n")).unwrap();
        let mut document = Document::open(&path, None).unwrap();
        assert_eq!(document.text, "// café\n{ frag; }\n");
        document.text += "// ü\n";
        document.save_to(&path).unwrap();
        assert_eq!(fs::read(&path).unwrap(), encode("// café\n{ frag; }\n// ü\n"));
        assert!(document.follow_file().is_none() && !document.is_unsaved());
    }
    fs::write(&path, b"\x89PNG\r\n\x1a\n\0\0\0").unwrap();
    assert!(Document::open(&path, None).is_err_and(|message| message.contains("not a text file")));
}
