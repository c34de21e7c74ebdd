//! What a machine remembers between frames.

use super::Source;
use crate::{Plan, Step};

/// Where slots point, which `once` blocks have run, and what each `IfChanged` last saw.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct State {
    pub(super) slots: Vec<Option<Source>>,
    pub(super) fired: Vec<bool>,
    /// The variant that `memo` is laid out for, or `None` if nothing is remembered.
    variant: Option<usize>,
    /// Each `IfChanged`, as the index of its step and the start of its part of `memo`.
    memo_starts: Vec<(usize, usize)>,
    /// For each `IfChanged`, 1 if it has run, and then the values that it ran with.
    memo: Vec<u32>,
}

impl State {
    pub(super) fn new(plan: &Plan) -> Self {
        Self {
            slots: vec![None; plan.slots.len()],
            fired: vec![false; plan.onces.len()],
            ..Self::default()
        }
    }

    /// Whether the same textures are in the same slots, and the same `once` blocks have run.
    pub fn is_arranged_like(&self, other: &Self) -> bool {
        self.slots == other.slots && self.fired == other.fired
    }

    pub(super) fn reset(&mut self) {
        self.slots.fill(None);
        self.fired.fill(false);
        self.variant = None;
    }

    pub(super) fn begin_frame(&mut self, variant: usize, steps: &[Step]) {
        for slot in &mut self.slots {
            slot.take_if(|source| matches!(source, Source::Host(_)));
        }
        if self.variant.replace(variant) == Some(variant) {
            return;
        }
        self.memo_starts.clear();
        self.memo.clear();
        for (index, step) in steps.iter().enumerate() {
            if let Step::IfChanged { words, time, .. } = step {
                self.memo_starts.push((index, self.memo.len()));
                self.memo.resize(self.memo.len() + 1 + words.len() + usize::from(*time), 0);
            }
        }
    }

    /// Whether the `once` was still armed.
    pub(super) fn fire_once(&mut self, id: u32) -> bool {
        !std::mem::replace(&mut self.fired[id as usize], true)
    }

    /// Stores what the `IfChanged` at `step` depends on, and says whether that is new.
    pub(super) fn remember(&mut self, step: usize, values: impl Iterator<Item = u32>) -> bool {
        let (_, start) = self.memo_starts[self.memo_starts.partition_point(|(at, _)| *at < step)];
        let mut changed = false;
        for (old, new) in self.memo[start..].iter_mut().zip(std::iter::once(1).chain(values)) {
            changed |= std::mem::replace(old, new) != new;
        }
        changed
    }
}

impl Clone for State {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    // The derived one would allocate, and the runtime takes a copy before every frame.
    fn clone_from(&mut self, other: &Self) {
        self.slots.clone_from(&other.slots);
        self.fired.clone_from(&other.fired);
        self.variant = other.variant;
        self.memo_starts.clone_from(&other.memo_starts);
        self.memo.clone_from(&other.memo);
    }
}
