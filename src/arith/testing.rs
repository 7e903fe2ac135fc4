//! Seeded inputs for the unit tests.

use dashu::integer::UBig;
use proptest::{
    prelude::Rng as _,
    test_runner::{RngAlgorithm, TestRng},
};

use super::IntMatrix;
use crate::{Integer, Options, job::context::Context};

pub(crate) fn context() -> Context {
    Context::new(&Options::default()).unwrap()
}

pub(crate) fn int_matrix<const N: usize>(rows: &[[i64; N]]) -> IntMatrix {
    IntMatrix::from_fn(rows.len(), N, |i, j| rows[i][j].into())
}

pub(crate) struct Random(TestRng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4)))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.0.next_u64() % bound as u64) as usize
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// Uniform with absolute value below 2^bits.
    pub fn integer(&mut self, bits: usize) -> Integer {
        let mut bytes = vec![0; bits.div_ceil(8)];
        self.0.fill_bytes(&mut bytes);
        let size = Integer::from(UBig::from_le_bytes(&bytes) >> (8 * bytes.len() - bits));
        if self.below(2) == 0 { size } else { -size }
    }

    pub fn matrix(&mut self, nrows: usize, ncols: usize, bits: usize) -> IntMatrix {
        IntMatrix::from_fn(nrows, ncols, |_, _| self.integer(bits))
    }

    /// A product of two random triangular matrices with unit diagonals.
    pub fn unimodular(&mut self, n: usize, bits: usize) -> IntMatrix {
        let mut triangle = || {
            IntMatrix::from_fn(
                n,
                n,
                |i, j| if j < i { self.integer(bits) } else { (i == j).into() },
            )
        };
        triangle().times_transpose(&triangle())
    }
}

/// Knapsack rows (aᵢ | eᵢ).
pub(crate) fn knapsack(random: &mut Random, n: usize, bits: usize) -> IntMatrix {
    random.matrix(n, 1, bits).beside(IntMatrix::identity(n))
}
