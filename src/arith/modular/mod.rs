//! Exact linear algebra by way of word-size moduli, whose residues are held in doubles.

mod answers;
mod bounds;
mod cost;
mod determinant;
mod dixon;
mod echelon;
mod elimination;
mod factor;
mod fraction_free;
pub(crate) mod hermite;
mod howell;
mod lanes;
mod lifting;
mod modulus;
mod reconstruct;
mod remainders;
mod residues;
mod solve;
#[cfg(test)]
mod tests;

pub(crate) use answers::{RankProfile, Solution, complement};
pub(crate) use cost::Cost;
pub(crate) use determinant::determinant;
pub(crate) use echelon::{
    echelon, independent_minor, is_onto_modulo, rank_lower_bound, rank_profile, second_minor, solve,
};
pub(crate) use howell::howell;

use elimination::eliminate;
use modulus::Modulus;

use crate::context::Context;

/// After so many unlucky primes, fraction-free elimination takes over.
const TRIES: usize = 16;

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
