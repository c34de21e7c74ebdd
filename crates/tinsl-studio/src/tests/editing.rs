//! Typing, errors and completion.

use std::sync::Arc;

use eframe::egui::{Context, Id, Key, Modifiers, Role};
use egui_kittest::kittest::Queryable;

use super::rig::{GPU, Rig, draft};
use crate::compile::{Builders, Compiler};
use crate::editor::{marks, vocabulary};
use crate::text::catalog::{self, Kind};

const NONE: Modifiers = Modifiers::NONE;

#[test]
fn an_error_is_marked_and_mending_it_changes_the_pixels() {
    let mut rig = Rig::new("/* größe → */ { \"red\"4; }");
    let preview = rig.middle("Preview");
    assert_eq!(rig.on_screen(preview), [255, 0, 0, 255]);

    rig.press(NONE, Key::End);
    rig.type_text(" { frag.bgra * nope; }");
    rig.settle();
    let mark = rig.ui.get_by_role(Role::Mark).rect();
    assert!(rig.shows("error: ") && rig.shows("1 error") && rig.shows("The last good effect"));
    // The font is monospaced, so the place of the mark tells which characters it is under.
    let (left, letter) = (rig.editor().rect().left() + 44.0, mark.width() / 4.0);
    let column = rig.text().chars().count() - "nope; }".len();
    assert_eq!(((mark.left() - left) / letter).round() as usize, column);
    let screen = rig.ui.render().unwrap();
    let is_red = |x: &u32| {
        (1..5).any(|up| {
            matches!(
                screen.get_pixel(*x, mark.bottom() as u32 - up).0,
                [150..=255, 0..130, 0..130, _]
            )
        })
    };
    assert!((mark.left() as u32..mark.right() as u32).filter(is_red).count() > 15, "no underline");
    assert_eq!(screen.get_pixel(preview.x as u32, preview.y as u32).0, [255, 0, 0, 255]);

    rig.click("line 1");
    rig.type_text("1.");
    rig.settle();
    assert!(rig.text().ends_with("frag.bgra * 1.; }") && !rig.shows("error"));
    assert_eq!(rig.on_screen(preview), [0, 0, 255, 255]);
    rig.ui.check_accessibility();
}

#[test]
fn in_manual_mode_edits_are_checked_but_wait_to_be_run() {
    let mut rig = Rig::new("{ \"red\"4; }");
    rig.click("Run");
    rig.click("Run on every edit");
    rig.retype("{ nope; }");
    assert!(rig.shows("1 error"));
    rig.retype("{ \"lime\"4; }");
    assert_eq!(rig.output(), [255, 0, 0, 255]);
    rig.press(Modifiers::COMMAND, Key::Enter);
    rig.settle();
    assert_eq!((rig.output(), rig.text()), ([0, 255, 0, 255], "{ \"lime\"4; }"));
}

#[test]
fn completion_indentation_and_comments() {
    let mut rig = Rig::new("");
    rig.type_text("{");
    rig.press(NONE, Key::Enter);
    rig.type_text("smooths");
    rig.press(NONE, Key::Tab);
    rig.type_text("(0., 1., sepi");
    rig.click("color::sepia");
    rig.type_text("());");
    rig.press(NONE, Key::Enter);
    rig.type_text("}");
    assert_eq!(rig.text(), "import std::color;\n{\n  smoothstep(0., 1., color::sepia());\n}");
    rig.settle();
    assert!(rig.studio().is_picture_current());

    let before = rig.text().to_owned();
    rig.press(Modifiers::COMMAND, Key::A);
    rig.press(NONE, Key::Tab);
    rig.press(Modifiers::COMMAND, Key::Slash);
    assert!(
        rig.text().starts_with("  // import std::color;\n  // {\n  //   smooth"),
        "{}",
        rig.text()
    );
    rig.press(Modifiers::COMMAND, Key::Slash);
    rig.press(Modifiers::SHIFT, Key::Tab);
    assert_eq!(rig.text(), before);
}

#[test]
fn imports_are_followed_and_their_errors_shown() {
    let mut rig = Rig::new("import \"paint.glsl\" as paint;\n{ paint::ink(); }");
    assert!(rig.shows("1 error"));
    std::fs::write(
        rig.path("paint.glsl"),
        "#define ON 1.\nvec4 ink() { return vec4(0., ON, 0., ON); }",
    )
    .unwrap();
    rig.until(|rig| rig.studio().is_picture_current());
    assert_eq!(rig.output(), [0, 255, 0, 255]);
    let offered = vocabulary::complete(
        "import \"paint.glsl\" as paint; paint::",
        37,
        rig.studio().checked.as_deref(),
    );
    assert_eq!(offered.iter().map(|entry| &*entry.signature).collect::<Vec<_>>(), ["vec4 ink()"]);

    std::fs::write(rig.path("paint.glsl"), "// é\nvec4 ink() { return missing; }").unwrap();
    rig.until(|rig| rig.shows("paint.glsl:2"));
    let checked = rig.studio().checked.clone().unwrap();
    assert_eq!(&rig.text()[marks::marks(&checked, rig.text())[0].range.clone()], "\"paint.glsl\"");
}

#[test]
fn marks_follow_their_text_until_the_next_check() {
    let checked = draft("{ /* é */ nope; }").check();
    for edited in ["// →\n{ /* é */ nope; }", "{ /* è😀 */ nope; }", "{ /* é */ nope; } // é"]
    {
        assert_eq!(&edited[marks::marks(&checked, edited)[0].range.clone()], "nope");
    }
    assert_eq!(marks::marks(&checked, "é")[0].range, 0..0);
}

#[test]
fn names_are_offered_and_explained_where_they_fit() {
    let first = |text: &str| {
        vocabulary::complete(text, text.len(), None).first().map(|entry| entry.name.clone())
    };
    assert_eq!(first("import std::ton").as_deref(), Some("std::tonemap"));
    assert_eq!(first("import std::blur as b; { @gau").as_deref(), Some("b::gaussian"));
    assert_eq!(first("fn größe() { return 1.; } { grö").as_deref(), Some("größe"));
    assert_eq!((first("// smooths"), first("frag.rg"), first("\"re")), (None, None, None));
    let text = "{ mix(frag, vec4(1.), 0";
    assert!(vocabulary::explain(text, text.len(), None).unwrap().signature.contains("mix(genType"));
}

#[test]
fn the_catalog_has_every_public_function_of_the_library() {
    for (module, items) in catalog::library() {
        let source = tinsl_compiler::library::source(module).unwrap();
        let is_callable = |line: &&str| {
            line.starts_with("pub ")
                && !matches!(line.split(' ').nth(1), Some("uniform" | "def" | "struct"))
        };
        let found: Vec<_> = items.iter().filter(|item| item.kind != Kind::Other).collect();
        assert_eq!(found.len(), source.lines().filter(is_callable).count(), "in {module}");
        assert!(
            found.iter().all(|item| !item.doc.is_empty() && item.signature.ends_with(')')),
            "{found:#?}"
        );
    }
}

#[test]
fn no_place_in_an_unfinished_text_panics() {
    let text = "#![space(linear)] import \"é.tinsl\" as é; /// d\n#[range(0., 1.)] pub def a (1)\n#if x\npr é::b() { '→";
    for (end, _) in text.char_indices() {
        let start = &text[..end];
        assert!(vocabulary::complete(start, end, None).iter().all(|entry| !entry.name.is_empty()));
        vocabulary::explain(text, end, None);
        assert!(crate::text::rust_block::block("", start, "".as_ref()).ends_with("}\n"));
        assert!(
            catalog::reach(start, "blur").1.is_some_and(|(at, _)| start.is_char_boundary(at.start))
        );
    }
}

#[test]
fn no_thread_is_left_building_when_the_compiler_has_gone() {
    let (ctx, held) = (Context::default(), Arc::new(()));
    ctx.data_mut(|data| data.insert_temp(Id::NULL, Arc::clone(&held)));
    let mut compiler = Compiler::start(GPU.clone(), ctx);
    let builders = Builders { main: None, twin: None, wants_twin: true };
    compiler.request(draft("{ frag.bgra; } -> 1 { frag1 * .5; }"), Some(builders));
    drop(compiler);
    assert_eq!(Arc::strong_count(&held), 1, "the thread still has its context");
}
