//! Blurs keep flat colour and energy, and are as wide as they say.

use tinsl_runtime::headless::Gpu;

use super::scenes::colors;
use super::{Cpu, LINEAR, assert_alike, assert_close, hdr_frame, hdr_rig};
use crate::harness::{BLACK, Picture, Rig};

on_each_backend!(flat_colour_energy_and_edges_survive, opaque_stays_opaque);

/// Odd, so that no smaller texture is exactly half of the one before.
const SIZE: [u32; 2] = [93, 75];

/// A bright pixel or column on black.
fn impulse(size: [u32; 2], is_lit: impl Fn(u32, u32) -> bool) -> Picture {
    Picture::from_fn(size, |x, y| if is_lit(x, y) { [100.0, 100.0, 100.0, 1.0] } else { BLACK })
}

/// The sum of the red channel, and its mean and standard deviation across the picture.
fn moments(picture: &Picture) -> [f32; 3] {
    let moment = |weight: &dyn Fn(f32) -> f32| -> f32 {
        let pixels = (0..).zip(&picture.pixels);
        pixels.map(|(at, pixel)| pixel[0] * weight((at % picture.size[0]) as f32)).sum()
    };
    let sum = moment(&|_| 1.0);
    let mean = moment(&|x| x) / sum;
    [sum, mean, (moment(&|x| (x - mean).powi(2)) / sum).sqrt()]
}

fn flat_colour_energy_and_edges_survive(gpu: &Gpu) {
    let flat = Picture::flat(SIZE, [0.25, 0.5, 3.0, 0.5]);
    let cut_out = Picture::from_fn(SIZE, |x, _| if x < 40 { [1.0; 4] } else { [0.0; 4] });
    for call in ["gaussian(9.)", "box(3.)", "kawase(5.)", "directional(20., 1.)"] {
        let mut rig = hdr_rig(gpu, &format!("{{ @blur::{call}; }}"), SIZE);
        assert_alike(&hdr_frame(&mut rig, &flat), &flat, 0.02, call);

        let spread = hdr_frame(&mut rig, &impulse(SIZE, |x, y| (x, y) == (45, 38)));
        let [sum, middle, _] = moments(&spread);
        assert_close(&[sum], &[100.0], 2.0, call);
        assert_close(&[middle], &[45.0], 0.3, call);

        let edge = hdr_frame(&mut rig, &cut_out);
        assert!((0.2..0.8).contains(&edge.at(40, 38)[3]), "{call} leaves alpha sharp");
        let mut seen = edge.pixels.iter().filter(|pixel| pixel[3] > 0.03);
        assert!(seen.all(|pixel| pixel[0] > 0.98), "{call} leaves a dark halo");

        let mut wild = Picture::flat(SIZE, BLACK);
        wild.pixels[3000..3002].copy_from_slice(&[[f32::NAN; 4], [f32::INFINITY; 4]]);
        assert_alike(&hdr_frame(&mut rig, &wild), &Picture::flat(SIZE, BLACK), 0.005, call);
    }
}

fn opaque_stays_opaque(gpu: &Gpu) {
    let blocks = "{ @blur::gaussian(20.); }";
    let mut rig = Rig::new(gpu, &format!("import std::blur; {blocks}"));
    rig.resize(SIZE);
    let picture = rig.frame(&[&colors(SIZE).upload(gpu)]);
    assert!(picture.pixels.iter().all(|pixel| pixel[3] == 1.0));
}

#[test]
fn the_radius_is_the_standard_deviation_however_it_is_given() {
    let line = impulse([640, 1], |x, _| x == 317);
    for (name, tolerance) in [("gaussian", 0.04), ("kawase", 0.12)] {
        let by_uniform = |range: &str| {
            Cpu::new(LINEAR, &format!("{range} uniform float r; {{ @blur::{name}(r); }}"))
        };
        let mut uniforms = ["#[range(0., 80.)]", ""].map(by_uniform);
        for radius in [0.8, 2.0, 4.0, 4.1, 7.0, 15.0, 33.0, 70.0] {
            let constant =
                Cpu::new(LINEAR, &format!("{{ @blur::{name}({radius:?}); }}")).frame(&line);
            let [sum, _, deviation] = moments(&constant);
            let what = format!("{name}({radius})");
            assert_close(&[sum / 100.0, deviation / radius], &[1.0, 1.0], tolerance, &what);
            for cpu in &mut uniforms {
                cpu.set("r", &[f64::from(radius)]);
                assert_alike(&cpu.frame(&line), &constant, 0.3 / radius, &what);
            }
        }
    }
}

#[test]
fn a_box_is_a_plain_average() {
    let picture =
        Cpu::new(LINEAR, "{ @blur::box(2.); }").frame(&impulse([9, 9], |x, y| (x, y) == (4, 4)));
    let inside = |x: u32, y: u32| x.abs_diff(4) <= 2 && y.abs_diff(4) <= 2;
    let expected =
        Picture::from_fn([9, 9], |x, y| if inside(x, y) { [4.0, 4.0, 4.0, 1.0] } else { BLACK });
    picture.assert_near(&expected, 0.01);
}

#[test]
fn a_procedure_reads_in_and_writes_out() {
    let image = colors([16, 12]);
    let in_place = Cpu::new(LINEAR, "{ @blur::gaussian(6.); }").frame(&image);
    let moved =
        "{ frag; } -> 1 { vec4(.5); } 1 -> { @blur::gaussian(6.); } -> 2 { frag2 + frag0 - .5; }";
    Cpu::new(LINEAR, moved).frame(&image).assert_near(&in_place, 1e-3);
}

#[test]
fn tilt_shift_keeps_its_band_sharp() {
    let stripes = impulse([16, 60], |x, _| x % 2 == 0);
    let picture = Cpu::new(LINEAR, "{ @blur::tilt_shift(); }").frame(&stripes);
    assert_close(&[picture.at(8, 30)[0], picture.at(9, 30)[0]], &[100.0, 0.0], 0.1, "the band");
    assert_close(&[picture.at(8, 2)[0], picture.at(9, 2)[0]], &[50.0, 50.0], 8.0, "the top");
}

#[test]
fn bloom_adds_its_share_of_the_light_above_the_threshold() {
    let flat = Picture::flat([20, 12], [5.0, 2.5, 0.0, 1.0]);
    let picture = Cpu::new(LINEAR, "{ @light::bloom(amount: .5, threshold: 1.); }").frame(&flat);
    picture.assert_near(&Picture::flat(flat.size, [7.0, 3.5, 0.0, 1.0]), 0.02);
}
