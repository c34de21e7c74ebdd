//! Parts of variables and values, chosen by swizzles, fields and indices.

use super::builder::Builder;
use super::{Lowerer, Words};
use crate::eval::clamp_index;
use crate::eval::compute::Machine;
use crate::eval::op::Op;
use crate::eval::program::{Instruction, Register, Rows};
use crate::ir::{Expr, ExprKind, Type};

/// Every part that the indices could choose, and which of them they do.
pub(super) struct Place {
    /// The parts, one after another.
    table: Words,
    /// The components of one part.
    width: usize,
    /// `None` if there is only one part.
    row: Option<Register>,
}

impl Place {
    pub fn whole(table: Words) -> Self {
        Self { width: table.len(), table, row: None }
    }

    pub fn load(&self, out: &mut Builder) -> Words {
        let Some(row) = self.row else { return self.table.clone() };
        let value = out.registers(self.width, false);
        let rows = Rows { table: self.table.clone(), row, value: value.clone() };
        out.emit(Instruction::Gather(Box::new(rows)));
        value
    }

    pub fn store(self, out: &mut Builder, value: &[Register]) {
        let Some(row) = self.row else { return out.store(&self.table, value) };
        let rows = Rows { table: self.table, row, value: value.to_vec() };
        out.emit(Instruction::Scatter(Box::new(rows)));
    }

    fn narrow(self, components: impl Iterator<Item = usize> + Clone) -> Self {
        let parts = self.table.chunks(self.width);
        let table = parts.flat_map(|part| components.clone().map(|at| part[at])).collect();
        Self { table, width: components.count(), row: self.row }
    }
}

impl Lowerer<'_> {
    /// Evaluates the indices of a place.
    pub(super) fn place(&mut self, expr: &Expr) -> Place {
        match &expr.kind {
            ExprKind::Swizzle(base, swizzle) => {
                self.place(base).narrow(swizzle.lanes().iter().map(|&lane| usize::from(lane)))
            }
            ExprKind::Field(base, field) => {
                let start = match &base.ty {
                    Type::Struct(definition) => definition.offset(*field as usize),
                    _ => 0,
                };
                self.place(base).narrow(start..start + expr.ty.components())
            }
            ExprKind::Index(base, index) => {
                let place = self.place(base);
                self.index(place, &base.ty, index)
            }
            _ => Place::whole(self.expr(expr)),
        }
    }

    /// An item of `base`, whose type is `ty`.
    pub(super) fn index(&mut self, base: Place, ty: &Type, index: &Expr) -> Place {
        let length = ty.indexed().map_or(1, |(_, length)| length);
        let width = base.width / length as usize;
        if let Some(value) = index.as_constant() {
            let start = clamp_index(&index.ty, value.words()[0], length) * width;
            return base.narrow(start..start + width);
        }
        let mut row = self.expr(index)[0];
        if index.ty == Type::INT {
            row = self.out.apply(Op::IntToIndex, [row; 3]);
        }
        let last = self.out.constant(length - 1);
        row = self.out.apply(Op::UintMin, [row, last, last]);
        if let Some(outer) = base.row {
            let length = self.out.constant(length);
            let first = self.out.apply(Op::UintMul, [outer, length, length]);
            row = self.out.apply(Op::UintAdd, [first, row, row]);
        }
        Place { table: base.table, width, row: Some(row) }
    }
}
