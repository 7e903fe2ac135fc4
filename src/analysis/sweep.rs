//! The swap count against the length of the scale.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{Analysis, SweepPoint, run};
use crate::{
    Integer, Result,
    arith::scalar,
    job::{context::Context, parallel},
    kernel::embedding::Embedding,
    reduce::exact::observed_lll,
};

impl Analysis {
    /// The first run of the sweep that found the kernel; `None` without a sweep. The run before it,
    /// if any, is at half the scale. [`SweepPoint`] has an example.
    pub fn first_found(&self) -> Option<SweepPoint> {
        first_found(&self.sweep).map(|at| self.sweep[at])
    }

    /// The run of the sweep from which on the count no longer moves; `None` without a sweep, or if
    /// its last two counts differ. The run before it, if any, is at half the scale. Only the scales
    /// tried are spoken for. [`SweepPoint`] has an example.
    pub fn settled(&self) -> Option<SweepPoint> {
        settled(&self.sweep).map(|at| self.sweep[at])
    }
}

fn first_found(points: &[SweepPoint]) -> Option<usize> {
    points.iter().position(|point| point.found_kernel)
}

fn settled(points: &[SweepPoint]) -> Option<usize> {
    let last = points.last()?;
    let alike = points.iter().rev().take_while(|point| point.swaps == last.swaps).count();
    (alike > 1).then(|| points.len() - alike)
}

/// Runs a geometric grid of lengths, then bisects until both landmarks are placed to the bit.
pub(super) fn sweep(embedding: &Embedding, ctx: &Context) -> Result<Vec<SweepPoint>> {
    let provable = scalar::bits(&embedding.provable);
    let mut grid = vec![10 * provable, 4 * provable, 2 * provable];
    grid.extend(std::iter::successors(Some(provable), |&bits| (bits > 0).then_some(2 * bits / 3)));
    ctx.phase("sweeping the scale")?;
    let mut points = measure(embedding, grid, ctx)?;
    // Each pass tries a length inside the grid that has not been tried.
    loop {
        points.sort_by_key(|point| point.scale_bits);
        let landmarks = [first_found(&points), settled(&points)].into_iter().flatten();
        let gaps = landmarks.filter(|&at| at > 0).map(|at| (points[at - 1], points[at]));
        let mut middles: Vec<usize> = gaps
            .filter(|(low, high)| low.scale_bits + 1 < high.scale_bits)
            .map(|(low, high)| low.scale_bits.midpoint(high.scale_bits))
            .collect();
        middles.dedup();
        if middles.is_empty() {
            return Ok(points);
        }
        ctx.phase("refining the sweep")?;
        points.extend(measure(embedding, middles, ctx)?);
    }
}

fn measure(embedding: &Embedding, lengths: Vec<usize>, ctx: &Context) -> Result<Vec<SweepPoint>> {
    // Progress is the vectors reached, each weighing as much as its run's scale is long.
    let total = embedding.generators.nrows() * lengths.iter().map(|bits| bits + 1).sum::<usize>();
    let done = AtomicUsize::new(0);
    let count = |scale_bits: usize| {
        let rows = embedding.rows(&(Integer::ONE << scale_bits), None)?;
        run::check_size(&rows)?;
        let (width, mut swaps, mut reached) = (rows.ncols(), 0, 0);
        let (basis, _) = observed_lll(rows, width, &ctx.delta, ctx, |_, gso| {
            swaps += 1;
            let step = (gso.len() - std::mem::replace(&mut reached, gso.len())) * (scale_bits + 1);
            ctx.advance((done.fetch_add(step, Relaxed) + step) as f64 / total as f64)
        })?;
        Ok(SweepPoint { scale_bits, swaps, found_kernel: embedding.reveals_kernel(&basis) })
    };
    parallel::map(true, lengths, count).into_iter().collect()
}
