//! Pictures, as SVG.

mod chart;
mod panels;

use crate::{Analysis, Report};
use chart::{Chart, Series, Stroke};
use panels::{LOG_NORM, POSITION, by_position};

impl Report {
    /// An SVG picture of [`Report::profile`]. It needs the feature `plot`.
    ///
    /// ```
    /// use ortholat::{LllOptions, Matrix, lll};
    ///
    /// let report = lll(&Matrix::from_rows([[4, 0], [4, 2]])?, &LllOptions::default())?.report;
    /// assert!(report.profile_svg().starts_with("<svg"));
    /// # Ok::<(), ortholat::Error>(())
    /// ```
    pub fn profile_svg(&self) -> String {
        let slope = self.slope().map_or(String::new(), |slope| format!(", slope {slope:.4}"));
        let title = match self.root_hermite_factor() {
            Some(factor) => {
                format!("Gram–Schmidt profile (root Hermite factor {factor:.4}{slope})")
            }
            None => "Gram–Schmidt profile (no vectors)".into(),
        };
        let mut chart = Chart::new(title, POSITION, LOG_NORM);
        chart.add(Series::new("", chart::BLUE, Stroke::Beaded, by_position(&self.profile)));
        chart::render(&[vec![chart]], 760)
    }
}

impl Analysis {
    /// An SVG picture of the profile's evolution, the potentials against the swaps, and the sweep if
    /// there was one. It needs the feature `plot`.
    ///
    /// ```
    /// use ortholat::{AnalyzeOptions, Matrix, analyze};
    ///
    /// let analysis = analyze(&Matrix::from_rows([[6, 10, 15]])?, &AnalyzeOptions::default())?;
    /// assert!(analysis.svg().contains("Potentials"));
    /// # Ok::<(), ortholat::Error>(())
    /// ```
    pub fn svg(&self) -> String {
        let mut rows = vec![panels::profiles(self), panels::potentials(self)];
        if !self.sweep.is_empty() {
            rows.push(vec![panels::sweep(self)]);
        }
        chart::render(&rows, 1160)
    }
}
