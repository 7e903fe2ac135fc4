//! Decimal digits to integers and back, without allocation for those of one word.

use std::{collections::HashMap, io::Write, ops::Range};

use dashu::integer::{UBig, Word};

use super::limits;
use crate::{
    Integer,
    arith::long,
    job::{memory, parallel},
};

/// The most digits that always fit a word.
const WORD_DIGITS: usize = Word::MAX.ilog10() as usize;

/// Up to here Horner's rule beats splitting.
const HORNER_DIGITS: usize = 1520;

/// Fewer digits in long entries are not worth starting threads for.
const DIGITS_FOR_THREADS: usize = 100_000;

/// The length of the run of decimal digits at the start of `text`.
pub(super) fn count(text: &[u8]) -> usize {
    let all_digits = |chunk: &&[u8]| chunk.iter().fold(true, |all, b| all & b.is_ascii_digit());
    let whole = 16 * text.chunks_exact(16).take_while(all_digits).count();
    whole + text[whole..].iter().take_while(|b| b.is_ascii_digit()).count()
}

/// Converts digits, and keeps the powers of ten that long entries share.
#[derive(Default)]
pub(super) struct Converter {
    /// Entry k is 5^(`HORNER_DIGITS`·2^k); the twos of a power of ten are a shift.
    fives: Vec<Integer>,
    /// Values converted ahead, by the addresses of their digits.
    ready: HashMap<Range<usize>, UBig>,
}

impl Converter {
    /// Converts the long runs of digits in `text` side by side, for [`Self::value`] to hand out.
    /// `text` must stay in place for as long as this converter is used.
    pub fn convert_ahead(&mut self, text: &[u8], threads: usize) {
        let runs = long_runs(text);
        if runs.len() < 2 || runs.iter().map(|run| run.len()).sum::<usize>() < DIGITS_FOR_THREADS {
            return;
        }
        runs.iter().for_each(|run| self.prepare(run.len()));
        let convert = || parallel::map(true, runs, |run| (addresses(run), self.checked(run)));
        self.ready = parallel::with_pool(threads, convert).into_iter().collect();
    }

    /// The value of `digits`, which are all decimal, in quasi-linear time.
    pub fn value(&mut self, digits: &[u8]) -> UBig {
        if digits.len() <= HORNER_DIGITS {
            return horner(digits);
        }
        self.prepare(digits.len());
        self.ready.remove(&addresses(digits)).unwrap_or_else(|| self.checked(digits))
    }

    fn prepare(&mut self, length: usize) {
        while HORNER_DIGITS << self.fives.len() < length {
            let first = || Integer::from(5u8).pow(HORNER_DIGITS);
            self.fives.push(self.fives.last().map_or_else(first, |last| long::product(last, last)));
        }
    }

    /// A long product that went wrong costs time, and not the value.
    fn checked(&self, digits: &[u8]) -> UBig {
        memory::claim(digits.len());
        let value = self.split(digits);
        if stand_for(digits, value.as_words()) {
            return value;
        }
        String::from_utf8_lossy(digits).parse().unwrap_or_default()
    }

    fn split(&self, digits: &[u8]) -> UBig {
        if digits.len() <= HORNER_DIGITS {
            return horner(digits);
        }
        let level = ((digits.len() - 1) / HORNER_DIGITS).ilog2() as usize;
        let low_length = HORNER_DIGITS << level;
        let (high, low) = digits.split_at(digits.len() - low_length);
        (long::product(&self.split(high).into(), &self.fives[level]).into_parts().1 << low_length)
            + self.split(low)
    }
}

/// Whether `digits` and `limbs` agree modulo the prime 2⁶¹ − 1, as in casting out nines.
pub(super) fn stand_for(digits: &[u8], limbs: &[Word]) -> bool {
    const PRIME: u64 = (1 << 61) - 1;
    // For factors below 2⁵⁴, sums stay below 2⁶².
    let step = |sum: u64, factor: u64, term: u64| {
        let wide = u128::from(sum) * u128::from(factor) + u128::from(term);
        (wide as u64 & PRIME) + (wide >> 61) as u64
    };
    let (first, chunks) = digits.as_rchunks::<16>();
    let of_digits =
        chunks.iter().fold(word(first), |sum, chunk| step(sum, 10u64.pow(16), word(chunk)));
    let of_limbs = limbs.iter().rfold(0, |sum, &limb| step(sum, 1 << 3, limb));
    of_digits % PRIME == of_limbs % PRIME
}

fn addresses(digits: &[u8]) -> Range<usize> {
    digits.as_ptr().addr()..digits.as_ptr().addr() + digits.len()
}

/// The runs of digits that are too long for Horner's rule. None fits between two probes.
fn long_runs(text: &[u8]) -> Vec<&[u8]> {
    let (mut runs, mut probe) = (Vec::new(), HORNER_DIGITS);
    while probe < text.len() {
        let start = probe - text[..probe].iter().rev().take_while(|b| b.is_ascii_digit()).count();
        let end = probe + count(&text[probe..]);
        if (HORNER_DIGITS + 1..=limits::DIGITS).contains(&(end - start)) {
            runs.push(&text[start..end]);
        }
        probe = end + HORNER_DIGITS;
    }
    runs
}

fn horner(digits: &[u8]) -> UBig {
    const BASE: u128 = 10u128.pow(WORD_DIGITS as u32);
    if digits.len() <= 2 * WORD_DIGITS {
        let (high, low) = digits.split_at(digits.len().saturating_sub(WORD_DIGITS));
        return (u128::from(word(high)) * BASE + u128::from(word(low))).into();
    }
    let mut words = [0; HORNER_DIGITS / WORD_DIGITS + 1];
    for (used, chunk) in digits.rchunks(WORD_DIGITS).rev().enumerate() {
        let mut carry = word(chunk) as Word;
        for word in &mut words[..used] {
            let wide = u128::from(*word) * BASE + u128::from(carry);
            (*word, carry) = (wide as Word, (wide >> Word::BITS) as Word);
        }
        words[used] = carry;
    }
    UBig::from_words(&words[..digits.len().div_ceil(WORD_DIGITS)])
}

/// The value of at most 19 digits. Eight at a time are joined into pairs, fours and an eight.
fn word(digits: &[u8]) -> u64 {
    let (eights, rest) = digits.as_chunks();
    let high = eights.iter().fold(0, |value, eight| {
        let x = u64::from_le_bytes(*eight) & 0x0f0f_0f0f_0f0f_0f0f;
        let x = (x * 10 + (x >> 8)) & 0x00ff_00ff_00ff_00ff;
        let x = (x * 100 + (x >> 16)) & 0x0000_ffff_0000_ffff;
        value * 100_000_000 + ((x & 0xffff) * 10_000 + (x >> 32))
    });
    rest.iter().fold(high, |value, digit| value * 10 + u64::from(digit - b'0'))
}

/// Appends `x` in decimal.
#[inline]
pub(super) fn append(text: &mut Vec<u8>, x: &Integer) {
    match x.as_sign_words() {
        (sign, &[word]) => {
            if sign == dashu::base::Sign::Negative {
                text.push(b'-');
            }
            append_word(text, word);
        }
        // Writing to a vector cannot fail.
        _ => drop(write!(text, "{x}")),
    }
}

#[inline]
fn append_word(text: &mut Vec<u8>, mut word: Word) {
    if word < 10 {
        return text.push(b'0' + word as u8);
    }
    let length = word.ilog10() as usize + 1;
    let start = text.len();
    text.extend_from_slice(&[0; 20]);
    text.truncate(start + length);
    for digit in text[start..].iter_mut().rev() {
        *digit = b'0' + (word % 10) as u8;
        word /= 10;
    }
}
