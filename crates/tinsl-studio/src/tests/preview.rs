//! The preview, the strip, the pass graph and the examples.

use std::collections::HashSet;
use std::sync::Arc;

use eframe::egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;
use tinsl_compiler::source::{FileSystem, Source};
use tinsl_media::Image;

use super::rig::Rig;
use crate::examples::EXAMPLES;

#[test]
fn every_example_runs_without_warnings() {
    let mut rig = Rig::launch(Arc::new(tempfile::tempdir().unwrap()), None);
    assert!(EXAMPLES.len() >= 8 && EXAMPLES.iter().all(|example| rig.shows(example.title)));

    let mut pictures = HashSet::new();
    for example in EXAMPLES {
        rig.ui.get_by_label(example.title).hover();
        rig.settle();
        assert_eq!(rig.text(), example.text);
        let compilation = &rig.studio().checked.clone().unwrap().compilation;
        let messages: Vec<_> = compilation
            .diagnostics
            .iter()
            .map(|it| it.render(&compilation.sources, false))
            .collect();
        assert!(messages.is_empty(), "{}", messages.join("\n"));
        assert_eq!(rig.studio().stage.fault, None);
        let pixels = rig.studio().stage.snapshot().unwrap().to_rgba8().into_owned();
        assert!(pixels.chunks(4).collect::<HashSet<_>>().len() > 50, "{} is flat", example.title);
        assert!(pictures.insert(pixels), "{} looks like another", example.title);
    }
    rig.click(EXAMPLES[0].title);
    assert_eq!(rig.editor().value().as_deref(), Some(EXAMPLES[0].text));
}

#[test]
fn the_preview_runs_the_macros_plan_and_the_strip_shows_what_that_merged() {
    let text = "#[format(rgba16f)] texture hot;\n{ vec4(2., frag.a, 0., 1.); } -> hot\n{ frag(hot).bgra * .5; }";
    let mut rig = Rig::new(text);
    let options = tinsl_compiler::embed::options("effect.tinsl".to_owned(), true, Vec::new());
    let built = tinsl_compiler::compile(
        Source::inline("effect.tinsl", text, ""),
        &mut FileSystem,
        &options,
    );
    let runner = &rig.studio().stage.running().unwrap().runner;
    assert_eq!(*runner.plan(), built.planned.unwrap().plan);
    assert!(runner.texture("hot").is_err());
    assert!(rig.shows("2 passes written, 1 draw a frame"));
    rig.until(|rig| rig.shows(" ms"));
    rig.ui.get_by_label_contains(" ms").hover();
    rig.until(|rig| rig.shows("merged into pass 2"));

    rig.click("Textures");
    rig.until(|rig| rig.shows("texture hot"));
    assert_eq!(rig.on_screen(rig.middle("texture hot")), [255, 255, 0, 255]);
    rig.click("texture hot");
    rig.ui.hover_at(rig.ui.get_by_label("Preview").rect().left_top() + vec2(0.5, 0.5));
    rig.until(|rig| rig.shows("0, 89   2.000 1.000 0.000 1.000"));

    rig.click("Textures");
    assert!(!rig.shows("texture hot"));
}

#[test]
fn merged_textures_keep_step_with_feedback_through_edits() {
    let source = |step: u8| {
        format!(
            "{{ frag1 + vec4({step}. / 255., 0., 0., 1.); }} -> 1\n{{ frag1.grba; }} -> 2\n{{ frag2; }}"
        )
    };
    let mut rig = Rig::new(source(2));
    rig.click("Step");
    rig.click("Textures");
    rig.until(|rig| rig.shows("texture 2"));
    rig.retype(&source(5));
    rig.click("Step");
    assert!(
        rig.output()[1] >= 12 && rig.studio().stage.running().unwrap().runner.texture("2").is_err()
    );
    assert_eq!(rig.on_screen(rig.middle("texture 2")), rig.output());
}

#[test]
fn pause_step_and_reset_drive_feedback() {
    let mut rig = Rig::new("{ frag1 + vec4(2. / 255., 0., 0., 1.); } -> 1");
    rig.click("Reset");
    rig.ui.run_steps(12);
    assert_eq!(rig.output()[0], 2);
    rig.click("Step");
    rig.press(Modifiers::NONE, Key::F6);
    assert_eq!((rig.output()[0], rig.studio().stage.seconds()), (6, 2.0 / 60.0));
    rig.click("Play");
    rig.click("Pause");
    assert!(rig.output()[0] > 10);

    rig.click("Play");
    for _ in 0..3 {
        assert!(rig.studio().stage.is_playing);
        rig.studio().stage.advance(3.0);
    }
    rig.ui.run_steps(2);
    assert!(rig.shows("a frame took 3 seconds") && !rig.studio().stage.is_playing);
}

#[test]
fn split_zoom_pointer_and_export() {
    let mut rig = Rig::new("uniform vec2 mouse; { vec4(step(.5, mouse), 0., 1.); }");
    let image = rig.path("blue.png");
    Image::new([16, 9], tinsl_media::Pixels::Rgba8([0, 0, 200, 255].repeat(144)))
        .save(&image)
        .unwrap();
    rig.drop_file(&image);
    let picture = rig.ui.get_by_label("Preview").rect();
    rig.ui.hover_at(picture.lerp_inside([0.1, 0.2]));
    rig.ui.run_steps(2);
    assert_eq!(rig.output(), [0, 255, 0, 255]);

    rig.click("Split");
    assert_eq!(rig.on_screen(picture.lerp_inside([0.4, 0.6])), [0, 0, 200, 255]);
    rig.drag(picture.center(), picture.lerp_inside([0.2, 0.45]));
    assert_eq!(rig.on_screen(picture.lerp_inside([0.4, 0.6])), rig.output());

    rig.click("Zoom");
    rig.click("200%");
    assert_eq!(rig.ui.get_by_label("Preview").rect().size(), vec2(320.0, 180.0));

    rig.press(Modifiers::COMMAND, Key::E);
    rig.browse_to(&rig.path("out"));
    assert_eq!(Image::load(&rig.path("out.png")).unwrap(), rig.studio().stage.snapshot().unwrap());
}
