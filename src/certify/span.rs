//! Exact checks of which lattice a basis spans. They use linear algebra alone, and no reduction.

use dashu::base::{Abs, Gcd};

use super::Guard;
use crate::{
    Error, Integer, Result,
    arith::{
        IntMatrix, long,
        modular::{self, Solution, Weights},
        scalar,
    },
    job::context::Context,
};

/// A product of big integers costs about as much as this many entries of a dense product.
const SPARSE_COST: usize = 300;
/// The most entries of a basis that one dense product takes, which bounds its memory.
const BATCH_ENTRIES: usize = 1 << 21;
/// Elimination is far quicker modulo a number of at most this many bits.
const WORD_BITS: usize = 26;

/// The first of `vectors` that fails one of the `equations`, modulo `modulus` if there is one.
pub(crate) fn first_non_solution(
    equations: &IntMatrix,
    vectors: &IntMatrix,
    modulus: Option<&Integer>,
    ctx: &Context,
) -> Result<Option<usize>> {
    let (k, n, m) = (equations.nrows(), equations.ncols(), vectors.nrows());
    if k == 0 || n == 0 || m == 0 {
        return Ok(None);
    }
    let fails = |values: &[Integer]| {
        values.iter().any(|x| !x.is_zero() && modulus.is_none_or(|m| !(x % m).is_zero()))
    };
    let terms = |matrix: &IntMatrix| matrix.rows().flatten().filter(|x| !x.is_zero()).count();
    // A dense product also converts every entry, which a few equations do not repay.
    let sparse_work = (terms(equations).div_ceil(n) * terms(vectors)).saturating_mul(SPARSE_COST);
    if sparse_work < m * n * (k + SPARSE_COST / 2) && equations.max_bits() <= 128 {
        let mut columns = vec![Vec::new(); n];
        for (i, row) in equations.rows().enumerate() {
            let entries = row.iter().zip(&mut columns).filter(|(x, _)| !x.is_zero());
            entries.for_each(|(x, column)| column.push((i, x)));
        }
        for (at, vector) in vectors.rows().enumerate() {
            ctx.poll()?;
            let mut values = vec![Integer::ZERO; k];
            for (x, column) in vector.iter().zip(&columns).filter(|(x, _)| !x.is_zero()) {
                column.iter().for_each(|&(i, y)| values[i] += x * y);
            }
            if fails(&values) {
                return Ok(Some(at));
            }
        }
        return Ok(None);
    }
    let batch = BATCH_ENTRIES.div_ceil(n.max(k));
    for start in (0..m).step_by(batch) {
        ctx.poll()?;
        let part = (batch < m).then(|| vectors.select_rows(start..m.min(start + batch)));
        let part = part.as_ref().unwrap_or(vectors);
        let (values, guard) = (part.times_transpose(equations), Guard::new(ctx));
        if !guard.are_inner_products(&values, part, equations) {
            return Err(Error::Internal("a product is wrong".into()));
        }
        if let Some(at) = values.rows().position(fails) {
            return Ok(Some(start + at));
        }
    }
    Ok(None)
}

/// The index of the lattice of the independent `basis` among all integer points of its span.
pub(crate) fn saturation_index(basis: &IntMatrix, ctx: &Context) -> Result<Integer> {
    let columns = modular::rank_profile(basis, ctx)?.columns;
    let minor = modular::determinant(&basis.select_columns(columns.iter().copied()), ctx)?;
    if columns.len() == basis.ncols() {
        return Ok(minor.abs());
    }
    column_index(basis, &columns, minor.abs(), ctx)
}

/// The index of the square, nonsingular `basis`, all solutions modulo `modulus`, among all of them.
pub(crate) fn index_modulo(
    basis: &IntMatrix,
    equations: &IntMatrix,
    modulus: &Integer,
    ctx: &Context,
) -> Result<Integer> {
    Ok(modular::determinant(basis, ctx)?.abs() / values_modulo(equations, modulus, ctx)?)
}

/// How many values the `equations` take modulo `modulus`, which is the index of their solutions in Zⁿ.
pub(crate) fn values_modulo(
    equations: &IntMatrix,
    modulus: &Integer,
    ctx: &Context,
) -> Result<Integer> {
    Ok(long::product_of(&modular::howell(equations, modulus, ctx)?.orders(modulus)))
}

/// How the lattice of some generators differs from that of a basis.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Difference {
    /// The generators have this other rank.
    Rank(usize),
    /// This generator is not in the basis's lattice.
    Outside(usize),
    /// The generators span only a part of the basis's lattice.
    Sublattice,
}

/// `None` if the `generators`, which may be dependent, span the lattice of the independent `basis`.
pub(crate) fn difference(
    basis: &IntMatrix,
    generators: &IntMatrix,
    ctx: &Context,
) -> Result<Option<Difference>> {
    let profile = modular::rank_profile(generators, ctx)?;
    if profile.rank() != basis.nrows() {
        return Ok(Some(Difference::Rank(profile.rank())));
    }
    if profile.rank() == 0 {
        return Ok(None);
    }
    let columns = modular::rank_profile(basis, ctx)?.columns;
    let Solution { mut numerators, denominator } = coordinates(basis, generators, &columns, ctx)?;
    // A rounded fraction rebuilds a vector that differs on `columns`, so this tests both
    // that the coordinates are integers and that they hold for the other columns.
    numerators.rows_mut().flatten().for_each(|x| *x /= &denominator);
    let rebuilt = numerators.transpose().times(basis);
    if let Some(at) = rebuilt.rows().zip(generators.rows()).position(|(x, y)| x != y) {
        return Ok(Some(Difference::Outside(at)));
    }
    let chosen = generators.select_rows(profile.rows.iter().copied());
    let exponent = coordinates(&chosen, basis, &columns, ctx)?.denominator;
    let whole = exponent.is_one()
        || (profile.rank() < generators.nrows()
            && column_index(&numerators, &profile.rows, exponent, ctx)?.is_one());
    Ok((!whole).then_some(Difference::Sublattice))
}

/// A column for each vector: its coordinates in `basis`, judging by the independent `columns`.
pub(crate) fn coordinates(
    basis: &IntMatrix,
    vectors: &IntMatrix,
    columns: &[usize],
    ctx: &Context,
) -> Result<Solution> {
    let [basis, vectors] = [basis, vectors].map(|rows| {
        IntMatrix::from_fn(columns.len(), rows.nrows(), |j, i| rows[(i, columns[j])].clone())
    });
    let solution = modular::solve(&basis, &vectors, ctx)?;
    solution.ok_or_else(|| Error::Internal("a nonsingular minor proved singular".into()))
}

/// The index in Zᵐ of the lattice of the columns of `matrix`, which must contain `multiple`·Zᵐ.
/// The columns `pivots` are square and nonsingular.
fn column_index(
    matrix: &IntMatrix,
    pivots: &[usize],
    mut multiple: Integer,
    ctx: &Context,
) -> Result<Integer> {
    let m = matrix.nrows();
    let others = matrix.select_columns(modular::complement(pivots, matrix.ncols()));
    let mut weights = Weights::of(ctx);
    // Any m vectors of the lattice give another multiple, and a few gcds leave a small one.
    for _ in 0..6 {
        if scalar::bits(&multiple) <= WORD_BITS || others.is_zero() {
            break;
        }
        let mix = IntMatrix::from_fn(m, others.ncols(), |_, _| {
            (i32::from(weights.draw() % 3) - 1).into()
        });
        let mut square = others.times_transpose(&mix);
        for (target, row) in square.rows_mut().zip(matrix.rows()) {
            target.iter_mut().zip(pivots).for_each(|(x, &j)| *x += &row[j]);
        }
        multiple = multiple.gcd(modular::determinant(&square, ctx)?).into();
    }
    let orders = modular::howell(matrix, &multiple, ctx)?.orders(&multiple);
    // The index is multipleᵐ over the product of the orders, of which most cancel one factor.
    let partial: Vec<&Integer> = orders.iter().filter(|&order| *order != multiple).collect();
    let uncancelled = m + partial.len() - orders.len();
    Ok(multiple.pow(uncancelled) / partial.into_iter().product::<Integer>())
}
