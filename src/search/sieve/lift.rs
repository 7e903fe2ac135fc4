//! From coefficients to coordinates, and on by the nearest plane through the vectors before the sieve's, which
//! come for free (Ducas, 2018). Many vectors are treated side by side.
//!
//! Here levels count from the window's last vector, so that a sieve grows by appending one.

use std::array::from_fn;

use super::{
    entries::Part,
    products::{LARGEST, LONGEST, Rows},
};
use crate::{
    arith::simd::{self, vectorized},
    search::window::Window,
};

/// The vectors that are treated side by side.
pub(super) const GROUP: usize = 64;

type Lanes = [f32; GROUP];

/// For each level, the vector with the shortest projection onto the levels up to it.
pub(super) struct Lifts {
    pub norms: Vec<f32>,
    /// Empty while no vector beats the norm that the level started with.
    pub coefficients: Vec<Vec<i32>>,
}

impl Lifts {
    pub fn new(norms: Vec<f32>) -> Self {
        Self { coefficients: vec![Vec::new(); norms.len()], norms }
    }

    pub fn merge(&mut self, other: Self) {
        for (level, (norm, coefficients)) in
            other.norms.into_iter().zip(other.coefficients).enumerate()
        {
            if norm < self.norms[level] {
                (self.norms[level], self.coefficients[level]) = (norm, coefficients);
            }
        }
    }
}

pub(super) struct Lifter {
    /// Column k has the coordinates along level k of the basis vectors up to it.
    columns: Vec<Vec<f32>>,
    pub dimension: usize,
    /// Whether only vectors with ±1 for the last coefficient count as lifts.
    is_embedded: bool,
}

impl Lifter {
    /// For a sieve on the last `dimension` vectors, with lifts through the last `levels`, in this squared `unit`.
    pub fn new(
        window: &Window,
        dimension: usize,
        levels: usize,
        unit: f64,
        is_embedded: bool,
    ) -> Self {
        let (last, scale) = (window.len() - 1, unit.sqrt().recip());
        let column =
            |k: usize| (0..=k).map(|i| (window.at(last - i, last - k) * scale) as f32).collect();
        Self { columns: (0..levels).map(column).collect(), dimension, is_embedded }
    }

    /// Completes vectors of which the first `known` coefficients are given. Returns what beats the `lifts` so far.
    pub fn complete(&self, part: &mut Part, known: usize, lifts: &Lifts) -> Lifts {
        let (mut lifts, stride) =
            (Lifts::new(lifts.norms.clone()), Rows::stride_for(self.dimension));
        let mut x = vec![[0.0; GROUP]; self.columns.len()];
        let mut words = vec![[0; GROUP]; stride];
        let groups = part
            .coefficients
            .chunks_mut(GROUP * part.width)
            .zip(part.words.chunks_mut(GROUP * stride));
        for ((coefficients, rows), own_norms) in groups.zip(part.norms.chunks_mut(GROUP)) {
            vectorized(
                #[inline(always)]
                || {
                    for (t, vector) in coefficients.chunks_exact(part.width).enumerate() {
                        x.iter_mut()
                            .zip(&vector[..known])
                            .for_each(|(x, &c)| x[t % GROUP] = c.into());
                    }
                    let norms = self.project(&mut x, known, &mut words);
                    own_norms.copy_from_slice(&norms[..own_norms.len()]);
                    for (t, (vector, row)) in coefficients
                        .chunks_exact_mut(part.width)
                        .zip(rows.chunks_exact_mut(stride))
                        .enumerate()
                    {
                        row.iter_mut().zip(&words).for_each(|(word, all)| *word = all[t % GROUP]);
                        vector[known..self.dimension]
                            .iter_mut()
                            .zip(&x[known..])
                            .for_each(|(c, x)| *c = x[t % GROUP] as i16);
                    }
                    self.lift(&mut x, norms, own_norms.len(), &mut lifts);
                },
            );
        }
        lifts
    }

    /// The coordinates at `level`. Unless it `is_known`, the coefficient there is chosen to make them least.
    #[inline(always)]
    fn coordinates(&self, x: &mut [Lanes], level: usize, is_known: bool) -> Lanes {
        let (column, mut sums) = (&self.columns[level], [0.0; GROUP]);
        for (x, factor) in x.iter().zip(&column[..level]) {
            for t in 0..GROUP {
                sums[t] += x[t] * factor;
            }
        }
        let (norm, own) = (column[level], &mut x[level]);
        if !is_known {
            *own = from_fn(|t| simd::nearest_single(sums[t] * (-1.0 / norm)));
        }
        from_fn(|t| sums[t] + own[t] * norm)
    }

    /// Writes the rows, word by word, and gives the squared lengths.
    #[inline(always)]
    fn project(&self, x: &mut [Lanes], known: usize, words: &mut [[u32; GROUP]]) -> Lanes {
        let (mut norms, mut sums, most) = ([0.0; GROUP], [0; GROUP], LARGEST as f32);
        words.fill([0; GROUP]);
        for level in 0..self.dimension {
            let (y, word) = (self.coordinates(x, level, level < known), &mut words[level / 4]);
            for t in 0..GROUP {
                norms[t] += y[t] * y[t];
                let below = if y[t] < most { y[t] } else { most };
                let byte = simd::single_to_integer(if below > -most { below } else { -most });
                sums[t] += byte;
                word[t] |= (byte as u32 & 0xff) << (8 * (level % 4));
            }
        }
        let half =
            |norm: f32| simd::single_to_integer(if norm < LONGEST { norm } else { LONGEST } / 2.0);
        words[words.len() - 1] = from_fn(|t| Rows::summary(sums[t], half(norms[t])));
        norms
    }

    #[inline(always)]
    fn lift(&self, x: &mut [Lanes], norms: Lanes, count: usize, lifts: &mut Lifts) {
        let counts =
            |t: usize| t < count && norms[t] > 0.0 && (!self.is_embedded || x[0][t].abs() == 1.0);
        let mut norms: Lanes = from_fn(|t| if counts(t) { norms[t] } else { f32::INFINITY });
        for level in self.dimension - 1..self.columns.len() {
            if level >= self.dimension {
                let y = self.coordinates(x, level, false);
                norms = from_fn(|t| norms[t] + y[t] * y[t]);
            }
            let best = lifts.norms[level];
            if norms.iter().fold(false, |any, &norm| any | (norm < best)) {
                let t = (0..GROUP).min_by(|&s, &t| norms[s].total_cmp(&norms[t])).unwrap_or(0);
                lifts.norms[level] = norms[t];
                lifts.coefficients[level] = x[..=level].iter().map(|x| x[t] as i32).collect();
            }
        }
    }
}
