//! Where each component of each uniform lives, in 32-bit words.
//!
//! Within a value the rules are std430's, so that `float[4096]` takes 16 KiB. Back ends disagree
//! about two-row matrices, arrays and structs in uniform buffers, so those fill whole [`ROW`]s,
//! which shaders declare as arrays of four-component vectors and unpack themselves.

use crate::ir::{Interface, StructType, Type, UniformId};

/// The words in a four-component vector, which is the unit of a uniform block.
pub const ROW: u32 = 4;

/// The place of every uniform. Adding one never moves those before it.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    placed: Vec<(u32, Type)>,
    end: u32,
}

impl Layout {
    /// Places every uniform of `interface`, in order.
    pub fn new(interface: &Interface) -> Self {
        let mut layout = Self::default();
        for uniform in interface.uniforms.values() {
            layout.push(&uniform.ty);
        }
        layout
    }

    /// Places one more uniform.
    pub fn push(&mut self, ty: &Type) {
        let shape = Shape::of_uniform(ty);
        let start = round_up(self.end, shape.align);
        self.end = start.saturating_add(shape.size);
        self.placed.push((start, ty.clone()));
    }

    /// The size of the block in words: a multiple of 4, possibly 0.
    pub fn total_words(&self) -> u32 {
        round_up(self.end, ROW)
    }

    /// The size of the block, to compare with [`UNIFORM_BYTES`](crate::limits::UNIFORM_BYTES).
    pub fn total_bytes(&self) -> usize {
        (self.total_words() as usize).saturating_mul(4)
    }

    /// The word that holds a uniform's first component.
    pub fn start(&self, id: UniformId) -> u32 {
        self.placed[id.index()].0
    }

    /// The word of each component of a uniform, in the order of a [`Value`](crate::ir::Value).
    pub fn words(&self, id: UniformId) -> Vec<u32> {
        let (start, ty) = &self.placed[id.index()];
        let mut words = Vec::with_capacity(ty.components());
        list_words(ty, *start, &mut words);
        words
    }
}

/// The room that a value takes, in words.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub size: u32,
    pub align: u32,
}

impl Shape {
    /// For a uniform itself, rather than a part of one.
    pub fn of_uniform(ty: &Type) -> Self {
        let shape = Self::of(ty);
        if is_packed(ty) { Self { size: round_up(shape.size, ROW), align: ROW } } else { shape }
    }

    fn of(ty: &Type) -> Self {
        match ty {
            Type::Vector(_, size) => {
                Self { size: u32::from(*size), align: u32::from(size.next_power_of_two()) }
            }
            Type::Matrix(columns, rows) => {
                let align = u32::from(rows.next_power_of_two());
                Self { size: u32::from(*columns) * align, align }
            }
            Type::Array(element, length) => {
                let Self { size, align } = Self::of(element);
                Self { size: round_up(size, align).saturating_mul(*length), align }
            }
            Type::Struct(definition) => place_fields(definition, |_| {}),
            _ => Self { size: 1, align: 1 },
        }
    }
}

/// Whether shaders see a uniform of this type as an array of rows.
pub(crate) fn is_packed(ty: &Type) -> bool {
    matches!(ty, Type::Matrix(_, 2) | Type::Array(..) | Type::Struct(_))
}

/// The distance between neighbouring components, columns or elements of this type.
pub(crate) fn stride(element: &Type) -> u32 {
    let shape = Shape::of(element);
    round_up(shape.size, shape.align)
}

/// Where each field starts within its struct.
pub(crate) fn field_starts(definition: &StructType) -> Vec<u32> {
    let mut starts = Vec::with_capacity(definition.fields.len());
    place_fields(definition, |start| starts.push(start));
    starts
}

fn place_fields(definition: &StructType, mut visit: impl FnMut(u32)) -> Shape {
    let (mut end, mut align) = (0, 1);
    for field in &definition.fields {
        let shape = Shape::of(&field.ty);
        let start = round_up(end, shape.align);
        visit(start);
        end = start.saturating_add(shape.size);
        align = align.max(shape.align);
    }
    Shape { size: round_up(end, align), align }
}

fn list_words(ty: &Type, start: u32, words: &mut Vec<u32>) {
    if let Type::Struct(definition) = ty {
        for (field, offset) in definition.fields.iter().zip(field_starts(definition)) {
            list_words(&field.ty, start.saturating_add(offset), words);
        }
    } else if let Some((element, length)) = ty.indexed() {
        let stride = stride(&element);
        for index in 0..length {
            list_words(&element, start.saturating_add(stride.saturating_mul(index)), words);
        }
    } else if ty.components() == 1 {
        words.push(start);
    }
}

/// Saturates, because the checker measures blocks that are far too large.
fn round_up(words: u32, align: u32) -> u32 {
    words.checked_next_multiple_of(align).unwrap_or(u32::MAX - (ROW - 1))
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    fn layout(types: &[Type]) -> Layout {
        let mut layout = Layout::default();
        types.iter().for_each(|ty| layout.push(ty));
        layout
    }

    #[test]
    fn components_follow_the_alignment_of_their_vectors() {
        let pairs = Type::Array(Arc::new(Type::VEC2), 3);
        let layout = layout(&[Type::BOOL, Type::VEC3, Type::INT, Type::Matrix(2, 3), pairs]);
        let words: Vec<_> = (0..5).map(|index| layout.words(UniformId::new(index))).collect();
        let expected: [&[u32]; 5] =
            [&[0], &[4, 5, 6], &[7], &[8, 9, 10, 12, 13, 14], &[16, 17, 18, 19, 20, 21]];
        assert_eq!(words, expected);
        assert_eq!(layout.total_words(), 24);
    }

    #[test]
    fn scalar_arrays_waste_nothing() {
        assert_eq!(layout(&[Type::Array(Arc::new(Type::FLOAT), 4096)]).total_bytes(), 16 << 10);
    }

    #[test]
    fn an_absurd_block_stays_too_large() {
        let huge = Type::Array(Arc::new(Type::Matrix(4, 4)), 1 << 30);
        assert!(layout(&[huge.clone(), huge, Type::VEC2]).total_bytes() > 1 << 30);
    }
}
