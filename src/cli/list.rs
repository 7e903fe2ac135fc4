//! A list of exact numbers, typed or from a matrix file.

use std::path::Path;

use crate::{Format, Rational, ReadOptions};

use super::{
    common::Common,
    input,
    numbers::{items, split, typed},
    status::{Failure, Outcome},
};

/// The exact numbers in `arguments`. Each is a number, a list such as `1,2,3`, or `@FILE` with
/// one row or one column in any matrix format.
pub fn list(arguments: &[impl AsRef<str>], common: &Common) -> Outcome<Vec<Rational>> {
    let mut numbers = Vec::new();
    for argument in items(arguments)? {
        let Some(path) = argument.strip_prefix('@') else {
            for word in split(argument)? {
                let is_file = || Path::new(word).is_file();
                let hint = |message| {
                    if is_file() {
                        format!("{message}; to read that file, write @{word}")
                    } else {
                        message
                    }
                };
                numbers.push(typed(word).map_err(hint).map_err(Failure)?);
            }
            continue;
        };
        let options = ReadOptions { expected: Some(Format::Plain), ..ReadOptions::default() };
        let (matrix, _) = input::read(Path::new(path), options, common)?;
        let (m, n) = (matrix.nrows(), matrix.ncols());
        if m > 1 && n > 1 {
            return Err(Failure(format!("{path}: expected one row or one column, found {m}×{n}")));
        }
        numbers.extend((0..m * n).filter_map(|k| matrix.get(k / n, k % n)));
    }
    Ok(numbers)
}
