//! Built-in copies, for host textures that an effect's own shaders cannot use as they are.

use crate::Error;
use crate::factory::Factory;
use crate::formats::{self, Number, Transfer};
use crate::fullscreen::{Stages, sample_type, texture_entry};

/// One kind of copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Blit {
    pub from: wgpu::TextureFormat,
    pub to: wgpu::TextureFormat,
    pub transfer: Transfer,
    /// Whether the sizes may differ.
    pub stretch: bool,
    /// Whether the integers of `from` stand for colours from 0 to 1, and not for themselves.
    pub normalize: bool,
    /// Whether the integers of `to` hold the bits of floats, and not colours from 0 to 1.
    pub store_bits: bool,
}

impl Blit {
    /// A copy of colours between textures of one size.
    pub fn plain(from: wgpu::TextureFormat, to: wgpu::TextureFormat) -> Self {
        let transfer = Transfer::None;
        Self { from, to, transfer, stretch: false, normalize: true, store_bits: false }
    }

    fn shader(self) -> String {
        let scalar = |format| match Number::of(format) {
            Number::Float => "f32",
            Number::Uint => "u32",
            Number::Sint => "i32",
        };
        let scale = |format| {
            let [r, g, b, a] = formats::full_scale(format);
            format!("vec4f({r:.1}, {g:.1}, {b:.1}, {a:.1})")
        };
        let is_scaled = self.normalize && Number::of(self.from) != Number::Float;
        let texel_scale = if is_scaled { scale(self.from) } else { "1.0".to_owned() };
        let stored = match Number::of(self.to) {
            _ if self.store_bits => "bitcast<Stored>(color)".to_owned(),
            Number::Float => "color".to_owned(),
            Number::Uint => format!("Stored(round(saturate(color) * {}))", scale(self.to)),
            Number::Sint => {
                format!("Stored(round(clamp(color, vec4f(-1), vec4f(1)) * {}))", scale(self.to))
            }
        };
        format!(
            "alias Texel = {};\nalias Stored = vec4<{}>;\nconst TEXEL_SCALE = {texel_scale};\n\
             const ENCODE = {};\nconst DECODE = {};\nconst STRETCH = {};\n\
             fn store(color: vec4f) -> Stored {{ return {stored}; }}\n{}",
            scalar(self.from),
            scalar(self.to),
            self.transfer == Transfer::Encode,
            self.transfer == Transfer::Decode,
            self.stretch,
            include_str!("blit.wgsl"),
        )
    }
}

/// The pipelines of the blits used so far.
#[derive(Default)]
pub(crate) struct Blitter {
    layouts: [Option<wgpu::BindGroupLayout>; 3],
    pipelines: Vec<(Blit, wgpu::RenderPipeline)>,
}

impl Blitter {
    /// Binds a view for copying. This fails if shaders cannot read it as a 2D texture.
    pub fn bind(
        &mut self,
        factory: &mut Factory,
        subject: &str,
        view: &wgpu::TextureView,
    ) -> Result<wgpu::BindGroup, Error> {
        let layout = self.layout(factory, view.texture().format())?;
        let resource = wgpu::BindingResource::TextureView(view);
        let entries = &[wgpu::BindGroupEntry { binding: 0, resource }];
        factory.create(subject, |device, label| {
            device.create_bind_group(&wgpu::BindGroupDescriptor { label, layout, entries })
        })
    }

    pub fn pipeline(
        &mut self,
        factory: &mut Factory,
        blit: Blit,
    ) -> Result<wgpu::RenderPipeline, Error> {
        if let Some((_, pipeline)) = self.pipelines.iter().find(|(built, _)| *built == blit) {
            return Ok(pipeline.clone());
        }
        let bind_group_layouts = &[Some(self.layout(factory, blit.from)?)];
        let subject = format!("copy from {:?} to {:?}", blit.from, blit.to);
        let pipeline = factory.create(&subject, |device, label| {
            let source = wgpu::ShaderSource::Wgsl(blit.shader().into());
            let module =
                device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
            let stages = Stages { module: &module, vertex: "vertex", fragment: "fragment" };
            stages.pipeline(device, label, bind_group_layouts, &[Some(blit.to.into())], &[])
        })?;
        self.pipelines.push((blit, pipeline.clone()));
        Ok(pipeline)
    }

    fn layout(
        &mut self,
        factory: &mut Factory,
        format: wgpu::TextureFormat,
    ) -> Result<&wgpu::BindGroupLayout, Error> {
        let number = Number::of(format);
        match &mut self.layouts[number as usize] {
            Some(layout) => Ok(layout),
            missing => {
                let entries = &[texture_entry(0, sample_type(number))];
                Ok(missing.insert(factory.create("copy", |device, label| {
                    let layout = wgpu::BindGroupLayoutDescriptor { label, entries };
                    device.create_bind_group_layout(&layout)
                })?))
            }
        }
    }
}
