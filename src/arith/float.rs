//! Row-major matrices of doubles, and their products.

use std::ops::{Index, IndexMut};

use faer::{Accum, MatMut, MatRef, Par, RowMut, linalg::matmul::matmul};
use pulp::{Simd, WithSimd};

use super::simd::{self, LANES};
use crate::job::{parallel, workspace};

/// A product is halved, for two threads, while it has more multiplications than this.
const SPLIT_WORK: usize = 600_000;

#[derive(Debug, Default)]
pub(crate) struct Floats {
    nrows: usize,
    ncols: usize,
    /// The entries begin at `start`, on a cache line.
    buffer: Vec<f64>,
    start: usize,
}

impl Floats {
    pub fn zeros(nrows: usize, ncols: usize) -> Self {
        let mut zeros = Self::scratch(nrows, ncols);
        zeros.data_mut().fill(0.0);
        zeros
    }

    /// A matrix with arbitrary entries, for a caller that writes all it will read.
    pub fn scratch(nrows: usize, ncols: usize) -> Self {
        let buffer = workspace::take(nrows * ncols + LANES);
        let start = buffer.as_ptr().addr().wrapping_neg() / size_of::<f64>() % LANES;
        Self { nrows, ncols, buffer, start }
    }

    pub fn copy_of(view: MatRef<'_, f64>) -> Self {
        let mut copy = Self::scratch(view.nrows(), view.ncols());
        copy_into(copy.view_mut(), view);
        copy
    }

    /// The product `a · b`.
    pub fn product(a: MatRef<'_, f64>, b: MatRef<'_, f64>) -> Self {
        let mut product = Self::scratch(a.nrows(), b.ncols());
        gemm(product.view_mut(), Accum::Replace, 1.0, a, b);
        product
    }

    pub fn nrows(&self) -> usize {
        self.nrows
    }

    pub fn ncols(&self) -> usize {
        self.ncols
    }

    pub fn row(&self, i: usize) -> &[f64] {
        &self.buffer[self.start + i * self.ncols..][..self.ncols]
    }

    pub fn row_mut(&mut self, i: usize) -> &mut [f64] {
        &mut self.buffer[self.start + i * self.ncols..][..self.ncols]
    }

    /// Calls `work` on each row with its index, side by side if there are many.
    pub fn for_each_row(&mut self, work: impl Fn(usize, &mut [f64]) + Send + Sync) {
        let length = self.ncols.max(1);
        parallel::for_each_row(self.nrows * length, self.data_mut().chunks_exact_mut(length), work);
    }

    pub fn data(&self) -> &[f64] {
        &self.buffer[self.start..][..self.nrows * self.ncols]
    }

    pub fn data_mut(&mut self) -> &mut [f64] {
        &mut self.buffer[self.start..][..self.nrows * self.ncols]
    }

    pub fn view(&self) -> MatRef<'_, f64> {
        MatRef::from_row_major_slice(self.data(), self.nrows, self.ncols)
    }

    pub fn view_mut(&mut self) -> MatMut<'_, f64> {
        let (nrows, ncols) = (self.nrows, self.ncols);
        MatMut::from_row_major_slice_mut(self.data_mut(), nrows, ncols)
    }
}

impl Drop for Floats {
    fn drop(&mut self) {
        workspace::give(std::mem::take(&mut self.buffer));
    }
}

impl Clone for Floats {
    fn clone(&self) -> Self {
        Self::copy_of(self.view())
    }
}

impl Index<(usize, usize)> for Floats {
    type Output = f64;

    fn index(&self, (i, j): (usize, usize)) -> &f64 {
        &self.buffer[self.start + i * self.ncols + j]
    }
}

impl IndexMut<(usize, usize)> for Floats {
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut f64 {
        &mut self.buffer[self.start + i * self.ncols + j]
    }
}

/// Sets `target` to `scale · a · b`, or adds that to it. Each entry is a plain sum of products in
/// some order, so it is exact for integers whose absolute products sum to at most 2⁵³.
pub(crate) fn gemm(
    mut target: MatMut<'_, f64>,
    accumulate: Accum,
    scale: f64,
    a: MatRef<'_, f64>,
    b: MatRef<'_, f64>,
) {
    split_gemm(target.as_mut(), accumulate, scale, a, b, SPLIT_WORK);
    #[cfg(test)]
    crate::job::faults::in_gemm(target);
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

/// 2^exponent; zero or infinite outside the range of normal doubles.
#[inline(always)]
pub(crate) fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-1023, 1024) + 1023) as u64) << 52)
}

/// A row of a view into [`Floats`].
#[inline(always)]
pub(crate) fn row_of(row: RowMut<'_, f64>) -> &mut [f64] {
    row.try_as_row_major_mut().map_or(&mut [], |row| row.as_slice_mut())
}

#[inline(always)]
fn rows_of(view: MatRef<'_, f64>) -> impl Iterator<Item = &[f64]> {
    (0..view.nrows())
        .map(move |i| view.row(i).try_as_row_major().map_or(&[][..], |row| row.as_slice()))
}

/// Copies between views into [`Floats`].
pub(crate) fn copy_into(target: MatMut<'_, f64>, source: MatRef<'_, f64>) {
    for (target, source) in target.row_iter_mut().zip(rows_of(source)) {
        row_of(target).copy_from_slice(source);
    }
}

/// `target −= factor · source`, for lengths that are multiples of `LANES`.
#[inline(always)]
pub(crate) fn subtract_multiple<S: Simd>(simd: S, target: &mut [f64], factor: f64, source: &[f64]) {
    let factor = simd.splat_f64s(-factor);
    for (x, y) in S::as_mut_simd_f64s(target).0.iter_mut().zip(S::as_simd_f64s(source).0) {
        *x = simd.mul_add_e_f64s(factor, *y, *x);
    }
}

/// The inner product, for lengths that are multiples of `LANES`.
#[inline(always)]
pub(crate) fn dot<S: Simd>(simd: S, a: &[f64], b: &[f64]) -> f64 {
    let (a, b) = (S::as_simd_f64s(a).0, S::as_simd_f64s(b).0);
    let (mut even, mut odd) = (simd.splat_f64s(0.0), simd.splat_f64s(0.0));
    for (x, y) in a.iter().zip(b) {
        (even, odd) = (odd, simd.mul_add_e_f64s(*x, *y, even));
    }
    simd.reduce_sum_f64s(simd.add_f64s(even, odd))
}

/// The largest absolute value in a view into [`Floats`]; not a number if an entry is not finite.
pub(crate) fn largest(view: MatRef<'_, f64>) -> f64 {
    simd::dispatch(Largest(view))
}

struct Largest<'a>(MatRef<'a, f64>);

impl WithSimd for Largest<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        // A maximum may pass over a NaN, but a sum of entries times zero does not.
        let zero = simd.splat_f64s(0.0);
        let (mut most, mut nan, mut rest) = (zero, zero, 0f64);
        for row in rows_of(self.0) {
            let (vectors, tail) = S::as_simd_f64s(row);
            let (mut own_most, mut own_nan) = (zero, zero);
            for x in vectors {
                own_most = simd.max_f64s(own_most, simd.abs_f64s(*x));
                own_nan = simd.mul_add_e_f64s(*x, zero, own_nan);
            }
            (most, nan) = (simd.max_f64s(most, own_most), simd.add_f64s(nan, own_nan));
            for x in tail {
                rest = if x.abs() > rest || x.is_nan() { x.abs() } else { rest };
            }
        }
        simd.reduce_max_f64s(most).max(rest) + (simd.reduce_sum_f64s(nan) + 0.0 * rest)
    }
}
