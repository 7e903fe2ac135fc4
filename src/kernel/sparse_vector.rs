//! Sparse vectors of tiny integers, and their greedy reduction in pairs.

use crate::{Result, job::context::Context};

/// Passes go on while each takes at least this share off the sum of the squared norms.
const LEAST_GAIN: f64 = 0.002;

/// The non-zero entries by ascending place. Callers keep the squared norm far below 2⁶³.
pub(super) struct SparseVector(Vec<(usize, i64)>);

impl SparseVector {
    pub fn new(entries: Vec<(usize, i64)>) -> Self {
        Self(entries)
    }

    pub fn entries(&self) -> &[(usize, i64)] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, place: usize) -> i64 {
        self.0.binary_search_by_key(&place, |&(j, _)| j).map_or(0, |at| self.0[at].1)
    }

    /// The squared norm.
    pub fn norm(&self) -> i64 {
        self.0.iter().map(|(_, x)| x * x).sum()
    }

    /// `self −= factor · other`.
    pub fn subtract(&mut self, factor: i64, other: &Self) {
        let mut merged = Vec::with_capacity(self.0.len() + other.0.len());
        let mut own = self.0.iter().copied().peekable();
        for &(j, y) in &other.0 {
            merged.extend(std::iter::from_fn(|| own.next_if(|&(i, _)| i < j)));
            let x = own.next_if(|&(i, _)| i == j).map_or(0, |(_, x)| x) - factor * y;
            merged.extend((x != 0).then_some((j, x)));
        }
        merged.extend(own);
        self.0 = merged;
    }
}

/// Shortens independent vectors by multiples of one another, and sorts them by length. It gives up
/// after about `budget` multiplications, for dense vectors are better left to the engine.
pub(super) fn shorten_in_pairs(
    mut vectors: Vec<SparseVector>,
    width: usize,
    mut budget: usize,
    ctx: &Context,
) -> Result<Vec<SparseVector>> {
    let mut before = f64::INFINITY;
    loop {
        vectors.sort_by_cached_key(SparseVector::norm);
        let total: f64 = vectors.iter().map(|vector| vector.norm() as f64).sum();
        if total >= before * (1.0 - LEAST_GAIN) {
            return Ok(vectors);
        }
        before = total;
        let mut pass = Pass { columns: vec![Vec::new(); width], budget, ..Pass::default() };
        for vector in vectors {
            ctx.poll()?;
            pass.insert(vector);
        }
        (vectors, budget) = (pass.vectors, pass.budget);
    }
}

/// The vectors so far, and what finds their inner products with the next one.
#[derive(Default)]
struct Pass {
    vectors: Vec<SparseVector>,
    norms: Vec<i64>,
    /// For each place, the vectors that are not zero there, with their entries.
    columns: Vec<Vec<(usize, i64)>>,
    budget: usize,
}

impl Pass {
    fn insert(&mut self, mut vector: SparseVector) {
        if self.budget == 0 {
            return self.vectors.push(vector);
        }
        let mut products = vec![0; self.vectors.len()];
        let mut work = self.add_products(&mut products, 1, &vector);
        // Each turn shortens the vector.
        while work < self.budget
            && let Some((i, factor)) = self.best_step(&products)
        {
            vector.subtract(factor, &self.vectors[i]);
            work += self.add_products(&mut products, -factor, &self.vectors[i]);
        }
        self.budget = self.budget.saturating_sub(work);
        vector.0.iter().for_each(|&(j, x)| self.columns[j].push((self.vectors.len(), x)));
        self.norms.push(vector.norm());
        self.vectors.push(vector);
    }

    /// Returns the multiplications made.
    fn add_products(&self, products: &mut [i64], factor: i64, vector: &SparseVector) -> usize {
        for &(j, x) in &vector.0 {
            self.columns[j].iter().for_each(|&(i, y)| products[i] += factor * x * y);
        }
        vector.0.iter().map(|&(j, _)| self.columns[j].len()).sum()
    }

    /// The vector and its multiple that take the most off the squared norm, if any takes something.
    fn best_step(&self, products: &[i64]) -> Option<(usize, i64)> {
        let pairs = products.iter().zip(&self.norms).enumerate();
        let steps =
            pairs.filter(|&(_, (dot, &norm))| 2 * dot.abs() > norm).map(|(i, (dot, norm))| {
                let factor = (2 * dot + norm).div_euclid(2 * norm);
                (factor * (factor * norm - 2 * dot), i, factor)
            });
        steps.min().map(|(_, i, factor)| (i, factor))
    }
}
