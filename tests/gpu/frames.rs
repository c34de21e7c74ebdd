//! One frame after another: uniforms in flight, feedback, resets, resizes and what they cost.

use tinsl_runtime::headless::Gpu;
use tinsl_runtime::wgpu::{CommandEncoder, TextureFormat};
use tinsl_runtime::{Options, Rect};

use crate::harness::{BLUE, CLEAR, GREEN, Picture, RED, Rig, Setup, assert_says, whole};

on_each_backend!(
    renders_before_one_submit_keep_their_own_uniforms,
    a_waiting_frame_keeps_its_uniforms_while_later_ones_are_dropped,
    a_dropped_encoder_is_as_if_its_frame_had_never_been,
    a_dropped_once_runs_again_though_steady_frames_followed_it,
    dropping_a_frame_that_others_followed_starts_afresh,
    reset_and_resize_clear_textures_and_rearm_once,
    a_frame_like_the_last_still_follows_every_change,
    a_steady_frame_creates_nothing,
    a_new_view_every_frame_is_read_and_not_kept,
    resizing_frees_the_old_textures,
    an_unchanged_pass_is_skipped_until_its_uniform_changes,
    a_trail_in_half_floats_reaches_black,
    time_is_in_milliseconds,
    values_set_by_name_are_checked,
    each_pass_can_be_timed,
);

/// Red counts frames, and green is the seed as it was when `once` ran, both in 8-bit levels.
const COUNTER: &str = "
    uniform float seed = 7.;
    once { vec4(0., seed / 255., 0., 1.); } -> 1
    1 -> { frag + vec4(1. / 255., 0., 0., 0.); } -> 1";

fn counter(rig: &mut Rig<'_>) -> [u8; 2] {
    let [frames, seed, ..] = rig.frame(&[]).at(0, 0).map(|value| (value * 255.0).round() as u8);
    [frames, seed]
}

fn record_unsubmitted(rig: &mut Rig<'_>) -> CommandEncoder {
    let mut encoder = rig.gpu.device.create_command_encoder(&Default::default());
    rig.record(&mut encoder, &[]).unwrap();
    encoder
}

fn renders_before_one_submit_keep_their_own_uniforms(gpu: &Gpu) {
    let options = Options::new().output_rect(Rect::new(0, 0, 1, 1));
    let setup = Setup { size: [50, 40], options, ..Setup::new() };
    let mut rig = setup.rig(gpu, "uniform float x; { vec4(x, time, 0., 255.) / 255.; }");
    let fill = |rig: &mut Rig<'_>, rows: u32, shift: u32| {
        gpu.submit(|encoder| {
            for (x, y) in (0..50 * rows).map(|at| (at % 50, at / 50)) {
                rig.set("x", &[(x + shift).into()]);
                rig.runner.set_time_ms(y as f32);
                rig.runner.set_output_rect(Some(Rect::new(x, y, 1, 1)));
                rig.record(encoder, &[]).unwrap();
            }
        });
        Picture::read(gpu, &rig.output)
    };
    let expected = |x: u32, y: u32| [x as f32 / 255.0, y as f32 / 255.0, 0.0, 1.0];
    fill(&mut rig, 40, 0).assert_near(&Picture::from_fn([50, 40], expected), 1e-4);

    let created = rig.runner.stats().objects_created;
    let shifted = Picture::from_fn([50, 40], |x, y| expected(if y < 2 { x + 100 } else { x }, y));
    fill(&mut rig, 2, 100).assert_near(&shifted, 1e-4);
    assert_eq!(rig.runner.stats().objects_created, created, "regions are used again");
}

fn a_dropped_encoder_is_as_if_its_frame_had_never_been(gpu: &Gpu) {
    for mut rig in Rig::both_ways(gpu, COUNTER) {
        drop(record_unsubmitted(&mut rig));
        rig.set("seed", &[9.0]);
        assert_eq!(counter(&mut rig), [1, 9]);
        drop(record_unsubmitted(&mut rig).finish());
        assert_eq!(counter(&mut rig), [2, 9]);
        drop([
            record_unsubmitted(&mut rig),
            record_unsubmitted(&mut rig),
            record_unsubmitted(&mut rig),
        ]);
        assert_eq!(counter(&mut rig), [3, 9]);
    }
}

fn a_waiting_frame_keeps_its_uniforms_while_later_ones_are_dropped(gpu: &Gpu) {
    let mut rig = Rig::new(gpu, "uniform float x = 1.; { vec4(x, 0., 0., 1.); }");
    for _ in 0..3 {
        rig.frame(&[]).assert_flat(RED);
    }
    let waiting = record_unsubmitted(&mut rig);
    for step in 0..40 {
        rig.set("x", &[f64::from(step / 2) / 100.0]);
        drop(record_unsubmitted(&mut rig));
    }
    gpu.queue.submit([waiting.finish()]);
    Picture::read(gpu, &rig.output).assert_flat(RED);

    let created = rig.runner.stats().objects_created;
    for step in 0..200 {
        rig.set("x", &[f64::from(step / 3 % 2)]);
        rig.frame(&[]).assert_flat([(step / 3 % 2) as f32, 0.0, 0.0, 1.0]);
    }
    assert_eq!(rig.runner.stats().objects_created, created, "regions are used again");
}

fn a_dropped_once_runs_again_though_steady_frames_followed_it(gpu: &Gpu) {
    for mut rig in Rig::both_ways(gpu, "once { vec4(1., 0., 0., 1.); } -> 1 { frag1(npos * .5); }")
    {
        drop([(); 4].map(|()| record_unsubmitted(&mut rig)));
        rig.frame(&[]).assert_flat(RED);
    }
}

fn dropping_a_frame_that_others_followed_starts_afresh(gpu: &Gpu) {
    let mut rig = Rig::new(gpu, COUNTER);
    let seeding = record_unsubmitted(&mut rig);
    rig.render(&[]).unwrap();
    drop(seeding);
    assert_eq!(counter(&mut rig), [1, 7]);
}

fn reset_and_resize_clear_textures_and_rearm_once(gpu: &Gpu) {
    for mut rig in Rig::both_ways(gpu, COUNTER) {
        assert_eq!(counter(&mut rig), [1, 7]);
        rig.set("seed", &[20.0]);
        assert_eq!(counter(&mut rig), [2, 7]);
        rig.resize(Rig::SIZE);
        assert_eq!(counter(&mut rig), [3, 7], "another view of one size is no resize");
        rig.runner.reset();
        assert_eq!(counter(&mut rig), [1, 20]);
        rig.set("seed", &[30.0]);
        rig.resize([3, 9]);
        assert_eq!(counter(&mut rig), [1, 30]);
    }
    let red = Picture::flat(Rig::SIZE, RED).upload(gpu);
    for mut rig in Rig::both_ways(gpu, "{ frag1; } -> 2 { frag0; } -> 1 { frag2; }") {
        rig.frame(&[&red]).assert_flat(CLEAR);
        rig.frame(&[&red]).assert_flat(RED);
        rig.runner.reset();
        rig.frame(&[&red]).assert_flat(CLEAR);
    }
}

fn a_frame_like_the_last_still_follows_every_change(gpu: &Gpu) {
    let source = "
        option bool swaps = false; uniform float gain = 1.;
        once { frag0; } -> 1
        { vec4(frag1.r, swaps ? frag.b : frag.g, gain, 1.); }";
    let [red, green, blue] = [RED, GREEN, BLUE].map(|it| Picture::flat(Rig::SIZE, it).upload(gpu));
    for mut rig in Rig::both_ways(gpu, source) {
        let settles_on = |rig: &mut Rig<'_>, input, [r, g, b]: [f32; 3]| {
            (0..4).for_each(|_| rig.frame(&[input]).assert_flat([r, g, b, 1.0]));
        };
        settles_on(&mut rig, &red, [1.0, 0.0, 1.0]);
        rig.set("gain", &[0.0]);
        settles_on(&mut rig, &red, [1.0, 0.0, 0.0]);
        settles_on(&mut rig, &green, [1.0, 1.0, 0.0]);
        rig.runner.reset();
        settles_on(&mut rig, &green, [0.0, 1.0, 0.0]);
        rig.runner.set_option("swaps", "true").unwrap();
        settles_on(&mut rig, &green, [0.0, 0.0, 0.0]);
        rig.resize([3, 5]);
        settles_on(&mut rig, &blue, [0.0, 1.0, 0.0]);
    }
}

fn a_steady_frame_creates_nothing(gpu: &Gpu) {
    let source = "
        uniform float gain;
        #[scale(.5)] texture small;
        once { vec4(npos, 0., 1.); } -> 4
        0 -> { frag * gain + frag4; } -> small
        small -> loop 3 { frag(npos + .1) + sin(time); } -> small
        { frag2; } -> 3 { frag1; } -> 2 { frag0; } -> 1
        { frag(small) + frag3 + frag5 * .5; } -> 5";
    let inputs = [TextureFormat::Rgba8Unorm, TextureFormat::Rgba16Float];
    for (mut rig, format) in Rig::both_ways(gpu, source).into_iter().zip(inputs.into_iter().rev()) {
        let input = Picture::card(Rig::SIZE).upload_as(gpu, format);
        rig.render(&[&input]).unwrap();
        let first = rig.runner.stats().objects_created;
        for frame in 1..40 {
            rig.set("gain", &[frame.into()]);
            rig.runner.set_time_ms(frame as f32);
            rig.render(&[&input]).unwrap();
            gpu.wait();
        }
        assert_eq!(rig.runner.stats().objects_created, first);

        let views = [input.clone(), whole(input.texture()), whole(input.texture())];
        let mut alternate = || {
            for view in views.iter().cycle().take(60) {
                rig.render(&[view]).unwrap();
                gpu.wait();
            }
            rig.runner.stats().objects_created
        };
        assert_eq!(alternate(), alternate());
    }
}

fn a_new_view_every_frame_is_read_and_not_kept(gpu: &Gpu) {
    let mut rig = Rig::new(gpu, "{ frag; }");
    let first = Picture::flat(Rig::SIZE, RED).upload(gpu);
    rig.frame(&[&first]).assert_flat(RED);
    for level in 0..20 {
        let color = [level as f32 / 20.0; 4];
        rig.frame(&[&Picture::flat(Rig::SIZE, color).upload(gpu)]).assert_flat(color);
    }
    let created = rig.runner.stats().objects_created;
    rig.frame(&[&first]).assert_flat(RED);
    assert!(rig.runner.stats().objects_created > created, "the first view was still held");
}

fn resizing_frees_the_old_textures(gpu: &Gpu) {
    let mut rig = Rig::new(gpu, COUNTER);
    rig.render(&[]).unwrap();
    let bytes = rig.runner.stats().texture_bytes;
    assert_eq!(bytes, 2 * 8 * 6 * 4);
    for size in [[64, 64], [1, 1], [300, 1], Rig::SIZE] {
        rig.resize(size);
        rig.render(&[]).unwrap();
    }
    assert_eq!(rig.runner.stats().texture_bytes, bytes);
}

fn an_unchanged_pass_is_skipped_until_its_uniform_changes(gpu: &Gpu) {
    let source = "
        uniform float level = .25;
        #[keep] texture paper;
        { vec4(level + sin(pos.x * 3.14159265 * 2.)); } -> paper
        { frag(paper, npos + .3) + frag0; }";
    let clear = Picture::flat(Rig::SIZE, CLEAR).upload(gpu);
    let mut rig = Rig::new(gpu, source);
    for (level, draws) in [(0.25, 2), (0.25, 1), (0.75, 2), (0.75, 1)] {
        rig.set("level", &[level]);
        rig.frame(&[&clear]).assert_flat([level as f32; 4]);
        assert_eq!(rig.runner.stats().draws, draws);
    }
    rig.set("level", &[0.5]);
    rig.record(&mut gpu.device.create_command_encoder(&Default::default()), &[&clear]).unwrap();
    rig.frame(&[&clear]).assert_flat([0.5; 4]);
}

fn a_trail_in_half_floats_reaches_black(gpu: &Gpu) {
    let source = "#[format(rgba16f)] texture 1; once { vec4(1.); } -> 1  1 -> { frag * .9; } -> 1";
    for mut rig in Rig::both_ways(gpu, source) {
        rig.frame(&[]).assert_flat([0.9; 4]);
        gpu.submit(|encoder| (0..70).for_each(|_| rig.record(encoder, &[]).unwrap()));
        rig.frame(&[]).assert_near(&Picture::flat(Rig::SIZE, CLEAR), 0.0);
    }
}

fn time_is_in_milliseconds(gpu: &Gpu) {
    let mut rig = Rig::new(gpu, "{ vec4(time / 1000., pow(sin(time * .001), 2.), res / 16.); }");
    for seconds in [0.25f32, 0.75] {
        rig.runner.set_time(std::time::Duration::from_secs_f32(seconds));
        rig.frame(&[]).assert_flat([seconds, seconds.sin().powi(2), 0.5, 0.375]);
    }
}

fn values_set_by_name_are_checked(gpu: &Gpu) {
    let source =
        "uniform vec2 at = vec2(1., 2.); uniform uint n; uniform bool on; { vec4(at, n, on); }";
    let mut rig = Rig::new(gpu, source);
    assert_says(rig.runner.set("att", &[0.0]), &["no uniform `att`", "`at`, `n`, `on`"]);
    assert_says(rig.runner.set("at", &[0.0]), &["`at`", "`vec2`", "2 numbers, not 1"]);
    assert_says(rig.runner.set("n", &[-1.0]), &["`n`", "whole numbers", "not -1"]);
    assert_says(rig.runner.set("n", &[0.5]), &["`n`", "not 0.5"]);
    assert_says(rig.runner.set("on", &[2.0]), &["`on`", "0 or 1"]);
    assert_eq!(rig.runner.get("at").unwrap(), [1.0, 2.0]);
    rig.set("at", &[0.25, 0.5]);
    rig.set("on", &[1.0]);
    rig.frame(&[]).assert_flat([0.25, 0.5, 0.0, 1.0]);
}

fn each_pass_can_be_timed(gpu: &Gpu) {
    let source = "1 -> loop 3 { frag + .25; } -> 1\n{ frag1; }";
    let mut rig = Setup { optimize: false, ..Setup::new() }.rig(gpu, source);
    let times = rig.runner.time_passes(&[], &rig.output).unwrap();
    let label = |pass: Option<u32>| &*rig.runner.plan().passes[pass.unwrap() as usize].label;
    let passes: Vec<_> = times.iter().map(|time| (label(time.pass), time.draws)).collect();
    assert_eq!(passes, [("test.tinsl:1", 3), ("test.tinsl:2", 1)]);
    Picture::read(gpu, &rig.output).assert_flat([0.75; 4]);
    rig.frame(&[]).assert_flat([1.0; 4]);
}
