//! Cutting long entries into pieces, so that a few long rows become many short ones.

use super::{
    planes::{Planes, add_groups, limb},
    simd::{self, LANES},
};

/// `count` pieces of `limbs` limbs. All but the last are not negative.
#[derive(Clone, Copy)]
pub(super) struct Pieces {
    pub limbs: usize,
    pub count: usize,
}

impl Pieces {
    /// Pieces of at most `piece_bits` bits, which must be at least 64, for entries of `bits` bits.
    pub fn new(bits: usize, piece_bits: usize) -> Self {
        let count = (bits + 1).div_ceil(piece_bits / 64 * 64);
        Self { limbs: (bits + 1).div_ceil(64 * count), count }
    }

    pub fn bits(self) -> usize {
        64 * self.limbs
    }

    /// Row i of `matrix` becomes rows i·count and on.
    pub fn cut(self, matrix: &Planes) -> Planes {
        let mut pieces = Planes::zeros(matrix.nrows() * self.count, matrix.ncols(), self.bits());
        for row in 0..pieces.nrows() {
            let piece = row % self.count;
            let length = self.limbs + usize::from(piece + 1 == self.count);
            for (target, group) in pieces.groups_mut(row).zip(matrix.groups(row / self.count)) {
                for (l, target) in target[..length].iter_mut().enumerate() {
                    *target = limb(group, (piece * self.limbs + l) as i64);
                }
            }
        }
        pieces
    }

    /// Adds up pieces, which may now overlap and be negative, to entries of at most `bits` bits.
    pub fn glue(self, pieces: &Planes, bits: usize) -> Planes {
        let mut matrix = Planes::zeros(pieces.nrows() / self.count, pieces.ncols(), bits);
        let room = pieces.depth().max(self.limbs) + 1;
        let (mut sum, mut next) = (vec![[0; LANES]; room], vec![[0; LANES]; room]);
        simd::vectorized(
            #[inline(always)]
            || {
                for i in 0..matrix.nrows() {
                    for (g, target) in matrix.groups_mut(i).enumerate() {
                        sum.fill([0; LANES]);
                        for (piece, target) in target.chunks_mut(self.limbs).enumerate() {
                            let term = (piece < self.count)
                                .then(|| pieces.groups(i * self.count + piece).nth(g));
                            add_groups(
                                &mut next,
                                &sum[self.limbs..],
                                term.flatten().unwrap_or(&[[0; LANES]]),
                                0,
                            );
                            std::mem::swap(&mut sum, &mut next);
                            target.copy_from_slice(&sum[..target.len()]);
                        }
                    }
                }
            },
        );
        matrix
    }
}
