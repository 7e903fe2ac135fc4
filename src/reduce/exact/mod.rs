//! LLL in integer arithmetic: the last resort, and the oracle of the tests.

pub(crate) mod integral_gso;
mod lll;

pub(crate) use lll::{gram_lll, lll, nearest_plane, observed_lll};
