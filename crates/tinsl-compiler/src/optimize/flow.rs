//! Where the contents of each texture come from, through loops, frames and variants.
//!
//! Paths meet at explicit joins, as in SSA form, so that a question about any number of frames is
//! one search of this graph rather than an iteration to a fixed point.

use super::program::{Op, Program, written_by};
use crate::graph::TextureId;

/// What gives a texture its contents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    /// An earlier frame.
    Frame,
    Import,
    Draw,
    Copy,
    /// One of several paths.
    Join,
}

/// The contents of a texture at some point.
pub(super) struct Contents {
    pub source: Source,
    /// The contents that it is made from.
    pub inputs: Vec<usize>,
}

pub(super) struct Flow {
    /// The first are what each texture holds between frames.
    pub contents: Vec<Contents>,
    /// What each op other than a group writes, in the order of [`Program::rewrite_ops`].
    pub results: Vec<usize>,
    /// What the passes that present read.
    pub presented: Vec<usize>,
}

impl Flow {
    pub fn of(program: &Program) -> Self {
        let textures = program.effect.textures.len();
        let contents =
            (0..textures).map(|_| Contents { source: Source::Frame, inputs: Vec::new() });
        let mut flow =
            Self { contents: contents.collect(), results: Vec::new(), presented: Vec::new() };
        let mut current: Vec<usize> = (0..textures).collect();
        for frame in &program.frames {
            flow.follow(program, &frame.ops, &mut current);
            for texture in written_by(&frame.ops) {
                let last = std::mem::replace(&mut current[texture.index()], texture.index());
                flow.contents[texture.index()].inputs.push(last);
            }
        }
        flow
    }

    /// Marks `roots` and what they are made from, passing only through sources that `follows` accepts.
    pub fn upstream(&self, mut roots: Vec<usize>, follows: fn(Source) -> bool) -> Vec<bool> {
        let mut marked = vec![false; self.contents.len()];
        while let Some(index) = roots.pop() {
            if !std::mem::replace(&mut marked[index], true) && follows(self.contents[index].source)
            {
                roots.extend(&self.contents[index].inputs);
            }
        }
        marked
    }

    fn add(&mut self, source: Source, inputs: Vec<usize>) -> usize {
        self.contents.push(Contents { source, inputs });
        self.contents.len() - 1
    }

    fn follow(&mut self, program: &Program, ops: &[Op], current: &mut [usize]) {
        for op in ops {
            let result = match op {
                Op::Import(..) => self.add(Source::Import, Vec::new()),
                Op::Copy { from, .. } => self.add(Source::Copy, vec![current[from.index()]]),
                Op::Draw(draw) => {
                    let reads = program.facts(draw.pass.function).reads.iter();
                    let inputs: Vec<usize> = reads.map(|(id, _)| current[id.index()]).collect();
                    if draw.pass.presents {
                        self.presented.extend(&inputs);
                    }
                    self.add(Source::Draw, inputs)
                }
                Op::Group(guard, body) => {
                    self.follow_group(program, body, guard.may_skip(), guard.may_repeat(), current);
                    continue;
                }
            };
            self.results.push(result);
            if let Some(target) = op.target() {
                current[target.index()] = result;
            }
        }
    }

    fn follow_group(
        &mut self,
        program: &Program,
        body: &[Op],
        may_skip: bool,
        may_repeat: bool,
        current: &mut [usize],
    ) {
        let enter = |texture: TextureId| {
            let before = current[texture.index()];
            current[texture.index()] = self.add(Source::Join, vec![before]);
            (texture.index(), before, current[texture.index()])
        };
        let entries: Vec<_> = written_by(body).into_iter().map(enter).collect();
        self.follow(program, body, current);
        for (texture, before, entry) in entries {
            if may_repeat {
                self.contents[entry].inputs.push(current[texture]);
            }
            if may_skip {
                current[texture] = self.add(Source::Join, vec![before, current[texture]]);
            }
        }
    }
}
