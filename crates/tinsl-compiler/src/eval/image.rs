//! Pictures in memory, read as a sampler reads a texture.

use tinsl_math::float::{floor, round};
use tinsl_plan::{Edge, Filter, Sampling};

/// A picture for, or from, the [`Evaluator`](super::Evaluator).
#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    /// The width and height.
    pub size: [u32; 2],
    /// Red, green, blue and alpha, top row first.
    pub pixels: Vec<[f32; 4]>,
    /// Whether its colours are linear light, as in a float or `*Srgb` texture, or display-encoded.
    pub is_linear: bool,
}

impl Image {
    /// From display-encoded RGBA bytes, top row first.
    pub fn from_rgba8(size: [u32; 2], bytes: &[u8]) -> Self {
        let pixels = bytes.as_chunks::<4>().0.iter();
        let pixels = pixels.map(|pixel| pixel.map(|level| f32::from(level) / 255.0)).collect();
        Self { size, pixels, is_linear: false }
    }

    /// The values, clamped and rounded to RGBA bytes. Colours are not converted.
    pub fn to_rgba8(&self) -> Vec<u8> {
        self.pixels.as_flattened().iter().map(|value| round(value * 255.0) as u8).collect()
    }

    /// The colour at a normalised position, with y upwards.
    #[inline]
    pub(super) fn sample(&self, [x, y]: [f32; 2], sampling: Sampling) -> [f32; 4] {
        let [width, height] = self.size;
        let across = Taps::new(x, width, sampling);
        let up = Taps::new(y, height, sampling);
        let row = |row: usize| {
            let row = &self.pixels[(height as usize - 1 - row) * width as usize..];
            across.blend(|column| row[column])
        };
        up.blend(row)
    }

    /// Samples at each lane's position, and returns the channels.
    pub(super) fn sample_lanes<const N: usize>(
        &self,
        [x, y]: [&[u32; N]; 2],
        sampling: Sampling,
    ) -> [[u32; N]; 4] {
        channels(|lane| self.sample([f32::from_bits(x[lane]), f32::from_bits(y[lane])], sampling))
    }

    /// Reads each lane's texel, with y upwards, and returns the channels.
    pub(super) fn fetch_lanes<const N: usize>(
        &self,
        [x, y]: [&[u32; N]; 2],
        edge: Edge,
    ) -> [[u32; N]; 4] {
        let [width, height] = self.size;
        channels(|lane| {
            let column = wrap(x[lane].cast_signed(), width, edge);
            let row = height as usize - 1 - wrap(y[lane].cast_signed(), height, edge);
            self.pixels[row * width as usize + column]
        })
    }
}

#[inline]
fn channels<const N: usize>(color: impl Fn(usize) -> [f32; 4]) -> [[u32; N]; 4] {
    let (mut channels, mut lane) = ([[0; N]; 4], 0);
    while lane < N {
        let [red, green, blue, alpha] = color(lane);
        channels[0][lane] = red.to_bits();
        channels[1][lane] = green.to_bits();
        channels[2][lane] = blue.to_bits();
        channels[3][lane] = alpha.to_bits();
        lane += 1;
    }
    channels
}

/// The one or two texels along an axis that a sample takes.
struct Taps {
    first: usize,
    /// The next texel, and its weight.
    second: Option<(usize, f32)>,
}

impl Taps {
    #[inline(always)]
    fn new(position: f32, length: u32, Sampling { filter, edge }: Sampling) -> Self {
        let texels = position * length as f32;
        let before = floor(texels - 0.5);
        let weight = texels - 0.5 - before;
        // Rounding leaves a position that was meant for a texel's centre a hair to one side. A
        // sampler's fixed-point weights hide that, and effects rely on reading exact values.
        let hair = length as f32 * (2.0 * f32::EPSILON);
        if filter == Filter::Linear && weight > hair && weight < 1.0 - hair {
            let second = wrap((before as i32).saturating_add(1), length, edge);
            return Self {
                first: wrap(before as i32, length, edge),
                second: Some((second, weight)),
            };
        }
        Self { first: wrap(floor(texels) as i32, length, edge), second: None }
    }

    #[inline(always)]
    fn blend(&self, texel: impl Fn(usize) -> [f32; 4]) -> [f32; 4] {
        let a = texel(self.first);
        let Some((second, weight)) = self.second else { return a };
        let b = texel(second);
        // Equal texels must give that very value, infinity included.
        let mix = |a: f32, b: f32| if a == b { a } else { a * (1.0 - weight) + b * weight };
        [mix(a[0], b[0]), mix(a[1], b[1]), mix(a[2], b[2]), mix(a[3], b[3])]
    }
}

#[inline(always)]
fn wrap(texel: i32, length: u32, edge: Edge) -> usize {
    if texel.cast_unsigned() < length {
        return texel as usize;
    }
    let (texel, length) = (i64::from(texel), i64::from(length));
    (match edge {
        Edge::Clamp => texel.clamp(0, length - 1),
        Edge::Repeat => texel.rem_euclid(length),
        Edge::Mirror => {
            let phase = texel.rem_euclid(2 * length);
            phase.min(2 * length - 1 - phase)
        }
    }) as usize
}
