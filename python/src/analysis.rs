//! `analyze`.

use ortholat::{AnalyzeOptions, Potential, Profile, SwapBounds, SweepPoint};
use pyo3::prelude::*;

use crate::{
    input,
    job::Common,
    output::{Object, ToPython, fields},
};

#[pyfunction]
pub fn analyze<'py>(
    rows: &Bound<'py, PyAny>,
    scale: Option<&Bound<'py, PyAny>>,
    lattice: bool,
    sweep: bool,
    trace: bool,
    common: Common<'py>,
) -> Object<'py> {
    let (py, matrix) = (rows.py(), input::matrix(rows)?);
    let mut options = AnalyzeOptions::default();
    options.scale = scale.map(input::scale).transpose()?.unwrap_or_default();
    options.lattice = lattice;
    options.sweep = sweep;
    // The picture is drawn now, so that the result is plain data and can be pickled.
    let (analysis, svg, trace) = common.run(py, false, move |common| {
        options.common = common;
        let analysis = ortholat::analyze(&matrix, &options)?;
        let (svg, trace) = (analysis.svg(), trace.then(|| analysis.trace_csv()));
        Ok((analysis, svg, trace))
    })?;
    fields(
        py,
        &[
            ("swaps", &analysis.swaps),
            ("scale", &analysis.scale),
            ("found_kernel", &analysis.found_kernel),
            ("bounds", &analysis.bounds),
            ("unmet", &analysis.bounds.unmet),
            ("potentials", &analysis.potentials),
            ("split", &analysis.split),
            ("before", &analysis.before),
            ("after", &analysis.after),
            ("sweep", &analysis.sweep),
            ("first_found_bits", &analysis.first_found().map(|point| point.scale_bits)),
            ("settled_bits", &analysis.settled().map(|point| point.scale_bits)),
            ("basis", &analysis.basis),
            ("svg", &svg),
            ("trace_csv", &trace),
            ("report", &analysis.report),
        ],
    )
}

/// Converts a record to the dictionary of these fields of it.
macro_rules! by_fields {
    ($record:ty: $($field:ident),*) => {
        impl ToPython for $record {
            fn to_python<'py>(&self, py: Python<'py>) -> Object<'py> {
                fields(py, &[$((stringify!($field), &self.$field)),*])
            }
        }
    };
}

by_fields!(SwapBounds: classical, potential, theorem);
by_fields!(Potential: k, start, end, monotone, shortfalls, first_shortfall, bound);
by_fields!(Profile: log_norms, large, separated);
by_fields!(SweepPoint: scale_bits, swaps, found_kernel);
