//! Images, depth, video and sound.

use std::path::Path;
use std::process::Command;

use egui_kittest::kittest::Queryable;
use tinsl_media::{Image, Pixels};

use super::rig::Rig;

fn generate(filter: &str, path: &Path) {
    let status = Command::new("ffmpeg")
        .args(["-v", "error", "-f", "lavfi", "-i", filter])
        .arg(path)
        .status();
    assert!(status.expect("install ffmpeg").success());
}

#[test]
fn the_scene_moves_and_its_depth_is_what_the_library_expects() {
    let mut rig = Rig::new(
        "import std::depth; #[depth] input z; { vec4(depth::read(z) / 10., frag.gb, 1.); }",
    );
    // The mirror ball, of radius 1, is 4.72 from the eye and in the middle of the picture.
    assert!(rig.output()[0].abs_diff(95) <= 1, "{:?}", rig.output());
    let before = rig.studio().stage.snapshot().unwrap();
    rig.click("Step");
    assert!(before != rig.studio().stage.snapshot().unwrap());
}

#[test]
fn images_feed_the_main_and_named_inputs_and_a_bad_one_changes_nothing() {
    let mut rig = Rig::new("input mask; { vec4(frag.r, frag(mask).g, 0., 1.); }");
    rig.studio().stage.set_size(None);
    let [main, mask, bad] = ["main.png", "mask.png", "bad.png"].map(|name| rig.path(name));
    Image::new([3, 5], Pixels::Rgba8([10, 20, 0, 255].repeat(15))).save(&main).unwrap();
    Image::new([1, 1], Pixels::Rgba8(vec![0, 99, 0, 255])).save(&mask).unwrap();
    std::fs::write(&bad, &std::fs::read(&main).unwrap()[..40]).unwrap();

    rig.drop_file(&main);
    assert_eq!((rig.output(), rig.studio().stage.output_size()), ([10, 20, 0, 255], [3, 5]));
    rig.ui.get_by_role_and_label(eframe::egui::Role::ComboBox, "mask").click();
    rig.ui.run_steps(3);
    rig.click("Image or video…");
    rig.browse_to(&mask);
    rig.settle();
    assert_eq!(rig.output(), [10, 99, 0, 255]);

    rig.drop_file(&bad);
    assert!(rig.shows("cannot read"));
    assert_eq!(rig.output(), [10, 99, 0, 255]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_video_plays_and_a_sound_drives_its_band() {
    let bands: String = (0..128).map(|band| format!("uniform float fft{band};")).collect();
    let loudest = |bands: std::ops::Range<u32>| {
        bands.fold("0.".to_owned(), |most, band| format!("max({most}, fft{band})"))
    };
    let (low, middle) = (loudest(0..20), loudest(50..95));
    let mut rig = Rig::new(format!(
        "#![allow(unused_uniform)] {bands} {{ vec4(frag.r, {low}, {middle}, 1.); }}"
    ));
    let (video, sound) = (rig.path("fade.mkv"), rig.path("tone.wav"));
    generate("color=red:size=66x38:duration=0.5,fade=in:duration=0.4", &video);
    generate("sine=frequency=1000:duration=2", &sound);
    rig.drop_file(&video);
    rig.drop_file(&sound);
    rig.click("Play");
    rig.until(|rig| rig.output()[0] > 200);
    rig.until(|rig| rig.output()[0] < 150);
    rig.until(|rig| matches!(rig.output(), [_, 0..40, 150..=255, _]));
}
