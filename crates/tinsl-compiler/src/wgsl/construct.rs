//! Constructors, in all of GLSL's forms.

use super::Writer;
use super::text::Text;
use super::types::{MOST_ELEMENTS, float, lanes_name, splat};
use crate::ir::{Expr, Scalar, Type};

/// A scalar or vector that gives components to a constructor.
struct Piece {
    text: Text,
    size: u8,
}

impl Writer<'_> {
    pub(super) fn construct(&mut self, ty: &Type, arguments: &[Expr]) -> Text {
        let mut texts = self.operands(arguments);
        match (ty, arguments) {
            (_, [only]) if only.ty == *ty => texts.remove(0),
            (&Type::Matrix(columns, rows), [only])
                if only.ty.lanes().is_none_or(|(_, n)| n == 1) =>
            {
                let columns = self.matrix_from_one(texts.remove(0), &only.ty, columns, rows);
                Text::call(&self.type_name(ty), &columns)
            }
            (&Type::Matrix(_, rows), _) => {
                let mut pieces =
                    self.pieces(texts, arguments, Scalar::Float, ty.components() as u8);
                if pieces.iter().any(|piece| piece.size != rows) {
                    pieces = pieces.into_iter().flat_map(|piece| self.scalars(piece)).collect();
                }
                let parts: Vec<_> = pieces.into_iter().map(|piece| piece.text).collect();
                Text::call(&self.type_name(ty), &parts)
            }
            (&Type::Scalar(scalar), _) => self.pieces(texts, arguments, scalar, 1).remove(0).text,
            (&Type::Vector(scalar, size), _) => {
                let pieces = self.pieces(texts, arguments, scalar, size);
                let mut parts: Vec<_> = pieces.iter().map(|piece| piece.text.clone()).collect();
                match pieces[0].size {
                    1 if parts.len() == 1 => splat(parts.remove(0), scalar, size),
                    whole if whole == size => parts.remove(0),
                    _ => Text::call(lanes_name(scalar, size), &parts),
                }
            }
            _ if texts.len() > MOST_ELEMENTS && matches!(ty, Type::Array(..)) => {
                let empty = Text::call(&self.type_name(ty), &[]);
                let array = self.in_variable(&empty);
                for (index, element) in texts.iter().enumerate() {
                    self.line(format!("{array}[{index}] = {element};"));
                }
                array
            }
            _ => Text::call(&self.type_name(ty), &texts),
        }
    }

    /// The first `wanted` components of the arguments, converted to `scalar`.
    fn pieces(
        &mut self,
        texts: Vec<Text>,
        arguments: &[Expr],
        scalar: Scalar,
        mut wanted: u8,
    ) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for (text, argument) in texts.into_iter().zip(arguments) {
            let (from, size, parts) = match argument.ty {
                Type::Matrix(columns, rows) => {
                    let matrix = self.shared(text);
                    let columns = (0..columns).map(|column| self.column(&matrix, rows, column));
                    (Scalar::Float, rows, columns.collect())
                }
                Type::Vector(from, size) => (from, size, vec![text]),
                ref other => (other.scalar().unwrap_or(Scalar::Int), 1, vec![text]),
            };
            for part in parts {
                let taken = size.min(wanted);
                wanted -= taken;
                if taken > 0 {
                    let text = self.convert(part, (from, size), (scalar, taken));
                    pieces.push(Piece { text, size: taken });
                }
            }
        }
        pieces
    }

    /// The leading components of a scalar or vector, as another kind.
    fn convert(&mut self, text: Text, from: (Scalar, u8), to: (Scalar, u8)) -> Text {
        if from == to {
            return text;
        }
        if let Some(value) = &text.constant {
            let words = value.words()[..to.1.into()].iter().map(|&word| match (from.0, to.0) {
                (Scalar::Int, Scalar::Uint) | (Scalar::Uint, Scalar::Int) => word,
                _ => to.0.encode(from.0.decode(word)),
            });
            return self.constant(&Type::sized(to.0, to.1), &words.collect::<Vec<_>>());
        }
        let text = if to.1 < from.1 { text.swizzled(0..to.1) } else { text };
        if from.0 == to.0 { text } else { text.through(lanes_name(to.0, to.1)) }
    }

    fn scalars(&mut self, piece: Piece) -> Vec<Piece> {
        if piece.size == 1 {
            return vec![piece];
        }
        let vector = self.shared(piece.text);
        (0..piece.size).map(|lane| Piece { text: vector.swizzled([lane]), size: 1 }).collect()
    }

    /// The components of a diagonal matrix, or of a matrix cut or extended from another.
    fn matrix_from_one(&mut self, text: Text, from: &Type, columns: u8, rows: u8) -> Vec<Text> {
        let text = match from.lanes() {
            Some(lanes) => self.convert(text, lanes, (Scalar::Float, 1)),
            None => text,
        };
        let source = self.shared(text);
        let cells = (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row)));
        let cell = |(column, row): (u8, u8)| match *from {
            Type::Matrix(width, height) if column < width && row < height => {
                source.at(column.into()).swizzled([row])
            }
            _ if column != row => float(0.0),
            Type::Matrix(..) => float(1.0),
            _ => source.clone(),
        };
        cells.map(cell).collect()
    }
}
