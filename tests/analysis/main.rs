//! The embedding and the analysis of its swaps, against a plain rational LLL.

mod bounds;
#[cfg(feature = "cli")]
mod command;
mod embedding;
mod inputs;
#[cfg(feature = "plot")]
mod pictures;
mod reference;
mod swaps;
