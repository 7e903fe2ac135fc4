//! The verdict on anyone's basis.

use crate::{
    Error, Integer, Matrix, Options, Report, Result,
    arith::{
        IntMatrix,
        modular::{rank_lower_bound, rank_profile},
        scalar,
    },
    certify::{
        self, Violation,
        span::{self, Difference},
    },
    job::context::Context,
    kernel::{equations_of, limit::ensure_fits},
};

/// What [`check`] asks of a basis, besides being reduced.
///
/// ```
/// let mut options = ortholat::CheckOptions::default();
/// options.kernel_of = Some(ortholat::Matrix::from_rows([[6, 10, 15]])?);
/// # Ok::<(), ortholat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The δ and η to hold the basis to, the threads and the hook.
    pub common: Options,
    /// The basis must span all integer x with M·x = 0, for this M.
    pub kernel_of: Option<Matrix>,
    /// With `kernel_of`: the equation is x·M = 0.
    pub left: bool,
    /// With `kernel_of`: the equation holds modulo this number, which must be at least 1.
    pub modulus: Option<Integer>,
    /// The basis must span the same lattice as these rows, which may be dependent.
    pub same_as: Option<Matrix>,
}

/// The answer of [`check`], which has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether every condition holds.
    pub ok: bool,
    /// If not, the first that fails, counting rows from 1. The wording may change.
    pub reason: Option<String>,
    /// How the verdict was reached.
    pub report: Report,
}

/// Whether the rows of `basis` are a (δ, η)-reduced basis, and of the lattice that `options` name.
///
/// Either verdict is proved. The conditions, in order: the rows are independent and reduced; they
/// are integral, solve the equations, are as many as the kernel's dimension and span all of it;
/// they span the same lattice as `same_as`. Leading zero rows, as [`lll`](crate::lll()) writes them,
/// are passed over. Entries may be fractions. A basis or `same_as` with no rows fits any width.
///
/// # Errors
///
/// [`Error::Shape`] if the vectors' length does not fit `kernel_of` or `same_as`.
/// [`Error::Invalid`] for δ or η out of range, `left` or a modulus without `kernel_of`, a modulus
/// below 1, or equations with both fractions and a modulus.
/// [`Error::Limit`] if a matrix, written densely, has more than 2²⁷ entries.
/// [`Error::Cancelled`] if the hook asks for it.
///
/// ```
/// use ortholat::{CheckOptions, Matrix, check};
///
/// let mut options = CheckOptions::default();
/// options.kernel_of = Some(Matrix::from_rows([[1, 1]])?);
/// assert!(check(&Matrix::from_rows([[1, -1]])?, &options)?.ok);
///
/// let doubled = check(&Matrix::from_rows([[2, -2]])?, &options)?;
/// assert!(doubled.reason.unwrap().contains("index 2"));
/// # Ok::<(), ortholat::Error>(())
/// ```
pub fn check(basis: &Matrix, options: &CheckOptions) -> Result<Verdict> {
    let modulus = options.modulus.as_ref();
    if options.kernel_of.is_none() && (options.left || modulus.is_some()) {
        return Err(Error::Invalid(
            "a side or a modulus needs a matrix to take the kernel of".into(),
        ));
    }
    let equations = options.kernel_of.as_ref().map(|m| equations_of(m, options.left, modulus));
    let equations = equations.transpose()?;
    let same_as = options.same_as.as_ref();
    ensure_fits("the basis", basis.nrows(), basis.ncols())?;
    if let Some(equations) = &equations {
        ensure_width(basis, equations, "the equations have")?;
    }
    if let Some(generators) = same_as.filter(|generators| generators.nrows() > 0) {
        ensure_fits("the other lattice", generators.nrows(), generators.ncols())?;
        ensure_width(basis, generators, "the other lattice's have")?;
    }
    let input = (basis, &equations, modulus, same_as);
    Context::run(&options.common, input, basis.bits(), |ctx| {
        let candidate = Candidate::new(basis);
        let mut reason = candidate.unreduced(ctx)?;
        if let (None, Some(equations)) = (&reason, &equations) {
            reason = candidate.not_kernel_of(&equations.numerators(), modulus, ctx)?;
        }
        if let (None, Some(generators)) = (&reason, same_as) {
            reason = candidate.not_same_as(generators, ctx)?;
        }
        Ok(Verdict { ok: reason.is_none(), reason, report: ctx.report() })
    })
}

fn ensure_width(basis: &Matrix, other: &Matrix, theirs: &str) -> Result<()> {
    let (own, width) = (basis.ncols(), other.ncols());
    if basis.nrows() == 0 || own == width {
        return Ok(());
    }
    Err(Error::Shape(format!("the basis's vectors have {own} coordinates, but {theirs} {width}")))
}

/// The basis past its leading zero rows, over one denominator.
struct Candidate {
    vectors: IntMatrix,
    denominator: Integer,
    zero_rows: usize,
}

impl Candidate {
    fn new(basis: &Matrix) -> Self {
        let (mut rows, denominator) = basis.over_denominator();
        let zero_rows = rows.rows().take_while(|row| scalar::is_zero(row)).count();
        Self { vectors: rows.split_off(zero_rows), denominator: denominator.into(), zero_rows }
    }

    /// The number that the input's reader gives to vector `at`.
    fn number(&self, at: usize) -> usize {
        self.zero_rows + at + 1
    }

    fn unreduced(&self, ctx: &Context) -> Result<Option<String>> {
        ctx.phase("checking reducedness")?;
        // One vector more than there are coordinates already holds a violation.
        let most = self.vectors.ncols() + 1;
        let first = (self.vectors.nrows() > most).then(|| self.vectors.select_rows(0..most));
        let violation = match first.as_ref().unwrap_or(&self.vectors) {
            vectors if vectors.nrows() == 0 => None,
            vectors => certify::violation(vectors, ctx)?,
        };
        let shift = scalar::log2(&self.denominator);
        ctx.record(|report| report.profile.iter_mut().for_each(|log| *log -= shift));
        Ok(violation.map(|mut violation| {
            let (Violation::Dependent { vector }
            | Violation::Coefficient { vector, .. }
            | Violation::Lovasz { vector }) = &mut violation;
            *vector += self.zero_rows;
            if let Violation::Coefficient { earlier, .. } = &mut violation {
                *earlier += self.zero_rows;
            }
            violation.to_string()
        }))
    }

    fn not_kernel_of(
        &self,
        equations: &IntMatrix,
        modulus: Option<&Integer>,
        ctx: &Context,
    ) -> Result<Option<String>> {
        ctx.phase("checking the kernel")?;
        let Self { vectors, denominator, .. } = self;
        let fractional = |row: &[Integer]| row.iter().any(|x| !(x % denominator).is_zero());
        if let Some(at) = vectors.rows().position(fractional) {
            return Ok(Some(format!("vector {} is not integral", self.number(at))));
        }
        if let Some(at) = span::first_non_solution(equations, vectors, modulus, ctx)? {
            return Ok(Some(format!("vector {} is not in the kernel", self.number(at))));
        }
        let (count, n) = (vectors.nrows(), equations.ncols());
        // Independent solutions bound the rank from above, so a minor of that size settles it.
        let dimension = match modulus {
            Some(_) => n,
            None if rank_lower_bound(equations, ctx)? + count == n => count,
            None => n - rank_profile(equations, ctx)?.rank(),
        };
        if count != dimension {
            return Ok(Some(format!(
                "not the whole kernel: its dimension is {dimension}, and the basis's is {count}"
            )));
        }
        let index = match modulus {
            _ if count == 0 => Integer::ONE,
            Some(modulus) => span::index_modulo(vectors, equations, modulus, ctx)?,
            None => span::saturation_index(vectors, ctx)?,
        };
        Ok((!index.is_one()).then(|| match scalar::bits(&index) {
            ..=128 => format!("not the whole kernel: a sublattice of index {index}"),
            bits => format!("not the whole kernel: a sublattice whose index has {bits} bits"),
        }))
    }

    fn not_same_as(&self, generators: &Matrix, ctx: &Context) -> Result<Option<String>> {
        ctx.phase("comparing the lattices")?;
        let (mut generators, denominator) = generators.over_denominator();
        let mut vectors = self.vectors.clone();
        let denominator = Integer::from(denominator);
        if denominator != self.denominator {
            vectors.rows_mut().flatten().for_each(|x| *x *= &denominator);
            generators.rows_mut().flatten().for_each(|x| *x *= &self.denominator);
        }
        let detail =
            span::difference(&vectors, &generators, ctx)?.map(|difference| match difference {
                Difference::Rank(rank) => {
                    format!("the other has rank {rank}, and the basis {}", vectors.nrows())
                }
                Difference::Outside(at) => {
                    format!("row {} of the other is no integer combination of the basis", at + 1)
                }
                Difference::Sublattice => "the other is only a part of the basis's".into(),
            });
        Ok(detail.map(|detail| format!("not the same lattice: {detail}")))
    }
}
