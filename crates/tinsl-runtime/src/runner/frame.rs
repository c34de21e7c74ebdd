//! Gets all that a frame needs ready, so that recording it cannot fail half way.

use tinsl_plan::Step;
use tinsl_plan::machine::{Command, Frame, Machine, Shape, State, TextureId};

use super::Runner;
use super::record::Observer;
use crate::Error;
use crate::host::Change;
use crate::ring::{self, RegionId};

/// History that takes longer than this to come round gets its bind groups as it goes.
const MOST_REHEARSED_FRAMES: usize = 40;
const MOST_REHEARSED_COMMANDS: usize = 100_000;

/// What decides a frame's pipelines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Setting {
    variant: usize,
    has_rect: bool,
}

impl Runner {
    pub(super) fn render_observed(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        inputs: &[Option<&wgpu::TextureView>],
        output: &wgpu::TextureView,
        observer: Observer<'_>,
    ) -> Result<(), Error> {
        let has_undone = self.flights.settle(&mut self.machine, &mut self.ring);
        let was_still = std::mem::take(&mut self.is_still) && !has_undone;
        let change = self.accept_views(inputs, output)?;
        self.values.derive(self.machine.output());
        let variant = self.plan.variant_index(self.words());
        let setting = Setting { variant, has_rect: self.output.drawn_rect().is_some() };
        let repeats = was_still
            && !self.is_steered
            && change == Change::None
            && self.rehearsed == Some(setting);
        let prepared = if repeats { Ok(()) } else { self.prepare(setting) };
        let region = (prepared.and_then(|()| self.upload()))
            .inspect_err(|_| self.machine.restore(&self.before))?;
        self.draws = self.record(encoder, output, region, observer);
        self.is_still = repeats || self.before == *self.machine.state();
        self.flights.launch(encoder, &self.before, !self.is_still, &mut self.ring, region);
        Ok(())
    }

    /// Checks the host's views, and frees what their sizes have made useless.
    fn accept_views(
        &mut self,
        inputs: &[Option<&wgpu::TextureView>],
        output: &wgpu::TextureView,
    ) -> Result<Change, Error> {
        let Self { factory, blitter, plan, .. } = self;
        let size = self.output.accept(factory, output)?;
        let change = self.inputs.accept(factory, blitter, plan, inputs, output)?;
        if size != self.machine.output() {
            self.output.resize(factory, blitter, size)?;
            self.machine = Machine::new(plan, size);
            self.flights.forget();
            self.inputs.drop_idle_views();
            self.pool.follow(self.machine.textures());
            self.rehearsed = None;
        } else if change == Change::Size {
            self.free_unwanted_textures();
        }
        while let Some(view) = self.inputs.evicted.pop() {
            self.pool.forget(view);
        }
        Ok(change)
    }

    fn free_unwanted_textures(&mut self) {
        let count = |machine: &Machine| machine.textures().iter().flatten().count();
        let before = count(&self.machine);
        self.machine.trim(&self.plan, &self.inputs.sizes);
        if count(&self.machine) < before {
            self.pool.follow(self.machine.textures());
            self.flights.seal();
        }
    }

    /// Works out the frame's commands, and all that they use.
    fn prepare(&mut self, setting: Setting) -> Result<(), Error> {
        self.before.clone_from(self.machine.state());
        if self.rehearsed != Some(setting) {
            self.build_variant(setting.variant)?;
            self.rehearse()?;
            let variant = self.plan.variants.get(setting.variant);
            self.is_steered = variant.is_some_and(|it| it.steps.iter().any(Step::is_steered));
            self.rehearsed = Some(setting);
        }
        self.advance(self.values.time)
    }

    fn upload(&mut self) -> Result<RegionId, Error> {
        let values = ring::Values {
            block: &self.values.words,
            time: self.values.time,
            output_size: self.machine.output(),
            slot_size: &|slot| self.machine.slot_size(&self.plan, slot, &self.inputs.sizes),
        };
        self.ring.acquire(&mut self.factory, &self.queue, &self.pipelines.uniform_layout, &values)
    }

    /// Runs the machine ahead until its textures come round, so that later frames create nothing.
    fn rehearse(&mut self) -> Result<(), Error> {
        let mut seen: Vec<State> = Vec::new();
        let mut commands = 0;
        while seen.len() < MOST_REHEARSED_FRAMES && commands < MOST_REHEARSED_COMMANDS {
            self.advance(self.values.time + seen.len() as f32 * 1000.0)?;
            commands += self.machine.commands().len();
            let state = self.machine.state();
            if seen.iter().any(|earlier| earlier.is_arranged_like(state)) {
                break;
            }
            seen.push(state.clone());
        }
        let largest = self.machine.state().clone();
        self.machine.restore(&self.before);
        self.flights.reserve(&largest);
        self.before = largest;
        self.before.clone_from(self.machine.state());
        Ok(())
    }

    /// Runs the machine for a frame, and finds or makes what each of its commands needs.
    fn advance(&mut self, time: f32) -> Result<(), Error> {
        let Self { plan, factory, inputs, machine, pool, .. } = self;
        let size = machine.output();
        let feed = &|input, slot| inputs.feed(plan, input, &plan.slots[slot as usize], size);
        machine.run(
            plan,
            &Frame { words: &self.values.words, time, input_sizes: &inputs.sizes, feed },
        );

        let pooled = |id: TextureId| -> (TextureId, Shape) {
            (id, machine.textures()[id as usize].expect("commands use only live textures"))
        };
        let name = |slot| &*plan.slots[slot as usize].name;
        self.provided.clear();
        for command in machine.commands() {
            self.provided.push(match *command {
                Command::Clear { slot, into } => {
                    pool.provide_texture(factory, pooled(into), name(slot), "cleared")?;
                    (None, None)
                }
                Command::Import { input, slot, into } => {
                    let (_, Shape { size, format }) = pooled(into);
                    pool.provide_texture(factory, pooled(into), name(slot), "copy of the input")?;
                    let blit = inputs.blit(plan, input, size, factory.storage.format(format));
                    let pipeline = self.blitter.pipeline(factory, blit)?;
                    (Some(inputs.lent(input).group.clone()), Some(pipeline))
                }
                Command::Draw { pass, ref reads, into } => {
                    let (index, pass) = (pass as usize, &plan.passes[pass as usize]);
                    if let (Some(slot), Some(into)) = (pass.target.slot(), into) {
                        pool.provide_texture(factory, pooled(into), name(slot), &pass.label)?;
                    }
                    let sources = machine.reads(reads);
                    let built = &self.pipelines.passes[index];
                    (pool.bind(factory, (index, pass), built, sources, inputs)?, None)
                }
            });
        }
        Ok(())
    }
}
