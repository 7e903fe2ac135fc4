//! The exact LLL, and the exact nearest plane.
//!
//! On independent rows this is Algorithm 1 of Chen, Stehlé and Villard, swap for swap.

use super::integral_gso::IntegralGso;
use crate::{
    Integer, Rational, Result,
    arith::{IntMatrix, scalar},
    job::context::Context,
};

/// Reduces `rows` at `delta` with η = 1/2, and returns them with their rank. Only the first `width`
/// columns are measured; the others follow each step. Rows that end as zero there come first.
pub(crate) fn lll(
    rows: IntMatrix,
    width: usize,
    delta: &Rational,
    ctx: &Context,
) -> Result<(IntMatrix, usize)> {
    observed_lll(rows, width, delta, ctx, |_, _| ctx.poll())
}

/// As [`lll`], telling `observe` after each swap of vectors i − 1 and i the index i and the
/// Gram–Schmidt data of the vectors reached so far.
pub(crate) fn observed_lll(
    rows: IntMatrix,
    width: usize,
    delta: &Rational,
    ctx: &Context,
    observe: impl FnMut(usize, &IntegralGso) -> Result<()>,
) -> Result<(IntMatrix, usize)> {
    run(rows, (width, 0), delta, ctx, observe)
}

/// The transform that reduces the vectors with this positive definite Gram matrix G.
pub(crate) fn gram_lll(gram: IntMatrix, delta: &Rational, ctx: &Context) -> Result<IntMatrix> {
    let n = gram.nrows();
    // Rows are (u·G | u), so the first half of one meets the second half of another.
    let (rows, _) =
        run(gram.beside(IntMatrix::identity(n)), (n, n), delta, ctx, |_, _| ctx.poll())?;
    Ok(rows.without_columns(n))
}

/// An inner product pairs the first `width` entries of one row with those from `offset` on of another.
fn run(
    rows: IntMatrix,
    (width, offset): (usize, usize),
    delta: &Rational,
    ctx: &Context,
    mut observe: impl FnMut(usize, &IntegralGso) -> Result<()>,
) -> Result<(IntMatrix, usize)> {
    let ncols = rows.ncols();
    let mut waiting = rows.into_rows();
    waiting.reverse();
    let (mut basis, mut zeros) = (Vec::<Vec<Integer>>::new(), Vec::new());
    let mut gso = IntegralGso::default();
    let mut i = 0;
    // Each swap shrinks a positive integer minor, or moves a dependent vector towards the front.
    loop {
        if i == basis.len() {
            let Some(row) = waiting.pop() else { break };
            ctx.poll()?;
            let products = basis.iter().chain([&row]);
            gso.push(products.map(|other| scalar::dot(&row[..width], &other[offset..])).collect());
            basis.push(row);
        }
        let (earlier, later) = basis.split_at_mut(i);
        for j in (0..i).rev() {
            if let Some(quotient) = gso.size_reduce(i, j) {
                scalar::subtract_multiple(&mut later[0], &quotient, &earlier[j]);
            }
        }
        let dependent = gso.minors()[i + 1].is_zero();
        if dependent && scalar::is_zero(&basis[i][..width]) {
            zeros.extend(basis.pop());
            gso.pop();
        } else if i == 0 || gso.lovasz_holds(i, delta) {
            i += 1;
        } else {
            basis.swap(i - 1, i);
            let stays_last = !dependent || !gso.lambda(i, i - 1).is_zero();
            gso.swap(i);
            if !stays_last {
                waiting.extend(basis.pop());
                gso.pop();
            }
            observe(i, &gso)?;
            i -= 1;
        }
    }
    let rank = basis.len();
    zeros.extend(basis);
    Ok((IntMatrix::from_rows(ncols, zeros), rank))
}

/// Babai's nearest plane against the independent rows of `basis`, measured in `width` columns.
pub(crate) fn nearest_plane(
    basis: &IntMatrix,
    mut targets: IntMatrix,
    width: usize,
    ctx: &Context,
) -> Result<IntMatrix> {
    let (n, mut gso) = (basis.nrows(), IntegralGso::default());
    for (i, row) in basis.rows().enumerate() {
        ctx.poll()?;
        gso.push(basis.rows().take(i + 1).map(|other| scalar::dot(&row[..width], other)).collect());
        if gso.minors()[i + 1].is_zero() {
            return Ok(targets);
        }
    }
    for target in targets.rows_mut() {
        ctx.poll()?;
        gso.push(
            basis.rows().chain([&*target]).map(|row| scalar::dot(&row[..width], target)).collect(),
        );
        for j in (0..n).rev() {
            if let Some(quotient) = gso.size_reduce(n, j) {
                scalar::subtract_multiple(target, &quotient, basis.row(j));
            }
        }
        gso.pop();
    }
    Ok(targets)
}
