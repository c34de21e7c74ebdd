//! Carries a machine's state over to an edited plan.

use std::collections::HashMap;

use super::{Machine, Source, State};
use crate::{Count, Extent, Format, Plan, Sampling, SlotId, Step};

impl Machine {
    /// Changes from `old` to `new`, which will run its variant with this index.
    ///
    /// A slot keeps its texture if its name, extent and format are the same. A `once` that has run
    /// stays done if it would do the same work again. Textures that no slot points at are freed.
    pub fn replace_plan(&mut self, old: &Plan, new: &Plan, variant: usize) {
        let mut state = State::new(new);
        if old.space == new.space {
            let held: HashMap<_, _> = (old.slots.iter().zip(&self.state.slots))
                .filter(|(_, source)| matches!(source, Some(Source::Texture(_))))
                .map(|(slot, source)| (&slot.name, (slot.extent, slot.format, *source)))
                .collect();
            for (slot, source) in new.slots.iter().zip(&mut state.slots) {
                *source = (held.get(&slot.name))
                    .filter(|(extent, format, _)| (*extent, *format) == (slot.extent, slot.format))
                    .and_then(|(.., source)| *source);
            }
            for (id, name) in new.onces.iter().enumerate() {
                state.fired[id] = old.onces.iter().position(|old| old == name).is_some_and(|was| {
                    self.state.fired[was] && work(old, was, variant) == work(new, id, variant)
                });
            }
        }
        self.restore(&state);
        self.commands.clear();
        for (texture, holders) in self.textures.iter_mut().zip(&self.holders) {
            texture.take_if(|_| *holders == 0);
        }
    }
}

/// Part of a step, with every index replaced by what it stands for.
#[derive(PartialEq)]
enum Work<'a> {
    Shader(&'a str),
    Read(Texture<'a>, Option<Sampling>),
    Write(Texture<'a>),
    Repeat(Count),
    EndRepeat,
}

type Texture<'a> = (&'a str, Extent, Format);

/// What a `once` does in the given variant or, if it is not there, in the first that has it.
fn work(plan: &Plan, once: usize, variant: usize) -> Vec<Work<'_>> {
    let mut work = Vec::new();
    for variant in plan.variants.get(variant).into_iter().chain(&plan.variants) {
        for (at, step) in variant.steps.iter().enumerate() {
            if matches!(step, Step::Once { id, .. } if *id as usize == once) {
                describe(plan, &variant.steps[at + 1..][..step.length()], &mut work);
            }
        }
        if !work.is_empty() {
            break;
        }
    }
    work
}

fn describe<'a>(plan: &'a Plan, mut steps: &'a [Step], work: &mut Vec<Work<'a>>) {
    let texture = |slot: SlotId| {
        let slot = &plan.slots[slot as usize];
        (&*slot.name, slot.extent, slot.format)
    };
    while let Some((step, rest)) = steps.split_first() {
        steps = rest;
        match *step {
            Step::Draw(pass) => {
                let pass = &plan.passes[pass as usize];
                work.push(Work::Shader(&plan.shaders[pass.shader as usize]));
                work.extend(pass.reads.iter().map(|it| Work::Read(texture(it.slot), it.sampler)));
                work.extend(pass.target.slot().map(|slot| Work::Write(texture(slot))));
            }
            Step::Alias { from, into } => {
                work.extend([Work::Read(texture(from), None), Work::Write(texture(into))]);
            }
            Step::Import { into, .. } => work.push(Work::Write(texture(into))),
            Step::Repeat { count, length } => {
                let (body, rest) = rest.split_at(length as usize);
                work.push(Work::Repeat(count));
                describe(plan, body, work);
                work.push(Work::EndRepeat);
                steps = rest;
            }
            Step::Release(_) | Step::Once { .. } | Step::IfChanged { .. } => {}
        }
    }
}
