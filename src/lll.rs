//! LLL reduction of any generating set.

use crate::{Matrix, Options, Report, Result, arith::IntMatrix, context::Context, reduce};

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

/// An LLL-reduced basis of the lattice that the rows generate.
pub fn lll(matrix: &Matrix, options: &LllOptions) -> Result<Lll> {
    Context::run(&options.common, matrix.bits(), |ctx| {
        let (rows, denominator) = matrix.over_denominator();
        let (n, width) = (rows.nrows(), rows.ncols());
        let (rows, rank) =
            reduce::exact::lll(rows.beside(IntMatrix::identity(n)), width, &ctx.delta, ctx)?;
        crate::certify::violation(&rows.select_rows(n - rank..n).select_columns(0..width), ctx)?;
        let transform =
            options.transform.then(|| Matrix::from_dense(rows.select_columns(width..width + n)));
        let basis = Matrix::from_scaled(rows.select_columns(0..width), &denominator);
        Ok(Lll { basis, rank, transform, report: ctx.report() })
    })
}
