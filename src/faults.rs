//! Faults that tests inject, one to a job, on the thread that runs it.

use std::cell::Cell;

use faer::MatMut;

use crate::{
    Integer,
    arith::{IntMatrix, Planes},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    GemmDigit,
    FourierDigit,
    /// In the transform of a round or a window.
    DoubledStep,
    /// In a basis or a form that a route has reached.
    DoubledVector,
    DroppedVector,
    ChangedEntry,
}

#[derive(Clone, Copy)]
struct Plan {
    fault: Fault,
    /// The chance that is taken, and how many there have been.
    chosen: usize,
    seen: usize,
}

thread_local! {
    static PLAN: Cell<Option<Plan>> = const { Cell::new(None) };
}

/// Runs `job` with `fault` at its `chosen` chance, and counts the chances.
pub(crate) fn with<T>(fault: Fault, chosen: usize, job: impl FnOnce() -> T) -> (T, usize) {
    PLAN.set(Some(Plan { fault, chosen, seen: 0 }));
    (job(), PLAN.take().map_or(0, |plan| plan.seen))
}

/// Runs `step` with no fault.
pub(crate) fn spared<T>(step: impl FnOnce() -> T) -> T {
    let plan = PLAN.take();
    let result = step();
    PLAN.set(plan);
    result
}

/// If `fault` is to happen now, a random number that says where.
fn strikes(fault: Fault) -> Option<usize> {
    let plan = PLAN.get().filter(|plan| plan.fault == fault)?;
    PLAN.set(Some(Plan { seen: plan.seen + 1, ..plan }));
    (plan.seen == plan.chosen).then(|| (plan.seen + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 20)
}

pub(crate) fn in_gemm(mut target: MatMut<'_, f64>) {
    let (m, n) = target.shape();
    if let Some(at) = strikes(Fault::GemmDigit).filter(|_| m * n > 0) {
        target[(at % m, at / m % n)] += 1.0;
    }
}

pub(crate) fn in_fourier_product(mut entries: Vec<Integer>) -> Vec<Integer> {
    if let Some(at) = strikes(Fault::FourierDigit).filter(|_| !entries.is_empty()) {
        let count = entries.len();
        let entry = &mut entries[at % count];
        *entry += Integer::ONE << (at / count % (crate::arith::scalar::bits(entry) + 1));
    }
    entries
}

fn double(rows: &mut IntMatrix, at: usize) {
    let count = rows.nrows().max(1);
    rows.rows_mut().nth(at % count).into_iter().flatten().for_each(|x| *x *= 2);
}

pub(crate) fn in_steps(mut steps: IntMatrix) -> IntMatrix {
    strikes(Fault::DoubledStep).inspect(|&at| double(&mut steps, at));
    steps
}

pub(crate) fn in_transform(entries: &mut Planes) {
    if let Some(at) = strikes(Fault::DoubledStep) {
        *entries = entries.shifted(|i| (i == at % entries.nrows()).into());
    }
}

pub(crate) fn in_basis(mut basis: IntMatrix) -> IntMatrix {
    let (m, n) = (basis.nrows(), basis.ncols());
    if m * n == 0 {
        return basis;
    }
    strikes(Fault::DoubledVector).inspect(|&at| double(&mut basis, at));
    strikes(Fault::ChangedEntry).inspect(|&at| basis[(at % m, at / m % n)] += 1);
    let dropped = strikes(Fault::DroppedVector).map(|at| at % m);
    basis.select_rows((0..m).filter(|&i| Some(i) != dropped))
}
