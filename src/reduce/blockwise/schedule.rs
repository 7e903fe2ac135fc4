//! The order of sweeps. Small blocks come first, as they do most of the work of large ones for far less.

use super::{
    sweeps::{Sweep, block_for},
    workbench::Workbench,
};
use crate::{
    Error, Result,
    arith::IntMatrix,
    job::{context::Context, report::slope},
    search::{
        estimate::gaussian_radius,
        pump::{self, LEAST_DIMENSION},
        watch::Watch,
    },
};

/// Block sizes rise by this much, from about the least one that pays.
const STEP: usize = 6;
const FIRST_BLOCK: usize = 12;
/// Tours give way to larger blocks, or end, once they lower the slope by less than these shares of it.
const GAIN: f64 = 0.02;
const LAST_GAIN: f64 = 0.01;
/// Pumps scatter the slope by about this share. Their tours do not end on a larger loss, until there were so many.
const SCATTER: f64 = 0.002;
const MOST_TOURS: usize = 10;

/// Where a schedule stands. It goes into checkpoints.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Stage {
    /// The block sizes that are done with.
    pub rung: usize,
    /// The sweeps with the present one.
    pub sweeps: usize,
    /// The slope when the last tours began.
    pub slope: f64,
}

/// BKZ with blocks of a given size.
pub(crate) struct Bkz {
    /// The block sizes, rising.
    blocks: Vec<usize>,
    /// With the largest.
    tours: Option<usize>,
    n: usize,
}

impl Bkz {
    pub fn ensure_block(block: usize) -> Result<()> {
        if block >= 2 {
            Ok(())
        } else {
            Err(Error::Invalid(format!("the block size must be at least 2, not {block}")))
        }
    }

    pub fn new(block: usize, tours: Option<usize>, n: usize) -> Self {
        let mut blocks = Vec::from_iter((2..=block.min(n)).rev().step_by(STEP));
        blocks.truncate(blocks.iter().filter(|&&block| block >= FIRST_BLOCK).count().max(1));
        blocks.reverse();
        Self { blocks, tours, n }
    }

    pub fn is_done(&self, stage: Stage) -> bool {
        stage.rung >= self.blocks.len()
            || stage.rung + 1 == self.blocks.len() && self.tours == Some(0)
    }

    /// The share of the work that is done, by estimate.
    pub fn fraction(&self, stage: Stage) -> f64 {
        let costs =
            Vec::from_iter(self.blocks.iter().map(|&block| Sweep::new(block, self.n).cost(self.n)));
        let tours = stage.sweeps as f64
            / Sweep::new(self.blocks[stage.rung], self.n).per_tour(self.n) as f64;
        let own = match self.tours.filter(|_| stage.rung + 1 == costs.len()) {
            Some(all) => tours / all as f64,
            None => tours / (tours + 2.0),
        };
        (costs[..stage.rung].iter().sum::<f64>() + own * costs[stage.rung])
            / costs.iter().sum::<f64>()
    }

    /// All sweeps on the reduced `basis`. The result is nearly reduced.
    pub fn run(&self, basis: &IntMatrix, ctx: &Context) -> Result<IntMatrix> {
        ctx.phase("reducing in blocks")?;
        let (mut bench, mut stage) = (Workbench::new(basis, basis.ncols(), ctx)?, Stage::default());
        while !self.is_done(stage) && !bench.is_stalled() {
            ctx.advance(self.fraction(stage))?;
            self.step(&mut bench, &mut stage, 0.0, &Watch::new(None, 0, ctx))?;
        }
        Ok(bench.rows())
    }

    /// One sweep, as for [`Sweep::run`].
    pub fn step(
        &self,
        bench: &mut Workbench,
        stage: &mut Stage,
        goal: f64,
        watch: &Watch,
    ) -> Result<()> {
        let (block, is_last) = (self.blocks[stage.rung], stage.rung + 1 == self.blocks.len());
        let sweep = Sweep::new(block, self.n);
        if stage.sweeps == 0 {
            stage.slope = slope(bench.profile());
        }
        sweep.run(bench, stage.sweeps, goal, watch)?;
        if watch.is_over()? {
            return Ok(());
        }
        stage.sweeps += 1;
        let (per_tour, slope) = (sweep.per_tour(self.n), slope(bench.profile()));
        let is_done = match self.tours.filter(|_| is_last) {
            Some(tours) => stage.sweeps / per_tour >= tours,
            None if per_tour > 1 && !is_last => stage.sweeps >= per_tour,
            // The slope is bounded below, so it cannot gain for ever.
            None if stage.sweeps.is_multiple_of((2 * per_tour).max(4)) => {
                let gain = std::mem::replace(&mut stage.slope, slope) - slope;
                let (share, tours) = (gain / slope.abs().max(0.01), stage.sweeps / per_tour);
                let is_unlucky = per_tour > 1 && share < -SCATTER && tours < MOST_TOURS;
                tours >= 4 && !is_unlucky && share <= if is_last { LAST_GAIN } else { GAIN }
            }
            None => false,
        };
        if is_done {
            (stage.rung, stage.sweeps) = (stage.rung + 1, 0);
        }
        Ok(())
    }
}

/// Ever stronger reduction, for as long as a search gains by it: tours by enumeration, and then larger and larger
/// sieves. Once lifts can reach through the whole basis, one pump takes the place of a tour.
pub(crate) struct Ladder {
    pub n: usize,
    /// Whether the search will rely on [`Self::covers`].
    pub is_trusting: bool,
}

/// Each sieve has so many dimensions more than the last.
const RISE: usize = 4;
/// Lifts reach through so many vectors.
const REACH: usize = 55;
/// A pool has most likely met a vector of this squared length, in units of the Gaussian heuristic.
const COVERED: f64 = 1.15;
/// The block sizes before the first sieve.
const ENUMERATED: [usize; 4] = [12, 20, 28, 34];

impl Ladder {
    /// The dimension of the sieve at a rung, if it has one.
    pub fn sieve(&self, rung: usize) -> Option<usize> {
        Some(LEAST_DIMENSION + 6 + RISE * rung.checked_sub(ENUMERATED.len())?)
    }

    /// The sweep at a rung, and how often it runs. `None` past the top, or past the memory.
    fn rung(&self, rung: usize) -> Option<(Sweep, usize)> {
        let Some(dimension) = self.sieve(rung) else {
            let (block, n) = (ENUMERATED[rung], self.n);
            let is_repeated = rung > 0 && ENUMERATED[rung - 1] >= n;
            return (!is_repeated).then(|| (Sweep::new(block, n), 2 * n / block + 1));
        };
        if dimension > self.n || !pump::fits(dimension, 1) {
            return None;
        }
        if self.n <= dimension + REACH {
            return Some((Sweep::whole(dimension, self.n, self.is_trusting), 1));
        }
        let sweep = Sweep::new(block_for(dimension), self.n);
        Some((sweep, sweep.per_tour(self.n).max(4)))
    }

    /// The nanoseconds of a rung, roughly; `None` if there is none.
    pub fn cost(&self, rung: usize) -> Option<f64> {
        let (sweep, count) = self.rung(rung)?;
        Some(sweep.cost(self.n) * count as f64 / sweep.per_tour(self.n) as f64)
    }

    /// One sweep, as for [`Sweep::run`].
    pub fn step(
        &self,
        bench: &mut Workbench,
        stage: &mut Stage,
        goal: f64,
        watch: &Watch,
    ) -> Result<()> {
        let Some((sweep, count)) = self.rung(stage.rung) else { return Ok(()) };
        watch.ctx.advance(stage.sweeps as f64 / count as f64)?;
        sweep.run(bench, stage.sweeps, goal, &Watch { follows_pump: count == 1, ..*watch })?;
        if !watch.is_over()? {
            stage.sweeps += 1;
        }
        if stage.sweeps >= count {
            (stage.rung, stage.sweeps) = (stage.rung + 1, 0);
        }
        Ok(())
    }

    /// Whether a sieve of this `dimension` has most likely met the vectors within this `radius`: whether their
    /// projections are short enough to be in its pool.
    pub fn covers(dimension: usize, profile: &[f64], radius: f64) -> bool {
        let (n, dimension) = (profile.len(), dimension.min(profile.len()));
        let projection = radius + (dimension as f64 / n as f64).log2() / 2.0;
        dimension + RISE > n
            || projection <= gaussian_radius(&profile[n - dimension..]) + COVERED.log2() / 2.0
    }
}
