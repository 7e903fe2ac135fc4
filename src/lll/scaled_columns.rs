//! Bases like (K·A | B) for a huge K, which are kernel problems in disguise.

use crate::{
    Result,
    arith::{IntMatrix, euclid, scalar, shape},
    job::context::Context,
    kernel::feed,
};

/// If a few of the first `width` columns have a common factor so large that a reduced basis must
/// start with their kernel, brings that kernel to the front at a cost that hardly depends on the
/// factor. The steps are unimodular, so a wrong guess costs only time.
pub(super) fn presolve(rows: IntMatrix, width: usize, ctx: &Context) -> Result<IntMatrix> {
    let n = rows.nrows();
    let mut lengths = rows.column_bits();
    lengths.truncate(width);
    let mut sorted = lengths.clone();
    sorted.sort_unstable();
    let Some(step) = sorted.windows(2).rfind(|pair| pair[0] > 0 && pair[1] > 2 * pair[0] + 128)
    else {
        return Ok(rows);
    };
    let long: Vec<usize> = (0..width).filter(|&j| lengths[j] > step[0]).collect();
    if long.len() >= n || n <= 2 || shape::triangular_order(&rows, width).is_some() {
        return Ok(rows);
    }

    let mut cofactors = rows.select_columns(long.iter().copied()).transpose();
    for column in cofactors.rows_mut() {
        // The kernel's entries have about k/(n − k) times as many bits as the cofactors.
        let least = step[0] + 64 + scalar::max_bits(column) * long.len() / n;
        let Some(factor) = euclid::common_factor(column, least, ctx)? else { return Ok(rows) };
        column.iter_mut().for_each(|x| *x /= &factor);
    }
    let relations = feed::relations(&cofactors.transpose(), ctx)?;
    Ok(relations.kernel.times(&rows).above(relations.preimage.times(&rows)))
}
