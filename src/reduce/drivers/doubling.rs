//! From any generators to a nearly reduced basis, doubling the dimension at each stage.
//!
//! Long entries are so worked off while the dimension is low, and few rounds run at the full one.

use std::mem::take;

use super::{
    conditioning::well_conditioned_prefix,
    extend::{Reducer, extend, shorten_if_worthwhile},
    order::{Start, in_greedy_order},
    rounds::round::Rounds,
    tail::{self, Tail},
};
use crate::{
    Result,
    arith::{IntMatrix, scalar},
    job::{context::Context, parallel},
    reduce::{
        doubles::factor::{Scaled, potential},
        thresholds::{FIRST_STAGE, LEAST_GROWTH, LONG_TAIL, SHORT_BITS},
    },
};

/// What became of some generators.
pub(super) enum Staged {
    Reduced(IntMatrix),
    /// The allowance ran out, and left these.
    Spent(IntMatrix),
}

/// Unimodular steps on `rows`, measured in their first `width` columns, towards a nearly reduced basis.
/// The first `reduced` rows are so already, and none is zero; those that become so go to `zeros`.
/// Ill-conditioned vectors get `allowance` nanoseconds, by estimate.
pub(super) fn run(
    (mut rows, reduced): (IntMatrix, usize),
    width: usize,
    zeros: &mut IntMatrix,
    allowance: impl FnOnce(&IntMatrix) -> f64,
    reduce_block: Reducer,
    ctx: &Context,
) -> Result<Staged> {
    let tail = tail::measure(&rows, width);
    let profile = well_conditioned_prefix(&rows, head_size(rows.nrows(), tail), width);
    if profile.len() == rows.nrows() {
        return Ok(Staged::Reduced(in_greedy_order(
            rows,
            Start::default(),
            width,
            potential(&profile),
        )));
    }
    let mut rounds = Rounds::new(ctx);
    rounds.allowance = allowance(&rows);
    let waiting = Waiting::new(rows.split_off(profile.len().max(reduced)), width, ctx);
    let mut stage = Stage::first(rows, waiting, zeros);
    // Each pass takes at least one waiting row.
    loop {
        stage.extend_basis(&mut rounds, reduce_block)?;
        if rounds.allowance == 0.0 {
            return Ok(Staged::Spent(stage.into_rows()));
        }
        if stage.rows_left() == 0 {
            return Ok(Staged::Reduced(stage.basis));
        }
        if stage.has_reached(tail) {
            return stage.append_tail().map(Staged::Reduced);
        }
        stage.shorten_new_rows()?;
    }
}

/// How many of `n` rows the first stage may take. A long tail may need no rounds at all.
fn head_size(n: usize, tail: Tail) -> usize {
    if tail.rows > LONG_TAIL { (n - tail.rows).max(FIRST_STAGE) } else { n }
}

/// A nearly reduced basis, the rows that it takes in next, and all others.
struct Stage<'a> {
    basis: IntMatrix,
    new_rows: IntMatrix,
    waiting: Waiting<'a>,
    zeros: &'a mut IntMatrix,
    /// The rows that went into the basis, some of which may have vanished.
    fed: usize,
    /// The share of the work that is done, by estimate.
    done: f64,
}

impl<'a> Stage<'a> {
    fn first(basis: IntMatrix, waiting: Waiting<'a>, zeros: &'a mut IntMatrix) -> Self {
        Self {
            new_rows: IntMatrix::zeros(0, basis.ncols()),
            basis,
            waiting,
            zeros,
            fed: 0,
            done: 0.0,
        }
    }

    /// Reduces the basis together with the new rows, and picks the next ones.
    fn extend_basis(&mut self, rounds: &mut Rounds<'_>, reduce_block: Reducer) -> Result<()> {
        let (basis, new_rows) = (take(&mut self.basis), take(&mut self.new_rows));
        let (fed, width) = (basis.nrows() + new_rows.nrows(), self.waiting.width);
        let share = (self.done, (fed as f64 / (fed + self.waiting.rows.nrows()) as f64).powi(2));
        // Small stages hardly use a second thread, so the next one's rows are prepared meanwhile.
        let (extended, next) = parallel::join(
            !self.waiting.bases.is_empty(),
            || match fed {
                ..=1 => Ok(basis.above(new_rows)),
                _ => extend(basis, new_rows, width, rounds, Some(share), reduce_block),
            },
            || self.waiting.take_after(fed),
        );
        self.basis = without_zeros(extended?, width, self.zeros);
        (self.new_rows, self.fed, self.done) = (next?, fed, share.1);
        Ok(())
    }

    fn rows_left(&self) -> usize {
        self.new_rows.nrows() + self.waiting.rows.nrows()
    }

    /// Whether all that is left is a long part of the `tail`, and the profile has come down to it.
    fn has_reached(&self, tail: Tail) -> bool {
        let size = self.basis.nrows();
        let last_norm =
            || Scaled::new(&self.basis, size, self.waiting.width).factor().profile()[size - 1];
        (2 * size..=tail.rows).contains(&self.rows_left())
            && size >= FIRST_STAGE
            && last_norm() <= tail.level
    }

    fn append_tail(mut self) -> Result<IntMatrix> {
        let rest = self.new_rows.above(self.waiting.take_all()?);
        tail::append(self.basis, rest, self.waiting.width, self.waiting.ctx)
    }

    fn shorten_new_rows(&mut self) -> Result<()> {
        let Self { basis, new_rows, waiting, zeros, fed, .. } = self;
        let (width, ctx, found) = (waiting.width, waiting.ctx, zeros.nrows());
        *new_rows =
            without_zeros(shorten_if_worthwhile(basis, take(new_rows), width, ctx)?, width, zeros);
        if basis.nrows() < *fed || zeros.nrows() > found {
            // Once rows turn out dependent, most of those waiting may vanish.
            let rest = shorten_if_worthwhile(basis, waiting.take_all()?, width, ctx)?;
            waiting.rows = take(new_rows).above(without_zeros(rest, width, zeros));
            *new_rows = waiting.take_after(basis.nrows())?;
        } else if waiting.is_long && basis.nrows() >= FIRST_STAGE && waiting.rows.nrows() > 0 {
            waiting.bases.push(basis.clone());
        }
        Ok(())
    }

    fn into_rows(self) -> IntMatrix {
        let rows = self.basis.above(self.new_rows).above(self.waiting.rows);
        without_zeros(rows, self.waiting.width, self.zeros)
    }
}

/// The rows of later stages. Long ones are cheapest to shorten against each of the `bases` in turn.
struct Waiting<'a> {
    rows: IntMatrix,
    is_long: bool,
    bases: Vec<IntMatrix>,
    width: usize,
    ctx: &'a Context,
}

impl<'a> Waiting<'a> {
    fn new(rows: IntMatrix, width: usize, ctx: &'a Context) -> Self {
        let is_long = rows.rows().any(|row| scalar::max_bits(&row[..width]) > SHORT_BITS);
        Self { rows, is_long, bases: Vec::new(), width, ctx }
    }

    /// The rows for the stage after one of `size` rows.
    fn take_after(&mut self, size: usize) -> Result<IntMatrix> {
        let later = self.rows.split_off(next_size(size, size + self.rows.nrows()) - size);
        let rows = std::mem::replace(&mut self.rows, later);
        self.shortened(rows)
    }

    fn take_all(&mut self) -> Result<IntMatrix> {
        let rows = self.rows.split_off(0);
        let rows = self.shortened(rows);
        self.bases.clear();
        rows
    }

    fn shortened(&self, rows: IntMatrix) -> Result<IntMatrix> {
        self.bases
            .iter()
            .try_fold(rows, |rows, basis| shorten_if_worthwhile(basis, rows, self.width, self.ctx))
    }
}

/// The least of total, total/2, total/4, … that is a real step up from `size`.
fn next_size(size: usize, total: usize) -> usize {
    let halves = std::iter::successors(Some(total), |next| Some(next.div_ceil(2)));
    halves
        .take_while(|&next| next >= (size * LEAST_GROWTH / 100).max(size + 1).max(2))
        .last()
        .unwrap_or(total)
}

pub(super) fn without_zeros(rows: IntMatrix, width: usize, zeros: &mut IntMatrix) -> IntMatrix {
    let (zero, rest) = rows.partition(|row| scalar::is_zero(&row[..width]));
    *zeros = take(zeros).above(zero);
    rest
}
