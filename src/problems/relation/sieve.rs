//! The degrees that a polynomial's factors can have, from its factors modulo small primes.
//!
//! Modulo any power of a prime, a true factor is a product of some of the irreducible factors there.

use dashu::{base::RemEuclid, integer::UBig};

use super::{
    field::{Field, Poly},
    lattice::{worst_drop, worst_fall},
    polynomial::derivative,
};
use crate::{
    Integer, Result,
    arith::{IntMatrix, scalar},
    job::context::Context,
    verify,
};

const PRIMES: [u32; 20] = [
    101, 103, 107, 109, 113, 127, 131, 137, 139, 149, 151, 157, 163, 167, 173, 179, 181, 191, 193,
    197,
];

/// Lifting is quadratic in the length of the coefficients. Past this, a lattice is the better proof.
const MOST_BITS_A_DEGREE: usize = 24;

/// An upper bound on the degree of a proper factor of the non-constant `p`; 0 proves it irreducible.
pub(super) fn highest_factor_degree(p: &[Integer], ctx: &Context) -> Result<usize> {
    let degree = p.len() - 1;
    let mut possible: Vec<usize> = (1..degree).collect();
    let (mut fewest, mut best) = (usize::MAX, None);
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
        && only_all_combine(p, field, &factors, ctx)?
    {
        return Ok(0);
    }
    Ok(possible.pop().unwrap_or(0))
}

/// Whether it is proved that no proper subset of the `factors` lifts to a true factor g, after van
/// Hoeij (2002). The value of p·g′/g at a point is short, and is the sum of those of g's factors. So
/// each true factor is a short vector of a knapsack lattice, and p itself must be the only one.
fn only_all_combine(p: &[Integer], field: Field, factors: &[Poly], ctx: &Context) -> Result<bool> {
    let (degree, r) = (p.len() - 1, factors.len());
    // With p = g·h: |h(3)·g′(3)| ≤ ‖h‖₁·‖g‖₁·degree·3^degree, and ‖h‖₁·‖g‖₁ ≤ 2^degree·‖p‖.
    let short = scalar::bits(&(scalar::dot(p, p) * degree * degree)).div_ceil(2) + 3 * degree;
    let spare = r as f64 * ((r as f64).log2() + 1.2 * worst_drop(r, ctx) + 6.0);
    if spare > (MOST_BITS_A_DEGREE * degree) as f64 {
        return Ok(false);
    }
    let (lifted, modulus) = lift(p, field, factors, short + spare as usize, ctx)?;
    let value = |f: &[Integer]| f.iter().rfold(Integer::ZERO, |sum, c| sum * 3 + c);
    let values = Vec::from_iter(lifted.iter().map(|f| value(f)));
    let weight = |i: usize| {
        let others = values.iter().enumerate().filter(|&(j, _)| j != i);
        let own = &p[degree] * value(&derivative(&lifted[i])) % &modulus;
        others.fold(own, |product, (_, x)| product * x % &modulus)
    };
    let knapsack = IntMatrix::from_fn(r + 1, r + 1, |i, j| match (i < r, j < r) {
        (_, true) => (i == j).into(),
        (true, false) => weight(i) >> short,
        (false, false) => &modulus >> short,
    });
    let basis = verify::reduced_basis(&knapsack, ctx)?;

    // Of two independent vectors, one is as long as the least Gram–Schmidt norm after the first.
    let gram = |i, j| scalar::dot(basis.row(i), basis.row(j));
    let second = (gram(0, 0) * gram(1, 1) - gram(0, 1).pow(2)) / gram(0, 0);
    let fall = worst_fall(ctx);
    let least = (1..r).fold(second, |square, _| square * fall.numerator() / fall.denominator());
    // A true factor's last entry is at most 1, plus 1 for each of the 2r + 1 or fewer rounded rows.
    Ok(least > (r + (2 * r + 2).pow(2)).into())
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
    use crate::arith::testing::{Random, context};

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
