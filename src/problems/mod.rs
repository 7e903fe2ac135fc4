//! What kernels are wanted for. Each job is a short layer over the engine, and checks its answer.

mod check;
mod gcd;
mod generators;
mod hnf;
mod relation;
mod saturate;
mod solve;

pub use check::{CheckOptions, Verdict, check};
pub use gcd::{Gcd, GcdOptions, gcd};
pub use hnf::{Hnf, HnfOptions, hnf};
pub use relation::{
    Approximation, MinpolyOptions, Relation, RelationOptions, RelationStatus, minpoly, relation,
};
pub use saturate::{SaturateOptions, Saturation, saturate};
pub use solve::{Solution, SolveOptions, solve};
