//! Planes from and to big integers and doubles.

use std::array;

use dashu::base::Sign;

use super::{Limbs, Planes, window};
use crate::{
    Integer,
    arith::{
        IntMatrix,
        float::{Floats, power_of_two},
        limbs::from_twos_complement,
        scalar,
        simd::{self, LANES},
    },
    job::{memory, parallel},
};

/// Sets the entry in one `lane` of a group to ±`magnitude`, which must fit.
fn set(group: &mut [Limbs], lane: usize, sign: Sign, magnitude: &[u64]) {
    let mut carry = sign == Sign::Negative;
    let flip = if carry { u64::MAX } else { 0 };
    for (l, limb) in group.iter_mut().enumerate() {
        let word = magnitude.get(l).copied().unwrap_or(0) ^ flip;
        (limb[lane], carry) = word.overflowing_add(carry.into());
    }
}

impl Planes {
    pub fn from_int(matrix: &IntMatrix) -> Self {
        Self::from_entries(matrix.nrows(), matrix.ncols(), matrix.max_bits(), |i, j| {
            &matrix[(i, j)]
        })
    }

    /// From entries of at most `bits` bits.
    pub fn from_entries<'a>(
        nrows: usize,
        ncols: usize,
        bits: usize,
        entry: impl Fn(usize, usize) -> &'a Integer + Sync,
    ) -> Self {
        let mut planes = Self::zeros(nrows, ncols, bits);
        let (depth, length) = (planes.depth, planes.row_length().max(1));
        parallel::for_each_row(nrows * ncols, planes.limbs.chunks_exact_mut(length), |i, row| {
            for j in 0..ncols {
                let (sign, words) = entry(i, j).as_sign_words();
                if !words.is_empty() {
                    set(&mut row[j / LANES * depth..][..depth], j % LANES, sign, words);
                }
            }
        });
        planes
    }

    pub fn from_columns(matrix: &IntMatrix, columns: &[usize]) -> Self {
        let mut lengths = vec![0; matrix.nrows()];
        parallel::for_each_row(matrix.nrows() * columns.len(), &mut lengths, |i, bits| {
            let row = matrix.row(i);
            *bits = columns.iter().map(|&j| scalar::bits(&row[j])).max().unwrap_or(0);
        });
        let bits = lengths.into_iter().max().unwrap_or(0);
        Self::from_entries(matrix.nrows(), columns.len(), bits, |i, j| &matrix[(i, columns[j])])
    }

    pub fn to_int(&self) -> IntMatrix {
        let mut matrix = IntMatrix::zeros(self.nrows, self.ncols);
        self.for_each_nonzero(matrix.rows_mut(), |row, j, x| row[j] = x);
        matrix
    }

    /// The entries of one row.
    pub fn row(&self, i: usize) -> Vec<Integer> {
        let entry = |group: &[Limbs], k: usize| match group {
            [limb] => (limb[k] as i64).into(),
            _ => from_twos_complement(&mut Vec::from_iter(group.iter().map(|limb| limb[k]))),
        };
        let entries = self.groups(i).flat_map(|group| (0..LANES).map(move |k| entry(group, k)));
        entries.take(self.ncols).collect()
    }

    /// Writes the first columns to `columns` of `matrix`, which must be zero.
    pub fn write_columns(&self, matrix: &mut IntMatrix, columns: &[usize]) {
        if !columns.is_empty() {
            self.for_each_nonzero(matrix.rows_mut(), |row, j, x| row[columns[j]] = x);
        }
    }

    /// Hands each entry that is not zero to `visit`, with its column and the target for its row.
    pub(in crate::arith) fn for_each_nonzero<'a>(
        &self,
        targets: impl Iterator<Item = &'a mut [Integer]>,
        visit: impl Fn(&mut [Integer], usize, Integer) + Sync,
    ) {
        parallel::for_each_row(
            self.limbs.len() * LANES,
            targets.zip(self.row_bits()),
            |i, (target, bits)| {
                memory::claim(self.ncols * (bits / 128 * 16));
                let mut words = Vec::new();
                for (g, group) in self.groups(i).enumerate() {
                    let group = &group[..=bits / 64];
                    for k in 0..LANES {
                        let top = group[bits / 64][k] as i64;
                        if bits < 64 {
                            if top != 0 {
                                visit(target, g * LANES + k, top.into());
                            }
                            continue;
                        }
                        let (flip, mut carry) = ((top >> 63) as u64, top < 0);
                        words.clear();
                        words.extend(group.iter().map(|limb| {
                            let word;
                            (word, carry) = (limb[k] ^ flip).overflowing_add(carry.into());
                            word
                        }));
                        let x = Integer::from_sign_words(Sign::from(top < 0), &words);
                        if !x.is_zero() {
                            visit(target, g * LANES + k, x);
                        }
                    }
                }
            },
        );
    }

    /// From the first rows and columns of a matrix of integers of size at most 2⁵¹.
    pub fn from_floats(values: &Floats, nrows: usize, ncols: usize) -> Self {
        let mut planes = Self::zeros(nrows, ncols, 52);
        simd::vectorized(
            #[inline(always)]
            || {
                let length = planes.row_length().max(1);
                for (i, row) in planes.limbs.chunks_exact_mut(length).enumerate() {
                    for (limb, x) in row.as_flattened_mut().iter_mut().zip(&values.row(i)[..ncols])
                    {
                        *limb = simd::to_integer(*x) as u64;
                    }
                }
            },
        );
        planes
    }

    /// Writes `row` times 2^−`exponent` to the first `padded_ncols` places of `target`. No entry
    /// may exceed 2^exponent; each is off by at most 2⁻⁵¹ of itself plus 2⁻⁶⁴.
    pub fn row_to_floats(&self, row: usize, exponent: i64, target: &mut [f64]) {
        let unit = power_of_two(-44);
        simd::vectorized(
            #[inline(always)]
            || {
                for (group, target) in self.groups(row).zip(target.as_chunks_mut::<LANES>().0) {
                    // The top part is signed, and the two parts' sum rounds once.
                    let (high, low) = (window(group, exponent - 44), window(group, exponent - 88));
                    *target = array::from_fn(|k| {
                        let fraction = simd::to_float((low[k] & ((1 << 44) - 1)) as i64) * unit;
                        (simd::to_float(high[k] as i64) + fraction) * unit
                    });
                }
            },
        );
    }
}
