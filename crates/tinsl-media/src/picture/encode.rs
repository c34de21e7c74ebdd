//! Writes image files.

use std::io::Cursor;
use std::path::Path;

use image::codecs::hdr::HdrEncoder;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::openexr::OpenExrEncoder;
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder, Rgb};

use super::Image;

const JPEG_QUALITY: u8 = 95;

/// A kind of image file that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageFormat {
    /// 8-bit RGBA.
    Png,
    /// 16-bit RGBA.
    Png16,
    /// With no alpha.
    Jpeg,
    /// 32-bit float RGBA, in linear light.
    Exr,
    /// Linear light with no alpha and no negative values.
    Radiance,
}

impl ImageFormat {
    /// The format that a file's extension names.
    pub fn of(path: &Path) -> Option<Self> {
        match crate::extension(path).as_str() {
            "png" => Some(Self::Png),
            "jpg" | "jpeg" => Some(Self::Jpeg),
            "exr" => Some(Self::Exr),
            "hdr" => Some(Self::Radiance),
            _ => None,
        }
    }

    /// Whether it holds more than 8 bits a channel.
    pub fn is_deep(self) -> bool {
        matches!(self, Self::Png16 | Self::Exr | Self::Radiance)
    }

    pub(crate) fn encode(self, image: &Image) -> image::ImageResult<Vec<u8>> {
        let [width, height] = image.size();
        let mut file = Cursor::new(Vec::new());
        match self {
            Self::Png => PngEncoder::new(&mut file).write_image(
                &image.to_rgba8(),
                width,
                height,
                ExtendedColorType::Rgba8,
            )?,
            Self::Png16 => {
                let level = |value: &f32| ((value * 65535.0).round() as u16).to_ne_bytes();
                let bytes: Vec<u8> = image.to_encoded().iter().flat_map(level).collect();
                let encoder = PngEncoder::new(&mut file);
                encoder.write_image(&bytes, width, height, ExtendedColorType::Rgba16)?;
            }
            Self::Jpeg => {
                let rgba = image.to_rgba8();
                let rgb: Vec<u8> = rgba.chunks_exact(4).flat_map(|p| [p[0], p[1], p[2]]).collect();
                let encoder = JpegEncoder::new_with_quality(&mut file, JPEG_QUALITY);
                encoder.write_image(&rgb, width, height, ExtendedColorType::Rgb8)?;
            }
            Self::Exr => {
                let light = image.to_linear();
                let bytes: Vec<u8> = light.iter().flat_map(|value| value.to_ne_bytes()).collect();
                let encoder = OpenExrEncoder::new(&mut file);
                encoder.write_image(&bytes, width, height, ExtendedColorType::Rgba32F)?;
            }
            Self::Radiance => {
                let light = image.to_linear();
                let pixel = |p: &[f32]| Rgb([p[0], p[1], p[2]].map(fit_radiance));
                let rgb: Vec<_> = light.chunks_exact(4).map(pixel).collect();
                HdrEncoder::new(&mut file).encode(&rgb, width as usize, height as usize)?;
            }
        }
        Ok(file.into_inner())
    }
}

/// The encoder's exponent overflows on infinity, NaN and the very smallest numbers.
fn fit_radiance(light: f32) -> f32 {
    if light > 1e-32 { light.min(1e37) } else { 0.0 }
}
