//! `weave`: a graph of functions whose arguments the compiler finds.
//!
//! The idea is from McGuire, Stathis, Pfister and Krishnamurthi, "Abstract Shade Trees" (2006).

mod graph;

use std::collections::HashMap;

use super::coercions::Chain;
use super::functions::CallableId;
use super::program::Parameter;
use super::scope::{Binding, Entry};
use super::suggest::Wanted;
use super::types::Expectation;
use super::{Checker, broken};
use crate::diagnostic::wording::listing;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Expr, ExprKind, Mode, Stmt, Tags, Type};
use crate::limits;
use crate::source::Span;
use crate::syntax::ast;
use crate::weaving::{self, Supply};
use graph::Graph;

/// A node's result, or a field of it.
struct Output {
    node: usize,
    field: Option<String>,
    value: Expr,
}

/// A weave that is being turned into statements.
struct Loom {
    graph: Graph,
    /// For each node, its function or the sizes of a generic one.
    functions: Vec<Vec<CallableId>>,
    outputs: Vec<Output>,
    /// The value of an output after some coercions.
    converted: HashMap<(usize, Vec<usize>), Expr>,
    statements: Vec<Stmt>,
    carrying: Vec<bool>,
    is_used: Vec<bool>,
    report: weaving::Weave,
}

/// An output that could supply a parameter. The least rank wins.
struct Offer {
    output: usize,
    chain: Chain,
    rank: (usize, bool, usize, u64, bool, bool),
}

impl Checker<'_> {
    pub(super) fn weave(&mut self, syntax: &ast::Weave, span: Span) -> Expr {
        let (mut loom, is_whole) = self.loom(syntax, span);
        let value = if is_whole { self.thread(&mut loom, span) } else { None };
        if self.out.weaving.weaves.iter().all(|known| known.span != span) {
            self.out.weaving.weaves.push(loom.report);
        }
        value.map_or_else(|| broken(span), |value| Expr { span, ..value.after(loom.statements) })
    }

    /// Finds the nodes' functions, and says whether all were found.
    fn loom(&mut self, syntax: &ast::Weave, span: Span) -> (Loom, bool) {
        let features =
            syntax.features.iter().map(|(name, span)| (name.text.to_string(), *span)).collect();
        let mut report = weaving::Weave { span, nodes: Vec::new(), features, strands: Vec::new() };
        let (mut graph, mut functions) = (Graph::default(), Vec::<Vec<CallableId>>::new());
        let mut is_whole = syntax.strands.iter().map(|strand| strand.nodes.len()).sum::<usize>()
            <= limits::WEAVE_NAMES;
        if !is_whole {
            self.report(Diagnostic::new(
                Code::Limit,
                span,
                format!("this weave names more than {} nodes", limits::WEAVE_NAMES),
            ));
        }
        for strand in if is_whole { &syntax.strands[..] } else { &[] } {
            let mut nodes: Vec<(usize, Span)> = Vec::new();
            for (index, path) in strand.nodes.iter().enumerate() {
                let name = path.to_string();
                let known = graph.nodes.iter().position(|(known, _)| *known == name);
                let sizes = known
                    .map_or_else(|| self.node_function(path), |known| functions[known].clone());
                is_whole &= !sizes.is_empty();
                let node = known
                    .or_else(|| {
                        functions.iter().position(|other| *other == sizes && !sizes.is_empty())
                    })
                    .unwrap_or_else(|| {
                        let result = sizes.last().map(|id| {
                            self.semantics
                                .show(&self.callables[*id].result, self.callables[*id].tags)
                        });
                        report.nodes.push(weaving::Node {
                            name: name.clone(),
                            result: result.unwrap_or_default(),
                            features: Vec::new(),
                            inputs: Vec::new(),
                        });
                        graph.nodes.push((name, path.span()));
                        functions.push(sizes);
                        functions.len() - 1
                    });
                let features = &mut report.nodes[node].features;
                features.extend(strand.feature.filter(|feature| !features.contains(feature)));
                if let Some((previous, _)) = nodes.last() {
                    graph.connect(*previous, node, strand.arrows[index - 1]);
                }
                nodes.push((node, path.span()));
            }
            report.strands.push(weaving::Strand {
                nodes,
                feature: strand.feature,
                span: strand.span,
            });
        }
        let (carrying, is_used) = (vec![false; graph.arrows.len()], vec![false; graph.nodes.len()]);
        let (outputs, converted, statements) = Default::default();
        (
            Loom { graph, functions, outputs, converted, statements, carrying, is_used, report },
            is_whole,
        )
    }

    fn node_function(&mut self, path: &ast::Path) -> Vec<CallableId> {
        let entry = match path.plain() {
            Some(name) => self.lookup_item(name),
            None => Some(self.qualified(path)),
        };
        match entry {
            Some(Entry { binding: Binding::Function(sizes), .. }) => {
                let is_sound = sizes.iter().all(|id| {
                    self.function_of(*id, &path.name).is_some()
                        && !self.callables[*id].result.is_error()
                });
                return if is_sound { sizes.to_vec() } else { Vec::new() };
            }
            Some(Entry { binding: Binding::Broken, .. }) => {}
            Some(Entry { binding: Binding::Unfinished, span, .. }) => {
                self.recursion(&path.name, span)
            }
            None if crate::ir::Builtin::named(&path.name.text).is_none()
                && &*path.name.text != "frag" =>
            {
                self.unknown(&path.name, Wanted::Function)
            }
            other => {
                let what = other.map_or("built in", |entry| entry.binding.describe());
                let error = Diagnostic::new(
                    Code::WrongKind,
                    path.span(),
                    format!("a node is a function of the program, but `{path}` is {what}"),
                );
                self.report(
                    error.help("wrap it in a function, as in `fn scene() { return frag; }`"),
                );
            }
        }
        Vec::new()
    }

    fn thread(&mut self, loom: &mut Loom, span: Span) -> Option<Expr> {
        let order = loom.graph.order(span).map_err(|error| self.report(error)).ok()?;
        let mut last = None;
        for node in &order {
            last = Some(self.run_node(loom, *node)?);
        }
        let idle = loom
            .graph
            .arrows
            .iter()
            .zip(&loom.carrying)
            .filter(|(arrow, carries)| !**carries || !loom.is_used[arrow.from]);
        let errors: Vec<_> = idle.map(|(arrow, _)| self.idle_arrow(loom, arrow)).collect();
        if !errors.is_empty() {
            errors.into_iter().for_each(|error| self.report(error));
            return None;
        }
        let tags = self.space_tags();
        Some(self.fit(last?, &Type::VEC4, tags, &Expectation::Weave))
            .filter(|value| !value.ty.is_error())
    }

    fn idle_arrow(&self, loom: &Loom, arrow: &graph::Arrow) -> Diagnostic {
        let (from, to) = (&loom.report.nodes[arrow.from], &loom.report.nodes[arrow.to]);
        let params = &self.callables[loom.functions[arrow.to][0]].params;
        let takes = listing(
            params.iter().map(|param| {
                format!("{} {}", self.semantics.show(&param.ty, param.tags), param.name)
            }),
            "and",
        );
        let takes = if takes.is_empty() { "nothing" } else { &takes };
        let mut help =
            format!("`{}` gives `{}`, and `{}` takes {takes}", from.name, from.result, to.name);
        let offered = loom
            .outputs
            .iter()
            .filter(|output| output.node == arrow.from)
            .map(|output| (output.value.ty.clone(), output.value.tags));
        for (start, param) in
            offered.flat_map(|start| params.iter().map(move |param| (start.clone(), param)))
        {
            let goal = (param.ty.clone(), param.tags);
            let search = self.semantics.search(&start, &goal);
            if search.best.is_some() {
                help += &format!("\n`{}` has a nearer or better source", param.name);
                break;
            } else if start.0 == goal.0 {
                help += &format!(
                    "\n{}",
                    self.no_conversion(arrow.span, &start, &goal, &search.tried)
                        .help
                        .unwrap_or_default()
                );
                break;
            }
        }
        Diagnostic::new(
            Code::BadWeave,
            arrow.span,
            format!("the arrow from `{}` to `{}` carries nothing", from.name, to.name),
        )
        .help(help)
    }

    /// Calls a node, and adds its outputs to the loom.
    fn run_node(&mut self, loom: &mut Loom, node: usize) -> Option<Expr> {
        let (span, distances) = (loom.graph.nodes[node].1, loom.graph.distances(node));
        // A generic function takes the size for which upstream has the most, nearest, to offer.
        let id = loom.functions[node].iter().copied().min_by_key(|id| {
            let ranks = self.callables[*id]
                .params
                .iter()
                .map(|param| self.offers(loom, &distances, param).first().map(|offer| offer.rank));
            ranks.map(|rank| (rank.is_none(), rank)).collect::<Vec<_>>()
        })?;
        let callable = &self.callables[id];
        let (function, params, name) =
            (callable.function()?, callable.params.clone(), callable.name.clone());
        let (ty, tags) = (callable.result.clone(), callable.tags);
        let mut arguments = Vec::new();
        for param in params.iter() {
            let (argument, supply) = self.supply(loom, node, &distances, &name, param)?;
            loom.report.nodes[node].inputs.push((param.name.to_string(), supply));
            arguments.push(argument);
        }
        let ty = self.storable(ty, span);
        loom.report.nodes[node].result = self.semantics.show(&ty, tags);
        let call = Expr::new(ExprKind::Call(function, arguments), ty.clone(), span).tagged(tags);
        let value = self.temporary(&format!("{name}_result"), call, &mut loom.statements);
        loom.outputs.push(Output { node, field: None, value: value.clone() });
        if let Type::Struct(definition) = &ty {
            for (index, field) in definition.fields.iter().enumerate() {
                let part = Expr::new(
                    ExprKind::Field(Box::new(value.clone()), index as u32),
                    field.ty.clone(),
                    span,
                )
                .tagged(field.tags);
                loom.outputs.push(Output { node, field: Some(field.name.clone()), value: part });
            }
        }
        (!ty.is_error()).then_some(value)
    }

    /// The outputs upstream that fit or can be converted, best first.
    fn offers(&self, loom: &Loom, distances: &[Option<usize>], param: &Parameter) -> Vec<Offer> {
        let goal = (param.ty.clone(), param.tags);
        let offer = |(index, output): (usize, &Output)| {
            let distance = distances[output.node]?;
            let chain =
                self.semantics.search(&(output.value.ty.clone(), output.value.tags), &goal).best?;
            let shares_property = self.semantics.named(param.tags) & chain.end.1.0 != 0;
            // A colour fits where a direction is wanted, since each leaves out the other's property, but only as a last resort.
            let is_unrelated =
                !shares_property && param.tags != Tags::NONE && chain.end.1 != Tags::NONE;
            let is_namesake = output.field.as_deref() == Some(&*param.name);
            let rank = (
                distance,
                is_unrelated,
                chain.steps.len(),
                chain.cost,
                !shares_property,
                !is_namesake,
            );
            Some(Offer { output: index, chain, rank })
        };
        let mut offers: Vec<_> = loom
            .outputs
            .iter()
            .enumerate()
            .filter(|_| !param.is_texture())
            .filter_map(offer)
            .collect();
        offers.sort_by_key(|offer| offer.rank);
        offers
    }

    fn supply(
        &mut self,
        loom: &mut Loom,
        node: usize,
        distances: &[Option<usize>],
        function: &str,
        param: &Parameter,
    ) -> Option<(Expr, Supply)> {
        let span = loom.graph.nodes[node].1;
        if param.mode != Mode::In || param.is_texture() && param.default.is_none() {
            let error = Diagnostic::new(
                Code::BadWeave,
                span,
                format!("a weave cannot supply `{}` of `{function}`", param.name),
            );
            self.report(
                error
                    .label(param.span, "declared here")
                    .help("give it a default, or call this from a function that is the node"),
            );
            return None;
        }
        let offers = self.offers(loom, distances, param);
        let Some(best) = offers.first() else { return self.leftover(function, param, span) };
        if let Some(rival) = offers.get(1).filter(|rival| rival.rank == best.rank) {
            let describe = |offer: &Offer| {
                let output = &loom.outputs[offer.output];
                let source = output
                    .field
                    .iter()
                    .fold(loom.graph.nodes[output.node].0.clone(), |node, field| {
                        format!("{node}.{field}")
                    });
                self.semantics
                    .step_names(&offer.chain.steps)
                    .iter()
                    .fold(source, |chain, step| format!("{chain} -> {step}"))
            };
            let message = format!(
                "`{}` of `{function}` could come from `{}` or from `{}`",
                param.name,
                describe(best),
                describe(rival)
            );
            let error = Diagnostic::new(Code::AmbiguousConversion, span, message)
                .label(param.span, "declared here");
            self.report(error.help("tell them apart with tags, or remove an arrow"));
            return None;
        }
        let (output, steps) = (&loom.outputs[best.output], &best.chain.steps);
        let supply = Supply::Node {
            node: output.node,
            field: output.field.clone(),
            steps: self.semantics.step_names(steps),
        };
        loom.is_used[output.node] = true;
        loom.graph.mark_route(output.node, distances, &mut loom.carrying);
        let (mut value, mut reused) = (output.value.clone(), 0);
        let start = (value.ty.clone(), value.tags);
        for length in 1..=steps.len() {
            let key = (best.output, steps[..length].to_vec());
            reused += usize::from(loom.converted.contains_key(&key));
            let convert = || {
                let call = self.coerce(value.clone(), steps[length - 1]);
                self.temporary("converted", call, &mut loom.statements)
            };
            value = loom.converted.entry(key).or_insert_with(convert).clone();
        }
        self.note_conversion(span, &start, &best.chain, reused).then_some((value, supply))
    }

    /// A parameter that nothing upstream supplies takes its default, or becomes a uniform.
    fn leftover(
        &mut self,
        function: &str,
        param: &Parameter,
        span: Span,
    ) -> Option<(Expr, Supply)> {
        if let Some(default) = &param.default {
            return Some((self.default_argument(default, param, span), Supply::Default));
        }
        let name = ast::Name { text: format!("{function}_{}", param.name).into(), span };
        let (id, value) = self.woven_uniform(&name, param)?;
        Some((value, Supply::Uniform(self.program.interface.uniforms[id].name.clone())))
    }
}
