//! LLL on a tableau of any size: sweeps of disjoint windows, each reduced the same way.

use std::ops::Range;

use faer::MatMut;

use super::{
    block::{self, MAX_BLOCK},
    seysen,
    tableau::{State, Tableau, product_is_exact},
};
use crate::{
    Result,
    arith::float::{Floats, copy_into, largest},
    context::Context,
    parallel, tune,
};

/// How far a reduction is taken.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub delta: f64,
    /// Go on until nothing swaps, not just until little does.
    pub complete: bool,
}

/// Reduces `tableau` until `goal` is met or its transform is full.
pub(super) fn reduce(tableau: &mut Tableau, goal: Goal, ctx: &Context) -> Result<()> {
    // Every swap lowers the potential, so these caps bind only if rounding has taken over.
    let n = tableau.n;
    if n <= MAX_BLOCK {
        block::reduce(tableau, goal.delta, 2000 * n);
        return Ok(());
    }
    run(tableau, goal, 100 * n, ctx)
}

fn run(tableau: &mut Tableau, goal: Goal, sweeps: usize, ctx: &Context) -> Result<()> {
    let n = tableau.n;
    let width = window_width(n);
    let is_window = tableau.coordinates.is_some();
    let mut quiet = 0;
    if !is_window {
        seysen::reduce(tableau);
    }
    for index in 0..sweeps {
        if tableau.state != State::Working || quiet == 2 || !tableau.wants_swap(0..n, goal.delta) {
            break;
        }
        ctx.poll()?;
        let before = tableau.swaps;
        sweep(tableau, &windows(n, width, index % 2 == 1), goal, ctx)?;
        if tableau.swaps > before {
            seysen::reduce(tableau);
        }
        if std::env::var_os("SWEEPS").is_some() && !is_window { eprintln!("   sweep {index} swaps {} drop {:.2} T {:.1}", tableau.swaps - before, tableau.drop_bits(), largest(tableau.transform()).log2()); }
        let few = if goal.complete { 0 } else { (n as f64 * tune!("FEW", 1.0)) as u64 };
        quiet = if tableau.swaps - before <= few { quiet + 1 } else { 0 };
    }
    Ok(())
}

fn window_width(n: usize) -> usize {
    if n <= tune!("ONELEVEL", 136.0) as usize { tune!("LEAF", 32.0) as usize } else { n.div_ceil(tune!("PARTS", 4.0) as usize).next_multiple_of(16).max(64) }
}

fn windows(n: usize, width: usize, offset: bool) -> Vec<Range<usize>> {
    let first = if offset { width / 2 } else { width };
    let ends = (first..n).step_by(width).chain([n]);
    let mut start = 0;
    ends.map(|end| std::mem::replace(&mut start, end)..end).collect()
}

/// Reduces each window on its own, and brings the rest of the tableau in line.
fn sweep(tableau: &mut Tableau, windows: &[Range<usize>], goal: Goal, ctx: &Context) -> Result<()> {
    let wanted: Vec<bool> = windows.iter().map(|w| tableau.wants_swap(w.clone(), goal.delta)).collect();
    let worthwhile = wanted.iter().filter(|&&wanted| wanted).count() > 1;
    let Tableau { rows, ratios, coordinates, .. } = tableau;
    let size = rows.nrows();
    let tasks = bands(rows, windows).into_iter().zip(windows).zip(wanted);
    let results = parallel::map(worthwhile, tasks, |((band, range), wanted)| {
        wanted.then(|| reduce_window(band, range.start, &ratios[range.clone()], goal, ctx)).transpose()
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

    for (range, window) in reduced {
        tableau.ratios[range.start] *= window.ratios[0];
        tableau.ratios[range.start + 1..range.end].copy_from_slice(&window.ratios[1..window.n]);
        tableau.ratios[range.end] *= window.ratios[window.n];
        tableau.swaps += window.swaps;
    }
    if full {
        tableau.stop(State::Full);
    }
    Ok(())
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
fn reduce_window(
    band: MatMut<'_, f64>,
    start: usize,
    ratios: &[f64],
    goal: Goal,
    ctx: &Context,
) -> Result<Tableau> {
    let size = band.ncols() / 2;
    let mut window = Tableau::window(band.as_ref(), start, ratios);
    if window.n <= MAX_BLOCK {
        block::reduce(&mut window, goal.delta, tune!("PHASES", 200.0) as usize);
    } else {
        run(&mut window, goal, tune!("INNER", 8.0) as usize, ctx)?;
    }
    let (left, right) = band.split_at_col_mut(size + start);
    if window.swaps == 0 || !product_is_exact(window.transform(), left.as_ref().subcols(0, size), 0.0) {
        window.stop(State::Stale);
    }
    if window.state != State::Stale {
        let new = Floats::product(window.transform(), left.as_ref());
        copy_into(left, new.view());
        copy_into(right.subcols_mut(0, window.size()), window.mu());
    }
    Ok(window)
}
