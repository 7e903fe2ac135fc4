//! Two vectors: Euclid's algorithm, and Lagrange's for the last few steps.

use crate::{
    Result,
    arith::{IntMatrix, euclid, long, scalar},
    context::Context,
};

/// The transform that reduces the rows (a, 0) and (b, c) of `lower`.
pub(super) fn reduce(lower: &IntMatrix, ctx: &Context) -> Result<IntMatrix> {
    let (a, b, c) = (&lower[(0, 0)], &lower[(1, 0)], &lower[(1, 1)]);
    // Down to here the first coordinate outweighs the second, and alone decides the quotients.
    let target = (scalar::bits(a) + scalar::bits(c)) / 2;
    let mut rows = euclid::run(euclid::with_identity([a.clone(), b.clone()]), target, ctx)?;
    let (seconds, steps) = ([0, 1].map(|i| long::product(&rows[(i, 2)], c)), rows.take_block(0..2, 1..3));
    rows.rows_mut().zip(seconds).for_each(|(row, second)| row[1] = second);
    let mut rows = rows.take_block(0..2, 0..2).beside(steps).into_rows();
    // Each turn but the first and the last shortens the shorter vector.
    loop {
        let sizes = [0, 1].map(|i| scalar::max_bits(&rows[i][..2]));
        let precision = sizes[0].abs_diff(sizes[1]) + 48;
        let leading = |i: usize| {
            rows[i][..2].iter().map(|x| scalar::shifted(x, precision as i64 - sizes[i] as i64)).collect()
        };
        let gram = IntMatrix::from_rows(2, vec![leading(0), leading(1)]).gram();
        let norm = |i: usize| scalar::log2(&gram[(i, i)]) + 2.0 * sizes[i] as f64;
        let short = usize::from(norm(1) < norm(0) - 1e-6);
        let product = scalar::shifted(&gram[(1, 0)], sizes[1 - short] as i64 - sizes[short] as i64);
        let quotient = long::rough_quotients([&product], &gram[(short, short)]).swap_remove(0);
        rows.swap(0, short);
        let is_tie = scalar::log2(&product) < scalar::log2(&gram[(short, short)]) - 0.999;
        if is_tie {
            return Ok(IntMatrix::from_rows(4, rows).without_columns(2));
        }
        let (first, second) = rows.split_at_mut(1);
        long::subtract_multiple(&mut second[0], &quotient, &first[0]);
    }
}
