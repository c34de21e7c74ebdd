//! Matrices, as arrays of columns.

use std::array::from_fn;

use crate::Real;
use crate::geometry::dot;

/// `C` columns of `R` rows.
pub type Matrix<const C: usize, const R: usize> = [[f32; R]; C];

/// Applies a function to each component.
#[inline]
pub fn map<const C: usize, const R: usize>(
    a: Matrix<C, R>,
    function: impl Fn(f32) -> f32,
) -> Matrix<C, R> {
    a.map(|column| column.map(&function))
}

/// Applies a function to each pair of components.
#[inline]
pub fn zip<const C: usize, const R: usize>(
    a: Matrix<C, R>,
    b: Matrix<C, R>,
    function: impl Fn(f32, f32) -> f32,
) -> Matrix<C, R> {
    crate::zip(a, b, |a, b| crate::zip(a, b, &function))
}

/// A number on the diagonal, and zero elsewhere.
#[inline]
pub fn diagonal<const C: usize, const R: usize>(value: f32) -> Matrix<C, R> {
    from_fn(|column| from_fn(|row| if column == row { value } else { 0.0 }))
}

/// Cuts a matrix down, or fills it out from the identity.
#[inline]
pub fn resize<const A: usize, const B: usize, const C: usize, const R: usize>(
    a: Matrix<A, B>,
) -> Matrix<C, R> {
    from_fn(|column| {
        from_fn(|row| if column < A && row < B { a[column][row] } else { f32::from(column == row) })
    })
}

/// Rows for columns.
#[inline]
pub fn transpose<const C: usize, const R: usize>(a: Matrix<C, R>) -> Matrix<R, C> {
    from_fn(|row| from_fn(|column| a[column][row]))
}

/// A column times a row.
#[inline]
pub fn outer_product<const C: usize, const R: usize>(
    column: [f32; R],
    row: [f32; C],
) -> Matrix<C, R> {
    row.map(|across| column.map(|down| down * across))
}

/// `matrix * vector`.
#[inline]
pub fn times_vector<const C: usize, const R: usize>(a: Matrix<C, R>, vector: [f32; C]) -> [f32; R] {
    transpose(a).map(|row| dot(row, vector))
}

/// `vector * matrix`.
#[inline]
pub fn vector_times<const C: usize, const R: usize>(vector: [f32; R], a: Matrix<C, R>) -> [f32; C] {
    a.map(|column| dot(vector, column))
}

/// `matrix * matrix`.
#[inline]
pub fn product<const C: usize, const K: usize, const R: usize>(
    a: Matrix<K, R>,
    b: Matrix<C, K>,
) -> Matrix<C, R> {
    b.map(|column| times_vector(a, column))
}

/// The determinant.
pub fn determinant<T: Real, const N: usize>(a: [[T; N]; N]) -> T {
    let every = (1 << N) - 1;
    minor(a.as_flattened(), N, every, every)
}

/// The inverse. That of a singular matrix is infinite or NaN.
pub fn inverse<T: Real, const N: usize>(a: [[T; N]; N]) -> [[T; N]; N] {
    let (every, determinant) = ((1 << N) - 1, determinant(a));
    from_fn(|column| {
        from_fn(|row| {
            let minor = minor(a.as_flattened(), N, every ^ (1 << row), every ^ (1 << column));
            if (column + row) % 2 == 0 { minor / determinant } else { -minor / determinant }
        })
    })
}

/// The determinant of the columns and rows whose bits are set, expanded along the first column.
fn minor<T: Real>(cells: &[T], size: usize, columns: u32, rows: u32) -> T {
    let column = &cells[columns.trailing_zeros() as usize * size..];
    let (others, first) = (columns & (columns - 1), rows.trailing_zeros() as usize);
    if others == 0 {
        return column[first];
    }
    let term = |row: usize| column[row] * minor(cells, size, others, rows ^ (1 << row));
    let later = (first + 1..size).filter(|row| rows & (1 << row) != 0);
    later.enumerate().fold(term(first), |sum, (count, row)| {
        if count % 2 == 0 { sum - term(row) } else { sum + term(row) }
    })
}
