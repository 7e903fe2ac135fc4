//! LLL on a tableau that fits the first cache: the only place where swaps happen.
//!
//! Each phase swaps all even, or all odd, neighbours that want it (Villard, 1992). The swaps of a
//! phase are independent, so they overlap in the processor and their effect on the later vectors is
//! one vectorised pass. It also keeps the profile steep everywhere, so that each swap gains more.

use pulp::{
    Simd, WithSimd,
    bytemuck::{cast_slice, cast_slice_mut},
};

use super::tableau::{EXACT_LIMIT, State, Tableau};
use crate::arith::{
    float::subtract_multiple,
    simd::{self, LANES, nearest},
};

/// The largest dimension that [`reduce`] takes.
pub(super) const MAX_BLOCK: usize = 48;

/// Runs at most `phases` phases at `delta`, and leaves the tableau size-reduced.
pub(super) fn reduce(tableau: &mut Tableau, delta: f64, phases: usize) {
    match tableau.size() / LANES {
        0 => {}
        1 => simd::dispatch(Job::<8> { tableau, delta, phases }),
        2 => simd::dispatch(Job::<16> { tableau, delta, phases }),
        3 => simd::dispatch(Job::<24> { tableau, delta, phases }),
        4 => simd::dispatch(Job::<32> { tableau, delta, phases }),
        5 => simd::dispatch(Job::<40> { tableau, delta, phases }),
        _ => simd::dispatch(Job::<MAX_BLOCK> { tableau, delta, phases }),
    }
}

struct Job<'a, const N: usize> {
    tableau: &'a mut Tableau,
    delta: f64,
    phases: usize,
}

const T: usize = 0;
const MU: usize = 1;

struct Block<'a, S, const N: usize> {
    simd: S,
    n: usize,
    rows: &'a mut [[[f64; N]; 2]],
    ratios: &'a mut [f64],
    coordinates: &'a mut [[f64; N]],
    /// At least the size of the transform's entries.
    bound: f64,
}

impl<const N: usize> WithSimd for Job<'_, N> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let tableau = self.tableau;
        let mut block = Block::<S, N> {
            simd,
            n: tableau.n.min(N),
            rows: &mut tableau.rows.data_mut().as_chunks_mut().0.as_chunks_mut().0[..N],
            ratios: &mut tableau.ratios,
            coordinates: tableau.coordinates.as_mut().map_or(&mut [], |c| c.data_mut().as_chunks_mut().0),
            bound: f64::INFINITY,
        };
        let state = block.run(self.delta, self.phases, &mut tableau.swaps);
        tableau.stop(state);
    }
}

impl<S: Simd, const N: usize> Block<'_, S, N> {
    #[inline(always)]
    fn run(&mut self, delta: f64, phases: usize, swaps: &mut u64) -> State {
        // Coefficients grow with the swaps; full size reduction is dear, so it waits for this many.
        let patience = crate::tune!("PAT", 3.0) as usize * self.n;
        let (mut remaining, mut state) = (phases.div_ceil(2), State::Working);
        loop {
            if !self.size_reduce() {
                return State::Stale;
            }
            let mut recent = 0;
            while remaining > 0 && recent < patience {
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
            let mu = self.rows[i + 1][MU][i];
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
        // Coefficient j of each vector becomes own[j] times itself plus other[j] times its partner.
        let (mut own, mut other) = ([1.0; N], [0.0; N]);
        for &i in &chosen[..count] {
            let mu = self.rows[i + 1][MU][i];
            let quotient = nearest(mu);
            let (rest, ratio) = (mu - quotient, self.ratios[i + 1]);
            let shrink = ratio + rest * rest;
            let inverse = 1.0 / shrink;
            self.ratios[i] *= shrink;
            self.ratios[i + 1] = ratio * inverse * inverse;
            self.ratios[i + 2] *= shrink;
            let (first, second) = ([rest * inverse, ratio * inverse], [1.0, -rest]);
            (own[i], other[i], other[i + 1], own[i + 1]) = (first[0], first[1], second[0], second[1]);
            self.exchange(i, quotient);
            self.rotate_coordinates(i, first, second);
        }
        self.mix_columns::<PARITY>(&own, &other);
        for &i in &chosen[..count] {
            // Exact values where the pass left rounding errors.
            (self.rows[i][MU][i], self.rows[i][MU][i + 1], self.rows[i + 1][MU][i + 1]) = (1.0, 0.0, 1.0);
        }
        Some(count)
    }

    /// Whether the transform may grow by `factor` and stay exact; if so, that is allowed for.
    #[inline(always)]
    fn reserve(&mut self, factor: f64) -> bool {
        if self.bound * factor > EXACT_LIMIT {
            let simd = self.simd;
            let mut most = simd.splat_f64s(0.0);
            for row in self.rows.iter() {
                let entries = S::as_simd_f64s(&row[T]).0.iter().map(|x| simd.abs_f64s(*x));
                most = simd.max_f64s(most, entries.fold(simd.splat_f64s(0.0), |a, b| simd.max_f64s(a, b)));
            }
            self.bound = simd.reduce_max_f64s(most);
        }
        let fits = self.bound * factor <= EXACT_LIMIT;
        self.bound *= if fits { factor } else { 1.0 };
        fits
    }

    /// (bᵢ, bᵢ₊₁) becomes (bᵢ₊₁ − quotient·bᵢ, bᵢ).
    #[inline(always)]
    fn exchange(&mut self, i: usize, quotient: f64) {
        let (simd, [upper, lower]) = (self.simd, &mut self.rows[i..i + 2]) else { return };
        let [upper, lower] = [upper, lower].map(|row| S::as_mut_simd_f64s(row.as_flattened_mut()).0);
        let factor = simd.splat_f64s(-quotient);
        for (x, y) in upper.iter_mut().zip(lower) {
            (*x, *y) = (simd.mul_add_e_f64s(factor, *x, *y), *x);
        }
    }

    #[inline(always)]
    fn rotate_coordinates(&mut self, i: usize, first: [f64; 2], second: [f64; 2]) {
        let (simd, Some([upper, lower])) = (self.simd, self.coordinates.get_mut(i..i + 2)) else { return };
        let [a, b, d] = [first[0], first[1], second[1]].map(|x| simd.splat_f64s(x));
        for (x, y) in S::as_mut_simd_f64s(upper).0.iter_mut().zip(S::as_mut_simd_f64s(lower).0) {
            (*x, *y) = (simd.mul_add_e_f64s(a, *x, simd.mul_f64s(b, *y)), simd.mul_add_e_f64s(d, *y, *x));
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
    fn mix_band<const PARITY: usize, const END: usize>(&mut self, own: &[f64; N], other: &[f64; N]) {
        if END > N {
            return;
        }
        let simd = self.simd;
        let (own, other) = (S::as_simd_f64s(&own[..END]).0, S::as_simd_f64s(&other[..END]).0);
        for row in &mut self.rows[END - LANES..END] {
            let row = S::as_mut_simd_f64s(&mut row[MU]).0;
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
    fn size_reduce(&mut self) -> bool {
        let simd = self.simd;
        let mut quotients = [[0.0; N]; N];
        self.reduce_band::<MAX_BLOCK>(&mut quotients);
        self.reduce_band::<40>(&mut quotients);
        self.reduce_band::<32>(&mut quotients);
        self.reduce_band::<24>(&mut quotients);
        self.reduce_band::<16>(&mut quotients);
        self.reduce_band::<8>(&mut quotients);
        // The sum of the largest of each column would do; sums of sizes also carry a NaN along.
        let mut most = 0.0;
        for row in &quotients[..self.n] {
            let sizes = S::as_simd_f64s(row).0.iter().map(|x| simd.abs_f64s(*x));
            let sum = simd.reduce_sum_f64s(sizes.fold(simd.splat_f64s(0.0), |a, b| simd.add_f64s(a, b)));
            most = if sum > most || sum.is_nan() { sum } else { most };
        }
        if !self.reserve(1.0 + most) {
            return false;
        }
        for i in (1..self.n).rev() {
            let mut sum = self.rows[i][T];
            for (quotient, row) in quotients[i].iter().zip(&self.rows[..i]) {
                subtract_multiple(simd, &mut sum, *quotient, &row[T]);
            }
            self.rows[i][T] = sum;
        }
        true
    }

    /// The `LANES` columns before `END`. Column by column, no step waits for the one before.
    #[inline(always)]
    fn reduce_band<const END: usize>(&mut self, quotients: &mut [[f64; N]; N]) {
        if END > N {
            return;
        }
        for j in (END - LANES..END.min(self.n)).rev() {
            let pivot = self.rows[j][MU];
            for (row, quotients) in self.rows[j + 1..self.n].iter_mut().zip(&mut quotients[j + 1..]) {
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
    let (source, target): (&[f64], &mut [f64]) = (cast_slice(&vectors), cast_slice_mut(&mut result));
    let lanes = target.len();
    for (k, partner) in target.iter_mut().enumerate() {
        *partner = source[if k % 2 == PARITY { lanes + k + 1 } else { lanes + k - 1 }];
    }
    result[0]
}
