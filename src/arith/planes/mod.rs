//! Integer matrices as planes of limbs: the engine's exact data.

mod convert;
#[cfg(test)]
mod tests;

use std::array;

use dashu::integer::Word;

use super::simd::{self, LANES};
use crate::job::memory;

const _: () = assert!(Word::BITS == 64, "ortholat needs a 64-bit target");

/// One limb of each of `LANES` neighbouring entries.
pub(super) type Limbs = [u64; LANES];

/// Entries in two's complement, all `depth` limbs long. A row is cut into groups of `LANES`
/// entries, padded with zeros, and a group's limbs lie together, lowest first.
#[derive(Clone, Debug)]
pub(crate) struct Planes {
    nrows: usize,
    ncols: usize,
    depth: usize,
    limbs: Vec<Limbs>,
}

/// The 64 bits from `position` up, of each entry in a group. Below bit 0 there are zeros.
#[inline(always)]
pub(super) fn window(group: &[Limbs], position: i64) -> Limbs {
    let (low, high) = (limb(group, position >> 6), limb(group, (position >> 6) + 1));
    let offset = position & 63;
    array::from_fn(|k| low[k] >> offset | (high[k] << 1) << (63 - offset))
}

#[inline(always)]
pub(super) fn limb(group: &[Limbs], index: i64) -> Limbs {
    match group.get(index as usize) {
        Some(limb) => *limb,
        None if index < 0 => [0; LANES],
        None => signs(group),
    }
}

/// Sets `sum` to a + b, or to a − b if `flip` is all ones.
#[inline(always)]
pub(super) fn add_groups(sum: &mut [Limbs], a: &[Limbs], b: &[Limbs], flip: u64) {
    let mut carry = [flip & 1; LANES];
    for (l, target) in sum.iter_mut().enumerate() {
        let (x, y) = (limb(a, l as i64), limb(b, l as i64));
        let y: Limbs = array::from_fn(|k| y[k] ^ flip);
        let z: Limbs = array::from_fn(|k| x[k].wrapping_add(y[k]).wrapping_add(carry[k]));
        carry = array::from_fn(|k| (x[k] & y[k] | (x[k] | y[k]) & !z[k]) >> 63);
        *target = z;
    }
}

/// All ones for the negative entries of a group, zero for the others.
#[inline(always)]
fn signs(group: &[Limbs]) -> Limbs {
    let top = &group[group.len() - 1];
    array::from_fn(|k| (top[k] as i64 >> 63) as u64)
}

/// The least b with all entries of these groups in [−2^b, 2^b), but 0 only if all are zero.
#[inline(always)]
fn bits_of(groups: &[Limbs], depth: usize) -> usize {
    for l in (0..depth).rev() {
        let (mut seen, lowest, mut rest) = ([0; LANES], u64::from(l == 0), groups);
        // Unlike `chunks_exact`, this needs no division.
        while let Some(group) = rest.split_off(..depth) {
            let (sign, limb) = (signs(group), group[l]);
            seen = array::from_fn(|k| seen[k] | (limb[k] ^ sign[k]) | sign[k] & lowest);
        }
        let seen = seen.iter().fold(0, |all, x| all | x);
        if seen != 0 {
            return 64 * (l + 1) - seen.leading_zeros() as usize;
        }
    }
    0
}

impl Planes {
    /// Zeros, with room for entries in [−2^bits, 2^bits).
    pub fn zeros(nrows: usize, ncols: usize, bits: usize) -> Self {
        let depth = bits / 64 + 1;
        let length = nrows * ncols.div_ceil(LANES) * depth;
        memory::claim(length * size_of::<Limbs>());
        Self { nrows, ncols, depth, limbs: vec![[0; LANES]; length] }
    }

    pub fn identity(n: usize) -> Self {
        let mut identity = Self::zeros(n, n, 1);
        let length = identity.row_length();
        (0..n).for_each(|i| identity.limbs[i * length + i / LANES][i % LANES] = 1);
        identity
    }

    pub fn nrows(&self) -> usize {
        self.nrows
    }

    pub fn ncols(&self) -> usize {
        self.ncols
    }

    pub fn padded_ncols(&self) -> usize {
        self.ncols.next_multiple_of(LANES)
    }

    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    fn row_length(&self) -> usize {
        self.ncols.div_ceil(LANES) * self.depth
    }

    #[inline(always)]
    pub(super) fn groups(&self, row: usize) -> std::slice::ChunksExact<'_, Limbs> {
        self.limbs[row * self.row_length()..][..self.row_length()].chunks_exact(self.depth)
    }

    #[inline(always)]
    pub(super) fn groups_mut(&mut self, row: usize) -> std::slice::ChunksExactMut<'_, Limbs> {
        let length = self.row_length();
        self.limbs[row * length..][..length].chunks_exact_mut(self.depth)
    }

    pub(super) fn limbs(&self) -> &[Limbs] {
        &self.limbs
    }

    /// The limbs, and how many of them make a row.
    pub(super) fn limbs_mut(&mut self) -> (&mut [Limbs], usize) {
        let length = self.row_length();
        (&mut self.limbs, length)
    }

    /// For each row the least b with all entries in [−2^b, 2^b), but 0 only for a zero row.
    pub fn row_bits(&self) -> Vec<usize> {
        let mut all = vec![0; self.nrows];
        simd::vectorized(
            #[inline(always)]
            || {
                let rows = self.limbs.chunks_exact(self.row_length().max(1));
                for (bits, row) in all.iter_mut().zip(rows) {
                    *bits = bits_of(row, self.depth);
                }
            },
        );
        all
    }

    /// The largest of the [`Self::row_bits`].
    pub fn bits(&self) -> usize {
        simd::vectorized(
            #[inline(always)]
            || bits_of(&self.limbs, self.depth),
        )
    }

    /// Row i times 2^`shift(i)`, rounded down.
    pub fn shifted(&self, shift: impl Fn(usize) -> i64) -> Self {
        let sizes = self.row_bits().into_iter().enumerate().filter(|&(_, bits)| bits > 0);
        let bits = sizes.map(|(i, bits)| bits as i64 + shift(i)).fold(0, i64::max);
        let mut result = Self::zeros(self.nrows, self.ncols, bits as usize);
        simd::vectorized(
            #[inline(always)]
            || {
                for i in 0..self.nrows {
                    let shift = shift(i);
                    for (target, group) in result.groups_mut(i).zip(self.groups(i)) {
                        for (l, limb) in target.iter_mut().enumerate() {
                            *limb = window(group, 64 * l as i64 - shift);
                        }
                    }
                }
            },
        );
        result
    }

    /// For each row, the index after its last entry that is not zero.
    pub fn row_ends(&self) -> Vec<usize> {
        let end = |i: usize| {
            let mut groups = self.groups(i).enumerate().rev();
            let last =
                |group: &[Limbs]| (0..LANES).rfind(|&k| group.iter().any(|limb| limb[k] != 0));
            groups.find_map(|(g, group)| Some(g * LANES + last(group)? + 1)).unwrap_or(0)
        };
        (0..self.nrows).map(end).collect()
    }

    /// Entry (i, j) times 2^`shift(i, j)`, rounded down. `None` if an entry that is not zero gets no
    /// shift.
    pub fn with_entries_shifted(
        &self,
        shift: impl Fn(usize, usize) -> Option<i64>,
    ) -> Option<Self> {
        let mut moves = Vec::new();
        let mut bits = 0;
        for i in 0..self.nrows {
            for (j, group) in (0..self.ncols).zip(self.groups(i).flat_map(|group| [group; LANES])) {
                let sign = (group[self.depth - 1][j % LANES] as i64 >> 63) as u64;
                let top = group.iter().rposition(|limb| limb[j % LANES] != sign);
                if top.is_some() || sign != 0 {
                    let own = top.map_or(0, |l| {
                        64 * (l as i64 + 1)
                            - i64::from((group[l][j % LANES] ^ sign).leading_zeros())
                    });
                    let shift = shift(i, j)?;
                    bits = bits.max(own + shift);
                    moves.push((i, j, group, sign, shift));
                }
            }
        }
        let mut result = Self::zeros(self.nrows, self.ncols, bits as usize);
        let (length, depth) = (result.row_length(), result.depth);
        for (i, j, group, sign, shift) in moves {
            let word = |l: i64| {
                group.get(l as usize).map_or(if l < 0 { 0 } else { sign }, |limb| limb[j % LANES])
            };
            let target = &mut result.limbs[i * length + j / LANES * depth..][..depth];
            for (l, limb) in (0..).zip(target) {
                let (index, offset) = ((64 * l - shift) >> 6, (64 * l - shift) & 63);
                limb[j % LANES] = word(index) >> offset | (word(index + 1) << 1) << (63 - offset);
            }
        }
        Some(result)
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.add_flipped(other, 0)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.add_flipped(other, u64::MAX)
    }

    /// Adds `other`, or its negative if `flip` is all ones.
    fn add_flipped(&self, other: &Self, flip: u64) -> Self {
        let mut sum = Self::zeros(self.nrows, self.ncols, self.bits().max(other.bits()) + 1);
        let terms = self.limbs.chunks_exact(self.depth).zip(other.limbs.chunks_exact(other.depth));
        simd::vectorized(
            #[inline(always)]
            || {
                for (target, (a, b)) in sum.limbs.chunks_exact_mut(sum.depth).zip(terms) {
                    add_groups(target, a, b, flip);
                }
            },
        );
        sum
    }
}
