//! From exact vectors to a GSO, in doubles or at any precision, and from its transform back.

use super::{
    precise::{self, SMALLEST_RATIO},
    transform::Transform,
};
use crate::{
    arith::{
        IntMatrix, Planes,
        float::{Floats, power_of_two},
        graded::floors,
        scalar,
    },
    job::context::Context,
    reduce::{
        doubles::{
            factor::{Factor, potential},
            gso::Gso,
        },
        drivers::halt::Step,
    },
};

/// A GSO of the vectors `first`·B, with row i scaled by 2^−`scales[i]`.
pub(crate) struct Picture {
    pub gso: Gso,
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
            gso: Gso::new(factor.len(), fill, ratio),
            profile,
            length: factor.exponents.iter().sum(),
            scales,
            first: None,
        }
    }

    /// Size-reduced in integers, and accurate however ill-conditioned `rows` are. `loss` is a guess at
    /// log₂ of their condition number.
    pub fn precise(rows: &IntMatrix, loss: i64, ctx: &Context) -> Step<Self> {
        let (first, triangle) = precise::size_reduced(rows, rows.ncols(), loss, ctx)?;
        Ok(Self {
            gso: precise::gso(&triangle),
            profile: triangle.profile(),
            length: rows.row_bits().iter().sum::<usize>() as i64,
            scales: vec![0; rows.nrows()],
            first: (first != IntMatrix::identity(rows.nrows())).then(|| Planes::from_int(&first)),
        })
    }

    pub fn walls(&self) -> usize {
        self.scales.windows(2).filter(|pair| pair[0] != pair[1]).count()
    }

    pub fn is_squeezed(&self) -> bool {
        self.walls() > 0
    }

    /// Whether the GSO shows the vectors as they are.
    pub fn is_direct(&self) -> bool {
        self.first.is_none() && !self.is_squeezed()
    }

    pub fn profile(&self) -> &[f64] {
        &self.profile
    }

    pub fn potential(&self) -> f64 {
        potential(&self.profile)
    }

    /// The exact, unimodular transform that the GSO has reached.
    pub fn transform(&self) -> Transform {
        let entries = Planes::from_floats(&self.gso.rows, self.gso.n, self.gso.n);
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

/// The first `ncols` columns of a matrix of integers of any size held in doubles, row i times
/// 2^`shift(i)`.
pub(crate) fn to_planes(values: &Floats, ncols: usize, shift: impl Fn(usize) -> i64) -> Planes {
    let nrows = values.nrows();
    if crate::arith::float::largest(values.view()) <= crate::reduce::doubles::gso::EXACT_LIMIT {
        return Planes::from_floats(values, nrows, ncols).shifted(shift);
    }
    Planes::from_int(&IntMatrix::from_fn(nrows, ncols, |i, j| {
        scalar::from_float(values[(i, j)], shift(i))
    }))
}
