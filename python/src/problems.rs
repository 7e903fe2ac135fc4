//! `gcd`, `solve`, `hnf`, `saturate`, `relation` and `minpoly`.

use ortholat::{
    GcdOptions, HnfOptions, MinpolyOptions, Relation, RelationOptions, SaturateOptions,
    SolveOptions,
};
use pyo3::prelude::*;

use crate::{
    input,
    job::{Common, is_small},
    output::{Object, ToPython, fields},
};

#[pyfunction]
pub fn gcd<'py>(
    numbers: &Bound<'py, PyAny>,
    block: Option<usize>,
    common: Common<'py>,
) -> Object<'py> {
    let (py, numbers) = (numbers.py(), input::each(numbers, input::integer)?);
    let mut options = GcdOptions::default();
    options.block = block;
    let answer = common.run(py, is_small(&[&numbers]), move |common| {
        options.common = common;
        ortholat::gcd(&numbers, &options)
    })?;
    fields(
        py,
        &[
            ("gcd", &answer.gcd),
            ("multipliers", &answer.multipliers),
            ("kernel", &answer.kernel),
            ("report", &answer.report),
        ],
    )
}

#[pyfunction]
pub fn solve<'py>(
    rows: &Bound<'py, PyAny>,
    rhs: &Bound<'py, PyAny>,
    modulus: Option<&Bound<'py, PyAny>>,
    left: bool,
    block: Option<usize>,
    common: Common<'py>,
) -> Object<'py> {
    let (py, matrix, rhs) = (rows.py(), input::matrix(rows)?, input::each(rhs, input::rational)?);
    let mut options = SolveOptions::default();
    options.modulus = input::optional_integer(modulus)?;
    options.left = left;
    options.block = block;
    let answer = common.run(py, is_small(&[&matrix, &rhs, &options.modulus]), move |common| {
        options.common = common;
        ortholat::solve(&matrix, &rhs, &options)
    })?;
    fields(
        py,
        &[
            ("status", &if answer.solution.is_some() { "solved" } else { "none" }),
            ("solution", &answer.solution),
            ("kernel", &answer.kernel),
            ("witness", &answer.witness),
            ("report", &answer.report),
        ],
    )
}

#[pyfunction]
pub fn hnf<'py>(rows: &Bound<'py, PyAny>, transform: bool, common: Common<'py>) -> Object<'py> {
    let (py, matrix) = (rows.py(), input::matrix(rows)?);
    let mut options = HnfOptions::default();
    options.transform = transform;
    let answer = common.run(py, is_small(&[&matrix]), move |common| {
        options.common = common;
        ortholat::hnf(&matrix, &options)
    })?;
    fields(
        py,
        &[
            ("hnf", &answer.hnf),
            ("rank", &answer.rank),
            ("transform", &answer.transform),
            ("report", &answer.report),
        ],
    )
}

#[pyfunction]
pub fn saturate<'py>(rows: &Bound<'py, PyAny>, common: Common<'py>) -> Object<'py> {
    let (py, matrix) = (rows.py(), input::matrix(rows)?);
    let mut options = SaturateOptions::default();
    let answer = common.run(py, is_small(&[&matrix]), move |common| {
        options.common = common;
        ortholat::saturate(&matrix, &options)
    })?;
    fields(py, &[("basis", &answer.basis), ("index", &answer.index), ("report", &answer.report)])
}

#[pyfunction]
pub fn relation<'py>(
    py: Python<'py>,
    numbers: Vec<Bound<'py, PyAny>>,
    max_coeff: Option<&Bound<'py, PyAny>>,
    digits: Option<usize>,
    common: Common<'py>,
) -> Object<'py> {
    let numbers = numbers.iter().enumerate().map(|(i, number)| {
        py.check_signals()?;
        input::approximation(number, &format!("number {}", i + 1))
    });
    let numbers = numbers.collect::<PyResult<Vec<_>>>()?;
    let mut options = RelationOptions::default();
    options.max_coeff = input::optional_integer(max_coeff)?;
    options.digits = digits;
    let answer = common.run(py, false, move |common| {
        options.common = common;
        ortholat::relation(&numbers, &options)
    })?;
    answer.to_python(py)
}

#[pyfunction]
pub fn minpoly<'py>(
    number: &Bound<'py, PyAny>,
    degree: Option<usize>,
    max_coeff: Option<&Bound<'py, PyAny>>,
    digits: Option<usize>,
    common: Common<'py>,
) -> Object<'py> {
    let (py, number) = (number.py(), input::approximation(number, "the number")?);
    let mut options = MinpolyOptions::default();
    options.degree = degree;
    options.max_coeff = input::optional_integer(max_coeff)?;
    options.digits = digits;
    let answer = common.run(py, false, move |common| {
        options.common = common;
        ortholat::minpoly(&number, &options)
    })?;
    answer.to_python(py)
}

impl ToPython for Relation {
    fn to_python<'py>(&self, py: Python<'py>) -> Object<'py> {
        fields(
            py,
            &[
                ("status", &self.status.to_string()),
                ("coefficients", &self.coefficients),
                ("norm_bound", &self.norm_bound),
                ("spare_digits", &self.spare_digits),
                ("digits_needed", &self.digits_needed),
                ("degree", &self.degree),
                ("polynomial", &self.polynomial()),
                ("report", &self.report),
            ],
        )
    }
}
