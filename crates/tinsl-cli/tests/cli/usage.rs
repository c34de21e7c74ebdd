//! Exit statuses, and trouble that is not in the effect.

use crate::support::{Folder, Ran};

#[test]
fn wrong_usage_exits_with_2() {
    let folder = Folder::new();
    for (arguments, words) in [
        ("", "Usage"),
        ("rendr", "render"),
        ("check", "FILE"),
        ("check copy.tinsl --format xml", "json"),
        ("render copy.tinsl", "--output"),
        ("render copy.tinsl -o out.bmp", "must end in .png"),
        ("render copy.tinsl -o out.jpg --bit-depth 16", "needs a PNG"),
        ("render copy.tinsl -o out.png --size 0x4", "1280x720"),
        ("render copy.tinsl -o out.png --size 64", "1280x720"),
        ("render copy.tinsl -o out.png --frames 0", "--frames"),
        ("render copy.tinsl -o out.png --fps 0", "above 0"),
        ("render copy.tinsl -o out.png --time nan", "milliseconds"),
        ("render copy.tinsl -o out.png --set gain", "NAME=VALUE"),
        ("render copy.tinsl -o out.png --input photo.png", "-i FILE"),
        ("render copy.tinsl -o out.png -i a.png --input image=b.png", "given twice"),
        ("emit copy.tinsl --target dxil -o out", "spirv"),
    ] {
        folder.run(arguments).fails(2, words);
    }
    assert_eq!(folder.names("."), ["copy.tinsl"]);
}

#[test]
fn help_and_version_succeed() {
    let folder = Folder::new();
    assert!(folder.run("--version").succeeds().stdout.starts_with("tinsl "));
    assert!(folder.run("render --help").succeeds().stdout.contains("--set <NAME=VALUE>"));
}

#[test]
fn a_closed_pipe_changes_no_status() {
    let folder = Folder::with_effect("{ nothing; }");
    for (arguments, status) in [
        ("check effect.tinsl --format json", 1),
        ("check effect.tinsl", 1),
        ("emit copy.tinsl -o out", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(arguments);
        command.stdout(writer.try_clone().unwrap()).stderr(writer);
        assert_eq!(command.status().unwrap().code(), Some(status), "{arguments}");
    }
}

#[test]
fn with_no_adapter_the_message_says_what_to_install() {
    let absent = if cfg!(target_vendor = "apple") { "dx12" } else { "metal" };
    let folder = Folder::new();
    Ran::of(folder.command("explore copy.tinsl").env("WGPU_BACKEND", absent)).fails(1, "install");
}

#[test]
fn without_ffmpeg_only_video_and_sound_fail() {
    let folder = Folder::new();
    folder.write("clip.mp4", "\0\0\0\x18ftypmp42");
    let run = |arguments: &str| {
        let arguments = format!("render copy.tinsl --size 4x4 --frames 2 {arguments}");
        Ran::of(folder.command(&arguments).env("PATH", folder.path("nowhere")))
    };
    for arguments in ["-i clip.mp4 -o out.png", "-o out.mp4", "--audio clip.mp4 -o out.png"] {
        run(arguments).fails(1, "needs ffmpeg").says("install");
    }
    run("-o out.gif").succeeds();
    assert_eq!(folder.names("."), ["clip.mp4", "copy.tinsl", "out.gif"]);
}
