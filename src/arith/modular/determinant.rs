//! Exact determinants: a large divisor from one solved system, and the rest by Chinese remainders
//! (Abbott, Bronstein and Mulders, 1999).

use super::{Cost, Modulus, TRIES, Weights, bounds, elimination, fraction_free, remainders, solve};
use crate::{
    Integer, Result,
    arith::{IntMatrix, long, scalar},
    job::context::Context,
};

/// The determinant of a square matrix.
pub(crate) fn determinant(matrix: &IntMatrix, ctx: &Context) -> Result<Integer> {
    let (n, cost) = (matrix.nrows(), Cost::of(matrix, 1, 16));
    if cost.elimination_pays() {
        return fraction_free::determinant(matrix, ctx);
    }
    let mut weights = Weights::of(ctx);
    let side = IntMatrix::from_fn(n, 1, |_, _| weights.draw().into());
    let Some(solution) = solve(matrix, &side, ctx)? else { return Ok(Integer::ZERO) };
    let divisor = solution.denominator;
    let missing = bounds::determinant_bits(matrix) - scalar::log2(&divisor);
    Ok(long::product(&over_divisor(matrix, &divisor, missing, ctx)?, &divisor))
}

/// The determinant of a nonsingular matrix over a positive `divisor` of it, which leaves at most about
/// 2^`bits`.
pub(super) fn over_divisor(
    matrix: &IntMatrix,
    divisor: &Integer,
    bits: f64,
    ctx: &Context,
) -> Result<Integer> {
    // A prime is passed over only if it divides the determinant.
    for prime in Modulus::drawn(matrix.nrows(), ctx).take(TRIES) {
        ctx.poll()?;
        let Some(inverse) = prime.inverse(prime.residue(divisor)) else { continue };
        if bits + 3.0 < prime.log2() {
            let residue = elimination::determinant(prime.residues(matrix), prime, ctx)?;
            return Ok((prime.reduce(residue * inverse) as i64).into());
        }
        if let Some(order) = elimination::pivot_order(prime.residues(matrix), prime, ctx)? {
            let no_sides = IntMatrix::zeros(matrix.nrows(), 0);
            match remainders::cramer((matrix, &order), &no_sides, divisor, bits + 1.0, ctx)? {
                Some((quotient, _)) => return Ok(quotient),
                None => break,
            }
        }
    }
    Ok(long::divide(fraction_free::determinant(matrix, ctx)?, divisor).0)
}
