//! From any generators to a nearly reduced basis, by the route that suits them.

use super::{
    conditioning::starts_well_conditioned,
    doubling::{self, Staged, without_zeros},
    halt::unless_stalled,
    rounds::lift::cost_per_bit,
    row_by_row::{Effort, Sorter},
    steep, tail,
};
use crate::{
    Result,
    arith::{
        IntMatrix,
        modular::{self, Cost, hermite},
        scalar, shape,
    },
    job::context::Context,
    reduce::thresholds::{
        DEAR_FORM, LEVEL_BITS, SHARE_BEFORE_HERMITE, SWAPS_PER_VECTOR, TRIAL_NANOSECONDS,
        TRIANGULAR_BITS,
    },
};

/// Unimodular steps on `rows`, measured in their first `width` columns, that give rows which are
/// zero there and a nearly reduced basis.
pub(crate) fn roughly(
    rows: IntMatrix,
    width: usize,
    ctx: &Context,
) -> Result<(IntMatrix, IntMatrix)> {
    with_allowance(rows, width, |rows| SHARE_BEFORE_HERMITE * hermite_cost(rows, width), ctx)
}

/// A nearly reduced basis from `rows`, if the classical LLL finds one sooner than [`roughly`] would. It
/// does where few swaps are needed, and is stopped as soon as it falls behind.
pub(crate) fn if_easy(rows: &IntMatrix, width: usize, ctx: &Context) -> Result<Option<IntMatrix>> {
    let n = rows.nrows();
    // Triangular rows and those with columns of their own hide nothing.
    if n <= 2
        || shape::triangular_order(rows, width).is_some()
        || 2 * tail::measure(rows, width).rows >= n
        || starts_well_conditioned(rows, width)
    {
        return Ok(None);
    }
    let (sizes, most) = (rows.row_bits_within(width), hermite_cost(rows, width));
    let (mut sorter, mut bits) = (Sorter::new(n, width, rows.ncols()), 0);
    for (i, row) in rows.rows().enumerate() {
        bits = bits.max(sizes[i]);
        let rank = i.min(width) + 1;
        let (spent, feeding) = (sorter.spent, 2.0 * cost_per_bit(rank) * bits as f64);
        // Rows get dearer until the rank is full, so none may take more than its part of what is left.
        let part = (most - spent.work) / (n.min(width + 1).saturating_sub(i).max(1)) as f64;
        let work = TRIAL_NANOSECONDS + feeding.min(spent.work + part);
        let swaps = spent.swaps + (SWAPS_PER_VECTOR * rank) as u64;
        if !sorter.insert(row, Effort { work, swaps }, ctx)? {
            return Ok(None);
        }
    }
    ctx.route("row by row");
    ctx.record(|report| report.swaps += sorter.spent.swaps);
    Ok(Some(sorter.into_basis()))
}

fn with_allowance(
    rows: IntMatrix,
    width: usize,
    allowance: impl FnOnce(&IntMatrix) -> f64,
    ctx: &Context,
) -> Result<(IntMatrix, IntMatrix)> {
    let mut zeros = IntMatrix::zeros(0, rows.ncols());
    let mut basis = without_zeros(rows, width, &mut zeros);
    let mut reduced = 0;
    if basis.max_bits() > TRIANGULAR_BITS {
        (basis, reduced) = reduce_if_steep(basis, width, ctx)?;
        if reduced == basis.nrows() {
            return Ok((zeros, basis));
        }
    }
    let basis = match doubling::run((basis, reduced), width, &mut zeros, allowance, roughly, ctx)? {
        Staged::Reduced(basis) => basis,
        Staged::Spent(rows) => undisguised(rows, width, &mut zeros, ctx)?,
    };
    Ok((zeros, basis))
}

/// Reduces triangular rows, and those of widely spread lengths, by their coordinates. Gives the rows, and
/// how many of the first are reduced.
fn reduce_if_steep(mut rows: IntMatrix, width: usize, ctx: &Context) -> Result<(IntMatrix, usize)> {
    let n = rows.nrows();
    if let Some((order, columns)) = shape::triangular_order(&rows, width) {
        rows = rows.permuted(&order);
        let pivots: Vec<usize> =
            columns.iter().enumerate().map(|(i, &j)| scalar::bits(&rows[(i, j)])).collect();
        // Stages are cheaper for a long flat tail, whose rows they shorten step by step.
        let least = pivots.iter().copied().min().unwrap_or(0);
        let head =
            pivots.iter().rposition(|&bits| bits > least + LEVEL_BITS).map_or(0, |last| last + 1);
        let is_free = |i: usize| columns[head..i].iter().all(|&j| rows[(i, j)].is_zero());
        let has_tail = head > 0 && (head..n).all(is_free);
        let count = if has_tail { n.min(2 * head) } else { n };
        let rest = rows.split_off(count);
        return Ok((steep::of_triangular(rows, &columns[..count], ctx)?.above(rest), count));
    }
    if let Some(order) = steep::ladder_order(&rows, width) {
        rows = rows.permuted(&order);
        if let Some(transform) = unless_stalled(steep::of_independent(&rows, width, ctx))?.flatten()
        {
            return Ok((transform.times(&rows), n));
        }
    }
    Ok((rows, 0))
}

/// The nanoseconds for the Hermite form of `rows`, roughly.
fn hermite_cost(rows: &IntMatrix, width: usize) -> f64 {
    let (rank, bits) = (rows.nrows().min(width), rows.row_bits_within(width));
    let bits = bits.iter().sum::<usize>() / bits.len().max(1);
    let cost = Cost::new(rank, (rows.ncols() - rank).max(1), bits, bits);
    cost.least() + cost.of_determinant((rank * bits) as f64)
}

/// Reduces `rows` whose transform to a reduced basis is far longer than they are. Their Hermite form
/// shows nothing of such a disguise, and is reduced in their place unless that looks dearer.
fn undisguised(
    mut rows: IntMatrix,
    width: usize,
    zeros: &mut IntMatrix,
    ctx: &Context,
) -> Result<IntMatrix> {
    let (n, ncols) = (rows.nrows(), rows.ncols());
    let patiently = |rows, zeros: &mut IntMatrix| {
        let (more, basis) = with_allowance(rows, width, unlimited, ctx)?;
        *zeros = std::mem::take(zeros).above(more);
        Ok(basis)
    };
    // A form has no room for carried columns on rows that vanish.
    if ncols > width && modular::rank_lower_bound(&rows.block(0..n, 0..width), ctx)? < n {
        return patiently(rows, zeros);
    }
    ctx.route("Hermite form");
    let echelon = modular::echelon(&rows, ctx)?;
    let (rank, at_pivots) =
        (echelon.profile.rank(), rows.select_columns(echelon.profile.columns.iter().copied()));
    let form = hermite::of_full_rank(&at_pivots, &echelon.profile.rows, ctx)?;
    let volume: usize = (0..rank).map(|i| scalar::bits(&form[(i, i)]) - 1).sum();
    let reducing = cost_per_bit(rank) * volume as f64 / rank.max(1) as f64;
    if reducing > DEAR_FORM * hermite_cost(&rows, width) {
        let found = zeros.nrows();
        match doubling::run((rows, 0), width, zeros, |_| reducing / 2.0, roughly, ctx)? {
            Staged::Reduced(basis) => return Ok(basis),
            Staged::Spent(_) => drop(zeros.split_off(found)),
        }
    }
    rows = echelon
        .completed(with_allowance(form.select_rows((0..rank).rev()), rank, unlimited, ctx)?.1);
    *zeros = std::mem::take(zeros).above(IntMatrix::zeros(n - rank, ncols));
    patiently(rows, zeros)
}

fn unlimited(_: &IntMatrix) -> f64 {
    f64::INFINITY
}
