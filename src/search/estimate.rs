//! What the Gaussian heuristic expects of a search. A profile holds log₂ of the Gram–Schmidt norms, and a
//! radius is given by its log₂ too.

use std::f64::consts::{LN_2, PI};

/// The nanoseconds of one node of an enumeration.
pub(crate) const NODE_NANOSECONDS: f64 = 6.0;

/// log₂ of the volume of the unit ball.
pub(crate) fn ball(dimension: usize) -> f64 {
    let half = dimension as f64 / 2.0;
    (half * PI.ln() - libm::lgamma(half + 1.0)) / LN_2
}

/// The radius of a ball that holds one vector.
pub(crate) fn gaussian_radius(profile: &[f64]) -> f64 {
    (profile.iter().sum::<f64>() - ball(profile.len())) / profile.len() as f64
}

/// Entry k is the number of nodes with the coefficients from k on fixed, for the radius `radius(k)` there.
///
/// The heuristic misses nodes whose last coefficients are all zero, so it is also applied to each sublattice.
pub(crate) fn nodes_by_level(profile: &[f64], radius: impl Fn(usize) -> f64) -> Vec<f64> {
    let balls: Vec<f64> = (1..=profile.len()).map(ball).collect();
    let level = |k: usize| {
        let (radius, mut volume) = (radius(k), 0.0);
        let counts = profile[k..].iter().zip(&balls).map(|(norm, ball)| {
            volume += radius - norm;
            volume + ball
        });
        counts.fold(0.0, f64::max).min(900.0).exp2()
    };
    (0..profile.len()).map(level).collect()
}

/// The nodes of an enumeration without pruning or symmetry.
pub(crate) fn nodes(profile: &[f64], radius: f64) -> f64 {
    nodes_by_level(profile, |_| radius).iter().sum()
}

/// The same with these `shares` of [`pruning`], for a squared `bound` in units of 4^`unit`.
pub(crate) fn pruned_nodes(profile: &[f64], shares: &[f64], bound: f64, unit: f64) -> f64 {
    nodes_by_level(profile, |k| unit + (bound * shares[k]).log2() / 2.0).iter().sum()
}

/// Pruning (Gama, Nguyen and Regev, 2010): for each of `n` levels, the share of the squared radius that the
/// levels from there on may take. That of a random direction has a beta distribution, and is allowed so many
/// standard `deviations` above its mean.
pub(crate) fn pruning(n: usize, deviations: f64) -> Vec<f64> {
    let share = |k: usize| {
        let mean = (n - k) as f64 / n as f64;
        let deviation = (2.0 * mean * (1.0 - mean) / (n + 2) as f64).sqrt();
        // The top levels have few nodes, and too few steps for the distribution to hold.
        (mean + deviations * deviation).clamp(0.25, 1.0)
    };
    (0..n).map(share).collect()
}
