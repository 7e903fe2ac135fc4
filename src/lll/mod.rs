//! LLL reduction of any generating set.

pub(crate) mod gram;
mod reduced;
mod scaled_columns;
#[cfg(test)]
mod tests;

#[cfg(doc)]
use crate::Error;
use crate::{
    Matrix, Options, Report, Result,
    arith::{IntMatrix, modular, scalar},
    certify,
    job::context::Context,
    kernel::{
        feed::{self, Relations},
        limit::ensure_fits,
    },
    reduce::{
        self,
        thresholds::{WIDE_COLUMNS, WIDE_FACTOR},
    },
    verify,
};
pub(crate) use reduced::Reduced;

/// What [`lll`] computes.
///
/// ```
/// let mut options = ortholat::LllOptions::default();
/// options.transform = true;
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LllOptions {
    /// The reduction's quality, threads and hook.
    pub common: Options,
    /// The input is the Gram matrix of the generators, and the answer that of the basis.
    pub gram: bool,
    /// Also return the transform.
    pub transform: bool,
}

/// The answer of [`lll`], which has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lll {
    /// As many rows as the input has: zero rows, then a reduced basis.
    pub basis: Matrix,
    /// The number of non-zero rows.
    pub rank: usize,
    /// If asked for, a unimodular U with U·input = basis (for Gram matrices, U·input·Uᵀ = basis).
    pub transform: Option<Matrix>,
    /// How the answer was reached.
    pub report: Report,
}

/// An LLL-reduced basis of the lattice that the rows of `matrix` generate.
///
/// The rows may be of any number and length, dependent, zero or rational. The answer has as many
/// rows: first one zero row for each that is dependent, then a basis that is proved (δ, η)-reduced
/// and verified to span the same lattice. An input of that form comes back unchanged.
///
/// The transform has determinant ±1. Its rows for the zero rows are a nearly reduced basis of the
/// relations among the input's rows, and its other rows are reduced against them.
///
/// With `gram`, `matrix` holds the generators' inner products, and so does the answer for its own.
///
/// # Errors
///
/// [`Error::Invalid`] for a δ or η out of range, or a Gram matrix that is not symmetric or not
/// positive semidefinite; [`Error::Shape`] for one that is not square; [`Error::Limit`] for a matrix
/// too large to hold densely; [`Error::Cancelled`] if the hook asks for it.
///
/// ```
/// use ortholat::{LllOptions, Matrix, lll};
///
/// let answer = lll(&Matrix::from_rows([[6, 0], [10, 0], [1000, 7]])?, &LllOptions::default())?;
/// assert_eq!(answer.rank, 2);
/// let sizes = answer.basis.entries().map(|(i, j, x)| (i, j, &x * &x));
/// assert!(sizes.eq([(1, 0, 4.into()), (2, 1, 49.into())]));
/// # Ok::<(), ortholat::Error>(())
/// ```
pub fn lll(matrix: &Matrix, options: &LllOptions) -> Result<Lll> {
    let n = matrix.nrows();
    Context::run(&options.common, matrix, matrix.bits(), |ctx| {
        ensure_fits("the basis", n, matrix.ncols() + if options.transform { n } else { 0 })?;
        let (rows, denominator) = matrix.over_denominator();
        // The checks make their own copy, so that none is held while the engine runs.
        let input = || matrix.over_denominator().0;
        let Reduced { rows, rank, transform } = if options.gram {
            gram::reduce(rows, ctx)?
        } else {
            reduce(rows, options.transform, input, ctx)?
        };
        let mut report = ctx.report();
        let unit = scalar::log2(&denominator.clone().into()) / if options.gram { 2.0 } else { 1.0 };
        report.profile.iter_mut().for_each(|norm| *norm -= unit);
        let transform = transform.filter(|_| options.transform).map(Matrix::from_dense);
        Ok(Lll { basis: Matrix::from_scaled(rows, &denominator), rank, transform, report })
    })
}

/// Reduces any `rows`, and checks the answer against another copy of the `input`.
pub(crate) fn reduce(
    rows: IntMatrix,
    with_transform: bool,
    input: impl FnOnce() -> IntMatrix,
    ctx: &Context,
) -> Result<Reduced> {
    let (n, width) = (rows.nrows(), rows.ncols());
    let leading = rows.rows().take_while(|row| scalar::is_zero(row)).count();
    let mut zeros = rows;
    let rest = zeros.split_off(leading);
    let is_reduced = certify::is_reduced(&rest, ctx)?;
    let rows = zeros.above(rest);
    if is_reduced {
        return Ok(Reduced {
            rows,
            rank: n - leading,
            transform: with_transform.then(|| IntMatrix::identity(n)),
        });
    }

    if is_wide(&rows) && !reduce::is_well_conditioned(&rows) {
        return gram::reduce_rows(&rows, ctx);
    }

    let (relations, start) = if with_transform && modular::rank_lower_bound(&rows, ctx)? < n {
        let Relations { kernel, preimage, image } = feed::relations(&rows, ctx)?;
        (kernel, image.beside(preimage))
    } else {
        let rows = if with_transform { rows.beside(IntMatrix::identity(n)) } else { rows };
        (IntMatrix::zeros(0, n), scaled_columns::presolve(rows, width, ctx)?)
    };
    ctx.phase("reducing")?;
    let reduction = match reduce::if_easy(&start, width, ctx)? {
        Some(basis) => certify::finished(basis, width, ctx)?,
        None => certify::reduced_rows(start, width, ctx)?,
    };
    let rank = reduction.basis.nrows();
    let zeros = IntMatrix::zeros(n - rank, width);
    if !with_transform {
        verify::same_lattice(input(), &reduction, ctx)?;
        return Ok(Reduced { rows: zeros.above(reduction.basis), rank, transform: None });
    }
    let rows = zeros.above(reduction.basis.block(0..rank, 0..width));
    let preimage = certify::size_reduced(&relations, reduction.basis.without_columns(width), ctx)?;
    let transform = relations.above(preimage);
    ctx.phase("checking")?;
    verify::transform(&transform, &input(), &rows, ctx)?;
    Ok(Reduced { rows, rank, transform: Some(transform) })
}

/// Whether the Gram matrix of `rows` is several times smaller than they are.
fn is_wide(rows: &IntMatrix) -> bool {
    let n = rows.nrows();
    rows.ncols() >= (WIDE_FACTOR * n).max(WIDE_COLUMNS)
        && rows.rows().flatten().map(|x| scalar::bits(x) + 32).sum::<usize>()
            > WIDE_FACTOR * n * n * (rows.max_bits() + 32)
}
