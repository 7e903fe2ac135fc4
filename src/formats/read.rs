//! Reading a matrix or a number.

use std::str::FromStr;

use super::{
    Format,
    fault::{Fault, Parsed, unexpected},
    number::Numbers,
};
use crate::{Error, Matrix, Rational, Result};

/// How [`read_matrix`] reads.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format; detected if `None`.
    pub format: Option<Format>,
}

/// The answer of [`read_matrix`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The matrix.
    pub matrix: Matrix,
    /// Its format, or fplll's if that cannot be written.
    pub format: Format,
    /// What was skipped.
    pub notes: Vec<String>,
}

/// Reads fplll's brackets or nested lists.
pub fn read_matrix(text: &[u8], options: &ReadOptions) -> Result<Reading> {
    let rows = nested_rows(text).map_err(|fault| locate(text, *fault))?;
    let detected = if text.contains(&b',') { Format::Json } else { Format::Fplll };
    let format = options.format.unwrap_or(detected);
    Ok(Reading { matrix: Matrix::from_rows(rows)?, format, notes: Vec::new() })
}

fn nested_rows(text: &[u8]) -> Parsed<Vec<Vec<Rational>>> {
    let mut numbers = Numbers::new(text.len(), false);
    let (mut rows, mut row, mut depth, mut at) = (Vec::new(), Vec::new(), 0, 0);
    while let Some(byte) = text.get(at) {
        match (byte, depth) {
            (b' ' | b',' | b'\n' | b'\r' | b'\t', _) => {}
            (b'[', 0 | 1) => depth += 1,
            (b']', 1) => depth = 0,
            (b']', 2) => {
                rows.push(std::mem::take(&mut row));
                depth = 1;
            }
            (_, 2) => {
                let (value, end) = numbers.scan(text, at)?;
                row.push(value);
                at = end - 1;
            }
            _ => return Err(unexpected(text, at, "`[`")),
        }
        at += 1;
    }
    if depth == 0 { Ok(rows) } else { Err(unexpected(text, at, "`]`")) }
}

fn locate(text: &[u8], fault: Fault) -> Error {
    let lines = text[..fault.at].split(|&b| b == b'\n');
    let (line, column) = (lines.clone().count(), lines.last().map_or(0, <[u8]>::len) + 1);
    if fault.past_limit {
        return Error::Limit(fault.message);
    }
    Error::Parse { line, column, message: fault.message }
}

/// Reads one exact number: `-12`, `3/4`, `0.99`, `1e30`, `0xff`, `2^127-1`.
pub fn parse_number(text: &str) -> Result<Rational> {
    let text = text.trim().as_bytes();
    let scanned = Numbers::new(text.len(), true).scan(text, 0).and_then(|(value, end)| {
        if end == text.len() { Ok(value) } else { Err(unexpected(text, 0, "a number")) }
    });
    scanned.map_err(|fault| locate(text, *fault))
}

impl FromStr for Matrix {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(read_matrix(text.as_bytes(), &ReadOptions::default())?.matrix)
    }
}
