//! A basis rounded to doubles, and its triangular factor.

use crate::{
    arith::{
        IntMatrix,
        float::{Floats, power_of_two},
        graded::floors,
        qr, scalar,
        simd::LANES,
    },
    job::parallel,
};

/// Vector i is `rows[i]`·2^`exponents[i]`, to within 2⁻⁵¹ of its length. Rows are padded.
pub(crate) struct Scaled {
    pub rows: Floats,
    pub exponents: Vec<i64>,
}

impl Scaled {
    /// The first `count` rows and `width` columns of `matrix`.
    pub fn new(matrix: &IntMatrix, count: usize, width: usize) -> Self {
        let mut exponents = vec![0; count];
        parallel::for_each_row(count * width, &mut exponents, |i, exponent| {
            *exponent = scalar::max_bits(&matrix.row(i)[..width]) as i64;
        });
        let mut rows = Floats::scratch(count, width.next_multiple_of(LANES));
        rows.for_each_row(|i, row| {
            row.fill(0.0);
            for (target, x) in row.iter_mut().zip(&matrix.row(i)[..width]) {
                if !x.is_zero() {
                    *target = scalar::to_float(x, exponents[i]);
                }
            }
        });
        Self { rows, exponents }
    }

    pub fn factor(self) -> Factor {
        Factor { lower: qr::lower_factor(self.rows), exponents: self.exponents }
    }
}

/// Vector i has Gram–Schmidt coordinates `lower[i]`·2^`exponents[i]`, approximately.
pub(crate) struct Factor {
    pub lower: Floats,
    pub exponents: Vec<i64>,
}

impl Factor {
    pub fn len(&self) -> usize {
        self.exponents.len()
    }

    /// The base-2 logarithms of the Gram–Schmidt norms.
    pub fn profile(&self) -> Vec<f64> {
        self.exponents
            .iter()
            .enumerate()
            .map(|(i, &e)| e as f64 + self.lower[(i, i)].log2())
            .collect()
    }

    /// ‖bᵢ*‖² / ‖bᵢ₋₁*‖².
    pub fn ratio(&self, i: usize) -> f64 {
        let scale = power_of_two(self.exponents[i] - self.exponents[i - 1]);
        (self.lower[(i, i)] / self.lower[(i - 1, i - 1)] * scale).powi(2)
    }

    /// The bits by which a vector exceeds its own or a later Gram–Schmidt norm, at most: what
    /// doubles lose on this basis.
    pub fn loss(&self) -> f64 {
        let floors = floors(&self.profile());
        self.exponents.iter().zip(floors).map(|(&e, floor)| e as f64 - floor).fold(0.0, f64::max)
    }
}

/// Lovász's potential of a profile.
pub(crate) fn potential(profile: &[f64]) -> f64 {
    profile.iter().rev().enumerate().map(|(i, norm)| i as f64 * norm).sum()
}

/// The places where all later `sizes` exceed all earlier ones by more than `gap`, with by how much.
pub(crate) fn gaps(sizes: &[i64], gap: i64) -> Vec<(usize, i64)> {
    let floors = floors(&sizes.iter().map(|&size| size as f64).collect::<Vec<_>>());
    let mut top = i64::MIN;
    let rises = (1..sizes.len()).map(|i| {
        top = top.max(sizes[i - 1]);
        (i, floors[i] as i64 - top)
    });
    rises.filter(|&(_, rise)| rise > gap).collect()
}
