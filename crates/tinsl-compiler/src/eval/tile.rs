//! Runs a program for a tile of pixels at once.
//!
//! All lanes share one position in the program. A lane that jumps forward waits at its label until
//! the others get there, so the pixels of a quad meet again after a branch or a loop.

use std::sync::Arc;

use super::image::Image;
use super::program::{Fixed, Instruction, Program, Read, Register};
use crate::arena::Arena;
use crate::diagnostic::{Code, Diagnostic};
use crate::graph::Texture;
use crate::source::Span;

/// Calls in one run. Only a chain of functions that each call the last twice comes near it.
const CALLS: u32 = 1 << 26;

/// What a program reads besides its registers.
#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    pub block: &'a [u32],
    pub time: f32,
    /// The size of the target.
    pub res: [u32; 2],
    /// The size of the frame's output.
    pub output: [u32; 2],
    pub textures: &'a Arena<Texture>,
    /// The contents of each texture.
    pub images: &'a [Arc<Image>],
}

/// The registers for `N` pixels, in rows of [`Tile::WIDTH`], top row first.
#[derive(Default)]
pub(super) struct Tile<const N: usize> {
    pub registers: Vec<[u32; N]>,
    /// The values of a pass's expressions, if they are wanted.
    pub reports: Option<Vec<(usize, [[u32; N]; 4])>>,
    /// For each label, the lanes that wait there, if any do.
    waiting: Vec<Option<[u32; N]>>,
    callers: Vec<usize>,
}

impl<const N: usize> Tile<N> {
    pub const WIDTH: usize = if N > 4 { 16 } else { 2 };
    pub const HEIGHT: usize = N / Self::WIDTH;

    /// Makes room for a program, and fills its fixed registers.
    pub fn prepare(&mut self, program: &Program, scene: &Scene<'_>) {
        self.registers.resize(self.registers.len().max(program.registers as usize), [0; N]);
        self.waiting.clear();
        self.waiting.resize(program.labels as usize, None);
        for &(register, source) in &program.fixed {
            let bits = match source {
                Fixed::Constant(bits) => bits,
                Fixed::Uniform(word) => scene.block.get(word as usize).copied().unwrap_or(0),
                Fixed::Time => scene.time.to_bits(),
                Fixed::Res(axis) => (scene.res[axis] as f32).to_bits(),
                Fixed::Size(texture, axis) => {
                    let given = || scene.images.get(texture.index()).map(|image| image.size);
                    let size = scene.textures[texture].extent.resolve(scene.output).or_else(given);
                    (size.unwrap_or([1, 1])[axis] as f32).to_bits()
                }
                Fixed::Apply(op, operands) => {
                    op.apply(operands.map(|operand| self.registers[operand as usize][0]))
                }
            };
            self.registers[register as usize] = [bits; N];
        }
    }

    /// Runs the lanes in which `active` is all ones, for at most `limit` rounds of loops.
    pub fn run(
        &mut self,
        program: &Program,
        scene: &Scene<'_>,
        mut active: [u32; N],
        limit: u32,
    ) -> Result<(), Diagnostic> {
        let (mut at, mut rounds, mut calls) = (program.entry as usize, 0, 0);
        let mut any_active = true;
        self.callers.clear();
        loop {
            let mut next = at + 1;
            match &program.instructions[at] {
                Instruction::Jump { test, truth, to } => {
                    any_active = self.jump(&mut active, *test, *truth, *to as usize);
                }
                Instruction::Join(label) => {
                    if let Some(waiting) = &self.waiting[*label as usize] {
                        merge(&mut active, waiting);
                        self.waiting[*label as usize] = None;
                        any_active = true;
                    }
                }
                Instruction::Repeat { top, span } => {
                    rounds += 1;
                    if rounds > limit {
                        return Err(endless(*span, limit));
                    }
                    next = *top as usize;
                }
                Instruction::Call { entry, span } => {
                    calls += 1;
                    if calls > CALLS {
                        let message = format!("gave up here after {CALLS} calls");
                        return Err(Diagnostic::new(Code::Limit, *span, message));
                    }
                    self.callers.push(next);
                    next = *entry as usize;
                }
                Instruction::Return => match self.callers.pop() {
                    Some(caller) => next = caller,
                    None => return Ok(()),
                },
                instruction => self.step(instruction, scene, &active),
            }
            at = if any_active { next } else { program.next_join[at] as usize };
        }
    }

    /// Returns whether any lane stays active.
    fn jump(&mut self, active: &mut [u32; N], test: Register, truth: bool, to: usize) -> bool {
        let (test, mut leaving) = (&self.registers[test as usize], [0; N]);
        let (mut any_leave, mut any_stay, mut lane) = (0, 0, 0);
        while lane < N {
            leaving[lane] = if (test[lane] != 0) == truth { active[lane] } else { 0 };
            active[lane] ^= leaving[lane];
            any_leave |= leaving[lane];
            any_stay |= active[lane];
            lane += 1;
        }
        if any_leave != 0 {
            merge(self.waiting[to].get_or_insert([0; N]), &leaving);
        }
        any_stay != 0
    }

    fn step(&mut self, instruction: &Instruction, scene: &Scene<'_>, active: &[u32; N]) {
        let registers = &mut self.registers[..];
        match instruction {
            Instruction::Apply { op, into, operands } => {
                let (results, operands) = split(registers, *into, *operands);
                op.apply_lanes(operands, results);
            }
            Instruction::Copy { into, from } => {
                registers.copy_within(*from as usize..=*from as usize, *into as usize);
            }
            Instruction::Store { into, from } => {
                let (variable, [value, ..]) = split(registers, *into, [*from; 3]);
                let mut lane = 0;
                while lane < N {
                    variable[lane] ^= (variable[lane] ^ value[lane]) & active[lane];
                    lane += 1;
                }
            }
            Instruction::Gather(rows) | Instruction::Scatter(rows) => {
                let is_gather = matches!(instruction, Instruction::Gather(_));
                for lane in (0..N).filter(|&lane| is_gather || active[lane] != 0) {
                    let start = registers[rows.row as usize][lane] as usize * rows.value.len();
                    for (&cell, &value) in rows.table[start..].iter().zip(&rows.value) {
                        let (into, from) = if is_gather { (value, cell) } else { (cell, value) };
                        registers[into as usize][lane] = registers[from as usize][lane];
                    }
                }
            }
            Instruction::Read { how, texture, into, at } => {
                let (image, sampling) =
                    (&scene.images[texture.index()], scene.textures[*texture].sampling);
                let at = [&registers[at[0] as usize], &registers[at[1] as usize]];
                let channels = match how {
                    Read::Sample => image.sample_lanes(at, sampling),
                    Read::Fetch => image.fetch_lanes(at, sampling.edge),
                };
                for (&register, channel) in into.iter().zip(&channels) {
                    registers[register as usize] = *channel;
                }
            }
            Instruction::Derivative { upwards, into, of } => {
                let (changes, [values, ..]) = split(registers, *into, [*of; 3]);
                let value = |lane: usize| f32::from_bits(values[lane]);
                for (lane, change) in changes.iter_mut().enumerate() {
                    let (to, from) = match upwards {
                        true => (lane & !Self::WIDTH, lane | Self::WIDTH),
                        false => (lane | 1, lane & !1),
                    };
                    *change = (value(to) - value(from)).to_bits();
                }
            }
            Instruction::Report { expression, value } => {
                if let Some(reports) = &mut self.reports {
                    reports.push((*expression, value.map(|channel| registers[channel as usize])));
                }
            }
            _ => {}
        }
    }
}

/// Borrows one register to write and three others to read.
fn split<T>(registers: &mut [T], into: Register, [a, b, c]: [Register; 3]) -> (&mut T, [&T; 3]) {
    let (below, rest) = registers.split_at_mut(into as usize);
    let (written, above) = rest.split_at_mut(1);
    let (below, above) = (&*below, &*above);
    let read = |from: Register| {
        if from < into { &below[from as usize] } else { &above[(from - into - 1) as usize] }
    };
    (&mut written[0], [read(a), read(b), read(c)])
}

fn merge<const N: usize>(lanes: &mut [u32; N], more: &[u32; N]) {
    let mut lane = 0;
    while lane < N {
        lanes[lane] |= more[lane];
        lane += 1;
    }
}

fn endless(span: Span, limit: u32) -> Diagnostic {
    Diagnostic::new(Code::Limit, span, format!("a loop here had not ended after {limit} rounds"))
        .help("check that its condition turns false, or that it reaches a `break` or `return`")
}
