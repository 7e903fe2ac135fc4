//! Rigorous bounds on Gram–Schmidt data from the Gram matrix G, at a precision that does not depend
//! on how steeply the profile rises.
//!
//! Let L̂ = μ̂·S be any lower triangular matrix, with S its diagonal and r̂ = S². Let G = L̂·L̂ᵀ + Δ with
//! |Δₖₗ| ≤ Tⱼ whenever k ≤ j or l ≤ j, and let no row of μ̂⁻¹ have a 1-norm above x. Then H = μ̂⁻¹·G·μ̂⁻ᵀ
//! differs from diag(r̂) in entry (i, j) by at most ε·min(r̂ᵢ, r̂ⱼ), where ε = x²·max Tⱼ/r̂ᵢ over i ≥ j.
//! A step of elimination on H keeps that shape, and raises ε by at most ε²/(1 − ε). So if n·ε ≤ 1/8 it
//! stays below 2ε, and H = N·diag(r)·Nᵀ with |rⱼ − r̂ⱼ| ≤ 2ε·r̂ⱼ and |Nᵢⱼ| ≤ 3ε below the diagonal. The
//! true coefficients are μ̂·N. Both Δ and x come from exact products.

use super::verdict::{self, Interval, Profile, Verdict, judge};
use crate::{
    Integer, Result,
    arith::{
        IntMatrix,
        float::power_of_two,
        graded::{Triangle, tops},
        scalar, size_reduction,
    },
    job::{context::Context, parallel},
};

/// Bounds this tight decide all that doubles can compare.
const SHARP_BITS: i64 = 56;

fn ceil_log2(n: usize) -> i64 {
    n.next_power_of_two().ilog2().into()
}

fn first_precision(n: usize, loss: usize) -> i64 {
    2 * loss as i64 + 4 * ceil_log2(n) + 48
}

/// Judges the vectors with this Gram matrix, doubling the precision while that may help, and gives
/// their profile. `loss` is a guess at log₂ of their condition number, rises aside.
pub(super) fn judge_gram(
    gram: &IntMatrix,
    loss: usize,
    ctx: &Context,
) -> Result<(Verdict, Profile)> {
    judge_claim(gram, loss, Claim::Reduced, ctx)
}

/// Whether the targets with these inner `products` are proved size-reduced against the vectors with this
/// Gram matrix.
///
/// Their parts outside the span do not matter. So they are replaced by parts that are orthogonal to each
/// other, of a length that leaves room for any size-reduced targets.
pub(super) fn are_size_reduced(
    products: &IntMatrix,
    gram: &IntMatrix,
    ctx: &Context,
) -> Result<bool> {
    let (n, count) = (gram.nrows(), products.nrows());
    let norm = (0..n).map(|i| &gram[(i, i)]).sum::<Integer>() * (2 * count);
    let extended = IntMatrix::from_fn(n + count, n + count, |i, j| match (i < n, j < n) {
        (true, true) => gram[(i, j)].clone(),
        (false, true) => products[(i - n, j)].clone(),
        _ if i == j => norm.clone(),
        _ => Integer::ZERO,
    });
    Ok(judge_claim(&extended, n / 8, Claim::SizeReducedAfter(n), ctx)?.0 == Verdict::Reduced)
}

#[derive(Clone, Copy)]
enum Claim {
    Reduced,
    /// The vectors after so many are size-reduced against those.
    SizeReducedAfter(usize),
}

fn judge_claim(
    gram: &IntMatrix,
    loss: usize,
    claim: Claim,
    ctx: &Context,
) -> Result<(Verdict, Profile)> {
    let n = gram.nrows();
    let sizes = (0..n).map(|i| scalar::bits(&gram[(i, i)]));
    let spread = sizes.clone().max().unwrap_or(0) - sizes.min().unwrap_or(0);
    let mut precision = first_precision(n, loss);
    // A reduced basis is not so ill-conditioned as to need more, unless η is close to its limit.
    while precision as usize <= 8 * (spread + n + 64) {
        if let Some(judgement) = judge_at(gram, 0, precision, claim, ctx)? {
            return Ok(judgement);
        }
        precision *= 2;
    }
    Ok((Verdict::Undecided, Profile::default()))
}

/// As [`judge_gram`] for the first `width` columns of `basis`, from their leading bits. Undecided too
/// if that would save little.
pub(super) fn judge_leading_bits(
    basis: &IntMatrix,
    width: usize,
    loss: usize,
    ctx: &Context,
) -> Result<(Verdict, Profile)> {
    let (n, sizes) = (basis.nrows(), basis.row_bits_within(width));
    let [least, most] =
        [sizes.iter().min(), sizes.iter().max()].map(|size| *size.unwrap_or(&0) as i64);
    let (precision, log_width) = (first_precision(n, loss), ceil_log2(width));
    let cut = 2 * least - most - precision - log_width;
    if 4 * cut > most {
        let leading = IntMatrix::from_fn(n, width, |i, j| &basis[(i, j)] >> cut as usize);
        // Each term of an inner product is off by less than its two factors and 1.
        let error = most - cut + 2 + log_width;
        if let Some((verdict, mut profile)) =
            judge_at(&leading.gram(), error, precision, Claim::Reduced, ctx)?
        {
            profile.norms.iter_mut().for_each(|norm| *norm += cut as f64);
            return Ok((verdict, profile));
        }
    }
    Ok((Verdict::Undecided, Profile::default()))
}

/// For a Gram matrix that is exact if `error` is 0, and else off by at most 2^`error` in each entry.
/// `None` if more precision may help.
fn judge_at(
    gram: &IntMatrix,
    error: i64,
    precision: i64,
    claim: Claim,
    ctx: &Context,
) -> Result<Option<(Verdict, Profile)>> {
    ctx.record(|report| report.precision = report.precision.max(precision as usize));
    let units = tops(gram).into_iter().map(|top| top - precision).collect();
    let Some(triangle) = Triangle::factor(gram, units, ctx)? else { return Ok(None) };
    let (n, Triangle { lower, units }) = (triangle.len(), &triangle);

    // From here on, each name is log₂ of a bound.
    let (residuals, x) =
        parallel::join(n >= 16, || residuals(gram, &triangle), || inverse_norm(lower, ctx));
    let Some(x) = x? else { return Ok(None) };
    let sizes: Vec<i64> = (0..n).map(|j| scalar::bits(&lower[(j, j)]) as i64).collect();
    let (mut t, mut epsilon) = (if error > 0 { error } else { i64::MIN }, i64::MIN / 2);
    for j in 0..n {
        t = t.max(residuals[j]);
        epsilon = epsilon.max(2 * x + t + 1 - 2 * (sizes[j] - 1 + units[j]));
    }
    if epsilon + ceil_log2(n) > -3 {
        return Ok(None);
    }
    let norm = |j: usize| {
        let leading = scalar::to_float(&lower[(j, j)], sizes[j]);
        Interval::around(leading, power_of_two(epsilon + 1))
    };
    let row = |i: usize, bounds: &mut Vec<Interval>| {
        let rise = sizes[i] + units[i] - sizes[i - 1] - units[i - 1];
        bounds.push(norm(i).over(norm(i - 1)).scaled(rise));
        // The coefficients after place j, the diagonal 1 among them, are at most 2^later.
        let mut later = 0;
        for j in (0..i).rev() {
            let radius = epsilon + 2 + ceil_log2(i) + later;
            let own = scalar::bits(&lower[(i, j)]) as i64 + 1 - sizes[j];
            let shift = own.max(radius).max(0);
            let centre = triangle.coefficient(i, j, shift);
            bounds.push(Interval::around(centre, power_of_two(radius - shift)).scaled(shift));
            later = later.max(own);
        }
        bounds.reverse();
    };
    let verdict = match claim {
        Claim::Reduced => judge(n, row, ctx),
        Claim::SizeReducedAfter(count) if verdict::are_size_reduced((count, n), row, ctx) => {
            Verdict::Reduced
        }
        Claim::SizeReducedAfter(_) => Verdict::Undecided,
    };
    let is_final = verdict != Verdict::Undecided || epsilon + ceil_log2(n) < -SHARP_BITS;
    // Each norm is within 2ε·r̂ⱼ in its square, which is under 2ε in its logarithm.
    let error = n as f64 * power_of_two(epsilon + 1);
    Ok(is_final.then(|| (verdict, Profile { norms: triangle.profile(), error })))
}

/// For each column, log₂ of a bound on Δ from the diagonal down.
fn residuals(gram: &IntMatrix, triangle: &Triangle) -> Vec<i64> {
    let n = triangle.len();
    let products = triangle.inner_products(0..n, 0..n, 0..n);
    let bound = |(j, unit): (usize, &i64)| {
        let residual = |i: usize| scalar::shifted(&gram[(i, j)], -2 * unit) - &products[(i, j)];
        // Truncation hides less than three units.
        (j..n).map(|i| scalar::bits(&residual(i))).fold(2, usize::max) as i64 + 1 + 2 * unit
    };
    triangle.units.iter().enumerate().map(bound).collect()
}

/// log₂ of x. Dividing 2^q·S by L̂ gives a Y with Y·μ̂ = 2^q·I − E and no entry of E above 2. So with
/// 2^q ≥ 4n, the inverse of μ̂ is at most twice as large as Y/2^q.
fn inverse_norm(lower: &IntMatrix, ctx: &Context) -> Result<Option<i64>> {
    let (n, log_n) = (lower.nrows(), ceil_log2(lower.nrows()));
    let q = log_n + 2;
    let scaled = |i, j| if i == j { &lower[(j, j)] << q as usize } else { Integer::ZERO };
    let mut rest = IntMatrix::from_fn(n, n, scaled);
    let inverse = size_reduction::divide(&mut rest, lower, ctx)?;
    let is_small =
        |row: &[Integer]| (0..n).all(|j| scalar::bits(&row[j]) <= scalar::bits(&lower[(j, j)]));
    Ok(rest.rows().all(is_small).then(|| inverse.max_bits() as i64 + log_n + 1 - q))
}
