//! The degrees that a polynomial's factors can have, from its factors modulo small primes.

use dashu::base::RemEuclid;

use crate::{Integer, Result, context::Context};

const PRIMES: [u32; 12] = [101, 103, 107, 109, 113, 127, 131, 137, 139, 149, 151, 157];

/// An upper bound on the degree of a proper factor of the non-constant `p`; 0 proves it irreducible.
///
/// Modulo each prime, such a factor is a product of some of the irreducible factors there.
pub(super) fn highest_factor_degree(p: &[Integer], ctx: &Context) -> Result<usize> {
    let degree = p.len() - 1;
    let mut possible: Vec<usize> = (1..degree).collect();
    for prime in PRIMES {
        if possible.is_empty() {
            break;
        }
        let Some(degrees) = Field(prime).factor_degrees(p, ctx)? else { continue };
        let mut is_sum = vec![false; degree + 1];
        is_sum[0] = true;
        for part in degrees {
            (part..=degree).rev().for_each(|sum| is_sum[sum] |= is_sum[sum - part]);
        }
        possible.retain(|&sum| is_sum[sum]);
    }
    Ok(possible.pop().unwrap_or(0))
}

/// Polynomials modulo a prime, constant term first. Sums of 2¹⁷ products fit in 32 bits.
#[derive(Clone, Copy)]
struct Field(u32);

impl Field {
    /// The degrees of the irreducible factors; `None` if `p` loses its degree or has a square factor.
    fn factor_degrees(self, p: &[Integer], ctx: &Context) -> Result<Option<Vec<usize>>> {
        let residue = |c: &Integer| u32::try_from(c.rem_euclid(Integer::from(self.0))).unwrap_or(0);
        let f = self.trimmed(p.iter().map(residue).collect());
        let slope = f.iter().zip(0..).skip(1).map(|(c, k)| c * k).collect();
        if f.len() < p.len() || self.gcd_degree(f.clone(), self.trimmed(slope)) > 0 {
            return Ok(None);
        }
        // Row k is x^(k·prime) modulo f, so that raising to the power `prime` is a linear map.
        let (degree, mut frobenius) = (f.len() - 1, vec![vec![1]]);
        for k in 1..degree {
            ctx.poll()?;
            let raised = [&vec![0; self.0 as usize], frobenius[k - 1].as_slice()].concat();
            frobenius.push(self.remainder(raised, &f));
        }
        // x^(prime^k) − x is the product of the irreducibles whose degree divides k.
        let (mut power, mut degrees, mut left) = (vec![0, 1], Vec::new(), degree);
        for k in 1.. {
            ctx.poll()?;
            if left < 2 * k {
                break;
            }
            let mut next = vec![0; degree];
            for (c, row) in power.iter().zip(&frobenius) {
                next.iter_mut().zip(row).for_each(|(sum, x)| *sum += c * x);
            }
            power = self.trimmed(next.clone());
            next[1] += self.0 - 1;
            let known: usize = degrees.iter().filter(|&&part| k % part == 0).sum();
            let new = self.gcd_degree(f.clone(), self.trimmed(next)) - known;
            degrees.extend(std::iter::repeat_n(k, new / k));
            left -= new;
        }
        degrees.extend(Some(left).filter(|&last| last > 0));
        Ok(Some(degrees))
    }

    fn trimmed(self, mut a: Vec<u32>) -> Vec<u32> {
        a.iter_mut().for_each(|c| *c %= self.0);
        a.truncate(a.iter().rposition(|&c| c != 0).map_or(0, |last| last + 1));
        a
    }

    /// For a trimmed `divisor`.
    fn remainder(self, mut a: Vec<u32>, divisor: &[u32]) -> Vec<u32> {
        let Some((leading, lower)) = divisor.split_last() else { return a };
        let minus_inverse =
            (1..self.0).find(|x| (x * leading + 1).is_multiple_of(self.0)).unwrap_or(0);
        while a.len() > lower.len() {
            let factor = a.pop().unwrap_or(0) % self.0 * minus_inverse % self.0;
            let start = a.len() - lower.len();
            a[start..].iter_mut().zip(lower).for_each(|(sum, x)| *sum += factor * x);
        }
        self.trimmed(a)
    }

    /// For a non-zero `a`.
    fn gcd_degree(self, mut a: Vec<u32>, mut b: Vec<u32>) -> usize {
        while !b.is_empty() {
            (b, a) = (self.remainder(a, &b), b);
        }
        a.len() - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Random, context};

    #[test]
    fn products_are_never_called_irreducible_and_most_others_are() {
        let (mut random, ctx, mut proved) = (Random::new(1), context(), 0);
        for _ in 0..300 {
            let [a, b] = [(); 2].map(|()| {
                let mut p = Vec::from_iter((0..=random.below(12)).map(|_| random.integer(6)));
                p.push(random.pick(&[1, 2, 101, 103 * 107]).into());
                p
            });
            let mut product = vec![Integer::ZERO; a.len() + b.len() - 1];
            for (i, x) in a.iter().enumerate() {
                b.iter().enumerate().for_each(|(j, y)| product[i + j] += x * y);
            }
            assert!(highest_factor_degree(&product, &ctx).unwrap() >= a.len().max(b.len()) - 1);
            proved += usize::from(highest_factor_degree(&a, &ctx).unwrap() == 0);
        }
        assert!(proved > 250);
    }
}
