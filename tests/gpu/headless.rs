//! Devices, upload and readback.

use tinsl_runtime::headless::Gpu;
use tinsl_runtime::wgpu::{Backends, TextureFormat, TextureUsages};

use crate::harness::{Picture, assert_says, texture, whole};

on_each_backend!(uploads_read_back_as_stored, bad_images_are_errors);

#[test]
fn with_no_adapter_the_error_says_what_to_install() {
    assert_says(Gpu::with_backends(Backends::empty()), &["no graphics adapter", "apt install"]);
}

fn uploads_read_back_as_stored(gpu: &Gpu) {
    use TextureFormat::{Bgra8UnormSrgb, Rgba8Uint, Rgba8Unorm, Rgba16Float, Rgba32Float};
    for size in [[1, 1], [67, 3]] {
        let card = Picture::card(size);
        for format in [Rgba8Unorm, Bgra8UnormSrgb, Rgba8Uint, Rgba16Float, Rgba32Float] {
            let view = card.upload_as(gpu, format);
            assert_eq!(gpu.read(&view).unwrap(), card.bytes(Rgba8Unorm), "{format:?}");
        }
    }
    let extremes = [-2.5, 1e30, 1.0 + f32::EPSILON, 0.0];
    assert_eq!(gpu.read_f32(&gpu.upload_f32([1, 1], &extremes).unwrap()).unwrap(), extremes);
    let grey = gpu.upload_as([1, 1], TextureFormat::R8Unorm, &[51]).unwrap();
    assert_eq!(gpu.read(&grey).unwrap(), [51, 0, 0, 255]);

    // With either usage there is a way to the pixels.
    let card = Picture::card([5, 4]);
    let ways =
        [(Rgba16Float, TextureUsages::COPY_SRC), (Bgra8UnormSrgb, TextureUsages::TEXTURE_BINDING)];
    for (format, usage) in ways {
        let view = whole(&texture(gpu, card.size, format, |it| {
            it.usage = usage | TextureUsages::COPY_DST
        }));
        gpu.write(&view, &card.bytes(format)).unwrap();
        assert_eq!(gpu.read(&view).unwrap(), card.bytes(Rgba8Unorm), "{format:?}");
    }
}

fn bad_images_are_errors(gpu: &Gpu) {
    let format = TextureFormat::Rgba8Unorm;
    assert_says(gpu.upload([2, 2], &[0; 12]), &["12 bytes", "2x2", "16"]);
    assert_says(gpu.upload([0, 2], &[]), &["0x2", "at least 1x1"]);
    assert_says(gpu.target([1 << 20, 1], format), &["1048576x1", "max_texture_dimension_2d"]);
    assert_says(gpu.target([1, 1], TextureFormat::Rgb9e5Ufloat), &["Rgb9e5Ufloat", "cannot draw"]);
    let sealed =
        whole(&texture(gpu, [1, 1], format, |it| it.usage = TextureUsages::RENDER_ATTACHMENT));
    assert_says(gpu.read(&sealed), &["COPY_SRC"]);
    assert_says(gpu.write(&sealed, &[0; 4]), &["cannot be uploaded", "COPY_DST"]);
}
