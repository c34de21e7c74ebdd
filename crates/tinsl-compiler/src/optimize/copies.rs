//! Turns passes that yield a texture unchanged into renamings.

use std::collections::HashMap;

use super::facts::Access;
use super::program::{Op, Program};
use super::symbolic::{Lane, Scope};
use crate::graph::{Pass, TextureId};

pub(super) fn rename_copies(program: &mut Program) {
    let mut known = HashMap::new();
    program.rewrite_ops(|program, op| {
        let Op::Draw(draw) = op else { return };
        let Some(into) = draw.pass.target.filter(|_| !draw.pass.presents) else { return };
        let source = known.entry((draw.pass.function, into));
        if let Some(from) = *source.or_insert_with(|| copied_texture(program, &draw.pass, into)) {
            *op = Op::Copy { from, into, origin: draw.origins.last().copied() };
        }
    });
}

fn copied_texture(program: &Program, pass: &Pass, into: TextureId) -> Option<TextureId> {
    program.facts(pass.function).reads.iter().find(|(_, access)| *access == Access::Here)?;
    let target = program.texture(into);
    let result = Scope::new(program, pass.function, target.extent, &[]).result();
    let &Lane::Channel(from, _) = result.first()? else { return None };
    let mut stored = result.iter().zip(0..).take(target.format.channels());
    let is_unchanged = stored.all(|(lane, channel)| *lane == Lane::Channel(from, channel));
    (is_unchanged && program.texture(from).format == target.format).then_some(from)
}
