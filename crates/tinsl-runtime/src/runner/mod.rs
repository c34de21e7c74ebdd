//! The engine.

mod frame;
mod inspect;
mod record;
mod reload;
mod values;

use std::fmt;

#[cfg(feature = "headless")]
pub use inspect::PassTime;
pub use inspect::Stats;
pub use reload::{BuiltPlan, PlanBuilder};
use tinsl_plan::Plan;
use tinsl_plan::machine::{Machine, State};
pub use values::Derive;
use values::Values;

use crate::blit::Blitter;
use crate::factory::Factory;
use crate::flights::Flights;
use crate::host::{Inputs, Output};
use crate::pipelines::Pipelines;
use crate::pool::Pool;
use crate::ring::Ring;
use crate::{Error, Options, Rect, SharedPlan};

/// Runs a plan: holds its uniforms, textures and pipelines, and records its frames.
///
/// Every effect has one, which `runner()` and `runner_mut()` lend for the rarer needs.
pub struct Runner {
    plan: SharedPlan,
    options: Options,
    factory: Factory,
    queue: wgpu::Queue,
    values: Values,
    inputs: Inputs,
    output: Output,
    machine: Machine,
    pipelines: Pipelines,
    blitter: Blitter,
    pool: Pool,
    ring: Ring,
    flights: Flights,
    /// What the coming frames have been rehearsed for.
    rehearsed: Option<frame::Setting>,
    /// Whether uniforms or the time decide which draws those frames have.
    is_steered: bool,
    /// The machine as it was before the frame being recorded.
    before: State,
    /// What each command of that frame reads, and the pipeline of each that is a copy.
    provided: Vec<(Option<wgpu::BindGroup>, Option<wgpu::RenderPipeline>)>,
    /// Whether the machine is as it was before that frame, whose commands may then serve again.
    is_still: bool,
    /// The draws that the latest frame took.
    draws: usize,
}

impl Runner {
    /// Builds the pipelines for the default options. `output_format` is that of the output view.
    ///
    /// # Errors
    ///
    /// If the device cannot draw to `output_format` or to one of the effect's textures, or if
    /// `options` names an input that the effect lacks.
    #[doc(hidden)]
    pub fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        plan: impl Into<SharedPlan>,
        output_format: wgpu::TextureFormat,
        options: &Options,
    ) -> Result<Self, Error> {
        Self::create(device, queue, plan.into(), output_format, options)
    }

    /// Not generic, so that it is compiled here and not in every user's crate.
    fn create(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        plan: SharedPlan,
        output_format: wgpu::TextureFormat,
        options: &Options,
    ) -> Result<Self, Error> {
        let input_names = || plan.inputs.iter().map(|input| &*input.name);
        for (name, _) in &options.input_formats {
            if !input_names().any(|known| known == name) {
                return Err(Error::unknown("input", name, input_names()));
            }
        }
        let mut factory = Factory::new(device, &plan.name);
        factory.storage.packs_floats = !factory.can_render(wgpu::TextureFormat::Rgba32Float);
        if options.as_on_hardware {
            (factory.clears_first, factory.is_llvmpipe) = (true, false);
        }
        let mut runner = Self {
            options: options.clone(),
            queue: queue.clone(),
            values: Values::new(&plan),
            inputs: Inputs::new(&factory, &plan, options),
            output: Output::new(&factory, output_format, options)?,
            machine: Machine::new(&plan, [0, 0]),
            pipelines: Pipelines::new(&mut factory, &plan)?,
            blitter: Blitter::default(),
            pool: Pool::default(),
            ring: Ring::new(device, &plan),
            flights: Flights::default(),
            rehearsed: None,
            is_steered: false,
            before: State::default(),
            provided: Vec::new(),
            is_still: false,
            draws: 0,
            factory,
            plan,
        };
        if options.build_all_variants {
            runner.build_all_variants()?;
        }
        runner.build_variant(runner.plan.variant_index(runner.words()))?;
        Ok(runner)
    }

    /// The plan being run.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Records a frame. It never submits or blocks.
    ///
    /// `inputs` follow the order of the plan's. One that the effect never reads may be `None`, or
    /// left off the end. Encoders must be submitted in the order in which frames were recorded.
    ///
    /// # Errors
    ///
    /// If a view cannot be used, or a texture or a pipeline cannot be made. Nothing is recorded.
    pub fn render(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        inputs: &[Option<&wgpu::TextureView>],
        output: &wgpu::TextureView,
    ) -> Result<(), Error> {
        self.render_observed(encoder, inputs, output, &mut |_, _| {})
    }

    /// Clears every texture and re-arms every `once`. Uniforms and the time stay as they are.
    pub fn reset(&mut self) {
        self.machine.reset();
        self.flights.forget();
        self.is_still = false;
    }

    /// Draws to a rectangle of the output from now on, or with `None` to all of it.
    ///
    /// Moving the rectangle keeps the effect's textures. Changing its size is a resize.
    pub fn set_output_rect(&mut self, rect: Option<Rect>) {
        self.output.rect = rect;
    }

    /// Builds the pipelines of every variant now, and not on first use.
    ///
    /// # Errors
    ///
    /// If the device cannot draw to one of the effect's textures.
    pub fn build_all_variants(&mut self) -> Result<(), Error> {
        (0..self.plan.variants.len()).try_for_each(|variant| self.build_variant(variant))
    }

    fn build_variant(&mut self, variant: usize) -> Result<(), Error> {
        let destination = self.output.destination(self.plan.space);
        let split = self.output.drawn_rect().is_some();
        self.pipelines.build_variant(&mut self.factory, &self.plan, variant, destination, split)
    }
}

impl fmt::Debug for Runner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Runner")
            .field("effect", &self.plan.name)
            .field("size", &self.machine.output())
            .field("time_ms", &self.time_ms())
            .finish_non_exhaustive()
    }
}

#[cfg(not(target_family = "wasm"))]
const _: () = {
    const fn is_send_and_sync<T: Send + Sync>() {}
    is_send_and_sync::<Runner>();
    is_send_and_sync::<PlanBuilder>();
    is_send_and_sync::<BuiltPlan>();
};
