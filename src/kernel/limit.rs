//! The limit on the size of a dense matrix.

use crate::{Error, Integer, Result, job::memory};

const MAX_ENTRIES: usize = 1 << 27;

/// An [`Error::Limit`] that names `what`, unless a dense matrix of this shape is within the limit. Inside a
/// job there must be memory for it and a copy, which every reduction holds at once.
pub(crate) fn ensure_fits(what: &str, nrows: usize, ncols: usize) -> Result<()> {
    // A row or a column takes memory even when it is empty.
    if nrows.max(8).saturating_mul(ncols.max(8)) <= MAX_ENTRIES {
        return memory::ensure_estimate(2 * nrows * ncols * size_of::<Integer>());
    }
    Err(Error::Limit(format!(
        "{what} needs a dense {nrows} x {ncols} matrix; the limit is 2^27 entries and 2^24 a side"
    )))
}
