//! Reading the uniform block, as [`layout`] arranges it.
//!
//! A shader declares only the uniforms that it reads, so that others do not change its text.

use std::fmt::Write;

use super::Writer;
use super::body::Frame;
use super::expr::clamp_index;
use super::text::Text;
use super::types::{lanes_name, literal, splat};
use crate::ir::{Expr, ExprKind, Scalar, Type, UniformId};
use crate::layout::{self, ROW, Shape};

/// A word within a packed uniform: `offset` plus each index times its stride.
#[derive(Clone)]
struct Address {
    uniform: UniformId,
    offset: u32,
    indices: Vec<(Text, u32)>,
}

impl Address {
    fn plus(&self, words: u32) -> Self {
        Self { offset: self.offset + words, ..self.clone() }
    }

    /// The address in units of `unit` words, which divides every stride.
    fn in_units(&self, unit: u32) -> Text {
        let int = |number| literal(Scalar::Int, number);
        let terms = self.indices.iter().map(|(index, stride)| match stride / unit {
            1 => index.clone(),
            factor => index.infix("*", &int(factor)),
        });
        let offset = Some(self.offset / unit).filter(|&offset| offset > 0).map(int);
        terms.chain(offset).reduce(|sum, term| sum.infix("+", &term)).unwrap_or_else(|| int(0))
    }
}

impl Writer<'_> {
    pub(super) fn uniform(&mut self, id: UniformId, expr: &Expr) -> Text {
        if layout::is_packed(&expr.ty) {
            return self.uniform_part(expr);
        }
        let member = self.uniform_member(id);
        match expr.ty.lanes() {
            Some((Scalar::Bool, size)) => to_bool(&member, size),
            _ => member,
        }
    }

    /// Whether this is a matrix, array or struct within a packed uniform.
    pub(super) fn is_in_rows(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Uniform(_) => layout::is_packed(&expr.ty),
            ExprKind::Index(base, _) | ExprKind::Field(base, _) => {
                expr.ty.lanes().is_none() && self.is_in_rows(base)
            }
            _ => false,
        }
    }

    /// Reads a packed uniform, or just the part of it that is wanted.
    pub(super) fn uniform_part(&mut self, expr: &Expr) -> Text {
        let address = self.address(expr);
        self.load(&address, &expr.ty)
    }

    fn address(&mut self, expr: &Expr) -> Address {
        match &expr.kind {
            ExprKind::Uniform(id) => Address { uniform: *id, offset: 0, indices: Vec::new() },
            ExprKind::Field(base, field) => match &base.ty {
                Type::Struct(definition) => {
                    self.address(base).plus(layout::field_starts(definition)[*field as usize])
                }
                _ => unreachable!("only structs have fields"),
            },
            ExprKind::Index(base, index) => {
                let mut address = self.address(base);
                let stride = layout::stride(&expr.ty);
                let text = clamp_index(&self.expression(index), &index.ty, &base.ty);
                if let Some(value) = &text.constant {
                    return address.plus(value.words()[0] * stride);
                }
                let text = if index.ty == Type::UINT { text.through("i32") } else { text };
                address.indices.push((self.snapshot(text), stride));
                address
            }
            _ => unreachable!("`is_in_rows` has looked at the whole path"),
        }
    }

    fn load(&mut self, address: &Address, ty: &Type) -> Text {
        match ty {
            Type::Matrix(columns, rows) => {
                let column = Type::Vector(Scalar::Float, *rows);
                let starts = (0..u32::from(*columns)).map(|n| n * layout::stride(&column));
                let parts: Vec<_> =
                    starts.map(|at| self.load(&address.plus(at), &column)).collect();
                Text::call(&self.type_name(ty), &parts)
            }
            Type::Array(..) | Type::Struct(_) => {
                address.in_units(1).through(&self.loader(address.uniform, ty))
            }
            _ => self.load_lanes(address, ty.lanes().unwrap_or((Scalar::Int, 1))),
        }
    }

    fn load_lanes(&mut self, address: &Address, (scalar, size): (Scalar, u8)) -> Text {
        let rows = self.uniform_member(address.uniform);
        let kind = row_kind(&self.effect.interface.uniforms[address.uniform].ty);
        let row_of = |word: &Text| rows.indexed(&word.infix(">>", &literal(Scalar::Uint, 2)));
        let words = if address.indices.iter().all(|(_, stride)| stride % ROW == 0) {
            let first = (address.offset % ROW) as u8;
            let row = rows.indexed(&address.in_units(ROW));
            if size == 4 { row } else { row.swizzled(first..first + size) }
        } else if size > 2 {
            row_of(&address.in_units(1)).swizzled(0..size)
        } else {
            let word = self.shared(address.in_units(1));
            let (row, lane) = (row_of(&word), word.infix("&", &literal(Scalar::Int, 3)));
            if size == 1 {
                row.indexed(&lane)
            } else {
                let is_first = lane.infix("==", &literal(Scalar::Int, 0));
                Text::call("select", &[row.swizzled([2, 3]), row.swizzled([0, 1]), is_first])
            }
        };
        match scalar {
            Scalar::Bool => to_bool(&words, size),
            _ if scalar == kind => words,
            _ => words.through(&format!("bitcast<{}>", lanes_name(scalar, size))),
        }
    }

    /// A function that reads a whole array or struct, given its first word.
    fn loader(&mut self, uniform: UniformId, ty: &Type) -> String {
        // The length keeps the uniform's name apart from the type's.
        let member = self.uniform_member(uniform).code.replace("uniforms.", "");
        let (name, is_new) = self.helper_for_type(&format!("read{}_{member}", member.len()), ty);
        if !is_new {
            return name;
        }
        let start = Address { uniform, offset: 0, indices: vec![(Text::name("_start"), 1)] };
        let (result, type_name) = (Text::name("_result"), self.type_name(ty));
        let frame = self.aside(Frame::default(), |writer| {
            writer.line(format!("var {result}: {type_name};"));
            if let Type::Struct(definition) = ty {
                for (index, offset) in layout::field_starts(definition).into_iter().enumerate() {
                    let value = writer.load(&start.plus(offset), &definition.fields[index].ty);
                    let field = writer.field(&result, ty, index);
                    writer.line(format!("{field} = {value};"));
                }
            } else if let Some((element, length)) = ty.indexed() {
                let mut address = start.clone();
                address.indices.push((Text::name("_i"), layout::stride(&element)));
                writer.braced(&format!("for (var _i = 0i; _i < {length}i; _i++)"), |writer| {
                    let value = writer.load(&address, &element);
                    writer.line(format!("{result}[_i] = {value};"));
                });
            }
            writer.line(format!("return {result};"));
        });
        self.add_function(&format!("{name}(_start: i32) -> {type_name}"), &frame.lines);
        name
    }

    fn uniform_member(&mut self, id: UniformId) -> Text {
        let module = &mut self.module;
        let wanted = &self.effect.interface.uniforms[id].name;
        let name = module.uniforms.entry(id).or_insert_with(|| module.uniform_names.name(wanted));
        Text::name(format!("uniforms.{name}"))
    }

    /// Declares the block. Gaps are filled with members, since GL ignores `@size` and `@align`.
    pub(super) fn declare_uniforms(&mut self, text: &mut String) {
        if self.module.uniforms.is_empty() {
            return;
        }
        text.push_str("\nstruct tinsl_Uniforms {\n");
        let mut end = 0;
        for (id, name) in std::mem::take(&mut self.module.uniforms) {
            let ty = &self.effect.interface.uniforms[id].ty;
            let (start, size) = (self.layout.start(id), Shape::of_uniform(ty).size);
            pad(text, end, start);
            end = start + size;
            let ty = match ty.lanes() {
                Some((Scalar::Bool, size)) => lanes_name(Scalar::Uint, size).to_owned(),
                _ if layout::is_packed(ty) => {
                    format!("array<{}, {}>", lanes_name(row_kind(ty), 4), size / ROW)
                }
                _ => self.type_name(ty),
            };
            let _ = writeln!(text, "  {name}: {ty},");
        }
        pad(text, end, end.next_multiple_of(ROW));
        text.push_str("}\n\n@group(0) @binding(1) var<uniform> uniforms: tinsl_Uniforms;\n");
    }
}

fn pad(text: &mut String, mut from: u32, to: u32) {
    while from < to {
        let rows = if from.is_multiple_of(ROW) { (to - from) / ROW } else { 0 };
        let _ = match rows {
            0 => writeln!(text, "  _gap{from}: u32,"),
            _ => writeln!(text, "  _gap{from}: array<vec4u, {rows}>,"),
        };
        from += (rows * ROW).max(1);
    }
}

/// The kind of the rows of a packed uniform. Mixed words travel as `u32`, which no driver alters.
fn row_kind(ty: &Type) -> Scalar {
    match ty {
        Type::Array(element, _) => row_kind(element),
        _ => ty.scalar().filter(|&scalar| scalar != Scalar::Bool).unwrap_or(Scalar::Uint),
    }
}

fn to_bool(words: &Text, size: u8) -> Text {
    words.infix("!=", &splat(literal(Scalar::Uint, 0), Scalar::Uint, size))
}
