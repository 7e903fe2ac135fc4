//! Operations on single big integers and on vectors of them.

use dashu::base::{BitTest, DivEuclid};

use super::float::power_of_two;
use crate::Integer;

/// The bit length of |x|.
pub(crate) fn bits(x: &Integer) -> usize {
    let (_, words) = x.as_sign_words();
    words.last().map_or(0, |top| (words.len() - 1) * size_of_val(top) * 8 + top.bit_len())
}

/// About the memory that x takes.
pub(crate) fn bytes(x: &Integer) -> usize {
    size_of::<Integer>() + size_of_val(x.as_sign_words().1)
}

/// The bit length of the largest entry.
pub(crate) fn max_bits(vector: &[Integer]) -> usize {
    vector.iter().filter(|x| !x.is_zero()).map(bits).max().unwrap_or(0)
}

/// x·2^−exponent, to within 2⁻⁵² of itself where that is in the range of normal doubles.
pub(crate) fn to_float(x: &Integer, exponent: i64) -> f64 {
    let (sign, words) = x.as_sign_words();
    let (top, below) = match *words {
        [] => return 0.0,
        [word] => (word as f64, 0),
        [.., low, high] => {
            let spare = high.leading_zeros();
            let top = (high << spare | (low >> 1) >> (63 - spare)) as f64;
            (top, 64 * (words.len() as i64 - 1) - i64::from(spare))
        }
    };
    sign * (top * power_of_two(-64) * power_of_two(below + 64 - exponent))
}

/// `numerator / denominator` times 2^−exponent, to within 2⁻⁵⁰ of itself where that is in the range of normal doubles.
pub(crate) fn quotient(numerator: &Integer, denominator: &Integer, exponent: i64) -> f64 {
    let (above, below) = (bits(numerator) as i64, bits(denominator) as i64);
    let leading = to_float(numerator, above) / to_float(denominator, below);
    if above == 0 { 0.0 } else { leading * power_of_two(above - below - exponent) }
}

/// The integer nearest to x·2^exponent; zero if x is not finite.
pub(crate) fn from_float(x: f64, exponent: i64) -> Integer {
    let size = (x.to_bits() >> 52 & 0x7ff) as i64 - 1022;
    if !x.is_finite() || x == 0.0 || size + exponent < 0 {
        return Integer::ZERO;
    }
    let shift = (size + exponent - 60).max(0);
    Integer::from((x * power_of_two(exponent - shift)).round() as i64) << shift as usize
}

/// x·2^shift, rounded down.
pub(crate) fn shifted(x: &Integer, shift: i64) -> Integer {
    if shift < 0 { x >> shift.unsigned_abs() as usize } else { x << shift as usize }
}

/// The number in [−2^(count − 1), 2^(count − 1)) that is x modulo 2^count, for a positive `count`.
pub(crate) fn low_bits(x: &Integer, count: usize) -> Integer {
    match x.as_sign_words() {
        _ if bits(x) < count => x.clone(),
        (sign, &[lowest, ..]) if count <= 64 => {
            let word = (lowest as i64).wrapping_mul(sign * 1i64);
            (word << (64 - count) >> (64 - count)).into()
        }
        _ => {
            let half = Integer::ONE << (count - 1);
            ((x + &half) & ((Integer::ONE << count) - 1u8)) - half
        }
    }
}

/// Writes the lowest pieces of `width` < 53 bits of |x|, each with the sign of x.
pub(crate) fn write_pieces(x: &Integer, width: usize, pieces: &mut [f64]) {
    let (sign, words) = x.as_sign_words();
    let (mut words, mut pending, mut filled) = (words.iter(), 0u128, 0);
    for piece in pieces {
        if filled < width {
            pending |= u128::from(words.next().copied().unwrap_or(0)) << filled;
            filled += 64;
        }
        *piece = (sign * (pending as i64 & ((1 << width) - 1))) as f64;
        (pending, filled) = (pending >> width, filled - width);
    }
}

/// log₂|x|, approximately; −∞ for 0.
pub(crate) fn log2(x: &Integer) -> f64 {
    let excess = bits(x).saturating_sub(64) as i64;
    to_float(x, excess).abs().log2() + excess as f64
}

/// The integer nearest to `numerator / denominator`, for a positive denominator; halves go up.
pub(crate) fn nearest_quotient(numerator: &Integer, denominator: &Integer) -> Integer {
    ((numerator << 1) + denominator).div_euclid(denominator << 1)
}

pub(crate) fn dot(a: &[Integer], b: &[Integer]) -> Integer {
    let (mut short, mut long) = (0i128, Integer::ZERO);
    for (x, y) in a.iter().zip(b) {
        match (x.as_sign_words(), y.as_sign_words()) {
            ((_, []), _) | (_, (_, [])) => {}
            // Fewer than 2³⁰ such products cannot overflow.
            ((s, &[x]), (t, &[y])) if (x | y) >> 48 == 0 => {
                short += i128::from(s * (x as i64)) * i128::from(t * (y as i64))
            }
            _ => long += x * y,
        }
    }
    if long.is_zero() { short.into() } else { long + short }
}

/// `target += x`, without a copy if `target` is zero.
pub(crate) fn add_to(target: &mut Integer, x: Integer) {
    if target.is_zero() { *target = x } else { *target += x }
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
