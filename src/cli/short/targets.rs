//! `--target`.

use std::path::Path;

use crate::{Format, Matrix, ReadOptions, read_matrix};

use super::super::{
    common::Common,
    input,
    list::list,
    status::{Failure, Outcome},
};

/// The targets in `argument`, as rows: a list of numbers, a matrix, or `@FILE`. A single row or column of the right
/// `length` is one target, whichever way vectors lie.
pub fn targets(argument: &str, length: usize, common: &Common) -> Outcome<Matrix> {
    // A target is a point, so its decimals are meant as they stand.
    let options =
        ReadOptions { expected: Some(Format::Plain), as_written: true, ..ReadOptions::default() };
    let is_matrix = argument.contains([';', '\n']) || argument.matches(['[', '{']).count() > 1;
    let matrix = match argument.strip_prefix('@') {
        Some(path) => input::read(Path::new(path), options, common)?.0,
        None if is_matrix => {
            read_matrix(argument.as_bytes(), &options)
                .map_err(|error| Failure(format!("--target: {error}")))?
                .matrix
        }
        None => Matrix::from_rows([list(&[argument], common)?])?,
    };
    Ok(match (matrix.nrows(), matrix.ncols()) {
        (1, ncols) if ncols == length || length > 1 => matrix,
        (nrows, 1) if nrows == length || length > 1 => matrix.transpose(),
        (_, 1) => matrix,
        (1, _) => matrix.transpose(),
        _ => common.as_rows(matrix),
    })
}
