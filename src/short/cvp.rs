//! `cvp`.

use super::{
    climb::{Climb, Subject, bits_of_search, or_none},
    lattice::Lattice,
    options::{SearchOptions, SearchStatus},
    targets::{Standing, Targets},
};
use crate::{
    Matrix, Options, Rational, Report, Result, arith::IntMatrix, job::context::Context,
    kernel::limit::ensure_fits,
};

/// What [`cvp`] looks for.
///
/// ```
/// let mut options = ortholat::CvpOptions::default();
/// options.likely = true;
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CvpOptions {
    /// The threads, the memory and the hook. δ and η play no part.
    pub common: Options,
    /// The time limit, the checkpoint and the seed.
    pub search: SearchOptions,
    /// The input is the Gram matrix of the generators. Targets and vectors are then coefficients of those.
    pub gram: bool,
    /// Stop at vectors that are most likely closest, unless a proof is about as quick.
    pub likely: bool,
    /// For each target, stop at the first vector within this squared distance.
    pub goal: Option<Rational>,
}

/// The answer of [`cvp`], which has an example. It has the best vector that was found for each target.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cvp {
    /// `None` if some target has no vector within the goal.
    pub status: SearchStatus,
    /// A row for each target.
    pub vectors: Matrix,
    /// They combine the input's rows to the vectors.
    pub coefficients: Matrix,
    /// That of each vector from its target.
    pub distances_squared: Vec<Rational>,
    /// Whether it is proved that no vectors are closer, or that the status is `None`.
    pub proved: bool,
    /// How the answer was reached.
    pub report: Report,
}

/// For each row of `targets`, a closest vector of the lattice that the rows of `matrix` generate, with proof.
///
/// Targets may be rational, and need not lie in the span of the lattice. Many targets share one reduction.
///
/// # Errors
///
/// Those of [`lll`](crate::lll); [`Error::Shape`](crate::Error::Shape) for targets of another length than the rows; and
/// [`Error::Checkpoint`](crate::Error::Checkpoint).
///
/// ```
/// use ortholat::{CvpOptions, Matrix, cvp};
///
/// let (rows, target) = (Matrix::from_rows([[5, 0], [2, 3]])?, Matrix::from_rows([[8, 4]])?);
/// let answer = cvp(&rows, &target, &CvpOptions::default())?;
/// assert_eq!(answer.vectors, Matrix::from_rows([[7, 3]])?);
/// assert_eq!(answer.distances_squared, [2.into()]);
/// # Ok::<(), ortholat::Error>(())
/// ```
pub fn cvp(matrix: &Matrix, targets: &Matrix, options: &CvpOptions) -> Result<Cvp> {
    if targets.nrows() > 0 {
        Lattice::ensure_fits_target(matrix, options.gram, targets.ncols())?;
    }
    let bits = bits_of_search(matrix).max(targets.bits() / 4);
    Context::run(&options.common.with_default_quality(), (matrix, targets), bits, |ctx| {
        ensure_fits("the answer", targets.nrows(), matrix.nrows().max(matrix.ncols()))?;
        let subject = Subject {
            matrix,
            is_gram: options.gram,
            with_transform: true,
            is_search: true,
            targets,
            description: &|| {
                format!("cvp likely {} goal {}", options.likely, or_none(&options.goal))
            },
        };
        let mut climb = Climb::new(&subject, &options.search, ctx)?;
        let mut targets = Targets::new(targets, options.likely, options.goal.as_ref(), &climb)?;
        targets.search(&mut climb)?;

        let (lattice, all) = (&climb.lattice, targets.all);
        let any = |standing| all.iter().any(|one| one.standing == standing);
        let status = if options.goal.is_some() && any(Standing::Proved) {
            SearchStatus::None
        } else if any(Standing::Open) || options.goal.is_some() && any(Standing::Likely) {
            SearchStatus::Undecided
        } else {
            SearchStatus::Found
        };
        let proved =
            status == SearchStatus::None || all.iter().all(|one| one.standing == Standing::Proved);
        let vectors = all.iter().map(|one| lattice.vector(&one.best.coefficients)).collect();
        let distances_squared = all
            .iter()
            .map(|one| lattice.unscaled(one.best.norm.clone(), &one.target.denominator))
            .collect();
        let coefficients = all.into_iter().map(|one| one.best.coefficients).collect();
        Ok(Cvp {
            status,
            vectors: lattice.to_matrix(IntMatrix::from_rows(matrix.ncols(), vectors)),
            coefficients: Matrix::from_dense(IntMatrix::from_rows(matrix.nrows(), coefficients)),
            distances_squared,
            proved,
            report: lattice.report(ctx),
        })
    })
}
