//! Lattice reduction. Floating point picks the steps, and exact data changes only by unimodular
//! matrices, so rounding errors can cost time but not correctness. Nothing here is proved reduced.
//!
//! From the top: a [`route`] is chosen; [`one_by_one`] and [`steep`] serve bases of special shapes;
//! [`stages`] double the dimension, each by a [`merge`]; [`lift`] feeds long columns in;
//! a [`round`] takes a [`picture`] in doubles; [`sweep`] cuts that into windows; [`block`] swaps;
//! [`seysen`] keeps the coefficients small; [`finish`] meets the δ and η that were asked for.

pub(crate) mod block;
pub(crate) mod exact;
pub(crate) mod factor;
mod finish;
mod follower;
pub(crate) mod integral_gso;
mod lift;
mod merge;
mod nearest;
mod one_by_one;
mod order;
mod peel;
mod picture;
mod precise;
mod round;
mod route;
mod seysen;
mod stages;
mod steep;
mod sweep;
pub(crate) mod tableau;
mod tail;
#[cfg(test)]
mod tests;
mod transform;
mod vectors;

pub(crate) use finish::{Witness, fully};
pub(crate) use lift::cost_per_bit;
pub(crate) use nearest::{nearest_plane, nearest_plane_within, shorten};
pub(crate) use precise::size_reduced_gram;
pub(crate) use route::{if_easy, roughly};
pub(crate) use stages::{is_tame, starts_tame};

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
pub(crate) fn separate(
    generators: &IntMatrix,
    ctx: &Context,
) -> Result<Option<(IntMatrix, IntMatrix)>> {
    if (generators.nrows(), generators.ncols()) == (2, 1) {
        let steps = steep::of_pair(generators.clone().beside(IntMatrix::identity(2)), 1, ctx)?;
        return Ok(Some((steps.block(0..2, 1..3), steps.block(0..2, 0..1))));
    }
    let mut vectors = vectors::Vectors::plain(Planes::from_int(generators));
    let done = unless_stalled(lift::separate(
        &mut vectors,
        &mut round::Rounds::new(ctx),
        Some((0.0, 1.0)),
    ))?;
    Ok(done.map(|()| (vectors.light.to_int(), vectors.heavy.to_int())))
}
