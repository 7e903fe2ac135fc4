//! One vector of big integers as balanced digits in doubles, so that row operations are vector code.

use pulp::Simd;

use super::{
    float::{power_of_two, subtract_multiple},
    limbs, scalar,
    simd::{self, LANES},
};
use crate::Integer;

/// Digits and their products, in any order, sum exactly to this many bits.
const EXACT_BITS: usize = 51;
/// The most digits of one multiplier.
const MULTIPLIER_DIGITS: usize = 4;

/// How rows are laid out: digit t of entry j is at t·`stride` + j.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    /// The bits of a digit.
    pub width: usize,
    pub stride: usize,
}

impl Layout {
    /// For rows of `ncols` entries, of which each may take multiples of `terms` others between carries.
    pub fn new(ncols: usize, terms: usize) -> Self {
        let sum_bits = (MULTIPLIER_DIGITS * terms + 1).next_power_of_two().ilog2() as usize;
        Self { width: (EXACT_BITS - sum_bits) / 2 + 1, stride: ncols.next_multiple_of(LANES / 2) }
    }

    /// The size from which a multiplier has too many digits.
    pub fn multiplier_limit(self) -> f64 {
        power_of_two((MULTIPLIER_DIGITS * self.width) as i64 - 2)
    }
}

/// After [`Self::carry`], no digit is above half the base, and the last ones are not all zero.
pub(crate) struct DigitRow(Vec<f64>);

impl DigitRow {
    pub fn new(entries: &[Integer], layout: Layout) -> Self {
        let mut pieces = vec![0.0; scalar::max_bits(entries).div_ceil(layout.width)];
        let mut row = Self(vec![0.0; pieces.len() * layout.stride]);
        for (j, x) in entries.iter().enumerate().filter(|(_, x)| !x.is_zero()) {
            let pieces = &mut pieces[..scalar::bits(x).div_ceil(layout.width)];
            scalar::write_pieces(x, layout.width, pieces);
            row.0[j..].iter_mut().step_by(layout.stride).zip(pieces).for_each(|(y, x)| *y = *x);
        }
        row.carry(0, layout);
        row
    }

    pub fn to_integers(&self, ncols: usize, layout: Layout) -> Vec<Integer> {
        let mut pieces = Vec::new();
        let entry = |j: usize| {
            pieces.clear();
            pieces.extend(self.0.iter().skip(j).step_by(layout.stride));
            limbs::from_pieces(&pieces, layout.width)
        };
        (0..ncols).map(entry).collect()
    }

    /// The number of digits in all.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Subtracts the integer `multiplier` times `other`, moved up by `place` digits. That must be carried.
    #[inline(always)]
    pub fn subtract<S: Simd>(
        &mut self,
        simd: S,
        (mut multiplier, mut place): (f64, usize),
        other: &Self,
        layout: Layout,
    ) {
        let (base, inverse) = bases(layout);
        while multiplier != 0.0 {
            let higher = (multiplier * inverse).round_ties_even();
            let (digit, start) = (multiplier - higher * base, place * layout.stride);
            if digit != 0.0 {
                self.0.resize(self.0.len().max(start + other.0.len()), 0.0);
                let target = &mut self.0[start..][..other.0.len()];
                subtract_multiple(simd, target, digit, &other.0);
                let done = target.len() / S::F64_LANES * S::F64_LANES;
                target[done..].iter_mut().zip(&other.0[done..]).for_each(|(x, y)| *x -= digit * y);
            }
            (multiplier, place) = (higher, place + 1);
        }
    }

    /// Carries from digit `place` up.
    #[inline(always)]
    pub fn carry(&mut self, place: usize, layout: Layout) {
        let ((base, inverse), stride) = (bases(layout), layout.stride);
        // Sums are below the cube of the base.
        self.0.resize(self.0.len() + 3 * stride, 0.0);
        let (mut lower, higher) = self.0[place * stride..].split_at_mut(stride);
        for upper in higher.chunks_exact_mut(stride) {
            let pairs = lower.as_chunks_mut::<4>().0.iter_mut().zip(upper.as_chunks_mut::<4>().0);
            for (low, high) in pairs {
                let carries = low.map(|x| simd::nearest(x * inverse));
                *low = std::array::from_fn(|k| low[k] - carries[k] * base);
                *high = std::array::from_fn(|k| high[k] + carries[k]);
            }
            lower = upper;
        }
        let used = self.0.iter().rposition(|&x| x != 0.0).map_or(0, |last| last + 1);
        self.0.truncate(used.next_multiple_of(stride));
    }

    /// Writes the first entries over a power of two, and gives its exponent. `None` if they are zero.
    #[inline(always)]
    pub fn approximate(&self, target: &mut [f64], layout: Layout) -> Option<i64> {
        let planes = || self.0.chunks_exact(layout.stride);
        let top = planes().rposition(|plane| plane[..target.len()].iter().any(|&x| x != 0.0))?;
        let inverse = bases(layout).1;
        target.fill(0.0);
        for plane in planes().take(top + 1).skip(top.saturating_sub(3)) {
            target.iter_mut().zip(plane).for_each(|(x, digit)| *x = *x * inverse + digit);
        }
        Some((top * layout.width) as i64)
    }
}

#[inline(always)]
fn bases(layout: Layout) -> (f64, f64) {
    (power_of_two(layout.width as i64), power_of_two(-(layout.width as i64)))
}
