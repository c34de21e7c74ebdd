//! Reads textures back.

use std::sync::{PoisonError, mpsc};

use wgpu::{TextureFormat, TextureUsages, TextureView};

use super::{Gpu, invalid};
use crate::blit::Blit;
use crate::formats::Transfer;
use crate::{Error, factory, fullscreen};

/// Large images come back in strips, as a buffer may not hold them whole.
const STRIP_BYTES: u32 = 64 << 20;

impl Gpu {
    /// The pixels of a view's texture as 8-bit RGBA, once all that has been submitted has run.
    ///
    /// Values are as stored, clamped to 0..1, with no colour conversion: for a picture to save,
    /// render to `Rgba8Unorm` or `Rgba8UnormSrgb`.
    ///
    /// # Errors
    ///
    /// As [`read_f32`](Self::read_f32).
    pub fn read(&self, view: &TextureView) -> Result<Vec<u8>, Error> {
        self.read_bytes(view.texture()).unwrap_or_else(|| {
            let to_byte = |value: f32| (value.clamp(0.0, 1.0) * 255.0).round() as u8;
            Ok(self.read_floats(view.texture())?.into_iter().map(to_byte).collect())
        })
    }

    /// The pixels of a view's texture as float RGBA, once all that has been submitted has run.
    ///
    /// Any format can be read, from the first mip level. Values are as stored, with no colour
    /// conversion; the largest value of an integer format reads as 1.
    ///
    /// # Errors
    ///
    /// If the texture is multisampled or not 2D, or has neither `TEXTURE_BINDING` nor `COPY_SRC`.
    pub fn read_f32(&self, view: &TextureView) -> Result<Vec<f32>, Error> {
        match self.read_bytes(view.texture()) {
            Some(bytes) => Ok(bytes?.into_iter().map(|byte| f32::from(byte) / 255.0).collect()),
            None => self.read_floats(view.texture()),
        }
    }

    /// The short way, for a texture that already holds four bytes a pixel.
    fn read_bytes(&self, texture: &wgpu::Texture) -> Option<Result<Vec<u8>, Error>> {
        let format = texture.format().remove_srgb_suffix();
        let is_bytes = matches!(format, TextureFormat::Rgba8Unorm | TextureFormat::Bgra8Unorm);
        (is_bytes && texture.usage().contains(TextureUsages::COPY_SRC)).then(|| {
            let mut pixels = self.download::<u8>(texture)?;
            if format == TextureFormat::Bgra8Unorm {
                pixels.chunks_exact_mut(4).for_each(|pixel| pixel.swap(0, 2));
            }
            Ok(pixels)
        })
    }

    /// Lets the GPU decode the format. Floats travel as integers, which every device can draw to.
    fn read_floats(&self, texture: &wgpu::Texture) -> Result<Vec<f32>, Error> {
        let (size, format) = ([texture.width(), texture.height()], texture.format());
        let source = self.readable(texture)?;
        let bits = self.target(size, TextureFormat::Rgba32Uint)?;
        let blit = Blit {
            transfer: Transfer::undoing(format),
            store_bits: true,
            ..Blit::plain(format, TextureFormat::Rgba32Uint)
        };
        let (group, pipeline) = {
            let mut blitter = self.blitter.lock().unwrap_or_else(PoisonError::into_inner);
            let factory = &mut self.factory();
            (blitter.bind(factory, "readback", &source)?, blitter.pipeline(factory, blit)?)
        };
        self.try_submit(|encoder| {
            let pass = fullscreen::begin(encoder, "tinsl: readback", (&bits, None), None);
            fullscreen::copy(pass, &pipeline, &group);
        })?;
        self.download(bits.texture())
    }

    /// A view that a shader can read, of the texture or of a copy.
    fn readable(&self, texture: &wgpu::Texture) -> Result<TextureView, Error> {
        require_plain(texture)?;
        let mut texture = texture.clone();
        if !texture.usage().contains(TextureUsages::TEXTURE_BINDING) {
            if !texture.usage().contains(TextureUsages::COPY_SRC) {
                return Err(invalid(
                    "cannot be read back; create it with `TextureUsages::COPY_SRC`".into(),
                ));
            }
            let size = [texture.width(), texture.height()];
            let copy = self.texture("readback", size, texture.format(), TextureUsages::empty())?;
            let (from, to) = (texture.as_image_copy(), copy.texture().as_image_copy());
            self.try_submit(|encoder| {
                encoder.copy_texture_to_texture(from, to, to.texture.size())
            })?;
            texture = copy.texture().clone();
        }
        let is_depth = texture.format().has_depth_aspect();
        self.factory().create("readback", |_, label| {
            texture.create_view(&wgpu::TextureViewDescriptor {
                label,
                dimension: Some(wgpu::TextureViewDimension::D2),
                array_layer_count: Some(1),
                aspect: if is_depth {
                    wgpu::TextureAspect::DepthOnly
                } else {
                    wgpu::TextureAspect::All
                },
                ..Default::default()
            })
        })
    }

    /// The texels of a texture that holds four `T` a pixel.
    fn download<T: bytemuck::Pod>(&self, texture: &wgpu::Texture) -> Result<Vec<T>, Error> {
        require_plain(texture)?;
        let (width, height) = (texture.width(), texture.height());
        let row_bytes = width * 4 * size_of::<T>() as u32;
        let padded_row = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let strip_rows = (STRIP_BYTES / padded_row).clamp(1, height);
        let buffer = self.factory().create("readback", |device, label| {
            device.create_buffer(&wgpu::BufferDescriptor {
                label,
                size: u64::from(padded_row * strip_rows),
                usage: wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
                mapped_at_creation: false,
            })
        })?;
        let mut texels = vec![T::zeroed(); width as usize * height as usize * 4];
        let strips = bytemuck::cast_slice_mut::<T, u8>(&mut texels)
            .chunks_mut((row_bytes * strip_rows) as usize);
        for (y, strip) in (0..).step_by(strip_rows as usize).zip(strips) {
            let origin = wgpu::Origin3d { x: 0, y, z: 0 };
            let layout = wgpu::TexelCopyBufferLayout {
                bytes_per_row: Some(padded_row),
                ..Default::default()
            };
            self.try_submit(|encoder| {
                encoder.copy_texture_to_buffer(
                    wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
                    wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
                    wgpu::Extent3d {
                        width,
                        height: strip_rows.min(height - y),
                        depth_or_array_layers: 1,
                    },
                );
            })?;
            let mapped = self.map(&buffer)?;
            let rows = strip.chunks_mut(row_bytes as usize);
            for (row, padded) in rows.zip(mapped.chunks(padded_row as usize)) {
                row.copy_from_slice(&padded[..row.len()]);
            }
            drop(mapped);
            buffer.unmap();
        }
        Ok(texels)
    }

    fn map(&self, buffer: &wgpu::Buffer) -> Result<wgpu::BufferView, Error> {
        let (sender, receiver) = mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        self.wait();
        // Another thread's poll may be the one that runs the callback.
        receiver.recv().map_err(failed)?.map_err(failed)?;
        buffer.get_mapped_range(..).map_err(failed)
    }

    fn try_submit(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) -> Result<(), Error> {
        factory::catch(&self.device, || self.submit(record)).map_err(failed)
    }
}

fn require_plain(texture: &wgpu::Texture) -> Result<(), Error> {
    if texture.sample_count() > 1 || texture.dimension() != wgpu::TextureDimension::D2 {
        return Err(invalid("cannot be read back, as it is multisampled or not 2D".into()));
    }
    Ok(())
}

fn failed(reason: impl ToString) -> Error {
    Error::Gpu { subject: "a readback".to_owned(), reason: reason.to_string() }
}
