//! The kernel by p-adic lifting, for equations that leave few free coordinates.
//!
//! Split the columns into a nonsingular A and the rest, B. The kernel is all (−A⁻¹·B·y, y) for which
//! A⁻¹·B·y is integral: a system of congruences on y alone. One random combination of them says
//! nearly everything, so the long fractions A⁻¹·B are never written out; A is solved again only for
//! the short y that a reduction finds.

use super::congruence::triangular_basis;
use crate::{
    Error, Integer, Result,
    arith::{
        IntMatrix,
        modular::{self, Solution, Weights},
    },
    job::context::Context,
    reduce,
};

/// A short basis of the kernel of `equations`, whose columns `pivots` are square and nonsingular.
pub(super) fn basis(equations: &IntMatrix, pivots: &[usize], ctx: &Context) -> Result<IntMatrix> {
    ctx.route("modular");
    let n = equations.ncols();
    let free = modular::complement(pivots, n);
    if free.is_empty() {
        return Ok(IntMatrix::zeros(0, n));
    }
    let square = equations.select_columns(pivots.iter().copied());
    let rest = equations.select_columns(free.iter().copied());
    // The rows of both are vectors: y, and A⁻¹·B·y.
    let (ys, dependent) = if free.len() == 1 {
        let Solution { numerators, denominator } = solve(&square, &rest, ctx)?;
        (IntMatrix::from_rows(1, vec![vec![denominator]]), numerators.transpose())
    } else {
        let ys = likely_lattice(&square, &rest, ctx)?;
        let fractions = solve(&square, &rest.times_transpose(&ys), ctx)?;
        integral_part(ys, fractions, ctx)?
    };
    let vectors = ys.into_rows().into_iter().zip(dependent.into_rows()).map(|(y, dependent)| {
        let mut vector = vec![Integer::ZERO; n];
        free.iter().zip(y).for_each(|(&j, x)| vector[j] = x);
        pivots.iter().zip(dependent).for_each(|(&j, x)| vector[j] = -x);
        vector
    });
    Ok(IntMatrix::from_rows(n, vectors.collect()))
}

fn solve(square: &IntMatrix, sides: &IntMatrix, ctx: &Context) -> Result<Solution> {
    ctx.phase("lifting")?;
    let solution = modular::solve(square, sides, ctx)?;
    solution.ok_or_else(|| Error::Internal("a nonsingular minor proved singular".into()))
}

/// A reduced basis of the y for which w·A⁻¹·B·y is an integer, for a random w.
fn likely_lattice(square: &IntMatrix, rest: &IntMatrix, ctx: &Context) -> Result<IntMatrix> {
    let mut weights = Weights::of(ctx);
    let weights = IntMatrix::from_fn(square.nrows(), 1, |_, _| weights.draw().into());
    let Solution { numerators, denominator } = solve(&square.transpose(), &weights, ctx)?;
    reduced_solutions(&numerators.transpose().times(rest), &denominator, ctx)
}

/// Keeps the combinations of `ys` that make their `fractions` integral, and gives those integers.
fn integral_part(
    ys: IntMatrix,
    Solution { numerators, denominator }: Solution,
    ctx: &Context,
) -> Result<(IntMatrix, IntMatrix)> {
    if denominator.is_one() {
        return Ok((ys, numerators.transpose()));
    }
    let combinations = reduced_solutions(&numerators, &denominator, ctx)?;
    let mut integers = combinations.times_transpose(&numerators);
    integers.rows_mut().flatten().for_each(|x| *x /= &denominator);
    Ok((combinations.times(&ys), integers))
}

fn reduced_solutions(equations: &IntMatrix, modulus: &Integer, ctx: &Context) -> Result<IntMatrix> {
    ctx.phase("saturating")?;
    Ok(reduce::roughly(triangular_basis(equations, modulus, ctx)?, equations.ncols(), ctx)?.1)
}
