//! Frames and samples out of ffmpeg.

use std::io::{self, BufRead, BufReader, Read};
use std::process::{ChildStdout, Command};

use super::probe::Video;
use super::process::{Process, Stopper};
use crate::{FrameRate, Image, Pixels, Result, describe_io};

/// Samples a second of all decoded sound.
pub(crate) const SAMPLE_RATE: u32 = 48_000;

#[derive(Debug)]
pub(crate) struct Frames {
    process: Process,
    pipe: BufReader<ChildStdout>,
    /// What ffmpeg said about a file that it could nevertheless read to the end.
    pub(crate) complaint: Option<String>,
}

impl Frames {
    /// Decodes one stream of the input of `command`: upright, with square pixels, at a constant rate.
    pub(crate) fn of_stream(
        mut command: Command,
        video: &Video,
        rate: FrameRate,
        task: String,
    ) -> Result<Self> {
        let scale = format!(
            "scale=w='round(iw*max(sar,1))':h='round(ih/if(sar,min(sar,1),1))':in_color_matrix={}\
             :flags=bicubic+accurate_rnd+full_chroma_int",
            video.matrix
        );
        // A video that is shorter than one frame at this rate would round to none.
        let is_brief = video.seconds.is_some_and(|seconds| seconds < rate.start_of(1));
        let end = if is_brief { "pass" } else { "round" };
        // Starting at 0 repeats the first frame of a picture that begins after its sound.
        let resample = format!("fps={rate}:start_time=0:eof_action={end}");
        let filters = if video.is_still { scale } else { format!("{resample},{scale}") };
        command.args(["-map", &format!("0:{}", video.stream), "-vf", &filters]);
        Self::start(command, task)
    }

    pub(crate) fn start(mut command: Command, task: String) -> Result<Self> {
        // Each PAM frame states its size, so we need not predict what rotation or a camera gives.
        command.args(["-pix_fmt", "rgba", "-c:v", "pam", "-f", "image2pipe", "pipe:1"]);
        let (process, pipe) = Process::reading(&mut command, task)?;
        Ok(Self { process, pipe: BufReader::new(pipe), complaint: None })
    }

    pub(crate) fn next(&mut self) -> Result<Option<Image>> {
        match read_pam(&mut self.pipe) {
            Ok(Some(frame)) => Ok(Some(frame)),
            Ok(None) => {
                self.complaint = self.process.finish()?.or(self.complaint.take());
                Ok(None)
            }
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                self.process.finish()?;
                Err(self.process.failure("ffmpeg stopped in the middle of a frame"))
            }
            Err(error) => Err(self.process.failure(describe_io(&error))),
        }
    }

    pub(crate) fn stopper(&self) -> Stopper {
        self.process.stopper()
    }
}

fn read_pam(pipe: &mut impl BufRead) -> io::Result<Option<Image>> {
    if pipe.fill_buf()?.is_empty() {
        return Ok(None);
    }
    let malformed = || io::Error::other("ffmpeg sent something that is not a frame");
    let mut header = pipe.by_ref().take(256);
    let mut size = [0u32; 2];
    loop {
        let mut line = String::new();
        if header.read_line(&mut line).map_err(|_| malformed())? == 0 {
            let ended = header.limit() > 0;
            return Err(if ended { io::ErrorKind::UnexpectedEof.into() } else { malformed() });
        }
        match line.trim_end().split_once(' ') {
            Some(("WIDTH", number)) => size[0] = number.parse().unwrap_or(0),
            Some(("HEIGHT", number)) => size[1] = number.parse().unwrap_or(0),
            None if line == "ENDHDR\n" => break,
            _ => {}
        }
    }
    if !size.iter().all(|side| (1..=32_768).contains(side)) {
        return Err(malformed());
    }
    let mut values = vec![0; size[0] as usize * size[1] as usize * 4];
    pipe.read_exact(&mut values)?;
    Ok(Some(Image::new(size, Pixels::Rgba8(values))))
}

/// The first sound track of an input, mixed to one channel.
#[derive(Debug)]
pub(crate) struct Samples {
    process: Process,
    pipe: ChildStdout,
}

impl Samples {
    pub(crate) fn start(mut command: Command, task: String) -> Result<Self> {
        // Integer samples make ffmpeg scale its mix, so that stereo is no louder than mono.
        command.args(["-map", "0:a:0", "-ac", "1", "-ar", &SAMPLE_RATE.to_string()]);
        command.args(["-f", "s16le", "-flush_packets", "1", "pipe:1"]);
        let (process, pipe) = Process::reading(&mut command, task)?;
        Ok(Self { process, pipe })
    }

    /// The next `count` samples, or fewer at the end.
    pub(crate) fn read(&mut self, count: usize) -> Result<Vec<f32>> {
        let mut bytes = Vec::with_capacity(count * 2);
        let read = self.pipe.by_ref().take(count as u64 * 2).read_to_end(&mut bytes);
        if read.map_err(|error| self.process.failure(describe_io(&error)))? < count * 2 {
            self.process.finish()?;
        }
        let sample = |pair: &[u8]| f32::from(i16::from_le_bytes([pair[0], pair[1]])) / 32768.0;
        Ok(bytes.chunks_exact(2).map(sample).collect())
    }

    pub(crate) fn stopper(&self) -> Stopper {
        self.process.stopper()
    }
}
