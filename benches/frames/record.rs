//! The CPU's work for a frame: generated effects against wgpu calls written by hand.

use std::time::Instant;

use stats_alloc::Region;
use tinsl::headless::Gpu;

use crate::ALLOCATOR;
use crate::by_hand::ByHand;
use crate::race::{Contender, FORMAT, FRAME_TIME, Track, median};

const FRAMES: usize = 1000;

tinsl::tinsl! {
    effect Bloom = "benches/programs/bloom.tinsl";
    effect Grade = "benches/programs/grade.tinsl";
    effect Life = "benches/programs/life.tinsl";
}

pub fn compare(gpu: &Gpu) {
    println!("\nMicroseconds (and allocations) a frame\n");
    println!("| Program | Tinsl | By hand | Ratio | By hand, no uniforms | Ratio |");
    println!("|---|---|---|---|---|---|");
    let track = Track::new(gpu, [16, 16]);
    macro_rules! generated {
        ($effect:ty) => {{
            let mut effect = <$effect>::new(&gpu.device, &gpu.queue, FORMAT).unwrap();
            let input = track.input.clone();
            Box::new(move |encoder, output, time| {
                effect.set_time(time);
                effect.render(encoder, &input, output).unwrap();
            })
        }};
    }
    let effects: [(&str, Contender); 3] =
        [("bloom", generated!(Bloom)), ("grade", generated!(Grade)), ("life", generated!(Life))];
    for (name, mut effect) in effects {
        let columns = [true, false].map(|binds_uniforms| {
            let mut by_hand = ByHand::new(name, gpu, &track.input, binds_uniforms).unwrap();
            let mut by_hand: Contender =
                Box::new(move |encoder, output, _| by_hand.render(encoder, output));
            measure(gpu, &track, [&mut effect, &mut by_hand])
        });
        let (ours, count) = columns[0][0];
        let others = columns
            .map(|[(ours, _), (time, count)]| format!("{time:.1} ({count}) | {:.2}", ours / time));
        println!("| {name} | {ours:.1} ({count}) | {} |", others.join(" | "));
    }
}

/// Median microseconds and heap allocations, from a new encoder to a finished command buffer.
///
/// wgpu puts off most of its work until `finish`, so timing `render` alone would flatter both.
fn measure(gpu: &Gpu, track: &Track<'_>, contenders: [&mut Contender; 2]) -> [(f64, f64); 2] {
    let output = track.output();
    let mut samples = [(); 2].map(|()| (Vec::with_capacity(FRAMES), Vec::with_capacity(FRAMES)));
    for frame in 0..FRAMES {
        let time = FRAME_TIME * frame as u32;
        for index in [0, 1] {
            let (heap, start) = (Region::new(ALLOCATOR), Instant::now());
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            contenders[index](&mut encoder, &output, time);
            let commands = encoder.finish();
            let (elapsed, heap) = (start.elapsed(), heap.change());
            samples[index].0.push(elapsed.as_secs_f64() * 1e6);
            samples[index].1.push((heap.allocations + heap.reallocations) as f64);
            gpu.queue.submit([commands]);
            gpu.wait();
        }
    }
    samples.map(|(mut times, mut counts)| (median(&mut times), median(&mut counts)))
}
