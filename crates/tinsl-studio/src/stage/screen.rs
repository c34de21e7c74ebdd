//! Paints large pictures in the window. On a software rasteriser, egui's own shader for images
//! takes longer than most effects.

use eframe::egui::emath::GuiRounding;
use eframe::egui::{PaintCallbackInfo, Painter, Rect};
use eframe::egui_wgpu::{Callback, CallbackResources, CallbackTrait, RenderState};
use eframe::wgpu::{self, BindingResource, BindingType, FilterMode};

use super::display::Picture;
use super::fullscreen::{self, Shader};

pub struct Screen {
    queue: wgpu::Queue,
    shader: Shader,
    pipeline: wgpu::RenderPipeline,
    smooth: wgpu::Sampler,
    sharp: wgpu::Sampler,
}

struct Draw(wgpu::RenderPipeline, wgpu::BindGroup);

impl Screen {
    pub(super) fn new(RenderState { device, queue, target_format, .. }: &RenderState) -> Self {
        let bindings = [
            fullscreen::texture(true),
            BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
            fullscreen::UNIFORM,
        ];
        let shader = Shader::new(device, wgpu::include_wgsl!("screen.wgsl"), &bindings);
        let sampler = |filter| {
            device.create_sampler(&wgpu::SamplerDescriptor {
                mag_filter: filter,
                min_filter: filter,
                ..Default::default()
            })
        };
        Self {
            queue: queue.clone(),
            pipeline: shader.pipeline(
                "pixel",
                &[("decodes", f64::from(target_format.is_srgb()))],
                *target_format,
                false,
            ),
            shader,
            smooth: sampler(FilterMode::Linear),
            sharp: sampler(FilterMode::Nearest),
        }
    }

    /// Paints what lies inside the painter's clip of a picture that fills `rect`, once a frame.
    pub fn paint(&self, painter: &Painter, picture: &Picture, rect: Rect, is_sharp: bool) {
        let seen = rect.intersect(painter.clip_rect()).round_to_pixels(painter.pixels_per_point());
        if !seen.is_positive() {
            return;
        }
        let [min, max] = [seen.min, seen.max].map(|corner| (corner - rect.min) / rect.size());
        self.queue.write_buffer(
            &picture.part,
            0,
            [min.x, min.y, max.x, max.y].map(f32::to_ne_bytes).as_flattened(),
        );
        let sampler = BindingResource::Sampler(if is_sharp { &self.sharp } else { &self.smooth });
        let group = self.shader.bind(&[
            BindingResource::TextureView(&picture.view),
            sampler,
            picture.part.as_entire_binding(),
        ]);
        painter.add(Callback::new_paint_callback(seen, Draw(self.pipeline.clone(), group)));
    }
}

impl CallbackTrait for Draw {
    fn paint(
        &self,
        _: PaintCallbackInfo,
        pass: &mut wgpu::RenderPass<'static>,
        _: &CallbackResources,
    ) {
        pass.set_pipeline(&self.0);
        pass.set_bind_group(0, &self.1, &[]);
        pass.draw(0..3, 0..1);
    }
}
