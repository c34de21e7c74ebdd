//! Numbers written in terms of `pos` and `res`, which is enough to tell where a read lands.

/// The power of `pos` (0 or 1) and of `res` (-1 to 1) in each term.
const POWERS: [(i8, i8); 6] = [(0, -1), (0, 0), (0, 1), (1, -1), (1, 0), (1, 1)];
const CONSTANT: usize = 1;
const RES: usize = 2;
const NPOS: usize = 3;
const POS: usize = 4;

/// How far from a texel's centre a read may be, in texels. Samplers resolve 1/256 at best.
const TOLERANCE: f64 = 1e-5;
/// The farthest neighbour, in texels. Farther reads are found from their position.
const REACH: f64 = 16_384.0;

/// A known number, plus perhaps a whole number that is not known.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Factor {
    known: f64,
    plus_whole: bool,
}

impl Factor {
    const ZERO: Self = Self { known: 0.0, plus_whole: false };

    fn is_zero(self) -> bool {
        self.known == 0.0 && !self.plus_whole
    }

    fn is_whole(self) -> bool {
        self.known.fract() == 0.0
    }

    fn plus(self, other: Self) -> Self {
        Self { known: self.known + other.known, plus_whole: self.plus_whole || other.plus_whole }
    }

    fn times(self, other: Self) -> Option<Self> {
        let stays_whole = |a: Self, b: Self| !a.plus_whole || b.is_whole();
        let plus_whole = self.plus_whole || other.plus_whole;
        (stays_whole(self, other) && stays_whole(other, self))
            .then_some(Self { known: self.known * other.known, plus_whole })
    }
}

/// A sum of terms in one component of `pos` and of `res`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Form {
    /// Which component, if it depends on either.
    axis: Option<u8>,
    factors: [Factor; 6],
}

/// Where a read lands along one axis of a texture as large as the target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Landing {
    /// On the centre of the texel this far from the pixel.
    Neighbour(i32),
    /// On the centre of some texel.
    Centre,
}

impl Form {
    pub fn constant(number: f64) -> Option<Self> {
        number.is_finite().then(|| Self::term(None, CONSTANT, number))
    }

    /// Some whole number.
    pub fn whole() -> Self {
        let mut form = Self::term(None, CONSTANT, 0.0);
        form.factors[CONSTANT].plus_whole = true;
        form
    }

    pub fn pos(axis: u8) -> Self {
        Self::term(Some(axis), POS, 1.0)
    }

    pub fn res(axis: u8) -> Self {
        Self::term(Some(axis), RES, 1.0)
    }

    pub fn npos(axis: u8) -> Self {
        Self::term(Some(axis), NPOS, 1.0)
    }

    fn term(axis: Option<u8>, index: usize, known: f64) -> Self {
        let mut factors = [Factor::ZERO; 6];
        factors[index].known = known;
        Self { axis, factors }
    }

    pub fn as_constant(&self) -> Option<f64> {
        let factor = self.factors[CONSTANT];
        (self.axis.is_none() && !factor.plus_whole).then_some(factor.known)
    }

    pub fn plus(&self, other: &Self) -> Option<Self> {
        let factors = std::array::from_fn(|index| self.factors[index].plus(other.factors[index]));
        Self::combined(self, other, factors)
    }

    pub fn negated(mut self) -> Self {
        self.factors.iter_mut().for_each(|factor| factor.known = -factor.known);
        self
    }

    pub fn times(&self, other: &Self) -> Option<Self> {
        let mut factors = [Factor::ZERO; 6];
        for (left, (left_pos, left_res)) in self.terms() {
            for (right, (right_pos, right_res)) in other.terms() {
                let powers = (left_pos + right_pos, left_res + right_res);
                let index = POWERS.iter().position(|candidate| *candidate == powers)?;
                factors[index] = factors[index].plus(left.times(right)?);
            }
        }
        Self::combined(self, other, factors)
    }

    /// One over this, if it is a single known term without `pos`.
    pub fn reciprocal(&self) -> Option<Self> {
        let mut terms = self.terms();
        match (terms.next()?, terms.next()) {
            ((Factor { known, plus_whole: false }, (0, res)), None) => {
                Some(Self::term(self.axis, (1 - res) as usize, 1.0 / known))
            }
            _ => None,
        }
    }

    /// This rounded down, if that takes the same amount off at every pixel.
    pub fn floor(&self) -> Option<Self> {
        self.plus(&Self::constant(-self.fraction()?)?)
    }

    /// Whether it is a whole number at every pixel.
    pub fn is_whole(&self) -> bool {
        self.fraction() == Some(0.0)
    }

    /// Where a read at this normalised position lands.
    pub fn landing(&self, axis: u8) -> Option<Landing> {
        let texels = self.times(&Self::res(axis))?;
        if (texels.fraction()? - 0.5).abs() > TOLERANCE {
            return None;
        }
        let offset = texels.plus(&Self::pos(axis).negated()).and_then(|rest| rest.as_constant());
        Some(match offset {
            Some(offset) if offset.abs() <= REACH => Landing::Neighbour(offset.round() as i32),
            _ => Landing::Centre,
        })
    }

    /// Where a read of the texel with this index lands.
    pub fn texel_landing(&self, axis: u8) -> Option<Landing> {
        self.plus(&Self::constant(0.5)?)?.times(&Self::res(axis).reciprocal()?)?.landing(axis)
    }

    /// Bits that tell this from every other form.
    pub fn key(&self, key: &mut Vec<u64>) {
        key.push(self.axis.map_or(2, u64::from));
        for factor in &self.factors {
            key.extend([factor.known.to_bits(), u64::from(factor.plus_whole)]);
        }
    }

    /// Its fractional part, if that is the same at every pixel and size. `pos` ends in a half.
    fn fraction(&self) -> Option<f64> {
        let mut total = 0.0;
        for (factor, powers) in self.terms() {
            match powers {
                (0, 0) => total += factor.known,
                (0, 1) if factor.is_whole() => {}
                (1, 0) if factor.is_whole() && !factor.plus_whole => total += factor.known / 2.0,
                _ => return None,
            }
        }
        Some(total - total.floor())
    }

    fn terms(&self) -> impl Iterator<Item = (Factor, (i8, i8))> + '_ {
        self.factors.iter().copied().zip(POWERS).filter(|(factor, _)| !factor.is_zero())
    }

    fn combined(left: &Self, right: &Self, factors: [Factor; 6]) -> Option<Self> {
        if left.axis.zip(right.axis).is_some_and(|(left, right)| left != right) {
            return None;
        }
        let mut form = Self { axis: None, factors };
        if form.terms().any(|(_, powers)| powers != (0, 0)) {
            form.axis = left.axis.or(right.axis);
        }
        // Past this a `float` no longer holds every half, and the shader's sums would not be exact.
        factors.iter().all(|factor| factor.known.abs() < 4e6).then_some(form)
    }
}

#[cfg(test)]
mod tests {
    use super::{Form, Landing};

    fn number(number: f64) -> Form {
        Form::constant(number).unwrap()
    }

    fn shifted(texels: Form) -> Option<Landing> {
        Form::npos(0).plus(&texels.times(&Form::res(0).reciprocal()?)?)?.landing(0)
    }

    #[test]
    fn only_whole_steps_land_on_a_centre() {
        assert_eq!(shifted(number(0.0)), Some(Landing::Neighbour(0)));
        assert_eq!(shifted(number(-3.0)), Some(Landing::Neighbour(-3)));
        assert_eq!(shifted(Form::whole()), Some(Landing::Centre));
        assert_eq!(shifted(number(1.3333)), None);
        assert_eq!(Form::whole().times(&number(0.5)), None);
    }

    #[test]
    fn a_mirrored_read_lands_on_a_centre_but_a_transposed_one_may_not() {
        let mirrored = number(1.0).plus(&Form::npos(0).negated()).unwrap();
        assert_eq!(mirrored.landing(0), Some(Landing::Centre));
        assert_eq!(Form::npos(1).landing(0), None);
        assert_eq!(Form::npos(0).times(&number(2.0)).unwrap().landing(0), None);
    }

    #[test]
    fn the_floor_of_pos_is_the_index_of_its_texel() {
        let index = Form::pos(1).floor().unwrap().plus(&number(2.0)).unwrap();
        assert_eq!(index.texel_landing(1), Some(Landing::Neighbour(2)));
    }
}
