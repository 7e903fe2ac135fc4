//! Deciding reducedness in integer arithmetic.

use super::{verdict::Profile, violation::Violation};
use crate::{
    Result,
    arith::{IntMatrix, scalar},
    job::context::Context,
    reduce::exact::integral_gso::IntegralGso,
};
use dashu::base::AbsOrd;

/// The first violation among the vectors with this Gram matrix.
#[cfg(test)]
pub(crate) fn violation(gram: &IntMatrix, ctx: &Context) -> Result<Option<Violation>> {
    Ok(judge(gram, ctx)?.err())
}

/// The profile of the vectors with this Gram matrix, or their first violation.
pub(super) fn judge(
    gram: &IntMatrix,
    ctx: &Context,
) -> Result<std::result::Result<Profile, Violation>> {
    let mut gso = IntegralGso::default();
    for (vector, products) in gram.rows().enumerate() {
        ctx.advance((vector as f64 / gram.nrows() as f64).powi(4))?;
        gso.push(products[..=vector].to_vec());
        let minors = gso.minors();
        if minors[vector + 1] <= 0.into() {
            return Ok(Err(Violation::Dependent { vector }));
        }
        let too_large = |&j: &usize| {
            let scaled = gso.lambda(vector, j) * ctx.eta.denominator();
            scaled.abs_cmp(&(&minors[j + 1] * ctx.eta.numerator())).is_gt()
        };
        if let Some(earlier) = (0..vector).find(too_large) {
            return Ok(Err(Violation::Coefficient { vector, earlier }));
        }
        if vector > 0 && !gso.lovasz_holds(vector, &ctx.delta) {
            return Ok(Err(Violation::Lovasz { vector }));
        }
    }
    let logs: Vec<f64> = gso.minors().iter().map(scalar::log2).collect();
    let norms = logs.windows(2).map(|pair| (pair[1] - pair[0]) / 2.0).collect();
    Ok(Ok(Profile { norms, error: 0.0 }))
}
