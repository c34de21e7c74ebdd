//! Video, cameras and sound, through `ffmpeg` child processes.

pub(crate) mod decode;
pub(crate) mod device;
pub(crate) mod encode;
pub(crate) mod probe;
pub(crate) mod process;

use std::ffi::OsString;
use std::fs::File;
use std::path::Path;
use std::process::Command;

use crate::{Error, Result, describe_io};
use probe::Video;
use process::Process;

/// `ffmpeg`, printing nothing but errors and never waiting for a key.
pub(crate) fn command() -> Command {
    let mut command = Command::new("ffmpeg");
    command.args(["-hide_banner", "-nostdin", "-nostats", "-loglevel", "error"]);
    command
}

/// Adds a local file as an input. Nothing in its name or its contents can make ffmpeg use a network.
pub(crate) fn add_file(command: &mut Command, path: &Path) -> Result<()> {
    File::open(path).map_err(|error| Error::reading(path, describe_io(&error)))?;
    let is_image = image::ImageFormat::from_path(path).is_ok_and(|f| f != image::ImageFormat::Gif);
    if is_image && path.to_string_lossy().contains(['%', '*', '?', '{']) {
        // Or ffmpeg would look for a series of files.
        command.args(["-f", "image2", "-pattern_type", "none"]);
    }
    command.args(["-protocol_whitelist", "file", "-i"]).arg(file_url(path));
    Ok(())
}

/// Adds a local file as an input, with a decoder that keeps its alpha if there is one.
pub(crate) fn add_video(command: &mut Command, path: &Path, video: &Video) -> Result<()> {
    if let Some(decoder) = video.alpha_decoder
        && codecs("-decoders", format!("read `{}`", path.display()))?.iter().any(|it| it == decoder)
    {
        command.args(["-c:v", decoder]);
    }
    add_file(command, path)
}

/// The names that ffmpeg lists for `-encoders` or `-decoders`.
fn codecs(flag: &str, task: String) -> Result<Vec<String>> {
    let listing = Process::output(command().arg(flag), task)?;
    let listing = String::from_utf8_lossy(&listing);
    Ok(listing
        .lines()
        .filter_map(|line| Some(line.split_whitespace().nth(1)?.to_owned()))
        .collect())
}

/// ffmpeg takes all that follows `file:` literally, even `-x.mp4` or `concat:a`.
fn file_url(path: &Path) -> OsString {
    let mut url = OsString::from("file:");
    url.push(path);
    url
}
