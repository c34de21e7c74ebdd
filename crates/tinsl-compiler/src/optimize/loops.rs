//! Lets passes merge across the ends of loops, without tables that grow with the count.

use super::compose::Composer;
use super::facts::Access;
use super::merge::MERGED_COST;
use super::program::{Draw, Guard, Op, Program, written_by};
use crate::graph::{Count, TextureId};

/// The largest body, in ops, that is written out again for one round.
const PEELED_BODY: usize = 32;
/// The most ops that peeling adds to a frame.
const PEELED_OPS: usize = 512;
/// How many ops after a loop are searched for a reader.
const LOOKAHEAD: usize = 16;

/// Runs a loop within its shader, if it is one draw that reads only its own pixel of the round
/// before. Returns whether any loop was such.
pub(super) fn move_into_shaders(program: &mut Program, composer: &mut Composer) -> bool {
    let mut moved = false;
    program.rewrite_frames(|program, ops| move_loops(program, composer, ops, &mut moved));
    moved
}

fn move_loops(
    program: &mut Program,
    composer: &mut Composer,
    ops: Vec<Op>,
    moved: &mut bool,
) -> Vec<Op> {
    let mut done = Vec::with_capacity(ops.len());
    for op in ops {
        let Op::Group(guard, body) = op else {
            done.push(op);
            continue;
        };
        let body = move_loops(program, composer, body, moved);
        let replacement = match guard {
            Guard::Loop(count) => in_shader(program, composer, count, &body),
            _ => None,
        };
        *moved |= replacement.is_some();
        done.extend(replacement.unwrap_or_else(|| vec![Op::Group(guard, body)]));
    }
    done
}

fn in_shader(
    program: &mut Program,
    composer: &mut Composer,
    count: Count,
    body: &[Op],
) -> Option<Vec<Op>> {
    let [Op::Draw(draw), copies @ ..] = body else { return None };
    let mut names = vec![draw.pass.target?];
    for op in copies {
        match op {
            Op::Copy { from, into, .. } if names.contains(from) => names.push(*into),
            _ => return None,
        }
    }
    let (least, most) = Guard::Loop(count).runs();
    let facts = program.facts(draw.pass.function);
    let fed_back: Vec<_> = facts.reads.iter().filter(|(id, _)| names.contains(id)).collect();
    let texture = match fed_back[..] {
        [] if least > 0 => return Some(body.to_vec()),
        [&(texture, Access::Here)] if least > 0 || copies.is_empty() => texture,
        _ => return None,
    };
    let at_once = (MERGED_COST / 2 / facts.cost.saturating_add(16)) as u32;
    let mut rounds = |count: Count| {
        let mut pass = draw.pass.clone();
        pass.function = composer.repeat(program, pass.function, texture, count, pass.span);
        let draw = Draw { pass, ..draw.clone() };
        [Op::Draw(draw)].into_iter().chain(copies.iter().cloned()).collect::<Vec<_>>()
    };
    match count {
        _ if most <= at_once => Some(rounds(count)),
        Count::Fixed(count) if at_once > 1 => {
            let mut ops = repeated(Count::Fixed(count / at_once), rounds(Count::Fixed(at_once)));
            if count % at_once > 0 {
                ops.extend(rounds(Count::Fixed(count % at_once)));
            }
            Some(ops)
        }
        _ => None,
    }
}

fn repeated(count: Count, body: Vec<Op>) -> Vec<Op> {
    match Guard::Loop(count).runs() {
        (_, 0) => Vec::new(),
        (1, 1) => body,
        _ => vec![Op::Group(Guard::Loop(count), body)],
    }
}

/// Moves the first or last round out of each loop whose ends could then merge with a neighbour.
///
/// `loop 9 { a; b }` becomes `a; loop 8 { b; a }; b`, so `b` also meets the `a` of the next round.
pub(super) fn peel(program: &mut Program) -> bool {
    let mut peeled = false;
    program.rewrite_frames(|program, ops| {
        let mut spare = PEELED_OPS;
        let ops = peel_loops(program, ops, &mut spare);
        peeled |= spare < PEELED_OPS;
        ops
    });
    peeled
}

fn peel_loops(program: &Program, mut ahead: Vec<Op>, spare: &mut usize) -> Vec<Op> {
    let mut done: Vec<Op> = Vec::with_capacity(ahead.len());
    ahead.reverse();
    while let Some(op) = ahead.pop() {
        let (mut count, mut body) = match op {
            Op::Group(Guard::Loop(count), body) => (count, body),
            Op::Group(guard, body) => {
                done.push(Op::Group(guard, peel_loops(program, body, spare)));
                continue;
            }
            _ => {
                done.push(op);
                continue;
            }
        };
        let mut last_round = Vec::new();
        if starts_at_own_pixel(program, &body, &done) && take_round(&mut count, &body, spare) {
            done.push(body[0].clone());
            last_round = body[1..].to_vec();
            body.rotate_left(1);
        }
        if last_round.is_empty()
            && ends_at_own_pixel(program, &body, &ahead)
            && take_round(&mut count, &body, spare)
        {
            last_round = body.clone();
        }
        ahead.extend(last_round.into_iter().rev());
        if count == Count::Fixed(1) {
            ahead.extend(body.into_iter().rev());
        } else {
            done.extend(repeated(count, peel_loops(program, body, spare)));
        }
    }
    done
}

/// Takes a round off `count`, if one is sure to run and the body may be written out again.
fn take_round(count: &mut Count, body: &[Op], spare: &mut usize) -> bool {
    let (mut size, mut is_cached) = (0, false);
    for op in body {
        op.walk(&mut |op| {
            size += 1;
            is_cached |= matches!(op, Op::Group(Guard::Changed(_), _));
        });
    }
    // Two copies of a cached group would each think that they knew what its texture holds.
    if is_cached || size > PEELED_BODY.min(*spare) || Guard::Loop(*count).may_skip() {
        return false;
    }
    *spare -= size;
    match count {
        Count::Fixed(rounds) => *rounds -= 1,
        Count::Uniform { peeled, .. } => *peeled += 1,
    }
    true
}

/// Whether the first draw could take in a pass from before the loop or from the round before.
fn starts_at_own_pixel(program: &Program, body: &[Op], before: &[Op]) -> bool {
    let Some(Op::Draw(first)) = body.first() else { return false };
    let recent = &before[before.len().saturating_sub(LOOKAHEAD)..];
    let earlier = recent.iter().chain(&body[1..]).filter(|op| !matches!(op, Op::Import(..)));
    let facts = program.facts(first.pass.function);
    let mut written = earlier.flat_map(|op| written_by(std::slice::from_ref(op)));
    written.any(|texture| facts.access(texture) == Some(Access::Here))
}

/// Whether a draw soon after the loop could take in one from its last round. `ahead` is reversed.
fn ends_at_own_pixel(program: &Program, body: &[Op], ahead: &[Op]) -> bool {
    let first_access = |texture: TextureId| {
        for op in ahead.iter().rev().take(LOOKAHEAD) {
            let op = match op {
                Op::Group(Guard::Loop(_), body) => body.first()?,
                _ => op,
            };
            if let Op::Draw(draw) = op
                && let Some(access) = program.facts(draw.pass.function).access(texture)
            {
                return Some(access);
            }
            if op.target() == Some(texture) {
                break;
            }
        }
        None
    };
    let mergeable = written_by(body).into_iter().filter(|&it| !program.texture(it).keep);
    mergeable.take(PEELED_BODY).any(|texture| first_access(texture) == Some(Access::Here))
}
