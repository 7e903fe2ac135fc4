//! Two vectors: Lagrange's algorithm, with Euclid's for the stretch in which they are nearly parallel.

use crate::{
    Result,
    arith::{IntMatrix, euclid, long, scalar},
    job::context::Context,
};

/// The transform that reduces two `rows`. If they are dependent, it makes the first one zero.
pub(super) fn reduce(rows: &IntMatrix, ctx: &Context) -> Result<IntMatrix> {
    let width = rows.ncols();
    let length = |j: usize| scalar::bits(&rows[(0, j)]).max(scalar::bits(&rows[(1, j)]));
    let Some(main) = (0..width).max_by_key(|&j| length(j)) else {
        return Ok(IntMatrix::identity(2));
    };
    let (a, b) = (&rows[(0, main)], &rows[(1, main)]);
    // While it is longer than the root of the area, that column alone decides the quotients.
    let turned = IntMatrix::from_rows(2, vec![vec![b.clone(), -a]]);
    let area = turned.times(rows).max_bits();
    let steps = euclid::run(euclid::with_identity([a.clone(), b.clone()]), area.div_ceil(2), ctx)?;
    let steps = steps.without_columns(1).permuted(&[1, 0]);
    if area == 0 {
        return Ok(steps);
    }
    let mut rows = steps.times(rows).beside(steps).into_rows();
    // Each turn but the last shortens a vector.
    loop {
        let sizes = [0, 1].map(|i| scalar::max_bits(&rows[i][..width]) as i64);
        let precision = (sizes[0] - sizes[1]).abs() + 48;
        let leading =
            IntMatrix::from_fn(2, width, |i, j| scalar::shifted(&rows[i][j], precision - sizes[i]));
        let gram = leading.gram();
        let norm = |i: usize| scalar::log2(&gram[(i, i)]) + 2.0 * sizes[i] as f64;
        let short = usize::from(norm(1) < norm(0) - 1e-6);
        let product = scalar::shifted(&gram[(1, 0)], sizes[1 - short] - sizes[short]);
        rows.swap(0, short);
        if scalar::log2(&product) < scalar::log2(&gram[(short, short)]) - 0.999 {
            return Ok(IntMatrix::from_rows(width + 2, rows).without_columns(width));
        }
        let quotient = long::rough_quotients([&product], &gram[(short, short)]).swap_remove(0);
        let (first, second) = rows.split_at_mut(1);
        long::subtract_multiple(&mut second[0], &quotient, &first[0]);
    }
}
