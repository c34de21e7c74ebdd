//! What an effect is given, frame by frame: images, the time and the sound.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tinsl_media::{Clip, FrameRate, Image, Input, Soundtrack, Spectra, band_of_uniform};
use tinsl_plan::{Element, InputKind, Plan, Scalar, ValueType};

use crate::failure::{Failure, Result};
use crate::terminal::{self, count};

pub const DEFAULT_SIZE: [u32; 2] = [1280, 720];
/// How long an animation lasts when nothing says.
const DEFAULT_SECONDS: f64 = 3.0;
/// The same bound as on images that are read.
const MOST_PIXELS: u64 = 1 << 28;

#[derive(clap::Args)]
pub struct SceneArguments {
    /// An image, a video, a folder of images or a pattern such as f%04d.png [default: a test card]
    #[arg(short = 'i', long = "image", value_name = "IN")]
    pub image: Option<PathBuf>,
    /// Supplies one of the effect's named inputs
    #[arg(long, value_name = "NAME=FILE")]
    input: Vec<OsString>,
    /// The size of the output [default: that of the input]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    size: Option<[u32; 2]>,
    /// How many frames to run. An image gets the last [default: all of a video, or 1 for an image]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=u64::from(u32::MAX)))]
    frames: Option<u64>,
    /// The time of the first frame, in milliseconds
    #[arg(long, value_name = "MS", default_value_t = 0.0)]
    #[arg(allow_negative_numbers = true, value_parser = parse_time)]
    time: f64,
    /// Frames a second, such as 25 or 30000/1001 [default: that of a video, or 30]
    #[arg(long, value_name = "F")]
    fps: Option<FrameRate>,
    /// Sound whose spectrum drives the uniforms fft0 to fft127
    #[arg(long, value_name = "FILE")]
    audio: Option<PathBuf>,
}

pub fn parse_size(text: &str) -> std::result::Result<[u32; 2], &'static str> {
    let side = |text: &str| text.trim().parse().ok().filter(|&side| side > 0);
    text.split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some([side(width)?, side(height)?]))
        .ok_or("expected a width and a height above 0, such as 1280x720")
}

fn parse_time(text: &str) -> std::result::Result<f64, &'static str> {
    let time = text.parse().ok().filter(|&time: &f64| (time as f32).is_finite());
    time.ok_or("expected a number of milliseconds, such as 1500")
}

/// The inputs of one frame.
#[derive(Clone)]
pub struct Frame {
    pub time_ms: f32,
    /// In the order of the plan's inputs. An image that has not changed is the same `Arc` as before.
    pub images: Vec<Option<Arc<Image>>>,
    /// Words of the uniform block to change, and their values.
    pub uniforms: Vec<(u32, u32)>,
}

impl Frame {
    /// A test card for every input that the effect reads.
    pub fn of_test_cards(plan: &Plan, card: &Arc<Image>) -> Self {
        let images = plan.inputs.iter().map(|input| input.is_read.then(|| Arc::clone(card)));
        Self { time_ms: 0.0, images: images.collect(), uniforms: Vec::new() }
    }

    pub fn write_uniforms(&self, words: &mut [u32]) {
        for &(word, bits) in &self.uniforms {
            words[word as usize] = bits;
        }
    }
}

/// A source of one or more frames.
pub struct Scene {
    /// The size of the output.
    pub size: [u32; 2],
    pub rate: FrameRate,
    /// How many frames to expect. With a video it is an estimate.
    pub length: Option<u64>,
    /// What a video output should play.
    pub sound: Option<Soundtrack>,
    feeds: Vec<Feed>,
    /// Each `fft` uniform's word and band.
    bands: Vec<(u32, usize)>,
    spectra: Option<Spectra>,
    start_ms: f64,
    limit: Option<u64>,
    next: u64,
}

/// One input. When its clip ends, it keeps the last frame.
#[derive(Default)]
struct Feed {
    is_read: bool,
    clip: Option<Box<Clip>>,
    current: Option<Arc<Image>>,
}

impl Scene {
    /// Opens every input. `is_animated` says whether more than the last frame will be kept.
    pub fn open(arguments: &SceneArguments, plan: &Plan, is_animated: bool) -> Result<Self> {
        let mut rate = arguments.fps;
        let mut natural_size = None;
        let mut feeds = Vec::new();
        for (input, path) in plan.inputs.iter().zip(input_paths(arguments, plan)?) {
            let mut feed = Feed { is_read: input.is_read, ..Feed::default() };
            if let Some(path) = path {
                let opened = Input::open(path, rate)?;
                // A mask or a table does not size the output, unless it stands in for the image.
                if feeds.is_empty() || (!plan.inputs[0].is_read && input.kind == InputKind::Color) {
                    natural_size = natural_size.or(Some(opened.size()));
                }
                match opened {
                    Input::Still(image) => feed.current = Some(Arc::new(image)),
                    Input::Clip(clip) => {
                        rate = rate.or(clip.rate());
                        feed.clip = Some(clip);
                    }
                }
            }
            feeds.push(feed);
        }
        let size = checked_size(arguments.size.or(natural_size).unwrap_or(DEFAULT_SIZE))?;
        let rate = rate.unwrap_or_default();

        let audio = arguments.audio.as_deref().map(Soundtrack::open).transpose()?;
        let bands = spectrum_uniforms(plan);
        if audio.is_some() && bands.is_empty() {
            terminal::warn(
                "the effect has no `uniform float` named `fft0` to `fft127` for `--audio` to drive",
            );
        }
        let spectra = audio.as_ref().filter(|_| !bands.is_empty()).map(Soundtrack::spectra);

        let lead = feeds.iter().find_map(|feed| feed.clip.as_deref());
        let (limit, length) = match (lead, arguments.frames) {
            (Some(clip), limit) => (limit, clip.length().into_iter().chain(limit).min()),
            (None, Some(frames)) => (Some(frames), Some(frames)),
            (None, None) if !is_animated => (Some(1), Some(1)),
            (None, None) => {
                let seconds = audio.as_ref().and_then(Soundtrack::seconds);
                let frames = Some(rate.frames_in(seconds.unwrap_or(DEFAULT_SECONDS)));
                (frames, frames)
            }
        };
        let cut = |sound: Soundtrack, frames: Option<u64>| match frames {
            Some(frames) => sound.cut_to(rate.start_of(frames)),
            None => sound,
        };
        let own_sound = lead.and_then(Clip::sound).map(|sound| cut(sound.clone(), limit));
        let sound = own_sound.or_else(|| Some(cut(audio.clone()?, length)));
        let (spectra, start_ms) = (spectra.transpose()?, arguments.time);
        Ok(Self { size, rate, length, sound, feeds, bands, spectra, start_ms, limit, next: 0 })
    }

    /// The next frame. The first call always gives one.
    pub fn next_frame(&mut self) -> Result<Option<Frame>> {
        if Some(self.next) == self.limit {
            return Ok(None);
        }
        let clips = self.feeds.iter_mut().filter_map(|f| Some((f.clip.as_mut()?, &mut f.current)));
        for (index, (clip, current)) in clips.enumerate() {
            match clip.next_frame()? {
                Some(image) => *current = Some(Arc::new(image)),
                // The first clip sets the length.
                None if index == 0 => return Ok(None),
                None => {}
            }
        }
        // Drawn this late so that a size that the device refuses costs nothing.
        if self.feeds[0].is_read && self.feeds[0].current.is_none() {
            self.feeds[0].current = Some(Arc::new(Image::test_card(self.size)));
        }
        let seconds = self.rate.start_of(self.next);
        let uniforms = match &mut self.spectra {
            Some(spectra) => {
                let levels = spectra.at(seconds)?;
                self.bands.iter().map(|&(word, band)| (word, levels[band].to_bits())).collect()
            }
            None => Vec::new(),
        };
        self.next += 1;
        let images = self.feeds.iter().map(|feed| feed.current.clone().filter(|_| feed.is_read));
        let time_ms = (self.start_ms + seconds * 1000.0) as f32;
        Ok(Some(Frame { time_ms, images: images.collect(), uniforms }))
    }

    /// Closes the inputs, and prints what the user should know about them.
    pub fn finish(self) {
        if let Some(limit) = self.limit.filter(|&limit| self.next < limit) {
            let frames = count(self.next, "frame");
            terminal::warn(&format!("the input ends after {frames}, short of `--frames {limit}`"));
        }
        for warning in
            self.feeds.into_iter().flat_map(|feed| feed.clip).flat_map(|c| c.into_warnings())
        {
            terminal::warn(&warning);
        }
    }
}

pub fn checked_size(size @ [width, height]: [u32; 2]) -> Result<[u32; 2]> {
    if u64::from(width) * u64::from(height) > MOST_PIXELS {
        let message = format!("{width}x{height} is too large: the limit is {MOST_PIXELS} pixels");
        return Err(Failure::fault(message));
    }
    Ok(size)
}

/// The file for each of the plan's inputs.
fn input_paths<'a>(arguments: &'a SceneArguments, plan: &Plan) -> Result<Vec<Option<&'a Path>>> {
    let names: Vec<&str> = plan.inputs.iter().map(|input| input.name.as_ref()).collect();
    let mut paths = vec![None; names.len()];
    paths[0] = arguments.image.as_deref();
    for argument in &arguments.input {
        let (name, path) = split_input(argument).ok_or_else(|| {
            Failure::usage(format!("`--input {}` is not NAME=FILE", argument.display()))
                .help("the effect's main image is given with `-i FILE`")
        })?;
        let index = names.iter().position(|known| *known == name).ok_or_else(|| {
            Failure::fault(format!("the effect has no input `{name}`"))
                .suggest(&name, &names, "inputs")
        })?;
        if paths[index].replace(path).is_some() {
            return Err(Failure::usage(format!("the input `{name}` is given twice")));
        }
    }
    let missing: Vec<&str> = (1..names.len())
        .filter(|&index| plan.inputs[index].is_read && paths[index].is_none())
        .map(|index| names[index])
        .collect();
    if !missing.is_empty() {
        let flags: Vec<_> = missing.iter().map(|name| format!("--input {name}=FILE")).collect();
        let message = format!("no image is given for the input `{}`", missing.join("` or `"));
        return Err(Failure::fault(message).help(format!("pass `{}`", flags.join(" "))));
    }
    Ok(paths)
}

/// The file's name need not be Unicode.
fn split_input(argument: &OsStr) -> Option<(String, &Path)> {
    use clap_lex::OsStrExt;

    let (name, path) = argument.split_once("=").filter(|(a, b)| !a.is_empty() && !b.is_empty())?;
    Some((name.to_string_lossy().into_owned(), Path::new(path)))
}

fn spectrum_uniforms(plan: &Plan) -> Vec<(u32, usize)> {
    let float = ValueType::new(Element::Scalar(Scalar::Float), None);
    let floats = plan.parameters.iter().filter(|parameter| parameter.ty == float);
    floats.filter_map(|float| Some((float.words[0], band_of_uniform(&float.name)?))).collect()
}
