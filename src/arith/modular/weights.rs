//! Random choices that the job's input fixes.

use crate::job::context::Context;

/// Pseudo-random 16-bit weights. They steer searches and decide nothing.
#[derive(Default)]
pub(crate) struct Weights(u64);

impl Weights {
    /// The sequence that belongs to the job's input.
    pub fn of(ctx: &Context) -> Self {
        Self(ctx.seed)
    }

    pub fn draw(&mut self) -> u16 {
        // The top bits of Knuth's MMIX generator.
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 48) as u16
    }
}
