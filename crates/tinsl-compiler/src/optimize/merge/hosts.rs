//! Decides which draws are computed within which others, their hosts.

use super::uses::{Input, Uses};
use crate::limits;
use crate::optimize::facts::{Facts, LOAD_COST};
use crate::optimize::program::{Op, Program};
use crate::schedule::report::Obstacle;

/// The most work for one pixel that merging puts in a shader. Past it a draw saved is no gain, and
/// drivers cut loops short.
pub(in crate::optimize) const MERGED_COST: u64 = 30_000;
/// The most operations, once inlined, since a driver takes more than linear time over a shader.
const MERGED_SIZE: u64 = 4_000;
const MERGED_PASSES: usize = 64;
/// What a draw costs for each pixel, apart from its shader.
const DRAW_COST: u64 = 40;
/// The most draws that may each repeat a cheap pass.
const REPEATS: usize = 4;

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
}

pub(super) struct Hosts(Vec<Entry>);

impl Hosts {
    /// Works backwards, so that the hosts of a draw's readers are known before its own.
    pub fn choose(program: &Program, ops: &[Op], uses: &Uses) -> Self {
        let mut this = Self(vec![Entry::default(); ops.len()]);
        for (index, op) in ops.iter().enumerate().rev() {
            let Op::Draw(draw) = op else { continue };
            let (facts, uses) = (program.facts(draw.pass.function), &uses.ops[index]);
            let mut hosts: Vec<usize> =
                uses.readers.iter().flat_map(|&reader| &this.0[reader].hosts).copied().collect();
            hosts.sort_unstable();
            hosts.dedup();
            let obstacle =
                uses.obstacle.or_else(|| this.refusal(index, facts, &uses.inputs, &hosts));
            if obstacle.is_some() || hosts.is_empty() || draw.pass.presents {
                hosts = vec![index];
            }
            for &host in &hosts {
                let inputs = this.inputs_with(host, index, &uses.inputs);
                let host = &mut this.0[host];
                host.members.push(index);
                host.inputs = inputs;
                host.cost = host.cost.saturating_add(facts.cost);
                host.size = host.size.saturating_add(facts.inlined_size);
            }
            this.0[index].hosts = hosts;
            this.0[index].obstacle = obstacle.filter(|_| !draw.pass.presents);
        }
        this
    }

    pub fn is_merged(&self, draw: usize) -> bool {
        self.0[draw].members.is_empty()
    }

    pub fn obstacle(&self, draw: usize) -> Option<Obstacle> {
        self.0[draw].obstacle
    }

    /// The draws that `host` computes, in order. It is the last.
    pub fn members(&self, host: usize) -> Vec<usize> {
        self.0[host].members.iter().rev().copied().collect()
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
            let host = &self.0[index];
            let is_too_large = host.members.len() >= MERGED_PASSES
                || host.cost.saturating_add(facts.cost) > MERGED_COST
                || host.size.saturating_add(facts.inlined_size) > MERGED_SIZE;
            let reads = self.inputs_with(index, draw, inputs).len();
            let too_many_reads = (reads > limits::READS).then_some(Obstacle::TooManyReads);
            is_too_large.then_some(Obstacle::TooLarge).or(too_many_reads)
        })
    }

    /// What `host` would read if it computed `draw` from `inputs`.
    fn inputs_with(&self, host: usize, draw: usize, inputs: &[Input]) -> Vec<Input> {
        let mut all = self.0[host].inputs.clone();
        all.retain(|input| input.draw != Some(draw) && !inputs.contains(input));
        all.extend(inputs);
        all
    }
}
