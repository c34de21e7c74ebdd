//! The host's own renderer, in plain wgpu: a colonnade lit by lanterns.

use std::time::Duration;

use tinsl::wgpu::{self, TextureFormat, TextureUsages};

/// The distance to the near plane. There is no far one.
pub const NEAR: f32 = 0.1;
const COLOR: TextureFormat = TextureFormat::Rgba16Float;
const DEPTH: TextureFormat = TextureFormat::Depth32Float;
/// The floor, and seven boxes on each side of each of 30 bays. `world.wgsl` places them.
const BOXES: u32 = 1 + 7 * 2 * 30;

/// The textures that a frame is drawn to.
pub struct Frame {
    pub color: wgpu::TextureView,
    pub depth: wgpu::TextureView,
    size: [u32; 2],
}

pub struct World {
    device: wgpu::Device,
    queue: wgpu::Queue,
    pipeline: wgpu::RenderPipeline,
    camera: wgpu::Buffer,
    group: wgpu::BindGroup,
    frame: Frame,
}

impl World {
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let module = &device.create_shader_module(wgpu::include_wgsl!("world.wgsl"));
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("world"),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(COLOR.into())],
            }),
            primitive: wgpu::PrimitiveState {
                cull_mode: Some(wgpu::Face::Back),
                ..Default::default()
            },
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::Greater),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        let camera = device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("camera"),
            size: 16,
            usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("camera"),
            layout: &pipeline.get_bind_group_layout(0),
            entries: &[wgpu::BindGroupEntry { binding: 0, resource: camera.as_entire_binding() }],
        });
        let frame = Frame::new(device, [1, 1]);
        Self { device: device.clone(), queue: queue.clone(), pipeline, camera, group, frame }
    }

    pub fn draw(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        size: [u32; 2],
        time: Duration,
    ) -> &Frame {
        let camera = [size[0] as f32 / size[1] as f32, time.as_secs_f32(), NEAR, 0.0];
        self.queue.write_buffer(&self.camera, 0, bytemuck::cast_slice(&camera));
        let size = size.map(|side| side.min(self.device.limits().max_texture_dimension_2d));
        if self.frame.size != size {
            self.frame = Frame::new(&self.device, size);
        }
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("world"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &self.frame.color,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations::default(),
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.frame.depth,
                depth_ops: Some(wgpu::Operations::default()),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.group, &[]);
        pass.draw(0..36, 0..BOXES);
        &self.frame
    }
}

impl Frame {
    fn new(device: &wgpu::Device, size: [u32; 2]) -> Self {
        // An effect can read only what has `TEXTURE_BINDING`.
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
        let [color, depth] = [COLOR, DEPTH].map(|format| {
            let descriptor = tinsl::headless::describe_texture(Some("frame"), size, format, usage);
            device.create_texture(&descriptor).create_view(&Default::default())
        });
        Self { color, depth, size }
    }
}
