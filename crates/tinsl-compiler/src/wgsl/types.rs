//! Types and constants.

use std::fmt::Write;

use super::Writer;
use super::names::Namer;
use super::text::{Binding, Text};
use crate::ir::{Scalar, StructType, Type, Value};

/// The most elements that WGSL promises to take in an array constructor.
pub(super) const MOST_ELEMENTS: usize = 2047;

pub(super) struct StructNames {
    name: String,
    fields: Vec<String>,
}

/// The name of a scalar or vector type.
pub(super) fn lanes_name(scalar: Scalar, size: u8) -> &'static str {
    let names = match scalar {
        Scalar::Float => ["f32", "vec2f", "vec3f", "vec4f"],
        Scalar::Int => ["i32", "vec2i", "vec3i", "vec4i"],
        Scalar::Uint => ["u32", "vec2u", "vec3u", "vec4u"],
        Scalar::Bool => ["bool", "vec2<bool>", "vec3<bool>", "vec4<bool>"],
    };
    names[usize::from(size) - 1]
}

/// A finite scalar. It is always suffixed, which keeps WGSL's abstract types out of play.
pub(super) fn literal(scalar: Scalar, bits: u32) -> Text {
    let code = match scalar {
        // The shortest decimal for the largest float lies beyond it, and browsers refuse that.
        Scalar::Float if f32::from_bits(bits) == f32::MAX => "0x1.fffffep+127f".to_owned(),
        Scalar::Float if f32::from_bits(bits) == f32::MIN => "-0x1.fffffep+127f".to_owned(),
        Scalar::Float => format!("{:?}f", f32::from_bits(bits)),
        Scalar::Int if bits.cast_signed() == i32::MIN => "i32(-2147483648)".to_owned(),
        Scalar::Int => format!("{}i", bits.cast_signed()),
        Scalar::Uint => format!("{bits}u"),
        Scalar::Bool => (bits != 0).to_string(),
    };
    let binding = if code.starts_with('-') { Binding::Unary } else { Binding::Primary };
    Text { binding, constant: Some(Value::from(&[bits][..])), ..Text::name(code) }
}

pub(super) fn float(number: f32) -> Text {
    literal(Scalar::Float, number.to_bits())
}

/// `size` copies of a scalar.
pub(super) fn splat(value: Text, scalar: Scalar, size: u8) -> Text {
    if size == 1 {
        return value;
    }
    let constant = value.constant.as_ref().map(|one| one.words().repeat(size.into())[..].into());
    Text { constant, ..value.through(lanes_name(scalar, size)) }
}

impl Writer<'_> {
    pub(super) fn type_name(&mut self, ty: &Type) -> String {
        match ty {
            Type::Scalar(scalar) => lanes_name(*scalar, 1).to_owned(),
            Type::Vector(scalar, size) => lanes_name(*scalar, *size).to_owned(),
            Type::Matrix(columns, rows) => format!("mat{columns}x{rows}f"),
            Type::Array(element, length) => format!("array<{}, {length}>", self.type_name(element)),
            Type::Struct(definition) => self.struct_names(definition).name.clone(),
            Type::Enum(_) | Type::Texture | Type::Void | Type::Error => "i32".to_owned(),
        }
    }

    pub(super) fn field(&mut self, base: &Text, ty: &Type, field: usize) -> Text {
        match ty {
            Type::Struct(definition) => base.member(&self.struct_names(definition).fields[field]),
            _ => unreachable!("only structs have fields"),
        }
    }

    fn struct_names(&mut self, definition: &StructType) -> &StructNames {
        if !self.module.structs.contains_key(&definition.serial) {
            let name = self.module_name(&definition.name);
            let mut text = format!("\nstruct {name} {{\n");
            let (mut namer, mut fields) = (Namer::default(), Vec::new());
            for field in &definition.fields {
                let field_name = namer.name(&field.name);
                let _ = writeln!(text, "  {field_name}: {},", self.type_name(&field.ty));
                fields.push(field_name);
            }
            self.module.struct_text.extend([&text, "}\n"]);
            self.module.structs.insert(definition.serial, StructNames { name, fields });
        }
        &self.module.structs[&definition.serial]
    }

    /// A constant of any type. Arrays are kept in private variables, each once.
    pub(super) fn constant(&mut self, ty: &Type, words: &[u32]) -> Text {
        match ty {
            Type::Array(element, _) if words.iter().any(|&word| word != 0) => {
                self.table(ty, element, words)
            }
            _ => self.spell_out(ty, words),
        }
    }

    fn spell_out(&mut self, ty: &Type, words: &[u32]) -> Text {
        let parts: Vec<Text> = match ty {
            Type::Scalar(Scalar::Float) if !f32::from_bits(words[0]).is_finite() => {
                return self.non_finite(words[0]);
            }
            Type::Scalar(scalar) => return literal(*scalar, words[0]),
            Type::Vector(scalar, _) if words.iter().all(|&word| word == words[0]) => {
                vec![self.spell_out(&Type::Scalar(*scalar), &words[..1])]
            }
            Type::Enum(_) | Type::Texture | Type::Void | Type::Error => {
                return literal(Scalar::Int, words.first().copied().unwrap_or(0));
            }
            _ if words.iter().all(|&word| word == 0) => Vec::new(),
            Type::Struct(definition) => {
                let mut rest = words;
                let fields = definition.fields.iter().map(|field| {
                    let (own, later) = rest.split_at(field.ty.components());
                    rest = later;
                    self.constant(&field.ty, own)
                });
                fields.collect()
            }
            Type::Vector(..) | Type::Matrix(..) | Type::Array(..) => {
                let element = ty.indexed().map_or(Type::Error, |(element, _)| element);
                let elements = words.chunks(element.components());
                elements.map(|own| self.constant(&element, own)).collect()
            }
        };
        let constant = parts.iter().all(|part| part.constant.is_some()).then(|| words.into());
        Text { constant, ..Text::call(&self.type_name(ty), &parts) }
    }

    fn table(&mut self, ty: &Type, element: &Type, words: &[u32]) -> Text {
        let key = (ty.clone(), Value::from(words));
        if let Some(name) = self.module.tables.get(&key) {
            return Text::name(name);
        }
        let elements = words.chunks(element.components());
        let elements: Vec<_> = elements.map(|own| self.constant(element, own)).collect();
        let type_name = self.type_name(ty);
        let name = format!("tinsl_table_{}", self.module.tables.len());
        let module = &mut self.module;
        if elements.len() <= MOST_ELEMENTS && elements.iter().all(|part| part.constant.is_some()) {
            let value = Text::call(&type_name, &elements);
            let _ = writeln!(module.variable_text, "var<private> {name} = {value};");
        } else {
            let _ = writeln!(module.variable_text, "var<private> {name}: {type_name};");
            for (index, element) in elements.iter().enumerate() {
                module.setup.push(format!("  {name}[{index}] = {element};\n"));
            }
        }
        module.tables.insert(key, name.clone());
        Text::name(name)
    }

    /// A column of a matrix that is cheap to mention.
    pub(super) fn column(&mut self, matrix: &Text, rows: u8, column: u8) -> Text {
        let Some(value) = &matrix.constant else { return matrix.at(column.into()) };
        let words = &value.words()[usize::from(column * rows)..][..rows.into()];
        self.constant(&Type::Vector(Scalar::Float, rows), words)
    }
}
