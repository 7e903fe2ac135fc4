//! Triangular factors in doubles: Gram–Schmidt, and the inverse of a triangular matrix.

use faer::{Accum, MatMut};
use pulp::{Simd, WithSimd};

use super::{
    float::{Floats, dot, gemm, row_of, subtract_multiple},
    simd,
};

/// Up to this many rows are treated one by one.
const BASE: usize = 8;
/// The most rows that are projected out of the others at once.
const PANEL: usize = 96;

/// The lower triangular L with `vectors` = L·Q, where Q has orthonormal rows, as accurate as by
/// Householder's method. Rows must be padded to a multiple of `simd::LANES`. A dependent row gets a
/// tiny diagonal entry.
pub(crate) fn lower_factor(mut vectors: Floats) -> Floats {
    let n = vectors.nrows();
    let mut lower = Floats::zeros(n, n);
    orthogonalize(vectors.view_mut(), lower.view_mut(), None);
    lower
}

/// Modified Gram–Schmidt in blocks. `dual` receives the rows W for which a·Wᵀ are the coefficients
/// that projecting out one row after the other would give (Björck and Paige, 1992).
fn orthogonalize(rows: MatMut<'_, f64>, lower: MatMut<'_, f64>, dual: Option<MatMut<'_, f64>>) {
    let (n, m) = rows.shape();
    if n <= BASE || dual.is_none() && n <= 2 * BASE {
        return simd::dispatch(RowByRow { rows, lower, dual });
    }
    let half = (n / 2).next_multiple_of(BASE).min(PANEL);
    let (mut first, mut second) = rows.split_at_row_mut(half);
    let (corner, _, mut below, rest) = lower.split_at_mut(half, half);
    let mut own = Floats::default();
    let (mut first_dual, mut second_dual) = match dual.map(|dual| dual.split_at_row_mut(half)) {
        Some((first, second)) => (first, Some(second)),
        None => {
            own = Floats::zeros(half, m);
            (own.view_mut(), None)
        }
    };
    orthogonalize(first.as_mut(), corner, Some(first_dual.as_mut()));
    gemm(below.as_mut(), Accum::Replace, 1.0, second.as_ref(), first_dual.as_ref().transpose());
    gemm(second.as_mut(), Accum::Add, -1.0, below.as_ref(), first.as_ref());
    orthogonalize(second, rest, second_dual.as_mut().map(|dual| dual.as_mut()));
    if let Some(second_dual) = second_dual {
        let mut overlap = Floats::zeros(n - half, half);
        gemm(
            overlap.view_mut(),
            Accum::Replace,
            1.0,
            second_dual.as_ref(),
            first.as_ref().transpose(),
        );
        gemm(second_dual, Accum::Add, -1.0, overlap.view(), first_dual.as_ref());
    }
    drop(own);
}

struct RowByRow<'a, 'b, 'c> {
    rows: MatMut<'a, f64>,
    lower: MatMut<'b, f64>,
    dual: Option<MatMut<'c, f64>>,
}

impl WithSimd for RowByRow<'_, '_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let mut rows: Vec<&mut [f64]> = self.rows.row_iter_mut().map(row_of).collect();
        for j in 0..rows.len() {
            let (done, later) = rows.split_at_mut(j + 1);
            let pivot = &mut *done[j];
            let norm = dot(simd, pivot, pivot).sqrt().max(1e-100);
            pivot.iter_mut().for_each(|x| *x *= 1.0 / norm);
            self.lower[(j, j)] = norm;
            for (i, row) in later.iter_mut().enumerate() {
                let coefficient = dot(simd, row, pivot);
                self.lower[(j + 1 + i, j)] = coefficient;
                subtract_multiple(simd, row, coefficient, pivot);
            }
        }
        let Some(dual) = self.dual else { return };
        let mut dual: Vec<&mut [f64]> = dual.row_iter_mut().map(row_of).collect();
        for (j, row) in rows.iter().enumerate() {
            let (done, later) = dual.split_at_mut(j);
            later[0].copy_from_slice(row);
            for (earlier, earlier_dual) in rows.iter().zip(done) {
                subtract_multiple(simd, later[0], dot(simd, earlier, row), earlier_dual);
            }
        }
    }
}

/// An approximate inverse of a lower triangular matrix, itself exactly lower triangular.
pub(crate) fn lower_inverse(lower: &Floats) -> Floats {
    let mut inverse = Floats::zeros(lower.nrows(), lower.nrows());
    invert(lower, 0, inverse.view_mut());
    inverse
}

/// Inverts the diagonal block of `lower` at `start`.
fn invert(lower: &Floats, start: usize, mut inverse: MatMut<'_, f64>) {
    let n = inverse.nrows();
    if n <= BASE {
        for i in 0..n {
            let row = &lower.row(start + i)[start..];
            for j in 0..i {
                inverse[(i, j)] = -(j..i).map(|k| row[k] * inverse[(k, j)]).sum::<f64>() / row[i];
            }
            inverse[(i, i)] = 1.0 / row[i];
        }
        return;
    }
    let half = (n / 2).next_multiple_of(BASE);
    let (mut first, _, below, mut second) = inverse.split_at_mut(half, half);
    crate::job::parallel::join(
        n > 96,
        || invert(lower, start, first.as_mut()),
        || invert(lower, start + half, second.as_mut()),
    );
    let mut quotient = Floats::zeros(n - half, half);
    let block = lower.view().submatrix(start + half, start, n - half, half);
    gemm(quotient.view_mut(), Accum::Replace, 1.0, block, first.as_ref());
    gemm(below, Accum::Replace, -1.0, second.as_ref(), quotient.view());
}
