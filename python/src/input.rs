//! From Python's values to the library's. Long integers cross as bytes, in linear time.

use ortholat::{Approximation, Integer, Matrix, Rational, Scale};
use pyo3::{
    exceptions::PyValueError,
    intern,
    prelude::*,
    types::{IntoPyDict, PyBytes, PyDict, PyString, PyTuple},
};

use crate::errors::raise;

pub fn integer(value: &Bound<'_, PyAny>) -> PyResult<Integer> {
    if let Ok(short) = value.extract::<i64>() {
        return Ok(short.into());
    }
    let py = value.py();
    let bits: usize = value.call_method0(intern!(py, "bit_length"))?.extract()?;
    let signed = [(intern!(py, "signed"), true)].into_py_dict(py)?;
    let arguments = (bits / 8 + 1, intern!(py, "little"));
    let bytes = value.call_method(intern!(py, "to_bytes"), arguments, Some(&signed))?;
    Ok(Integer::from_le_bytes(bytes.cast::<PyBytes>()?.as_bytes()))
}

pub fn optional_integer(value: Option<&Bound<'_, PyAny>>) -> PyResult<Option<Integer>> {
    value.map(integer).transpose()
}

/// From an integer, or a numerator and a denominator.
pub fn rational(value: &Bound<'_, PyAny>) -> PyResult<Rational> {
    let Ok(pair) = value.cast::<PyTuple>() else { return integer(value).map(Rational::from) };
    let (numerator, denominator) = (integer(&pair.get_item(0)?)?, integer(&pair.get_item(1)?)?);
    if denominator.is_zero() {
        return Err(PyValueError::new_err("a denominator is zero"));
    }
    Ok(Rational::from_parts_signed(numerator, denominator))
}

/// Converts each of `values`.
pub fn each<T>(
    values: &Bound<'_, PyAny>,
    convert: fn(&Bound<'_, PyAny>) -> PyResult<T>,
) -> PyResult<Vec<T>> {
    values.py().check_signals()?;
    values.try_iter()?.map(|value| convert(&value?)).collect()
}

/// From the width and the rows, each a list or a dictionary by column.
pub fn matrix(value: &Bound<'_, PyAny>) -> PyResult<Matrix> {
    let (width, rows): (usize, Bound<'_, PyAny>) = value.extract()?;
    let mut entries = Vec::with_capacity(rows.len()?.saturating_mul(width).min(1 << 10));
    for (i, row) in rows.try_iter()?.enumerate() {
        let row = row?;
        row.py().check_signals()?;
        if let Ok(by_column) = row.cast::<PyDict>() {
            for (j, value) in by_column {
                entries.push((i, j.extract()?, rational(&value)?));
            }
            continue;
        }
        for (j, value) in row.try_iter()?.enumerate() {
            entries.extend(Some((i, j, rational(&value?)?)).filter(|(.., x)| !x.is_zero()));
        }
    }
    Matrix::from_entries(rows.len()?, width, entries).map_err(raise)
}

pub fn scale(value: &Bound<'_, PyAny>) -> PyResult<Scale> {
    match value.cast::<PyString>() {
        Ok(text) => text.to_str()?.parse().map_err(raise),
        Err(_) => integer(value).map(Scale::Fixed),
    }
}

/// From text, or the centre and the radius of the real part and then of the imaginary part.
/// Messages call it `name`.
pub fn approximation(value: &Bound<'_, PyAny>, name: &str) -> PyResult<Approximation> {
    let number = match value.cast::<PyString>() {
        Ok(text) => text.to_string_lossy().parse(),
        Err(_) => {
            let part = |at: usize| rational(&value.get_item(at)?);
            Approximation::complex((part(0)?, part(1)?), (part(2)?, part(3)?))
        }
    };
    number.map_err(|error| match error {
        ortholat::Error::Parse { column, message, .. } => {
            PyValueError::new_err(format!("{name}, character {column}: {message}"))
        }
        other => PyValueError::new_err(format!("{name}: {other}")),
    })
}
