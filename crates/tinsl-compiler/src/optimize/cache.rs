//! Skips passes that no input affects, until a value that they depend on changes.

use std::collections::HashMap;
use std::ops::Range;

use super::liveness::{self, Live};
use super::program::{Dependencies, Guard, Op, Program, written_by};
use crate::graph::{Count, TextureId};

/// Work for one pixel past which reading a stored result beats computing it within its reader.
const COSTLY: u64 = 64;

/// Which passes to cache.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// Those that cost too much to be merged into a pass that runs in every frame.
    BeforeMerging,
    /// All that are still draws, and costly ones that depend on the time, which may stand still.
    AfterMerging,
}

pub(super) fn cache_passes(program: &mut Program, scope: Scope) {
    let lasting = liveness::between_frames(program);
    program.rewrite_frames(|program, ops| {
        let contents = written_by(&ops).into_iter().map(|texture| (texture, None)).collect();
        let settled = settled_by_onces(&ops);
        Cacher { program, scope, contents }.cache(ops, &lasting, &settled)
    });
}

/// For each `once` of a frame, the textures that nothing changes after it has run.
fn settled_by_onces(ops: &[Op]) -> HashMap<usize, Vec<TextureId>> {
    let mut last_writers: HashMap<TextureId, Option<usize>> = HashMap::new();
    for (index, op) in ops.iter().enumerate() {
        let is_once = matches!(op, Op::Group(Guard::Once(_), _));
        for texture in written_by(&ops[index..=index]) {
            let last = last_writers.entry(texture).or_insert(Some(index));
            *last = last.and(is_once.then_some(index));
        }
    }
    let mut settled: HashMap<usize, Vec<TextureId>> = HashMap::new();
    for (texture, once) in last_writers {
        once.into_iter().for_each(|once| settled.entry(once).or_default().push(texture));
    }
    settled
}

/// Neighbouring ops that are skipped together.
struct Run {
    ops: Range<usize>,
    dependencies: Dependencies,
    cost: u64,
}

struct Cacher<'a> {
    program: &'a mut Program,
    scope: Scope,
    /// What each texture's contents depend on, or `None` if they may change in any frame.
    /// A texture that is absent never changes.
    contents: HashMap<TextureId, Option<Dependencies>>,
}

impl Cacher<'_> {
    fn cache(
        &mut self,
        mut ops: Vec<Op>,
        after: &Live,
        settled: &HashMap<usize, Vec<TextureId>>,
    ) -> Vec<Op> {
        let mut after_loops = HashMap::new();
        let mut live = after.clone();
        for (index, op) in ops.iter().enumerate().rev() {
            if let Op::Group(guard @ Guard::Loop(_), body) = op {
                after_loops
                    .insert(index, liveness::at_end_of_body(self.program, guard, body, &live));
            }
            liveness::step_back(self.program, op, &mut live);
        }
        let mut runs: Vec<Run> = Vec::new();
        for (index, op) in ops.iter_mut().enumerate() {
            let written = written_by(std::slice::from_ref(op));
            let mut dependencies = self.dependencies(op);
            match (&dependencies, &mut *op) {
                (Some(dependencies), _) => self.extend(&mut runs, index, op, dependencies),
                (None, Op::Group(Guard::Changed(own), _)) => dependencies = Some(own.clone()),
                (None, Op::Group(Guard::Loop(_), body)) => {
                    self.contents.extend(written.iter().map(|&texture| (texture, None)));
                    *body = self.cache(std::mem::take(body), &after_loops[&index], &HashMap::new());
                }
                _ => {}
            }
            self.contents.extend(written.into_iter().map(|it| (it, dependencies.clone())));
            for texture in settled.get(&index).into_iter().flatten() {
                self.contents.remove(texture);
            }
        }
        runs.retain(|run| {
            let is_all = self.scope == Scope::AfterMerging && !run.dependencies.time;
            run.cost > if is_all { 0 } else { COSTLY }
        });
        self.wrap(ops, runs, after.clone())
    }

    /// What `op` depends on, if it can be skipped when none of that has changed.
    fn dependencies(&self, op: &Op) -> Option<Dependencies> {
        let mut all = Dependencies::default();
        let mut read = match op {
            Op::Draw(draw) => {
                self.program.facts(draw.pass.function).reads.iter().map(|(id, _)| *id).collect()
            }
            _ => liveness::read_first(self.program, std::slice::from_ref(op)).ids(),
        };
        let mut can_skip = true;
        op.walk(&mut |op| match op {
            Op::Draw(draw) if !draw.pass.presents => {
                all.add(&self.program.facts(draw.pass.function).dependencies);
            }
            Op::Copy { .. } => {}
            Op::Group(guard @ Guard::Loop(count), body) => {
                if let Count::Uniform { id, .. } = count {
                    all.uniforms.insert(*id);
                }
                if guard.may_skip() {
                    read.extend(written_by(body));
                }
            }
            _ => can_skip = false,
        });
        for contents in read.iter().filter_map(|texture| self.contents.get(texture)) {
            all.add(contents.as_ref()?);
        }
        (can_skip && (self.scope == Scope::AfterMerging || !all.time)).then_some(all)
    }

    /// Adds `op` to the last run, unless that would make costly work run more often.
    fn extend(&self, runs: &mut Vec<Run>, index: usize, op: &Op, dependencies: &Dependencies) {
        let cost = self.cost(op);
        if let Some(run) = runs.last_mut().filter(|run| run.ops.end == index) {
            let mut both = run.dependencies.clone();
            both.add(dependencies);
            let may_widen = self.scope == Scope::BeforeMerging && run.cost <= COSTLY;
            if both == *dependencies && (may_widen || both == run.dependencies) {
                *run = Run {
                    ops: run.ops.start..index + 1,
                    dependencies: both,
                    cost: run.cost.saturating_add(cost),
                };
                return;
            }
        }
        runs.push(Run { ops: index..index + 1, dependencies: dependencies.clone(), cost });
    }

    fn cost(&self, op: &Op) -> u64 {
        match op {
            Op::Draw(draw) => self.program.facts(draw.pass.function).cost.max(1),
            Op::Group(guard, body) => {
                let round = body.iter().map(|op| self.cost(op)).fold(0, u64::saturating_add);
                round.saturating_mul(guard.runs().1.into())
            }
            Op::Import(..) | Op::Copy { .. } => 0,
        }
    }

    /// Guards each run, and keeps its results where no other pass writes.
    fn wrap(&mut self, mut ops: Vec<Op>, runs: Vec<Run>, mut live: Live) -> Vec<Op> {
        let mut reversed = Vec::with_capacity(ops.len());
        for run in runs.into_iter().rev() {
            for op in ops.split_off(run.ops.end).into_iter().rev() {
                liveness::step_back(self.program, &op, &mut live);
                reversed.push(op);
            }
            let mut body = ops.split_off(run.ops.start);
            let mut results = written_by(&body);
            results.retain(|&texture| live.contains(texture));
            body.iter().rev().for_each(|op| liveness::step_back(self.program, op, &mut live));
            for texture in results {
                let cached = self.program.spare_texture(texture, "cached");
                body.push(Op::Copy { from: texture, into: cached, origin: None });
                reversed.push(Op::Copy { from: cached, into: texture, origin: None });
            }
            reversed.push(Op::Group(Guard::Changed(run.dependencies), body));
        }
        ops.extend(reversed.into_iter().rev());
        ops
    }
}
