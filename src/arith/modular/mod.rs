//! Exact linear algebra by way of word-size moduli, whose residues are held in doubles.

mod cost;
mod determinant;
mod echelon;
mod elimination;
mod factor;
mod fraction_free;
mod howell;
mod lifting;
mod modulus;
mod radix;
mod reconstruct;
mod solve;
#[cfg(test)]
mod tests;

pub(crate) use determinant::determinant;
pub(crate) use echelon::{
    Echelon, RankProfile, complement, echelon, independent_minor, rank_lower_bound, rank_profile,
};
pub(crate) use howell::howell;
pub(crate) use solve::{Solution, solve};

use elimination::eliminate;
use modulus::Modulus;

/// A fixed sequence of pseudo-random 16-bit weights. They steer searches and decide nothing.
#[derive(Default)]
pub(crate) struct Weights(u64);

impl Weights {
    pub fn draw(&mut self) -> u16 {
        // The top bits of Knuth's MMIX generator.
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 48) as u16
    }
}
