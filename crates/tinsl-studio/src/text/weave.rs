//! Rewrites the statements of a `weave`. Those that a change does not touch stay as they are.

use tinsl_compiler::source::ROOT;
use tinsl_compiler::syntax::{TokenKind, tokenize};
use tinsl_compiler::weaving::Weave;

use super::{Edit, apply, catalog, indentation, line_end, line_start};
use crate::compile::Draft;

/// An arrow, as the indices of the nodes at its tail and its head.
pub type Arrow = (usize, usize);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    Connect(Arrow),
    Disconnect(Arrow),
    Move {
        old: Arrow,
        new: Arrow,
    },
    Remove(usize),
    /// Adds a function, from a library module or from the text, on an arrow or else at the end.
    Add {
        module: Option<&'static str>,
        function: String,
        on: Option<Arrow>,
    },
}

/// Every arrow, once.
pub fn arrows(weave: &Weave) -> Vec<Arrow> {
    let mut arrows = Vec::new();
    for pair in weave.strands.iter().flat_map(|strand| strand.nodes.windows(2)) {
        if !arrows.contains(&(pair[0].0, pair[1].0)) {
            arrows.push((pair[0].0, pair[1].0));
        }
    }
    arrows
}

/// The text of `draft` after a change to one of its weaves.
pub fn rewrite(draft: &Draft, weave: &Weave, change: &Change) -> String {
    let text = &draft.text;
    let mut loom = Loom::new(weave);
    match *change {
        Change::Connect(arrow) => loom.connect(arrow),
        Change::Disconnect(arrow) => loom.cut(arrow),
        Change::Move { old, new } => {
            loom.cut(old);
            loom.connect(new);
        }
        Change::Remove(node) => loom.remove(node),
        Change::Add { module, ref function, on } => return add(draft, weave, module, function, on),
    }
    apply(text, loom.edits(text))
}

/// Wires the node in if that compiles, and otherwise leaves it loose, to be connected by hand.
fn add(
    draft: &Draft,
    weave: &Weave,
    module: Option<&str>,
    function: &str,
    on: Option<Arrow>,
) -> String {
    let text = &draft.text;
    let (name, import) = match module.map(|module| catalog::reach(text, module)) {
        Some((alias, import)) => (format!("{alias}::{function}"), import),
        None => (function.to_owned(), None),
    };
    if weave.nodes.iter().any(|node| node.name == name) {
        return text.clone();
    }
    let node = weave.nodes.len();
    let attempt = |place: &dyn Fn(&mut Loom<'_>)| {
        let mut loom = Loom::new(weave);
        loom.names.push(name.clone());
        place(&mut loom);
        apply(text, loom.edits(text).into_iter().chain(import.clone()).collect())
    };
    let arrows = arrows(weave);
    let last = (0..node).find(|node| arrows.iter().all(|(from, _)| from != node));
    let wired = match (on, last) {
        (Some(arrow), _) => Some(attempt(&|loom| loom.splice(arrow, node))),
        (None, Some(last)) => Some(attempt(&|loom| loom.connect((last, node)))),
        (None, None) => None,
    };
    let compiles = |text: &String| {
        !Draft { text: text.clone(), ..draft.clone() }.check().compilation.has_errors()
    };
    wired.filter(compiles).unwrap_or_else(|| {
        attempt(&|loom| loom.chains.push(Chain { strand: None, nodes: vec![node] }))
    })
}

/// `a -> b -> c`, and the statement whose place it takes; with none it goes at the end.
struct Chain {
    strand: Option<usize>,
    nodes: Vec<usize>,
}

struct Loom<'a> {
    weave: &'a Weave,
    names: Vec<String>,
    chains: Vec<Chain>,
}

impl<'a> Loom<'a> {
    fn new(weave: &'a Weave) -> Self {
        let chain = |index| Chain { strand: Some(index), nodes: written(weave, index) };
        let names = weave.nodes.iter().map(|node| node.name.clone()).collect();
        Self { weave, names, chains: (0..weave.strands.len()).map(chain).collect() }
    }

    fn feature(&self, chain: &Chain) -> Option<usize> {
        self.weave.strands[chain.strand?].feature
    }

    fn connect(&mut self, (from, to): Arrow) {
        if from == to
            || self.chains.iter().any(|chain| chain.nodes.windows(2).any(|pair| pair == [from, to]))
        {
            return;
        }
        // Growing a chain inside a feature would add the node to the feature.
        let grows =
            |chain: &Chain| chain.nodes.last() == Some(&from) && self.feature(chain).is_none();
        match self.chains.iter().rposition(grows) {
            Some(index) => self.chains[index].nodes.push(to),
            None => self.chains.push(Chain { strand: None, nodes: vec![from, to] }),
        }
        self.drop_needless([from, to]);
    }

    fn cut(&mut self, (from, to): Arrow) {
        let split = |chain: &Chain| {
            let pieces = chain.nodes.chunk_by(|a, b| (*a, *b) != (from, to));
            pieces
                .map(|nodes| Chain { strand: chain.strand, nodes: nodes.to_vec() })
                .collect::<Vec<_>>()
        };
        self.chains = self.chains.iter().flat_map(split).collect();
        self.drop_needless([from, to]);
    }

    fn splice(&mut self, (from, to): Arrow, node: usize) {
        for chain in &mut self.chains {
            if let Some(at) = chain.nodes.windows(2).position(|pair| pair == [from, to]) {
                chain.nodes.insert(at + 1, node);
            }
        }
    }

    /// Its neighbours in a chain are joined, and so are those of a node with one arrow each way.
    fn remove(&mut self, node: usize) {
        let arrows = arrows(self.weave);
        let before: Vec<_> =
            arrows.iter().filter(|arrow| arrow.1 == node).map(|arrow| arrow.0).collect();
        let after: Vec<_> =
            arrows.iter().filter(|arrow| arrow.0 == node).map(|arrow| arrow.1).collect();
        self.chains.iter_mut().for_each(|chain| chain.nodes.retain(|other| *other != node));
        self.chains.retain(|chain| !chain.nodes.is_empty());
        if let ([from], [to]) = (&before[..], &after[..]) {
            self.connect((*from, *to));
        }
        self.drop_needless(before.into_iter().chain(after));
    }

    /// Drops each statement that only names one of `nodes`, where another names it as well.
    fn drop_needless(&mut self, nodes: impl IntoIterator<Item = usize>) {
        for node in nodes {
            while let Some(index) = (0..self.chains.len()).rfind(|&index| {
                let feature = self.feature(&self.chains[index]);
                let stands_in = |(other, chain): (usize, &Chain)| {
                    other != index
                        && chain.nodes.contains(&node)
                        && (feature.is_none() || self.feature(chain) == feature)
                };
                self.chains[index].nodes == [node] && self.chains.iter().enumerate().any(stands_in)
            }) {
                self.chains.remove(index);
            }
        }
    }

    fn edits(&self, text: &str) -> Vec<Edit> {
        let of = |strand| self.chains.iter().filter(move |chain| chain.strand == strand);
        let statement = |chain: &Chain| {
            chain
                .nodes
                .iter()
                .map(|node| self.names[*node].as_str())
                .collect::<Vec<_>>()
                .join(" -> ")
                + ";"
        };
        let mut edits = Vec::new();
        for (index, strand) in self.weave.strands.iter().enumerate() {
            if !of(Some(index)).map(|chain| &chain.nodes).eq([&written(self.weave, index)]) {
                edits.push(replacement(
                    text,
                    strand.span.range(),
                    of(Some(index)).map(statement).collect(),
                ));
            }
        }
        let close = self.weave.span.end as usize - 1;
        let start = line_start(text, close);
        for added in of(None).map(statement) {
            edits.push(if text[start..close].trim().is_empty() {
                (start..start, format!("{}  {added}\n", indentation(text, close)))
            } else {
                (close..close, format!("{added} "))
            });
        }
        edits
    }
}

fn written(weave: &Weave, strand: usize) -> Vec<usize> {
    weave.strands[strand].nodes.iter().map(|(node, _)| *node).collect()
}

/// Puts `statements` in place of one, and keeps the comments that were inside it.
fn replacement(text: &str, range: std::ops::Range<usize>, statements: Vec<String>) -> Edit {
    let (old, indent) = (&text[range.clone()], indentation(text, range.start));
    let comments = tokenize(old, ROOT).into_iter().filter(|token| token.kind == TokenKind::Comment);
    let comments: String =
        comments.map(|token| format!("{}\n{indent}", &old[token.span.range()])).collect();
    let (start, end) = (line_start(text, range.start), line_end(text, range.end));
    let starts_line = text[start..range.start].trim().is_empty();
    let after = &text[range.end..end];
    if !statements.is_empty() || !comments.is_empty() {
        let gap = if starts_line { format!("\n{indent}") } else { " ".to_owned() };
        (range, comments + &statements.join(&gap))
    } else if starts_line && after.trim().is_empty() {
        (start..(end + 1).min(text.len()), String::new())
    } else {
        (range.start..end - after.trim_start().len(), String::new())
    }
}
