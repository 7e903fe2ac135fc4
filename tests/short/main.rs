//! bkz, svp, cvp and enumerate, through the library and the command line.

mod blocks;
mod brute_force;
#[cfg(feature = "cli")]
mod cli;
mod known;
mod large;
mod oracle;
mod resuming;
#[allow(dead_code)]
#[path = "../problems/support.rs"]
mod support;
