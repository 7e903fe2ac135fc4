//! The Gram–Schmidt norms of a basis, in exact order.

use std::cmp::Ordering;

use crate::{Integer, arith::scalar};

/// A positive integer and its base-2 logarithm.
#[derive(Clone, Debug)]
pub(super) struct Factor {
    pub value: Integer,
    pub log: f64,
}

impl Factor {
    pub fn new(value: Integer) -> Self {
        Self { log: scalar::log2(&value), value }
    }
}

/// A product of integer powers of positive integers.
#[derive(Default)]
pub(super) struct PowerProduct<'a>(Vec<(&'a Factor, i64)>);

impl<'a> PowerProduct<'a> {
    pub fn times(mut self, factor: &'a Factor, exponent: i64) -> Self {
        if exponent != 0 {
            self.0.push((factor, exponent));
        }
        self
    }

    /// An interval that contains the base-2 logarithm.
    ///
    /// Each factor's logarithm is within 2⁻⁴⁵·(1 + itself), which leaves `f64::log2` 64 units in
    /// the last place. Summing at most 2¹¹ terms adds at most 2⁻⁴¹ of their total size.
    pub fn log_bounds(&self) -> (f64, f64) {
        let sum: f64 = self.0.iter().map(|(x, e)| *e as f64 * x.log).sum();
        let size: f64 = self.0.iter().map(|(x, e)| e.abs() as f64 * (1.0 + x.log)).sum();
        let error = size / (1u64 << 40) as f64;
        (sum - error, sum + error)
    }

    /// How the product compares with 1, exactly.
    pub fn cmp_one(&self) -> Ordering {
        let side = |sign: i64| -> Integer {
            let factors = self.0.iter().filter(|(_, e)| e.signum() == sign);
            factors.map(|(x, e)| x.value.pow(e.unsigned_abs() as usize)).product()
        };
        match self.log_bounds() {
            (low, _) if low > 0.0 => Ordering::Greater,
            (_, high) if high < 0.0 => Ordering::Less,
            _ => side(1).cmp(&side(-1)),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Norms {
    /// d₀ = 1, d₁, …, dₙ: the squared norm at position i is dᵢ₊₁ / dᵢ.
    pub minors: Vec<Factor>,
    /// For each position, how many norms are smaller, or equal and earlier.
    pub ranks: Vec<usize>,
}

impl Norms {
    pub fn new(minors: &[Integer]) -> Self {
        let minors: Vec<Factor> = minors.iter().cloned().map(Factor::new).collect();
        let mut norms = Self { ranks: vec![0; minors.len() - 1], minors };
        norms.insert(Vec::new(), 0..norms.ranks.len());
        norms
    }

    /// Accounts for a swap of vectors i − 1 and i that made dᵢ `minor`; returns the old dᵢ.
    pub fn swap(&mut self, i: usize, minor: Integer) -> Factor {
        let old = std::mem::replace(&mut self.minors[i], Factor::new(minor));
        let mut others = self.ascending();
        others.retain(|&j| j != i - 1 && j != i);
        self.insert(others, i - 1..i + 1);
        old
    }

    /// Ranks all positions, given some in ascending order and the rest.
    fn insert(&mut self, mut sorted: Vec<usize>, rest: std::ops::Range<usize>) {
        for i in rest {
            let at = sorted.partition_point(|&j| self.compare(j, i).then(j.cmp(&i)).is_lt());
            sorted.insert(at, i);
        }
        for (rank, i) in sorted.into_iter().enumerate() {
            self.ranks[i] = rank;
        }
    }

    /// The positions, from the smallest norm to the largest.
    pub fn ascending(&self) -> Vec<usize> {
        let mut positions = vec![0; self.ranks.len()];
        for (i, &rank) in self.ranks.iter().enumerate() {
            positions[rank] = i;
        }
        positions
    }

    /// Compares the norms at two positions.
    pub fn compare(&self, i: usize, j: usize) -> Ordering {
        let d = &self.minors;
        let above = PowerProduct::default().times(&d[i + 1], 1).times(&d[j], 1);
        above.times(&d[i], -1).times(&d[j + 1], -1).cmp_one()
    }

    /// log₂ of the norm at position i.
    pub fn log(&self, i: usize) -> f64 {
        (self.minors[i + 1].log - self.minors[i].log) / 2.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn norms_that_doubles_cannot_tell_apart_are_ordered() {
        let big = Integer::from(3).pow(500);
        let mut minors = vec![Integer::ONE];
        for offset in [1, 0, -1, 0, 1] {
            minors.push(&minors[minors.len() - 1] * (&big + offset));
        }
        assert_eq!(Norms::new(&minors).ranks, [3, 1, 0, 2, 4]);
    }
}
