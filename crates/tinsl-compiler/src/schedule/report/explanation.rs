//! A plan and its report for one setting of the uniforms, ready to print or to draw as a graph.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use tinsl_plan::machine::{Command, Frame, Machine, Source};
use tinsl_plan::{Plan, Target};

use super::{Fate, Obstacle, Rate, Written};
use crate::schedule::Planned;
use crate::source::{Sources, Span};

/// The size at which textures are counted. Only fixed sizes can tell one from another.
const OUTPUT: [u32; 2] = [1280, 720];
/// Frames are run until each slot could have passed its texture on, or this many steps have run.
const MOST_STEPS: usize = 300_000;
const EXCERPT_CHARACTERS: usize = 40;

/// What one variant does in a steady frame, in which the time and the inputs change.
#[derive(Clone, Debug)]
pub struct Explanation<'a> {
    /// The plan that it explains.
    pub plan: &'a Plan,
    /// An index into the plan's variants.
    pub variant: usize,
    /// The draws in a steady frame.
    pub draws_per_frame: usize,
    /// The textures that the effect allocates.
    pub textures: usize,
    /// The passes as written.
    pub passes: Vec<PassNote<'a>>,
    /// The variant's draws, in the order in which they first appear.
    pub draws: Vec<DrawNode>,
    /// What each draw reads, in the order of the draws.
    pub edges: Vec<Edge>,
    pub(super) words: &'a [u32],
    pub(super) weaving_text: Vec<String>,
    pub(super) weaving_dot: Vec<String>,
    /// The index in `draws` of each of the plan's passes.
    pub(super) numbers: HashMap<u32, usize>,
}

/// A pass as written, in words.
#[derive(Clone, Debug)]
pub struct PassNote<'a> {
    /// The facts.
    pub written: &'a Written,
    /// `file:line`, of the outermost call for a pass in a procedure.
    pub place: String,
    /// The start of that call or expression, on one line.
    pub excerpt: String,
    /// A sentence for each of its fates. Draws and passes are numbered from 1.
    pub outcomes: Vec<String>,
}

/// A draw of the plan.
#[derive(Clone, Debug)]
pub struct DrawNode {
    /// An index into the plan's passes.
    pub pass: u32,
    /// The indices of the passes as written whose work it does.
    pub holds: Vec<usize>,
    /// When it runs.
    pub rate: Rate,
    /// How often it runs in a steady frame.
    pub runs: usize,
    /// The name of the texture that it writes.
    pub target: Option<String>,
    /// Whether it writes the output.
    pub presents: bool,
}

/// A texture that one draw reads.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    /// An index into the explanation's draws.
    pub to: usize,
    /// What filled the texture.
    pub from: Origin,
    /// The name under which it is read.
    pub texture: String,
    /// Whether it was filled in an earlier frame.
    pub is_from_earlier_frame: bool,
}

/// What filled a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// The host, as the plan's input with this index.
    Input(u32),
    /// The explanation's draw with this index.
    Draw(usize),
}

impl<'a> Explanation<'a> {
    /// `words` is the uniform block, which selects the variant and sets the counts of loops.
    pub fn new(planned: &'a Planned, sources: &Sources, words: &'a [u32]) -> Self {
        let plan = &planned.plan;
        let variant = plan.variant_index(words);
        let written = &planned.report.variants[variant].written;
        let (draws, numbers) = draws_of(plan, variant, written);
        let passes = written.iter().map(|written| {
            let span = written.calls.first().copied().unwrap_or(written.span);
            let outcomes = written.fates.iter().map(|fate| outcome(fate, &numbers)).collect();
            PassNote {
                written,
                place: span.describe(sources),
                excerpt: excerpt(sources, span),
                outcomes,
            }
        });
        let (passes, edges) = (passes.collect(), Vec::new());
        let mut this = Self {
            weaving_text: planned.report.weaving.text(sources),
            weaving_dot: planned.report.weaving.dot(sources),
            plan,
            variant,
            draws_per_frame: 0,
            textures: 0,
            passes,
            draws,
            edges,
            words,
            numbers,
        };
        this.rehearse();
        this
    }

    /// Runs frames without a GPU, and notes what reads what.
    fn rehearse(&mut self) {
        let plan = self.plan;
        let mut machine = Machine::new(plan, OUTPUT);
        let mut filled_by: HashMap<u32, (usize, usize)> = HashMap::new();
        // A draw reads a cached texture in the frame that fills it too, which is the edge to show.
        let mut edges: BTreeMap<(usize, Origin, u32), bool> = BTreeMap::new();
        let mut total = 0;
        for frame in 0..plan.slots.len() + 2 {
            machine.run(plan, &Frame::new(self.words, frame as f32));
            self.draws.iter_mut().for_each(|draw| draw.runs = 0);
            for command in machine.commands() {
                match command {
                    Command::Clear { into, .. } | Command::Import { into, .. } => {
                        filled_by.remove(into);
                    }
                    Command::Draw { pass, reads, into } => {
                        let to = self.numbers[pass];
                        self.draws[to].runs += 1;
                        let slots = plan.passes[*pass as usize].reads.iter();
                        for (source, read) in machine.reads(reads).iter().zip(slots) {
                            let filler = match *source {
                                Source::Host(input) => Some((Origin::Input(input), frame)),
                                Source::Texture(id) => filled_by
                                    .get(&id)
                                    .map(|&(draw, when)| (Origin::Draw(draw), when)),
                            };
                            if let Some((from, when)) = filler {
                                *edges.entry((to, from, read.slot)).or_insert(true) &= when < frame;
                            }
                        }
                        filled_by.extend(into.map(|id| (id, (to, frame))));
                    }
                }
            }
            total += machine.draws() + plan.variants[self.variant].steps.len();
            if frame > 0 && total > MOST_STEPS {
                break;
            }
        }
        self.draws_per_frame = machine.draws();
        self.textures = machine.textures().iter().flatten().count();
        let edge = |((to, from, slot), is_from_earlier_frame)| {
            let texture = plan.slots[slot as usize].name.to_string();
            Edge { to, from, texture, is_from_earlier_frame }
        };
        self.edges = edges.into_iter().map(edge).collect();
    }

    /// The index in `draws` of the plan's pass with this index, if the variant has it.
    pub fn draw_of(&self, pass: u32) -> Option<usize> {
        self.numbers.get(&pass).copied()
    }

    /// What the draw with this index reads.
    pub fn edges_into(&self, draw: usize) -> &[Edge] {
        let start = self.edges.partition_point(|edge| edge.to < draw);
        &self.edges[start..self.edges.partition_point(|edge| edge.to <= draw)]
    }

    /// The value of each static option, as `name=value`.
    pub fn settings(&self) -> Vec<String> {
        let options = self.plan.options.iter().filter(|option| option.stride > 0);
        let setting = |option: &tinsl_plan::Choice| {
            let index = self.variant / option.stride as usize % option.values.len();
            format!("{}={}", option.name, option.values[index])
        };
        options.map(setting).collect()
    }

    /// How many different shaders the variant uses.
    pub fn shaders(&self) -> usize {
        let shaders = self.draws.iter().map(|draw| self.plan.passes[draw.pass as usize].shader);
        shaders.collect::<BTreeSet<_>>().len()
    }
}

/// The variant's draws, and the index among them of each of the plan's passes.
fn draws_of(
    plan: &Plan,
    variant: usize,
    written: &[Written],
) -> (Vec<DrawNode>, HashMap<u32, usize>) {
    let (mut draws, mut numbers) = (Vec::new(), HashMap::new());
    for step in &plan.variants[variant].steps {
        let &tinsl_plan::Step::Draw(pass) = step else { continue };
        numbers.entry(pass).or_insert_with(|| {
            let target = plan.passes[pass as usize].target;
            draws.push(DrawNode {
                pass,
                holds: Vec::new(),
                rate: Rate::Always,
                runs: 0,
                target: target.slot().map(|slot| plan.slots[slot as usize].name.to_string()),
                presents: !matches!(target, Target::Slot(_)),
            });
            draws.len() - 1
        });
    }
    for (index, fate) in written
        .iter()
        .enumerate()
        .flat_map(|(index, it)| it.fates.iter().map(move |fate| (index, fate)))
    {
        let (Fate::Drawn { pass, .. } | Fate::Merged { pass, .. }) = fate else { continue };
        let draw = &mut draws[numbers[pass]];
        if draw.holds.last() != Some(&index) {
            draw.holds.push(index);
        }
        if let Fate::Drawn { rate, .. } = fate {
            draw.rate = *rate;
        }
    }
    (draws, numbers)
}

fn outcome(fate: &Fate, numbers: &HashMap<u32, usize>) -> String {
    match *fate {
        Fate::Drawn { pass, rate, obstacle } => {
            let draw = numbers[&pass] + 1;
            match (rate, obstacle) {
                (Rate::Always, Some(obstacle)) => {
                    format!("draw {draw}, not merged: {}", obstacle.reason())
                }
                (Rate::Always, None) => format!("draw {draw}"),
                _ => format!("draw {draw}, {}", rate.describe()),
            }
        }
        Fate::Merged { pass, into } => {
            format!("merged into pass {}, in draw {}", into + 1, numbers[&pass] + 1)
        }
        Fate::Renamed => "renamed: it only copies a texture".to_owned(),
        Fate::Dropped => "dropped: its result never reaches the output".to_owned(),
        Fate::NeverRuns => "dropped: its loop has no rounds".to_owned(),
    }
}

fn excerpt(sources: &Sources, span: Span) -> String {
    let text = sources[span.source].text().get(span.range()).unwrap_or_default();
    let words = text.split_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars()));
    let mut characters: Vec<char> = words.skip(1).take(EXCERPT_CHARACTERS + 1).collect();
    if characters.len() > EXCERPT_CHARACTERS {
        characters.truncate(EXCERPT_CHARACTERS - 3);
        characters.extend(['.'; 3]);
    }
    characters.into_iter().collect()
}

impl Fate {
    /// One word for it: `drawn`, `cached`, `merged`, `renamed` or `dropped`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Drawn { rate: Rate::Always | Rate::Once, .. } => "drawn",
            Self::Drawn { .. } => "cached",
            Self::Merged { .. } => "merged",
            Self::Renamed => "renamed",
            Self::Dropped | Self::NeverRuns => "dropped",
        }
    }
}

impl Rate {
    /// When a draw runs, in words.
    pub fn describe(self) -> &'static str {
        match self {
            Self::Always => "in every frame",
            Self::WhenTimeChanges => "cached while the time and its uniforms stay the same",
            Self::WhenUniformsChange => "cached until one of its uniforms changes",
            Self::WhenResized => "cached until a resize",
            Self::Once => "once",
        }
    }
}

impl Obstacle {
    /// Why, in words.
    pub fn reason(self) -> &'static str {
        match self {
            Self::ReadElsewhere => "it is read at other pixels, or at another size",
            Self::Derivatives => "it or a reader takes derivatives",
            Self::ReadLater => "a later frame or round reads it",
            Self::Kept => "its texture is kept for the host",
            Self::ReadInGroup => "a loop, a `once` or a cached pass needs it",
            Self::Costly => "several draws read it, and repeating it would cost more",
            Self::TooManyReads => "the merged pass would read more than 16 textures",
            Self::TooLarge => "the merged shader would be too large",
            Self::HostTexture => "it saves the host's image for a later frame",
        }
    }
}
