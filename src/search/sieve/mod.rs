//! A sieve (Nguyen and Vidick, 2008): a pool of vectors, in which short sums replace long vectors.
//!
//! It works on the last vectors of a window, and is a machine with three instructions, after Albrecht et al.
//! (2019): [`Sieve::extend`], [`Sieve::run`] and [`Sieve::insert`]. Sums are found a batch at a time and enter in a
//! fixed order, so the thread count changes nothing.

mod buckets;
mod entries;
mod lift;
mod products;
mod seen;

use fastrand::Rng;

use super::{
    estimate,
    watch::Watch,
    window::{Window, gain_at},
};
use crate::{
    Result,
    arith::simd::vectorized,
    job::{memory, parallel},
};
use buckets::{Buckets, Pair};
use entries::{Entries, Part};
use lift::{GROUP, Lifter, Lifts};
use products::{LONGEST, PANEL};
use seen::Seen;

/// Sums can shorten vectors down to this squared length, in units of the Gaussian heuristic.
const RADIUS: f64 = 4.0 / 3.0;
/// On the way up, lifts are worth their cost this near to the top.
const LIFTING_STEPS: usize = 2;
/// In shares of the pool: a batch looks for so many sums, takes so many at most, and leaves so many vectors alone.
const AIM: f64 = 0.3;
const MOST_TAKEN: f64 = 0.4;
const UNBEATEN: f64 = 0.8;
/// An insertion counts for this much more at each earlier place, as a later one before it would push it along.
const EARLINESS: f64 = 1.3;
/// The first vectors have this many random coefficients.
const RANDOM: usize = 10;
/// The vectors that one thread completes at a time.
const CHUNK: usize = 2 * GROUP;

/// The vectors in a pool, as Albrecht et al. choose it, and a few more for small dimensions.
pub(super) fn capacity(dimension: usize) -> usize {
    (3.2 * RADIUS.powf(dimension as f64 / 2.0) + 100.0) as usize
}

/// The bytes of a sieve at its peak: the pool, its keys, a batch with its buckets, and what the allocator holds back.
pub(super) fn bytes(dimension: usize) -> f64 {
    capacity(dimension) as f64 * (7.0 * dimension as f64 + 200.0)
}

pub(super) struct Sieve<'a> {
    pub window: &'a mut Window,
    random: Rng,
    /// The factors of the coefficients in a key.
    weights: Vec<i64>,
    pool: Entries,
    /// The last batch of sums, kept for its memory.
    sums: Entries,
    seen: Seen,
    lifter: Lifter,
    lifts: Lifts,
    /// The window's squared length for a squared length of 1 in the pool.
    unit: f64,
    /// The buckets for the first batch in a dimension, when pairs are plenty, and for later ones.
    batches: [usize; 2],
    /// Vectors are lifted from this dimension on.
    lifting_from: usize,
    is_embedded: bool,
}

impl<'a> Sieve<'a> {
    /// A pool of long vectors in the last `dimension`, which is above `RANDOM` and may grow to `top`. With
    /// `is_embedded`, only lifts whose last coefficient is ±1 count.
    pub fn new(
        window: &'a mut Window,
        (dimension, top): (usize, usize),
        is_embedded: bool,
        mut random: Rng,
    ) -> Self {
        memory::claim(capacity(top) * 3 * top);
        let width = top.next_multiple_of(8);
        let mut pool = Entries::new(width, capacity(top) + width);
        pool.resize(capacity(dimension) - dimension, dimension);
        for vector in pool.coefficients.chunks_exact_mut(width) {
            vector[..RANDOM].fill_with(|| [0, 0, 1, -1][random.usize(..4)]);
        }
        let mut sieve = Self {
            weights: (0..top).map(|_| random.i64(..)).collect(),
            lifter: Lifter::new(window, dimension, 0, 1.0, false),
            window,
            random,
            pool,
            sums: Entries::new(width, 0),
            seen: Seen::default(),
            lifts: Lifts::new(Vec::new()),
            unit: 1.0,
            batches: [PANEL; 2],
            lifting_from: top - LIFTING_STEPS,
            is_embedded,
        };
        let longest = sieve.block(dimension).map(|i| sieve.window.norm(i)).sum::<f64>() / 3.0;
        let longest = longest.max(2.0 * sieve.gaussian(dimension));
        sieve.refill(dimension, RANDOM, longest, |_| ());
        sieve.add_basis_vectors(0);
        sieve
    }

    pub fn dimension(&self) -> usize {
        self.lifter.dimension
    }

    fn block(&self, dimension: usize) -> std::ops::Range<usize> {
        self.window.len() - dimension..self.window.len()
    }

    /// The squared Gaussian heuristic of the last vectors.
    fn gaussian(&self, dimension: usize) -> f64 {
        (2.0 * estimate::gaussian_radius(&self.window.profile(self.block(dimension)))).exp2()
    }

    /// Takes in one more vector of the window.
    pub fn extend(&mut self) {
        let d = self.dimension();
        let reach = if self.pool.len() == 0 {
            self.gaussian(d)
        } else {
            f64::from(self.pool.quantile(0.97)) * self.unit
        };
        self.refill(d + 1, d, reach + self.window.norm(self.block(d + 1).start) / 4.0, |_| ());
        self.add_basis_vectors(d);
    }

    /// Takes the pool to another `dimension`. After a `change`, its first `known` coefficients hold. Vectors that
    /// are much longer than `longest` are left out.
    fn refill(
        &mut self,
        dimension: usize,
        known: usize,
        longest: f64,
        change: impl Fn(&mut [i16]) + Sync,
    ) {
        let n = self.window.len();
        // The scale that leaves room for the longest vectors, and seldom gives a coordinate that is too large.
        self.unit = 1.05 * longest / f64::from(LONGEST.min(800.0 * dimension as f32));
        let levels = if dimension >= self.lifting_from { n } else { dimension };
        self.lifter = Lifter::new(self.window, dimension, levels, self.unit, self.is_embedded);
        let to_beat = |place: usize| self.window.norm(place) * gain_at(place);
        let rival = |level: usize| {
            if self.is_embedded { f32::MAX } else { (to_beat(n - 1 - level) / self.unit) as f32 }
        };
        self.lifts = Lifts::new((0..levels).map(rival).collect());
        self.pool.resize(self.pool.len(), dimension);
        let lifts =
            parallel::map(self.pool.len() > 4 * CHUNK, self.pool.parts(CHUNK), |mut part| {
                vectorized(
                    #[inline(always)]
                    || part.coefficients.chunks_exact_mut(part.width).for_each(&change),
                );
                let lifts = self.lifter.complete(&mut part, known, &self.lifts);
                for (key, x) in part.keys.iter_mut().zip(part.coefficients.chunks_exact(part.width))
                {
                    let terms = x[..dimension]
                        .iter()
                        .zip(&self.weights)
                        .map(|(&x, weight)| weight.wrapping_mul(x.into()));
                    *key = terms.fold(0, i64::wrapping_add);
                }
                lifts
            });
        lifts.into_iter().for_each(|lifts| self.lifts.merge(lifts));
        self.seen.clear();
        let mut wanted = self.seen.insert(&self.pool.keys);
        wanted
            .iter_mut()
            .zip(&self.pool.norms)
            .for_each(|(is_wanted, &norm)| *is_wanted &= norm < LONGEST);
        self.pool.retain(&wanted, dimension);
    }

    /// Adds those from this `level` on, so that the pool spans the lattice.
    fn add_basis_vectors(&mut self, level: usize) {
        let d = self.dimension();
        let is_new = self.seen.insert(&self.weights[level..d]);
        let levels = Vec::from_iter((level..d).filter(|k| is_new[k - level]));
        self.admit(&Vec::from_iter(levels.iter().map(|&k| self.weights[k])), |_, i, vector| {
            vector[levels[i]] = 1
        });
    }

    /// Offers the pool new vectors with these `keys`. `write` gives the coefficients of one, by its index. Returns how
    /// many entered.
    fn admit(&mut self, keys: &[i64], write: impl Fn(&Entries, usize, &mut [i16]) + Sync) -> usize {
        let (d, len, count) = (self.dimension(), self.pool.len(), keys.len());
        let vacant = capacity(d).saturating_sub(len).min(count);
        self.sums.resize(count, d);
        self.sums.keys.copy_from_slice(keys);
        let complete = |(index, mut part): (usize, Part)| {
            for (i, vector) in part.coefficients.chunks_exact_mut(part.width).enumerate() {
                vector.fill(0);
                write(&self.pool, index * CHUNK + i, vector);
            }
            self.lifter.complete(&mut part, d, &self.lifts)
        };
        let (lifts, longest) = parallel::join(
            count > CHUNK,
            || parallel::map(count > CHUNK, self.sums.parts(CHUNK).enumerate(), complete),
            || self.pool.longest((count - vacant).min(len)),
        );
        lifts.into_iter().for_each(|lifts| self.lifts.merge(lifts));
        self.pool.resize(len + vacant, d);
        self.pool.norms[len..].fill(LONGEST);
        let (mut places, mut entered) = ((len..len + vacant).chain(longest).peekable(), 0);
        for (i, &norm) in self.sums.norms.iter().enumerate() {
            if let Some(place) = places.next_if(|&place| norm < self.pool.norms[place]) {
                self.pool.set(place, &self.sums, i);
                entered += 1;
            }
        }
        self.pool.resize(len + vacant.min(entered), d);
        entered
    }

    /// Sieves until the pool has this share of the short vectors, its `saturation`, or gets no better, or a lift through the whole
    /// window has a squared length of at most `goal`. False if the time is up.
    pub fn run(&mut self, saturation: f64, goal: f64, watch: &Watch) -> Result<bool> {
        let d = self.dimension();
        let short = (RADIUS * self.gaussian(d) / self.unit) as f32;
        let wanted = (saturation * RADIUS.powf(d as f64 / 2.0) / 2.0).max(10.0);
        let (mut strikes, mut later) = (0, 0);
        // Each batch without a strike shortens a part of the pool.
        while strikes < 3
            && self.pool.len() > 1
            && self.shortest().is_none_or(|(norm, _)| norm > goal)
        {
            let is_full = 10 * self.pool.len() >= 9 * capacity(d);
            if is_full
                && self.pool.norms.iter().filter(|&&norm| norm <= short).count() as f64 >= wanted
            {
                break;
            }
            if watch.is_over()? {
                return Ok(false);
            }
            let (aim, batch) = (capacity(d) as f64 * AIM, self.batches[later]);
            let (found, entered) = self.improve(batch);
            // A batch covers the pool but a few times, or it would find the same pairs again and again.
            let most = (12.0 * (capacity(d) as f64).sqrt()) as usize;
            strikes += usize::from(batch >= most && 30.0 * (entered as f64) < aim);
            let factor = (aim / found.max(1) as f64).clamp(0.5, 2.0);
            self.batches[later] = ((batch as f64 * factor * 1.1) as usize).clamp(PANEL, most);
            later = 1;
        }
        Ok(true)
    }

    /// Searches so many buckets. Returns how many new vectors it found, and how many of them entered the pool.
    fn improve(&mut self, batch: usize) -> (usize, usize) {
        let d = self.dimension();
        let bound =
            if 2 * self.pool.len() < capacity(d) { LONGEST } else { self.pool.quantile(UNBEATEN) };
        let buckets = Buckets {
            rows: &self.pool.rows,
            dimension: d,
            bound: (0.99 * bound) as i32,
            typical: self.pool.quantile(0.5) as i32,
        };
        let keys = &self.pool.keys;
        let keyed = |pair: Pair| {
            let (first, second) = (keys[pair.first as usize], keys[pair.second as usize]);
            (
                pair,
                if pair.is_sum { first.wrapping_add(second) } else { first.wrapping_sub(second) },
            )
        };
        let sift = |pairs: Vec<Pair>| {
            let mut sums = Vec::from_iter(pairs.into_iter().map(keyed));
            sums.retain(|&(_, key)| !self.seen.contains(key));
            sums
        };
        let sums = buckets.search(batch, &mut self.random, sift).concat();
        let is_new = self.seen.insert(&Vec::from_iter(sums.iter().map(|&(_, key)| key)));
        let mut sums = Vec::from_iter(
            sums.into_iter().zip(is_new).filter_map(|(sum, is_new)| is_new.then_some(sum)),
        );
        let (found, most) = (sums.len(), (MOST_TAKEN * capacity(d) as f64) as usize);
        if found > most {
            sums.select_nth_unstable_by_key(most, |&(pair, key)| (pair.norm, key));
            sums.truncate(most);
        }
        let entered =
            self.admit(&Vec::from_iter(sums.iter().map(|&(_, key)| key)), |pool, i, vector| {
                let (pair, sign) = (sums[i].0, if sums[i].0.is_sum { 1 } else { -1 });
                let terms = pool
                    .coefficients_of(pair.first as usize)
                    .iter()
                    .zip(pool.coefficients_of(pair.second as usize));
                vector
                    .iter_mut()
                    .zip(terms)
                    .for_each(|(sum, (x, y))| *sum = x.wrapping_add(y.wrapping_mul(sign)));
            });
        (found, entered)
    }

    /// The shortest lift through the whole window, with its squared length, if it beats the first vector.
    pub fn shortest(&self) -> Option<(f64, Vec<i32>)> {
        self.lift_at(0)
    }

    /// The lift with the shortest projection from `place` on, and its coefficients from there.
    fn lift_at(&self, place: usize) -> Option<(f64, Vec<i32>)> {
        let level = self.window.len() - 1 - place;
        let coefficients = self.lifts.coefficients.get(level).filter(|x| !x.is_empty())?;
        Some((
            f64::from(self.lifts.norms[level]) * self.unit,
            coefficients.iter().rev().copied().collect(),
        ))
    }

    /// Inserts the lift that gains most, if any does, and gives up a dimension.
    pub fn insert(&mut self) {
        let (d, n) = (self.dimension(), self.window.len());
        let candidates = (0..=n - d).filter_map(|place| {
            let (norm, x) = self.lift_at(place)?;
            let pivot = (n - d - place..x.len()).rev().find(|&i| x[i].abs() == 1)?;
            let gain = if place == 0 { f64::INFINITY } else { self.window.norm(place) / norm };
            Some((gain * EARLINESS.powi(-(place as i32)), place, x, pivot))
        });
        let mut leaving = vec![0; d];
        let level = match candidates.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, place, x, pivot)) => {
                leaving.iter_mut().zip(x.iter().rev()).for_each(|(y, &x)| *y = x as i16);
                self.window.replace(place, &x, pivot);
                self.window.reduce(place..n - d + 1);
                self.window.size_reduce_from(n - d + 1);
                n - 1 - place - pivot
            }
            None => {
                leaving[d - 1] = 1;
                d - 1
            }
        };
        // The shorter vectors are kept, and the projection takes each modulo the one that leaves.
        let bound = self.pool.quantile(capacity(d - 1) as f64 / self.pool.len() as f64);
        self.pool.retain(&Vec::from_iter(self.pool.norms.iter().map(|&norm| norm <= bound)), d);
        self.lifting_from = 0;
        self.refill(d - 1, d - 1, f64::from(bound) * self.unit, |x| {
            let factor = x[level].wrapping_mul(leaving[level]);
            x.iter_mut()
                .zip(&leaving)
                .for_each(|(x, y)| *x = x.wrapping_sub(y.wrapping_mul(factor)));
            x[level..d].rotate_left(1);
        });
    }

    pub fn is_spent(&self) -> bool {
        self.pool.len() < 2 || self.window.is_full
    }
}
