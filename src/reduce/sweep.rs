//! LLL on a tableau of any size: sweeps of disjoint windows, each reduced the same way.

use std::ops::Range;

use faer::MatMut;

use super::{
    block::{self, Effort, MAX_BLOCK},
    seysen,
    tableau::{State, Tableau, product_is_exact},
};
use crate::{
    Result,
    arith::float::{Floats, copy_into, largest},
    context::Context,
    parallel,
};

/// How far a reduction is taken.
#[derive(Clone, Copy)]
pub(super) struct Goal {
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

/// Reduces `tableau` until `goal` is met or its transform is full.
pub(super) fn reduce(tableau: &mut Tableau, goal: Goal, ctx: &Context) -> Result<()> {
    // Every swap lowers the potential, so the caps on phases and sweeps bind only if rounding has
    // taken over.
    let n = tableau.n;
    if n <= MAX_BLOCK {
        let effort = Effort {
            delta: goal.delta,
            phases: 2000 * n,
            transform: f64::INFINITY,
            growth: 24f64.exp2(),
        };
        block::reduce(tableau, effort);
        return Ok(());
    }
    // A window's transform magnifies the errors in μ on both sides of it, and a later vector feels
    // them magnified again by the drop. With a steep drop, the picture must also be renewed early.
    let drop = tableau.drop_bits();
    let window = ((45.0 - drop) / 2.0).clamp(5.0, 12.0).exp2();
    let whole = if drop > 32.0 { 28f64 } else { 40.0 }.exp2();
    seysen::reduce(tableau);
    Sweeps { goal, window, ctx }.run(tableau, 100 * n, whole)
}

struct Sweeps<'a> {
    goal: Goal,
    /// The size of a window's transform at which it stops.
    window: f64,
    ctx: &'a Context,
}

impl Sweeps<'_> {
    /// Runs at most `sweeps` sweeps, or until the transform's entries pass `enough`.
    fn run(&self, tableau: &mut Tableau, sweeps: usize, enough: f64) -> Result<()> {
        let n = tableau.n;
        let width =
            if n <= ONE_LEVEL { BLOCK } else { n.div_ceil(4).next_multiple_of(16).max(2 * BLOCK) };
        let is_whole = tableau.coordinates.is_none();
        let few = if self.goal.complete { 0 } else { n as u64 };
        let (mut quiet, mut growth, mut tidy) = (0, 1.0, None);
        for index in 0..sweeps {
            if tableau.state != State::Working
                || quiet == 2
                || !tableau.wants_swap(0..n, self.goal.delta)
            {
                break;
            }
            self.ctx.poll()?;
            let before = tableau.swaps;
            growth *= sweep(tableau, &windows(n, width, index % 2 == 1), self)?;
            quiet = if tableau.swaps - before <= few { quiet + 1 } else { 0 };
            if growth > LAZY_GROWTH {
                seysen::reduce(tableau);
                growth = 1.0;
                let size = largest(tableau.transform());
                if is_whole && tableau.state == State::Working && size * self.window > TIDY_FROM {
                    tidy = Some(Floats::copy_of(tableau.transform()));
                }
                if size > enough {
                    tableau.stop(State::Full);
                }
            }
        }
        if growth > 1.0 {
            seysen::reduce(tableau);
        }
        // With steps left out, the vectors may be far worse than they were a sweep ago.
        if let Some(tidy) = tidy.filter(|_| tableau.state != State::Working) {
            copy_into(tableau.rows.view_mut().subcols_mut(0, tidy.ncols()), tidy.view());
            tableau.state = State::Full;
        }
        Ok(())
    }

    fn reduce_window(&self, window: &mut Tableau) -> Result<()> {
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

/// Reduces each window on its own, and brings the rest of the tableau in line. Returns a guess at the
/// factor by which the coefficients have grown.
fn sweep(tableau: &mut Tableau, windows: &[Range<usize>], sweeps: &Sweeps<'_>) -> Result<f64> {
    let wanted: Vec<bool> =
        windows.iter().map(|w| tableau.wants_swap(w.clone(), sweeps.goal.delta)).collect();
    let worthwhile = wanted.iter().filter(|&&wanted| wanted).count() > 1;
    let Tableau { rows, ratios, coordinates, .. } = tableau;
    let size = rows.nrows();
    let tasks = bands(rows, windows).into_iter().zip(windows).zip(wanted);
    let results = parallel::map(worthwhile, tasks, |((band, range), wanted)| {
        wanted.then(|| reduce_band(band, range.start, &ratios[range.clone()], sweeps)).transpose()
    });
    let mut reduced = Vec::new();
    let mut full = false;
    for (range, window) in windows.iter().zip(results) {
        match window? {
            Some(window) if window.state == State::Stale => full = true,
            Some(window) => reduced.push((range, window)),
            None => {}
        }
    }

    let mut own = coordinates.as_mut().map(|own| bands(own, windows).into_iter());
    let tasks = bands(rows, windows).into_iter().zip(windows).rev();
    let tasks = tasks.map(|task| (task, own.as_mut().and_then(DoubleEndedIterator::next_back)));
    parallel::map(size >= 64, tasks, |((mut band, range), mut own)| {
        for (earlier, window) in &reduced {
            let Some(change) = &window.coordinates else { continue };
            if earlier.start < range.start {
                let block = band.as_mut().subcols_mut(size + earlier.start, window.size());
                let new = Floats::product(block.as_ref(), change.view().transpose());
                copy_into(block, new.view());
            } else if let Some(own) = own.take_if(|_| earlier.start == range.start) {
                let new = Floats::product(change.view(), own.as_ref());
                copy_into(own, new.view());
            }
        }
    });

    let mut growth = 1f64;
    for (range, window) in reduced {
        growth = growth.max(1.0 + largest(window.transform()));
        tableau.ratios[range.start] *= window.ratios[0];
        tableau.ratios[range.start + 1..range.end].copy_from_slice(&window.ratios[1..window.n]);
        tableau.ratios[range.end] *= window.ratios[window.n];
        tableau.swaps += window.swaps;
    }
    if full {
        tableau.stop(State::Full);
    }
    Ok(growth)
}

/// The rows of each window; the last band has the padding too.
fn bands<'a>(matrix: &'a mut Floats, windows: &[Range<usize>]) -> Vec<MatMut<'a, f64>> {
    let mut rest = matrix.view_mut();
    let mut bands = Vec::with_capacity(windows.len());
    for window in &windows[..windows.len() - 1] {
        let band;
        (band, rest) = rest.split_at_row_mut(window.len());
        bands.push(band);
    }
    bands.push(rest);
    bands
}

/// Reduces the window whose rows are `band`, and applies its transform to them. A window that comes
/// back stale has changed nothing.
fn reduce_band(
    band: MatMut<'_, f64>,
    start: usize,
    ratios: &[f64],
    sweeps: &Sweeps<'_>,
) -> Result<Tableau> {
    let size = band.ncols() / 2;
    let mut window = Tableau::window(band.as_ref(), start, ratios);
    sweeps.reduce_window(&mut window)?;
    let (left, right) = band.split_at_col_mut(size + start);
    let transform = left.as_ref().subcols(0, size);
    if window.swaps == 0
        || !product_is_exact(window.transform(), transform, (largest(transform), 0.0))
    {
        window.stop(State::Stale);
    }
    if window.state != State::Stale {
        let new = Floats::product(window.transform(), left.as_ref());
        copy_into(left, new.view());
        copy_into(right.subcols_mut(0, window.size()), window.mu());
    }
    Ok(window)
}
