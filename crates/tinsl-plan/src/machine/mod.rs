//! Runs the steps of a plan without a GPU: which texture each draw reads and writes.
//!
//! The runtime turns the resulting [`Command`]s into wgpu calls; the compiler counts them.

mod carry;
mod state;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use state::State;

use crate::{Count, Extent, Format, Plan, SlotId, Step, Target};

/// An index into [`Machine::textures`].
pub type TextureId = u32;

/// All that tells one pooled texture from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    /// The width and height in pixels.
    pub size: [u32; 2],
    /// The storage.
    pub format: Format,
}

/// What a slot points at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// A texture of the pool.
    Texture(TextureId),
    /// The host's texture for the input with this index.
    Host(u32),
}

/// How an input reaches its slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feed {
    /// The host gave none, so the slot is emptied.
    Absent,
    /// The host's texture is read in place.
    Lent,
    /// It is copied to a texture of the slot's size and this format.
    Copied(Format),
}

/// What may differ from one frame to the next.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    /// The uniform block, which also selects the variant.
    pub words: &'a [u32],
    /// The time in milliseconds.
    pub time: f32,
    /// The size of each input. Those left out are as large as the output.
    pub input_sizes: &'a [[u32; 2]],
    /// How the input with this index reaches this slot.
    pub feed: &'a dyn Fn(u32, SlotId) -> Feed,
}

impl<'a> Frame<'a> {
    /// A frame whose inputs are as large as the output and are read in place.
    pub fn new(words: &'a [u32], time: f32) -> Self {
        Self { words, time, input_sizes: &[], feed: &|_, _| Feed::Lent }
    }
}

/// One piece of work for the GPU.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    /// Clears a texture, for a slot that is read while empty.
    Clear {
        /// The slot.
        slot: SlotId,
        /// Its new texture.
        into: TextureId,
    },
    /// Copies the host's image, stretching and converting it.
    Import {
        /// An index into the plan's inputs.
        input: u32,
        /// The slot.
        slot: SlotId,
        /// Its new texture.
        into: TextureId,
    },
    /// Runs a pass.
    Draw {
        /// An index into the plan's passes.
        pass: u32,
        /// What it reads, through [`Machine::reads`].
        reads: Range<usize>,
        /// The new texture of its target slot, if it has one.
        into: Option<TextureId>,
    },
}

/// A plan's slots and its pool of textures, from frame to frame.
///
/// Once its buffers have grown to fit a frame, running another allocates nothing.
#[derive(Clone, Debug)]
pub struct Machine {
    output: [u32; 2],
    state: State,
    /// `None` where a texture has been freed, so that the others keep their ids.
    textures: Vec<Option<Shape>>,
    /// How many slots point at each texture.
    holders: Vec<u32>,
    commands: Vec<Command>,
    reads: Vec<Source>,
}

impl Machine {
    /// A machine with no textures, for an output of this size.
    pub fn new(plan: &Plan, output: [u32; 2]) -> Self {
        Self {
            output,
            state: State::new(plan),
            textures: Vec::new(),
            holders: Vec::new(),
            commands: Vec::new(),
            reads: Vec::new(),
        }
    }

    /// Works out the commands of the next frame.
    pub fn run(&mut self, plan: &Plan, frame: &Frame<'_>) {
        self.commands.clear();
        self.reads.clear();
        let variant = plan.variant_index(frame.words);
        if let Some(steps) = plan.variants.get(variant).map(|variant| &variant.steps) {
            self.state.begin_frame(variant, steps);
            self.run_steps(plan, frame, steps, 0..steps.len());
        }
    }

    /// The commands of the last frame, in order.
    pub fn commands(&self) -> &[Command] {
        &self.commands
    }

    /// What a [`Command::Draw`] of the last frame reads, in binding order.
    pub fn reads(&self, range: &Range<usize>) -> &[Source] {
        &self.reads[range.clone()]
    }

    /// How many draws the last frame took, copies of inputs included.
    pub fn draws(&self) -> usize {
        self.commands.iter().filter(|command| !matches!(command, Command::Clear { .. })).count()
    }

    /// The pool, with `None` for each texture that has been freed.
    pub fn textures(&self) -> &[Option<Shape>] {
        &self.textures
    }

    /// The size of the output.
    pub fn output(&self) -> [u32; 2] {
        self.output
    }

    /// What a slot points at after the last frame.
    pub fn slot(&self, slot: SlotId) -> Option<Source> {
        self.state.slots[slot as usize]
    }

    /// All that the next frame depends on, but for the textures themselves.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// Goes back to an earlier state, since which no texture may have been freed.
    pub fn restore(&mut self, state: &State) {
        self.state.clone_from(state);
        self.count_holders();
    }

    /// Empties every slot and re-arms every `once`. The textures stay in the pool.
    pub fn reset(&mut self) {
        self.state.reset();
        self.holders.fill(0);
    }

    /// Frees the textures that no slot points at, and whose shape no slot would now ask for.
    pub fn trim(&mut self, plan: &Plan, input_sizes: &[[u32; 2]]) {
        for id in 0..self.textures.len() {
            let is_wanted = |shape: Shape| {
                (0..).zip(&plan.slots).any(|(index, slot)| {
                    let takes_any_format = matches!(slot.extent, Extent::Input(_));
                    self.slot_size(plan, index, input_sizes) == shape.size
                        && (takes_any_format || slot.format == shape.format)
                })
            };
            if self.holders[id] == 0 && !self.textures[id].is_some_and(is_wanted) {
                self.textures[id] = None;
            }
        }
    }

    /// The size in pixels of a slot's textures.
    pub fn slot_size(&self, plan: &Plan, slot: SlotId, input_sizes: &[[u32; 2]]) -> [u32; 2] {
        let size = match plan.slots[slot as usize].extent {
            Extent::Input(input) => input_sizes.get(input as usize).copied(),
            extent => extent.resolve(self.output),
        };
        size.unwrap_or(self.output)
    }

    fn run_steps(&mut self, plan: &Plan, frame: &Frame<'_>, steps: &[Step], range: Range<usize>) {
        let mut at = range.start;
        while at < range.end {
            let body = at + 1..at + 1 + steps[at].length();
            let mut rounds = 0;
            match steps[at] {
                Step::Import { input, into } => self.import(plan, frame, input, into),
                Step::Draw(pass) => self.draw(plan, frame, pass),
                Step::Alias { from, into } => self.point(into, self.slot(from)),
                Step::Release(slot) => self.point(slot, None),
                Step::Repeat { count, .. } => rounds = count.rounds(frame.words),
                Step::Once { id, .. } => rounds = self.state.fire_once(id).into(),
                Step::IfChanged { ref words, time, .. } => {
                    let values = words.iter().map(|&word| frame.words[word as usize]);
                    let time = time.then_some(frame.time.to_bits());
                    rounds = self.state.remember(at, values.chain(time)).into();
                }
            }
            for _ in 0..rounds {
                self.run_steps(plan, frame, steps, body.clone());
            }
            at = body.end;
        }
    }

    fn import(&mut self, plan: &Plan, frame: &Frame<'_>, input: u32, slot: SlotId) {
        self.point(slot, None);
        match (frame.feed)(input, slot) {
            Feed::Absent => {}
            Feed::Lent => self.point(slot, Some(Source::Host(input))),
            Feed::Copied(format) => {
                let size = self.slot_size(plan, slot, frame.input_sizes);
                let into = self.take(slot, Shape { size, format });
                self.commands.push(Command::Import { input, slot, into });
            }
        }
    }

    fn draw(&mut self, plan: &Plan, frame: &Frame<'_>, index: u32) {
        let pass = &plan.passes[index as usize];
        let first_read = self.reads.len();
        for read in &pass.reads {
            let source = self.slot(read.slot).unwrap_or_else(|| {
                let into = self.take_own_shape(plan, frame, read.slot);
                self.commands.push(Command::Clear { slot: read.slot, into });
                Source::Texture(into)
            });
            self.reads.push(source);
        }
        let into = pass.target.slot().map(|slot| {
            // Old contents that the pass does not read can be drawn over.
            if pass.reads.iter().all(|read| read.slot != slot) {
                self.point(slot, None);
            }
            self.take_own_shape(plan, frame, slot)
        });
        self.commands.push(Command::Draw {
            pass: index,
            reads: first_read..self.reads.len(),
            into,
        });
    }

    fn take_own_shape(&mut self, plan: &Plan, frame: &Frame<'_>, slot: SlotId) -> TextureId {
        let size = self.slot_size(plan, slot, frame.input_sizes);
        self.take(slot, Shape { size, format: plan.slots[slot as usize].format })
    }

    /// Points `slot` at the first free texture of this shape, so that frames soon repeat exactly.
    fn take(&mut self, slot: SlotId, shape: Shape) -> TextureId {
        let find = |wanted| {
            let mut pool = self.textures.iter().zip(&self.holders);
            pool.position(|(texture, holders)| *holders == 0 && *texture == wanted)
        };
        let id = find(Some(shape)).or_else(|| find(None)).unwrap_or_else(|| {
            self.textures.push(None);
            self.holders.push(0);
            self.textures.len() - 1
        });
        self.textures[id] = Some(shape);
        self.point(slot, Some(Source::Texture(id as TextureId)));
        id as TextureId
    }

    fn point(&mut self, slot: SlotId, source: Option<Source>) {
        if let Some(Source::Texture(id)) = source {
            self.holders[id as usize] += 1;
        }
        let old = std::mem::replace(&mut self.state.slots[slot as usize], source);
        if let Some(Source::Texture(id)) = old {
            self.holders[id as usize] -= 1;
        }
    }

    fn count_holders(&mut self) {
        self.holders.fill(0);
        for source in &self.state.slots {
            if let Some(Source::Texture(id)) = source {
                self.holders[*id as usize] += 1;
            }
        }
    }
}

impl Step {
    /// Whether the uniforms or the time decide what it does.
    pub fn is_steered(&self) -> bool {
        matches!(self, Self::IfChanged { .. } | Self::Repeat { count: Count::Uniform { .. }, .. })
    }

    /// How many of the steps that follow this one it governs.
    pub fn length(&self) -> usize {
        match self {
            Self::Repeat { length, .. }
            | Self::Once { length, .. }
            | Self::IfChanged { length, .. } => *length as usize,
            Self::Import { .. } | Self::Draw(_) | Self::Alias { .. } | Self::Release(_) => 0,
        }
    }
}

impl Count {
    /// How often the loop runs with this uniform block.
    pub fn rounds(self, words: &[u32]) -> u32 {
        match self {
            Self::Fixed(rounds) => rounds,
            Self::Uniform { word, min, max, peeled } => {
                let asked = u32::try_from(words[word as usize].cast_signed()).unwrap_or(0);
                asked.min(max).max(min).saturating_sub(peeled)
            }
        }
    }
}

impl Target {
    /// The slot that is written, if one is.
    pub fn slot(self) -> Option<SlotId> {
        match self {
            Self::Slot(slot) | Self::Both(slot) => Some(slot),
            Self::Output => None,
        }
    }
}
