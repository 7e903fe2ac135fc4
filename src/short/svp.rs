//! `svp`.

use super::{
    climb::{Climb, LONG_PROOF, Needs, Subject, bits_of_search, or_none},
    exhaustive::{Effort, Finds, Search},
    lattice::Lattice,
    options::{SearchOptions, SearchStatus},
};
use crate::{
    Integer, Matrix, Options, Rational, Report, Result,
    arith::{IntMatrix, scalar},
    job::context::Context,
    reduce::blockwise::Ladder,
    search::estimate::gaussian_radius,
    verify,
};

/// What [`svp`] looks for.
///
/// ```
/// let mut options = ortholat::SvpOptions::default();
/// options.goal = Some(4.into());
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SvpOptions {
    /// The threads, the memory and the hook. δ and η play no part.
    pub common: Options,
    /// The time limit, the checkpoint and the seed.
    pub search: SearchOptions,
    /// The input is the Gram matrix of the generators. The vector is then its coefficients.
    pub gram: bool,
    /// Stop at a vector that is most likely a shortest one, unless a proof is about as quick.
    pub likely: bool,
    /// Stop at the first vector of at most this squared norm.
    pub goal: Option<Rational>,
}

/// The answer of [`svp`], which has an example. It has a vector unless the status is `None`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Svp {
    /// `None` if the lattice has no vector but zero, or none within the goal.
    pub status: SearchStatus,
    /// Its first non-zero entry is positive.
    pub vector: Option<Vec<Rational>>,
    /// They combine the input's rows to the vector.
    pub coefficients: Option<Vec<Integer>>,
    /// The vector's squared norm.
    pub norm_squared: Option<Rational>,
    /// Whether it is proved that no vector is shorter, or that there is none.
    pub proved: bool,
    /// How the answer was reached.
    pub report: Report,
}

/// A shortest non-zero vector of the lattice that the rows of `matrix` generate, with proof.
///
/// The time of a proof grows faster than exponentially: from about 60 dimensions on, use `likely` or `goal`.
///
/// # Errors
///
/// Those of [`lll`](crate::lll), and [`Error::Checkpoint`](crate::Error::Checkpoint).
///
/// ```
/// use ortholat::{Matrix, SvpOptions, svp};
///
/// let answer = svp(&Matrix::from_rows([[101, 0, 0], [37, 1, 0], [62, 0, 1]])?, &SvpOptions::default())?;
/// assert_eq!(answer.vector.unwrap(), [2, -1, -1].map(Into::into));
/// assert!(answer.proved);
/// # Ok::<(), ortholat::Error>(())
/// ```
pub fn svp(matrix: &Matrix, options: &SvpOptions) -> Result<Svp> {
    Context::run(&options.common.with_default_quality(), matrix, bits_of_search(matrix), |ctx| {
        let subject = Subject {
            matrix,
            is_gram: options.gram,
            with_transform: true,
            is_search: true,
            targets: &Matrix::default(),
            description: &|| {
                format!("svp likely {} goal {}", options.likely, or_none(&options.goal))
            },
        };
        let mut climb = Climb::new(&subject, &options.search, ctx)?;
        let goal = options.goal.as_ref().map(|goal| climb.lattice.scaled(goal, &Integer::ONE));
        let (ending, mut coefficients) = match climb.lattice.rank() {
            0 => (Ending::Proved, Vec::new()),
            _ => search(&mut climb, options.likely, goal.as_ref())?,
        };
        let lattice = &climb.lattice;
        let mut vector = lattice.vector(&coefficients);
        if vector.iter().find(|x| !x.is_zero()).is_some_and(|x| *x < Integer::ZERO) {
            vector.iter_mut().chain(&mut coefficients).for_each(|x| *x = -std::mem::take(x));
        }
        let norm = lattice.distance(&vector, None);
        verify::ensure(norm.is_zero() == (lattice.rank() == 0), "the vector is not zero")?;
        let is_wanted = !norm.is_zero() && goal.as_ref().is_none_or(|goal| norm <= *goal);
        let status = match ending {
            Ending::Proved if !is_wanted => SearchStatus::None,
            _ if is_wanted && (goal.is_some() || ending != Ending::Stopped) => SearchStatus::Found,
            _ => SearchStatus::Undecided,
        };
        let is_there = status != SearchStatus::None;
        let row = lattice.to_matrix(IntMatrix::from_rows(vector.len(), vec![vector]));
        Ok(Svp {
            status,
            vector: is_there.then(|| (0..row.ncols()).filter_map(|j| row.get(0, j)).collect()),
            coefficients: is_there.then_some(coefficients),
            norm_squared: is_there.then(|| lattice.unscaled(norm, &Integer::ONE)),
            proved: ending == Ending::Proved && (goal.is_none() || !is_there),
            report: lattice.report(ctx),
        })
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    /// The exhaustive search ran to its end, or to the goal.
    Proved,
    Likely,
    Stopped,
}

/// The best combination of the generators that is found.
fn search(
    climb: &mut Climb,
    is_likely: bool,
    goal: Option<&Integer>,
) -> Result<(Ending, Vec<Integer>)> {
    let (n, takes_chances) = (climb.lattice.rank(), is_likely || goal.is_some());
    let radius = |climb: &Climb| {
        goal.map_or(f64::INFINITY, |goal| scalar::log2(goal) / 2.0).min(climb.profile[0])
    };
    // One of each pair ±x is enough.
    let needs = |radius: f64| -> Needs { vec![(0..n, radius, 0.5)] };
    if !takes_chances {
        climb.announce(&needs(
            radius(climb).min(gaussian_radius(&climb.profile) + 1.0 / n as f64),
        ))?;
    }
    let mut is_covered = false;
    let early = loop {
        let cost = climb.cost(&needs(radius(climb)));
        if climb.achieved.is_proving {
            break None;
        } else if goal.is_some_and(|goal| climb.first_norm() <= *goal) {
            break Some(Ending::Likely);
        } else if takes_chances && is_covered {
            // A goal that is likely out of reach is worth a short proof of that.
            break (is_likely || cost > LONG_PROOF).then_some(Ending::Likely);
        } else if climb.next_rung(cost).is_none() {
            break None;
        } else if climb.watch.is_over()? {
            break Some(Ending::Stopped);
        }
        let before = climb.profile.clone();
        let sieve = climb.climb_rung(goal, takes_chances)?;
        is_covered = !climb.watch.is_over()?
            && sieve.is_some_and(|d| Ladder::covers(d, &before, radius(climb)));
    };
    climb.settle()?;
    if climb.achieved.found.nrows() == 0 {
        climb.achieved.found = climb.lattice.basis.to_stored().select_rows([0]);
    }
    if (climb.achieved.found.nrows(), climb.achieved.found.ncols())
        != (1, climb.lattice.generators())
    {
        return Err(climb.damaged());
    }
    let ending = match early {
        Some(ending) => ending,
        None => {
            enumerate(climb, goal, climb.effort(takes_chances, climb.cost(&needs(radius(climb)))))?
        }
    };
    let best = climb.achieved.found.row(0).to_vec();
    if !climb.achieved.is_proving {
        climb.achieved.found = IntMatrix::default();
    }
    climb.save()?;
    Ok((ending, best))
}

/// Looks for a shorter vector than the one that is achieved.
fn enumerate(climb: &mut Climb, goal: Option<&Integer>, effort: Effort) -> Result<Ending> {
    climb.begin_proof()?;
    let norm = climb.lattice.distance(&climb.lattice.vector(climb.achieved.found.row(0)), None);
    if climb.achieved.finished == 0 {
        let (watch, space) = (climb.watch, climb.lattice.space(climb.watch.ctx)?);
        let (mut finds, known) =
            (Finds::nearer(&norm, goal, None, &space), climb.achieved.found.clone());
        let best = |finds: &Finds, lattice: &Lattice| match &finds.best {
            Some(found) => lattice.coefficients_of(found),
            None => known.clone(),
        };
        let cursor = climb.achieved.cursor.clone();
        let pause = &mut |finds: &mut Finds, cursor, fraction: Option<f64>| {
            fraction.map(|fraction| watch.ctx.advance(fraction)).transpose()?;
            climb.reach(cursor, |achieved, lattice| achieved.found = best(finds, lattice))
        };
        let is_complete = Search { space: &space, finds: &mut finds, effort, watch: &watch, pause }
            .run(space.origin(), cursor)?;
        climb.achieved.found = best(&finds, &climb.lattice);
        let own = climb.lattice.distance(&climb.lattice.vector(climb.achieved.found.row(0)), None);
        verify::ensure(
            own == finds.best.map_or(norm, |found| found.norm),
            "the vector has the norm that was found",
        )?;
        if !is_complete {
            return Ok(Ending::Stopped);
        }
        climb.achieved.finished =
            usize::from(effort == Effort::Proof || finds.takes_any && own <= *goal.unwrap_or(&own));
    }
    Ok(if climb.achieved.finished == 1 { Ending::Proved } else { Ending::Likely })
}
