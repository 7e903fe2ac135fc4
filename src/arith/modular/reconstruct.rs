//! Rational reconstruction.

use dashu::base::Abs;

use crate::{
    Integer, Result,
    arith::{IntMatrix, euclid, long, scalar::bits},
    job::context::Context,
};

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
    let rest = long::divide(residue.clone(), modulus).1;
    let start = vec![vec![modulus.clone(), Integer::ZERO], vec![rest, Integer::ONE]];
    let rows = euclid::run(IntMatrix::from_rows(2, start), numerator_bits, ctx)?;
    let (numerator, denominator) = (&rows[(1, 0)], &rows[(1, 1)]);
    let short = bits(numerator) + bits(denominator) + SPARE_BITS < bits(modulus);
    Ok(short.then(|| (numerator.clone() * denominator.sign(), denominator.abs())))
}
