//! Types, constants, and values as words.

use super::Writer;
use crate::ir::{Scalar, StructType, Type, Value};
use crate::layout::{field_starts, stride};

/// How the components of a value lie among words.
#[derive(Clone, Copy)]
pub(super) enum Packing {
    /// As in the uniform block.
    Block,
    /// As in a [`Value`].
    Tight,
}

impl Packing {
    fn stride(self, element: &Type) -> usize {
        match self {
            Self::Block => stride(element) as usize,
            Self::Tight => element.components(),
        }
    }

    fn field_starts(self, definition: &StructType) -> Vec<usize> {
        match self {
            Self::Block => field_starts(definition).into_iter().map(|at| at as usize).collect(),
            Self::Tight => (0..definition.fields.len()).map(|at| definition.offset(at)).collect(),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Block => "block",
            Self::Tight => "tight",
        }
    }
}

impl Writer<'_> {
    pub(super) fn type_name(&mut self, ty: &Type) -> String {
        if let Some((element, length)) = ty.indexed() {
            return format!("[{}; {length}]", self.type_name(&element));
        }
        let Type::Struct(definition) = ty else {
            let name = match ty {
                Type::Scalar(Scalar::Float) => "f32",
                Type::Scalar(Scalar::Uint) => "u32",
                Type::Scalar(Scalar::Bool) => "bool",
                _ if ty.components() == 1 => "i32",
                _ => "()",
            };
            return name.to_owned();
        };
        let name = format!("S{}", definition.serial);
        if self.declared.insert(name.clone()) {
            let fields = definition.fields.iter().map(|field| self.type_name(&field.ty));
            let fields = list(fields);
            self.items += &format!("#[derive(Clone, Copy, PartialEq)]\nstruct {name}({fields});\n");
        }
        name
    }

    pub(super) fn zero(&mut self, ty: &Type) -> String {
        self.literal(ty, Value::zero(ty).words())
    }

    /// An array or struct is a `static`, so that it is written once, and indexed without a copy.
    pub(super) fn constant(&mut self, ty: &Type, value: &Value) -> String {
        if !matches!(ty, Type::Array(..) | Type::Struct(_)) {
            return self.literal(ty, value.words());
        }
        let key = (ty.clone(), value.clone());
        if let Some(name) = self.tables.get(&key) {
            return name.clone();
        }
        let (name, type_name) = (self.fresh("TABLE"), self.type_name(ty));
        let literal = self.literal(ty, value.words());
        self.items += &format!("static {name}: {type_name} = {literal};\n");
        self.tables.insert(key, name.clone());
        name
    }

    fn literal(&mut self, ty: &Type, words: &[u32]) -> String {
        if let Some((element, length)) = ty.indexed() {
            let mut items = words.chunks(element.components());
            let first = &words[..element.components()];
            if items.all(|item| item == first) {
                return format!("[{}; {length}]", self.literal(&element, first));
            }
            let items = words.chunks(element.components());
            return format!("[{}]", list(items.map(|item| self.literal(&element, item))));
        }
        match (ty, words) {
            (Type::Struct(definition), _) => {
                let name = self.type_name(ty);
                let fields = definition.fields.iter().enumerate().map(|(index, field)| {
                    self.literal(
                        &field.ty,
                        &words[definition.offset(index)..][..field.ty.components()],
                    )
                });
                format!("{name}({})", list(fields))
            }
            (Type::Scalar(Scalar::Float), &[bits]) => float(f32::from_bits(bits)),
            (Type::Scalar(Scalar::Uint), &[bits]) => format!("{bits}u32"),
            (Type::Scalar(Scalar::Bool), &[bits]) => (bits != 0).to_string(),
            (_, &[bits]) => format!("{}i32", bits.cast_signed()),
            _ => "()".to_owned(),
        }
    }

    /// An expression that reads a value from `words`, starting at `at`.
    pub(super) fn load(&mut self, ty: &Type, words: &str, at: &str, packing: Packing) -> String {
        if let Some((element, length)) = ty.indexed() {
            let index = self.fresh("i");
            let at = format!("{at} + {index} * {}", packing.stride(&element));
            let item = self.load(&element, words, &at, packing);
            return format!("::core::array::from_fn::<_, {length}, _>(|{index}| {item})");
        }
        let type_name = self.type_name(ty);
        let Type::Struct(definition) = ty else {
            return format!("m::load::<{type_name}>({words}, {at})");
        };
        let name = format!("load_{}_{}", packing.name(), definition.serial);
        if self.declared.insert(name.clone()) {
            let fields = definition.fields.iter().zip(packing.field_starts(definition));
            let fields = list(fields.map(|(field, start)| {
                self.load(&field.ty, "words", &format!("at + {start}"), packing)
            }));
            self.items += &format!(
                "fn {name}(words: &[u32], at: usize) -> {type_name} {{ {type_name}({fields}) }}\n"
            );
        }
        format!("{name}({words}, {at})")
    }

    /// A statement that writes the place `value` to `words`, starting at `at`.
    pub(super) fn store(
        &mut self,
        ty: &Type,
        words: &str,
        at: &str,
        value: &str,
        packing: Packing,
    ) -> String {
        if let Some((element, length)) = ty.indexed() {
            let index = self.fresh("i");
            let at = format!("{at} + {index} * {}", packing.stride(&element));
            let item = self.store(&element, words, &at, &format!("{value}[{index}]"), packing);
            return format!("for {index} in 0..{length} {{ {item} }}");
        }
        let Type::Struct(definition) = ty else {
            return format!("m::store({words}, {at}, {value});");
        };
        let name = format!("store_{}_{}", packing.name(), definition.serial);
        if self.declared.insert(name.clone()) {
            let type_name = self.type_name(ty);
            let mut body = String::new();
            for (index, start) in packing.field_starts(definition).into_iter().enumerate() {
                let (at, field) = (format!("at + {start}"), format!("value.{index}"));
                body += &self.store(&definition.fields[index].ty, "words", &at, &field, packing);
            }
            self.items += &format!(
                "fn {name}(words: &mut [u32], at: usize, value: {type_name}) {{ {body} }}\n"
            );
        }
        format!("{name}({words}, {at}, {value});")
    }
}

/// Round numbers are written out. Bits keep the rest exact, and never look like a poor `PI`.
pub(super) fn float(number: f32) -> String {
    if number.abs() < 1e6 && (number * 16.0).fract() == 0.0 {
        format!("{number:?}f32")
    } else {
        format!("f32::from_bits({:#x})", number.to_bits())
    }
}

pub(super) fn list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}
