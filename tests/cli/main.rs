//! The command line and the formats, through the built program.

mod commands;
mod harness;
#[cfg(target_os = "linux")]
mod limits;
mod output;
mod reading;
mod refusals;
mod round_trip;
#[cfg(target_os = "linux")]
mod terminal;
mod writing;
