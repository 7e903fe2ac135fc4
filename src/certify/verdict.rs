//! From rigorous bounds on Gram–Schmidt data to a verdict.

use std::ops::Range;

use super::Violation;
use crate::{
    Integer,
    arith::scalar,
    job::{context::Context, parallel},
};

/// Covers the few roundings between the bounds and each comparison.
const SLACK: f64 = 1e-14;
/// The vectors that one thread judges at a time.
const BAND: usize = 32;

/// Bounds on a quantity that is not negative. A NaN compares false, and so decides nothing.
#[derive(Clone, Copy)]
pub(super) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    /// Bounds on the size of a number within `radius` of `centre`.
    pub fn around(centre: f64, radius: f64) -> Self {
        let (size, radius) = (centre.abs(), radius + centre.abs() * SLACK + 1e-290);
        Self { low: (size - radius).max(0.0), high: size + radius }
    }

    pub fn over(self, divisor: Self) -> Self {
        Self { low: self.low / divisor.high, high: self.high / divisor.low }
    }

    /// Times 2^exponent, of any size.
    pub fn scaled(self, exponent: i64) -> Self {
        let factor = crate::arith::float::power_of_two(exponent.clamp(-400, 400));
        Self {
            low: if exponent < -400 { 0.0 } else { self.low * factor },
            high: if exponent > 400 { f64::INFINITY } else { self.high * factor },
        }
    }
}

#[derive(Debug, PartialEq)]
pub(super) enum Verdict {
    Reduced,
    Violated(Violation),
    Undecided,
}

/// The base-2 logarithms of some vectors' Gram–Schmidt norms, approximately.
#[derive(Default)]
pub(super) struct Profile {
    pub norms: Vec<f64>,
    /// A bound on the error of their sum, rounding aside.
    pub error: f64,
}

/// Rigorous bounds on log₂ of a lattice's volume.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Volume {
    pub log2: f64,
    pub error: f64,
}

impl Profile {
    pub fn volume(&self) -> Volume {
        let rounding: f64 = self.norms.iter().map(|norm| 1e-11 * (1.0 + norm.abs())).sum();
        Volume { log2: self.norms.iter().sum(), error: self.error + rounding }
    }
}

impl Volume {
    pub fn of_integer(x: &Integer) -> Self {
        Profile { norms: vec![scalar::log2(x)], error: 0.0 }.volume()
    }

    pub fn times(self, other: Self) -> Self {
        Self { log2: self.log2 + other.log2, error: self.error + other.error }
    }

    /// Whether two volumes are equal, if one is known to be a whole multiple of the other. `None` if
    /// the bounds are too wide to tell.
    pub fn equals(self, other: Self) -> Option<bool> {
        (self.error + other.error < 0.49).then(|| (self.log2 - other.log2).abs() < 0.5)
    }
}

/// Whether `row`, as for [`judge`], shows the vectors from `count` to `n` size-reduced against those before.
pub(super) fn are_size_reduced(
    (count, n): (usize, usize),
    row: impl Fn(usize, &mut Vec<Interval>),
    ctx: &Context,
) -> bool {
    let eta = Interval::around(ctx.eta.to_f64().value(), 0.0);
    (count..n).all(|vector| {
        let mut bounds = Vec::with_capacity(vector + 1);
        row(vector, &mut bounds);
        bounds[..count].iter().all(|mu| mu.high <= eta.low)
    })
}

/// `row(i, bounds)` writes bounds on |μᵢⱼ| for j < i and then on ‖bᵢ*‖ / ‖bᵢ₋₁*‖, for 0 < i < n.
/// The vectors must be known to be independent.
pub(super) fn judge(
    n: usize,
    row: impl Fn(usize, &mut Vec<Interval>) + Sync,
    ctx: &Context,
) -> Verdict {
    let [delta, eta] = [&ctx.delta, &ctx.eta].map(|x| Interval::around(x.to_f64().value(), 0.0));
    let band = |start: usize| judge_band(start..n.min(start + BAND), &row, delta, eta);
    let verdicts = parallel::map(n > 2 * BAND, (1..n).step_by(BAND), band);
    verdicts.into_iter().find(|verdict| *verdict != Verdict::Reduced).unwrap_or(Verdict::Reduced)
}

fn judge_band(
    vectors: Range<usize>,
    row: impl Fn(usize, &mut Vec<Interval>),
    delta: Interval,
    eta: Interval,
) -> Verdict {
    let mut bounds = Vec::with_capacity(vectors.end);
    for vector in vectors {
        bounds.clear();
        row(vector, &mut bounds);
        let is_small = |mu: &Interval| mu.high <= eta.low;
        if let Some(earlier) = bounds[..vector].iter().position(|mu| !is_small(mu)) {
            let violation = Violation::Coefficient { vector, earlier };
            return if bounds[earlier].low > eta.high {
                Verdict::Violated(violation)
            } else {
                Verdict::Undecided
            };
        }
        let (mu, ratio) = (bounds[vector - 1], bounds[vector]);
        let holds = ratio.low.powi(2) + mu.low.powi(2) >= delta.high;
        if !holds {
            let fails = ratio.high.powi(2) + mu.high.powi(2) < delta.low;
            return if fails {
                Verdict::Violated(Violation::Lovasz { vector })
            } else {
                Verdict::Undecided
            };
        }
    }
    Verdict::Reduced
}
