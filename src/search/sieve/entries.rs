//! How a sieve stores vectors.

use super::products::Rows;

pub(super) struct Entries {
    /// The coefficients of each vector. Those beyond the sieve's dimension are zero.
    pub width: usize,
    pub coefficients: Vec<i16>,
    pub rows: Rows,
    pub norms: Vec<f32>,
    /// A key is a random linear function of the coefficients, so that of a sum is known before the sum is.
    pub keys: Vec<i64>,
}

/// Some consecutive entries.
pub(super) struct Part<'a> {
    pub width: usize,
    pub coefficients: &'a mut [i16],
    pub words: &'a mut [u32],
    pub norms: &'a mut [f32],
    pub keys: &'a mut [i64],
}

impl Entries {
    /// With room for `count` vectors in any dimension up to `width`.
    pub fn new(width: usize, count: usize) -> Self {
        let mut rows = Rows::new(width);
        rows.words.reserve_exact(count * rows.stride);
        let (coefficients, norms, keys) = (
            Vec::with_capacity(count * width),
            Vec::with_capacity(count),
            Vec::with_capacity(count),
        );
        Self { width, coefficients, rows, norms, keys }
    }

    pub fn len(&self) -> usize {
        self.norms.len()
    }

    /// New vectors are zero. Another `dimension` spoils the rows.
    pub fn resize(&mut self, count: usize, dimension: usize) {
        self.rows.stride = Rows::stride_for(dimension);
        self.coefficients.resize(count * self.width, 0);
        self.rows.words.resize(count * self.rows.stride, 0);
        self.norms.resize(count, 0.0);
        self.keys.resize(count, 0);
    }

    pub fn coefficients_of(&self, i: usize) -> &[i16] {
        &self.coefficients[i * self.width..][..self.width]
    }

    /// Cuts the entries into parts of this `size`.
    pub fn parts(&mut self, size: usize) -> impl Iterator<Item = Part<'_>> {
        let width = self.width;
        let long = self
            .coefficients
            .chunks_mut(size * width)
            .zip(self.rows.words.chunks_mut(size * self.rows.stride));
        let short = self.norms.chunks_mut(size).zip(self.keys.chunks_mut(size));
        long.zip(short).map(move |((coefficients, words), (norms, keys))| Part {
            width,
            coefficients,
            words,
            norms,
            keys,
        })
    }

    /// Overwrites the entry at `place` with entry `i` of `others`.
    pub fn set(&mut self, place: usize, others: &Self, i: usize) {
        let (width, stride) = (self.width, self.rows.stride);
        self.coefficients[place * width..][..width].copy_from_slice(others.coefficients_of(i));
        self.rows.words[place * stride..][..stride].copy_from_slice(others.rows.row(i));
        (self.norms[place], self.keys[place]) = (others.norms[i], others.keys[i]);
    }

    /// Keeps the entries that are `wanted`. Later ones fill the gaps.
    pub fn retain(&mut self, wanted: &[bool], dimension: usize) {
        let (width, stride, count) =
            (self.width, self.rows.stride, wanted.iter().filter(|&&is| is).count());
        let gaps = (0..count).filter(|&i| !wanted[i]);
        for (gap, i) in gaps.zip((count..wanted.len()).filter(|&i| wanted[i])) {
            self.coefficients.copy_within(i * width..(i + 1) * width, gap * width);
            self.rows.words.copy_within(i * stride..(i + 1) * stride, gap * stride);
            (self.norms[gap], self.keys[gap]) = (self.norms[i], self.keys[i]);
        }
        self.resize(count, dimension);
    }

    /// The squared length that about this `share` of the vectors are below. There must be one.
    pub fn quantile(&self, share: f64) -> f32 {
        let mut sample = Vec::from_iter(self.norms.iter().copied().step_by(self.len() / 256 + 1));
        let rank = ((share * sample.len() as f64) as usize).min(sample.len() - 1);
        *sample.select_nth_unstable_by(rank, f32::total_cmp).1
    }

    /// The places of the `count` longest vectors, in order of place.
    pub fn longest(&self, count: usize) -> Vec<usize> {
        if count == 0 {
            return Vec::new();
        }
        let mut norms = Vec::from_iter(self.norms.iter().map(|norm| norm.to_bits()));
        let least = *norms.select_nth_unstable(self.len() - count).1;
        (0..self.len()).filter(|&i| self.norms[i].to_bits() >= least).take(count).collect()
    }
}
