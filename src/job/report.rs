//! What a job says about how it reached its answer.

use std::time::Duration;

/// How an answer was reached. It is for people: the wording and the figures may change.
///
/// ```
/// use ortholat::{LllOptions, Matrix, lll};
///
/// let report = lll(&Matrix::from_rows([[4, 0], [4, 2]])?, &LllOptions::default())?.report;
/// assert_eq!(report.profile.len(), 2);
/// # Ok::<(), ortholat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The methods that ran, in order of first use.
    pub route: Vec<&'static str>,
    /// The highest working precision, in bits; 53 if doubles were enough.
    pub precision: usize,
    /// The swaps made.
    pub swaps: u64,
    /// The time that each phase took.
    pub phases: Vec<(&'static str, Duration)>,
    /// How the basis was proved reduced; empty if there was nothing to prove.
    pub proof: &'static str,
    /// The base-2 logarithms of the basis's Gram–Schmidt norms, approximately.
    pub profile: Vec<f64>,
}

impl Report {
    /// The fall of the profile from one vector to the next, by least squares; `None` with fewer than two. The lower
    /// it is, the stronger the reduction.
    pub fn slope(&self) -> Option<f64> {
        (self.profile.len() > 1).then(|| slope(&self.profile))
    }

    /// (‖b₁‖ / det^(1/n))^(1/n) for the basis of n vectors; `None` if there are none.
    pub fn root_hermite_factor(&self) -> Option<f64> {
        let n = self.profile.len() as f64;
        let mean = self.profile.iter().sum::<f64>() / n;
        self.profile.first().map(|first| ((first - mean) / n).exp2())
    }
}

/// As [`Report::slope`], but 0 with fewer than two vectors.
pub(crate) fn slope(profile: &[f64]) -> f64 {
    let n = profile.len() as f64;
    let moment = profile.iter().enumerate().map(|(i, norm)| ((n - 1.0) / 2.0 - i as f64) * norm);
    12.0 * moment.sum::<f64>() / (n * (n * n - 1.0)).max(1.0)
}
