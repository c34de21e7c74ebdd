//! What the panels show of a frame.

use eframe::egui_wgpu::RenderState;
use eframe::wgpu::{TextureFormat, TextureView};
use tinsl_runtime::Error;
use tinsl_runtime::headless::Gpu;

use super::display::{Display, Look, Picture};
use super::fullscreen::size_of;
use super::screen::Screen;

const THUMBNAIL: [u32; 2] = [192, 108];

/// What the panels ask to see.
#[derive(Clone, Debug, PartialEq)]
pub struct Viewing {
    pub has_strip: bool,
    pub has_before: bool,
    /// The texture to show in place of the output.
    pub texture: Option<String>,
    /// The pixel to read, from the top left.
    pub pixel: Option<[u32; 2]>,
}

pub struct Thumbnail {
    pub name: String,
    pub size: [u32; 2],
    pub format: TextureFormat,
    pub picture: Picture,
}

/// The textures of a frame.
pub struct Frame<'a> {
    pub source: &'a TextureView,
    pub output: Option<&'a TextureView>,
    pub textures: Vec<(&'a str, &'a TextureView)>,
    pub is_linear: bool,
    pub is_new: bool,
    pub are_textures_new: bool,
}

pub struct Pictures {
    gpu: Gpu,
    display: Display,
    pub screen: Screen,
    pub viewing: Viewing,
    /// What the pictures were made for.
    viewed: Option<Viewing>,
    pub after: Option<Picture>,
    pub before: Option<Picture>,
    pub thumbnails: Vec<Thumbnail>,
    /// A pixel, from the top left, and its value.
    pub reading: Option<([u32; 2], [f32; 4])>,
    being_read: [u32; 2],
    is_reading_stale: bool,
}

impl Pictures {
    pub(super) fn new(gpu: &Gpu, state: &RenderState) -> Self {
        Self {
            gpu: gpu.clone(),
            display: Display::new(gpu, state),
            screen: Screen::new(state),
            viewing: Viewing { has_strip: true, has_before: false, texture: None, pixel: None },
            viewed: None,
            after: None,
            before: None,
            thumbnails: Vec::new(),
            reading: None,
            being_read: [0, 0],
            is_reading_stale: false,
        }
    }

    pub(super) fn is_busy(&self) -> bool {
        self.display.is_reading() || self.viewed.as_ref() != Some(&self.viewing)
    }

    pub(super) fn update(&mut self, frame: &Frame<'_>) -> Result<(), Error> {
        let chosen =
            frame.textures.iter().find(|(name, _)| Some(*name) == self.viewing.texture.as_deref());
        let source_look = Look {
            is_linear: frame.source.texture().format() != TextureFormat::Rgba8Unorm,
            is_opaque: false,
        };
        // A texture's alpha is as often data as coverage.
        let texture_look = Look { is_linear: frame.is_linear, is_opaque: true };
        let (shown, look) = match (chosen, frame.output) {
            (Some((_, view)), _) => (*view, texture_look),
            (None, Some(output)) => (output, Look { is_linear: false, is_opaque: false }),
            (None, None) => (frame.source, source_look),
        };
        let viewed = self.viewed.replace(self.viewing.clone());
        self.is_reading_stale |= frame.is_new || viewed != self.viewed;
        let has_turned = viewed
            .is_none_or(|viewed| Viewing { pixel: self.viewing.pixel, ..viewed } != self.viewing);
        if frame.is_new || has_turned {
            self.gpu.submit(|encoder| {
                self.after = Some(self.display.show(
                    encoder,
                    self.after.take(),
                    shown,
                    size_of(shown),
                    look,
                )?);
                let old = self.before.take();
                if self.viewing.has_before {
                    self.before = Some(self.display.show(
                        encoder,
                        old,
                        frame.source,
                        size_of(frame.source),
                        source_look,
                    )?);
                }
                if frame.are_textures_new || has_turned {
                    let mut old =
                        std::mem::take(&mut self.thumbnails).into_iter().map(|it| it.picture);
                    for (name, view) in frame.textures.iter().filter(|_| self.viewing.has_strip) {
                        let picture = self.display.show(
                            encoder,
                            old.next(),
                            view,
                            THUMBNAIL,
                            texture_look,
                        )?;
                        let (name, size, format) =
                            ((*name).to_owned(), size_of(view), view.texture().format());
                        self.thumbnails.push(Thumbnail { name, size, format, picture });
                    }
                }
                Ok::<_, Error>(())
            })?;
        }
        self.read(shown)
    }

    fn read(&mut self, shown: &TextureView) -> Result<(), Error> {
        if let Some(value) = self.display.finish_reading() {
            self.reading = Some((self.being_read, value));
        }
        let [width, height] = size_of(shown);
        match self.viewing.pixel.filter(|[x, y]| *x < width && *y < height) {
            None => self.reading = None,
            Some(pixel) if self.is_reading_stale && !self.display.is_reading() => {
                (self.being_read, self.is_reading_stale) = (pixel, false);
                self.display.start_reading(shown, pixel)?;
            }
            Some(_) => {}
        }
        Ok(())
    }
}
