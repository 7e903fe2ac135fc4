//! The integer kernel of a matrix: the public function and its options.

pub(crate) mod congruence;
pub(crate) mod embedding;
pub(crate) mod feed;
pub(crate) mod limit;
mod method;
mod modular;
mod route;
mod sparse;
mod sparse_vector;

use std::borrow::Cow;

use crate::{
    Error, Integer, Matrix, Options, Report, Result,
    arith::{IntMatrix, modular::rank_profile},
    certify,
    job::context::Context,
    verify,
};
use limit::ensure_fits;

pub use embedding::Scale;
pub use method::Method;

/// What [`kernel`] computes.
///
/// ```
/// let mut options = ortholat::KernelOptions::default();
/// options.modulus = Some(8.into());
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct KernelOptions {
    /// The reduction's quality, threads and hook.
    pub common: Options,
    /// Solve x·M = 0 instead of M·x = 0.
    pub left: bool,
    /// Solve modulo this number, which must be at least 1. The matrix must then be integral.
    pub modulus: Option<Integer>,
    /// Also return a basis of the lattice of all M·x.
    pub image: bool,
    /// The route to take.
    pub method: Method,
    /// Reduce the kernel as [`bkz`](crate::bkz) does with blocks of this size.
    pub block: Option<usize>,
}

/// The answer of [`kernel`], which has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Kernel {
    /// A reduced basis of the whole kernel, a vector a row.
    pub basis: Matrix,
    /// The rank of the matrix over the rationals, with a modulus too.
    pub rank: usize,
    /// If asked for, a reduced basis of the lattice of all M·x (with `left`, x·M). With a
    /// modulus N, the lattice also holds N times every integer vector.
    pub image: Option<Matrix>,
    /// How the answer was reached.
    pub report: Report,
}

/// An LLL-reduced basis of all integer vectors x with M·x = 0.
///
/// M may have any shape and rank, and fractions for entries. The basis has a row for each column of
/// M beyond its rank; with a modulus, a row for each column. It is proved (δ, η)-reduced, is
/// checked against the equations exactly, and is verified to span all solutions. The first non-zero
/// entry of each row is positive. The thread count does not change the basis.
///
/// # Errors
///
/// [`Error::Invalid`] for δ or η out of range, a modulus below 1, or fractions with a modulus.
/// [`Error::Limit`] if the matrix or its kernel, written densely, has more than 2²⁷ entries.
/// [`Error::Cancelled`] if the hook asks for it.
///
/// ```
/// use ortholat::{KernelOptions, Matrix, kernel};
///
/// let matrix = Matrix::from_rows([[2, 4, 6], [0, 2, 4]])?;
/// let mut options = KernelOptions::default();
/// let answer = kernel(&matrix, &options)?;
/// assert_eq!(answer.rank, 2);
/// assert_eq!(answer.basis, Matrix::from_rows([[1, -2, 1]])?);
///
/// options.modulus = Some(8.into());
/// assert_eq!(kernel(&matrix, &options)?.basis.nrows(), 3);
/// # Ok::<(), ortholat::Error>(())
/// ```
pub fn kernel(matrix: &Matrix, options: &KernelOptions) -> Result<Kernel> {
    let modulus = options.modulus.as_ref();
    let matrix = equations_of(matrix, options.left, modulus)?;
    let n = matrix.ncols();
    // The n² entries of the basis are work too, however short the input.
    let bits = matrix.bits().max(n.saturating_mul(n));
    Context::run(&options.common, (&matrix, modulus), bits, |ctx| {
        let equations = matrix.numerators();
        // The kernel comes last, so that the report describes its basis.
        let image =
            options.image.then(|| image(&matrix, modulus, &options.method, ctx)).transpose()?;
        let basis = route::by_method(&equations, modulus, &options.method, ctx)?;
        let mut basis = verify::strengthened(basis, options.block, ctx)?;
        // Signs change neither the lattice nor any condition of reducedness.
        for row in basis.rows_mut() {
            if row.iter().find(|x| !x.is_zero()).is_some_and(|x| *x < Integer::ZERO) {
                row.iter_mut().for_each(|x| *x = -std::mem::take(x));
            }
        }
        let rank = match modulus {
            Some(_) => {
                let rank = rank_profile(&equations, ctx)?.rank();
                verify::rank(&equations, rank, ctx).map(|()| rank)?
            }
            None => n - basis.nrows(),
        };
        Ok(Kernel { basis: Matrix::from_dense(basis), rank, image, report: ctx.report() })
    })
}

/// The matrix whose right kernel is meant, once it is known to suit the modulus and to fit.
pub(crate) fn equations_of<'a>(
    matrix: &'a Matrix,
    left: bool,
    modulus: Option<&Integer>,
) -> Result<Cow<'a, Matrix>> {
    if let Some(modulus) = modulus {
        if *modulus < Integer::ONE {
            return Err(Error::Invalid(format!("the modulus must be at least 1, not {modulus}")));
        }
        if !matrix.is_integral() {
            return Err(Error::Invalid("with a modulus, every entry must be an integer".into()));
        }
    }
    ensure_fits("the input", matrix.nrows(), matrix.ncols())?;
    Ok(if left { Cow::Owned(matrix.transpose()) } else { Cow::Borrowed(matrix) })
}

/// A proved reduced basis of all x with `equations`·x = 0, modulo `modulus` if there is one.
pub(crate) fn reduced_kernel(
    equations: &IntMatrix,
    modulus: Option<&Integer>,
    ctx: &Context,
) -> Result<IntMatrix> {
    route::by_method(equations, modulus, &Method::Auto, ctx)
}

/// A proved reduced basis from `generators` of all x with `equations`·x = 0.
pub(crate) fn reduced_from(
    generators: IntMatrix,
    equations: &IntMatrix,
    ctx: &Context,
) -> Result<IntMatrix> {
    let reduction = certify::reduced_rows(generators, equations.ncols(), ctx)?;
    route::checked(reduction, equations, None, ctx)?.ok_or_else(route::not_solved)
}

/// A proved reduced basis of the lattice that the columns generate, together with N·Zᵏ.
fn image(
    matrix: &Matrix,
    modulus: Option<&Integer>,
    method: &Method,
    ctx: &Context,
) -> Result<Matrix> {
    let (k, n) = (matrix.nrows(), matrix.ncols());
    ensure_fits("the image", if modulus.is_some() { k } else { 0 }, k)?;
    ensure_fits("the kernel", n.saturating_sub(k), n)?;
    ctx.phase("finding the image")?;
    let (rows, denominator) = matrix.over_denominator();
    let generators = match (modulus, method) {
        (Some(modulus), _) => congruence::span_basis(&rows.transpose(), modulus, ctx)?,
        (None, Method::Embedding(scale)) if k <= n && denominator.is_one() && !rows.is_zero() => {
            embedding::relations(&rows, scale, ctx)?.image
        }
        (None, _) => rows.transpose(),
    };
    let reduction = certify::reduced_rows(generators, k, ctx)?;
    let multiples = modulus.map_or(IntMatrix::zeros(0, k), |modulus| IntMatrix::scalar(k, modulus));
    verify::same_lattice(rows.transpose().above(multiples), &reduction, ctx)?;
    Ok(Matrix::from_scaled(reduction.basis, &denominator))
}
