//! Exact products of matrices with long entries, by a Fourier transform of their digits.
//!
//! 2N digits are folded into N complex numbers, a polynomial modulo x^N − i, which is evaluated at
//! the N roots by splitting x^2n − s² into x^n − s and x^n + s.

use std::{array, f64::consts::PI};

use faer::{Accum, MatMut};

use super::{
    digits,
    float::{Floats, gemm},
    planes::Planes,
    simd::{self, LANES},
};
use crate::parallel;

/// The digit width and the number of points for one product.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    width: usize,
    pub points: usize,
}

impl Plan {
    /// The widest digits for which rounding the result is proved exact, for sums of `terms`
    /// products of entries with `bits` bits.
    pub fn new(bits: (usize, usize), terms: usize) -> Option<Self> {
        (2..=22).rev().find_map(|width| {
            let (a, b) = (digits::count(bits.0, width), digits::count(bits.1, width));
            let points = (a + b).div_ceil(2).next_power_of_two().max(2);
            // Percival (2003): one convolution is off by at most ‖x‖·‖y‖ times the relative errors
            // of three transforms. A level costs under 11 units in the last place (1 for its sum,
            // √5 for its product, 7 for its root), and summing the terms 3 for each.
            let norms = ((a * b) as f64).sqrt() * 4f64.powi(width as i32 - 1);
            let units = 33 * points.ilog2() as usize + 3 * terms + 3;
            let error = terms as f64 * norms * units as f64 * f64::EPSILON / 2.0;
            (error < 0.49).then_some(Self { width, points })
        })
    }
}

/// `a`·`b`, whose factors have `bits` bits and whose entries have at most `product_bits`.
pub(super) fn product(
    a: &Planes,
    b: &Planes,
    bits: (usize, usize),
    product_bits: usize,
    Plan { width, points }: Plan,
) -> Planes {
    let roots = roots(points);
    let evaluate = |matrix: &Planes, bits| {
        digits::split(matrix, width, digits::count(bits, width), 2 * points, |row| {
            transform::<true>(row, &roots);
        })
    };
    let (left, right) = (evaluate(a, bits.0), evaluate(b, bits.1));
    let stride = b.padded_ncols();
    let mut values = digits::with_room(a.nrows(), stride, 2 * points);
    let (real, imaginary) =
        values.view_mut().subcols_mut(0, 2 * points * stride).split_at_col_mut(points * stride);
    Pointwise { left: &left, right: &right, inner: a.ncols(), stride, points }
        .multiply(0, real, imaginary);
    drop((left, right));
    digits::join(values, b.ncols(), (width, 2 * points), product_bits, |row| {
        transform::<false>(&mut row[..2 * points * stride], &roots);
    })
}

struct Pointwise<'a> {
    left: &'a Floats,
    right: &'a Floats,
    inner: usize,
    stride: usize,
    points: usize,
}

impl Pointwise<'_> {
    /// The complex products at the points from `first` on, over the inverse transform's factor.
    fn multiply(&self, first: usize, mut real: MatMut<'_, f64>, mut imaginary: MatMut<'_, f64>) {
        let count = real.ncols() / self.stride;
        if count > 1 {
            let worthwhile = real.nrows() * real.ncols() * self.inner > 100_000;
            let (real, imaginary) = {
                let half = count / 2 * self.stride;
                (real.split_at_col_mut(half), imaginary.split_at_col_mut(half))
            };
            parallel::join(
                worthwhile,
                || self.multiply(first, real.0, imaginary.0),
                || self.multiply(first + count / 2, real.1, imaginary.1),
            );
            return;
        }
        let places = [first, first + self.points];
        let left_stride = self.inner.next_multiple_of(LANES);
        let [a, ai] = places.map(|t| self.left.view().subcols(t * left_stride, self.inner));
        let [b, bi] = places.map(|t| self.right.view().subcols(t * self.stride, self.stride));
        let scale = 1.0 / self.points as f64;
        gemm(real.as_mut(), Accum::Replace, scale, a, b);
        gemm(real, Accum::Add, -scale, ai, bi);
        gemm(imaginary.as_mut(), Accum::Replace, scale, a, bi);
        gemm(imaginary, Accum::Add, scale, ai, b);
    }
}

/// The s of each splitting as (cos, sin); node 1 is the first, and node v has children 2v, 2v + 1.
fn roots(points: usize) -> Vec<(f64, f64)> {
    // Angles over π are dyadic, and so exact.
    let mut turns = vec![0.25; points];
    for node in 2..points {
        turns[node] = (turns[node / 2] + (node % 2) as f64) / 2.0;
    }
    turns.into_iter().map(|turn| ((turn * PI).cos(), (turn * PI).sin())).collect()
}

fn transform<const FORWARD: bool>(row: &mut [f64], roots: &[(f64, f64)]) {
    let row = row.as_chunks_mut::<LANES>().0;
    let (real, imaginary) = row.split_at_mut(row.len() / 2);
    descend::<FORWARD>(real, imaginary, 1, roots);
}

type Lanes = [f64; LANES];

/// Depth first while the data is too large for the first cache, then level by level.
fn descend<const FORWARD: bool>(
    real: &mut [Lanes],
    imaginary: &mut [Lanes],
    node: usize,
    roots: &[(f64, f64)],
) {
    let levels = roots.len().ilog2() - node.ilog2();
    let fits = real.len() <= 256 || levels <= 1;
    let run = |real: &mut [Lanes], imaginary: &mut [Lanes], levels: u32| {
        simd::vectorized(
            #[inline(always)]
            || {
                for step in 0..levels {
                    let level = if FORWARD { step } else { levels - 1 - step };
                    let size = real.len() >> level;
                    let parts = real.chunks_exact_mut(size).zip(imaginary.chunks_exact_mut(size));
                    for ((real, imaginary), root) in parts.zip(&roots[node << level..]) {
                        butterflies::<FORWARD>(real, imaginary, *root);
                    }
                }
            },
        );
    };
    if fits {
        return run(real, imaginary, levels);
    }
    if FORWARD {
        run(real, imaginary, 1);
    }
    let half = real.len() / 2;
    descend::<FORWARD>(&mut real[..half], &mut imaginary[..half], 2 * node, roots);
    descend::<FORWARD>(&mut real[half..], &mut imaginary[half..], 2 * node + 1, roots);
    if !FORWARD {
        run(real, imaginary, 1);
    }
}

/// (x, y) becomes (x + s·y, x − s·y), or backwards (x + y, (x − y)/s).
#[inline(always)]
fn butterflies<const FORWARD: bool>(real: &mut [Lanes], imaginary: &mut [Lanes], (c, s): (f64, f64)) {
    let half = real.len() / 2;
    let ((xs, ys), (xis, yis)) = (real.split_at_mut(half), imaginary.split_at_mut(half));
    for ((px, py), (pxi, pyi)) in xs.iter_mut().zip(ys).zip(xis.iter_mut().zip(yis)) {
        let (x, xi, mut y, mut yi) = (*px, *pxi, *py, *pyi);
        if FORWARD {
            (y, yi) = rotate(y, yi, c, s);
        }
        (*px, *pxi) = (array::from_fn(|k| x[k] + y[k]), array::from_fn(|k| xi[k] + yi[k]));
        (y, yi) = (array::from_fn(|k| x[k] - y[k]), array::from_fn(|k| xi[k] - yi[k]));
        (*py, *pyi) = if FORWARD { (y, yi) } else { rotate(y, yi, c, -s) };
    }
}

#[inline(always)]
fn rotate(real: Lanes, imaginary: Lanes, c: f64, s: f64) -> (Lanes, Lanes) {
    (
        array::from_fn(|k| c * real[k] - s * imaginary[k]),
        array::from_fn(|k| s * real[k] + c * imaginary[k]),
    )
}
