//! Rows of residues modulo a word, in doubles, or modulo any number.

use super::Modulus;
use crate::{
    Integer,
    arith::{IntMatrix, long, simd},
};

/// Each step changes only the entries from `start` on.
pub(super) trait Residues: Send + Sync {
    type Ring: Sync;

    fn new(row: &[Integer], ring: &Self::Ring) -> Self;

    fn len(&self) -> usize;

    fn entry(&self, j: usize) -> Integer;

    fn clear(&mut self, j: usize);

    /// Subtracts `factor` times `source`.
    fn subtract(&mut self, factor: &Integer, source: &Self, start: usize, ring: &Self::Ring);

    /// Replaces this row and `other` by these combinations of the two.
    fn combine(
        &mut self,
        other: &mut Self,
        factors: [[Integer; 2]; 2],
        start: usize,
        ring: &Self::Ring,
    );
}

impl Residues for Vec<f64> {
    type Ring = Modulus;

    fn new(row: &[Integer], ring: &Modulus) -> Self {
        row.iter().map(|x| ring.residue(x)).collect()
    }

    fn len(&self) -> usize {
        self.as_slice().len()
    }

    fn entry(&self, j: usize) -> Integer {
        (self[j] as i64).into()
    }

    fn clear(&mut self, j: usize) {
        self[j] = 0.0;
    }

    fn subtract(&mut self, factor: &Integer, source: &Self, start: usize, ring: &Modulus) {
        let (factor, ring) = (ring.residue(factor), *ring);
        simd::vectorized(
            #[inline(always)]
            || {
                self[start..]
                    .iter_mut()
                    .zip(&source[start..])
                    .for_each(|(x, y)| *x = ring.reduce(*x - factor * y))
            },
        );
    }

    fn combine(
        &mut self,
        other: &mut Self,
        factors: [[Integer; 2]; 2],
        start: usize,
        ring: &Modulus,
    ) {
        let [[a, b], [c, d]] = factors.map(|row| row.map(|x| ring.residue(&x)));
        for (x, y) in self[start..].iter_mut().zip(&mut other[start..]) {
            (*x, *y) = (ring.reduce(a * *x + b * *y), ring.reduce(c * *x + d * *y));
        }
    }
}

impl Residues for Vec<Integer> {
    type Ring = Integer;

    fn new(row: &[Integer], modulus: &Integer) -> Self {
        let mut row = row.to_vec();
        long::shorten_all(&mut row, modulus);
        row
    }

    fn len(&self) -> usize {
        self.as_slice().len()
    }

    fn entry(&self, j: usize) -> Integer {
        self[j].clone()
    }

    fn clear(&mut self, j: usize) {
        self[j] = Integer::ZERO;
    }

    fn subtract(&mut self, factor: &Integer, source: &Self, start: usize, modulus: &Integer) {
        long::subtract_multiple(&mut self[start..], factor, &source[start..]);
        long::shorten_all(&mut self[start..], modulus);
    }

    fn combine(
        &mut self,
        other: &mut Self,
        factors: [[Integer; 2]; 2],
        start: usize,
        modulus: &Integer,
    ) {
        let rows = [&*self, &*other].map(|row| row[start..].to_vec());
        let rows = IntMatrix::from_rows(rows[0].len(), rows.into());
        let factors =
            IntMatrix::from_rows(2, factors.map(|row| Residues::new(&row, modulus)).into());
        for (target, mut row) in [self, other].into_iter().zip(factors.times(&rows).into_rows()) {
            long::shorten_all(&mut row, modulus);
            target.splice(start.., row);
        }
    }
}
