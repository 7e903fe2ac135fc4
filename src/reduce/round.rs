//! Rounds: look at the exact vectors, reduce the picture, and hand back an exact transform.

use super::{
    Halt, Step,
    factor::Factor,
    picture::Picture,
    sweep::{self, Goal},
    tableau::State,
    vectors::Vectors,
};
use crate::{arith::Planes, context::Context, tune};

/// With a loss beyond this many bits, a factor in doubles is not worth reducing.
const MAX_LOSS: f64 = 43.0;
/// The step of a precise round. Its size is limited only by what a transform holds.
const PRECISE_STEP: i64 = 16;
/// After this many rounds without progress pictures are precise; after twice as many, rounds stall.
const PATIENCE: usize = 3;

/// What one round passes on to the next.
pub(super) struct Rounds<'a> {
    pub ctx: &'a Context,
    /// Take every picture at high precision.
    pub precise: bool,
    /// The drop of the profile after the last round.
    pub drop: f64,
    /// Whether the last round met its goal.
    pub finished: bool,
    count: usize,
    /// The least measure of disorder since the last step, and the rounds since it fell.
    best: f64,
    strikes: usize,
}

impl<'a> Rounds<'a> {
    pub fn new(ctx: &'a Context) -> Self {
        Self { ctx, precise: false, drop: 0.0, finished: true, count: 0, best: f64::INFINITY, strikes: 0 }
    }

    /// To be called before work on other vectors.
    pub fn restart(&mut self) {
        (self.finished, self.best, self.strikes) = (true, f64::INFINITY, 0);
    }

    /// The bits by which the next round may raise the heavy columns.
    pub fn step(&self) -> i64 {
        let room = (tune!("BUDGET", 34.0) - self.drop) as i64;
        if room >= 8 { room } else { PRECISE_STEP }
    }

    /// A picture of `vectors` with the heavy columns raised by `step`, and its factor if doubles
    /// were enough.
    pub fn look(&mut self, vectors: &Vectors, step: i64, rise: f64) -> Step<(Picture, Option<Factor>)> {
        self.ctx.poll()?;
        self.count += 1;
        let expected = self.drop + step as f64;
        let doubles = !self.precise && self.strikes < PATIENCE && expected < MAX_LOSS;
        let factor = doubles.then(|| vectors.scaled(step).factor());
        let factor = factor.filter(|factor| factor.loss() <= MAX_LOSS);
        let picture = match &factor {
            Some(factor) => Picture::from_factor(factor, rise, self.count),
            None => {
                self.ctx.route("precise rounds");
                let loss = expected as usize + 2 * vectors.len().max(1).ilog2() as usize;
                Picture::precise(vectors.integers(step), loss, self.ctx)?
            }
        };
        #[cfg(test)]
        let picture = super::tests::sabotage(picture, factor.is_some());
        if step > 0 {
            self.restart();
        }
        // Swaps lower the potential and size reduction the lengths; both are bounded below.
        let disorder = picture.potential() + vectors.exponents(step).iter().sum::<i64>() as f64;
        if disorder < self.best - 1e-3 {
            (self.best, self.strikes) = (disorder, if self.strikes < PATIENCE { 0 } else { PATIENCE });
        } else {
            self.strikes += 1;
        }
        if self.strikes > 2 * PATIENCE { Err(Halt::Stalled) } else { Ok((picture, factor)) }
    }

    /// Reduces `picture` towards `goal`, and returns the transform.
    pub fn reduce(&mut self, picture: &mut Picture, goal: Goal) -> Step<Planes> {
        let tableau = &mut picture.tableau;
        let t0 = std::time::Instant::now();
        let d0 = tableau.drop_bits();
        sweep::reduce(tableau, goal, self.ctx)?;
        if tune!("TRACE", 0.0) as usize > 0 && tableau.n >= tune!("TRACE", 0.0) as usize { eprintln!("round n {} drop {:.1} -> {:.1} swaps {} {:?} T {:.1} strikes {} {:?}", tableau.n, d0, tableau.drop_bits(), tableau.swaps, tableau.state, crate::arith::float::largest(tableau.transform()).log2(), self.strikes, t0.elapsed()); }
        self.finished = tableau.state == State::Working;
        if tableau.state != State::Stale {
            self.drop = tableau.drop_bits().min(1000.0);
        }
        self.ctx.record(|report| report.swaps += tableau.swaps);
        picture.transform()
    }
}

/// The goal on the way: any more work on a basis that is about to be disturbed would be lost.
pub(super) fn loose_goal(n: usize) -> Goal {
    Goal { delta: if n <= 48 { tune!("DSMALL", 0.75) } else { tune!("DLARGE", 0.9) }, complete: false }
}
