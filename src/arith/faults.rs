//! The faults that tests inject into matrices of integers.

use super::{IntMatrix, Planes};
use crate::job::faults::{Fault, strikes};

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
