//! All vectors within a distance of a target, with proof.
//!
//! Exact Gram–Schmidt data ([`space`]) move the target next to the origin. Levels of a like scale form a [`tier`],
//! which is enumerated in floating point with a radius widened by a rigorous bound on the rounding (compare Pujol and
//! Stehlé, 2008). What that leaves open is settled exactly, and goes on to the next tier if there is one.

mod finds;
mod space;
mod tier;

use std::ops::Range;

use crate::search::{
    enumeration::{Harvest, Keep, Waves, is_up_to},
    estimate,
    watch::Watch,
};
use crate::{Error, Integer, Result};
pub(super) use finds::{Finds, Found, Wanted};
pub(super) use space::{Residual, Space};
pub(super) use tier::Cursor;
use tier::Tier;

/// A tree with fewer nodes is not worth scouting.
const SCOUTED_NODES: f64 = 2000.0;
/// Before a proof, a pruned pass may take this share of what the proof would.
const SCOUTING_SHARE: f64 = 1.0 / 8.0;
/// The pruning of the passes at the whole radius, in standard deviations. The last seldom misses.
const DEVIATIONS: [f64; 3] = [0.5, 1.5, 2.5];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    Proof,
    /// Only pruned passes, of at most so many nodes each.
    Scout(f64),
}

/// Called now and then, with the cursor if the search could be resumed there, and the share that is done if known.
pub(super) type Pause<'a> =
    &'a mut dyn FnMut(&mut Finds, Option<Cursor>, Option<f64>) -> Result<()>;

pub(super) struct Search<'a> {
    pub space: &'a Space,
    pub finds: &'a mut Finds,
    pub effort: Effort,
    pub watch: &'a Watch<'a>,
    pub pause: Pause<'a>,
}

impl Search<'_> {
    /// Searches around `residual`, from the `cursor` on. False if the time ran out.
    pub fn run(&mut self, residual: Residual, cursor: Option<Cursor>) -> Result<bool> {
        self.below(self.space.len(), residual, cursor, true)
    }

    /// Tries every choice of the first `count` coefficients.
    fn below(
        &mut self,
        count: usize,
        mut residual: Residual,
        cursor: Option<Cursor>,
        is_first: bool,
    ) -> Result<bool> {
        self.space.round(&mut residual, count);
        if self.finds.wanted == Wanted::Nearest {
            self.finds.offer(&residual.norm, || residual.coefficients.clone());
        }
        if self.finds.is_content() {
            return Ok(true);
        }
        let Some(levels) = self.space.top_tier(&residual, count, &self.finds.bound) else {
            return Ok(true);
        };
        if levels.is_empty() {
            self.finds.offer(&residual.norm, || residual.coefficients.clone());
            return Ok(true);
        }
        let is_symmetric = self.finds.is_symmetric && residual.norm.is_zero();
        let tier_of =
            |levels| Tier::new(self.space, &residual, levels, is_symmetric, &self.finds.bound);
        let (tier, position) = match cursor {
            Some(Cursor { levels, position }) => (tier_of(levels), position),
            // Where the bounds are too wide for all levels, the upper half of them is a tier.
            None => {
                let upper = |all: &Range<usize>| {
                    (all.len() > 1).then(|| all.start + all.len() / 2..all.end)
                };
                (std::iter::successors(Some(levels), upper).find_map(tier_of), Vec::new())
            }
        };
        let mut tier = tier.ok_or_else(too_many)?;
        if self.finds.wanted == Wanted::Nearest && position.is_empty() && !self.scout(&mut tier)? {
            return Ok(false);
        }
        if self.effort != Effort::Proof {
            return Ok(true);
        }
        self.pass(&tier, f64::INFINITY, is_first.then_some(&position))
    }

    /// Pruned passes of growing cost. They find a near vector early, and a proof costs far less at its distance.
    fn scout(&mut self, tier: &mut Tier) -> Result<bool> {
        let (n, profile) = (tier.tree.len(), tier.tree.profile());
        let whole = |bound: f64| estimate::nodes(&profile, bound.log2() / 2.0);
        let mut radius = tier.outer(&self.finds.bound);
        if self.effort == Effort::Proof && whole(radius) * SCOUTING_SHARE < SCOUTED_NODES {
            return Ok(true);
        }
        let pruned =
            |shares: &[f64], bound: f64| estimate::pruned_nodes(&profile, shares, bound, 0.0);
        // The nodes grow about fourfold with each such factor.
        let growth = (8.0 / n as f64).exp2();
        let mut prunings =
            DEVIATIONS.into_iter().map(|deviations| estimate::pruning(n, deviations));
        let mut shares = prunings.next();
        while shares
            .as_ref()
            .is_some_and(|shares| pruned(shares, radius) > SCOUTED_NODES + 2.0 * n as f64)
        {
            radius /= growth;
        }
        while let Some(own) = shares.take().filter(|_| !self.finds.is_content()) {
            let bound = tier.outer(&self.finds.bound);
            let most = if let Effort::Scout(nodes) = self.effort {
                nodes
            } else {
                SCOUTING_SHARE * whole(bound)
            };
            if bound < 0.0 || pruned(&own, radius.min(bound)) > most {
                break;
            }
            tier.tree.pruning = Some(own);
            if !self.pass(tier, radius, None)? {
                return Ok(false);
            }
            let own = tier.tree.pruning.take();
            shares = if radius < tier.outer(&self.finds.bound) { own } else { prunings.next() };
            radius *= growth;
        }
        Ok(true)
    }

    /// One walk through the tier's tree, up to the `radius` at most. With a `position` it can be resumed.
    fn pass(&mut self, tier: &Tier, radius: f64, position: Option<&Vec<i32>>) -> Result<bool> {
        let keep = |finds: &Finds| Keep {
            bound: tier.outer(&finds.bound).min(radius),
            counted: if finds.wanted == Wanted::Count { tier.inner(finds) } else { 0.0 },
            slack: if finds.wanted == Wanted::Nearest { tier.slack } else { f64::INFINITY },
        };
        if keep(self.finds).bound < 0.0 {
            return Ok(true);
        }
        let after = position.map_or(&[][..], Vec::as_slice);
        // If each leaf is a search of its own, the leaves come in order, and each is a place to resume from.
        let by_leaf =
            position.filter(|_| tier.levels.start > 0 && self.finds.wanted != Wanted::Nearest);
        let mut waves = Waves::new(&tier.tree, keep(self.finds).bound, tier.precision);
        if by_leaf.is_none() {
            waves.share_out(keep(self.finds).bound, after);
        }
        while let Some(harvests) = waves.advance(keep(self.finds)) {
            for harvest in harvests {
                if !self.settle(tier, harvest, by_leaf)? {
                    return Ok(false);
                }
                (self.pause)(self.finds, None, None)?;
            }
            if self.finds.is_content() || waves.is_done() {
                break;
            }
            let cursor = position.and(waves.position()).map(|position| tier.cursor(position));
            (self.pause)(self.finds, cursor, position.map(|_| waves.fraction()))?;
            if self.watch.is_over()? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Decides exactly what floating point could not. With a position, it goes leaf by leaf from `after` that.
    fn settle(&mut self, tier: &Tier, harvest: Harvest, after: Option<&Vec<i32>>) -> Result<bool> {
        let Harvest { count, lengths, coefficients } = harvest;
        self.finds.count = self
            .finds
            .count
            .checked_add(count)
            .filter(|&all| all < 1 << 62)
            .ok_or_else(too_many)?;
        let mut leaves =
            Vec::from_iter(lengths.into_iter().zip(coefficients.chunks_exact(tier.levels.len())));
        if self.finds.wanted == Wanted::Nearest {
            leaves.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        let (start, residual, inner) = (tier.levels.start, tier.residual, tier.inner(self.finds));
        for (length, x) in leaves {
            let coefficients = || {
                let mut all = residual.coefficients.clone();
                all[start..].iter_mut().zip(x).for_each(|(own, &x)| *own += x);
                all
            };
            if self.finds.wanted == Wanted::Nearest
                && (self.finds.is_content() || length > tier.outer(&self.finds.bound))
            {
                break;
            } else if after.is_some_and(|after| is_up_to(x, after)) {
                continue;
            } else if start > 0 {
                let mut moved = residual.clone();
                x.iter()
                    .zip(start..)
                    .for_each(|(&x, j)| self.space.subtract(&mut moved, &Integer::from(x), j));
                if self.watch.is_over()? || !self.below(start, moved, None, false)? {
                    return Ok(false);
                }
                (self.pause)(self.finds, after.map(|_| tier.cursor(x)), None)?;
            } else if self.finds.wanted == Wanted::List && 0.0 < length && length < inner {
                self.finds.accept(coefficients);
            } else {
                self.finds.offer(&self.space.norm_after(residual, x), coefficients);
            }
        }
        Ok(true)
    }
}

fn too_many() -> Error {
    Error::Limit("there are too many vectors within this distance to go through them".into())
}
