//! The Hermite normal form, with a short transform.

use std::borrow::Cow;

use super::generators;
use crate::{
    Matrix, Options, Report, Result,
    arith::{
        IntMatrix, euclid, long,
        modular::{self, hermite},
    },
    certify,
    job::context::Context,
    kernel::{feed::Relations, limit::ensure_fits},
    verify,
};

/// What [`hnf`] computes.
///
/// ```
/// let mut options = ortholat::HnfOptions::default();
/// options.transform = true;
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct HnfOptions {
    /// The reduction's quality, threads and hook.
    pub common: Options,
    /// Also return the transform.
    pub transform: bool,
}

/// The answer of [`hnf`], which has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hnf {
    /// As many rows as the input has, the zero rows last. Each other row starts with a positive
    /// pivot, to the right of the one before, and the entries above a pivot are in [0, pivot).
    pub hnf: Matrix,
    /// The number of non-zero rows.
    pub rank: usize,
    /// If asked for, a unimodular U with U·input = hnf. Its rows from `rank` on are a reduced basis
    /// of the left kernel, and the others are size-reduced against them.
    pub transform: Option<Matrix>,
    /// How the answer was reached.
    pub report: Report,
}

/// The row Hermite form of a matrix of any shape and rank. That of fractions is the form of their
/// numerators over one denominator, divided by it. More than 2²⁷ entries, in the matrix or in its
/// transform, are an [`Error::Limit`](crate::Error::Limit).
///
/// ```
/// use ortholat::{HnfOptions, Matrix, hnf};
///
/// let answer = hnf(&Matrix::from_rows([[5, 8, 12], [0, 0, 1]])?, &HnfOptions::default())?;
/// assert_eq!(answer.hnf, Matrix::from_rows([[5, 8, 0], [0, 0, 1]])?);
/// # Ok::<(), ortholat::Error>(())
/// ```
pub fn hnf(matrix: &Matrix, options: &HnfOptions) -> Result<Hnf> {
    Context::run(&options.common, matrix, matrix.bits(), |ctx| {
        ensure_fits("the input", matrix.nrows(), matrix.ncols())?;
        let (rows, denominator) = matrix.over_denominator();
        let relations = options.transform.then(|| generators::relations(&rows, ctx)).transpose()?;
        ctx.phase("Hermite form")?;
        let form = form_of(relations.as_ref().map_or(&rows, |relations| &relations.image), ctx)?;
        #[cfg(test)]
        let form = crate::arith::faults::in_basis(form);
        let pivots: Vec<usize> =
            form.rows().filter_map(|row| row.iter().position(|x| !x.is_zero())).collect();
        ctx.phase("checking")?;
        verify::hermite_shape(&form, &pivots)?;
        if relations.is_none() {
            verify::hermite_lattice(&form, &pivots, &rows, ctx)?;
        }

        let transform = relations.map(|all| transform(all, &form, &pivots, ctx)).transpose()?;
        let rank = form.nrows();
        let form = form.above(IntMatrix::zeros(rows.nrows() - rank, rows.ncols()));
        if let Some(transform) = &transform {
            verify::transform(transform, &rows, &form, ctx)?;
        }
        let (hnf, transform) =
            (Matrix::from_scaled(form, &denominator), transform.map(Matrix::from_dense));
        Ok(Hnf { hnf, rank, transform, report: ctx.report() })
    })
}

/// The form without its zero rows. The pivots' columns determine the others.
fn form_of(rows: &IntMatrix, ctx: &Context) -> Result<IntMatrix> {
    if let Some(form) = hermite::of_echelon(rows, ctx)? {
        return Ok(form);
    }
    // A column's factor stays one in the form, and would only lengthen the determinant.
    let (mut columns, mut factors) = (rows.transpose(), Vec::new());
    for (j, column) in columns.rows_mut().enumerate() {
        if let Some(factor) = euclid::common_factor(column, 2, ctx)?.filter(|x| !x.is_zero()) {
            let quotients = long::divide_all(column, &factor);
            column.iter_mut().zip(quotients).for_each(|(x, quotient)| *x = quotient);
            factors.push((j, factor));
        }
    }
    let rows =
        if factors.is_empty() { Cow::Borrowed(rows) } else { Cow::Owned(columns.transpose()) };
    drop(columns);
    let echelon = modular::echelon(&rows, ctx)?;
    let at_pivots = rows.select_columns(echelon.profile.columns.iter().copied());
    let mut form =
        echelon.completed(hermite::of_full_rank(&at_pivots, &echelon.profile.rows, ctx)?);
    for row in form.rows_mut() {
        factors.iter().for_each(|(j, factor)| row[*j] = long::product(&row[*j], factor));
    }
    Ok(form)
}

fn transform(
    relations: Relations,
    form: &IntMatrix,
    pivots: &[usize],
    ctx: &Context,
) -> Result<IntMatrix> {
    let at_pivots = |rows: &IntMatrix| rows.select_columns(pivots.iter().copied()).transpose();
    let change = generators::divide(&at_pivots(&relations.image), &at_pivots(form), ctx)?;
    let preimage = change.numerators.transpose().times(&relations.preimage);
    let kernel = certify::reduced_basis(relations.kernel, ctx)?;
    Ok(certify::size_reduced(&kernel, preimage, ctx)?.above(kernel))
}
