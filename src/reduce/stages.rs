//! From any generators to a nearly reduced basis, doubling the dimension at each stage.
//!
//! Long entries are so worked off while the dimension is low, and few rounds run at the full one.

use super::{
    Step, exact,
    factor::{Scaled, potential},
    fully, lift, nearest, nearest_plane_within,
    order::greedy,
    round::{FEEDING_RISE, Rounds, loose_goal},
    unless_stalled,
    vectors::Vectors,
};
use crate::{
    Integer, Result,
    arith::{IntMatrix, Planes, float::largest, qr, scalar},
    context::Context,
};

/// With no greater loss than this, vectors are reduced as they are, without feeding.
const DIRECT_LOSS: f64 = 36.0;
/// A profile that stays within this many bits counts as flat.
const FLAT: f64 = 0.3;
/// Rows up to this length are shortened in a step or two.
const SHORT_BITS: usize = 100;
/// Against fewer vectors than this, it is not worth shortening all the others.
const FIRST_STAGE: usize = 6;

/// Unimodular steps on `rows`, measured in their first `width` columns, that give rows which are
/// zero there and a nearly reduced basis.
pub(crate) fn roughly(
    rows: IntMatrix,
    width: usize,
    ctx: &Context,
) -> Result<(IntMatrix, IntMatrix)> {
    let mut zeros = IntMatrix::zeros(0, rows.ncols());
    let mut basis = without_zeros(rows, width, &mut zeros);
    let own = own_bits(&basis, width);
    let tail = own.iter().rev().take_while(|bits| bits.is_some()).count();
    let least_own = own.iter().rev().take(tail).flatten().copied().fold(f64::INFINITY, f64::min);
    // A long tail of rows with columns of their own may need no rounds at all.
    let limit = if tail > 128 { (basis.nrows() - tail).max(FIRST_STAGE) } else { basis.nrows() };
    let profile = tame_prefix(&basis, limit, width);
    if profile.len() == basis.nrows() {
        return Ok((zeros, in_greedy_order(basis, 0, width, potential(&profile))));
    }

    let mut waiting = basis.split_off(profile.len());
    let mut rounds = Rounds::new(ctx);
    let mut new_rows = IntMatrix::zeros(0, basis.ncols());
    let mut done = 0.0;
    let is_long = waiting.rows().any(|row| scalar::max_bits(&row[..width]) > SHORT_BITS);
    // Each pass takes at least one row from `waiting`.
    loop {
        let fed = basis.nrows() + new_rows.nrows();
        let share = (done, (fed as f64 / (fed + waiting.nrows()) as f64).powi(2));
        done = share.1;
        if fed > 1 {
            basis = without_zeros(
                stage(basis, new_rows, width, &mut rounds, share)?,
                width,
                &mut zeros,
            );
        }
        if waiting.nrows() == 0 {
            return Ok((zeros, basis));
        }
        let size = basis.nrows();
        let last_norm = || Scaled::new(&basis, size, width).factor().profile()[size - 1];
        if (2 * size..=tail).contains(&waiting.nrows())
            && size >= FIRST_STAGE
            && last_norm() <= least_own + FLAT
        {
            return Ok((zeros, with_flat_tail(basis, waiting, least_own + FLAT, width, ctx)?));
        }
        // Long rows are cheapest to shorten a little at every stage. Once rows turn out dependent,
        // most of those waiting may vanish. Otherwise each row can wait for its turn.
        let all_at_once = is_long || size < fed;
        let mut shorten = |rows: IntMatrix, now: bool| -> Result<IntMatrix> {
            if !now || !is_worth_shortening(&basis, &rows, width) {
                return Ok(rows);
            }
            Ok(without_zeros(nearest::shorten(&basis, rows, width, ctx)?, width, &mut zeros))
        };
        waiting = shorten(waiting, all_at_once && (size >= FIRST_STAGE || size < fed))?;
        let later = waiting.split_off(next_size(size, size + waiting.nrows()) - size);
        new_rows = shorten(std::mem::replace(&mut waiting, later), !all_at_once)?;
    }
}

/// Reducing against vectors of very unequal length is dear, and pays only for still longer ones.
fn is_worth_shortening(basis: &IntMatrix, waiting: &IntMatrix, width: usize) -> bool {
    let sizes = || basis.rows().map(|row| scalar::max_bits(&row[..width]));
    let (least, most) = (sizes().min().unwrap_or(0), sizes().max().unwrap_or(0));
    most - least <= 20 || waiting.rows().any(|row| scalar::max_bits(&row[..width]) > most + 20)
}

/// Appends rows whose Gram–Schmidt norms are all at most about 2^`level`. In the
/// greedy order only the first of them still swap, so no round needs to see the others.
fn with_flat_tail(
    basis: IntMatrix,
    tail: IntMatrix,
    level: f64,
    width: usize,
    ctx: &Context,
) -> Result<IntMatrix> {
    ctx.route("nearest plane");
    let size = basis.nrows();
    let basis = fully(basis, width, false, ctx)?.0;
    let tail = nearest_plane_within(&basis, tail, width, ctx)?;
    let profile = Scaled::new(&basis, size, width).factor().profile();
    let steep = profile.iter().rposition(|&norm| norm > level).map_or(0, |last| last + 1);
    let mut rows = in_greedy_order(basis.above(tail), steep, width, f64::INFINITY);
    let mut rest = rows.split_off(2 * size);
    let mut head = fully(rows, width, false, ctx)?.0;
    // Swaps may reach the end of the head. Each pass takes more rows from the rest.
    while rest.nrows() > 2 * head.nrows() && joint_wants_swap(&head, &rest, width, ctx) {
        let later = rest.split_off(head.nrows() / 4);
        head = fully(head.above(std::mem::replace(&mut rest, later)), width, false, ctx)?.0;
    }
    let rest = nearest_plane_within(&head, rest, width, ctx)?;
    Ok(head.above(rest))
}

/// Whether the first row of `rest` fails Lovász's condition after `head`, or comes close to that.
fn joint_wants_swap(head: &IntMatrix, rest: &IntMatrix, width: usize, ctx: &Context) -> bool {
    let n = head.nrows();
    let factor = Scaled::new(&head.clone().above(rest.select_rows([0])), n + 1, width).factor();
    let ratio = factor.ratio(n);
    let mu = factor.lower[(n, n - 1)] / factor.lower[(n, n)] * ratio.sqrt();
    ratio + (mu - mu.round()).powi(2) < 0.2 + 0.8 * ctx.delta.to_f64().value()
}

/// The least of total, total/2, total/4, … that is a real step up from `size`.
fn next_size(size: usize, total: usize) -> usize {
    let halves = std::iter::successors(Some(total), |next| Some(next.div_ceil(2)));
    halves
        .take_while(|&next| next >= (size * 7 / 5).max(size + 1))
        .last()
        .unwrap_or(total)
}

fn without_zeros(rows: IntMatrix, width: usize, zeros: &mut IntMatrix) -> IntMatrix {
    let (zero, rest) = rows.partition(|row| scalar::is_zero(&row[..width]));
    *zeros = std::mem::take(zeros).above(zero);
    rest
}

/// For each row, log₂ of its largest entry in a column where all other rows are zero. No order of
/// the rows makes its Gram–Schmidt norm smaller than that.
fn own_bits(rows: &IntMatrix, width: usize) -> Vec<Option<f64>> {
    let mut users = vec![(0, 0); width];
    for (i, row) in rows.rows().enumerate() {
        for (user, _) in users.iter_mut().zip(row).filter(|(_, x)| !x.is_zero()) {
            *user = (user.0 + 1, i);
        }
    }
    let mut own = vec![None; rows.nrows()];
    for (j, &(_, i)) in users.iter().enumerate().filter(|(_, user)| user.0 == 1) {
        own[i] = Some(scalar::log2(&rows[(i, j)]).max(own[i].unwrap_or(0.0)));
    }
    own
}

/// The profile of the longest run of first rows, up to `limit`, that doubles resolve and whose
/// profile has no cliff.
fn tame_prefix(rows: &IntMatrix, limit: usize, width: usize) -> Vec<f64> {
    let mut count = limit.min(24);
    loop {
        let factor = Scaled::new(rows, count, width).factor();
        let (mut profile, mut top) = (factor.profile(), i64::MIN);
        let inverse = qr::lower_inverse(&factor.lower);
        let is_tame = |&i: &usize| {
            top = top.max(factor.exponents[i]);
            let condition = largest(inverse.view().subrows(i, 1)).log2();
            condition <= DIRECT_LOSS + 10.0
                && top as f64 - profile[i] <= DIRECT_LOSS
                && (i == 0 || profile[i - 1] - profile[i] <= 8.0)
        };
        let tame = (0..count).take_while(is_tame).count();
        profile.truncate(tame);
        if tame < count || count == limit {
            return profile;
        }
        count = if 8 * count > limit { limit } else { 4 * count };
    }
}

/// `rows` in the greedy order, if its potential is below `to_beat`.
fn in_greedy_order(rows: IntMatrix, fixed: usize, width: usize, to_beat: f64) -> IntMatrix {
    if rows.nrows() <= 32 {
        return rows;
    }
    match greedy(Scaled::new(&rows, rows.nrows(), width), fixed) {
        Some((order, profile)) if potential(&profile) < to_beat => rows.permuted(&order),
        _ => rows,
    }
}

/// Nearly reduces `basis`, which is so already, together with `new_rows`. Rows may become zero.
fn stage(
    basis: IntMatrix,
    new_rows: IntMatrix,
    width: usize,
    rounds: &mut Rounds<'_>,
    share: (f64, f64),
) -> Result<IntMatrix> {
    let old = basis.nrows();
    let (new_rows, fresh_bits) = reduce_projection(&basis, new_rows, width, rounds.ctx)?;
    let rows = basis.above(new_rows);
    let (n, ncols) = (rows.nrows(), rows.ncols());
    let (mut shared, mut fresh, mut carried) = (Vec::new(), Vec::new(), Vec::new());
    for j in 0..ncols {
        match rows.rows().position(|row| !row[j].is_zero()) {
            Some(_) if j >= width => carried.push(j),
            Some(i) if i < old => shared.push(j),
            Some(_) => fresh.push(j),
            None => {}
        }
    }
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
        drop(rows);
        let outcome = reduce_directly(&mut vectors, rounds).and_then(|done| {
            if done { Ok(()) } else { lift::separate(&mut vectors, rounds, share) }
        });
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

/// If `rows` are square and nonsingular in the columns where `basis` is zero, reduces them there, and
/// gives the bit length of the shortest.
fn reduce_projection(
    basis: &IntMatrix,
    rows: IntMatrix,
    width: usize,
    ctx: &Context,
) -> Result<(IntMatrix, Option<usize>)> {
    let n = rows.nrows();
    let is_used = |rows: &IntMatrix, j: usize| rows.rows().any(|row| !row[j].is_zero());
    let fresh: Vec<usize> = (0..width).filter(|&j| !is_used(basis, j) && is_used(&rows, j)).collect();
    if basis.nrows() == 0 || fresh.len() != n {
        return Ok((rows, None));
    }
    let block = rows.select_columns(fresh);
    if let Some(bits) = unit_bits(&block) {
        return Ok((rows, Some(bits)));
    }
    if rows.max_bits() <= SHORT_BITS {
        return Ok((rows, None));
    }
    let (zeros, reduced) = roughly(block.beside(IntMatrix::identity(n)), n, ctx)?;
    let least = reduced.rows().map(|row| scalar::max_bits(&row[..n])).min().filter(|_| zeros.nrows() == 0);
    let mut rows = zeros.above(reduced).without_columns(n).times(&rows);
    if is_worth_shortening(basis, &rows, width) {
        rows = nearest::shorten(&levelled(basis, width), rows, width, ctx)?;
    }
    Ok((rows, least))
}

/// Multiples of the rows of `basis` that are all about as long as the longest. Shortening against them
/// gets as far, at a fraction of the precision.
fn levelled(basis: &IntMatrix, width: usize) -> IntMatrix {
    let sizes: Vec<usize> = basis.rows().map(|row| scalar::max_bits(&row[..width])).collect();
    let most = sizes.iter().copied().max().unwrap_or(0);
    IntMatrix::from_fn(basis.nrows(), basis.ncols(), |i, j| &basis[(i, j)] << ((most - sizes[i]) / 8 * 8))
}

/// If the rows of a square `block` with no zero column are multiples of unit vectors, of about equal
/// length, the bit length of those.
fn unit_bits(block: &IntMatrix) -> Option<usize> {
    let is_unit = |row: &[Integer]| row.iter().filter(|x| !x.is_zero()).count() == 1;
    let sizes = block.row_bits();
    let (least, most) = (*sizes.iter().min()?, *sizes.iter().max()?);
    (block.rows().all(is_unit) && most - least <= 6).then_some(least)
}

/// Sorts rows of very unequal length, which is far cheaper than swapping them into place.
fn by_length(rows: IntMatrix, width: usize) -> IntMatrix {
    let sizes: Vec<usize> = rows.rows().map(|row| scalar::max_bits(&row[..width])).collect();
    let mut order: Vec<usize> = (0..rows.nrows()).collect();
    order.sort_by_key(|&i| sizes[i]);
    if sizes[order[order.len() - 1]] - sizes[order[0]] > 24 { rows.permuted(&order) } else { rows }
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
        if attempt > 0 && rounds.finished && factor.loss() <= rounds.drop + 12.0 {
            return Ok(true);
        }
        let picture = rounds.picture(vectors, 0, Some(&factor), FEEDING_RISE)?;
        vectors.apply(rounds.reduce(picture, loose_goal(vectors.len()))?)?;
    }
    Ok(false)
}
