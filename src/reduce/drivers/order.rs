//! The greedy order: next comes the vector with the shortest projection.
//!
//! No neighbours in that order want a swap before size reduction. Where vectors are nearly
//! orthogonal, one factorisation so replaces the n² swaps in which LLL would sort them.

use faer::Accum;

use crate::{
    arith::{
        IntMatrix,
        float::{Floats, gemm, power_of_two},
        simd,
    },
    reduce::doubles::factor::{Scaled, potential},
};

/// The vectors chosen between two updates of the whole Gram matrix.
const PANEL: usize = 64;

/// The first `fixed` vectors stay. Up to place `ramp`, no squared norm is less than `fall` times the one
/// before if that can be helped: a step down to the shortest would send swaps through all the rest.
#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub fixed: usize,
    pub ramp: usize,
    pub fall: f64,
}

/// `rows` in the greedy order, if its potential is below `to_beat`.
pub(super) fn in_greedy_order(
    rows: IntMatrix,
    start: Start,
    width: usize,
    to_beat: f64,
) -> IntMatrix {
    if rows.nrows() <= 32 {
        return rows;
    }
    match greedy(Scaled::new(&rows, rows.nrows(), width), start) {
        Some((order, profile)) if potential(&profile) < to_beat => rows.permuted(&order),
        _ => rows,
    }
}

/// The order and its profile. `None` if the vectors are too unequal or too ill-conditioned for their
/// Gram matrix in doubles.
fn greedy(vectors: Scaled, start: Start) -> Option<(Vec<usize>, Vec<f64>)> {
    let Scaled { mut rows, exponents } = vectors;
    let top = *exponents.iter().max()?;
    for (i, exponent) in exponents.iter().enumerate() {
        rows.row_mut(i).iter_mut().for_each(|x| *x *= power_of_two(exponent - top));
    }
    let mut gram = Floats::product(rows.view(), rows.view().transpose());
    drop(rows);
    let mut waiting: Vec<usize> = (0..exponents.len()).collect();
    let (mut order, mut profile) = (Vec::new(), Vec::new());
    let mut last = 0.0;
    while !waiting.is_empty() {
        let m = waiting.len();
        let mut norms: Vec<f64> = (0..m).map(|i| gram[(i, i)]).collect();
        let mut panel = Floats::zeros(PANEL.min(m), m);
        for k in 0..panel.nrows() {
            let floor = if order.len() < start.ramp { start.fall * last } else { f64::MIN };
            let next = if order.len() < start.fixed { k } else { shortest_above(&norms, floor)? };
            last = norms[next];
            let norm = Some(norms[next]).filter(|&norm| norm > 1e-12)?.sqrt();
            project(&mut panel, k, &gram.row(next)[..m], next, norm, &mut norms);
            norms[next] = f64::INFINITY;
            order.push(waiting[next]);
            profile.push(norm.log2() + top as f64);
        }
        // Close up the rows and columns of the chosen vectors, and project the others.
        let kept: Vec<usize> = (0..m).filter(|&i| norms[i] != f64::INFINITY).collect();
        let stride = gram.ncols();
        for (i, &old) in kept.iter().enumerate() {
            let data = gram.data_mut();
            kept.iter()
                .enumerate()
                .for_each(|(j, &from)| data[i * stride + j] = data[old * stride + from]);
        }
        for k in 0..panel.nrows() {
            let row = panel.row_mut(k);
            kept.iter().enumerate().for_each(|(j, &from)| row[j] = row[from]);
        }
        waiting = kept.iter().map(|&i| waiting[i]).collect();
        let (rest, panel) = (kept.len(), panel.view().subcols(0, kept.len()));
        gemm(
            gram.view_mut().submatrix_mut(0, 0, rest, rest),
            Accum::Add,
            -1.0,
            panel.transpose(),
            panel,
        );
    }
    Some((order, profile))
}

/// The place of the least finite norm that is at least `floor`, or else of the greatest.
fn shortest_above(norms: &[f64], floor: f64) -> Option<usize> {
    let open = || (0..norms.len()).filter(|&i| norms[i].is_finite());
    let by_norm = |a: &usize, b: &usize| norms[*a].total_cmp(&norms[*b]);
    open().filter(|&i| norms[i] >= floor).min_by(by_norm).or_else(|| open().max_by(by_norm))
}

/// Writes each vector's coordinate along the projection of `next` to row `k` of `panel`, and takes
/// its square from `norms`.
fn project(
    panel: &mut Floats,
    k: usize,
    products: &[f64],
    next: usize,
    norm: f64,
    norms: &mut [f64],
) {
    let m = products.len();
    let (earlier, rest) = panel.data_mut().split_at_mut(k * m);
    let row = &mut rest[..m];
    row.copy_from_slice(products);
    simd::vectorized(
        #[inline(always)]
        || {
            for earlier in earlier.chunks_exact(m) {
                let factor = earlier[next];
                row.iter_mut().zip(earlier).for_each(|(x, y)| *x -= factor * y);
            }
            for (x, square) in row.iter_mut().zip(norms) {
                *x *= 1.0 / norm;
                *square -= *x * *x;
            }
        },
    );
}
