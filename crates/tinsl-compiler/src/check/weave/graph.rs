//! The shape of a weave: its nodes and arrows, whatever they carry.

use std::collections::VecDeque;

use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

#[derive(Default)]
pub struct Graph {
    /// Each node's name and first mention.
    pub nodes: Vec<(String, Span)>,
    pub arrows: Vec<Arrow>,
}

pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub span: Span,
}

impl Graph {
    pub fn connect(&mut self, from: usize, to: usize, span: Span) {
        // Features that overlap repeat the arrows that they share.
        if !self.arrows.iter().any(|arrow| (arrow.from, arrow.to) == (from, to)) {
            self.arrows.push(Arrow { from, to, span });
        }
    }

    fn arriving(&self, node: usize) -> impl Iterator<Item = &Arrow> {
        self.arrows.iter().filter(move |arrow| arrow.to == node)
    }

    /// The nodes, each after all that it depends on. The last is the weave's value.
    pub fn order(&self, span: Span) -> Result<Vec<usize>, Diagnostic> {
        let mut waiting: Vec<_> =
            (0..self.nodes.len()).map(|node| self.arriving(node).count()).collect();
        let mut order: Vec<_> = (0..self.nodes.len()).filter(|node| waiting[*node] == 0).collect();
        let mut done = 0;
        while let Some(&node) = order.get(done) {
            for arrow in self.arrows.iter().filter(|arrow| arrow.from == node) {
                waiting[arrow.to] -= 1;
                order.extend((waiting[arrow.to] == 0).then_some(arrow.to));
            }
            done += 1;
        }
        if let Some(stuck) = waiting.iter().position(|count| *count > 0) {
            return Err(self.cycle(stuck, &waiting));
        }
        let is_final = |node: &usize| self.arrows.iter().all(|arrow| arrow.from != *node);
        let finals: Vec<_> =
            (0..self.nodes.len()).filter(is_final).map(|node| &self.nodes[node]).collect();
        match finals[..] {
            [] => Err(Diagnostic::new(Code::BadWeave, span, "this weave has no nodes")
                .help("name functions, joined by arrows: `scene -> tint;`")),
            [_] => Ok(order),
            [(first, first_span), (second, second_span), ..] => Err(Diagnostic::new(
                Code::BadWeave,
                *second_span,
                format!("`{first}` and `{second}` are both final nodes"),
            )
            .label(*first_span, "nothing depends on this either")
            .help("a weave has one value: lead both to one node, or remove one")),
        }
    }

    fn cycle(&self, start: usize, waiting: &[usize]) -> Diagnostic {
        let (mut path, mut node) = (Vec::<&Arrow>::new(), start);
        while !path.iter().any(|arrow| arrow.to == node)
            && let Some(arrow) = self.arriving(node).find(|arrow| waiting[arrow.from] > 0)
        {
            path.push(arrow);
            node = arrow.from;
        }
        let cycle: Vec<_> = path.into_iter().skip_while(|arrow| arrow.to != node).collect();
        let names: Vec<_> = std::iter::once(node)
            .chain(cycle.iter().rev().map(|arrow| arrow.to))
            .map(|node| self.nodes[node].0.as_str())
            .collect();
        let span = cycle.iter().map(|arrow| arrow.span).max().unwrap_or(self.nodes[start].1);
        Diagnostic::new(
            Code::BadWeave,
            span,
            format!("this arrow closes a cycle: {}", names.join(" -> ")),
        )
        .help("a node runs once; for feedback, read a texture from the last frame")
    }

    /// How many arrows lead from each node to `target`, by the shortest way.
    pub fn distances(&self, target: usize) -> Vec<Option<usize>> {
        let mut distances = vec![None; self.nodes.len()];
        let mut queue = VecDeque::from([(target, 0)]);
        while let Some((node, distance)) = queue.pop_front() {
            if distances[node].is_none() {
                distances[node] = Some(distance);
                queue.extend(self.arriving(node).map(|arrow| (arrow.from, distance + 1)));
            }
        }
        distances
    }

    /// Marks the arrows on the shortest ways from `source` to the node that `distances` leads to.
    pub fn mark_route(&self, source: usize, distances: &[Option<usize>], carrying: &mut [bool]) {
        let mut reached = vec![source];
        let mut done = 0;
        while let Some(&node) = reached.get(done) {
            for (index, arrow) in self.arrows.iter().enumerate() {
                if arrow.from == node
                    && distances[arrow.to].map(|distance| distance + 1) == distances[node]
                {
                    carrying[index] = true;
                    if !reached.contains(&arrow.to) {
                        reached.push(arrow.to);
                    }
                }
            }
            done += 1;
        }
    }
}
