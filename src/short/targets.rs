//! The search for closest vectors. Stronger reduction alternates with tries at the targets, as one that lies near the
//! lattice is settled long before a typical one would be.

use super::{
    climb::{Climb, LONG_PROOF, Needs},
    exhaustive::{Cursor, Effort, Finds, Found, Pause, Residual, Search, Space},
    lattice::{Lattice, Target},
};
use crate::{
    Integer, Matrix, Rational, Result,
    arith::IntMatrix,
    job::parallel,
    reduce::blockwise::Ladder,
    search::{
        estimate::NODE_NANOSECONDS,
        pump::{self, LEAST_DIMENSION},
        watch::Watch,
        window::Window,
    },
    verify,
};

/// So many targets stand for all in estimates.
const SAMPLE: usize = 8;
/// Targets that take fewer nanoseconds each are searched side by side, about a second's worth at a time.
const SIDE_BY_SIDE: f64 = 5e7;
/// Reduction goes on for this many times the cost of a try at the targets.
const PATIENCE: f64 = 4.0;

/// The numbers are those of checkpoints.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standing {
    Open = 0,
    /// No vector is closer, or none is within the goal.
    Proved = 1,
    /// The same, most likely.
    Likely = 2,
    WithinGoal = 3,
}

pub(super) struct Pursuit {
    pub target: Target,
    goal: Option<Integer>,
    /// Its coefficients are those of the generators.
    pub best: Found,
    pub standing: Standing,
}

pub(super) struct Targets {
    pub all: Vec<Pursuit>,
    is_likely: bool,
    takes_chances: bool,
}

impl Targets {
    pub fn new(
        targets: &Matrix,
        is_likely: bool,
        goal: Option<&Rational>,
        climb: &Climb,
    ) -> Result<Self> {
        let (lattice, stored, numerators) =
            (&climb.lattice, &climb.achieved.found, targets.numerators());
        if stored.nrows() > 0
            && (stored.nrows(), stored.ncols()) != (targets.nrows(), lattice.generators() + 1)
        {
            return Err(climb.damaged());
        }
        let all = targets.sparse_rows().iter().enumerate().map(|(i, row)| {
            let target = lattice.target(numerators.row(i), &row.denominator);
            let mut coefficients = if i < stored.nrows() {
                stored.row(i).to_vec()
            } else {
                vec![Integer::ZERO; lattice.generators() + 1]
            };
            let code = coefficients.pop();
            let standings =
                [Standing::Open, Standing::Proved, Standing::Likely, Standing::WithinGoal];
            let standing = standings
                .into_iter()
                .find(|&own| code == Some((own as u8).into()))
                .ok_or_else(|| climb.damaged())?;
            let norm = lattice.distance(&lattice.vector(&coefficients), Some(&target));
            let goal = goal.map(|goal| lattice.scaled(goal, &target.denominator));
            Ok(Pursuit { target, goal, best: Found { norm, coefficients }, standing })
        });
        Ok(Self {
            all: all.collect::<Result<_>>()?,
            is_likely,
            takes_chances: is_likely || goal.is_some(),
        })
    }

    /// For a checkpoint: each target's coefficients, and then its standing.
    fn stored(&self, lattice: &Lattice) -> IntMatrix {
        let row =
            |one: &Pursuit| [&one.best.coefficients[..], &[(one.standing as u8).into()]].concat();
        IntMatrix::from_rows(lattice.generators() + 1, self.all.iter().map(row).collect())
    }

    fn open(&mut self) -> impl Iterator<Item = &mut Pursuit> {
        self.all.iter_mut().filter(|one| one.standing == Standing::Open)
    }

    fn record(&self, climb: &mut Climb) {
        if climb.checkpoint.is_some() {
            climb.achieved.found = self.stored(&climb.lattice);
        }
    }

    pub fn search(&mut self, climb: &mut Climb) -> Result<()> {
        let (watch, n) = (climb.watch, climb.lattice.rank() as f64);
        climb.settle()?;
        let mut space = climb.lattice.space(watch.ctx)?;
        let mut needs = self.needs(&climb.lattice, &space)?;
        if !self.takes_chances {
            climb.announce(&needs)?;
        }
        // Each turn climbs a rung at least.
        while climb.next_rung(climb.cost(&needs)).is_some() && !watch.is_over()? {
            let open = self.open().count() as f64;
            let (mut spent, mut sieve) = (0.0, None);
            while let Some(cost) = climb.next_rung(climb.cost(&needs)) {
                if spent > PATIENCE * n * n * (50.0 * n + 200.0 * open) || watch.is_over()? {
                    break;
                }
                (spent, sieve) = (spent + cost, climb.climb_rung(None, false)?);
            }
            climb.settle()?;
            space = climb.lattice.space(watch.ctx)?;
            if self.takes_chances || climb.next_rung(climb.cost(&needs)).is_some() {
                self.try_all(climb, &space, spent / NODE_NANOSECONDS / open, sieve)?;
                needs = self.needs(&climb.lattice, &space)?;
                self.record(climb);
            }
        }
        let each = climb.cost(&needs) / self.open().count().max(1) as f64;
        let effort = climb.effort(self.takes_chances, each);
        if !watch.is_over()? {
            climb.begin_proof()?;
            self.finish(climb, &space, effort, each)?;
        }
        for one in self.open() {
            one.round(&climb.lattice, &space)?;
        }
        self.record(climb);
        climb.save()
    }

    /// The enumerations that would settle the open targets.
    fn needs(&mut self, lattice: &Lattice, space: &Space) -> Result<Needs> {
        let (count, mut needs) = (self.open().count(), Needs::new());
        let stride = count.div_ceil(SAMPLE).max(1);
        for one in self.open().step_by(stride) {
            let residual = one.round(lattice, space)?;
            for (levels, radius) in one.tiers(&residual, space) {
                needs.push((
                    levels.clone(),
                    radius.min(space.likely_radius(levels)),
                    stride as f64,
                ));
            }
        }
        Ok(needs)
    }

    /// Tries each open target with pruned passes of so many `nodes`, and with a `sieve` if that may settle it.
    fn try_all(
        &mut self,
        climb: &Climb,
        space: &Space,
        nodes: f64,
        sieve: Option<usize>,
    ) -> Result<()> {
        let (lattice, watch) = (&climb.lattice, &climb.watch);
        watch.ctx.phase("trying the targets")?;
        let (is_likely, sieve) = (self.is_likely, sieve.filter(|_| self.takes_chances));
        for (index, one) in self.open().enumerate() {
            if !one.enumerate(
                lattice,
                space,
                Effort::Scout(nodes),
                None,
                watch,
                &mut |_, _, _| Ok(()),
            )? {
                break;
            }
            let Some(dimension) = sieve.filter(|_| one.standing == Standing::Open) else {
                continue;
            };
            let is_covered =
                one.sieve(lattice, space, dimension, index, watch)? && !watch.is_over()?;
            // A goal that is likely out of reach is worth a short proof of that.
            let is_long = || {
                let tiers = one.tiers(&lattice.residual(&one.target, space), space).into_iter();
                climb.cost(&tiers.map(|(levels, radius)| (levels, radius, 1.0)).collect())
                    > LONG_PROOF
            };
            if is_covered && one.standing == Standing::Open && (is_likely || is_long()) {
                one.standing = Standing::Likely;
            }
        }
        Ok(())
    }

    /// Enumerates around each open target, which takes about so many `nanoseconds`.
    fn finish(
        &mut self,
        climb: &mut Climb,
        space: &Space,
        effort: Effort,
        nanoseconds: f64,
    ) -> Result<()> {
        let (watch, count) = (climb.watch, self.all.len());
        let ending = if effort == Effort::Proof { Standing::Proved } else { Standing::Likely };
        let conclude = |one: &mut Pursuit, is_complete: bool| {
            if is_complete && one.standing == Standing::Open {
                one.standing = ending;
            }
        };
        while climb.achieved.finished < count && !watch.is_over()? {
            let (first, cursor) = (climb.achieved.finished, climb.achieved.cursor.clone());
            watch.ctx.advance(first as f64 / count as f64)?;
            let mut end = first + 1;
            if nanoseconds < SIDE_BY_SIDE && cursor.is_none() {
                end = count.min(first + (1e9 / (nanoseconds + 1e4)) as usize);
                let open =
                    self.all[first..end].iter_mut().filter(|one| one.standing == Standing::Open);
                let search = |one: &mut Pursuit| {
                    let is_complete = one.enumerate(
                        &climb.lattice,
                        space,
                        effort,
                        None,
                        &watch,
                        &mut |_, _, _| Ok(()),
                    )?;
                    conclude(one, is_complete);
                    Ok(())
                };
                parallel::map(end > first + 1, open, search).into_iter().collect::<Result<()>>()?;
            } else if self.all[first].standing == Standing::Open {
                self.record(climb);
                let lattice = climb.lattice.clone();
                let pause = &mut |finds: &mut Finds, cursor, fraction: Option<f64>| {
                    fraction
                        .map(|own| watch.ctx.advance((first as f64 + own) / count as f64))
                        .transpose()?;
                    climb.reach(cursor, |achieved, lattice| {
                        finds.best.iter().for_each(|best| {
                            achieved.found.set_at((first, 0), lattice.coefficients_of(best))
                        });
                    })
                };
                let is_complete =
                    self.all[first].enumerate(&lattice, space, effort, cursor, &watch, pause)?;
                conclude(&mut self.all[first], is_complete);
            }
            if self.all[first..end].iter().all(|one| one.standing != Standing::Open) {
                (climb.achieved.finished, climb.achieved.cursor) = (end, None);
            }
            if climb.is_save_due() {
                self.record(climb);
                climb.save()?;
            }
        }
        Ok(())
    }
}

impl Pursuit {
    /// Takes this combination of the basis if it is closer, after a check of its distance.
    fn offer(&mut self, found: &Found, lattice: &Lattice) -> Result<()> {
        if found.norm < self.best.norm {
            let coefficients = lattice.coefficients_of(found).into_rows().concat();
            let norm = lattice.distance(&lattice.vector(&coefficients), Some(&self.target));
            verify::ensure(norm == found.norm, "the vector has the distance that was found")?;
            self.best = Found { norm, coefficients };
        }
        if self.goal.as_ref().is_some_and(|goal| self.best.norm <= *goal) {
            self.standing = Standing::WithinGoal;
        }
        Ok(())
    }

    /// Takes the nearest plane's vector, and gives what that leaves.
    fn round(&mut self, lattice: &Lattice, space: &Space) -> Result<Residual> {
        let residual = lattice.residual(&self.target, space);
        self.offer(&Found::from(&residual), lattice)?;
        Ok(residual)
    }

    fn tiers(&self, residual: &Residual, space: &Space) -> Vec<(std::ops::Range<usize>, f64)> {
        let bound = self.goal.clone().unwrap_or(&self.best.norm - Integer::ONE);
        if self.standing == Standing::Open { space.tiers(residual, &bound) } else { Vec::new() }
    }

    /// False if the time ran out.
    fn enumerate(
        &mut self,
        lattice: &Lattice,
        space: &Space,
        effort: Effort,
        cursor: Option<Cursor>,
        watch: &Watch,
        pause: Pause,
    ) -> Result<bool> {
        let residual = self.round(lattice, space)?;
        if self.standing != Standing::Open {
            return Ok(true);
        }
        let mut finds = Finds::nearer(&self.best.norm, self.goal.as_ref(), Some(&residual), space);
        let is_complete = Search { space, finds: &mut finds, effort, watch, pause: &mut *pause }
            .run(residual, cursor)?;
        finds.best.iter().try_for_each(|found| self.offer(found, lattice))?;
        Ok(is_complete)
    }

    /// Sieves the lattice with the target for one more vector, a little above it (Kannan, 1987). Returns whether a
    /// sieve of this `dimension` has most likely met any closer vector.
    fn sieve(
        &mut self,
        lattice: &Lattice,
        space: &Space,
        dimension: usize,
        index: usize,
        watch: &Watch,
    ) -> Result<bool> {
        let mut residual = self.round(lattice, space)?;
        let tiers = self.tiers(&residual, space);
        let Some((levels, radius)) = tiers.into_iter().max_by_key(|(levels, _)| levels.len())
        else {
            return Ok(false);
        };
        let (n, start) = (levels.len(), levels.start);
        if n < LEAST_DIMENSION {
            return Ok(false);
        }
        let (unit, dimension) = (radius.min(space.likely_radius(levels.clone())), dimension.min(n));
        // At this height, half of the sieve's vectors have the coefficient ±1 for the target.
        let height = (n as f64).sqrt().recip();
        let mut window = Window::from_fn(n + 1, |i, j| {
            let norm = || (space.profile[start + j] - unit).exp2();
            match (i, j) {
                _ if j == n => height,
                _ if i == n => space.centre(&residual, start + j) * norm(),
                _ if i == j => norm(),
                _ => space.mu(start + i, start + j) * norm(),
            }
        });
        let goal = if self.goal.is_some() {
            (2.0 * (radius - unit)).exp2() + height * height
        } else {
            0.0
        };
        if let Some(x) = pump::embedded(
            &mut window,
            dimension + 1,
            goal,
            watch.random((dimension, index)),
            watch,
        )? {
            levels
                .clone()
                .zip(&x)
                .for_each(|(j, &own)| space.subtract(&mut residual, &(-own * x[n]).into(), j));
            space.round(&mut residual, start);
            self.offer(&Found::from(&residual), lattice)?;
        }
        let tiers = self
            .tiers(&residual, space)
            .into_iter()
            .filter(|(own, _)| own.len() >= LEAST_DIMENSION);
        Ok(tiers
            .into_iter()
            .all(|(own, radius)| Ladder::covers(dimension, &space.profile[own], radius + 0.03)))
    }
}
