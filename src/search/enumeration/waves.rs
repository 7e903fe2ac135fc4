//! A tree shared out among threads.
//!
//! The nodes of one level near the top are grouped into parts of about equal work, and a wave is a fixed number
//! of parts. Parts learn of each other's finds only between calls, so the thread count changes nothing.

use super::{
    real::Real,
    tree::Tree,
    walker::{WIDTH, Walker},
};
use crate::{job::parallel, search::estimate};

const PARTS: usize = 64;
/// A smaller tree is one part.
const LEAST_PART: f64 = 65_536.0;
const LARGEST_PART: f64 = 2e6;
/// A part has about this many roots.
const ROOTS: f64 = 32.0;
/// In one call a part gets through so many nodes at most, or finds about so many coefficients.
const NODES_AT_ONCE: u64 = 1 << 23;
const FOUND_AT_ONCE: usize = 1 << 15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Precision {
    Single,
    Double,
}

/// Which leaves are wanted.
#[derive(Clone, Copy)]
pub(crate) struct Keep {
    /// Those of at most this length.
    pub bound: f64,
    /// Those of less than this are only counted.
    pub counted: f64,
    /// Those that are longer than another one by more than this are not wanted.
    pub slack: f64,
}

#[derive(Default)]
pub(crate) struct Harvest {
    pub count: u64,
    pub lengths: Vec<f64>,
    /// Those of each leaf in turn.
    pub coefficients: Vec<i32>,
}

struct Part {
    roots: Vec<Vec<i32>>,
    walker: Option<AnyWalker>,
    is_done: bool,
}

enum AnyWalker {
    Single(Walker<f32>),
    Double(Walker<f64>),
}

pub(crate) struct Waves<'a> {
    tree: &'a Tree,
    precision: Precision,
    width: usize,
    /// It walks down to the roots of the parts.
    top: Option<Walker<f64>>,
    /// Roots that are in no part yet, the next one last.
    waiting: Vec<Vec<i32>>,
    parts: Vec<Part>,
    /// The nodes below a root, as a polynomial in the radius that it leaves; the leading coefficient first.
    below: Vec<f64>,
    part_size: f64,
    /// The last root of the waves that were begun.
    last: Vec<i32>,
    /// The nodes below the roots up to there, and in all, by estimate.
    done: f64,
    total: f64,
    /// The nodes on each level, by estimate.
    levels: Vec<f64>,
}

impl<'a> Waves<'a> {
    /// The whole tree as one part, whose leaves come in order.
    pub fn new(tree: &'a Tree, bound: f64, precision: Precision) -> Self {
        let halved = if tree.centre.is_none() { 0.5 } else { 1.0 };
        let mut levels =
            estimate::nodes_by_level(&tree.profile(), |k| (bound * tree.share(k)).log2() / 2.0);
        levels.iter_mut().for_each(|nodes| *nodes *= halved);
        let total: f64 = levels.iter().sum();
        Self {
            tree,
            precision,
            width: ((total / tree.len() as f64) as usize).clamp(8, WIDTH),
            top: None,
            waiting: vec![Vec::new()],
            parts: Vec::new(),
            below: Vec::new(),
            part_size: (total / (4 * PARTS) as f64).clamp(LEAST_PART, LARGEST_PART),
            last: Vec::new(),
            levels,
            done: 0.0,
            total,
        }
    }

    /// Cuts a large tree into parts, and leaves out the nodes up to `after`, which is empty or a [`Self::position`].
    pub fn share_out(&mut self, bound: f64, after: &[i32]) {
        let Self { tree, ref levels, part_size, total, .. } = *self;
        let n = tree.len();
        if n == after.len().max(1) || after.is_empty() && total < 2.0 * LEAST_PART {
            return;
        }
        let profile = tree.profile();
        // The roots lie above the widest level, where they are many enough.
        let widest = (0..n).max_by(|&i, &j| levels[i].total_cmp(&levels[j])).unwrap_or(0);
        let has_enough = |k: usize| levels[k] * part_size >= ROOTS * total || k <= widest + 1;
        let free = match after.len() {
            0 => (1..n).rev().find(|&k| has_enough(k)).unwrap_or(1),
            fixed => n - fixed,
        };
        let mut volume = 0.0;
        self.below = Vec::from_iter(profile[..free].iter().rev().enumerate().map(|(d, norm)| {
            volume += norm;
            (estimate::ball(d + 1) - volume).min(900.0).exp2()
        }));
        self.below.reverse();
        let mut top = Walker::new(WIDTH);
        top.start(tree, &[Vec::new()], free, bound);
        (self.top, self.waiting) = (Some(top), Vec::new());
        self.last = after.to_vec();
    }

    /// Between waves, the last coefficients of a node. All that comes up to it, in lexicographic order from the
    /// last coefficient, is done.
    pub fn position(&self) -> Option<&[i32]> {
        (self.parts.is_empty() && !self.last.is_empty()).then_some(&self.last)
    }

    pub fn is_done(&self) -> bool {
        self.parts.is_empty()
            && self.waiting.is_empty()
            && self.top.as_ref().is_none_or(Walker::is_done)
    }

    /// The share that is done, by estimate.
    pub fn fraction(&self) -> f64 {
        self.done / self.total
    }

    /// Works for a moment, and gives what was found; `None` at the end.
    pub fn advance(&mut self, keep: Keep) -> Option<Vec<Harvest>> {
        if self.parts.is_empty() && !self.begin_wave(keep.bound) {
            return None;
        }
        let (tree, precision, width) = (self.tree, self.precision, self.width);
        let work = |part: &mut Part| part.advance(tree, precision, width, keep);
        let harvests = parallel::map(self.parts.len() > 1, &mut self.parts, work);
        self.parts.retain(|part| !part.is_done);
        Some(harvests)
    }

    /// Takes the next roots. False if none are left.
    fn begin_wave(&mut self, bound: f64) -> bool {
        let mut size = f64::INFINITY;
        // A long way without a root is cut short, so that the caller can look at the time.
        let patience = self.top.as_ref().map_or(0, |top| top.nodes + NODES_AT_ONCE);
        loop {
            let Some(root) = self.waiting.pop() else {
                let Some(top) = self.top.as_mut().filter(|top| !top.is_done()) else {
                    return !self.parts.is_empty();
                };
                if top.nodes >= patience {
                    return true;
                }
                for index in (0..top.advance(bound, patience).len()).rev() {
                    let mut root = Vec::new();
                    top.write_leaf(index, &mut root);
                    self.waiting.push(root);
                }
                continue;
            };
            let is_full = size >= self.part_size
                || self.parts.last().is_some_and(|part| part.roots.len() == self.width);
            if is_full && self.parts.len() == PARTS {
                self.waiting.push(root);
                return true;
            }
            let radius = (bound - self.tree.node(&root).0).max(0.0).sqrt();
            let nodes = self.below.iter().fold(0.0, |sum, term| (sum + term) * radius);
            self.done += nodes;
            if is_up_to(&root, &self.last) {
                continue;
            }
            if is_full {
                self.parts.push(Part { roots: Vec::new(), walker: None, is_done: false });
                size = 0.0;
            }
            size += nodes;
            self.last.clone_from(&root);
            if let Some(part) = self.parts.last_mut() {
                part.roots.push(root);
            }
        }
    }
}

/// Whether the node with these `last` coefficients comes no later than the one at `position`, if that is not empty.
pub(crate) fn is_up_to(last: &[i32], position: &[i32]) -> bool {
    !position.is_empty() && last.iter().rev().le(position.iter().rev())
}

impl Part {
    fn advance(&mut self, tree: &Tree, precision: Precision, width: usize, keep: Keep) -> Harvest {
        let is_new = self.walker.is_none();
        let walker = self.walker.get_or_insert_with(|| match precision {
            Precision::Single => AnyWalker::Single(Walker::new(width)),
            Precision::Double => AnyWalker::Double(Walker::new(width)),
        });
        let start = is_new.then_some(tree);
        let harvest;
        (harvest, self.is_done) = match walker {
            AnyWalker::Single(walker) => gather(walker, start, &self.roots, keep),
            AnyWalker::Double(walker) => gather(walker, start, &self.roots, keep),
        };
        if self.is_done {
            self.walker = None;
        }
        harvest
    }
}

/// Walks for a moment, from the `roots` if there is a tree to `start` on. Also says whether the walk is over.
fn gather<T: Real>(
    walker: &mut Walker<T>,
    start: Option<&Tree>,
    roots: &[Vec<i32>],
    keep: Keep,
) -> (Harvest, bool) {
    let Keep { mut bound, counted, slack } = keep;
    if let Some(tree) = start {
        walker.start(tree, roots, 0, bound);
    }
    let (mut harvest, mut wanted) = (Harvest::default(), Vec::new());
    let patience = walker.nodes + NODES_AT_ONCE;
    walker.counted = counted;
    while !walker.is_done() && walker.nodes < patience && harvest.coefficients.len() < FOUND_AT_ONCE
    {
        let lengths = walker.advance(bound, patience);
        // The zero vector of a symmetric tree is neither counted nor a rival.
        let is_counted = |length: f64| 0.0 < length && length < counted;
        let count = lengths.iter().filter(|length| is_counted(length.double())).count();
        harvest.count += count as u64;
        if count == lengths.len() {
            continue;
        }
        let positive = lengths.iter().map(|length| length.double()).filter(|&length| length > 0.0);
        bound = positive.fold(bound, |bound, length| bound.min(length + slack));
        let leaves = lengths.iter().map(|length| length.double()).enumerate();
        wanted.extend(leaves.filter(|&(_, length)| length <= bound && !is_counted(length)));
        for (index, length) in wanted.drain(..) {
            let root = walker.write_leaf(index, &mut harvest.coefficients);
            harvest.coefficients.extend(&roots[root]);
            harvest.lengths.push(length);
        }
    }
    harvest.count += std::mem::take(&mut walker.skipped);
    (harvest, walker.is_done())
}
