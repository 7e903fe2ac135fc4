//! Reducing a lattice that is given by its inner products.

use super::reduced::Reduced;
use crate::{
    Error, Integer, Result,
    arith::{IntMatrix, modular, scalar},
    certify::{self, Guard, Reduction},
    job::context::Context,
    kernel::feed::{self, Relations},
    reduce::{
        exact::{self, integral_gso::IntegralGso},
        size_reduced_gram,
    },
    verify,
};

/// After so many factors, each with twice the accuracy, the exact LLL takes over.
pub(crate) const FACTORS: usize = 5;

/// Reduces a symmetric, positive semidefinite matrix; the answer always has its transform.
pub(crate) fn reduce(gram: IntMatrix, ctx: &Context) -> Result<Reduced> {
    ensure_symmetric(&gram)?;
    let (reduced, transform) = reduce_symmetric(&gram, false, ctx)?;
    ctx.phase("checking")?;
    verify::gram_transform(&transform, &gram, &reduced.rows, ctx)?;
    Ok(Reduced { transform: Some(transform), ..reduced })
}

/// Reduces `rows` that are far longer than they are many. Only two products run along them.
pub(super) fn reduce_rows(rows: &IntMatrix, ctx: &Context) -> Result<Reduced> {
    ctx.route("Gram matrix");
    let (reduced, transform) = reduce_symmetric(&rows.times_transpose(rows), true, ctx)?;
    // The answer's entries are known to be short, so only the low bits of the factors matter.
    let bits = reduced.rows.max_bits().div_ceil(2) + 1;
    let low = |x: &Integer| scalar::low_bits(x, bits);
    let basis = transform.map(low).times(&rows.map(low)).map(low);
    ctx.phase("checking")?;
    let is_proved = Guard::new(ctx).are_inner_products(&reduced.rows, &basis, &basis);
    verify::ensure(is_proved, "the basis has the reduced Gram matrix")?;
    verify::transform(&transform, rows, &basis, ctx)?;
    Ok(Reduced { rows: basis, rank: reduced.rank, transform: Some(transform) })
}

/// The reduced Gram matrix, and apart from it the transform.
fn reduce_symmetric(
    gram: &IntMatrix,
    is_semidefinite: bool,
    ctx: &Context,
) -> Result<(Reduced, IntMatrix)> {
    let n = gram.nrows();
    let leading = gram.rows().take_while(|row| scalar::is_zero(row)).count();
    let rest = gram.block(leading..n, leading..n);
    // For a semidefinite G, x·G·xᵀ = 0 just if x·G = 0. What is left is then definite.
    let (null, transform) = if modular::rank_lower_bound(&rest, ctx)? == n - leading {
        let mut null = IntMatrix::identity(n);
        let transform = null.split_off(leading);
        (null, transform)
    } else {
        let Relations { kernel, preimage, .. } = feed::relations(gram, ctx)?;
        (kernel, preimage)
    };
    let rank = transform.nrows();
    let definite = transform.times(gram).times_transpose(&transform);
    let (reduced, transform) = reduce_definite(definite, transform, is_semidefinite, FACTORS, ctx)?;
    let rows =
        IntMatrix::zeros(n - rank, n).above(IntMatrix::zeros(rank, n - rank).beside(reduced));
    let transform = certify::size_reduced(&null, transform, ctx)?;
    Ok((Reduced { rows, rank, transform: None }, null.above(transform)))
}

/// Reduces a non-singular `gram` by way of at most so many `factors`. `transform` takes the same steps.
pub(crate) fn reduce_definite(
    mut gram: IntMatrix,
    mut transform: IntMatrix,
    is_definite: bool,
    factors: usize,
    ctx: &Context,
) -> Result<(IntMatrix, IntMatrix)> {
    let n = gram.nrows();
    for round in 0..factors {
        let (steps, vectors) = approximate_basis(&gram, 64 << round, is_definite, ctx)?;
        // With coefficients below 1, size reduction at most doubles its steps from row to row.
        let is_likely = steps.max_bits() <= n && certify::may_be_reduced(&vectors, ctx);
        if (is_likely || round > 1) && certify::gram_violation(&gram, ctx)?.is_none() {
            return Ok((gram, transform));
        }
        let Reduction { zeros, basis, .. } = certify::reduced_rows(vectors.beside(steps), n, ctx)?;
        let step = zeros.above(basis).without_columns(n);
        gram = step.times(&gram).times_transpose(&step);
        transform = step.times(&transform);
    }
    ctx.route("exact LLL");
    ensure_definite(&gram, ctx)?;
    let step = exact::gram_lll(gram.clone(), &ctx.delta, ctx)?;
    gram = step.times(&gram).times_transpose(&step);
    verify::ensure(certify::gram_violation(&gram, ctx)?.is_none(), "the Gram matrix is reduced")?;
    Ok((gram, step.times(&transform)))
}

fn ensure_symmetric(gram: &IntMatrix) -> Result<()> {
    let (n, ncols) = (gram.nrows(), gram.ncols());
    if n != ncols {
        return Err(Error::Shape(format!(
            "a Gram matrix must be square, but this one is {n} by {ncols}"
        )));
    }
    let mut pairs = (0..n).flat_map(|i| (0..i).map(move |j| (i, j)));
    match pairs.find(|&(i, j)| gram[(i, j)] != gram[(j, i)]) {
        None => Ok(()),
        Some((i, j)) => Err(Error::Invalid(format!(
            "the Gram matrix is not symmetric: entries ({0}, {1}) and ({1}, {0}) differ",
            i + 1,
            j + 1
        ))),
    }
}

/// A transform that size-reduces the vectors of the non-singular `gram`, and integer vectors whose inner
/// products are a multiple of those of the result, up to a distortion of about 2^−guard.
pub(crate) fn approximate_basis(
    gram: &IntMatrix,
    guard: i64,
    is_definite: bool,
    ctx: &Context,
) -> Result<(IntMatrix, IntMatrix)> {
    let n = gram.nrows();
    let likely = 8 * (gram.max_bits() as i64 + n as i64 + guard + 64);
    // A definite matrix of integers has a determinant of at least 1, which bounds its condition.
    let enough = likely * (n as i64 + 1);
    for limit in [if is_definite { enough } else { likely }, enough] {
        if let Some((steps, triangle)) = size_reduced_gram(gram, guard / 2, limit, ctx)? {
            return Ok((steps, triangle.projection(0..n, guard).lower));
        }
        ensure_definite(gram, ctx)?;
    }
    Err(Error::Internal("a definite matrix has no Cholesky factor".into()))
}

fn ensure_definite(gram: &IntMatrix, ctx: &Context) -> Result<()> {
    let message = "the Gram matrix is not positive semidefinite: it gives some vector a negative squared length";
    IntegralGso::of_definite(gram, ctx)?.map(drop).ok_or_else(|| Error::Invalid(message.into()))
}
