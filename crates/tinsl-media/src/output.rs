//! Frames into whatever a path names.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::atomic::{StagedFile, failure};
use crate::ffmpeg::encode::{Container, VideoWriter};
use crate::sequence::Pattern;
use crate::{Error, FrameRate, Image, ImageFormat, Result, Soundtrack, Staging};

/// Where frames are to go, and in what form.
#[derive(Clone, Debug)]
pub struct Output {
    path: PathBuf,
    kind: Kind,
    /// Of numbered images.
    first_number: u64,
}

#[derive(Clone, Debug)]
enum Kind {
    Still(ImageFormat),
    Numbered(ImageFormat, Pattern),
    Gif,
    Video(&'static Container),
}

impl Output {
    /// Tells the form from the name, and touches no file. `frame%04d.png` names numbered images.
    pub fn new(path: &Path) -> Result<Self> {
        let kind = if let Some(format) = ImageFormat::of(path) {
            Pattern::parse(path).map_or(Kind::Still(format), |names| Kind::Numbered(format, names))
        } else if let Some(container) = Container::of(path) {
            Kind::Video(container)
        } else if crate::extension(path) == "gif" {
            Kind::Gif
        } else {
            let known = ".png, .jpg, .exr, .hdr, .gif, .mp4, .mov, .mkv or .webm";
            return Err(Error::writing(path, format!("the name must end in {known}")));
        };
        Ok(Self { path: path.to_owned(), kind, first_number: 1 })
    }

    /// The same output with 16 bits a channel, if it is PNG.
    pub fn with_16_bits(mut self) -> Option<Self> {
        match &mut self.kind {
            Kind::Still(format @ ImageFormat::Png)
            | Kind::Numbered(format @ ImageFormat::Png, _) => {
                *format = ImageFormat::Png16;
                Some(self)
            }
            _ => None,
        }
    }

    /// The same output, keeping the numbers of the images that it replaces if those are `input`.
    pub fn made_from(mut self, input: &Path) -> Self {
        if let Kind::Numbered(_, names) = &self.kind
            && names.is_read_by(input)
            && let Some(&first) = names.existing().unwrap_or_default().first()
        {
            self.first_number = first;
        }
        self
    }

    /// Whether it holds one frame only.
    pub fn is_still(&self) -> bool {
        matches!(self.kind, Kind::Still(_))
    }

    /// Whether it holds more than 8 bits a channel.
    pub fn is_deep(&self) -> bool {
        matches!(self.kind, Kind::Still(format) | Kind::Numbered(format, _) if format.is_deep())
    }

    /// Starts writing. Nothing is seen at the path until [`Writer::finish`].
    pub fn create(
        &self,
        size: [u32; 2],
        rate: FrameRate,
        sound: Option<&Soundtrack>,
    ) -> Result<Writer> {
        let path = &self.path;
        let sink = match &self.kind {
            Kind::Still(format) => Sink::Still(*format, StagedFile::new(path)?),
            Kind::Numbered(format, names) => {
                Sink::Numbered(*format, names.clone(), Staging::new(&names.folder)?)
            }
            Kind::Gif => Sink::Gif(GifWriter::create(path, size, rate)?),
            Kind::Video(container) => {
                Sink::Video(VideoWriter::create(path, container, size, rate, sound)?)
            }
        };
        Ok(Writer { path: path.clone(), size, sink, first_number: self.first_number, written: 0 })
    }
}

/// An output in the making. Dropping it leaves the disk as it was.
pub struct Writer {
    path: PathBuf,
    size: [u32; 2],
    sink: Sink,
    first_number: u64,
    written: u64,
}

enum Sink {
    Still(ImageFormat, StagedFile),
    Numbered(ImageFormat, Pattern, Staging),
    Gif(GifWriter),
    Video(VideoWriter),
}

impl Writer {
    /// Adds a frame or, for a still, replaces it.
    pub fn write(&mut self, frame: &Image) -> Result<()> {
        let path = &self.path;
        if frame.size() != self.size {
            return Err(Error::writing(path, "the frames differ in size"));
        }
        let encode =
            |format: ImageFormat| format.encode(frame).map_err(|e| Error::writing(path, e));
        match &mut self.sink {
            Sink::Still(format, file) => {
                fs::write(file.draft(), encode(*format)?).map_err(|error| failure(path, &error))?;
            }
            Sink::Numbered(format, names, staging) => {
                let number = self.first_number.saturating_add(self.written);
                staging.write(names.name(number), &encode(*format)?)?;
            }
            Sink::Gif(gif) => gif.write(frame, self.written)?,
            Sink::Video(video) => video.write(frame)?,
        }
        self.written += 1;
        Ok(())
    }

    /// Puts the output in place, and returns anything that the user should know about it.
    pub fn finish(self) -> Result<Option<String>> {
        if self.written == 0 {
            return Err(Error::writing(&self.path, "there are no frames"));
        }
        match self.sink {
            Sink::Still(_, file) => file.commit().map(|()| None),
            Sink::Numbered(_, names, staging) => {
                staging.commit()?;
                let fresh = self.first_number..self.first_number.saturating_add(self.written);
                let mut stale = names.existing()?;
                stale.retain(|number| !fresh.contains(number));
                Ok(stale.first().map(|&number| match stale.len() - 1 {
                    0 => format!("`{}` was there before", names.name(number)),
                    more => format!("`{}` and {more} more were there before", names.name(number)),
                }))
            }
            Sink::Gif(gif) => gif.finish().map(|()| None),
            Sink::Video(mut video) => {
                let warning = video.warning.take();
                video.finish().map(|()| warning)
            }
        }
    }
}

/// Each frame gets its own palette, so that none has to be held back.
struct GifWriter {
    encoder: gif::Encoder<BufWriter<File>>,
    file: StagedFile,
    size: [u16; 2],
    rate: FrameRate,
    /// The length so far, in hundredths of a second.
    elapsed: u64,
}

impl GifWriter {
    /// Browsers stretch a shorter delay to a tenth of a second.
    const LEAST_DELAY: u64 = 2;
    /// The palette is learnt from one pixel in this many.
    const SAMPLING: i32 = 10;

    fn create(path: &Path, size: [u32; 2], rate: FrameRate) -> Result<Self> {
        let [Ok(width), Ok(height)] = size.map(u16::try_from) else {
            return Err(Error::writing(path, "a GIF is at most 65535 pixels on a side"));
        };
        let file = StagedFile::new(path)?;
        let draft = File::create(file.draft()).map_err(|error| failure(path, &error))?;
        let encoder = gif::Encoder::new(BufWriter::new(draft), width, height, &[])
            .and_then(|mut encoder| encoder.set_repeat(gif::Repeat::Infinite).map(|()| encoder))
            .map_err(|error| Error::writing(path, error))?;
        Ok(Self { encoder, file, size: [width, height], rate, elapsed: 0 })
    }

    fn write(&mut self, image: &Image, index: u64) -> Result<()> {
        // Delays follow the running total, so that rounding them does not change the speed.
        let end = (self.rate.start_of(index + 1) * 100.0).round() as u64;
        if index > 0 && end < self.elapsed + Self::LEAST_DELAY {
            return Ok(());
        }
        let delay = end.saturating_sub(self.elapsed).max(Self::LEAST_DELAY);
        self.elapsed += delay;
        let mut rgba = image.to_rgba8().into_owned();
        for pixel in rgba.chunks_exact_mut(4).filter(|pixel| pixel[3] < 128) {
            pixel.fill(0);
        }
        let [width, height] = self.size;
        let mut frame = gif::Frame::from_rgba_speed(width, height, &mut rgba, Self::SAMPLING);
        frame.delay = u16::try_from(delay).unwrap_or(u16::MAX);
        frame.dispose = gif::DisposalMethod::Background;
        self.encoder.write_frame(&frame).map_err(|error| Error::writing(self.file.target(), error))
    }

    fn finish(self) -> Result<()> {
        let target = self.file.target();
        let mut draft = self.encoder.into_inner().map_err(|error| Error::writing(target, error))?;
        draft.flush().map_err(|error| failure(target, &error))?;
        drop(draft);
        self.file.commit()
    }
}
