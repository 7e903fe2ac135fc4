//! Lattice reduction: rounds in doubles, exact updates, and the exact LLL.

pub(crate) mod exact;
pub(crate) mod integral_gso;

use crate::{
    Result,
    arith::{IntMatrix, scalar},
    context::Context,
};

/// Moves each target by a lattice vector into the fundamental box of the reduced `basis`
/// (Babai's nearest plane): every Gram–Schmidt coefficient ends at most about 1/2.
pub(crate) fn nearest_plane(
    basis: &IntMatrix,
    targets: IntMatrix,
    ctx: &Context,
) -> Result<IntMatrix> {
    let mut gso = integral_gso::IntegralGso::default();
    for i in 0..basis.nrows() {
        gso.push((0..=i).map(|j| scalar::dot(basis.row(i), basis.row(j))).collect());
    }
    let mut targets = targets;
    for target in targets.rows_mut() {
        ctx.poll()?;
        let products = basis.rows().chain([&*target]).map(|row| scalar::dot(row, target));
        gso.push(products.collect());
        for j in (0..basis.nrows()).rev() {
            if let Some(quotient) = gso.size_reduce(basis.nrows(), j) {
                scalar::subtract_multiple(target, &quotient, basis.row(j));
            }
        }
        gso.pop();
    }
    Ok(targets)
}
