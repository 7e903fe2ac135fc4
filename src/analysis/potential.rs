//! The k-th potential (Definition 3.1), and exact statements about its fall.
//!
//! Πₖ = Σ wᵢ·log₂‖bᵢ*‖ + c, where the integers wᵢ and c depend only on the order of the norms. So
//! 4 to the power of a difference of potentials is a product of powers of minors.

use super::norms::{Factor, Norms, PowerProduct};
use crate::{Integer, Rational};

/// Each position's weight wᵢ in Πₖ, and its share of the constant c.
fn terms(ranks: &[usize], k: usize) -> impl Iterator<Item = (i64, i64)> {
    let (mut large_left, mut small_seen) = (k as i64, 0);
    ranks.iter().zip(1..).map(move |(rank, position)| {
        if rank + k >= ranks.len() {
            large_left -= 1;
            (large_left, 0)
        } else {
            small_seen += 1;
            (-small_seen, position)
        }
    })
}

/// Πₖ, approximately.
pub(super) fn value(log_norms: &[f64], ranks: &[usize], k: usize) -> f64 {
    let terms = terms(ranks, k).zip(log_norms);
    terms.fold(0.0, |sum, ((weight, share), log)| sum + weight as f64 * log + share as f64)
}

/// The fall θ = log₂(1/√δ) that Proposition 3.2 promises for each swap.
pub(super) struct Promise {
    numerator: Factor,
    denominator: Factor,
    four: Factor,
    /// A lower bound on θ, within a few parts in 10¹².
    pub theta: f64,
}

impl Promise {
    pub fn new(delta: &Rational) -> Self {
        let gap = (Rational::ONE - delta).to_f64().value();
        Self {
            numerator: Factor::new(delta.numerator().clone()),
            denominator: Factor::new(Integer::from(delta.denominator().clone())),
            four: Factor::new(4.into()),
            theta: -(-gap).ln_1p() / 4f64.ln() * (1.0 - 1e-12),
        }
    }

    /// Whether Πₖ fell by θ in the swap of vectors i − 1 and i that led to `after`, from norms with
    /// `old_ranks` and with `old_minor` as dᵢ.
    pub fn kept(
        &self,
        k: usize,
        i: usize,
        old_ranks: &[usize],
        old_minor: &Factor,
        after: &Norms,
    ) -> bool {
        let old = |j: usize| if j == i { old_minor } else { &after.minors[j] };
        let fall = self.fall(k, old_ranks, old, after);
        fall.times(&self.numerator, 1).times(&self.denominator, -1).cmp_one().is_ge()
    }

    /// An upper bound on (Πₖ(before) − Πₖ(after)) / θ.
    pub fn swap_bound(&self, k: usize, before: &Norms, after: &Norms) -> f64 {
        let old = |j: usize| {
            let unchanged = before.minors[j].value == after.minors[j].value;
            if unchanged { &after.minors[j] } else { &before.minors[j] }
        };
        let (_, twice_fall) = self.fall(k, &before.ranks, old, after).log_bounds();
        // θ underflows if δ is within 10⁻³⁰⁸ of 1.
        if twice_fall > 0.0 { (twice_fall / 2.0 / self.theta).min(f64::MAX) } else { 0.0 }
    }

    /// 4^(fall of Πₖ). Where `old_minor` gives the very minor that `after` holds, powers cancel.
    fn fall<'a>(
        &'a self,
        k: usize,
        old_ranks: &[usize],
        old_minor: impl Fn(usize) -> &'a Factor,
        after: &'a Norms,
    ) -> PowerProduct<'a> {
        let both = terms(old_ranks, k).zip(terms(&after.ranks, k));
        let (mut product, mut constant, mut last) = (PowerProduct::default(), 0, (0, 0));
        // dⱼ is above the bar of squared norm j − 1, and below that of squared norm j.
        for (j, (old, new)) in both.chain([((0, 0), (0, 0))]).enumerate() {
            let (old_power, new_power) = (last.0 - old.0, last.1 - new.0);
            let (was, is) = (old_minor(j), &after.minors[j]);
            product = if std::ptr::eq(was, is) {
                product.times(is, old_power - new_power)
            } else {
                product.times(was, old_power).times(is, -new_power)
            };
            constant += old.1 - new.1;
            last = (old.0, new.0);
        }
        product.times(&self.four, constant)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fall_is_judged_exactly_at_the_threshold() {
        let promise = Promise::new(&"3/4".parse().unwrap());
        let unit = Integer::from(7).pow(300);
        for (offset, kept) in [(-1, true), (0, true), (1, false)] {
            let before = Norms::new(&[Integer::ONE, &unit * 4, &unit * &unit]);
            let mut after = before.clone();
            let old_minor = after.swap(1, &unit * 3 + offset);
            assert_eq!(promise.kept(2, 1, &before.ranks, &old_minor, &after), kept);
        }
    }
}
