//! Conversion between integers and their balanced digits in a prime base, by halving.

use dashu::base::DivRem;

use super::Modulus;
use crate::{Integer, arith::scalar};

/// Five digits below 2²⁴ fit an `i128`, even with carries of 2³⁰ left in them.
const LEAF: usize = 5;

pub(super) struct Radix {
    prime: Modulus,
    /// Entry i is p^(LEAF·2^i).
    powers: Vec<Integer>,
}

impl Radix {
    /// For numbers of at most `length` digits.
    pub fn new(prime: Modulus, length: usize) -> Self {
        let mut powers = vec![Integer::from(prime.value()).pow(LEAF)];
        while LEAF << powers.len() < length {
            powers.push(powers[powers.len() - 1].sqr().into());
        }
        Self { prime, powers }
    }

    /// How many balanced digits hold any number of `bits` bits.
    pub fn length(prime: Modulus, bits: usize) -> usize {
        ((bits + 2) as f64 / prime.log2()).ceil() as usize
    }

    /// The length of the low part of a number of `length` digits, and the high part's weight.
    fn split(&self, length: usize) -> (usize, &Integer) {
        let level = ((length - 1) / LEAF).ilog2() as usize;
        (LEAF << level, &self.powers[level])
    }

    /// The number with these digits, lowest first.
    pub fn integer(&self, digits: &[f64]) -> Integer {
        let digits = &digits[..digits.iter().rposition(|&x| x != 0.0).map_or(0, |top| top + 1)];
        if digits.len() <= LEAF {
            let base = i128::from(self.prime.value());
            return digits.iter().rfold(0, |sum, &x| sum * base + i128::from(x as i64)).into();
        }
        let (low, weight) = self.split(digits.len());
        self.integer(&digits[low..]) * weight + self.integer(&digits[..low])
    }

    /// Writes the balanced digits of `x`, for which `digits` must have [`Self::length`].
    pub fn write_digits(&self, x: &Integer, digits: &mut [f64]) {
        self.write_truncated(x, digits);
        let mut carry = 0.0;
        for digit in digits {
            (carry, *digit) = self.prime.divide(*digit + carry);
        }
    }

    /// Writes the digits of |x|, each with the sign of x.
    fn write_truncated(&self, x: &Integer, digits: &mut [f64]) {
        let base = self.prime.value();
        if scalar::bits(x) > 127 {
            let (low, weight) = self.split(digits.len());
            let (quotient, remainder) = x.div_rem(weight);
            self.write_truncated(&remainder, &mut digits[..low]);
            return self.write_truncated(&quotient, &mut digits[low..]);
        }
        let mut rest = i128::try_from(x).unwrap_or_default();
        for digit in digits {
            (rest, *digit) = match i64::try_from(rest) {
                Ok(0) => (0, 0.0),
                Ok(word) => ((word / base).into(), (word % base) as f64),
                Err(_) => (rest / i128::from(base), (rest % i128::from(base)) as i64 as f64),
            };
        }
    }
}
