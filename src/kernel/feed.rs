//! The kernel by feeding the equations a few bits at a time, with no scaling factor.
//!
//! Only the first few unknowns are fed. They soon generate the whole image, and then each further
//! unknown gives one kernel vector directly.

use crate::{
    Result,
    arith::{IntMatrix, modular, scalar},
    job::context::Context,
    reduce,
};

/// For generators G: `kernel` above `preimage` is unimodular, `kernel`·G = 0, and
/// `preimage`·G = `image` is a basis of the lattice that the rows of G generate.
pub(crate) struct Relations {
    pub kernel: IntMatrix,
    pub preimage: IntMatrix,
    pub image: IntMatrix,
}

/// All integer relations among the rows of `generators`. The kernel and the image are nearly
/// reduced, and the preimage is shortened against the kernel.
pub(crate) fn relations(generators: &IntMatrix, ctx: &Context) -> Result<Relations> {
    let Relations { kernel, preimage, image } = unreduced_relations(generators, ctx)?;
    let (n, k) = (generators.nrows(), generators.ncols());
    let kernel = reduce::roughly(kernel, n, ctx)?.1;
    let both = reduce::roughly(image.beside(preimage), k, ctx)?.1;
    let [image, preimage] = [0..k, k..k + n].map(|columns| both.block(0..both.nrows(), columns));
    Ok(Relations { preimage: reduce::shorten(&kernel, preimage, n, ctx)?, kernel, image })
}

/// As [`relations`], but the kernel is only in a shape that reduces quickly: a nearly reduced start,
/// then vectors that each bring one new coordinate.
pub(crate) fn unreduced_relations(generators: &IntMatrix, ctx: &Context) -> Result<Relations> {
    ctx.route("feed");
    ctx.phase("feeding")?;
    let (n, k) = (generators.nrows(), generators.ncols());
    let mut kernel = IntMatrix::zeros(0, n);
    // Rows are (x·G | x): first a basis of the image so far, then those still outside it.
    let mut rows = generators.clone().beside(IntMatrix::identity(n));
    // Each pass leaves fewer rows outside, as it feeds more than a basis can have.
    loop {
        let waiting = rows.split_off(batch(k, rows.nrows()));
        let (solved, basis) = partition(feed(&rows, k, ctx)?.times(&rows), k);
        let (inside, outside) = partition(reduce_residues(&basis, waiting, k, ctx)?, k);
        kernel = kernel.above(solved.without_columns(k)).above(inside.without_columns(k));
        if outside.nrows() == 0 {
            let image = basis.block(0..basis.nrows(), 0..k);
            return Ok(Relations { kernel, preimage: basis.without_columns(k), image });
        }
        rows = basis.above(outside);
    }
}

/// How many of `n` unknowns are fed together, for `k` equations.
pub(super) fn batch(k: usize, n: usize) -> usize {
    let wanted = (2 * k).max(8);
    if 2 * n <= 3 * wanted { n } else { wanted }
}

/// The rows that are zero in their first `k` columns, and the others.
fn partition(rows: IntMatrix, k: usize) -> (IntMatrix, IntMatrix) {
    rows.partition(|row| scalar::is_zero(&row[..k]))
}

/// Shortens `rows` in their first `k` columns. As a rule, those that `basis` generates there become zero.
fn reduce_residues(
    basis: &IntMatrix,
    rows: IntMatrix,
    k: usize,
    ctx: &Context,
) -> Result<IntMatrix> {
    if rows.nrows() == 0 {
        return Ok(rows);
    }
    reduce::shorten(&reduce::roughly(basis.clone(), k, ctx)?.1, rows, k, ctx)
}

/// A unimodular matrix that makes some `rows` zero in their first `k` columns, and leaves the others
/// proved independent there.
fn feed(rows: &IntMatrix, k: usize, ctx: &Context) -> Result<IntMatrix> {
    let n = rows.nrows();
    let mut generators = rows.block(0..n, 0..k);
    // Equations of equal length are fed side by side, in the rounds that the longest needs.
    let length = |j: usize| generators.rows().map(|row| scalar::bits(&row[j])).max().unwrap_or(0);
    let lengths: Vec<usize> = (0..k).map(length).collect();
    let longest = lengths.iter().copied().max().unwrap_or(0);
    for row in generators.rows_mut() {
        row.iter_mut().zip(&lengths).for_each(|(x, bits)| *x <<= (longest - bits) / 16 * 16);
    }
    if let Some((transform, residues)) = reduce::separate(&generators, ctx)? {
        let (_, image) = partition(residues, k);
        if image.nrows() <= 1 || modular::rank_profile(&image, ctx)?.rows.len() == image.nrows() {
            return Ok(transform);
        }
    }
    ctx.route("exact LLL");
    let (rows, _) =
        reduce::exact::lll(generators.beside(IntMatrix::identity(n)), k, &ctx.delta, ctx)?;
    Ok(rows.without_columns(k))
}
