//! The forms that image files take.

use std::io::Cursor;

use image::codecs::jpeg::JpegEncoder;
use image::{
    DynamicImage, ExtendedColorType, ImageBuffer, ImageEncoder, ImageFormat, Luma, LumaA, Rgb,
    RgbImage, Rgba, Rgba32FImage, RgbaImage,
};
use tinsl_media::Image;

use crate::support::{Folder, assert_near};

fn encoded(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    image.into().write_to(&mut file, format).unwrap();
    file.into_inner()
}

fn palette_png() -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 2, 1);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_depth(png::BitDepth::One);
    encoder.set_palette(&[10, 20, 30, 40, 50, 60][..]);
    encoder.set_trns(&[255, 70][..]);
    encoder.write_header().unwrap().write_image_data(&[0b0100_0000]).unwrap();
    file
}

fn noise() -> RgbImage {
    RgbImage::from_fn(33, 17, |x, y| Rgb([(x * y * 37) as u8, (x * 91) as u8, (y * y * 53) as u8]))
}

#[test]
fn every_form_of_png_is_read_whatever_its_name() {
    let png = ImageFormat::Png;
    let forms: [(&str, Vec<u8>, Vec<u8>); 6] = [
        (
            "grey.png",
            encoded(ImageBuffer::from_pixel(1, 1, Luma([77_u8])), png),
            vec![77, 77, 77, 255],
        ),
        (
            "ga.PNG",
            encoded(ImageBuffer::from_pixel(1, 1, LumaA([77_u8, 9])), png),
            vec![77, 77, 77, 9],
        ),
        ("palette.jpg", palette_png(), vec![10, 20, 30, 255, 40, 50, 60, 70]),
        (
            "clear.mp4",
            encoded(RgbaImage::from_pixel(1, 1, Rgba([1, 2, 3, 0])), png),
            vec![1, 2, 3, 0],
        ),
        (
            "deep",
            encoded(ImageBuffer::from_pixel(1, 1, Rgba([257_u16, 2570, 51400, 25700])), png),
            vec![1, 10, 200, 100],
        ),
        ("odd%d.png", encoded(noise(), png), DynamicImage::from(noise()).into_rgba8().into_raw()),
    ];
    let folder = Folder::new();
    for (name, file, pixels) in forms {
        folder.write(name, file);
        folder.run(&format!("render copy.tinsl -i {name} -o out.png")).succeeds();
        assert_eq!(folder.image("out.png").into_raw(), pixels, "{name}");
        assert_eq!(folder.read("out.png")[24..26], [8, 6], "8-bit RGBA");
    }
}

#[test]
fn a_jpeg_is_turned_upright() {
    let sideways =
        RgbImage::from_fn(32, 16, |x, _| Rgb(if x < 16 { [255, 0, 0] } else { [0, 0, 255] }));
    // One tag: orientation 6, which puts the left edge at the top.
    let exif = b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let mut file = Vec::new();
    let mut encoder = JpegEncoder::new_with_quality(&mut file, 95);
    encoder.set_exif_metadata(exif.to_vec()).unwrap();
    encoder.write_image(&sideways, 32, 16, ExtendedColorType::Rgb8).unwrap();
    file.extend(b"phones append data after the end marker");
    let folder = Folder::new();
    folder.write("in.jpg", file);
    folder.run("render copy.tinsl -i in.jpg -o out.JPEG").succeeds();
    let upright = folder.image("out.JPEG");
    assert_eq!(upright.dimensions(), (16, 32));
    assert_near(&upright[(8, 2)].0, &[255, 0, 0, 255], 6);
    assert_near(&upright[(8, 29)].0, &[0, 0, 255, 255], 6);
}

#[test]
fn a_file_cut_short_anywhere_is_refused() {
    let folder = Folder::new();
    let floats = DynamicImage::from(noise()).into_rgb32f();
    for file in [
        encoded(noise(), ImageFormat::Png),
        encoded(noise(), ImageFormat::Jpeg),
        encoded(floats.clone(), ImageFormat::OpenExr),
        encoded(floats, ImageFormat::Hdr),
    ] {
        for tenths in 0..10 {
            folder.write("cut", &file[..file.len() * tenths / 10]);
            let message = Image::load(&folder.path("cut")).unwrap_err().to_string();
            assert!(message.contains(if tenths == 0 { "empty" } else { "cut short" }), "{message}");
        }
    }
    folder.write("page.png", "<html>Not found</html>");
    folder.run("render copy.tinsl -i page.png -o out.png").fails(1, "`page.png`: it is not a PNG");
    folder.write("vast.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 30000 +X 30000\n");
    folder.run("render copy.tinsl -i vast.hdr -o out.png").fails(1, "30000x30000");
}

#[test]
fn sixteen_bits_survive_an_effect_that_can_hold_them() {
    let folder = Folder::with_effect("#![format(rgba16f)] { frag; }");
    // Closer together than one 8-bit level.
    let levels = [1000_u16, 1050, 1100];
    let ramp = ImageBuffer::from_fn(3, 1, |x, _| Luma([levels[x as usize]]));
    ramp.save(folder.path("in.png")).unwrap();
    folder.run("render effect.tinsl -i in.png -o out.png --bit-depth 16").succeeds();
    let got = image::open(folder.path("out.png")).unwrap().into_rgba16();
    assert!(
        got.pixels().zip(levels).all(|(pixel, level)| pixel[0].abs_diff(level) <= 3),
        "{got:?}"
    );
}

#[test]
fn hdr_files_hold_linear_light() {
    let folder = Folder::with_effect("#![space(linear)] { frag * vec4(2., 2., 2., 1.); }");
    let light = Rgba32FImage::from_fn(1, 2, |_, y| {
        Rgba(if y == 0 { [40.0, 12.0, 5.0, 0.5] } else { [0.054, 0.054, 0.054, 1.0] })
    });
    light.save(folder.path("in.exr")).unwrap();
    let assert_light = |name: &str, expected: [f32; 8]| {
        let got = image::open(folder.path(name)).unwrap().into_rgba32f();
        assert!(
            got.iter().zip(expected).all(|(a, b)| (a / b - 1.0).abs() < 0.02),
            "{name}: {got:?}"
        );
    };
    folder.run("render effect.tinsl -i in.exr -o out.exr").succeeds();
    assert_light("out.exr", [80.0, 24.0, 10.0, 0.5, 0.108, 0.108, 0.108, 1.0]);
    folder.run("render effect.tinsl -i out.exr -o out.hdr").succeeds();
    assert_light("out.hdr", [160.0, 48.0, 20.0, 1.0, 0.216, 0.216, 0.216, 1.0]);
    folder.run("render copy.tinsl -i out.hdr -o out.png").succeeds();
    assert_near(&folder.image("out.png"), &[255, 255, 255, 255, 128, 128, 128, 255], 1);
    folder.run("render copy.tinsl -i out.png -o back.exr").succeeds();
    assert_light("back.exr", [1.0, 1.0, 1.0, 1.0, 0.216, 0.216, 0.216, 1.0]);
}

#[test]
fn depth_may_be_an_exr_with_one_channel() {
    use exr::prelude::{SpecificChannels, Vec2, WritableImage};

    let folder = Folder::with_effect("#[depth] input far; { vec4(frag(far).r / 255.); }");
    let distances = SpecificChannels::build()
        .with_channel::<f32>("Z")
        .with_pixel_fn(|Vec2(_, y)| (100.0 + 50.0 * y as f32,));
    exr::image::Image::from_channels((1, 2), distances)
        .write()
        .to_file(folder.path("z.exr"))
        .unwrap();
    folder.run("render effect.tinsl --input far=z.exr --size 1x2 -o out.png").succeeds();
    assert_eq!(*folder.image("out.png"), [100, 100, 100, 100, 150, 150, 150, 150]);
}
