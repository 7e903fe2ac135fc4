//! The Fourier transform of one number.
//!
//! 2N digits are folded into N complex numbers, a polynomial modulo x^N − i, which is evaluated at
//! the N roots by splitting x^2n − s² into x^n − s and x^n + s. N is 2ᵏ or 3·2ᵏ, with k ≥ 4. A vector
//! holds neighbouring coefficients, so a single number fills the lanes.

use pulp::{
    Simd,
    bytemuck::{cast_slice, cast_slice_mut},
};

use super::roots::Tree;

pub(super) type Complex<S> = [<S as Simd>::f64s; 2];

/// Blocks of this many points are finished one by one, within the first cache.
const CACHED_POINTS: usize = 1024;

/// Evaluates `data`, or backwards gives N times the coefficients. The order of the values depends
/// on the vector width.
#[inline(always)]
pub(super) fn run<S: Simd, const FORWARD: bool>(simd: S, data: &mut [Complex<S>], trees: &[Tree]) {
    let steps = Steps::<S, FORWARD>(simd);
    if FORWARD && trees.len() == 3 {
        steps.in_thirds(data);
    }
    let length = data.len() / trees.len();
    let outer = (length * S::F64_LANES / CACHED_POINTS).max(1).ilog2().next_multiple_of(2);
    let inner = length.ilog2() - 1 - outer;
    for (part, tree) in data.chunks_exact_mut(length).zip(trees) {
        if FORWARD {
            steps.levels(part, 1, outer, tree);
        }
        for (node, block) in (1 << outer..).zip(part.chunks_exact_mut(length >> outer)) {
            if FORWARD {
                steps.levels(block, node, inner, tree);
            }
            for (node, pair) in (node << inner..).zip(block.as_chunks_mut().0) {
                steps.within_pair(pair, node, tree);
            }
            if !FORWARD {
                steps.levels(block, node, inner, tree);
            }
        }
        if !FORWARD {
            steps.levels(part, 1, outer, tree);
        }
    }
    if !FORWARD && trees.len() == 3 {
        steps.in_thirds(data);
    }
}

#[derive(Clone, Copy)]
struct Steps<S, const FORWARD: bool>(S);

impl<S: Simd, const FORWARD: bool> Steps<S, FORWARD> {
    /// The first `count` levels from `node` down, two at a time.
    #[inline(always)]
    fn levels(self, data: &mut [Complex<S>], node: usize, count: u32, tree: &Tree) {
        let passes = count.div_ceil(2);
        for pass in 0..passes {
            let pass = if FORWARD { pass } else { passes - 1 - pass };
            if pass == 0 && count % 2 == 1 {
                let (root, (low, high)) =
                    (self.root(tree, node), data.split_at_mut(data.len() / 2));
                for (x, y) in low.iter_mut().zip(high) {
                    [*x, *y] = self.butterfly(*x, *y, root);
                }
                continue;
            }
            let depth = 2 * pass - count % 2;
            let (size, mut rest) = (data.len() >> depth, &mut *data);
            for node in node << depth..(node + 1) << depth {
                let block;
                (block, rest) = rest.split_at_mut(size);
                self.two_levels(block, node, tree);
            }
        }
    }

    #[inline(always)]
    fn two_levels(self, data: &mut [Complex<S>], node: usize, tree: &Tree) {
        let (top, left, right) =
            (self.root(tree, node), self.root(tree, 2 * node), self.root(tree, 2 * node + 1));
        let (low, high) = data.split_at_mut(data.len() / 2);
        let quarter = low.len() / 2;
        let ((first, second), (third, fourth)) =
            (low.split_at_mut(quarter), high.split_at_mut(quarter));
        for ((w, x), (y, z)) in first.iter_mut().zip(second).zip(third.iter_mut().zip(fourth)) {
            let [mut a, mut b, mut c, mut d] = [*w, *x, *y, *z];
            if FORWARD {
                ([a, c], [b, d]) = (self.butterfly(a, c, top), self.butterfly(b, d, top));
            }
            ([a, b], [c, d]) = (self.butterfly(a, b, left), self.butterfly(c, d, right));
            if !FORWARD {
                ([a, c], [b, d]) = (self.butterfly(a, c, top), self.butterfly(b, d, top));
            }
            [*w, *x, *y, *z] = [a, b, c, d];
        }
    }

    /// All levels below a `node` of two vectors. Each exchange brings the partners of the next
    /// level into the same lane.
    #[inline(always)]
    fn within_pair(self, pair: &mut [Complex<S>; 2], node: usize, tree: &Tree) {
        let mut both = *pair;
        if FORWARD {
            both = self.butterfly(both[0], both[1], self.root(tree, node));
            both = self.across_lanes::<2>(both, node, tree);
            both = self.across_lanes::<4>(both, node, tree);
            *pair = self.across_lanes::<8>(both, node, tree);
        } else {
            both = self.across_lanes::<8>(both, node, tree);
            both = self.across_lanes::<4>(both, node, tree);
            both = self.across_lanes::<2>(both, node, tree);
            *pair = self.butterfly(both[0], both[1], self.root(tree, node));
        }
    }

    /// The level at which `node` has `NODES` descendants.
    #[inline(always)]
    fn across_lanes<const NODES: usize>(
        self,
        [x, y]: [Complex<S>; 2],
        node: usize,
        tree: &Tree,
    ) -> [Complex<S>; 2] {
        if NODES > S::F64_LANES {
            return [x, y];
        }
        let (mut root, distance) = (x, S::F64_LANES / NODES);
        let (cos, sin) = (&tree.cos[node * NODES..][..NODES], &tree.sin[node * NODES..][..NODES]);
        let lanes: &mut [f64] = cast_slice_mut(&mut root);
        for k in 0..S::F64_LANES {
            (lanes[k], lanes[S::F64_LANES + k]) = (cos[k / distance], sin[k / distance]);
        }
        let [x, y] = if FORWARD { [x, y] } else { self.butterfly(x, y, root) };
        let (real, imaginary) =
            (Self::exchanged([x[0], y[0]], distance), Self::exchanged([x[1], y[1]], distance));
        let (x, y) = ([real[0], imaginary[0]], [real[1], imaginary[1]]);
        if FORWARD { self.butterfly(x, y, root) } else { [x, y] }
    }

    /// Exchanges the odd runs of `distance` lanes of the first vector with the even ones of the second.
    /// That is its own inverse, and one instruction a vector.
    #[inline(always)]
    fn exchanged(vectors: [S::f64s; 2], distance: usize) -> [S::f64s; 2] {
        let mut result = vectors;
        let (source, target): (&[f64], &mut [f64]) =
            (cast_slice(&vectors), cast_slice_mut(&mut result));
        for k in 0..S::F64_LANES {
            if k & distance != 0 {
                let other = S::F64_LANES + k - distance;
                (target[k], target[other]) = (source[other], source[k]);
            }
        }
        result
    }

    /// Splits x³ᵐ − i at xᵐ = −i·ω, for the cube roots of unity ω.
    #[inline(always)]
    fn in_thirds(self, data: &mut [Complex<S>]) {
        let simd = self.0;
        let (first, rest) = data.split_at_mut(data.len() / 3);
        let (second, third) = rest.split_at_mut(first.len());
        let (half, height) = (simd.splat_f64s(-0.5), simd.splat_f64s(0.75f64.sqrt()));
        for (x, (y, z)) in first.iter_mut().zip(second.iter_mut().zip(third)) {
            let (b, c) = if FORWARD {
                ([y[1], simd.neg_f64s(y[0])], [simd.neg_f64s(z[0]), simd.neg_f64s(z[1])])
            } else {
                (*z, *y)
            };
            let [sum, difference] = self.sum_and_difference(b, c);
            let middle =
                [simd.mul_add_e_f64s(half, sum[0], x[0]), simd.mul_add_e_f64s(half, sum[1], x[1])];
            let turned = [
                simd.mul_f64s(simd.neg_f64s(height), difference[1]),
                simd.mul_f64s(height, difference[0]),
            ];
            let [b, c] = self.sum_and_difference(middle, turned);
            *x = self.sum_and_difference(*x, sum)[0];
            (*y, *z) = if FORWARD {
                (b, c)
            } else {
                ([simd.neg_f64s(b[1]), b[0]], [simd.neg_f64s(c[0]), simd.neg_f64s(c[1])])
            };
        }
    }

    #[inline(always)]
    fn root(self, tree: &Tree, node: usize) -> Complex<S> {
        [self.0.splat_f64s(tree.cos[node]), self.0.splat_f64s(tree.sin[node])]
    }

    /// (x, y) becomes (x + s·y, x − s·y), or backwards (x + y, (x − y)/s).
    #[inline(always)]
    fn butterfly(self, x: Complex<S>, y: Complex<S>, [cos, sin]: Complex<S>) -> [Complex<S>; 2] {
        let simd = self.0;
        if FORWARD {
            let real = simd.negate_mul_add_e_f64s(sin, y[1], simd.mul_f64s(cos, y[0]));
            let imaginary = simd.mul_add_e_f64s(sin, y[0], simd.mul_f64s(cos, y[1]));
            return self.sum_and_difference(x, [real, imaginary]);
        }
        let [sum, z] = self.sum_and_difference(x, y);
        let real = simd.mul_add_e_f64s(sin, z[1], simd.mul_f64s(cos, z[0]));
        [sum, [real, simd.negate_mul_add_e_f64s(sin, z[0], simd.mul_f64s(cos, z[1]))]]
    }

    #[inline(always)]
    fn sum_and_difference(self, x: Complex<S>, y: Complex<S>) -> [Complex<S>; 2] {
        let simd = self.0;
        [
            [simd.add_f64s(x[0], y[0]), simd.add_f64s(x[1], y[1])],
            [simd.sub_f64s(x[0], y[0]), simd.sub_f64s(x[1], y[1])],
        ]
    }
}
