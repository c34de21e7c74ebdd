//! Lowers expressions.

use super::place::Place;
use super::{Lowerer, Words};
use crate::eval::compute::{Machine, Operand, binary, compute, each};
use crate::eval::op::Op;
use crate::eval::program::{Fixed, Instruction, Read};
use crate::eval::reach::contains;
use crate::graph::TextureId;
use crate::ir::{BinaryOp, Builtin, Child, Expr, ExprKind, FunctionId, Mode, PixelValue, Scalar};
use crate::source::Span;

impl Lowerer<'_> {
    /// The registers may be a variable's own, and so change at the next store.
    pub(super) fn expr(&mut self, expr: &Expr) -> Words {
        match &expr.kind {
            ExprKind::Constant(value) => {
                value.words().iter().map(|&bits| self.out.constant(bits)).collect()
            }
            ExprKind::Local(id) => match self.frame.locals.get(id) {
                Some(words) => words.clone(),
                None => self.out.zeroed_variable(expr.ty.components()),
            },
            ExprKind::Global(id) => {
                let count = expr.ty.components();
                self.globals.entry(*id).or_insert_with(|| self.out.global(count)).clone()
            }
            ExprKind::Uniform(id) => {
                let words = self.layout.words(*id).into_iter();
                words.map(|word| self.out.fixed(Fixed::Uniform(word))).collect()
            }
            ExprKind::Pixel(value) => self.pixel(*value),
            ExprKind::Size(texture) => {
                [0, 1].map(|axis| self.out.fixed(Fixed::Size(*texture, axis))).to_vec()
            }
            ExprKind::Binary(BinaryOp::And, left, right) if !is_plain(right) => {
                self.select(left, right, &Expr::bool(false, expr.span))
            }
            ExprKind::Binary(BinaryOp::Or, left, right) if !is_plain(right) => {
                self.select(left, &Expr::bool(true, expr.span), right)
            }
            ExprKind::Select(condition, accept, reject) => self.select(condition, accept, reject),
            ExprKind::Index(base, index) => {
                let words = self.expr(base);
                let words = self.before(words, index);
                let element = self.index(Place::whole(words), &base.ty, index);
                element.load(&mut self.out)
            }
            ExprKind::Builtin(builtin, operands) if builtin.is_derivative() => {
                self.derivative(*builtin, &operands[0])
            }
            ExprKind::Call(id, arguments) => self.call(*id, arguments, expr.span),
            ExprKind::Assign { place, op, value } => self.assign(place, *op, value).1,
            ExprKind::Step { place, op, postfix } => {
                let one = match place.ty.scalar() {
                    Some(Scalar::Float) => Expr::float(1.0, expr.span),
                    _ => Expr::int(1, expr.span),
                };
                let (old, new) = self.assign(place, Some(*op), &one);
                if *postfix { old } else { new }
            }
            ExprKind::Block(body, value) => {
                self.statements(body);
                self.expr(value)
            }
            ExprKind::Sample(texture, at) => {
                let at = self.expr(at);
                self.read(Read::Sample, *texture, &at)
            }
            ExprKind::Fetch(texture, at) => {
                let at = self.expr(at);
                self.read(Read::Fetch, *texture, &at)
            }
            ExprKind::Neighbour(texture, offset) => {
                let position = self.out.position();
                let texel = each(&mut self.out, Op::FloatToInt, &[&position]);
                let offset = offset.map(|by| self.out.constant(by.cast_unsigned()));
                let at = each(&mut self.out, Op::IntAdd, &[&texel, &offset]);
                self.read(Read::Fetch, *texture, &at)
            }
            _ => self.operation(expr),
        }
    }

    /// Keeps a value safe from whatever evaluating `later` changes.
    fn before(&mut self, words: Words, later: &Expr) -> Words {
        if self.writers.in_expr(later) { self.out.snapshot(words) } else { words }
    }

    fn operation(&mut self, expr: &Expr) -> Words {
        let mut children = Vec::new();
        expr.children(&mut |child| {
            if let Child::Expr(child) = child {
                children.push(child);
            }
        });
        let mark = self.out.mark();
        let last_writer = (1..children.len()).rfind(|&at| self.writers.in_expr(children[at]));
        let mut values = Vec::new();
        for (at, child) in children.iter().enumerate() {
            let words = self.expr(child);
            values.push(if Some(at) < last_writer { self.out.snapshot(words) } else { words });
        }
        let operands = children.iter().zip(&values);
        let operands: Vec<_> =
            operands.map(|(child, words)| Operand { ty: &child.ty, words }).collect();
        let result = compute(&mut self.out, expr, &operands)
            .unwrap_or_else(|| vec![self.out.constant(0); expr.ty.components()]);
        self.out.release(mark, &result);
        result
    }

    fn pixel(&mut self, value: PixelValue) -> Words {
        let position = self.out.position();
        let res = [0, 1].map(|axis| self.out.fixed(Fixed::Res(axis)));
        match value {
            PixelValue::Pos => position.to_vec(),
            PixelValue::Res => res.to_vec(),
            PixelValue::Npos => each(&mut self.out, Op::FloatDiv, &[&position, &res]),
            PixelValue::Time => vec![self.out.fixed(Fixed::Time)],
        }
    }

    fn select(&mut self, condition: &Expr, accept: &Expr, reject: &Expr) -> Words {
        let test = self.expr(condition);
        if is_plain(accept) && is_plain(reject) {
            let (accept, reject) = (self.expr(accept), self.expr(reject));
            return each(&mut self.out, Op::Select, &[&reject, &accept, &test]);
        }
        let result = self.out.zeroed_variable(accept.ty.components());
        let (otherwise, end) = (self.out.label(), self.out.label());
        self.out.emit(Instruction::Jump { test: test[0], truth: false, to: otherwise });
        for (side, then) in [(accept, otherwise), (reject, end)] {
            let mark = self.out.mark();
            let value = self.expr(side);
            self.out.store(&result, &value);
            self.out.release(mark, &[]);
            if then == otherwise {
                self.out.jump(end);
            }
            self.out.emit(Instruction::Join(then));
        }
        result
    }

    fn derivative(&mut self, builtin: Builtin, operand: &Expr) -> Words {
        let value = self.expr(operand);
        let mut along = |upwards: bool| -> Words {
            let changes = value.iter().map(|&of| {
                let into = self.out.register();
                self.out.emit(Instruction::Derivative { upwards, into, of });
                into
            });
            changes.collect()
        };
        if builtin != Builtin::Fwidth {
            return along(builtin == Builtin::DFdy);
        }
        let [across, up] =
            [along(false), along(true)].map(|change| each(&mut self.out, Op::FloatAbs, &[&change]));
        each(&mut self.out, Op::FloatAdd, &[&across, &up])
    }

    fn read(&mut self, how: Read, texture: TextureId, at: &[u32]) -> Words {
        let into = [(); 4].map(|()| self.out.register());
        self.out.emit(Instruction::Read { how, texture, into, at: [at[0], at[1]] });
        into.to_vec()
    }

    /// Returns the old value, if there is an operator, and the new.
    fn assign(&mut self, target: &Expr, op: Option<BinaryOp>, value: &Expr) -> (Words, Words) {
        let place = self.place(target);
        let old = if op.is_some() { place.load(&mut self.out) } else { Vec::new() };
        let old = self.out.snapshot(old);
        let mut new = self.expr(value);
        if let Some(op) = op {
            let left = Operand { ty: &target.ty, words: &old };
            new = binary(&mut self.out, op, left, Operand { ty: &value.ty, words: &new });
        }
        let new = self.out.snapshot(new);
        place.store(&mut self.out, &new);
        (old, new)
    }

    fn call(&mut self, id: FunctionId, arguments: &[Expr], span: Span) -> Words {
        let (function, callee) = (&self.code.functions[id], self.callees[&id].clone());
        let mark = self.out.mark();
        let last_writer = (1..arguments.len()).rfind(|&at| self.writers.in_expr(&arguments[at]));
        let (mut values, mut copied_out) = (Vec::new(), Vec::new());
        for (at, (argument, param)) in arguments.iter().zip(&function.params).enumerate() {
            let words = if param.mode == Mode::In {
                self.expr(argument)
            } else {
                let place = self.place(argument);
                let words = match param.mode {
                    Mode::InOut => place.load(&mut self.out),
                    _ => vec![self.out.constant(0); argument.ty.components()],
                };
                copied_out.push((place, &callee.params[at]));
                words
            };
            values.push(if Some(at) < last_writer { self.out.snapshot(words) } else { words });
        }
        // An argument may call the same function, so no parameter is set until all are known.
        for (param, value) in callee.params.iter().zip(&values) {
            self.out.copy(param, value);
        }
        self.out.emit(Instruction::Call { entry: callee.entry, span });
        let result = self.out.take_result(&callee.result);
        for (place, param) in copied_out {
            place.store(&mut self.out, param);
        }
        self.out.release(mark, &result);
        result
    }
}

/// Whether it is harmless, and cheaper than a branch, to evaluate `expr` in lanes that skip it.
fn is_plain(expr: &Expr) -> bool {
    !contains(expr, |part| {
        matches!(
            part.kind,
            ExprKind::Call(..)
                | ExprKind::Assign { .. }
                | ExprKind::Step { .. }
                | ExprKind::Block(..)
                | ExprKind::Sample(..)
        )
    })
}
