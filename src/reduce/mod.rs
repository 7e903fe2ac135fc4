//! Lattice reduction. Floating point picks the steps, and exact data changes only by unimodular
//! matrices, so rounding errors can cost time but not correctness. Nothing here is proved reduced.
//!
//! [`drivers`] hold the exact data and choose what to do with it, [`doubles`] find the steps, and the
//! [`exact`] LLL is the last resort. `docs/architecture.md` has a glossary.

#[cfg(feature = "_benchmarks")]
pub(crate) mod benchmarks;
pub(crate) mod blockwise;
pub(crate) mod doubles;
mod drivers;
pub(crate) mod exact;
#[cfg(test)]
mod tests;
pub(crate) mod thresholds;

pub(crate) use drivers::{
    conditioning::{is_well_conditioned, starts_well_conditioned},
    finish::{Witness, fully},
    nearest::{nearest_plane, shorten},
    rounds::{lift::cost_per_bit, precise::size_reduced_gram},
    route::{if_easy, roughly},
    separate::separate,
};
