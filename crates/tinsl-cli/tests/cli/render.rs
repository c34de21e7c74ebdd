//! `tinsl render` on still images.

use std::collections::HashSet;
use std::fs;

use crate::support::{Folder, Ran, assert_near, conformance};

#[test]
fn conformance_cases_match_their_pictures() {
    let folder = Folder::new();
    for (name, flags) in [
        ("coords_origin", ""),
        ("uniform_floats", ""),
        ("time_is_milliseconds", ""),
        ("feedback_delay_line", ""),
        ("proc_glow", ""),
        ("proc_glow", "--no-optimize"),
    ] {
        let case = conformance(&format!("render/{name}.tinsl"));
        let mut command = folder.command(&format!("render -o out.png --fps 10 {flags}"));
        command.arg(&case).arg("-i").arg(conformance("input.png"));
        for line in fs::read_to_string(&case).unwrap().lines() {
            let header = line.strip_prefix("// ").and_then(|line| line.split_once(": "));
            if let Some((key @ ("frames" | "time" | "set"), value)) = header {
                command.args([&format!("--{key}"), value]);
            }
        }
        Ran::of(&mut command).succeeds();
        let got = folder.image("out.png");
        let expected = image::open(case.with_extension("png")).unwrap().into_rgba8();
        assert_eq!(got.dimensions(), expected.dimensions());
        let pairs = got.pixels().zip(expected.pixels());
        let strays = pairs.filter(|(a, b)| a.0.iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > 3));
        assert!(strays.count() * 200 <= got.pixels().len(), "{name} {flags}");
    }
}

#[test]
fn with_no_input_there_is_a_test_card() {
    let folder = Folder::new();
    folder.run("render copy.tinsl -o card.png --size 81x45").succeeds();
    let card = folder.image("card.png");
    assert_eq!(*card.as_raw(), *tinsl_media::Image::test_card([81, 45]).to_rgba8());
    assert!(card.pixels().collect::<HashSet<_>>().len() > 100);
}

#[test]
fn an_image_gets_the_last_frame() {
    let folder = Folder::with_effect("{ vec4(time / 255., frag1.g + 10. / 255., 0., 1.); } -> 1");
    folder
        .run("render effect.tinsl -o out.png --size 1x1 --time -20 --fps 25 --frames 4")
        .succeeds();
    assert_eq!(*folder.image("out.png"), [100, 40, 0, 255]);
}

const THREE_INPUTS: &str = "#![space(linear)]
    input paint; #[data] input table; #[depth] input far; input unused;
    { vec4(frag(paint).r, frag(table).r, frag(far).r, 1.); }";

#[test]
fn colour_inputs_are_converted_and_data_and_depth_are_not() {
    let folder = Folder::with_effect(THREE_INPUTS);
    folder.flat("8=bits.png", [128, 0, 0, 255]);
    let deep = image::ImageBuffer::from_pixel(2, 2, image::Luma([128 * 257_u16]));
    deep.save(folder.path("16.png")).unwrap();
    for file in ["8=bits.png", "16.png"] {
        let inputs = ["paint", "table", "far"].map(|name| format!("--input {name}={file}"));
        folder.run(&format!("render effect.tinsl -o out.png {}", inputs.join(" "))).succeeds();
        assert_near(&folder.image("out.png"), &[128, 188, 188, 255].repeat(4), 1);
    }
}

#[test]
fn missing_and_misspelt_inputs_are_named() {
    let folder = Folder::with_effect(THREE_INPUTS);
    let run = |flags: &str| folder.run(&format!("render effect.tinsl -o out.png {flags}"));
    run("--input paint=a.png").fails(1, "pass `--input table=FILE --input far=FILE`");
    run("--input tabel=a.png").fails(1, "did you mean `table`?");
    run("--input paint=a.png --input table=a.png --input far=a.png")
        .fails(1, "cannot read `a.png`");
}

#[test]
fn sizes_past_the_limit_are_errors() {
    let folder = Folder::new();
    image::GrayImage::new(70_000, 1).save(folder.path("wide.png")).unwrap();
    folder.run("render copy.tinsl -o out.png -i wide.png").fails(1, "70000");
    folder.run("render copy.tinsl -o out.png -i wide.png --size 4x4").fails(1, "input `image`");
    folder.run("render copy.tinsl -o out.png --size 99999x99999").fails(1, "too large");
    assert_eq!(folder.names("."), ["copy.tinsl", "wide.png"]);
}
