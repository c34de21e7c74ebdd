//! `render --cpu`, the fallback to it, and `probe`.

use std::fs;

use crate::support::{Folder, Ran, assert_near, conformance, conformance_cases};

/// A back end that has no adapter here.
const ABSENT: &str = if cfg!(target_vendor = "apple") { "dx12" } else { "metal" };

#[test]
fn every_conformance_case_passes_with_no_adapter() {
    let folder = Folder::new();
    let cases = conformance_cases("render");
    assert!(!cases.is_empty());
    for case in cases {
        let mut command = folder.command("render --cpu -o out.png --fps 10");
        command.env("WGPU_BACKEND", ABSENT).arg(&case).arg("-i").arg(conformance("input.png"));
        for line in fs::read_to_string(&case).unwrap().lines() {
            let header = line.strip_prefix("// ").and_then(|line| line.split_once(": "));
            if let Some((key @ ("frames" | "time" | "set"), value)) = header {
                command.args([&format!("--{key}"), value]);
            }
        }
        assert!(!Ran::of(&mut command).succeeds().stderr.contains("adapter"));
        let got = folder.image("out.png");
        let expected = image::open(case.with_extension("png")).unwrap().into_rgba8();
        assert_eq!(got.dimensions(), expected.dimensions());
        let pairs = got.pixels().zip(expected.pixels());
        let strays = pairs.filter(|(a, b)| a.0.iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > 3));
        assert!(strays.count() * 200 <= got.pixels().len(), "{}", case.display());
    }
}

#[test]
fn render_falls_back_and_says_what_to_install() {
    let folder = Folder::with_effect("uniform float gain; { frag * exp2(gain); }");
    folder.flat("in.png", [20, 40, 60, 100]);
    let mut command = folder.command("render effect.tinsl -i in.png -o out.png --set gain=1");
    Ran::of(command.env("WGPU_BACKEND", ABSENT)).succeeds().says("on the CPU").says("install");
    assert_eq!(folder.image("out.png").get_pixel(1, 1).0, [40, 80, 120, 200]);
}

#[test]
fn hdr_images_and_named_inputs_match_the_gpu() {
    let folder = Folder::with_effect(
        "#![space(linear)] input light; #[data] input mask; { frag(light) * frag(mask) * .2; }",
    );
    folder.write("bright.tinsl", "#![space(linear)] { vec4(4., 2., 1., 1.); }");
    folder.flat("mask.png", [128, 255, 64, 255]);
    folder.run("render bright.tinsl --cpu --size 2x2 -o light.exr").succeeds();
    let [cpu, gpu] = ["--cpu", ""].map(|flag| {
        let inputs = "--input light=light.exr --input mask=mask.png";
        folder.run(&format!("render effect.tinsl {inputs} -o out.png {flag}")).succeeds();
        folder.image("out.png").get_pixel(0, 0).0
    });
    assert_near(&cpu, &[170, 170, 63, 51], 1);
    assert_near(&cpu, &gpu, 1);
}

#[test]
fn an_endless_loop_is_an_error_and_writes_nothing() {
    let folder =
        Folder::with_effect("fn spin() {\n  while (time < 1.) {}\n  return frag;\n}\n{ spin(); }");
    let ran = folder.run("render effect.tinsl --cpu --size 1x1 -o out.png");
    ran.fails(1, "had not ended").says("effect.tinsl:2");
    assert!(!folder.path("out.png").exists());
}

#[test]
fn probe_shows_every_expression_round_and_store_of_the_last_frame() {
    let folder = Folder::with_effect(
        "uniform float gain;
#[scale(.5)] #[format(rg16f)] texture small;
pr add() {
  loop 2 { frag(small) + gain; } -> small
}
{ @add(); }
{
  vec4(pos,
       time, frag(small).r);
  prev / 4.;
}",
    );
    let flags = "--pixel 3,0 --size 4x2 --set gain=0.25 --frames 2 --fps 10 --time 20";
    let expected = "\
pixel 3,0 of 4x2, from the bottom left (pos is 3.5, 0.5), in frame 2 at 120 ms

pass 1, effect.tinsl:4, in `@add()` at effect.tinsl:6, round 1 of 2, at pixel 1,0 of 2x1
   4 | frag(small) + gain              0.75       0.75       0.25   1.25
     | -> small (rg16f)                0.75       0.75       0.0    1.0

pass 2, effect.tinsl:4, in `@add()` at effect.tinsl:6, round 2 of 2, at pixel 1,0 of 2x1
   4 | frag(small) + gain              1.0        1.0        0.25   1.25
     | -> small (rg16f)                1.0        1.0        0.0    1.0

pass 3, effect.tinsl:8
   8 | vec4(pos, time, frag(small).r)  3.5        0.5        120.0  1.0
  10 | prev / 4.                       0.875      0.125      30.0   0.25
     | -> 0 (rgba8)                    0.8745098  0.1254902  1.0    0.2509804
     | -> output                       0.875      0.125      30.0   0.25
";
    assert_eq!(folder.run(&format!("probe effect.tinsl {flags}")).succeeds().stdout, expected);
}

#[test]
fn probe_refuses_a_pixel_that_is_not_there() {
    let folder = Folder::new();
    let probe = |pixel: &str| folder.run(&format!("probe copy.tinsl --size 4x2 --pixel {pixel}"));
    probe("1,2").fails(1, "outside the output").says("to 3,1");
    for pixel in ["1", "-1,0", "0.5,0.5"] {
        probe(pixel).fails(2, "a column and a row");
    }
}
