//! Seysen's reduction (1993), which keeps both μ and μ⁻¹ small, and Babai's rounding.

use super::{
    follower::{Step, multiply},
    gso::size_reduce_row,
};
use crate::arith::{
    float::{Floats, copy_into, gemm, largest, row_of, subtract_multiple},
    simd::{self, LANES},
};
use faer::{Accum, MatMut, MatRef};
use pulp::{Simd, WithSimd};

/// Within bands of this many rows, plain size reduction is as good.
const BAND: usize = 32;

/// A band with larger coefficients than this is shortened before it is combined.
const WILD: f64 = 1024.0;

/// Finished rows, with the inverse of their diagonal block of μ.
struct Piece {
    start: usize,
    inverse: Floats,
}

/// Reduces the second half against the first by rounding off, at every scale, and returns the steps.
///
/// The bands go in order, each against rows that are already finished. Finishing the halves side by
/// side would be the same in exact arithmetic, but entries would grow anew at every scale on the way.
pub(super) fn reduce(mut mu: MatMut<'_, f64>) -> Vec<Step> {
    // Their lengths are the binary digits of the number of finished bands.
    let mut pieces: Vec<Piece> = Vec::new();
    let starts = (0..mu.nrows()).step_by(BAND);
    starts.flat_map(|start| reduce_band(mu.as_mut(), start, &mut pieces)).collect()
}

/// Finishes the band of `mu` at `start`, and returns the steps taken.
fn reduce_band(mut mu: MatMut<'_, f64>, start: usize, pieces: &mut Vec<Piece>) -> Vec<Step> {
    let n = BAND.min(mu.nrows() - start);
    let (done, rest) = mu.as_mut().split_at_row_mut(start);
    let (done, mut band) = (done.as_ref(), rest.submatrix_mut(0, 0, n, start + n));
    let mut steps = Vec::new();
    if largest(band.as_ref().subcols(start, n)) > WILD {
        // Large multiples of long rows would lose twice their bits.
        steps.extend(reduce_against(band.as_mut(), done, pieces));
    }
    let mut own = Band {
        mu: Floats::zeros(BAND, BAND),
        taken: Floats::zeros(BAND, BAND),
        inverse: Floats::zeros(BAND, BAND),
    };
    copy_into(own.mu.view_mut().submatrix_mut(0, 0, n, n), band.as_ref().subcols(start, n));
    simd::dispatch(&mut own);
    if largest(own.taken.view()) != 0.0 {
        let mut factor = Floats::copy_of(own.taken.view().submatrix(0, 0, n, n));
        factor.data_mut().iter_mut().for_each(|x| *x = -*x);
        (0..n).for_each(|i| factor[(i, i)] = 1.0);
        copy_into(band.as_mut().subcols_mut(start, n), own.mu.view().submatrix(0, 0, n, n));
        multiply(band.as_mut().subcols_mut(0, start), factor.view());
        steps.push(Step::Within { start, factor });
    }
    steps.extend(reduce_against(band, done, pieces));

    if start + BAND < mu.nrows() {
        let mut piece = Piece { start, inverse: own.inverse };
        while let Some(first) =
            pieces.pop_if(|first| first.inverse.nrows() == piece.inverse.nrows())
        {
            piece = joined(first, piece, mu.as_ref());
        }
        pieces.push(piece);
    }
    steps
}

fn joined(first: Piece, second: Piece, mu: MatRef<'_, f64>) -> Piece {
    let half = first.inverse.nrows();
    let mut inverse = Floats::zeros(2 * half, 2 * half);
    let (upper, _, below, lower) = inverse.view_mut().split_at_mut(half, half);
    copy_into(upper, first.inverse.view());
    copy_into(lower, second.inverse.view());
    let fractions =
        Floats::product(mu.submatrix(second.start, first.start, half, half), first.inverse.view());
    gemm(below, Accum::Replace, -1.0, second.inverse.view(), fractions.view());
    Piece { start: first.start, inverse }
}

/// Rounds `rows` off against each piece of `done`.
fn reduce_against(
    mut rows: MatMut<'_, f64>,
    done: MatRef<'_, f64>,
    pieces: &[Piece],
) -> Option<Step> {
    let mut all = Floats::scratch(rows.nrows(), done.nrows());
    let mut is_needed = false;
    for &Piece { start, ref inverse } in pieces.iter().rev() {
        let n = inverse.nrows();
        let mut quotients = Floats::product(rows.as_ref().subcols(start, n), inverse.view());
        simd::vectorized(
            #[inline(always)]
            || quotients.data_mut().iter_mut().for_each(|x| *x = x.round_ties_even()),
        );
        copy_into(all.view_mut().subcols_mut(start, n), quotients.view());
        if quotients.data().iter().any(|&x| x != 0.0) {
            let pivots = done.submatrix(start, 0, n, start + n);
            gemm(
                rows.as_mut().subcols_mut(0, start + n),
                Accum::Add,
                -1.0,
                quotients.view(),
                pivots,
            );
            is_needed = true;
        }
    }
    is_needed.then_some(Step::Against { start: done.nrows(), factor: all })
}

/// I − `taken` size-reduces `mu`, and `inverse` inverts the result.
struct Band {
    mu: Floats,
    taken: Floats,
    inverse: Floats,
}

impl WithSimd for &mut Band {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let [mu, taken, inverse] = [&mut self.mu, &mut self.taken, &mut self.inverse]
            .map(|rows| &mut rows.data_mut().as_chunks_mut::<BAND>().0[..BAND]);
        for i in 1..BAND {
            let (earlier, later) = mu.split_at_mut(i);
            taken[i] = size_reduce_row(simd, &mut later[0], i, |j| (&earlier[j], &taken[j]));
        }
        for i in 0..BAND {
            inverse[i][i] = 1.0;
            let mut row = inverse[i];
            for (factor, earlier) in mu[i].iter().zip(&inverse[..i]) {
                subtract_multiple(simd, &mut row, *factor, earlier);
            }
            inverse[i] = row;
        }
    }
}

/// Babai's nearest plane. Each row of `targets` holds a vector's Gram–Schmidt coefficients along a
/// basis with coefficients `mu`, and is replaced by the integer combination to take from it.
pub(crate) fn round_off(mu: MatRef<'_, f64>, targets: MatMut<'_, f64>) {
    let n = mu.nrows();
    if n <= LANES {
        for row in targets.row_iter_mut().map(row_of) {
            for j in (0..n).rev() {
                // A coefficient of one half, give or take rounding, is left alone.
                row[j] = if row[j].abs() < 0.500_000_1 { 0.0 } else { row[j].round() };
                if row[j] != 0.0 {
                    (0..j).for_each(|k| row[k] -= row[j] * mu[(j, k)]);
                }
            }
        }
        return;
    }
    let half = (n / 2).next_multiple_of(LANES);
    let (first_mu, _, below, second_mu) = mu.split_at(half, half);
    let (mut first, mut second) = targets.split_at_col_mut(half);
    round_off(second_mu, second.as_mut());
    if largest(second.as_ref()) > 0.0 {
        gemm(first.as_mut(), Accum::Add, -1.0, second.as_ref(), below);
    }
    round_off(first_mu, first);
}
