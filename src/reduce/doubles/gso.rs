//! The floating-point picture of a basis in which swaps are decided.

use std::ops::Range;

use faer::{MatMut, MatRef};
use pulp::Simd;

use crate::arith::{
    float::{Floats, copy_into, subtract_multiple},
    simd::LANES,
};

/// No step is taken that could bring an entry of a transform, or a partial sum for one, past
/// this. So transforms in doubles are exact, and unimodular whatever the rounding errors in μ.
pub(crate) const EXACT_LIMIT: f64 = (1u64 << 51) as f64;

/// Gram–Schmidt data with the transform that led to it. Keeping ratios of norms instead of norms
/// makes every step independent of scale.
pub(crate) struct Gso {
    pub n: usize,
    /// (T | μ), each part square and padded with an identity to a multiple of `LANES`.
    pub rows: Floats,
    /// `ratios[i]` = ‖bᵢ*‖² / ‖bᵢ₋₁*‖²; no swap crosses an infinite one. Those at 0 and n start at 1
    /// and collect the factors for the neighbours of a window.
    pub ratios: Vec<f64>,
    /// For a window of a larger GSO: row j gives a later vector's new coefficient j as a
    /// combination of its old ones.
    pub coordinates: Option<Floats>,
    pub swaps: u64,
    pub state: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum State {
    Working,
    /// The transform has no room for the next step.
    Full,
    /// The same, and μ is too far ahead of the transform for a window to be used.
    Stale,
}

impl Gso {
    /// `fill(i, row)` writes μᵢⱼ for j < i; `ratio(i)` is asked for 0 < i < n.
    pub fn new(
        n: usize,
        fill: impl Fn(usize, &mut [f64]) + Sync,
        ratio: impl Fn(usize) -> f64,
    ) -> Self {
        let size = n.next_multiple_of(LANES);
        let mut rows = Floats::scratch(size, 2 * size);
        rows.for_each_row(|i, row| {
            row.fill(0.0);
            (row[i], row[size + i]) = (1.0, 1.0);
            if i < n {
                fill(i, &mut row[size..size + i]);
            }
        });
        let ratios = (0..=n).map(|i| if i == 0 || i == n { 1.0 } else { ratio(i) }).collect();
        Self { n, rows, ratios, coordinates: None, swaps: 0, state: State::Working }
    }

    /// The projection of the vectors from `start` on, given their rows of a larger μ.
    pub fn window(rows: MatRef<'_, f64>, start: usize, ratios: &[f64]) -> Self {
        let mu = rows.subcols(start, rows.nrows());
        let fill = |i: usize, row: &mut [f64]| {
            copy_into(MatMut::from_row_major_slice_mut(row, 1, i), mu.submatrix(i, 0, 1, i));
        };
        let mut window = Self::new(ratios.len(), fill, |i| ratios[i]);
        let mut coordinates = Floats::zeros(window.size(), window.size());
        (0..window.size()).for_each(|i| coordinates[(i, i)] = 1.0);
        window.coordinates = Some(coordinates);
        window
    }

    /// The dimension with its padding.
    pub fn size(&self) -> usize {
        self.rows.nrows()
    }

    pub fn transform(&self) -> MatRef<'_, f64> {
        self.rows.view().subcols(0, self.size())
    }

    pub fn mu(&self) -> MatRef<'_, f64> {
        self.rows.view().subcols(self.size(), self.size())
    }

    /// The transform and μ.
    pub fn parts(&mut self) -> (MatMut<'_, f64>, MatMut<'_, f64>) {
        let size = self.size();
        self.rows.view_mut().split_at_col_mut(size)
    }

    /// Whether a size-reduced pair among these vectors would fail Lovász's condition.
    pub fn wants_swap(&self, vectors: Range<usize>, delta: f64) -> bool {
        vectors.skip(1).any(|i| {
            let mu = self.rows[(i, self.size() + i - 1)];
            self.ratios[i] + (mu - mu.round_ties_even()).powi(2) < delta
        })
    }

    /// The largest fall, in bits, from one Gram–Schmidt norm to a later one.
    pub fn drop_bits(&self) -> f64 {
        let (mut fall, mut most) = (1f64, 1f64);
        for ratio in self.ratios.iter().take(self.n).skip(1) {
            fall = (fall / ratio).max(1.0);
            most = most.max(fall);
        }
        most.log2() / 2.0
    }

    pub fn stop(&mut self, state: State) {
        self.state = self.state.max(state);
    }
}

/// Size-reduces `row` of μ against the `count` rows before it, which are reduced. `earlier(j)` gives row j,
/// and the multiples of the original rows that were taken from it. Returns those for `row`.
#[inline(always)]
pub(super) fn size_reduce_row<'a, S: Simd, const N: usize>(
    simd: S,
    row: &mut [f64; N],
    count: usize,
    earlier: impl Fn(usize) -> (&'a [f64; N], &'a [f64; N]),
) -> [f64; N] {
    let mut taken = [0.0; N];
    for j in (0..count).rev() {
        let quotient = row[j].round_ties_even();
        if quotient != 0.0 {
            let (pivot, its_own) = earlier(j);
            subtract_multiple(simd, row, quotient, pivot);
            subtract_multiple(simd, &mut taken, quotient, its_own);
            taken[j] += quotient;
        }
    }
    taken
}
