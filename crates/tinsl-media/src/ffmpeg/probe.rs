//! Asks `ffprobe` what a file holds.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use super::process::Process;
use crate::{Error, FrameRate, Result};

/// A nominal rate above this is a clock's resolution, not a rate at which frames come.
const HIGHEST_NOMINAL_RATE: f64 = 121.0;

#[derive(Clone, Debug)]
pub(crate) struct Contents {
    pub(crate) video: Option<Video>,
    /// The codec of each sound track.
    pub(crate) sound: Vec<String>,
    pub(crate) seconds: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Video {
    pub(crate) stream: u64,
    pub(crate) rate: FrameRate,
    pub(crate) seconds: Option<f64>,
    /// The YUV matrix, in the words of ffmpeg's `scale` filter.
    pub(crate) matrix: &'static str,
    /// Whether it is an image in a format that only ffmpeg reads.
    pub(crate) is_still: bool,
    pub(crate) is_hdr: bool,
    /// The decoder to ask for, where ffmpeg's own would drop the alpha.
    pub(crate) alpha_decoder: Option<&'static str>,
}

pub(crate) fn probe(path: &Path) -> Result<Contents> {
    let mut command = Command::new("ffprobe");
    command.args(["-loglevel", "error", "-of", "json", "-show_streams", "-show_format"]);
    super::add_file(&mut command, path)?;
    let report = Process::output(&mut command, format!("read `{}`", path.display()))?;
    let report = serde_json::from_str(&String::from_utf8_lossy(&report))
        .map_err(|_| Error::reading(path, "ffprobe's report is not JSON"))?;
    Ok(contents(&report))
}

fn contents(report: &Value) -> Contents {
    let streams = report["streams"].as_array().map_or(&[][..], Vec::as_slice);
    let of_kind = |kind: &'static str| streams.iter().filter(move |s| s["codec_type"] == kind);
    let seconds = duration(&report["format"]);
    let container = text(&report["format"], "format_name");
    // An album cover is a video stream too, and so is any text file, which ffmpeg would typeset.
    let picture = of_kind("video").find(|s| s["disposition"]["attached_pic"] != 1);
    let video = picture.filter(|_| container != "tty").map(|stream| {
        let is_still = container == "image2" || container.ends_with("_pipe");
        Video {
            stream: stream["index"].as_u64().unwrap_or(0),
            rate: rate(stream),
            seconds: duration(stream).or(seconds),
            matrix: if is_still { "auto" } else { matrix(stream) },
            is_still,
            is_hdr: matches!(text(stream, "color_transfer"), "smpte2084" | "arib-std-b67"),
            alpha_decoder: alpha_decoder(stream),
        }
    });
    let sound = of_kind("audio").map(|stream| text(stream, "codec_name").to_owned()).collect();
    Contents { video, sound, seconds }
}

/// The constant rate that loses no frame of a video whose rate varies, within reason.
fn rate(stream: &Value) -> FrameRate {
    let [nominal, average] =
        ["r_frame_rate", "avg_frame_rate"].map(|key| text(stream, key).parse::<FrameRate>().ok());
    let counts_fields = matches!(text(stream, "field_order"), "tt" | "bb" | "tb" | "bt");
    let plausible = nominal.filter(|rate| rate.per_second() <= HIGHEST_NOMINAL_RATE);
    plausible.filter(|_| !counts_fields).or(average).or(plausible).unwrap_or_default()
}

/// ffmpeg takes every untagged video for BT.601. Players go by the size, and so do we.
fn matrix(stream: &Value) -> &'static str {
    let side = |key| stream[key].as_u64().unwrap_or(0);
    match text(stream, "color_space") {
        "" | "unknown" if side("width") >= 1280 || side("height") > 576 => "bt709",
        _ => "auto",
    }
}

fn alpha_decoder(stream: &Value) -> Option<&'static str> {
    let has_alpha = ["alpha_mode", "ALPHA_MODE"].iter().any(|key| stream["tags"][key] == "1");
    match text(stream, "codec_name") {
        "vp8" if has_alpha => Some("libvpx"),
        "vp9" if has_alpha => Some("libvpx-vp9"),
        _ => None,
    }
}

fn duration(object: &Value) -> Option<f64> {
    text(object, "duration").parse().ok().filter(|seconds: &f64| *seconds > 0.0)
}

fn text<'a>(object: &'a Value, key: &str) -> &'a str {
    object[key].as_str().unwrap_or("")
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    #[test]
    fn the_rate_is_nominal_unless_that_is_not_a_frame_rate() {
        for (nominal, average, fields, expected) in [
            ("30/1", "2971/100", "progressive", "30/1"),
            ("90000/1", "24/1", "progressive", "24/1"),
            ("240/1", "240/1", "progressive", "240/1"),
            ("50/1", "25/1", "tt", "25/1"),
            ("1000/1", "0/0", "progressive", "30/1"),
        ] {
            let stream =
                json!({"r_frame_rate": nominal, "avg_frame_rate": average, "field_order": fields});
            assert_eq!(super::rate(&stream).to_string(), expected);
        }
    }
}
