//! From any generators to a nearly reduced basis, doubling the dimension at each stage.
//!
//! Long entries are so worked off while the dimension is low, and few rounds run at the full one.

use super::{
    factor::{Scaled, potential},
    merge::{DIRECT_LOSS, SHORT_BITS, merge, shorten_if_worthwhile},
    order::{Start, in_greedy_order},
    round::Rounds,
    tail,
};
use crate::{
    Result,
    arith::{IntMatrix, float::largest, qr, scalar},
    context::Context,
    parallel,
};

/// Against fewer vectors than this, it is not worth shortening all the others.
const FIRST_STAGE: usize = 6;

/// What became of some generators.
pub(super) enum Staged {
    Reduced(IntMatrix),
    /// The allowance ran out, and left these.
    Spent(IntMatrix),
}

/// Unimodular steps on `basis`, measured in its first `width` columns, towards a nearly reduced one.
/// Its first `reduced` rows are so already, and none is zero; those that become so go to `zeros`.
/// Ill-conditioned vectors get `allowance` nanoseconds, by estimate.
pub(super) fn run(
    (mut basis, reduced): (IntMatrix, usize),
    width: usize,
    zeros: &mut IntMatrix,
    allowance: impl FnOnce(&IntMatrix) -> f64,
    ctx: &Context,
) -> Result<Staged> {
    let (tail, flat) = tail::measure(&basis, width);
    // A long tail of rows with columns of their own may need no rounds at all.
    let limit = if tail > 128 { (basis.nrows() - tail).max(FIRST_STAGE) } else { basis.nrows() };
    let profile = tame_prefix(&basis, limit, width);
    if profile.len() == basis.nrows() {
        return Ok(Staged::Reduced(in_greedy_order(
            basis,
            Start::default(),
            width,
            potential(&profile),
        )));
    }

    let mut rounds = Rounds::new(ctx);
    rounds.allowance = allowance(&basis);
    let rows = basis.split_off(profile.len().max(reduced));
    let is_long = rows.rows().any(|row| scalar::max_bits(&row[..width]) > SHORT_BITS);
    let mut waiting = Waiting { rows, bases: Vec::new(), width, ctx };
    let mut new_rows = IntMatrix::zeros(0, basis.ncols());
    let mut done = 0.0;
    // Each pass takes at least one row from `waiting`.
    loop {
        let fed = basis.nrows() + new_rows.nrows();
        let share = (done, (fed as f64 / (fed + waiting.rows.nrows()) as f64).powi(2));
        done = share.1;
        // Small stages hardly use a second thread, so the next one's rows are prepared meanwhile.
        let (merged, next) = parallel::join(
            !waiting.bases.is_empty(),
            || {
                if fed > 1 {
                    merge(basis, new_rows, width, &mut rounds, Some(share))
                } else {
                    Ok(basis.above(new_rows))
                }
            },
            || waiting.take_after(fed),
        );
        basis = without_zeros(merged?, width, zeros);
        let (size, next) = (basis.nrows(), next?);
        if rounds.allowance == 0.0 {
            return Ok(Staged::Spent(without_zeros(
                basis.above(next).above(waiting.rows),
                width,
                zeros,
            )));
        }
        let left = next.nrows() + waiting.rows.nrows();
        if left == 0 {
            return Ok(Staged::Reduced(basis));
        }
        let last_norm = || Scaled::new(&basis, size, width).factor().profile()[size - 1];
        if (2 * size..=tail).contains(&left) && size >= FIRST_STAGE && last_norm() <= flat {
            let rest = next.above(waiting.take_all()?);
            return Ok(Staged::Reduced(tail::append(basis, rest, width, ctx)?));
        }
        let found = zeros.nrows();
        new_rows = without_zeros(shorten_if_worthwhile(&basis, next, width, ctx)?, width, zeros);
        if size < fed || zeros.nrows() > found {
            // Once rows turn out dependent, most of those waiting may vanish.
            let rest = shorten_if_worthwhile(&basis, waiting.take_all()?, width, ctx)?;
            waiting.rows = new_rows.above(without_zeros(rest, width, zeros));
            new_rows = waiting.take_after(size)?;
        } else if is_long && size >= FIRST_STAGE && waiting.rows.nrows() > 0 {
            waiting.bases.push(basis.clone());
        }
    }
}

/// The rows of later stages. Long ones are cheapest to shorten against each of the `bases` in turn.
struct Waiting<'a> {
    rows: IntMatrix,
    bases: Vec<IntMatrix>,
    width: usize,
    ctx: &'a Context,
}

impl Waiting<'_> {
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
    halves.take_while(|&next| next >= (size * 7 / 5).max(size + 1).max(2)).last().unwrap_or(total)
}

pub(super) fn without_zeros(rows: IntMatrix, width: usize, zeros: &mut IntMatrix) -> IntMatrix {
    let (zero, rest) = rows.partition(|row| scalar::is_zero(&row[..width]));
    *zeros = std::mem::take(zeros).above(zero);
    rest
}

/// Whether doubles resolve all of `rows`.
pub(crate) fn is_tame(rows: &IntMatrix) -> bool {
    tame_prefix(rows, rows.nrows(), rows.ncols()).len() == rows.nrows()
}

/// Whether they resolve a good many of the first `rows`, measured in `width` columns.
pub(crate) fn starts_tame(rows: &IntMatrix, width: usize) -> bool {
    let count = (rows.nrows() / 4).max(24).min(rows.nrows()).min(width);
    tame_prefix(rows, count, width).len() == count
}

/// The profile of the longest run of first rows, up to `limit`, that doubles resolve and whose
/// profile has no cliff.
fn tame_prefix(rows: &IntMatrix, limit: usize, width: usize) -> Vec<f64> {
    let mut count = limit.min(24);
    loop {
        let factor = Scaled::new(rows, count, width).factor();
        let (mut profile, mut top) = (factor.profile(), i64::MIN);
        let inverse = qr::lower_inverse(&factor.lower);
        let is_tame = |&i: &usize| {
            top = top.max(factor.exponents[i]);
            let condition = largest(inverse.view().subrows(i, 1)).log2();
            condition <= DIRECT_LOSS + 10.0
                && top as f64 - profile[i] <= DIRECT_LOSS
                && (i == 0 || profile[i - 1] - profile[i] <= 8.0)
        };
        let tame = (0..count).take_while(is_tame).count();
        profile.truncate(tame);
        if tame < count || count == limit {
            return profile;
        }
        count = if 8 * count > limit { limit } else { 4 * count };
    }
}
