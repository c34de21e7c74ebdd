//! Scalar functions applied to the components of vectors, and access to those components.

/// Defines small functions, one a line, and documents each with its formula.
macro_rules! formulas {
    ($($(#[$note:meta])* $name:ident($($param:ident: $ty:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[doc = concat!("`", stringify!($body), "`.")]
        ///
        $(#[$note])*
        #[inline]
        pub fn $name($($param: $ty),*) -> $result {
            $body
        }
    )*};
}

pub(crate) use formulas;

/// Operators and conversions on `bool`.
pub mod boolean {
    formulas! {
        not(x: bool) -> bool = !x;
        and(x: bool, y: bool) -> bool = x & y;
        or(x: bool, y: bool) -> bool = x | y;
        equal(x: bool, y: bool) -> bool = x == y;
        not_equal(x: bool, y: bool) -> bool = x != y;
        to_float(x: bool) -> f32 = f32::from(x);
        to_int(x: bool) -> i32 = i32::from(x);
        to_uint(x: bool) -> u32 = u32::from(x);
    }
}

/// A scalar as the 32 bits that a GPU holds.
pub trait Word: Copy {
    /// The scalar that these bits stand for.
    fn from_word(word: u32) -> Self;

    /// The bits.
    fn to_word(self) -> u32;
}

macro_rules! words {
    ($($ty:ty: $word:ident => $from:expr, $scalar:ident => $to:expr;)*) => {$(
        impl Word for $ty {
            #[inline(always)]
            fn from_word($word: u32) -> Self {
                $from
            }

            #[inline(always)]
            fn to_word(self) -> u32 {
                let $scalar = self;
                $to
            }
        }
    )*};
}

words! {
    f32: word => f32::from_bits(word), x => x.to_bits();
    i32: word => word as i32, x => x as u32;
    u32: word => word, x => x;
    bool: word => word != 0, x => x as u32;
}

/// Applies a function to each component.
#[inline]
pub fn map<A: Copy, R, const N: usize>(a: [A; N], function: impl Fn(A) -> R) -> [R; N] {
    a.map(function)
}

/// Applies a function to each pair of components.
#[inline]
pub fn zip<A: Copy, B: Copy, R, const N: usize>(
    a: [A; N],
    b: [B; N],
    function: impl Fn(A, B) -> R,
) -> [R; N] {
    std::array::from_fn(|lane| function(a[lane], b[lane]))
}

/// Applies a function to each triple of components.
#[inline]
pub fn zip3<A: Copy, B: Copy, C: Copy, R, const N: usize>(
    a: [A; N],
    b: [B; N],
    c: [C; N],
    function: impl Fn(A, B, C) -> R,
) -> [R; N] {
    std::array::from_fn(|lane| function(a[lane], b[lane], c[lane]))
}

/// `mix` with a `bool`: `accept` if it holds, and otherwise `reject`.
#[inline]
pub fn select<T>(reject: T, accept: T, condition: bool) -> T {
    if condition { accept } else { reject }
}

/// Whether any component holds.
#[inline]
pub fn any<const N: usize>(truths: [bool; N]) -> bool {
    truths.contains(&true)
}

/// Whether every component holds.
#[inline]
pub fn all<const N: usize>(truths: [bool; N]) -> bool {
    !truths.contains(&false)
}

/// Whether two values are equal in every component.
#[inline]
pub fn equal<T: PartialEq>(a: T, b: T) -> bool {
    a == b
}

/// Which of `length` items an index picks: the last, if it is too great.
#[inline]
pub fn index(index: u32, length: usize) -> usize {
    (index as usize).min(length - 1)
}

/// Reads a swizzle.
#[inline]
pub fn pick<T: Copy, const N: usize, const M: usize>(vector: [T; N], lanes: [usize; M]) -> [T; M] {
    lanes.map(|lane| vector[lane])
}

/// Stores through a swizzle.
#[inline]
pub fn put<T: Copy, const N: usize, const M: usize>(
    vector: &mut [T; N],
    lanes: [usize; M],
    values: [T; M],
) {
    for (lane, value) in lanes.into_iter().zip(values) {
        vector[lane] = value;
    }
}

/// The scalar in a word. Past the end, words are zero.
#[inline]
pub fn load<T: Word>(words: &[u32], at: usize) -> T {
    T::from_word(words.get(at).copied().unwrap_or(0))
}

/// Puts a scalar in a word, if there is one.
#[inline]
pub fn store<T: Word>(words: &mut [u32], at: usize, scalar: T) {
    if let Some(word) = words.get_mut(at) {
        *word = scalar.to_word();
    }
}
