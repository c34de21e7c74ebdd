//! The built-in animated scene.

use eframe::wgpu::{self, TextureFormat, TextureView};
use tinsl_runtime::Error;
use tinsl_runtime::headless::Gpu;

use super::fullscreen::{self, DEPTH_FORMAT, Shader, size_of};

const FORMAT: TextureFormat = TextureFormat::Rgba16Float;

pub struct Scene {
    pipeline: wgpu::RenderPipeline,
    settings: wgpu::Buffer,
    group: wgpu::BindGroup,
    pub color: TextureView,
    /// From 0 at 0.1 units to 1 at 100, as a perspective projection writes it.
    pub depth: TextureView,
    drawn_at: Option<f32>,
}

impl Scene {
    pub fn new(gpu: &Gpu) -> Result<Self, Error> {
        let shader =
            Shader::new(&gpu.device, wgpu::include_wgsl!("scene.wgsl"), &[fullscreen::UNIFORM]);
        let settings = fullscreen::small_buffer(&gpu.device, wgpu::BufferUsages::UNIFORM);
        Ok(Self {
            color: gpu.target([1, 1], FORMAT)?,
            depth: depth_target(gpu, [1, 1]),
            pipeline: shader.pipeline("pixel", &[], FORMAT, true),
            group: shader.bind(&[settings.as_entire_binding()]),
            settings,
            drawn_at: None,
        })
    }

    /// Brings the textures up to date.
    pub fn draw(&mut self, gpu: &Gpu, size: [u32; 2], seconds: f32) -> Result<(), Error> {
        if size != size_of(&self.color) {
            (self.color, self.depth, self.drawn_at) =
                (gpu.target(size, FORMAT)?, depth_target(gpu, size), None);
        }
        if self.drawn_at.replace(seconds) != Some(seconds) {
            let settings = [seconds, size[0] as f32 / size[1] as f32].map(f32::to_ne_bytes);
            gpu.queue.write_buffer(&self.settings, 0, settings.as_flattened());
            gpu.submit(|encoder| {
                fullscreen::draw(
                    encoder,
                    &self.pipeline,
                    &self.group,
                    &self.color,
                    Some(&self.depth),
                )
            });
        }
        Ok(())
    }
}

fn depth_target(gpu: &Gpu, [width, height]: [u32; 2]) -> TextureView {
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: Some("scene depth"),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: DEPTH_FORMAT,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    });
    texture.create_view(&wgpu::TextureViewDescriptor::default())
}
