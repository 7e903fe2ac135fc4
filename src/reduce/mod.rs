//! Lattice reduction. Floating point picks the steps, and exact data changes only by unimodular
//! matrices, so rounding errors can cost time but not correctness. Nothing here is proved reduced.
//!
//! From the top: [`stages`] double the dimension; [`lift`] feeds long columns in; a [`round`] takes a
//! [`picture`] in doubles; [`sweep`] cuts that into windows; [`block`] swaps; [`seysen`] keeps the
//! coefficients small; [`finish`] meets the δ and η that were asked for.

mod block;
pub(crate) mod exact;
pub(crate) mod factor;
mod finish;
pub(crate) mod integral_gso;
mod lift;
mod nearest;
mod order;
mod picture;
mod round;
mod seysen;
mod stages;
mod sweep;
mod tableau;
#[cfg(test)]
mod tests;
mod vectors;

pub(crate) use finish::{Witness, fully};
pub(crate) use stages::roughly;

use crate::{
    Error, Result,
    arith::{IntMatrix, Planes},
    context::Context,
};

/// Why floating-point work ended early.
enum Halt {
    /// It stopped making progress; a more careful method must take over.
    Stalled,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

type Step<T> = std::result::Result<T, Halt>;

fn unless_stalled<T>(step: Step<T>) -> Result<Option<T>> {
    match step {
        Ok(value) => Ok(Some(value)),
        Err(Halt::Stalled) => Ok(None),
        Err(Halt::Failed(error)) => Err(error),
    }
}

/// A unimodular U, and U·`generators`, whose rows are zero at first and then, as far as doubles can
/// tell, independent. The rows of U are nearly reduced. `None` if the rounds stall.
pub(crate) fn separate(generators: &IntMatrix, ctx: &Context) -> Result<Option<(IntMatrix, IntMatrix)>> {
    let mut vectors = vectors::Vectors::plain(Planes::from_int(generators));
    let done = unless_stalled(lift::separate(&mut vectors, &mut round::Rounds::new(ctx), (0.0, 1.0)))?;
    Ok(done.map(|()| (vectors.light.to_int(), vectors.heavy.to_int())))
}

/// Moves each target by a vector of the lattice of the reduced `basis`, so that its Gram–Schmidt
/// coefficients end at most about 1/2 (Babai's nearest plane).
pub(crate) fn nearest_plane(basis: &IntMatrix, targets: IntMatrix, ctx: &Context) -> Result<IntMatrix> {
    nearest_plane_within(basis, targets, basis.ncols(), ctx)
}

/// As [`nearest_plane`], measuring only the first `width` columns.
pub(crate) fn nearest_plane_within(
    basis: &IntMatrix,
    targets: IntMatrix,
    width: usize,
    ctx: &Context,
) -> Result<IntMatrix> {
    if basis.nrows() == 0 || targets.nrows() == 0 {
        return Ok(targets);
    }
    match unless_stalled(nearest::nearest_combinations(basis, &targets, width, ctx))? {
        Some(combinations) => Ok(targets.minus_product(&combinations, basis)),
        None => exact::nearest_plane(basis, targets, width, ctx),
    }
}
