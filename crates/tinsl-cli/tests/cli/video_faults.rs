//! An ffmpeg that misbehaves, played by shell scripts, and interruptions.

use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::support::{Folder, Ran};

/// A folder with `in.mp4` and an old `out/old.mp4`, and an ffmpeg that runs these lines of shell.
fn with_ffmpeg(decoding: &str, encoding: &str) -> Folder {
    let folder = Folder::new();
    folder.write("in.mp4", "\0\0\0\x18ftypmp42");
    folder.write("out/old.mp4", "precious");
    folder.write("bin/decode", decoding);
    folder.write("bin/encode", encoding);
    let mock = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/mock_ffmpeg.sh");
    for name in ["bin/ffmpeg", "bin/ffprobe"] {
        symlink(&mock, folder.path(name)).unwrap();
    }
    folder
}

fn render(folder: &Folder, flags: &str) -> Command {
    let mut command =
        folder.command(&format!("render copy.tinsl -i in.mp4 -o out/old.mp4 {flags}"));
    let path = format!("{}:{}", folder.path("bin").display(), std::env::var("PATH").unwrap());
    command.env("PATH", path);
    command
}

#[track_caller]
fn assert_untouched(folder: &Folder) {
    assert_eq!(folder.names("out"), ["old.mp4"]);
    assert_eq!(folder.read("out/old.mp4"), b"precious");
}

const ENDLESS: &str = "while frame; do :; done";
const COPY: &str = "cat > \"$output\"";

#[test]
fn a_child_that_dies_leaves_the_output_as_it_was() {
    for (decoding, encoding, words) in [
        ("frame; frame; echo bad slice >&2; exit 1", COPY, "bad slice"),
        ("frame; kill -9 $$", COPY, "cannot read `in.mp4`: ffmpeg stopped with no message"),
        ("frame; printf 'P7\\nWIDTH 1\\nHEIGHT 1\\nENDHDR\\nab'", COPY, "the middle of a frame"),
        (ENDLESS, "echo half > \"$output\"; echo no space >&2; exit 1", "no space"),
        (ENDLESS, "echo half > \"$output\"", "stopped before the last frame"),
        ("frame", "cat > \"$output\"; exit 3", "cannot write `out/old.mp4`"),
    ] {
        let folder = with_ffmpeg(decoding, encoding);
        Ran::of(&mut render(&folder, "")).fails(1, words);
        assert_untouched(&folder);
    }
}

#[test]
fn a_child_that_floods_its_errors_does_not_stall() {
    let flood = "yes 'a complaint that goes on and on' | head -c 300000 >&2";
    let folder =
        with_ffmpeg(&format!("{flood}; frame; {flood}; frame"), &format!("{flood}; {COPY}"));
    let ran = Ran::of(&mut render(&folder, "")).succeeds().says("a complaint");
    assert!(ran.stderr.len() < 2000);
    assert_eq!(folder.read("out/old.mp4"), b"RGBARGBA");
}

#[test]
fn an_endless_input_is_streamed() {
    let folder = with_ffmpeg(ENDLESS, COPY);
    Ran::of(&mut render(&folder, "--frames 5")).succeeds();
    assert_eq!(folder.read("out/old.mp4"), b"RGBA".repeat(5));
}

#[test]
fn an_interruption_leaves_no_file_and_no_child() {
    for (signal, status) in [("-INT", 130), ("-TERM", 143)] {
        let encoding = "head -c 8 > \"$output\"; echo $$ > pid.new; mv pid.new pid; exec sleep 100";
        let folder = with_ffmpeg(ENDLESS, encoding);
        let child = render(&folder, "").stderr(Stdio::piped()).spawn().unwrap();
        let start = Instant::now();
        while !folder.path("pid").exists() && start.elapsed() < Duration::from_secs(60) {
            sleep(Duration::from_millis(10));
        }
        let kill = |signal: &str, pid: &str| {
            let line = format!("kill {signal} {pid}");
            Command::new("sh").args(["-c", &line]).output().unwrap().status.success()
        };
        assert!(kill(signal, &child.id().to_string()));
        Ran::from(child.wait_with_output().unwrap()).fails(status, "");
        assert_untouched(&folder);
        assert!(!kill("-0", str::from_utf8(&folder.read("pid")).unwrap()), "the encoder lives on");
    }
}
