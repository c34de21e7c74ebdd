//! Copies textures into pictures that egui can show, and reads single pixels without waiting.

use std::collections::HashMap;
use std::sync::mpsc::{self, Receiver, TryRecvError};

use eframe::egui::TextureId;
use eframe::egui_wgpu::RenderState;
use eframe::wgpu::{self, FilterMode, TextureFormat, TextureView};
use tinsl_runtime::Error;
use tinsl_runtime::headless::Gpu;

use super::fullscreen::{self, Shader, size_of};

/// How to show a texture's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Look {
    pub is_linear: bool,
    /// If not, a chequerboard shows through where alpha is under 1.
    pub is_opaque: bool,
}

/// A texture that egui knows.
pub struct Picture {
    pub(super) view: TextureView,
    /// Holds the part of it that is on the screen.
    pub(super) part: wgpu::Buffer,
    pub id: TextureId,
    state: RenderState,
}

impl Picture {
    pub fn size(&self) -> [u32; 2] {
        size_of(&self.view)
    }
}

impl Drop for Picture {
    fn drop(&mut self) {
        self.state.renderer.write().free_texture(&self.id);
    }
}

pub struct Display {
    gpu: Gpu,
    state: RenderState,
    shader: Shader,
    /// By the values of the shader's constants.
    pipelines: HashMap<[bool; 4], wgpu::RenderPipeline>,
    probed: wgpu::Buffer,
    probe: Option<(wgpu::RenderPipeline, TextureView)>,
    readback: wgpu::Buffer,
    reading: Option<Receiver<bool>>,
}

const CONSTANTS: [&str; 4] = ["encodes", "averages", "is_grey", "is_opaque"];

impl Display {
    pub fn new(gpu: &Gpu, state: &RenderState) -> Self {
        Self {
            gpu: gpu.clone(),
            state: state.clone(),
            shader: Shader::new(
                &gpu.device,
                wgpu::include_wgsl!("display.wgsl"),
                &[fullscreen::texture(false), fullscreen::UNIFORM],
            ),
            pipelines: HashMap::new(),
            probed: fullscreen::small_buffer(&gpu.device, wgpu::BufferUsages::UNIFORM),
            probe: None,
            readback: fullscreen::small_buffer(&gpu.device, wgpu::BufferUsages::MAP_READ),
            reading: None,
        }
    }

    /// Draws `source` into a picture of this size: `old`, if that fits.
    pub fn show(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        old: Option<Picture>,
        source: &TextureView,
        size: [u32; 2],
        look: Look,
    ) -> Result<Picture, Error> {
        let picture = match old.filter(|old| old.size() == size) {
            Some(old) => old,
            None => {
                let view = self.gpu.target(size, TextureFormat::Rgba8Unorm)?;
                let id = self.state.renderer.write().register_native_texture(
                    &self.gpu.device,
                    &view,
                    FilterMode::Linear,
                );
                let part = fullscreen::small_buffer(&self.gpu.device, wgpu::BufferUsages::UNIFORM);
                Picture { view, part, id, state: self.state.clone() }
            }
        };
        let key = [
            look.is_linear,
            size != size_of(source),
            source.texture().format().components() == 1,
            look.is_opaque,
        ];
        let group = self.bind(source);
        let pipeline = self.pipelines.entry(key).or_insert_with(|| {
            self.shader.pipeline("show", &constants(key), TextureFormat::Rgba8Unorm, false)
        });
        fullscreen::draw(encoder, pipeline, &group, &picture.view, None);
        Ok(picture)
    }

    pub fn is_reading(&self) -> bool {
        self.reading.is_some()
    }

    /// Starts to read the texel at `[x, y]` from the top left. No other reading may be under way.
    pub fn start_reading(&mut self, source: &TextureView, at: [u32; 2]) -> Result<(), Error> {
        let group = self.bind(source);
        let (pipeline, target) = match &mut self.probe {
            Some(probe) => probe,
            empty => {
                let format = TextureFormat::Rgba32Uint;
                empty.insert((
                    self.shader.pipeline("probe", &constants([false; 4]), format, false),
                    self.gpu.target([1, 1], format)?,
                ))
            }
        };
        self.gpu.queue.write_buffer(&self.probed, 0, at.map(u32::to_ne_bytes).as_flattened());
        self.gpu.submit(|encoder| {
            fullscreen::draw(encoder, pipeline, &group, target, None);
            let into =
                wgpu::TexelCopyBufferInfo { buffer: &self.readback, layout: Default::default() };
            encoder.copy_texture_to_buffer(
                target.texture().as_image_copy(),
                into,
                target.texture().size(),
            );
        });
        let (sender, receiver) = mpsc::channel();
        self.readback
            .map_async(wgpu::MapMode::Read, .., move |result| _ = sender.send(result.is_ok()));
        self.reading = Some(receiver);
        Ok(())
    }

    /// The texel, once it has arrived.
    pub fn finish_reading(&mut self) -> Option<[f32; 4]> {
        let reading = self.reading.as_ref()?;
        drop(self.gpu.device.poll(wgpu::PollType::Poll));
        let outcome = reading.try_recv();
        if outcome != Err(TryRecvError::Empty) {
            self.reading = None;
        }
        if outcome != Ok(true) {
            return None;
        }
        let bytes = self.readback.get_mapped_range(..).ok();
        let texel = bytes
            .map(|bytes| std::array::from_fn(|lane| f32::from_ne_bytes(bytes.as_chunks().0[lane])));
        self.readback.unmap();
        texel
    }

    fn bind(&self, source: &TextureView) -> wgpu::BindGroup {
        self.shader
            .bind(&[wgpu::BindingResource::TextureView(source), self.probed.as_entire_binding()])
    }
}

fn constants(values: [bool; 4]) -> [(&'static str, f64); 4] {
    std::array::from_fn(|index| (CONSTANTS[index], f64::from(values[index])))
}
