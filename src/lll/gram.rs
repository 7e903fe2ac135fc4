//! Reducing a lattice that is given by its inner products.

use super::Reduced;
use crate::{
    Error, Integer, Result,
    arith::{IntMatrix, modular, scalar},
    certify,
    context::Context,
    kernel::feed::{self, Relations},
    reduce::{integral_gso::IntegralGso, nearest_plane, size_reduced_gram},
};

/// Reduces a symmetric, positive semidefinite matrix; the answer always has its transform.
pub(super) fn reduce(gram: IntMatrix, ctx: &Context) -> Result<Reduced> {
    ensure_symmetric(&gram)?;
    reduce_symmetric(gram, false, ctx)
}

/// Reduces `rows` that are far longer than they are many. Only two products run along them.
pub(super) fn reduce_rows(rows: &IntMatrix, ctx: &Context) -> Result<Reduced> {
    ctx.route("Gram matrix");
    let reduced = reduce_symmetric(rows.times_transpose(rows), true, ctx)?;
    // The answer's entries are known to be short, so only the low bits of the factors matter.
    let bits = reduced.rows.max_bits().div_ceil(2) + 1;
    let low = |x: &Integer| scalar::low_bits(x, bits);
    let transform =
        reduced.transform.as_ref().map(|transform| transform.map(low)).unwrap_or_default();
    Ok(Reduced { rows: transform.times(&rows.map(low)).map(low), ..reduced })
}

fn reduce_symmetric(gram: IntMatrix, is_semidefinite: bool, ctx: &Context) -> Result<Reduced> {
    let n = gram.nrows();
    let leading = gram.rows().take_while(|row| scalar::is_zero(row)).count();
    let rest = gram.block(leading..n, leading..n);
    // For a semidefinite G, x·G·xᵀ = 0 just if x·G = 0. What is left is then definite.
    let (null, mut transform) = if modular::rank_lower_bound(&rest, ctx)? == n - leading {
        let mut null = IntMatrix::identity(n);
        let transform = null.split_off(leading);
        (null, transform)
    } else {
        let Relations { kernel, preimage, .. } = feed::relations(&gram, ctx)?;
        (kernel, preimage)
    };
    let rank = transform.nrows();
    let mut reduced = transform.times(&gram).times_transpose(&transform);
    // An accurate enough factor decides each condition as G does, so the doubling ends.
    let mut guard = 64;
    loop {
        let (steps, vectors) = approximate_basis(&reduced, guard, is_semidefinite, ctx)?;
        // With coefficients below 1, size reduction at most doubles its steps from row to row.
        if steps.max_bits() <= rank
            && certify::may_be_reduced(&vectors, ctx)
            && certify::gram_violation(&reduced, ctx)?.is_none()
        {
            break;
        }
        let (zeros, basis) = certify::reduced_rows(vectors.beside(steps), rank, ctx)?;
        let step = zeros.above(basis).without_columns(rank);
        reduced = step.times(&reduced).times_transpose(&step);
        transform = step.times(&transform);
        guard *= 2;
    }
    let rows =
        IntMatrix::zeros(n - rank, n).above(IntMatrix::zeros(rank, n - rank).beside(reduced));
    let transform = nearest_plane(&null, transform, ctx)?;
    Ok(Reduced { rows, rank, transform: Some(null.above(transform)) })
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
fn approximate_basis(
    gram: &IntMatrix,
    guard: i64,
    is_definite: bool,
    ctx: &Context,
) -> Result<(IntMatrix, IntMatrix)> {
    let n = gram.nrows();
    let likely = 8 * (gram.max_bits() as i64 + n as i64 + guard + 64);
    for limit in [if is_definite { i64::MAX } else { likely }, i64::MAX] {
        if let Some((steps, triangle)) = size_reduced_gram(gram, guard / 2, limit, ctx)? {
            return Ok((steps, triangle.projection(0..n, guard).lower));
        }
        // Past this check, some precision is enough.
        ensure_definite(gram, ctx)?;
    }
    Err(Error::Internal("a definite matrix has no Cholesky factor".into()))
}

/// Sylvester's criterion.
fn ensure_definite(gram: &IntMatrix, ctx: &Context) -> Result<()> {
    let mut gso = IntegralGso::default();
    for (i, row) in gram.rows().enumerate() {
        ctx.poll()?;
        gso.push(row[..=i].to_vec());
        if gso.minors()[i + 1] <= Integer::ZERO {
            return Err(Error::Invalid(
                "the Gram matrix is not positive semidefinite: it gives some vector a negative squared length".into(),
            ));
        }
    }
    Ok(())
}
