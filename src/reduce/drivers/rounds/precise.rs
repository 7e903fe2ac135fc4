//! Size-reduced Gram–Schmidt coordinates of any independent vectors, at the precision they need.

use crate::{
    Result,
    arith::{
        IntMatrix,
        graded::{Triangle, floors, tops},
        scalar,
        size_reduction::size_reduce,
    },
    job::context::Context,
    reduce::{
        doubles::gso::Gso,
        drivers::halt::{Halt, Step},
    },
};

/// A steeper fall is shown as this one; the next round finds the rest.
pub(crate) const SMALLEST_RATIO: f64 = 1e-36;

/// The bits to keep below the least Gram–Schmidt norm of `n` size-reduced vectors. It covers their
/// condition number, which as a rule grows by a sixteenth of a bit with each.
pub(crate) fn guard(n: usize) -> i64 {
    44 + n as i64 / 6
}

/// A lower triangular transform that size-reduces the first `width` columns of `rows`, and the
/// coordinates of the result. `loss` is a guess at log₂ of the condition number, rises aside.
/// Stalls on dependent rows.
pub(crate) fn size_reduced(
    rows: &IntMatrix,
    width: usize,
    loss: i64,
    ctx: &Context,
) -> Step<(IntMatrix, Triangle)> {
    let (n, sizes) = (rows.nrows(), rows.row_bits_within(width));
    let [least, most] =
        [sizes.iter().min(), sizes.iter().max()].map(|size| *size.unwrap_or(&0) as i64);
    let mut limit = 2 * (most - least + loss + guard(n));
    // Up to that precision, the bits below the cut do not matter.
    while let cut @ 1.. = 2 * least - most - limit - 8 {
        let leading = IntMatrix::from_fn(n, width, |i, j| &rows[(i, j)] >> cut as usize);
        if let Some((transform, mut triangle)) =
            size_reduced_gram(&leading.gram(), loss, limit, ctx)?
        {
            triangle.units.iter_mut().for_each(|unit| *unit += cut);
            return Ok((transform, triangle));
        }
        limit *= 4;
    }
    // Independent integer vectors have a volume of at least 1, which bounds their condition.
    let limit = 8 * (n as i64 * (most + 16) + guard(n) + loss);
    size_reduced_gram(&rows.part(0..n, 0..width).gram(), loss, limit, ctx)?.ok_or(Halt::Stalled)
}

/// As [`size_reduced`], for the vectors with this Gram matrix. `None` if they need a precision above
/// `limit`, as dependent ones do.
pub(crate) fn size_reduced_gram(
    gram: &IntMatrix,
    loss: i64,
    limit: i64,
    ctx: &Context,
) -> Result<Option<(IntMatrix, Triangle)>> {
    let (n, tops) = (gram.nrows(), tops(gram));
    let excess = |i: usize, j: usize| scalar::bits(&gram[(i, j)]) as i64 - 2 * tops[j];
    let excess = (0..n).flat_map(|i| (0..i).map(move |j| excess(i, j))).fold(0, i64::max);
    let mut precision = excess * 5 / 3 + 2 * loss + guard(n) + 16;
    while precision <= limit {
        ctx.record(|report| report.precision = report.precision.max(precision as usize));
        let units = tops.iter().map(|top| top - precision).collect();
        let Some(mut triangle) = Triangle::factor(gram, units, ctx)? else {
            precision *= 2;
            continue;
        };
        let mut transform = IntMatrix::identity(n);
        size_reduce(&mut triangle.lower, &mut transform, ctx)?;
        let needed = precision_for(&transform, &triangle, &tops);
        if needed <= precision {
            return Ok(Some((transform, triangle)));
        }
        precision = (needed + 16).max(precision * 5 / 4);
    }
    Ok(None)
}

/// The precision at which the errors of a factor stay harmless under `transform`. They are magnified
/// by both vectors of an inner product, but the shorter one's multiples of still shorter ones count less.
fn precision_for(transform: &IntMatrix, triangle: &Triangle, tops: &[i64]) -> i64 {
    let (floors, mut longest, mut needed) = (floors(&triangle.profile()), 0, 0);
    for j in (0..tops.len()).rev() {
        let row = &transform.row(j)[..=j];
        longest = longest.max(scalar::max_bits(row) as i64);
        let weights = row.iter().zip(tops).map(|(x, top)| scalar::bits(x) as i64 + 2 * top);
        needed = needed.max(longest + weights.max().unwrap_or(0) - 2 * floors[j] as i64);
    }
    needed + guard(tops.len()) - 14
}

/// The picture of size-reduced coordinates. It needs no scaling, however they rise.
pub(crate) fn gso(triangle: &Triangle) -> Gso {
    let Triangle { lower, units } = triangle;
    let fill = |i: usize, row: &mut [f64]| {
        row.iter_mut().enumerate().for_each(|(j, mu)| *mu = triangle.coefficient(i, j, 0));
    };
    let ratio = |i: usize| {
        let size = scalar::bits(&lower[(i - 1, i - 1)]) as i64;
        let norm = scalar::to_float(&lower[(i, i)], size + units[i - 1] - units[i]);
        (norm / scalar::to_float(&lower[(i - 1, i - 1)], size)).powi(2).max(SMALLEST_RATIO)
    };
    Gso::new(triangle.len(), fill, ratio)
}
