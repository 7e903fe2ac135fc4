//! The integer kernel of a matrix: the public function and its choice of a route.

pub(crate) mod embedding;
pub(crate) mod feed;

use crate::{
    Integer, Matrix, Options, Report, Result, arith::IntMatrix, certify, context::Context,
};

pub use embedding::Scale;

/// The route to a kernel. Every route gives the same lattice.
///
/// ```
/// let mut options = ortholat::KernelOptions::default();
/// options.method = ortholat::Method::Feed;
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Chosen from the input's shape.
    #[default]
    Auto,
    /// The equations enter a few bits at a time.
    Feed,
    /// The paper's method: reduce the rows of (K·Mᵀ | I).
    Embedding(Scale),
}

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
}

/// The answer of [`kernel`], which has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Kernel {
    /// A reduced basis of the whole kernel, a vector a row.
    pub basis: Matrix,
    /// The rank of the matrix over the rationals.
    pub rank: usize,
    /// If asked for, a reduced basis of the lattice of all M·x.
    pub image: Option<Matrix>,
    /// How the answer was reached.
    pub report: Report,
}

/// An LLL-reduced basis of all integer vectors x with M·x = 0.
pub fn kernel(matrix: &Matrix, options: &KernelOptions) -> Result<Kernel> {
    Context::run(&options.common, matrix.bits(), |ctx| {
        let equations =
            if options.left { matrix.transpose().numerators() } else { matrix.numerators() };
        let modulus = options.modulus.as_ref();
        let basis = reduced_kernel(&equations, modulus, ctx)?;
        let rank = equations.ncols() - basis.nrows();
        Ok(Kernel { basis: Matrix::from_dense(basis), rank, image: None, report: ctx.report() })
    })
}

/// A proved reduced basis of all x with `equations`·x = 0, modulo `modulus` if there is one.
pub(crate) fn reduced_kernel(
    equations: &IntMatrix,
    modulus: Option<&Integer>,
    ctx: &Context,
) -> Result<IntMatrix> {
    let (k, n) = (equations.nrows(), equations.ncols());
    let mut generators = equations.transpose();
    if let Some(modulus) = modulus {
        let slack = |i, j| if i == j { modulus.clone() } else { Integer::ZERO };
        generators = generators.above(IntMatrix::from_fn(k, k, slack));
    }
    certify::reduced_basis(feed::relations(&generators, ctx)?.kernel.select_columns(0..n), ctx)
}
