//! gcd, solve, hnf, saturate, relation and minpoly, through the library and the command line.

#[cfg(feature = "cli")]
mod cli;
mod linear;
mod minpoly;
mod relation;
mod support;
