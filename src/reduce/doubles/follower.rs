//! Taking on the transform, exactly, the steps that were taken on μ.
//!
//! No step on μ reads the transform, so another thread can bring that up to date a sweep behind.

use faer::{Accum, MatMut, MatRef};

use super::gso::{EXACT_LIMIT, Gso, State};
use crate::arith::float::{Floats, copy_into, gemm, largest};

/// A unimodular step on the band of rows from `start` on.
pub(super) enum Step {
    /// Replace the rows by these combinations of them.
    Within { start: usize, factor: Floats },
    /// Subtract these combinations of the rows before them.
    Against { start: usize, factor: Floats },
}

/// Keeps a transform in step with its μ.
pub(super) struct Follower {
    /// The transform's size after the last Seysen reduction that it followed.
    pub size: f64,
    /// False once a step has been left out.
    pub is_exact: bool,
    /// The transform after the last such reduction that left it larger than `tidy_from`.
    tidy: Option<Floats>,
    tidy_from: f64,
}

impl Follower {
    pub fn new(tidy_from: f64) -> Self {
        Self { size: 1.0, is_exact: true, tidy: None, tidy_from }
    }

    pub fn take(&mut self, transform: MatMut<'_, f64>, steps: &[Step]) {
        self.is_exact = self.is_exact && follow(transform, steps);
    }

    /// Follows a Seysen reduction, which was made in this `state`.
    pub fn catch_up(
        &mut self,
        state: State,
        mut transform: MatMut<'_, f64>,
        steps: Option<Vec<Step>>,
    ) {
        let Some(steps) = steps else { return };
        self.take(transform.as_mut(), &steps);
        self.size = largest(transform.as_ref());
        if self.is_exact && state == State::Working && self.size > self.tidy_from {
            self.tidy = Some(Floats::copy_of(transform.as_ref()));
        }
    }

    /// Follows an `earlier` Seysen reduction, and then a sweep.
    pub fn follow_sweep(
        &mut self,
        mut transform: MatMut<'_, f64>,
        earlier: Option<Vec<Step>>,
        reduced: &[(usize, Gso)],
    ) {
        self.catch_up(State::Working, transform.as_mut(), earlier);
        let step = |(start, window): &(usize, Gso)| Step::Within {
            start: *start,
            factor: Floats::copy_of(window.transform()),
        };
        self.take(transform, &Vec::from_iter(reduced.iter().map(step)));
    }

    /// With steps left out, the vectors may be far worse than they were a sweep ago, and go back there.
    pub fn finish(self, gso: &mut Gso) {
        match self.tidy {
            Some(tidy) if !self.is_exact || gso.state != State::Working => {
                copy_into(gso.parts().0, tidy.view());
                gso.state = State::Full;
            }
            _ if !self.is_exact => gso.stop(State::Stale),
            _ => {}
        }
    }
}

/// Takes the `steps` of one sweep or one Seysen reduction. False if one was left out, with all after
/// it, as it might not have been exact.
fn follow(mut transform: MatMut<'_, f64>, steps: &[Step]) -> bool {
    // The first `finished` rows have no entry larger than `size`.
    let (mut finished, mut size) = (0, 1f64);
    steps.iter().all(|step| {
        let (Step::Within { start, factor } | Step::Against { start, factor }) = step;
        let (done, rest) = transform.as_mut().split_at_row_mut(*start);
        let (done, band) = (done.as_ref(), rest.subrows_mut(0, factor.nrows()));
        let (factor, own) = (factor.view(), largest(band.as_ref()));
        if let Step::Within { .. } = step {
            let is_exact = product_is_exact(factor, band.as_ref(), (own, 0.0));
            return is_exact.then(|| multiply(band, factor)).is_some();
        }
        size = size.max(largest(done.subrows(finished, start - finished)));
        finished = *start;
        let is_exact = product_is_exact(factor, done, (size, own));
        is_exact.then(|| gemm(band, Accum::Add, -1.0, factor, done)).is_some()
    })
}

/// Replaces `rows` by `factor`·`rows`.
pub(crate) fn multiply(rows: MatMut<'_, f64>, factor: MatRef<'_, f64>) {
    let product = Floats::product(factor, rows.as_ref());
    copy_into(rows, product.view());
}

/// Whether `factor`·`rows` is exact, for `rows` of at most `size`, when added to integers of at most
/// `offset`.
fn product_is_exact(
    factor: MatRef<'_, f64>,
    rows: MatRef<'_, f64>,
    (size, offset): (f64, f64),
) -> bool {
    if factor.ncols() as f64 * largest(factor) * size + offset <= EXACT_LIMIT {
        return true;
    }
    // Large factors mostly meet small rows.
    let sizes: Vec<f64> = (0..rows.nrows()).map(|k| largest(rows.subrows(k, 1))).collect();
    factor.row_iter().all(|row| {
        row.iter().zip(&sizes).map(|(x, size)| x.abs() * size).sum::<f64>() + offset <= EXACT_LIMIT
    })
}
