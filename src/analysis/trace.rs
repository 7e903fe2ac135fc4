//! The swaps of a run, one by one.

use super::{Analysis, potential};

/// One swap of [`Analysis::trace`], which has an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Swap {
    /// The vectors at this index, counted from 0, and at the next were exchanged.
    pub index: usize,
    /// log₂ of their Gram–Schmidt norms before the swap.
    pub before: [f64; 2],
    /// The same after it. No other norm changes.
    pub after: [f64; 2],
    /// Π₁ to Πₙ after the swap.
    pub potentials: Vec<f64>,
    /// The k, in ascending order, for which Πₖ fell by less than log₂(1/√δ).
    pub shortfalls: Vec<usize>,
}

impl Analysis {
    /// The swaps, in order.
    ///
    /// ```
    /// use ortholat::{AnalyzeOptions, Matrix, analyze};
    ///
    /// let analysis = analyze(&Matrix::from_rows([[6, 10, 15]])?, &AnalyzeOptions::default())?;
    /// assert_eq!(analysis.trace().len() as u64, analysis.swaps);
    /// assert!(analysis.trace().all(|swap| swap.after[0] < swap.before[0]));
    /// # Ok::<(), ortholat::Error>(())
    /// ```
    pub fn trace(&self) -> impl ExactSizeIterator<Item = Swap> {
        let mut previous = self.history.log_norms.clone();
        self.history.replay(move |step, log_norms, ranks| {
            let before = [previous[step.index], previous[step.index + 1]];
            previous.copy_from_slice(log_norms);
            let potentials = (1..=ranks.len()).map(|k| potential::value(log_norms, ranks, k));
            Swap {
                index: step.index,
                before,
                after: step.log_norms,
                potentials: potentials.collect(),
                shortfalls: step.shortfalls.clone(),
            }
        })
    }

    /// The trace as CSV: a header, then a row a swap.
    ///
    /// The columns are `swap` and `position` (of the first of the two vectors), both counted from 1;
    /// `first_before`, `second_before`, `first_after` and `second_after` (log₂ of the two norms);
    /// `potential_1` to `potential_n`; and `shortfalls`, separated by spaces.
    ///
    /// ```
    /// use ortholat::{AnalyzeOptions, Matrix, analyze};
    ///
    /// let analysis = analyze(&Matrix::from_rows([[6, 10, 15]])?, &AnalyzeOptions::default())?;
    /// assert_eq!(analysis.trace_csv().lines().count() as u64, 1 + analysis.swaps);
    /// # Ok::<(), ortholat::Error>(())
    /// ```
    pub fn trace_csv(&self) -> String {
        let mut csv =
            String::from("swap,position,first_before,second_before,first_after,second_after,");
        csv.extend((1..=self.history.ranks.len()).map(|k| format!("potential_{k},")));
        csv += "shortfalls\n";
        for (number, swap) in (1u64..).zip(self.trace()) {
            csv += &format!("{number},{},", swap.index + 1);
            let numbers = swap.before.iter().chain(&swap.after).chain(&swap.potentials);
            csv.extend(numbers.map(|x| format!("{x:.9},")));
            csv += &swap.shortfalls.iter().map(usize::to_string).collect::<Vec<_>>().join(" ");
            csv.push('\n');
        }
        csv
    }
}
