//! `bkz`, `svp`, `cvp` and `enumerate`.

use std::{
    ops::ControlFlow,
    path::PathBuf,
    sync::mpsc::{self, RecvTimeoutError},
    time::Duration,
};

use ortholat::{BkzOptions, CvpOptions, EnumerateOptions, Matrix, SearchOptions, SvpOptions};
use pyo3::prelude::*;

use crate::{
    input,
    job::{Common, TICK},
    output::{Object, ToPython, fields},
};

const FEW: usize = 24;
/// The parts of a list that may wait for the caller's function.
const WAITING: usize = 4;

/// Whether a search is likely to be over in about a millisecond, and can be tried without a trace.
fn is_quick(matrix: &Matrix, search: &SearchOptions) -> bool {
    search.checkpoint.is_none() && matrix.nrows() <= FEW && matrix.ncols() <= 4 * FEW
}

/// The time limit in seconds, the checkpoint and the seed.
#[derive(FromPyObject)]
pub struct Search(Option<f64>, Option<PathBuf>, u64);

impl Search {
    fn options(self) -> SearchOptions {
        let mut options = SearchOptions::default();
        options.time_limit = self.0.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        (options.checkpoint, options.seed) = (self.1, self.2);
        options
    }
}

#[pyfunction]
pub fn bkz<'py>(
    rows: &Bound<'py, PyAny>,
    block_and_tours: (usize, Option<usize>),
    goal: Option<&Bound<'py, PyAny>>,
    gram: bool,
    transform: bool,
    search: Search,
    common: Common<'py>,
) -> Object<'py> {
    let (py, matrix) = (rows.py(), input::matrix(rows)?);
    let (mut options, (block, tours)) = (BkzOptions::default(), block_and_tours);
    (options.tours, options.gram, options.transform) = (tours, gram, transform);
    (options.goal, options.search) = (goal.map(input::rational).transpose()?, search.options());
    let answer = common.run(py, is_quick(&matrix, &options.search), move |common| {
        options.common = common;
        ortholat::bkz(&matrix, block, &options)
    })?;
    fields(
        py,
        &[
            ("status", &answer.status.name()),
            ("basis", &answer.basis),
            ("rank", &answer.rank),
            ("transform", &answer.transform),
            ("report", &answer.report),
        ],
    )
}

#[pyfunction]
pub fn svp<'py>(
    rows: &Bound<'py, PyAny>,
    goal: Option<&Bound<'py, PyAny>>,
    gram: bool,
    likely: bool,
    search: Search,
    common: Common<'py>,
) -> Object<'py> {
    let (py, matrix) = (rows.py(), input::matrix(rows)?);
    let mut options = SvpOptions::default();
    (options.gram, options.likely) = (gram, likely);
    (options.goal, options.search) = (goal.map(input::rational).transpose()?, search.options());
    let answer = common.run(py, is_quick(&matrix, &options.search), move |common| {
        options.common = common;
        ortholat::svp(&matrix, &options)
    })?;
    fields(
        py,
        &[
            ("status", &answer.status.name()),
            ("vector", &answer.vector),
            ("coefficients", &answer.coefficients),
            ("norm_squared", &answer.norm_squared),
            ("proved", &answer.proved),
            ("report", &answer.report),
        ],
    )
}

#[pyfunction]
pub fn cvp<'py>(
    rows: &Bound<'py, PyAny>,
    targets: &Bound<'py, PyAny>,
    goal: Option<&Bound<'py, PyAny>>,
    gram: bool,
    likely: bool,
    search: Search,
    common: Common<'py>,
) -> Object<'py> {
    let (py, matrix, targets) = (rows.py(), input::matrix(rows)?, input::matrix(targets)?);
    let mut options = CvpOptions::default();
    (options.gram, options.likely) = (gram, likely);
    (options.goal, options.search) = (goal.map(input::rational).transpose()?, search.options());
    let answer = common.run(
        py,
        is_quick(&matrix, &options.search) && targets.nrows() <= FEW,
        move |common| {
            options.common = common;
            ortholat::cvp(&matrix, &targets, &options)
        },
    )?;
    fields(
        py,
        &[
            ("status", &answer.status.name()),
            ("vectors", &answer.vectors),
            ("coefficients", &answer.coefficients),
            ("distances_squared", &answer.distances_squared),
            ("proved", &answer.proved),
            ("report", &answer.report),
        ],
    )
}

#[pyfunction]
pub fn enumerate<'py>(
    rows: &Bound<'py, PyAny>,
    norm: &Bound<'py, PyAny>,
    target: Option<&Bound<'py, PyAny>>,
    gram_and_count: (bool, bool),
    receive: Option<&Bound<'py, PyAny>>,
    search: Search,
    common: Common<'py>,
) -> Object<'py> {
    let (py, matrix, norm) = (rows.py(), input::matrix(rows)?, input::rational(norm)?);
    let mut options = EnumerateOptions::default();
    ((options.gram, options.count), options.search) = (gram_and_count, search.options());
    options.target = target.map(|target| input::each(target, input::rational)).transpose()?;
    let answer = if let Some(receive) = receive {
        let (sender, mut receiver) = mpsc::sync_channel::<Matrix>(WAITING);
        let attend = move || {
            let receiver = &mut receiver;
            match py.detach(move || receiver.recv_timeout(TICK)) {
                Ok(part) => receive.call1((part.to_python(py)?,)).map(|_| true),
                Err(error) => Ok(error == RecvTimeoutError::Timeout),
            }
        };
        common.run_attended(py, attend, move |common| {
            options.common = common;
            let send =
                |part| sender.send(part).map_or(ControlFlow::Break(()), ControlFlow::Continue);
            ortholat::enumerate_with(&matrix, &norm, &options, send)
        })
    } else {
        common.run(py, is_quick(&matrix, &options.search), move |common| {
            options.common = common;
            ortholat::enumerate(&matrix, &norm, &options)
        })
    }?;
    fields(
        py,
        &[
            ("count", &answer.count),
            ("vectors", &answer.vectors),
            ("complete", &answer.complete),
            ("report", &answer.report),
        ],
    )
}
