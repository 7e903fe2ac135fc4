//! Rigorous bounds on Gram–Schmidt data at any precision, from the exact Gram matrix.
//!
//! For any lower triangular L̂ with ‖L̂⁻¹‖₂ ≤ χ and G = L̂·L̂ᵀ + Δ, the true factor is L̂(I + F) with
//! ‖F‖ ≤ φ = χ²·‖Δ‖ in the Frobenius norm, as long as φ ≤ 0.1. Δ and χ come from exact products.
//!
//! The vectors are cut into parts where all that came before is less than a unit in the last place.
//! While the conditions checked so far hold, every |μ| is below 1, so projecting out the earlier
//! parts changes no inner product by more than that unit. Wide gaps then cost no precision.

use std::ops::Range;

use super::verdict::{Interval, Verdict, judge};
use crate::{
    Result,
    arith::{
        IntMatrix,
        cholesky::{Cholesky, gram_bits},
        float::power_of_two,
        scalar,
    },
    context::Context,
    reduce::factor::gaps,
};

/// Bounds this tight decide all that doubles can compare.
const SHARP_BITS: i64 = 52;

/// The coordinates of the vectors from `range.start` on, along the Gram–Schmidt vectors of `range`.
struct Part {
    range: Range<usize>,
    /// In units of 2^`unit`, each off by at most 2^`radius` units.
    lower: IntMatrix,
    unit: i64,
    radius: i64,
    /// The diagonal of `lower`: its bit lengths, and bounds over 2 to those.
    diagonal: Vec<(i64, Interval)>,
}

impl Part {
    /// `None` if `precision` is too low.
    fn new(
        gram: &IntMatrix,
        range: Range<usize>,
        precision: usize,
        ctx: &Context,
    ) -> Result<Option<Self>> {
        let (n, d, p) = (gram.nrows(), range.len(), precision as i64);
        let own = gram.block(range.clone(), range.clone());
        let scale = gram_bits(&own) as i64;
        let own = own.shifted(p - scale);
        let Some(factor) = Cholesky::new(&own, precision, ctx)? else { return Ok(None) };
        let Cholesky { lower, inverse, .. } = &factor;

        // From here on, each name is log₂ of a bound. A norm is at most d times the largest entry.
        let log_d = i64::from(d.next_power_of_two().ilog2());
        let size = |matrix: &IntMatrix, unit: i64| matrix.max_bits() as i64 + log_d - unit;
        let skew = size(&inverse.times(lower).minus(&IntMatrix::identity(d).shifted(2 * p)), 2 * p);
        let chi = size(inverse, p) + 1;
        // Truncating G, and the earlier parts, each add a unit in the last place.
        let input = log_d + 1 - p;
        let delta =
            size(&own.shifted(p).minus(&lower.times_transpose(lower)), 2 * p).max(input) + 1;
        let phi = 2 * chi + delta;
        if skew > -4 || phi > -4 {
            return Ok(None);
        }
        // Rows of L̂ are shorter than 2.
        let mut radius = phi + 1;
        let later = gram
            .block(range.end..n, range.clone())
            .shifted(p - scale)
            .times_transpose(inverse)
            .shifted(-p);
        if range.end < n {
            // The true rows are g·Xᵀ(I + E)⁻ᵀ(I + F)⁻ᵀ, where X·L̂ = I + E.
            radius =
                radius.max(phi.max(skew) + 2 + size(&later, p)).max(chi.max(0) + input + 2) + 1;
        }
        let radius = radius + p;
        let diagonal = (0..d).map(|j| {
            let bits = scalar::bits(&lower[(j, j)]) as i64;
            (bits, enclose(&lower[(j, j)], radius, bits))
        });
        let diagonal = diagonal.collect();
        Ok(Some(Self {
            range,
            lower: factor.lower.above(later),
            unit: scale / 2 - p,
            radius,
            diagonal,
        }))
    }

    /// Coordinate k of vector i over the norm of Gram–Schmidt vector j.
    fn over_norm(&self, i: usize, k: usize, j: usize) -> Interval {
        let (start, (bits, norm)) = (self.range.start, self.diagonal[j - self.range.start]);
        let entry = &self.lower[(i - start, k - start)];
        let excess = ((scalar::bits(entry) as i64).max(self.radius) - bits).max(0);
        enclose(entry, self.radius, bits + excess).over(norm).scaled(excess)
    }

    fn is_sharp(&self) -> bool {
        self.diagonal.iter().all(|(bits, _)| self.radius + SHARP_BITS < *bits)
    }
}

/// Bounds on the size of a number within 2^`radius` of `centre`, over 2^`exponent`.
fn enclose(centre: &crate::Integer, radius: i64, exponent: i64) -> Interval {
    Interval::around(scalar::to_float(centre, exponent), power_of_two(radius - exponent))
}

/// Judges the vectors with this Gram matrix, doubling the precision while that may help, and gives
/// their profile. `loss` is a guess at log₂ of their condition number, gaps aside.
pub(super) fn judge_gram(
    gram: &IntMatrix,
    loss: usize,
    ctx: &Context,
) -> Result<(Verdict, Vec<f64>)> {
    let n = gram.nrows();
    let sizes: Vec<i64> = (0..n).map(|i| scalar::bits(&gram[(i, i)]) as i64).collect();
    let spread = (sizes.iter().max().unwrap_or(&0) - sizes.iter().min().unwrap_or(&0)) as usize;
    let log_n = n.next_power_of_two().ilog2() as usize;
    let mut precision = 2 * loss + 4 * log_n + 48;
    // A reduced basis is not so ill-conditioned as to need more, unless η is close to its limit.
    while precision <= 8 * (spread + n + 64) {
        let cuts = gaps(&sizes, (precision + log_n) as i64).into_iter().map(|(at, _)| at);
        let mut parts: Vec<Part> = Vec::new();
        for end in cuts.chain([n]) {
            let start = parts.last().map_or(0, |part| part.range.end);
            let Some(part) = Part::new(gram, start..end, precision, ctx)? else { break };
            parts.push(part);
        }
        if parts.last().is_some_and(|part| part.range.end == n) {
            let verdict = judge(n, |i, bounds| bound_row(&parts, i, bounds), ctx);
            if verdict != Verdict::Undecided || parts.iter().all(Part::is_sharp) {
                let profile = parts.iter().flat_map(|part| {
                    part.diagonal
                        .iter()
                        .map(|(bits, norm)| (bits + part.unit) as f64 + norm.high.log2())
                });
                return Ok((verdict, profile.collect()));
            }
        }
        precision *= 2;
    }
    Ok((Verdict::Undecided, Vec::new()))
}

fn bound_row(parts: &[Part], i: usize, bounds: &mut Vec<Interval>) {
    for part in parts.iter().take_while(|part| part.range.start <= i) {
        bounds.extend((part.range.start..part.range.end.min(i)).map(|j| part.over_norm(i, j, j)));
        if i == part.range.start {
            // Its square is over a unit in the last place, as φ is small, and the one before is not.
            bounds.push(Interval { low: 1.0, high: f64::INFINITY });
        } else if i < part.range.end {
            bounds.push(part.over_norm(i, i, i - 1));
        }
    }
}
