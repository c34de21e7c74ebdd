//! Effects that remember, over many frames.

use tinsl_runtime::headless::Gpu;

use super::{assert_close, hdr_frame, hdr_rig};
use crate::harness::{BLACK, Picture};

on_each_backend!(trails_fade_to_black, exposure_adapts_slowly_and_all_the_way);

const SIZE: [u32; 2] = [4, 4];

fn grey(light: f32) -> Picture {
    Picture::flat(SIZE, [light, light, light, 1.0])
}

fn trails_fade_to_black(gpu: &Gpu) {
    for name in ["trails", "blur_and_trace"] {
        let mut rig = hdr_rig(gpu, &format!("{{ @feedback::{name}(.8); }}"), SIZE);
        hdr_frame(&mut rig, &grey(10.0));
        assert_close(&hdr_frame(&mut rig, &grey(0.0)).at(1, 1), &[8.0, 8.0, 8.0, 1.0], 0.03, name);
        hdr_frame(&mut rig, &grey(f32::NAN));
        hdr_frame(&mut rig, &grey(f32::INFINITY));
        let last = (0..45).map(|_| hdr_frame(&mut rig, &grey(0.0))).last().unwrap();
        assert_eq!(last, Picture::flat(SIZE, BLACK), "{name}");
    }
}

fn exposure_adapts_slowly_and_all_the_way(gpu: &Gpu) {
    let mut rig = hdr_rig(gpu, "{ @feedback::adaptive_exposure(persistence: .75); }", SIZE);
    let mut show = |light: f32| hdr_frame(&mut rig, &grey(light)).at(1, 1)[0];
    assert_close(&[show(0.125)], &[0.18], 0.003, "the first frame");
    // Four stops brighter, of which one is taken back at once.
    assert_close(&[show(2.0)], &[0.18 * 8.0], 0.03, "the second frame");
    show(f32::NAN);
    show(f32::INFINITY);
    assert_close(&[(0..30).map(|_| show(2.0)).last().unwrap()], &[0.18], 0.003, "the last frame");
}
