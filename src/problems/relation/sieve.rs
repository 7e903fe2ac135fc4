//! The degrees that a polynomial's factors can have, from its factors modulo small primes.
//!
//! Modulo any power of a prime, a true factor is a product of some of the irreducible factors there.

use dashu::{base::RemEuclid, integer::UBig};

use super::field::{Field, Poly};
use crate::{Integer, Result, arith::scalar, context::Context};

const PRIMES: [u32; 20] = [
    101, 103, 107, 109, 113, 127, 131, 137, 139, 149, 151, 157, 163, 167, 173, 179, 181, 191, 193,
    197,
];

/// The most factors modulo a prime whose products are all tried.
const MOST_FACTORS: usize = 18;

/// Lifting is quadratic in the length of the coefficients. Past this, a lattice is the better proof.
const MOST_BITS_A_DEGREE: usize = 20;

/// An upper bound on the degree of a proper factor of the non-constant `p`; 0 proves it irreducible.
pub(super) fn highest_factor_degree(p: &[Integer], ctx: &Context) -> Result<usize> {
    let degree = p.len() - 1;
    let mut possible: Vec<usize> = (1..degree).collect();
    let (mut fewest, mut best) = (MOST_FACTORS + 1, None);
    for field in PRIMES.map(Field) {
        let Some(products) = field.by_degree(p, ctx)? else { continue };
        let parts = products.iter().flat_map(|(k, f)| std::iter::repeat_n(*k, (f.len() - 1) / k));
        let mut is_sum = vec![false; degree + 1];
        is_sum[0] = true;
        for part in parts.clone() {
            (part..=degree).rev().for_each(|sum| is_sum[sum] |= is_sum[sum - part]);
        }
        possible.retain(|&sum| is_sum[sum]);
        if possible.is_empty() {
            return Ok(0);
        }
        let count = parts.count();
        if count < fewest {
            (fewest, best) = (count, Some((field, products)));
        }
    }
    if let Some((field, products)) = best
        && p.iter().all(|c| scalar::bits(c) <= MOST_BITS_A_DEGREE * degree)
        && let Some(factors) = field.factors(products, ctx)?
    {
        let passed = degrees_that_divide(p, field, &factors, ctx)?;
        possible.retain(|&sum| passed[sum] && passed[degree - sum]);
    }
    Ok(possible.pop().unwrap_or(0))
}

fn value(p: &[Integer], point: usize) -> Integer {
    p.iter().rfold(Integer::ZERO, |sum, c| sum * point + c)
}

/// For each degree, whether a product of the lifted `factors` of that degree can be a true factor
/// (Zassenhaus, 1969): scaled to the leading coefficient ℓ of p, its value must divide that of ℓ·p.
fn degrees_that_divide(
    p: &[Integer],
    field: Field,
    factors: &[Poly],
    ctx: &Context,
) -> Result<Vec<bool>> {
    let leading = &p[p.len() - 1];
    let point = (3..).find(|&point| !value(p, point).is_zero()).unwrap_or(0);
    let multiple = leading * value(p, point);
    let (lifted, modulus) = lift(p, field, factors, scalar::bits(&multiple) + 32, ctx)?;
    let values = Vec::from_iter(lifted.iter().map(|f| (f.len() - 1, value(f, point) % &modulus)));

    let mut passed = vec![false; p.len()];
    let mut subsets = vec![(0, 0, leading.clone())];
    while let Some((next, degree, product)) = subsets.pop() {
        ctx.poll()?;
        let least = &product - scalar::nearest_quotient(&product, &modulus) * &modulus;
        passed[degree] |= !least.is_zero() && (&multiple % least).is_zero();
        for (i, (more, value)) in values.iter().enumerate().skip(next) {
            subsets.push((i + 1, degree + more, &product * value % &modulus));
        }
    }
    Ok(passed)
}

/// Hensel's lifting of the monic irreducible `factors` of `p` to a modulus of over `bits` bits.
fn lift(
    p: &[Integer],
    field: Field,
    factors: &[Poly],
    bits: usize,
    ctx: &Context,
) -> Result<(Vec<Vec<Integer>>, Integer)> {
    // The inverse of p/f modulo f, by Fermat's theorem in the field that f defines.
    let inverses = factors.iter().map(|f| {
        let cofactor = field.divide(field.divide(field.residues(p), f).0, f).1;
        field.power(&cofactor, &(UBig::from(field.0).pow(f.len() - 1) - 2u8), f, ctx)
    });
    let inverses = inverses.collect::<Result<Vec<_>>>()?;
    let integers = |f: &Poly| Vec::from_iter(f.iter().map(|&c| Integer::from(c)));
    let mut lifted = Vec::from_iter(factors.iter().map(integers));
    let mut modulus = Integer::from(field.0);
    while scalar::bits(&modulus) <= bits {
        let next = &modulus * field.0;
        let mut product = vec![p[p.len() - 1].clone()];
        for f in &lifted {
            ctx.poll()?;
            let mut longer = vec![Integer::ZERO; product.len() + f.len() - 1];
            for (k, c) in f.iter().enumerate() {
                scalar::subtract_multiple(&mut longer[k..], &-c, &product);
            }
            product = longer.into_iter().map(|c| c.rem_euclid(&next).into()).collect();
        }
        let error =
            field.residues(&Vec::from_iter(p.iter().zip(product).map(|(c, d)| (c - d) / &modulus)));
        for ((lifted, f), inverse) in lifted.iter_mut().zip(factors).zip(&inverses) {
            let correction = integers(&field.times(&error, inverse, f));
            scalar::subtract_multiple(lifted, &-&modulus, &correction);
        }
        modulus = next;
    }
    Ok((lifted, modulus))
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

    #[test]
    fn polynomials_that_split_modulo_every_prime_are_proved_irreducible() {
        // Those of √2 + √3 and of √2 + √3 + √5.
        for p in [vec![1, 0, -10, 0, 1], vec![576, 0, -960, 0, 352, 0, -40, 0, 1]] {
            let p = Vec::from_iter(p.into_iter().map(Integer::from));
            assert_eq!(highest_factor_degree(&p, &context()).unwrap(), 0);
        }
    }
}
