//! The form of the pass graph that the optimiser rewrites and the scheduler reads.

use std::collections::HashMap;

use tinsl_plan::Extent;

use super::facts::Facts;
use super::set::IdSet;
use crate::arena::Arena;
use crate::graph::{Count, Effect, Node, Pass, Texture, TextureId};
use crate::ir::{Function, FunctionId, GlobalId, Uniform};
use crate::schedule::report::{Obstacle, Written};

/// An effect whose frames are being rewritten.
pub(crate) struct Program {
    /// Its `variants` are empty: `frames` stands for them.
    pub effect: Effect,
    pub frames: Vec<Frame>,
    /// How many of the textures come from the source. The optimiser's own follow them.
    pub source_textures: usize,
    facts: Vec<Facts>,
    /// The optimiser's own textures, by name. Variants share them.
    spares: HashMap<String, TextureId>,
    /// The frame that is being rewritten.
    current: usize,
}

/// What one variant does in a frame.
pub(crate) struct Frame {
    pub ops: Vec<Op>,
    /// The passes as written, which `origins` index.
    pub written: Vec<Written>,
    /// How many spare textures it has taken, like each texture and for each purpose.
    spares_taken: HashMap<(TextureId, &'static str), u32>,
}

/// A step of a frame.
#[derive(Clone, Debug)]
pub(crate) enum Op {
    Import(u32, TextureId),
    Draw(Draw),
    /// Makes `into` another name for the contents of `from`.
    Copy {
        from: TextureId,
        into: TextureId,
        origin: Option<u32>,
    },
    Group(Guard, Vec<Op>),
}

/// A pass, which may do the work of several as written.
#[derive(Clone, Debug)]
pub(crate) struct Draw {
    pub pass: Pass,
    /// The passes as written whose work it does. The last gives it its value.
    pub origins: Vec<u32>,
    /// Why it was not merged into a reader.
    pub obstacle: Option<Obstacle>,
    /// For a pass that presents one value and stores another.
    pub stored: Option<Stored>,
}

/// What goes to a draw's target, when that is not its own value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stored {
    /// Holds it once the draw's function has run.
    pub global: GlobalId,
    /// Computes it alone.
    pub function: FunctionId,
}

impl Draw {
    pub fn new(pass: Pass, origin: Option<u32>) -> Self {
        Self { pass, origins: origin.into_iter().collect(), obstacle: None, stored: None }
    }
}

/// What decides how often a group runs.
#[derive(Clone, Debug)]
pub(crate) enum Guard {
    Loop(Count),
    Once(String),
    Changed(Dependencies),
}

/// What a value that no input affects is computed from, besides the output's size.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Dependencies {
    pub uniforms: IdSet<Uniform>,
    pub time: bool,
}

impl Dependencies {
    pub fn add(&mut self, other: &Self) {
        self.uniforms.add_all(&other.uniforms);
        self.time |= other.time;
    }
}

impl Guard {
    /// The least and the greatest number of times that the group runs when it is reached.
    pub fn runs(&self) -> (u32, u32) {
        match *self {
            Self::Loop(Count::Fixed(count)) => (count, count),
            Self::Loop(Count::Uniform { min, max, peeled, .. }) => (min - peeled, max - peeled),
            Self::Once(_) | Self::Changed(_) => (0, 1),
        }
    }

    pub fn may_skip(&self) -> bool {
        self.runs().0 == 0
    }

    pub fn may_repeat(&self) -> bool {
        self.runs().1 > 1
    }
}

impl Op {
    /// Calls `visit` on this op and every one inside it, in order.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Op)) {
        visit(self);
        if let Self::Group(_, body) = self {
            body.iter().for_each(|op| op.walk(visit));
        }
    }

    /// Like [`walk`](Self::walk), for rewriting.
    pub fn walk_mut(&mut self, visit: &mut dyn FnMut(&mut Op)) {
        visit(self);
        if let Self::Group(_, body) = self {
            body.iter_mut().for_each(|op| op.walk_mut(visit));
        }
    }

    /// The texture that this op itself writes. A group has none.
    pub fn target(&self) -> Option<TextureId> {
        match self {
            Self::Import(_, into) | Self::Copy { into, .. } => Some(*into),
            Self::Draw(draw) => draw.pass.target,
            Self::Group(..) => None,
        }
    }
}

/// Every texture that `ops` may write, each once.
pub(crate) fn written_by(ops: &[Op]) -> Vec<TextureId> {
    let mut written = Vec::new();
    ops.iter().for_each(|op| op.walk(&mut |op| written.extend(op.target())));
    written.sort_unstable();
    written.dedup();
    written
}

impl Program {
    pub fn new(source: &Effect, keep_textures: bool) -> Self {
        let mut effect = Effect {
            interface: source.interface.clone(),
            code: source.code.clone(),
            textures: source.textures.clone(),
            variants: Vec::new(),
        };
        for (id, texture) in source.textures.iter() {
            effect.textures[id].keep = texture.input.is_none() && (texture.keep || keep_textures);
        }
        let frames = source.variants.iter().map(|nodes| {
            let mut written = Vec::new();
            let ops = ops_from(nodes, &source.textures, &mut written);
            Frame { ops, written, spares_taken: HashMap::new() }
        });
        let (mut frames, source_textures) = (Vec::from_iter(frames), effect.textures.len());
        if frames.len() > 1 {
            super::twins::share_pass_functions(&mut effect.code, &mut frames);
        }
        let (facts, spares) = Default::default();
        let mut program = Self { effect, frames, source_textures, facts, spares, current: 0 };
        program.study_new_functions();
        program
    }

    /// The effect, with each frame as nodes that give the same pictures. Some may follow the
    /// pass that presents.
    pub fn into_effect(self) -> Effect {
        let variants = self.frames.into_iter().map(|frame| nodes_from(frame.ops)).collect();
        Effect { variants, ..self.effect }
    }

    pub fn facts(&self, function: FunctionId) -> &Facts {
        &self.facts[function.index()]
    }

    pub fn all_facts(&self) -> &[Facts] {
        &self.facts
    }

    /// Lets `simplify` change each function in place, given the facts of those that it can call.
    pub fn simplify_functions(&mut self, mut simplify: impl FnMut(&mut Function, &[Facts])) {
        self.facts.clear();
        for index in 0..self.effect.code.functions.len() {
            let function = &mut self.effect.code.functions[FunctionId::new(index)];
            simplify(function, &self.facts);
            self.facts.push(Facts::of(function, &self.effect.interface, &self.facts));
        }
    }

    /// A texture that can stand for `like`, and that nothing in the current frame uses yet.
    pub fn spare_texture(&mut self, like: TextureId, purpose: &'static str) -> TextureId {
        let taken = self.frames[self.current].spares_taken.entry((like, purpose)).or_default();
        *taken += 1;
        let textures = &mut self.effect.textures;
        let name = match *taken {
            1 => format!("{} ({purpose})", textures[like].name),
            number => format!("{} ({purpose} {number})", textures[like].name),
        };
        *self.spares.entry(name).or_insert_with_key(|name| {
            textures.add(Texture { name: name.clone(), keep: false, ..textures[like].clone() })
        })
    }

    pub fn add_function(&mut self, function: Function) -> FunctionId {
        let id = self.effect.code.functions.add(function);
        self.study_new_functions();
        id
    }

    /// Catches up with functions that were added to the code directly.
    pub fn study_new_functions(&mut self) {
        for index in self.facts.len()..self.effect.code.functions.len() {
            let function = &self.effect.code.functions[FunctionId::new(index)];
            let facts = Facts::of(function, &self.effect.interface, &self.facts);
            self.facts.push(facts);
        }
    }

    pub fn texture(&self, id: TextureId) -> &Texture {
        &self.effect.textures[id]
    }

    /// The size of what a pass draws.
    pub fn extent(&self, pass: &Pass) -> Extent {
        pass.target.map_or(Extent::FULL, |target| self.texture(target).extent)
    }

    /// Replaces the ops of each frame in turn with what `rewrite` makes of them.
    pub fn rewrite_frames(&mut self, mut rewrite: impl FnMut(&mut Self, Vec<Op>) -> Vec<Op>) {
        for index in 0..self.frames.len() {
            self.current = index;
            let ops = std::mem::take(&mut self.frames[index].ops);
            self.frames[index].ops = rewrite(self, ops);
        }
    }

    /// Calls `rewrite` on every op of every frame, in order.
    pub fn rewrite_ops(&mut self, mut rewrite: impl FnMut(&mut Self, &mut Op)) {
        self.rewrite_frames(|program, mut ops| {
            ops.iter_mut().for_each(|op| op.walk_mut(&mut |op| rewrite(program, op)));
            ops
        });
    }
}

fn ops_from(nodes: &[Node], textures: &Arena<Texture>, written: &mut Vec<Written>) -> Vec<Op> {
    let mut ops = Vec::with_capacity(nodes.len());
    for node in nodes {
        let (guard, body) = match node {
            &Node::Import(input, into) => {
                ops.push(Op::Import(input, into));
                continue;
            }
            &Node::Copy { from, into } => {
                ops.push(Op::Copy { from, into, origin: None });
                continue;
            }
            Node::Pass(pass) => {
                ops.push(Op::Draw(Draw::new(pass.clone(), Some(written.len() as u32))));
                written.push(Written::new(pass, textures));
                continue;
            }
            Node::Loop(count, body) => (Guard::Loop(*count), body),
            Node::Once(name, body) => (Guard::Once(name.clone()), body),
        };
        let first = written.len();
        let body = ops_from(body, textures, written);
        match guard.runs() {
            (_, 0) => written[first..].iter_mut().for_each(Written::never_runs),
            (1, 1) => ops.extend(body),
            _ => ops.push(Op::Group(guard, body)),
        }
    }
    ops
}

fn nodes_from(ops: Vec<Op>) -> Vec<Node> {
    let mut nodes = Vec::with_capacity(ops.len());
    for op in ops {
        match op {
            Op::Import(input, into) => nodes.push(Node::Import(input, into)),
            Op::Draw(Draw { pass, stored: Some(Stored { function, .. }), .. }) => {
                nodes.push(Node::Pass(Pass { target: None, ..pass.clone() }));
                nodes.push(Node::Pass(Pass { function, presents: false, ..pass }));
            }
            Op::Draw(draw) => nodes.push(Node::Pass(draw.pass)),
            Op::Copy { from, into, .. } => nodes.push(Node::Copy { from, into }),
            Op::Group(Guard::Loop(count), body) => nodes.push(Node::Loop(count, nodes_from(body))),
            Op::Group(Guard::Once(name), body) => nodes.push(Node::Once(name, nodes_from(body))),
            Op::Group(Guard::Changed(_), body) => nodes.extend(nodes_from(body)),
        }
    }
    nodes
}
