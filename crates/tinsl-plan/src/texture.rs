//! How textures are sized, stored and read.

/// What the numbers in a colour mean while an effect works on them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Space {
    /// Display-encoded values.
    #[default]
    Srgb,
    /// Linear light.
    Linear,
}

/// The storage of a texture. Channels that a format lacks read as 0, and alpha as 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Format {
    /// Four 8-bit channels, clamped to 0..1.
    #[default]
    Rgba8,
    /// Four half floats.
    Rgba16f,
    /// Four floats.
    Rgba32f,
    /// One 8-bit channel, clamped to 0..1.
    R8,
    /// One half float.
    R16f,
    /// One float.
    R32f,
    /// Two half floats.
    Rg16f,
}

impl Format {
    /// How many channels are stored.
    pub const fn channels(self) -> usize {
        match self {
            Self::Rgba8 | Self::Rgba16f | Self::Rgba32f => 4,
            Self::Rg16f => 2,
            Self::R8 | Self::R16f | Self::R32f => 1,
        }
    }

    /// Whether every device can filter this format.
    pub const fn is_filterable(self) -> bool {
        !matches!(self, Self::Rgba32f | Self::R32f)
    }
}

/// How a read between texel centres is resolved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Filter {
    /// Blends the four nearest texels.
    #[default]
    Linear,
    /// Takes the nearest texel.
    Nearest,
}

/// What a read outside the texture finds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Edge {
    /// The nearest texel on the border.
    #[default]
    Clamp,
    /// The texture, tiled.
    Repeat,
    /// The texture, tiled with every other copy mirrored.
    Mirror,
}

/// The settings of a sampler.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sampling {
    /// Between texels.
    pub filter: Filter,
    /// Outside the texture.
    pub edge: Edge,
}

/// The size of a texture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extent {
    /// The output's width and height times these factors, rounded up.
    Scaled(f32, f32),
    /// A width and height in pixels.
    Fixed(u32, u32),
    /// The size of the host's texture for the input with this index.
    Input(u32),
}

impl Extent {
    /// As large as the output.
    pub const FULL: Self = Self::Scaled(1.0, 1.0);

    /// The size in pixels for an output of this size, or `None` if it follows an input.
    pub fn resolve(self, output: [u32; 2]) -> Option<[u32; 2]> {
        match self {
            Self::Scaled(x, y) => Some([scale(output[0], x), scale(output[1], y)]),
            Self::Fixed(width, height) => Some([width, height]),
            Self::Input(_) => None,
        }
    }
}

fn scale(length: u32, factor: f32) -> u32 {
    // `0.1f32` is a little more than a tenth, which must not round 100 pixels up to 11.
    let exact = f64::from(length) * f64::from(factor) * (1.0 - f64::from(f32::EPSILON));
    (exact.ceil() as u32).max(1)
}

#[cfg(test)]
mod tests {
    use super::Extent;

    #[test]
    fn scales_round_up_to_at_least_one_pixel() {
        assert_eq!(Extent::Scaled(0.5, 0.1).resolve([5, 100]), Some([3, 10]));
        assert_eq!(Extent::Scaled(0.01, 2.0).resolve([1, 3]), Some([1, 6]));
        assert_eq!(Extent::FULL.resolve([16384, 1]), Some([16384, 1]));
    }
}
