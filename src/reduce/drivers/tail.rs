//! The flat end of a wide basis, whose rows need an order and size reduction but no rounds.

use super::{
    finish::fully,
    nearest::{self, nearest_plane_within},
    order::{Start, in_greedy_order},
};
use crate::{
    Result,
    arith::{IntMatrix, scalar, shape},
    job::context::Context,
    reduce::thresholds::FLAT_BITS,
};

/// The last rows of a basis that have columns of their own.
#[derive(Clone, Copy)]
pub(super) struct Tail {
    pub rows: usize,
    /// log₂ of the norm up to which a profile is as flat as they allow.
    pub level: f64,
}

pub(super) fn measure(rows: &IntMatrix, width: usize) -> Tail {
    let own = own_bits(rows, width).into_iter().rev().map_while(|bits| bits);
    own.fold(Tail { rows: 0, level: f64::INFINITY }, |tail, bits| Tail {
        rows: tail.rows + 1,
        level: tail.level.min(bits + FLAT_BITS),
    })
}

/// For each row, log₂ of its largest entry in a column where all other rows are zero. No order of
/// the rows makes its Gram–Schmidt norm smaller than that.
fn own_bits(rows: &IntMatrix, width: usize) -> Vec<Option<f64>> {
    let users = shape::column_users(rows, width);
    let mut own = vec![None; rows.nrows()];
    for (j, &(_, i)) in users.iter().enumerate().filter(|(_, user)| user.0 == 1) {
        own[i] = Some(scalar::log2(&rows[(i, j)]).max(own[i].unwrap_or(0.0)));
    }
    own
}

/// Appends rows whose Gram–Schmidt norms are flat after `basis`. In the greedy order at most the first
/// of them still swap, so no round needs to see the others.
pub(super) fn append(
    basis: IntMatrix,
    mut tail: IntMatrix,
    width: usize,
    ctx: &Context,
) -> Result<IntMatrix> {
    ctx.route("nearest plane");
    // With as many rows again, the reduced profile has levelled out well before its end.
    let size = 2 * basis.nrows();
    let rest = tail.split_off(basis.nrows());
    let first = nearest::shorten(&basis, tail, width, ctx)?;
    let basis = fully(basis.above(first), width, false, ctx)?.0;
    let rest = nearest_plane_within(&basis, rest, width, ctx)?;
    let fall = 0.25 + 0.75 * ctx.delta.to_f64().value();
    let start = Start { fixed: size * 3 / 4, ramp: size + rest.nrows() / 2, fall };
    let mut rows = in_greedy_order(basis.above(rest), start, width, f64::INFINITY);
    let rest = rows.split_off(size);
    let head = fully(rows, width, false, ctx)?.0;
    let rest = nearest_plane_within(&head, rest, width, ctx)?;
    Ok(head.above(rest))
}
