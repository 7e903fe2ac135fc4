//! One run of the exact LLL, observed swap by swap.

use dashu::integer::UBig;

use super::{
    Analysis, Potential, Profile, SwapBounds,
    history::{History, Step},
    norms::Norms,
    potential::{self, Promise},
};
use crate::{
    Error, Matrix, Result,
    arith::{IntMatrix, scalar},
    job::context::Context,
    reduce::exact::{integral_gso::IntegralGso, observed_lll},
};

/// The most memory that the exact Gram–Schmidt data may take, in bits.
const MAX_BITS: f64 = (1u64 << 35) as f64;

pub(super) struct Run {
    pub basis: IntMatrix,
    pub before: Norms,
    pub after: Norms,
    pub steps: Vec<Step>,
    pub promise: Promise,
}

impl Run {
    pub fn observe(rows: IntMatrix, ctx: &Context) -> Result<Self> {
        ctx.phase("orthogonalizing")?;
        let (n, width) = (rows.nrows(), rows.ncols());
        let before = Norms::new(orthogonalize(&rows, ctx)?.minors());
        let promise = Promise::new(&ctx.delta);
        let (mut after, mut steps) = (before.clone(), Vec::new());
        ctx.phase("reducing")?;
        let (basis, _) = observed_lll(rows, width, &ctx.delta, ctx, |i, gso| {
            // A swap changes no other minor, not even those of the vectors yet to be reached.
            let old_ranks = after.ranks.clone();
            let old_minor = after.swap(i, gso.minors()[i].clone());
            let fell_short = |&k: &usize| !promise.kept(k, i, &old_ranks, &old_minor, &after);
            steps.push(Step {
                index: i - 1,
                log_norms: [after.log(i - 1), after.log(i)],
                ranks: [after.ranks[i - 1], after.ranks[i]],
                shortfalls: (1..=n).filter(fell_short).collect(),
            });
            ctx.advance((gso.len() - 1) as f64 / n as f64)
        })?;
        Ok(Self { basis, before, after, steps, promise })
    }

    /// The analysis of the rows divided by `denominator`, as a lattice.
    pub fn into_analysis(
        self,
        split: Option<usize>,
        denominator: &UBig,
        ctx: &Context,
    ) -> Analysis {
        let shift = scalar::log2(&denominator.clone().into());
        let potentials = self.potentials(shift);
        let bounds = potentials.iter().filter_map(|p| Some((p.k, p.bound?)));
        let (best, potential) = bounds.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        let classical = self.promise.swap_bound(potentials.len(), &self.before, &self.after);
        let unmet = vec!["the input is a lattice, not an embedding".into()];
        let split = split.unwrap_or(best);
        let [before, after] = [&self.before, &self.after].map(|x| profile(x, split, shift));
        let swaps = self.steps.len() as u64;
        ctx.record(|report| {
            report.swaps = swaps;
            report.proof = "exact arithmetic";
            report.profile.clone_from(&after.log_norms);
        });
        let mut steps = self.steps;
        steps.iter_mut().flat_map(|step| &mut step.log_norms).for_each(|log| *log -= shift);
        let history = History {
            log_norms: before.log_norms.clone(),
            ranks: self.before.ranks,
            steps,
            #[cfg(feature = "plot")]
            theta: self.promise.theta,
        };
        Analysis {
            swaps,
            bounds: SwapBounds { classical, potential, theorem: None, unmet },
            potentials,
            split,
            before,
            after,
            basis: Matrix::from_scaled(self.basis, denominator),
            scale: None,
            provable_bits: None,
            found_kernel: None,
            sweep: Vec::new(),
            report: ctx.report(),
            history,
        }
    }

    fn potentials(&self, shift: f64) -> Vec<Potential> {
        let n = self.basis.nrows();
        let mut missed = vec![(0, None); n + 1];
        for (number, step) in (1..).zip(&self.steps) {
            for &k in &step.shortfalls {
                missed[k].0 += 1;
                missed[k].1.get_or_insert(number);
            }
        }
        let (first, last) = (log_norms(&self.before, shift), log_norms(&self.after, shift));
        let summary = |k: usize| {
            let (shortfalls, first_shortfall) = missed[k];
            let monotone = shortfalls == 0;
            Potential {
                k,
                start: potential::value(&first, &self.before.ranks, k),
                end: potential::value(&last, &self.after.ranks, k),
                monotone,
                shortfalls,
                first_shortfall,
                bound: monotone.then(|| self.promise.swap_bound(k, &self.before, &self.after)),
            }
        };
        (1..=n).map(summary).collect()
    }
}

/// The exact Gram–Schmidt data of independent rows.
fn orthogonalize(rows: &IntMatrix, ctx: &Context) -> Result<IntegralGso> {
    check_size(rows)?;
    let mut gso = IntegralGso::default();
    for (i, row) in rows.rows().enumerate() {
        ctx.advance((i as f64 / rows.nrows() as f64).powi(3))?;
        gso.push(rows.rows().take(i + 1).map(|other| scalar::dot(row, other)).collect());
        if gso.minors()[i + 1].is_zero() {
            return Err(Error::Invalid(format!(
                "row {} depends linearly on those before it, and the potentials need a basis",
                i + 1
            )));
        }
    }
    Ok(gso)
}

/// Refuses rows whose n²/2 Gram–Schmidt coefficients may not fit in memory.
pub(super) fn check_size(rows: &IntMatrix) -> Result<()> {
    // A minor is about the square of a determinant, which takes one entry from each of some rows,
    // and one from each of some columns.
    let by_rows: usize = rows.rows().filter_map(|row| row.iter().map(scalar::bits).max()).sum();
    let longest = |j: usize| rows.rows().map(|row| scalar::bits(&row[j])).max();
    let by_columns: usize = (0..rows.ncols()).filter_map(longest).sum();
    if (rows.nrows() as f64).powi(2) * by_rows.min(by_columns) as f64 > MAX_BITS {
        return Err(Error::Limit("the exact Gram–Schmidt data could take more than 4 GiB".into()));
    }
    Ok(())
}

fn log_norms(norms: &Norms, shift: f64) -> Vec<f64> {
    (0..norms.ranks.len()).map(|i| norms.log(i) - shift).collect()
}

fn profile(norms: &Norms, split: usize, shift: f64) -> Profile {
    let ascending = norms.ascending();
    let (small, large) = ascending.split_at(ascending.len() - split);
    let edge = small.last().zip(large.first());
    let separated = large.iter().all(|&i| i >= small.len())
        && edge.is_none_or(|(&i, &j)| norms.compare(i, j).is_lt());
    let mut large = large.to_vec();
    large.sort_unstable();
    Profile { log_norms: log_norms(norms, shift), large, separated }
}
