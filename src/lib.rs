//! Multipass image effects for wgpu, checked and optimised at build time.
//!
//! Write an effect in Tinsl, a small language with GLSL's expressions, inside [`tinsl!`]. Mistakes
//! are compile errors on the very token. What reaches your program is a table of passes, their
//! WGSL, and a Rust type with a checked setter for each uniform.
//!
//! ```
//! tinsl::tinsl! {
//!     /// Bright areas bleed light.
//!     pub effect Bloom {
//!         /// How bright a pixel must be to glow.
//!         #[range(0., 1.)] uniform float cutoff = .6;
//!
//!         fn smear(vec2 by) { return (frag(npos - by / res) + frag(npos + by / res)) / 2.; }
//!
//!         { max(frag - cutoff, 0.); } -> 1
//!         1 -> loop 3 { smear(vec2(1.5, 0.)); refresh; smear(vec2(0., 1.5)); } -> 1
//!         { frag0 + frag1; }
//!     }
//! }
//!
//! # fn main() -> Result<(), tinsl::Error> {
//! use tinsl::wgpu::TextureFormat;
//!
//! // Your own device, queue and texture views work in the same way.
//! let gpu = tinsl::headless::Gpu::new()?;
//! let scene = gpu.upload([8, 8], &[153; 8 * 8 * 4])?;
//! let output = gpu.target([8, 8], TextureFormat::Rgba8Unorm)?;
//!
//! let mut bloom = Bloom::new(&gpu.device, &gpu.queue, TextureFormat::Rgba8Unorm)?;
//! bloom.set_cutoff(0.4);
//! gpu.submit(|encoder| bloom.render(encoder, &scene, &output))?;
//!
//! assert!(gpu.read(&output)?[0] > 200);
//! # Ok(())
//! # }
//! ```
//!
//! # The language in brief
//!
//! An effect is a list of render blocks, `IN -> loop N once { ... } -> OUT`, in which all but the
//! braces may be left out. Each `vec4` expression is a colour for the pixel, and the last is
//! written to texture OUT. `refresh` ends a pass. Texture 0 starts each frame with your image, the
//! others keep their contents from frame to frame, and the last pass is the output.
//!
//! | Name | Meaning |
//! |---|---|
//! | `frag`, `frag1`, `frag(at)` | A pixel of the block's IN texture, of texture 1, or at another place |
//! | `pos`, `npos`, `res` | The position in pixels and from 0 to 1, from the bottom left, and the size |
//! | `prev` | The expression before this one |
//! | `time` | Milliseconds, as given to `set_time` |
//!
//! The `docs` folder of the crate has the manual: `language.md`, and `rust.md` for the macro.
//!
//! # Each frame
//!
//! `render` records into your encoder, and never submits or waits. The size follows the output
//! view. Two calls before one submit each keep their own uniforms. Colour is converted once at each
//! end, so an effect looks the same on `Rgba8Unorm`, `Bgra8UnormSrgb` and `Rgba16Float`.
//!
//! [`Options`] covers the rarer needs at creation, and each effect's [`Runner`] those after it:
//! an output rectangle, intermediate textures, uniforms by name. [`Effect`] is for generic code.
//!
//! # Features
//!
//! | Feature | Gives |
//! |---|---|
//! | `wgpu-31` (default), `wgpu-30` | The version of [`wgpu`] to use. With both, 30 wins. |
//! | `backends` (default) | wgpu's default back ends. Leave it out to choose your own. |
//! | `headless` | The `headless` module: a device, upload and readback in a few calls. |
//! | `live` | `reload` on every effect, which picks up saved edits. It links the compiler. |

// Proving `Send` for wgpu's types takes more steps than the default allows.
#![recursion_limit = "256"]

#[doc(hidden)]
#[path = "private/mod.rs"]
pub mod __private;
mod effect;
#[cfg(feature = "live")]
mod live;

pub use effect::{Effect, Inputs};
#[cfg(feature = "live")]
pub use live::{Diagnostic, Reload};
pub use tinsl_plan::{
    Choice, Element, Field, Input, InputKind, List, Parameter, Plan, Scalar, Space, ValueType,
};
pub use tinsl_runtime::{Error, Options, Rect, Runner, Stats, wgpu};
#[cfg(feature = "headless")]
pub use tinsl_runtime::{PassTime, headless};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

/// Declares effects, written inline or kept in files.
///
/// ```text
/// tinsl! {
///     /// Docs and attributes go here.
///     pub effect Name { ... }
///     effect Film = "effects/film.tinsl";     // relative to the crate's Cargo.toml
/// }
/// ```
///
/// For an effect called `Fog`, it declares:
///
/// | Item | What it is |
/// |---|---|
/// | `Fog` | The effect. It has the items of [`Effect`], a setter and a getter for each uniform and option, and each `pub fn` that can run on the CPU. |
/// | `FogUniforms` | A public field for each uniform. `Default` gives the source's defaults. |
/// | `FogInputs` | A view for `image` and for each named `input`. |
/// | `FogLight` | For `struct Light`. |
/// | `FogQuality` | An enum, for `option Quality { low, high } quality`. |
///
/// Names take Rust's case: the uniform `blurRadius` has `set_blur_radius`. Vectors are arrays and
/// matrices are arrays of columns; their setters take whatever converts with `Into`.
///
/// ```
/// use tinsl::wgpu;
///
/// tinsl::tinsl! {
///     effect Fog {
///         #[depth] input scene_depth;
///         #[color] uniform vec3 tint = "white";
///         option Falloff { straight, squared } falloff = squared;
///
///         pub fn thickness(float depth) { return smoothstep(.5, 1., depth); }
///
///         {
///             amount := thickness(frag(scene_depth).r);
///             mix(frag, vec4(tint, 1.), falloff == Falloff::squared ? amount * amount : amount);
///         }
///     }
/// }
///
/// fn draw(
///     fog: &mut Fog,
///     encoder: &mut wgpu::CommandEncoder,
///     [image, scene_depth, output]: [&wgpu::TextureView; 3],
/// ) -> Result<(), tinsl::Error> {
///     fog.set_tint([0.6, 0.7, 0.8]);
///     fog.set_falloff(FogFalloff::Straight);
///     fog.render(encoder, FogInputs { image, scene_depth }, output)
/// }
///
/// assert_eq!(FogUniforms::default().tint, [1.0; 3]);
/// assert_eq!(Fog::thickness(0.75), 0.5);
/// assert!(Fog::PARAMETERS[0].color);
/// ```
///
/// # Attributes
///
/// | On an effect | Does |
/// |---|---|
/// | `#[tinsl(optimize = false)]` | Draws each pass as written, and keeps every texture for [`Runner::texture`]. |
/// | `#[allow(unused_uniform)]`, `#[deny(...)]` | Silences one of Tinsl's warnings, or makes it an error. |
/// | `#[allow(deprecated)]` | Silences them all: stable Rust shows a macro's warnings as deprecations. |
/// | `#[cfg(...)]`, `#[cfg_attr(...)]` | As on any item. |
/// | Any other | Goes on the effect's struct. |
#[macro_export]
macro_rules! tinsl {
    ($($effects:tt)*) => {
        $crate::__private::effects! { $crate $($effects)* }
    };
}
