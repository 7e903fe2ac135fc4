//! Whether a matrix is the Hermite form of some rows.

use super::{
    ensure, index,
    lattice::{combinations, diagonal_minor, diagonal_volume, volume_if_cheap},
};
use crate::{
    Integer, Result,
    arith::{IntMatrix, modular::hermite, scalar},
    certify::Guard,
    job::{context::Context, parallel},
};

/// Checks that the rows of `form` start at ascending `pivots`, which are positive, and that the entries
/// above each are in [0, pivot).
pub(crate) fn hermite_shape(form: &IntMatrix, pivots: &[usize]) -> Result<()> {
    let is_reduced = |(i, row): (usize, &[Integer])| {
        let is_below = |(k, &j): (usize, &usize)| {
            row[j].is_zero() || (Integer::ZERO < row[j] && row[j] < form[(k, j)])
        };
        row[pivots[i]] > Integer::ZERO && pivots.iter().enumerate().skip(i + 1).all(is_below)
    };
    let has_steps = pivots.len() == form.nrows() && pivots.is_sorted_by(|a, b| a < b);
    ensure(has_steps && form.rows().enumerate().all(is_reduced), "the form is Hermite's")
}

/// Checks that `form`, which has that shape, spans the lattice of `rows`.
pub(crate) fn hermite_lattice(
    form: &IntMatrix,
    pivots: &[usize],
    rows: &IntMatrix,
    ctx: &Context,
) -> Result<()> {
    let (guard, claim) = (Guard::new(ctx), "the form spans the same lattice");
    let square = form.select_columns(pivots.iter().copied());
    let at_pivots = rows.select_columns(pivots.iter().copied());
    if rows.nrows() != form.nrows() {
        let coordinates = hermite::inside(&at_pivots, &square, ctx)?;
        ensure(guard.agree(&[&coordinates, form], &[rows]), claim)?;
        return ensure(index(&coordinates.partition(scalar::is_zero).1, ctx)?.is_one(), claim);
    }
    let weights = combinations(rows.nrows(), ctx);
    let (coordinates, is_equal) = parallel::join(
        rows.nrows() > 2,
        || hermite::inside(&weights.times(&at_pivots), &square, ctx),
        || match volume_if_cheap(&at_pivots, ctx)?
            .and_then(|own| own.equals(diagonal_volume(&square)))
        {
            Some(is_equal) => Ok(is_equal),
            None => Ok(Some(guard.minor(rows, pivots, ctx)?) == diagonal_minor(&square, &guard)),
        },
    );
    ensure(is_equal? && guard.agree(&[&coordinates?, form], &[&weights, rows]), claim)
}
