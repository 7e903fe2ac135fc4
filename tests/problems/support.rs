//! Seeded inputs, and judges that share no code with the library's fast paths.

use dashu::base::{Abs, DivEuclid};
use ortholat::{Approximation, Integer, Matrix, Rational};
use proptest::{
    prelude::Rng as _,
    test_runner::{RngAlgorithm, TestRng},
};

pub type Rows = Vec<Vec<Integer>>;

pub struct Random(TestRng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4)))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.0.next_u64() % bound as u64) as usize
    }

    /// Uniform with absolute value below 10^digits.
    pub fn integer(&mut self, digits: usize) -> Integer {
        let size = (0..digits).fold(Integer::ZERO, |sum, _| sum * 10 + self.below(10));
        if self.below(2) == 0 { size } else { -size }
    }

    pub fn vector(&mut self, n: usize, digits: usize) -> Vec<Integer> {
        (0..n).map(|_| self.integer(digits)).collect()
    }

    pub fn rows(&mut self, m: usize, n: usize, digits: usize) -> Rows {
        (0..m).map(|_| self.vector(n, digits)).collect()
    }

    /// Of any rank, with zero columns and common factors now and then.
    pub fn awkward(&mut self, m: usize, n: usize) -> Rows {
        let digits = [1, 1, 2, 22][self.below(4)];
        let rank = if self.below(2) == 0 { m.min(n) } else { self.below(m.min(n) + 1) };
        let mut rows = if rank == m.min(n) {
            self.rows(m, n, digits)
        } else {
            times_transpose(&self.rows(m, rank, 1), &self.rows(n, rank, digits))
        };
        let common = [1, 1, 2, 12][self.below(4)];
        for j in 0..n {
            let factor = common * [0, 1, 1, 1, 1, 1, 2, 9][self.below(8)];
            rows.iter_mut().for_each(|row| row[j] *= factor);
        }
        rows
    }
}

pub fn integers<const N: usize>(entries: [i64; N]) -> Vec<Integer> {
    entries.map(Integer::from).to_vec()
}

pub fn matrix(rows: &Rows) -> Matrix {
    Matrix::from_rows(rows.clone()).unwrap()
}

pub fn rows(matrix: &Matrix) -> Rows {
    matrix.to_integers().unwrap()
}

pub fn dot(a: &[Integer], b: &[Integer]) -> Integer {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

pub fn times_transpose(a: &Rows, b: &Rows) -> Rows {
    a.iter().map(|x| b.iter().map(|y| dot(x, y)).collect()).collect()
}

pub fn transpose(a: &Rows) -> Rows {
    rows(&matrix(a).transpose())
}

/// The non-zero rows of the Hermite form, by Euclid's algorithm on each column.
pub fn hermite(rows: &Rows) -> Rows {
    let (mut rows, mut rank) = (rows.clone(), 0);
    for j in 0..rows.first().map_or(0, Vec::len) {
        let live =
            |rows: &Rows| Vec::from_iter((rank..rows.len()).filter(|&i| !rows[i][j].is_zero()));
        while let Some(least) = live(&rows).into_iter().min_by_key(|&i| (&rows[i][j]).abs()) {
            rows.swap(rank, least);
            let pivot: Vec<Integer> =
                rows[rank].iter().map(|x| x * rows[rank][j].signum()).collect();
            for row in &mut rows {
                let quotient = (&row[j]).div_euclid(&pivot[j]);
                row.iter_mut().zip(&pivot).for_each(|(x, y)| *x -= &quotient * y);
            }
            rows[rank] = pivot;
            if live(&rows).len() == 1 {
                break;
            }
        }
        rank += live(&rows).len();
    }
    rows.truncate(rank);
    rows
}

/// The index in Zⁿ of a lattice of full rank.
pub fn volume(rows: &Rows) -> Integer {
    hermite(rows).iter().enumerate().map(|(i, row)| row[i].clone()).product()
}

/// Asserts that `basis` is (0.99, 0.51)-reduced and that `others` are size-reduced against it.
pub fn assert_reduced(basis: &Rows, others: &[Vec<Integer>]) {
    let inner = |a: &[Rational], b: &[Rational]| -> Rational {
        a.iter().zip(b).fold(Rational::ZERO, |sum, (x, y)| sum + x * y)
    };
    let percent = |n: u8| Rational::from_parts(n.into(), 100u8.into());
    let mut stars: Vec<(Vec<Rational>, Rational)> = Vec::new();
    for (i, row) in basis.iter().chain(others).enumerate() {
        let mut rest: Vec<Rational> = row.iter().cloned().map(Rational::from).collect();
        let mut mu = Rational::ZERO;
        for (star, square) in &stars {
            mu = inner(&rest, star) / square;
            assert!(mu.clone().abs() <= percent(51), "{row:?} is not size-reduced");
            rest.iter_mut().zip(star).for_each(|(x, y)| *x -= &mu * y);
        }
        if i < basis.len() {
            let square = inner(&rest, &rest);
            assert!(
                stars.last().is_none_or(|(_, last)| square >= (percent(99) - &mu * &mu) * last)
            );
            stars.push((rest, square));
        }
    }
}

pub fn ten_to(exponent: usize) -> Integer {
    Integer::from(10).pow(exponent)
}

/// `units`·10^−`places`, as typed.
pub fn decimal(units: &Integer, places: usize) -> Approximation {
    number(&format!("{units}e-{places}"))
}

pub fn number(text: &str) -> Approximation {
    text.parse().unwrap()
}

/// The `k`-th root of `x` in units of 10^−`places`, rounded down.
pub fn root(x: u32, k: usize, places: usize) -> Integer {
    (ten_to(k * places) * x).nth_root(k)
}
