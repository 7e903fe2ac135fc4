//! The greedy order: next comes the vector with the shortest projection.
//!
//! No neighbours in that order want a swap before size reduction. Where vectors are nearly
//! orthogonal, one factorisation so replaces the n² swaps in which LLL would sort them.

use faer::Accum;

use super::factor::Scaled;
use crate::arith::{
    float::{Floats, gemm, power_of_two},
    simd,
};

/// The vectors chosen between two updates of the whole Gram matrix.
const PANEL: usize = 64;

/// The order, in which the first `fixed` vectors stay, and its profile. `None` if the vectors are too
/// unequal or too ill-conditioned for their Gram matrix in doubles.
pub(super) fn greedy(vectors: Scaled, fixed: usize) -> Option<(Vec<usize>, Vec<f64>)> {
    let Scaled { mut rows, exponents } = vectors;
    let top = *exponents.iter().max()?;
    for (i, exponent) in exponents.iter().enumerate() {
        rows.row_mut(i).iter_mut().for_each(|x| *x *= power_of_two(exponent - top));
    }
    let mut gram = Floats::product(rows.view(), rows.view().transpose());
    drop(rows);
    let mut waiting: Vec<usize> = (0..exponents.len()).collect();
    let (mut order, mut profile) = (Vec::new(), Vec::new());
    while !waiting.is_empty() {
        let m = waiting.len();
        let mut norms: Vec<f64> = (0..m).map(|i| gram[(i, i)]).collect();
        let mut panel = Floats::zeros(PANEL.min(m), m);
        for k in 0..panel.nrows() {
            let shortest = || (0..m).min_by(|&a, &b| norms[a].total_cmp(&norms[b]));
            let next = if order.len() < fixed { k } else { shortest()? };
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
