//! Reduction past LLL. A [`workbench`] holds the exact vectors, [`sweeps`] search windows of their picture, and a
//! [`schedule`] raises the block size.

mod schedule;
mod sweeps;
mod workbench;

pub(crate) use schedule::{Bkz, Ladder, Stage};
pub(crate) use workbench::Workbench;
