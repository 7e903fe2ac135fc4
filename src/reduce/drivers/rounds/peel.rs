//! The triangular factor of a basis whose profile falls further than doubles can see.
//!
//! Doubles resolve the first stretch of the fall. Its part in the later vectors is taken out by an
//! exact product, which leaves them about as short as their projections, so that doubles resolve the
//! next stretch too. Each stretch costs one more factorisation, far less than a higher precision.

use faer::Accum;

use super::vectors::Vectors;
use crate::{
    Integer,
    arith::{
        IntMatrix, Planes,
        float::{Floats, gemm, power_of_two},
        qr, scalar,
    },
    job::context::Context,
    reduce::doubles::factor::Factor,
};

/// The bits of fall in one stretch, and in the last.
const STRETCH: f64 = 26.0;
const LAST_STRETCH: f64 = 34.0;
/// A reduced basis of several thousand vectors has no more.
const MAX_STRETCHES: usize = 10;

/// Improves `factor`, that of `vectors` with their heavy columns raised by `step`, so that each
/// column is accurate beside its diagonal entry. `None` if the fall is too sudden for that.
pub(crate) fn refine(
    vectors: &Vectors,
    step: i64,
    factor: Factor,
    ctx: &Context,
) -> Option<Factor> {
    let is_plain = vectors.scales.iter().all(|&scale| scale == 0);
    is_plain.then(|| peel(vectors, step, factor, 0, MAX_STRETCHES, ctx)).flatten()
}

/// The rows before `start` are resolved, and have been taken out of the others.
fn peel(
    vectors: &Vectors,
    step: i64,
    factor: Factor,
    start: usize,
    levels: usize,
    ctx: &Context,
) -> Option<Factor> {
    let (n, profile) = (factor.len(), factor.profile());
    let first_beyond = |bits: f64| {
        let mut top = i64::MIN;
        (start..n).find(|&i| {
            top = top.max(factor.exponents[i]);
            top as f64 - profile[i] > bits
        })
    };
    let Some(k) = first_beyond(LAST_STRETCH).and(first_beyond(STRETCH)) else {
        return Some(factor);
    };
    if k == start || levels == 0 || ctx.poll().is_err() {
        return None;
    }
    let Factor { lower, exponents } = factor;
    let inverse = qr::lower_inverse(&Floats::copy_of(lower.view().submatrix(0, 0, k, k)));
    let multiples = Floats::product(lower.view().submatrix(k, 0, n - k, k), inverse.view());
    drop((lower, inverse));

    // Rounding the multiples leaves less of the first rows than this stretch falls.
    let fraction = (exponents[..k].iter().max()? - profile[k - 1] as i64).max(0) + 16;
    let projection = Planes::from_int(&IntMatrix::from_fn(n, n, |i, j| match j {
        _ if i == j => Integer::ONE << fraction as usize,
        _ if i >= k && j < k => {
            scalar::from_float(-multiples[(i - k, j)], fraction + exponents[i] - exponents[j])
        }
        _ => Integer::ZERO,
    }));
    let shorter = Vectors::new(
        projection.times(&vectors.heavy),
        projection.times(&vectors.light),
        vectors.shift,
    );
    drop(projection);
    let inner = peel(&shorter, step, shorter.scaled(step).factor(), k, levels - 1, ctx)?;

    let mut lower = inner.lower;
    for (i, (own, new)) in exponents.iter().zip(inner.exponents).enumerate() {
        lower.row_mut(i).iter_mut().for_each(|x| *x *= power_of_two(new - fraction - own));
    }
    let (first, later) = lower.view_mut().subcols_mut(0, k).split_at_row_mut(k);
    gemm(later, Accum::Add, 1.0, multiples.view(), first.as_ref());
    ctx.record(|report| report.precision = report.precision.max(53 + fraction as usize));
    Some(Factor { lower, exponents })
}
