//! Proofs: rigorous bounds on Gram–Schmidt data, and exact checks.
//!
//! Each question goes to doubles, then to higher precision, then to exact arithmetic.

mod bounds;
pub(crate) mod exact;
mod guard;
mod precise;
pub(crate) mod span;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod verdict;
mod violation;

pub(crate) use guard::Guard;
pub(crate) use verdict::Volume;
pub(crate) use violation::Violation;

use crate::{
    Error, Integer, Result,
    arith::IntMatrix,
    job::{context::Context, parallel},
    reduce::{self, Witness, doubles::factor::Scaled},
};
use verdict::{Profile, Verdict};

const PRECISE: &str = "error bounds at high precision";

/// Some generators after unimodular steps.
pub(crate) struct Reduction {
    /// The rows that are zero where they are measured.
    pub zeros: IntMatrix,
    /// The others, which are proved (δ, η)-reduced.
    pub basis: IntMatrix,
    pub volume: Volume,
}

/// The volume of a reduced basis, or what keeps some vectors from being one. Either is proved.
type Decision = std::result::Result<Volume, Violation>;

/// A proved (δ, η)-reduced basis of the lattice that `rows` generate. They may be dependent.
pub(crate) fn reduced_basis(rows: IntMatrix, ctx: &Context) -> Result<IntMatrix> {
    let width = rows.ncols();
    Ok(reduced_rows(rows, width, ctx)?.basis)
}

/// Reduces `rows`, measured in their first `width` columns.
pub(crate) fn reduced_rows(rows: IntMatrix, width: usize, ctx: &Context) -> Result<Reduction> {
    ctx.phase("reducing")?;
    let (zeros, basis) = reduce::roughly(rows, width, ctx)?;
    let reduction = finished(basis, width, ctx)?;
    Ok(Reduction { zeros: zeros.above(reduction.zeros), ..reduction })
}

/// As [`reduced_rows`], and quicker for a nearly reduced `basis`, but slow for any other.
pub(crate) fn finished(mut basis: IntMatrix, width: usize, ctx: &Context) -> Result<Reduction> {
    #[cfg(test)]
    {
        basis = crate::arith::faults::in_basis(basis);
    }
    for precise in [false, true] {
        ctx.phase("finishing")?;
        let witness;
        (basis, witness) = reduce::fully(basis, width, precise, ctx)?;
        ctx.phase("proving")?;
        if let Ok(volume) = decide(&basis, width, witness, ctx)? {
            return Ok(Reduction { zeros: IntMatrix::zeros(0, basis.ncols()), basis, volume });
        }
    }
    ctx.phase("exact LLL")?;
    ctx.route("exact LLL");
    let (mut zeros, rank) = reduce::exact::lll(basis, width, &ctx.delta, ctx)?;
    let basis = zeros.split_off(zeros.nrows() - rank);
    match decide(&basis, width, None, ctx)? {
        Ok(volume) => Ok(Reduction { zeros, basis, volume }),
        Err(violation) => Err(Error::Internal(violation.to_string())),
    }
}

/// Moves each target by a vector of the lattice of the nearly reduced `basis`, until its Gram–Schmidt
/// coefficients are proved to be at most η.
pub(crate) fn size_reduced(
    basis: &IntMatrix,
    targets: IntMatrix,
    ctx: &Context,
) -> Result<IntMatrix> {
    let (n, width) = (basis.nrows(), basis.ncols());
    if n == 0 || targets.nrows() == 0 {
        return Ok(targets);
    }
    let near = reduce::nearest_plane(basis, targets, ctx)?;
    if are_size_reduced(&near, basis, ctx)? {
        return Ok(near);
    }
    reduce::exact::nearest_plane(basis, near, width, ctx)
}

/// True only if `targets` are size-reduced against `basis`, and then unless a coefficient is all but η.
fn are_size_reduced(targets: &IntMatrix, basis: &IntMatrix, ctx: &Context) -> Result<bool> {
    let (n, count, products) = (basis.nrows(), targets.nrows(), targets.times_transpose(basis));
    if bounds::are_size_reduced(&products, Scaled::new(basis, n, basis.ncols()), ctx)? {
        return Ok(true);
    }
    let (gram, batch) = (basis.gram(), n.max(8));
    for start in (0..count).step_by(batch) {
        let products = products.select_rows(start..count.min(start + batch));
        if !precise::are_size_reduced(&products, &gram, ctx)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The volume of `rows`, if doubles prove them independent.
pub(crate) fn volume_in_doubles(rows: &IntMatrix, ctx: &Context) -> Result<Option<Volume>> {
    bounds::volume(Scaled::new(rows, rows.nrows(), rows.ncols()), ctx)
}

/// The first condition of (δ, η)-reducedness that `basis` fails, or `None`. Either is proved.
pub(crate) fn violation(basis: &IntMatrix, ctx: &Context) -> Result<Option<Violation>> {
    // Vectors after the first fault do not matter, and may be far worse.
    if let Some(suspect) = first_suspect(basis, ctx) {
        let found = decide(&basis.select_rows(0..=suspect), basis.ncols(), None, ctx)?.err();
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(decide(basis, basis.ncols(), None, ctx)?.err())
}

/// Whether `basis` is proved reduced. A plain fault is not worth a proof.
pub(crate) fn is_reduced(basis: &IntMatrix, ctx: &Context) -> Result<bool> {
    Ok(may_be_reduced(basis, ctx) && decide(basis, basis.ncols(), None, ctx)?.is_ok())
}

/// False if `basis` is plainly not reduced.
pub(crate) fn may_be_reduced(basis: &IntMatrix, ctx: &Context) -> bool {
    basis.nrows() <= basis.ncols() && first_suspect(basis, ctx).is_none()
}

/// As [`violation`], for the vectors with this Gram matrix.
pub(crate) fn gram_violation(gram: &IntMatrix, ctx: &Context) -> Result<Option<Violation>> {
    Ok(decide_gram(gram, gram.nrows() / 8, ctx)?.err())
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
) -> Result<Decision> {
    let n = basis.nrows();
    if n == 0 {
        return Ok(Ok(Volume::default()));
    }
    let judgement = match witness.filter(|witness| belongs_to(witness, basis, ctx)) {
        Some(Witness { vectors, factor, change, .. }) => {
            bounds::judge_changed(vectors, factor, change, ctx)?
        }
        None => bounds::judge_vectors(Scaled::new(basis, n, width), ctx)?,
    };
    if let Some(decision) = accept(judgement, "error bounds in doubles", ctx) {
        return Ok(decision);
    }
    if let Some(decision) =
        accept(precise::judge_leading_bits(basis, width, n / 8, ctx)?, PRECISE, ctx)
    {
        return Ok(decision);
    }
    decide_gram(&basis.part(0..n, 0..width).gram(), n / 8, ctx)
}

/// Whether the product that made `basis` from the witness's rows was right.
fn belongs_to(witness: &Witness, basis: &IntMatrix, ctx: &Context) -> bool {
    let Witness { rows, change, .. } = witness;
    let (guard, n) = (Guard::new(ctx), rows.nrows());
    let probe = guard.probe(rows.ncols());
    let images = parallel::map(n > 64, 0..n, |i| guard.dot(&rows.row(i), &probe));
    let changed = parallel::map(n > 64, 0..n, |i| {
        let earlier = change.row(i)[..i].iter().map(|&x| Integer::from(-x as i64));
        guard.dot(&Vec::from_iter(earlier.chain([Integer::ONE])), &images)
    });
    guard.times(basis, &probe) == changed
}

fn decide_gram(gram: &IntMatrix, loss: usize, ctx: &Context) -> Result<Decision> {
    match accept(precise::judge_gram(gram, loss, ctx)?, PRECISE, ctx) {
        Some(decision) => Ok(decision),
        None => {
            Ok(exact::judge(gram, ctx)?.map(|profile| proved(profile, "exact arithmetic", ctx)))
        }
    }
}

/// The decision, if the verdict is one.
fn accept(
    (verdict, profile): (Verdict, Profile),
    proof: &'static str,
    ctx: &Context,
) -> Option<Decision> {
    match verdict {
        Verdict::Undecided => None,
        Verdict::Violated(violation) => Some(Err(violation)),
        Verdict::Reduced => Some(Ok(proved(profile, proof, ctx))),
    }
}

fn proved(profile: Profile, proof: &'static str, ctx: &Context) -> Volume {
    let volume = profile.volume();
    ctx.record(|report| (report.proof, report.profile) = (proof, profile.norms));
    volume
}
