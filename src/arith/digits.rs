//! Cutting integer matrices into balanced digits held in doubles, and putting them together again.
//!
//! Row i of a digit matrix holds digit 0 of every entry of row i, padded, then digit 1, and so on.

use std::array;

use super::{
    float::Floats,
    planes::{Limbs, Planes, window},
    simd::{self, LANES},
};
use crate::parallel;

/// Rows are handed to threads in batches of about this many digits.
const BATCH: usize = 1 << 14;

/// How many digits of `width` bits an entry in [−2^bits, 2^bits) has.
pub(super) fn count(bits: usize, width: usize) -> usize {
    (bits + 1).div_ceil(width)
}

/// The first `count` digits of `matrix`, each of size at most 2^(width − 1), in rows with room
/// for `room` digits. `finish` is run on each row while it is in the cache.
pub(super) fn split(
    matrix: &Planes,
    width: usize,
    count: usize,
    room: usize,
    finish: impl Fn(&mut [f64]) + Sync,
) -> Floats {
    let stride = matrix.padded_ncols();
    let mut digits = with_room(matrix.nrows(), stride, room);
    let length = digits.ncols();
    let rows_per_batch = BATCH.div_ceil(length);
    let batches = digits.data_mut().chunks_mut(rows_per_batch * length).enumerate();
    parallel::map(matrix.nrows() > rows_per_batch, batches, |(batch, rows)| {
        for (i, row) in rows.chunks_exact_mut(length).enumerate() {
            split_row(matrix, batch * rows_per_batch + i, width, count, row);
            finish(&mut row[..room * stride]);
        }
    });
    digits
}

/// Zeros, with room for `room` digits of `stride` entries in each row.
pub(super) fn with_room(nrows: usize, stride: usize, room: usize) -> Floats {
    // An odd number of cache lines a row keeps a column's entries in different cache sets.
    Floats::zeros(nrows, (room * stride) | LANES)
}

fn split_row(matrix: &Planes, i: usize, width: usize, count: usize, row: &mut [f64]) {
    let (row, stride) = (row.as_chunks_mut::<LANES>().0, matrix.padded_ncols() / LANES);
    simd::vectorized(
        #[inline(always)]
        || {
            for (g, group) in matrix.groups(i).enumerate() {
                for t in 0..count {
                    // Booth's recoding: the digit's bits as a signed number, plus the bit below.
                    let bits = window(group, (t * width) as i64 - 1);
                    let unused = 63 - width;
                    row[t * stride + g] =
                        array::from_fn(|k| simd::to_float((((bits[k] << unused) as i64 >> unused) + 1) >> 1));
                }
            }
        },
    );
}

/// The matrix Σ digitₜ·2^(t·width) over `count` digits, whose entries must lie in
/// [−2^bits, 2^bits). Digits are rounded to integers and may be as large as 2⁵¹. `prepare` is
/// run on each row first.
pub(super) fn join(
    mut digits: Floats,
    ncols: usize,
    (width, count): (usize, usize),
    bits: usize,
    prepare: impl Fn(&mut [f64]) + Sync,
) -> Planes {
    let mut matrix = Planes::zeros(digits.nrows(), ncols, bits);
    let (length, depth) = (digits.ncols(), matrix.depth());
    let rows_per_batch = BATCH.div_ceil(length);
    let worthwhile = digits.nrows() > rows_per_batch;
    let (limbs, limbs_per_row) = matrix.limbs_mut();
    let batches = digits.data_mut().chunks_mut(rows_per_batch * length);
    let batches = batches.zip(limbs.chunks_mut(rows_per_batch * limbs_per_row));
    parallel::map(worthwhile, batches, |(rows, limbs)| {
        for (row, limbs) in rows.chunks_exact_mut(length).zip(limbs.chunks_exact_mut(limbs_per_row)) {
            prepare(row);
            join_row(row, width, count, depth, limbs);
        }
    });
    matrix
}

fn join_row(row: &[f64], width: usize, count: usize, depth: usize, limbs: &mut [Limbs]) {
    let (row, stride) = (row.as_chunks::<LANES>().0, limbs.len() / depth);
    let mask = (1u64 << width) - 1;
    simd::vectorized(
        #[inline(always)]
        || {
            for (g, group) in limbs.chunks_exact_mut(depth).enumerate() {
                let (mut carry, mut pending) = ([0i64; LANES], [0u64; LANES]);
                let (mut t, mut filled) = (0, 0);
                for limb in group {
                    while filled < 64 {
                        if t < count {
                            let digit = &row[t * stride + g];
                            carry = array::from_fn(|k| carry[k] + simd::to_integer(digit[k]));
                        }
                        let low: Limbs = array::from_fn(|k| carry[k] as u64 & mask);
                        carry = array::from_fn(|k| carry[k] >> width);
                        pending = array::from_fn(|k| pending[k] | low[k] << filled);
                        if filled + width >= 64 {
                            *limb = pending;
                            pending = array::from_fn(|k| low[k] >> (64 - filled));
                        }
                        (t, filled) = (t + 1, filled + width);
                    }
                    filled -= 64;
                }
            }
        },
    );
}
