//! How each system names its cameras and microphones.

use std::process::{Command, Stdio};

use crate::{Error, Result};

/// ffmpeg with a camera as its input.
pub(crate) fn camera(name: Option<&str>) -> Result<Command> {
    let mut command = super::command();
    command.args(["-fflags", "nobuffer"]);
    if cfg!(target_os = "macos") {
        // The default of 29.97 is a rate that the built-in cameras refuse.
        let input = format!("{}:none", name.unwrap_or("default"));
        command.args(["-f", "avfoundation", "-framerate", "30", "-i", &input]);
    } else if cfg!(windows) {
        command.args(["-f", "dshow", "-i", &direct_show("video", name)?]);
    } else {
        let path = name.unwrap_or("/dev/video0");
        if !std::path::Path::new(path).exists() {
            return Err(Error::new(format!("cannot open the camera: there is no `{path}`")));
        }
        command.args(["-f", "v4l2", "-i", path]);
    }
    Ok(command)
}

/// ffmpeg with a microphone as its input, in each way that is worth a try.
pub(crate) fn microphones(name: Option<&str>) -> Result<Vec<Command>> {
    let with = |arguments: &[&str], input: &str| {
        let mut command = super::command();
        command.args(["-fflags", "nobuffer"]).args(arguments).args(["-i", input]);
        command
    };
    let or_default = name.unwrap_or("default");
    Ok(if cfg!(target_os = "macos") {
        vec![with(&["-f", "avfoundation"], &format!("none:{or_default}"))]
    } else if cfg!(windows) {
        vec![with(&["-f", "dshow", "-audio_buffer_size", "20"], &direct_show("audio", name)?)]
    } else {
        let pulse = with(&["-f", "pulse", "-fragment_size", "2048"], or_default);
        vec![pulse, with(&["-f", "alsa"], or_default)]
    })
}

/// DirectShow has no default device, so with no name this takes the first that ffmpeg lists.
fn direct_show(kind: &str, name: Option<&str>) -> Result<String> {
    if let Some(name) = name {
        return Ok(format!("{kind}={name}"));
    }
    // Reports a missing ffmpeg in the usual words.
    super::process::Process::output(super::command().arg("-version"), "open a device".to_owned())?;
    let listing = Command::new("ffmpeg")
        .args(["-hide_banner", "-list_devices", "true", "-f", "dshow", "-i", "dummy"])
        .stdin(Stdio::null())
        .output()
        .map(|output| String::from_utf8_lossy(&output.stderr).into_owned())
        .unwrap_or_default();
    first_listed(&listing, kind)
        .map(|name| format!("{kind}={name}"))
        .ok_or_else(|| Error::new(format!("ffmpeg finds no {kind} device")))
}

fn first_listed<'a>(listing: &'a str, kind: &str) -> Option<&'a str> {
    listing.lines().find_map(|line| {
        let (name, kinds) = line.split_once('"')?.1.rsplit_once('"')?;
        kinds.contains(kind).then_some(name)
    })
}

#[cfg(test)]
mod tests {
    use super::first_listed;

    #[test]
    fn the_first_device_of_a_kind_is_found() {
        let listing = "[dshow @ 01] \"Desk Camera\" (video)\n\
                       [dshow @ 01]   Alternative name \"@device_audio_video\"\n\
                       [dshow @ 01] \"Microphone (USB)\" (audio)\n";
        assert_eq!(first_listed(listing, "video"), Some("Desk Camera"));
        assert_eq!(first_listed(listing, "audio"), Some("Microphone (USB)"));
        assert_eq!(first_listed("", "audio"), None);
    }
}
