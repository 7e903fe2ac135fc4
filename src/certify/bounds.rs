//! Rigorous bounds on Gram–Schmidt data, in doubles, after Villard (2007).
//!
//! Let A hold the vectors, L̂ be any approximation to their triangular factor L, and X any lower
//! triangular approximation to L̂⁻¹. If ‖XA·(XA)ᵀ − I‖ ≤ φ₁ ≤ 0.1 in the Frobenius norm, the Cholesky
//! factor of that matrix is I + F with ‖F‖ ≤ φ₁. If also X·L̂ = I + E with ‖E‖ ≤ φ₂, then
//! L = X⁻¹(I + F) = L̂(I + K) for a lower triangular K with ‖K‖ ≤ φ = (φ₁ + φ₂)/(1 − φ₂). So
//! |Lᵢⱼ − L̂ᵢⱼ| is at most φ times the length of row i of L̂ from column j on.

use faer::{Accum, MatRef};

use super::verdict::{self, Interval, Profile, Verdict, Volume, judge};
use crate::{
    Result,
    arith::{
        IntMatrix,
        float::{Floats, gemm, power_of_two},
        qr, scalar,
    },
    job::{context::Context, parallel},
    reduce::doubles::factor::{Factor, Scaled},
};

/// Covers the rounding of the bounds themselves, which are sums of under 2³⁰ positive terms.
const INFLATE: f64 = 1.001;
/// Triangular products go in bands of this many rows.
const BAND: usize = 64;

/// A sum of `terms` products, in any order, is off by at most this times the sum of their sizes.
/// The 16 cover rounding the vectors to doubles.
fn gamma(terms: usize) -> f64 {
    (terms + 16) as f64 * f64::EPSILON / 2.0 * INFLATE
}

fn norm(values: &[f64]) -> f64 {
    // Underflow loses less than the constant.
    sum_of_products(values, values).sqrt() + 1e-150
}

/// Σ |aₖ|·|bₖ|.
fn sum_of_products(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let sums = a
        .iter()
        .zip(b)
        .fold([0.0; 4], |sums, (x, y)| std::array::from_fn(|k| sums[k] + (x[k] * y[k]).abs()));
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(x, y)| (x * y).abs())).sum()
}

/// What is lower triangular in [`triangular_product`].
#[derive(Clone, Copy, PartialEq)]
enum Triangular {
    Left,
    Both,
    /// Full factors, but only the product's lower triangle is wanted.
    Product,
}

fn triangular_product(
    a: &Floats,
    b: MatRef<'_, f64>,
    shape: Triangular,
    ctx: &Context,
) -> Result<Floats> {
    let mut product = Floats::zeros(a.nrows(), b.ncols());
    let ncols = b.ncols().max(1);
    let band = BAND.max(a.nrows() / 16);
    let bands = product.data_mut().chunks_mut(band * ncols).enumerate().rev();
    let done = parallel::map(a.nrows() > BAND, bands, |(index, rows)| {
        let (start, count) = (index * band, rows.len() / ncols);
        let inner = if shape == Triangular::Product { a.ncols() } else { start + count };
        let width = if shape == Triangular::Left { ncols } else { start + count };
        let target =
            faer::MatMut::from_row_major_slice_mut(rows, count, ncols).subcols_mut(0, width);
        gemm(
            target,
            Accum::Replace,
            1.0,
            a.view().submatrix(start, 0, count, inner),
            b.submatrix(0, 0, inner, width),
        );
        ctx.poll()
    });
    done.into_iter().collect::<Result<()>>()?;
    Ok(product)
}

/// The Frobenius norm of the lower triangle of `matrix` − I.
fn distance_from_identity(matrix: &Floats) -> f64 {
    let rows = (0..matrix.nrows()).map(|i| norm(&matrix.row(i)[..i]).hypot(matrix[(i, i)] - 1.0));
    norm(&rows.collect::<Vec<_>>())
}

/// Bounds the Frobenius norm of the rounding error in `inverse`·`rows`.
fn product_error(inverse: &Floats, rows: &Floats) -> f64 {
    let lengths: Vec<f64> = (0..rows.nrows()).map(|k| norm(rows.row(k))).collect();
    let sums = (0..inverse.nrows()).map(|j| sum_of_products(&inverse.row(j)[..=j], &lengths));
    gamma(rows.nrows()) * norm(&sums.collect::<Vec<_>>())
}

/// φ and X, if φ is small enough for the argument to hold.
fn distortion(vectors: Floats, lower: &Floats, ctx: &Context) -> Result<Option<(f64, Floats)>> {
    let inverse = qr::lower_inverse(lower);
    let (y_error, e_error) = (product_error(&inverse, &vectors), product_error(&inverse, lower));
    let hopeful = y_error + e_error < 0.02 && (0..lower.nrows()).all(|i| inverse[(i, i)] > 0.0);
    if !hopeful {
        return Ok(None);
    }
    let y = triangular_product(&inverse, vectors.view(), Triangular::Left, ctx)?;
    drop(vectors);
    let gram = triangular_product(&y, y.view().transpose(), Triangular::Product, ctx)?;
    let computed =
        2f64.sqrt() * distance_from_identity(&gram) + gamma(y.ncols()) * norm(y.data()).powi(2);
    drop((y, gram));
    // While φ₁ ≤ 0.1, ‖Y‖₂ ≤ 1.05, and the error D in Y adds at most 2·‖Y‖₂·‖D‖ + ‖D‖².
    let first = INFLATE * (computed + 2.2 * y_error);
    let identity = triangular_product(&inverse, lower.view(), Triangular::Both, ctx)?;
    let second = INFLATE * (distance_from_identity(&identity) + e_error);
    Ok((first <= 0.1 && second <= 0.1)
        .then_some((INFLATE * (first + second) / (1.0 - second), inverse)))
}

fn factor_of(vectors: &Scaled) -> Factor {
    Factor { lower: qr::lower_factor(vectors.rows.clone()), exponents: vectors.exponents.clone() }
}

/// The diagonal of K sums to at most √n·φ in size, and φ < 0.224.
fn with_error(norms: Vec<f64>, phi: f64) -> Profile {
    Profile { error: 2.0 * (norms.len() as f64).sqrt() * phi, norms }
}

/// The volume of `vectors`, if doubles prove them independent.
pub(super) fn volume(vectors: Scaled, ctx: &Context) -> Result<Option<Volume>> {
    let factor = factor_of(&vectors);
    let bound = distortion(vectors.rows, &factor.lower, ctx)?;
    Ok(bound.map(|(phi, _)| with_error(factor.profile(), phi).volume()))
}

/// Whether doubles prove the targets with these inner `products` size-reduced against `vectors`.
///
/// A target with products g has the coordinates L⁻¹g = (I + F)⁻¹·Xg. As F is lower triangular, coordinate j
/// is within φ/(1 − φ) times the length of the first j + 1 entries of Xg from entry j.
pub(super) fn are_size_reduced(
    products: &IntMatrix,
    vectors: Scaled,
    ctx: &Context,
) -> Result<bool> {
    let Factor { lower, exponents } = factor_of(&vectors);
    let (n, unit) = (exponents.len(), exponents[0]);
    let is_level = exponents.iter().all(|e| (e - unit).abs() <= 200);
    let Some((phi, inverse)) = distortion(vectors.rows, &lower, ctx)?.filter(|_| is_level) else {
        return Ok(false);
    };
    let mut scaled = Floats::scratch(products.nrows(), n);
    scaled.for_each_row(|t, row| {
        let entries = row.iter_mut().zip(products.row(t)).zip(&exponents);
        entries.for_each(|((y, x), e)| *y = scalar::to_float(x, e + unit));
    });
    let coordinates = Floats::product(scaled.view(), inverse.view().transpose());
    let weights: Vec<f64> = (0..n).map(|j| gamma(n) * norm(inverse.row(j))).collect();
    let row = |i: usize, bounds: &mut Vec<Interval>| {
        let (mut of_products, mut of_coordinates) = (1e-300, 1e-300);
        for (j, (g, c)) in scaled.row(i - n).iter().zip(coordinates.row(i - n)).enumerate() {
            of_products += g * g;
            let rounding = weights[j] * f64::sqrt(of_products);
            of_coordinates += (c.abs() + rounding).powi(2);
            let radius = INFLATE * (phi / (1.0 - phi) * f64::sqrt(of_coordinates) + rounding);
            let norm = Interval::around(lower[(j, j)], phi * lower[(j, j)]);
            bounds.push(Interval::around(*c, radius).over(norm).scaled(unit - exponents[j]));
        }
    };
    Ok(verdict::are_size_reduced((n, n + products.nrows()), row, ctx))
}

/// Judges `vectors`, and gives their profile.
pub(super) fn judge_vectors(vectors: Scaled, ctx: &Context) -> Result<(Verdict, Profile)> {
    let factor = factor_of(&vectors);
    judge_changed(vectors, factor, Floats::default(), ctx)
}

/// Judges the basis (I − `change`)·`vectors`, and gives its profile. `factor` is a guess at that of `vectors`.
pub(super) fn judge_changed(
    vectors: Scaled,
    factor: Factor,
    mut change: Floats,
    ctx: &Context,
) -> Result<(Verdict, Profile)> {
    let (n, norms) = (factor.len(), factor.profile());
    let (exponents, mut lower) = (vectors.exponents, factor.lower);
    let Some((phi, _)) = distortion(vectors.rows, &lower, ctx)? else {
        return Ok((Verdict::Undecided, Profile::default()));
    };
    let profile = with_error(norms, phi);
    let diagonal: Vec<f64> = (0..n).map(|i| lower[(i, i)]).collect();

    // Entry (i, j) of `lower` will be off by at most row_error[i]·column_size[j] from rounding.
    let (mut row_error, mut column_size) = (vec![0.0; n], vec![0.0; n]);
    if change.nrows() > 0 {
        if exponents.iter().any(|e| (e - exponents[0]).abs() > 200) {
            return Ok((Verdict::Undecided, profile));
        }
        for i in 0..n {
            let row = change.row_mut(i);
            row[..i]
                .iter_mut()
                .zip(&exponents)
                .for_each(|(x, e)| *x *= -power_of_two(e - exponents[i]));
            row[i] = 1.0;
            row_error[i] = gamma(n) * row.iter().map(|x| x.abs()).sum::<f64>();
            column_size
                .iter_mut()
                .zip(lower.row(i))
                .for_each(|(size, x)| *size = x.abs().max(*size));
        }
        lower = triangular_product(&change, lower.view(), Triangular::Both, ctx)?;
    }

    let norms: Vec<Interval> = diagonal.iter().map(|&x| Interval::around(x, phi * x)).collect();
    let row = |i: usize, bounds: &mut Vec<Interval>| {
        let mut squares = diagonal[i].powi(2) + 1e-300;
        bounds.push(norms[i].over(norms[i - 1]).scaled(exponents[i] - exponents[i - 1]));
        for j in (0..i).rev() {
            let (entry, rounding) = (lower[(i, j)], row_error[i] * column_size[j]);
            squares += (entry.abs() + rounding).powi(2);
            let radius = INFLATE * (phi * squares.sqrt() + rounding);
            bounds.push(
                Interval::around(entry, radius).over(norms[j]).scaled(exponents[i] - exponents[j]),
            );
        }
        bounds.reverse();
    };
    Ok((judge(n, row, ctx), profile))
}

/// The first vector that doubles show to break a condition by far more than their likely error.
/// This is a guess, and proves nothing.
pub(super) fn first_suspect(vectors: Scaled, ctx: &Context) -> Option<usize> {
    let Factor { lower, exponents } = vectors.factor();
    let inverse = qr::lower_inverse(&lower);
    let (delta, eta) = (ctx.delta.to_f64().value(), ctx.eta.to_f64().value());
    let mut error = 0.0;
    (1..exponents.len()).find(|&i| {
        error +=
            64.0 * gamma(lower.nrows()) * inverse.row(i - 1).iter().map(|x| x.abs()).sum::<f64>();
        let over = |k: usize, j: usize| {
            let norm = Interval::around(lower[(j, j)], error * lower[(j, j)]);
            Interval::around(lower[(i, k)], error).over(norm).scaled(exponents[i] - exponents[j])
        };
        over(i, i - 1).high.powi(2) + over(i - 1, i - 1).high.powi(2) < delta
            || (0..i).any(|j| over(j, j).low > eta)
    })
}
