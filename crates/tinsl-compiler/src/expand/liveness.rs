//! Follows values from texture to texture, to find unread inputs and to warn of wasted work.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::Expander;
use crate::diagnostic::{Code, Diagnostic};
use crate::graph::{Count, Node, Pass, TextureId};
use crate::ir::Interface;
use crate::source::Span;

type Live = HashSet<TextureId>;

/// What some nodes read before they write it, and what they are sure to write.
#[derive(Default)]
struct Flow {
    needs: Live,
    writes: Live,
}

fn always_runs(node: &Node) -> bool {
    match node {
        Node::Once(..) => false,
        Node::Loop(Count::Uniform { min, peeled, .. }, _) => min > peeled,
        _ => true,
    }
}

fn each_step<'a>(nodes: &'a [Node], visit: &mut impl FnMut(&'a Node)) {
    for node in nodes {
        match node {
            Node::Loop(_, body) | Node::Once(_, body) => each_step(body, visit),
            _ => visit(node),
        }
    }
}

impl Expander<'_> {
    /// What a pass, copy or import reads and writes.
    fn ends(&self, node: &Node) -> (Vec<TextureId>, Option<TextureId>) {
        match node {
            Node::Pass(pass) => (
                self.summaries[pass.function.index()].sources().map(|read| read.texture).collect(),
                pass.target,
            ),
            Node::Copy { from, into } => (vec![*from], Some(*into)),
            Node::Import(_, into) => (Vec::new(), Some(*into)),
            Node::Loop(..) | Node::Once(..) => (Vec::new(), None),
        }
    }

    fn flow(&self, nodes: &[Node]) -> Flow {
        let mut flow = Flow::default();
        for node in nodes {
            let (reads, target) = self.ends(node);
            let inner = if let Node::Loop(_, body) | Node::Once(_, body) = node {
                self.flow(body)
            } else {
                Flow::default()
            };
            flow.needs.extend(
                reads
                    .into_iter()
                    .chain(inner.needs)
                    .filter(|texture| !flow.writes.contains(texture)),
            );
            flow.writes
                .extend(target.into_iter().chain(inner.writes).filter(|_| always_runs(node)));
        }
        flow
    }

    /// Walks backwards from what is `live` after `nodes`, and tells `visit` whether each step's result is read.
    fn trace<'n>(
        &self,
        nodes: &'n [Node],
        live: &mut Live,
        visit: &mut impl FnMut(&'n Node, bool),
    ) {
        for node in nodes.iter().rev() {
            let (Node::Loop(_, body) | Node::Once(_, body)) = node else {
                let (reads, target) = self.ends(node);
                visit(node, target.is_some_and(|target| live.remove(&target)));
                live.extend(reads);
                continue;
            };
            let flow = self.flow(body);
            let skipped: Vec<_> = flow
                .writes
                .into_iter()
                .filter(|texture| !always_runs(node) && live.contains(texture))
                .collect();
            if matches!(node, Node::Loop(..)) {
                live.extend(flow.needs);
            }
            self.trace(body, live, visit);
            live.extend(skipped);
        }
    }

    pub(super) fn study_flow(&mut self, variants: &[Vec<Node>], interface: &mut Interface) {
        let kept = self
            .textures
            .all
            .iter()
            .filter(|(_, texture)| texture.keep && !self.textures.keep_all)
            .map(|(id, _)| id);
        let kept: Live = kept.collect();
        let carried: Live = variants
            .iter()
            .flat_map(|nodes| self.flow(nodes).needs)
            .chain(kept.iter().copied())
            .collect();
        let visible = self.visible(variants, kept);
        let mut passes = BTreeMap::<Span, (&Pass, bool, bool)>::new();
        for nodes in variants {
            self.trace(nodes, &mut carried.clone(), &mut |node, is_read| match node {
                Node::Import(input, _) => interface.inputs[*input as usize].is_read |= is_read,
                Node::Pass(pass) => {
                    let (_, read, shown) = passes.entry(pass.span).or_insert((pass, false, false));
                    *read |= is_read || pass.presents;
                    *shown |= pass.presents
                        || pass.target.is_some_and(|target| visible.contains(&target));
                }
                _ => {}
            });
        }
        for read in
            self.summaries.iter().flat_map(|summary| &summary.reads).filter(|read| !read.has_texels)
        {
            if let tinsl_plan::Extent::Input(input) = self.textures.all[read.texture].extent {
                interface.inputs[input as usize].is_read = true;
            }
        }
        // Where one pass is unread, those that feed only it need no warning of their own.
        let all_are_read = passes.values().all(|(_, is_read, _)| *is_read);
        for (pass, is_read, is_shown) in passes.into_values() {
            if !is_read || all_are_read && !is_shown {
                self.warn_of_unused(pass, is_read);
            }
        }
        self.warn_of_unwritten(variants);
        self.warn_of_ignored_values();
    }

    fn warn_of_ignored_values(&mut self) {
        for (span, is_used) in std::mem::take(&mut self.is_value_used) {
            if !is_used && !self.program.library.contains(&span.source) {
                let warning = Diagnostic::new(
                    Code::UnusedValue,
                    span,
                    "the next expression ignores this value, so it is lost",
                );
                self.warn(warning.help("pass `prev` to the next expression; `frag` shows this value only after `refresh;`"));
            }
        }
    }

    /// The textures from which something can reach the output, in any order of passes.
    fn visible(&self, variants: &[Vec<Node>], mut visible: Live) -> Live {
        let mut sources = HashMap::<TextureId, Vec<TextureId>>::new();
        for nodes in variants {
            each_step(nodes, &mut |node| match (node, self.ends(node)) {
                (Node::Pass(Pass { presents: true, .. }), (reads, _)) => visible.extend(reads),
                (_, (reads, target)) => target
                    .into_iter()
                    .for_each(|target| sources.entry(target).or_default().extend(&reads)),
            });
        }
        let mut waiting: Vec<_> = visible.iter().copied().collect();
        while let Some(texture) = waiting.pop() {
            waiting.extend(
                sources
                    .remove(&texture)
                    .unwrap_or_default()
                    .into_iter()
                    .filter(|source| visible.insert(*source)),
            );
        }
        visible
    }

    fn warn_of_unused(&mut self, pass: &Pass, is_read: bool) {
        let Some(target) = pass.target.map(|target| &self.textures.all[target].name) else {
            return;
        };
        if self.explained.contains(&pass.span) || self.program.library.contains(&pass.span.source) {
            return;
        }
        let help = if is_read {
            format!("nothing that reads texture {target} leads to the output")
        } else {
            format!("it writes texture {target}, and nothing reads that before it is written again")
        };
        let warning =
            Diagnostic::new(Code::UnusedPass, pass.span, "the result of this pass is never used")
                .help(help);
        self.warn(
            pass.calls
                .iter()
                .take(3)
                .fold(warning, |warning, call| warning.label(*call, "in this call")),
        );
    }

    fn warn_of_unwritten(&mut self, variants: &[Vec<Node>]) {
        let (mut written, mut reads) = (Live::new(), BTreeMap::new());
        for nodes in variants {
            each_step(nodes, &mut |node| {
                written.extend(self.ends(node).1);
                let Node::Pass(pass) = node else { return };
                for read in self.summaries[pass.function.index()]
                    .sources()
                    .filter(|_| !pass.expressions.is_empty())
                {
                    reads.entry(read.texture).or_insert((read.span, pass));
                }
            });
        }
        for (texture, (read, pass)) in
            reads.into_iter().filter(|(texture, _)| !written.contains(texture))
        {
            let mut places = std::iter::once(read)
                .chain(pass.calls.iter().rev().copied())
                .filter(|span| !self.program.library.contains(&span.source));
            let Some(span) = places.next() else { continue };
            let name = &self.textures.all[texture].name;
            let mut warning = Diagnostic::new(
                Code::UnwrittenTexture,
                span,
                format!("texture {name} is read, but nothing writes it"),
            );
            let is_elsewhere =
                !pass.expressions.iter().any(|(_, expression)| expression.contains(span));
            if let Some(through) =
                places.next_back().or((is_elsewhere && span == read).then_some(pass.span))
            {
                warning = warning.label(through, "reached from here");
            }
            self.warn(
                warning.help(format!(
                    "it stays transparent black; write it with `{{ ... }} -> {name}`"
                )),
            );
        }
    }
}
