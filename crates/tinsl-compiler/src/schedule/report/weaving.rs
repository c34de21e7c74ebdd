//! Conversions and weaves, for a terminal and for Graphviz.

use std::collections::BTreeSet;

use super::dot::{label, quoted};
use crate::source::{Sources, Span};
use crate::weaving::{Node, Supply, Weave, Weaving};

/// An outline and a fill for each feature in turn.
const COLORS: [(&str, &str); 6] = [
    ("#1f77b4", "#d2e4f0"),
    ("#e6700b", "#fae2ce"),
    ("#2c912c", "#d5e9d5"),
    ("#c62728", "#f4d4d4"),
    ("#8457ad", "#e6ddef"),
    ("#148f9c", "#d0e9eb"),
];

fn place(span: Span, sources: &Sources) -> String {
    format!("{}:{}", span.describe(sources), sources[span.source].position(span.start).1)
}

impl Weaving {
    /// Sections that list each conversion, and where each parameter of each weave comes from.
    pub fn text(&self, sources: &Sources) -> Vec<String> {
        let mut lines = Vec::new();
        if !self.conversions.is_empty() {
            lines.extend([String::new(), "Conversions inserted".to_owned()]);
        }
        for conversion in &self.conversions {
            let (from, to, steps) = (&conversion.from, &conversion.to, &conversion.steps);
            let reuse = match conversion.reused {
                0 => String::new(),
                count => format!("; {} already computed", steps[..count].join(", ")),
            };
            lines.push(format!(
                "  {}  {from} -> {to} by {}{reuse}",
                place(conversion.span, sources),
                steps.join(", ")
            ));
        }
        for weave in &self.weaves {
            lines.extend([String::new(), format!("The weave at {}", weave.span.describe(sources))]);
            for node in &weave.nodes {
                lines.push(format!("  {}", weave.heading(node).join("  ")));
                lines.extend(
                    node.inputs
                        .iter()
                        .map(|(name, supply)| format!("    {name}: {}", weave.describe(supply))),
                );
            }
        }
        lines
    }

    /// Statements that draw each weave as a cluster, with its features outlined.
    pub fn dot(&self, sources: &Sources) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, weave) in self.weaves.iter().enumerate() {
            let id = format!("weave{index}");
            let title = quoted(&format!("weave at {}", weave.span.describe(sources)));
            lines.push(format!("subgraph cluster_{id} {{ label={title}; style=dashed;"));
            let inside = weave.boxes(&id).into_iter().chain(weave.arrows(&id));
            lines.extend(inside.map(|line| format!("  {line}")));
            lines.push("}".to_owned());
        }
        lines
    }
}

impl Weave {
    fn heading(&self, node: &Node) -> Vec<String> {
        let features: Vec<_> =
            node.features.iter().map(|index| self.features[*index].0.as_str()).collect();
        let features = (!features.is_empty()).then(|| format!("in {}", features.join(", ")));
        [node.name.clone(), node.result.clone()].into_iter().chain(features).collect()
    }

    fn describe(&self, supply: &Supply) -> String {
        match supply {
            Supply::Default => "its default".to_owned(),
            Supply::Uniform(name) => format!("the uniform {name}"),
            Supply::Node { node, field, steps } => {
                let source = field
                    .iter()
                    .fold(self.nodes[*node].name.clone(), |node, field| format!("{node}.{field}"));
                steps.iter().fold(source, |chain, step| format!("{chain} -> {step}"))
            }
        }
    }

    /// Clusters cannot overlap, so a shared node stands in one of its features, striped with the colours of all.
    fn boxes(&self, id: &str) -> Vec<String> {
        let (mut lines, mut members) = (Vec::new(), vec![Vec::new(); self.features.len()]);
        for (index, node) in self.nodes.iter().enumerate() {
            let fills: Vec<_> =
                node.features.iter().map(|feature| COLORS[feature % COLORS.len()].1).collect();
            let style = match fills.len() {
                0 => String::new(),
                count => format!(
                    ", style={}, fillcolor=\"{}\"",
                    if count > 1 { "striped" } else { "filled" },
                    fills.join(":")
                ),
            };
            let line = format!("{id}_{index} [label={}{style}];", label(&self.heading(node)));
            match node.features.iter().min_by_key(|feature| members[**feature].len()) {
                Some(feature) => members[*feature].push(line),
                None => lines.push(line),
            }
        }
        for (index, members) in members.into_iter().enumerate() {
            let (name, color) = (quoted(&self.features[index].0), COLORS[index % COLORS.len()].0);
            lines.push(format!("subgraph cluster_{id}_feature{index} {{ label={name}; style=rounded; penwidth=2; color=\"{color}\";"));
            lines.extend(members.into_iter().map(|line| format!("  {line}")));
            lines.push("}".to_owned());
        }
        lines
    }

    /// What each parameter is given, through an oval for each conversion.
    fn arrows(&self, id: &str) -> Vec<String> {
        let (mut lines, mut drawn) = (Vec::new(), BTreeSet::new());
        for (index, node) in self.nodes.iter().enumerate() {
            for (name, supply) in &node.inputs {
                let from = match supply {
                    Supply::Default => continue,
                    Supply::Uniform(uniform) => {
                        let from = quoted(&format!("{id} uniform {uniform}"));
                        lines.push(format!(
                            "{from} [shape=plain, label={}];",
                            quoted(&format!("uniform {uniform}"))
                        ));
                        from
                    }
                    Supply::Node { node, field, steps } => {
                        let (mut from, mut path) = (format!("{id}_{node}"), format!("{id}_{node}"));
                        let field = field.iter().map(|field| (format!(".{field}"), "plain"));
                        for (step, shape) in
                            field.chain(steps.iter().map(|step| (step.clone(), "oval")))
                        {
                            path = format!("{path} {step}");
                            if drawn.insert(path.clone()) {
                                lines.push(format!(
                                    "{0} [shape={shape}, label={1}]; {from} -> {0};",
                                    quoted(&path),
                                    quoted(&step)
                                ));
                            }
                            from = quoted(&path);
                        }
                        from
                    }
                };
                lines.push(format!(
                    "{from} -> {id}_{index} [label={}];",
                    quoted(&format!(" {name}"))
                ));
            }
        }
        lines
    }
}
