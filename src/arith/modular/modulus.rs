//! Arithmetic modulo a number of at most 26 bits, on balanced residues in doubles.

use std::ops::Range;

use faer::{Accum, MatMut, MatRef};

use crate::{
    Integer,
    arith::{
        IntMatrix,
        float::{Floats, gemm},
        radix::Radix,
        simd,
    },
    job::context::Context,
};

/// Sums of products stay below this, which leaves room for a few more terms below 2⁵³.
const BUDGET: u64 = 1 << 52;
/// After so many unlucky primes, fraction-free elimination takes over.
pub(super) const TRIES: usize = 16;
/// No smaller prime is used.
const SMALLEST: u32 = 1 << 10;
/// Adding and subtracting this rounds a number below 2⁵¹ to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// A modulus N. Its residues are integers of absolute value at most N/2 + 2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Modulus {
    value: f64,
    reciprocal: f64,
    /// How many products of residues fit in the budget.
    depth: usize,
}

impl Modulus {
    /// `None` unless 2 ≤ `value` ≤ 2²⁶.
    pub fn new(value: &Integer) -> Option<Self> {
        u64::try_from(value).ok().filter(|n| (2..=1 << 26).contains(n)).map(Self::of_word)
    }

    fn of_word(value: u64) -> Self {
        let depth = (BUDGET / (value / 2 + 2).pow(2)).min(1 << 28) as usize;
        Self { value: value as f64, reciprocal: 1.0 / value as f64, depth }
    }

    /// The primes up to [`largest`], descending.
    #[cfg(test)]
    pub(super) fn primes(terms: usize) -> impl Iterator<Item = Self> {
        Self::between(SMALLEST..largest(terms))
    }

    /// All primes up to [`largest`]: down from a place near the top that the job's input picks, and then
    /// those above it.
    pub(super) fn drawn(terms: usize, ctx: &Context) -> impl Iterator<Item = Self> + use<> {
        let top = largest(terms);
        let start = top - (ctx.seed % u64::from(top / 8)) as u32;
        Self::between(SMALLEST..start).chain(Self::between(start..top))
    }

    /// The primes of a `range`, descending.
    fn between(range: Range<u32>) -> impl Iterator<Item = Self> {
        // Most callers want one prime, and some want thousands.
        let below = move |end: u32| {
            end.saturating_sub(((range.end - end) * 4).clamp(128, 1 << 16)).max(range.start)..end
        };
        let segments =
            std::iter::successors(Some(below(range.end)), move |last| Some(below(last.start)));
        segments
            .take_while(|segment| !segment.is_empty())
            .flat_map(sieve)
            .map(|p| Self::of_word(p.into()))
    }

    pub(super) fn value(self) -> i64 {
        self.value as i64
    }

    pub(super) fn log2(self) -> f64 {
        self.value.log2()
    }

    /// How many balanced digits in this base hold any number of `bits` bits.
    pub(super) fn digits_for(self, bits: usize) -> usize {
        ((bits + 2) as f64 / self.log2()).ceil() as usize
    }

    pub(super) fn radix(self, length: usize) -> Radix {
        Radix::new(self.value as u32, length)
    }

    /// The quotient and the residue of an integer below 1.5·2⁵² and 2⁵⁰·N.
    #[inline(always)]
    pub(super) fn divide(self, x: f64) -> (f64, f64) {
        let quotient = (x * self.reciprocal + ROUNDER) - ROUNDER;
        (quotient, x - quotient * self.value)
    }

    #[inline(always)]
    pub(super) fn reduce(self, x: f64) -> f64 {
        self.divide(x).1
    }

    /// Replaces each entry by the residue of its product with `factor`.
    pub(super) fn scale(self, entries: &mut [f64], factor: f64) {
        simd::vectorized(
            #[inline(always)]
            || entries.iter_mut().for_each(|x| *x = self.reduce(*x * factor)),
        );
    }

    pub(super) fn residue(self, x: &Integer) -> f64 {
        self.reduce(match i64::try_from(x) {
            Ok(small) if small.unsigned_abs() < 1 << 50 => small as f64,
            _ => (x % self.value()) as f64,
        })
    }

    pub fn residues(self, matrix: &IntMatrix) -> Floats {
        let mut residues = Floats::zeros(matrix.nrows(), matrix.ncols());
        residues.for_each_row(|i, row| {
            row.iter_mut().zip(matrix.row(i)).for_each(|(target, x)| *target = self.residue(x));
        });
        residues
    }

    /// The inverse of a residue, if it is a unit.
    pub(super) fn inverse(self, x: f64) -> Option<f64> {
        let (mut a, mut b) = (self.value as i32, (x as i32).rem_euclid(self.value as i32));
        let (mut s, mut t) = (0, 1);
        while b != 0 {
            (a, b, s, t) = (b, a % b, t, s - a / b * t);
        }
        (a == 1).then(|| self.reduce(s.into()))
    }

    /// `target −= a · b` in residues, for a row-major `target`.
    pub(super) fn subtract_product(self, target: &mut [f64], a: MatRef<f64>, b: MatRef<f64>) {
        for start in (0..a.ncols()).step_by(self.depth) {
            let depth = self.depth.min(a.ncols() - start);
            let view = MatMut::from_row_major_slice_mut(target, a.nrows(), b.ncols());
            gemm(view, Accum::Add, -1.0, a.subcols(start, depth), b.subrows(start, depth));
            self.scale(target, 1.0);
        }
    }
}

/// Below this modulus, a sum of `terms` products needs no reduction on the way. It is below 2²⁴, so that
/// residues are exact in single precision too.
fn largest(terms: usize) -> u32 {
    2 * (BUDGET / (terms as u64 + 2).max(64)).isqrt() as u32 - 4
}

/// The primes of a `segment` above 2¹⁰, descending.
fn sieve(segment: Range<u32>) -> impl Iterator<Item = u32> {
    let mut is_composite = vec![false; segment.len()];
    let divisors = (5..=segment.end.isqrt()).step_by(6).flat_map(|d| [d, d + 2]);
    for divisor in [2, 3].into_iter().chain(divisors) {
        let first =
            (segment.start.next_multiple_of(divisor).max(2 * divisor) - segment.start) as usize;
        is_composite.iter_mut().skip(first).step_by(divisor as usize).for_each(|mark| *mark = true);
    }
    segment.zip(is_composite).rev().filter_map(|(n, is_composite)| (!is_composite).then_some(n))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_primes_are_those_of_a_sieve() {
        let mut is_composite = vec![false; 1 << 24];
        for d in 2..1 << 12 {
            if !is_composite[d] {
                is_composite[d * d..].iter_mut().step_by(d).for_each(|mark| *mark = true);
            }
        }
        let primes: Vec<usize> = Modulus::primes(0).map(|p| p.value() as usize).collect();
        let sieved = (1 << 10..1 << 24).rev().filter(|&n| !is_composite[n]);
        assert!(sieved.skip_while(|&n| n > primes[0]).eq(primes.iter().copied()));
    }
}
