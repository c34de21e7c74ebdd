//! What an effect is applied to: the scene, images, video and cameras. And sound.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};

use eframe::wgpu::{TextureFormat, TextureView};
use tinsl_media::{Image, Live, Pixels, Spectrum};
use tinsl_plan::{Input, InputKind};
use tinsl_runtime::Error;
use tinsl_runtime::headless::Gpu;

use super::fullscreen::size_of;
use super::scene::Scene;
use crate::document::file_name;

/// The name of the input that starts in texture 0.
pub const MAIN: &str = "image";

/// Something to feed an input with.
#[derive(Clone, Debug)]
pub enum Origin {
    /// The scene's depth for a depth input, the main image for another, and the scene for that.
    Default,
    TestCard,
    File(PathBuf),
    Camera(Option<String>),
}

struct Feed {
    label: String,
    supply: Supply,
    /// The latest frame, and what kind of input its texture was made for.
    frame: Option<(Image, Option<(TextureView, InputKind)>)>,
}

enum Supply {
    /// A file is being looked at.
    Opening(PathBuf, Receiver<tinsl_media::Result<Option<Image>>>),
    Live(Live<Image>),
    Still,
}

pub struct Sources {
    gpu: Gpu,
    scene: Scene,
    /// By the name of their input.
    feeds: HashMap<String, Feed>,
    /// These take over when their first frame comes, so a failure leaves the picture as it was.
    coming: HashMap<String, Feed>,
    sound: Option<(String, Live<Spectrum>)>,
    has_lost_feed: bool,
}

impl Sources {
    pub fn new(gpu: &Gpu) -> Result<Self, Error> {
        Ok(Self {
            gpu: gpu.clone(),
            scene: Scene::new(gpu)?,
            feeds: HashMap::new(),
            coming: HashMap::new(),
            sound: None,
            has_lost_feed: false,
        })
    }

    pub fn choose(&mut self, input: &str, origin: Origin) {
        let (label, supply, image) = match origin {
            Origin::Default => {
                self.coming.remove(input);
                self.has_lost_feed |= self.feeds.remove(input).is_some();
                return;
            }
            Origin::TestCard => {
                ("Test card".to_owned(), Supply::Still, Some(Image::test_card([640, 360])))
            }
            Origin::Camera(name) => ("Camera".to_owned(), Supply::Live(Live::camera(name)), None),
            Origin::File(path) => {
                let (sender, receiver) = mpsc::channel();
                let opened = path.clone();
                std::thread::spawn(move || {
                    drop(sender.send(tinsl_media::Input::open(&opened, None).map(
                        |input| match input {
                            tinsl_media::Input::Still(image) => Some(image),
                            tinsl_media::Input::Clip(_) => None,
                        },
                    )));
                });
                (file_name(&path), Supply::Opening(path, receiver), None)
            }
        };
        self.coming.insert(
            input.to_owned(),
            Feed { label, supply, frame: image.map(|image| (image, None)) },
        );
    }

    pub fn listen(&mut self, sound: Option<(String, Live<Spectrum>)>) {
        self.sound = sound;
    }

    /// What feeds an input, unless it has its default.
    pub fn label(&self, input: &str) -> Option<&str> {
        Some(&self.coming.get(input).or(self.feeds.get(input))?.label)
    }

    pub fn sound_label(&self) -> Option<&str> {
        Some(&self.sound.as_ref()?.0)
    }

    pub fn is_loading(&self) -> bool {
        !self.coming.is_empty() || self.has_lost_feed
    }

    /// The size of the main image, unless that is the scene, which has any.
    pub fn own_size(&self) -> Option<[u32; 2]> {
        Some(self.feeds.get(MAIN)?.frame.as_ref()?.0.size())
    }

    /// Takes in new frames and sound. Says whether a picture changed.
    pub fn poll(
        &mut self,
        is_running: bool,
        spectrum: &mut Option<Spectrum>,
        failures: &mut Vec<String>,
    ) -> bool {
        let limit = self.gpu.device.limits().max_texture_dimension_2d;
        let mut has_changed = std::mem::take(&mut self.has_lost_feed);
        for feed in self.feeds.values_mut() {
            match feed.poll(is_running, limit) {
                Ok(is_new) => has_changed |= is_new,
                Err(failure) => {
                    failures.push(failure);
                    feed.supply = Supply::Still;
                }
            }
        }
        self.coming.retain(|_, feed| {
            feed.poll(true, limit).map_err(|failure| failures.push(failure)).is_ok()
        });
        for (input, feed) in self.coming.extract_if(|_, feed| feed.frame.is_some()) {
            self.feeds.insert(input, feed);
            has_changed = true;
        }
        let heard = self.sound.as_ref().map(|(_, live)| {
            live.set_paused(!is_running);
            live.poll()
        });
        match heard {
            Some(Ok(heard)) => *spectrum = heard.or(*spectrum),
            Some(Err(failure)) => {
                failures.push(failure.to_string());
                self.sound = None;
            }
            None => *spectrum = None,
        }
        has_changed
    }

    /// The texture for the main image.
    pub fn main(&mut self, size: [u32; 2], seconds: f32) -> Result<TextureView, Error> {
        self.view(MAIN, InputKind::Color, size, seconds)
    }

    /// The textures for a plan's inputs.
    pub fn views(
        &mut self,
        inputs: &[Input],
        size: [u32; 2],
        seconds: f32,
    ) -> Result<Vec<TextureView>, Error> {
        inputs.iter().map(|input| self.view(&input.name, input.kind, size, seconds)).collect()
    }

    fn view(
        &mut self,
        input: &str,
        kind: InputKind,
        size: [u32; 2],
        seconds: f32,
    ) -> Result<TextureView, Error> {
        match self.feeds.get_mut(input).and_then(|feed| feed.frame.as_mut()) {
            Some((_, Some((view, made_for)))) if *made_for == kind => Ok(view.clone()),
            Some((image, texture)) => {
                Ok(texture.insert((upload(&self.gpu, image, kind)?, kind)).0.clone())
            }
            None if input != MAIN && kind != InputKind::Depth => self.main(size, seconds),
            None => {
                self.scene.draw(&self.gpu, size, seconds)?;
                Ok(if kind == InputKind::Depth { &self.scene.depth } else { &self.scene.color }
                    .clone())
            }
        }
    }

    /// Puts each video's newest frame in the texture of its last, where that fits.
    pub fn refresh(&mut self) {
        for feed in self.feeds.values_mut().filter(|feed| matches!(feed.supply, Supply::Live(_))) {
            if let Some((image, texture)) = &mut feed.frame {
                texture.take_if(|(view, _)| {
                    size_of(view) != image.size()
                        || self.gpu.write(view, &image.to_rgba8()).is_err()
                });
            }
        }
    }
}

impl Feed {
    /// Says whether a new frame came.
    fn poll(&mut self, is_running: bool, limit: u32) -> Result<bool, String> {
        let image = match &self.supply {
            Supply::Still => None,
            Supply::Live(live) => {
                live.set_paused(!is_running);
                live.poll().map_err(|error| error.to_string())?
            }
            Supply::Opening(path, receiver) => {
                let Ok(opened) = receiver.try_recv() else { return Ok(false) };
                let still = opened.map_err(|error| error.to_string())?;
                self.supply =
                    if still.is_some() { Supply::Still } else { Supply::Live(Live::video(path)) };
                still
            }
        };
        let Some(image) = image else { return Ok(false) };
        let [width, height] = image.size();
        if width.max(height) > limit {
            return Err(format!(
                "`{}` is {width}x{height}, but this GPU takes at most {limit} pixels a side",
                self.label
            ));
        }
        self.frame = Some((image, self.frame.take().and_then(|(_, texture)| texture)));
        Ok(true)
    }
}

/// Float textures hold linear light, so 16-bit colours are decoded; data and depth never are.
fn upload(gpu: &Gpu, image: &Image, kind: InputKind) -> Result<TextureView, Error> {
    match (image.pixels(), kind) {
        (Pixels::Rgba8(bytes), _) => gpu.upload_as(image.size(), TextureFormat::Rgba8Unorm, bytes),
        (_, InputKind::Color) => gpu.upload_f32(image.size(), &image.to_linear()),
        _ => gpu.upload_f32(image.size(), &image.to_data()),
    }
}
