//! The classical LLL, a row at a time, with Gram–Schmidt vectors in doubles (Schnorr and Euchner, 1994).
//!
//! It pays for the entries' length at every swap, but not for their disguise: each new row collapses
//! before the next is touched. So it serves while swaps are few, and its work is counted.

use pulp::{Simd, WithSimd};

use crate::{
    Integer, Result,
    arith::{
        IntMatrix,
        digit_row::{DigitRow, Layout},
        float::{Floats, dot, power_of_two, subtract_multiple},
        simd::{self, LANES},
    },
    job::context::Context,
};

/// With a lower δ, the basis grows too ill-conditioned for doubles.
const DELTA: f64 = 0.9;
/// A coordinate this many bits below the length of its row is taken for noise.
const RESOLVED_BITS: i64 = 42;
/// If size reduction leaves less than this share of a row's squared length, its coordinates are taken anew.
const CANCELLED: f64 = 1e-5;
/// The nanoseconds between two polls, by estimate.
const SLICE: f64 = 1e6;

#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// Nanoseconds, by estimate.
    pub work: f64,
    pub swaps: u64,
}

/// Rows on their way to a basis.
pub(super) struct Sorter {
    layout: Layout,
    /// The measured columns, and all.
    width: usize,
    ncols: usize,
    rows: Vec<DigitRow>,
    /// The first rows, which are reduced, are 2^`exponents[i]` times `lower`·`orthonormal`.
    exponents: Vec<i64>,
    lower: Floats,
    orthonormal: Floats,
    /// Whether the next row is size-reduced.
    is_short: bool,
    pub spent: Effort,
}

impl Sorter {
    /// For at most `count` rows.
    pub fn new(count: usize, width: usize, ncols: usize) -> Self {
        let most = count.min(width + 1);
        Self {
            layout: Layout::new(ncols, most),
            width,
            ncols,
            rows: Vec::new(),
            exponents: Vec::new(),
            lower: Floats::zeros(most, most.next_multiple_of(LANES)),
            orthonormal: Floats::zeros(most, width.next_multiple_of(LANES)),
            is_short: false,
            spent: Effort { work: 0.0, swaps: 0 },
        }
    }

    /// Takes in `row`, and says whether all is reduced again before the effort reaches `limit`.
    pub fn insert(&mut self, row: &[Integer], limit: Effort, ctx: &Context) -> Result<bool> {
        self.rows.push(DigitRow::new(row, self.layout));
        while self.goes_on(limit) {
            ctx.poll()?;
            let limit = Effort { work: limit.work.min(self.spent.work + SLICE), ..limit };
            simd::dispatch(Visits { sorter: self, limit });
        }
        Ok(self.exponents.len() == self.rows.len())
    }

    /// Each visit counts as work, so this ends.
    fn goes_on(&self, limit: Effort) -> bool {
        let is_open = self.exponents.len() < self.rows.len();
        is_open && self.spent.work < limit.work && self.spent.swaps < limit.swaps
    }

    /// The rows that are not zero where they are measured.
    pub fn into_basis(self) -> IntMatrix {
        let rows = self.rows.iter().map(|row| row.to_integers(self.ncols, self.layout));
        IntMatrix::from_rows(self.ncols, rows.collect())
    }

    /// Shortens the first row that is not reduced, and moves it to its place unless it needs another look.
    #[inline(always)]
    fn visit<S: Simd>(&mut self, simd: S, vector: &mut [f64], coordinates: &mut [f64]) {
        let k = self.exponents.len();
        self.spent.work += 100.0 + k as f64 * (20.0 + 0.2 * vector.len() as f64);
        let Some(exponent) = self.rows[k].approximate(&mut vector[..self.width], self.layout)
        else {
            return drop(self.rows.remove(k));
        };
        let before = dot(simd, vector, vector);
        for (j, coordinate) in coordinates[..k].iter_mut().enumerate() {
            *coordinate = dot(simd, vector, self.orthonormal.row(j));
            subtract_multiple(simd, vector, *coordinate, self.orthonormal.row(j));
        }
        let mut projected = if k < self.width { dot(simd, vector, vector) } else { 0.0 };
        // Coordinates are always taken anew after a change, or errors would grow from row to row.
        if !std::mem::take(&mut self.is_short)
            && self.size_reduce(simd, coordinates, exponent, before.sqrt())
        {
            let after = projected + coordinates[..k].iter().map(|x| x * x).sum::<f64>();
            self.is_short = after > CANCELLED * before;
            return;
        }
        let mut place = k;
        while let Some(j) = place.checked_sub(1) {
            let norm = self.lower[(j, j)] * power_of_two((self.exponents[j] - exponent).min(400));
            let longer = projected + coordinates[j] * coordinates[j];
            if longer >= DELTA * norm * norm && place < self.width && projected > 0.0 {
                break;
            }
            subtract_multiple(simd, vector, -coordinates[j], self.orthonormal.row(j));
            (place, projected) = (j, longer);
        }
        self.rows[place..=k].rotate_right(1);
        self.spent.swaps += (k - place) as u64;
        self.exponents.truncate(place);
        self.exponents.push(exponent);
        let (norm, lower) = (projected.sqrt(), self.lower.row_mut(place));
        lower[..place].copy_from_slice(&coordinates[..place]);
        lower[place..].fill(0.0);
        lower[place] = norm;
        let unit = self.orthonormal.row_mut(place).iter_mut();
        unit.zip(&*vector).for_each(|(y, x)| *y = x * (1.0 / norm));
    }

    /// Takes multiples of the reduced rows from the next, which has this `length` and these `coordinates`
    /// times 2^`exponent`.
    #[inline(always)]
    fn size_reduce<S: Simd>(
        &mut self,
        simd: S,
        coordinates: &mut [f64],
        exponent: i64,
        length: f64,
    ) -> bool {
        let (k, layout) = (self.exponents.len(), self.layout);
        let (reduced, [row, ..]) = self.rows.split_at_mut(k) else { return false };
        let (noise, mut lowest) = (length * power_of_two(-RESOLVED_BITS), usize::MAX);
        for j in (0..k).rev() {
            if coordinates[j].abs() < noise {
                continue;
            }
            let (norm, rise) = (self.lower[(j, j)], exponent - self.exponents[j]);
            let unresolved = ((noise / norm).to_bits() >> 52) as i64 - 1023 + rise;
            let place = (unresolved.max(0) as u32 / layout.width as u32) as usize;
            let shift = (rise - (place * layout.width) as i64).max(-400);
            let ratio = coordinates[j] / norm * power_of_two(shift);
            if (0.505..layout.multiplier_limit()).contains(&ratio.abs()) {
                let multiplier = ratio.round_ties_even();
                let factor = multiplier * power_of_two(-shift);
                let used = &self.lower.row(j)[..(j + 1).next_multiple_of(LANES)];
                subtract_multiple(simd, coordinates, factor, used);
                row.subtract(simd, (multiplier, place), &reduced[j], layout);
                let digits = if ratio.abs() < 1e6 { 1.0 } else { 2.5 };
                self.spent.work += 20.0 + 0.15 * digits * reduced[j].len() as f64;
                lowest = lowest.min(place);
            }
        }
        if lowest < usize::MAX {
            self.spent.work += 0.5 * (row.len() - lowest * layout.stride) as f64;
            row.carry(lowest, layout);
        }
        lowest < usize::MAX
    }
}

struct Visits<'a> {
    sorter: &'a mut Sorter,
    limit: Effort,
}

impl WithSimd for Visits<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { sorter, limit } = self;
        let mut vector = vec![0.0; sorter.orthonormal.ncols()];
        let mut coordinates = vec![0.0; sorter.lower.ncols()];
        while sorter.goes_on(limit) {
            sorter.visit(simd, &mut vector, &mut coordinates);
        }
    }
}
