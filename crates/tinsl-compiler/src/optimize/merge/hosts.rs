//! Decides which draws are computed within which others, their hosts.

use tinsl_plan::Extent;

use super::uses::{Input, Uses};
use crate::limits;
use crate::optimize::facts::{Facts, LOAD_COST};
use crate::optimize::program::{Draw, Op, Program};
use crate::schedule::report::Obstacle;

/// The most work for one pixel that merging puts in a shader. Past it a draw saved is no gain, and
/// drivers cut loops short.
pub(in crate::optimize) const MERGED_COST: u64 = 30_000;
/// The most operations, once inlined, since a driver takes more than linear time over a shader.
const MERGED_SIZE: u64 = 4_000;
/// A host takes in no more once it does the work of this many passes as written.
const MERGED_PASSES: usize = 64;
/// What a draw costs for each pixel, apart from its shader.
const DRAW_COST: u64 = 40;
/// The most draws that may each repeat a cheap pass.
const REPEATS: usize = 4;
/// The most work that is stored from the draw that presents, which runs twice if the host asks
/// for an output rectangle.
const STORED_COST: u64 = 400;

#[derive(Clone, Default)]
struct Entry {
    /// The draws that compute this one's value: itself, unless it is merged.
    hosts: Vec<usize>,
    obstacle: Option<Obstacle>,
    /// For a host, what it runs (itself first, then backwards), reads and costs.
    members: Vec<usize>,
    inputs: Vec<Input>,
    cost: u64,
    size: u64,
    passes: usize,
}

pub(super) struct Hosts {
    entries: Vec<Entry>,
    /// The draw that is merged into the one that presents, and still stored by it.
    pub stored: Option<usize>,
}

impl Hosts {
    /// Works backwards, so that the hosts of a draw's readers are known before its own.
    pub fn choose(program: &Program, ops: &[Op], uses: &Uses, may_store: bool) -> Self {
        let mut this = Self { entries: vec![Entry::default(); ops.len()], stored: None };
        let mut free_target = ops.len().checked_sub(1).filter(|&last| {
            may_store && matches!(&ops[last], Op::Draw(draw) if has_free_target(program, draw))
        });
        for (index, op) in ops.iter().enumerate().rev() {
            let Op::Draw(draw) = op else { continue };
            let (facts, uses) = (program.facts(draw.pass.function), &uses.ops[index]);
            let mut hosts: Vec<usize> = uses
                .readers
                .iter()
                .flat_map(|&reader| &this.entries[reader].hosts)
                .copied()
                .collect();
            hosts.sort_unstable();
            hosts.dedup();
            let is_kept = uses.left_in.iter().any(|&texture| program.texture(texture).keep);
            let lasts = uses
                .left_in
                .first()
                .map(|_| if is_kept { Obstacle::Kept } else { Obstacle::ReadLater });
            let mut obstacle = uses
                .obstacle
                .or(lasts)
                .or_else(|| this.refusal(index, facts, &uses.inputs, &hosts));
            if let Some(last) = free_target
                && lasts.is_some()
                && uses.obstacle.is_none()
                && hosts.iter().all(|&host| host == last)
                && program.extent(&draw.pass) == Extent::FULL
                && facts.cost <= STORED_COST
                && this.refusal(index, facts, &uses.inputs, &[last]).is_none()
            {
                (this.stored, free_target, obstacle, hosts) = (Some(index), None, None, vec![last]);
            }
            if obstacle.is_some() || hosts.is_empty() || draw.pass.presents {
                hosts = vec![index];
            }
            for &host in &hosts {
                let inputs = this.inputs_with(host, index, &uses.inputs);
                let host = &mut this.entries[host];
                host.members.push(index);
                host.inputs = inputs;
                host.passes += draw.origins.len();
                host.cost = host.cost.saturating_add(facts.cost);
                host.size = host.size.saturating_add(facts.inlined_size);
            }
            this.entries[index].hosts = hosts;
            this.entries[index].obstacle = obstacle.filter(|_| !draw.pass.presents);
        }
        this
    }

    pub fn is_merged(&self, draw: usize) -> bool {
        self.entries[draw].members.is_empty()
    }

    pub fn obstacle(&self, draw: usize) -> Option<Obstacle> {
        self.entries[draw].obstacle
    }

    /// The draws that `host` computes, in order. It is the last.
    pub fn members(&self, host: usize) -> Vec<usize> {
        self.entries[host].members.iter().rev().copied().collect()
    }

    fn refusal(
        &self,
        draw: usize,
        facts: &Facts,
        inputs: &[Input],
        hosts: &[usize],
    ) -> Option<Obstacle> {
        let repeats = hosts.len().saturating_sub(1) as u64;
        let saved = DRAW_COST + LOAD_COST * hosts.len() as u64;
        if hosts.len() > REPEATS || facts.cost.saturating_mul(repeats) > saved {
            return Some(Obstacle::Costly);
        }
        hosts.iter().find_map(|&index| {
            let host = &self.entries[index];
            let is_too_large = host.passes >= MERGED_PASSES
                || host.cost.saturating_add(facts.cost) > MERGED_COST
                || host.size.saturating_add(facts.inlined_size) > MERGED_SIZE;
            let reads = self.inputs_with(index, draw, inputs).len();
            let too_many_reads = (reads > limits::READS).then_some(Obstacle::TooManyReads);
            is_too_large.then_some(Obstacle::TooLarge).or(too_many_reads)
        })
    }

    /// What `host` would read if it computed `draw` from `inputs`.
    fn inputs_with(&self, host: usize, draw: usize, inputs: &[Input]) -> Vec<Input> {
        let mut all = self.entries[host].inputs.clone();
        all.retain(|input| input.draw != Some(draw) && !inputs.contains(input));
        all.extend(inputs);
        all
    }
}

fn has_free_target(program: &Program, draw: &Draw) -> bool {
    let Draw { pass, .. } = draw;
    pass.presents && pass.target.is_none() && !program.facts(pass.function).takes_derivatives
}
