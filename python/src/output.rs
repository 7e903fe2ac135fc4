//! From the library's values to Python's. Long integers cross as bytes, in linear time.

use ortholat::{Integer, Matrix, Rational, Report};
use pyo3::{
    IntoPyObjectExt, intern,
    prelude::*,
    types::{IntoPyDict, PyBytes, PyDict, PyInt, PyList},
};

pub type Object<'py> = PyResult<Bound<'py, PyAny>>;

/// A value with a plain Python counterpart.
pub trait ToPython {
    fn to_python<'py>(&self, py: Python<'py>) -> Object<'py>;
}

/// A dictionary of the named values.
pub fn fields<'py>(py: Python<'py>, named: &[(&str, &dyn ToPython)]) -> Object<'py> {
    let dictionary = PyDict::new(py);
    for (name, value) in named {
        dictionary.set_item(name, value.to_python(py)?)?;
    }
    Ok(dictionary.into_any())
}

macro_rules! as_pyo3_converts {
    ($($plain:ty),*) => {$(
        impl ToPython for $plain {
            fn to_python<'py>(&self, py: Python<'py>) -> Object<'py> {
                self.into_bound_py_any(py)
            }
        }
    )*};
}

as_pyo3_converts!(bool, u64, usize, f64, &str, String, (&str, f64));

impl<T: ToPython> ToPython for Option<T> {
    fn to_python<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.as_ref().map_or_else(|| Ok(py.None().into_bound(py)), |value| value.to_python(py))
    }
}

impl<T: ToPython> ToPython for Vec<T> {
    fn to_python<'py>(&self, py: Python<'py>) -> Object<'py> {
        let items = self.iter().map(|item| item.to_python(py));
        let mut objects = Vec::with_capacity(self.len());
        for item in items {
            objects.push(item?);
        }
        objects.into_bound_py_any(py)
    }
}

impl ToPython for Integer {
    fn to_python<'py>(&self, py: Python<'py>) -> Object<'py> {
        if let Ok(short) = i64::try_from(self) {
            return short.into_bound_py_any(py);
        }
        let signed = [(intern!(py, "signed"), true)].into_py_dict(py)?;
        let arguments = (PyBytes::new(py, &self.to_le_bytes()), intern!(py, "little"));
        py.get_type::<PyInt>().call_method(intern!(py, "from_bytes"), arguments, Some(&signed))
    }
}

/// An `int` if it is one, and else a `Fraction`.
impl ToPython for Rational {
    fn to_python<'py>(&self, py: Python<'py>) -> Object<'py> {
        let numerator = self.numerator().to_python(py)?;
        if self.denominator().is_one() {
            return Ok(numerator);
        }
        let denominator = Integer::from(self.denominator().clone()).to_python(py)?;
        let fractions = py.import(intern!(py, "fractions"))?;
        fractions.call_method1(intern!(py, "Fraction"), (numerator, denominator))
    }
}

impl ToPython for Matrix {
    fn to_python<'py>(&self, py: Python<'py>) -> Object<'py> {
        // A dense copy is quicker to read, and takes little memory while it is small.
        if self.nrows() * self.ncols() <= 1 << 12
            && let Some(rows) = self.to_integers()
        {
            return rows.to_python(py);
        }
        let zero = PyInt::new(py, 0);
        let rows = PyList::empty(py);
        let mut entries = self.entries().peekable();
        for i in 0..self.nrows() {
            py.check_signals()?;
            let row = PyList::new(py, std::iter::repeat_n(&zero, self.ncols()))?;
            while let Some((_, j, value)) = entries.next_if(|entry| entry.0 == i) {
                row.set_item(j, value.to_python(py)?)?;
            }
            rows.append(row)?;
        }
        Ok(rows.into_any())
    }
}

impl ToPython for Report {
    fn to_python<'py>(&self, py: Python<'py>) -> Object<'py> {
        let seconds = self.phases.iter().map(|(name, time)| (*name, time.as_secs_f64()));
        fields(
            py,
            &[
                ("route", &self.route),
                ("precision", &self.precision),
                ("swaps", &self.swaps),
                ("phases", &seconds.collect::<Vec<_>>()),
                ("proof", &self.proof),
                ("profile", &self.profile),
                ("root_hermite_factor", &self.root_hermite_factor()),
                ("slope", &self.slope()),
            ],
        )
    }
}
