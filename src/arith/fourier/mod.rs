//! Exact products of matrices with long entries, by a Fourier transform of each entry's digits.
//!
//! The spectra of one factor stay while those of the other pass by, a panel of lines at a time. Both
//! are bounded in size, so the memory does not grow with the matrices.

mod plan;
mod roots;
mod spectrum;
mod transform;

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::{
    float::Floats,
    limbs::{Lines, Number},
    scalar, simd,
};
use crate::{
    Integer,
    job::{memory, parallel},
};
pub(super) use plan::Counts;
use plan::Plan;
use roots::Tree;
use spectrum::{Place, Transformer};
use transform::Complex;

/// The most doubles in the spectra that stay, in a passing panel, and in a batch of results.
const STAYING: usize = 1 << 21;
const PASSING: usize = 1 << 19;
const RESULTS: usize = 1 << 15;
/// More lines in a panel hardly save more passes over the other factor.
const PANEL_LINES: usize = 12;
/// The doubles of one tile that are used over and over from the first cache.
const CACHED: usize = 1 << 11;
/// A product that takes fewer nanoseconds is not worth a second thread.
const PARALLEL_COST: f64 = 40_000.0;

/// The nanoseconds that [`inner_products`] takes, roughly, for factors of at most `bits` bits whose
/// terms have at most `term_bits`.
pub(super) fn cost(counts: Counts, bits: [usize; 2], term_bits: usize) -> f64 {
    // Entries that are too long for a transform are too long for every other method as well.
    Plan::new(counts, bits, term_bits)
        .map_or((counts.terms * term_bits) as f64 * 10.0, |plan| plan.cost)
}

/// The inner product of each line of `left` with each of `right`, row by row. If they are the same
/// lines, those above the diagonal may be left zero.
pub(super) fn inner_products(left: &Lines<'_>, right: &Lines<'_>) -> Vec<Integer> {
    let (m, n, factors) = (left.len(), right.len(), [left, right]);
    let mut counts = Counts { entries: [0; 2], results: m * n, terms: 0 };
    let (mut bits, mut term_bits) = ([0; 2], 0);
    for k in 0..left.inner {
        let [(a, a_bits), (b, b_bits)] = factors.map(|lines| lines.census(k));
        counts.entries = [counts.entries[0] + a, counts.entries[1] + b];
        counts.terms += a * b;
        (bits, term_bits) =
            ([bits[0].max(a_bits), bits[1].max(b_bits)], term_bits.max(a_bits + b_bits));
    }
    memory::claim(counts.terms.min(m * n) * (term_bits / 8 + size_of::<Integer>()));
    let attempt = |plan: Option<Plan>| with_plan(factors, plan?);
    // Digits of nearly the largest size throughout leave less room than the first plan counts on.
    let found = attempt(Plan::new(counts, bits, term_bits))
        .or_else(|| attempt(Plan::with_width(counts, bits, term_bits, 1)));
    #[cfg(test)]
    let found = found.map(crate::job::faults::in_fourier_product);
    found.unwrap_or_else(|| {
        let terms = |at: usize| left.line(at / n).iter().zip(right.line(at % n));
        (0..m * n).map(|at| terms(at).map(|(x, y)| x.to_integer() * y.to_integer()).sum()).collect()
    })
}

/// `None` if a single term might round wrongly.
fn with_plan(factors: [&Lines<'_>; 2], plan: Plan) -> Option<Vec<Integer>> {
    let (whole, staying) = (factors[plan.passing], factors[1 - plan.passing]);
    let cut = (plan.piece < usize::MAX).then(|| whole.in_pieces(plan.piece));
    let passing = cut.as_ref().unwrap_or(whole);
    let in_thirds = !plan.points.is_power_of_two();
    let trees = roots::trees(plan.points.trailing_zeros(), in_thirds);
    let product = Product { plan, trees: &trees, worthwhile: plan.cost > PARALLEL_COST };

    let (m, n, line) = (passing.len(), staying.len(), 2 * plan.points * whole.inner);
    let mut results = vec![Integer::ZERO; m * n];
    let width = share(n, STAYING / line, 1);
    let height = (PASSING / line).clamp(4, PANEL_LINES);
    let height = share(m, height, if product.worthwhile { 2 } else { 1 });
    for start in (0..n).step_by(width) {
        let right = product.spectra(staying, start..n.min(start + width), product.worthwhile);
        let is_mirrored = std::ptr::eq(passing, staying) && width >= n;
        let panels = results.chunks_mut(height * n).enumerate().rev();
        let done = parallel::map(product.worthwhile, panels, |(index, results)| {
            let rows = index * height..m.min((index + 1) * height);
            let add =
                |i: usize, j: usize, x| scalar::add_to(&mut results[i % height * n + start + j], x);
            if is_mirrored {
                return product.multiply(
                    (&right, rows.start / 2..rows.end.div_ceil(2)),
                    &right,
                    add,
                );
            }
            let left = product.spectra(passing, rows, product.worthwhile && m <= height);
            product.multiply((&left, 0..left.tiles.len()), &right, add)
        });
        done.into_iter().collect::<Option<()>>()?;
    }

    let pieces = m / whole.len();
    if pieces == 1 && (plan.passing == 0 || std::ptr::eq(whole, staying)) {
        return Some(results);
    }
    let places = (0..factors[0].len()).flat_map(|i| (0..factors[1].len()).map(move |j| [i, j]));
    let entry = |place: [usize; 2]| {
        let first = place[plan.passing] * pieces * n + place[1 - plan.passing];
        joined(&mut results[first..], pieces, n, plan.piece)
    };
    Some(places.map(entry).collect())
}

/// An even share of `count` lines of at most about `most`, in a multiple of `parts` parts.
fn share(count: usize, most: usize, parts: usize) -> usize {
    count.div_ceil(count.div_ceil(most.max(2)).next_multiple_of(parts)).next_multiple_of(2)
}

/// Takes the number of which `count` pieces, `limbs` apart, are at every `step`-th place of `pieces`.
fn joined(pieces: &mut [Integer], count: usize, step: usize, limbs: usize) -> Integer {
    if count == 1 {
        return std::mem::take(&mut pieces[0]);
    }
    let half = count / 2;
    let high = joined(&mut pieces[half * step..], count - half, step, limbs);
    (high << (64 * half * limbs)) + joined(pieces, half, step, limbs)
}

/// Two neighbouring lines, or the only one. For each complex vector of points come their entries within
/// `range`, line beside line; outside it they are zero.
struct Tile {
    range: Range<usize>,
    start: usize,
    /// For each entry within `range`, the larger norm of the two lines' digits.
    norms: Vec<f64>,
}

struct Spectra {
    lines: usize,
    /// The lines of a tile.
    height: usize,
    tiles: Vec<Tile>,
    values: Floats,
}

struct Product<'a> {
    plan: Plan,
    trees: &'a [Tree],
    worthwhile: bool,
}

impl Product<'_> {
    fn transformer(&self) -> Transformer<'_> {
        Transformer::new(self.trees, self.plan.points, self.plan.width)
    }

    fn spectra(&self, lines: &Lines<'_>, taken: Range<usize>, worthwhile: bool) -> Spectra {
        let entry =
            |i: usize, k: usize| if i < taken.end { lines.line(i)[k] } else { Number::ZERO };
        let height = taken.len().min(2);
        let (size, mut end) = (2 * height * self.plan.points, 0);
        let tile = |i: usize| {
            let is_used = |&k: &usize| entry(i, k).limbs.len() + entry(i + 1, k).limbs.len() > 0;
            let first = (0..lines.inner).find(is_used).unwrap_or(0);
            let range = first..(0..lines.inner).rfind(is_used).map_or(0, |last| last + 1);
            end += range.len() * size;
            Tile { start: end - range.len() * size, norms: vec![0.0; range.len()], range }
        };
        let mut tiles: Vec<Tile> = taken.clone().step_by(2).map(tile).collect();
        let mut values = Floats::scratch(1, end);
        let mut rest = values.data_mut();
        let mut tasks: Vec<_> = (taken.clone().step_by(2).zip(&mut tiles))
            .map(|(i, tile)| (i, rest.split_off_mut(..tile.range.len() * size), tile))
            .collect();
        let batch = if worthwhile { tasks.len().div_ceil(8) } else { tasks.len() };
        parallel::map(worthwhile, tasks.chunks_mut(batch), |tasks| {
            let mut transformer = self.transformer();
            for (i, buffer, tile) in tasks {
                let (buffer, step) = (buffer.take().unwrap_or_default(), height * tile.range.len());
                for first in 0..step {
                    let number = entry(*i + first % height, tile.range.start + first / height);
                    let norm = transformer.forward(number, buffer, Place { first, step });
                    tile.norms[first / height] = norm.max(tile.norms[first / height]);
                }
            }
        });
        Spectra { lines: taken.len(), height, tiles, values }
    }

    /// Hands parts that sum to each inner product of some left `tiles` to `add`. `None` if one term alone might round
    /// wrongly.
    fn multiply(
        &self,
        (left, tiles): (&Spectra, Range<usize>),
        right: &Spectra,
        mut add: impl FnMut(usize, usize, Integer),
    ) -> Option<()> {
        let mut sums = Vec::new();
        for (j, b) in right.tiles.iter().enumerate() {
            let first = if std::ptr::eq(left, right) { tiles.start.max(j) } else { tiles.start };
            for (i, a) in left.tiles.iter().enumerate().take(tiles.end).skip(first) {
                let (mut start, end) =
                    (a.range.start.max(b.range.start), a.range.end.min(b.range.end));
                // Each sum takes as many terms as stay exact, and at least one.
                while start < end {
                    let mut norms = 0.0;
                    let fits = |&k: &usize| {
                        norms += a.norms[k - a.range.start] * b.norms[k - b.range.start];
                        self.plan.is_exact(k + 1 - start, norms)
                    };
                    let terms = start..(start..end).take_while(fits).last()? + 1;
                    start = terms.end;
                    sums.push(Sum { tiles: [i, j], terms });
                }
            }
        }
        let step = left.height * right.height;
        let size = 2 * step * self.plan.points;
        let batch = (RESULTS / size).max(2 * tiles.len()).min(sums.len()).max(1);
        let (mut values, mut transformer) = (Floats::scratch(batch, size), self.transformer());
        for sums in sums.chunks(batch) {
            let work = (left, right, sums, &mut values);
            match (left.height, right.height) {
                (1, 1) => simd::dispatch(Pointwise::<1, 1>(work)),
                (1, _) => simd::dispatch(Pointwise::<1, 2>(work)),
                (_, 1) => simd::dispatch(Pointwise::<2, 1>(work)),
                _ => simd::dispatch(Pointwise::<2, 2>(work)),
            }
            for (index, Sum { tiles, .. }) in sums.iter().enumerate() {
                for first in 0..step {
                    let (i, j) =
                        (2 * tiles[0] + first / right.height, 2 * tiles[1] + first % right.height);
                    if i < left.lines && j < right.lines {
                        add(i, j, transformer.backward(values.row(index), Place { first, step }));
                    }
                }
            }
        }
        Some(())
    }
}

/// Some terms of the inner products of a left and a right tile.
struct Sum {
    tiles: [usize; 2],
    terms: Range<usize>,
}

/// Writes the spectra of each sum, of left tiles of `A` lines and right ones of `B`, to a row of its own.
struct Pointwise<'a, const A: usize, const B: usize>(
    (&'a Spectra, &'a Spectra, &'a [Sum], &'a mut Floats),
);

impl<const A: usize, const B: usize> WithSimd for Pointwise<'_, A, B> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (left, right, sums, values) = self.0;
        let vectors = values.ncols() / (2 * A * B * S::F64_LANES);
        let longest = sums.iter().map(|sum| sum.terms.len()).max().unwrap_or(1);
        let run = (CACHED / (4 * S::F64_LANES * longest)).max(2);
        for first in (0..vectors).step_by(run) {
            for (index, Sum { tiles, terms }) in sums.iter().enumerate() {
                let (a, a_step) = entries::<S, A>(left, tiles[0], terms.start);
                let (b, b_step) = entries::<S, B>(right, tiles[1], terms.start);
                let targets = S::as_mut_simd_f64s(values.row_mut(index)).0.as_chunks_mut().0;
                let targets: &mut [[[Complex<S>; B]; A]] =
                    targets.as_chunks_mut().0.as_chunks_mut().0;
                for v in first..vectors.min(first + run) {
                    let mut sums = [[[simd.splat_f64s(0.0); 2]; B]; A];
                    let (a, b) = (&a[v * a_step..][..terms.len()], &b[v * b_step..][..terms.len()]);
                    for (a, b) in a.iter().zip(b) {
                        for (at, [real, imaginary]) in
                            sums.as_flattened_mut().iter_mut().enumerate()
                        {
                            let (x, y) = (a[at / B], b[at % B]);
                            *real = simd.mul_add_e_f64s(x[0], y[0], *real);
                            *real = simd.negate_mul_add_e_f64s(x[1], y[1], *real);
                            *imaginary = simd.mul_add_e_f64s(x[0], y[1], *imaginary);
                            *imaginary = simd.mul_add_e_f64s(x[1], y[0], *imaginary);
                        }
                    }
                    targets[v] = sums;
                }
            }
        }
    }
}

/// The entries of a tile from place `k` on, and their number for each vector of points.
#[inline(always)]
fn entries<S: Simd, const LINES: usize>(
    spectra: &Spectra,
    tile: usize,
    k: usize,
) -> (&[[Complex<S>; LINES]], usize) {
    let Tile { range, start, .. } = &spectra.tiles[tile];
    let all = S::as_simd_f64s(&spectra.values.data()[*start..]).0.as_chunks().0.as_chunks().0;
    (&all[k - range.start..], range.len())
}
