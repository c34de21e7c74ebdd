//! Derived uniforms and exported functions, for hosts that have no generated Rust to run.

use std::ops::Range;

use tinsl_math::Memo;

use super::lower::lower;
use super::program::Program;
use super::reach::{Dependencies, word_range};
use super::tile::{Scene, Tile};
use crate::arena::Arena;
use crate::diagnostic::Diagnostic;
use crate::graph::{Effect, Texture};
use crate::ir::Role;
use crate::layout::Layout;

/// Rounds of loops in one call.
const ROUNDS: u32 = 1 << 22;
/// One lane does the work; the rest of the quad is idle.
const FIRST_LANE: [u32; 4] = [u32::MAX, 0, 0, 0];

/// Fills in the derived words of a uniform block, given the time in milliseconds and the output's size.
///
/// Give it the effect of a [`Planned`](crate::schedule::Planned), which has the hoisted uniforms too.
/// A uniform whose loop never ends is zero; [`Deriver`] reports that instead.
pub fn deriver(effect: &Effect) -> impl FnMut(&mut [u32], f32, [u32; 2]) + Send + Sync + use<> {
    let mut deriver = Deriver::new(effect);
    move |block, time, output| drop(deriver.derive(block, time, output))
}

/// Computes an effect's derived uniforms, each only when something that it reads has changed.
pub struct Deriver {
    uniforms: Vec<Derived>,
    textures: Arena<Texture>,
    memo: Memo,
    tile: Tile<4>,
}

struct Derived {
    program: Program,
    words: Vec<u32>,
    range: Range<usize>,
    reads: Dependencies,
    failure: Option<Diagnostic>,
}

impl Deriver {
    /// Prepares the derived uniforms of `effect`.
    pub fn new(effect: &Effect) -> Self {
        let layout = Layout::new(&effect.interface);
        let uniforms = effect.interface.uniforms.iter().filter_map(|(id, uniform)| {
            let Role::Derived(Some(function)) = uniform.role else { return None };
            Some(Derived {
                program: lower(&effect.code, &layout, function, &[]),
                words: layout.words(id),
                range: word_range(&layout, id),
                reads: Dependencies::of(&effect.code, &layout, function),
                failure: None,
            })
        });
        Self {
            uniforms: uniforms.collect(),
            textures: effect.textures.clone(),
            memo: Memo::new(layout.total_words() as usize),
            tile: Tile::default(),
        }
    }

    /// Brings the derived words of `block`, which is the effect's whole uniform block, up to date.
    ///
    /// # Errors
    ///
    /// If a loop does not end. That uniform is then zero, and the others are still computed.
    pub fn derive(
        &mut self,
        block: &mut [u32],
        time: f32,
        output: [u32; 2],
    ) -> Result<(), Diagnostic> {
        if self.uniforms.is_empty() {
            return Ok(());
        }
        for Derived { program, words, range, reads, failure } in &mut self.uniforms {
            let frame = (reads.time.then_some(time), reads.output.then_some(output));
            if self.memo.reuse(block, range.clone(), &reads.words, frame.0, frame.1) {
                continue;
            }
            let textures = &self.textures;
            let scene = Scene { block, time, res: output, output, textures, images: &[] };
            self.tile.prepare(program, &scene);
            *failure = self.tile.run(program, &scene, FIRST_LANE, ROUNDS).err();
            for (&word, &register) in words.iter().zip(&program.result) {
                let value = self.tile.registers[register as usize][0];
                block[word as usize] = if failure.is_none() { value } else { 0 };
            }
        }
        self.memo.remember(block, time, output);
        self.uniforms.iter().find_map(|uniform| uniform.failure.clone()).map_or(Ok(()), Err)
    }
}

/// Calls one of [`Interface::exports`](crate::ir::Interface::exports), as generated Rust would.
///
/// `arguments` and `result` hold the words of [`Value`](crate::ir::Value)s. If a loop does not end,
/// the result is zero.
pub fn call_export(
    effect: &Effect,
    export: usize,
    block: &[u32],
    time: f32,
    arguments: &[u32],
    result: &mut [u32],
) {
    result.fill(0);
    let Some(function) = effect.interface.exports.get(export).and_then(|export| export.function)
    else {
        return;
    };
    let program = lower(&effect.code, &Layout::new(&effect.interface), function, &[]);
    let textures = &effect.textures;
    let scene = Scene { block, time, res: [1, 1], output: [1, 1], textures, images: &[] };
    let mut tile = Tile::<4>::default();
    tile.prepare(&program, &scene);
    for (&register, &word) in program.arguments.iter().zip(arguments) {
        tile.registers[register as usize] = [word; 4];
    }
    if tile.run(&program, &scene, FIRST_LANE, ROUNDS).is_ok() {
        for (word, &register) in result.iter_mut().zip(&program.result) {
            *word = tile.registers[register as usize][0];
        }
    }
}
