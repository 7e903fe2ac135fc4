//! Operations on single big integers and on vectors of them.

use dashu::base::{BitTest, DivEuclid, UnsignedAbs};

use crate::Integer;

/// The bit length of |x|.
pub(crate) fn bits(x: &Integer) -> usize {
    let (_, words) = x.as_sign_words();
    words.last().map_or(0, |top| (words.len() - 1) * size_of_val(top) * 8 + top.bit_len())
}

/// log₂|x|, approximately; −∞ for 0.
pub(crate) fn log2(x: &Integer) -> f64 {
    let excess = bits(x).saturating_sub(64);
    (x.unsigned_abs() >> excess).to_f64().value().log2() + excess as f64
}

/// The integer nearest to `numerator / denominator`, for a positive denominator; halves go up.
pub(crate) fn nearest_quotient(numerator: &Integer, denominator: &Integer) -> Integer {
    ((numerator << 1) + denominator).div_euclid(denominator << 1)
}

pub(crate) fn dot(a: &[Integer], b: &[Integer]) -> Integer {
    a.iter().zip(b).filter(|(x, y)| !x.is_zero() && !y.is_zero()).map(|(x, y)| x * y).sum()
}

/// `target −= factor · source`, over the shorter of the two.
pub(crate) fn subtract_multiple(target: &mut [Integer], factor: &Integer, source: &[Integer]) {
    for (x, y) in target.iter_mut().zip(source).filter(|(_, y)| !y.is_zero()) {
        *x -= factor * y;
    }
}

pub(crate) fn is_zero(vector: &[Integer]) -> bool {
    vector.iter().all(Integer::is_zero)
}
