//! The decimal digits of many long integers. They are halved by shared powers of ten, and the short
//! parts change their base in one matrix product.

use dashu::base::Abs;

use crate::{
    Integer,
    arith::{float::Floats, long, scalar},
    parallel,
};

/// The digits of a group, and the groups of a part that is not halved.
const GROUP: usize = 6;
const BASE: u64 = 10u64.pow(GROUP as u32);
const PART_GROUPS: usize = 256;
/// A part has at most 213 pieces of this many bits, so its sums stay below 2⁵².
const PIECE_BITS: usize = 24;
/// One thread takes about this many bits at a time.
const TASK_BITS: usize = 1 << 19;

/// Each of `numbers` in ASCII.
pub(super) fn of_all(numbers: &[&Integer]) -> Vec<Vec<u8>> {
    let lengths = numbers.iter().map(|x| room(x));
    let tables = Tables::new(lengths.max().unwrap_or(0));
    let total: usize = numbers.iter().map(|x| scalar::bits(x)).sum();
    let tasks = numbers.chunks(numbers.len().div_ceil(total / TASK_BITS + 2).max(1));
    let texts = parallel::map(true, tasks, |numbers| {
        let mut texts: Vec<Vec<u8>> = numbers.iter().map(|x| vec![b'0'; 1 + room(x)]).collect();
        let targets = texts.iter_mut().map(|text| &mut text[1..]);
        tables.write(numbers.iter().map(|&x| x.abs()).zip(targets).collect());
        for (text, &x) in texts.iter_mut().zip(numbers) {
            let zeros = text[..text.len() - 1].iter().take_while(|&&digit| digit == b'0').count();
            let sign = (*x < Integer::ZERO).then_some(b'-');
            text.splice(..zeros, sign);
        }
        texts
    });
    texts.into_iter().flatten().collect()
}

/// Enough digits for `x`, in whole groups.
fn room(x: &Integer) -> usize {
    (scalar::bits(x) * 30_103 / 100_000 + 1).next_multiple_of(GROUP)
}

struct Tables {
    /// Entry k is 10 to the digits of 2ᵏ parts.
    tens: Vec<Integer>,
    /// Row k holds the groups of 2^(k·`PIECE_BITS`), lowest first.
    twos: Floats,
}

impl Tables {
    fn new(digits: usize) -> Self {
        let mut tens: Vec<Integer> = Vec::new();
        while (GROUP * PART_GROUPS) << tens.len() < digits {
            let first = || Integer::from(BASE).pow(PART_GROUPS);
            tens.push(tens.last().map_or_else(first, |last| long::product(last, last)));
        }
        let groups = (digits / GROUP).min(PART_GROUPS);
        let mut twos = Floats::zeros((20 * groups).div_ceil(PIECE_BITS), groups);
        let mut power = vec![1];
        for k in 0..twos.nrows() {
            let mut carry = 0;
            for (target, group) in twos.row_mut(k).iter_mut().zip(&mut power) {
                *target = *group as f64;
                carry += *group << PIECE_BITS;
                (*group, carry) = (carry % BASE, carry / BASE);
            }
            power.extend([carry % BASE, carry / BASE].into_iter().take(1 + usize::from(carry >= BASE)));
        }
        Self { tens, twos }
    }

    /// Writes each number, which is not negative, to its digits, which are enough and in whole groups.
    fn write(&self, mut parts: Vec<(Integer, &mut [u8])>) {
        for (level, ten) in self.tens.iter().enumerate().rev() {
            let length = (GROUP * PART_GROUPS) << level;
            let long = parts.extract_if(.., |(_, digits)| digits.len() > length);
            let (mut lows, targets): (Vec<_>, Vec<_>) = long.unzip();
            let highs = long::divide_all(&mut lows, ten);
            for ((high, low), digits) in highs.into_iter().zip(lows).zip(targets) {
                let (first, last) = digits.split_at_mut(digits.len() - length);
                parts.extend([(high, first), (low, last)]);
            }
        }
        parts.sort_by_key(|(_, digits)| digits.len());
        parts.chunks_mut(48).for_each(|parts| self.write_short(parts));
    }

    fn write_short(&self, parts: &mut [(Integer, &mut [u8])]) {
        let count = parts.iter().map(|(x, _)| scalar::bits(x).div_ceil(PIECE_BITS)).fold(1, usize::max);
        let groups = parts.iter().map(|(_, digits)| digits.len() / GROUP).fold(1, usize::max);
        let mut pieces = Floats::scratch(parts.len(), count);
        for (i, (x, _)) in parts.iter().enumerate() {
            scalar::write_pieces(x, PIECE_BITS, pieces.row_mut(i));
        }
        let sums = Floats::product(pieces.view(), self.twos.view().submatrix(0, 0, count, groups));
        for (i, (_, digits)) in parts.iter_mut().enumerate() {
            let mut carry = 0;
            for (target, &sum) in digits.as_chunks_mut::<GROUP>().0.iter_mut().rev().zip(sums.row(i)) {
                carry += sum as i64 as u64;
                let group = carry % BASE;
                carry /= BASE;
                // Three pairs of digits side by side, then their tens and units.
                let pairs = (group / 10_000) | (group / 100 % 100) << 16 | (group % 100) << 32;
                let tens = (pairs * 103) >> 10 & 0x000f_000f_000f;
                let ascii = tens | (pairs - 10 * tens) << 8 | 0x3030_3030_3030;
                target.copy_from_slice(&ascii.to_le_bytes()[..GROUP]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn digits_are_those_of_the_big_integers() {
        let mut random = Random::new(1);
        for longest in [0, 19, 20, 300, 5102, 5103, 10_205, 70_000] {
            let mut numbers: Vec<Integer> = (1..40).map(|k| random.integer(longest / k)).collect();
            let ten = Integer::from(10).pow(longest * 30_103 / 100_000);
            numbers.extend([&ten - 1, -ten, (Integer::ONE << longest) - 1]);
            let texts = of_all(&Vec::from_iter(&numbers));
            assert!(texts.into_iter().eq(numbers.iter().map(|x| x.to_string().into_bytes())));
        }
    }
}
