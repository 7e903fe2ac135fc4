//! One sweep with blocks of one size: which windows it has, and how they are searched.

use std::ops::Range;

use super::workbench::Workbench;
use crate::{
    Result,
    search::{
        pump::{self, LEAST_DIMENSION},
        tour::{self, Tours},
        watch::Watch,
    },
};

/// Below this block size a sieve is never the quicker, for the same gain.
const SIEVING_BLOCK: usize = 48;
/// One pump serves for so many blocks.
const JUMP: usize = 10;
/// Blocks up to this size are searched without pruning, in a basis of one window; in others, up to half of it.
const EXACT_BLOCK: usize = 24;

/// The dimension of a sieve that does as well as a search of blocks of this size. Ducas (2018) gets 11.5 + 0.075·size
/// dimensions for free by lifting every sum; here only those that enter the pool are lifted.
pub(super) fn sieve_for(block: usize) -> usize {
    (block as f64 - 5.0 - 0.075 * block as f64) as usize
}

/// The inverse of [`sieve_for`].
pub(super) fn block_for(dimension: usize) -> usize {
    (dimension..).find(|&block| sieve_for(block) >= dimension).unwrap_or(dimension)
}

#[derive(Clone, Copy)]
pub(super) enum Sweep {
    /// Tours by enumeration in windows of this `width`, which shift by half from sweep to sweep.
    Tours { block: usize, width: usize },
    /// A pump in each window, or a tour with this `block` size where that looks cheaper. Windows shift by [`JUMP`].
    Pumps { block: Option<usize>, dimension: usize, width: usize },
}

impl Sweep {
    /// For `n` vectors. A sieve that does not fit the memory gives way to enumeration.
    pub fn new(block: usize, n: usize) -> Self {
        let block = block.min(n);
        let width = n.min(block + JUMP - 1);
        let dimension = sieve_for(width);
        if block >= SIEVING_BLOCK && pump::fits(dimension, n.div_ceil(width)) {
            return Self::Pumps { block: Some(block), dimension, width };
        }
        let wanted = (2 * block).max(64);
        // An even number of windows keeps two threads busy.
        let count = if 2 * n < 3 * wanted { 1 } else { 2 * (n / (2 * wanted)).max(1) };
        Self::Tours { block, width: n.div_ceil(count) }
    }

    /// A single pump with lifts through all `n` vectors. If a search `is_trusting` it to be thorough, no tour takes its
    /// place.
    pub fn whole(dimension: usize, n: usize, is_trusting: bool) -> Self {
        Self::Pumps { block: (!is_trusting).then_some(dimension + 12), dimension, width: n }
    }

    /// The sweeps that give each of `n` vectors a turn.
    pub fn per_tour(self, n: usize) -> usize {
        match self {
            Self::Pumps { width, .. } if width < n => width.div_ceil(JUMP),
            _ => 1,
        }
    }

    /// The nanoseconds of a tour on `n` vectors, roughly.
    pub fn cost(self, n: usize) -> f64 {
        let round = 2e4 + 0.4 * (n as f64).powi(3);
        self.per_tour(n) as f64 * round
            + match self {
                Self::Tours { block, .. } => {
                    n as f64 * (300.0 * block as f64 + (0.42 * block as f64).exp2())
                }
                Self::Pumps { dimension, width, .. } => {
                    (n - width + JUMP).div_ceil(JUMP) as f64 * pump::cost(dimension)
                }
            }
    }

    fn windows(self, index: usize, n: usize) -> Vec<Range<usize>> {
        let (width, offset) = match self {
            Self::Tours { width, .. } => (width, index % 2 * width / 2),
            Self::Pumps { width, .. } => (width, index % self.per_tour(n) * JUMP),
        };
        let mut start = 0;
        let ends = (if width < n { offset } else { n }..n).step_by(width).chain([n]);
        ends.map(|end| std::mem::replace(&mut start, end)..end).collect()
    }

    /// Runs sweep number `index`. It may end early once the first squared norm has shrunk by the factor `goal`.
    pub fn run(self, bench: &mut Workbench, index: usize, goal: f64, watch: &Watch) -> Result<()> {
        let n = bench.len();
        bench.improve(self.windows(index, n), |window, start, first| match self {
            Self::Tours { block, width } => {
                watch.ctx.route("enumeration");
                let mut tours =
                    Tours::new(if width == n { EXACT_BLOCK } else { EXACT_BLOCK / 2 }, watch);
                // A second tour costs less than a further sweep does.
                for _ in 0..if width == n { 1 } else { 2 } {
                    tours.run(window, block)?;
                }
                Ok(())
            }
            Self::Pumps { block, dimension, width } => {
                let own = if window.len() == width {
                    dimension
                } else {
                    sieve_for(window.len()).min(dimension)
                };
                let is_cheaper = |&block: &usize| {
                    tour::cost(&window.profile(0..window.len()), block) < pump::cost(own)
                };
                if let Some(block) =
                    block.filter(is_cheaper).or((own < LEAST_DIMENSION).then_some(width))
                {
                    return Tours::new(0, watch).run(window, block);
                }
                watch.ctx.route("sieve");
                let goal = if start == 0 { goal * first } else { 0.0 };
                pump::pump(window, own, goal, watch.random((dimension, index, start)), watch)
            }
        })
    }
}
