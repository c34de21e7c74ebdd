//! Atomic writes, numbered images and GIFs.

use std::io::Cursor;

use image::AnimationDecoder;
use image::codecs::gif::GifDecoder;

use crate::support::Folder;

/// Red is the time in hundredths of a second.
const CLOCK: &str = "{ vec4(time / 2550., frag.g, 0., 1.); }";

#[test]
fn a_failed_render_leaves_the_output_as_it_was() {
    let folder = Folder::with_effect("{ nothing; }");
    folder.flat("in/1.png", [1; 4]);
    folder.flat("in/2.png", [2; 4]);
    folder.write("in/3.png", &folder.read("in/2.png")[..40]);
    let outputs = ["out/1.png", "out/old.gif", "out/old.png"];
    outputs.iter().for_each(|name| folder.write(name, "precious"));
    folder.run("render effect.tinsl -o out/old.png").fails(1, "nothing");
    for output in ["old.png", "old.gif", "%d.png"] {
        folder.run(&format!("render copy.tinsl -i in -o out/{output}")).fails(1, "3.png");
    }
    assert_eq!(folder.names("out"), ["1.png", "old.gif", "old.png"]);
    assert!(outputs.iter().all(|name| folder.read(name) == b"precious"));
}

#[test]
fn an_output_that_cannot_be_written_is_named() {
    let folder = Folder::new();
    folder.write("taken.png/file", "");
    folder.run("render copy.tinsl --size 1x1 -o taken.png").fails(1, "`taken.png`: it is a folder");
    folder.run("render copy.tinsl --size 1x1 -o absent/a.png").fails(1, "no folder `absent`");
}

#[test]
fn the_input_may_be_the_output() {
    let folder = Folder::with_effect("{ frag.bgra; }");
    folder.flat("photo.png", [1, 2, 3, 4]);
    folder.run("render effect.tinsl -i photo.png -o photo.png").succeeds();
    assert_eq!(folder.image("photo.png")[(0, 0)].0, [3, 2, 1, 4]);
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_permissions_kept() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new();
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    let write = |name| tinsl_media::write_atomically(&folder.path(name), b"new");
    folder.write("far/real.png", "old");
    fs::set_permissions(folder.path("far/real.png"), Permissions::from_mode(0o640)).unwrap();
    symlink("far/real.png", folder.path("link.png")).unwrap();
    folder.run("render copy.tinsl --size 3x1 -o link.png").succeeds();
    assert!(folder.path("link.png").is_symlink());
    assert_eq!((folder.image("far/real.png").width(), mode("far/real.png")), (3, 0o640));

    symlink("far/unborn", folder.path("dangling")).unwrap();
    write("dangling").unwrap();
    assert_eq!(mode("far/unborn"), mode("copy.tinsl"), "a new file follows the umask");
    symlink("cycle", folder.path("cycle")).unwrap();
    write("cycle").unwrap_err();
    fs::set_permissions(folder.path("far/unborn"), Permissions::from_mode(0o444)).unwrap();
    assert!(write("dangling").unwrap_err().to_string().ends_with("it is read-only"));
    assert_eq!(folder.names("far"), ["real.png", "unborn"]);
}

#[test]
fn numbered_images_go_in_and_out() {
    let folder = Folder::with_effect(CLOCK);
    for number in [8, 9, 11] {
        folder.flat(&format!("in/f{number}.png"), [0, number, 0, 255]);
    }
    folder.write("out/004.png", "from an earlier run");
    for (input, warning) in
        [("in/f%d.png", "`f10.png` is missing"), ("in", "`004.png` was there before")]
    {
        let arguments = format!("render effect.tinsl -i {input} -o out/%03d.png --fps 10");
        folder.run(&arguments).succeeds().says(warning);
        assert_eq!(folder.names("out"), ["001.png", "002.png", "003.png", "004.png"]);
        let pixels = [1, 2, 3].map(|number| folder.image(&format!("out/00{number}.png"))[(0, 0)].0);
        assert_eq!(pixels, [[0, 8, 0, 255], [10, 9, 0, 255], [20, 11, 0, 255]]);
    }
    folder.run("render effect.tinsl -i in/g%d.png -o out.png").fails(1, "no file matches");
    folder.run("render effect.tinsl -i in -o out.png --frames 9").succeeds().says("after 3 frames");
}

#[test]
fn a_gif_keeps_its_speed() {
    let folder = Folder::with_effect(CLOCK);
    for (flags, count, length_ms) in [("", 90, 3000), ("--fps 100 --frames 20", 10, 200)] {
        folder.run(&format!("render effect.tinsl -o out.gif --size 1x1 {flags}")).succeeds();
        let decoder = GifDecoder::new(Cursor::new(folder.read("out.gif"))).unwrap();
        let frames = decoder.into_frames().collect_frames().unwrap();
        let delays: Vec<u32> =
            frames.iter().map(|frame| frame.delay().numer_denom_ms().0).collect();
        assert_eq!((frames.len(), delays.iter().sum()), (count, length_ms));
        assert!(delays.iter().all(|&delay| delay >= 20), "{delays:?}");
        assert!(frames[0].buffer()[(0, 0)][0] < frames[count - 1].buffer()[(0, 0)][0]);
    }
}

#[test]
fn images_rendered_in_place_keep_their_numbers() {
    let folder = Folder::with_effect("{ frag.bgra; }");
    std::fs::create_dir(folder.path("in")).unwrap();
    folder.flat("in/f0.png", [10, 0, 0, 255]);
    folder.flat("in/f1.png", [20, 0, 0, 255]);
    for (input, expected) in [("./in/f%d.png", [0, 0, 10, 255]), ("in", [10, 0, 0, 255])] {
        folder.run(&format!("render effect.tinsl -i {input} -o in/f%d.png")).succeeds();
        assert_eq!(folder.names("in"), ["f0.png", "f1.png"]);
        assert_eq!(folder.image("in/f0.png")[(0, 0)].0, expected);
    }
    let other = folder.run("render effect.tinsl --size 2x2 --frames 1 -o in/f%d.png");
    other.succeeds().says("`f0.png` was there before");
}
