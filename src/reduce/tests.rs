use std::cell::Cell;

use super::{drivers::rounds::picture::Picture, exact, nearest_plane};
use crate::{
    Integer,
    arith::{
        IntMatrix, scalar, simd,
        testing::{Random, context, knapsack},
    },
    certify::{self, testing::assert_reduced_basis_of},
    kernel::feed,
};

/// A value to write into pictures, and whether precise ones get it too.
type Fault = (f64, bool);

thread_local! {
    static FAULT: Cell<Option<Fault>> = const { Cell::new(None) };
}

/// Stands for a round that goes numerically wrong.
pub(super) fn sabotage(mut picture: Picture, in_doubles: bool) -> Picture {
    if let Some((value, _)) = FAULT.get().filter(|&(_, always)| always || in_doubles) {
        let gso = &mut picture.gso;
        for i in 1..gso.n {
            let column = gso.size() + i - 1;
            gso.rows[(i, column)] += value;
        }
    }
    picture
}

#[test]
fn every_vector_width_and_block_size_reduces() {
    simd::for_each_width(|| {
        let mut random = Random::new(1);
        for n in [2, 7, 15, 23, 31, 39, 47, 60] {
            let (rows, ctx) = (knapsack(&mut random, n, 150), context());
            let basis = certify::reduced_basis(rows.clone(), &ctx).unwrap();
            assert_eq!(
                ctx.report().precision.min(54) == 53,
                ctx.report().proof.contains("doubles")
            );
            assert!(!ctx.report().route.contains(&"exact LLL"));
            assert_reduced_basis_of(&basis, &rows, &ctx);
        }
    });
}

#[test]
fn wrong_rounds_cost_time_but_not_the_answer() {
    for value in [f64::NAN, f64::INFINITY, 1e300, 1e14, 1234.5, 0.4] {
        for always in [false, true] {
            let mut random = Random::new(2);
            for rows in [
                knapsack(&mut random, 9, 200),
                random.matrix(9, 4, 70),
                knapsack(&mut random, 52, 40),
            ] {
                let ctx = context();
                FAULT.set(Some((value, always)));
                let basis = certify::reduced_basis(rows.clone(), &ctx);
                let relations = feed::relations(&rows.block(0..8, 0..1), &ctx);
                FAULT.set(None);
                assert_reduced_basis_of(&basis.unwrap(), &rows, &ctx);
                assert_eq!(relations.unwrap().kernel.nrows(), 7);
                if value.is_nan() {
                    let route = ctx.report().route;
                    assert!(route.contains(&"precise rounds"), "{route:?}");
                    assert!(!always || route.contains(&"exact LLL"), "{route:?}");
                }
            }
        }
    }
}

#[test]
fn precise_rounds_reduce_what_doubles_cannot_see() {
    let mut random = Random::new(3);
    let rows = random.unimodular(10, 12).times(&random.matrix(10, 10, 5));
    let ctx = context();
    let (basis, witness) = super::fully(rows.clone(), 10, true, &ctx).unwrap();
    assert!(witness.is_none() && ctx.report().precision > 106);
    assert_reduced_basis_of(&basis, &rows, &ctx);
}

#[test]
fn nearest_plane_leaves_small_coefficients() {
    let mut random = Random::new(4);
    for case in 0..80 {
        let (n, ctx) = (1 + random.below(12), context());
        let (bits, gap) = (random.pick(&[3, 40, 300]), random.pick(&[0, 0, 3, 90]));
        let rows = IntMatrix::from_fn(n, n + 2, |i, _| random.integer(bits + gap * i));
        let basis = certify::reduced_basis(rows, &ctx).unwrap();
        let length = random.pick(&[0, 5, 64, 500, 9000]);
        let targets = random.matrix(3, n + 2, length);
        let near = nearest_plane(&basis, targets.clone(), &ctx).unwrap();

        let moves = targets.minus(&near);
        assert!(exact::nearest_plane(&basis, moves, n + 2, &ctx).unwrap().is_zero(), "case {case}");
        for target in near.rows() {
            let mut gso = super::exact::integral_gso::IntegralGso::default();
            let all: Vec<&[Integer]> = basis.rows().chain([target]).collect();
            (0..all.len()).for_each(|i| {
                gso.push(all[..=i].iter().map(|row| scalar::dot(row, all[i])).collect())
            });
            for j in 0..basis.nrows() {
                let (lambda, minor) = (gso.lambda(basis.nrows(), j), &gso.minors()[j + 1]);
                assert!((lambda * 1000u32).sqr() <= (minor * 501u32).sqr(), "case {case}");
            }
        }
    }
}

#[test]
fn exact_lll_puts_zero_rows_first_and_carries_columns() {
    let mut random = Random::new(5);
    for _ in 0..60 {
        let (n, rank, width) = (random.below(8), random.below(4), 1 + random.below(5));
        let rows = random.matrix(n, rank, 3).times(&random.matrix(rank, width, 9));
        let ctx = context();
        let (both, found) =
            exact::lll(rows.clone().beside(IntMatrix::identity(n)), width, &ctx.delta, &ctx)
                .unwrap();
        let (mut reduced, transform) = (both.block(0..n, 0..width), both.without_columns(width));
        assert_eq!(transform.times(&rows), reduced);
        assert!(crate::arith::modular::determinant(&transform, &ctx).unwrap().sqr().is_one());
        let basis = reduced.split_off(n - found);
        assert!(reduced.is_zero());
        assert_eq!(certify::violation(&basis, &ctx).unwrap(), None);
    }
}

#[test]
fn peeling_sees_a_fall_that_doubles_cannot() {
    // Already reduced for a small δ, with a profile that falls 90 bits, and rotated.
    let (mut random, n) = (Random::new(6), 60);
    let norm = |j: usize| Integer::ONE << (130 - 3 * j / 2);
    let triangle = IntMatrix::from_fn(n, n, |i, j| {
        if j < i {
            (norm(j) * random.integer(20)) >> 22
        } else if j == i {
            norm(j)
        } else {
            Integer::ZERO
        }
    });
    let v = IntMatrix::from_fn(1, n, |_, j| if j < 4 { 5 } else { 1 + j % 2 }.into());
    let length = v.times_transpose(&v)[(0, 0)].clone();
    let rows = triangle.times(
        &IntMatrix::identity(n).map(|x| x * &length).minus(&v.transpose().times(&v).shifted(1)),
    );

    let (vectors, ctx) = (
        super::drivers::rounds::vectors::Vectors::plain(crate::arith::Planes::from_int(&rows)),
        context(),
    );
    let error = |factor: &super::doubles::factor::Factor| {
        let truth = |j: usize| scalar::log2(&(norm(j) * &length));
        factor
            .profile()
            .iter()
            .enumerate()
            .map(|(j, norm)| (norm - truth(j)).abs())
            .fold(0.0, f64::max)
    };
    let plain = vectors.scaled(0).factor();
    assert!(error(&plain) > 10.0);
    assert!(error(&super::drivers::rounds::peel::refine(&vectors, 0, plain, &ctx).unwrap()) < 1e-3);

    let basis = super::fully(rows.clone(), n, false, &ctx).unwrap().0;
    assert!(ctx.report().route.contains(&"peeling"));
    assert_eq!(certify::violation(&basis, &ctx).unwrap(), None);
    assert!(nearest_plane(&basis, rows, &ctx).unwrap().is_zero());
}

#[test]
fn a_long_flat_tail_needs_no_rounds_of_its_own() {
    let (rows, ctx) = (knapsack(&mut Random::new(7), 300, 20), context());
    let basis = certify::reduced_basis(rows.clone(), &ctx).unwrap();
    assert!(ctx.report().route.contains(&"nearest plane"));
    let transform = basis.clone().without_columns(1);
    assert_eq!(transform.times(&rows), basis);
    assert!(crate::arith::modular::determinant(&transform, &ctx).unwrap().sqr().is_one());
}

#[test]
fn a_flat_tail_mostly_comes_in_an_order_that_wants_no_swap() {
    let wants_swap = |&bits: &usize| {
        let (n, ctx) = (400, context());
        let equation = Random::new(9).matrix(n, 1, bits);
        let kernel = feed::unreduced_relations(&equation, &ctx).unwrap().kernel;
        let basis = super::roughly(kernel, n, &ctx).unwrap().1;
        assert!(ctx.report().route.contains(&"nearest plane"));
        let before = ctx.report().swaps;
        super::fully(basis, n, false, &ctx).unwrap();
        ctx.report().swaps > before
    };
    assert!([16, 24, 32, 48, 64, 96].into_iter().filter(wants_swap).count() <= 2);
}

#[test]
fn shortening_needs_no_size_reduced_basis() {
    let (mut random, n, ctx) = (Random::new(8), 8, context());
    let ladder = IntMatrix::from_fn(n, n, |i, j| match j.cmp(&i) {
        std::cmp::Ordering::Less => random.integer(500 * i),
        std::cmp::Ordering::Equal => Integer::ONE << (500 * i + 4),
        std::cmp::Ordering::Greater => Integer::ZERO,
    });
    let targets = random.matrix(3, n, 9000);
    let short = super::shorten(&ladder, targets.clone(), n, &ctx).unwrap();
    assert!(short.max_bits() <= ladder.max_bits() + 4);
    assert!(exact::nearest_plane(&ladder, targets.minus(&short), n, &ctx).unwrap().is_zero());
}

#[test]
fn numbers_of_very_unequal_length_are_fed_to_the_end() {
    let mut random = Random::new(10);
    for case in 0..60 {
        let (n, k, ctx) = (3 + random.below(8), 1 + random.below(2), context());
        let (least, gap) = (random.pick(&[10, 700, 5000]), random.pick(&[40, 100, 300, 900]));
        let place = |i: usize| [i, n - i, i * 5 % n][case % 3];
        let generators = IntMatrix::from_fn(n, k, |i, _| random.integer(least + gap * place(i)));
        assert_eq!(feed::relations(&generators, &ctx).unwrap().kernel.nrows(), n - k);
        assert!(!ctx.report().route.contains(&"exact LLL"), "case {case}");
    }
}
