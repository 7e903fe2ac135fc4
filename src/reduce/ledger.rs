//! The steps that were taken on μ, and are still to be taken on the transform.
//!
//! No step on μ reads the transform, so another thread can bring that up to date a sweep behind.

use faer::{Accum, MatMut, MatRef};

use super::tableau::EXACT_LIMIT;
use crate::arith::float::{Floats, copy_into, gemm, largest};

/// A unimodular step on the band of rows from `start` on.
pub(super) enum Step {
    /// Replace the rows by these combinations of them.
    Within { start: usize, factor: Floats },
    /// Subtract these combinations of the rows before them.
    Against { start: usize, factor: Floats },
}

/// Takes `steps`, which go down the rows, on `transform`. False if one was left out with all after it,
/// as it might not have been exact.
pub(super) fn follow(mut transform: MatMut<'_, f64>, steps: &[Step]) -> bool {
    // The first `finished` rows have no entry larger than `size`.
    let (mut finished, mut size) = (0, 1f64);
    steps.iter().all(|step| {
        let (Step::Within { start, factor } | Step::Against { start, factor }) = step;
        let (done, rest) = transform.as_mut().split_at_row_mut(*start);
        let (done, band) = (done.as_ref(), rest.subrows_mut(0, factor.nrows()));
        let (factor, own) = (factor.view(), largest(band.as_ref()));
        if let Step::Within { .. } = step {
            let is_exact = product_is_exact(factor, band.as_ref(), (own, 0.0));
            return is_exact.then(|| multiply(band, factor)).is_some();
        }
        size = size.max(largest(done.subrows(finished, start - finished)));
        finished = *start;
        let is_exact = product_is_exact(factor, done, (size, own));
        is_exact.then(|| gemm(band, Accum::Add, -1.0, factor, done)).is_some()
    })
}

/// Replaces `rows` by `factor`·`rows`.
pub(super) fn multiply(rows: MatMut<'_, f64>, factor: MatRef<'_, f64>) {
    let product = Floats::product(factor, rows.as_ref());
    copy_into(rows, product.view());
}

/// Whether `factor`·`rows` is exact, for `rows` of at most `size`, when added to integers of at most
/// `offset`.
fn product_is_exact(
    factor: MatRef<'_, f64>,
    rows: MatRef<'_, f64>,
    (size, offset): (f64, f64),
) -> bool {
    if factor.ncols() as f64 * largest(factor) * size + offset <= EXACT_LIMIT {
        return true;
    }
    // Large factors mostly meet small rows.
    let sizes: Vec<f64> = (0..rows.nrows()).map(|k| largest(rows.subrows(k, 1))).collect();
    factor.row_iter().all(|row| {
        row.iter().zip(&sizes).map(|(x, size)| x.abs() * size).sum::<f64>() + offset <= EXACT_LIMIT
    })
}
