//! Inner products of vectors of bytes, as a small matrix product that reports only the large ones.
//!
//! Four coordinates make a word. Sums wrap at 16 bits, which is exact because the products themselves fit. So
//! every vector width finds the same.

use std::array::from_fn;

use pulp::{Arch, Simd};
#[cfg(target_arch = "x86_64")]
use pulp::{
    cast,
    x86::{V3, V4},
};

use crate::arith::simd;

/// No coordinate is larger. Raised by this much it is unsigned, and two products do not overflow.
pub(super) const LARGEST: i32 = 90;
/// No squared length is larger.
pub(super) const LONGEST: f32 = 30_000.0;
/// The vectors in a panel, and the rows that meet one at a time.
pub(super) const PANEL: usize = 16;
const TILE: usize = 4;

/// Vectors, each some words of coordinates and then one with their sum and half the squared length.
#[derive(Default)]
pub(super) struct Rows {
    pub stride: usize,
    pub words: Vec<u32>,
}

impl Rows {
    pub fn new(dimension: usize) -> Self {
        Self { stride: Self::stride_for(dimension), words: Vec::new() }
    }

    pub fn stride_for(dimension: usize) -> usize {
        dimension.div_ceil(4) + 1
    }

    pub fn len(&self) -> usize {
        self.words.len() / self.stride
    }

    #[inline(always)]
    pub fn row(&self, i: usize) -> &[u32] {
        &self.words[i * self.stride..][..self.stride]
    }

    pub fn select(&self, indices: impl ExactSizeIterator<Item = usize>) -> Self {
        let mut words = Vec::with_capacity(indices.len() * self.stride);
        indices.for_each(|i| words.extend_from_slice(self.row(i)));
        Self { stride: self.stride, words }
    }

    /// The last word of a row.
    #[inline(always)]
    pub fn summary(sum: i32, half_norm: i32) -> u32 {
        (sum as u32) << 16 | half_norm as u32
    }

    #[inline(always)]
    pub fn half_norm(&self, i: usize) -> i32 {
        (self.words[(i + 1) * self.stride - 1] & 0xffff) as i32
    }
}

/// Vectors side by side, raised to be unsigned: for each `PANEL` of them, word by word, and then their limits.
pub(super) struct Panels {
    len: usize,
    words: Vec<[u32; PANEL]>,
}

impl Panels {
    pub fn new(rows: &Rows, limit: impl Fn(usize) -> i32) -> Self {
        let (len, last) = (rows.len(), rows.stride - 1);
        let mut words = vec![[0; PANEL]; len.div_ceil(PANEL) * rows.stride];
        for (i, row) in rows.words.chunks_exact(rows.stride).enumerate() {
            let panel = &mut words[i / PANEL * rows.stride..][..rows.stride];
            panel.iter_mut().zip(row).for_each(|(words, word)| words[i % PANEL] = *word);
        }
        for (p, panel) in words.chunks_exact_mut(rows.stride).enumerate() {
            // Flipping the top bit of a byte adds 128, and then no byte borrows from the next.
            let raised =
                |word: u32| (word ^ 0x8080_8080).wrapping_sub(0x0101_0101 * (128 - LARGEST as u32));
            panel[..last].as_flattened_mut().iter_mut().for_each(|word| *word = raised(*word));
            panel[last] = from_fn(|t| (limit((p * PANEL + t).min(len - 1)) as u32) << 16);
        }
        Self { len, words }
    }
}

/// Row, column and product.
pub(super) type Hit = (u32, u32, i32);

/// The pairs of one of these `rows` and a column whose product is larger in size than the sum of their limits. With
/// `is_square` the columns are the rows, and only those before each row count. It stops soon after `most` hits.
pub(super) struct Search<'a, L> {
    pub rows: &'a Rows,
    pub range: std::ops::Range<usize>,
    /// From half the squared length.
    pub limit: L,
    pub columns: &'a Panels,
    pub is_square: bool,
    pub most: usize,
}

impl<L: Fn(i32) -> i32> Search<'_, L> {
    pub fn hits(&self) -> Vec<Hit> {
        match simd::arch() {
            #[cfg(target_arch = "x86_64")]
            Arch::V4(simd) => Simd::vectorize(
                simd,
                #[inline(always)]
                || self.run(simd),
            ),
            #[cfg(target_arch = "x86_64")]
            Arch::V3(simd) => Simd::vectorize(
                simd,
                #[inline(always)]
                || self.run(simd),
            ),
            _ => self.run(Portable),
        }
    }

    #[inline(always)]
    fn run<B: Bytes>(&self, simd: B) -> Vec<Hit> {
        let (last, mut hits) = (self.rows.stride - 1, Vec::new());
        for start in self.range.clone().step_by(TILE) {
            let rows: [&[u32]; TILE] =
                from_fn(|t| &self.rows.row((start + t).min(self.range.end - 1))[..=last]);
            // Sums are kept in the upper half of a word, and start with what undoes the raising.
            let origins: [u32; TILE] =
                from_fn(|t| (rows[t][last] & !0xffff).wrapping_mul(-LARGEST as u32));
            let limits: [u32; TILE] =
                from_fn(|t| ((self.limit)((rows[t][last] & 0xffff) as i32) as u32) << 16);
            let end = if self.is_square {
                (start + TILE - 1).min(self.columns.len)
            } else {
                self.columns.len
            };
            for (p, panel) in
                self.columns.words.chunks_exact(last + 1).take(end.div_ceil(PANEL)).enumerate()
            {
                let mut sums = [simd.splat(0); TILE];
                for t in 0..TILE {
                    sums[t] = simd.splat(origins[t]);
                }
                for (k, words) in panel[..last].iter().enumerate() {
                    for t in 0..TILE {
                        sums[t] = simd.accumulate(sums[t], words, rows[t][k]);
                    }
                }
                let (mut mask, mut products) = (0, [[0; PANEL]; TILE]);
                for t in 0..TILE {
                    let own;
                    (products[t], own) = simd.compare(sums[t], &panel[last], limits[t]);
                    mask |= u64::from(own) << (t * PANEL);
                }
                while mask != 0 {
                    let bit = mask.trailing_zeros() as usize % (TILE * PANEL);
                    let (row, column) = (start + bit / PANEL, p * PANEL + bit % PANEL);
                    if row < self.range.end && column < if self.is_square { row } else { end } {
                        hits.push((row as u32, column as u32, products.as_flattened()[bit] >> 16));
                    }
                    mask &= mask - 1;
                }
            }
            if hits.len() > self.most {
                break;
            }
        }
        hits
    }
}

/// A panel's words in registers.
trait Bytes: Copy {
    type Sums: Copy;

    fn splat(self, word: u32) -> Self::Sums;
    /// Adds the products of the bytes to the halves of each word, in any way.
    fn accumulate(self, sums: Self::Sums, unsigned: &[u32; PANEL], signed: u32) -> Self::Sums;
    /// Adds each lower half to the upper one, and sets a bit where that is larger in size than the two limits.
    fn compare(self, sums: Self::Sums, limits: &[u32; PANEL], limit: u32) -> ([i32; PANEL], u16);
}

/// Plain loops over halves of words, which compilers turn into NEON or SSE2.
#[derive(Clone, Copy)]
struct Portable;

impl Bytes for Portable {
    type Sums = [u32; PANEL];

    #[inline(always)]
    fn splat(self, word: u32) -> Self::Sums {
        [word; PANEL]
    }

    #[inline(always)]
    fn accumulate(self, sums: Self::Sums, unsigned: &[u32; PANEL], signed: u32) -> Self::Sums {
        let [sums, a]: [[u16; 2 * PANEL]; 2] = [pulp::cast(sums), pulp::cast(*unsigned)];
        let b: [i16; 2 * PANEL] = pulp::cast([signed; PANEL]);
        let low = |t: usize| (a[t] & 0xff).wrapping_mul((b[t] << 8 >> 8) as u16);
        let high = |t: usize| (a[t] >> 8).wrapping_mul((b[t] >> 8) as u16);
        pulp::cast::<[u16; 2 * PANEL], _>(from_fn(|t| {
            sums[t].wrapping_add(low(t)).wrapping_add(high(t))
        }))
    }

    #[inline(always)]
    fn compare(self, sums: Self::Sums, limits: &[u32; PANEL], limit: u32) -> ([i32; PANEL], u16) {
        let products: [i32; PANEL] =
            from_fn(|t| (sums[t].wrapping_add(sums[t] << 16) & !0xffff) as i32);
        let is_large = |t: usize| products[t].wrapping_abs() > limits[t].wrapping_add(limit) as i32;
        (products, (0..PANEL).fold(0, |mask, t| mask | u16::from(is_large(t)) << t))
    }
}

#[cfg(target_arch = "x86_64")]
impl Bytes for V3 {
    type Sums = [std::arch::x86_64::__m256i; 2];

    #[inline(always)]
    fn splat(self, word: u32) -> Self::Sums {
        [self.avx._mm256_set1_epi32(word as i32); 2]
    }

    #[inline(always)]
    fn accumulate(self, mut sums: Self::Sums, unsigned: &[u32; PANEL], signed: u32) -> Self::Sums {
        let (a, b): (Self::Sums, _) = (cast(*unsigned), self.splat(signed));
        for half in 0..2 {
            sums[half] = self
                .avx2
                ._mm256_add_epi16(sums[half], self.avx2._mm256_maddubs_epi16(a[half], b[half]));
        }
        sums
    }

    #[inline(always)]
    fn compare(
        self,
        mut sums: Self::Sums,
        limits: &[u32; PANEL],
        limit: u32,
    ) -> ([i32; PANEL], u16) {
        let (avx2, limits, mut mask): (_, Self::Sums, _) = (self.avx2, cast(*limits), 0);
        for half in 0..2 {
            let sum = avx2._mm256_madd_epi16(sums[half], self.splat(0x0001_0001)[0]);
            sums[half] = avx2._mm256_slli_epi32::<16>(sum);
            let limit = avx2._mm256_add_epi32(limits[half], self.splat(limit)[0]);
            let is_large = avx2._mm256_cmpgt_epi32(avx2._mm256_abs_epi32(sums[half]), limit);
            mask |= self.avx._mm256_movemask_ps(cast(is_large)) << (8 * half);
        }
        (cast(sums), mask as u16)
    }
}

#[cfg(target_arch = "x86_64")]
impl Bytes for V4 {
    type Sums = std::arch::x86_64::__m512i;

    #[inline(always)]
    fn splat(self, word: u32) -> Self::Sums {
        self.avx512f._mm512_set1_epi32(word as i32)
    }

    #[inline(always)]
    fn accumulate(self, sums: Self::Sums, unsigned: &[u32; PANEL], signed: u32) -> Self::Sums {
        let products = self.avx512bw._mm512_maddubs_epi16(cast(*unsigned), self.splat(signed));
        self.avx512bw._mm512_add_epi16(sums, products)
    }

    #[inline(always)]
    fn compare(self, sums: Self::Sums, limits: &[u32; PANEL], limit: u32) -> ([i32; PANEL], u16) {
        let avx512 = self.avx512f;
        let products = avx512._mm512_slli_epi32::<16>(
            self.avx512bw._mm512_madd_epi16(sums, self.splat(0x0001_0001)),
        );
        let limits = avx512._mm512_add_epi32(cast(*limits), self.splat(limit));
        (cast(products), avx512._mm512_cmpgt_epi32_mask(avx512._mm512_abs_epi32(products), limits))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::testing::Random;

    #[test]
    fn every_width_finds_exactly_the_large_products() {
        let random = &mut Random::new(1);
        for (count, dimension) in [(1, 4), (37, 44), (70, 80)] {
            let small = |random: &mut Random| random.below(27) as i32 - 13;
            let mut vectors = Vec::from_iter(
                (0..count).map(|_| Vec::from_iter((0..dimension).map(|_| small(random)))),
            );
            vectors
                .iter_mut()
                .for_each(|vector| vector[..2].fill(random.pick(&[LARGEST, -LARGEST, 0])));
            let product = |i: usize, j: usize| {
                vectors[i].iter().zip(&vectors[j]).map(|(x, y)| x * y).sum::<i32>()
            };
            let mut rows = Rows::new(dimension);
            for (i, vector) in vectors.iter().enumerate() {
                rows.words.extend(
                    vector
                        .as_chunks::<4>()
                        .0
                        .iter()
                        .map(|word| u32::from_le_bytes(word.map(|x| x as u8))),
                );
                rows.words.push(Rows::summary(vector.iter().sum(), product(i, i) / 2));
            }
            let (columns, limit) =
                (Panels::new(&rows, |j| 10 * j as i32), |half: i32| half / 16 - 200);
            for is_square in [false, true] {
                let pairs = (0..count)
                    .flat_map(|i| (0..if is_square { i } else { count }).map(move |j| (i, j)));
                let large = pairs.filter(|&(i, j)| {
                    product(i, j).abs() > limit(product(i, i) / 2) + 10 * j as i32
                });
                let expected =
                    Vec::from_iter(large.map(|(i, j)| (i as u32, j as u32, product(i, j))));
                simd::for_each_width(|| {
                    let mut hits = Search {
                        rows: &rows,
                        range: 0..count,
                        limit,
                        columns: &columns,
                        is_square,
                        most: usize::MAX,
                    }
                    .hits();
                    hits.sort_unstable();
                    assert_eq!(hits, expected);
                });
            }
        }
    }
}
