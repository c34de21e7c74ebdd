//! Who reads the value of each draw in a list of ops, under whatever name.

use std::collections::HashMap;

use crate::graph::TextureId;
use crate::optimize::facts::Access;
use crate::optimize::liveness::{self, Live};
use crate::optimize::program::{Op, Program, written_by};
use crate::schedule::report::Obstacle;

/// A texture as one draw finds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Input {
    pub texture: TextureId,
    /// The op that last wrote it, if that is in the list.
    pub writer: Option<usize>,
    /// The draw whose value it holds, if that is in the list.
    pub draw: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct OpUses {
    /// The draw whose value this op writes: itself, or the one that it copies.
    pub value: Option<usize>,
    pub inputs: Vec<Input>,
    /// The draws that read its value.
    pub readers: Vec<usize>,
    /// The passes as written that copy its value.
    pub copy_origins: Vec<u32>,
    /// Why its value must be in a texture.
    pub obstacle: Option<Obstacle>,
    /// The textures that must hold its value after the list.
    pub left_in: Vec<TextureId>,
}

pub(super) struct Uses {
    pub ops: Vec<OpUses>,
    writers: HashMap<TextureId, usize>,
}

impl Uses {
    /// `after` is what is live once `ops` have run.
    pub fn of(program: &Program, ops: &[Op], after: &Live) -> Self {
        let needed_by_groups = needed_by_groups(program, ops, after.clone());
        let mut uses = Self { ops: vec![OpUses::default(); ops.len()], writers: HashMap::new() };
        for (index, op) in ops.iter().enumerate() {
            match op {
                Op::Import(..) => {}
                Op::Draw(draw) => {
                    let facts = program.facts(draw.pass.function);
                    for &(texture, access) in &facts.reads {
                        uses.read(index, texture, access, facts.takes_derivatives);
                    }
                    uses.ops[index].value = Some(index);
                    // Which pixels a derivative compares depends on where the viewport starts.
                    uses.ops[index].obstacle =
                        facts.takes_derivatives.then_some(Obstacle::Derivatives);
                }
                Op::Copy { from, origin, .. } => {
                    uses.ops[index].value = uses.input(*from).draw;
                    if let Some(draw) = uses.ops[index].value {
                        uses.ops[draw].copy_origins.extend(origin);
                    }
                }
                Op::Group(_, body) => {
                    // Where the first draw would not merge anyway, that is the more useful reason.
                    let first = match body.first() {
                        Some(Op::Draw(draw)) => Some(program.facts(draw.pass.function)),
                        _ => None,
                    };
                    for &texture in &needed_by_groups[&index] {
                        let obstacle = match first.and_then(|facts| facts.access(texture)) {
                            Some(Access::Anywhere) => Obstacle::ReadElsewhere,
                            _ => Obstacle::ReadInGroup,
                        };
                        uses.pin(texture, obstacle);
                    }
                }
            }
            uses.writers.extend(written_by(&ops[index..=index]).into_iter().map(|it| (it, index)));
        }
        for texture in written_by(ops).into_iter().filter(|&texture| after.contains(texture)) {
            if let Some(draw) = uses.input(texture).draw {
                uses.ops[draw].left_in.push(texture);
            }
        }
        uses
    }

    fn input(&self, texture: TextureId) -> Input {
        let writer = self.writers.get(&texture).copied();
        Input { texture, writer, draw: writer.and_then(|writer| self.ops[writer].value) }
    }

    fn read(&mut self, reader: usize, texture: TextureId, access: Access, takes_derivatives: bool) {
        let input = self.input(texture);
        self.ops[reader].inputs.push(input);
        if let Some(draw) = input.draw {
            self.ops[draw].readers.push(reader);
        }
        if takes_derivatives {
            self.pin(texture, Obstacle::Derivatives);
        } else if access != Access::Here {
            self.pin(texture, Obstacle::ReadElsewhere);
        }
    }

    fn pin(&mut self, texture: TextureId, obstacle: Obstacle) {
        if let Some(draw) = self.input(texture).draw {
            self.ops[draw].obstacle.get_or_insert(obstacle);
        }
    }
}

/// The textures that must be up to date before each group: those that it reads or may leave as they are.
fn needed_by_groups(
    program: &Program,
    ops: &[Op],
    mut live: Live,
) -> HashMap<usize, Vec<TextureId>> {
    let mut needed = HashMap::new();
    for (index, op) in ops.iter().enumerate().rev() {
        liveness::step_back(program, op, &mut live);
        if let Op::Group(_, body) = op {
            let mut textures = liveness::read_first(program, body).ids();
            textures.extend(written_by(body).into_iter().filter(|&texture| live.contains(texture)));
            needed.insert(index, textures);
        }
    }
    needed
}
