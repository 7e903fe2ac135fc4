//! The Hermite normal form, with a short transform.

use super::{generators, hermite, verify};
use crate::{
    Matrix, Options, Report, Result,
    arith::{IntMatrix, modular, scalar},
    certify,
    context::Context,
    kernel::feed::Relations,
    kernel::limit::ensure_fits,
    reduce,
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
    ensure_fits("the input", matrix.nrows(), matrix.ncols())?;
    Context::run(&options.common, matrix.bits(), |ctx| {
        let (rows, denominator) = matrix.over_denominator();
        let relations = options.transform.then(|| generators::relations(&rows, ctx)).transpose()?;
        let basis = match &relations {
            Some(relations) => relations.image.clone(),
            None => generators::basis(&rows, ctx)?,
        };
        ctx.phase("Hermite form")?;
        let (form, pivots) = of_basis(&basis, ctx)?;
        verify(generates(&form, &pivots, &rows, ctx)?, "the form generates the rows")?;

        let transform = relations.map(|all| transform(all, &form, &pivots, ctx)).transpose()?;
        let rank = form.nrows();
        let form = form.above(IntMatrix::zeros(rows.nrows() - rank, rows.ncols()));
        if let Some(transform) = &transform {
            verify(transform.times(&rows) == form, "the transform gives the form")?;
        }
        let (hnf, transform) =
            (Matrix::from_scaled(form, &denominator), transform.map(Matrix::from_dense));
        Ok(Hnf { hnf, rank, transform, report: ctx.report() })
    })
}

/// The form of independent rows, and its pivots' columns. Those determine the other columns.
fn of_basis(basis: &IntMatrix, ctx: &Context) -> Result<(IntMatrix, Vec<usize>)> {
    let echelon = modular::echelon(basis, ctx)?;
    let pivots = echelon.profile.columns;
    let square = hermite::of_nonsingular(&basis.select_columns(pivots.iter().copied()), ctx)?;
    let others = square.times(&echelon.solution.numerators);
    let mut form = IntMatrix::zeros(basis.nrows(), basis.ncols());
    for ((row, square), others) in form.rows_mut().zip(square.into_rows()).zip(others.rows()) {
        ctx.poll()?;
        pivots.iter().zip(square).for_each(|(&j, x)| row[j] = x);
        for (&j, x) in echelon.free.iter().zip(others) {
            row[j] = x / &echelon.solution.denominator;
        }
    }
    Ok((form, pivots))
}

/// Whether each of `rows` is an integer combination of the rows of `form`.
fn generates(form: &IntMatrix, pivots: &[usize], rows: &IntMatrix, ctx: &Context) -> Result<bool> {
    let square = form.select_columns(pivots.iter().copied());
    let mut coordinates = rows.select_columns(pivots.iter().copied());
    for row in coordinates.rows_mut() {
        ctx.poll()?;
        for (j, pivot_row) in square.rows().enumerate() {
            let (known, rest) = row.split_at_mut(j + 1);
            known[j] /= &pivot_row[j];
            scalar::subtract_multiple(rest, &known[j], &pivot_row[j + 1..]);
        }
    }
    Ok(coordinates.times(form) == *rows)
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
    Ok(reduce::nearest_plane(&kernel, preimage, ctx)?.above(kernel))
}
