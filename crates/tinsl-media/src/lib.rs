//! Images, video and sound for the Tinsl command line and studio.
//!
//! Still images and GIF output need nothing installed. Video, cameras and sound go through an
//! `ffmpeg` child process, and say what to install if there is none. Every write is atomic.
//!
//! The command line and the studio pin this crate's exact version. It is not a stable interface.

mod atomic;
mod cleanup;
mod error;
mod ffmpeg;
mod input;
mod live;
mod output;
mod picture;
mod rate;
mod sequence;
mod sound;

pub use atomic::{Staging, write_atomically};
pub use cleanup::abandon_and_exit;
pub use error::{Error, Result, describe_io};
pub use input::{Clip, Input};
pub use live::Live;
pub use output::{Output, Writer};
pub use picture::{Image, ImageFormat, Pixels};
pub use rate::FrameRate;
pub use sound::{BANDS, Soundtrack, Spectra, Spectrum, band_of_uniform};

/// A file's extension in lower case, or an empty string.
fn extension(path: &std::path::Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
