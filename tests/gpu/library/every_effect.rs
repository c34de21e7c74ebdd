//! What must hold for all of the library, tried on the example in each doc comment.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use tinsl_compiler::{Options, library};
use tinsl_runtime::headless::Gpu;

use super::scenes::{SIZE, colors};
use super::{
    Cpu, LINEAR, SEMANTIC, SRGB, analyze, assert_alike, examples, hdr_frame, hdr_rig,
    mean_difference, modules,
};
use crate::harness::Picture;

on_each_backend!(gpus_match_the_cpu_and_survive_nan);

/// Tries every example that `is_wanted`, so that one failure does not hide the next.
fn each_example(is_wanted: impl Fn(&str) -> bool, test: impl Fn(&str)) {
    let mut failed = examples();
    failed.retain(|it| is_wanted(it) && catch_unwind(AssertUnwindSafe(|| test(it))).is_err());
    assert!(failed.is_empty(), "{failed:#?}");
}

#[test]
fn all_of_it_checks_in_both_spaces_with_and_without_tags() {
    let options = Options { check_library: true, ..Options::default() };
    let plain = library::names().filter(|name| *name != "semantic");
    let imports: String = plain.map(|name| format!("import std::{name};\n")).collect();
    for space in [SRGB, LINEAR] {
        for tags in ["", SEMANTIC] {
            analyze(&format!("{space}{imports}{tags}{{ frag; }}"), &options);
        }
    }
}

#[test]
fn the_gallery_is_up_to_date() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    let cure = "run `cargo run --release -p tinsl-cli --example gallery`";
    let (modules, mut pictures) = (modules(), vec!["scene.jpg".to_owned()]);
    let page = std::fs::read_to_string(docs.join("library.md")).unwrap().replace('\r', "");
    assert!(page == tinsl_testkit::library::page(&modules), "docs/library.md is stale: {cure}");
    for module in &modules {
        for item in &module.items {
            assert!(!item.doc.is_empty(), "{} has no doc comment", item.name);
            assert!(item.example.is_some() || !item.head.starts_with("pr "), "{}", item.name);
            pictures.extend(item.example.as_ref().map(|_| module.picture(item)));
        }
    }
    let files = std::fs::read_dir(docs.join("library")).unwrap();
    let mut files: Vec<_> =
        files.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    files.sort();
    pictures.sort();
    assert_eq!(files, pictures, "{cure}, and delete the pictures of what is gone");
}

#[test]
fn pictures_depend_on_neither_tags_nor_space() {
    let image = colors(SIZE);
    each_example(
        |_| true,
        |example| {
            let [srgb, linear] = [SRGB, LINEAR].map(|space| {
                let plain = Cpu::new(space, example).frame(&image);
                let tagged = Cpu::new(&format!("{space}{SEMANTIC}"), example).frame(&image);
                assert_alike(&tagged, &plain, 0.0, example);
                plain
            });
            // These examples do their own arithmetic on colours, in the program's space.
            if !["vec4(", "blend::over"].iter().any(|it| example.contains(it)) {
                let difference = mean_difference(&srgb, &linear);
                // Procedures may average in the program's space.
                let limit = if example.contains('@') { 0.025 } else { 0.002 };
                assert!(difference < limit, "{example} differs by {difference} between the spaces");
                // A first frame has no past to show.
                let is_seen =
                    example.contains("feedback") || mean_difference(&linear, &image) > 1e-4;
                assert!(is_seen, "{example} does nothing");
            }
        },
    );
}

#[test]
fn untagged_colours_are_in_the_programs_space_with_or_without_tags() {
    let blocks = "fn lift(vec4 c) { return color::exposure(c, 1.); }
        { vec4(tonemap::agx(lift(frag)).rgb, 1.); color::hue(prev, 1.) + frag * .1; }";
    let [plain, tagged] = ["", SEMANTIC].map(|tags| Cpu::new(tags, blocks).frame(&colors(SIZE)));
    tagged.assert_near(&plain, 0.0);
}

#[test]
fn alpha_is_kept_and_hidden_colour_stays_hidden() {
    let with = |change: &dyn Fn(u32, [f32; 4]) -> [f32; 4]| {
        let opaque = colors(SIZE);
        Picture::from_fn(SIZE, |x, y| change(x + y / 2, opaque.at(x, y)))
    };
    let veiled = with(&|_, [r, g, b, _]| [r, g, b, 0.5]);
    let cut_out =
        |hidden: f32| with(&|x, c| if x < 15 { c } else { [hidden, hidden, hidden, 0.0] });
    let is_filter = |it: &str| !it.contains("vec4(vec3(") && !it.contains("blend::");
    each_example(is_filter, |example| {
        let mut cpu = Cpu::new(LINEAR, example);
        let mut fresh = |image: &Picture| {
            cpu.evaluator.reset();
            cpu.frame(image)
        };
        let is_kept = fresh(&veiled).pixels.iter().all(|pixel| (pixel[3] - 0.5).abs() < 1e-3);
        assert!(is_kept, "{example} changes alpha");
        let [on_black, on_white] = [0.0, 1.0].map(|hidden| {
            let pixels = fresh(&cut_out(hidden)).pixels.into_iter();
            let pixels = pixels.map(|[r, g, b, a]| [r * a, g * a, b * a, a]).collect();
            Picture { size: SIZE, pixels }
        });
        // Where a channel moves without alpha, it is the ratio of two small weights.
        let tolerance = if example.contains("chromatic") { 0.02 } else { 0.004 };
        assert_alike(&on_white, &on_black, tolerance, example);
    });
}

#[test]
fn neutral_settings_change_nothing() {
    let calls = "color::exposure(); color::brightness(); color::contrast(); color::saturation();
        color::hue(); color::white_balance(); color::sepia(amount: 0.); color::invert(amount: 0.);
        color::lut(table: grade, amount: 0.); blend::overlay(top: frag(layer), amount: 0.);
        blend::over(vec4(0.)); blend::multiply(vec4(1., 1., 1., 0.));
        @blur::gaussian(0.); @blur::box(0.); @blur::kawase(0.); @blur::directional(0.);
        @blur::radial(0.); @blur::tilt_shift(0.); @light::bloom(0.); @light::bloom(threshold: 2.);
        @light::god_rays(0.); light::bands(amount: 0.); light::vignette(amount: 0.);
        depth::fog(buffer: scene_depth, density: 0.); depth::outline(buffer: scene_depth, amount: 0.);
        @depth::depth_of_field(buffer: scene_depth, radius: 0.);
        @depth::ambient_occlusion(scene_depth, 0.); @edge::sobel(0.); @edge::sharpen(0.);
        @edge::fxaa(1.); @lens::distortion(0.); @lens::chromatic_aberration(0.);
        @lens::shock_wave(0.); @lens::shock_wave(1.); @lens::shock_wave(.3, 0.); @lens::displace(0.);
        style::grain(amount: 0.); @style::old_film(0.); style::scanlines(amount: 0.); @style::crt(0.);
        style::halftone(amount: 0.); @style::pixelate(1.); @style::glitch(0.); @feedback::trails(0.);
        @feedback::blur_and_trace(0.); @feedback::adaptive_exposure(limit: 0.);";
    let mut image = colors(SIZE);
    for (pixel, alpha) in image.pixels.iter_mut().zip([1.0, 0.9, 0.8].into_iter().cycle()) {
        pixel[3] = alpha;
    }
    for call in calls.split_inclusive(';') {
        let picture = Cpu::new(SRGB, &format!("{{ {call} }}")).frame(&image);
        assert_alike(&picture, &image, 0.004, call);
    }
}

/// Shows an effect NaN and infinity, and then black in their place.
fn assert_survives_nan(example: &str, mut frame: impl FnMut(&Picture) -> Picture) {
    let (mut wild, mut tame) = (colors(SIZE), colors(SIZE));
    let faults = [[f32::NAN; 4], [f32::INFINITY, 1.0, f32::NEG_INFINITY, 1.0]];
    for (at, fault) in [100, 283].into_iter().zip(faults) {
        (wild.pixels[at], tame.pixels[at]) = (fault, [0.0, 0.0, 0.0, 1.0]);
    }
    let (picture, calm) = (frame(&wild), frame(&tame));
    assert!(picture.pixels.as_flattened().iter().all(|it| it.is_finite()), "{example}");
    let pairs = picture.pixels.iter().zip(&calm.pixels);
    let upset = pairs.filter(|(a, b)| (0..4).any(|it| (a[it] - b[it]).abs() > 0.3)).count();
    assert!(upset <= picture.pixels.len() / 6, "{example}: two pixels upset {upset}");
}

#[test]
fn nan_and_infinity_do_not_spread() {
    let is_wanted = |it: &str| it.contains('@') || it.contains("tonemap");
    each_example(is_wanted, |example| {
        let mut cpu = Cpu::new(LINEAR, example);
        assert_survives_nan(example, |image| cpu.frame(image));
    });
}

fn gpus_match_the_cpu_and_survive_nan(gpu: &Gpu) {
    // Drivers take long to compile, so only one effect for each way of reading the picture, unless
    // TINSL_WHOLE_LIBRARY is set.
    let is_whole = std::env::var_os("TINSL_WHOLE_LIBRARY").is_some();
    let chosen = ["gaussian", "bloom", "depth_of_field", "fxaa", "displace"];
    let is_wanted =
        |it: &str| it.contains('@') && (is_whole || chosen.iter().any(|name| it.contains(name)));
    each_example(is_wanted, |example| {
        let (image, mut rig) = (colors(SIZE), hdr_rig(gpu, example, SIZE));
        let expected = Cpu::new(LINEAR, example).frame(&image);
        let difference = mean_difference(&hdr_frame(&mut rig, &image), &expected);
        assert!(difference < 0.006, "{example} is {difference} from the CPU's picture");
        assert_survives_nan(example, |image| hdr_frame(&mut rig, image));
    });
}
