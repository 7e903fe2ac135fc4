//! Finding close pairs: vectors near one centre are likely to be near each other (Becker, Gama and Joux, 2015).
//! In a large pool, buckets have buckets (Zhao, Ding and Yang, 2024).

use fastrand::Rng;

use super::products::{LARGEST, LONGEST, PANEL, Panels, Rows, Search};
use crate::job::parallel;

/// In a larger pool, buckets have buckets.
const NESTED_POOL: usize = 30_000;
/// A smaller one is not worth a second thread.
const SHARED_POOL: usize = 1000;
/// The rows that one thread sorts into buckets at a time.
const BAND: usize = 4096;

/// Two vectors, by their indices, and the squared length of their sum or difference.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub first: u32,
    pub second: u32,
    pub is_sum: bool,
    pub norm: i32,
}

/// A vector's index, and whether it is its negative that lies near the centres.
type Member = (u32, bool);

pub(super) struct Buckets<'a> {
    pub rows: &'a Rows,
    pub dimension: usize,
    /// Pairs that give a shorter vector than this are wanted.
    pub bound: i32,
    /// A typical squared length of the rows.
    pub typical: i32,
}

impl Buckets<'_> {
    /// Searches about `count` of the smallest buckets, and gives what `sift` makes of the pairs in each outer one.
    pub fn search<T: Send>(
        &self,
        count: usize,
        random: &mut Rng,
        sift: impl Fn(Vec<Pair>) -> T + Sync,
    ) -> Vec<T> {
        let n = self.rows.len();
        let is_nested = n > NESTED_POOL;
        // These sizes balance the sorting against the comparing.
        let size = if is_nested { 2.5 * (n as f64).powf(0.7) } else { 3.0 * (n as f64).sqrt() };
        let count = if is_nested {
            (count / (2 * inner_centres(size as usize).0)).max(2)
        } else {
            count.next_multiple_of(PANEL)
        };
        let centres = Vec::from_iter((0..count).map(|_| self.centre(random, &[])));
        let buckets = self.sort(self.rows, &centres, size / n as f64 / 2.0, n > BAND);
        let tasks = buckets
            .into_iter()
            .zip(&centres)
            .map(|(members, centre)| (members, centre, random.fork()));
        parallel::map(n > SHARED_POOL, tasks, |(members, centre, mut random)| {
            let rows = self.rows.select(members.iter().map(|&(i, _)| i as usize));
            let mut pairs = if is_nested {
                self.search_within(&rows, &members, centre, &mut random)
            } else {
                self.pairs(&rows)
            };
            for pair in &mut pairs {
                (pair.first, pair.second) =
                    (members[pair.first as usize].0, members[pair.second as usize].0);
            }
            sift(pairs)
        })
    }

    /// Searches smaller buckets of one that has these `rows` and `members` around the centre `outer`.
    fn search_within(
        &self,
        rows: &Rows,
        members: &[Member],
        outer: &[f32],
        random: &mut Rng,
    ) -> Vec<Pair> {
        let (count, share) = inner_centres(rows.len());
        let centres = Vec::from_iter((0..count).map(|_| self.centre(random, outer)));
        let mut pairs = Vec::new();
        for near in self.sort(rows, &centres, share, false) {
            // The signs are settled by the outer centre, so an inner one and its negative have a bucket each.
            for side in [false, true] {
                let is_on_side = |&&(i, sign): &&Member| sign ^ members[i as usize].1 == side;
                let indices = Vec::from_iter(near.iter().filter(is_on_side).map(|&(i, _)| i));
                let found = self.pairs(&rows.select(indices.iter().map(|&i| i as usize)));
                pairs.extend(found.into_iter().map(|pair| Pair {
                    first: indices[pair.first as usize],
                    second: indices[pair.second as usize],
                    ..pair
                }));
            }
        }
        pairs
    }

    /// The direction of a random row, less its part along the unit vector `outer`, if there is one.
    fn centre(&self, random: &mut Rng, outer: &[f32]) -> Vec<f32> {
        let row = &self.rows.row(random.usize(..self.rows.len()))[..self.rows.stride - 1];
        let mut centre = Vec::from_iter(
            row.iter().flat_map(|word| word.to_le_bytes()).map(|x| f32::from(x as i8)),
        );
        let along: f32 = centre.iter().zip(outer).map(|(x, y)| x * y).sum();
        centre.iter_mut().zip(outer).for_each(|(x, y)| *x -= along * y);
        let length = centre.iter().map(|x| x * x).sum::<f32>().sqrt().max(1.0);
        centre.iter_mut().for_each(|x| *x /= length);
        centre
    }

    /// For each of the `centres`, the rows that lie near it, about this `share` of them, or near its negative.
    fn sort(
        &self,
        rows: &Rows,
        centres: &[Vec<f32>],
        share: f64,
        worthwhile: bool,
    ) -> Vec<Vec<Member>> {
        let (length, mut columns) = (LONGEST.sqrt(), Rows::new(self.dimension));
        let byte = |x: f32| ((x * length) as i32).clamp(-LARGEST, LARGEST) as u8;
        for centre in centres {
            columns.words.extend(
                centre.as_chunks::<4>().0.iter().map(|word| u32::from_le_bytes(word.map(byte))),
            );
            columns.words.push(0);
        }
        // Short rows make most of the pairs, so the limit follows the squared length.
        let typical =
            cosine(share, self.dimension) * f64::from(length) * f64::from(self.typical).sqrt();
        let slope = (typical / f64::from(self.typical.max(1)) * 2.0 * 256.0) as i32;
        let columns = Panels::new(&columns, |_| 0);
        let hits = parallel::map(worthwhile, (0..rows.len()).step_by(BAND), |start| {
            let (range, limit) =
                (start..rows.len().min(start + BAND), |half: i32| (half * slope) >> 8);
            Search { rows, range, limit, columns: &columns, is_square: false, most: usize::MAX }
                .hits()
        });
        // A lopsided pool could put all of itself in one bucket.
        let most = (6.0 * share * rows.len() as f64) as usize + PANEL;
        let mut buckets = Vec::from_iter(centres.iter().map(|_| Vec::with_capacity(most / 2)));
        for (row, column, product) in hits.into_iter().flatten() {
            buckets[column as usize].push((row, product < 0));
        }
        buckets.iter_mut().for_each(|bucket| bucket.truncate(most));
        buckets
    }

    /// Compares each of the `rows` with each.
    fn pairs(&self, rows: &Rows) -> Vec<Pair> {
        let columns = Panels::new(rows, |i| rows.half_norm(i));
        let (range, limit) = (0..rows.len(), |half: i32| half - self.bound / 2);
        let hits =
            Search { rows, range, limit, columns: &columns, is_square: true, most: 8 * rows.len() }
                .hits();
        let pair = |(first, second, product): (u32, u32, i32)| {
            let norm = 2
                * (rows.half_norm(first as usize) + rows.half_norm(second as usize)
                    - product.abs());
            Pair { first, second, is_sum: product < 0, norm }
        };
        hits.into_iter().map(pair).collect()
    }
}

/// How many centres a bucket of this `size` has, and the share of it that lies near each.
fn inner_centres(size: usize) -> (usize, f64) {
    let share = (2.5 / (size as f64).sqrt()).min(0.25);
    // With more, the same pairs would meet in several.
    (((0.6 / share) as usize).next_multiple_of(PANEL), share)
}

/// The cosine with a given direction that this `share` of all directions exceed, roughly.
fn cosine(share: f64, dimension: usize) -> f64 {
    // Abramowitz and Stegun, 26.2.22, for the normal distribution.
    let t = (-2.0 * share.min(0.45).ln()).sqrt();
    let deviations = t - (2.30753 + 0.27061 * t) / (1.0 + 0.99229 * t + 0.04481 * t * t);
    (1.0 - (-deviations * deviations / (dimension as f64 - 1.5)).exp()).sqrt()
}
