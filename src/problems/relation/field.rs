//! Polynomials modulo a small odd prime, constant term first and without leading zeros.

use dashu::{
    base::{BitTest, RemEuclid},
    integer::UBig,
};

use crate::{Integer, Result, arith::modular::Weights, job::context::Context};

/// Each try splits a product of two irreducibles with chance about 1/2.
const SPLITTING_TRIES: usize = 200;

pub(super) type Poly = Vec<u32>;

/// The prime is below 2⁸, so that sums of 2¹⁶ products fit in 32 bits.
#[derive(Clone, Copy)]
pub(super) struct Field(pub u32);

impl Field {
    pub fn residues(self, p: &[Integer]) -> Poly {
        let residue = |c: &Integer| u32::try_from(c.rem_euclid(Integer::from(self.0))).unwrap_or(0);
        self.trimmed(p.iter().map(residue).collect())
    }

    fn trimmed(self, mut a: Poly) -> Poly {
        a.iter_mut().for_each(|c| *c %= self.0);
        a.truncate(a.iter().rposition(|&c| c != 0).map_or(0, |last| last + 1));
        a
    }

    fn inverse_of_leading(self, a: &[u32]) -> u32 {
        (1..self.0).find(|x| a.last().is_some_and(|leading| x * leading % self.0 == 1)).unwrap_or(0)
    }

    /// The quotient and the remainder, for a non-zero `divisor`.
    pub fn divide(self, mut a: Poly, divisor: &[u32]) -> (Poly, Poly) {
        let (inverse, lower) = (self.inverse_of_leading(divisor), &divisor[..divisor.len() - 1]);
        let mut quotient = vec![0; a.len().saturating_sub(lower.len())];
        for (k, digit) in quotient.iter_mut().enumerate().rev() {
            *digit = a.pop().unwrap_or(0) % self.0 * inverse % self.0;
            a[k..].iter_mut().zip(lower).for_each(|(sum, x)| *sum += (self.0 - *digit) * x);
        }
        (quotient, self.trimmed(a))
    }

    /// a·b modulo `f`.
    pub fn times(self, a: &[u32], b: &[u32], f: &[u32]) -> Poly {
        let mut product = vec![0; a.len() + b.len()];
        for (k, c) in a.iter().enumerate() {
            product[k..].iter_mut().zip(b).for_each(|(sum, x)| *sum += c * x);
        }
        self.divide(product, f).1
    }

    pub fn power(self, a: &[u32], exponent: &UBig, f: &[u32], ctx: &Context) -> Result<Poly> {
        (0..exponent.bit_len()).try_rfold(vec![1], |power, bit| {
            ctx.poll()?;
            let square = self.times(&power, &power, f);
            Ok(if exponent.bit(bit) { self.times(&square, a, f) } else { square })
        })
    }

    /// The monic gcd of a non-zero `a` and `b`.
    fn gcd(self, mut a: Poly, mut b: Poly) -> Poly {
        while !b.is_empty() {
            (b, a) = (self.divide(a, &b).1, b);
        }
        let inverse = self.inverse_of_leading(&a);
        self.trimmed(a.iter().map(|c| c * inverse).collect())
    }

    /// The gcd of `f` and a − xᵏ.
    fn gcd_with_difference(self, f: &[u32], mut a: Poly, k: usize) -> Poly {
        a.resize(a.len().max(k + 1), 0);
        a[k] += self.0 - 1;
        self.gcd(f.to_vec(), self.trimmed(a))
    }

    /// For each degree of an irreducible factor of `p`, the monic product of those factors. `None`
    /// if `p` loses its degree or has a square factor.
    pub fn by_degree(self, p: &[Integer], ctx: &Context) -> Result<Option<Vec<(usize, Poly)>>> {
        let f = self.residues(p);
        let slope = f.iter().zip(0..).skip(1).map(|(c, k)| c * k).collect();
        if f.len() < p.len() || self.gcd(f.clone(), self.trimmed(slope)).len() > 1 {
            return Ok(None);
        }
        // Row k is x^(k·prime) modulo f, so that raising to the power `prime` is a linear map.
        let mut frobenius = vec![vec![1]];
        for k in 1..f.len() - 1 {
            ctx.poll()?;
            let raised = [&vec![0; self.0 as usize], frobenius[k - 1].as_slice()].concat();
            frobenius.push(self.divide(raised, &f).1);
        }
        // x^(prime^k) − x is the product of the irreducibles whose degree divides k.
        let (mut power, mut products, mut rest) = (vec![0, 1], Vec::new(), self.gcd(f, Vec::new()));
        let mut k = 1;
        while rest.len() > 2 * k {
            ctx.poll()?;
            let mut next = vec![0; frobenius.len()];
            for (c, row) in power.iter().zip(&frobenius) {
                next.iter_mut().zip(row).for_each(|(sum, x)| *sum += c * x);
            }
            power = self.trimmed(next);
            let product = self.gcd_with_difference(&rest, power.clone(), 1);
            rest = self.divide(rest, &product).0;
            products.push((k, product));
            k += 1;
        }
        products.push((rest.len() - 1, rest));
        products.retain(|(_, product)| product.len() > 1);
        Ok(Some(products))
    }

    /// The irreducible factors of what [`Self::by_degree`] gave, by Cantor and Zassenhaus's random
    /// splitting; `None` if that is very unlucky.
    pub fn factors(self, mut left: Vec<(usize, Poly)>, ctx: &Context) -> Result<Option<Vec<Poly>>> {
        let (mut factors, mut weights, mut tries) = (Vec::new(), Weights::of(ctx), 0);
        while let Some((degree, f)) = left.pop() {
            if f.len() == degree + 1 {
                factors.push(f);
            } else if f.len() > 1 {
                tries += 1;
                if tries > SPLITTING_TRIES {
                    return Ok(None);
                }
                let random = self.trimmed(f.iter().map(|_| weights.draw().into()).collect());
                let sign = self.power(&random, &(UBig::from(self.0).pow(degree) >> 1), &f, ctx)?;
                let squares = self.gcd_with_difference(&f, sign, 0);
                left.extend([(degree, self.divide(f, &squares).0), (degree, squares)]);
            }
        }
        Ok(Some(factors))
    }
}
