//! Size reduction against a triangular matrix of integers, by exact products.

use std::ops::Range;

use super::{IntMatrix, long, scalar};
use crate::{Integer, Result, job::context::Context};

/// A band has at least this many rows that need work, unless its transform grows too long.
const BAND: usize = 6;

/// Brings each entry of the lower triangular `lower` down to about half the positive diagonal entry of
/// its column. The rows of `carried` take the same steps.
///
/// It goes band by band, against rows that are finished. Reducing the halves side by side would need
/// quotients as long as the inverse of the whole.
pub(crate) fn size_reduce(
    lower: &mut IntMatrix,
    carried: &mut IntMatrix,
    ctx: &Context,
) -> Result<()> {
    let (n, width, mut start) = (lower.nrows(), carried.ncols(), 0);
    while start < n {
        ctx.poll()?;
        let (end, within) = reduce_band(lower, start);
        if let Some(within) = within {
            lower.set_at((start, 0), within.whole().times(lower.part(start..end, 0..start)));
            carried.set_at((start, 0), within.whole().times(carried.part(start..end, 0..width)));
        }
        let mut band = lower.take_block(start..end, 0..start);
        let quotients = divide(&mut band, lower, ctx)?;
        lower.set_at((start, 0), band);
        carried.subtract_at((start, 0), quotients.whole().times(carried.part(0..start, 0..width)));
        start = end;
    }
    Ok(())
}

/// Size-reduces a diagonal block from `start` on. Gives its end, and its transform if there is one.
fn reduce_band(lower: &mut IntMatrix, start: usize) -> (usize, Option<IntMatrix>) {
    let diagonal: Vec<usize> = (0..lower.nrows()).map(|j| scalar::bits(&lower[(j, j)])).collect();
    let most = BAND.max(lower.nrows() / 10);
    let mut rows: Vec<&mut [Integer]> = lower.rows_mut().skip(start).collect();
    let (mut steps, mut changed, mut excess) = (Vec::<Vec<Integer>>::new(), 0, 0);
    for i in 0..rows.len() {
        let (earlier, own) = rows.split_at_mut(i);
        let sizes = own[0][..start + i].iter().zip(&diagonal);
        excess =
            sizes.map(|(x, size)| scalar::bits(x).saturating_sub(*size)).fold(excess, usize::max);
        let (row, mut step) = (&mut own[0][start..], vec![Integer::ZERO; i + 1]);
        step[i] = Integer::ONE;
        for j in (0..i).rev() {
            let pivot = &earlier[j][start..=start + j];
            if scalar::bits(&row[j]) + 1 >= diagonal[start + j]
                && let [quotient] = &long::rough_quotients([&row[j]], &pivot[j])[..]
                && !quotient.is_zero()
            {
                long::subtract_multiple(row, quotient, pivot);
                long::subtract_multiple(&mut step, quotient, &steps[j]);
            }
        }
        changed += usize::from(!scalar::is_zero(&step[..i]));
        let is_long = scalar::max_bits(&step) > excess + 64;
        steps.push(step);
        if changed >= most || is_long {
            break;
        }
    }
    let size = steps.len();
    steps.iter_mut().for_each(|step| step.resize(size, Integer::ZERO));
    (start + size, (changed > 0).then(|| IntMatrix::from_rows(size, steps)))
}

/// Takes combinations of the first rows of `lower` from `targets`, until each entry is at most about
/// half the diagonal entry of its column, and gives them (Babai's nearest plane).
pub(crate) fn divide(
    targets: &mut IntMatrix,
    lower: &IntMatrix,
    ctx: &Context,
) -> Result<IntMatrix> {
    let mut quotients = IntMatrix::zeros(targets.nrows(), targets.ncols());
    divide_within(0..targets.ncols(), targets, &mut quotients, lower, ctx)?;
    Ok(quotients)
}

/// Treats only these `columns`, and says whether they changed.
fn divide_within(
    columns: Range<usize>,
    targets: &mut IntMatrix,
    quotients: &mut IntMatrix,
    lower: &IntMatrix,
    ctx: &Context,
) -> Result<bool> {
    let Range { start, end } = columns;
    let subtract = |targets: &mut IntMatrix, quotients: &IntMatrix, rows: Range<usize>, end| {
        let multiples = quotients.part(0..targets.nrows(), rows.clone());
        targets.subtract_at((0, start), multiples.times(lower.part(rows, start..end)));
    };
    match columns.len() {
        0 => Ok(false),
        1 => {
            let found = long::rough_quotients(
                targets.rows().map(|row| &row[start]),
                &lower[(start, start)],
            );
            let has_changed = !scalar::is_zero(&found);
            if has_changed {
                quotients.rows_mut().zip(found).for_each(|(row, x)| row[start] = x);
                subtract(targets, quotients, columns, end);
            }
            Ok(has_changed)
        }
        count => {
            let middle = start + count / 2;
            let has_changed = divide_within(middle..end, targets, quotients, lower, ctx)?;
            if has_changed {
                ctx.poll()?;
                subtract(targets, quotients, middle..end, middle);
            }
            Ok(divide_within(start..middle, targets, quotients, lower, ctx)? || has_changed)
        }
    }
}
