//! LLL on a GSO of any size: sweeps of disjoint windows, each reduced the same way.

use std::{cmp::Reverse, ops::Range};

use faer::MatMut;

use super::{
    block::{self, Effort, MAX_BLOCK},
    follower::{Follower, multiply},
    gso::{Gso, State},
    seysen,
};
use crate::{
    Result,
    arith::float::{Floats, copy_into, largest},
    job::{context::Context, parallel},
};

/// How far a reduction is taken.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub delta: f64,
    /// Go on until nothing swaps, not just until little does.
    pub complete: bool,
}

/// Windows are single blocks up to this dimension; beyond it there is a further level.
const ONE_LEVEL: usize = 136;
const BLOCK: usize = 32;
/// A window gets no more than this many sweeps, or a block this many phases, before the others.
const WINDOW_SWEEPS: usize = 8;
const BLOCK_PHASES: usize = 200;
/// A transform is saved after each sweep once the next may take it past this.
const TIDY_FROM: f64 = (1u64 << 32) as f64;
/// Seysen's reduction waits until the coefficients may have grown by this factor.
const LAZY_GROWTH: f64 = 4.0;
/// From this dimension on, the transform is worth a thread of its own.
const PARALLEL_SIZE: usize = 64;

/// Reduces `gso` until `goal` is met or its transform is full.
pub(crate) fn reduce(gso: &mut Gso, goal: Goal, ctx: &Context) -> Result<()> {
    // Every swap lowers the potential, so the caps on phases and sweeps bind only if rounding has
    // taken over.
    let n = gso.n;
    if n <= MAX_BLOCK {
        let effort = Effort {
            delta: goal.delta,
            phases: 2000 * n,
            transform: f64::INFINITY,
            growth: 24f64.exp2(),
        };
        block::reduce(gso, effort);
        return Ok(());
    }
    // A window's transform magnifies the errors in μ on both sides of it, and a later vector feels
    // them magnified again by the drop. With a steep drop, the picture must also be renewed early.
    let drop = gso.drop_bits();
    let window = ((45.0 - drop) / 2.0).clamp(5.0, 12.0).exp2();
    let whole = if drop > 32.0 { 28f64 } else { 40.0 }.exp2();
    Sweeps { goal, window, ctx }.run(gso, 100 * n, whole)
}

struct Sweeps<'a> {
    goal: Goal,
    /// The size of a window's transform at which it stops.
    window: f64,
    ctx: &'a Context,
}

impl Sweeps<'_> {
    /// Runs at most `sweeps` sweeps, or until the transform's entries pass `enough`.
    fn run(&self, gso: &mut Gso, sweeps: usize, enough: f64) -> Result<()> {
        let n = gso.n;
        let width =
            if n <= ONE_LEVEL { BLOCK } else { n.div_ceil(4).next_multiple_of(16).max(2 * BLOCK) };
        let is_whole = gso.coordinates.is_none();
        let few = if self.goal.complete { 0 } else { n as u64 };
        let mut follower =
            Follower::new(if is_whole { TIDY_FROM / self.window } else { f64::INFINITY });
        // A Seysen reduction of μ that the transform has yet to follow.
        let mut behind = is_whole.then(|| seysen::reduce(gso.parts().1));
        let (mut quiet, mut growth) = (0, 1.0);
        for index in 0..sweeps {
            // Close to the limit, the transform's size must be known at once.
            if follower.size * self.window > enough {
                follower.catch_up(gso.state, gso.parts().0, behind.take());
            }
            if follower.size > enough || !follower.is_exact {
                gso.stop(State::Full);
            }
            if gso.state != State::Working || quiet == 2 || !gso.wants_swap(0..n, self.goal.delta) {
                break;
            }
            self.ctx.poll()?;
            let (before, ranges) = (gso.swaps, windows(n, width, index % 2 == 1));
            let reduced = sweep(gso, &ranges, self)?;
            quiet = if gso.swaps - before <= few { quiet + 1 } else { 0 };
            growth *= reduced
                .iter()
                .map(|(_, window)| 1.0 + largest(window.transform()))
                .fold(1.0, f64::max);
            let is_due = growth > LAZY_GROWTH;
            growth = if is_due { 1.0 } else { growth };

            let (earlier, (transform, mut mu)) = (behind.take(), gso.parts());
            (behind, ()) = parallel::join(
                is_whole && n >= PARALLEL_SIZE,
                || {
                    rotate_columns(mu.as_mut(), &reduced);
                    is_due.then(|| seysen::reduce(mu))
                },
                || follower.follow_sweep(transform, earlier, &reduced),
            );
        }
        follower.catch_up(gso.state, gso.parts().0, behind);
        if growth > 1.0 {
            let (transform, mu) = gso.parts();
            follower.take(transform, &seysen::reduce(mu));
        }
        follower.finish(gso);
        Ok(())
    }

    fn reduce_window(&self, window: &mut Gso) -> Result<()> {
        if window.n > MAX_BLOCK {
            return self.run(window, WINDOW_SWEEPS, self.window);
        }
        let (transform, growth) = (self.window / 2.0, self.window * self.window);
        block::reduce(
            window,
            Effort { delta: self.goal.delta, phases: BLOCK_PHASES, transform, growth },
        );
        Ok(())
    }
}

fn windows(n: usize, width: usize, offset: bool) -> Vec<Range<usize>> {
    let first = if offset { width / 2 } else { width };
    let ends = (first..n).step_by(width).chain([n]);
    let mut start = 0;
    ends.map(|end| std::mem::replace(&mut start, end)..end).collect()
}

/// Reduces each window on its own, in its own rows of μ. Returns those that changed, with their starts.
fn sweep(
    gso: &mut Gso,
    windows: &[Range<usize>],
    sweeps: &Sweeps<'_>,
) -> Result<Vec<(usize, Gso)>> {
    let wanted: Vec<bool> =
        windows.iter().map(|w| gso.wants_swap(w.clone(), sweeps.goal.delta)).collect();
    let size = gso.size();
    let Gso { rows, ratios, .. } = gso;
    let tasks = bands(rows.view_mut().subcols_mut(size, size), windows)
        .into_iter()
        .zip(windows)
        .zip(wanted);
    let mut tasks: Vec<_> = tasks.filter_map(|(task, wanted)| wanted.then_some(task)).collect();
    // The threads end together if the short windows come last.
    tasks.sort_by_key(|(_, range)| Reverse(range.len()));
    let results = parallel::map(tasks.len() > 1, tasks, |(band, range)| {
        (range, reduce_band(band, range.start, &ratios[range.clone()], sweeps))
    });
    let mut reduced = Vec::new();
    for (range, window) in results {
        let window = window?;
        if window.state == State::Stale {
            gso.stop(State::Full);
            continue;
        }
        gso.ratios[range.start] *= window.ratios[0];
        gso.ratios[range.start + 1..range.end].copy_from_slice(&window.ratios[1..window.n]);
        gso.ratios[range.end] *= window.ratios[window.n];
        gso.swaps += window.swaps;
        if let (Some(own), Some(change)) = (&mut gso.coordinates, &window.coordinates) {
            multiply(own.view_mut().subrows_mut(range.start, window.size()), change.view());
        }
        reduced.push((range.start, window));
    }
    Ok(reduced)
}

/// Gives the rows after each reduced window their coefficients along its new Gram–Schmidt vectors.
fn rotate_columns(mut mu: MatMut<'_, f64>, reduced: &[(usize, Gso)]) {
    for (start, window) in reduced {
        let (Some(change), end) = (&window.coordinates, start + window.size()) else { continue };
        let later = mu.nrows() - end;
        let block = mu.as_mut().submatrix_mut(end, *start, later, window.size());
        let new = Floats::product(block.as_ref(), change.view().transpose());
        copy_into(block, new.view());
    }
}

/// The rows of each window; the last band has the padding too.
fn bands<'a>(mut rest: MatMut<'a, f64>, windows: &[Range<usize>]) -> Vec<MatMut<'a, f64>> {
    let mut bands = Vec::with_capacity(windows.len());
    for window in &windows[..windows.len() - 1] {
        let band;
        (band, rest) = rest.split_at_row_mut(window.len());
        bands.push(band);
    }
    bands.push(rest);
    bands
}

/// Reduces the window whose rows of μ are `band`, and applies its transform to them. A window that comes
/// back stale has changed nothing.
fn reduce_band(
    band: MatMut<'_, f64>,
    start: usize,
    ratios: &[f64],
    sweeps: &Sweeps<'_>,
) -> Result<Gso> {
    let mut window = Gso::window(band.as_ref(), start, ratios);
    sweeps.reduce_window(&mut window)?;
    if window.swaps == 0 {
        window.stop(State::Stale);
    }
    if window.state != State::Stale {
        let (left, right) = band.split_at_col_mut(start);
        multiply(left, window.transform());
        copy_into(right.subcols_mut(0, window.size()), window.mu());
    }
    Ok(window)
}
