//! Many long integers to and from their digits in a base of at most 2²⁴. They are halved by shared
//! powers of the base, and the short parts change their base in one matrix product.

use std::sync::OnceLock;

use super::{float::Floats, limbs, long, scalar, simd};
use crate::Integer;

/// The digits of a part that is not halved.
const PART: usize = 256;
/// A part has at most 308 pieces of this many bits, so its sums stay below 2⁵².
pub(super) const PIECE_BITS: usize = 20;
/// The parts in one product.
const BATCH: usize = 64;

pub(crate) struct Radix {
    base: u32,
    /// The digits of the longest part.
    length: usize,
    /// Entry k is the base to the digits of 2ᵏ parts.
    powers: Vec<Integer>,
    /// Row k holds the digits of the weight of piece k, and the pieces of the weight of digit k.
    digits: OnceLock<Floats>,
    pieces: OnceLock<Floats>,
}

impl Radix {
    /// For numbers of at most `length` digits.
    pub fn new(base: u32, length: usize) -> Self {
        let mut powers: Vec<Integer> = Vec::new();
        while PART << powers.len() < length {
            let first = || Integer::from(base).pow(PART);
            powers.push(powers.last().map_or_else(first, |last| long::product(last, last)));
        }
        Self {
            base,
            length: length.min(PART),
            powers,
            digits: OnceLock::new(),
            pieces: OnceLock::new(),
        }
    }

    /// The pieces that hold any number of `length` digits.
    fn pieces_for(&self, length: usize) -> usize {
        (length * (self.base.ilog2() as usize + 1)).div_ceil(PIECE_BITS)
    }

    /// Writes the digits of each number, lowest first. It must not be negative, and must fit.
    pub fn write(&self, mut parts: Vec<(Integer, &mut [f32])>) {
        for (level, power) in self.powers.iter().enumerate().rev() {
            let long = parts.extract_if(.., |(_, digits)| digits.len() > PART << level);
            let (mut lows, targets): (Vec<_>, Vec<_>) = long.unzip();
            let highs = long::divide_all(&mut lows, power);
            for ((high, low), digits) in highs.into_iter().zip(lows).zip(targets) {
                let (first, last) = digits.split_at_mut(PART << level);
                parts.extend([(low, first), (high, last)]);
            }
        }
        parts.sort_by_key(|(_, digits)| digits.len());
        parts.chunks_mut(BATCH).for_each(|parts| self.write_short(parts));
    }

    fn write_short(&self, parts: &mut [(Integer, &mut [f32])]) {
        let base = f64::from(self.base);
        let table = self
            .digits
            .get_or_init(|| weights(PIECE, base, (self.pieces_for(self.length), self.length)));
        let count =
            parts.iter().map(|(x, _)| scalar::bits(x).div_ceil(PIECE_BITS)).fold(1, usize::max);
        let length = parts.iter().map(|(_, digits)| digits.len()).fold(1, usize::max);
        let mut pieces = Floats::scratch(parts.len(), count);
        for (i, (x, _)) in parts.iter().enumerate() {
            scalar::write_pieces(x, PIECE_BITS, pieces.row_mut(i));
        }
        let table = table.view().submatrix(0, 0, count, length);
        let mut sums = Floats::product(table.transpose(), pieces.view().transpose());
        let (mut carries, inverse) = ([0.0; BATCH], 1.0 / base);
        simd::vectorized(
            #[inline(always)]
            || {
                for row in sums.data_mut().chunks_exact_mut(parts.len()) {
                    for (x, carry) in row.iter_mut().zip(&mut carries) {
                        let quotient = simd::nearest((*x + *carry) * inverse);
                        let rest = *x + *carry - quotient * base;
                        (*x, *carry) = if rest < 0.0 {
                            (rest + base, quotient - 1.0)
                        } else {
                            (rest, quotient)
                        };
                    }
                }
            },
        );
        for (i, (_, digits)) in parts.iter_mut().enumerate() {
            let column = sums.data()[i..].iter().step_by(sums.ncols());
            digits.iter_mut().zip(column).for_each(|(digit, x)| *digit = *x as f32);
        }
    }

    /// The numbers with these `digits`, `length` for each and lowest first, of either sign.
    pub fn integers(&self, digits: &[f32], length: usize) -> Vec<Integer> {
        let parts: Vec<&[f32]> =
            digits.chunks(length).flat_map(|number| number.chunks(PART)).collect();
        let mut numbers: Vec<Integer> =
            parts.chunks(BATCH).flat_map(|parts| self.short_integers(parts)).collect();
        let mut each = length.div_ceil(PART);
        for power in self.powers.iter().take(each.next_power_of_two().ilog2() as usize) {
            let pairs = numbers.chunks_mut(each).flat_map(|parts| parts.chunks_mut(2));
            let halves = |pair: &mut [Integer]| {
                [0, 1].map(|k| pair.get_mut(k).map(std::mem::take).unwrap_or_default())
            };
            let (lows, highs): (Vec<_>, Vec<_>) = pairs.map(halves).map(Into::into).unzip();
            numbers = long::multiples(highs, power);
            numbers.iter_mut().zip::<Vec<Integer>>(lows).for_each(|(high, low)| *high += low);
            each = each.div_ceil(2);
        }
        numbers
    }

    fn short_integers(&self, parts: &[&[f32]]) -> Vec<Integer> {
        let shape = (self.length, self.pieces_for(self.length) + 1);
        let table = self.pieces.get_or_init(|| weights(self.base.into(), PIECE, shape));
        let used = |part: &&[f32]| part.iter().rposition(|&x| x != 0.0).map_or(0, |top| top + 1);
        let length = parts.iter().map(used).fold(1, usize::max);
        let mut digits = Floats::zeros(parts.len(), length);
        for (i, part) in parts.iter().enumerate() {
            digits.row_mut(i).iter_mut().zip(*part).for_each(|(x, &digit)| *x = digit.into());
        }
        let table = table.view().submatrix(0, 0, length, self.pieces_for(length) + 1);
        let sums = Floats::product(digits.view(), table);
        (0..parts.len()).map(|i| limbs::from_pieces(sums.row(i), PIECE_BITS)).collect()
    }
}

const PIECE: f64 = (1 << PIECE_BITS) as f64;

/// Row k holds the first digits of `from`ᵏ in base `to`, each at most a little over half of it.
fn weights(from: f64, to: f64, (nrows, ncols): (usize, usize)) -> Floats {
    let mut table = Floats::zeros(nrows, ncols);
    let (mut row, mut carries, inverse) = (vec![0.0; ncols], vec![0.0; ncols + 1], 1.0 / to);
    row[0] = 1.0;
    simd::vectorized(
        #[inline(always)]
        || {
            for target in table.data_mut().chunks_exact_mut(ncols) {
                target.copy_from_slice(&row);
                // The bases are within 2¹⁰ of each other, so two rounds of carries are enough.
                for factor in [from, 1.0] {
                    for (x, carry) in row.iter_mut().zip(&mut carries[1..]) {
                        *carry = simd::nearest(*x * factor * inverse);
                        *x = *x * factor - *carry * to;
                    }
                    row.iter_mut().zip(&carries).for_each(|(x, carry)| *x += carry);
                }
            }
        },
    );
    table
}

#[cfg(test)]
mod tests {
    use dashu::base::Abs;

    use super::*;
    use crate::arith::testing::Random;

    #[test]
    fn digits_lead_back_to_their_numbers() {
        let mut random = Random::new(1);
        for base in [1031, 1_000_000, 1_048_583, (1 << 24) - 3] {
            for length in [1, 2, 255, 256, 257, 700, 1500] {
                let (radix, limit) = (Radix::new(base, length), Integer::from(base).pow(length));
                let mut numbers = vec![&limit - 1, Integer::ZERO];
                numbers.extend((1..5).map(|k| random.integer(24 * length / k).abs() % &limit));
                let mut digits = vec![0.0; numbers.len() * length];
                radix.write(numbers.iter().cloned().zip(digits.chunks_mut(length)).collect());
                assert!(digits[..length].iter().all(|&digit| digit == (base - 1) as f32));
                assert!(radix.integers(&digits, length) == numbers);
                digits.iter_mut().for_each(|digit| *digit = -*digit);
                assert!(
                    radix.integers(&digits, length).iter().zip(&numbers).all(|(x, y)| *x == -y)
                );
            }
        }
    }
}
