//! Exact determinants: a large divisor from one solved system, and the rest by Chinese remainders
//! (Abbott, Bronstein and Mulders, 1999).

use super::{Modulus, Weights, cost::Cost, elimination, fraction_free, solve};
use crate::{
    Integer, Result,
    arith::{IntMatrix, scalar},
    context::Context,
    parallel,
};

/// The determinant of a square matrix.
pub(crate) fn determinant(matrix: &IntMatrix, ctx: &Context) -> Result<Integer> {
    let n = matrix.nrows();
    if !Cost::new(n, 1, matrix.max_bits(), 16).lifting_pays() {
        return fraction_free::determinant(matrix, ctx);
    }
    let mut weights = Weights::default();
    let side = IntMatrix::from_fn(n, 1, |_, _| weights.draw().into());
    let Some(solution) = solve(matrix, &side, ctx)? else { return Ok(Integer::ZERO) };
    let divisor = solution.denominator;
    let mut missing = hadamard_bits(matrix) as f64 - scalar::log2(&divisor) + 2.0;
    let mut primes = Vec::new();
    for prime in Modulus::primes(n) {
        ctx.poll()?;
        let Some(inverse) = prime.inverse(prime.residue(&divisor)) else { continue };
        primes.push((prime, inverse));
        missing -= prime.log2();
        if missing < 0.0 {
            return Ok(cofactor(matrix, primes, ctx)? * divisor);
        }
    }
    fraction_free::determinant(matrix, ctx)
}

/// The least integer that is, modulo each prime, the determinant times the factor beside it.
fn cofactor(matrix: &IntMatrix, primes: Vec<(Modulus, f64)>, ctx: &Context) -> Result<Integer> {
    let residues = parallel::map(matrix.nrows() > 20, primes, |(prime, factor)| {
        ctx.poll()?;
        let determinant = elimination::determinant(prime.residues(matrix), prime, ctx)?;
        Ok((prime, prime.reduce(determinant * factor)))
    });
    let (mut value, mut product) = (Integer::ZERO, Integer::ONE);
    for (prime, residue) in residues.into_iter().collect::<Result<Vec<_>>>()? {
        ctx.poll()?;
        let inverse = prime.inverse(prime.residue(&product)).unwrap_or_default();
        value += &product * prime.reduce((residue - prime.residue(&value)) * inverse) as i64;
        product *= prime.value();
    }
    Ok(&value - scalar::nearest_quotient(&value, &product) * product)
}

/// A bound on the bit length of every minor of a square matrix (Hadamard's, by rows or columns).
pub(super) fn hadamard_bits(matrix: &IntMatrix) -> usize {
    let n = matrix.nrows();
    let by_rows: f64 = matrix.rows().map(|row| log2_norm(row.iter())).sum();
    let by_columns: f64 = (0..n).map(|j| log2_norm(matrix.rows().map(|row| &row[j]))).sum();
    // The margin is far above the rounding errors, which are relative and at most n·2⁻⁵⁰.
    (by_rows.min(by_columns) * (1.0 + 1e-9) + 2.0) as usize
}

/// At least 0, and up to rounding at least log₂ of the norm.
fn log2_norm<'a>(entries: impl Iterator<Item = &'a Integer> + Clone) -> f64 {
    let shift = entries.clone().map(scalar::bits).max().unwrap_or(0).saturating_sub(62);
    let leading = entries.map(|x| i64::try_from(x >> shift).map_or(f64::MAX, |x| x as f64));
    let lost = if shift > 0 { 1.0 } else { 0.0 };
    leading.map(|x| (x.abs() + lost).powi(2)).sum::<f64>().max(1.0).log2() / 2.0 + shift as f64
}
