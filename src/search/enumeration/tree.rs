//! What is enumerated.

/// The integer x for which Σₖ `norms[k]`·(xₖ − cₖ)² is small, where cₖ = `centre[k]` − Σⱼ xⱼ·μⱼₖ over j > k.
#[derive(Clone, Default)]
pub(crate) struct Tree {
    /// Row j starts at j·n, and has μⱼₖ for k < j.
    pub mu: Vec<f64>,
    pub norms: Vec<f64>,
    /// With none, the centre is zero, and only the x whose last non-zero entry is positive are found, and zero.
    pub centre: Option<Vec<f64>>,
    /// The terms from k on may take only this share of the bound. With none, nothing is pruned.
    pub pruning: Option<Vec<f64>>,
}

impl Tree {
    pub fn len(&self) -> usize {
        self.norms.len()
    }

    /// μⱼₖ for k < j.
    pub fn row(&self, j: usize) -> &[f64] {
        &self.mu[j * self.len()..][..j]
    }

    pub fn share(&self, level: usize) -> f64 {
        self.pruning.as_ref().map_or(1.0, |shares| shares[level])
    }

    pub fn profile(&self) -> Vec<f64> {
        self.norms.iter().map(|norm| norm.log2() / 2.0).collect()
    }

    /// The sum for the `last` coefficients, and the centres that they leave for the others.
    pub fn node(&self, last: &[i32]) -> (f64, Vec<f64>) {
        let mut centres = self.centre.clone().unwrap_or_else(|| vec![0.0; self.len()]);
        let mut length = 0.0;
        for &x in last.iter().rev() {
            let (x, centre) = (f64::from(x), centres.pop().unwrap_or(0.0));
            let level = centres.len();
            length += self.norms[level] * (x - centre) * (x - centre);
            centres.iter_mut().zip(self.row(level)).for_each(|(centre, mu)| *centre -= x * mu);
        }
        (length, centres)
    }
}
