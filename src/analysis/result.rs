//! What an analysis reports.

use super::history::History;
use crate::{Integer, Matrix, Report};

/// The answer of [`analyze`](crate::analyze), which has an example. The basis has n vectors, and
/// θ = log₂(1/√δ) is the fall in potential that each swap promises.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// The swaps made.
    pub swaps: u64,
    /// Upper bounds on `swaps`.
    pub bounds: SwapBounds,
    /// Π₁ to Πₙ. The last is the classical potential.
    pub potentials: Vec<Potential>,
    /// How many Gram–Schmidt norms the profiles count as large: the rank of M, or for a lattice the
    /// k that gives [`SwapBounds::potential`].
    pub split: usize,
    /// The Gram–Schmidt norms of the input.
    pub before: Profile,
    /// The Gram–Schmidt norms of the output.
    pub after: Profile,
    /// The reduced basis. For an embedding its rows are (K·x·Mᵀ | x).
    pub basis: Matrix,
    /// The factor K; `None` for a lattice.
    pub scale: Option<Integer>,
    /// log₂ of the provable scale; `None` for a lattice.
    pub provable_bits: Option<f64>,
    /// Whether the rows (0 | x) of `basis` span the whole kernel; `None` for a lattice.
    pub found_kernel: Option<bool>,
    /// If asked for, runs at scales from 1 to at least the tenth power of the provable one, in
    /// ascending order.
    pub sweep: Vec<SweepPoint>,
    /// How the answer was reached.
    pub report: Report,
    pub(super) history: History,
}

/// Upper bounds on the number of swaps, each rounded up and none below the count.
///
/// ```
/// use ortholat::{AnalyzeOptions, Matrix, analyze};
///
/// let bounds = analyze(&Matrix::from_rows([[0, 10, 15]])?, &AnalyzeOptions::default())?.bounds;
/// assert_eq!(bounds.theorem, None);
/// assert!(bounds.unmet[0].contains("leading minor"));
/// # Ok::<(), ortholat::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SwapBounds {
    /// The fall of the classical potential over the run, divided by θ.
    pub classical: f64,
    /// The least such quotient among the potentials that were monotone (Theorem 3.3).
    pub potential: f64,
    /// (k·(n − k/2)·log₂‖M‖ + k³ + k·(n − k)) / θ for a k×n matrix M, whose rows and columns are at
    /// most ‖M‖ long (Theorem 4.3). `None` unless all its hypotheses are known to hold.
    pub theorem: Option<f64>,
    /// Why `theorem` is `None`: a sentence for each hypothesis that fails or is not known to hold.
    /// The wording may change.
    pub unmet: Vec<String>,
}

/// The k-th potential over a run.
///
/// Call the k largest Gram–Schmidt norms large, the later of two equal ones being the larger. With
/// ℓ₁ < … < ℓₖ their positions and s₁ < … < sₙ₋ₖ the others, counted from 1,
/// Πₖ = Σ (k − j)·log₂‖b\*(ℓⱼ)‖ − Σ i·log₂‖b\*(sᵢ)‖ + Σ sᵢ.
///
/// ```
/// use ortholat::{AnalyzeOptions, Matrix, analyze};
///
/// let mut options = AnalyzeOptions::default();
/// options.lattice = true;
/// let basis = Matrix::from_rows([[1024, 0, 0], [32, 1, 0], [0, 0, 512]])?;
/// let first = &analyze(&basis, &options)?.potentials[0];
/// assert!(first.end > first.start && !first.monotone);
/// # Ok::<(), ortholat::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Potential {
    /// The number of large norms.
    pub k: usize,
    /// Πₖ of the input.
    pub start: f64,
    /// Πₖ of the output.
    pub end: f64,
    /// Whether Πₖ fell by at least log₂(1/√δ) at every swap.
    pub monotone: bool,
    /// The number of swaps at which it did not.
    pub shortfalls: u64,
    /// The first of them, counted from 1.
    pub first_shortfall: Option<u64>,
    /// (`start` − `end`) / log₂(1/√δ), rounded up, if `monotone`: a bound on the swaps.
    pub bound: Option<f64>,
}

/// The Gram–Schmidt norms of a basis, split into small and large.
///
/// ```
/// use ortholat::{AnalyzeOptions, Matrix, analyze};
///
/// let analysis = analyze(&Matrix::from_rows([[6, 10, 15]])?, &AnalyzeOptions::default())?;
/// assert_eq!((analysis.before.large, analysis.after.large), (vec![0], vec![2]));
/// assert!(analysis.after.separated);
/// # Ok::<(), ortholat::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// log₂ of each norm.
    pub log_norms: Vec<f64>,
    /// The ascending indices in `log_norms` of the [`Analysis::split`] largest.
    pub large: Vec<usize>,
    /// Whether the large norms come last and are strictly above all the others, as
    /// Proposition 4.2 says of the output.
    pub separated: bool,
}

/// One run of a sweep.
///
/// ```
/// use ortholat::{AnalyzeOptions, Matrix, analyze};
///
/// let mut options = AnalyzeOptions::default();
/// options.sweep = true;
/// let analysis = analyze(&Matrix::from_rows([[100003, 314159, 271828]])?, &options)?;
/// assert!(!analysis.sweep[0].found_kernel);
/// assert!(analysis.first_found().unwrap().scale_bits > 0);
/// assert_eq!(analysis.settled().unwrap().swaps, analysis.swaps);
/// # Ok::<(), ortholat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The scale is 2 to this power.
    pub scale_bits: usize,
    /// The swaps made.
    pub swaps: u64,
    /// Whether the reduced basis contains a basis of the kernel.
    pub found_kernel: bool,
}
