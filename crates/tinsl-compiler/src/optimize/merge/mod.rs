//! Computes a pass within the passes that read it, when they read only their own pixel of it.
//!
//! Each list of ops is merged on its own: [`uses`] finds who reads what, [`hosts`] decides, and
//! this module rewrites. The ends of loops are the business of [`loops`](super::loops).

mod hosts;
mod uses;

use std::collections::HashMap;

use self::hosts::Hosts;
use self::uses::{Input, Uses};
use super::compose::{Composer, Redirect, Stage};
use super::liveness::{self, Live};
use super::program::{Draw, Op, Program, written_by};
use crate::graph::TextureId;
use crate::schedule::report::Obstacle;

pub(super) use hosts::MERGED_COST;

pub(super) fn merge_passes(program: &mut Program, composer: &mut Composer) {
    let lasting = liveness::between_frames(program);
    program.rewrite_frames(|program, ops| merge(program, composer, ops, &lasting));
}

/// Lets the draw that presents also compute and store one texture that a later frame needs.
///
/// No other step understands such a draw, so this comes last.
pub(super) fn store_while_presenting(program: &mut Program, composer: &mut Composer) {
    let lasting = liveness::between_frames(program);
    program.rewrite_frames(|program, ops| merge_list(program, composer, &ops, &lasting, true));
}

/// `after` is what is live once `ops` have run.
fn merge(
    program: &mut Program,
    composer: &mut Composer,
    mut ops: Vec<Op>,
    after: &Live,
) -> Vec<Op> {
    let mut live = after.clone();
    for op in ops.iter_mut().rev() {
        if let Op::Group(guard, body) = op {
            let at_end = liveness::at_end_of_body(program, guard, body, &live);
            *body = merge(program, composer, std::mem::take(body), &at_end);
        }
        liveness::step_back(program, op, &mut live);
    }
    merge_list(program, composer, &ops, after, false)
}

fn merge_list(
    program: &mut Program,
    composer: &mut Composer,
    ops: &[Op],
    after: &Live,
    may_store: bool,
) -> Vec<Op> {
    let uses = Uses::of(program, ops, after);
    let hosts = Hosts::choose(program, ops, &uses, may_store);
    Rewriter::new(program, composer, ops, &uses, &hosts).rewrite()
}

struct Rewriter<'a> {
    program: &'a mut Program,
    composer: &'a mut Composer,
    ops: &'a [Op],
    uses: &'a Uses,
    hosts: &'a Hosts,
    /// The ops that remain and may write each texture, in order.
    writers: HashMap<TextureId, Vec<usize>>,
    /// For an op, the textures to set aside before it writes them, and where.
    set_aside: HashMap<usize, Vec<(TextureId, TextureId)>>,
}

impl<'a> Rewriter<'a> {
    fn new(
        program: &'a mut Program,
        composer: &'a mut Composer,
        ops: &'a [Op],
        uses: &'a Uses,
        hosts: &'a Hosts,
    ) -> Self {
        let (writers, set_aside) = Default::default();
        let mut rewriter = Self { program, composer, ops, uses, hosts, writers, set_aside };
        for index in 0..ops.len() {
            if rewriter.remains(index) {
                for texture in written_by(&ops[index..=index]) {
                    rewriter.writers.entry(texture).or_default().push(index);
                }
            }
        }
        rewriter
    }

    /// A draw goes when it is merged, and every copy of its value goes with it.
    fn remains(&self, index: usize) -> bool {
        !self.uses.ops[index].value.is_some_and(|draw| self.hosts.is_merged(draw))
    }

    fn rewrite(mut self) -> Vec<Op> {
        let mut remaining = Vec::new();
        for (index, op) in self.ops.iter().enumerate() {
            match op {
                _ if !self.remains(index) => {}
                Op::Draw(draw) => remaining.push((index, Op::Draw(self.host(index, draw)))),
                _ => remaining.push((index, op.clone())),
            }
        }
        let mut ops = Vec::with_capacity(remaining.len());
        for (index, op) in remaining {
            for (from, into) in self.set_aside.remove(&index).unwrap_or_default() {
                ops.push(Op::Copy { from, into, origin: None });
            }
            ops.push(op);
        }
        if let [from, others @ ..] = self.stored_in() {
            ops.extend(others.iter().map(|&into| Op::Copy { from: *from, into, origin: None }));
        }
        ops
    }

    /// The textures that get their value from the draw that presents.
    fn stored_in(&self) -> &'a [TextureId] {
        self.hosts.stored.map_or(&[], |draw| &self.uses.ops[draw].left_in)
    }

    /// The draw at `host`, with all that is merged into it.
    fn host(&mut self, host: usize, draw: &Draw) -> Draw {
        let obstacle =
            draw.obstacle.filter(|it| *it == Obstacle::HostTexture).or(self.hosts.obstacle(host));
        let mut merged = Draw { obstacle, ..draw.clone() };
        let members = self.hosts.members(host);
        if members.len() == 1 {
            return merged;
        }
        merged.origins.clear();
        let mut stages = Vec::with_capacity(members.len());
        for &member in &members {
            let Op::Draw(draw) = &self.ops[member] else { continue };
            let (mut redirects, mut arguments) = (Vec::new(), Vec::new());
            for input in &self.uses.ops[member].inputs {
                if let Some(stage) = input.draw.and_then(|it| members.binary_search(&it).ok()) {
                    redirects.push((input.texture, Redirect::Parameter));
                    arguments.push(stage);
                } else if let Some(earlier) = self.earlier_contents(input, member, host) {
                    redirects.push((input.texture, Redirect::Texture(earlier)));
                }
            }
            let function = self.composer.redirect(self.program, draw.pass.function, &redirects);
            let target = draw.pass.target.filter(|_| member != host);
            let is_stored = self.hosts.stored == Some(member);
            stages.push(Stage { function, arguments, target, is_stored });
            merged.origins.extend(&draw.origins);
            if member != host {
                merged.origins.extend(&self.uses.ops[member].copy_origins);
            }
        }
        (merged.pass.function, merged.stored) =
            self.composer.chain(self.program, stages, draw.pass.span);
        if merged.stored.is_some() {
            merged.pass.target = self.stored_in().first().copied();
        }
        merged
    }

    /// Where `host` finds what `member` read, if the texture itself is written between the two.
    fn earlier_contents(&mut self, input: &Input, member: usize, host: usize) -> Option<TextureId> {
        let writers = self.writers.get(&input.texture)?;
        let &writer = writers.get(writers.partition_point(|&index| index < member))?;
        if writer >= host {
            return None;
        }
        let set_aside = self.set_aside.entry(writer).or_default();
        if let Some(&(_, earlier)) = set_aside.iter().find(|(from, _)| *from == input.texture) {
            return Some(earlier);
        }
        let earlier = self.program.spare_texture(input.texture, "earlier");
        set_aside.push((input.texture, earlier));
        Some(earlier)
    }
}
