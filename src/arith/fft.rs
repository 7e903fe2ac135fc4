//! Exact products of matrices with long entries, by a Fourier transform of their digits.
//!
//! 2N digits are folded into N complex numbers, a polynomial modulo x^N − i, which is evaluated at
//! the N roots by splitting x^2n − s² into x^n − s and x^n + s.

use std::{f64::consts::PI, ops::Range};

use pulp::{Simd, WithSimd};

use super::{
    digits,
    float::Floats,
    planes::Planes,
    simd::{self, LANES},
};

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

    /// The bits that the two factors may have together, at these points and this width.
    pub fn capacity(self) -> usize {
        (2 * self.points - 2) * self.width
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
    let evaluate = |rows, bits| {
        digits::split(rows, (width, digits::count(bits, width)), 2 * points, |row| {
            transform::<true>(row, &roots)
        })
    };
    let right = evaluate((b, 0..b.nrows()), bits.1);
    let (stride, ends) = (b.padded_ncols(), a.row_ends());
    let multiply = |rows: Range<usize>| {
        let mut values = digits::with_room(rows.len(), stride, 2 * points);
        let (left, length) = (evaluate((a, rows.clone()), bits.0), values.ncols());
        let left = left.data().chunks_exact(left.ncols()).collect();
        let target = values.data_mut().chunks_exact_mut(length).collect();
        simd::dispatch(Pointwise {
            target,
            left,
            ends: &ends[rows],
            right: &right,
            stride,
            points,
        });
        values
    };
    let batch = digits::batch(a.nrows(), 2 * points * stride, a.ncols().clamp(8, 32));
    digits::join(
        (a.nrows(), b.ncols(), product_bits),
        (width, 2 * points),
        batch,
        multiply,
        |row| {
            transform::<false>(&mut row[..2 * points * stride], &roots);
        },
    )
}

/// The rows whose sums are kept in registers together.
const ROWS: usize = 4;
/// Points go in runs, so that each row is read in long stretches. A run has about this many entries
/// of the right factor, which stay in the second cache.
const PACKED: usize = 1 << 14;

/// The complex matrix product at each point, over the inverse transform's factor.
struct Pointwise<'a> {
    target: Vec<&'a mut [f64]>,
    left: Vec<&'a [f64]>,
    /// Each row of `left` is zero from here on; many transforms are nearly triangular.
    ends: &'a [usize],
    right: &'a Floats,
    stride: usize,
    points: usize,
}

impl WithSimd for Pointwise<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let inner = self.right.nrows();
        let (left_stride, vectors) = (inner.next_multiple_of(LANES), self.stride / S::F64_LANES);
        let scale = simd.splat_f64s(1.0 / self.points as f64);
        let end_of = |ends: &[usize]| ends.iter().copied().max().unwrap_or(0);
        let (needed, ends): (usize, Vec<usize>) =
            (end_of(self.ends), self.ends.chunks(ROWS).map(end_of).collect());
        let run = (PACKED / (self.stride * inner)).next_power_of_two().min(self.points);
        let mut packed = Floats::scratch(run, 2 * self.stride * inner);
        let packed = S::as_mut_simd_f64s(packed.data_mut()).0.as_chunks_mut::<2>().0;
        for first in (0..self.points).step_by(run) {
            for k in 0..needed {
                let row = S::as_simd_f64s(self.right.row(k)).0;
                let [real, imaginary] =
                    [first, first + self.points].map(|at| &row[at * vectors..][..run * vectors]);
                for (v, (re, im)) in real.iter().zip(imaginary).enumerate() {
                    packed[v * inner + k] = [simd.mul_f64s(*re, scale), simd.mul_f64s(*im, scale)];
                }
            }
            for ((target, left), &end) in
                self.target.chunks_mut(ROWS).zip(self.left.chunks(ROWS)).zip(&ends)
            {
                for (point, columns) in (first..).zip(packed.chunks_exact(vectors * inner)) {
                    let places = [point, point + self.points];
                    let mut parts: [[&[f64]; 2]; ROWS] = [[&[]; 2]; ROWS];
                    for (i, parts) in parts.iter_mut().enumerate() {
                        let row = left[i.min(left.len() - 1)];
                        *parts = [
                            &row[places[0] * left_stride..][..end],
                            &row[places[1] * left_stride..][..end],
                        ];
                    }
                    for v in 0..vectors {
                        let sums = dot_products(simd, parts, &columns[v * inner..][..end]);
                        for (row, sum) in target.iter_mut().zip(sums) {
                            let row = S::as_mut_simd_f64s(row).0;
                            (row[places[0] * vectors + v], row[places[1] * vectors + v]) =
                                (sum[0], sum[1]);
                        }
                    }
                }
            }
        }
    }
}

/// The products of a few `rows`, given by their real and imaginary parts, with `column`.
#[inline(always)]
fn dot_products<S: Simd>(
    simd: S,
    rows: [[&[f64]; 2]; ROWS],
    column: &[Complex<S>],
) -> [Complex<S>; ROWS] {
    let mut sums = [[simd.splat_f64s(0.0); 2]; ROWS];
    for (k, &[re, im]) in column.iter().enumerate() {
        for (sum, [real, imaginary]) in sums.iter_mut().zip(rows) {
            let (x, y) = (simd.splat_f64s(real[k]), simd.splat_f64s(imaginary[k]));
            sum[0] = simd.negate_mul_add_e_f64s(y, im, simd.mul_add_e_f64s(x, re, sum[0]));
            sum[1] = simd.mul_add_e_f64s(y, re, simd.mul_add_e_f64s(x, im, sum[1]));
        }
    }
    sums
}

/// The s of each splitting as (cos, sin); node 1 is the first, and node v has children 2v, 2v + 1.
fn roots(points: usize) -> Vec<(f64, f64)> {
    // Angles over π are dyadic, and so exact.
    let mut turns = vec![0.25; points];
    for node in 2..points {
        turns[node] = (turns[node / 2] + (node % 2) as f64) / 2.0;
    }
    turns.into_iter().map(|turn| (turn * PI).sin_cos()).map(|(sin, cos)| (cos, sin)).collect()
}

fn transform<const FORWARD: bool>(row: &mut [f64], roots: &[(f64, f64)]) {
    simd::dispatch(Transform::<FORWARD> { row, roots });
}

struct Transform<'a, const FORWARD: bool> {
    row: &'a mut [f64],
    roots: &'a [(f64, f64)],
}

type Complex<S> = [<S as Simd>::f64s; 2];

impl<const FORWARD: bool> WithSimd for Transform<'_, FORWARD> {
    type Output = ();

    /// Visits the nodes depth first, for the cache's sake, and two levels at a time.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let row = S::as_mut_simd_f64s(self.row).0;
        let (real, imaginary) = row.split_at_mut(row.len() / 2);
        let (points, levels) = (self.roots.len(), self.roots.len().ilog2());
        let vectors = real.len() / points;
        if FORWARD && levels % 2 == 1 {
            Self::one_level(simd, real, imaginary, self.roots[1]);
        }
        for start in (0..points / 4).map(|leaf| 4 * leaf) {
            // Forwards, the nodes that start with this leaf; backwards, those that end with it.
            let edge = if FORWARD { start + points } else { start + 4 };
            let heights = edge.trailing_zeros().min(levels) / 2;
            for step in 0..heights {
                let height = 2 * if FORWARD { heights - step } else { step + 1 };
                let (node, size) = ((start + points) >> height, vectors << height);
                let first = (start >> height) * size;
                let roots = [self.roots[node], self.roots[2 * node], self.roots[2 * node + 1]];
                Self::two_levels(
                    simd,
                    &mut real[first..][..size],
                    &mut imaginary[first..][..size],
                    roots,
                );
            }
        }
        if !FORWARD && levels % 2 == 1 {
            Self::one_level(simd, real, imaginary, self.roots[1]);
        }
    }
}

impl<const FORWARD: bool> Transform<'_, FORWARD> {
    #[inline(always)]
    fn one_level<S: Simd>(
        simd: S,
        real: &mut [S::f64s],
        imaginary: &mut [S::f64s],
        root: (f64, f64),
    ) {
        let half = real.len() / 2;
        for (i, j) in (0..half).zip(half..) {
            [[real[i], imaginary[i]], [real[j], imaginary[j]]] =
                Self::butterfly(simd, [real[i], imaginary[i]], [real[j], imaginary[j]], root);
        }
    }

    #[inline(always)]
    fn two_levels<S: Simd>(
        simd: S,
        real: &mut [S::f64s],
        imaginary: &mut [S::f64s],
        roots: [(f64, f64); 3],
    ) {
        let size = real.len() / 4;
        let ([r0, r1, r2, r3], [i0, i1, i2, i3]) =
            (quarters(real, size), quarters(imaginary, size));
        for k in 0..size {
            let [mut a, mut b, mut c, mut d] =
                [[r0[k], i0[k]], [r1[k], i1[k]], [r2[k], i2[k]], [r3[k], i3[k]]];
            if FORWARD {
                ([a, c], [b, d]) =
                    (Self::butterfly(simd, a, c, roots[0]), Self::butterfly(simd, b, d, roots[0]));
            }
            ([a, b], [c, d]) =
                (Self::butterfly(simd, a, b, roots[1]), Self::butterfly(simd, c, d, roots[2]));
            if !FORWARD {
                ([a, c], [b, d]) =
                    (Self::butterfly(simd, a, c, roots[0]), Self::butterfly(simd, b, d, roots[0]));
            }
            [[r0[k], i0[k]], [r1[k], i1[k]], [r2[k], i2[k]], [r3[k], i3[k]]] = [a, b, c, d];
        }
    }

    /// (x, y) becomes (x + s·y, x − s·y), or backwards (x + y, (x − y)/s).
    #[inline(always)]
    fn butterfly<S: Simd>(
        simd: S,
        x: Complex<S>,
        y: Complex<S>,
        (cos, sin): (f64, f64),
    ) -> [Complex<S>; 2] {
        let y = if FORWARD { rotate(simd, y, cos, sin) } else { y };
        let sum = [simd.add_f64s(x[0], y[0]), simd.add_f64s(x[1], y[1])];
        let difference = [simd.sub_f64s(x[0], y[0]), simd.sub_f64s(x[1], y[1])];
        [sum, if FORWARD { difference } else { rotate(simd, difference, cos, -sin) }]
    }
}

#[inline(always)]
fn quarters<T>(all: &mut [T], size: usize) -> [&mut [T]; 4] {
    let (first, rest) = all.split_at_mut(size);
    let (second, rest) = rest.split_at_mut(size);
    let (third, rest) = rest.split_at_mut(size);
    [first, second, third, &mut rest[..size]]
}

#[inline(always)]
fn rotate<S: Simd>(simd: S, [real, imaginary]: Complex<S>, cos: f64, sin: f64) -> Complex<S> {
    let (cos, sin) = (simd.splat_f64s(cos), simd.splat_f64s(sin));
    [
        simd.negate_mul_add_e_f64s(sin, imaginary, simd.mul_f64s(cos, real)),
        simd.mul_add_e_f64s(sin, real, simd.mul_f64s(cos, imaginary)),
    ]
}
