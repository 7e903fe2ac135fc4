//! Enumeration (Fincke and Pohst, 1985; Schnorr and Euchner, 1994): all points of a lattice in a ball.
//!
//! A [`tree`] has a level for each coefficient. A [`walker`] goes through it a batch of nodes at a time, and
//! [`waves`] share it out among threads.

mod real;
mod tree;
mod walker;
mod waves;

pub(crate) use tree::Tree;
pub(crate) use walker::{WIDTH, Walker};
pub(crate) use waves::{Harvest, Keep, Precision, Waves, is_up_to};
