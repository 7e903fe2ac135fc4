//! Seeded inputs, and short ways to call the library on them.

use ortholat::{Integer, KernelOptions, Matrix, Method, Scale};

pub type Rows = Vec<Vec<Integer>>;

pub fn matrix(rows: &Rows) -> Matrix {
    Matrix::from_rows(rows.clone()).unwrap()
}

pub fn rows_of(matrix: &Matrix) -> Rows {
    matrix.to_integers().unwrap()
}

pub fn integers<const N: usize>(rows: &[[i64; N]]) -> Rows {
    rows.iter().map(|row| row.map(Integer::from).to_vec()).collect()
}

/// A matrix of no rows.
pub fn empty(ncols: usize) -> Matrix {
    matrix(&vec![Vec::new(); ncols]).transpose()
}

pub fn transpose(rows: &Rows) -> Rows {
    rows_of(&matrix(rows).transpose())
}

pub fn dot(a: &[Integer], b: &[Integer]) -> Integer {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// a·bᵀ.
pub fn products(a: &Rows, b: &Rows) -> Rows {
    a.iter().map(|x| b.iter().map(|y| dot(x, y)).collect()).collect()
}

pub fn diagonal(n: usize, value: &Integer) -> Rows {
    (0..n).map(|i| (0..n).map(|j| value * u8::from(i == j)).collect()).collect()
}

pub fn methods() -> [Method; 4] {
    [Method::Auto, Method::Feed, Method::Modular, Method::Embedding(Scale::Doubling)]
}

pub fn options(method: Method, modulus: Option<Integer>) -> KernelOptions {
    let mut options = KernelOptions::default();
    (options.method, options.modulus) = (method, modulus);
    options
}

/// Vigna's SplitMix64, with its seed.
pub struct Random(pub u64);

impl Random {
    fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.word() % bound as u64) as usize
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// Uniform with absolute value below 2^bits.
    pub fn integer(&mut self, bits: usize) -> Integer {
        let words = bits.div_ceil(64);
        let long = (0..words).fold(Integer::ZERO, |sum, _| (sum << 64) + self.word());
        (long >> (64 * words - bits)) * self.pick(&[-1, 1])
    }

    /// Entry (i, j) has `bits(i, j)` bits.
    pub fn uneven(&mut self, k: usize, n: usize, bits: impl Fn(usize, usize) -> usize) -> Rows {
        (0..k).map(|i| (0..n).map(|j| self.integer(bits(i, j))).collect()).collect()
    }

    pub fn dense(&mut self, k: usize, n: usize, bits: usize) -> Rows {
        self.uneven(k, n, |_, _| bits)
    }

    /// About one entry in seven is one of `values`, and the others are 0.
    pub fn sparse(&mut self, k: usize, n: usize, values: &[i64]) -> Rows {
        let mut entry = || Integer::from(self.pick(values) * i64::from(self.below(7) == 0));
        (0..k).map(|_| (0..n).map(|_| entry()).collect()).collect()
    }

    /// The two-way margins of a cubic table, with the cells shuffled.
    pub fn margins(&mut self, side: usize) -> Rows {
        let mut cells: Vec<_> =
            (0..side.pow(3)).map(|c| [c % side, c / side % side, c / side / side]).collect();
        (1..cells.len()).for_each(|i| cells.swap(i, self.below(i + 1)));
        let margin = |a: usize, b: usize, value| {
            cells.iter().map(|cell| (cell[a] * side + cell[b] == value).into()).collect()
        };
        (0..3 * side * side).map(|i| margin(i % 3, (i + 1) % 3, i / 3)).collect()
    }
}
