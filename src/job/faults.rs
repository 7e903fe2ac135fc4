//! Faults that tests inject, one to a job, on the thread that runs it.

use std::cell::Cell;

use dashu::base::BitTest;
use faer::MatMut;

use crate::Integer;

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
pub(crate) fn strikes(fault: Fault) -> Option<usize> {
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
        *entry += Integer::ONE << (at / count % (entry.bit_len() + 1));
    }
    entries
}
