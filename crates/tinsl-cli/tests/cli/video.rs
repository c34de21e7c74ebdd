//! Video and sound, on clips that ffmpeg generates.

use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tinsl_media::Live;

use crate::support::{Folder, Ran, assert_near};

/// Orange on the left, teal on the right, at 10 frames a second.
const HALVES: &str = "-f lavfi -i color=0xE06020:32x16:10,format=rgb24,\
                      geq=r=if(lt(X\\,16)\\,224\\,32):g=if(lt(X\\,16)\\,96\\,160):b=if(lt(X\\,16)\\,32\\,160)";
const ORANGE: [u8; 4] = [224, 96, 32, 255];
const TEAL: [u8; 4] = [32, 160, 160, 255];
/// Red is 20 times the frame's number.
const COUNTER: &str = "-f lavfi -i color=black:16x16:10,format=rgb24,geq=r=20*N:g=0:b=0";

impl Folder {
    fn tool(&self, program: &str, arguments: &str) -> Vec<u8> {
        let mut command = Command::new(program);
        command
            .current_dir(self.path("."))
            .args(["-v", "error"])
            .args(arguments.split_whitespace());
        let output = command.output().expect("this test needs ffmpeg: install it");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }

    fn ffmpeg(&self, arguments: &str) -> Vec<u8> {
        self.tool("ffmpeg", arguments)
    }

    fn streams(&self, name: &str) -> Value {
        let report =
            self.tool("ffprobe", &format!("-of json -count_frames -show_streams file:{name}"));
        serde_json::from_slice::<Value>(&report).unwrap()["streams"].take()
    }

    /// The red of one pixel in each of the numbered images in `out`.
    fn reds(&self) -> Vec<u8> {
        self.names("out").iter().map(|name| self.image(&format!("out/{name}"))[(0, 0)][0]).collect()
    }

    fn render_frames(&self, arguments: &str) -> Vec<u8> {
        let _ = std::fs::remove_dir_all(self.path("out"));
        std::fs::create_dir(self.path("out")).unwrap();
        self.run(&format!("render {arguments} -o out/%03d.png")).succeeds();
        self.reds()
    }
}

fn seconds(stream: &Value) -> f64 {
    stream["duration"].as_str().unwrap().parse().unwrap()
}

#[test]
#[ignore = "needs ffmpeg"]
fn the_frame_rate_and_the_sound_are_kept() {
    let folder = Folder::new();
    folder.ffmpeg("-f lavfi -i testsrc=32x16:30000/1001:d=1 -f lavfi -i sine=d=0.7 in.mp4");
    for (name, codecs) in [("out.mp4", ["h264", "aac"]), ("out.webm", ["vp9", "opus"])] {
        let ran = folder.run(&format!("render copy.tinsl -i in.mp4 -o {name}")).succeeds();
        assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
        let streams = folder.streams(name);
        assert_eq!([&streams[0]["codec_name"], &streams[1]["codec_name"]], codecs);
        let fields = ["r_frame_rate", "nb_read_frames", "pix_fmt"].map(|key| &streams[0][key]);
        assert_eq!(fields, ["30000/1001", "30", "yuv420p"]);
    }
    let packets = |name: &str| folder.ffmpeg(&format!("-i {name} -vn -c copy -f adts -"));
    assert!(packets("in.mp4") == packets("out.mp4"), "the sound is not encoded again");

    folder.run("render copy.tinsl -i in.mp4 -o in.mp4 --fps 10 --frames 3").succeeds();
    let streams = folder.streams("in.mp4");
    assert_eq!(streams[0]["nb_read_frames"], "3");
    assert!((seconds(&streams[1]) - 0.3).abs() < 0.05, "the sound is cut to fit");
}

#[test]
#[ignore = "needs ffmpeg"]
fn odd_sizes_are_kept() {
    let folder = Folder::new();
    folder.ffmpeg("-f lavfi -i testsrc=33x17:10:d=0.2 -c:v ffv1 in.mkv");
    for name in ["out.mov", "out.webm", "out.gif"] {
        folder.run(&format!("render copy.tinsl -i in.mkv -o {name}")).succeeds();
        let video = &folder.streams(name)[0];
        assert_eq!(
            json!([video["width"], video["height"], video["nb_read_frames"]]),
            json!([33, 17, "2"])
        );
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_video_is_shown_upright_with_square_pixels() {
    let folder = Folder::new();
    folder.ffmpeg(&format!("{HALVES} -t 0.2 -vf setsar=2 in.mp4"));
    // Versions of ffmpeg disagree on how to set a rotation, so this turns the track's matrix itself.
    let mut file = folder.read("in.mp4");
    let matrix = file.windows(4).position(|tag| tag == b"tkhd").unwrap() + 44;
    let clockwise = [0, 0x1_0000, 0, -0x1_0000, 0_i32].map(i32::to_be_bytes).concat();
    file[matrix..matrix + 20].copy_from_slice(&clockwise);
    folder.write("in.mp4", file);

    folder.run("render copy.tinsl -i in.mp4 -o turned.mp4").succeeds();
    folder.ffmpeg("-i turned.mp4 -frames:v 1 out.png");
    let picture = folder.image("out.png");
    assert_eq!(picture.dimensions(), (16, 64));
    assert_near(&picture[(8, 4)].0, &ORANGE, 6);
    assert_near(&picture[(8, 60)].0, &TEAL, 6);
}

#[test]
#[ignore = "needs ffmpeg"]
fn colours_survive_every_matrix_and_range() {
    let folder = Folder::new();
    for (name, conversion) in [
        ("601.mp4", "out_color_matrix=bt601 -colorspace smpte170m"),
        ("709.mp4", "out_color_matrix=bt709 -colorspace bt709"),
        ("full.mp4", "out_color_matrix=bt709:out_range=pc -colorspace bt709 -color_range pc"),
        ("untagged_hd.y4m", "1280:16:out_color_matrix=bt709"),
    ] {
        folder.ffmpeg(&format!("{HALVES} -t 0.1 -pix_fmt yuv420p -vf scale={conversion} {name}"));
        folder.run(&format!("render copy.tinsl -i {name} -o out.png --size 32x16")).succeeds();
        assert_near(&folder.image("out.png")[(4, 8)].0, &ORANGE, 3);
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_varying_rate_keeps_its_timing() {
    let folder = Folder::new();
    folder.ffmpeg(&format!(
        "{COUNTER} -t 0.8 -vf select=not(between(n\\,2\\,4)) -vsync vfr -c:v ffv1 in.mkv"
    ));
    assert_eq!(folder.render_frames("copy.tinsl -i in.mkv"), [0, 20, 20, 20, 20, 100, 120, 140]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn gifs_other_images_and_named_inputs_may_move() {
    let folder = Folder::with_effect("input other; { frag + frag(other); }");
    folder.ffmpeg(&format!("{COUNTER} -t 0.4 -c:v ffv1 four.mkv"));
    let two = folder.run("render copy.tinsl -i four.mkv --frames 2 -o two.gif");
    two.succeeds();
    assert_eq!(
        folder.render_frames("effect.tinsl -i four.mkv --input other=two.gif"),
        [0, 40, 60, 80]
    );
    folder.ffmpeg(&format!("{HALVES} -frames:v 1 still.bmp"));
    folder.write("a%d.bmp", folder.read("still.bmp"));
    assert_eq!(folder.render_frames("copy.tinsl -i a%d.bmp --frames 2"), [224, 224]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_transparent_webm_keeps_its_alpha() {
    let folder = Folder::new();
    folder.ffmpeg("-f lavfi -i color=red@0.3:32x32:d=0.1,format=yuva420p -c:v libvpx-vp9 in.webm");
    folder.run("render copy.tinsl -i in.webm -o out.png").succeeds();
    assert_near(&folder.image("out.png")[(0, 0)].0, &[255, 0, 0, 76], 4);
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_video_shorter_than_a_frame_gives_one() {
    let folder = Folder::new();
    folder.ffmpeg(&format!("{COUNTER} -t 1 -c:v ffv1 in.mkv"));
    assert_eq!(folder.render_frames("copy.tinsl -i in.mkv --fps 0.4").len(), 1);
}

#[cfg(unix)]
#[test]
#[ignore = "needs ffmpeg"]
fn a_name_is_never_an_option_or_a_protocol() {
    let folder = Folder::new();
    folder.ffmpeg("-f lavfi -i testsrc=16x16:10:d=0.2 -f lavfi -i sine=d=0.2 in.mp4");
    for name in ["-x.mp4", "concat:a|b.mp4", "pipe:0.mp4", "100%d.mp4"] {
        folder.write(name, folder.read("in.mp4"));
        folder
            .run(&format!("render copy.tinsl --image={name} --output={name} --size 8x8"))
            .succeeds();
        let streams = folder.streams(name);
        assert_eq!(json!([streams[0]["width"], streams[1]["codec_type"]]), json!([8, "audio"]));
    }
    folder.run("render copy.tinsl -i concat:in.mp4 -o out.png").fails(1, "no such file");
}

#[test]
#[ignore = "needs ffmpeg"]
fn damaged_and_unsuitable_files_are_reported() {
    let folder = Folder::new();
    folder.ffmpeg(
        "-f lavfi -i testsrc=32x32:10:d=2 -c:v ffv1 in.mkv -f lavfi -i sine=d=0.1 -map 1 tone.wav",
    );
    let file = folder.read("in.mkv");
    folder.write("cut.mkv", &file[..file.len() / 2]);
    folder.write("text.mp4", "not a video");
    folder.run("render copy.tinsl -i text.mp4 -o out.png").fails(1, "cannot read `text.mp4`");
    folder.run("render copy.tinsl -i tone.wav -o out.png").fails(1, "it holds no picture");
    folder.run("render copy.tinsl -i cut.mkv -o out.png").succeeds().says("damaged or cut short");
    folder.ffmpeg("-i in.mkv in.gif");
    assert!(
        !folder.run("render copy.tinsl -i in.gif -o out.png").succeeds().stderr.contains("cut")
    );
    let file = folder.read("in.gif");
    folder.write("cut.gif", &file[..file.len() * 3 / 4]);
    folder.run("render copy.tinsl -i cut.gif -o out.png").succeeds().says("damaged or cut short");
    folder.ffmpeg("-f lavfi -i testsrc=32x32:10:d=0.1 silent.mkv");
    folder.run("render copy.tinsl --audio silent.mkv -o out.png").fails(1, "it holds no sound");
}

#[test]
#[ignore = "needs ffmpeg"]
fn sound_drives_the_fft_uniforms_and_joins_the_video() {
    let folder = Folder::with_effect(
        "uniform float fft68; uniform float fft20; { vec4(fft68, fft20, 0., 1.); }",
    );
    // Silence, and then 1 kHz at an eighth of full scale: 18 dB down.
    folder.ffmpeg("-f lavfi -i sine=1000:d=0.25 -af adelay=250 tone.wav");
    let arguments = "effect.tinsl --audio tone.wav --fps 10 --size 16x16";
    assert_near(&folder.render_frames(arguments), &[0, 0, 0, 187, 187], 4);
    assert_eq!(folder.image("out/005.png")[(0, 0)][1], 0);
    folder.run(&format!("render {arguments} -o out.mp4")).succeeds();
    assert!((seconds(&folder.streams("out.mp4")[1]) - 0.5).abs() < 0.05);
    Ran::of(&mut folder.command("render copy.tinsl --audio tone.wav --size 1x1 -o out.png"))
        .says("fft127");
}

fn next<T: Send + 'static>(live: &Live<T>) -> tinsl_media::Result<T> {
    let start = Instant::now();
    loop {
        if let Some(value) = live.poll()? {
            return Ok(value);
        }
        assert!(start.elapsed() < Duration::from_secs(60), "nothing came");
        sleep(Duration::from_millis(2));
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn live_sources_loop_pause_and_report_failures() {
    let folder = Folder::new();
    folder.ffmpeg(&format!("{COUNTER} -t 0.3 -c:v ffv1 in.mkv"));
    let video = Live::video(folder.path("in.mkv"));
    let mut last = 0;
    let has_looped = (0..50).any(|_| {
        let red = next(&video).unwrap().to_rgba8()[0];
        red < std::mem::replace(&mut last, red)
    });
    assert!(has_looped);
    video.set_paused(true);
    video.poll().unwrap();
    sleep(Duration::from_millis(250));
    assert!(video.poll().unwrap().is_none());
    video.set_paused(false);
    assert_eq!(next(&video).unwrap().size(), [16, 16]);

    folder.ffmpeg("-f lavfi -i sine=1000:d=0.1 tone.wav");
    let sound = Live::sound(folder.path("tone.wav"));
    assert!((0..12).map(|_| next(&sound).unwrap()[68]).fold(0.0, f32::max) > 0.7);

    let failure = next(&Live::video(folder.path("tone.wav"))).unwrap_err();
    assert!(failure.to_string().contains("no picture"));
    if cfg!(target_os = "linux") {
        let camera = Live::camera(Some(folder.path("tone.wav").display().to_string()));
        assert!(next(&camera).unwrap_err().to_string().contains("camera"));
    }
}
