//! Proofs: rigorous bounds on Gram–Schmidt data, and exact checks.

mod exact;
pub(crate) mod span;

pub(crate) use exact::Violation;

use crate::{Result, arith::IntMatrix, context::Context, reduce};

/// A proved (δ, η)-reduced basis of the lattice that `rows` generate. They may be dependent.
pub(crate) fn reduced_basis(rows: IntMatrix, ctx: &Context) -> Result<IntMatrix> {
    let width = rows.ncols();
    let (mut rows, rank) = reduce::exact::lll(rows, width, &ctx.delta, ctx)?;
    let basis = rows.split_off(rows.nrows() - rank);
    violation(&basis, ctx)?;
    Ok(basis)
}

/// The first condition of (δ, η)-reducedness that `basis` fails, or `None`. Either is proved.
pub(crate) fn violation(basis: &IntMatrix, ctx: &Context) -> Result<Option<Violation>> {
    exact::violation(&basis.times_transpose(basis), ctx)
}
