//! A device, image upload and readback in a few calls, for programs with no window.
//!
//! Images are rows of RGBA pixels with no padding, top row first.

mod read;

use std::fmt;
use std::path::Path;
use std::sync::{Arc, Mutex};

use wgpu::{TextureFormat, TextureUsages, TextureView};

use crate::Error;
use crate::blit::Blitter;
pub use crate::factory::describe_texture;
use crate::factory::{self, Factory};

/// A device with its queue. Clones share them.
#[derive(Clone)]
pub struct Gpu {
    /// What the device was opened on.
    pub adapter: wgpu::Adapter,
    /// The device.
    pub device: wgpu::Device,
    /// Its queue.
    pub queue: wgpu::Queue,
    blitter: Arc<Mutex<Blitter>>,
}

impl Gpu {
    /// Opens the best adapter, which may be a software rasteriser. `WGPU_BACKEND` is honoured.
    ///
    /// # Errors
    ///
    /// [`Error::NoAdapter`], which says what to install.
    pub fn new() -> Result<Self, Error> {
        let asked = std::env::var("WGPU_BACKEND").unwrap_or_default();
        if asked.trim().is_empty() {
            let quiet = is_bare_server().then(|| Self::with_backends(wgpu::Backends::GL).ok());
            return quiet.flatten().map_or_else(|| Self::with_backends(wgpu::Backends::all()), Ok);
        }
        Self::with_backends(wgpu::Backends::from_comma_list(&asked)).map_err(|error| match error {
            Error::NoAdapter { .. } => Error::NoAdapter {
                reason: format!("WGPU_BACKEND is `{asked}`; it takes vulkan, metal, dx12 or gl, and with it unset all are tried"),
            },
            other => other,
        })
    }

    /// Opens the best adapter of these back ends.
    ///
    /// # Errors
    ///
    /// [`Error::NoAdapter`], which says what to install.
    pub fn with_backends(backends: wgpu::Backends) -> Result<Self, Error> {
        let from_env = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor { backends, ..from_env });
        let power_preference =
            wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
        let wanted = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
        let adapter = pollster::block_on(instance.request_adapter(&wanted)).map_err(|_| {
            let tried = backends & wgpu::Instance::enabled_backend_features();
            let tried: Vec<_> = tried.iter_names().map(|(name, _)| name.to_lowercase()).collect();
            Error::NoAdapter { reason: format!("back ends tried: {}", tried.join(", ")) }
        })?;
        let formats = wgpu::Features::TEXTURE_FORMAT_16BIT_NORM
            | wgpu::Features::DEPTH32FLOAT_STENCIL8
            | wgpu::Features::RG11B10UFLOAT_RENDERABLE;
        let (device, queue) = pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor {
            label: Some("tinsl"),
            required_features: adapter.features() & formats,
            required_limits: adapter.limits(),
            ..Default::default()
        }))
        .map_err(|error| Error::NoAdapter { reason: error.to_string() })?;
        Ok(Self::from_parts(adapter, device, queue))
    }

    /// Wraps a device that is already open.
    pub fn from_parts(adapter: wgpu::Adapter, device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self { adapter, device, queue, blitter: Arc::default() }
    }

    /// A cleared texture that can be drawn to, read by an effect, and read back.
    ///
    /// # Errors
    ///
    /// If the size is zero or past the device's limit, or the device cannot draw to the format.
    pub fn target(&self, size: [u32; 2], format: TextureFormat) -> Result<TextureView, Error> {
        self.texture("target", size, format, TextureUsages::RENDER_ATTACHMENT)
    }

    /// Uploads display-encoded pixels, as image files hold them, to an `Rgba8Unorm` texture.
    ///
    /// # Errors
    ///
    /// If the size is zero, past the device's limit, or not that of `pixels`.
    pub fn upload(&self, size: [u32; 2], pixels: &[u8]) -> Result<TextureView, Error> {
        self.upload_as(size, TextureFormat::Rgba8Unorm, pixels)
    }

    /// Uploads pixels in linear light, or data, to an `Rgba32Float` texture.
    ///
    /// # Errors
    ///
    /// As [`upload`](Self::upload).
    pub fn upload_f32(&self, size: [u32; 2], pixels: &[f32]) -> Result<TextureView, Error> {
        self.upload_as(size, TextureFormat::Rgba32Float, bytemuck::cast_slice(pixels))
    }

    /// Uploads texels that are already in the layout of `format`.
    ///
    /// # Errors
    ///
    /// As [`upload`](Self::upload), and if the format cannot be uploaded to.
    pub fn upload_as(
        &self,
        size: [u32; 2],
        format: TextureFormat,
        bytes: &[u8],
    ) -> Result<TextureView, Error> {
        let view = self.texture("image", size, format, TextureUsages::empty())?;
        self.write(&view, bytes)?;
        Ok(view)
    }

    /// Replaces the texels of an uploaded texture, as for the next frame of a video.
    ///
    /// # Errors
    ///
    /// If `bytes` is not exactly the texture's size, or the texture cannot be written to.
    pub fn write(&self, view: &TextureView, bytes: &[u8]) -> Result<(), Error> {
        let texture = view.texture();
        let (width, height, format) = (texture.width(), texture.height(), texture.format());
        let (block_width, block_height) = format.block_dimensions();
        let Some(block_bytes) = format.block_copy_size(None) else {
            return Err(invalid(format!("is {format:?}, which cannot be uploaded")));
        };
        let row = width.div_ceil(block_width) * block_bytes;
        let wanted = u64::from(row) * u64::from(height.div_ceil(block_height));
        if bytes.len() as u64 != wanted {
            return Err(invalid(format!(
                "has {} bytes, but {width}x{height} pixels of {format:?} take {wanted}",
                bytes.len()
            )));
        }
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row), ..Default::default() };
        let size = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
        let write = || self.queue.write_texture(texture.as_image_copy(), bytes, layout, size);
        factory::catch(&self.device, write)
            .map_err(|reason| invalid(format!("cannot be uploaded: {reason}")))
    }

    /// Gives `record` a new encoder, submits it, and returns what `record` did.
    pub fn submit<T>(&self, record: impl FnOnce(&mut wgpu::CommandEncoder) -> T) -> T {
        let description = wgpu::CommandEncoderDescriptor { label: Some("tinsl") };
        let mut encoder = self.device.create_command_encoder(&description);
        let result = record(&mut encoder);
        self.queue.submit([encoder.finish()]);
        result
    }

    /// Blocks until all that has been submitted has run.
    pub fn wait(&self) {
        wait(&self.device);
    }

    fn texture(
        &self,
        name: &str,
        size: [u32; 2],
        format: TextureFormat,
        usage: TextureUsages,
    ) -> Result<TextureView, Error> {
        if size.contains(&0) {
            return Err(invalid(format!(
                "is {}x{} pixels; make it at least 1x1",
                size[0], size[1]
            )));
        }
        let always =
            TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
        self.factory().texture(name, name, size, format, usage | always).map_err(
            |error| match error {
                Error::UnsupportedFormat { .. } => {
                    invalid(format!("is {format:?}, which this device cannot draw to"))
                }
                other => other,
            },
        )
    }

    fn factory(&self) -> Factory {
        Factory::new(&self.device, "tinsl")
    }
}

impl fmt::Debug for Gpu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gpu").field("adapter", &self.adapter.get_info()).finish_non_exhaustive()
    }
}

/// Whether this is Linux with no GPU and no desktop session. Every adapter is then in software,
/// and merely listing Vulkan's makes Mesa print a false alarm about `XDG_RUNTIME_DIR`.
fn is_bare_server() -> bool {
    let has_gpu =
        || ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"].iter().any(|it| Path::new(it).exists());
    cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() && !has_gpu()
}

pub(crate) fn wait(device: &wgpu::Device) {
    // It fails only on a timeout or for a submission that never was, and we name neither.
    drop(device.poll(wgpu::PollType::wait_indefinitely()));
}

fn invalid(reason: String) -> Error {
    Error::InvalidImage { reason }
}
