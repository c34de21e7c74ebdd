//! Follows values through locals and calls, once for each way in which a function is called.

use std::collections::HashMap;

use tinsl_plan::Extent;

use super::cost::{Summaries, needs_pixel, own_cost, summarize};
use super::flow::{Flow, Node, NodeId, Shape, Term, cliff, rounds};
use crate::arena::Arena;
use crate::graph::Texture;
use crate::ir::{
    Child, Code, Expr, ExprKind, FunctionId, GlobalId, LocalId, Mode, PixelValue, Stmt, Type, Value,
};
use crate::source::Span;

/// What tracing finds.
pub(super) struct Trace {
    pub flow: Flow,
    pub summaries: Summaries,
    pub instances: Vec<Instance>,
    /// The instance of each pass.
    pub roots: Vec<usize>,
}

/// A function, for one set of terms as its arguments and one size of target.
pub(super) struct Instance {
    pub function: FunctionId,
    /// Its expressions, in the order of [`Child::walk`].
    pub sites: Vec<Site>,
    params: Vec<NodeId>,
    result: NodeId,
    /// Has every value in the function as a part.
    whole: NodeId,
}

/// An expression of an instance.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub node: NodeId,
    /// The index of the first site after its operands.
    pub end: usize,
    pub kind: SiteKind,
    /// The variable that it is the value of, if it is a term and so need not run for its own sake.
    pub declares: Option<LocalId>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum SiteKind {
    Read(LocalId),
    /// A part of a small value. It is better to move the whole, which other sites may share.
    Part,
    /// A call of the instance with this index.
    Call(usize),
    Other,
}

pub(super) fn trace(
    code: &Code,
    textures: &Arena<Texture>,
    passes: &[(FunctionId, Extent)],
) -> Trace {
    let summaries = summarize(code, textures, passes.iter().map(|pass| pass.0));
    let size: usize = summaries.values().map(|summary| summary.size).sum();
    let mut tracer = Tracer {
        code,
        textures,
        trace: Trace { flow: Flow::default(), summaries, instances: Vec::new(), roots: Vec::new() },
        known: HashMap::new(),
        globals: HashMap::new(),
        allowance: 2 * size + 8192,
    };
    for &(function, extent) in passes {
        let res = tracer.size(extent);
        let root = tracer.instance(function, Vec::new(), res);
        tracer.trace.roots.push(root);
    }
    tracer.trace
}

/// A function, the terms among its arguments, and the term for `res` if that matters.
type Key = (FunctionId, Vec<Option<NodeId>>, Option<NodeId>);

struct Tracer<'a> {
    code: &'a Code,
    textures: &'a Arena<Texture>,
    trace: Trace,
    known: HashMap<Key, usize>,
    globals: HashMap<GlobalId, NodeId>,
    /// Expressions that may still be traced for particular arguments, which keeps the work linear.
    allowance: usize,
}

/// The instance being traced.
struct Frame {
    function: FunctionId,
    res: Option<NodeId>,
    locals: HashMap<LocalId, NodeId>,
    sites: Vec<Site>,
    returned: Vec<NodeId>,
    callees: Vec<NodeId>,
}

impl Tracer<'_> {
    fn instance(
        &mut self,
        id: FunctionId,
        terms: Vec<Option<NodeId>>,
        res: Option<NodeId>,
    ) -> usize {
        let summary = self.trace.summaries[&id];
        let key = (id, terms, res.filter(|_| summary.reads_res));
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        self.allowance = self.allowance.saturating_sub(summary.size);
        let function = &self.code.functions[id];
        let mut frame = Frame {
            function: id,
            res: key.2,
            locals: HashMap::new(),
            sites: Vec::new(),
            returned: Vec::new(),
            callees: Vec::new(),
        };
        let mut params = Vec::new();
        for (at, param) in function.params.iter().enumerate() {
            let node = match key.1.get(at).copied().flatten() {
                Some(term) if !function.locals[param.local].assigned => term,
                term => self.variable(Vec::from_iter(term)),
            };
            frame.locals.insert(param.local, node);
            params.push(node);
        }
        let (body, last) = match function.body.split_last() {
            Some((last @ Stmt::Return(_), body)) => (body, std::slice::from_ref(last)),
            _ => (&function.body[..], &[][..]),
        };
        let is_plain = self.body(&mut frame, body);
        self.body(&mut frame, last);
        let result = match frame.returned[..] {
            [only] if is_plain => only,
            _ => self.variable(frame.returned),
        };
        let parts = frame.sites.iter().map(|site| site.node).chain(frame.callees).collect();
        let whole = self.trace.flow.add(Node { parts, ..Node::default() });
        self.trace.instances.push(Instance {
            function: id,
            sites: frame.sites,
            params,
            result,
            whole,
        });
        self.known.insert(key, self.trace.instances.len() - 1);
        self.trace.instances.len() - 1
    }

    /// Returns whether the statements do nothing but give names to terms.
    fn body(&mut self, frame: &mut Frame, body: &[Stmt]) -> bool {
        let mut is_plain = true;
        for stmt in body {
            match stmt {
                Stmt::Declare(id, value) => {
                    let site = frame.sites.len();
                    let mut node = self.expr(frame, value);
                    if self.code.functions[frame.function].locals[*id].assigned {
                        node = self.variable(vec![node]);
                    }
                    let is_term = self.trace.flow.is_term(node);
                    frame.sites[site].declares = is_term.then_some(*id);
                    frame.locals.insert(*id, node);
                    is_plain &= is_term;
                }
                Stmt::Return(Some(value)) => {
                    let node = self.expr(frame, value);
                    frame.returned.push(node);
                    is_plain = false;
                }
                _ => {
                    stmt.children(&mut |child| match child {
                        Child::Expr(expr) => drop(self.expr(frame, expr)),
                        Child::Body(body) => drop(self.body(frame, body)),
                    });
                    is_plain = false;
                }
            }
        }
        is_plain
    }

    fn expr(&mut self, frame: &mut Frame, expr: &Expr) -> NodeId {
        let at = frame.sites.len();
        let mut site =
            Site { node: 0, end: 0, kind: SiteKind::Other, declares: None, span: expr.span };
        frame.sites.push(site);
        let (mut operands, mut is_plain) = (Vec::new(), true);
        expr.children(&mut |child| match child {
            Child::Expr(operand) => operands.push(self.expr(frame, operand)),
            Child::Body(body) => is_plain &= self.body(frame, body),
        });
        site.node = match &expr.kind {
            ExprKind::Local(id) => {
                site.kind = SiteKind::Read(*id);
                self.storage(frame, expr)
            }
            ExprKind::Global(_) => self.storage(frame, expr),
            ExprKind::Uniform(id) => self.leaf(Shape::Uniform(*id), expr.ty.clone()),
            ExprKind::Pixel(PixelValue::Time) => {
                self.leaf(Shape::Pixel(PixelValue::Time), Type::FLOAT)
            }
            ExprKind::Pixel(PixelValue::Res) => {
                frame.res.unwrap_or_else(|| self.variable(Vec::new()))
            }
            ExprKind::Size(texture) => self
                .size(self.textures[*texture].extent)
                .unwrap_or_else(|| self.variable(Vec::new())),
            ExprKind::Block(..) if is_plain => operands[0],
            ExprKind::Call(id, arguments) => {
                let (instance, node) = self.call(frame, *id, arguments, operands);
                site.kind = SiteKind::Call(instance);
                node
            }
            ExprKind::Assign { place, .. } | ExprKind::Step { place, .. } => {
                let node = self.operation(expr, operands);
                let variable = self.storage(frame, place.root());
                self.trace.flow.nodes[variable].inputs.push(node);
                node
            }
            ExprKind::Swizzle(base, _) | ExprKind::Field(base, _) | ExprKind::Index(base, _) => {
                if base.ty.components() <= 16 {
                    site.kind = SiteKind::Part;
                }
                self.operation(expr, operands)
            }
            _ => self.operation(expr, operands),
        };
        frame.sites[at] = Site { end: frame.sites.len(), ..site };
        site.node
    }

    fn operation(&mut self, expr: &Expr, inputs: Vec<NodeId>) -> NodeId {
        let flow = &mut self.trace.flow;
        let shape = Shape::of(&expr.kind).filter(|_| inputs.iter().all(|&id| flow.is_term(id)));
        let node = Node { inputs, rounds: rounds(expr), cliff: cliff(expr), ..Node::default() };
        match shape {
            Some(shape) => {
                let term = Term { shape, ty: expr.ty.clone(), operands: node.inputs.clone() };
                flow.intern(term, Node { cost: own_cost(expr), ..node })
            }
            // Where passes were merged, what follows is as if it had read a texture.
            None if matches!(expr.kind, ExprKind::Stored(..)) => {
                flow.add(Node { varies: true, rounds: true, ..Node::default() })
            }
            None => flow.add(Node { varies: needs_pixel(expr), ..node }),
        }
    }

    /// Returns the callee's instance and the call's value.
    fn call(
        &mut self,
        frame: &mut Frame,
        id: FunctionId,
        arguments: &[Expr],
        operands: Vec<NodeId>,
    ) -> (usize, NodeId) {
        let (function, summary) = (&self.code.functions[id], self.trace.summaries[&id]);
        let can_follow = self.allowance > 0;
        let terms =
            operands.iter().map(|&id| (can_follow && self.trace.flow.is_term(id)).then_some(id));
        let terms: Vec<Option<NodeId>> = terms.collect();
        let res = frame.res.filter(|_| can_follow);
        let all_terms = terms.iter().all(Option::is_some);
        let index = self.instance(id, terms, res);
        let Instance { result, whole, .. } = self.trace.instances[index];
        frame.callees.push(whole);
        for (at, (&operand, param)) in operands.iter().zip(&function.params).enumerate() {
            let inner = self.trace.instances[index].params[at];
            if inner != operand {
                self.trace.flow.nodes[inner].inputs.push(operand);
            }
            if param.mode != Mode::In {
                let variable = self.storage(frame, arguments[at].root());
                self.trace.flow.nodes[variable].inputs.push(inner);
            }
        }
        // On the CPU, `res` is the size of the output.
        let res_holds = !summary.reads_res || res.is_some() && res == self.size(Extent::FULL);
        let node = match summary.cost {
            _ if all_terms && self.trace.flow.is_term(result) => result,
            Some(cost) if all_terms && res_holds => {
                let term = Term { shape: Shape::Call(id), ty: function.result.clone(), operands };
                let (inputs, parts, reads_state) = (vec![result], vec![whole], summary.reads_state);
                self.trace
                    .flow
                    .intern(term, Node { inputs, parts, cost, reads_state, ..Node::default() })
            }
            _ => self.variable(vec![result]),
        };
        (index, node)
    }

    /// The node of a local or global variable.
    fn storage(&mut self, frame: &mut Frame, variable: &Expr) -> NodeId {
        let fresh = || self.trace.flow.add(Node::default());
        match variable.kind {
            ExprKind::Local(id) => *frame.locals.entry(id).or_insert_with(fresh),
            ExprKind::Global(id) => *self.globals.entry(id).or_insert_with(fresh),
            _ => self.variable(Vec::new()),
        }
    }

    fn variable(&mut self, inputs: Vec<NodeId>) -> NodeId {
        self.trace.flow.add(Node { inputs, ..Node::default() })
    }

    fn leaf(&mut self, shape: Shape, ty: Type) -> NodeId {
        let reads_state = !matches!(shape, Shape::Constant(_));
        let term = Term { shape, ty, operands: Vec::new() };
        self.trace.flow.intern(term, Node { reads_state, ..Node::default() })
    }

    /// The term for a size in pixels, unless only the host knows it.
    fn size(&mut self, extent: Extent) -> Option<NodeId> {
        let shape = match extent {
            _ if extent == Extent::FULL => Shape::Pixel(PixelValue::Res),
            Extent::Fixed(width, height) => {
                Shape::Constant(Value::floats(&[width as f32, height as f32]))
            }
            Extent::Scaled(..) => {
                Shape::Size(self.textures.iter().find(|(_, texture)| texture.extent == extent)?.0)
            }
            Extent::Input(_) => return None,
        };
        Some(self.leaf(shape, Type::VEC2))
    }
}
