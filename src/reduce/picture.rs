//! From exact vectors to a tableau, in doubles or at any precision, and from its transform back.

use super::{
    Halt, Step,
    factor::{Factor, floors, potential},
    tableau::Tableau,
    transform::Transform,
};
use crate::{
    arith::{
        IntMatrix, Planes,
        cholesky::Cholesky,
        float::{Floats, power_of_two},
        scalar,
    },
    context::Context,
};

/// A steeper fall is shown as this one; the next round finds the rest.
const SMALLEST_RATIO: f64 = 1e-36;
/// A precise picture is size-reduced in integers if a coefficient has more bits than this.
const COEFFICIENT_BITS: usize = 30;

/// A tableau of the vectors `first`·B, with row i scaled by 2^−`scales[i]`.
pub(super) struct Picture {
    pub tableau: Tableau,
    profile: Vec<f64>,
    /// The sum of the bit lengths of the rows of B.
    pub length: i64,
    scales: Vec<i64>,
    first: Option<Planes>,
}

impl Picture {
    /// If the profile rises by more than `rise` bits to its end, the rise is squeezed out: long
    /// vectors are scaled down behind walls, and so reduced only by long multiples of short ones.
    /// That keeps the transform within doubles. `variation` moves the walls that cut a slope.
    pub fn from_factor(factor: &Factor, rise: f64, variation: usize) -> Self {
        let profile = factor.profile();
        let scales = squeeze(&profile, rise, variation);
        let exponents: Vec<i64> =
            factor.exponents.iter().zip(&scales).map(|(e, s)| e - s).collect();
        let inverses: Vec<f64> = (0..factor.len()).map(|j| 1.0 / factor.lower[(j, j)]).collect();
        let fill = |i: usize, row: &mut [f64]| {
            let columns = factor.lower.row(i).iter().zip(&inverses).zip(&exponents);
            for (mu, ((x, inverse), e)) in row.iter_mut().zip(columns) {
                *mu = x * inverse * power_of_two((exponents[i] - e).min(500));
            }
        };
        let ratio = |i: usize| {
            if scales[i] == scales[i - 1] {
                factor.ratio(i).max(SMALLEST_RATIO)
            } else {
                f64::INFINITY
            }
        };
        Self {
            tableau: Tableau::new(factor.len(), fill, ratio),
            profile,
            length: factor.exponents.iter().sum(),
            scales,
            first: None,
        }
    }

    /// Every coefficient is right to about 2⁻⁵⁰, however ill-conditioned `rows` are. `loss` is a
    /// guess at log₂ of their condition number. If `stuck`, the size reduction is left to integers too.
    pub fn precise(rows: IntMatrix, loss: usize, stuck: bool, ctx: &Context) -> Step<Self> {
        let (n, sizes) = (rows.nrows(), rows.row_bits());
        let (least, most) = (sizes.iter().min().unwrap_or(&0), sizes.iter().max().unwrap_or(&0));
        let start = 2 * (most - least + loss) + 80;
        let cut = most.saturating_sub(4 * (start + 2 * n));
        // Independent integer vectors have a volume of at least 1, which bounds their condition.
        let limit = 2 * start + 4 * n * (most - cut + 16);
        let rows = if cut > 0 { rows.shifted(-(cut as i64)) } else { rows };
        let gram = rows.times_transpose(&rows);
        drop(rows);
        let Cholesky { mut lower, precision, .. } =
            Cholesky::accurate(&gram, 56, start, limit, ctx)?.ok_or(Halt::Stalled)?;
        let diagonal: Vec<usize> = (0..n).map(|i| scalar::bits(&lower[(i, i)])).collect();
        let allowed = if stuck { 1 } else { COEFFICIENT_BITS };
        let large = |i: usize| (0..i).any(|j| scalar::bits(&lower[(i, j)]) > diagonal[j] + allowed);
        let first = (0..n).any(large).then(|| size_reduce(&mut lower, ctx)).transpose()?;

        let relative = |i: usize, j: usize| scalar::to_float(&lower[(i, j)], diagonal[j] as i64);
        let leading: Vec<f64> = (0..n).map(|j| relative(j, j)).collect();
        let fill = |i: usize, row: &mut [f64]| {
            row.iter_mut().enumerate().for_each(|(j, mu)| *mu = relative(i, j) / leading[j]);
        };
        let ratio = |i: usize| {
            let norm = scalar::to_float(&lower[(i, i)], diagonal[i - 1] as i64);
            (norm / leading[i - 1]).powi(2).max(SMALLEST_RATIO)
        };
        let unit = (crate::arith::cholesky::gram_bits(&gram) / 2 + cut) as f64 - precision as f64;
        let profile = (0..n).map(|i| leading[i].log2() + diagonal[i] as f64 + unit).collect();
        Ok(Self {
            tableau: Tableau::new(n, fill, ratio),
            profile,
            length: sizes.iter().sum::<usize>() as i64,
            scales: vec![0; n],
            first,
        })
    }

    pub fn walls(&self) -> usize {
        self.scales.windows(2).filter(|pair| pair[0] != pair[1]).count()
    }

    pub fn is_squeezed(&self) -> bool {
        self.walls() > 0
    }

    /// Whether the tableau shows the vectors as they are.
    pub fn is_direct(&self) -> bool {
        self.first.is_none() && !self.is_squeezed()
    }

    pub fn potential(&self) -> f64 {
        potential(&self.profile)
    }

    /// The exact, unimodular transform that the tableau has reached.
    pub fn transform(&self) -> Transform {
        let entries = Planes::from_floats(&self.tableau.rows, self.tableau.n, self.tableau.n);
        match &self.first {
            Some(first) => Transform::integral(entries.times(first)),
            None => Transform { entries, scales: self.scales.clone(), fraction: 0 },
        }
    }
}

/// Rising exponents to scale the rows down by.
fn squeeze(profile: &[f64], rise: f64, variation: usize) -> Vec<i64> {
    let floors = floors(profile);
    let mut scales = vec![0; profile.len()];
    if floors.last().zip(floors.first()).is_none_or(|(last, first)| last - first <= rise) {
        return scales;
    }
    let longest_slope = (12 + variation % 5) as f64;
    let (mut top, mut base) = (profile[0], floors[0]);
    for i in 1..profile.len() {
        // No swap would cross a gap. A long slope gets a wall too, though swaps may wait at it.
        if floors[i] > top + 2.0 || floors[i] > base + longest_slope {
            base = floors[i];
        }
        scales[i] = (base - floors[0]) as i64;
        top = top.max(profile[i]);
    }
    scales
}

/// Size-reduces the rows of a lower triangular matrix, and returns the transform.
fn size_reduce(lower: &mut IntMatrix, ctx: &Context) -> Step<Planes> {
    let n = lower.nrows();
    let mut rows = std::mem::take(lower).beside(IntMatrix::identity(n)).into_rows();
    for i in 1..n {
        ctx.poll()?;
        let (earlier, later) = rows.split_at_mut(i);
        for (j, pivot) in earlier.iter().enumerate().rev() {
            let quotient = scalar::nearest_quotient(&later[0][j], &pivot[j]);
            if !quotient.is_zero() {
                scalar::subtract_multiple(&mut later[0], &quotient, pivot);
            }
        }
    }
    let rows = IntMatrix::from_rows(2 * n, rows);
    *lower = rows.block(0..n, 0..n);
    Ok(Planes::from_int(&rows.block(0..n, n..2 * n)))
}

/// The first `ncols` columns of a matrix of integers of any size held in doubles, row i times
/// 2^`shift(i)`.
pub(super) fn to_planes(values: &Floats, ncols: usize, shift: impl Fn(usize) -> i64) -> Planes {
    let nrows = values.nrows();
    if crate::arith::float::largest(values.view()) <= super::tableau::EXACT_LIMIT {
        return Planes::from_floats(values, nrows, ncols).shifted(shift);
    }
    Planes::from_int(&IntMatrix::from_fn(nrows, ncols, |i, j| {
        scalar::from_float(values[(i, j)], shift(i))
    }))
}
