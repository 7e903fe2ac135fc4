//! Whether doubles resolve some rows as they are, without feeding.

use crate::{
    arith::{IntMatrix, float::largest, qr},
    reduce::{
        doubles::factor::Scaled,
        thresholds::{CLIFF_BITS, CONDITION_BITS, DIRECT_LOSS},
    },
};

/// So many rows are looked at first, which costs next to nothing.
const FIRST_LOOK: usize = 24;

/// Whether doubles resolve all of `rows`.
pub(crate) fn is_well_conditioned(rows: &IntMatrix) -> bool {
    well_conditioned_prefix(rows, rows.nrows(), rows.ncols()).len() == rows.nrows()
}

/// Whether they resolve a good many of the first `rows`, measured in `width` columns.
pub(crate) fn starts_well_conditioned(rows: &IntMatrix, width: usize) -> bool {
    let count = (rows.nrows() / 4).max(FIRST_LOOK).min(rows.nrows()).min(width);
    well_conditioned_prefix(rows, count, width).len() == count
}

/// The profile of the longest run of first rows, up to `limit`, that doubles resolve and whose
/// profile has no cliff.
pub(super) fn well_conditioned_prefix(rows: &IntMatrix, limit: usize, width: usize) -> Vec<f64> {
    let mut count = limit.min(FIRST_LOOK);
    loop {
        let factor = Scaled::new(rows, count, width).factor();
        let (mut profile, mut top) = (factor.profile(), i64::MIN);
        let inverse = qr::lower_inverse(&factor.lower);
        let is_resolved = |&i: &usize| {
            top = top.max(factor.exponents[i]);
            let condition = largest(inverse.view().subrows(i, 1)).log2();
            condition <= CONDITION_BITS
                && top as f64 - profile[i] <= DIRECT_LOSS
                && (i == 0 || profile[i - 1] - profile[i] <= CLIFF_BITS)
        };
        let resolved = (0..count).take_while(is_resolved).count();
        profile.truncate(resolved);
        if resolved < count || count == limit {
            return profile;
        }
        count = if 8 * count > limit { limit } else { 4 * count };
    }
}
