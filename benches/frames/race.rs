//! Times several ways of drawing one picture, a frame of each in turn.

use std::time::{Duration, Instant};

use tinsl::Runner;
use tinsl::headless::Gpu;
use tinsl::wgpu::{CommandEncoder, TextureFormat, TextureView};
use tinsl_compiler::source::{MemoryFiles, Source};
use tinsl_compiler::{Options, compile, eval};

pub const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
pub const FRAME_TIME: Duration = Duration::from_micros(16_667);
const WARM_UP: usize = 4;
const FRAMES: usize = 101;
/// The most by which contenders may differ, in 8-bit levels, and the share of values that may not.
const TOLERANCE: (u8, f64) = (2, 0.002);

/// Records a frame to an output, at a time.
pub type Contender = Box<dyn FnMut(&mut CommandEncoder, &TextureView, Duration)>;

pub struct Track<'a> {
    gpu: &'a Gpu,
    size: [u32; 2],
    pub input: TextureView,
}

impl<'a> Track<'a> {
    pub fn new(gpu: &'a Gpu, size: [u32; 2]) -> Self {
        let pixel = |at: u32| {
            let (x, y) = (at % size[0], at / size[0]);
            let grain =
                at.wrapping_mul(0x9e37_79b9).rotate_left(13).wrapping_mul(0x85eb_ca6b) >> 25;
            [x * 255 / size[0], y * 127 / size[1] + grain, (x / 40 + y / 40) % 2 * 200, 255]
        };
        let pixels: Vec<u8> = (0..size[0] * size[1]).flat_map(pixel).map(|it| it as u8).collect();
        Self { gpu, size, input: gpu.upload(size, &pixels).unwrap() }
    }

    pub fn output(&self) -> TextureView {
        self.gpu.target(self.size, FORMAT).unwrap()
    }

    pub fn effect(&self, source: &str, options: &Options) -> Contender {
        let source = Source::inline("benchmark", source, ".");
        let planned = compile(source, &mut MemoryFiles::default(), options).planned.unwrap();
        let Gpu { device, queue, .. } = self.gpu;
        let mut runner =
            Runner::new(device, queue, planned.plan, FORMAT, &Default::default()).unwrap();
        runner.set_derive(eval::deriver(&planned.effect));
        let input = self.input.clone();
        Box::new(move |encoder, output, time| {
            runner.set_time(time);
            runner.render(encoder, &[Some(&input)], output).unwrap();
        })
    }

    /// The median milliseconds of each, from recording a frame to the end of its work.
    ///
    /// Panics unless they all end on the same picture.
    pub fn race(&self, contenders: &mut [Contender]) -> Vec<f64> {
        let outputs: Vec<_> = contenders.iter().map(|_| self.output()).collect();
        let mut times = vec![Vec::new(); contenders.len()];
        for frame in 0..WARM_UP + FRAMES {
            // Taking turns to go first evens out what one leaves in the caches for the next.
            for index in (0..outputs.len()).map(|turn| (turn + frame) % outputs.len()) {
                let (start, time) = (Instant::now(), FRAME_TIME * frame as u32);
                self.gpu.submit(|encoder| contenders[index](encoder, &outputs[index], time));
                self.gpu.wait();
                times[index].push(start.elapsed().as_secs_f64() * 1000.0);
            }
        }
        let pictures: Vec<_> =
            outputs.iter().map(|output| self.gpu.read(output).unwrap()).collect();
        for (index, picture) in pictures.iter().enumerate() {
            let far =
                picture.iter().zip(&pictures[0]).filter(|(a, b)| a.abs_diff(**b) > TOLERANCE.0);
            let share = far.count() as f64 / picture.len() as f64;
            assert!(share <= TOLERANCE.1, "contender {index} differs in {share} of its values");
        }
        times.into_iter().map(|mut times| median(&mut times[WARM_UP..])).collect()
    }
}

pub fn median(numbers: &mut [f64]) -> f64 {
    numbers.sort_by(f64::total_cmp);
    numbers[numbers.len() / 2]
}
