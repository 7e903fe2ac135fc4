//! Parting the relations among some generators from a basis of what they generate.

use super::{
    halt::unless_stalled,
    rounds::{lift, round::Rounds, vectors::Vectors},
    steep,
};
use crate::{
    Result,
    arith::{IntMatrix, Planes},
    job::context::Context,
};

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
    let mut vectors = Vectors::plain(Planes::from_int(generators));
    let done =
        unless_stalled(lift::separate(&mut vectors, &mut Rounds::new(ctx), Some((0.0, 1.0))))?;
    Ok(done.map(|()| (vectors.light.to_int(), vectors.heavy.to_int())))
}
