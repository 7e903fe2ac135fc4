//! `ortholat._native`: the library and its command line, for the Python package.
//!
//! The package's Python side checks the caller's objects and reduces them to the few plain shapes
//! that `_native.pyi` lists. This side converts those, runs the job and returns its fields.

mod analysis;
mod errors;
mod input;
mod job;
mod lattices;
mod output;
mod problems;
mod short;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the command line, the program's name first, and returns its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| ortholat::run_command_line(arguments))
}

/// The compiled part of ortholat. It is private.
#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        analysis::analyze,
        command,
        lattices::{check, kernel, lll},
        problems::{gcd, hnf, minpoly, relation, saturate, solve},
        short::{bkz, cvp, enumerate, svp},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
