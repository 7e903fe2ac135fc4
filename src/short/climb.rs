//! A job's basis on its way up the block sizes, with its checkpoint.

use std::ops::Range;

use super::{
    checkpoint::{Achieved, Checkpoint},
    exhaustive::{Cursor, Effort},
    lattice::Lattice,
    options::SearchOptions,
};
use crate::{
    Integer, Matrix, Result,
    arith::scalar,
    job::{context::Context, parallel, report::slope},
    reduce::blockwise::{Ladder, Stage, Workbench},
    search::{
        estimate::{self, NODE_NANOSECONDS},
        watch::Watch,
    },
};

/// A rung of the ladder is worth its cost if the search would take this many times as long.
const WORTH: f64 = 4.0;
/// A proof that takes more nanoseconds is announced, and is not tried unless it was asked for.
pub(super) const LONG_PROOF: f64 = 60e9;
/// About the slope that the ladder ends with.
const FINAL_SLOPE: f64 = 0.036;

/// What a job is about.
pub(super) struct Subject<'a> {
    pub matrix: &'a Matrix,
    pub is_gram: bool,
    pub with_transform: bool,
    /// Whether the answer is vectors, and not the basis.
    pub is_search: bool,
    pub targets: &'a Matrix,
    /// The command, and the options that a checkpoint must share.
    pub description: &'a dyn Fn() -> String,
}

/// An option's part of a [`Subject`]'s description.
pub(super) fn or_none(option: &Option<impl ToString>) -> String {
    option.as_ref().map_or("none".into(), ToString::to_string)
}

/// Enumerations that are to come: their levels, log₂ of their radius, and how many such there are.
pub(super) type Needs = Vec<(Range<usize>, f64, f64)>;

pub(super) struct Climb<'a> {
    pub lattice: Lattice,
    pub achieved: Achieved,
    pub watch: Watch<'a>,
    /// It is ahead of the lattice's basis.
    bench: Option<Workbench<'a>>,
    /// That of the bench or else the basis, in the scale of the lattice's integers.
    pub profile: Vec<f64>,
    pub checkpoint: Option<Checkpoint>,
}

impl<'a> Climb<'a> {
    /// Reduces the input, or takes up the checkpoint.
    pub fn new(subject: &Subject, options: &SearchOptions, ctx: &'a Context) -> Result<Self> {
        let watch = options.watch(ctx);
        let checkpoint = options.checkpoint.as_ref().map(|path| {
            let description = format!("{} gram {}", (subject.description)(), subject.is_gram);
            Checkpoint::new(path, &description, &[subject.matrix, subject.targets])
        });
        let stored = checkpoint.as_ref().map(Checkpoint::load).transpose()?.flatten();
        let lattice = Lattice::new(
            subject.matrix,
            subject.is_gram,
            subject.with_transform,
            subject.is_search,
            ctx,
        )?;
        let profile = ctx.report().profile;
        let mut climb = Self {
            lattice,
            achieved: Achieved::default(),
            watch,
            bench: None,
            profile,
            checkpoint,
        };
        if let Some((basis, achieved)) = stored {
            ctx.route("checkpoint");
            climb.lattice.basis =
                climb.lattice.restored(basis, ctx)?.ok_or_else(|| climb.damaged())?;
            climb.achieved = achieved;
            if climb.lattice.rank() > 0 {
                let bench = climb.lattice.workbench(ctx)?;
                climb.profile = climb.profile_of(&bench);
                ctx.record(|report| report.profile.clone_from(&climb.profile));
                // So the basis is proved reduced anew, unless a cursor refers to it.
                climb.bench = (!climb.achieved.is_proving).then_some(bench);
            }
        }
        Ok(climb)
    }

    /// The error for a checkpoint whose content does not fit the job.
    pub fn damaged(&self) -> crate::Error {
        self.checkpoint
            .as_ref()
            .map_or_else(|| crate::verify::failed("the search is consistent"), Checkpoint::damaged)
    }

    fn profile_of(&self, bench: &Workbench) -> Vec<f64> {
        let Some(first) = bench.profile().first() else { return self.profile.clone() };
        let shift = scalar::log2(&self.lattice.first_norm(Some(bench))) / 2.0 - first;
        bench.profile().iter().map(|norm| norm + shift).collect()
    }

    pub fn first_norm(&self) -> Integer {
        self.lattice.first_norm(self.bench.as_ref())
    }

    /// One sweep of a `schedule`, which may end early once the first squared norm is within the `goal`. False if the
    /// basis cannot be worked on.
    pub fn sweep(
        &mut self,
        goal: Option<&Integer>,
        schedule: impl FnOnce(&mut Workbench, &mut Stage, f64, &Watch) -> Result<()>,
    ) -> Result<bool> {
        self.save_if_due()?;
        let goal = goal.map_or(0.0, |goal| scalar::quotient(goal, &self.first_norm(), 0));
        let mut bench =
            self.bench.take().map_or_else(|| self.lattice.workbench(self.watch.ctx), Ok)?;
        schedule(&mut bench, &mut self.achieved.stage, goal, &self.watch)?;
        self.profile = self.profile_of(&bench);
        Ok(!self.bench.insert(bench).is_stalled())
    }

    /// The nanoseconds of the next rung of the ladder, if it is worth climbing before a search that takes so many.
    pub fn next_rung(&self, search: f64) -> Option<f64> {
        let (rank, stage) = (self.lattice.rank(), self.achieved.stage);
        let is_open = rank > 2
            && !self.achieved.is_proving
            && !self.bench.as_ref().is_some_and(Workbench::is_stalled);
        is_open
            .then(|| Ladder { n: rank, is_trusting: false }.cost(stage.rung))
            .flatten()
            .filter(|cost| WORTH * cost < search)
    }

    /// The next rung, or as much of it as the time and the `goal` allow. Returns the dimension of its sieve.
    pub fn climb_rung(
        &mut self,
        goal: Option<&Integer>,
        takes_chances: bool,
    ) -> Result<Option<usize>> {
        let (ladder, rung) = (
            Ladder { n: self.lattice.rank(), is_trusting: takes_chances },
            self.achieved.stage.rung,
        );
        self.watch.ctx.phase(if ladder.sieve(rung).is_some() {
            "sieving"
        } else {
            "reducing in blocks"
        })?;
        while self.achieved.stage.rung == rung && ladder.cost(rung).is_some() {
            let is_moving = self
                .sweep(goal, |bench, stage, goal, watch| ladder.step(bench, stage, goal, watch))?;
            if !is_moving
                || self.watch.is_over()?
                || goal.is_some_and(|goal| self.first_norm() <= *goal)
            {
                break;
            }
        }
        Ok(ladder.sieve(rung))
    }

    /// The nanoseconds for these enumerations with the present basis.
    pub fn cost(&self, needs: &Needs) -> f64 {
        cost(needs, |levels| self.profile[levels].to_vec())
    }

    /// The same with about the best basis that the ladder could give.
    pub fn least_cost(&self, needs: &Needs) -> f64 {
        cost(needs, |levels| {
            let profile = &self.profile[levels];
            let mean = profile.iter().sum::<f64>() / profile.len() as f64;
            let factor = FINAL_SLOPE / slope(profile).max(FINAL_SLOPE);
            profile.iter().map(|norm| mean + (norm - mean) * factor).collect()
        })
    }

    /// Tells the hook if these enumerations would take long even so.
    pub fn announce(&self, needs: &Needs) -> Result<()> {
        let nanoseconds = self.least_cost(needs) / parallel::threads() as f64;
        if nanoseconds < LONG_PROOF {
            Ok(())
        } else {
            self.watch.ctx.expect_long_proof(nanoseconds / 1e9)
        }
    }

    /// Brings the lattice's basis up to date.
    pub fn settle(&mut self) -> Result<()> {
        if let Some(bench) = self.bench.take() {
            self.lattice.basis = self.lattice.settled(&bench, self.watch.ctx)?;
            self.profile = self.watch.ctx.report().profile;
        }
        Ok(())
    }

    /// From here on the basis stays as it is.
    pub fn begin_proof(&mut self) -> Result<()> {
        self.settle()?;
        self.achieved.is_proving = true;
        self.watch.ctx.route("enumeration");
        self.watch.ctx.phase("enumerating")
    }

    pub fn is_save_due(&self) -> bool {
        self.checkpoint.as_ref().is_some_and(Checkpoint::is_due)
    }

    fn save_if_due(&mut self) -> Result<()> {
        if self.is_save_due() { self.save() } else { Ok(()) }
    }

    pub fn save(&mut self) -> Result<()> {
        let Some(checkpoint) = &mut self.checkpoint else { return Ok(()) };
        checkpoint.save(|| {
            let basis = match &self.bench {
                Some(bench) => {
                    self.watch.ctx.aside(|ctx| self.lattice.settled(bench, ctx))?.to_stored()
                }
                None => self.lattice.basis.to_stored(),
            };
            Ok((basis, self.achieved.clone()))
        })
    }

    /// Notes that the exhaustive search has got to the `cursor`. `update` adds what it has found until there.
    pub fn reach(
        &mut self,
        cursor: Option<Cursor>,
        update: impl FnOnce(&mut Achieved, &Lattice),
    ) -> Result<()> {
        if self.checkpoint.is_none() || cursor.is_none() {
            return Ok(());
        }
        self.achieved.cursor = cursor;
        update(&mut self.achieved, &self.lattice);
        self.save_if_due()
    }

    /// How to end a search that `takes_chances`, if its proof would take so many `nanoseconds`. With no memory for a
    /// sieve that would do, pruning takes its place.
    pub fn effort(&self, takes_chances: bool, nanoseconds: f64) -> Effort {
        let is_begun = self.achieved.cursor.is_some();
        if takes_chances && nanoseconds > LONG_PROOF && !is_begun {
            Effort::Scout(f64::INFINITY)
        } else {
            Effort::Proof
        }
    }
}

fn cost(needs: &Needs, profile: impl Fn(Range<usize>) -> Vec<f64>) -> f64 {
    let nodes = needs
        .iter()
        .map(|(levels, radius, count)| count * estimate::nodes(&profile(levels.clone()), *radius));
    NODE_NANOSECONDS * nodes.sum::<f64>()
}

/// The bits that stand for a search among `n` vectors, when a job decides whether to start threads.
pub(super) fn bits_of_search(matrix: &Matrix) -> usize {
    if matrix.nrows().min(matrix.ncols()) >= 32 { usize::MAX } else { matrix.bits() / 8 }
}
