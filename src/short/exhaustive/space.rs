//! The exact geometry of a reduced basis, and of a target beside it.

use std::ops::Range;

use dashu::base::Gcd;

use crate::{
    Integer, Result,
    arith::{IntMatrix, scalar},
    job::context::Context,
    reduce::exact::integral_gso::IntegralGso,
    search::estimate,
    verify,
};

/// First levels whose squared norms are so many bits below the radius and the top level form the next tier.
const TIER_BITS: f64 = 10.0;

pub(crate) struct Space {
    gram: IntMatrix,
    gso: IntegralGso,
    /// The gcd of the Gram matrix.
    content: Integer,
    /// log₂ of the Gram–Schmidt norms.
    pub profile: Vec<f64>,
}

/// The target less the lattice vector with these `coefficients`, times the target's denominator.
#[derive(Clone)]
pub(crate) struct Residual {
    pub denominator: Integer,
    pub coefficients: Vec<Integer>,
    pub norm: Integer,
    /// With each basis vector.
    products: Vec<Integer>,
    /// As in [`IntegralGso`].
    lambda: Vec<Integer>,
}

/// Bounds on a number, in units of 2^`exponent`.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub low: f64,
    pub high: f64,
    pub exponent: i64,
}

fn gcd<'a>(first: Integer, others: impl Iterator<Item = &'a Integer>) -> Integer {
    others
        .fold(first, |all, x| if all.is_one() || x.is_zero() { all } else { (&all).gcd(x).into() })
}

impl Space {
    /// For a positive definite `gram`.
    pub fn new(gram: IntMatrix, ctx: &Context) -> Result<Self> {
        let gso = IntegralGso::of_definite(&gram, ctx)?
            .ok_or_else(|| verify::failed("the basis is independent"))?;
        let profile = gso
            .minors()
            .windows(2)
            .map(|pair| (scalar::log2(&pair[1]) - scalar::log2(&pair[0])) / 2.0)
            .collect();
        Ok(Self { content: gcd(Integer::ZERO, gram.rows().flatten()), gram, gso, profile })
    }

    pub fn len(&self) -> usize {
        self.gram.nrows()
    }

    /// The target whose multiple by `denominator` has these `products` with the basis, and this `norm`.
    pub fn target(&self, products: Vec<Integer>, norm: Integer, denominator: Integer) -> Residual {
        let (coefficients, lambda) =
            (vec![Integer::ZERO; self.len()], self.gso.coefficients(products.clone()));
        Residual { denominator, coefficients, norm, products, lambda }
    }

    pub fn origin(&self) -> Residual {
        let zeros = || vec![Integer::ZERO; self.len()];
        Residual {
            denominator: Integer::ONE,
            coefficients: zeros(),
            norm: Integer::ZERO,
            products: zeros(),
            lambda: zeros(),
        }
    }

    /// A positive number that divides the difference of any two norms of residuals. As x² − x is even, those are
    /// combinations of the changes by single basis vectors and of twice the Gram matrix.
    pub fn step(&self, target: Option<&Residual>) -> Integer {
        let origin = self.origin();
        let Residual { denominator, products, .. } = target.unwrap_or(&origin);
        let changes = Vec::from_iter(
            products.iter().enumerate().map(|(i, p)| denominator * &self.gram[(i, i)] - 2 * p),
        );
        (gcd(2 * denominator * &self.content, changes.iter()) * denominator).max(Integer::ONE)
    }

    /// Takes `factor` times basis vector `j` from the target.
    pub fn subtract(&self, residual: &mut Residual, factor: &Integer, j: usize) {
        if factor.is_zero() {
            return;
        }
        let scaled = factor * &residual.denominator;
        residual.coefficients[j] += factor;
        residual.norm += (&scaled * &self.gram[(j, j)] - 2 * &residual.products[j]) * &scaled;
        scalar::subtract_multiple(&mut residual.products, &scaled, self.gram.row(j));
        residual.lambda[j] -= &scaled * &self.gso.minors()[j + 1];
        (0..j).for_each(|k| residual.lambda[k] -= &scaled * self.gso.lambda(j, k));
    }

    /// Babai's nearest plane, with the first `count` vectors.
    pub fn round(&self, residual: &mut Residual, count: usize) {
        for j in (0..count).rev() {
            if !residual.lambda[j].is_zero() {
                let factor = scalar::nearest_quotient(
                    &residual.lambda[j],
                    &(&self.gso.minors()[j + 1] * &residual.denominator),
                );
                self.subtract(residual, &factor, j);
            }
        }
    }

    /// The norm after the first basis vectors are taken off so many times.
    pub fn norm_after(&self, residual: &Residual, factors: &[i32]) -> Integer {
        let x = Vec::from_iter(factors.iter().map(|&x| Integer::from(x)));
        let rows = self.gram.rows().zip(&x).filter(|(_, x)| !x.is_zero());
        let own: Integer = rows.map(|(row, factor)| scalar::dot(row, &x) * factor).sum();
        (own * &residual.denominator - 2 * scalar::dot(&x, &residual.products))
            * &residual.denominator
            + &residual.norm
    }

    /// μⱼₖ, to within 2⁻⁵⁰ of itself.
    pub fn mu(&self, j: usize, k: usize) -> f64 {
        scalar::quotient(self.gso.lambda(j, k), &self.gso.minors()[k + 1], 0)
    }

    /// The same for the residual.
    pub fn centre(&self, residual: &Residual, k: usize) -> f64 {
        scalar::quotient(
            &residual.lambda[k],
            &(&self.gso.minors()[k + 1] * &residual.denominator),
            0,
        )
    }

    /// The same for a squared Gram–Schmidt norm, in the residual's scale and in units of 2^`exponent`.
    pub fn norm(&self, residual: &Residual, k: usize, exponent: i64) -> f64 {
        let minors = self.gso.minors();
        scalar::quotient(&(&minors[k + 1] * residual.denominator.sqr()), &minors[k], exponent)
    }

    /// The part of the residual's norm along each of the first `count` Gram–Schmidt vectors, to within 2⁻⁴⁸ of itself:
    /// a number near 1 or zero, and its exponent.
    pub(super) fn parts(&self, residual: &Residual, count: usize) -> Vec<(f64, i64)> {
        let part = |(lambda, minors): (&Integer, &[Integer])| {
            let exponents =
                [0, 1].map(|i| scalar::bits(lambda) as i64 - scalar::bits(&minors[i]) as i64);
            let [first, second] =
                [0, 1].map(|i| scalar::quotient(lambda, &minors[i], exponents[i]));
            (
                first * second,
                if lambda.is_zero() { i64::MIN / 2 } else { exponents[0] + exponents[1] },
            )
        };
        residual.lambda.iter().zip(self.gso.minors().windows(2)).take(count).map(part).collect()
    }

    /// The levels to enumerate next, among the first `count`, for norms up to `bound`. Those above them must stay as
    /// they are, in a residual that is rounded. `None` if there is no such norm.
    pub fn top_tier(
        &self,
        residual: &Residual,
        count: usize,
        bound: &Integer,
    ) -> Option<Range<usize>> {
        Some(self.tier_and_radius(residual, count, bound)?.0)
    }

    fn tier_and_radius(
        &self,
        residual: &Residual,
        count: usize,
        bound: &Integer,
    ) -> Option<(Range<usize>, f64)> {
        let (parts, spare) = (self.parts(residual, count), bound - &residual.norm);
        for end in (1..=count).rev() {
            let budget = Some(budget(&spare, &parts[..end])).filter(|budget| budget.high >= 0.0)?;
            let radius = (budget.high.log2() + budget.exponent as f64) / 2.0
                - scalar::log2(&residual.denominator);
            // Any other coefficient is at least a half from the centre.
            if self.profile[end - 1] <= radius + 1.1 {
                let small = radius.min(self.profile[end - 1]) - TIER_BITS / 2.0;
                return Some((
                    self.profile.iter().take_while(|&&norm| norm < small).count()..end,
                    radius,
                ));
            }
        }
        (spare >= Integer::ZERO).then_some((0..0, 0.0))
    }

    /// The tiers on the way to a `residual` that is rounded, each with log₂ of its radius.
    pub fn tiers(&self, residual: &Residual, bound: &Integer) -> Vec<(Range<usize>, f64)> {
        let below = |count: usize| {
            self.tier_and_radius(residual, count, bound).filter(|(levels, _)| !levels.is_empty())
        };
        std::iter::successors(below(self.len()), |(levels, _)| below(levels.start)).collect()
    }

    /// log₂ of the distance within which these `levels` most likely have a vector.
    pub fn likely_radius(&self, levels: Range<usize>) -> f64 {
        estimate::gaussian_radius(&self.profile[levels.clone()]) + 1.0 / levels.len() as f64
    }
}

/// What some levels may take of a norm: these `parts` that they now take, and what is to `spare`.
pub(super) fn budget(spare: &Integer, parts: &[(f64, i64)]) -> Bounds {
    let own = if spare.is_zero() { i64::MIN / 2 } else { scalar::bits(spare) as i64 };
    let exponent = parts.iter().map(|part| part.1).fold(own, i64::max);
    let taken: f64 =
        parts.iter().map(|&(x, own)| x * crate::arith::float::power_of_two(own - exponent)).sum();
    let spare = if spare.is_zero() { 0.0 } else { scalar::to_float(spare, exponent) };
    // The largest term is at least 1/4, so this covers any underflow too.
    let error = (parts.len() + 64) as f64 * f64::EPSILON * (taken + spare.abs());
    Bounds { low: spare + taken - error, high: spare + taken + error, exponent }
}
