//! What all effects have in common.

use std::borrow::Borrow;
use std::fmt::Debug;
use std::time::Duration;

use crate::__private::{Deriver, Instance, Views, Words};
use crate::wgpu::{CommandEncoder, Device, Queue, TextureFormat, TextureView};
use crate::{Error, Options, Parameter, Plan, Runner};

/// An effect declared with [`tinsl!`](crate::tinsl), for code that is generic over effects.
///
/// Each effect has these methods itself too, so only generic code needs the trait. To keep
/// effects of different types in one list, use [`into_runner`](Self::into_runner).
/// The trait cannot be implemented by hand.
///
/// ```no_run
/// use tinsl::{Effect, Error, wgpu};
///
/// fn list_controls<E: Effect>() {
///     for parameter in E::PARAMETERS {
///         println!("{} {}: {}", parameter.ty, parameter.name, parameter.doc);
///     }
/// }
///
/// fn restart(
///     effect: &mut impl Effect,
///     encoder: &mut wgpu::CommandEncoder,
///     input: &wgpu::TextureView,
///     output: &wgpu::TextureView,
/// ) -> Result<(), Error> {
///     effect.reset();
///     effect.set_uniforms(Default::default());
///     effect.render(encoder, input, output)
/// }
/// ```
pub trait Effect: Debug + Sized + 'static {
    /// A struct with a public field for each uniform. Its `Default` holds the source's defaults.
    type Uniforms: Copy + Debug + Default + PartialEq + Send + Sync + Words + 'static;

    /// A struct with a texture view for each input.
    type Inputs<'a>: Copy + Debug + Inputs<Self>;

    /// The passes, textures and shaders, as planned at build time.
    const PLAN: &'static Plan;

    /// The name, type, default, range and doc comment of each uniform.
    const PARAMETERS: &'static [Parameter];

    /// Builds the effect, for output views of this format.
    ///
    /// # Errors
    ///
    /// If the device cannot render to the format, or cannot run the effect.
    fn new(device: &Device, queue: &Queue, output_format: TextureFormat) -> Result<Self, Error> {
        Self::with_options(device, queue, output_format, Options::new())
    }

    /// Like [`new`](Self::new), for the rarer needs.
    ///
    /// # Errors
    ///
    /// As for `new`, or if an option does not fit the effect.
    fn with_options(
        device: &Device,
        queue: &Queue,
        output_format: TextureFormat,
        options: impl Borrow<Options>,
    ) -> Result<Self, Error> {
        let runner = Runner::new(device, queue, Self::PLAN, output_format, options.borrow())?;
        Ok(Self::__wrap(Instance::new(runner, Self::__DERIVER)))
    }

    /// Records one frame into `encoder`, at the size of `output`. It never submits or waits.
    ///
    /// # Errors
    ///
    /// If an input or the output cannot be used, or if `inputs` lacks one that the effect reads.
    /// With an effect's own `render`, a missing input does not compile.
    fn render(
        &mut self,
        encoder: &mut CommandEncoder,
        inputs: impl Inputs<Self>,
        output: &TextureView,
    ) -> Result<(), Error> {
        self.runner_mut().render(encoder, inputs.__views().as_ref(), output)
    }

    /// Clears every texture, and lets each `once` block run again.
    fn reset(&mut self) {
        self.runner_mut().reset();
    }

    /// Sets `time`, which the effect sees in milliseconds.
    fn set_time(&mut self, time: Duration) {
        self.runner_mut().set_time(time);
    }

    /// The value of every uniform.
    fn uniforms(&self) -> Self::Uniforms {
        self.__instance().parameter(0)
    }

    /// Sets every uniform.
    fn set_uniforms(&mut self, uniforms: Self::Uniforms) {
        self.__instance_mut().set_parameter(0, &uniforms);
    }

    /// What runs the effect. It shows intermediate textures and statistics.
    fn runner(&self) -> &Runner {
        &self.__instance().runner
    }

    /// What runs the effect. It takes an output rectangle, sets uniforms by name and builds
    /// pipelines ahead.
    fn runner_mut(&mut self) -> &mut Runner {
        &mut self.__instance_mut().runner
    }

    /// Gives up the effect's type, and keeps its values and textures.
    fn into_runner(self) -> Runner {
        self.__unwrap().runner
    }

    /// Picks up saved edits to the effect's source. Call it once a frame: it never waits.
    ///
    /// The first call starts a thread, which watches the files, compiles them and builds
    /// pipelines until the effect is dropped. The result is `None` when there is no news.
    #[cfg(feature = "live")]
    #[must_use = "this says what is wrong with a broken edit"]
    fn reload(&mut self) -> Option<crate::Reload> {
        crate::live::poll(self.__instance_mut(), Self::__ORIGIN, Self::PLAN)
    }

    #[doc(hidden)]
    const __DERIVER: Deriver;

    #[cfg(feature = "live")]
    #[doc(hidden)]
    const __ORIGIN: crate::live::Origin;

    #[doc(hidden)]
    fn __wrap(instance: Instance) -> Self;

    #[doc(hidden)]
    fn __unwrap(self) -> Instance;

    #[doc(hidden)]
    fn __instance(&self) -> &Instance;

    #[doc(hidden)]
    fn __instance_mut(&mut self) -> &mut Instance;
}

/// The images for one frame of `E`: its [`Inputs`](Effect::Inputs) struct, one `&TextureView`, or
/// `()` for none.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the input of `{E}`",
    label = "expected `&wgpu::TextureView`, `()` or the effect's `Inputs` struct"
)]
pub trait Inputs<E> {
    /// The views in the order of the plan's inputs.
    #[doc(hidden)]
    fn __views(&self) -> impl Views<'_>;
}

impl<E> Inputs<E> for &TextureView {
    fn __views(&self) -> impl Views<'_> {
        [Some(*self)]
    }
}

impl<E> Inputs<E> for () {
    fn __views(&self) -> impl Views<'_> {
        []
    }
}
