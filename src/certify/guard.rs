//! Arithmetic modulo a long prime that is drawn from a hash of the job's input. It shares no code with the
//! engine's products and eliminations, and so can tell when those have gone wrong.
//!
//! There are over 2⁵⁵ primes to draw from, and a number of b bits has at most b/61 of them as factors. A
//! matrix that is not zero modulo the prime annuls a random probe with chance 2⁻⁶¹ (Freivalds, 1977). So a
//! false identity among numbers of b bits passes with chance below b·2⁻⁶⁰. Taking a small residue for the
//! integer itself, as an index does, leaves b·2⁻⁴⁶.

use dashu::base::Sign;

use crate::{
    Integer, Result,
    arith::IntMatrix,
    job::{
        context::{Context, hash},
        memory, parallel,
    },
};

/// Long numbers are reduced this many limbs at a time.
const CHUNK: usize = 32;
/// The rows that are eliminated side by side.
const PANEL: usize = 32;

pub(crate) struct Guard {
    prime: u64,
    /// The powers 0 to `CHUNK` of 2⁶⁴.
    powers: [u64; CHUNK + 1],
    seed: u64,
}

/// A sum of products of words.
#[derive(Clone, Copy, Default)]
struct Sum {
    low: u128,
    carries: u64,
}

impl Sum {
    #[inline(always)]
    fn plus(self, a: u64, b: u64) -> Self {
        let (low, carry) = self.low.overflowing_add(u128::from(a) * u128::from(b));
        Self { low, carries: self.carries + u64::from(carry) }
    }

    fn of(a: &[u64], b: &[u64]) -> Self {
        a.iter().zip(b).fold(Self::default(), |sum, (&x, &y)| sum.plus(x, y))
    }

    /// The same for residues, of whose products eight need no carry.
    fn of_residues(a: &[u64], b: &[u64]) -> Self {
        let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
        a.iter().zip(b).fold(Self::of(a_rest, b_rest), |sum, (x, y)| {
            let part = x.iter().zip(y).map(|(&x, &y)| u128::from(x) * u128::from(y));
            let (low, carry) = sum.low.overflowing_add(part.sum());
            Self { low, carries: sum.carries + u64::from(carry) }
        })
    }
}

impl Guard {
    pub fn new(ctx: &Context) -> Self {
        let seed = hash((ctx.seed, "guard"));
        let prime = *ctx.guard_prime.get_or_init(|| {
            // One candidate in 22 is prime.
            let mut candidates = (0u64..).map(|k| hash((seed, k)) >> 3 | 1 << 61 | 1);
            candidates.find(|&n| machine_prime::is_prime(n)).unwrap_or((1 << 61) - 1)
        });
        let mut powers = [1; CHUNK + 1];
        for k in 1..=CHUNK {
            powers[k] = ((u128::from(powers[k - 1]) << 64) % u128::from(prime)) as u64;
        }
        Self { prime, powers, seed }
    }

    fn reduce(&self, Sum { low, carries }: Sum) -> u64 {
        let folded = u128::from(carries) * u128::from(self.powers[2])
            + (low >> 64) * u128::from(self.powers[1])
            + u128::from(low as u64);
        (folded % u128::from(self.prime)) as u64
    }

    pub fn product(&self, a: u64, b: u64) -> u64 {
        (u128::from(a) * u128::from(b) % u128::from(self.prime)) as u64
    }

    fn difference(&self, a: u64, b: u64) -> u64 {
        if a >= b { a - b } else { a + self.prime - b }
    }

    /// The inverse of a residue that is not 0.
    pub fn inverse(&self, x: u64) -> u64 {
        let (mut a, mut b, mut s, mut t) = (self.prime, x, 0i64, 1i64);
        while b != 0 {
            (a, b, s, t) = (b, a % b, t, s - (a / b) as i64 * t);
        }
        s.rem_euclid(self.prime as i64) as u64
    }

    /// The lesser of a residue and its negative.
    pub fn size(&self, x: u64) -> u64 {
        x.min(self.prime - x)
    }

    pub fn residue(&self, x: &Integer) -> u64 {
        let (sign, limbs) = x.as_sign_words();
        let size = match limbs {
            [] => return 0,
            &[limb] if limb < self.prime => limb,
            _ => limbs.chunks(CHUNK).rev().fold(0, |higher, chunk| {
                self.reduce(Sum::of(chunk, &self.powers).plus(higher, self.powers[CHUNK]))
            }),
        };
        if sign == Sign::Negative { self.difference(0, size) } else { size }
    }

    #[inline(always)]
    fn with_term(&self, sum: Sum, x: &Integer, weight: u64) -> Sum {
        match x.as_sign_words() {
            (_, []) => sum,
            (Sign::Positive, &[limb]) => sum.plus(limb, weight),
            (Sign::Negative, &[limb]) => sum.plus(limb, self.prime - weight),
            _ => sum.plus(self.residue(x), weight),
        }
    }

    /// Random residues.
    pub fn probe(&self, length: usize) -> Vec<u64> {
        (0..length).map(|k| hash((k, self.seed)) % self.prime).collect()
    }

    /// A random byte for each place, which owes nothing to the probes or to the engine's weights.
    pub fn weight(&self, place: (usize, usize)) -> u8 {
        hash((place, self.seed)) as u8
    }

    pub fn dot(&self, row: &[Integer], vector: &[u64]) -> u64 {
        let terms = row.iter().zip(vector);
        self.reduce(terms.fold(Sum::default(), |sum, (x, &y)| self.with_term(sum, x, y)))
    }

    /// `matrix`·`vector`.
    pub fn times(&self, matrix: &IntMatrix, vector: &[u64]) -> Vec<u64> {
        parallel::map(is_large(matrix), matrix.rows(), |row| self.dot(row, vector))
    }

    /// `matrix`ᵀ·`vector`.
    pub fn transpose_times(&self, matrix: &IntMatrix, vector: &[u64]) -> Vec<u64> {
        let mut sums = vec![Sum::default(); matrix.ncols()];
        for (row, &weight) in matrix.rows().zip(vector) {
            sums.iter_mut().zip(row).for_each(|(sum, x)| *sum = self.with_term(*sum, x, weight));
        }
        sums.into_iter().map(|sum| self.reduce(sum)).collect()
    }

    /// Whether the products of two chains of matrices, of one width, are equal.
    pub fn agree(&self, left: &[&IntMatrix], right: &[&IntMatrix]) -> bool {
        let fits =
            |chain: &[&IntMatrix]| chain.windows(2).all(|pair| pair[0].ncols() == pair[1].nrows());
        let probe = self.probe(left.last().map_or(0, |matrix| matrix.ncols()));
        let image = |chain: &[&IntMatrix]| {
            chain.iter().rfold(probe.clone(), |vector, matrix| self.times(matrix, &vector))
        };
        fits(left) && fits(right) && image(left) == image(right)
    }

    /// Whether `products` is `left`·`right`ᵀ.
    pub fn are_inner_products(
        &self,
        products: &IntMatrix,
        left: &IntMatrix,
        right: &IntMatrix,
    ) -> bool {
        let probe = self.probe(right.nrows());
        self.times(products, &probe) == self.times(left, &self.transpose_times(right, &probe))
    }

    /// The [size](Self::size) of the determinant of these `columns`, as many as `matrix` has rows.
    pub fn minor(&self, matrix: &IntMatrix, columns: &[usize], ctx: &Context) -> Result<u64> {
        let n = matrix.nrows();
        if columns.len() != n {
            return Ok(0);
        }
        memory::claim(n * n * size_of::<u64>());
        let mut upper = Upper { columns: vec![Line::default(); n], inverses: Vec::new() };
        let (mut order, mut determinant) = (columns.to_vec(), 1);
        for start in (0..n).step_by(PANEL) {
            ctx.poll()?;
            let mut panel = parallel::map(is_large(matrix), start..n.min(start + PANEL), |i| {
                let mut row: Vec<u64> =
                    order.iter().map(|&j| self.residue(&matrix[(i, j)])).collect();
                upper.clear(&mut row, 0, self);
                row
            });
            while let Some(mut row) = panel.pop() {
                upper.clear(&mut row, start, self);
                let done = upper.inverses.len();
                let Some(pivot) = (done..n).find(|&j| row[j] != 0) else { return Ok(0) };
                panel.iter_mut().chain([&mut row]).for_each(|row| row.swap(done, pivot));
                order.swap(done, pivot);
                upper.columns.swap(done, pivot);
                determinant = self.product(determinant, row[done]);
                upper.push(&row, self);
            }
        }
        Ok(self.size(determinant))
    }

    /// Whether `matrix` is square with determinant ±1.
    pub fn is_unimodular(&self, matrix: &IntMatrix, ctx: &Context) -> Result<bool> {
        Ok(self.minor(matrix, &Vec::from_iter(0..matrix.ncols()), ctx)? == 1)
    }
}

fn is_large(matrix: &IntMatrix) -> bool {
    matrix.nrows() * matrix.ncols() > 4000
        || matrix
            .rows()
            .next_back()
            .is_some_and(|row| row.iter().any(|x| x.as_sign_words().1.len() > 100))
}

/// The finished rows of an LU factorisation, by column.
struct Upper {
    columns: Vec<Line>,
    /// Of the diagonal entries.
    inverses: Vec<u64>,
}

/// Residues, of which the first `zeros` are 0. Passing over those keeps triangular matrices quadratic.
#[derive(Clone, Default)]
struct Line {
    entries: Vec<u64>,
    zeros: usize,
}

impl Upper {
    /// Takes the finished rows from `start` on out of `row`, and leaves their multipliers in its first places.
    fn clear(&self, row: &mut [u64], start: usize, guard: &Guard) {
        let done = self.inverses.len();
        let Some(first) = (start..done).find(|&j| row[j] != 0) else { return };
        let mut end = first;
        for (j, column) in self.columns.iter().enumerate().skip(first) {
            let terms = first.max(column.zeros)..end;
            if !terms.is_empty() {
                let sum = Sum::of_residues(&row[terms.clone()], &column.entries[terms]);
                row[j] = guard.difference(row[j], guard.reduce(sum));
            }
            if j < done && row[j] != 0 {
                (row[j], end) = (guard.product(row[j], self.inverses[j]), j + 1);
            }
        }
    }

    fn push(&mut self, row: &[u64], guard: &Guard) {
        let done = self.inverses.len();
        self.inverses.push(guard.inverse(row[done]));
        for (column, &x) in self.columns.iter_mut().zip(row).skip(done + 1) {
            column.zeros += usize::from(x == 0 && column.zeros == done);
            column.entries.push(x);
        }
    }
}

#[cfg(test)]
mod tests {
    use dashu::base::RemEuclid;

    use super::*;
    use crate::arith::{
        modular,
        testing::{Random, context},
    };

    #[test]
    fn residues_and_minors_are_those_of_the_integers() {
        let (mut random, mut ctx) = (Random::new(1), context());
        for seed in 0..150 {
            (ctx.seed, ctx.guard_prime) = (seed, Default::default());
            let (guard, n) = (Guard::new(&ctx), random.pick(&[0, 1, 2, 5, 31, 33, 70]));
            let (bits, sparsity) =
                (if n < 9 { random.pick(&[3, 64, 5000]) } else { 2 }, random.pick(&[1, 9]));
            let matrix = IntMatrix::from_fn(n, n, |_, _| {
                random.integer(bits) * u8::from(random.below(sparsity) == 0)
            });
            let determinant = modular::determinant(&matrix, &ctx).unwrap();
            let residue =
                u64::try_from((&determinant).rem_euclid(Integer::from(guard.prime))).unwrap();
            assert_eq!(guard.residue(&determinant), residue);
            assert_eq!(
                guard.minor(&matrix, &Vec::from_iter(0..n), &ctx).unwrap(),
                guard.size(residue)
            );
        }
    }

    #[test]
    fn one_wrong_bit_of_a_product_shows() {
        let (mut random, guard) = (Random::new(2), Guard::new(&context()));
        for bits in [1, 63, 64, 65, 3000] {
            let (a, b) = (random.matrix(4, 6, bits), random.matrix(6, 5, bits));
            let mut product = a.times(&b);
            assert!(guard.agree(&[&product], &[&a, &b]));
            assert!(guard.are_inner_products(&product, &a, &b.transpose()));
            product[(random.below(4), random.below(5))] += Integer::ONE << random.below(2 * bits);
            assert!(!guard.agree(&[&product], &[&a, &b]));
            assert!(!guard.are_inner_products(&product, &a, &b.transpose()));
        }
    }
}
