//! How unlikely it is that a relation fits by chance.

use std::f64::consts::{LOG10_2, TAU};

use crate::{Integer, arith::scalar};

/// A relation counts if one as simple fits by chance less than once in ten to this power.
const LEAST_SPARE_DIGITS: f64 = 5.0;

/// −log₁₀ of the expected number of chance fits as simple as a relation; infinite if it is exact.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spare(f64);

impl Spare {
    pub const EXACT: Self = Self(f64::INFINITY);

    /// For `coefficients` that fit unrelated numbers with probability 2^−`agreement`; `None` if
    /// chance could well explain that.
    pub fn of(coefficients: &[Integer], agreement: f64) -> Option<Self> {
        let digits = (agreement - log2_rivals(coefficients)) * LOG10_2;
        (digits >= LEAST_SPARE_DIGITS).then_some(Self(digits))
    }

    pub fn digits(self) -> Option<usize> {
        self.0.is_finite().then_some(self.0 as usize)
    }
}

/// The last bits of n numbers, which the search does not see. [`Spare`] takes the numbers to be
/// independent; these bits test a candidate even if they are not, as when all are close to 1 or a
/// number lies on the unit circle. Each of n candidates passes with chance about √n·2^−bits.
pub(super) fn held_back_bits(n: usize) -> usize {
    14 + (n * n).max(1).ilog2() as usize
}

/// log₂ of a bound on the number of vectors, up to sign, with as many non-zero entries and no
/// greater norm, times the number of choices for that count of entries.
fn log2_rivals(coefficients: &[Integer]) -> f64 {
    let n = coefficients.len();
    let used = coefficients.iter().filter(|c| !c.is_zero()).count();
    let places: f64 = (0..used).map(|i| ((n - i) as f64 / (i + 1) as f64).log2()).sum();
    // The unit cubes around the vectors lie in a ball that is wider by half a diagonal.
    let norm = scalar::log2(&scalar::dot(coefficients, coefficients)) / 2.0;
    let radius = norm + (1.0 + (used as f64).sqrt() / 2.0 * (-norm).exp2()).log2();
    let steps: f64 = (2..=used).rev().step_by(2).map(|k| (TAU / k as f64).log2()).sum();
    let unit_ball = steps + (used % 2) as f64;
    places + unit_ball + used as f64 * radius - 1.0 + (n as f64).log2()
}
