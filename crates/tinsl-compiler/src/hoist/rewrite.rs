//! Chooses the terms to move, and writes the uniforms and the functions that read them.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::flow::{NodeId, Shape, Term};
use super::trace::{Instance, SiteKind, Trace};
use crate::arena::Arena;
use crate::eval::reach::reachable;
use crate::ir::{
    Annotations, ChildMut, Code, Expr, ExprKind, Function, FunctionId, Interface, Local, LocalId,
    Role, Stmt, Type, Uniform, UniformId, Value,
};
use crate::layout::Layout;
use crate::limits::UNIFORM_BYTES;
use crate::source::Span;

/// The least cost worth a uniform: one sine. `1. / res` stays, so passes of many sizes share a shader.
const WORTH_MOVING: u64 = 12;
/// What all hoisted uniforms may cost the CPU. It runs them even where a branch would have skipped them.
const CPU_COST: u64 = 1 << 16;
/// Expressions that may move. Each becomes Rust that every build must check.
const CPU_SIZE: usize = 1024;

/// Returns each pass's new function.
pub(super) fn rewrite(
    interface: &mut Interface,
    code: &mut Code,
    trace: &Trace,
) -> Vec<FunctionId> {
    if trace.flow.nodes.iter().all(|node| node.cost < WORTH_MOVING) {
        return trace.roots.iter().map(|&root| trace.instances[root].function).collect();
    }
    let mut rewriter = Rewriter {
        layout: Layout::new(interface),
        interface,
        code,
        trace,
        pinned: trace.flow.pinned(),
        uniforms: HashMap::new(),
        on_cpu: BTreeSet::new(),
        cost_left: CPU_COST,
        size_left: CPU_SIZE,
        done: HashMap::new(),
        copies: HashMap::new(),
    };
    trace.roots.iter().map(|&root| rewriter.instance(root).function).collect()
}

struct Rewriter<'a> {
    interface: &'a mut Interface,
    code: &'a mut Code,
    trace: &'a Trace,
    layout: Layout,
    /// The terms that must stay, or that were found not to fit.
    pinned: Vec<bool>,
    uniforms: HashMap<NodeId, UniformId>,
    /// The functions that hoisted uniforms call.
    on_cpu: BTreeSet<FunctionId>,
    cost_left: u64,
    size_left: usize,
    done: HashMap<usize, Rewritten>,
    /// Instances that need the same edits share a function.
    copies: HashMap<(FunctionId, Edits), FunctionId>,
}

#[derive(Clone)]
struct Rewritten {
    function: FunctionId,
    /// Whether it still reads each parameter.
    reads: Vec<bool>,
}

/// By the index of the site.
type Edits = BTreeMap<usize, Edit>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Edit {
    Read(UniformId),
    Call(FunctionId),
    /// An argument that nothing reads any more.
    Zero,
}

impl Rewriter<'_> {
    fn instance(&mut self, index: usize) -> Rewritten {
        if let Some(done) = self.done.get(&index) {
            return done.clone();
        }
        let instance = &self.trace.instances[index];
        let (edits, read) = self.choose(instance);
        let original = instance.function;
        let params = self.code.functions[original].params.iter();
        let reads = params.map(|param| read.contains(&param.local)).collect();
        let mut function = original;
        if edits.values().any(|&edit| edit != Edit::Zero) {
            function = *self.copies.entry((original, edits)).or_insert_with_key(|(_, edits)| {
                let named = instance.sites.iter().filter_map(|site| site.declares);
                let unread = named.filter(|local| !read.contains(local)).collect();
                let mut copy = self.code.functions[original].clone();
                Editor { edits, unread, instance, next: 0 }.edit(ChildMut::Body(&mut copy.body));
                self.code.functions.add(copy)
            });
        }
        self.done.insert(index, Rewritten { function, reads });
        self.done[&index].clone()
    }

    /// Returns the edits, and the variables that are still read after them.
    ///
    /// The value of a variable that names a term is looked at only once something needs it, so that
    /// the steps towards a hoisted value get no uniforms of their own.
    fn choose(&mut self, instance: &Instance) -> (Edits, HashSet<LocalId>) {
        let sites = &instance.sites;
        let mut named: HashMap<LocalId, Vec<usize>> = HashMap::new();
        for (at, local) in
            sites.iter().enumerate().filter_map(|(at, site)| Some((at, site.declares?)))
        {
            named.entry(local).or_default().push(at);
        }
        let (mut edits, mut read) = (Edits::new(), HashSet::new());
        let mut pending: Vec<Option<usize>> = vec![None];
        while let Some(needed) = pending.pop() {
            let (mut at, end) = needed.map_or((0, sites.len()), |at| (at, sites[at].end));
            while at < end {
                let site = sites[at];
                if site.declares.is_some() && needed != Some(at) || edits.contains_key(&at) {
                    at = site.end;
                    continue;
                }
                let may_move = matches!(site.kind, SiteKind::Call(_) | SiteKind::Other);
                if let Some(uniform) =
                    may_move.then(|| self.uniform(site.node, site.span)).flatten()
                {
                    edits.insert(at, Edit::Read(uniform));
                    continue;
                }
                match site.kind {
                    SiteKind::Read(local) if read.insert(local) => {
                        pending.extend(named.get(&local).into_iter().flatten().copied().map(Some));
                    }
                    SiteKind::Call(callee) => self.call(instance, at, callee, &mut edits),
                    _ => {}
                }
                at += 1;
            }
        }
        (edits, read)
    }

    fn call(&mut self, caller: &Instance, at: usize, callee: usize, edits: &mut Edits) {
        let Rewritten { function, reads } = self.instance(callee);
        if function != self.trace.instances[callee].function {
            edits.insert(at, Edit::Call(function));
        }
        let mut argument = at + 1;
        for is_read in reads {
            if !is_read && self.trace.flow.nodes[caller.sites[argument].node].cost > 0 {
                edits.insert(argument, Edit::Zero);
            }
            argument = caller.sites[argument].end;
        }
    }

    /// The uniform that holds a value, if it is a term that should move and there is room.
    fn uniform(&mut self, id: NodeId, span: Span) -> Option<UniformId> {
        let node = &self.trace.flow.nodes[id];
        let ty = &node.term.as_ref()?.ty;
        let least = WORTH_MOVING.max(ty.components() as u64);
        if self.pinned[id] || node.cost < least || ty.components() == 0 {
            return None;
        }
        if let Some(&uniform) = self.uniforms.get(&id) {
            return Some(uniform);
        }
        let mut layout = self.layout.clone();
        layout.push(ty);
        let steps = (layout.total_bytes() <= UNIFORM_BYTES).then(|| self.afford(id)).flatten();
        let Some(steps) = steps else {
            self.pinned[id] = true;
            return None;
        };
        let mut name = format!("hoisted{}", self.uniforms.len());
        while self.interface.uniforms.values().any(|uniform| uniform.name == name) {
            name.push('x');
        }
        let function = self.function(name.clone(), &steps, span);
        let function = self.code.functions.add(function);
        let uniform = self.interface.uniforms.add(Uniform {
            name,
            ty: ty.clone(),
            default: Value::zero(ty),
            role: Role::Derived(Some(function)),
            annotations: Annotations::default(),
            span,
            default_span: span.after(),
        });
        self.layout = layout;
        self.uniforms.insert(id, uniform);
        Some(uniform)
    }

    /// The terms that make up `root`, operands first, if the CPU's budget has room for them.
    fn afford(&mut self, root: NodeId) -> Option<BTreeSet<NodeId>> {
        let (mut steps, mut pending) = (BTreeSet::new(), vec![root]);
        let (mut cost, mut called) = (0u64, Vec::new());
        while let Some(id) = pending.pop() {
            if !steps.insert(id) || self.uniforms.contains_key(&id) {
                continue;
            }
            if steps.len() > self.size_left {
                return None;
            }
            let term = self.trace.flow.nodes[id].term.as_ref()?;
            if let Shape::Call(function) = term.shape {
                cost = cost.saturating_add(self.trace.summaries[&function].cost?);
                called.push(function);
            }
            pending.extend(&term.operands);
        }
        let called = &reachable(self.code, called) - &self.on_cpu;
        let size: usize = called.iter().map(|function| self.trace.summaries[function].size).sum();
        (self.cost_left, self.size_left) =
            (self.cost_left.checked_sub(cost)?, self.size_left.checked_sub(size + steps.len())?);
        self.on_cpu.extend(called);
        Some(steps)
    }

    /// A function that computes each of `steps` once, and returns the last.
    fn function(&self, name: String, steps: &BTreeSet<NodeId>, span: Span) -> Function {
        let (mut locals, mut body) = (Arena::default(), Vec::new());
        let mut values: BTreeMap<NodeId, Expr> = BTreeMap::new();
        for &id in steps {
            let Some(Term { shape, ty, operands }) = &self.trace.flow.nodes[id].term else {
                continue;
            };
            let kind = match self.uniforms.get(&id) {
                Some(&uniform) => ExprKind::Uniform(uniform),
                None => {
                    shape.with(operands.iter().map(|operand| values[operand].clone()).collect())
                }
            };
            let mut value = Expr::new(kind, ty.clone(), span);
            if !is_leaf(&value) {
                let local =
                    locals.add(Local { name: String::new(), ty: ty.clone(), assigned: false });
                let read = Expr::new(ExprKind::Local(local), ty.clone(), span);
                body.push(Stmt::Declare(local, std::mem::replace(&mut value, read)));
            }
            values.insert(id, value);
        }
        let value = values.into_values().next_back();
        let result = value.as_ref().map_or(Type::Void, |value| value.ty.clone());
        body.push(Stmt::Return(value));
        Function { name, params: Vec::new(), result, locals, body, span }
    }
}

fn is_leaf(expr: &Expr) -> bool {
    let mut is_leaf = !matches!(expr.kind, ExprKind::Call(..));
    expr.children(&mut |_| is_leaf = false);
    is_leaf
}

/// Applies edits to a copy of a function.
struct Editor<'a> {
    edits: &'a Edits,
    unread: HashSet<LocalId>,
    instance: &'a Instance,
    /// The index of the next site.
    next: usize,
}

impl Editor<'_> {
    fn edit(&mut self, child: ChildMut<'_>) {
        match child {
            ChildMut::Body(body) => {
                body.iter_mut().for_each(|stmt| stmt.children_mut(&mut |child| self.edit(child)));
                body.retain(
                    |stmt| !matches!(stmt, Stmt::Declare(id, _) if self.unread.contains(id)),
                );
            }
            ChildMut::Expr(expr) => {
                let at = self.next;
                match (self.edits.get(&at), &mut expr.kind) {
                    (Some(Edit::Read(uniform)), kind) => *kind = ExprKind::Uniform(*uniform),
                    (Some(Edit::Zero), kind) => *kind = ExprKind::Constant(Value::zero(&expr.ty)),
                    (Some(Edit::Call(copy)), ExprKind::Call(callee, _)) => *callee = *copy,
                    _ => {}
                }
                self.next += 1;
                expr.children_mut(&mut |child| self.edit(child));
                self.next = self.instance.sites[at].end;
            }
        }
    }
}
