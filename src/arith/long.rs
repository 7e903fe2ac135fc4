//! Products and quotients of single long numbers, on the Fourier transform.

use dashu::base::{Abs, DivRemEuclid, SquareRoot, UnsignedAbs};

use super::{
    IntMatrix, fourier,
    limbs::{Lines, Number},
    scalar::{self, bits, shifted},
};
use crate::Integer;

/// With a factor shorter than this, the big integers' own product is faster.
const FOURIER_BITS: usize = 3600;
/// With a quotient or divisor shorter than this, their own division is.
const NEWTON_BITS: usize = 6000;
/// The bits beyond a quotient's own that it is computed to.
const GUARD: usize = 32;
/// Quotients of up to this many bits are estimated in doubles.
const DOUBLE_BITS: usize = 30;

pub(crate) fn product(a: &Integer, b: &Integer) -> Integer {
    if bits(a).min(bits(b)) < FOURIER_BITS {
        return a * b;
    }
    let [a, b] = [a, b].map(|x| Lines::from_fn(1, 1, |_, _| Number::new(x, 0)));
    fourier::inner_products(&a, &b).pop().unwrap_or_default()
}

/// `target −= factor · source`, over the shorter of the two.
pub(crate) fn subtract_multiple(target: &mut [Integer], factor: &Integer, source: &[Integer]) {
    if bits(factor) < FOURIER_BITS / 2 {
        return scalar::subtract_multiple(target, factor, source);
    }
    target.iter_mut().zip(multiples(source.to_vec(), factor)).for_each(|(x, y)| *x -= y);
}

pub(crate) fn power(base: i64, exponent: usize) -> Integer {
    if exponent <= 64 {
        return Integer::from(base).pow(exponent);
    }
    let root = power(base, exponent / 2);
    product(&root, &root) * if exponent % 2 == 1 { base } else { 1 }
}

/// The product of `factors`, by halves.
pub(crate) fn product_of(factors: &[Integer]) -> Integer {
    if factors.len() <= 2 {
        return factors.iter().fold(Integer::ONE, |all, x| product(&all, x));
    }
    let (first, second) = factors.split_at(factors.len() / 2);
    product(&product_of(first), &product_of(second))
}

/// 2^(bits of x + precision) / x, for a positive x, to within a few units.
fn reciprocal(x: &Integer, precision: usize) -> Integer {
    let length = precision + GUARD;
    let top = shifted(x, length as i64 - bits(x) as i64);
    if precision < NEWTON_BITS {
        return (Integer::ONE << (length + precision)) / top;
    }
    let half = precision / 2 + GUARD;
    let rough = reciprocal(&top, half);
    let error = ((Integer::ONE << (length + half)) - product(&top, &rough)) >> half;
    let correction = product(&rough, &error) >> (length + half - precision);
    (rough << (precision - half)) + correction
}

/// The square root of a positive x, to within a few units.
pub(crate) fn rough_sqrt(x: &Integer) -> Integer {
    if bits(x) < 4 * NEWTON_BITS {
        return x.unsigned_abs().sqrt().into();
    }
    let low = bits(x) / 4 - GUARD;
    let high = rough_sqrt(&(x >> (2 * low)));
    let rest = (x >> (low + 1)) - (product(&high, &high) << (low - 1));
    let correction = rough_quotients([&rest], &high).pop().unwrap_or_default();
    (high << low) + correction
}

/// Each of `numbers` over the positive `divisor`, to within 1/2 + 2⁻²⁰. A quotient within that of zero
/// is zero.
pub(crate) fn rough_quotients<'a>(
    numbers: impl IntoIterator<Item = &'a Integer, IntoIter: Clone>,
    divisor: &Integer,
) -> Vec<Integer> {
    let (numbers, size) = (numbers.into_iter(), bits(divisor));
    let length = (numbers.clone().map(bits).max().unwrap_or(0) + 1).saturating_sub(size);
    if length <= DOUBLE_BITS {
        let inverse = 1.0 / scalar::to_float(divisor, size as i64);
        let ratios = numbers.map(|x| scalar::to_float(x, size as i64) * inverse);
        return ratios
            .map(|x| if x.abs() < 0.500_000_1 { 0 } else { x.round() as i64 }.into())
            .collect();
    }
    if size < NEWTON_BITS.min(length / 2) {
        return numbers.map(|x| scalar::nearest_quotient(x, divisor)).collect();
    }
    let (precision, cut) = (length + GUARD, size.saturating_sub(GUARD));
    let halves =
        multiples(numbers.map(|x| x >> cut).collect(), &reciprocal(divisor, precision)).into_iter();
    halves.map(|x| ((x >> (size + precision - cut - 1)) + 1u8) >> 1usize).collect()
}

/// Replaces each of `numbers` by its remainder in [0, `divisor`), and gives the quotients.
pub(crate) fn divide_all(numbers: &mut [Integer], divisor: &Integer) -> Vec<Integer> {
    let size = bits(divisor);
    let shorter = size.min(scalar::max_bits(numbers).saturating_sub(size));
    // Many numbers repay the reciprocal sooner.
    let mut quotients = if shorter < NEWTON_BITS / numbers.len().clamp(1, 3) {
        vec![Integer::ZERO; numbers.len()]
    } else {
        let quotients = rough_quotients(&*numbers, divisor);
        subtract_multiple(numbers, divisor, &quotients);
        quotients
    };
    for (x, quotient) in numbers.iter_mut().zip(&mut quotients) {
        let (more, rest) = std::mem::take(x).div_rem_euclid(divisor);
        *x = rest.into();
        *quotient += more;
    }
    quotients
}

/// Makes each of `numbers` smaller in size than the positive `modulus`, and zero if that divides it.
pub(crate) fn shorten_all(numbers: &mut [Integer], modulus: &Integer) {
    if bits(modulus) >= NEWTON_BITS / 3
        && scalar::max_bits(numbers) > bits(modulus) + NEWTON_BITS / 3
    {
        divide_all(numbers, modulus);
    }
    numbers.iter_mut().filter(|x| bits(x) >= bits(modulus)).for_each(|x| *x %= modulus);
}

/// Each entry over the positive `divisor`, rounded down.
pub(crate) fn quotients(matrix: IntMatrix, divisor: &Integer) -> IntMatrix {
    if divisor.is_one() {
        return matrix;
    }
    let (nrows, ncols) = (matrix.nrows(), matrix.ncols());
    let mut entries: Vec<Integer> = matrix.into_rows().into_iter().flatten().collect();
    let mut quotients = divide_all(&mut entries, divisor).into_iter();
    IntMatrix::from_fn(nrows, ncols, |_, _| quotients.next().unwrap_or_default())
}

/// Each of `numbers` times `factor`.
pub(crate) fn multiples(numbers: Vec<Integer>, factor: &Integer) -> Vec<Integer> {
    let row = IntMatrix::from_rows(numbers.len(), vec![numbers]);
    IntMatrix::from_fn(1, 1, |_, _| factor.clone()).times(&row).into_rows().swap_remove(0)
}

/// The quotient, and the remainder in [0, |divisor|).
pub(crate) fn divide(x: Integer, divisor: &Integer) -> (Integer, Integer) {
    let mut rest = [x];
    let quotient = divide_all(&mut rest, &divisor.abs()).swap_remove(0);
    let [rest] = rest;
    (quotient * divisor.sign(), rest)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{simd, testing::Random};

    const LENGTHS: [usize; 10] = [1, 29, 33, 64, 700, 2600, 5000, 7000, 30_000, 90_000];

    #[test]
    fn products_of_every_transform_length_are_exact() {
        simd::for_each_width(|| {
            let mut random = Random::new(1);
            for bits in std::iter::successors(Some(2600), |bits| Some(bits * 9 / 7)).take(25) {
                let (a, b) =
                    (random.integer(bits), random.integer(if bits % 3 == 0 { 3000 } else { bits }));
                assert!(product(&a, &b) == &a * &b, "{bits}");
            }
        });
    }

    /// Digits of the largest size throughout have no room in a transform of wide digits.
    #[test]
    fn extreme_digits_of_long_numbers_stay_exact() {
        for limbs in [100, 6000, 14_000] {
            for limb in
                [0x7fff_7fff_7fff_7fff, 0x8000_8000_8000_8000, 0x7f7f_7f7f_7f7f_7f7f, u64::MAX]
            {
                let x = Integer::from(dashu::integer::UBig::from_words(&vec![limb; limbs]));
                assert!(product(&x, &-&x) == -(&x * &x));
            }
        }
    }

    #[test]
    fn quotients_and_roots_are_as_near_as_promised() {
        let mut random = Random::new(2);
        for (size, length) in LENGTHS.into_iter().flat_map(|a| LENGTHS.map(|b| (a, b))) {
            let divisor = random.integer(size).abs() + 1;
            let numbers =
                [size + length, size + length / 2, size / 2].map(|bits| random.integer(bits));
            for (x, quotient) in numbers.iter().zip(rough_quotients(&numbers, &divisor)) {
                assert!((x - quotient * &divisor).abs() << 20 <= &divisor * ((1 << 19) + 1));
                let (quotient, rest) = x.div_rem_euclid(&divisor);
                assert!(divide(x.clone(), &divisor) == (quotient, rest.into()));
            }
            let square = (&numbers[0]).abs() + 1;
            assert!(
                (rough_sqrt(&square) - Integer::from(square.unsigned_abs().sqrt())).abs()
                    < 4.into()
            );
        }
    }
}
