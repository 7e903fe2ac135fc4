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
mod weights;

pub(crate) use answers::{RankProfile, Solution, complement};
pub(crate) use cost::Cost;
pub(crate) use determinant::determinant;
pub(crate) use echelon::{
    echelon, independent_minor, is_onto_modulo, rank_lower_bound, rank_profile, second_minor, solve,
};
pub(crate) use howell::howell;
pub(crate) use weights::Weights;

use elimination::eliminate;
use modulus::{Modulus, TRIES};
