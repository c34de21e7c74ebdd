//! Pixels on the CPU.

use tinsl_runtime::headless::Gpu;
use tinsl_runtime::wgpu::{TextureFormat, TextureView};

/// A little more than one step of an 8-bit channel.
pub const LEVEL: f32 = 1.01 / 255.0;

pub const CLEAR: [f32; 4] = [0.0; 4];
pub const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];
pub const WHITE: [f32; 4] = [1.0; 4];
pub const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];
pub const GREEN: [f32; 4] = [0.0, 1.0, 0.0, 1.0];
pub const BLUE: [f32; 4] = [0.0, 0.0, 1.0, 1.0];

/// Values as a texture stores them. Positions count from the top left.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub size: [u32; 2],
    pub pixels: Vec<[f32; 4]>,
}

impl Picture {
    pub fn from_fn(size: [u32; 2], color: impl Fn(u32, u32) -> [f32; 4]) -> Self {
        let pixels = (0..size[0] * size[1]).map(|at| color(at % size[0], at / size[0])).collect();
        Self { size, pixels }
    }

    pub fn flat(size: [u32; 2], color: [f32; 4]) -> Self {
        Self::from_fn(size, |_, _| color)
    }

    /// A picture of 8-bit values with no symmetry, whose alpha varies too.
    pub fn card(size: [u32; 2]) -> Self {
        Self::from_fn(size, |x, y| {
            [x * 31 + 5, y * 29 + 9, x * y * 7 + 100, x * 13 + y * 19]
                .map(|n| (n % 256) as f32 / 255.0)
        })
    }

    pub fn read(gpu: &Gpu, view: &TextureView) -> Self {
        let size = [view.texture().width(), view.texture().height()];
        Self { size, pixels: gpu.read_f32(view).unwrap().as_chunks().0.to_vec() }
    }

    /// Uploads to `Rgba8Unorm`.
    pub fn upload(&self, gpu: &Gpu) -> TextureView {
        self.upload_as(gpu, TextureFormat::Rgba8Unorm)
    }

    /// Stores the values as they are, with no colour conversion.
    pub fn upload_as(&self, gpu: &Gpu, format: TextureFormat) -> TextureView {
        gpu.upload_as(self.size, format, &self.bytes(format)).unwrap()
    }

    pub fn bytes(&self, format: TextureFormat) -> Vec<u8> {
        let byte = |value: f32| (value * 255.0).round() as u8;
        let values = self.pixels.iter().flatten().copied();
        match format.remove_srgb_suffix() {
            TextureFormat::Rgba8Unorm | TextureFormat::Rgba8Uint => values.map(byte).collect(),
            TextureFormat::Bgra8Unorm => {
                self.pixels.iter().flat_map(|&[r, g, b, a]| [b, g, r, a].map(byte)).collect()
            }
            TextureFormat::Rgba16Float => {
                values.flat_map(|value| tinsl_math::f32_to_f16(value).to_le_bytes()).collect()
            }
            TextureFormat::Rgba32Float => values.flat_map(f32::to_le_bytes).collect(),
            other => panic!("the harness cannot upload {other:?}"),
        }
    }

    pub fn at(&self, x: u32, y: u32) -> [f32; 4] {
        self.pixels[(y * self.size[0] + x) as usize]
    }

    /// Changes red, green and blue.
    pub fn map_colors(&self, change: impl Fn(f32) -> f32) -> Self {
        let pixels = self.pixels.iter().map(|&[r, g, b, a]| [change(r), change(g), change(b), a]);
        Self { size: self.size, pixels: pixels.collect() }
    }

    /// Describes the first pixel that is further than `tolerance` from that of `expected`.
    pub fn difference(&self, expected: &Self, tolerance: f32) -> Option<String> {
        if self.size != expected.size {
            return Some(format!("the size is {:?}, not {:?}", self.size, expected.size));
        }
        let is_near = |got: &[f32; 4], want: &[f32; 4]| {
            got.iter().zip(want).all(|(got, want)| (got - want).abs() <= tolerance)
        };
        let mut pixels = (0..).zip(self.pixels.iter().zip(&expected.pixels));
        let (at, (got, want)) = pixels.find(|(_, (got, want))| !is_near(got, want))?;
        Some(format!("({}, {}) is {got:?}, not {want:?}", at % self.size[0], at / self.size[0]))
    }

    #[track_caller]
    pub fn assert_near(&self, expected: &Self, tolerance: f32) {
        if let Some(difference) = self.difference(expected, tolerance) {
            panic!("{difference}");
        }
    }

    /// Asserts that each pixel is within one 8-bit level of what `color` gives for it.
    #[track_caller]
    pub fn assert_each(&self, color: impl Fn(u32, u32) -> [f32; 4]) {
        self.assert_near(&Self::from_fn(self.size, color), LEVEL);
    }

    /// Asserts that each pixel is within one 8-bit level of `color`.
    #[track_caller]
    pub fn assert_flat(&self, color: [f32; 4]) {
        self.assert_each(|_, _| color);
    }
}
