//! LLL on a GSO that fits the first cache: the only place where swaps happen.
//!
//! Each phase swaps all even, or all odd, neighbours that want it (Villard, 1992). The swaps of a
//! phase are independent, so they overlap in the processor and their effect on the later vectors is
//! one vectorised pass. It also keeps the profile steep everywhere, so that each swap gains more.

use pulp::{
    Simd, WithSimd,
    bytemuck::{cast_slice, cast_slice_mut},
};

use super::gso::{EXACT_LIMIT, Gso, State, size_reduce_row};
use crate::arith::{
    float::subtract_multiple,
    simd::{self, LANES, nearest},
};

/// The largest dimension that [`reduce`] takes.
pub(crate) const MAX_BLOCK: usize = 48;

/// Coefficients grow with the swaps. Full size reduction is dear, so it waits for this many a vector.
const SWAPS_PER_REDUCTION: usize = 3;

/// What bounds one call of [`reduce`].
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub delta: f64,
    pub phases: usize,
    /// Stop once an entry of the transform is larger than this.
    pub transform: f64,
    /// How far rounding errors may be magnified between two size reductions.
    pub growth: f64,
}

/// Reduces a GSO whose transform is the identity, and leaves it size-reduced.
pub(crate) fn reduce(gso: &mut Gso, effort: Effort) {
    match gso.size() / LANES {
        0 => {}
        1 => simd::dispatch(Job::<8> { gso, effort }),
        2 => simd::dispatch(Job::<16> { gso, effort }),
        3 => simd::dispatch(Job::<24> { gso, effort }),
        4 => simd::dispatch(Job::<32> { gso, effort }),
        5 => simd::dispatch(Job::<40> { gso, effort }),
        _ => simd::dispatch(Job::<MAX_BLOCK> { gso, effort }),
    }
}

struct Job<'a, const N: usize> {
    gso: &'a mut Gso,
    effort: Effort,
}

const T: usize = 0;
const MU: usize = 1;

struct Block<'a, S, const N: usize> {
    simd: S,
    n: usize,
    rows: &'a mut [[[f64; N]; 2]],
    /// Vector i is in row `places[i]`, so that a swap moves no data.
    places: [usize; N],
    ratios: &'a mut [f64],
    coordinates: &'a mut [[f64; N]],
    /// At least the size of the transform's entries.
    bound: f64,
    /// An estimate of how much the coefficients have grown since the last size reduction.
    growth: f64,
}

impl<const N: usize> WithSimd for Job<'_, N> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let gso = self.gso;
        let mut block = Block::<S, N> {
            simd,
            n: gso.n.min(N),
            rows: &mut gso.rows.data_mut().as_chunks_mut().0.as_chunks_mut().0[..N],
            places: std::array::from_fn(|i| i),
            ratios: &mut gso.ratios,
            coordinates: gso
                .coordinates
                .as_mut()
                .map_or(&mut [], |c| c.data_mut().as_chunks_mut().0),
            bound: 1.0,
            growth: 1.0,
        };
        let state = block.run(self.effort, &mut gso.swaps);
        block.sort_rows();
        gso.stop(state);
    }
}

impl<S: Simd, const N: usize> Block<'_, S, N> {
    #[inline(always)]
    fn run(&mut self, effort: Effort, swaps: &mut u64) -> State {
        let Effort { delta, phases, transform: enough, growth: most_growth } = effort;
        let patience = SWAPS_PER_REDUCTION * self.n;
        let (mut remaining, mut state) = (phases.div_ceil(2), State::Working);
        loop {
            if !self.size_reduce(most_growth) {
                return State::Stale;
            }
            if self.bound > enough && self.measure() > enough {
                return state;
            }
            let mut recent = 0;
            self.growth = 1.0;
            while remaining > 0 && recent < patience && self.growth < most_growth {
                let (even, odd) = (self.phase::<0>(delta), self.phase::<1>(delta));
                let count = even.unwrap_or(0) + odd.unwrap_or(0);
                if even.is_none() || odd.is_none() {
                    state = State::Full;
                }
                remaining = if count == 0 || state == State::Full { 0 } else { remaining - 1 };
                recent += count;
            }
            if recent == 0 {
                return state;
            }
            *swaps += recent as u64;
        }
    }

    /// Treats the pairs (i, i + 1) with i ≡ `PARITY`; `None` if the transform has no room.
    #[inline(always)]
    fn phase<const PARITY: usize>(&mut self, delta: f64) -> Option<usize> {
        let (mut chosen, mut count, mut steepest) = ([0; N], 0, 0f64);
        for i in (PARITY..self.n - 1).step_by(2) {
            let mu = self.rows[self.places[i + 1]][MU][i];
            let rest = mu - nearest(mu);
            chosen[count] = i;
            count += usize::from(self.ratios[i + 1] + rest * rest < delta);
            steepest = if mu.abs() > steepest { mu.abs() } else { steepest };
        }
        if count == 0 {
            return Some(0);
        }
        if !self.reserve(steepest + 1.5) {
            return None;
        }
        self.growth *= if steepest > 1.0 { steepest } else { 1.0 };
        // Coefficient j of each vector becomes own[j] times itself plus other[j] times its partner.
        let (mut own, mut other) = ([1.0; N], [0.0; N]);
        for &i in &chosen[..count] {
            let mu = self.rows[self.places[i + 1]][MU][i];
            let quotient = nearest(mu);
            let (rest, ratio) = (mu - quotient, self.ratios[i + 1]);
            let shrink = ratio + rest * rest;
            let inverse = 1.0 / shrink;
            self.ratios[i] *= shrink;
            self.ratios[i + 1] = ratio * inverse * inverse;
            self.ratios[i + 2] *= shrink;
            let (first, second) = ([rest * inverse, ratio * inverse], [1.0, -rest]);
            (own[i], other[i], other[i + 1], own[i + 1]) =
                (first[0], first[1], second[0], second[1]);
            self.exchange(i, quotient);
            self.rotate_coordinates(i, first, second);
        }
        self.mix_columns::<PARITY>(&own, &other);
        for &i in &chosen[..count] {
            // Exact values where the pass left rounding errors.
            self.rows[self.places[i]][MU][i..i + 2].copy_from_slice(&[1.0, 0.0]);
            self.rows[self.places[i + 1]][MU][i + 1] = 1.0;
        }
        Some(count)
    }

    /// Whether the transform may grow by `factor` and stay exact; if so, that is allowed for.
    #[inline(always)]
    fn reserve(&mut self, factor: f64) -> bool {
        if self.bound * factor > EXACT_LIMIT {
            self.measure();
        }
        let fits = self.bound * factor <= EXACT_LIMIT;
        self.bound *= if fits { factor } else { 1.0 };
        fits
    }

    /// The size of the transform's entries, which becomes the bound.
    #[inline(always)]
    fn measure(&mut self) -> f64 {
        self.bound = self.largest(T);
        self.bound
    }

    #[inline(always)]
    fn largest(&self, part: usize) -> f64 {
        let simd = self.simd;
        let mut most = simd.splat_f64s(0.0);
        for row in self.rows.iter() {
            let mut own = simd.splat_f64s(0.0);
            for x in S::as_simd_f64s(&row[part]).0 {
                own = simd.max_f64s(own, simd.abs_f64s(*x));
            }
            most = simd.max_f64s(most, own);
        }
        simd.reduce_max_f64s(most)
    }

    /// (bᵢ, bᵢ₊₁) becomes (bᵢ₊₁ − quotient·bᵢ, bᵢ).
    #[inline(always)]
    fn exchange(&mut self, i: usize, quotient: f64) {
        if let Ok([upper, lower]) = self.rows.get_disjoint_mut([self.places[i], self.places[i + 1]])
        {
            subtract_multiple(self.simd, lower.as_flattened_mut(), quotient, upper.as_flattened());
            self.places.swap(i, i + 1);
        }
    }

    #[inline(always)]
    fn sort_rows(&mut self) {
        for start in 0..N {
            let mut i = start;
            // Follows a cycle of the permutation, fixing one place a step.
            while self.places[i] != start {
                let from = std::mem::replace(&mut self.places[i], i);
                self.rows.swap(i, from);
                i = from;
            }
            self.places[i] = i;
        }
    }

    #[inline(always)]
    fn rotate_coordinates(&mut self, i: usize, first: [f64; 2], second: [f64; 2]) {
        let (simd, Some([upper, lower])) = (self.simd, self.coordinates.get_mut(i..i + 2)) else {
            return;
        };
        let [a, b, d] = [first[0], first[1], second[1]].map(|x| simd.splat_f64s(x));
        for (x, y) in S::as_mut_simd_f64s(upper).0.iter_mut().zip(S::as_mut_simd_f64s(lower).0) {
            (*x, *y) =
                (simd.mul_add_e_f64s(a, *x, simd.mul_f64s(b, *y)), simd.mul_add_e_f64s(d, *y, *x));
        }
    }

    #[inline(always)]
    fn mix_columns<const PARITY: usize>(&mut self, own: &[f64; N], other: &[f64; N]) {
        // Spelt out so that each band of the triangle has a constant width.
        self.mix_band::<PARITY, 8>(own, other);
        self.mix_band::<PARITY, 16>(own, other);
        self.mix_band::<PARITY, 24>(own, other);
        self.mix_band::<PARITY, 32>(own, other);
        self.mix_band::<PARITY, 40>(own, other);
        self.mix_band::<PARITY, MAX_BLOCK>(own, other);
    }

    /// The `LANES` rows before `END`, which are zero from column `END` + 1 on.
    #[inline(always)]
    fn mix_band<const PARITY: usize, const END: usize>(
        &mut self,
        own: &[f64; N],
        other: &[f64; N],
    ) {
        if END > N {
            return;
        }
        let simd = self.simd;
        let (own, other) = (S::as_simd_f64s(&own[..END]).0, S::as_simd_f64s(&other[..END]).0);
        for &place in &self.places[END - LANES..END] {
            let row = S::as_mut_simd_f64s(&mut self.rows[place][MU]).0;
            let mut before = row[0];
            for v in 0..own.len() {
                let (entries, after) = (row[v], row[(v + 1).min(row.len() - 1)]);
                let partners = partners::<S, PARITY>([before, entries, after]);
                row[v] = simd.mul_add_e_f64s(other[v], partners, simd.mul_f64s(own[v], entries));
                before = entries;
            }
        }
    }

    /// Makes every |μ| at most 1/2; false if the transform has no room to follow.
    #[inline(always)]
    fn size_reduce(&mut self, most_growth: f64) -> bool {
        let simd = self.simd;
        let mut quotients = [[0.0; N]; N];
        if self.largest(MU).powi(2) > 16.0 * most_growth {
            self.reduce_in_order(&mut quotients);
        } else {
            self.reduce_band::<MAX_BLOCK>(&mut quotients);
            self.reduce_band::<40>(&mut quotients);
            self.reduce_band::<32>(&mut quotients);
            self.reduce_band::<24>(&mut quotients);
            self.reduce_band::<16>(&mut quotients);
            self.reduce_band::<8>(&mut quotients);
        }
        // Summing down the columns bounds each row's sum, and carries a NaN along.
        let mut sums = [0.0; N];
        for row in &quotients[..self.n] {
            for (sum, x) in S::as_mut_simd_f64s(&mut sums).0.iter_mut().zip(S::as_simd_f64s(row).0)
            {
                *sum = simd.add_f64s(*sum, simd.abs_f64s(*x));
            }
        }
        let most: f64 = sums.iter().sum();
        if !self.reserve(1.0 + most) {
            return false;
        }
        // Two rows at a time, for twice the independent sums.
        for i in (1..self.n.next_multiple_of(2)).rev().step_by(2) {
            let mut sums = [self.rows[self.places[i - 1]][T], self.rows[self.places[i]][T]];
            for (j, &place) in self.places[..i].iter().enumerate() {
                subtract_multiple(simd, &mut sums[0], quotients[i - 1][j], &self.rows[place][T]);
                subtract_multiple(simd, &mut sums[1], quotients[i][j], &self.rows[place][T]);
            }
            (self.rows[self.places[i - 1]][T], self.rows[self.places[i]][T]) = (sums[0], sums[1]);
        }
        true
    }

    /// Row by row, against rows that are already reduced. Row i loses `quotients[i]` of the old rows.
    #[inline(always)]
    fn reduce_in_order(&mut self, quotients: &mut [[f64; N]; N]) {
        for i in 1..self.n {
            let mut row = self.rows[self.places[i]][MU];
            let taken = size_reduce_row(self.simd, &mut row, i, |j| {
                (&self.rows[self.places[j]][MU], &quotients[j])
            });
            (self.rows[self.places[i]][MU], quotients[i]) = (row, taken);
        }
    }

    /// The `LANES` columns before `END`. Column by column, no step waits for the one before, but the
    /// pivots are not reduced yet, which squares the size of the rounding errors.
    #[inline(always)]
    fn reduce_band<const END: usize>(&mut self, quotients: &mut [[f64; N]; N]) {
        if END > N {
            return;
        }
        for j in (END - LANES..END.min(self.n)).rev() {
            let pivot = self.rows[self.places[j]][MU];
            for (&place, quotients) in
                self.places[j + 1..self.n].iter().zip(&mut quotients[j + 1..])
            {
                let row = &mut self.rows[place];
                quotients[j] = nearest(row[MU][j]);
                subtract_multiple(self.simd, &mut row[MU][..END], quotients[j], &pivot[..END]);
            }
        }
    }
}

/// For each entry of the middle vector, the other member of its pair.
#[inline(always)]
fn partners<S: Simd, const PARITY: usize>(vectors: [S::f64s; 3]) -> S::f64s {
    let mut result = [vectors[1]];
    let (source, target): (&[f64], &mut [f64]) =
        (cast_slice(&vectors), cast_slice_mut(&mut result));
    let lanes = target.len();
    for (k, partner) in target.iter_mut().enumerate() {
        *partner = source[if k % 2 == PARITY { lanes + k + 1 } else { lanes + k - 1 }];
    }
    result[0]
}
