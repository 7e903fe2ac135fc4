//! Cramer's rule modulo many primes at once, one in each lane of a vector.

use pulp::{Simd, WithSimd};

use super::Modulus;
use crate::{
    Integer,
    arith::{
        float::{Floats, gemm},
        radix::PIECE_BITS,
        scalar,
        simd::{self, LANES},
    },
};

/// The rows that are eliminated together, against each earlier one.
const ROWS: usize = 6;
/// This many products of a piece and a residue sum to less than 2⁵².
const PIECES_PER_SUM: usize = 500;

/// Integers cut into pieces, in classes of about equal length.
pub(super) struct Pieces {
    classes: Vec<Floats>,
    /// For each integer, its row among those of all classes.
    places: Vec<usize>,
}

impl Pieces {
    pub fn new(numbers: &[&Integer]) -> Self {
        let count = |i: usize| scalar::bits(numbers[i]).div_ceil(PIECE_BITS).max(1);
        let class = |&i: &usize| (count(i) + 8).ilog2();
        let mut order: Vec<usize> = (0..numbers.len()).collect();
        order.sort_by_cached_key(class);
        let mut places = vec![0; numbers.len()];
        order.iter().enumerate().for_each(|(place, &i)| places[i] = place);
        let classes = order.chunk_by(|i, j| class(i) == class(j)).map(|members| {
            let mut pieces = Floats::scratch(
                members.len(),
                members.iter().map(|&i| count(i)).fold(1, usize::max),
            );
            pieces.for_each_row(|at, row| {
                scalar::write_pieces(numbers[members[at]], PIECE_BITS, row)
            });
            pieces
        });
        Self { classes: classes.collect(), places }
    }

    /// A row for each integer, congruent to it modulo each of `primes` and below 2⁵².
    fn residues(&self, primes: &Primes) -> Floats {
        let width = primes.values.len();
        let mut weights = Floats::scratch(self.classes.last().map_or(1, Floats::ncols), width);
        let mut weight = vec![1.0; width];
        for k in 0..weights.nrows() {
            weights.row_mut(k).copy_from_slice(&weight);
            primes.reduce(&mut weight, (1 << PIECE_BITS).into());
        }
        let mut residues = Floats::zeros(self.places.len(), width);
        let mut rest = residues.data_mut();
        for pieces in &self.classes {
            let own = rest.split_off_mut(..pieces.nrows() * width).unwrap_or_default();
            for start in (0..pieces.ncols()).step_by(PIECES_PER_SUM) {
                if start > 0 {
                    primes.reduce(own, 1.0);
                }
                let count = PIECES_PER_SUM.min(pieces.ncols() - start);
                let target = faer::MatMut::from_row_major_slice_mut(own, pieces.nrows(), width);
                gemm(
                    target,
                    faer::Accum::Add,
                    1.0,
                    pieces.view().subcols(start, count),
                    weights.view().subrows(start, count),
                );
            }
        }
        residues
    }
}

/// Primes and their reciprocals, padded with the first to whole vectors.
struct Primes {
    values: Vec<f64>,
    reciprocals: Vec<f64>,
}

impl Primes {
    /// Replaces rows with an entry for each prime by the residues of their products with `factor`.
    fn reduce(&self, rows: &mut [f64], factor: f64) {
        simd::vectorized(
            #[inline(always)]
            || {
                for row in rows.chunks_exact_mut(self.values.len()) {
                    for (x, (p, reciprocal)) in
                        row.iter_mut().zip(self.values.iter().zip(&self.reciprocals))
                    {
                        *x = *x * factor - simd::nearest(*x * factor * reciprocal) * p;
                    }
                }
            },
        );
    }
}

/// For the n rows of (A | B) in `entries`, and each of `primes`: a column of det A, then A⁻¹·B·det A row by
/// row, all over the prime's entry of `divisors`. The first is zero where a divisor or a leading minor is.
/// The primes must allow sums of n products.
pub(super) fn cramer(entries: &Pieces, n: usize, primes: &[Modulus], divisors: &[f64]) -> Floats {
    let width = primes.len().next_multiple_of(LANES);
    let values: Vec<f64> =
        (0..width).map(|l| primes.get(l).unwrap_or(&primes[0]).value() as f64).collect();
    let primes = Primes { reciprocals: values.iter().map(|p| 1.0 / p).collect(), values };
    let mut divisors = divisors.to_vec();
    divisors.resize(width, 1.0);
    let residues = entries.residues(&primes);
    let mut results = Floats::scratch(1 + entries.places.len() - n * n, width);
    let places = &entries.places;
    simd::dispatch(Job {
        n,
        residues: &residues,
        places,
        primes: &primes,
        divisors: &divisors,
        results: &mut results,
    });
    results
}

struct Job<'a> {
    n: usize,
    residues: &'a Floats,
    places: &'a [usize],
    primes: &'a Primes,
    divisors: &'a [f64],
    results: &'a mut Floats,
}

impl WithSimd for Job<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { n, residues, places, primes, divisors, results } = self;
        let (ncols, vectors) = (places.len() / n, residues.ncols() / S::F64_LANES);
        let residues = S::as_simd_f64s(residues.data()).0;
        let results = S::as_mut_simd_f64s(results.data_mut()).0;
        let mut upper = Floats::scratch(ncols, n * S::F64_LANES);
        let upper = S::as_mut_simd_f64s(upper.data_mut()).0;
        let mut band = vec![[simd.splat_f64s(0.0); ROWS]; ncols];
        for v in 0..vectors {
            let field = Field::new(simd, primes, v);
            let mut determinant = field.inverse(S::as_simd_f64s(divisors).0[v]);
            for start in (0..n).step_by(ROWS) {
                for r in 0..ROWS {
                    let places = &places[(start + r).min(n - 1) * ncols..];
                    for (column, place) in band.iter_mut().zip(places) {
                        column[r] = field.reduce(residues[place * vectors + v]);
                    }
                }
                determinant = field.times(determinant, field.eliminate(&mut band, upper, start));
            }
            results[v] = determinant;
            let (square, sides) = upper.split_at_mut(n * n);
            for (side, unknowns) in sides.chunks_exact_mut(n).enumerate() {
                for j in (0..n).rev() {
                    let known = field.reduce(unknowns[j]);
                    for (x, y) in unknowns[..j].iter_mut().zip(&square[j * n..]) {
                        *x = simd.negate_mul_add_e_f64s(known, *y, *x);
                    }
                    results[(1 + j * (ncols - n) + side) * vectors + v] =
                        field.times(known, determinant);
                }
            }
        }
    }
}

/// Arithmetic modulo one vector of primes, which are below 2²⁴.
struct Field<S: Simd> {
    simd: S,
    primes: S::f64s,
    reciprocals: S::f64s,
    /// The bits of p − 2, highest first.
    exponent: [S::f64s; 24],
}

impl<S: Simd> Field<S> {
    #[inline(always)]
    fn new(simd: S, primes: &Primes, v: usize) -> Self {
        let mut exponent = [simd.splat_f64s(0.0); 24];
        let bits: &mut [f64] = pulp::bytemuck::cast_slice_mut(&mut exponent);
        for (at, bit) in bits.iter_mut().enumerate() {
            let prime = primes.values[v * S::F64_LANES + at % S::F64_LANES] as i32;
            *bit = f64::from((prime - 2) >> (23 - at / S::F64_LANES) & 1);
        }
        let (values, reciprocals) =
            (S::as_simd_f64s(&primes.values).0, S::as_simd_f64s(&primes.reciprocals).0);
        Self { simd, primes: values[v], reciprocals: reciprocals[v], exponent }
    }

    #[inline(always)]
    fn reduce(&self, x: S::f64s) -> S::f64s {
        let quotient = simd::nearest_lanes(self.simd, self.simd.mul_f64s(x, self.reciprocals));
        self.simd.negate_mul_add_e_f64s(quotient, self.primes, x)
    }

    #[inline(always)]
    fn times(&self, x: S::f64s, y: S::f64s) -> S::f64s {
        self.reduce(self.simd.mul_f64s(x, y))
    }

    /// By Fermat's theorem; zero for zero.
    #[inline(always)]
    fn inverse(&self, x: S::f64s) -> S::f64s {
        let (simd, one) = (self.simd, self.simd.splat_f64s(1.0));
        let (mut result, mut square) = (one, x);
        for &bit in self.exponent.iter().rev() {
            result = self.times(result, simd.mul_add_e_f64s(bit, simd.sub_f64s(square, one), one));
            square = self.times(square, square);
        }
        result
    }

    /// Adds the rows from `start` on, given column by column in `band`, to Crout's unit upper triangular
    /// factor, which is held column by column too. Gives the product of their pivots.
    #[inline(always)]
    fn eliminate(
        &self,
        band: &mut [[S::f64s; ROWS]],
        upper: &mut [S::f64s],
        start: usize,
    ) -> S::f64s {
        let (simd, n) = (self.simd, upper.len() / band.len());
        for j in 1..band.len() {
            let mut sums = band[j];
            for (factors, x) in band[..j.min(start)].iter().zip(&upper[j * n..]) {
                for r in 0..ROWS {
                    sums[r] = simd.negate_mul_add_e_f64s(factors[r], *x, sums[r]);
                }
            }
            for r in 0..ROWS {
                band[j][r] = self.reduce(sums[r]);
            }
        }
        let mut pivots = simd.splat_f64s(1.0);
        for (r, i) in (start..n.min(start + ROWS)).enumerate() {
            let mut factors = band[i];
            for x in &mut factors {
                *x = self.reduce(*x);
            }
            pivots = self.times(pivots, factors[r]);
            let inverse = self.inverse(factors[r]);
            for (j, column) in band.iter_mut().enumerate().skip(i + 1) {
                let x = self.times(self.reduce(column[r]), inverse);
                upper[j * n + i] = x;
                for (y, factor) in column.iter_mut().zip(factors) {
                    *y = simd.negate_mul_add_e_f64s(factor, x, *y);
                }
            }
        }
        pivots
    }
}
