//! Bases whose profile falls or rises by far more than doubles can hold, reduced by way of their
//! triangular coordinates.
//!
//! The halves of a window are reduced first, each at the precision of its own spread. If they come out
//! flat, the cliff between them is fed by a [`lift`]. If they rise steeply, as in Coppersmith's lattices,
//! few swaps are left to make, and the middle window takes its turn (compare Ryan and Heninger, 2023).

mod frame;
mod pair;

use std::ops::Range;

use super::{
    Step,
    factor::potential,
    lift, precise,
    round::{Rounds, final_goal, loose_goal},
    sweep,
    tableau::State,
    unless_stalled,
    vectors::Vectors,
};
use crate::{
    Integer, Result,
    arith::{
        IntMatrix, Planes,
        graded::{Triangle, floors},
        size_reduction::size_reduce,
    },
    context::Context,
    parallel,
};
use frame::{Frame, Windows};

/// A window that falls by no more bits than this is reduced in doubles at once.
const DIRECT_DROP: f64 = 34.0;
/// After so many passes without progress, a window is left as it is.
const PATIENCE: usize = 3;

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|x| x.parse().ok()).unwrap_or(default)
}

/// How far a basis is taken.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    Near,
    /// As far as the job asks, unless it is quicker to leave the last swaps to the caller.
    Final,
}

/// Nearly reduces `rows`, which are lower triangular in these `columns` and zero in the other measured ones.
pub(super) fn of_triangular(mut rows: IntMatrix, columns: &[usize], ctx: &Context) -> Result<IntMatrix> {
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

/// A transform that reduces the vectors with the size-reduced coordinates `triangle`, but for the size
/// reduction of long vectors against far shorter ones. `None` if they are so already.
pub(super) fn transform(triangle: &Triangle, aim: Aim, ctx: &Context) -> Step<Option<IntMatrix>> {
    let windows = reduce_each(triangle, between_walls(&triangle.profile()), aim, ctx)?;
    let mut transform = IntMatrix::identity(triangle.len());
    let has_changed = !windows.is_empty();
    windows.into_iter().for_each(|(start, steps)| transform.set_at((start, start), steps));
    Ok(has_changed.then_some(transform))
}

fn reduce_each(triangle: &Triangle, windows: Vec<Range<usize>>, aim: Aim, ctx: &Context) -> Step<Windows> {
    let profile = triangle.profile();
    let is_open = |window: &Range<usize>| match aim {
        Aim::Near => drop_of(&profile[window.clone()]) > 2.0 + window.len() as f64 / 6.0,
        Aim::Final => window.len() > 1,
    };
    let windows: Vec<_> = windows.into_iter().filter(is_open).collect();
    let work = |window: &Range<usize>| window.len().pow(2) as f64 * drop_of(&profile[window.clone()]);
    let worthwhile = windows.iter().filter(|window| work(window) > 1000.0).count() > 1;
    let done = parallel::map(worthwhile, windows, |window| {
        let steps = reduce(Frame::new(triangle, window.clone()), aim, ctx)?;
        Ok(steps.map(|steps| (window.start, steps)))
    });
    done.into_iter().filter_map(Step::transpose).collect()
}

fn reduce(mut frame: Frame, aim: Aim, ctx: &Context) -> Step<Option<IntMatrix>> {
    let n = frame.triangle.len();
    let half = n.div_ceil(2);
    let (mut least, mut strikes, mut are_halves_reduced) = (f64::INFINITY, 0, false);
    // Swaps lower the potential, which is bounded below.
    while strikes < PATIENCE {
        let (triangle, profile) = (&frame.triangle, frame.triangle.profile());
        let (parts, drop, present) = (between_walls(&profile), drop_of(&profile), potential(&profile));
        (least, strikes) = if present < least - 0.01 { (present, 0) } else { (least, strikes + 1) };
        let (windows, is_last) = if parts.len() > 1 {
            let windows = reduce_each(triangle, parts, aim, ctx)?;
            if frame.transform.is_some() && !windows.is_empty() {
                // Once the transform mixes the parts, its caller needs them size-reduced.
                return Ok(frame.update(&windows, ctx)?.transform);
            }
            (windows, true)
        } else if drop <= DIRECT_DROP.max(n as f64 / 8.0) {
            in_doubles(triangle, aim, ctx)?
        } else if n == 2 {
            (vec![(0, pair::reduce(&triangle.lower, ctx)?)], true)
        } else if are_halves_reduced && is_cliff(&profile, half) {
            (vec![(0, over_cliff(triangle, half, ctx)?)], true)
        } else {
            let middle = (n + 1) / 4..((n + 1) / 4 + half).min(n);
            let windows = if are_halves_reduced { vec![middle] } else { vec![0..half, half..n] };
            are_halves_reduced = !are_halves_reduced;
            let windows = reduce_each(triangle, windows, Aim::Near, ctx)?;
            if !windows.is_empty() {
                frame = frame.update(&windows, ctx)?;
            }
            continue;
        };
        if is_last || windows.is_empty() {
            return Ok(frame.finish(windows));
        }
        frame = frame.update(&windows, ctx)?;
    }
    Ok(frame.transform)
}

/// The swaps that one picture shows, and whether they are all.
fn in_doubles(triangle: &Triangle, aim: Aim, ctx: &Context) -> Step<(Windows, bool)> {
    let (n, mut tableau) = (triangle.len(), precise::tableau(triangle));
    let (goal, accepted) = match aim {
        Aim::Near => (loose_goal(n), loose_goal(n).delta),
        Aim::Final => (final_goal(ctx, 0.8), final_goal(ctx, 0.9).delta),
    };
    if !tableau.wants_swap(0..n, accepted) {
        return Ok((Vec::new(), true));
    }
    sweep::reduce(&mut tableau, goal, ctx)?;
    ctx.record(|report| report.swaps += tableau.swaps);
    let steps = IntMatrix::from_fn(n, n, |i, j| (tableau.rows[(i, j)] as i64).into());
    Ok((vec![(0, steps)], tableau.state == State::Working))
}

/// Whether feeding should beat further windows, for reduced halves of which the second starts at `half`.
fn is_cliff(profile: &[f64], half: usize) -> bool {
    let rise = |part: &[f64]| part[part.len() * 7 / 8] - part[part.len() / 8];
    let drop = drop_of(profile);
    drop <= knob("K1", 150.0) || (rise(&profile[..half]) + rise(&profile[half..])) * knob("K2", 4.0) <= drop
}

/// The transform for reduced halves: the first columns are scaled down and fed back in.
fn over_cliff(triangle: &Triangle, half: usize, ctx: &Context) -> Step<IntMatrix> {
    let (n, lower) = (triangle.len(), &triangle.lower);
    let [heavy, light] =
        [0..half, half..n].map(|columns| Planes::from_columns(lower, &Vec::from_iter(columns)));
    let least = light.row_bits()[half..].iter().copied().min().unwrap_or(0);
    let shift = (least as i64 - heavy.bits() as i64).min(0);
    let mut vectors = Vectors { carried: Planes::identity(n), ..Vectors::new(heavy, light, shift) };
    unless_stalled(lift::lift_to_zero(&mut vectors, &mut Rounds::new(ctx), (0.0, 1.0)))?;
    Ok(vectors.carried.to_int())
}

/// The stretches of a profile that no swap will ever join, as nothing after one is lower than its top.
fn between_walls(profile: &[f64]) -> Vec<Range<usize>> {
    let (floors, mut top, mut start) = (floors(profile), f64::NEG_INFINITY, 0);
    let end = |(i, norm): (usize, &f64)| {
        top = top.max(*norm);
        let is_wall = floors.get(i + 1).is_none_or(|&floor| floor >= top);
        is_wall.then(|| std::mem::replace(&mut start, i + 1)..i + 1)
    };
    profile.iter().enumerate().filter_map(end).collect()
}

/// The largest fall from one norm of a profile to a later one.
pub(super) fn drop_of(profile: &[f64]) -> f64 {
    profile.iter().zip(floors(profile)).map(|(norm, floor)| norm - floor).fold(0.0, f64::max)
}
