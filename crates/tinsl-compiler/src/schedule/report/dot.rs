//! An explanation as a graph for Graphviz.

use std::collections::BTreeSet;

use super::text::printable;
use super::{Explanation, Fate, Origin, Rate};

impl Explanation<'_> {
    /// A box for each draw, listing the passes that it holds. Dashed arrows cross into a later frame.
    pub fn dot(&self) -> String {
        let mut lines = vec![
            format!("label={};", label(&[self.summary()])),
            // Without this, an arrow that leaves an outline and comes back points upwards.
            "newrank=true;".to_owned(),
            "labelloc=t; fontname=\"sans-serif\";".to_owned(),
            "node [shape=box, style=rounded, fontname=\"sans-serif\"];".to_owned(),
            "edge [fontname=\"sans-serif\"];".to_owned(),
            "output [shape=oval];".to_owned(),
        ];
        let origins: BTreeSet<Origin> = self.edges.iter().map(|edge| edge.from).collect();
        for origin in origins {
            if let Origin::Input(input) = origin {
                let name = quoted(&self.plan.inputs[input as usize].name);
                lines.push(format!("{} [shape=oval, label={name}];", node(origin)));
            }
        }
        for (index, draw) in self.draws.iter().enumerate() {
            let mut rows = vec![match (draw.rate, draw.runs) {
                (Rate::Always, 1) => format!("draw {}", index + 1),
                (Rate::Always, runs) => format!("draw {}, {runs} times", index + 1),
                (rate, _) => format!("draw {}, {}", index + 1, rate.describe()),
            }];
            rows.extend(draw.holds.iter().map(|&pass| self.row(pass)));
            let fill =
                if draw.runs == 0 { ", style=\"rounded,filled\", fillcolor=gray92" } else { "" };
            let id = node(Origin::Draw(index));
            lines.push(format!("{id} [label={}{fill}];", label(&rows)));
            lines.extend(draw.presents.then(|| format!("{id} -> output;")));
        }
        for (index, pass) in self.passes.iter().enumerate() {
            if pass
                .written
                .fates
                .iter()
                .all(|it| !matches!(it, Fate::Drawn { .. } | Fate::Merged { .. }))
            {
                let rows: Vec<String> =
                    [self.row(index)].into_iter().chain(pass.outcomes.clone()).collect();
                let style = "style=\"rounded,dotted\", fontcolor=gray45";
                lines.push(format!("pass{} [label={}, {style}];", index + 1, label(&rows)));
            }
        }
        for edge in &self.edges {
            let style = if edge.is_from_earlier_frame { ", style=dashed" } else { "" };
            let (from, to) = (node(edge.from), node(Origin::Draw(edge.to)));
            lines.push(format!(
                "{from} -> {to} [label={}{style}];",
                quoted(&format!(" {}", edge.texture))
            ));
        }
        lines.extend_from_slice(&self.weaving_dot);
        format!("digraph {} {{\n  {}\n}}\n", quoted(&self.plan.name), lines.join("\n  "))
    }

    fn row(&self, pass: usize) -> String {
        format!("{}  {}  {}", pass + 1, self.passes[pass].place, self.passes[pass].excerpt)
    }
}

fn node(origin: Origin) -> String {
    match origin {
        Origin::Input(input) => format!("input{input}"),
        Origin::Draw(draw) => format!("draw{}", draw + 1),
    }
}

/// Graphviz reads `\N` and `&amp;` within a string, besides the closing quote.
fn escaped(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

/// Rows aligned to the left.
pub(super) fn label(rows: &[String]) -> String {
    format!("\"{}\"", rows.iter().map(|row| escaped(row) + "\\l").collect::<String>())
}
