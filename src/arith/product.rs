//! The exact product of two matrices of limb planes, as products of doubles.

use std::{array, ops::Range};

use faer::Accum;

use super::{
    digits,
    float::gemm,
    fourier::{self, Counts},
    limbs::{Lines, Number},
    pieces::Pieces,
    planes::Planes,
    scalar,
    simd::{self, LANES},
};

/// Digit sums stay within 2⁵¹, where they are exact and convert cheaply.
const EXACT_BITS: usize = 51;
/// Up to this many terms, cutting into digits costs more than multiplying in doubles saves.
const FEW_TERMS: usize = 1 << 14;

/// Digits of `width` bits, `counts` of them for the two factors. A factor with a single digit
/// may need more or fewer bits than that; it is then cut at its own length.
#[derive(Clone, Copy)]
struct Schoolbook {
    width: usize,
    counts: (usize, usize),
}

#[derive(Clone, Copy)]
enum Plan {
    Schoolbook(Schoolbook),
    Fourier,
    /// The left factor is cut up first.
    Lopsided(Pieces),
}

fn ceil_log2(x: usize) -> usize {
    x.next_power_of_two().ilog2() as usize
}

impl Schoolbook {
    fn new((a, b): (usize, usize), terms: usize) -> Self {
        let room = EXACT_BITS - ceil_log2(terms);
        // One digit of size 2^short against digits of size 2^(width − 1).
        let one_sided = (a.min(b) + 8 <= room).then(|| {
            let width = room - a.min(b) + 1;
            let count = digits::count(a.max(b), width);
            Self { width, counts: if a <= b { (1, count) } else { (count, 1) } }
        });
        let mut even = Self { width: room / 2 + 2, counts: (0, 0) };
        while even.counts.0 == 0 || 2 * even.width - 2 + ceil_log2(even.shorter()) > room {
            even.width -= 1;
            even.counts = (digits::count(a, even.width), digits::count(b, even.width));
        }
        one_sided.filter(|plan| plan.pairs() <= even.pairs()).unwrap_or(even)
    }

    fn shorter(self) -> usize {
        self.counts.0.min(self.counts.1)
    }

    fn pairs(self) -> usize {
        self.counts.0 * self.counts.1
    }

    fn product(self, a: &Planes, b: &Planes, bits: (usize, usize), product_bits: usize) -> Planes {
        let split = |rows, bits: usize, count| {
            digits::split(
                rows,
                (if count == 1 { bits + 1 } else { self.width }, count),
                count,
                |_| (),
            )
        };
        let (stride, count) = (b.padded_ncols(), self.counts.0 + self.counts.1 - 1);
        let right = split((b, 0..b.nrows()), bits.1, self.counts.1);
        let right = right.view().subcols(0, self.counts.1 * stride);
        // Large transforms are often triangular, or nearly so.
        let ends = (a.ncols() >= 128).then(|| a.row_ends());
        let multiply = |rows: Range<usize>| {
            let end = ends.as_ref().and_then(|ends| ends[rows.clone()].iter().copied().max());
            let right = right.subrows(0, end.unwrap_or(a.ncols()).max(1));
            let mut sums = digits::with_room(rows.len(), stride, count);
            (0..rows.len()).for_each(|i| sums.row_mut(i)[right.ncols()..].fill(0.0));
            let left = split((a, rows), bits.0, self.counts.0);
            for t in 0..self.counts.0 {
                let target = sums.view_mut().subcols_mut(t * stride, right.ncols());
                let digit = left.view().subcols(t * a.padded_ncols(), right.nrows());
                gemm(target, if t == 0 { Accum::Replace } else { Accum::Add }, 1.0, digit, right);
            }
            sums
        };
        let batch = digits::batch(a.nrows(), count * stride, a.ncols().clamp(16, 256));
        digits::join(
            (a.nrows(), b.ncols(), product_bits),
            (self.width, count),
            batch,
            multiply,
            |_| (),
        )
    }
}

/// The cheapest plan in digits for an m×k by k×n product, and its cost in nanoseconds, roughly.
fn plan_in_digits((m, k, n): (usize, usize, usize), bits: (usize, usize)) -> (Plan, f64) {
    let (whole, cost) = schoolbook_plan((m, k, n), bits);
    // The pieces of a few long rows are enough rows for a matrix product to run at speed.
    if m < LANES && bits.0 > bits.1.max(512) {
        let pieces = Pieces::new(bits.0, (bits.0 / 32).max(512));
        let in_pieces = 1.1 * schoolbook_plan((m * pieces.count, k, n), (pieces.bits(), bits.1)).1;
        if in_pieces < cost {
            return (Plan::Lopsided(pieces), in_pieces);
        }
    }
    (Plan::Schoolbook(whole), cost)
}

fn schoolbook_plan((m, k, n): (usize, usize, usize), bits: (usize, usize)) -> (Schoolbook, f64) {
    let (padded_k, padded_n) = (k.next_multiple_of(LANES), n.next_multiple_of(LANES));
    let gemm_cost = (m.max(4) * (k + 4) * padded_n) as f64 / 25.0;
    let (left, right, result) = (m * padded_k, k * padded_n, m * padded_n);
    let plan = Schoolbook::new(bits, k);
    let (a, b) = plan.counts;
    let moved = a * (left + result) + b * (right + result);
    (plan, plan.pairs() as f64 * gemm_cost + 0.7 * moved as f64 + 60.0 * a as f64)
}

fn plan((m, k, n): (usize, usize, usize), bits: (usize, usize)) -> Plan {
    let (plan, cost) = plan_in_digits((m, k, n), bits);
    if bits.0.min(bits.1) < 64 {
        return plan;
    }
    let counts = Counts { entries: [m * k, k * n], results: m * n, terms: m * k * n };
    let conversion = (m * k + m * n) * (30 + bits.0 / 32) + (k * n + m * n) * (30 + bits.1 / 32);
    let transformed = fourier::cost(counts, [bits.0, bits.1], bits.0 + bits.1) + conversion as f64;
    if transformed < cost { Plan::Fourier } else { plan }
}

/// The nanoseconds that [`Planes::times`] takes at most, roughly.
pub(super) fn cost(shape: (usize, usize, usize), bits: (usize, usize)) -> f64 {
    plan_in_digits(shape, bits).1
}

impl Planes {
    /// The exact product `self · other`.
    pub fn times(&self, other: &Self) -> Self {
        let (m, k, n) = (self.nrows(), self.ncols(), other.ncols());
        debug_assert_eq!(k, other.nrows());
        let bits = (self.bits(), other.bits());
        if bits.0 == 0 || bits.1 == 0 {
            return Self::zeros(m, n, 0);
        }
        if m * k * n <= FEW_TERMS && bits.0 + bits.1 + ceil_log2(k) < 63 {
            return self.times_in_words(other);
        }
        self.times_by(other, bits, plan((m, k, n), bits))
    }

    /// For a product whose entries fit their lowest limb, which depends on no other.
    fn times_in_words(&self, other: &Self) -> Self {
        let mut product = Self::zeros(self.nrows(), other.ncols(), 0);
        let (right, depth) = (other.limbs(), other.depth());
        let stride = other.padded_ncols() / LANES * depth;
        simd::vectorized(
            #[inline(always)]
            || {
                for i in 0..self.nrows() {
                    for (g, target) in product.groups_mut(i).enumerate() {
                        let mut sum = [0u64; LANES];
                        let mut rows = right.chunks_exact(stride);
                        for group in self.groups(i) {
                            for (x, row) in group[0].iter().zip(&mut rows) {
                                let y = &row[g * depth];
                                sum = array::from_fn(|l| sum[l].wrapping_add(x.wrapping_mul(y[l])));
                            }
                        }
                        target[0] = sum;
                    }
                }
            },
        );
        product
    }

    fn times_by(&self, other: &Self, bits: (usize, usize), plan: Plan) -> Self {
        let (m, k, n) = (self.nrows(), self.ncols(), other.ncols());
        let product_bits = bits.0 + bits.1 + ceil_log2(k) + 1;
        match plan {
            Plan::Schoolbook(plan) => plan.product(self, other, bits, product_bits),
            Plan::Fourier => {
                let (a, b) = (self.to_int(), other.to_int());
                let entries = fourier::inner_products(
                    &Lines::from_fn(m, k, |i, l| Number::new(&a[(i, l)], 0)),
                    &Lines::from_fn(n, k, |j, l| Number::new(&b[(l, j)], 0)),
                );
                drop((a, b));
                Self::from_entries(m, n, scalar::max_bits(&entries), |i, j| &entries[i * n + j])
            }
            Plan::Lopsided(pieces) => {
                let bits = (pieces.bits(), bits.1);
                let plan = Plan::Schoolbook(Schoolbook::new(bits, k));
                pieces.glue(&pieces.cut(self).times_by(other, bits, plan), product_bits)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Integer,
        arith::{IntMatrix, scalar, simd, testing::Random},
    };

    fn assert_exact(a: &IntMatrix, b: &IntMatrix) {
        let columns = b.transpose();
        let expected =
            IntMatrix::from_fn(a.nrows(), b.ncols(), |i, j| scalar::dot(a.row(i), columns.row(j)));
        assert!(Planes::from_int(a).times(&Planes::from_int(b)).to_int() == expected);
        assert!(a.times(b) == expected);
    }

    #[test]
    fn products_match_big_integers() {
        simd::for_each_width(|| {
            let mut random = Random::new(2);
            let lengths = [0, 1, 20, 24, 31, 43, 51, 53, 63, 64, 65, 128, 500, 1024, 2500, 9000];
            for _ in 0..150 {
                let [m, k, n] = [0; 3].map(|_| random.pick(&[0, 1, 2, 7, 8, 9, 17]));
                let (a, b) = (random.pick(&lengths), random.pick(&lengths));
                assert_exact(&random.matrix(m, k, a), &random.matrix(k, n, b));
            }
        });
    }

    /// Equal digits of the largest size make every sum, and every rounding error, the largest.
    #[test]
    fn extreme_digits_stay_exact() {
        for (bits, k) in [(24, 64), (100, 32), (3000, 16), (40_000, 8)] {
            for width in 12..28 {
                let ones: Integer = (0..bits / width).map(|t| Integer::ONE << (t * width)).sum();
                let entry = ones * ((1i64 << (width - 1)) - 1);
                let a = IntMatrix::from_fn(2, k, |_, _| entry.clone());
                assert_exact(&a, &IntMatrix::from_fn(k, 2, |_, _| -&entry));
            }
        }
    }

    #[test]
    fn products_in_words_stay_exact_at_their_limits() {
        for (bits, k) in (26..66).flat_map(|bits| [1, 2, 3, 8, 64, 1024].map(|k| (bits, k))) {
            for entry in [-(Integer::ONE << bits), (Integer::ONE << bits) - 1] {
                let a = IntMatrix::from_fn(2, k, |_, _| entry.clone());
                assert_exact(&a, &a.transpose());
            }
        }
    }

    #[test]
    fn entries_of_very_unequal_length() {
        let mut random = Random::new(3);
        for _ in 0..30 {
            let mut uneven = || {
                let mut sizes = || [0; 24].map(|_| random.pick(&[0, 1, 9, 9, 9, 9, 9, 2000]));
                let (rows, columns) = (sizes(), sizes());
                IntMatrix::from_fn(24, 24, |i, j| {
                    random.integer(rows[i].max(columns[j]) * rows[i].min(1))
                })
            };
            assert_exact(&uneven(), &uneven());
        }
    }
}
