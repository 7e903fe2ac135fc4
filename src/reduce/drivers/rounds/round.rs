//! Rounds: look at the exact vectors, reduce the picture, and hand back an exact transform.

use super::{peel, picture::Picture, transform::Transform, vectors::Vectors};
use crate::{
    job::context::Context,
    reduce::{
        doubles::{
            block::MAX_BLOCK,
            factor::Factor,
            gso::State,
            sweep::{self, Goal},
        },
        drivers::halt::{Halt, Step},
        thresholds::{MAX_LOSS, PEELING_LOSS},
    },
};

/// A step longer than this is halved before more precision is tried.
const SHORT_STEP: i64 = 16;
/// While feeding, any rise of the profile beyond this many bits is squeezed out.
pub(crate) const FEEDING_RISE: f64 = 4.0;
const FEW_VECTORS: usize = 16;
/// With more walls than this, a profile counts as a ladder.
const FEW_WALLS: usize = 4;
/// After this many rounds without progress pictures are precise; after twice as many, rounds stall.
const PATIENCE: usize = 3;

/// What one round passes on to the next.
pub(crate) struct Rounds<'a> {
    pub ctx: &'a Context,
    /// The nanoseconds, by estimate, that ill-conditioned vectors may still take; 0 once they are spent.
    pub allowance: f64,
    /// The drop of the profile after the last round.
    pub drop: f64,
    /// Whether the last round met its goal.
    pub finished: bool,
    /// Whether it took a step, and so may have left the vectors behind a wall longer by that.
    pub is_rough: bool,
    overflowed: bool,
    /// The walls in the last picture.
    walls: usize,
    count: usize,
    /// The least potential since the last step, the least total length at that potential, and the
    /// rounds since either fell.
    best: (f64, i64),
    strikes: usize,
}

impl<'a> Rounds<'a> {
    pub fn new(ctx: &'a Context) -> Self {
        Self {
            ctx,
            allowance: f64::INFINITY,
            drop: 0.0,
            finished: true,
            is_rough: false,
            overflowed: false,
            walls: 0,
            count: 0,
            best: (f64::INFINITY, 0),
            strikes: 0,
        }
    }

    /// To be called before work on other vectors.
    pub fn restart(&mut self) {
        (self.finished, self.best, self.strikes) = (true, (f64::INFINITY, 0), 0);
    }

    /// The bits by which the next round may raise the heavy columns of `n` vectors.
    pub fn step(&self, n: usize) -> i64 {
        // Windows multiply their transforms into the whole one, which leaves less room for a step.
        let room = if n <= MAX_BLOCK { 34.0 - self.drop } else { (30.0 - self.drop).min(22.0) };
        // Along a ladder, the errors of size reduction add up from one wall to the next.
        (room as i64).clamp(10, if self.walls > FEW_WALLS { 24 } else { 34 })
    }

    /// One round with the heavy columns raised by `step`, or by less if that goes wrong. Returns the
    /// transform and the step taken.
    pub fn feed(&mut self, vectors: &Vectors, mut step: i64) -> Step<(Transform, i64)> {
        let drop = self.drop;
        loop {
            let may_halve = step > SHORT_STEP;
            let factor = self.factor(vectors, step);
            if factor.is_some() || !may_halve {
                let picture = self.picture(vectors, step, factor.as_ref(), FEEDING_RISE)?;
                // For so few vectors, a further round to finish would cost more than its swaps do.
                let is_last = step == 0 && vectors.len() <= FEW_VECTORS;
                let goal =
                    if is_last { final_goal(self.ctx, 0.8) } else { loose_goal(vectors.len()) };
                let transform = self.reduce(picture, goal)?;
                if !(self.overflowed && may_halve) {
                    self.is_rough = step > 0 && self.walls > 0;
                    return Ok((transform, step));
                }
            }
            (step, self.drop) = (step / 2, drop);
        }
    }

    /// The factor of `vectors` with the heavy columns raised by `step`, if doubles are enough.
    pub fn factor(&mut self, vectors: &Vectors, step: i64) -> Option<Factor> {
        if self.strikes >= PATIENCE {
            return None;
        }
        let factor = vectors.scaled(step).factor();
        let loss = factor.loss();
        if loss > PEELING_LOSS && vectors.len() > MAX_BLOCK {
            self.ctx.route("peeling");
            return peel::refine(vectors, step, factor, self.ctx);
        }
        (loss <= MAX_LOSS).then_some(factor)
    }

    /// A picture from `factor`, or a precise one. Stalls if rounds have stopped making progress.
    pub fn picture(
        &mut self,
        vectors: &Vectors,
        step: i64,
        factor: Option<&Factor>,
        rise: f64,
    ) -> Step<Picture> {
        self.ctx.poll()?;
        self.count += 1;
        let expected = self.drop + step as f64;
        let picture = match factor {
            Some(factor) => Picture::from_factor(factor, rise, self.count),
            None => {
                self.ctx.route("precise rounds");
                let loss = expected as i64 + 2 * i64::from(vectors.len().max(1).ilog2());
                Picture::precise(&vectors.integers(step), loss, self.ctx)?
            }
        };
        #[cfg(test)]
        let picture = crate::reduce::tests::sabotage(picture, factor.is_some());
        if step > 0 {
            self.restart();
        }
        // Swaps lower the potential and size reduction the lengths; both are bounded below.
        let (potential, length) = (picture.potential(), picture.length);
        let swapped = potential < self.best.0 - 1e-4;
        if swapped || length < self.best.1 {
            self.best = (if swapped { potential } else { self.best.0 }, length);
            self.strikes = if self.strikes < PATIENCE { 0 } else { PATIENCE };
        } else {
            self.strikes += 1;
            if self.strikes == PATIENCE {
                // What doubles made of the potential may have been too low.
                self.best.0 = f64::INFINITY;
            }
        }
        if self.strikes > 2 * PATIENCE { Err(Halt::Stalled) } else { Ok(picture) }
    }

    /// Reduces `picture` towards `goal`, and returns the transform.
    pub fn reduce(&mut self, mut picture: Picture, goal: Goal) -> Step<Transform> {
        self.walls = picture.walls();
        let gso = &mut picture.gso;
        sweep::reduce(gso, goal, self.ctx)?;
        self.finished = gso.state == State::Working;
        self.overflowed = gso.state == State::Stale;
        if !self.overflowed {
            self.drop = gso.drop_bits().min(1000.0);
        }
        self.ctx.record(|report| report.swaps += gso.swaps);
        Ok(picture.transform())
    }
}

/// The goal on the way: any more work on a basis that is about to be disturbed would be lost.
pub(crate) fn loose_goal(n: usize) -> Goal {
    // A low δ saves swaps, but steepens the profile, which high dimensions cannot afford.
    let delta = if n <= MAX_BLOCK {
        0.65
    } else if n <= 200 {
        0.8
    } else {
        0.9
    };
    Goal { delta, complete: false }
}

/// The δ that was asked for, with only this `part` of its distance from 1.
pub(crate) fn final_goal(ctx: &Context, part: f64) -> Goal {
    let slack = 1.0 - ctx.delta.to_f64().value();
    Goal { delta: (1.0 - slack * part).min(1.0 - 1e-6 * part), complete: true }
}
