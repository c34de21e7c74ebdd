//! Whatever a path names, as frames.

use std::path::{Path, PathBuf};

use crate::ffmpeg::decode::Frames;
use crate::ffmpeg::{self, probe};
use crate::sequence::{Pattern, images_in};
use crate::{Error, FrameRate, Image, Result, Soundtrack, picture};

/// What a path turned out to hold.
#[derive(Debug)]
pub enum Input {
    /// One image.
    Still(Image),
    /// A video or a series of images.
    Clip(Box<Clip>),
}

impl Input {
    /// Opens an image, a video, a folder of images, or numbered images such as `frame%04d.png`.
    ///
    /// A video is resampled to `rate`, if there is one. A file that exists is never taken as a pattern.
    pub fn open(path: &Path, rate: Option<FrameRate>) -> Result<Self> {
        if path.is_dir() {
            return Self::series(path, images_in(path)?, "the folder holds no images", Vec::new());
        }
        if let Some(pattern) = Pattern::parse(path).filter(|_| !path.exists()) {
            let numbers = pattern.existing()?;
            let gap = numbers.windows(2).find(|pair| pair[0] + 1 != pair[1]).map(|pair| {
                format!("`{}` is missing, so later frames come early", pattern.name(pair[0] + 1))
            });
            let files = numbers.iter().map(|&n| pattern.folder.join(pattern.name(n))).collect();
            return Self::series(path, files, "no file matches", gap.into_iter().collect());
        }
        if picture::is_still(path) { Image::load(path).map(Self::Still) } else { video(path, rate) }
    }

    fn series(path: &Path, files: Vec<PathBuf>, none: &str, warnings: Vec<String>) -> Result<Self> {
        let length = Some(files.len() as u64);
        let mut files = files.into_iter();
        let first = Image::load(&files.next().ok_or_else(|| Error::reading(path, none))?)?;
        Ok(Self::Clip(Box::new(Clip {
            path: path.to_owned(),
            size: first.size(),
            first: Some(first),
            rest: Rest::Files(files),
            rate: None,
            length,
            sound: None,
            warnings,
        })))
    }

    /// The size of the image or of the first frame.
    pub fn size(&self) -> [u32; 2] {
        match self {
            Self::Still(image) => image.size(),
            Self::Clip(clip) => clip.size,
        }
    }
}

fn video(path: &Path, rate: Option<FrameRate>) -> Result<Input> {
    let contents = probe::probe(path)?;
    let video = contents.video.ok_or_else(|| Error::reading(path, "it holds no picture"))?;
    let rate = rate.unwrap_or(video.rate);
    let mut command = ffmpeg::command();
    ffmpeg::add_video(&mut command, path, &video)?;
    let mut frames =
        Frames::of_stream(command, &video, rate, format!("read `{}`", path.display()))?;
    let first = frames.next()?.ok_or_else(|| Error::reading(path, "it holds no frame"))?;
    if video.is_still {
        return Ok(Input::Still(first));
    }
    let hdr = video.is_hdr.then(|| {
        format!(
            "`{}` is HDR video, which is read without tone mapping and looks flat",
            path.display()
        )
    });
    // ffmpeg stops at the break in a GIF, and says nothing.
    let cut = picture::is_broken_gif(path)
        .then(|| format!("`{}` may be damaged or cut short", path.display()));
    Ok(Input::Clip(Box::new(Clip {
        path: path.to_owned(),
        size: first.size(),
        first: Some(first),
        rest: Rest::Video(frames),
        rate: Some(rate),
        length: video.seconds.map(|seconds| rate.frames_in(seconds)),
        sound: Soundtrack::new(path, contents.sound, contents.seconds),
        warnings: hdr.into_iter().chain(cut).collect(),
    })))
}

/// One or more frames, decoded as they are asked for.
#[derive(Debug)]
pub struct Clip {
    path: PathBuf,
    size: [u32; 2],
    first: Option<Image>,
    rest: Rest,
    rate: Option<FrameRate>,
    length: Option<u64>,
    sound: Option<Soundtrack>,
    warnings: Vec<String>,
}

#[derive(Debug)]
enum Rest {
    Files(std::vec::IntoIter<PathBuf>),
    Video(Frames),
}

impl Clip {
    /// The rate at which frames come. A series of images has none.
    pub fn rate(&self) -> Option<FrameRate> {
        self.rate
    }

    /// How many frames to expect. For a video it is an estimate.
    pub fn length(&self) -> Option<u64> {
        self.length
    }

    /// Its sound, if it has any.
    pub fn sound(&self) -> Option<&Soundtrack> {
        self.sound.as_ref()
    }

    /// The next frame, or `None` after the last.
    pub fn next_frame(&mut self) -> Result<Option<Image>> {
        if let Some(first) = self.first.take() {
            return Ok(Some(first));
        }
        match &mut self.rest {
            Rest::Files(files) => files.next().map(|file| Image::load(&file)).transpose(),
            Rest::Video(frames) => frames.next(),
        }
    }

    /// What the user should know about the frames read so far, such as damage that was passed over.
    pub fn into_warnings(mut self) -> Vec<String> {
        if let Rest::Video(Frames { complaint: Some(said), .. }) = &self.rest {
            let name = self.path.display();
            self.warnings.push(format!("`{name}` may be damaged or cut short:\n  {said}"));
        }
        self.warnings
    }
}
