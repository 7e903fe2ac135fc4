//! Euclid's algorithm in quasi-linear time: a half-gcd above Lehmer's method.

use dashu::base::{Abs, ExtendedGcd, Gcd, RemEuclid};

use super::{IntMatrix, long, scalar::bits};
use crate::{Integer, Result, job::context::Context};

/// The most bits that one step in double words gains.
const WORD_GAIN: usize = 58;
/// Up to this length, such steps are taken on the whole numbers.
const LEHMER_BITS: usize = 1200;
/// Up to this length, the big integers' own gcd is faster.
const PLAIN_BITS: usize = 40_000;

/// Runs Euclid's algorithm on the first column of two `rows`, a ≥ b ≥ 0, until the smaller number has
/// at most `target` bits. A quotient guessed from leading bits may be slightly off, which the next
/// steps mend: every step is unimodular, and every turn shortens the larger number.
pub(crate) fn run(mut rows: IntMatrix, target: usize, ctx: &Context) -> Result<IntMatrix> {
    let start = bits(&rows[(0, 0)]);
    while bits(&rows[(1, 0)]) > target {
        let length = bits(&rows[(0, 0)]);
        let most = if length <= LEHMER_BITS { WORD_GAIN } else { (start / 4 + 16).min(length / 3) };
        let gain = (length - target).min(most);
        if gain > 10_000 {
            ctx.poll()?;
        }
        if bits(&rows[(1, 0)]) + gain > length + 2 {
            let cut = length.saturating_sub(2 * gain + 8);
            let (leading, target) = ([0, 1].map(|i| &rows[(i, 0)] >> cut), length - gain - cut);
            let steps = if gain <= WORD_GAIN {
                in_words(leading.map(|x| u128::try_from(x).unwrap_or(0)), target)
            } else {
                run(with_identity(leading), target, ctx)?.without_columns(1)
            };
            rows = in_order(steps.times(&rows));
        }
        if bits(&rows[(0, 0)]) >= length && bits(&rows[(1, 0)]) > target {
            let quotient = long::divide(rows[(0, 0)].clone(), &rows[(1, 0)]).0;
            let step = vec![vec![Integer::ZERO, Integer::ONE], vec![Integer::ONE, -quotient]];
            rows = IntMatrix::from_rows(2, step).times(&rows);
        }
    }
    Ok(rows)
}

/// The rows (a, 1, 0) and (b, 0, 1), with signs and an order that suit [`run`].
pub(crate) fn with_identity([a, b]: [Integer; 2]) -> IntMatrix {
    let (zero, one) = (Integer::ZERO, Integer::ONE);
    in_order(IntMatrix::from_rows(3, vec![vec![a, one.clone(), zero.clone()], vec![b, zero, one]]))
}

fn in_order(mut rows: IntMatrix) -> IntMatrix {
    for row in rows.rows_mut().filter(|row| row[0] < Integer::ZERO) {
        row.iter_mut().for_each(|x| *x = -std::mem::take(x));
    }
    if rows[(0, 0)] < rows[(1, 0)] { rows.permuted(&[1, 0]) } else { rows }
}

/// The steps down to `target` bits, for numbers that are at most `WORD_GAIN` bits longer.
fn in_words([mut a, mut b]: [u128; 2], target: usize) -> IntMatrix {
    let mut steps = [[1i64, 0], [0, 1]];
    while b >> target != 0 {
        let quotient = a / b;
        (a, b) = (b, a - quotient * b);
        steps = [steps[1], [0, 1].map(|j| steps[0][j] - quotient as i64 * steps[1][j])];
    }
    IntMatrix::from_fn(2, 2, |i, j| steps[i][j].into())
}

/// The greatest common divisor, which is not negative.
pub(crate) fn gcd(a: &Integer, b: &Integer, ctx: &Context) -> Result<Integer> {
    let mut rows = in_order(IntMatrix::from_rows(1, vec![vec![a.clone()], vec![b.clone()]]));
    if bits(&rows[(1, 0)]) > PLAIN_BITS {
        rows = run(rows, PLAIN_BITS / 2, ctx)?;
    }
    let (a, b) = (&rows[(0, 0)], &rows[(1, 0)]);
    Ok(if b.is_zero() { a.abs() } else { b.gcd(long::divide(a.clone(), b).1).into() })
}

/// The gcd g of `x` and the positive `modulus`, and a u with u·x ≡ g.
pub(crate) fn gcd_and_inverse(
    x: &Integer,
    modulus: &Integer,
    ctx: &Context,
) -> Result<(Integer, Integer)> {
    if bits(modulus) <= PLAIN_BITS / 3 {
        let (gcd, inverse, _) = x.rem_euclid(modulus).gcd_ext(modulus.clone());
        return Ok((gcd.into(), inverse));
    }
    let rest = long::divide(x.clone(), modulus).1;
    let start = vec![vec![modulus.clone(), Integer::ZERO], vec![rest, Integer::ONE]];
    let rows = run(IntMatrix::from_rows(2, start), 0, ctx)?;
    Ok((rows[(0, 0)].clone(), rows[(0, 1)].clone()))
}

/// The gcd of `entries`, unless it has fewer than `least` bits.
pub(crate) fn common_factor(
    entries: &[Integer],
    least: usize,
    ctx: &Context,
) -> Result<Option<Integer>> {
    let mut entries: Vec<&Integer> = entries.iter().filter(|entry| !entry.is_zero()).collect();
    entries.sort_by_key(|entry| bits(entry));
    let mut factor = Integer::ZERO;
    for entry in entries {
        factor = gcd(&factor, entry, ctx)?;
        if bits(&factor) < least {
            return Ok(None);
        }
    }
    Ok(Some(factor))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::testing::{Random, context};

    #[test]
    fn gcds_and_inverses_match_lehmers_method() {
        let (mut random, ctx) = (Random::new(1), context());
        let lengths = [0, 1, 60, 130, 1300, 15_000, 60_000];
        for _ in 0..120 {
            let [common, a, b] =
                [0; 3].map(|_| random.pick(&lengths)).map(|bits| random.integer(bits));
            let (x, modulus) = (&common * a, (common * b).abs() + u8::from(random.below(4) == 0));
            if !modulus.is_zero() {
                let expected = Integer::from((&x).gcd(&modulus));
                let (found, inverse) = gcd_and_inverse(&x, &modulus, &ctx).unwrap();
                assert!(found == expected && gcd(&x, &modulus, &ctx).unwrap() == expected);
                assert!(((inverse * x - found) % modulus).is_zero());
            }
        }
    }
}
