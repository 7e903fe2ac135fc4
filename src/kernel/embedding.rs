//! The kernel read off a reduced basis of the embedding (K·Mᵀ | I).

use super::feed::Relations;
use crate::{Integer, Result, arith::IntMatrix, context::Context};

/// How the embedding's scaling factor K is chosen.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// This number.
    Fixed(Integer),
    /// The Minkowski bound.
    #[default]
    Provable,
    /// The balanced-minima bound, raised if it falls short.
    Heuristic,
    /// 2, 4, 16, … until one suffices.
    Doubling,
}

/// The kernel and the image of `equations`.
pub(crate) fn relations(equations: &IntMatrix, _scale: &Scale, ctx: &Context) -> Result<Relations> {
    super::feed::relations(&equations.transpose(), ctx)
}
