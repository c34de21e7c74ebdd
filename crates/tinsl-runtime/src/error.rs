//! What can go wrong at run time.

use std::fmt;

/// Why an effect could not be created, set or rendered. The message names the cause and the cure.
///
/// A `render` that fails records nothing, and the effect can be used again.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// There is no GPU, and no software rasteriser to stand in for one.
    #[non_exhaustive]
    NoAdapter {
        /// What wgpu said.
        reason: String,
    },
    /// The effect reads an input that was not given.
    #[non_exhaustive]
    MissingInput {
        /// The input.
        name: String,
    },
    /// An input cannot be read.
    #[non_exhaustive]
    InvalidInput {
        /// The input.
        name: String,
        /// The cause and the cure.
        reason: String,
    },
    /// The output cannot be drawn to.
    #[non_exhaustive]
    InvalidOutput {
        /// The cause and the cure.
        reason: String,
    },
    /// A texture would be larger than the device allows.
    #[non_exhaustive]
    TooLarge {
        /// The texture.
        name: String,
        /// Its width and height.
        size: [u32; 2],
        /// The device's limit on each.
        limit: u32,
    },
    /// The device cannot draw to a texture of the format that the effect asks for.
    #[non_exhaustive]
    UnsupportedFormat {
        /// The texture.
        name: String,
        /// Its format.
        format: wgpu::TextureFormat,
    },
    /// The effect has no uniform, option, input or texture of this name.
    #[non_exhaustive]
    UnknownName {
        /// `uniform`, `option`, `input` or `texture`.
        kind: &'static str,
        /// The name asked for.
        name: String,
        /// The names that do exist.
        known: Vec<String>,
    },
    /// A value does not fit its uniform or option.
    #[non_exhaustive]
    InvalidValue {
        /// The uniform or option.
        name: String,
        /// What it takes.
        reason: String,
    },
    /// One of the effect's textures cannot be looked at.
    #[non_exhaustive]
    TextureUnavailable {
        /// The texture.
        name: String,
        /// The cause and the cure.
        reason: String,
    },
    /// An image cannot be uploaded or read back.
    #[non_exhaustive]
    InvalidImage {
        /// The cause and the cure.
        reason: String,
    },
    /// wgpu refused something, or ran out of memory.
    #[non_exhaustive]
    Gpu {
        /// What was being made or done.
        subject: String,
        /// What wgpu said.
        reason: String,
    },
}

impl Error {
    pub(crate) fn unknown<'a>(
        kind: &'static str,
        name: &str,
        known: impl Iterator<Item = &'a str>,
    ) -> Self {
        Self::UnknownName { kind, name: name.to_owned(), known: known.map(Into::into).collect() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoAdapter { reason } => write!(
                f,
                "no graphics adapter was found ({reason}). Install your GPU's driver, or Mesa to \
                 render in software: `apt install libegl1 libgl1-mesa-dri mesa-vulkan-drivers` on \
                 Debian and Ubuntu, `dnf install mesa-libEGL mesa-dri-drivers mesa-vulkan-drivers` \
                 on Fedora"
            ),
            Self::MissingInput { name } => {
                write!(f, "the effect reads the input `{name}`, but was given no view for it")
            }
            Self::InvalidInput { name, reason } => write!(f, "the input `{name}` {reason}"),
            Self::InvalidOutput { reason } => write!(f, "the output {reason}"),
            Self::TooLarge { name, size: [width, height], limit } => write!(
                f,
                "the texture `{name}` would be {width}x{height} pixels, but this device allows \
                 {limit} a side; make it smaller, or raise the limit `max_texture_dimension_2d`"
            ),
            Self::UnsupportedFormat { name, format } => write!(
                f,
                "the texture `{name}` needs the format {format:?}, which this device cannot draw \
                 to; give it a narrower `#[format]`, or use another wgpu back end"
            ),
            Self::UnknownName { kind, name, known } if known.is_empty() => {
                write!(f, "there is no {kind} `{name}`: the effect has none")
            }
            Self::UnknownName { kind, name, known } => {
                write!(f, "there is no {kind} `{name}`: the effect has `{}`", known.join("`, `"))
            }
            Self::InvalidValue { name, reason } => write!(f, "`{name}` {reason}"),
            Self::TextureUnavailable { name, reason } => write!(f, "the texture `{name}` {reason}"),
            Self::InvalidImage { reason } => write!(f, "the image {reason}"),
            Self::Gpu { subject, reason } => write!(f, "wgpu failed on {subject}: {reason}"),
        }
    }
}

// `unwrap`, and `?` in `main`, print this form, and the cure should reach their reader too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
