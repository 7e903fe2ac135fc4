//! The potentials and swap bounds of Chen, Stehlé and Villard, "Computing an LLL-reduced basis of
//! the orthogonal lattice", measured on the exact LLL. Theorem numbers are that paper's.

mod history;
mod norms;
#[cfg(feature = "plot")]
mod plot;
mod potential;
mod result;
mod run;
mod sweep;
mod theorem;
mod trace;

pub use result::{Analysis, Potential, Profile, SwapBounds, SweepPoint};
pub use trace::Swap;

use crate::{
    Error, Matrix, Options, Result, Scale, arith::scalar, job::context::Context,
    kernel::embedding::Embedding,
};
use run::Run;
use theorem::quarters;

/// The most vectors to analyse.
const MAX_VECTORS: usize = 1000;

/// The most entries in the matrix, zeros included.
const MAX_ENTRIES: usize = 1 << 24;

/// What [`analyze`] runs.
///
/// ```
/// let mut options = ortholat::AnalyzeOptions::default();
/// assert_eq!(options.common.delta.to_string(), "3/4");
/// options.scale = "2^100".parse()?;
/// # Ok::<(), ortholat::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AnalyzeOptions {
    /// δ, threads and hook. Here δ is 3/4 by default, and η is not read: it is always 1/2.
    pub common: Options,
    /// The embedding's factor K. A fixed one that is too small is analysed like any other. The
    /// heuristic and doubling ones start afresh at each trial, and the last trial is reported.
    pub scale: Scale,
    /// Reduce the matrix's own rows, which must be independent, instead of its embedding.
    /// `scale` is then not read.
    pub lattice: bool,
    /// Also count the swaps over a range of scales. This cannot go with `lattice`.
    pub sweep: bool,
}

impl Default for AnalyzeOptions {
    fn default() -> Self {
        let common = Options { delta: quarters(3), eta: quarters(2), ..Options::default() };
        Self { common, scale: Scale::default(), lattice: false, sweep: false }
    }
}

/// Runs the textbook LLL in exact arithmetic on the rows of (K·Mᵀ | I), and measures it swap by
/// swap against the bounds of Chen, Stehlé and Villard.
///
/// The algorithm is their Algorithm 1: it size-reduces a vector fully, wherever |μ| > 1/2, before
/// it tests Lovász's condition. M may have any rank; a row with fractions is first multiplied by
/// their least common denominator. Which norms are large, whether a potential fell by enough and
/// whether a hypothesis holds are decided exactly. Logarithms are to base 2 and are rounded.
///
/// # Errors
///
/// [`Error::Invalid`] for a scale below 1, for δ outside (1/4, 1), and with `lattice` for dependent
/// rows or a sweep. [`Error::Limit`] for more than 1000 vectors or 2²⁴ entries, or if the exact
/// Gram–Schmidt data could take more than 4 GiB.
///
/// ```
/// use ortholat::{AnalyzeOptions, Matrix, analyze};
///
/// let equation = Matrix::from_rows([[1009, 2003, 3001, 4001]])?;
/// let analysis = analyze(&equation, &AnalyzeOptions::default())?;
/// assert_eq!(analysis.found_kernel, Some(true));
/// assert!(analysis.swaps as f64 <= analysis.bounds.potential);
/// assert!(analysis.bounds.potential < analysis.bounds.classical);
/// # Ok::<(), ortholat::Error>(())
/// ```
pub fn analyze(matrix: &Matrix, options: &AnalyzeOptions) -> Result<Analysis> {
    let vectors = if options.lattice { matrix.nrows() } else { matrix.ncols() };
    if vectors > MAX_VECTORS || matrix.nrows().saturating_mul(matrix.ncols()) > MAX_ENTRIES {
        return Err(Error::Limit(format!(
            "the analysis takes at most {MAX_VECTORS} vectors and {MAX_ENTRIES} entries"
        )));
    }
    if options.lattice && options.sweep {
        return Err(Error::Invalid("a sweep varies the scale, and a lattice has none".into()));
    }
    let common = Options { eta: quarters(2), ..options.common.clone() };
    // Only a sweep has work for a second thread.
    let work = if options.sweep { usize::MAX } else { 0 };
    Context::run(&common, matrix, work, |ctx| {
        ctx.route("exact LLL");
        if options.lattice { of_lattice(matrix, ctx) } else { of_embedding(matrix, options, ctx) }
    })
}

fn of_lattice(matrix: &Matrix, ctx: &Context) -> Result<Analysis> {
    let (rows, denominator) = matrix.over_denominator();
    Ok(Run::observe(rows, ctx)?.into_analysis(None, &denominator, ctx))
}

fn of_embedding(matrix: &Matrix, options: &AnalyzeOptions, ctx: &Context) -> Result<Analysis> {
    let embedding = Embedding::new(&matrix.numerators(), ctx)?;
    let mut scale = embedding.first_scale(&options.scale)?;
    let mut run = Run::observe(embedding.rows(&scale, None)?, ctx)?;
    while !embedding.reveals_kernel(&run.basis) {
        let Some(next) = embedding.next_scale(&options.scale, &scale)? else { break };
        scale = next;
        run = Run::observe(embedding.rows(&scale, None)?, ctx)?;
    }
    let found_kernel = embedding.reveals_kernel(&run.basis);
    let (theorem, unmet) = theorem::bound(&embedding, &scale, &run, ctx)?;
    let sweep = if options.sweep { sweep::sweep(&embedding, ctx)? } else { Vec::new() };
    let analysis = run.into_analysis(Some(embedding.rank), &1u8.into(), ctx);
    Ok(Analysis {
        scale: Some(scale),
        provable_bits: Some(scalar::log2(&embedding.provable)),
        found_kernel: Some(found_kernel),
        bounds: SwapBounds { theorem, unmet, ..analysis.bounds },
        sweep,
        ..analysis
    })
}
