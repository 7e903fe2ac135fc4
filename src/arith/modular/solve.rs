//! Rational solutions of a nonsingular system, by the method that should be quickest.

pub(super) use super::dixon::by_lifting;
use super::{
    Cost, Modulus, Solution,
    bounds::{column_norms, hadamard_bits},
    elimination::pivot_order,
    fraction_free, remainders,
};
use crate::{
    Integer, Result,
    arith::{IntMatrix, long, refinement},
    job::context::Context,
};

/// The X with `matrix`·X = `sides`. `None` if the square `matrix` is singular, and perhaps if it is so
/// modulo `prime`.
pub(super) fn with_prime(
    matrix: &IntMatrix,
    sides: &IntMatrix,
    prime: Modulus,
    ctx: &Context,
) -> Result<Option<Solution>> {
    // For shorter sides, a second inverse costs more than it saves.
    if sides.max_bits() > 500 + 4 * matrix.nrows()
        && let Some((whole, rest)) = refinement::whole_part(matrix, sides, ctx)?
    {
        if rest.is_zero() {
            let is_regular = pivot_order(prime.residues(matrix), prime, ctx)?.is_some();
            return Ok(is_regular.then_some(Solution { numerators: whole, denominator: 1.into() }));
        }
        return Ok(with_prime(matrix, &rest, prime, ctx)?.map(|mut sum| {
            let pairs = sum.numerators.rows_mut().flatten().zip(whole.rows().flatten());
            pairs.for_each(|(x, y)| *x += long::product(y, &sum.denominator));
            sum
        }));
    }
    let cost = Cost::of(matrix, sides.ncols(), sides.max_bits());
    let patience = if cost.lifting_pays() { Some(usize::MAX) } else { cost.digits_worth_trying() };
    if let Some(patience) = patience
        && let Some(solution) = by_lifting(matrix, sides, prime, patience, ctx)?
    {
        return Ok(Some(solution));
    }
    if !cost.elimination_pays() {
        let Some(order) = pivot_order(prime.residues(matrix), prime, ctx)? else { return Ok(None) };
        let bits = cramer_bits(matrix, sides);
        if let Some((determinant, mut numerators)) =
            remainders::cramer((matrix, &order), sides, &Integer::ONE, bits, ctx)?
        {
            let (sign, denominator) = determinant.into_parts();
            numerators.rows_mut().flatten().for_each(|x| *x *= sign);
            return Solution::in_lowest_terms(numerators, denominator.into(), ctx).map(Some);
        }
    }
    by_elimination(matrix, sides, ctx)
}

/// As [`with_prime`], and `None` only for a singular matrix.
pub(super) fn by_elimination(
    matrix: &IntMatrix,
    sides: &IntMatrix,
    ctx: &Context,
) -> Result<Option<Solution>> {
    let echelon = fraction_free::echelon(&matrix.clone().beside(sides.clone()), ctx)?;
    Ok(echelon.profile.columns.iter().copied().eq(0..matrix.nrows()).then_some(echelon.solution))
}

/// A bound on the bits of the determinant of `matrix`, also with any column replaced by one of `sides`.
fn cramer_bits(matrix: &IntMatrix, sides: &IntMatrix) -> f64 {
    let (own, side) = (column_norms(matrix), column_norms(sides).into_iter().fold(0.0, f64::max));
    let shortest = own.iter().copied().fold(side, f64::min);
    let by_columns = own.iter().sum::<f64>() + side - shortest;
    let by_cofactors = hadamard_bits(matrix) as f64 + side + (own.len() as f64).log2() / 2.0;
    by_columns.min(by_cofactors) * (1.0 + 1e-9) + 1.0
}
