//! Proofs: rigorous bounds on Gram–Schmidt data, and exact checks.
//!
//! Each question goes to doubles, then to higher precision, then to exact arithmetic.

mod bounds;
pub(crate) mod exact;
mod precise;
pub(crate) mod span;
#[cfg(test)]
mod tests;
mod verdict;

pub(crate) use exact::Violation;

use crate::{
    Error, Result,
    arith::IntMatrix,
    context::Context,
    reduce::{self, Witness, factor::Scaled},
};
use verdict::Verdict;

const PRECISE: &str = "error bounds at high precision";

/// A proved (δ, η)-reduced basis of the lattice that `rows` generate. They may be dependent.
pub(crate) fn reduced_basis(rows: IntMatrix, ctx: &Context) -> Result<IntMatrix> {
    let width = rows.ncols();
    Ok(reduced_rows(rows, width, ctx)?.1)
}

/// Unimodular steps on `rows`, measured in their first `width` columns, that give rows which are
/// zero there and a proved (δ, η)-reduced basis.
pub(crate) fn reduced_rows(
    rows: IntMatrix,
    width: usize,
    ctx: &Context,
) -> Result<(IntMatrix, IntMatrix)> {
    ctx.phase("reducing")?;
    let (zeros, basis) = reduce::roughly(rows, width, ctx)?;
    let (more_zeros, basis) = finished(basis, width, ctx)?;
    Ok((zeros.above(more_zeros), basis))
}

/// As [`reduced_rows`], and quicker for a nearly reduced `basis`, but slow for any other.
pub(crate) fn finished(
    mut basis: IntMatrix,
    width: usize,
    ctx: &Context,
) -> Result<(IntMatrix, IntMatrix)> {
    for precise in [false, true] {
        ctx.phase("finishing")?;
        let witness;
        (basis, witness) = reduce::fully(basis, width, precise, ctx)?;
        ctx.phase("proving")?;
        if decide(&basis, width, witness, ctx)?.is_none() {
            return Ok((IntMatrix::zeros(0, basis.ncols()), basis));
        }
    }
    ctx.phase("exact LLL")?;
    ctx.route("exact LLL");
    let (mut zeros, rank) = reduce::exact::lll(basis, width, &ctx.delta, ctx)?;
    let basis = zeros.split_off(zeros.nrows() - rank);
    match decide(&basis, width, None, ctx)? {
        None => Ok((zeros, basis)),
        Some(violation) => Err(Error::Internal(violation.to_string())),
    }
}

/// The first condition of (δ, η)-reducedness that `basis` fails, or `None`. Either is proved.
pub(crate) fn violation(basis: &IntMatrix, ctx: &Context) -> Result<Option<Violation>> {
    // Vectors after the first fault do not matter, and may be far worse.
    if let Some(suspect) = first_suspect(basis, ctx) {
        let found = decide(&basis.select_rows(0..=suspect), basis.ncols(), None, ctx)?;
        if found.is_some() {
            return Ok(found);
        }
    }
    decide(basis, basis.ncols(), None, ctx)
}

/// Whether `basis` is proved reduced. A plain fault is not worth a proof.
pub(crate) fn is_reduced(basis: &IntMatrix, ctx: &Context) -> Result<bool> {
    Ok(may_be_reduced(basis, ctx) && decide(basis, basis.ncols(), None, ctx)?.is_none())
}

/// False if `basis` is plainly not reduced.
pub(crate) fn may_be_reduced(basis: &IntMatrix, ctx: &Context) -> bool {
    basis.nrows() <= basis.ncols() && first_suspect(basis, ctx).is_none()
}

/// As [`violation`], for the vectors with this Gram matrix.
pub(crate) fn gram_violation(gram: &IntMatrix, ctx: &Context) -> Result<Option<Violation>> {
    decide_gram(gram, gram.nrows() / 8, ctx)
}

fn first_suspect(basis: &IntMatrix, ctx: &Context) -> Option<usize> {
    let n = basis.nrows().min(basis.ncols() + 1);
    let counts =
        std::iter::successors(Some(n.min(8)), |&count| (count < n).then(|| n.min(3 * count)));
    counts
        .into_iter()
        .find_map(|count| bounds::first_suspect(Scaled::new(basis, count, basis.ncols()), ctx))
}

fn decide(
    basis: &IntMatrix,
    width: usize,
    witness: Option<Witness>,
    ctx: &Context,
) -> Result<Option<Violation>> {
    let n = basis.nrows();
    if n == 0 {
        return Ok(None);
    }
    let (verdict, profile) = match witness {
        Some(witness) => bounds::judge_witness(witness, ctx)?,
        None => bounds::judge_vectors(Scaled::new(basis, n, width), ctx)?,
    };
    if let Some(decision) = accept((verdict, profile), "error bounds in doubles", ctx) {
        return Ok(decision);
    }
    if let Some(decision) =
        accept(precise::judge_leading_bits(basis, width, n / 8, ctx)?, PRECISE, ctx)
    {
        return Ok(decision);
    }
    decide_gram(&basis.part(0..n, 0..width).gram(), n / 8, ctx)
}

fn decide_gram(gram: &IntMatrix, loss: usize, ctx: &Context) -> Result<Option<Violation>> {
    match accept(precise::judge_gram(gram, loss, ctx)?, PRECISE, ctx) {
        Some(decision) => Ok(decision),
        None => exact::violation(gram, ctx),
    }
}

/// The decision, if the verdict is one.
fn accept(
    (verdict, profile): (Verdict, Vec<f64>),
    proof: &'static str,
    ctx: &Context,
) -> Option<Option<Violation>> {
    match verdict {
        Verdict::Undecided => None,
        Verdict::Violated(violation) => Some(Some(violation)),
        Verdict::Reduced => {
            ctx.record(|report| (report.proof, report.profile) = (proof, profile));
            Some(None)
        }
    }
}
