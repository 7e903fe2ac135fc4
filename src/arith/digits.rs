//! Cutting integer matrices into balanced digits held in doubles, and putting them together again.
//!
//! Row i of a digit matrix holds digit 0 of every entry of row i, padded, then digit 1, and so on.

use std::{array, ops::Range};

use super::{
    float::Floats,
    planes::{Limbs, Planes, window},
    simd::{self, LANES},
};
use crate::job::parallel;

/// Fewer digits than this are not worth a second thread.
const PARALLEL_DIGITS: usize = 1 << 14;
const CACHED_DIGITS: usize = 1 << 15;

/// How many digits of `width` bits an entry in [−2^bits, 2^bits) has.
pub(super) fn count(bits: usize, width: usize) -> usize {
    (bits + 1).div_ceil(width)
}

/// The first `count` digits of these `rows` of `matrix`, each of size at most 2^(width − 1), with
/// room for `room` digits. `finish` is run on each row while it is in the cache.
pub(super) fn split(
    (matrix, rows): (&Planes, Range<usize>),
    (width, count): (usize, usize),
    room: usize,
    finish: impl Fn(&mut [f64]) + Sync,
) -> Floats {
    let stride = matrix.padded_ncols();
    let mut digits = with_room(rows.len(), stride, room);
    let length = digits.ncols();
    let worthwhile = rows.len() * length > PARALLEL_DIGITS;
    parallel::map(worthwhile, rows.zip(digits.data_mut().chunks_exact_mut(length)), |(i, row)| {
        split_row(matrix, i, width, count, row);
        row[count * stride..room * stride].fill(0.0);
        finish(&mut row[..room * stride]);
    });
    digits
}

/// A scratch matrix with room for `room` digits of `stride` entries in each row.
pub(super) fn with_room(nrows: usize, stride: usize, room: usize) -> Floats {
    // An odd number of cache lines a row keeps a column's entries in different cache sets.
    Floats::scratch(nrows, (room * stride) | LANES)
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
                    row[t * stride + g] = array::from_fn(|k| {
                        simd::to_float((((bits[k] << unused) as i64 >> unused) + 1) >> 1)
                    });
                }
            }
        },
    );
}

/// The `nrows`×`ncols` matrix Σ digitₜ·2^(t·width) over `count` digits, whose entries must lie in
/// [−2^bits, 2^bits). `digits` gives them for a batch of rows at a time, so that no more need be in
/// memory; they are rounded to integers and may be as large as 2⁵¹. `prepare` is run on each row first.
pub(super) fn join(
    (nrows, ncols, bits): (usize, usize, usize),
    (width, count): (usize, usize),
    batch: usize,
    digits: impl Fn(Range<usize>) -> Floats + Sync,
    prepare: impl Fn(&mut [f64]) + Sync,
) -> Planes {
    let mut matrix = Planes::zeros(nrows, ncols, bits);
    let depth = matrix.depth();
    let (limbs, row_length) = matrix.limbs_mut();
    parallel::map(true, limbs.chunks_mut(batch * row_length).enumerate(), |(index, limbs)| {
        let mut digits = digits(index * batch..nrows.min((index + 1) * batch));
        let length = digits.ncols();
        let rows =
            digits.data_mut().chunks_exact_mut(length).zip(limbs.chunks_exact_mut(row_length));
        parallel::map(batch * length > PARALLEL_DIGITS, rows, |(row, limbs)| {
            prepare(row);
            join_row(row, width, count, depth, limbs);
        });
    });
    matrix
}

/// How many of `nrows` rows of `length` digits make a batch: an even share that fits the second
/// cache, but at least `least`, to repay a pass over the other factor.
pub(super) fn batch(nrows: usize, length: usize, least: usize) -> usize {
    if nrows * length <= PARALLEL_DIGITS {
        return nrows;
    }
    let rows = (CACHED_DIGITS / length).max(least).max(1);
    nrows.div_ceil(nrows.div_ceil(rows).next_multiple_of(2)).next_multiple_of(4)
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
