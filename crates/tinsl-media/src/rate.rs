//! Frame rates.

use std::fmt;
use std::str::FromStr;

/// Frames a second, as an exact fraction, so that 30000/1001 does not drift against the sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FrameRate {
    frames: u32,
    seconds: u32,
}

impl FrameRate {
    /// Frames a second.
    pub fn per_second(self) -> f64 {
        f64::from(self.frames) / f64::from(self.seconds)
    }

    /// When a frame begins, in seconds. The first is frame 0.
    pub fn start_of(self, frame: u64) -> f64 {
        frame as f64 * f64::from(self.seconds) / f64::from(self.frames)
    }

    /// How many frames fill a length of time: at least one.
    pub fn frames_in(self, seconds: f64) -> u64 {
        ((seconds * self.per_second()).round() as u64).max(1)
    }
}

impl Default for FrameRate {
    fn default() -> Self {
        Self { frames: 30, seconds: 1 }
    }
}

impl FromStr for FrameRate {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = match text.split_once('/') {
            Some((frames, seconds)) => frames.trim().parse().ok().zip(seconds.trim().parse().ok()),
            None => {
                text.trim().parse::<f64>().ok().map(|rate| ((rate * 1e4).round() as u32, 10_000))
            }
        };
        let (frames, seconds) = parts
            .filter(|&(frames, seconds)| frames > 0 && seconds > 0)
            .filter(|&(frames, seconds)| f64::from(frames) / f64::from(seconds) <= 100_000.0)
            .ok_or("expected a rate above 0 and up to 100000, such as 25, 29.97 or 30000/1001")?;
        let (mut divisor, mut rest) = (frames, seconds);
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        Ok(Self { frames: frames / divisor, seconds: seconds / divisor })
    }
}

impl fmt::Display for FrameRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.frames, self.seconds)
    }
}

#[cfg(test)]
mod tests {
    use super::FrameRate;

    #[test]
    fn rates_are_exact_fractions() {
        for (text, fraction) in
            [("25", "25/1"), ("29.97", "2997/100"), ("60000/2002", "30000/1001")]
        {
            assert_eq!(text.parse::<FrameRate>().unwrap().to_string(), fraction);
        }
        for text in ["0", "-1", "0/0", "1/0", "nan", "inf", "fast", "", "29,97"] {
            assert!(text.parse::<FrameRate>().is_err(), "{text}");
        }
    }
}
