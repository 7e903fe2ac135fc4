//! Rational reconstruction by a half-gcd, in quasi-linear time.

use dashu::base::{Abs, DivRem, RemEuclid};

use crate::{Integer, Result, arith::scalar::bits, context::Context};

/// A fraction this much shorter than the modulus is hardly an accident.
pub(super) const SPARE_BITS: usize = 32;

/// A fraction (numerator, positive denominator) congruent to `residue`, if a strikingly short one
/// turns up. One does if its numerator has `SPARE_BITS` fewer than `numerator_bits` bits and its
/// denominator `SPARE_BITS` fewer than the rest of the modulus.
pub(super) fn fraction(
    residue: &Integer,
    modulus: &Integer,
    numerator_bits: usize,
    ctx: &Context,
) -> Result<Option<(Integer, Integer)>> {
    let start = [modulus.clone(), residue.rem_euclid(modulus).into()];
    let [_, [numerator, _, denominator]] = euclid(start, numerator_bits, ctx)?;
    let short = bits(&numerator) + bits(&denominator) + SPARE_BITS < bits(modulus);
    Ok(short.then(|| (numerator * denominator.sign(), denominator.abs())))
}

/// Runs Euclid's algorithm on a ≥ b ≥ 0 until the smaller number has at most `target` bits. Each
/// row [r, s, t] has r = s·a + t·b. A quotient guessed from leading bits may be slightly off, which
/// the next steps mend: every step is unimodular, and every turn shortens the larger number.
fn euclid([a, b]: [Integer; 2], target: usize, ctx: &Context) -> Result<[[Integer; 3]; 2]> {
    let mut rows = [[a, Integer::ONE, Integer::ZERO], [b, Integer::ZERO, Integer::ONE]];
    while bits(&rows[1][0]) > target {
        let length = bits(&rows[0][0]);
        let gain = (length - target).min(length / 4);
        if gain >= 24 {
            if gain > 10_000 {
                ctx.poll()?;
            }
            let leading = [0, 1].map(|i| &rows[i][0] >> (length - 2 * gain - 8));
            rows = euclid(leading, gain + 8, ctx)?.map(|[_, s, t]| {
                let row = [0, 1, 2].map(|j| &s * &rows[0][j] + &t * &rows[1][j]);
                let sign = row[0].sign();
                row.map(|x| x * sign)
            });
            if rows[0][0] < rows[1][0] {
                rows.swap(0, 1);
            }
        }
        if bits(&rows[1][0]) > target {
            let [[a, s, t], smaller] = rows;
            let (quotient, remainder) = a.div_rem(&smaller[0]);
            let next = [remainder, s - &quotient * &smaller[1], t - quotient * &smaller[2]];
            rows = [smaller, next];
        }
    }
    Ok(rows)
}
