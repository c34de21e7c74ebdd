//! The rarer needs of a host.

/// Settings for creating an effect. The defaults suit most hosts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    pub(crate) input_formats: Vec<(String, wgpu::TextureFormat)>,
    pub(crate) output_rect: Option<Rect>,
    pub(crate) convert_colors: bool,
    pub(crate) build_all_variants: bool,
    pub(crate) as_on_hardware: bool,
}

impl Options {
    /// The defaults.
    pub const fn new() -> Self {
        Self {
            input_formats: Vec::new(),
            output_rect: None,
            convert_colors: true,
            build_all_variants: false,
            as_on_hardware: false,
        }
    }

    /// States the format of the views given for an input, where it differs from their texture's.
    ///
    /// wgpu cannot tell a view's format, so an `Rgba8UnormSrgb` view of an `Rgba8Unorm` texture
    /// would otherwise be taken to give encoded values. The main input is named `image`. The output
    /// needs no such option: the format that an effect is created with is that of the view.
    pub fn input_format(mut self, input: impl Into<String>, format: wgpu::TextureFormat) -> Self {
        self.input_formats.push((input.into(), format));
        self
    }

    /// Draws to a rectangle of the output, and leaves the rest as it is.
    ///
    /// The effect sees the rectangle as its whole output: `res` is the rectangle's size.
    pub fn output_rect(mut self, rect: Rect) -> Self {
        self.output_rect = Some(rect);
        self
    }

    /// Whether colours are converted between the host's formats and the effect's space.
    ///
    /// They are by default. If not, the effect reads and writes what a plain shader would.
    pub fn convert_colors(mut self, convert: bool) -> Self {
        self.convert_colors = convert;
        self
    }

    /// Whether the pipelines of every variant are built at once, so that no switch causes a hitch.
    ///
    /// By default, only those of the default options are; the others are built on first use.
    pub fn build_all_variants(mut self, build: bool) -> Self {
        self.build_all_variants = build;
        self
    }

    /// Whether a software rasteriser gets the shaders and passes that a GPU would, for tests.
    #[doc(hidden)]
    pub fn as_on_hardware(mut self, pretend: bool) -> Self {
        self.as_on_hardware = pretend;
        self
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

/// A rectangle in pixels, measured from the top left corner like a wgpu viewport.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rect {
    /// The distance from the left edge.
    pub x: u32,
    /// The distance from the top edge.
    pub y: u32,
    /// The width.
    pub width: u32,
    /// The height.
    pub height: u32,
}

impl Rect {
    /// The rectangle with this top left corner and size.
    pub const fn new(x: u32, y: u32, width: u32, height: u32) -> Self {
        Self { x, y, width, height }
    }
}
