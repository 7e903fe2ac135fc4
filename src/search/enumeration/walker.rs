//! The walk through a tree: depth first, but a batch of nodes at a time.
//!
//! One node at a time, a walk spends most of its time on branches that no processor can predict. Here each node's
//! children are an interval, found by vector instructions, and written out with no branch.

use std::array::from_fn;

use super::{real::Real, tree::Tree};
use crate::arith::simd::{self, LANES};

/// The nodes in a batch. Two batches fit the first cache.
pub(crate) const WIDTH: usize = 128;
/// Children are written this many at a time, and the next node's overwrite the spare ones.
const BURST: usize = 4;

/// Some nodes with equally many free coefficients, in lexicographic order from the last coefficient.
#[derive(Default)]
struct Batch<T> {
    len: usize,
    /// The nodes before this have no children left.
    next: usize,
    parents: Vec<u32>,
    /// The coefficient that was fixed last.
    values: Vec<T>,
    lengths: Vec<T>,
    /// For the next coefficient: its centre, its least value that is left, and how many are.
    centres: Vec<T>,
    firsts: Vec<T>,
    counts: Vec<u32>,
    /// The centres for the coefficients below that: `LANES` of them for each node, then the next `LANES`.
    lower: Vec<[T; LANES]>,
}

#[derive(Default)]
struct Level<T> {
    norm: T,
    inverse: T,
    share: T,
    mu: Vec<[T; LANES]>,
}

pub(crate) struct Walker<T> {
    /// The most nodes in a batch.
    width: usize,
    levels: Vec<Level<T>>,
    /// Batch k has k free coefficients. The walk is at `depth`, from `roots` down to `leaves`.
    batches: Vec<Batch<T>>,
    depth: usize,
    roots: usize,
    leaves: usize,
    is_symmetric: bool,
    /// The nodes so far.
    pub nodes: u64,
    /// A long run of leaves between two that are shorter than this is not walked, but added to `skipped`.
    pub counted: f64,
    pub skipped: u64,
}

impl<T: Real> Walker<T> {
    pub fn new(width: usize) -> Self {
        let (levels, batches) = (Vec::new(), Vec::new());
        let width = width.next_multiple_of(LANES);
        Self {
            width,
            levels,
            batches,
            depth: 1,
            roots: 0,
            leaves: 0,
            is_symmetric: false,
            nodes: 0,
            counted: 0.0,
            skipped: 0,
        }
    }

    /// Starts a walk from these `roots`, each the last coefficients of a node, down to nodes with `leaves` free
    /// coefficients. The roots are equally long, and no more than the width.
    pub fn start(&mut self, tree: &Tree, roots: &[Vec<i32>], leaves: usize, bound: f64) {
        let free = tree.len() - roots[0].len();
        let room = self.width + LANES;
        for k in self.batches.len()..=free {
            let reals = || vec![T::default(); room];
            self.batches.push(Batch {
                parents: vec![0; room],
                values: reals(),
                lengths: reals(),
                centres: reals(),
                firsts: reals(),
                counts: vec![0; room],
                lower: vec![[T::default(); LANES]; chunks(k) * self.width],
                ..Batch::default()
            });
        }
        self.levels.resize_with(free.max(self.levels.len()), Level::default);
        for (k, level) in self.levels[..free].iter_mut().enumerate() {
            (level.norm, level.inverse) = (T::of(tree.norms[k]), T::of(1.0 / tree.norms[k]));
            level.share = T::of(tree.share(k));
            level.mu.resize(k.div_ceil(LANES), [T::default(); LANES]);
            level
                .mu
                .as_flattened_mut()
                .iter_mut()
                .zip(tree.row(k))
                .for_each(|(x, mu)| *x = T::of(*mu));
        }
        (self.depth, self.roots, self.leaves) = (free, free, leaves);
        (self.is_symmetric, self.nodes) = (tree.centre.is_none(), 0);

        let batch = &mut self.batches[free];
        (batch.len, batch.next) = (roots.len(), 0);
        for (i, root) in roots.iter().enumerate() {
            let (length, mut centres) = tree.node(root);
            (batch.lengths[i], batch.centres[i]) =
                (T::of(length), T::of(centres.pop().unwrap_or(0.0)));
            for (k, centre) in centres.into_iter().enumerate() {
                batch.lower[k / LANES * self.width + i][k % LANES] = T::of(centre);
            }
        }
        batch.find_intervals(&self.levels[free - 1], T::of(bound), self.is_symmetric);
    }

    pub fn is_done(&self) -> bool {
        self.depth > self.roots
    }

    /// Walks on to the next leaves, and gives their lengths; none, if it is done or has passed so many `nodes`.
    /// The bound may fall during a walk, and some leaves may then lie beyond it.
    pub fn advance(&mut self, bound: f64, nodes: u64) -> &[T] {
        let found = simd::vectorized(
            #[inline(always)]
            || self.descend(T::of(bound), nodes),
        );
        &self.batches[self.leaves].lengths[..found]
    }

    #[inline(always)]
    fn descend(&mut self, bound: T, nodes: u64) -> usize {
        while !self.is_done() && self.nodes < nodes {
            let k = self.depth - 1;
            let [children, parents] = &mut self.batches[k..=k + 1] else { break };
            if parents.next == parents.len {
                self.depth += 1;
                continue;
            }
            let counted = T::of(if k == 0 { self.counted } else { 0.0 });
            self.skipped += parents.branch(children, &self.levels[k], k, self.width, counted);
            self.nodes += children.len as u64;
            if k == self.leaves && children.len > 0 {
                return children.len;
            } else if children.len > 0 {
                children.inherit(parents, &self.levels[k].mu[..chunks(k)], self.width);
                children.find_intervals(&self.levels[k - 1], bound, self.is_symmetric);
                self.depth = k;
            }
        }
        0
    }

    /// Appends the coefficients of one of the last leaves, up to those of its root. Returns the root's index.
    pub fn write_leaf(&self, mut index: usize, coefficients: &mut Vec<i32>) -> usize {
        for batch in &self.batches[self.leaves..self.roots] {
            coefficients.push(batch.values[index].double() as i32);
            index = batch.parents[index] as usize;
        }
        index
    }
}

/// How many arrays hold the lower centres of a node with so many `free` coefficients.
fn chunks(free: usize) -> usize {
    free.saturating_sub(1).div_ceil(LANES)
}

impl<T: Real> Batch<T> {
    /// Fills `children` with as many as fit of those that are left, by fixing coefficient `k`. Returns how many it
    /// skipped: lengths are convex, so all between two below `counted` are within the true bound too.
    #[inline(always)]
    fn branch(
        &mut self,
        children: &mut Self,
        level: &Level<T>,
        k: usize,
        width: usize,
        counted: T,
    ) -> u64 {
        let (len, below) = (self.len, k.saturating_sub(1));
        let (lengths, centres) = (&self.lengths[..len], &self.centres[..len]);
        let (firsts, counts) = (&mut self.firsts[..len], &mut self.counts[..len]);
        // Leaves have no next centre, and get an arbitrary one.
        let (lower, mu) = match level.mu.as_flattened().get(below) {
            Some(&mu) => (&self.lower[below / LANES * width..][..len], mu),
            None => (&vec![[T::default(); LANES]; len][..], T::default()),
        };
        let room = width + LANES;
        let (parents, values) = (&mut children.parents[..room], &mut children.values[..room]);
        let (new_lengths, new_centres) =
            (&mut children.lengths[..room], &mut children.centres[..room]);
        let (mut i, mut filled, mut skipped, norm) = (self.next, 0, 0, level.norm);
        while i < len && filled < width {
            let (first, count) = (firsts[i], counts[i] as usize);
            let (length, centre, next) = (lengths[i], centres[i], lower[i][below % LANES]);
            let x: [T; BURST] = from_fn(|step| first + T::of(step as f64));
            let places = filled..filled + BURST;
            parents[places.clone()].copy_from_slice(&[i as u32; BURST]);
            values[places.clone()].copy_from_slice(&x);
            let sums: [T; BURST] = from_fn(|t| length + norm * ((x[t] - centre) * (x[t] - centre)));
            new_lengths[places.clone()].copy_from_slice(&sums);
            let shifted: [T; BURST] = from_fn(|t| next - x[t] * mu);
            new_centres[places].copy_from_slice(&shifted);
            if count <= BURST && filled + count <= width {
                (i, filled) = (i + 1, filled + count);
            } else {
                let mut taken = BURST.min(width - filled);
                filled += taken;
                let far = first + T::of((count - taken) as f64) - centre;
                if count > 2 * taken
                    && sums[taken - 1] < counted
                    && length + norm * (far * far) < counted
                {
                    (skipped, taken) = (skipped + (count - 2 * taken) as u64, count - taken);
                }
                (firsts[i], counts[i]) = (first + T::of(taken as f64), (count - taken) as u32);
            }
        }
        (self.next, children.len, children.next) = (i, filled, 0);
        skipped
    }

    #[inline(always)]
    fn inherit(&mut self, parents: &Self, mu: &[[T; LANES]], width: usize) {
        let sources = parents.lower.chunks_exact(width);
        for ((targets, sources), &mu) in self.lower.chunks_exact_mut(width).zip(sources).zip(mu) {
            let nodes = self.parents[..self.len].iter().zip(&self.values);
            for (target, (&parent, &x)) in targets.iter_mut().zip(nodes) {
                let source = sources[parent as usize];
                *target = from_fn(|t| source[t] - x * mu[t]);
            }
        }
    }

    /// An integer within the exact interval is within the rounded one, as rounding is monotonic.
    #[inline(always)]
    fn find_intervals(&mut self, level: &Level<T>, bound: T, is_symmetric: bool) {
        let (zero, bound, inverse) = (T::default(), bound * level.share, level.inverse);
        // Only the node whose coefficients are all zero has no length.
        let mirrored = T::of(if is_symmetric { 0.0 } else { -1.0 });
        let end = self.len.next_multiple_of(LANES);
        let nodes = self.lengths[..end].iter().zip(&self.centres);
        for ((&length, &centre), (first, own)) in
            nodes.zip(self.firsts.iter_mut().zip(&mut self.counts))
        {
            let reach = ((bound - length) * inverse).sqrt();
            *first = if length == mirrored { zero } else { (centre - reach).ceil() };
            // Beyond the bound this is not a number, and counts as 0.
            let count = (centre + reach).floor() - *first + T::of(1.0);
            let count = if count > zero { count } else { zero };
            *own = if count < T::MOST { count } else { T::MOST }.count();
        }
    }
}
