//! The exact data that rounds work on.

use super::transform::Transform;
use crate::{
    arith::{IntMatrix, Planes, float::Floats},
    job::parallel,
    reduce::{doubles::factor::Scaled, drivers::halt::Step},
};

/// The vectors (2^shift·heavy | light). Carried columns follow every step but have no length.
pub(crate) struct Vectors {
    pub heavy: Planes,
    pub light: Planes,
    pub carried: Planes,
    pub shift: i64,
    /// Row i stands for itself times 2^`scales[i]`. They differ only in a truncated copy.
    pub scales: Vec<i64>,
}

/// The bit length given to the heavy or light part of a row where that is zero.
pub(crate) const ABSENT: i64 = i64::MIN / 4;

impl Vectors {
    pub fn new(heavy: Planes, light: Planes, shift: i64) -> Self {
        Self {
            carried: Planes::zeros(heavy.nrows(), 0, 0),
            scales: vec![0; heavy.nrows()],
            heavy,
            light,
            shift,
        }
    }

    pub fn plain(rows: Planes) -> Self {
        let light = Planes::zeros(rows.nrows(), 0, 0);
        Self::new(rows, light, 0)
    }

    pub fn len(&self) -> usize {
        self.heavy.nrows()
    }

    /// The bit lengths of each vector's heavy and light part, with the heavy part raised by a
    /// further `step` bits.
    pub(crate) fn sizes(&self, step: i64) -> Vec<(i64, i64)> {
        let size = |bits: usize, shift| if bits == 0 { ABSENT } else { bits as i64 + shift };
        let pairs = self.heavy.row_bits().into_iter().zip(self.light.row_bits());
        pairs.map(|(heavy, light)| (size(heavy, self.shift + step), size(light, 0))).collect()
    }

    pub(crate) fn exponents(&self, step: i64) -> Vec<i64> {
        let exponent = |(heavy, light): (i64, i64)| Some(heavy.max(light)).filter(|&e| e != ABSENT);
        let rows = self.sizes(step).into_iter().zip(&self.scales);
        rows.map(|(sizes, scale)| exponent(sizes).unwrap_or(0) + scale).collect()
    }

    pub fn scaled(&self, step: i64) -> Scaled {
        let exponents = self.exponents(step);
        let boundary = self.heavy.padded_ncols();
        let mut rows = Floats::scratch(self.len(), boundary + self.light.padded_ncols());
        rows.for_each_row(|i, row| {
            let (heavy, light) = row.split_at_mut(boundary);
            let exponent = exponents[i] - self.scales[i];
            self.heavy.row_to_floats(i, exponent - self.shift - step, heavy);
            self.light.row_to_floats(i, exponent, light);
        });
        Scaled { rows, exponents }
    }

    /// The vectors as integers, up to a common factor.
    pub(crate) fn integers(&self, step: i64) -> IntMatrix {
        let shift = self.shift + step;
        let least = self.scales.iter().min().unwrap_or(&0) + shift.min(0);
        let heavy = self.heavy.shifted(|i| self.scales[i] + shift - least);
        let light = self.light.shifted(|i| self.scales[i] - least);
        heavy.to_int().beside(light.to_int())
    }

    /// Applies `transform`, exactly unless the rows have scales of their own, and hands it back.
    pub(crate) fn apply(&mut self, mut transform: Transform) -> Step<Transform> {
        #[cfg(test)]
        crate::arith::faults::in_transform(&mut transform.entries);
        if self.scales.iter().all(|&scale| scale == self.scales[0]) {
            transform = transform.in_full()?;
        } else {
            let spare: Vec<i64> =
                self.scales.iter().zip(&transform.scales).map(|(own, new)| own - new).collect();
            let least = spare.iter().copied().min().unwrap_or(0);
            self.heavy = self.heavy.shifted(|i| spare[i] - least);
            self.light = self.light.shifted(|i| spare[i] - least);
            self.scales = transform.scales.iter().map(|scale| scale + least).collect();
        }
        let worthwhile = self.len() >= 24 && self.light.ncols() + self.carried.ncols() > 0;
        let times = |rows: &mut Planes| {
            if rows.ncols() > 0 {
                *rows = transform.times(rows);
            }
        };
        parallel::join(
            worthwhile,
            || times(&mut self.heavy),
            || [&mut self.light, &mut self.carried].map(times),
        );
        Ok(transform)
    }
}
