//! Bases and relations of generating sets, with no reduction where the rows are independent.

use crate::{
    Result,
    arith::{IntMatrix, modular},
    certify,
    job::context::Context,
    kernel::{
        feed::{self, Relations},
        limit::ensure_fits,
    },
    verify::failed,
};

fn surely_independent(rows: &IntMatrix, ctx: &Context) -> Result<bool> {
    Ok(rows.nrows() <= rows.ncols() && modular::rank_lower_bound(rows, ctx)? == rows.nrows())
}

/// Some basis of the lattice that `rows` generate.
pub(super) fn basis(rows: &IntMatrix, ctx: &Context) -> Result<IntMatrix> {
    if surely_independent(rows, ctx)? {
        return Ok(rows.clone());
    }
    certify::reduced_basis(rows.clone(), ctx)
}

/// All relations among `rows`. Nothing in them is reduced yet.
pub(super) fn relations(rows: &IntMatrix, ctx: &Context) -> Result<Relations> {
    let n = rows.nrows();
    ensure_fits("the transform", n, n)?;
    if surely_independent(rows, ctx)? {
        let (kernel, preimage) = (IntMatrix::zeros(0, n), IntMatrix::identity(n));
        return Ok(Relations { kernel, preimage, image: rows.clone() });
    }
    feed::unreduced_relations(rows, ctx)
}

/// The X with `matrix`·X = `sides`, for a matrix that is known to be nonsingular.
pub(super) fn divide(
    matrix: &IntMatrix,
    sides: &IntMatrix,
    ctx: &Context,
) -> Result<modular::Solution> {
    modular::solve(matrix, sides, ctx)?.ok_or_else(|| failed("a basis is independent"))
}
