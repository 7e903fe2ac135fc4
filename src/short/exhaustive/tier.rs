//! Some levels in floating point, with a bound on all rounding errors.
//!
//! Let rₖ be the squared norms, t the centre, u the unit roundoff and γ = (n + 24)·u. A vector x has the offsets
//! y = x·μ − t and the length Σ rₖ·yₖ². If |xⱼ| ≤ Xⱼ for j > k, the computed yₖ is within eₖ = γ·(|tₖ| + Σ Xⱼ·|μⱼₖ|)
//! of the true one. So the root of any computed length is within E = (Σ rₖ·eₖ²)^½ of the true root, and a factor 1 ± γ.
//!
//! X holds for lengths up to twice the bound. If E is small, every node that is visited stays within that, by
//! induction from the top level down.

use std::ops::Range;

use super::{
    finds::Finds,
    space::{Bounds, Residual, Space, budget},
};
use crate::{
    Integer,
    arith::float::power_of_two,
    search::enumeration::{Precision, Tree},
};

/// Single precision is used if it widens the bound by less than these shares of it, and of any squared norm.
const SINGLE_SHARES: (f64, f64) = (1.0 / 128.0, 1.0 / 4.0);

/// A place in the first tier, up to which all is done.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cursor {
    pub levels: Range<usize>,
    /// The last coefficients of a node.
    pub position: Vec<i32>,
}

pub(super) struct Tier<'a> {
    pub levels: Range<usize>,
    pub residual: &'a Residual,
    /// Its lengths are in units of 2^`exponent`.
    pub tree: Tree,
    exponent: i64,
    parts: Vec<(f64, i64)>,
    pub precision: Precision,
    /// γ and E.
    gamma: f64,
    error: f64,
    /// No leaf leads to a nearest vector if it is longer than another by this much.
    pub slack: f64,
}

impl<'a> Tier<'a> {
    /// For norms up to `bound`, around a `residual` that is rounded. `None` if the errors or the coefficients may be too large.
    pub fn new(
        space: &Space,
        residual: &'a Residual,
        levels: Range<usize>,
        is_symmetric: bool,
        bound: &Integer,
    ) -> Option<Self> {
        let (n, parts) = (levels.len(), space.parts(residual, levels.end));
        let first = budget(&(bound - &residual.norm), &parts);
        let norm = |k: usize| space.norm(residual, k, first.exponent);
        let mut mu = vec![0.0; n * n];
        for (row, j) in mu.chunks_exact_mut(n).zip(levels.clone()) {
            row.iter_mut().zip(levels.start..j).for_each(|(mu, k)| *mu = space.mu(j, k));
        }
        let centre = Vec::from_iter(levels.clone().map(|k| space.centre(residual, k)));
        let tree =
            Tree { mu, norms: levels.clone().map(norm).collect(), centre: None, pruning: None };

        let sizes = coefficient_sizes(&tree, &centre, 2.0 * first.high);
        let mut spreads = Vec::from_iter(centre.iter().map(|t| t.abs()));
        for (j, size) in sizes.iter().enumerate() {
            spreads.iter_mut().zip(tree.row(j)).for_each(|(spread, mu)| *spread += size * mu.abs());
        }
        let spread = spreads
            .iter()
            .zip(&tree.norms)
            .map(|(spread, norm)| norm * spread * spread)
            .sum::<f64>()
            .sqrt();
        let (root, least) =
            (first.high.sqrt(), tree.norms.iter().copied().fold(first.high, f64::min));
        // With the widening of the bound, and how far the coefficients and the lengths may go.
        let errors = |roundoff: f64, largest: f64| {
            let gamma = (n + 24) as f64 * roundoff;
            let error = 1.001 * gamma * spread + root * roundoff;
            let widening = (root + error).powi(2) * (1.0 + 2.0 * gamma) - first.high;
            let is_in_range = sizes.iter().all(|&size| size < largest)
                && least > 1e-30
                && tree.norms.iter().all(|&norm| norm < 1e30);
            (gamma, error, if is_in_range { widening } else { f64::NAN })
        };
        let (single, double) =
            (errors(f64::from(f32::EPSILON) / 2.0, 1e6), errors(f64::EPSILON / 2.0, 1e9));
        let (precision, (gamma, error, widening)) =
            if single.2 <= (SINGLE_SHARES.0 * first.high).min(SINGLE_SHARES.1 * least) {
                (Precision::Single, single)
            } else if double.2 <= first.high / 16.0 {
                (Precision::Double, double)
            } else {
                return None;
            };
        // The nearest plane completes any leaf with at most a quarter of each squared norm below.
        let slack = 3.0 * widening + 0.251 * (0..levels.start).map(norm).sum::<f64>();
        let tree = Tree { centre: (!is_symmetric).then_some(centre), ..tree };
        Some(Self {
            levels,
            residual,
            tree,
            exponent: first.exponent,
            parts,
            precision,
            gamma,
            error,
            slack,
        })
    }

    pub fn cursor(&self, position: &[i32]) -> Cursor {
        Cursor { levels: self.levels.clone(), position: position.to_vec() }
    }

    fn budget(&self, bound: &Integer) -> Bounds {
        let own = budget(&(bound - &self.residual.norm), &self.parts);
        let scale = power_of_two(own.exponent - self.exponent);
        Bounds { low: own.low * scale, high: own.high * scale, exponent: self.exponent }
    }

    /// No vector of a norm up to `bound` has a longer computed length. Negative if there is none.
    pub fn outer(&self, bound: &Integer) -> f64 {
        let budget = self.budget(bound).high;
        if budget < 0.0 {
            -1.0
        } else {
            (budget.sqrt() + self.error).powi(2) * (1.0 + 2.0 * self.gamma)
        }
    }

    /// A leaf with a shorter computed length is a vector within the bound, as it is below the next norm there is.
    pub fn inner(&self, finds: &Finds) -> f64 {
        let budget = if self.levels.start == 0 {
            self.budget(&(&finds.bound + &finds.step)).low
        } else {
            0.0
        };
        (budget.max(0.0).sqrt() - self.error).max(0.0).powi(2) * (1.0 - 2.0 * self.gamma)
    }
}

/// X, for lengths up to `bound`; not numbers if μ is too ill-conditioned.
///
/// Substitution gives a V with |I − μV| ≤ γ·|μ|·|V|, and x = (y + t)·V + x·(I − μV).
fn coefficient_sizes(tree: &Tree, centre: &[f64], bound: f64) -> Vec<f64> {
    let n = tree.len();
    let mut inverse = vec![0.0; n * n];
    let [mut squares, mut shifts, mut sums] = [0; 3].map(|_| vec![0.0; n]);
    let mut largest_mu = 1f64;
    for i in 0..n {
        let (earlier, row) = inverse.split_at_mut(i * n);
        row[i] = 1.0;
        for (j, (mu, other)) in tree.row(i).iter().zip(earlier.chunks_exact(n)).enumerate() {
            row.iter_mut().zip(&other[..=j]).for_each(|(x, y)| *x -= mu * y);
            largest_mu = largest_mu.max(mu.abs());
        }
        for (j, x) in row[..=i].iter().enumerate() {
            squares[j] += x * x / tree.norms[i];
            shifts[j] += (x * centre[i]).abs();
            sums[j] += x.abs();
        }
    }
    let direct = Vec::from_iter(
        squares
            .iter()
            .zip(&shifts)
            .map(|(squares, shift)| 1.001 * ((bound * squares).sqrt() + shift)),
    );
    let defect = (n + 16) as f64 * f64::EPSILON * n as f64 * largest_mu * sums.iter().sum::<f64>();
    let excess = if defect < 0.5 { 2.0 * defect * direct.iter().sum::<f64>() } else { f64::NAN };
    direct.into_iter().map(|size| size + excess).collect()
}
