//! Looking inside a running effect.

use tinsl_plan::SlotId;
use tinsl_plan::machine::Source;

use super::Runner;
use crate::Error;

/// What an effect costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The draws in the latest frame, with any that convert an input or the output.
    pub draws: usize,
    /// The textures that the effect holds.
    pub textures: usize,
    /// Their size, without what a driver may add.
    pub texture_bytes: u64,
    /// The pipelines built for passes so far.
    pub pipelines_built: usize,
    /// The lasting wgpu objects made so far. A steady frame adds none.
    pub objects_created: u64,
}

/// How long one pass took.
#[cfg(feature = "headless")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PassTime {
    /// An index into the plan's passes, or `None` for the copies that convert inputs and the output.
    pub pass: Option<u32>,
    /// How often it was drawn.
    pub draws: usize,
    /// The time that those draws took together.
    pub time: std::time::Duration,
}

impl Runner {
    /// What a texture holds after the latest frame, by its name or number in the source.
    ///
    /// The view can be sampled and copied from. It is good until the next `render`, which may put
    /// something else in it.
    ///
    /// # Errors
    ///
    /// If there is no such texture, the optimiser does not store it, or nothing has been drawn to it.
    pub fn texture(&self, name: &str) -> Result<&wgpu::TextureView, Error> {
        let unavailable = |reason: &str| Error::TextureUnavailable {
            name: name.to_owned(),
            reason: reason.to_owned(),
        };
        let mut slots = (0..).zip(&self.plan.slots);
        match slots.find(|(_, slot)| slot.name == name) {
            Some((_, slot)) if slot.inspectable && self.factory.storage.packs(slot) => {
                Err(unavailable(
                    "is stored as integers, because this device cannot draw to 32-bit floats; copy it \
                 to a `#[keep]` texture of another format",
                ))
            }
            Some((id, slot)) if slot.inspectable => self.contents(id).ok_or_else(|| {
                unavailable("has not been drawn to since the effect was created, reset or resized")
            }),
            Some(_) => Err(unavailable(
                "is not stored, because the optimiser has no need to; mark it `#[keep]`, or put \
                 `#[tinsl(optimize = false)]` on the effect",
            )),
            None => {
                let known = self.plan.slots.iter().filter(|slot| slot.inspectable);
                Err(Error::unknown("texture", name, known.map(|slot| &*slot.name)))
            }
        }
    }

    /// Every texture that [`texture`](Self::texture) would give, with its name.
    pub fn textures(&self) -> impl Iterator<Item = (&str, &wgpu::TextureView)> {
        let slots = (0..).zip(&self.plan.slots);
        let slots = slots.filter(|(_, slot)| slot.inspectable && !self.factory.storage.packs(slot));
        slots.filter_map(|(id, slot)| Some((&*slot.name, self.contents(id)?)))
    }

    /// What the effect costs at present.
    pub fn stats(&self) -> Stats {
        let relay = self.output.relay.as_ref().map(|relay| &relay.view);
        let textures = || self.pool.views().chain(relay).map(wgpu::TextureView::texture);
        let bytes = |it: &wgpu::Texture| it.format().theoretical_memory_footprint(it.size());
        Stats {
            draws: self.draws,
            textures: textures().count(),
            texture_bytes: textures().map(bytes).sum(),
            pipelines_built: self.pipelines.built,
            objects_created: self.factory.created,
        }
    }

    /// Renders a frame with each draw in a submission of its own, and waits for each to time it.
    ///
    /// That works on every back end, and adds the latency of a submission to each time.
    ///
    /// # Errors
    ///
    /// As [`render`](Self::render).
    #[cfg(feature = "headless")]
    pub fn time_passes(
        &mut self,
        inputs: &[Option<&wgpu::TextureView>],
        output: &wgpu::TextureView,
    ) -> Result<Vec<PassTime>, Error> {
        let (device, queue) = (self.factory.device.clone(), self.queue.clone());
        let name = self.factory.label("timed pass");
        let new_encoder = || {
            device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(&name) })
        };
        let run = |commands: Option<wgpu::CommandBuffer>| {
            let start = std::time::Instant::now();
            queue.submit(commands);
            crate::headless::wait(&device);
            start.elapsed()
        };
        // The host's earlier work must not count towards the first pass.
        run(None);
        let mut times: Vec<PassTime> = Vec::new();
        let mut encoder = new_encoder();
        self.render_observed(&mut encoder, inputs, output, &mut |encoder, pass| {
            let time = run(Some(std::mem::replace(encoder, new_encoder()).finish()));
            match times.iter_mut().rfind(|known| known.pass == pass) {
                Some(known) => {
                    *known = PassTime { pass, draws: known.draws + 1, time: known.time + time }
                }
                None => times.push(PassTime { pass, draws: 1, time }),
            }
        })?;
        run(Some(encoder.finish()));
        Ok(times)
    }

    fn contents(&self, slot: SlotId) -> Option<&wgpu::TextureView> {
        match self.machine.slot(slot)? {
            Source::Texture(id) => Some(self.pool.view(id)),
            Source::Host(input) => self.inputs.latest(input).map(|host| &host.view),
        }
    }
}
