//! The saturation of a lattice: all integer points in its span.

use dashu::base::Abs;

use super::generators;
use crate::{
    Integer, Matrix, Options, Report, Result,
    arith::{IntMatrix, modular},
    certify,
    job::context::Context,
    kernel::limit::ensure_fits,
    verify::{self, ensure},
};

/// How [`saturate`] works.
///
/// ```
/// let mut options = ortholat::SaturateOptions::default();
/// options.common.threads = 1;
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SaturateOptions {
    /// The reduction's quality, threads and hook.
    pub common: Options,
}

/// The answer of [`saturate`], which has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Saturation {
    /// A reduced basis of all integer points in the span of the rows.
    pub basis: Matrix,
    /// The index in it of the lattice that the rows generate; 1 if that was saturated.
    pub index: Integer,
    /// How the answer was reached.
    pub report: Report,
}

/// A reduced basis of all integer points in the span of the rows, which may be dependent or zero.
/// For the index, a row of fractions counts as that row times its least common denominator. More
/// than 2²⁷ entries are an [`Error::Limit`](crate::Error::Limit).
///
/// ```
/// use ortholat::{Matrix, SaturateOptions, saturate};
///
/// let answer = saturate(&Matrix::from_rows([[1, 1, 2], [1, -1, 0]])?, &SaturateOptions::default())?;
/// assert_eq!((answer.basis.nrows(), answer.index), (2, 2.into()));
/// # Ok::<(), ortholat::Error>(())
/// ```
pub fn saturate(matrix: &Matrix, options: &SaturateOptions) -> Result<Saturation> {
    Context::run(&options.common, matrix, matrix.bits(), |ctx| {
        ensure_fits("the input", matrix.nrows(), matrix.ncols())?;
        let rows = generators::basis(&matrix.numerators(), ctx)?;
        // With a basis of the columns' lattice as the columns of C, rows = C·S. The columns of S
        // generate all of Zʳ, which is to say that its rows are saturated.
        let columns = generators::basis(&rows.transpose(), ctx)?.transpose();
        let index = modular::determinant(&columns, ctx)?.abs();
        let saturated = if rows.nrows() == rows.ncols() {
            IntMatrix::identity(rows.nrows())
        } else {
            let quotient = generators::divide(&columns, &rows, ctx)?;
            ensure(quotient.denominator.is_one(), "the saturation is integral")?;
            quotient.numerators
        };
        let basis = certify::reduced_basis(saturated, ctx)?;
        ctx.phase("checking")?;
        ensure(verify::index(&basis.transpose(), ctx)?.is_one(), "the basis is saturated")?;
        verify::sublattice(matrix.numerators(), &basis, &index, ctx)?;
        Ok(Saturation { basis: Matrix::from_dense(basis), index, report: ctx.report() })
    })
}
