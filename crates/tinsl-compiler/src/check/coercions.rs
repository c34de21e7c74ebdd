//! Coercions, and the search for a chain of them.

use std::collections::HashSet;

use super::functions::CallableId;
use super::scope::{Binding, ModuleId};
use super::semantic::Semantics;
use super::{Checker, broken};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Expr, ExprKind, Tags, Type};
use crate::limits;
use crate::source::Span;
use crate::syntax::ast;
use crate::weaving::Conversion;

/// How many types one search looks at.
const SEARCH_BREADTH: usize = 1024;

pub type Tagged = (Type, Tags);

pub struct Coercion {
    /// As the root file would call it.
    pub name: String,
    pub from: Tagged,
    pub to: Tagged,
    cost: u64,
    code: Implementation,
    span: Span,
}

enum Implementation {
    Checked(CallableId),
    /// A library function, which joins the program, uniforms and all, only if it is used.
    Lazy(ModuleId, std::sync::Arc<str>),
}

#[derive(Clone)]
pub struct Chain {
    /// Indices of coercions.
    pub steps: Vec<usize>,
    pub cost: u64,
    pub end: Tagged,
    /// Other coercions that do as well.
    pub rival: Option<Vec<usize>>,
}

impl Chain {
    /// Keeps the cheaper chain. The same coercions in another order are no rival: the first declared goes first.
    fn challenge(&mut self, other: Chain) {
        let sorted = |steps: &[usize]| {
            let mut steps = steps.to_vec();
            steps.sort_unstable();
            steps
        };
        if other.cost < self.cost {
            *self = other;
        } else if other.cost == self.cost && self.rival.is_none() {
            self.rival = if sorted(&other.steps) == sorted(&self.steps) {
                other.rival
            } else {
                Some(other.steps)
            };
        }
    }
}

pub struct Search {
    pub best: Option<Chain>,
    /// Where the coercions lead, if not to the goal.
    pub tried: Vec<Chain>,
}

impl Semantics {
    fn apply(&self, coercion: &Coercion, (ty, tags): &Tagged) -> Option<Tagged> {
        let (needs, gives) = (coercion.from.1, coercion.to.1);
        // A coercion on properties that the value says nothing about would be a guess.
        let is_relevant = needs == Tags::NONE || self.named(needs) & tags.0 != 0;
        if *ty != coercion.from.0 || self.conflict(*tags, needs) || !is_relevant {
            return None;
        }
        let kept = if coercion.to.0 == *ty { *tags } else { Tags(tags.0 & !self.named(needs)) };
        Some((coercion.to.0.clone(), self.overlay(kept, gives)))
    }

    /// The shortest chain from `start` to something that fits `goal`, and of those the cheapest.
    pub fn search(&self, start: &Tagged, goal: &Tagged) -> Search {
        let mut layer = vec![Chain { steps: Vec::new(), cost: 0, end: start.clone(), rival: None }];
        let (mut seen, mut tried) = (HashSet::from([start.clone()]), Vec::new());
        for length in 0..=limits::CONVERSION_STEPS {
            let arrivals = layer
                .iter()
                .filter(|chain| chain.end.0 == goal.0 && !self.conflict(chain.end.1, goal.1));
            let best = arrivals.cloned().reduce(|mut best, other| {
                best.challenge(other);
                best
            });
            if best.is_some() || start.1 == Tags::NONE || length == limits::CONVERSION_STEPS {
                return Search { best, tried };
            }
            let mut next: Vec<Chain> = Vec::new();
            for chain in &layer {
                for (index, coercion) in self.coercions.iter().enumerate() {
                    let Some(end) =
                        self.apply(coercion, &chain.end).filter(|end| !seen.contains(end))
                    else {
                        continue;
                    };
                    let extend =
                        |steps: &Vec<usize>| steps.iter().copied().chain([index]).collect();
                    let longer = Chain {
                        steps: extend(&chain.steps),
                        cost: chain.cost + coercion.cost,
                        end,
                        rival: chain.rival.as_ref().map(extend),
                    };
                    match next.iter().position(|known| known.end == longer.end) {
                        Some(known) => next[known].challenge(longer),
                        None if seen.len() + next.len() < SEARCH_BREADTH => next.push(longer),
                        None => {}
                    }
                }
            }
            seen.extend(next.iter().map(|chain| chain.end.clone()));
            tried.extend(next.iter().cloned());
            layer = next;
        }
        Search { best: None, tried }
    }

    pub fn step_names(&self, steps: &[usize]) -> Vec<String> {
        steps.iter().map(|step| self.coercions[*step].name.clone()).collect()
    }
}

impl Checker<'_> {
    fn cost(&mut self, attribute: &ast::Attribute) -> u64 {
        let form = "`#[coerce]` or `#[coerce(cost = 3)]`";
        let is_misnamed = attribute
            .arguments
            .iter()
            .any(|argument| argument.name.as_ref().is_some_and(|name| &*name.text != "cost"));
        let cost = self
            .numbers(attribute, &[0, 1], form)
            .and_then(|numbers| numbers.first().copied())
            .unwrap_or(1.0);
        if is_misnamed || cost < 0.0 || cost.fract() != 0.0 {
            let error = Diagnostic::new(
                Code::BadAttribute,
                attribute.span,
                "a coercion takes only a `cost`, which is a whole number",
            );
            self.report(error.help(format!("write {form}")));
        }
        u64::from(cost as u32)
    }

    fn add_coercion(
        &mut self,
        name: &ast::Name,
        ends: [Tagged; 2],
        cost: u64,
        code: Implementation,
    ) {
        let owner = self
            .module()
            .prefix
            .strip_suffix('_')
            .map(|owner| format!("{owner}::"))
            .unwrap_or_default();
        let [from, to] = ends;
        self.semantics.coercions.push(Coercion {
            name: format!("{owner}{}", name.text),
            from,
            to,
            cost,
            code,
            span: name.span,
        });
    }

    pub(super) fn declare_coercion(&mut self, attribute: &ast::Attribute, sizes: &[CallableId]) {
        let cost = self.cost(attribute);
        let span = self.callables[sizes[0]].span;
        if self.semantics.coercions.iter().any(|announced| announced.span == span) {
            return;
        }
        for id in sizes {
            let callable = &self.callables[*id];
            let ends = match &callable.params[..] {
                [value, rest @ ..]
                    if rest.iter().all(|param| param.default.is_some()) && !value.is_texture() =>
                {
                    [(value.ty.clone(), value.tags), (callable.result.clone(), callable.tags)]
                }
                _ => {
                    let error =
                        Diagnostic::new(Code::BadSignature, span, "a coercion takes one value");
                    return self
                        .report(error.help(
                            "give further parameters defaults, or read uniforms in the body",
                        ));
                }
            };
            let name = ast::Name { text: callable.name.clone(), span };
            self.add_coercion(&name, ends, cost, Implementation::Checked(*id));
        }
    }

    /// Makes a library function known as a coercion, by its signature alone.
    pub(super) fn announce_coercion(&mut self, function: &ast::Function, item: &ast::Item) {
        let attribute =
            item.attributes.list.iter().find(|attribute| &*attribute.name.text == "coerce");
        let (Some(attribute), Some(result), Some(value)) =
            (attribute, &function.result, function.params.first())
        else {
            return;
        };
        if self.semantics.is_standard {
            let ends = [&value.ty, result]
                .map(|name| self.declared_type(name, None))
                .map(|declared| (declared.ty, declared.tags));
            let (cost, code) = (
                self.cost(attribute),
                Implementation::Lazy(self.body.module, function.name.text.clone()),
            );
            self.add_coercion(&function.name, ends, cost, code);
        }
    }

    /// `value` after one coercion.
    pub(super) fn coerce(&mut self, value: Expr, step: usize) -> Expr {
        let coercion = &self.semantics.coercions[step];
        let (span, end) =
            (value.span, self.semantics.apply(coercion, &(value.ty.clone(), value.tags)));
        let id = match &coercion.code {
            Implementation::Checked(id) => Some(*id),
            Implementation::Lazy(module, name) => {
                match self.member(*module, &name.clone()).map(|entry| entry.binding) {
                    Some(Binding::Function(sizes)) => sizes.first().copied(),
                    _ => None,
                }
            }
        };
        let callable = id.map(|id| &self.callables[id]);
        let (Some((function, params)), Some((ty, tags))) = (
            callable.and_then(|callable| Some((callable.function()?, callable.params.clone()))),
            end,
        ) else {
            return broken(span);
        };
        let defaults = params[1..]
            .iter()
            .filter_map(|param| Some(self.default_argument(param.default.as_ref()?, param, span)));
        Expr::new(
            ExprKind::Call(function, std::iter::once(value).chain(defaults).collect()),
            ty,
            span,
        )
        .tagged(tags)
    }

    /// Converts a tagged value that does not fit. One of another type that nothing converts is left for the caller to report.
    pub(super) fn convert(&mut self, value: Expr, ty: &Type, tags: Tags) -> Expr {
        if value.tags == Tags::NONE
            || self.ignores_tags()
            || value.ty == *ty && !self.semantics.conflict(value.tags, tags)
        {
            return value;
        }
        let (start, goal) = ((value.ty.clone(), value.tags), (ty.clone(), tags));
        let search = self.semantics.search(&start, &goal);
        let Some(chain) = search.best else {
            if value.ty != *ty && tags == Tags::NONE {
                return value;
            }
            return self.fail(self.no_conversion(value.span, &start, &goal, &search.tried));
        };
        if !self.note_conversion(value.span, &start, &chain, 0) {
            return broken(value.span);
        }
        chain.steps.iter().fold(value, |value, step| self.coerce(value, *step))
    }

    pub(super) fn no_conversion(
        &self,
        span: Span,
        start: &Tagged,
        goal: &Tagged,
        tried: &[Chain],
    ) -> Diagnostic {
        let show = |(ty, tags): &Tagged| self.semantics.show(ty, *tags);
        let mut help = format!(
            "declare a coercion: `#[coerce] {} name({} value) {{ ... }}`",
            show(goal),
            show(start)
        );
        if !tried.is_empty() {
            help += &format!(
                "\nthese chains were tried, to {} steps at most:",
                limits::CONVERSION_STEPS
            );
        }
        for chain in tried.iter().take(10) {
            help += &format!(
                "\n  {} gives `{}`",
                self.semantics.step_names(&chain.steps).join(" -> "),
                show(&chain.end)
            );
        }
        if tried.len() > 10 {
            help += &format!("\n  and {} more", tried.len() - 10);
        }
        Diagnostic::new(
            Code::NoConversion,
            span,
            format!("nothing converts `{}` to `{}`", show(start), show(goal)),
        )
        .help(help)
    }

    /// Records a conversion for `explain`. If it has a rival, reports that and returns `false`.
    pub(super) fn note_conversion(
        &mut self,
        span: Span,
        start: &Tagged,
        chain: &Chain,
        reused: usize,
    ) -> bool {
        let semantics = &self.semantics;
        let (from, to) =
            (semantics.show(&start.0, start.1), semantics.show(&chain.end.0, chain.end.1));
        let steps = semantics.step_names(&chain.steps);
        if let Some(rival) = &chain.rival {
            let help = format!(
                "give one a lower `cost`, or call it yourself; each of these costs {}:\n  {}\n  {}",
                chain.cost,
                steps.join(" -> "),
                semantics.step_names(rival).join(" -> ")
            );
            let error = Diagnostic::new(
                Code::AmbiguousConversion,
                span,
                format!("two chains convert `{from}` to `{to}` equally well"),
            );
            self.report(error.help(help));
            return false;
        }
        let conversion = Conversion { span, from, to, steps, reused };
        // A generic function is checked at each size.
        let is_repeat =
            self.body.generic.is_some() && self.out.weaving.conversions.contains(&conversion);
        if !conversion.steps.is_empty() && !is_repeat {
            self.out.weaving.conversions.push(conversion);
        }
        true
    }
}
