//! The wgpu boilerplate that every draw of one triangle over a target shares.

use crate::Rect;
use crate::formats::Number;

/// A shader module and its entry points.
pub(crate) struct Stages<'a> {
    pub module: &'a wgpu::ShaderModule,
    pub vertex: &'a str,
    pub fragment: &'a str,
}

impl Stages<'_> {
    pub fn pipeline(
        &self,
        device: &wgpu::Device,
        label: wgpu::Label<'_>,
        bind_group_layouts: &[Option<&wgpu::BindGroupLayout>],
        targets: &[Option<wgpu::ColorTargetState>],
        constants: &[(&str, f64)],
    ) -> wgpu::RenderPipeline {
        let layout =
            wgpu::PipelineLayoutDescriptor { label, bind_group_layouts, immediate_size: 0 };
        let options = wgpu::PipelineCompilationOptions { constants, ..Default::default() };
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label,
            layout: Some(&device.create_pipeline_layout(&layout)),
            vertex: wgpu::VertexState {
                module: self.module,
                entry_point: Some(self.vertex),
                compilation_options: options.clone(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module: self.module,
                entry_point: Some(self.fragment),
                compilation_options: options,
                targets,
            }),
            primitive: wgpu::PrimitiveState::default(),
            depth_stencil: None,
            multisample: wgpu::MultisampleState::default(),
            multiview_mask: None,
            cache: None,
        })
    }
}

/// How a texture that is only loaded from is bound. Depth textures pass as floats.
pub(crate) fn sample_type(number: Number) -> wgpu::TextureSampleType {
    match number {
        Number::Float => wgpu::TextureSampleType::Float { filterable: false },
        Number::Uint => wgpu::TextureSampleType::Uint,
        Number::Sint => wgpu::TextureSampleType::Sint,
    }
}

pub(crate) fn texture_entry(
    binding: u32,
    sample_type: wgpu::TextureSampleType,
) -> wgpu::BindGroupLayoutEntry {
    let view_dimension = wgpu::TextureViewDimension::D2;
    entry(binding, wgpu::BindingType::Texture { sample_type, view_dimension, multisampled: false })
}

pub(crate) fn entry(binding: u32, ty: wgpu::BindingType) -> wgpu::BindGroupLayoutEntry {
    wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::FRAGMENT,
        ty,
        count: None,
    }
}

/// Begins a pass over `rect` of one or two targets, or over the whole of them after a clear.
pub(crate) fn begin<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    label: &str,
    targets: (&wgpu::TextureView, Option<&wgpu::TextureView>),
    rect: Option<Rect>,
) -> wgpu::RenderPass<'a> {
    begin_with(encoder, label, targets, rect, true)
}

/// Like [`begin`], for a draw that covers its targets, which need a clear only where that is faster.
pub(crate) fn begin_with<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    label: &str,
    targets: (&wgpu::TextureView, Option<&wgpu::TextureView>),
    rect: Option<Rect>,
    clears: bool,
) -> wgpu::RenderPass<'a> {
    let load = match rect {
        None if clears => wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT),
        _ => wgpu::LoadOp::Load,
    };
    let attach = |view| wgpu::RenderPassColorAttachment {
        view,
        depth_slice: None,
        resolve_target: None,
        ops: wgpu::Operations { load, store: wgpu::StoreOp::Store },
    };
    let attachments = [Some(attach(targets.0)), targets.1.map(attach)];
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some(label),
        color_attachments: &attachments[..1 + usize::from(targets.1.is_some())],
        ..Default::default()
    });
    if let Some(Rect { x, y, width, height }) = rect {
        pass.set_viewport(x as f32, y as f32, width as f32, height as f32, 0.0, 1.0);
        pass.set_scissor_rect(x, y, width, height);
    }
    pass
}

/// Draws a blit's pipeline with its source.
pub(crate) fn copy(
    mut pass: wgpu::RenderPass<'_>,
    pipeline: &wgpu::RenderPipeline,
    source: &wgpu::BindGroup,
) {
    pass.set_pipeline(pipeline);
    pass.set_bind_group(0, source, &[]);
    pass.draw(0..3, 0..1);
}
