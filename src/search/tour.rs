//! BKZ within a window (Schnorr and Euchner, 1994): each vector in turn is made the shortest of its block.

use super::{
    enumeration::{Tree, WIDTH, Walker},
    estimate,
    watch::Watch,
    window::{Window, gain_at},
};
use crate::Result;

/// Shortest vectors are seldom longer than this, in units of the squared Gaussian heuristic.
const LIKELY: f64 = 1.2;
/// The nodes between two looks at the clock.
const NODES_AT_ONCE: u64 = 1 << 20;

/// The larger a block, the more it pays to search it often and carelessly.
fn pruning(size: usize) -> Vec<f64> {
    estimate::pruning(size, ((46.0 - size as f64) / 20.0).clamp(0.0, 1.0))
}

/// The squared radius for a pruned block, from log₂ of its squared volume. The first squared norm is the unit.
fn likely_bound(size: usize, volume: f64) -> f64 {
    let gaussian = ((volume - 2.0 * estimate::ball(size)) / size as f64).exp2();
    // In small blocks the heuristic is too low.
    LIKELY * (1.0 + 4.0 / size as f64) * gaussian
}

/// The nanoseconds of a pruned tour with blocks of this `size` over a `profile`, roughly.
pub(crate) fn cost(profile: &[f64], size: usize) -> f64 {
    let block = |start: usize| {
        let block = &profile[start..profile.len().min(start + size)];
        let volume = block.iter().map(|norm| 2.0 * (norm - block[0])).sum();
        let bound = gain_at(start).min(likely_bound(block.len(), volume));
        estimate::pruned_nodes(block, &pruning(block.len()), bound, block[0])
    };
    // One of each pair ±x is enough, and the lower levels prune the upper ones further.
    (0..profile.len()).map(block).sum::<f64>() * estimate::NODE_NANOSECONDS / 4.0
}

/// Searches blocks by enumeration.
pub(crate) struct Tours<'a> {
    tree: Tree,
    walker: Walker<f32>,
    /// Blocks up to this size are searched without pruning.
    exact: usize,
    watch: &'a Watch<'a>,
}

impl<'a> Tours<'a> {
    pub fn new(exact: usize, watch: &'a Watch<'a>) -> Self {
        Self { tree: Tree::default(), walker: Walker::new(WIDTH), exact, watch }
    }

    /// One tour with blocks of this `size`.
    pub fn run(&mut self, window: &mut Window, size: usize) -> Result<()> {
        let n = window.len();
        window.reduce(0..size.min(n));
        for start in 0..n.saturating_sub(1) {
            let end = n.min(start + size);
            if window.is_full || start % 8 == 0 && self.watch.is_over()? {
                break;
            }
            window.reduce(end - 1..end);
            if let Some(coefficients) = self.shorter(window, start, end)? {
                window.insert(start, &coefficients);
                window.reduce(start..end);
            }
        }
        Ok(())
    }

    /// The coefficients of the shortest vector that is found in the block, if it beats the first.
    fn shorter(&mut self, window: &Window, start: usize, end: usize) -> Result<Option<Vec<i32>>> {
        let (size, tree) = (end - start, &mut self.tree);
        window.fill_tree(start..end, tree);
        let mut bound = gain_at(start);
        if size <= self.exact {
            tree.pruning = None;
        } else {
            if tree.pruning.as_ref().is_none_or(|shares| shares.len() != size) {
                tree.pruning = Some(pruning(size));
            }
            bound = bound.min(likely_bound(size, tree.norms.iter().product::<f64>().log2()));
        }
        self.walker.start(tree, &[Vec::new()], 0, bound);
        let (mut best, mut patience) = (None, NODES_AT_ONCE);
        while !self.walker.is_done() {
            let leaves =
                self.walker.advance(bound, patience).iter().map(|&x| f64::from(x)).enumerate();
            let shortest =
                leaves.filter(|&(_, x)| 0.0 < x && x < bound).min_by(|a, b| a.1.total_cmp(&b.1));
            if let Some((index, length)) = shortest {
                let mut coefficients = Vec::with_capacity(size);
                self.walker.write_leaf(index, &mut coefficients);
                // Ties with it are of no use.
                (best, bound) = (Some(coefficients), length * (1.0 - 1e-4));
            }
            if self.walker.nodes >= patience {
                patience += NODES_AT_ONCE;
                if self.watch.is_over()? {
                    break;
                }
            }
        }
        Ok(best)
    }
}
