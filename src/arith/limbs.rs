//! Big integers as borrowed limbs.

use dashu::base::Sign;

use crate::Integer;

/// A sign and a magnitude without leading zero limbs.
#[derive(Clone, Copy)]
pub(super) struct Number<'a> {
    pub is_negative: bool,
    pub limbs: &'a [u64],
}

impl<'a> Number<'a> {
    pub const ZERO: Self = Self { is_negative: false, limbs: &[] };

    /// `x` without its lowest `skipped` limbs.
    pub fn new(x: &'a Integer, skipped: usize) -> Self {
        let (sign, limbs) = x.as_sign_words();
        Self { is_negative: sign == Sign::Negative, limbs: limbs.get(skipped..).unwrap_or(&[]) }
    }

    pub fn to_integer(self) -> Integer {
        Integer::from_sign_words(Sign::from(self.is_negative), self.limbs)
    }

    fn bits(self) -> usize {
        self.limbs.last().map_or(0, |top| 64 * self.limbs.len() - top.leading_zeros() as usize)
    }
}

/// The rows of a left factor or the columns of a right one, each of `inner` > 0 numbers.
pub(super) struct Lines<'a> {
    pub numbers: Vec<Number<'a>>,
    pub inner: usize,
}

impl<'a> Lines<'a> {
    pub fn from_fn(
        count: usize,
        inner: usize,
        number: impl Fn(usize, usize) -> Number<'a>,
    ) -> Self {
        let mut numbers = Vec::with_capacity(count * inner);
        (0..count).for_each(|i| numbers.extend((0..inner).map(|k| number(i, k))));
        Self { numbers, inner }
    }

    pub fn len(&self) -> usize {
        self.numbers.len() / self.inner
    }

    pub fn line(&self, i: usize) -> &[Number<'a>] {
        &self.numbers[i * self.inner..][..self.inner]
    }

    /// How many lines are not zero at place `k`, and the bits of the longest number there.
    pub fn census(&self, k: usize) -> (usize, usize) {
        let sizes = self.numbers[k..].iter().step_by(self.inner).map(|number| number.bits());
        sizes.fold((0, 0), |(count, most), bits| (count + bits.min(1), most.max(bits)))
    }

    /// Each line as equally many lines of pieces of `length` limbs, lowest first.
    pub fn in_pieces(&self, length: usize) -> Self {
        let count = self.numbers.iter().map(|x| x.limbs.len().div_ceil(length)).fold(1, usize::max);
        let mut numbers = Vec::with_capacity(self.numbers.len() * count);
        for line in self.numbers.chunks(self.inner) {
            for piece in 0..count {
                numbers.extend(line.iter().map(|number| {
                    let limbs = number.limbs.chunks(length).nth(piece).unwrap_or(&[]);
                    let used = limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1);
                    Number { limbs: &limbs[..used], ..*number }
                }));
            }
        }
        Self { numbers, inner: self.inner }
    }
}

/// The number with these limbs in two's complement, which are spoilt.
pub(super) fn from_twos_complement(limbs: &mut [u64]) -> Integer {
    let is_negative = limbs.last().is_some_and(|&top| (top as i64) < 0);
    if is_negative && let Some(lowest) = limbs.iter().position(|&limb| limb != 0) {
        limbs[lowest] = limbs[lowest].wrapping_neg();
        limbs[lowest + 1..].iter_mut().for_each(|limb| *limb = !*limb);
    }
    let used = limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1);
    Integer::from_sign_words(Sign::from(is_negative), &limbs[..used])
}

/// The sum of `pieces`, integers below 2⁵³ of either sign, that lie `width` < 64 bits apart.
pub(super) fn from_pieces(pieces: &[f64], width: usize) -> Integer {
    let mut limbs = Vec::with_capacity(pieces.len() * width / 64 + 2);
    let (mut pending, mut filled) = (0i128, 0);
    for &piece in pieces {
        pending += i128::from(piece as i64) << filled;
        filled += width;
        if filled >= 64 {
            limbs.push(pending as u64);
            (pending, filled) = (pending >> 64, filled - 64);
        }
    }
    limbs.extend([pending as u64, (pending >> 64) as u64]);
    from_twos_complement(&mut limbs)
}
