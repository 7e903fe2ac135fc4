//! `kernel`, `lll` and `check`.

use ortholat::{CheckOptions, KernelOptions, LllOptions, Method};
use pyo3::{exceptions::PyValueError, prelude::*};

use crate::{
    input,
    job::{Common, is_small},
    output::{Object, fields},
};

#[pyfunction]
pub fn kernel<'py>(
    rows: &Bound<'py, PyAny>,
    modulus: Option<&Bound<'py, PyAny>>,
    left_and_image: (bool, bool),
    block: Option<usize>,
    method: &str,
    scale: Option<&Bound<'py, PyAny>>,
    common: Common<'py>,
) -> Object<'py> {
    let (py, matrix) = (rows.py(), input::matrix(rows)?);
    let mut options = KernelOptions::default();
    options.modulus = input::optional_integer(modulus)?;
    (options.left, options.image) = left_and_image;
    options.block = block;
    options.method = method_named(method, scale)?;
    let scaled = matches!(options.method, Method::Embedding(_));
    let answer =
        common.run(py, !scaled && is_small(&[&matrix, &options.modulus]), move |common| {
            options.common = common;
            ortholat::kernel(&matrix, &options)
        })?;
    fields(py, &[("basis", &answer.basis), ("image", &answer.image)])
}

fn method_named(name: &str, scale: Option<&Bound<'_, PyAny>>) -> PyResult<Method> {
    match (name, scale.map(input::scale).transpose()?) {
        ("auto", None) => Ok(Method::Auto),
        ("feed", None) => Ok(Method::Feed),
        ("modular", None) => Ok(Method::Modular),
        ("auto" | "embedding", scale) => Ok(Method::Embedding(scale.unwrap_or_default())),
        ("feed" | "modular", Some(_)) => {
            Err(PyValueError::new_err("a scale goes only with the method 'embedding'"))
        }
        _ => Err(PyValueError::new_err(format!(
            "the method must be 'auto', 'feed', 'modular' or 'embedding', not '{name}'"
        ))),
    }
}

#[pyfunction]
pub fn lll<'py>(
    rows: &Bound<'py, PyAny>,
    gram: bool,
    transform: bool,
    common: Common<'py>,
) -> Object<'py> {
    let (py, matrix) = (rows.py(), input::matrix(rows)?);
    let mut options = LllOptions::default();
    options.gram = gram;
    options.transform = transform;
    let answer = common.run(py, is_small(&[&matrix]), move |common| {
        options.common = common;
        ortholat::lll(&matrix, &options)
    })?;
    fields(py, &[("basis", &answer.basis), ("transform", &answer.transform)])
}

#[pyfunction]
pub fn check<'py>(
    basis: &Bound<'py, PyAny>,
    kernel_of: Option<&Bound<'py, PyAny>>,
    modulus: Option<&Bound<'py, PyAny>>,
    left: bool,
    same_as: Option<&Bound<'py, PyAny>>,
    common: Common<'py>,
) -> Object<'py> {
    let (py, basis) = (basis.py(), input::matrix(basis)?);
    let mut options = CheckOptions::default();
    options.kernel_of = kernel_of.map(input::matrix).transpose()?;
    options.modulus = input::optional_integer(modulus)?;
    options.left = left;
    options.same_as = same_as.map(input::matrix).transpose()?;
    let small = is_small(&[&basis, &options.kernel_of, &options.modulus, &options.same_as]);
    let verdict = common.run(py, small, move |common| {
        options.common = common;
        ortholat::check(&basis, &options)
    })?;
    fields(py, &[("ok", &verdict.ok), ("reason", &verdict.reason), ("report", &verdict.report)])
}
