//! Seysen's reduction (1993), which keeps both μ and μ⁻¹ small, and Babai's rounding.

use faer::{Accum, MatMut, MatRef};
use pulp::{Simd, WithSimd};

use super::tableau::{State, Tableau, product_is_exact};
use crate::{
    arith::{
        float::{Floats, copy_into, gemm, largest, row_of, subtract_multiple},
        simd::{self, LANES, nearest},
    },
    parallel,
};

/// Blocks of this size are plainly size-reduced.
const BASE: usize = 2 * LANES;

/// Reduces the second half against the first by rounding off, at every scale.
pub(super) fn reduce(tableau: &mut Tableau) {
    let size = tableau.size();
    if !reduce_rows(tableau.rows.view_mut(), size, None) {
        tableau.stop(State::Full);
    }
}

/// `rows` belong to vectors whose diagonal block of μ starts at column `corner`; `inverse` receives
/// that block's inverse. False if a step was left out to keep the transform exact.
fn reduce_rows(rows: MatMut<'_, f64>, corner: usize, inverse: Option<MatMut<'_, f64>>) -> bool {
    let (n, size) = (rows.nrows(), rows.ncols() / 2);
    if n <= BASE {
        return reduce_base(rows, corner, inverse);
    }
    let half = (n / 2).next_multiple_of(BASE);
    let (mut first, mut second) = rows.split_at_row_mut(half);
    let mut own = Floats::zeros(if inverse.is_none() { half } else { 0 }, half);
    let (mut first_inverse, mut rest) = match inverse.map(|x| x.split_at_mut(half, half)) {
        Some((first, _, below, second)) => (first, Some((below, second))),
        None => (own.view_mut(), None),
    };
    let complete = parallel::join(
        n * size >= 4096,
        || reduce_rows(first.as_mut(), corner, Some(first_inverse.as_mut())),
        || reduce_rows(second.as_mut(), corner + half, rest.as_mut().map(|rest| rest.1.as_mut())),
    );
    let mut fractions = Floats::product(second.as_ref().subcols(corner, half), first_inverse.as_ref());
    let mut quotients = Floats::zeros(n - half, half);
    simd::vectorized(
        #[inline(always)]
        || {
            for (quotient, x) in quotients.data_mut().iter_mut().zip(fractions.data_mut()) {
                *quotient = nearest(*x);
                *x -= *quotient;
            }
        },
    );
    let (first, second) = (first.as_ref().subcols(0, corner + half), second.subcols_mut(0, corner + half));
    let offset = largest(second.as_ref().subcols(0, size));
    let exact = product_is_exact(quotients.view(), first.subcols(0, size), offset);
    if exact && largest(quotients.view()) > 0.0 {
        gemm(second, Accum::Add, -1.0, quotients.view(), first);
    }
    if let Some((below, second_inverse)) = rest {
        gemm(below, Accum::Replace, -1.0, second_inverse.as_ref(), fractions.view());
    }
    exact && complete.0 && complete.1
}

fn reduce_base(mut rows: MatMut<'_, f64>, corner: usize, inverse: Option<MatMut<'_, f64>>) -> bool {
    let (n, size) = (rows.nrows(), rows.ncols() / 2);
    let mut base = Base { mu: [[0.0; BASE]; BASE], change: [[0.0; BASE]; BASE], inverse: [[0.0; BASE]; BASE] };
    let mu = MatMut::from_row_major_slice_mut(base.mu.as_flattened_mut(), BASE, BASE);
    copy_into(mu.submatrix_mut(0, 0, n, n), rows.as_ref().subcols(corner, n));
    simd::dispatch(&mut base);
    fn view(block: &[[f64; BASE]; BASE], n: usize) -> MatRef<'_, f64> {
        MatRef::from_row_major_slice(block.as_flattened(), BASE, BASE).submatrix(0, 0, n, n)
    }
    if let Some(inverse) = inverse {
        copy_into(inverse, view(&base.inverse, n));
    }
    let change = view(&base.change, n);
    if largest(change) == 0.0 {
        return true;
    }
    let transform = rows.as_ref().subcols(0, size);
    let exact = product_is_exact(change, transform, largest(transform));
    if exact {
        let old = Floats::copy_of(rows.as_ref().subcols(0, corner + n));
        gemm(rows.as_mut().subcols_mut(0, corner + n), Accum::Add, 1.0, change, old.view());
    }
    exact
}

/// I + `change` size-reduces `mu`, and `inverse` inverts the result.
struct Base {
    mu: [[f64; BASE]; BASE],
    change: [[f64; BASE]; BASE],
    inverse: [[f64; BASE]; BASE],
}

impl WithSimd for &mut Base {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for j in (0..BASE).rev() {
            let pivot = self.mu[j];
            for i in j + 1..BASE {
                self.change[i][j] = -nearest(self.mu[i][j]);
                subtract_multiple(simd, &mut self.mu[i], -self.change[i][j], &pivot);
            }
            self.inverse[j][j] = 1.0;
        }
        for j in 0..BASE {
            let pivot = self.inverse[j];
            for i in j + 1..BASE {
                subtract_multiple(simd, &mut self.inverse[i], self.mu[i][j], &pivot);
            }
        }
    }
}

/// Babai's nearest plane. Each row of `targets` holds a vector's Gram–Schmidt coefficients along a
/// basis with coefficients `mu`, and is replaced by the integer combination to take from it.
pub(super) fn round_off(mu: MatRef<'_, f64>, targets: MatMut<'_, f64>) {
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
