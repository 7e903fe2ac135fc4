//! What each route of `lll` answers with.

use crate::arith::IntMatrix;

/// `rank` non-zero rows, after zero ones.
pub(crate) struct Reduced {
    pub rows: IntMatrix,
    pub rank: usize,
    pub transform: Option<IntMatrix>,
}
