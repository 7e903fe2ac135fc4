//! The bound of Theorem 4.3, and its hypotheses.

use super::run::Run;
use crate::{
    Integer, Rational, Result,
    arith::{modular::rank_profile, scalar},
    job::context::Context,
    kernel::embedding::Embedding,
};

/// The bound for this run of the embedding at `scale`, or else the reasons why there is none.
pub(super) fn bound(
    embedding: &Embedding,
    scale: &Integer,
    run: &Run,
    ctx: &Context,
) -> Result<(Option<f64>, Vec<String>)> {
    let (n, k) = (embedding.generators.nrows(), embedding.generators.ncols());
    let mut unmet = Vec::new();
    if ctx.delta != quarters(3) {
        unmet.push(format!("delta is {}, not 3/4", ctx.delta));
    }
    if embedding.rank < k {
        unmet.push(format!("the rank is {}, below the number of rows, {k}", embedding.rank));
    } else if rank_profile(&embedding.generators.select_rows(0..k), ctx)?.rank() < k {
        unmet.push(format!("the leading minor of order {k} is zero"));
    }
    unmet.extend(doubt_about_scale(embedding, scale, run, ctx));
    if !unmet.is_empty() {
        return Ok((None, unmet));
    }
    let (n, k) = (n as f64, k as f64);
    let log_norm = scalar::log2(&embedding.norm_squared).max(0.0) / 2.0;
    let bound = (k * (n - k / 2.0) * log_norm + k.powi(3) + (n - k) * k) / run.promise.theta;
    // The proof relies on Proposition 3.2, which can fail, so the conclusion is checked too.
    if run.steps.len() as f64 > bound {
        return Ok((None, vec![format!("the run exceeds the theorem's {bound:.1} swaps")]));
    }
    Ok((Some(bound), unmet))
}

/// Why K² > 2ⁿ⁻¹·λ² fails or is unknown, for λ the last successive minimum of the kernel.
fn doubt_about_scale(
    embedding: &Embedding,
    scale: &Integer,
    run: &Run,
    ctx: &Context,
) -> Option<String> {
    let n = run.basis.nrows();
    let dimension = n - embedding.rank;
    if dimension == 0 || *scale >= embedding.provable {
        return None;
    }
    let squared = scale * scale;
    let first = || run.basis.rows().take(dimension);
    let fails = if first().all(|row| embedding.in_kernel(row)) {
        // These are a basis of the kernel: λ is at most its longest vector, and at least its last
        // Gram–Schmidt norm.
        if first().all(|row| squared > scalar::dot(row, row) << (n - 1)) {
            return None;
        }
        let minors = &run.after.minors;
        squared * &minors[dimension - 1].value <= &minors[dimension].value << (n - 1)
    } else {
        // Otherwise Proposition 4.1 would have put the kernel first.
        ctx.delta >= quarters(3)
    };
    Some(format!(
        "the scale K is {} above 2^((n-1)/2) times the kernel's last minimum; 2^{} is",
        if fails { "not" } else { "not known to be" },
        scalar::bits(&embedding.provable)
    ))
}

pub(super) fn quarters(count: u8) -> Rational {
    Rational::from_parts(count.into(), 4u8.into())
}
