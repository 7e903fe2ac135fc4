//! Reducing a lattice that is given by its inner products.

use super::Reduced;
use crate::{
    Error, Integer, Result,
    arith::{IntMatrix, cholesky::Cholesky, modular, scalar},
    certify,
    context::Context,
    kernel::feed::{self, Relations},
    reduce::{integral_gso::IntegralGso, nearest_plane},
};

/// Reduces a symmetric, positive semidefinite matrix; the answer always has its transform.
pub(super) fn reduce(gram: IntMatrix, ctx: &Context) -> Result<Reduced> {
    let n = gram.nrows();
    ensure_symmetric(&gram)?;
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
        let vectors = approximate_basis(&reduced, guard, ctx)?;
        if certify::may_be_reduced(&vectors, ctx)
            && certify::gram_violation(&reduced, ctx)?.is_none()
        {
            break;
        }
        let (zeros, basis) =
            certify::reduced_rows(vectors.beside(IntMatrix::identity(rank)), rank, ctx)?;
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

/// Integer vectors whose inner products are a multiple of the non-singular `gram`, up to a
/// distortion of about 2^−guard.
fn approximate_basis(gram: &IntMatrix, guard: usize, ctx: &Context) -> Result<IntMatrix> {
    let start = guard + 64;
    let likely = 4 * (gram.max_bits() + gram.nrows() + start);
    for limit in [likely, usize::MAX] {
        if let Some(factor) = Cholesky::accurate(gram, guard, start, limit, ctx)? {
            let spare = factor.precision - factor.condition_bits() - guard;
            return Ok(factor.lower.shifted(-(spare as i64)));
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
