//! Sound tracks and their spectra.

use std::f32::consts::TAU;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use realfft::{RealFftPlanner, RealToComplex};

use crate::ffmpeg::decode::{SAMPLE_RATE, Samples};
use crate::ffmpeg::{self, probe};
use crate::{Error, Result};

/// The number of bands in a [`Spectrum`].
pub const BANDS: usize = 128;

/// The level of each band, evenly spaced in pitch from 40 Hz to 16 kHz.
///
/// A sine at full scale gives 1, and one 70 dB below that gives 0.
pub type Spectrum = [f32; BANDS];

const LOWEST_HZ: f32 = 40.0;
const HIGHEST_HZ: f32 = 16_000.0;
const RANGE_DB: f32 = 70.0;
/// 43 ms: short enough for drums, long enough to tell bass from the rest.
const WINDOW: usize = 2048;
/// Levels rise at once, and take this many seconds to fall from 1 to 0, so that they do not flicker.
const FALL_SECONDS: f32 = 0.4;

/// The band that a uniform follows, if its name is one of `fft0` to `fft127`.
pub fn band_of_uniform(name: &str) -> Option<usize> {
    let digits = name.strip_prefix("fft")?;
    digits.parse().ok().filter(|&band: &usize| band < BANDS && band.to_string() == digits)
}

/// The sound of a file.
#[derive(Clone, Debug)]
pub struct Soundtrack {
    pub(crate) path: PathBuf,
    pub(crate) codecs: Vec<String>,
    pub(crate) limit: Option<f64>,
    seconds: Option<f64>,
}

impl Soundtrack {
    /// Finds the sound in an audio or video file.
    pub fn open(path: &Path) -> Result<Self> {
        let contents = probe::probe(path)?;
        Self::new(path, contents.sound, contents.seconds)
            .ok_or_else(|| Error::reading(path, "it holds no sound"))
    }

    pub(crate) fn new(path: &Path, codecs: Vec<String>, seconds: Option<f64>) -> Option<Self> {
        (!codecs.is_empty()).then(|| Self { path: path.to_owned(), codecs, limit: None, seconds })
    }

    /// The length of the file, if it says.
    pub fn seconds(&self) -> Option<f64> {
        self.seconds
    }

    /// The same sound, to be written for no longer than this.
    #[must_use]
    pub fn cut_to(self, seconds: f64) -> Self {
        Self { limit: Some(seconds), ..self }
    }

    /// Starts decoding.
    pub fn spectra(&self) -> Result<Spectra> {
        let mut command = ffmpeg::command();
        ffmpeg::add_file(&mut command, &self.path)?;
        let samples = Samples::start(command, format!("read `{}`", self.path.display()))?;
        Ok(Spectra { samples, analyzer: Analyzer::new(), heard: 0 })
    }
}

/// The spectrum of a sound track as time goes on.
pub struct Spectra {
    samples: Samples,
    analyzer: Analyzer,
    heard: u64,
}

impl Spectra {
    /// The spectrum around a time, which must not be earlier than the last. Past the end is silence.
    pub fn at(&mut self, seconds: f64) -> Result<Spectrum> {
        let wanted = (seconds * f64::from(SAMPLE_RATE)) as u64 + WINDOW as u64 / 2;
        while self.heard < wanted {
            // Half a window at a time, so that no beat falls between two frames.
            let count = (wanted - self.heard).min(WINDOW as u64 / 2) as usize;
            let mut samples = self.samples.read(count)?;
            samples.resize(count, 0.0);
            self.analyzer.hear(&samples);
            self.heard += count as u64;
        }
        Ok(self.analyzer.levels)
    }
}

pub(crate) struct Analyzer {
    transform: Arc<dyn RealToComplex<f32>>,
    taper: Vec<f32>,
    recent: Vec<f32>,
    pub(crate) levels: Spectrum,
}

impl Analyzer {
    pub(crate) fn new() -> Self {
        // A Hann window, scaled so that a sine's peak is its amplitude.
        let taper = |i| (1.0 - (TAU * i as f32 / WINDOW as f32).cos()) * 2.0 / WINDOW as f32;
        Self {
            transform: RealFftPlanner::new().plan_fft_forward(WINDOW),
            taper: (0..WINDOW).map(taper).collect(),
            recent: vec![0.0; WINDOW],
            levels: [0.0; BANDS],
        }
    }

    pub(crate) fn hear(&mut self, samples: &[f32]) {
        self.recent.extend_from_slice(samples);
        self.recent.drain(..samples.len());
        let mut tapered: Vec<f32> =
            self.recent.iter().zip(&self.taper).map(|(a, b)| a * b).collect();
        let mut bins = self.transform.make_output_vec();
        self.transform.process(&mut tapered, &mut bins).expect("the buffers fit the transform");

        let edge = |band: usize| {
            let hertz = LOWEST_HZ * (HIGHEST_HZ / LOWEST_HZ).powf(band as f32 / BANDS as f32);
            hertz * WINDOW as f32 / SAMPLE_RATE as f32
        };
        let fall = samples.len() as f32 / SAMPLE_RATE as f32 / FALL_SECONDS;
        for (band, level) in self.levels.iter_mut().enumerate() {
            let (low, high) = (edge(band), edge(band + 1));
            // Low bands are narrower than a bin, and take a value from between two.
            let middle = (low + high) / 2.0;
            let (below, above) = (bins[middle as usize].norm(), bins[middle as usize + 1].norm());
            let within =
                bins[low.ceil() as usize..high.ceil() as usize].iter().map(|bin| bin.norm());
            let amplitude = within.fold(below + (above - below) * middle.fract(), f32::max);
            let now = 1.0 + 20.0 * amplitude.log10() / RANGE_DB;
            *level = now.max(*level - fall).clamp(0.0, 1.0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Analyzer, TAU, WINDOW, band_of_uniform};

    #[test]
    fn a_tone_raises_its_own_band_and_fades() {
        // The band is 128 * ln(hertz / 40) / ln(400).
        for (hertz, amplitude, band, level) in [(1000.0, 1.0, 68, 1.0), (8000.0, 0.01, 113, 0.43)] {
            let mut analyzer = Analyzer::new();
            let sample = |i| amplitude * (TAU * hertz * i as f32 / 48_000.0).sin();
            analyzer.hear(&(0..WINDOW).map(sample).collect::<Vec<_>>());
            let levels = analyzer.levels;
            assert!((levels[band] - level).abs() < 0.03, "{levels:?}");
            assert!(levels[band - 12] < 0.1 && levels[band + 12] < 0.1, "{levels:?}");
            analyzer.hear(&[0.0; WINDOW]);
            assert!((0.1..levels[band]).contains(&analyzer.levels[band]));
            analyzer.hear(&[0.0; 24_000]);
            assert_eq!(analyzer.levels, [0.0; 128]);
        }
    }

    #[test]
    fn only_exact_names_follow_a_band() {
        assert_eq!(["fft0", "fft127"].map(band_of_uniform), [Some(0), Some(127)]);
        assert_eq!(["fft", "fft128", "fft07", "fft+1"].map(band_of_uniform), [None; 4]);
    }
}
