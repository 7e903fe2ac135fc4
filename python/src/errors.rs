//! From the library's errors to Python's.

use ortholat::Error;
use pyo3::{
    exceptions::{PyMemoryError, PyRuntimeError, PyValueError},
    prelude::*,
};

/// The exception for `error`.
pub fn raise(error: Error) -> PyErr {
    match error {
        Error::Internal(_) | Error::Cancelled => PyRuntimeError::new_err(error.to_string()),
        _ if error.is_out_of_memory() => PyMemoryError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}
