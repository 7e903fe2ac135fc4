//! Bases whose profile falls or rises by far more than doubles can hold, reduced by way of their
//! triangular coordinates.
//!
//! The halves of a window are reduced first, each at the precision of its own spread. If they come out
//! flat, the cliff between them is fed by a [`lift`]. If they rise steeply, as in Coppersmith's lattices,
//! few swaps are left to make, and the middle window takes its turn (compare Ryan and Heninger, 2023).

mod frame;
mod pair;

use super::{
    halt::{Step, unless_stalled},
    rounds::{
        lift::{self, Share},
        precise,
        round::{Rounds, final_goal, loose_goal},
        vectors::Vectors,
    },
};
use crate::{
    Integer, Result,
    arith::{
        IntMatrix, Planes,
        graded::{Triangle, floors},
        modular, scalar,
        size_reduction::size_reduce,
    },
    job::{context::Context, parallel},
    reduce::{
        doubles::{factor::potential, gso::State, sweep},
        thresholds::{DIRECT_DROP, LADDER_BITS, SHORT_CLIFF},
    },
};
use std::ops::Range;

use frame::{Frame, Windows};

/// After so many passes without progress, a window is left as it is.
const PATIENCE: usize = 3;

/// How far a basis is taken.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    Near,
    /// As far as the job asks, unless it is quicker to leave the last swaps to the caller.
    Final,
}

impl Aim {
    /// Whether vectors with this profile may need work.
    fn is_open(self, profile: &[f64]) -> bool {
        drop_of(profile) > if self == Self::Near { 2.0 + profile.len() as f64 / 6.0 } else { 0.0 }
    }
}

/// Nearly reduces `rows`, which are lower triangular in these `columns` and zero in the other measured ones.
pub(super) fn of_triangular(
    mut rows: IntMatrix,
    columns: &[usize],
    ctx: &Context,
) -> Result<IntMatrix> {
    ctx.route("triangular");
    let n = rows.nrows();
    for (row, _) in rows.rows_mut().zip(columns).filter(|(row, j)| row[**j] < Integer::ZERO) {
        row.iter_mut().for_each(|x| *x = -std::mem::take(x));
    }
    let mut lower = IntMatrix::from_fn(n, n, |i, j| std::mem::take(&mut rows[(i, columns[j])]));
    size_reduce(&mut lower, &mut rows, ctx)?;
    let triangle = Triangle { lower, units: vec![0; n] };
    let transform = unless_stalled(transform(&triangle, Aim::Final, ctx))?.flatten();
    for (row, entries) in rows.rows_mut().zip(triangle.lower.into_rows()) {
        columns.iter().zip(entries).for_each(|(&j, x)| row[j] = x);
    }
    Ok(match transform {
        Some(transform) => transform.times(&rows),
        None => rows,
    })
}

/// An order of `rows` by length, if their lengths are spread too widely for feeding to pay. A few long
/// columns do not count, as those are just what feeding is for.
pub(super) fn ladder_order(rows: &IntMatrix, width: usize) -> Option<Vec<usize>> {
    let (n, longest) = (rows.nrows(), rows.row_bits_within(width));
    if n <= 2 || longest.iter().all(|&bits| bits <= LADDER_BITS) {
        return None;
    }
    let typical = |row: &[Integer]| {
        let mut sizes: Vec<usize> = row[..width].iter().map(scalar::bits).collect();
        *sizes.select_nth_unstable((width - 1).saturating_sub(n.div_ceil(8))).1
    };
    let mut sizes: Vec<usize> = rows.rows().map(typical).collect();
    sizes.sort_unstable();
    let mut order: Vec<usize> = (0..n).collect();
    order.sort_by_key(|&i| longest[i]);
    (sizes[n * 3 / 4] - sizes[n / 4] > LADDER_BITS).then_some(order)
}

/// A transform that nearly reduces the first `width` columns of `rows`, however ill-conditioned. `None` if
/// they may be dependent.
pub(super) fn of_independent(
    rows: &IntMatrix,
    width: usize,
    ctx: &Context,
) -> Step<Option<IntMatrix>> {
    let n = rows.nrows();
    if n > width || modular::rank_lower_bound(&rows.block(0..n, 0..width), ctx)? < n {
        return Ok(None);
    }
    ctx.route("triangular");
    let (steps, triangle) = precise::size_reduced(rows, width, 20, ctx)?;
    Ok(Some(
        transform(&triangle, Aim::Final, ctx)?.map(|swaps| swaps.times(&steps)).unwrap_or(steps),
    ))
}

/// Reduces two rows, measured in their first `width` columns. One may become zero.
pub(super) fn of_pair(rows: IntMatrix, width: usize, ctx: &Context) -> Result<IntMatrix> {
    Ok(pair::reduce(&rows.block(0..2, 0..width), ctx)?.times(&rows))
}

/// A transform that reduces the vectors with the size-reduced coordinates `triangle`, but for the size
/// reduction of long vectors against far shorter ones. `None` if they are so already.
pub(super) fn transform(triangle: &Triangle, aim: Aim, ctx: &Context) -> Step<Option<IntMatrix>> {
    let profile = triangle.profile();
    // Across a wall higher than anything that moves, the precision would be spent on nothing.
    let reach = (4.0 * drop_of(&profile)).max(200.0);
    let mut transform = None;
    let windows = between_walls(&profile, reach)
        .into_iter()
        .filter(|part| aim.is_open(&profile[part.clone()]));
    for (start, steps) in reduce_each(triangle, windows.collect(), aim, ctx)? {
        transform
            .get_or_insert_with(|| IntMatrix::identity(profile.len()))
            .set_at((start, start), steps);
    }
    Ok(transform)
}

fn reduce_each(
    triangle: &Triangle,
    windows: Vec<Range<usize>>,
    aim: Aim,
    ctx: &Context,
) -> Step<Windows> {
    let profile = triangle.profile();
    let work =
        |window: &Range<usize>| window.len().pow(2) as f64 * drop_of(&profile[window.clone()]);
    let worthwhile = windows.iter().filter(|window| work(window) > 1000.0).count() > 1;
    let done = parallel::map(worthwhile, windows, |window| {
        let steps = reduce(Frame::new(triangle, window.clone()), aim, ctx)?;
        Ok(steps.map(|steps| (window.start, steps)))
    });
    done.into_iter().filter_map(Step::transpose).collect()
}

fn reduce(mut frame: Frame, aim: Aim, ctx: &Context) -> Step<Option<IntMatrix>> {
    let n = frame.triangle.len();
    // The vectors on either side of the seam are reduced.
    let (mut least, mut strikes, mut seam) = (f64::INFINITY, 0, None);
    let height = drop_of(&frame.triangle.profile());
    // Swaps lower the potential, which is bounded below.
    while strikes < PATIENCE {
        let (triangle, profile) = (&frame.triangle, frame.triangle.profile());
        let present = potential(&profile);
        (least, strikes) = if present < least - 0.01 { (present, 0) } else { (least, strikes + 1) };
        let share = (aim == Aim::Final).then(|| (1.0 - drop_of(&profile) / height, 1.0));
        share.map(|(done, _)| ctx.advance(done)).transpose()?;
        let open = |aim: Aim, mut windows: Vec<Range<usize>>| {
            windows.retain(|window| aim.is_open(&profile[window.clone()]));
            windows
        };
        let mut parts = open(aim, between_walls(&profile, 0.0));
        let main = parts.extract_if(.., |part| 4 * part.len() > 3 * n).next();
        let mut windows = reduce_each(triangle, parts, aim, ctx)?;
        let mut is_done = true;
        if let Some(Range { start, end }) = main {
            let (size, half) = (end - start, (end - start).div_ceil(2));
            let (own, place) =
                (&profile[start..end], seam.take().filter(|&seam| start < seam && seam < end));
            let projection = || Frame::new(triangle, start..end).triangle;
            let steps = if drop_of(own) <= DIRECT_DROP.max(size as f64 / 8.0) {
                let steps;
                (steps, is_done) = in_doubles(&projection(), aim, ctx)?;
                steps
            } else if size == 2 {
                Some(pair::reduce(&projection().lower, ctx)?)
            } else if let Some(place) = place.filter(|&place| is_cliff(own, place - start)) {
                Some(over_cliff(&projection(), place - start, share, ctx)?)
            } else {
                let next = match place {
                    Some(place) => {
                        let first = (place - half.div_ceil(2).min(place - start)).min(end - half);
                        std::iter::once(first..first + half).collect()
                    }
                    None => vec![start..start + half, start + half..end],
                };
                (seam, is_done) = (place.is_none().then_some(start + half), false);
                windows.extend(reduce_each(triangle, open(Aim::Near, next), Aim::Near, ctx)?);
                None
            };
            windows.extend(steps.map(|steps| (start, steps)));
        }
        // Where the transform mixes the parts, its caller needs them size-reduced against each other.
        let is_whole = windows.iter().all(|(_, steps)| steps.nrows() == n);
        if is_done && (is_whole || frame.transform.is_none() && aim == Aim::Near) {
            return Ok(frame.finish(windows));
        }
        if !windows.is_empty() {
            frame = frame.update(&windows, ctx)?;
        }
    }
    Ok(frame.transform)
}

/// The swaps that one picture shows, and whether they are all.
fn in_doubles(triangle: &Triangle, aim: Aim, ctx: &Context) -> Step<(Option<IntMatrix>, bool)> {
    let (n, mut gso) = (triangle.len(), precise::gso(triangle));
    let (goal, accepted) = match aim {
        Aim::Near => (loose_goal(n), loose_goal(n).delta),
        Aim::Final => (final_goal(ctx, 0.8), final_goal(ctx, 0.9).delta),
    };
    if !gso.wants_swap(0..n, accepted) {
        return Ok((None, true));
    }
    sweep::reduce(&mut gso, goal, ctx)?;
    ctx.record(|report| report.swaps += gso.swaps);
    let steps = IntMatrix::from_fn(n, n, |i, j| (gso.rows[(i, j)] as i64).into());
    #[cfg(test)]
    let steps = crate::arith::faults::in_steps(steps);
    Ok((Some(steps), gso.state == State::Working))
}

/// Whether feeding should beat further windows, for reduced halves of which the second starts at `half`.
fn is_cliff(profile: &[f64], half: usize) -> bool {
    let rise = |part: &[f64]| part[part.len() * 7 / 8] - part[part.len() / 8];
    let drop = drop_of(profile);
    // Among few vectors an update is cheap, while feeding pays for every bit of the fall.
    let weight = if profile.len() <= 8 { 64.0 } else { 4.0 };
    drop <= SHORT_CLIFF || weight * (rise(&profile[..half]) + rise(&profile[half..])) <= drop
}

/// The transform for reduced halves: the first columns are scaled down and fed back in.
fn over_cliff(triangle: &Triangle, half: usize, share: Share, ctx: &Context) -> Step<IntMatrix> {
    let (n, lower) = (triangle.len(), &triangle.lower);
    let [heavy, light] =
        [0..half, half..n].map(|columns| Planes::from_columns(lower, &Vec::from_iter(columns)));
    let least = light.row_bits()[half..].iter().copied().min().unwrap_or(0);
    let shift = (least as i64 - heavy.bits() as i64).min(0);
    let mut vectors = Vectors { carried: Planes::identity(n), ..Vectors::new(heavy, light, shift) };
    unless_stalled(lift::lift_to_zero(&mut vectors, &mut Rounds::new(ctx), share))?;
    Ok(vectors.carried.to_int())
}

/// The stretches of a profile that no swap will ever join, as all that follows one is `height` above its top.
fn between_walls(profile: &[f64], height: f64) -> Vec<Range<usize>> {
    let (floors, mut top, mut start) = (floors(profile), f64::NEG_INFINITY, 0);
    let end = |(i, norm): (usize, &f64)| {
        top = top.max(*norm);
        let is_wall = floors.get(i + 1).is_none_or(|&floor| floor >= top + height);
        is_wall.then(|| std::mem::replace(&mut start, i + 1)..i + 1)
    };
    profile.iter().enumerate().filter_map(end).collect()
}

/// The largest fall from one norm of a profile to a later one.
pub(super) fn drop_of(profile: &[f64]) -> f64 {
    profile.iter().zip(floors(profile)).map(|(norm, floor)| norm - floor).fold(0.0, f64::max)
}
