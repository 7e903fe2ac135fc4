//! Cholesky's factorisation in fixed point, with a unit of its own for each column.
//!
//! Each column is as precise as its own vector is long. So the precision need not cover the rise from
//! short vectors to long ones, as in Nguyen and Stehlé's L², and exact products still do the work.

use std::ops::Range;

use super::{IntMatrix, long, scalar};
use crate::{Integer, Result, job::context::Context};

/// A lower triangular matrix with a positive diagonal, perhaps above further rows. Entry (i, j) is
/// `lower[i, j]`·2^`units[j]`.
pub(crate) struct Triangle {
    pub lower: IntMatrix,
    pub units: Vec<i64>,
}

/// For each vector, log₂ of the largest norm up to it, rounded up.
pub(crate) fn tops(gram: &IntMatrix) -> Vec<i64> {
    let sizes = (0..gram.ncols()).map(|j| scalar::bits(&gram[(j, j)]).div_ceil(2) as i64);
    let running = |top: &mut i64, size: i64| {
        *top = size.max(*top);
        Some(*top)
    };
    sizes.scan(0, running).collect()
}

/// For each place, the least value from there on.
pub(crate) fn floors(profile: &[f64]) -> Vec<f64> {
    let mut floors = profile.to_vec();
    for i in (1..floors.len()).rev() {
        floors[i - 1] = floors[i - 1].min(floors[i]);
    }
    floors
}

impl Triangle {
    /// The Gram–Schmidt coordinates of some vectors, from their inner `products` with the first of
    /// them. Product (i, j) comes out of them to within about Lⱼⱼ·2^`units[j]`. `None` if the first
    /// vectors are dependent as far as these units can tell.
    pub fn factor(products: &IntMatrix, units: Vec<i64>, ctx: &Context) -> Result<Option<Self>> {
        let lower = IntMatrix::from_fn(products.nrows(), products.ncols(), |i, j| {
            if j <= i { scalar::shifted(&products[(i, j)], -2 * units[j]) } else { Integer::ZERO }
        });
        let mut triangle = Self { lower, units };
        Ok(triangle.eliminate(0..products.ncols(), ctx)?.then_some(triangle))
    }

    fn eliminate(&mut self, columns: Range<usize>, ctx: &Context) -> Result<bool> {
        let (Range { start, end }, nrows) = (columns.clone(), self.lower.nrows());
        if columns.len() <= 1 {
            ctx.poll()?;
            return Ok(columns.into_iter().all(|j| self.divide_column(j)));
        }
        let middle = start + columns.len() / 2;
        if !self.eliminate(start..middle, ctx)? {
            return Ok(false);
        }
        let mut update = self.inner_products(middle..nrows, middle..end, start..middle);
        for (i, row) in update.rows_mut().enumerate() {
            row.iter_mut().skip(i + 1).for_each(|x| *x = Integer::ZERO);
        }
        self.lower.subtract_at((middle, middle), update);
        self.eliminate(middle..end, ctx)
    }

    fn divide_column(&mut self, j: usize) -> bool {
        if self.lower[(j, j)] < Integer::from(1 << 10) {
            return false;
        }
        let root = long::rough_sqrt(&self.lower[(j, j)]);
        let below = long::rough_quotients(self.lower.rows().skip(j + 1).map(|row| &row[j]), &root);
        for (row, x) in self.lower.rows_mut().skip(j).zip([root].into_iter().chain(below)) {
            row[j] = x;
        }
        true
    }

    /// The inner products, within `columns`, of `rows` with `others`. That with row j is in units of
    /// 4^`units[j]`, and off by less than two of them.
    pub fn inner_products(
        &self,
        rows: Range<usize>,
        others: Range<usize>,
        columns: Range<usize>,
    ) -> IntMatrix {
        let (left, units) = (self.lower.part(rows.clone(), columns.clone()), &self.units);
        if units[columns.start..others.end].iter().all(|&unit| unit == units[columns.start]) {
            return left.times(self.lower.part(others, columns).transpose());
        }
        let longest = rows.map(|i| scalar::max_bits(&self.lower.row(i)[columns.clone()])).max();
        let guard = (longest.unwrap_or(0) + columns.len().ilog2() as usize + 1) as i64;
        // No more than makes row j exact.
        let least = units[columns.clone()].iter().copied().min().unwrap_or(0);
        let guard_of = |j: usize| guard.min(2 * (units[j] - least)).max(0);
        let right = IntMatrix::from_fn(others.len(), columns.len(), |j, k| {
            let (j, k) = (others.start + j, columns.start + k);
            let (x, shift) = (&self.lower[(j, k)], 2 * (units[k] - units[j]) + guard_of(j));
            if scalar::bits(x) as i64 + shift > 0 {
                scalar::shifted(x, shift)
            } else {
                Integer::ZERO
            }
        });
        let mut products = left.times(right.whole().transpose());
        for row in products.rows_mut() {
            row.iter_mut().zip(others.clone()).for_each(|(x, j)| *x >>= guard_of(j) as usize);
        }
        products
    }

    pub fn len(&self) -> usize {
        self.units.len()
    }

    /// The base-2 logarithms of the diagonal.
    pub fn profile(&self) -> Vec<f64> {
        let norm = |(j, &unit): (usize, &i64)| scalar::log2(&self.lower[(j, j)]) + unit as f64;
        self.units.iter().enumerate().map(norm).collect()
    }

    /// The projection of the vectors in `window`, in one unit, `guard` bits below its least norm.
    pub fn projection(&self, window: Range<usize>, guard: i64) -> Self {
        let (Self { lower, units }, n, start) = (self, window.len(), window.start);
        let floor = window.map(|j| scalar::bits(&lower[(j, j)]) as i64 + units[j]).min();
        let unit = floor.unwrap_or(0) - guard;
        let entry = |i: usize, j: usize| {
            scalar::shifted(&lower[(start + i, start + j)], units[start + j] - unit)
        };
        let lower =
            IntMatrix::from_fn(n, n, |i, j| if j <= i { entry(i, j) } else { Integer::ZERO });
        Self { lower, units: vec![unit; n] }
    }

    /// Entry (i, j) over entry (j, j) and 2^`shift`, to within 2⁻⁵⁰ of itself.
    pub fn coefficient(&self, i: usize, j: usize, shift: i64) -> f64 {
        let size = scalar::bits(&self.lower[(j, j)]) as i64;
        scalar::to_float(&self.lower[(i, j)], size + shift)
            / scalar::to_float(&self.lower[(j, j)], size)
    }
}
