//! Replaces the plan of a running effect.

use std::fmt;

use tinsl_plan::Space;

use super::values::carry_words;
use super::{Derive, Runner};
use crate::factory::Factory;
use crate::host::Inputs;
use crate::pipelines::{Destination, Pipelines};
use crate::ring::Ring;
use crate::{Error, SharedPlan};

/// Builds the pipelines of an edited plan, on any thread, while the old one keeps running.
pub struct PlanBuilder {
    old_plan: SharedPlan,
    old_words: Vec<u32>,
    factory: Factory,
    pipelines: Pipelines,
    destinations: Destinations,
    split: bool,
    build_all_variants: bool,
}

/// A plan with its pipelines, ready for [`Runner::install`].
pub struct BuiltPlan {
    plan: SharedPlan,
    factory: Factory,
    pipelines: Pipelines,
    destinations: Destinations,
}

/// What an effect draws to in `space(srgb)` and in `space(linear)`, as an edit may change its space.
type Destinations = [Destination; 2];

impl PlanBuilder {
    /// Builds the pipelines that `plan` needs and the running plan lacks.
    ///
    /// # Errors
    ///
    /// If the device refuses one. The running effect is not touched.
    pub fn build(mut self, plan: impl Into<SharedPlan>) -> Result<BuiltPlan, Error> {
        let plan: SharedPlan = plan.into();
        self.factory.effect = plan.name.to_string();
        self.factory.created = 0;
        self.pipelines.built = 0;
        self.pipelines.replace_plan(&self.factory, &plan);
        let destination = self.destinations[usize::from(plan.space == Space::Linear)];
        let current = plan.variant_index(&carry_words(&self.old_plan, &self.old_words, &plan));
        let variants =
            if self.build_all_variants { 0..plan.variants.len() } else { current..current + 1 };
        for variant in variants {
            self.pipelines.build_variant(
                &mut self.factory,
                &plan,
                variant,
                destination,
                self.split,
            )?;
        }
        let Self { factory, pipelines, destinations, .. } = self;
        Ok(BuiltPlan { plan, factory, pipelines, destinations })
    }
}

impl BuiltPlan {
    /// How many pipelines had to be built.
    pub fn pipelines_built(&self) -> usize {
        self.pipelines.built
    }
}

impl Runner {
    /// Runs an edited plan from now on, and returns how many pipelines that took.
    ///
    /// This is [`builder`](Self::builder), [`PlanBuilder::build`] and [`install`](Self::install).
    ///
    /// # Errors
    ///
    /// If the device refuses a pipeline. The old plan then keeps running.
    #[doc(hidden)]
    pub fn replace_plan(
        &mut self,
        plan: impl Into<SharedPlan>,
        derive: Option<Derive>,
    ) -> Result<usize, Error> {
        let built = self.builder().build(plan)?;
        let count = built.pipelines_built();
        self.install(built, derive)?;
        Ok(count)
    }

    /// A builder that shares the pipelines built so far.
    #[doc(hidden)]
    pub fn builder(&self) -> PlanBuilder {
        PlanBuilder {
            old_plan: self.plan.clone(),
            old_words: self.values.words.clone(),
            factory: self.factory.clone(),
            pipelines: self.pipelines.clone(),
            destinations: self.destinations(),
            split: self.output.drawn_rect().is_some(),
            build_all_variants: self.options.build_all_variants,
        }
    }

    /// Runs a built plan from now on.
    ///
    /// Uniforms and options that were changed from their defaults keep their values, if their
    /// names and types are the same. So do textures, by name, size and format. A `once` runs again
    /// only if its passes have changed.
    ///
    /// # Errors
    ///
    /// If it was built for another device or output format.
    #[doc(hidden)]
    pub fn install(&mut self, built: BuiltPlan, derive: Option<Derive>) -> Result<(), Error> {
        let BuiltPlan { plan, mut factory, mut pipelines, destinations } = built;
        if factory.device != self.factory.device || destinations != self.destinations() {
            let reason =
                "differs from the one that the plan was built for; use this runner's `builder`";
            return Err(Error::InvalidOutput { reason: reason.to_owned() });
        }
        self.flights.settle(&mut self.machine, &mut self.ring);
        self.flights.seal();
        self.flights.abandon_regions();
        self.values = self.values.carry(&self.plan, &plan, derive);
        self.machine.replace_plan(&self.plan, &plan, plan.variant_index(&self.values.words));
        self.ring = Ring::new(&factory.device, &plan);
        self.inputs = Inputs::new(&factory, &plan, &self.options);
        factory.created += self.factory.created;
        pipelines.built += self.pipelines.built;
        (self.plan, self.factory, self.pipelines) = (plan, factory, pipelines);
        self.pool.follow(self.machine.textures());
        self.provided.clear();
        self.rehearsed = None;
        Ok(())
    }

    fn destinations(&self) -> Destinations {
        [Space::Srgb, Space::Linear].map(|space| self.output.destination(space))
    }
}

impl fmt::Debug for PlanBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PlanBuilder").field("effect", &self.old_plan.name).finish_non_exhaustive()
    }
}

impl fmt::Debug for BuiltPlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BuiltPlan").field("effect", &self.plan.name).finish_non_exhaustive()
    }
}
