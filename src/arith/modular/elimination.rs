//! Gauss–Jordan elimination modulo a word, recursive on the rows so that products do the work.

use faer::MatRef;

use super::Modulus;
use crate::{Result, arith::float::Floats, job::context::Context};

/// The most multiplications between two chances to cancel.
const WORK_PER_POLL: usize = 1 << 30;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pivot {
    /// The row of the input.
    pub row: usize,
    pub column: usize,
    /// What the row was divided by.
    value: f64,
}

/// Each row in turn, cleared by those before it, takes its first unit as its pivot. Afterwards row
/// i of `matrix` has 1 at the i-th pivot and 0 at the others; the rows past them are undefined.
/// For a prime, the pivots are the first independent rows and the first independent columns.
///
/// `None` if a row is left with non-zero entries but no unit, which a prime rules out.
pub(crate) fn eliminate(
    matrix: &mut Floats,
    modulus: Modulus,
    ctx: &Context,
) -> Result<Option<Vec<Pivot>>> {
    let width = matrix.ncols();
    Elimination { width, modulus, ctx }.rows(matrix.data_mut(), 0)
}

struct Elimination<'a> {
    width: usize,
    modulus: Modulus,
    ctx: &'a Context,
}

impl Elimination<'_> {
    fn rows(&self, rows: &mut [f64], first: usize) -> Result<Option<Vec<Pivot>>> {
        let width = self.width;
        if rows.iter().all(|&x| x == 0.0) {
            return Ok(Some(Vec::new()));
        }
        if rows.len() == width {
            return Ok(self.normalise(rows, first).map(|pivot| vec![pivot]));
        }
        let half = rows.len() / width / 2;
        let (top, bottom) = rows.split_at_mut(half * width);
        let Some(mut pivots) = self.rows(top, first)? else { return Ok(None) };
        if pivots.len() == width {
            return Ok(Some(pivots));
        }
        let top = &mut top[..pivots.len() * width];
        self.clear(bottom, top, &pivots)?;
        let Some(more) = self.rows(bottom, first + half)? else { return Ok(None) };
        self.clear(top, &bottom[..more.len() * width], &more)?;
        rows.copy_within(half * width..(half + more.len()) * width, pivots.len() * width);
        pivots.extend(more);
        Ok(Some(pivots))
    }

    fn normalise(&self, entries: &mut [f64], row: usize) -> Option<Pivot> {
        let mut candidates = entries.iter().copied().enumerate().filter(|&(_, x)| x != 0.0);
        let (column, value, inverse) =
            candidates.find_map(|(j, x)| Some((j, x, self.modulus.inverse(x)?)))?;
        self.modulus.scale(entries, inverse);
        Some(Pivot { row, column, value })
    }

    /// Makes `targets` zero at the `pivots` of the rows `sources`.
    fn clear(&self, targets: &mut [f64], sources: &[f64], pivots: &[Pivot]) -> Result<()> {
        if pivots.is_empty() {
            return Ok(());
        }
        let batch = (WORK_PER_POLL / sources.len()).max(1);
        let sources = MatRef::from_row_major_slice(sources, pivots.len(), self.width);
        for targets in targets.chunks_mut(batch.saturating_mul(self.width)) {
            self.ctx.poll()?;
            let count = targets.len() / self.width;
            let mut factors = Vec::with_capacity(count * pivots.len());
            for row in targets.chunks(self.width) {
                factors.extend(pivots.iter().map(|pivot| row[pivot.column]));
            }
            let factors = MatRef::from_row_major_slice(&factors, count, pivots.len());
            self.modulus.subtract_product(targets, factors, sources);
        }
        Ok(())
    }
}

/// The determinant of a square matrix modulo a prime.
pub(super) fn determinant(mut matrix: Floats, prime: Modulus, ctx: &Context) -> Result<f64> {
    let pivots = eliminate(&mut matrix, prime, ctx)?.unwrap_or_default();
    if pivots.len() < matrix.nrows() {
        return Ok(0.0);
    }
    let sign = permutation_sign(pivots.iter().map(|pivot| pivot.column).collect());
    Ok(pivots.iter().fold(sign.into(), |product, pivot| prime.reduce(product * pivot.value)))
}

/// If a square matrix is nonsingular modulo `prime`, an order of its columns in which its leading
/// minors are too.
pub(super) fn pivot_order(
    mut matrix: Floats,
    prime: Modulus,
    ctx: &Context,
) -> Result<Option<Vec<usize>>> {
    let pivots = eliminate(&mut matrix, prime, ctx)?.unwrap_or_default();
    Ok((pivots.len() == matrix.nrows()).then(|| pivots.iter().map(|pivot| pivot.column).collect()))
}

/// The transposed inverse of a square matrix modulo a prime, if it has one.
pub(super) fn transposed_inverse(
    matrix: &Floats,
    prime: Modulus,
    ctx: &Context,
) -> Result<Option<Floats>> {
    let n = matrix.nrows();
    let mut both = Floats::zeros(n, 2 * n);
    for i in 0..n {
        both.row_mut(i)[..n].copy_from_slice(matrix.row(i));
        both[(i, n + i)] = 1.0;
    }
    let pivots = eliminate(&mut both, prime, ctx)?.unwrap_or_default();
    if pivots.iter().filter(|pivot| pivot.column < n).count() < n {
        return Ok(None);
    }
    let mut inverse = Floats::zeros(n, n);
    for (i, pivot) in pivots.iter().enumerate() {
        (0..n).for_each(|j| inverse[(j, pivot.column)] = both[(i, n + j)]);
    }
    Ok(Some(inverse))
}

/// A cycle of k numbers is k − 1 exchanges.
pub(super) fn permutation_sign(images: Vec<usize>) -> i8 {
    let (mut sign, mut is_seen) = (1, vec![false; images.len()]);
    for start in 0..images.len() {
        let mut at = start;
        while !std::mem::replace(&mut is_seen[at], true) {
            at = images[at];
            sign = if at == start { sign } else { -sign };
        }
    }
    sign
}
