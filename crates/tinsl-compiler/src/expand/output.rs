//! Makes every frame end with one pass, outside any loop, that gives the output.

use tinsl_plan::Extent;

use super::Expander;
use super::regions::sample_here;
use super::textures::IMAGE;
use crate::graph::{Count, Node, Pass, TextureId};
use crate::source::Span;

fn last_pass(nodes: &[Node]) -> Option<&Pass> {
    match nodes.last()? {
        Node::Pass(pass) => Some(pass),
        Node::Loop(_, body) | Node::Once(_, body) => last_pass(body),
        Node::Import(..) | Node::Copy { .. } => None,
    }
}

fn remove_idle_loops(nodes: &mut Vec<Node>) {
    nodes.retain_mut(|node| match node {
        Node::Loop(Count::Fixed(0), _) => false,
        Node::Loop(Count::Uniform { max, peeled, .. }, _) if max == peeled => false,
        Node::Loop(_, body) | Node::Once(_, body) => {
            remove_idle_loops(body);
            !body.is_empty()
        }
        _ => true,
    });
}

/// Gives every `once` of this name the same body.
fn replace_once(nodes: &mut [Node], name: &str, body: &[Node]) {
    for node in nodes {
        match node {
            Node::Once(other, old) if other == name => *old = body.to_vec(),
            Node::Loop(_, inner) | Node::Once(_, inner) => replace_once(inner, name, body),
            _ => {}
        }
    }
}

impl Expander<'_> {
    /// `fallback` is shown if there is no pass at all.
    pub(super) fn present(&mut self, nodes: &mut Vec<Node>, fallback: TextureId) {
        let span = last_pass(nodes).map_or(Span::START, |pass| pass.span);
        let mut tail = std::mem::take(&mut self.tail);
        // The last round of a loop that always runs is written out.
        while let Some(Node::Loop(count, body)) = nodes.last_mut() {
            match count {
                Count::Fixed(rounds @ 1..) => *rounds -= 1,
                Count::Uniform { min, peeled, .. } if *peeled < *min => *peeled += 1,
                _ => break,
            }
            let round = body.clone();
            nodes.extend(round);
            tail.pop();
        }
        let shown = match nodes.last_mut() {
            Some(Node::Pass(pass))
                if pass
                    .target
                    .is_some_and(|target| self.textures.all[target].extent == Extent::FULL) =>
            {
                pass.presents = true;
                return remove_idle_loops(nodes);
            }
            Some(_) => self.shown_by(nodes, &tail, span),
            None => fallback,
        };
        nodes.push(self.copy(shown, None, span));
        remove_idle_loops(nodes);
    }

    /// The texture to show after `nodes`: the last pass's if that ran, or else the OUT of the block that did not.
    fn shown_by(&mut self, nodes: &mut Vec<Node>, tail: &[TextureId], span: Span) -> TextureId {
        let target = last_pass(nodes).and_then(|pass| pass.target).unwrap_or(IMAGE);
        // The next frame's image would replace what a `once` leaves in texture 0, so that is held elsewhere.
        let is_held = matches!(nodes.last(), Some(Node::Once(..))) && tail.last() == Some(&IMAGE);
        if tail.iter().all(|output| *output == target) && !is_held {
            return target;
        }
        let (shown, mut level) = (self.textures.shown(span), &mut *nodes);
        for (depth, output) in tail.iter().rev().enumerate() {
            if depth > 0 || !is_held {
                level.insert(level.len() - 1, self.copy(*output, Some(shown), span));
            }
            let Some(Node::Loop(_, body) | Node::Once(_, body)) = level.last_mut() else {
                return shown;
            };
            level = body;
        }
        level.push(self.copy(target, Some(shown), span));
        // In the last round of a loop, it is an earlier round's `once` that runs.
        if let Some((Node::Once(name, body), earlier)) = nodes.split_last_mut() {
            replace_once(earlier, name, body);
        }
        shown
    }

    fn copy(&mut self, from: TextureId, target: Option<TextureId>, span: Span) -> Node {
        let function = self.entry("show", Default::default(), Vec::new(), sample_here(from, span));
        Node::Pass(Pass {
            function,
            target,
            presents: target.is_none(),
            expressions: Vec::new(),
            span,
            calls: Vec::new(),
        })
    }
}
