//! A matrix of residues that thousands of products have as their right factor.

use faer::Accum;
use pulp::{Simd, WithSimd};

use crate::{
    arith::float::{Floats, gemm},
    job::{memory, parallel},
};

/// With fewer rows on the left than this a product waits for memory, so it reads single precision.
const FEW_ROWS: usize = 4;
/// The columns whose sums stay in registers together.
const PANEL: usize = 32;
/// A product with one row is halved, for two threads, while it reads more lines than this.
const SPLIT_LINES: usize = 1 << 13;

/// One row of a panel.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line([f32; PANEL]);

pub(super) struct Factor {
    double: Floats,
    /// The same entries, panel after panel.
    lines: Vec<Line>,
}

impl Factor {
    /// The entries must be integers of at most 24 bits.
    pub fn new(double: Floats) -> Self {
        let n = double.nrows();
        memory::claim(n * double.ncols() * size_of::<f32>());
        let mut lines = vec![Line([0.0; PANEL]); n * double.ncols().div_ceil(PANEL)];
        for i in 0..n {
            for (panel, entries) in double.row(i).chunks(PANEL).enumerate() {
                lines[panel * n + i].0.iter_mut().zip(entries).for_each(|(x, &y)| *x = y as f32);
            }
        }
        Self { double, lines }
    }

    pub fn ncols(&self) -> usize {
        self.double.ncols()
    }

    /// Adds `sign · left · self` to the first columns of `target`.
    pub fn add_product(&self, target: &mut Floats, sign: f64, left: &Floats) {
        if left.nrows() >= FEW_ROWS {
            let target = target.view_mut().subcols_mut(0, self.ncols());
            return gemm(target, Accum::Add, sign, left.view(), self.double.view());
        }
        for i in 0..left.nrows() {
            let target = &mut target.row_mut(i)[..self.ncols()];
            RowProduct { target, sign, weights: left.row(i), lines: &self.lines }.run();
        }
    }
}

struct RowProduct<'a> {
    target: &'a mut [f64],
    sign: f64,
    weights: &'a [f64],
    lines: &'a [Line],
}

impl RowProduct<'_> {
    fn run(self) {
        let half = self.target.len().div_ceil(PANEL) / 2;
        if self.lines.len() <= SPLIT_LINES || half == 0 {
            return crate::arith::simd::dispatch(self);
        }
        let Self { target, sign, weights, lines } = self;
        let (first, second) = target.split_at_mut(half * PANEL);
        let (early, late) = lines.split_at(half * weights.len());
        let first = RowProduct { target: first, sign, weights, lines: early };
        let second = RowProduct { target: second, sign, weights, lines: late };
        parallel::join(true, || first.run(), || second.run());
    }
}

impl WithSimd for RowProduct<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let panels = self.lines.chunks_exact(self.weights.len());
        for (target, panel) in self.target.chunks_mut(PANEL).zip(panels) {
            let mut sums = [0.0; PANEL];
            for (&weight, line) in self.weights.iter().zip(panel) {
                for (sum, &x) in sums.iter_mut().zip(&line.0) {
                    // Both are exact, but only the vector instruction sets are sure to fuse.
                    let x = f64::from(x);
                    *sum =
                        if S::F64_LANES > 1 { weight.mul_add(x, *sum) } else { weight * x + *sum };
                }
            }
            for (x, sum) in target.iter_mut().zip(sums) {
                *x += self.sign * sum;
            }
        }
    }
}
