//! `bkz`.

use super::{
    climb::{Climb, Subject, bits_of_search, or_none},
    options::{SearchOptions, SearchStatus},
};
use crate::{
    Integer, Matrix, Options, Rational, Report, Result, job::context::Context, reduce::blockwise,
};

/// What [`bkz`] computes.
///
/// ```
/// let mut options = ortholat::BkzOptions::default();
/// options.tours = Some(8);
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BkzOptions {
    /// The quality of the LLL reduction, the threads and the hook.
    pub common: Options,
    /// The time limit, the checkpoint and the seed.
    pub search: SearchOptions,
    /// The tours with the full block size. By default they go on while they gain.
    pub tours: Option<usize>,
    /// Stop once the first vector's squared norm is at most this.
    pub goal: Option<Rational>,
    /// The input is the Gram matrix of the generators, and the answer that of the basis.
    pub gram: bool,
    /// Also return the transform.
    pub transform: bool,
}

/// The answer of [`bkz`], which has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bkz {
    /// `Undecided` if the time ran out or the goal was not reached, and else `Found`.
    pub status: SearchStatus,
    /// As many rows as the input has: zero rows, then the basis.
    pub basis: Matrix,
    /// The number of non-zero rows.
    pub rank: usize,
    /// If asked for, a unimodular U with U·input = basis (for Gram matrices, U·input·Uᵀ = basis).
    pub transform: Option<Matrix>,
    /// How the answer was reached.
    pub report: Report,
}

/// A basis as good as BKZ gives with blocks of `block` vectors, for anything that [`lll`](crate::lll) takes.
///
/// The answer has the form that `lll` gives, and its proofs: it is (δ, η)-reduced and spans the same lattice. Blocks
/// are searched with pruning or a sieve, so nothing is proved about them.
///
/// # Errors
///
/// Those of `lll`; [`Error::Invalid`](crate::Error::Invalid) for a block size below 2; and
/// [`Error::Checkpoint`](crate::Error::Checkpoint).
///
/// ```
/// use ortholat::{BkzOptions, Matrix, bkz};
///
/// let rows = Matrix::from_rows([[101, 0, 0], [37, 1, 0], [62, 0, 1]])?;
/// let answer = bkz(&rows, 3, &BkzOptions::default())?;
/// assert!(answer.basis.entries().filter(|&(i, ..)| i == 0).map(|(.., x)| x.sqr()).eq([4, 1, 1].map(Into::into)));
/// # Ok::<(), ortholat::Error>(())
/// ```
pub fn bkz(matrix: &Matrix, block: usize, options: &BkzOptions) -> Result<Bkz> {
    blockwise::Bkz::ensure_block(block)?;
    Context::run(&options.common, matrix, bits_of_search(matrix).max(matrix.bits()), |ctx| {
        let subject = Subject {
            matrix,
            is_gram: options.gram,
            with_transform: options.transform,
            is_search: false,
            targets: &Matrix::default(),
            description: &|| {
                format!(
                    "bkz {block} tours {} transform {}",
                    or_none(&options.tours),
                    options.transform
                )
            },
        };
        let mut climb = Climb::new(&subject, &options.search, ctx)?;
        let rank = climb.lattice.rank();
        let goal = options.goal.as_ref().map(|goal| climb.lattice.scaled(goal, &Integer::ONE));
        let is_at_goal = |climb: &Climb| {
            rank > 0 && goal.as_ref().is_some_and(|goal| climb.first_norm() <= *goal)
        };
        let schedule = blockwise::Bkz::new(block, options.tours, rank);
        ctx.phase("reducing in blocks")?;
        while !schedule.is_done(climb.achieved.stage)
            && !is_at_goal(&climb)
            && !climb.watch.is_over()?
        {
            ctx.advance(schedule.fraction(climb.achieved.stage))?;
            if !climb.sweep(goal.as_ref(), |bench, stage, goal, watch| {
                schedule.step(bench, stage, goal, watch)
            })? {
                break;
            }
        }
        climb.settle()?;
        climb.save()?;
        let is_found = if goal.is_some() {
            is_at_goal(&climb)
        } else {
            schedule.is_done(climb.achieved.stage)
        };
        let (basis, transform) = climb.lattice.output();
        Ok(Bkz {
            status: if is_found { SearchStatus::Found } else { SearchStatus::Undecided },
            basis,
            rank,
            transform: transform.filter(|_| options.transform),
            report: climb.lattice.report(ctx),
        })
    })
}
