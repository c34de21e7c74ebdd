//! The effects that come with the studio.

use crate::document::Document;

/// What a new effect starts as.
pub const BLANK: &str =
    "#[range(0., 1.)] uniform float amount = .5;\n\n{\n  mix(frag, frag.bgra, amount);\n}\n";

/// The example that runs when the studio opens.
pub const FIRST: usize = 2;

pub struct Example {
    pub title: &'static str,
    pub file: &'static str,
    /// Its first line is a comment that says what it shows.
    pub text: &'static str,
}

impl Example {
    pub fn about(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches(['/', ' '])
    }

    pub fn document(&self) -> Document {
        Document::untitled(self.file, self.text)
    }
}

macro_rules! examples {
    ($($title:literal $file:literal,)*) => {
        &[$(Example { title: $title, file: $file, text: include_str!(concat!("../effects/", $file)) }),*]
    };
}

/// From the simplest to the most involved.
pub const EXAMPLES: &[Example] = examples![
    "Negative" "negative.tinsl",
    "Duotone" "duotone.tinsl",
    "Bloom" "bloom.tinsl",
    "Magnifier" "magnifier.tinsl",
    "Light trails" "trails.tinsl",
    "Mist and ink" "mist.tinsl",
    "Through a lens" "lens.tinsl",
    "Woven water" "water.tinsl",
    "Spectrum" "spectrum.tinsl",
    "Game of Life" "life.tinsl",
    "Reaction-diffusion" "reaction.tinsl",
];
