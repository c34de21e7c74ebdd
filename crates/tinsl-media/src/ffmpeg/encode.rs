//! Frames into ffmpeg.

use std::io::Write;
use std::path::Path;
use std::process::ChildStdin;

use super::process::Process;
use crate::atomic::StagedFile;
use crate::{Error, FrameRate, Image, Result, Soundtrack};

/// A kind of video file.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Container {
    extensions: &'static [&'static str],
    /// The arguments that choose it.
    muxer: &'static [&'static str],
    /// In order of preference: not every build of ffmpeg has them all.
    encoders: &'static [Encoder],
    /// The sound codecs that can be copied in as they are.
    sound_kept: &'static [&'static str],
    /// In order of preference, for all other sound.
    sound_encoders: &'static [&'static str],
}

#[derive(Debug, PartialEq, Eq)]
struct Encoder {
    name: &'static str,
    settings: &'static [&'static str],
    /// The pixel format for a picture with an odd side.
    odd_format: &'static str,
}

const X264: Encoder = Encoder { name: "libx264", settings: &["-crf", "17"], odd_format: "yuv444p" };
const MPEG4: Encoder = Encoder { name: "mpeg4", settings: &["-q:v", "2"], odd_format: "yuv420p" };
const VP9: Encoder = Encoder {
    name: "libvpx-vp9",
    settings: &["-crf", "22", "-b:v", "0", "-cpu-used", "4", "-row-mt", "1"],
    odd_format: "yuv420p",
};

const CONTAINERS: &[Container] = &[
    Container {
        extensions: &["mp4", "m4v"],
        muxer: &["-f", "mp4", "-movflags", "+faststart"],
        encoders: &[X264, MPEG4],
        sound_kept: &["aac", "mp3", "ac3", "eac3", "alac"],
        sound_encoders: &["aac"],
    },
    Container {
        extensions: &["mov"],
        muxer: &["-f", "mov", "-movflags", "+faststart"],
        encoders: &[X264, MPEG4],
        sound_kept: &["aac", "mp3", "ac3", "alac", "pcm_s16le", "pcm_s24le"],
        sound_encoders: &["aac"],
    },
    Container {
        extensions: &["mkv"],
        muxer: &["-f", "matroska"],
        encoders: &[X264, VP9, MPEG4],
        sound_kept: &["aac", "mp3", "ac3", "eac3", "flac", "opus", "vorbis", "pcm_s16le"],
        sound_encoders: &["flac"],
    },
    Container {
        extensions: &["webm"],
        muxer: &["-f", "webm"],
        encoders: &[VP9],
        sound_kept: &["opus", "vorbis"],
        sound_encoders: &["libopus", "libvorbis"],
    },
];

impl Container {
    pub(crate) fn of(path: &Path) -> Option<&'static Self> {
        let extension = crate::extension(path);
        CONTAINERS.iter().find(|container| container.extensions.contains(&extension.as_str()))
    }
}

#[derive(Debug)]
pub(crate) struct VideoWriter {
    // Dropped in this order: the child is gone before its folder is deleted.
    process: Process,
    pipe: ChildStdin,
    file: StagedFile,
    pub(crate) warning: Option<String>,
}

impl VideoWriter {
    pub(crate) fn create(
        path: &Path,
        container: &Container,
        [width, height]: [u32; 2],
        rate: FrameRate,
        sound: Option<&Soundtrack>,
    ) -> Result<Self> {
        let file = StagedFile::new(path)?;
        let task = format!("write `{}`", path.display());
        let encoders = super::codecs("-encoders", task.clone())?;
        let has = |name: &str| encoders.iter().any(|it| it == name);
        let lacks = |name| Error::writing(path, format!("this ffmpeg has no `{name}` encoder"));
        let encoder = container.encoders.iter().find(|encoder| has(encoder.name));
        let encoder = encoder.ok_or_else(|| lacks(container.encoders[0].name))?;
        let is_odd = width % 2 == 1 || height % 2 == 1;
        let format = if is_odd { encoder.odd_format } else { "yuv420p" };

        let mut command = super::command();
        command.args(["-f", "rawvideo", "-pixel_format", "rgba"]);
        command.args([
            "-video_size",
            &format!("{width}x{height}"),
            "-framerate",
            &rate.to_string(),
        ]);
        command.args(["-protocol_whitelist", "pipe", "-i", "pipe:0"]);
        if let Some(sound) = sound {
            if let Some(seconds) = sound.limit {
                command.args(["-t", &format!("{seconds:.6}")]);
            }
            super::add_file(&mut command, &sound.path)?;
            let fits =
                sound.codecs.iter().all(|codec| container.sound_kept.contains(&codec.as_str()));
            let fresh = container.sound_encoders.iter().copied().find(|name| has(name));
            let codec = if fits { Some("copy") } else { fresh };
            let codec = codec.ok_or_else(|| lacks(container.sound_encoders[0]))?;
            command.args(["-map", "0:v", "-map", "1:a", "-c:a", codec]);
            if codec == "libopus" {
                // Opus refuses layouts such as 5.1 with side speakers.
                command.args(["-af", "aformat=channel_layouts=7.1|5.1|stereo|mono"]);
            }
        }
        // Converted and tagged as BT.709 at every size, so that no player has to guess.
        let filters = format!(
            "scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd+full_chroma_inp,\
             format={format},setsar=1,\
             setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv"
        );
        command.args(["-vf", &filters, "-c:v", encoder.name]).args(encoder.settings);
        command.args(["-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "bt709"]);
        command.args(container.muxer).arg("-y").arg(super::file_url(&file.draft()));
        let (process, pipe) = Process::writing(&mut command, task)?;
        let warning = (format == "yuv444p").then(|| {
            format!(
                "{width}x{height} has an odd side, which takes 4:4:4 H.264; \
                 some players show only even sizes"
            )
        });
        Ok(Self { process, pipe, file, warning })
    }

    pub(crate) fn write(&mut self, frame: &Image) -> Result<()> {
        if self.pipe.write_all(&frame.to_rgba8()).is_err() {
            self.process.finish()?;
            return Err(self.process.failure("ffmpeg stopped before the last frame"));
        }
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<()> {
        let Self { mut process, pipe, file, .. } = self;
        drop(pipe);
        let said = process.finish()?;
        // Before version 7, ffmpeg exits with 0 when the disk fills as it closes the file.
        if let Some(said) = said.filter(|said| said.contains("Error writing trailer")) {
            return Err(process.failure(said));
        }
        file.commit()
    }
}
