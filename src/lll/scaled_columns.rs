//! Bases like (K·A | B) for a huge K, which are kernel problems in disguise.

use dashu::base::Gcd;

use crate::{
    Integer, Result,
    arith::{IntMatrix, scalar},
    context::Context,
    kernel::feed,
};

/// If a few of the first `width` columns have a common factor so large that a reduced basis must
/// start with their kernel, brings that kernel to the front at a cost that hardly depends on the
/// factor. The steps are unimodular, so a wrong guess costs only time.
pub(super) fn presolve(rows: IntMatrix, width: usize, ctx: &Context) -> Result<IntMatrix> {
    let n = rows.nrows();
    let mut lengths = vec![0; width];
    for row in rows.rows() {
        lengths.iter_mut().zip(row).for_each(|(bits, x)| *bits = scalar::bits(x).max(*bits));
    }
    let mut sorted = lengths.clone();
    sorted.sort_unstable();
    let Some(step) = sorted.windows(2).rfind(|pair| pair[0] > 0 && pair[1] > 2 * pair[0] + 128)
    else {
        return Ok(rows);
    };
    let long: Vec<usize> = (0..width).filter(|&j| lengths[j] > step[0]).collect();
    if long.len() >= n {
        return Ok(rows);
    }

    let mut cofactors = rows.select_columns(long.iter().copied()).transpose();
    for column in cofactors.rows_mut() {
        // The kernel's entries have about k/(n − k) times as many bits as the cofactors.
        let least = step[0] + 64 + scalar::max_bits(column) * long.len() / n;
        let Some(factor) = common_factor(column, least, ctx)? else { return Ok(rows) };
        column.iter_mut().for_each(|x| *x /= &factor);
    }
    let relations = feed::relations(&cofactors.transpose(), ctx)?;
    Ok(relations.kernel.times(&rows).above(relations.preimage.times(&rows)))
}

/// The gcd of `entries`, unless it has fewer than `least` bits.
fn common_factor(entries: &[Integer], least: usize, ctx: &Context) -> Result<Option<Integer>> {
    let mut factor = Integer::ZERO;
    for entry in entries {
        let rest = if factor.is_zero() { entry.clone() } else { entry % &factor };
        if rest.is_zero() {
            continue;
        }
        factor = if scalar::bits(&factor) < 50_000 {
            factor.gcd(rest).into()
        } else {
            // Unlike Lehmer's algorithm, feeding is quasi-linear.
            let pair = IntMatrix::from_rows(1, vec![vec![rest], vec![factor]]);
            feed::unreduced_relations(&pair, ctx)?.image[(0, 0)].clone()
        };
        if scalar::bits(&factor) < least {
            return Ok(None);
        }
    }
    Ok(Some(factor))
}
