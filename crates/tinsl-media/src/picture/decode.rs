//! Reads image files.

use std::fs::File;
use std::io::{BufReader, Cursor, Read};
use std::path::Path;

use image::codecs::gif::GifDecoder;
use image::metadata::Orientation;
use image::{AnimationDecoder, DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};

use super::{Image, Pixels, grey_exr};
use crate::{Error, Result, describe_io};

/// 16384 squared: more than a GPU takes, so a header that claims more is refused before any allocation.
const MOST_PIXELS: u64 = 1 << 28;
/// Enough bytes for the signature of every format.
const SIGNATURE_BYTES: u64 = 32;

pub(super) fn load(path: &Path) -> Result<Image> {
    let io_failure = |error| Error::reading(path, describe_io(&error));
    let mut file = File::open(path).map_err(io_failure)?;
    let mut bytes = Vec::new();
    file.by_ref().take(SIGNATURE_BYTES).read_to_end(&mut bytes).map_err(io_failure)?;
    let Some((format, name)) = recognize(&bytes) else {
        let why = match bytes.len() {
            0 => "the file is empty",
            _ => "it is not a PNG, JPEG, GIF, EXR or Radiance image",
        };
        return Err(Error::reading(path, why));
    };
    file.read_to_end(&mut bytes).map_err(io_failure)?;
    let damaged = |error: ImageError| match error {
        ImageError::IoError(_) => Error::reading(path, format!("the {name} file is cut short")),
        ImageError::Unsupported(what) => Error::reading(path, what),
        other => Error::reading(path, format!("the {name} file is damaged or cut short ({other})")),
    };
    if format == ImageFormat::Jpeg && !jpeg_has_end(&bytes) {
        return Err(Error::reading(path, "the JPEG file is cut short"));
    }
    if format == ImageFormat::OpenExr && grey_exr::lacks_rgb(&bytes) {
        return grey_exr::decode(&bytes).map_err(|why| Error::reading(path, why));
    }

    let mut reader = ImageReader::with_format(Cursor::new(&bytes), format);
    reader.no_limits();
    let mut decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    checked_size([width, height]).map_err(|why| Error::reading(path, why))?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut decoded = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    decoded.apply_orientation(orientation);

    let size = [decoded.width(), decoded.height()];
    let pixels = match decoded.color().bytes_per_pixel() / decoded.color().channel_count() {
        1 => Pixels::Rgba8(decoded.into_rgba8().into_raw()),
        2 => Pixels::Rgba16(decoded.into_rgba16().into_raw()),
        _ => Pixels::Linear(decoded.into_rgba32f().into_raw()),
    };
    Ok(Image::new(size, pixels))
}

pub(super) fn checked_size([width, height]: [u32; 2]) -> std::result::Result<(), String> {
    if !(1..=MOST_PIXELS).contains(&(u64::from(width) * u64::from(height))) {
        return Err(format!("it is {width}x{height}, and an image has 1 to {MOST_PIXELS} pixels"));
    }
    Ok(())
}

/// Whether [`load`] is the way to read this file, or to say what is wrong with it.
pub(crate) fn is_still(path: &Path) -> bool {
    // A pipe can be read only once, so it cannot be examined first.
    if !path.is_file() {
        return true;
    }
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(SIGNATURE_BYTES).read_to_end(&mut start));
    match recognize(&start) {
        Some((ImageFormat::Gif, _)) => !is_animated_gif(path),
        Some(_) => true,
        None if !matches!(read, Ok(1..)) => true,
        // A WebP or TIFF under a wrong name is for ffmpeg; a web page saved as `.png` is not.
        None => super::ImageFormat::of(path).is_some() && image::guess_format(&start).is_err(),
    }
}

fn recognize(start: &[u8]) -> Option<(ImageFormat, &'static str)> {
    let format = match image::guess_format(start) {
        Ok(format) => format,
        Err(_) if start.starts_with(b"#?RGBE") => ImageFormat::Hdr,
        Err(_) => return None,
    };
    let name = match format {
        ImageFormat::Png => "PNG",
        ImageFormat::Jpeg => "JPEG",
        ImageFormat::Gif => "GIF",
        ImageFormat::OpenExr => "EXR",
        ImageFormat::Hdr => "Radiance",
        _ => return None,
    };
    Some((format, name))
}

fn is_animated_gif(path: &Path) -> bool {
    let Ok(file) = File::open(path) else { return false };
    GifDecoder::new(BufReader::new(file)).is_ok_and(|mut decoder| {
        decoder.set_limits(image::Limits::default()).is_ok()
            && matches!(decoder.into_frames().nth(1), Some(Ok(_)))
    })
}

/// Whether this starts as a GIF, but cannot be followed to its end.
pub(crate) fn is_broken_gif(path: &Path) -> bool {
    let mut options = gif::DecodeOptions::new();
    options.skip_frame_decoding(true);
    let decoder = File::open(path).ok().and_then(|file| options.read_info(file).ok());
    decoder.is_some_and(|decoder| decoder.into_iter().any(|frame| frame.is_err()))
}

/// The JPEG decoder fills what is missing with grey and reports nothing, so look for the end marker.
fn jpeg_has_end(bytes: &[u8]) -> bool {
    let mut at = 2;
    while let Some(rest) = bytes.get(at..) {
        at += match *rest {
            [0xFF, 0xD9, ..] => return true,
            // Stuffed bytes, restart markers and padding have no length.
            [0xFF, 0x00 | 0x01 | 0xD0..=0xD8 | 0xFF, ..] => 1,
            // Skipping whole segments passes over the end marker of a thumbnail.
            [0xFF, _, high, low, ..] => 2 + usize::from(u16::from_be_bytes([high, low])),
            _ => 1,
        };
    }
    false
}
