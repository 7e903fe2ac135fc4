//! LLL-reduced bases of integer kernels and other lattices, with every basis proved.
//!
//! Vectors are rows throughout. Each job is one function that takes a [`Matrix`] and options.
//!
//! ```
//! use ortholat::{KernelOptions, Matrix, kernel};
//!
//! let equation = Matrix::from_rows([[6, 10, 15]])?;
//! let answer = kernel(&equation, &KernelOptions::default())?;
//! assert_eq!(answer.basis.nrows(), 2);
//! # Ok::<(), ortholat::Error>(())
//! ```

mod analysis;
mod arith;
mod certify;
#[cfg(feature = "cli")]
mod cli;
mod error;
mod formats;
mod job;
mod kernel;
mod lll;
mod matrix;
mod problems;
mod reduce;
mod search;
mod short;
mod verify;

pub use analysis::{
    Analysis, AnalyzeOptions, Potential, Profile, Swap, SwapBounds, SweepPoint, analyze,
};
#[cfg(feature = "_benchmarks")]
#[doc(hidden)]
pub use reduce::benchmarks::run_benchmarks;
// For the binary and the Python package; no part of the stable interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run as run_command_line;
pub use error::{Error, Result};
pub use formats::{
    Format, ReadOptions, Reading, WriteOptions, parse_number, read_matrix, write_matrix,
};
pub use job::{
    options::{Hook, Options, Progress},
    report::Report,
};
pub use kernel::{Kernel, KernelOptions, Method, Scale, kernel};
pub use lll::{Lll, LllOptions, lll};
pub use matrix::Matrix;
pub use problems::{
    Approximation, CheckOptions, Gcd, GcdOptions, Hnf, HnfOptions, MinpolyOptions, Relation,
    RelationOptions, RelationStatus, SaturateOptions, Saturation, Solution, SolveOptions, Verdict,
    check, gcd, hnf, minpoly, relation, saturate, solve,
};
pub use short::{
    Bkz, BkzOptions, Cvp, CvpOptions, EnumerateOptions, Enumeration, SearchOptions, SearchStatus,
    Svp, SvpOptions, bkz, cvp, enumerate, enumerate_with, svp,
};

/// An integer of any length: `IBig` of the `dashu` crate, version 0.6.
///
/// ```
/// assert_eq!(ortholat::Integer::from(2).pow(64).to_string(), "18446744073709551616");
/// ```
pub type Integer = dashu::integer::IBig;

/// A fraction in lowest terms: `RBig` of the `dashu` crate, version 0.6.
///
/// ```
/// assert_eq!("6/8".parse::<ortholat::Rational>().unwrap().to_string(), "3/4");
/// ```
pub type Rational = dashu::rational::RBig;
