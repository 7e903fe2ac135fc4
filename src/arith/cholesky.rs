//! Cholesky's factorisation at any precision, in fixed point, by exact matrix products.

use super::{IntMatrix, long, scalar};
use crate::{Integer, Result, job::context::Context};

/// L and L⁻¹, approximately, for a Gram matrix G = L·Lᵀ. Both are exactly lower triangular with a
/// positive diagonal, and in units of 2^−precision. About 2·log₂ κ(L) bits of them are wrong.
pub(crate) struct Cholesky {
    pub lower: IntMatrix,
    pub inverse: IntMatrix,
    pub precision: usize,
}

/// The bit length of the largest diagonal entry, made even.
pub(crate) fn gram_bits(gram: &IntMatrix) -> usize {
    (0..gram.ncols()).map(|i| scalar::bits(&gram[(i, i)])).max().unwrap_or(0).next_multiple_of(2)
}

impl Cholesky {
    /// Factors `gram`·2^−[`gram_bits`] with at least `guard` right bits in each diagonal entry, by
    /// estimate, doubling `precision` as needed; `None` if it would pass `limit`.
    pub fn accurate(
        gram: &IntMatrix,
        guard: usize,
        mut precision: usize,
        limit: usize,
        ctx: &Context,
    ) -> Result<Option<Self>> {
        while precision <= limit {
            let scaled = gram.shifted(precision as i64 - gram_bits(gram) as i64);
            let needed = match Self::new(&scaled, precision, ctx)? {
                Some(factor) if 2 * factor.condition_bits() + guard <= precision => {
                    return Ok(Some(factor));
                }
                Some(factor) if 2 * factor.condition_bits() + 8 <= precision => {
                    2 * factor.condition_bits() + guard + 8
                }
                _ => 2 * precision,
            };
            precision = needed;
        }
        Ok(None)
    }

    /// Factors `gram`, given in units of 2^−precision with a diagonal of at most 1. `None` if it is
    /// not positive definite as far as this precision can tell.
    pub fn new(gram: &IntMatrix, precision: usize, ctx: &Context) -> Result<Option<Self>> {
        let n = gram.nrows();
        if n <= 1 {
            ctx.record(|report| report.precision = report.precision.max(precision));
            ctx.poll()?;
            if gram.rows().any(|row| row[0] <= Integer::ZERO) {
                return Ok(None);
            }
            let lower = gram.map(|x| long::rough_sqrt(&(x << precision)).max(Integer::ONE));
            let inverse = lower.map(|x| long::divide(Integer::ONE << (2 * precision), x).0 + 1);
            return Ok(Some(Self { lower, inverse, precision }));
        }
        let (half, down) = (n / 2, -(precision as i64));
        let Some(first) = Self::new(&gram.block(0..half, 0..half), precision, ctx)? else {
            return Ok(None);
        };
        let below = gram.block(half..n, 0..half).times_transpose(&first.inverse).shifted(down);
        let rest = gram.block(half..n, half..n).minus(&below.times_transpose(&below).shifted(down));
        let Some(second) = Self::new(&rest, precision, ctx)? else { return Ok(None) };
        let quotient = below.times(&first.inverse).shifted(down);
        let corner = second.inverse.times(&quotient).map(|x| -(x >> precision));
        let assemble = |first: IntMatrix, below: IntMatrix, second| {
            first.beside(IntMatrix::zeros(half, n - half)).above(below.beside(second))
        };
        Ok(Some(Self {
            lower: assemble(first.lower, below, second.lower),
            inverse: assemble(first.inverse, corner, second.inverse),
            precision,
        }))
    }

    /// log₂ of the largest entry of L⁻¹, rounded up.
    pub fn condition_bits(&self) -> usize {
        self.inverse.max_bits().saturating_sub(self.precision)
    }
}
