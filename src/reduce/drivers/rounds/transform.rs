//! Unimodular transforms of rows of very unequal length.
//!
//! Where the profile rises steeply, a long row takes huge multiples of the short ones, of which only
//! the leading bits matter. A block triangular matrix with unimodular diagonal blocks is unimodular
//! whatever integers stand below them. So those entries may be rounded at will, and a rise of the
//! profile costs no length.

use crate::{
    arith::Planes,
    reduce::drivers::halt::{Halt, Step},
};

/// Entry (i, j) is the integer `entries`[i, j]·2^(`scales[i]` − `scales[j]` − `fraction`). Scales do
/// not fall, and change only between diagonal blocks.
pub(crate) struct Transform {
    pub entries: Planes,
    pub scales: Vec<i64>,
    pub fraction: i64,
}

impl Transform {
    pub fn integral(entries: Planes) -> Self {
        Self { scales: vec![0; entries.nrows()], entries, fraction: 0 }
    }

    /// The same transform with its entries written out.
    pub fn in_full(self) -> Step<Self> {
        let scales = vec![0; self.scales.len()];
        self.rescaled(scales, 0)
    }

    /// Rounds only entries whose scales differ by more than `fraction`, and those to multiples of a
    /// power of two. Stalls if the transform is not block triangular for the old scales.
    fn rescaled(self, scales: Vec<i64>, fraction: i64) -> Step<Self> {
        if self.scales == scales && self.fraction == fraction {
            return Ok(self);
        }
        let old = &self.scales;
        let entries = self.entries.with_entries_shifted(|i, j| {
            (old[j] <= old[i])
                .then(|| (old[i] - old[j] - self.fraction) - (scales[i] - scales[j] - fraction))
        });
        Ok(Self { entries: entries.ok_or(Halt::Stalled)?, scales, fraction })
    }

    /// `self`·`rows`, for rows at these scales; rounded down, and so exact for a transform in full.
    pub fn times(&self, rows: &Planes) -> Planes {
        let product = self.entries.times(rows);
        if self.fraction == 0 { product } else { product.shifted(|_| -self.fraction) }
    }

    /// `self` after `first`, for rows of these `exponents`. Rounding moves no row by more than
    /// 2^−`precision` of its length.
    pub fn after(self, first: Self, exponents: &[i64], precision: i64) -> Step<Self> {
        let (mut scales, mut fraction) = (vec![0; exponents.len()], precision);
        if is_steep(exponents, precision) {
            let ends = self.entries.row_ends().into_iter().zip(first.entries.row_ends());
            let (mut reach, mut scale) = (0, 0);
            for (i, ends) in ends.enumerate() {
                if reach <= i {
                    scale = exponents[i..].iter().copied().min().unwrap_or(0);
                }
                (scales[i], reach) = (scale, reach.max(ends.0).max(ends.1));
                fraction = fraction.max(exponents[i] - scale + precision);
            }
        }
        // Within a block the fraction doubles the length, so wide blocks are better written out.
        if !is_steep(exponents, fraction) {
            (scales, fraction) = (vec![0; exponents.len()], 0);
        }
        let first = first.rescaled(scales.clone(), fraction)?;
        let second = self.rescaled(scales, fraction)?;
        Ok(Self { entries: second.times(&first.entries), ..second })
    }
}

/// Whether rows of these `exponents` are cheaper to hold at scales of their own.
pub(crate) fn is_steep(exponents: &[i64], precision: i64) -> bool {
    exponents
        .iter()
        .max()
        .zip(exponents.iter().min())
        .is_some_and(|(most, least)| most - least > 2 * precision)
}
