//! Sources that run in real time on a thread of their own, for a window to poll.

use std::path::PathBuf;
use std::process::Command;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::cleanup::lock;
use crate::ffmpeg::decode::{Frames, SAMPLE_RATE, Samples};
use crate::ffmpeg::process::Stopper;
use crate::ffmpeg::{self, device, probe};
use crate::sound::Analyzer;
use crate::{Error, Image, Result, Soundtrack, Spectrum};

/// Samples between one spectrum and the next: a sixtieth of a second.
const HOP: usize = SAMPLE_RATE as usize / 60;

/// Frames from a video or a camera, or spectra from a sound file or a microphone.
///
/// Nothing here blocks: a source that cannot be opened says so through [`poll`](Self::poll).
/// Dropping it stops its `ffmpeg`.
#[derive(Debug)]
pub struct Live<T>(Arc<Shared<T>>);

impl Live<Image> {
    /// Plays a video at its own speed, over and over.
    pub fn video(path: impl Into<PathBuf>) -> Self {
        let path: PathBuf = path.into();
        Self::start(move |shared| {
            let video = probe::probe(&path)?.video;
            let video = video.ok_or_else(|| Error::reading(&path, "it holds no picture"))?;
            let interval = Duration::from_secs_f64(video.rate.start_of(1));
            let mut due = Instant::now();
            loop {
                let mut command = looping(!video.is_still);
                ffmpeg::add_video(&mut command, &path, &video)?;
                let task = format!("read `{}`", path.display());
                let mut frames = Frames::of_stream(command, &video, video.rate, task)?;
                shared.watch(frames.stopper());
                let mut is_empty = true;
                while let Some(frame) = frames.next()? {
                    is_empty = false;
                    if !shared.wait_until(&mut due, interval) || !shared.publish(frame) {
                        return Ok(());
                    }
                }
                if is_empty {
                    return Err(Error::reading(&path, "it holds no frame"));
                } else if video.is_still {
                    return Ok(());
                }
                // ffmpeg cannot rewind every format, so start it again.
            }
        })
    }

    /// Opens a camera: a path such as `/dev/video1` on Linux, a name elsewhere, or the default.
    pub fn camera(name: Option<String>) -> Self {
        Self::start(move |shared| {
            let command = device::camera(name.as_deref())?;
            let mut frames = Frames::start(command, "read the camera".to_owned())?;
            shared.watch(frames.stopper());
            while frames.next()?.is_some_and(|frame| shared.publish(frame)) {}
            Err(Error::new("the camera has stopped"))
        })
    }
}

impl Live<Spectrum> {
    /// Follows a sound file at its own speed, over and over. The sound is not played.
    pub fn sound(path: impl Into<PathBuf>) -> Self {
        let path: PathBuf = path.into();
        Self::start(move |shared| {
            Soundtrack::open(&path)?;
            let task = format!("read `{}`", path.display());
            let mut command = looping(true);
            ffmpeg::add_file(&mut command, &path)?;
            listen(shared, Samples::start(command, task)?, true)?;
            Err(Error::reading(&path, "the sound cannot be repeated"))
        })
    }

    /// Opens a microphone, by the system's name for it, or the default.
    pub fn microphone(name: Option<String>) -> Self {
        Self::start(move |shared| {
            let mut failure = None;
            for command in device::microphones(name.as_deref())? {
                if lock(&shared.state).is_closed {
                    break;
                }
                let samples = Samples::start(command, "read the microphone".to_owned())?;
                failure = failure.or(listen(shared, samples, false).err());
            }
            Err(failure.unwrap_or_else(|| Error::new("the microphone has stopped")))
        })
    }
}

impl<T: Send + 'static> Live<T> {
    fn start(run: impl FnOnce(&Shared<T>) -> Result<()> + Send + 'static) -> Self {
        let state =
            State { latest: None, failure: None, child: None, is_paused: false, is_closed: false };
        let shared = Arc::new(Shared { state: Mutex::new(state), changed: Condvar::new() });
        let live = Self(Arc::clone(&shared));
        thread::spawn(move || {
            let failure = run(&shared).err();
            lock(&shared.state).failure = failure;
        });
        live
    }

    /// The newest value, if one has come since the last call. A failure is final, and is repeated.
    pub fn poll(&self) -> Result<Option<T>> {
        let mut state = lock(&self.0.state);
        match (state.latest.take(), &state.failure) {
            (None, Some(failure)) => Err(failure.clone()),
            (latest, _) => Ok(latest),
        }
    }

    /// Holds a file where it is, or lets it go on. What a device gives in a pause is discarded.
    pub fn set_paused(&self, paused: bool) {
        lock(&self.0.state).is_paused = paused;
        self.0.changed.notify_all();
    }
}

impl<T> Drop for Live<T> {
    fn drop(&mut self) {
        let mut state = lock(&self.0.state);
        state.is_closed = true;
        if let Some(child) = state.child.take() {
            child.stop();
        }
        self.0.changed.notify_all();
    }
}

#[derive(Debug)]
struct Shared<T> {
    state: Mutex<State<T>>,
    changed: Condvar,
}

#[derive(Debug)]
struct State<T> {
    latest: Option<T>,
    failure: Option<Error>,
    child: Option<Stopper>,
    is_paused: bool,
    is_closed: bool,
}

impl<T> Shared<T> {
    /// Arranges for a child to end with the source, even if it never sends anything.
    fn watch(&self, child: Stopper) {
        let mut state = lock(&self.state);
        if state.is_closed {
            child.stop();
        }
        state.child = Some(child);
    }

    /// Waits for `due` and for the end of any pause, then moves `due` on. Returns whether to go on.
    fn wait_until(&self, due: &mut Instant, interval: Duration) -> bool {
        let delay = due.saturating_duration_since(Instant::now());
        let waited = self.changed.wait_timeout_while(lock(&self.state), delay, |s| !s.is_closed);
        let (state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        let state = self.changed.wait_while(state, |state| state.is_paused && !state.is_closed);
        // After a pause or a stall, carry on from here rather than race to catch up.
        *due = (*due + interval).max(Instant::now());
        !state.unwrap_or_else(PoisonError::into_inner).is_closed
    }

    /// Returns whether anyone is still listening.
    fn publish(&self, value: T) -> bool {
        let mut state = lock(&self.state);
        if !state.is_paused {
            state.latest = Some(value);
        }
        !state.is_closed
    }
}

fn looping(repeat: bool) -> Command {
    let mut command = ffmpeg::command();
    if repeat {
        command.args(["-stream_loop", "-1"]);
    }
    command
}

fn listen(shared: &Shared<Spectrum>, mut samples: Samples, is_paced: bool) -> Result<()> {
    shared.watch(samples.stopper());
    let interval = Duration::from_secs_f64(HOP as f64 / f64::from(SAMPLE_RATE));
    let mut analyzer = Analyzer::new();
    let mut due = Instant::now();
    loop {
        let heard = samples.read(HOP)?;
        analyzer.hear(&heard);
        let is_over = heard.len() < HOP || (is_paced && !shared.wait_until(&mut due, interval));
        if is_over || !shared.publish(analyzer.levels) {
            return Ok(());
        }
    }
}
