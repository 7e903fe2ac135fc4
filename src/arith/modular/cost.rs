//! Rough times, in nanoseconds, of the three ways to solve a square system.

use super::remainders::TREE_BITS;
use crate::{
    Integer,
    arith::{IntMatrix, scalar},
};

/// The most right-hand sides that are lifted together.
pub(super) const BATCH: usize = 96;
/// The most digits that lifting may hold. It pads every entry to the longest one's length.
const MAX_DIGITS: f64 = 3e8;
/// The bits of a digit or a prime, roughly, and of all the primes that there are.
const DIGIT: f64 = 23.0;
const ALL_PRIMES: f64 = 2e7;

pub(crate) struct Cost {
    /// Lifting's time before its first digit, which is infinite if it cannot run, and for each.
    setup: f64,
    per_digit: f64,
    /// For a solution as long as Cramer's rule allows.
    lifting: f64,
    per_prime: f64,
    remainders: f64,
    elimination: f64,
}

impl Cost {
    /// For n equations of `bits` bits, and so many `sides` of `side_bits`.
    pub fn new(n: usize, sides: usize, bits: usize, side_bits: usize) -> Self {
        Self::of_uneven(n, sides, [bits; 3].map(|bits| bits as f64), side_bits)
    }

    pub fn of(matrix: &IntMatrix, sides: usize, side_bits: usize) -> Self {
        let (n, mut columns, mut total) = (matrix.nrows().max(1), vec![0; matrix.ncols()], 0);
        let longest_of = |row: &[Integer]| {
            let sizes = columns.iter_mut().zip(row.iter().map(scalar::bits));
            sizes.fold(0, |most, (longest, bits)| {
                (*longest, total) = (bits.max(*longest), total + bits);
                bits.max(most)
            })
        };
        let rows: Vec<usize> = matrix.rows().map(longest_of).collect();
        let minor = rows.iter().sum::<usize>().min(columns.iter().sum());
        let lengths = [rows.into_iter().fold(0, usize::max), minor / n, total / (n * n)];
        Self::of_uneven(matrix.nrows(), sides, lengths.map(|bits| bits as f64), side_bits)
    }

    /// For entries of at most `longest` bits and of `mean` bits, that each add `share` to a minor.
    fn of_uneven(
        n: usize,
        sides: usize,
        [longest, share, mean]: [f64; 3],
        side_bits: usize,
    ) -> Self {
        let [n, sides, side_bits] = [n, sides, side_bits].map(|x| x as f64);
        let minor = n * (share + 2.0);
        let length = minor + (side_bits - share).max(0.0);
        // Joining or cutting a number of this length, by halves.
        let conversion = 60.0 + length * (0.5 + (length / 3000.0).log2().max(0.0));

        let planes = longest / DIGIT + 2.0;
        let fits = n > 0.0 && n * planes * (n + sides.min(BATCH as f64)) < MAX_DIGITS;
        let setup =
            if fits { 25_000.0 + n * n * (0.12 * n + 20.0 * planes) } else { f64::INFINITY };
        let step = |sides: f64| {
            200.0 + n * planes * (n * (0.15 * sides).min(0.2 + 0.04 * sides) + 2.0 * sides)
        };
        let lifting = setup
            + (2.0 * minor * step(1.0) + length * step(sides)) / DIGIT
            + n * sides * conversion;

        let reduction = |bits: f64| {
            2.0 + bits.min(TREE_BITS as f64)
                * 0.002
                * (1.0 + (bits / TREE_BITS as f64).log2().max(0.0))
        };
        let per_prime = 600.0 + n * (60.0 + n * (reduction(mean) + 0.02 * n));
        let per_side = n * (reduction(side_bits) + 0.05 * n + 20.0);
        let remainders = 30_000.0
            + 0.06 * n * n * n
            + (length / DIGIT + 8.0) * (per_prime + sides * per_side)
            + (n * sides + 8.0) * conversion;

        let update = 60.0 + (10.0 * (length / 100.0).powf(1.5)).min(length * 1.5);
        Self {
            setup,
            per_digit: step(sides + 2.0),
            lifting,
            per_prime,
            remainders: if n > 0.0 && length < ALL_PRIMES { remainders } else { f64::INFINITY },
            elimination: n * n * (n / 6.0 + sides / 2.0) * update,
        }
    }

    /// The time of the quickest way.
    pub fn least(&self) -> f64 {
        self.lifting.min(self.remainders).min(self.elimination)
    }

    /// Whether lifting should win even if the solution is as long as it can be.
    pub(super) fn lifting_pays(&self) -> bool {
        self.lifting == self.least()
    }

    pub(super) fn elimination_pays(&self) -> bool {
        self.elimination == self.least()
    }

    /// How far lifting may look for a short solution, for a fraction of the time of the quickest way.
    pub(super) fn digits_worth_trying(&self) -> Option<usize> {
        let digits = (self.least() / 5.0 - self.setup) / self.per_digit;
        (digits >= 4.0).then_some(digits as usize)
    }

    /// The time if the solutions are integers of `bits` bits.
    pub fn of_integers(&self, bits: usize) -> f64 {
        (self.setup + bits as f64 / DIGIT * self.per_digit).min(self.least())
    }

    /// The time for `bits` bits of the determinant, by remainders.
    pub fn of_determinant(&self, bits: f64) -> f64 {
        bits / DIGIT * self.per_prime
    }
}
