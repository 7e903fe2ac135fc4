//! Rigorous upper bounds on determinants.

use crate::{
    Integer,
    arith::{IntMatrix, float::Floats, qr, scalar, shape, simd::LANES},
    job::parallel,
};

/// A bound on the bit length of every minor of a square matrix (Hadamard's, by rows or columns).
pub(super) fn hadamard_bits(matrix: &IntMatrix) -> usize {
    let (by_rows, by_columns): (f64, f64) = parallel::join(
        matrix.nrows() > 100,
        || matrix.rows().map(log2_norm).sum(),
        || column_norms(matrix).into_iter().sum(),
    );
    // The margin is far above the rounding errors, which are relative and at most n·2⁻⁵⁰.
    (by_rows.min(by_columns) * (1.0 + 1e-9) + 2.0) as usize
}

/// At least 0, and up to rounding at least log₂ of the norm.
fn log2_norm(entries: &[Integer]) -> f64 {
    let shift = scalar::max_bits(entries) as i64;
    root_of(entries.iter().map(|x| scalar::to_float(x, shift).powi(2)).sum(), shift)
}

/// [`log2_norm`] of each column.
pub(super) fn column_norms(matrix: &IntMatrix) -> Vec<f64> {
    let (shifts, mut squares) = (matrix.column_bits(), vec![0.0; matrix.ncols()]);
    for row in matrix.rows() {
        for ((sum, x), &shift) in squares.iter_mut().zip(row).zip(&shifts) {
            *sum += scalar::to_float(x, shift as i64).powi(2);
        }
    }
    squares.into_iter().zip(shifts).map(|(sum, shift)| root_of(sum, shift as i64)).collect()
}

fn root_of(squares: f64, shift: i64) -> f64 {
    (squares.log2() / 2.0 + shift as f64).max(0.0)
}

/// At least log₂ of the size of the determinant, and hardly more if the matrix is triangular or doubles
/// can resolve it.
pub(super) fn determinant_bits(matrix: &IntMatrix) -> f64 {
    let bits = match shape::triangular_order(matrix, matrix.ncols()) {
        Some((rows, columns)) => {
            rows.into_iter().zip(columns).map(|at| scalar::log2(&matrix[at])).sum()
        }
        None => after_orthogonalizing(matrix).min(hadamard_bits(matrix) as f64),
    };
    bits + bits.abs() * 1e-12 + 1e-3
}

/// Hadamard's bound for X·A over the determinant of X, which is any lower triangular matrix. Not a
/// number if doubles overflow.
fn after_orthogonalizing(matrix: &IntMatrix) -> f64 {
    let (n, sizes) = (matrix.nrows(), matrix.row_bits());
    let mut rows = Floats::zeros(n, n.next_multiple_of(LANES));
    rows.for_each_row(|i, row| {
        row.iter_mut()
            .zip(matrix.row(i))
            .for_each(|(y, x)| *y = scalar::to_float(x, sizes[i] as i64));
    });
    let inverse = qr::lower_inverse(&qr::lower_factor(rows.clone()));
    let product = Floats::product(inverse.view(), rows.view());
    // Rows are at most √n long. Rounding them and the product moves each by n + 2 units of that.
    let error = (n as f64).sqrt() * (n + 16) as f64 * f64::EPSILON;
    let bits = |i: usize| {
        let length = product.row(i).iter().map(|x| x * x).sum::<f64>().sqrt() * (1.0 + error);
        let weight: f64 = inverse.row(i).iter().map(|x| x.abs()).sum();
        ((length + error * weight) / inverse[(i, i)].abs()).log2() + sizes[i] as f64
    };
    (0..n).map(bits).sum()
}
