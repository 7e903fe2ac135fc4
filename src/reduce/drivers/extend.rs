//! One stage: a nearly reduced basis takes in more rows.

use super::{
    halt::{Step, unless_stalled},
    nearest,
    rounds::{
        lift,
        round::{FEEDING_RISE, Rounds, loose_goal},
        vectors::Vectors,
    },
    steep,
};
use crate::{
    Integer, Result,
    arith::{IntMatrix, Planes, scalar},
    job::context::Context,
    reduce::{
        exact,
        thresholds::{
            DIRECT_LOSS, LEVEL_BITS, PAIR_BITS, SETTLED_LOSS, SHORT_BITS, SORTING_BITS, UNEVEN_BITS,
        },
    },
};

/// The whole engine, for a smaller problem: from rows and their measured width, the rows that vanish and
/// a nearly reduced basis.
pub(super) type Reducer = fn(IntMatrix, usize, &Context) -> Result<(IntMatrix, IntMatrix)>;

/// The columns that are not zero: measured ones that a basis uses, those that only new rows use, and
/// carried ones.
#[derive(Default)]
struct Columns {
    shared: Vec<usize>,
    fresh: Vec<usize>,
    carried: Vec<usize>,
}

impl Columns {
    fn new(basis: &IntMatrix, new_rows: &IntMatrix, width: usize) -> Self {
        let mut columns = Self::default();
        for j in 0..basis.ncols() {
            match basis.rows().chain(new_rows.rows()).position(|row| !row[j].is_zero()) {
                Some(_) if j >= width => columns.carried.push(j),
                Some(i) if i < basis.nrows() => columns.shared.push(j),
                Some(_) => columns.fresh.push(j),
                None => {}
            }
        }
        columns
    }
}

/// Nearly reduces `basis`, which is so already, together with `new_rows`. Rows may become zero. If the
/// allowance of `rounds` runs out, they come back unreduced.
pub(super) fn extend(
    basis: IntMatrix,
    new_rows: IntMatrix,
    width: usize,
    rounds: &mut Rounds<'_>,
    share: lift::Share,
    reduce_block: Reducer,
) -> Result<IntMatrix> {
    let n = basis.nrows() + new_rows.nrows();
    if n == 2 && basis.max_bits().max(new_rows.max_bits()) > PAIR_BITS {
        return steep::of_pair(basis.above(new_rows), width, rounds.ctx);
    }
    // Steps among the new rows, and against the basis, leave each column of its kind.
    let Columns { mut shared, fresh, carried } = Columns::new(&basis, &new_rows, width);
    let (new_rows, fresh_bits) =
        reduce_projection(&basis, new_rows, (&fresh, width), reduce_block, rounds.ctx)?;
    let rows = basis.above(new_rows);
    let ncols = rows.ncols();
    let planes = |rows: &IntMatrix, columns: &[usize]| Planes::from_columns(rows, columns);

    let (outcome, vectors, columns) = if let Some(bits) = fresh_bits {
        // The new coordinates outweigh the old at first, and the old ones are fed back in.
        let (heavy, light) = (planes(&rows, &shared), planes(&rows, &fresh));
        let shift = (bits as i64 - heavy.bits() as i64).min(0);
        let mut vectors =
            Vectors { carried: planes(&rows, &carried), ..Vectors::new(heavy, light, shift) };
        drop(rows);
        (lift::lift_to_zero(&mut vectors, rounds, share), vectors, [shared, fresh, carried])
    } else {
        shared.extend(fresh);
        let rows = by_length(rows, width);
        let mut vectors = Vectors::plain(planes(&rows, &shared));
        vectors.carried = planes(&rows, &carried);
        let rows = rounds.allowance.is_finite().then_some(rows);
        let outcome = reduce_directly(&mut vectors, rounds).and_then(|done| {
            if done { Ok(()) } else { lift::separate(&mut vectors, rounds, share) }
        });
        if let Some(rows) = rows.filter(|_| rounds.allowance == 0.0) {
            return Ok(rows);
        }
        (outcome, vectors, [shared, Vec::new(), carried])
    };
    let mut rows = IntMatrix::zeros(n, ncols);
    for (part, columns) in [vectors.heavy, vectors.light, vectors.carried].iter().zip(&columns) {
        part.write_columns(&mut rows, columns);
    }
    if unless_stalled(outcome)?.is_some() {
        return Ok(rows);
    }
    let ctx = rounds.ctx;
    ctx.route("exact LLL");
    Ok(exact::lll(rows, width, &ctx.delta, ctx)?.0)
}

/// If `rows` are square and nonsingular in the `fresh` columns, reduces them there, and
/// gives the bit length of the shortest.
fn reduce_projection(
    basis: &IntMatrix,
    rows: IntMatrix,
    (fresh, width): (&[usize], usize),
    reduce_block: Reducer,
    ctx: &Context,
) -> Result<(IntMatrix, Option<usize>)> {
    let n = rows.nrows();
    if basis.nrows() == 0 || fresh.len() != n {
        return Ok((rows, None));
    }
    let block = rows.select_columns(fresh.iter().copied());
    if let Some(bits) = unit_bits(&block) {
        return Ok((rows, Some(bits)));
    }
    if rows.max_bits() <= SHORT_BITS {
        return Ok((rows, None));
    }
    let (zeros, reduced) = reduce_block(block.beside(IntMatrix::identity(n)), n, ctx)?;
    let least = reduced.row_bits_within(n).into_iter().min().filter(|_| zeros.nrows() == 0);
    let rows = zeros.above(reduced).without_columns(n).times(&rows);
    Ok((shorten_if_worthwhile(&levelled(basis, width), rows, width, ctx)?, least))
}

/// Shortening against vectors of very unequal length is dear, and pays only for still longer ones.
pub(super) fn shorten_if_worthwhile(
    basis: &IntMatrix,
    rows: IntMatrix,
    width: usize,
    ctx: &Context,
) -> Result<IntMatrix> {
    let sizes = basis.row_bits_within(width);
    let (least, most) = (sizes.iter().min().unwrap_or(&0), sizes.iter().max().unwrap_or(&0));
    if most - least <= UNEVEN_BITS
        || rows.rows().any(|row| scalar::max_bits(&row[..width]) > most + UNEVEN_BITS)
    {
        return nearest::shorten(basis, rows, width, ctx);
    }
    Ok(rows)
}

/// Multiples of the rows of `basis` that are all about as long as the longest. Shortening against them
/// gets as far, at a fraction of the precision.
fn levelled(basis: &IntMatrix, width: usize) -> IntMatrix {
    let sizes = basis.row_bits_within(width);
    let most = sizes.iter().copied().max().unwrap_or(0);
    IntMatrix::from_fn(basis.nrows(), basis.ncols(), |i, j| {
        &basis[(i, j)] << ((most - sizes[i]) / 8 * 8)
    })
}

/// If the rows of a square `block` with no zero column are multiples of unit vectors, of about equal
/// length, the bit length of those.
fn unit_bits(block: &IntMatrix) -> Option<usize> {
    let is_unit = |row: &[Integer]| row.iter().filter(|x| !x.is_zero()).count() == 1;
    let sizes = block.row_bits();
    let (least, most) = (*sizes.iter().min()?, *sizes.iter().max()?);
    (block.rows().all(is_unit) && most - least <= LEVEL_BITS).then_some(least)
}

/// Sorts rows of very unequal length, which is far cheaper than swapping them into place.
fn by_length(rows: IntMatrix, width: usize) -> IntMatrix {
    let sizes = rows.row_bits_within(width);
    let mut order: Vec<usize> = (0..rows.nrows()).collect();
    order.sort_by_key(|&i| sizes[i]);
    if sizes[order[order.len() - 1]] - sizes[order[0]] > SORTING_BITS {
        rows.permuted(&order)
    } else {
        rows
    }
}

/// False if `vectors` turn out too ill-conditioned for rounds without feeding.
fn reduce_directly(vectors: &mut Vectors, rounds: &mut Rounds<'_>) -> Step<bool> {
    rounds.restart();
    rounds.drop = 0.0;
    if vectors.len() > vectors.heavy.ncols() {
        return Ok(false);
    }
    for attempt in 0..4 {
        let Some(factor) =
            Some(vectors.scaled(0).factor()).filter(|factor| factor.loss() <= DIRECT_LOSS)
        else {
            break;
        };
        // Dependent vectors can look independent in doubles, but not after they are reduced.
        if attempt > 0 && rounds.finished && factor.loss() <= rounds.drop + SETTLED_LOSS {
            return Ok(true);
        }
        let picture = rounds.picture(vectors, 0, Some(&factor), FEEDING_RISE)?;
        vectors.apply(rounds.reduce(picture, loose_goal(vectors.len()))?)?;
    }
    Ok(false)
}
