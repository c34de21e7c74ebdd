//! Three of the programs in plain wgpu, as fast as we can make them while keeping their pictures.
//!
//! Each knows what an effect cannot: its size, its formats, and that it fills the whole output.

use tinsl::headless::Gpu;
use tinsl::wgpu::{self, TextureView};

use crate::race::FORMAT;

struct Draw {
    label: &'static str,
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
    /// `None` stands for the output.
    targets: Vec<Option<TextureView>>,
}

pub struct ByHand {
    /// Runs before the first frame.
    seed: Option<Draw>,
    /// The draws of each frame, in a cycle.
    frames: Vec<Vec<Draw>>,
    frame: usize,
    uniforms: Option<wgpu::BindGroup>,
    load: wgpu::LoadOp<wgpu::Color>,
}

impl ByHand {
    /// With `binds_uniforms` each pass also binds a buffer, as it would if its size were not built in.
    pub fn new(
        program: &str,
        gpu: &Gpu,
        input: &TextureView,
        binds_uniforms: bool,
    ) -> Option<Self> {
        let size = [input.texture().width(), input.texture().height()];
        let (uniform_layout, uniforms) = binds_uniforms.then(|| uniform_group(&gpu.device)).unzip();
        let builder = Builder::new(gpu, size, uniform_layout);
        // One channel would do for life, but llvmpipe is slower with that.
        let [a, b] = &[(); 2].map(|()| gpu.target(size, FORMAT).unwrap());
        let (seed, frames) = match program {
            "grade" => (None, vec![vec![builder.draw("grade", &[input], &[None])]]),
            "bloom" => {
                let mut draws = vec![builder.draw("threshold", &[input], &[Some(a)])];
                for round in 0..3 {
                    draws.push(builder.draw("blur_x", &[a], &[Some(b)]));
                    draws.push(match round {
                        2 => builder.draw("blur_y_and_add", &[b, input], &[None]),
                        _ => builder.draw("blur_y", &[b], &[Some(a)]),
                    });
                }
                (None, vec![draws])
            }
            "life" => {
                let step =
                    |from, into| vec![builder.draw("life", &[from, input], &[None, Some(into)])];
                (Some(builder.draw("seed", &[input], &[Some(a)])), vec![step(a, b), step(b, a)])
            }
            _ => return None,
        };
        let load = match gpu.adapter.get_info().device_type {
            wgpu::DeviceType::Cpu => wgpu::LoadOp::Load,
            _ => wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT),
        };
        Some(Self { seed, frames, frame: 0, uniforms, load })
    }

    pub fn render(&mut self, encoder: &mut wgpu::CommandEncoder, output: &TextureView) {
        let seed = self.seed.take();
        for draw in seed.iter().chain(&self.frames[self.frame % self.frames.len()]) {
            let attachments = [0, 1].map(|index| {
                Some(wgpu::RenderPassColorAttachment {
                    view: draw.targets.get(index)?.as_ref().unwrap_or(output),
                    depth_slice: None,
                    resolve_target: None,
                    ops: wgpu::Operations { load: self.load, store: wgpu::StoreOp::Store },
                })
            });
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                label: Some(draw.label),
                color_attachments: &attachments[..draw.targets.len()],
                ..Default::default()
            });
            pass.set_pipeline(&draw.pipeline);
            pass.set_bind_group(0, &draw.group, &[]);
            if let Some(uniforms) = &self.uniforms {
                pass.set_bind_group(1, uniforms, &[0]);
            }
            pass.draw(0..3, 0..1);
        }
        self.frame += 1;
    }
}

/// A buffer at a dynamic offset, which lets two frames before one submit have their own values.
fn uniform_group(device: &wgpu::Device) -> (wgpu::BindGroupLayout, wgpu::BindGroup) {
    let ty = wgpu::BindingType::Buffer {
        ty: wgpu::BufferBindingType::Uniform,
        has_dynamic_offset: true,
        min_binding_size: None,
    };
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: 16,
        usage: wgpu::BufferUsages::UNIFORM,
        mapped_at_creation: false,
    });
    group(device, vec![(0, ty, buffer.as_entire_binding())])
}

fn group(
    device: &wgpu::Device,
    bindings: Vec<(u32, wgpu::BindingType, wgpu::BindingResource<'_>)>,
) -> (wgpu::BindGroupLayout, wgpu::BindGroup) {
    let visibility = wgpu::ShaderStages::FRAGMENT;
    let split = |(binding, ty, resource)| {
        let entry = wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
        (entry, wgpu::BindGroupEntry { binding, resource })
    };
    let (types, entries): (Vec<_>, Vec<_>) = bindings.into_iter().map(split).unzip();
    let layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: None,
        entries: &types,
    });
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &layout,
        entries: &entries,
    });
    (layout, group)
}

struct Builder<'a> {
    uniform_layout: Option<wgpu::BindGroupLayout>,
    device: &'a wgpu::Device,
    module: wgpu::ShaderModule,
    nearest: wgpu::Sampler,
    linear: wgpu::Sampler,
}

impl<'a> Builder<'a> {
    fn new(
        gpu: &'a Gpu,
        [width, height]: [u32; 2],
        uniform_layout: Option<wgpu::BindGroupLayout>,
    ) -> Self {
        let device = &gpu.device;
        let source =
            format!("const res = vec2f({width}, {height});\n{}", include_str!("shaders.wgsl"));
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(source.into()),
        });
        let [nearest, linear] =
            [wgpu::FilterMode::Nearest, wgpu::FilterMode::Linear].map(|filter| {
                let description = wgpu::SamplerDescriptor {
                    mag_filter: filter,
                    min_filter: filter,
                    ..Default::default()
                };
                device.create_sampler(&description)
            });
        Self { uniform_layout, device, module, nearest, linear }
    }

    fn draw(
        &self,
        entry: &'static str,
        reads: &[&TextureView],
        targets: &[Option<&TextureView>],
    ) -> Draw {
        let sampler = |at, sampler| {
            let ty = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
            (at, ty, wgpu::BindingResource::Sampler(sampler))
        };
        let texture = |at, view| {
            let ty = wgpu::BindingType::Texture {
                sample_type: wgpu::TextureSampleType::Float { filterable: true },
                view_dimension: wgpu::TextureViewDimension::D2,
                multisampled: false,
            };
            (at, ty, wgpu::BindingResource::TextureView(view))
        };
        let mut bindings = vec![sampler(0, &self.nearest)];
        bindings.extend((2..).zip(reads).map(|(at, view)| texture(at, *view)));
        if entry.starts_with("blur") {
            bindings.extend([sampler(1, &self.linear), texture(4, reads[0])]);
        }
        let (layout, group) = group(self.device, bindings);
        let layouts: Vec<_> = [&layout].into_iter().chain(&self.uniform_layout).map(Some).collect();
        let layout = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &layouts,
            immediate_size: 0,
        });
        let formats = vec![Some(FORMAT.into()); targets.len()];
        let pipeline = self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module: &self.module,
                entry_point: Some("corner"),
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module: &self.module,
                entry_point: Some(entry),
                compilation_options: Default::default(),
                targets: &formats,
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        Draw {
            label: entry,
            pipeline,
            group,
            targets: targets.iter().map(|target| target.cloned()).collect(),
        }
    }
}
