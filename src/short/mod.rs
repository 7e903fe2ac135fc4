//! Past LLL: `bkz`, `svp`, `cvp` and `enumerate`.
//!
//! Each starts from a reduced [`lattice`], which a [`climb`] improves for as long as that pays. The [`exhaustive`]
//! search then proves its answer. A [`checkpoint`] keeps the work.

mod bkz;
mod checkpoint;
mod climb;
mod cvp;
mod enumerate;
mod exhaustive;
mod few;
mod lattice;
mod options;
mod svp;
mod targets;

pub use bkz::{Bkz, BkzOptions, bkz};
pub use cvp::{Cvp, CvpOptions, cvp};
pub use enumerate::{EnumerateOptions, Enumeration, enumerate, enumerate_with};
pub use options::{SearchOptions, SearchStatus};
pub use svp::{Svp, SvpOptions, svp};
