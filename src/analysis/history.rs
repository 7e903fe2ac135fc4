//! The record of a run, and its replay.

/// What one swap changed: the norms at `index` and the next position.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub index: usize,
    pub log_norms: [f64; 2],
    pub ranks: [usize; 2],
    pub shortfalls: Vec<usize>,
}

/// The norms at some moment with their exact ranks, and the steps of the whole run.
#[derive(Clone, Debug)]
pub(super) struct History {
    pub log_norms: Vec<f64>,
    pub ranks: Vec<usize>,
    pub steps: Vec<Step>,
    #[cfg(feature = "plot")]
    pub theta: f64,
}

impl History {
    /// Maps each step, with the logarithms of the norms and their ranks after it.
    pub fn replay<T>(
        &self,
        mut view: impl FnMut(&Step, &[f64], &[usize]) -> T,
    ) -> impl ExactSizeIterator<Item = T> {
        let (mut log_norms, mut ranks) = (self.log_norms.clone(), self.ranks.clone());
        self.steps.iter().map(move |step| {
            let pair = step.index..step.index + 2;
            // The other norms keep their order: close the old pair's gaps, and open the new one's.
            let old = [ranks[pair.start], ranks[pair.start + 1]];
            let [a, b] = step.ranks;
            for rank in &mut ranks {
                *rank -= old.iter().filter(|&gone| gone < rank).count();
                for taken in [a.min(b), a.max(b)] {
                    *rank += usize::from(*rank >= taken);
                }
            }
            ranks[pair.clone()].copy_from_slice(&step.ranks);
            log_norms[pair].copy_from_slice(&step.log_norms);
            view(step, &log_norms, &ranks)
        })
    }
}
