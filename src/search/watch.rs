//! What a long search looks at now and then.

use std::{hash::Hash, time::Instant};

use fastrand::Rng;

use crate::{
    Result,
    job::context::{Context, hash},
};

#[derive(Clone, Copy)]
pub(crate) struct Watch<'a> {
    pub ctx: &'a Context,
    pub deadline: Option<Instant>,
    pub seed: u64,
    /// Whether one pump is all of the present phase.
    pub follows_pump: bool,
}

impl<'a> Watch<'a> {
    pub fn new(deadline: Option<Instant>, seed: u64, ctx: &'a Context) -> Self {
        Self { ctx, deadline, seed, follows_pump: false }
    }

    /// Says how much of a pump is done.
    pub fn in_pump(&self, fraction: f64) -> Result<()> {
        if self.follows_pump { self.ctx.advance(fraction) } else { Ok(()) }
    }

    /// Whether the time is up. The hook may cancel the job here.
    pub fn is_over(&self) -> Result<bool> {
        self.ctx.poll()?;
        Ok(self.deadline.is_some_and(|deadline| Instant::now() >= deadline))
    }

    /// The random numbers for one `task`, which owe nothing to the order in which tasks run.
    pub fn random(&self, task: impl Hash) -> Rng {
        Rng::with_seed(hash((self.seed, task)))
    }
}
