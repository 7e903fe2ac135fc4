//! The decimal digits of many long integers.

use dashu::base::Abs;

use super::digits;
use crate::{
    Integer,
    arith::{radix::Radix, scalar},
    job::parallel,
};

/// Digits are found in groups of this many.
const GROUP: usize = 6;
/// One thread takes about this many bits at a time.
const TASK_BITS: usize = 1 << 20;

/// Each of `numbers` in ASCII.
pub(super) fn of_all(numbers: &[&Integer]) -> Vec<Vec<u8>> {
    let radix =
        Radix::new(10u32.pow(GROUP as u32), numbers.iter().map(|x| room(x)).fold(1, usize::max));
    let total: usize = numbers.iter().map(|x| scalar::bits(x)).sum();
    let tasks = numbers.chunks(numbers.len().div_ceil(2 * (total / TASK_BITS / 2 + 1)).max(1));
    let texts = parallel::map(true, tasks, |numbers| {
        let mut groups: Vec<Vec<f32>> = numbers.iter().map(|x| vec![0.0; room(x)]).collect();
        radix.write(
            numbers
                .iter()
                .zip(&mut groups)
                .map(|(&x, groups)| (x.abs(), &mut groups[..]))
                .collect(),
        );
        Vec::from_iter(
            groups
                .iter()
                .zip(numbers)
                .map(|(groups, &x)| checked(text(groups, *x < Integer::ZERO), x)),
        )
    });
    texts.into_iter().flatten().collect()
}

/// A long product that went wrong costs time, and not the text.
fn checked(text: Vec<u8>, x: &Integer) -> Vec<u8> {
    let size = text.strip_prefix(b"-").unwrap_or(&text);
    let is_right =
        digits::count(size) == size.len() && digits::stand_for(size, x.as_sign_words().1);
    if is_right { text } else { x.to_string().into_bytes() }
}

/// Enough groups for `x`.
fn room(x: &Integer) -> usize {
    (scalar::bits(x) * 30_103 / 100_000 + 1).div_ceil(GROUP)
}

fn text(groups: &[f32], is_negative: bool) -> Vec<u8> {
    let mut text = vec![b'0'; 1 + GROUP * groups.len()];
    for (target, &group) in text[1..].as_chunks_mut::<GROUP>().0.iter_mut().rev().zip(groups) {
        // Three pairs of digits side by side, then their tens and units.
        let group = group as i32 as u32;
        let pairs = u64::from((group / 10_000) | ((group / 100 % 100) << 16))
            | u64::from(group % 100) << 32;
        let tens = (pairs * 103) >> 10 & 0x000f_000f_000f;
        let ascii = tens | (pairs - 10 * tens) << 8 | 0x3030_3030_3030;
        target.copy_from_slice(&ascii.to_le_bytes()[..GROUP]);
    }
    let zeros = text[..text.len() - 1].iter().take_while(|&&digit| digit == b'0').count();
    text.splice(..zeros, is_negative.then_some(b'-'));
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        arith::testing::Random,
        job::faults::{self, Fault},
    };

    #[test]
    fn a_faulty_product_changes_no_digit_that_is_read_or_written() {
        let x = Random::new(2).integer(40_000).abs();
        let text = x.to_string().into_bytes();
        let is_right =
            || of_all(&[&x])[0] == text && x == digits::Converter::default().value(&text).into();
        for fault in [Fault::GemmDigit, Fault::FourierDigit] {
            let chances = faults::with(fault, usize::MAX, is_right).1;
            assert!(
                chances > 0 && (0..chances).all(|chosen| faults::with(fault, chosen, is_right).0)
            );
        }
    }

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
