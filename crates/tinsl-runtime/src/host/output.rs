//! The view that a host wants drawn to.

use std::hash::{Hash, Hasher};

use tinsl_plan::Space;

use crate::blit::{Blit, Blitter};
use crate::factory::{self, Factory};
use crate::formats::{self, Number, Transfer};
use crate::pipelines::Destination;
use crate::{Error, Options, Rect, fullscreen};

/// After this many good views of like textures, a host is taken to make a new one every frame.
const VIEWS_TO_TRUST: usize = 8;
/// Views of mip levels or layers whose size is remembered.
const MOST_PARTS: usize = 32;

/// A texture's size, dimension and sample count.
type Shape = (wgpu::Extent3d, wgpu::TextureDimension, u32);

/// The float texture through which an integer output is written.
pub(crate) struct Relay {
    pub view: wgpu::TextureView,
    pub group: wgpu::BindGroup,
    pub pipeline: wgpu::RenderPipeline,
    pub label: String,
}

pub(crate) struct Output {
    pub rect: Option<Rect>,
    pub relay: Option<Relay>,
    /// The format of the host's views.
    format: wgpu::TextureFormat,
    /// The format that the effect's own shaders write.
    drawn_format: wgpu::TextureFormat,
    convert_colors: bool,
    /// What the latest texture was like.
    kind: Option<(Shape, wgpu::TextureFormat, wgpu::TextureUsages)>,
    /// Hashes of the views tried since `kind` changed. To hold the view of a surface's texture
    /// could keep its swap chain from being resized.
    tried: Vec<u64>,
    /// The sizes of views that may show only part of their texture.
    parts: Vec<(wgpu::TextureView, [u32; 2])>,
}

impl Output {
    pub fn new(
        factory: &Factory,
        format: wgpu::TextureFormat,
        options: &Options,
    ) -> Result<Self, Error> {
        if !format.has_color_aspect() || !factory.can_render(format) {
            return Err(invalid(format!(
                "format {format:?} is not a colour format that this device can draw to; use one \
                 such as Rgba8Unorm, Bgra8UnormSrgb or Rgba16Float"
            )));
        }
        let drawn_format = match Number::of(format) {
            Number::Float => format,
            _ if !factory.storage.packs_floats => wgpu::TextureFormat::Rgba32Float,
            _ => wgpu::TextureFormat::Rgba16Float,
        };
        Ok(Self {
            rect: options.output_rect,
            relay: None,
            format,
            drawn_format,
            convert_colors: options.convert_colors,
            kind: None,
            tried: Vec::with_capacity(VIEWS_TO_TRUST),
            parts: Vec::new(),
        })
    }

    /// What an effect that works in `space` draws to.
    pub fn destination(&self, space: Space) -> Destination {
        let host = if self.convert_colors { formats::host_space(self.format) } else { space };
        Destination { format: self.drawn_format, transfer: Transfer::between(space, host) }
    }

    /// The rectangle that the effect's own shaders draw to, if it is not their whole attachment.
    pub fn drawn_rect(&self) -> Option<Rect> {
        self.rect.filter(|_| self.drawn_format == self.format)
    }

    /// Checks the view for a frame, and returns the size that the effect runs at.
    pub fn accept(
        &mut self,
        factory: &Factory,
        view: &wgpu::TextureView,
    ) -> Result<[u32; 2], Error> {
        let [width, height] = self.measure(factory, view)?;
        let Some(rect) = self.rect else { return Ok([width, height]) };
        let fits =
            |start: u32, length, limit| start.checked_add(length).is_some_and(|end| end <= limit);
        let Rect { x, y, width: across, height: down } = rect;
        if across == 0 || down == 0 {
            Err(invalid(format!("rectangle is empty ({across}x{down}); make it at least 1x1")))
        } else if !fits(x, across, width) || !fits(y, down, height) {
            Err(invalid(format!(
                "rectangle, {across}x{down} at ({x}, {y}), reaches outside the {width}x{height} \
                 view; move it or shrink it with `set_output_rect`"
            )))
        } else {
            Ok([across, down])
        }
    }

    /// Makes the relay for this size, if the format needs one.
    pub fn resize(
        &mut self,
        factory: &mut Factory,
        blitter: &mut Blitter,
        size: [u32; 2],
    ) -> Result<(), Error> {
        if self.drawn_format != self.format {
            let usage =
                wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
            let view = factory.texture("output", "output", size, self.drawn_format, usage)?;
            self.relay = Some(Relay {
                group: blitter.bind(factory, "output", &view)?,
                pipeline: blitter.pipeline(factory, Blit::plain(self.drawn_format, self.format))?,
                label: factory.label("output"),
                view,
            });
        }
        Ok(())
    }

    /// wgpu tells neither the format nor the mip level of a view, so new views are tried out.
    fn measure(&mut self, factory: &Factory, view: &wgpu::TextureView) -> Result<[u32; 2], Error> {
        let texture = view.texture();
        let (extent, stored) = (texture.size(), texture.format());
        let shape = (extent, texture.dimension(), texture.sample_count());
        let kind = Some((shape, stored, texture.usage()));
        if self.kind != kind {
            self.check(texture)?;
            self.kind = kind;
            self.tried.clear();
            self.parts.clear();
        }

        if texture.mip_level_count() == 1 && extent.depth_or_array_layers == 1 {
            if self.tried.len() < VIEWS_TO_TRUST {
                let mut hasher = Identity(0);
                view.hash(&mut hasher);
                if !self.tried.contains(&hasher.finish()) {
                    self.find_size(factory, view)?;
                    self.tried.push(hasher.finish());
                }
            }
            return Ok([extent.width, extent.height]);
        }
        if let Some((_, size)) = self.parts.iter().find(|(known, _)| known == view) {
            return Ok(*size);
        }
        let size = self.find_size(factory, view)?;
        if self.parts.len() == MOST_PARTS {
            self.parts.remove(0);
        }
        self.parts.push((view.clone(), size));
        Ok(size)
    }

    fn check(&self, texture: &wgpu::Texture) -> Result<(), Error> {
        let (usage, stored) = (wgpu::TextureUsages::RENDER_ATTACHMENT, texture.format());
        if let Some(fault) = super::fault(texture, usage, "RENDER_ATTACHMENT") {
            return Err(invalid(fault));
        }
        if !formats::are_twins(stored, self.format) {
            return Err(invalid(format!(
                "is {stored:?}, but the effect was created for {:?}; create it with the format of \
                 the view that it draws to",
                self.format
            )));
        }
        Ok(())
    }

    /// The size of the largest mip level that can be drawn to through `view`.
    fn find_size(&self, factory: &Factory, view: &wgpu::TextureView) -> Result<[u32; 2], Error> {
        let texture = view.texture();
        let mut complaint = String::new();
        for level in 0..texture.mip_level_count() {
            let size = [texture.width(), texture.height()].map(|side| (side >> level).max(1));
            match self.try_drawing(factory, view, size) {
                Ok(()) => return Ok(size),
                Err(reason) => complaint = reason,
            }
        }
        Err(invalid(format!(
            "cannot be drawn to as {:?}; create the effect with the format of the view, and give \
             a view of one mip level and one layer of a live texture on the effect's device \
             ({complaint})",
            self.format
        )))
    }

    /// Has wgpu validate a pass that is never submitted. An empty bundle stands in for a pipeline.
    fn try_drawing(
        &self,
        factory: &Factory,
        view: &wgpu::TextureView,
        [width, height]: [u32; 2],
    ) -> Result<(), String> {
        let (device, name) = (&factory.device, factory.label("output check"));
        let label = Some(name.as_str());
        factory::catch(device, || {
            let bundle =
                device.create_render_bundle_encoder(&wgpu::RenderBundleEncoderDescriptor {
                    label,
                    color_formats: &[Some(self.format)],
                    sample_count: 1,
                    ..Default::default()
                });
            let bundle = bundle.finish(&wgpu::RenderBundleDescriptor { label });
            let mut encoder =
                device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label });
            let rect = Rect::new(0, 0, width, height);
            fullscreen::begin(&mut encoder, &name, (view, None), Some(rect))
                .execute_bundles([&bundle]);
            drop(encoder.finish());
        })
    }
}

/// A view hashes as its address or its number, which need no mixing.
struct Identity(u64);

impl Hasher for Identity {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.0 = self.0.rotate_left(8) ^ u64::from(byte));
    }

    fn write_usize(&mut self, address: usize) {
        self.0 = self.0.rotate_left(32) ^ address as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

fn invalid(reason: String) -> Error {
    Error::InvalidOutput { reason }
}
