//! Some consecutive vectors of a basis, projected, into which short vectors are inserted.

use std::ops::Range;

use faer::MatRef;

use super::enumeration::Tree;
use crate::arith::{
    float::Floats,
    simd::{self, LANES, nearest},
};

const DELTA: f64 = 0.99;
/// Coefficients up to this size are left alone, except next to the diagonal.
const TOLERANCE: f64 = 1.0;
/// A row of the transform is measured when its bound passes this. So every step is exact.
const UNMEASURED: f64 = (1u64 << 48) as f64;
/// If it is then still larger than this, the window is full.
const LARGEST: f64 = (1u64 << 44) as f64;
/// No ratio of neighbouring squared norms is taken for larger than this, which no block could tell from it.
const STEEPEST: f64 = 1e6;

/// A vector is inserted at a `place` if it shortens the squared norm there by this factor. The first vector may be the
/// answer, so there any gain counts that single precision can tell.
pub(super) fn gain_at(place: usize) -> f64 {
    if place == 0 { 0.9999 } else { DELTA }
}

struct Row {
    coordinates: Vec<[f64; LANES]>,
    transform: Vec<[f64; LANES]>,
    /// At least the size of the transform's entries.
    bound: f64,
}

/// Lower triangular coordinates, with the unimodular transform that led to them.
pub(crate) struct Window {
    rows: Vec<Row>,
    /// The inverses of the diagonal.
    inverses: Vec<f64>,
    /// Whether a step was left out for lack of room in the transform.
    pub is_full: bool,
    pub swaps: u64,
}

impl Window {
    /// From the coefficients `mu` and the `ratios` of each squared norm to the one before.
    pub fn new(mu: MatRef<'_, f64>, ratios: &[f64]) -> Self {
        let mut diagonal = vec![1.0; ratios.len()];
        for i in 1..ratios.len() {
            diagonal[i] = (diagonal[i - 1] * ratios[i].min(STEEPEST).sqrt()).min(1e100);
        }
        Self::from_fn(
            ratios.len(),
            |i, j| if i == j { diagonal[j] } else { mu[(i, j)] * diagonal[j] },
        )
    }

    /// From the coordinates (i, j) for j ≤ i.
    pub fn from_fn(n: usize, coordinate: impl Fn(usize, usize) -> f64) -> Self {
        let row = |i: usize| {
            let mut coordinates = vec![[0.0; LANES]; n.div_ceil(LANES)];
            let mut transform = coordinates.clone();
            (0..=i).for_each(|j| coordinates.as_flattened_mut()[j] = coordinate(i, j));
            transform.as_flattened_mut()[i] = 1.0;
            Row { coordinates, transform, bound: 1.0 }
        };
        let inverses = (0..n).map(|i| 1.0 / coordinate(i, i)).collect();
        Self { rows: (0..n).map(row).collect(), inverses, is_full: false, swaps: 0 }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Coordinate `j` of vector `i`.
    #[inline(always)]
    pub fn at(&self, i: usize, j: usize) -> f64 {
        self.rows[i].coordinates.as_flattened()[j]
    }

    /// The squared Gram–Schmidt norm.
    pub fn norm(&self, i: usize) -> f64 {
        self.at(i, i) * self.at(i, i)
    }

    pub fn profile(&self, block: Range<usize>) -> Vec<f64> {
        block.map(|i| self.at(i, i).log2()).collect()
    }

    pub fn transform(&self) -> Floats {
        let n = self.len();
        let mut transform = Floats::scratch(n, n);
        transform.for_each_row(|i, row| {
            row.copy_from_slice(&self.rows[i].transform.as_flattened()[..n])
        });
        transform
    }

    /// Makes `tree` that of the projected `block`, with its first squared norm for unit.
    pub fn fill_tree(&self, block: Range<usize>, tree: &mut Tree) {
        let (n, unit) = (block.len(), self.inverses[block.start].powi(2));
        tree.norms.clear();
        // No vector that is shorter than the first one reaches along a much longer one.
        tree.norms.extend(block.clone().map(|i| (self.norm(i) * unit).clamp(1e-20, 1e20)));
        tree.mu.resize(n * n, 0.0);
        for (j, (mu, row)) in tree.mu.chunks_exact_mut(n).zip(&self.rows[block.clone()]).enumerate()
        {
            let entries = row.coordinates.as_flattened()[block.start..]
                .iter()
                .zip(&self.inverses[block.start..]);
            mu[..j].iter_mut().zip(entries).for_each(|(mu, (x, inverse))| *mu = x * inverse);
        }
    }

    /// Puts the combination of the vectors from `start` on with these coefficients, less their gcd, at `start`.
    pub fn insert(&mut self, start: usize, coefficients: &[i32]) {
        let mut x = coefficients.to_vec();
        simd::vectorized(
            #[inline(always)]
            || {
                for i in (1..x.len()).rev() {
                    // Euclid's algorithm.
                    while x[i] != 0 {
                        let quotient = x[i - 1] / x[i];
                        self.subtract(start + i, -f64::from(quotient), start + i - 1);
                        (x[i - 1], x[i]) = (x[i], x[i - 1] - quotient * x[i]);
                        self.swap(start + i);
                    }
                }
            },
        );
    }

    /// As [`Self::insert`], but the combination replaces the vector at `start + pivot`, whose coefficient is ±1,
    /// and all others stay as they are.
    pub fn replace(&mut self, start: usize, coefficients: &[i32], pivot: usize) {
        let last = coefficients.iter().rposition(|&x| x != 0).unwrap_or(pivot);
        (pivot + 1..=last).for_each(|i| self.swap(start + i));
        let others =
            (0..=last).filter(|&i| i != pivot).map(|i| coefficients[i] * coefficients[pivot]);
        for (i, x) in others.enumerate() {
            self.subtract(start + last, -f64::from(x), start + i);
        }
        (1..=last).rev().for_each(|i| self.swap(start + i));
    }

    /// LLL on the vectors up to the end of `block`, of which those before it are reduced.
    pub fn reduce(&mut self, block: Range<usize>) {
        simd::vectorized(
            #[inline(always)]
            || {
                let (mut i, mut least) = (block.start.max(1), block.start);
                // Each swap lowers the potential, so this binds only if rounding has taken over.
                let most = self.swaps + 1000 * (block.end * block.end) as u64;
                while i < block.end && !self.is_full {
                    // The other coefficients wait, unless those at either end show that they have grown.
                    let mu = |window: &Self, j: usize| window.at(i, j) * window.inverses[j];
                    if mu(self, i - 1).abs() > 2.5 || mu(self, 0).abs() > 8.0 {
                        self.size_reduce(i, i);
                    }
                    self.subtract(i, nearest(mu(self, i - 1)), i - 1);
                    if self.at(i, i - 1).powi(2) + self.norm(i) < DELTA * self.norm(i - 1) {
                        self.swap(i);
                        (least, i) = (least.min(i - 1), (i - 1).max(1));
                        self.is_full |= self.swaps > most;
                    } else {
                        i += 1;
                    }
                }
                for i in least..block.end {
                    self.size_reduce(i, i);
                }
            },
        );
    }

    /// Shortens the vectors from `start` on by those before.
    pub fn size_reduce_from(&mut self, start: usize) {
        simd::vectorized(
            #[inline(always)]
            || {
                for i in start..self.len() {
                    self.size_reduce(i, start);
                }
            },
        );
    }

    /// Shortens vector `i` by the first `count`.
    #[inline(always)]
    fn size_reduce(&mut self, i: usize, count: usize) {
        for j in (0..count).rev() {
            let mu = self.at(i, j) * self.inverses[j];
            if mu.abs() > TOLERANCE {
                self.subtract(i, nearest(mu), j);
            }
        }
    }

    /// Takes an integer `factor` times vector `j` from the later vector `i`.
    #[inline(always)]
    fn subtract(&mut self, i: usize, factor: f64, j: usize) {
        let Ok([target, source]) = self.rows.get_disjoint_mut([i, j]) else { return };
        if factor == 0.0 {
            return;
        }
        let fits =
            |target: &Row, source: &Row, most| target.bound + factor.abs() * source.bound <= most;
        if !fits(target, source, UNMEASURED) {
            target.measure();
            source.measure();
            self.is_full |= !fits(target, source, LARGEST);
        }
        if self.is_full {
            return;
        }
        target.bound += factor.abs() * source.bound;
        let coordinates = target.coordinates.iter_mut().zip(&source.coordinates[..=j / LANES]);
        for (x, y) in coordinates {
            *x = std::array::from_fn(|t| x[t] - factor * y[t]);
        }
        for (x, y) in target.transform.iter_mut().zip(&source.transform) {
            *x = std::array::from_fn(|t| x[t] - factor * y[t]);
        }
    }

    /// Exchanges vectors i − 1 and i, and turns the plane of their norms so that the coordinates stay triangular.
    #[inline(always)]
    fn swap(&mut self, i: usize) {
        self.rows.swap(i - 1, i);
        let (a, b) = (self.at(i - 1, i - 1), self.at(i - 1, i));
        let inverse = 1.0 / (a * a + b * b).sqrt();
        let (cosine, sine) = (a * inverse, b * inverse);
        for row in &mut self.rows[i - 1..] {
            if let [x, y] = &mut row.coordinates.as_flattened_mut()[i - 1..=i] {
                (*x, *y) = (cosine * *x + sine * *y, sine * *x - cosine * *y);
            }
        }
        self.rows[i - 1].coordinates.as_flattened_mut()[i] = 0.0;
        (self.inverses[i - 1], self.inverses[i]) = (inverse, 1.0 / self.at(i, i));
        self.swaps += 1;
    }
}

impl Row {
    fn measure(&mut self) {
        self.bound = self.transform.as_flattened().iter().fold(0.0, |most, x| x.abs().max(most));
    }
}
