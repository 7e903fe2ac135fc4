//! Seeded matrices, and short ways to analyse them.

use ortholat::{Analysis, AnalyzeOptions, Integer, Matrix, Scale, analyze};
use proptest::{
    prelude::Rng as _,
    test_runner::{RngAlgorithm, TestRng},
};

pub struct Random(TestRng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4)))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.0.next_u64() % bound as u64) as usize
    }

    /// Entries of absolute value at most 2^bits, for fewer than 63 bits.
    pub fn matrix(&mut self, nrows: usize, ncols: usize, bits: usize) -> Matrix {
        let mut row = || (0..ncols).map(|_| self.0.next_u64() as i64 >> (63 - bits)).collect();
        Matrix::from_rows((0..nrows).map(|_| row()).collect::<Vec<Vec<i64>>>()).unwrap()
    }

    /// Any small shape. Tiny entries bring ties and zero minors, and a repeated row a lower rank.
    pub fn equations(&mut self) -> Matrix {
        let (k, n) = (1 + self.below(4), 1 + self.below(7));
        let bits = [0, 1, 2, 6, 14][self.below(5)];
        let mut rows = self.matrix(k, n, bits).to_integers().unwrap();
        if self.below(5) == 0 {
            rows.push(rows[0].iter().map(|x| x * 3).collect());
        }
        Matrix::from_rows(rows).unwrap()
    }
}

pub fn matrix<const N: usize>(rows: &[[i64; N]]) -> Matrix {
    Matrix::from_rows(rows.iter().copied()).unwrap()
}

pub fn counterexample() -> Matrix {
    matrix(&[[1024, 0, 0], [32, 1, 0], [0, 0, 512]])
}

pub fn power(bits: usize) -> Scale {
    Scale::Fixed(Integer::ONE << bits)
}

pub fn with(matrix: &Matrix, change: impl FnOnce(&mut AnalyzeOptions)) -> Analysis {
    let mut options = AnalyzeOptions::default();
    change(&mut options);
    analyze(matrix, &options).unwrap()
}

pub fn at_scale(matrix: &Matrix, scale: Scale) -> Analysis {
    with(matrix, |options| options.scale = scale)
}

pub fn as_lattice(matrix: &Matrix) -> Analysis {
    with(matrix, |options| options.lattice = true)
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-6 * (1.0 + expected.abs()), "{found} ≠ {expected}");
}
