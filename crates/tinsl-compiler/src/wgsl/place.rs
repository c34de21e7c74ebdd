//! Places, and the expressions that store to them.

use super::Writer;
use super::expr::clamp_index;
use super::text::Text;
use super::types::{lanes_name, literal};
use crate::ir::{BinaryOp, Expr, ExprKind, LocalId, Scalar, Type};

/// Somewhere to store, with its indices already evaluated.
pub(super) struct Place {
    /// The variable that it is part of, unless that is a global.
    local: Option<LocalId>,
    reference: Text,
    /// Two or more components of `reference`. WGSL can only store to one at a time.
    lanes: Option<Vec<u8>>,
}

impl Place {
    pub fn load(&self) -> Text {
        match &self.lanes {
            Some(lanes) => self.reference.swizzled(lanes.iter().copied()),
            None => self.reference.clone(),
        }
    }

    fn swizzle(&mut self, picked: &[u8]) {
        let earlier = self.lanes.take().unwrap_or_else(|| vec![0, 1, 2, 3]);
        let lanes: Vec<u8> = picked.iter().map(|&lane| earlier[usize::from(lane)]).collect();
        match lanes[..] {
            [only] => self.reference = self.reference.swizzled([only]),
            _ => self.lanes = Some(lanes),
        }
    }
}

impl Writer<'_> {
    pub(super) fn place(&mut self, expr: &Expr) -> Place {
        match &expr.kind {
            ExprKind::Local(local) => {
                Place { local: Some(*local), reference: self.local(*local), lanes: None }
            }
            ExprKind::Global(id) => Place { local: None, reference: self.global(*id), lanes: None },
            ExprKind::Swizzle(base, swizzle) => {
                let mut place = self.place(base);
                place.swizzle(swizzle.lanes());
                place
            }
            ExprKind::Field(base, field) => {
                let place = self.place(base);
                Place {
                    reference: self.field(&place.reference, &base.ty, *field as usize),
                    ..place
                }
            }
            ExprKind::Index(base, index) => {
                let place = self.place(base);
                let text = clamp_index(&self.expression(index), &index.ty, &base.ty);
                self.index_place(place, text)
            }
            _ => unreachable!("the checker lets only places be stored to"),
        }
    }

    fn index_place(&mut self, mut place: Place, mut index: Text) -> Place {
        if let Some(lanes) = &place.lanes {
            if let Some(value) = &index.constant {
                place.swizzle(&[value.words()[0] as u8]);
                return place;
            }
            let numbers: Vec<_> = lanes.iter().map(|&l| literal(Scalar::Int, l.into())).collect();
            index =
                Text::call(lanes_name(Scalar::Int, lanes.len() as u8), &numbers).indexed(&index);
        }
        let index = self.snapshot(index);
        Place { reference: place.reference.indexed(&index), lanes: None, ..place }
    }

    pub(super) fn store(&mut self, place: &Place, value: Text) {
        if let Some(lanes) = &place.lanes {
            let value = self.snapshot(value);
            for (from, &to) in (0..).zip(lanes) {
                let (to, from) = (place.reference.swizzled([to]), value.swizzled([from]));
                self.line(format!("{to} = {from};"));
            }
        } else {
            self.line(format!("{} = {value};", place.reference));
        }
        self.note_store(place.local);
    }

    pub(super) fn assign(&mut self, target: &Expr, op: Option<BinaryOp>, value: &Expr) -> Text {
        let place = self.place(target);
        let old = self.pending(place.load());
        let new = self.expression(value);
        match op {
            None => self.store(&place, new),
            Some(op) => {
                let operands = vec![old, self.pending(new)];
                let operands = self.settle(operands);
                self.update(&place, op, operands, [&target.ty, &value.ty]);
            }
        }
        place.load()
    }

    pub(super) fn step(&mut self, target: &Expr, op: BinaryOp, yields_old: bool) -> Text {
        let place = self.place(target);
        let old = yields_old.then(|| self.snapshot(place.load()));
        let scalar = target.ty.scalar().unwrap_or(Scalar::Int);
        let operands = vec![place.load(), literal(scalar, scalar.encode(1.0))];
        self.update(&place, op, operands, [&target.ty, &Type::Scalar(scalar)]);
        old.unwrap_or_else(|| place.load())
    }

    fn update(&mut self, place: &Place, op: BinaryOp, operands: Vec<Text>, types: [&Type; 2]) {
        let is_native = match (op, types[0].lanes()) {
            (BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply, Some(_)) => true,
            (BinaryOp::Divide, Some((scalar, _))) => scalar == Scalar::Float,
            _ => false,
        };
        if is_native && place.lanes.is_none() && operands[0].code == place.reference.code {
            self.line(format!("{} {}= {};", place.reference, op.symbol(), operands[1]));
            self.note_store(place.local);
        } else {
            let value = self.binary(op, operands, types);
            self.store(place, value);
        }
    }
}
