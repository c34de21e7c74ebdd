//! Three of the programs in plain wgpu, as fast as we can make them while keeping their pictures.
//!
//! Each knows what an effect cannot: its size, its formats, and that it fills the whole output.

use tinsl::headless::Gpu;
use tinsl::wgpu::{self, TextureFormat, TextureView};

use crate::race::FORMAT;

struct Draw {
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
    load: wgpu::LoadOp<wgpu::Color>,
}

impl ByHand {
    pub fn new(program: &str, gpu: &Gpu, input: &TextureView) -> Option<Self> {
        let size = [input.texture().width(), input.texture().height()];
        let builder = Builder::new(gpu, size);
        let pair = |format| [(); 2].map(|()| gpu.target(size, format).unwrap());
        let (seed, frames) = match program {
            "grade" => (None, vec![vec![builder.draw("grade", &[input], &[None])]]),
            "bloom" => {
                let [a, b] = &pair(FORMAT);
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
                let [a, b] = &pair(TextureFormat::R8Unorm);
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
        Some(Self { seed, frames, frame: 0, load })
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
                color_attachments: &attachments[..draw.targets.len()],
                ..Default::default()
            });
            pass.set_pipeline(&draw.pipeline);
            pass.set_bind_group(0, &draw.group, &[]);
            pass.draw(0..3, 0..1);
        }
        self.frame += 1;
    }
}

struct Builder<'a> {
    device: &'a wgpu::Device,
    module: wgpu::ShaderModule,
    nearest: wgpu::Sampler,
    linear: wgpu::Sampler,
}

impl<'a> Builder<'a> {
    fn new(gpu: &'a Gpu, [width, height]: [u32; 2]) -> Self {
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
        Self { device, module, nearest, linear }
    }

    fn draw(&self, entry: &str, reads: &[&TextureView], targets: &[Option<&TextureView>]) -> Draw {
        let format =
            |target: &Option<&TextureView>| target.map_or(FORMAT, |it| it.texture().format());
        let formats: Vec<_> = targets.iter().map(|target| Some(format(target).into())).collect();
        let pipeline = self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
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
        let entry_at = |binding, resource| wgpu::BindGroupEntry { binding, resource };
        let textures = reads.iter().map(|view| wgpu::BindingResource::TextureView(view));
        let mut entries: Vec<_> = (2..).zip(textures).map(|(at, it)| entry_at(at, it)).collect();
        entries.push(entry_at(0, wgpu::BindingResource::Sampler(&self.nearest)));
        if entry.starts_with("blur") {
            entries.push(entry_at(1, wgpu::BindingResource::Sampler(&self.linear)));
        }
        let group = self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &entries,
        });
        Draw { pipeline, group, targets: targets.iter().map(|target| target.cloned()).collect() }
    }
}
