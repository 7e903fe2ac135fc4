//! Row-major matrices of doubles, and their products.

use std::ops::{Index, IndexMut};

use faer::{Accum, MatMut, MatRef, Par, linalg::matmul::matmul};

use crate::parallel;

/// A product is halved, for two threads, while it has more multiplications than this.
const SPLIT_WORK: usize = 600_000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Floats {
    nrows: usize,
    ncols: usize,
    data: Vec<f64>,
}

impl Floats {
    pub fn zeros(nrows: usize, ncols: usize) -> Self {
        Self { nrows, ncols, data: vec![0.0; nrows * ncols] }
    }

    pub fn nrows(&self) -> usize {
        self.nrows
    }

    pub fn ncols(&self) -> usize {
        self.ncols
    }

    pub fn row(&self, i: usize) -> &[f64] {
        &self.data[i * self.ncols..][..self.ncols]
    }

    pub fn row_mut(&mut self, i: usize) -> &mut [f64] {
        &mut self.data[i * self.ncols..][..self.ncols]
    }

    pub fn data(&self) -> &[f64] {
        &self.data
    }

    pub fn data_mut(&mut self) -> &mut [f64] {
        &mut self.data
    }

    pub fn view(&self) -> MatRef<'_, f64> {
        MatRef::from_row_major_slice(&self.data, self.nrows, self.ncols)
    }

    pub fn view_mut(&mut self) -> MatMut<'_, f64> {
        MatMut::from_row_major_slice_mut(&mut self.data, self.nrows, self.ncols)
    }
}

impl Index<(usize, usize)> for Floats {
    type Output = f64;

    fn index(&self, (i, j): (usize, usize)) -> &f64 {
        &self.data[i * self.ncols + j]
    }
}

impl IndexMut<(usize, usize)> for Floats {
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut f64 {
        &mut self.data[i * self.ncols + j]
    }
}

/// Sets `target` to `scale · a · b`, or adds that to it. Each entry is a plain sum of products in
/// some order, so it is exact for integers whose absolute products sum to at most 2⁵³.
pub(crate) fn gemm(
    target: MatMut<'_, f64>,
    accumulate: Accum,
    scale: f64,
    a: MatRef<'_, f64>,
    b: MatRef<'_, f64>,
) {
    split_gemm(target, accumulate, scale, a, b, SPLIT_WORK);
}

fn split_gemm(
    target: MatMut<'_, f64>,
    accumulate: Accum,
    scale: f64,
    a: MatRef<'_, f64>,
    b: MatRef<'_, f64>,
    threshold: usize,
) {
    let (m, n) = target.shape();
    if m * n * a.ncols() <= threshold || m.max(n) < 32 {
        return matmul(
            target.transpose_mut(),
            accumulate,
            b.transpose(),
            a.transpose(),
            scale,
            Par::Seq,
        );
    }
    let ((first, second), (a1, a2), (b1, b2)) = if m >= n {
        let half = (m / 2).next_multiple_of(8);
        (target.split_at_row_mut(half), a.split_at_row(half), (b, b))
    } else {
        let half = (n / 2).next_multiple_of(8);
        (target.split_at_col_mut(half), (a, a), b.split_at_col(half))
    };
    // Further cuts serve only machines with many cores, so they need ever more work.
    parallel::join(
        true,
        || split_gemm(first, accumulate, scale, a1, b1, 16 * threshold),
        || split_gemm(second, accumulate, scale, a2, b2, 16 * threshold),
    );
}
