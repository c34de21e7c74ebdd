//! Creates wgpu objects so that a failure is an error and not a panic.

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use crate::Error;
use crate::packed::Storage;

/// A device, with what labels need and a count of the objects made on it.
#[derive(Clone)]
pub(crate) struct Factory {
    pub device: wgpu::Device,
    pub effect: String,
    pub created: u64,
    pub storage: Storage,
    /// A clear spares a GPU from loading what a draw replaces. To a software rasteriser it is only work.
    pub clears_first: bool,
    pub is_llvmpipe: bool,
}

impl Factory {
    pub fn new(device: &wgpu::Device, effect: &str) -> Self {
        let storage = Storage { packs_floats: false };
        let info = device.adapter_info();
        Self {
            device: device.clone(),
            effect: effect.to_owned(),
            created: 0,
            storage,
            clears_first: info.device_type != wgpu::DeviceType::Cpu,
            is_llvmpipe: crate::llvmpipe::is_adapter(&info),
        }
    }

    /// Makes one object, giving `make` a label that names the effect and `subject`.
    pub fn create<T>(
        &mut self,
        subject: &str,
        make: impl FnOnce(&wgpu::Device, wgpu::Label<'_>) -> T,
    ) -> Result<T, Error> {
        let label = self.label(subject);
        self.created += 1;
        catch(&self.device, || make(&self.device, Some(&label)))
            .map_err(|reason| Error::Gpu { subject: label, reason })
    }

    pub fn label(&self, subject: &str) -> String {
        format!("{}: {subject}", self.effect)
    }

    /// Makes a plain 2D texture. Errors call it `name`.
    pub fn texture(
        &mut self,
        name: &str,
        subject: &str,
        size: [u32; 2],
        format: wgpu::TextureFormat,
        usage: wgpu::TextureUsages,
    ) -> Result<wgpu::TextureView, Error> {
        let limit = self.device.limits().max_texture_dimension_2d;
        if size[0].max(size[1]) > limit {
            return Err(Error::TooLarge { name: name.to_owned(), size, limit });
        }
        let made = self.create(subject, |device, label| {
            let texture = device.create_texture(&describe_texture(label, size, format, usage));
            texture.create_view(&wgpu::TextureViewDescriptor { label, ..Default::default() })
        });
        if made.is_err() && usage.contains(wgpu::TextureUsages::RENDER_ATTACHMENT) {
            self.require_renderable(name, format)?;
        }
        made
    }

    /// Only an adapter can be asked this, and hosts give us a device, so the way to know is to try.
    pub fn can_render(&self, format: wgpu::TextureFormat) -> bool {
        let label = self.label("format check");
        let texture =
            describe_texture(Some(&label), [1, 1], format, wgpu::TextureUsages::RENDER_ATTACHMENT);
        catch(&self.device, || self.device.create_texture(&texture)).is_ok()
    }

    pub fn require_renderable(&self, name: &str, format: wgpu::TextureFormat) -> Result<(), Error> {
        if self.can_render(format) {
            return Ok(());
        }
        Err(Error::UnsupportedFormat { name: name.to_owned(), format })
    }
}

/// Describes a plain 2D texture, under any version of wgpu: the descriptor's fields differ.
pub fn describe_texture(
    label: wgpu::Label<'_>,
    [width, height]: [u32; 2],
    format: wgpu::TextureFormat,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureDescriptor<'_> {
    wgpu::TextureDescriptor {
        label,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        #[cfg(not(feature = "wgpu-30"))]
        texture_binding_view_dimension: None,
    }
}

/// Runs `work`, and returns the first error that wgpu reports for it.
///
/// Native back ends answer at once. A browser answers later, and we may not wait, so there the work
/// counts as done, and a fault surfaces through the device's error handler when its result is used.
pub(crate) fn catch<T>(device: &wgpu::Device, work: impl FnOnce() -> T) -> Result<T, String> {
    use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
    let scopes = [OutOfMemory, Internal, Validation].map(|filter| device.push_error_scope(filter));
    let result = work();
    let mut fault = None;
    for scope in scopes.into_iter().rev() {
        let answer = pin!(scope.pop()).poll(&mut Context::from_waker(Waker::noop()));
        // The outer scopes hold causes, and the innermost may hold only their consequences.
        if let Poll::Ready(Some(error)) = answer {
            fault = Some(error.to_string().trim_end().to_owned());
        }
    }
    fault.map_or(Ok(result), Err)
}
