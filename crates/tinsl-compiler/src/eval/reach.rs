//! What a function can reach, read and change.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::ir::{Child, Code, Expr, ExprKind, FunctionId, Mode, PixelValue, UniformId};
use crate::layout::Layout;

/// The roots and every function that they call, each after those that it calls.
pub(crate) fn reachable(
    code: &Code,
    roots: impl IntoIterator<Item = FunctionId>,
) -> BTreeSet<FunctionId> {
    let mut pending: Vec<FunctionId> = roots.into_iter().collect();
    let mut found = BTreeSet::new();
    while let Some(id) = pending.pop() {
        if found.insert(id) {
            Child::Body(&code.functions[id].body).walk(&mut |expr| {
                if let ExprKind::Call(callee, _) = expr.kind {
                    pending.push(callee);
                }
            });
        }
    }
    found
}

/// The functions whose calls can change a variable of the caller's.
#[derive(Default)]
pub(crate) struct Writers {
    of_globals: BTreeSet<FunctionId>,
    of_arguments: BTreeSet<FunctionId>,
}

impl Writers {
    /// Finds them among `functions`, which include everything that they call.
    pub fn among(code: &Code, functions: &BTreeSet<FunctionId>) -> Self {
        let mut writers = Self::default();
        let is_global = |place: &Expr| matches!(place.root().kind, ExprKind::Global(_));
        for &id in functions {
            let function = &code.functions[id];
            let mut writes = false;
            Child::Body(&function.body).walk(&mut |expr| {
                writes |= match &expr.kind {
                    ExprKind::Assign { place, .. } | ExprKind::Step { place, .. } => {
                        is_global(place)
                    }
                    ExprKind::Call(callee, arguments) => {
                        writers.of_globals.contains(callee)
                            || writers.of_arguments.contains(callee)
                                && arguments.iter().any(is_global)
                    }
                    _ => false,
                };
            });
            if writes {
                writers.of_globals.insert(id);
            }
            if function.params.iter().any(|param| param.mode != Mode::In) {
                writers.of_arguments.insert(id);
            }
        }
        writers
    }

    /// Whether evaluating `expr` can change a variable.
    pub fn in_expr(&self, expr: &Expr) -> bool {
        contains(expr, |part| match &part.kind {
            ExprKind::Assign { .. } | ExprKind::Step { .. } => true,
            ExprKind::Call(id, _) => self.of_globals.contains(id) || self.of_arguments.contains(id),
            _ => false,
        })
    }
}

/// Whether `test` holds for `expr` or anything in it. Calls are not followed.
pub(crate) fn contains(expr: &Expr, test: impl Fn(&Expr) -> bool) -> bool {
    let mut found = false;
    Child::Expr(expr).walk(&mut |part| found = found || test(part));
    found
}

/// What the value of a derived uniform depends on.
pub(crate) struct Dependencies {
    /// Words of the uniform block.
    pub words: Vec<Range<usize>>,
    pub time: bool,
    /// Whether it reads `res` or a texture's size.
    pub output: bool,
}

impl Dependencies {
    pub fn of(code: &Code, layout: &Layout, function: FunctionId) -> Self {
        let (mut uniforms, mut time, mut output) = (BTreeSet::new(), false, false);
        for id in reachable(code, [function]) {
            Child::Body(&code.functions[id].body).walk(&mut |expr| match expr.kind {
                ExprKind::Uniform(uniform) => drop(uniforms.insert(uniform)),
                ExprKind::Pixel(PixelValue::Time) => time = true,
                ExprKind::Pixel(_) | ExprKind::Size(_) => output = true,
                _ => {}
            });
        }
        let words = uniforms.into_iter().map(|uniform| word_range(layout, uniform)).collect();
        Self { words, time, output }
    }
}

/// The words from a uniform's first component to its last.
pub(crate) fn word_range(layout: &Layout, uniform: UniformId) -> Range<usize> {
    let start = layout.start(uniform) as usize;
    start..layout.words(uniform).last().map_or(start, |&last| last as usize + 1)
}
