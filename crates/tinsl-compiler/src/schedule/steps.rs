//! Writes a frame as steps, releasing each slot after its last reader so that textures are shared.

use std::collections::HashMap;

use tinsl_plan::{Step, Text};

use super::passes::{Passes, slot};
use super::report::{Fate, Rate, Written};
use crate::graph::{Count, Pass, TextureId};
use crate::layout::Layout;
use crate::optimize::liveness::{self, Live};
use crate::optimize::program::{Draw, Guard, Op, Program};

/// The names of the plan's `once` groups.
#[derive(Default)]
pub(super) struct Onces {
    pub names: Vec<Text>,
    ids: HashMap<String, u32>,
}

impl Onces {
    fn id(&mut self, name: &str) -> u32 {
        *self.ids.entry(name.to_owned()).or_insert_with(|| {
            self.names.push(name.to_owned().into());
            self.names.len() as u32 - 1
        })
    }
}

/// An op that is needed, or the end of a texture's life.
enum Item<'a> {
    Step(Step),
    /// A draw, and whether anything reads its target.
    Draw(&'a Draw, bool),
    Rename(TextureId, TextureId, Option<u32>),
    Group(&'a Guard, Vec<Item<'a>>),
}

pub(super) struct Writer<'a, 'b> {
    pub program: &'a Program,
    pub layout: &'a Layout,
    pub passes: &'a mut Passes<'b>,
    pub onces: &'a mut Onces,
    pub written: &'a mut [Written],
}

impl<'a> Writer<'a, '_> {
    /// `lasting` is what is live between frames.
    pub fn frame(mut self, ops: &'a [Op], lasting: &Live) -> Vec<Step> {
        let mut live = lasting.clone();
        let mut items = self.items_in_reverse(ops, &mut live);
        release(lasting.without(&live), &mut items);
        let mut steps = Vec::new();
        self.write(items, Rate::Always, &mut steps);
        for pass in self.written.iter_mut().filter(|pass| pass.fates.is_empty()) {
            pass.fates.push(Fate::Dropped);
        }
        steps
    }

    /// Turns `live` from what is live after `ops` into what is live before them.
    fn items_in_reverse(&self, ops: &'a [Op], live: &mut Live) -> Vec<Item<'a>> {
        let mut items = Vec::new();
        for op in ops.iter().rev() {
            let is_read = op.target().is_some_and(|target| live.contains(target));
            match op {
                Op::Import(..) if !is_read => {}
                &Op::Import(input, into) => {
                    items.push(Item::Step(Step::Import { input, into: slot(into) }));
                }
                &Op::Copy { from, into, origin } => {
                    let touched = [from, into].into_iter();
                    release(touched.filter(|&id| !live.contains(id)), &mut items);
                    items.push(Item::Rename(from, into, origin));
                }
                Op::Draw(draw) => {
                    let stored = draw.pass.target.filter(|_| is_read || !draw.pass.presents);
                    let reads = self.program.facts(draw.pass.function).reads.iter();
                    let others = reads.map(|(id, _)| *id).filter(|&id| Some(id) != stored);
                    release(others.chain(stored).filter(|&id| !live.contains(id)), &mut items);
                    items.push(Item::Draw(draw, stored.is_some()));
                }
                Op::Group(guard, body) => {
                    self.group_in_reverse(guard, body, live, &mut items);
                    continue;
                }
            }
            liveness::step_back(self.program, op, live);
        }
        items
    }

    fn group_in_reverse(
        &self,
        guard: &'a Guard,
        body: &'a [Op],
        live: &mut Live,
        items: &mut Vec<Item<'a>>,
    ) {
        let at_end = liveness::at_end_of_body(self.program, guard, body, live);
        let mut at_start = at_end.clone();
        let mut inner = self.items_in_reverse(body, &mut at_start);
        let mut before = at_start.clone();
        if guard.may_skip() {
            before.add_all(live);
        }
        let mut entering = before.clone();
        if guard.may_repeat() {
            entering.add_all(&at_end);
        }
        release(entering.without(&at_start), &mut inner);
        let leaving = if guard.may_skip() { &entering } else { &at_end };
        release(leaving.without(live), items);
        items.push(Item::Group(guard, inner));
        *live = before;
    }

    fn write(&mut self, reversed: Vec<Item<'_>>, rate: Rate, steps: &mut Vec<Step>) {
        for item in reversed.into_iter().rev() {
            match item {
                Item::Step(step) => steps.push(step),
                Item::Draw(draw, stores) => steps.push(Step::Draw(self.draw(draw, stores, rate))),
                Item::Rename(from, into, origin) => {
                    if from != into {
                        steps.push(Step::Alias { from: slot(from), into: slot(into) });
                    }
                    origin.into_iter().for_each(|origin| self.note(origin, Fate::Renamed));
                }
                Item::Group(guard, body) => {
                    let start = steps.len();
                    steps.push(self.header(guard, 0));
                    self.write(body, rate.max(rate_of(guard)), steps);
                    steps[start] = self.header(guard, (steps.len() - start - 1) as u32);
                }
            }
        }
    }

    fn draw(&mut self, draw: &Draw, stores: bool, rate: Rate) -> u32 {
        let pass = if stores {
            self.passes.add(&draw.pass, draw.stored.map(|stored| stored.global))
        } else {
            self.passes.add(&Pass { target: None, ..draw.pass.clone() }, None)
        };
        if let Some((&last, merged)) = draw.origins.split_last() {
            self.note(last, Fate::Drawn { pass, rate, obstacle: draw.obstacle });
            merged.iter().for_each(|&origin| self.note(origin, Fate::Merged { pass, into: last }));
        }
        pass
    }

    fn note(&mut self, origin: u32, fate: Fate) {
        let fates = &mut self.written[origin as usize].fates;
        if !fates.contains(&fate) {
            fates.push(fate);
        }
    }

    fn header(&mut self, guard: &Guard, length: u32) -> Step {
        match *guard {
            Guard::Loop(Count::Fixed(count)) => {
                Step::Repeat { count: tinsl_plan::Count::Fixed(count), length }
            }
            Guard::Loop(Count::Uniform { id, min, max, peeled }) => {
                let word = self.layout.start(id);
                Step::Repeat {
                    count: tinsl_plan::Count::Uniform { word, min, max, peeled },
                    length,
                }
            }
            Guard::Once(ref name) => Step::Once { id: self.onces.id(name), length },
            Guard::Changed(ref dependencies) => {
                let uniforms = dependencies.uniforms.ids().into_iter();
                let words = uniforms.flat_map(|id| self.layout.words(id)).collect();
                Step::IfChanged { words, time: dependencies.time, length }
            }
        }
    }
}

fn release(textures: impl IntoIterator<Item = TextureId>, items: &mut Vec<Item<'_>>) {
    items.extend(textures.into_iter().map(|texture| Item::Step(Step::Release(slot(texture)))));
}

fn rate_of(guard: &Guard) -> Rate {
    match guard {
        Guard::Loop(_) => Rate::Always,
        Guard::Once(_) => Rate::Once,
        Guard::Changed(dependencies) if dependencies.time => Rate::WhenTimeChanges,
        Guard::Changed(dependencies) if dependencies.uniforms.ids().is_empty() => Rate::WhenResized,
        Guard::Changed(_) => Rate::WhenUniformsChange,
    }
}
