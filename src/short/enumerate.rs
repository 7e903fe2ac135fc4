//! `enumerate`.

use std::{mem::take, ops::ControlFlow};

use super::{
    checkpoint::Achieved,
    climb::{Climb, Subject},
    exhaustive::{Effort, Finds, Search, Wanted},
    lattice::Lattice,
    options::SearchOptions,
};
use crate::{
    Error, Integer, Matrix, Options, Rational, Report, Result,
    arith::IntMatrix,
    job::{context::Context, memory},
};

/// A checkpoint holds the vectors that were listed, so that a resumed job lists them all. With more coefficients than
/// this it stays behind: listing them takes longer than finding them again.
const MOST_STORED: usize = 1 << 20;

/// What [`enumerate`] lists.
///
/// ```
/// let mut options = ortholat::EnumerateOptions::default();
/// options.count = true;
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EnumerateOptions {
    /// The threads, the memory and the hook. δ and η play no part.
    pub common: Options,
    /// The time limit, the checkpoint and the seed.
    pub search: SearchOptions,
    /// The input is the Gram matrix of the generators. The target and the vectors are then coefficients of those.
    pub gram: bool,
    /// List the vectors near this point, zero too if it is.
    pub target: Option<Vec<Rational>>,
    /// Only count them.
    pub count: bool,
}

/// The answer of [`enumerate`], which has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Enumeration {
    /// The number of vectors.
    pub count: u64,
    /// A vector a row, in no particular order; `None` if they were only counted, or handed on.
    pub vectors: Option<Matrix>,
    /// False if the time ran out, so that there may be more.
    pub complete: bool,
    /// How the answer was reached.
    pub report: Report,
}

/// Every non-zero vector of squared norm at most `norm` in the lattice that the rows of `matrix` generate, with both
/// signs; or every vector within that squared distance of the target. It is proved that none is missing.
///
/// # Errors
///
/// Those of [`lll`](crate::lll); [`Error::Shape`] for a target of another length than the rows; [`Error::Limit`] if the
/// vectors do not fit the memory, or are too many to go through; and [`Error::Checkpoint`].
///
/// ```
/// use ortholat::{EnumerateOptions, Matrix, enumerate};
///
/// let mut options = EnumerateOptions::default();
/// options.gram = true;
/// let hexagonal = Matrix::from_rows([[2, 1], [1, 2]])?;
/// assert_eq!(enumerate(&hexagonal, &2.into(), &options)?.count, 6);
/// # Ok::<(), ortholat::Error>(())
/// ```
pub fn enumerate(
    matrix: &Matrix,
    norm: &Rational,
    options: &EnumerateOptions,
) -> Result<Enumeration> {
    let mut parts = Vec::new();
    let answer = enumerate_with(matrix, norm, options, |part| {
        parts.push(part);
        ControlFlow::Continue(())
    })?;
    Ok(Enumeration {
        vectors: (!options.count).then(|| Matrix::stacked(matrix.ncols(), parts)),
        ..answer
    })
}

/// As [`enumerate`], but in constant memory: the vectors are handed to `receive` as they are found, some rows at a time.
/// If it returns `Break`, the job ends with [`Error::Cancelled`].
///
/// ```
/// use ortholat::{EnumerateOptions, Matrix, enumerate_with};
///
/// let (square, mut on_axes) = (Matrix::from_rows([[1, 0], [0, 1]])?, 0);
/// let answer = enumerate_with(&square, &25.into(), &EnumerateOptions::default(), |vectors| {
///     on_axes += 2 * vectors.nrows() - vectors.entries().count();
///     std::ops::ControlFlow::Continue(())
/// })?;
/// assert_eq!((answer.count, on_axes), (80, 20));
/// # Ok::<(), ortholat::Error>(())
/// ```
pub fn enumerate_with(
    matrix: &Matrix,
    norm: &Rational,
    options: &EnumerateOptions,
    mut receive: impl FnMut(Matrix) -> ControlFlow<()> + Send,
) -> Result<Enumeration> {
    let receive = &mut |part| {
        memory::on_behalf_of_caller(|| receive(part)).continue_value().ok_or(Error::Cancelled)
    };
    let targets = Matrix::from_rows(options.target.clone())?;
    options
        .target
        .iter()
        .try_for_each(|target| Lattice::ensure_fits_target(matrix, options.gram, target.len()))?;
    // Even a few vectors may have many combinations.
    let bits = if matrix.nrows() > 8 { usize::MAX } else { matrix.bits() };
    Context::run(&options.common.with_default_quality(), (matrix, norm, &targets), bits, |ctx| {
        let subject = Subject {
            matrix,
            is_gram: options.gram,
            with_transform: false,
            is_search: true,
            targets: &targets,
            description: &|| format!("enumerate {norm} count {}", options.count),
        };
        let mut climb = Climb::new(&subject, &options.search, ctx)?;
        let wanted = if options.count { Wanted::Count } else { Wanted::List };
        let (count, complete) = search(&mut climb, norm, &targets, wanted, receive)?;
        climb.save()?;
        let signs = if options.target.is_some() { 1 } else { 2 };
        Ok(Enumeration {
            count: signs * count,
            vectors: None,
            complete,
            report: climb.lattice.report(ctx),
        })
    })
}

type Receive<'a> = &'a mut (dyn FnMut(Matrix) -> Result<()> + Send);

/// The count, with ±x as one, and whether it is complete.
fn search(
    climb: &mut Climb,
    norm: &Rational,
    targets: &Matrix,
    wanted: Wanted,
    receive: Receive,
) -> Result<(u64, bool)> {
    let (watch, rank) = (climb.watch, climb.lattice.rank());
    let target = targets
        .sparse_rows()
        .first()
        .map(|row| climb.lattice.target(targets.numerators().row(0), &row.denominator));
    let bound = climb
        .lattice
        .scaled(norm, target.as_ref().map_or(&Integer::ONE, |target| &target.denominator));
    let place = |lattice: &Lattice| -> Result<_> {
        let space = lattice.space(watch.ctx)?;
        Ok((
            target
                .as_ref()
                .map_or_else(|| space.origin(), |target| lattice.residual(target, &space)),
            space,
        ))
    };
    climb.settle()?;
    let (mut residual, mut space) = place(&climb.lattice)?;
    // A count takes the last level an interval at a time.
    let counted = usize::from(wanted == Wanted::Count);
    let share = if target.is_some() { 1.0 } else { 0.5 };
    let needs = space
        .tiers(&residual, &bound)
        .into_iter()
        .map(|(levels, radius)| {
            (levels.start.max(counted).min(levels.end - 1)..levels.end, radius, share)
        })
        .collect();
    climb.announce(&needs)?;
    let start = climb.achieved.stage;
    while climb.next_rung(climb.cost(&needs) - climb.least_cost(&needs)).is_some() {
        climb.climb_rung(None, false)?;
        if watch.is_over()? {
            return Ok((0, false));
        }
    }
    climb.begin_proof()?;
    if climb.achieved.stage != start {
        (residual, space) = place(&climb.lattice)?;
    }

    let lattice = climb.lattice.clone();
    let mut hand_on = |combinations: &IntMatrix| {
        let vectors = lattice.vectors(combinations, watch.ctx)?;
        let negatives = target.is_none().then(|| vectors.map(|x| -x));
        receive(lattice.to_matrix(negatives.into_iter().fold(vectors, IntMatrix::above)))
    };
    if climb.achieved.found.nrows() == 0 {
        climb.achieved.found = IntMatrix::zeros(0, rank);
    } else if climb.achieved.found.ncols() == rank {
        hand_on(&climb.achieved.found)?;
    } else {
        return Err(climb.damaged());
    }
    if climb.achieved.finished > 0 {
        return Ok((climb.achieved.count, true));
    }
    let mut finds = Finds::new(wanted, &bound, target.as_ref().and(Some(&residual)), &space);
    finds.count = climb.achieved.count;
    // What was listed since the last cursor; `None` if it is not to be stored.
    let mut recent = climb.checkpoint.is_some().then(|| IntMatrix::zeros(0, rank));
    let mut room = MOST_STORED.saturating_sub(climb.achieved.found.nrows() * rank);
    let mut flush = |finds: &mut Finds, recent: &mut Option<IntMatrix>| {
        let listed = IntMatrix::from_rows(rank, take(&mut finds.listed));
        if listed.nrows() > 0 {
            hand_on(&listed)?;
            room = room.saturating_sub(listed.nrows() * rank);
            *recent = recent.take().filter(|_| room > 0).map(|recent| recent.above(listed));
        }
        Ok(())
    };
    let store = |achieved: &mut Achieved, count: u64, recent: &mut IntMatrix| {
        (achieved.count, achieved.found) =
            (count, take(&mut achieved.found).above(recent.split_off(0)));
    };
    let cursor = climb.achieved.cursor.clone();
    let pause = &mut |finds: &mut Finds, cursor, fraction: Option<f64>| {
        fraction.map(|fraction| watch.ctx.advance(fraction)).transpose()?;
        flush(finds, &mut recent)?;
        recent.iter_mut().try_for_each(|recent| {
            climb.reach(Option::clone(&cursor), |achieved, _| store(achieved, finds.count, recent))
        })
    };
    let is_complete =
        Search { space: &space, finds: &mut finds, effort: Effort::Proof, watch: &watch, pause }
            .run(residual, cursor)?;
    flush(&mut finds, &mut recent)?;
    if let Some(recent) = recent.as_mut().filter(|_| is_complete) {
        climb.achieved.finished = 1;
        store(&mut climb.achieved, finds.count, recent);
    }
    Ok((finds.count, is_complete))
}
