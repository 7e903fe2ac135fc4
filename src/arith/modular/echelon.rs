//! Ranks and the reduced row echelon form: guessed modulo a prime, then proved over the integers.

use std::cmp::Reverse;

use super::{
    Cost, Modulus, TRIES,
    answers::{Echelon, RankProfile, Solution, complement},
    eliminate, fraction_free,
    solve::{by_elimination, with_prime},
};
use crate::{
    Integer, Result,
    arith::{IntMatrix, long},
    job::context::Context,
};

fn primes_for(matrix: &IntMatrix, ctx: &Context) -> impl Iterator<Item = Modulus> + use<> {
    Modulus::drawn(matrix.nrows().min(matrix.ncols()), ctx).take(TRIES)
}

fn profile_modulo(matrix: &IntMatrix, prime: Modulus, ctx: &Context) -> Result<RankProfile> {
    let pivots = eliminate(&mut prime.residues(matrix), prime, ctx)?.unwrap_or_default();
    let (rows, mut columns): (_, Vec<_>) = pivots.iter().map(|p| (p.row, p.column)).unzip();
    columns.sort_unstable();
    Ok(RankProfile { rows, columns })
}

/// A submatrix that is certainly nonsingular and very likely as large as any, from one prime.
pub(crate) fn independent_minor(matrix: &IntMatrix, ctx: &Context) -> Result<RankProfile> {
    minor_modulo(matrix, 0, ctx)
}

/// The same from another prime, for a check that does not repeat the work that it checks.
pub(crate) fn second_minor(matrix: &IntMatrix, ctx: &Context) -> Result<RankProfile> {
    minor_modulo(matrix, 1, ctx)
}

fn minor_modulo(matrix: &IntMatrix, skipped: usize, ctx: &Context) -> Result<RankProfile> {
    match primes_for(matrix, ctx).nth(skipped) {
        Some(prime) => profile_modulo(matrix, prime, ctx),
        None => Ok(RankProfile::default()),
    }
}

/// True only if the columns of `matrix` generate all vectors modulo `modulus`, and as a rule then, for a
/// short modulus.
pub(crate) fn is_onto_modulo(matrix: &IntMatrix, modulus: &Integer, ctx: &Context) -> Result<bool> {
    let Some(word) = Modulus::new(modulus) else { return Ok(false) };
    let pivots = eliminate(&mut word.residues(matrix), word, ctx)?;
    Ok(pivots.is_some_and(|pivots| pivots.len() == matrix.nrows()))
}

/// At most the rank, and very likely equal to it.
pub(crate) fn rank_lower_bound(matrix: &IntMatrix, ctx: &Context) -> Result<usize> {
    Ok(independent_minor(matrix, ctx)?.rank())
}

/// A largest nonsingular submatrix, proved so. Only [`echelon`] promises the first columns.
pub(crate) fn rank_profile(matrix: &IntMatrix, ctx: &Context) -> Result<RankProfile> {
    let minor = independent_minor(matrix, ctx)?;
    if minor.rank() == matrix.nrows().min(matrix.ncols()) {
        return Ok(minor);
    }
    if matrix.ncols() <= matrix.nrows() {
        return Ok(echelon(matrix, ctx)?.profile);
    }
    // The transpose has fewer dependent columns to account for.
    let RankProfile { rows, columns } = echelon(&matrix.transpose(), ctx)?.profile;
    Ok(RankProfile { rows: columns, columns: rows })
}

/// The X with `matrix`·X = `sides`, for a square matrix; `None` if it is singular. Either is proved.
pub(crate) fn solve(
    matrix: &IntMatrix,
    sides: &IntMatrix,
    ctx: &Context,
) -> Result<Option<Solution>> {
    for (attempt, prime) in primes_for(matrix, ctx).enumerate() {
        if let Some(solution) = with_prime(matrix, sides, prime, ctx)? {
            return Ok(Some(solution));
        }
        if attempt == 0 && rank_profile(matrix, ctx)?.rank() < matrix.nrows() {
            return Ok(None);
        }
    }
    by_elimination(matrix, sides, ctx)
}

/// The reduced row echelon form, proved.
pub(crate) fn echelon(matrix: &IntMatrix, ctx: &Context) -> Result<Echelon> {
    let (most, bits) = (matrix.nrows().min(matrix.ncols()), matrix.max_bits());
    if bits > 64 || !Cost::new(most, (matrix.ncols() - most).max(1), bits, bits).elimination_pays()
    {
        // An unlucky prime shows a lower rank or later columns, so only a better guess is tried.
        let mut refuted = None;
        for prime in primes_for(matrix, ctx) {
            ctx.poll()?;
            let profile = profile_modulo(matrix, prime, ctx)?;
            let merit = Some((profile.rank(), Reverse(profile.columns.clone())));
            if merit > refuted {
                match confirm(matrix, profile, prime, ctx)? {
                    Some(echelon) => return Ok(echelon),
                    None => refuted = merit,
                }
            }
        }
    }
    fraction_free::echelon(matrix, ctx)
}

/// The echelon form, if `profile`, which is nonsingular modulo `prime`, is the true one.
fn confirm(
    matrix: &IntMatrix,
    profile: RankProfile,
    prime: Modulus,
    ctx: &Context,
) -> Result<Option<Echelon>> {
    let RankProfile { rows, columns } = &profile;
    let free = complement(columns, matrix.ncols());
    let part = |rows: &[usize], columns: &[usize]| {
        IntMatrix::from_fn(rows.len(), columns.len(), |i, j| matrix[(rows[i], columns[j])].clone())
    };
    let sides = part(rows, &free);
    let solution = if sides.is_zero() {
        Solution { numerators: sides, denominator: 1.into() }
    } else {
        let Some(lifted) = with_prime(&part(rows, columns), &sides, prime, ctx)? else {
            return Ok(None);
        };
        lifted
    };
    let in_steps = (solution.numerators.rows().zip(columns))
        .all(|(row, pivot)| row.iter().zip(&free).all(|(x, j)| j > pivot || x.is_zero()));
    if !in_steps {
        return Ok(None);
    }
    let others = complement(rows, matrix.nrows());
    if !others.is_empty() && !free.is_empty() {
        let mut expected = part(&others, &free);
        expected.rows_mut().flatten().for_each(|x| *x = long::product(x, &solution.denominator));
        if part(&others, columns).times(&solution.numerators) != expected {
            return Ok(None);
        }
    }
    Ok(Some(Echelon { profile, free, solution }))
}
