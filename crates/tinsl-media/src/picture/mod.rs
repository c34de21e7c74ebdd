//! Still images.

mod card;
mod decode;
mod encode;
mod grey_exr;

use std::borrow::Cow;
use std::path::Path;

pub(crate) use decode::{is_broken_gif, is_still};
pub use encode::ImageFormat;

use crate::{Error, Result, write_atomically};

/// An RGBA image with straight alpha, top row first.
#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    size: [u32; 2],
    pixels: Pixels,
}

/// Four numbers a pixel. As with a host's textures, integers are display-encoded and floats are linear light.
#[derive(Clone, Debug, PartialEq)]
pub enum Pixels {
    /// Encoded, 0 to 255.
    Rgba8(Vec<u8>),
    /// Encoded, 0 to 65535.
    Rgba16(Vec<u16>),
    /// Linear light, of any brightness.
    Linear(Vec<f32>),
}

impl Image {
    /// Wraps pixels.
    ///
    /// # Panics
    ///
    /// If there are not four numbers for each pixel of `size`.
    pub fn new(size: [u32; 2], pixels: Pixels) -> Self {
        let length = match &pixels {
            Pixels::Rgba8(values) => values.len(),
            Pixels::Rgba16(values) => values.len(),
            Pixels::Linear(values) => values.len(),
        };
        assert_eq!(length, size[0] as usize * size[1] as usize * 4, "pixels of a {size:?} image");
        Self { size, pixels }
    }

    /// Reads a PNG, JPEG, GIF, EXR or Radiance file, whatever its name, and turns it upright.
    pub fn load(path: &Path) -> Result<Self> {
        decode::load(path)
    }

    /// A picture with colours, greys, fine lines and highlights, in which up is plain to see.
    pub fn test_card(size: [u32; 2]) -> Self {
        card::draw(size)
    }

    /// Writes the image, atomically, in the format that the extension names.
    pub fn save(&self, path: &Path) -> Result<()> {
        let format = ImageFormat::of(path)
            .ok_or_else(|| Error::writing(path, "the name must end in .png, .jpg, .exr or .hdr"))?;
        write_atomically(path, &format.encode(self).map_err(|why| Error::writing(path, why))?)
    }

    /// The width and the height.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The pixels as they are stored.
    pub fn pixels(&self) -> &Pixels {
        &self.pixels
    }

    /// Encoded 8-bit values. Light past white is clipped.
    pub fn to_rgba8(&self) -> Cow<'_, [u8]> {
        match &self.pixels {
            Pixels::Rgba8(values) => Cow::Borrowed(values),
            _ => self.to_encoded().iter().map(|value| (value * 255.0).round() as u8).collect(),
        }
    }

    /// Encoded values, with white at 1.
    pub fn to_encoded(&self) -> Cow<'_, [f32]> {
        match &self.pixels {
            Pixels::Linear(values) => map_colors(values.clone(), encode_srgb).into(),
            _ => self.to_data(),
        }
    }

    /// Linear light, with white at 1.
    pub fn to_linear(&self) -> Cow<'_, [f32]> {
        match &self.pixels {
            Pixels::Linear(values) => Cow::Borrowed(values),
            _ => map_colors(self.to_data().into_owned(), decode_srgb).into(),
        }
    }

    /// The stored numbers with no colour conversion: integers from 0 to 1, and floats as they are.
    pub fn to_data(&self) -> Cow<'_, [f32]> {
        match &self.pixels {
            Pixels::Rgba8(values) => values.iter().map(|&n| f32::from(n) / 255.0).collect(),
            Pixels::Rgba16(values) => values.iter().map(|&n| f32::from(n) / 65535.0).collect(),
            Pixels::Linear(values) => Cow::Borrowed(values),
        }
    }
}

fn map_colors(mut values: Vec<f32>, transfer: fn(f32) -> f32) -> Vec<f32> {
    for pixel in values.chunks_exact_mut(4) {
        for channel in &mut pixel[..3] {
            *channel = transfer(*channel);
        }
    }
    values
}

fn encode_srgb(light: f32) -> f32 {
    if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
}

fn decode_srgb(value: f32) -> f32 {
    if value <= 0.040_45 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

#[cfg(test)]
mod tests {
    use super::{Image, Pixels};

    #[test]
    fn every_level_survives_linear_light() {
        let levels: Vec<u8> = (0..=255).flat_map(|level| [level; 4]).collect();
        let image = Image::new([256, 1], Pixels::Rgba8(levels.clone()));
        let light = image.to_linear().into_owned();
        assert!((light[128 * 4] - 0.215_86).abs() < 1e-5);
        assert_eq!(light[128 * 4 + 3], 128.0 / 255.0, "alpha is never converted");
        assert_eq!(*Image::new([256, 1], Pixels::Linear(light)).to_rgba8(), *levels);
    }

    #[test]
    fn light_out_of_range_is_clipped() {
        let image = Image::new([1, 1], Pixels::Linear(vec![-1.0, f32::NAN, f32::INFINITY, 7.0]));
        assert_eq!(*image.to_rgba8(), [0, 0, 255, 255]);
    }
}
