use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering::Relaxed},
};

use super::{solve::by_lifting, *};
use crate::{
    HnfOptions, Hook, Integer, Matrix,
    arith::{
        IntMatrix,
        testing::{Random, context, int_matrix},
    },
    hnf,
};

fn scaled(mut matrix: IntMatrix, factor: &Integer) -> IntMatrix {
    matrix.rows_mut().flatten().for_each(|x| *x *= factor);
    matrix
}

#[test]
fn lifting_solves_the_system_in_lowest_terms() {
    let (mut random, ctx) = (Random::new(1), context());
    for _ in 0..150 {
        let (n, m) = (1 + random.below(12), random.pick(&[1, 2, 3, 9, 20]));
        let lengths = [3, 22, 23, 24, 46, 64, 127, 128, 400];
        let (bits, side_bits) = (random.pick(&lengths), random.pick(&lengths));
        let matrix = scaled(random.matrix(n, n, bits), &random.pick(&[1, 1, 720]).into());
        let mut sides = random.matrix(n, m, side_bits);
        if random.below(4) == 0 {
            sides = matrix.times(&sides);
        }
        let prime = Modulus::primes(random.pick(&[n, 20_000])).next().unwrap();
        let Some(found) = by_lifting(&matrix, &sides, prime, usize::MAX, &ctx).unwrap() else {
            assert!(fraction_free::determinant(&matrix, &ctx).unwrap().is_zero());
            continue;
        };
        assert_eq!(matrix.times(&found.numerators), scaled(sides.clone(), &found.denominator));
        assert_eq!(found, fraction_free::echelon(&matrix.beside(sides), &ctx).unwrap().solution);
    }
}

#[test]
fn echelon_forms_and_determinants_agree_with_fraction_free_elimination() {
    let (mut random, ctx) = (Random::new(2), context());
    for round in 0..80 {
        let (k, rank) = (random.below(30), random.below(34));
        let n = if round % 2 == 0 { k } else { random.below(30) };
        let bits = random.pick(&[1, 2, 30, 70]);
        let matrix = random.matrix(k, rank, 1).times(&random.matrix(rank, n, bits));
        let (found, expected) = (echelon(&matrix, &ctx), fraction_free::echelon(&matrix, &ctx));
        let (found, expected) = (found.unwrap(), expected.unwrap());
        assert_eq!((&found.profile, &found.solution), (&expected.profile, &expected.solution));
        assert_eq!(rank_profile(&matrix, &ctx).unwrap().rank(), expected.profile.rank());
        if k == n {
            let expected = fraction_free::determinant(&matrix, &ctx).unwrap();
            assert_eq!(determinant(&matrix, &ctx).unwrap(), expected);
            let solved = solve(&matrix, &random.matrix(n, 2, 5), &ctx).unwrap();
            assert_eq!(solved.is_none(), expected.is_zero());
        }
    }
    let swap = int_matrix(&[[0, 2, 0], [3, 0, 0], [1, 1, 5]]);
    assert_eq!(determinant(&swap, &ctx).unwrap(), (-30).into());
}

#[test]
fn unlucky_primes_change_no_answer() {
    let (mut random, ctx, n) = (Random::new(3), context(), 24);
    let unlucky: Integer = Modulus::primes(n).take(5).map(|p| Integer::from(p.value())).product();
    let mut diagonal = IntMatrix::identity(n);
    diagonal[(3, 3)] = unlucky.clone();
    let matrix = random.unimodular(n, 3).times(&diagonal).times(&random.unimodular(n, 3));
    assert_eq!(rank_lower_bound(&matrix, &ctx).unwrap(), n - 1);
    assert_eq!(rank_profile(&matrix, &ctx).unwrap().rank(), n);
    assert_eq!(determinant(&matrix, &ctx).unwrap(), unlucky);
    let inverse = solve(&matrix, &IntMatrix::identity(n), &ctx).unwrap().unwrap();
    assert_eq!(matrix.times(&inverse.numerators), scaled(IntMatrix::identity(n), &unlucky));
    // Modulo those primes the rank is right, but the last column seems to be a pivot.
    let wide = matrix.clone().beside(random.matrix(n, 1, 8));
    assert_eq!(echelon(&wide, &ctx).unwrap().free, [n]);
    assert_eq!(rank_profile(&scaled(matrix, &unlucky), &ctx).unwrap().rank(), n);
}

#[test]
fn long_entries_are_solved_whether_the_solution_is_short_or_long() {
    let (mut random, ctx) = (Random::new(5), context());
    let cost = cost::Cost::new(4, 4, 20_000, 20_012);
    assert!(!cost.lifting_pays() && cost.digits_worth_trying().is_some());
    let (matrix, short) = (random.matrix(4, 4, 20_000), random.matrix(4, 4, 10));
    for sides in [matrix.times(&short), random.matrix(4, 4, 20_012)] {
        let found = solve(&matrix, &sides, &ctx).unwrap().unwrap();
        assert_eq!(matrix.times(&found.numerators), scaled(sides, &found.denominator));
    }
}

#[test]
fn long_fractions_are_reconstructed() {
    let (mut random, ctx) = (Random::new(4), context());
    for bits in [1, 50, 200, 3000, 20_000] {
        let denominator = random.integer(bits) * 6 + 1;
        let numerator = random.integer(bits);
        let modulus = Integer::from(3).pow(3 * bits / 2 + 60);
        let (_, inverse, _) = dashu::base::ExtendedGcd::gcd_ext(&denominator, &modulus);
        let share = crate::arith::scalar::bits(&modulus) / 2;
        let found = reconstruct::fraction(&(&numerator * inverse), &modulus, share, &ctx);
        let (top, bottom) = found.unwrap().unwrap();
        assert_eq!(top * denominator, bottom * numerator);
    }
}

#[test]
fn remainders_agree_with_fraction_free_elimination() {
    let (mut random, ctx) = (Random::new(6), context());
    for (n, bits) in [(1, 40), (2, 70_000), (3, 1), (5, 3000), (9, 200), (17, 64), (33, 20)] {
        let mut matrix = random.unimodular(n, 1).times(&random.matrix(n, n, bits));
        // The second prime divides the first leading minor, and must be left out.
        matrix[(0, 0)] = Modulus::primes(n).nth(1).unwrap().value().into();
        let (sides, prime) = (random.matrix(n, 2, bits), Modulus::primes(n).next().unwrap());
        let determinant = fraction_free::determinant(&matrix, &ctx).unwrap();
        let order = elimination::pivot_order(prime.residues(&matrix), prime, &ctx).unwrap();
        let bound = (bounds::hadamard_bits(&matrix) + bits + 100) as f64;
        let found =
            remainders::cramer((&matrix, &order.unwrap()), &sides, &Integer::ONE, bound, &ctx);
        let (found, numerators) = found.unwrap().unwrap();
        assert!(found == determinant && matrix.times(&numerators) == scaled(sides, &determinant));
    }
}

#[test]
fn the_bound_on_a_determinant_holds_and_is_tight_where_doubles_see() {
    let (mut random, ctx) = (Random::new(7), context());
    for _ in 0..200 {
        let (n, bits) = (1 + random.below(20), random.pick(&[3, 30, 200, 2000]));
        let disguise = random.pick(&[0, 0, 2, 20]);
        let matrix = random.unimodular(n, disguise).times(&random.matrix(n, n, bits));
        let truth = crate::arith::scalar::log2(&fraction_free::determinant(&matrix, &ctx).unwrap());
        let bound = bounds::determinant_bits(&matrix);
        assert!(truth == f64::NEG_INFINITY || bound >= truth);
        assert!(disguise > 0 || bits == 3 || bound < truth + 0.01);
    }
}

#[test]
fn hermite_forms_with_many_pivots_above_one_are_recovered() {
    let (mut random, ctx) = (Random::new(8), context());
    let long = Integer::from(3).pow(200);
    for _ in 0..120 {
        let n = 1 + random.below(24);
        let kinds = [1.into(), 2.into(), 12.into(), 3329.into(), long.clone(), &long + 2];
        let pool = [0; 3].map(|_| random.pick(&kinds));
        let pivots: Vec<Integer> = (0..n).map(|_| random.pick(&pool)).collect();
        let is_dense = random.below(2) == 0;
        let form = IntMatrix::from_fn(n, n, |i, j| match i.cmp(&j) {
            std::cmp::Ordering::Less if is_dense => random.integer(200).pow(2) % &pivots[j],
            std::cmp::Ordering::Equal => pivots[j].clone(),
            _ => Integer::ZERO,
        });
        let mut rows = random.unimodular(n, 5).times(&form);
        if random.below(2) == 0 {
            // Neither half generates the lattice alone.
            rows = scaled(rows.clone(), &6.into()).above(scaled(rows, &35.into()));
        }
        assert!(hermite::of_full_rank(&rows, &Vec::from_iter(0..n), &ctx).unwrap() == form);
    }
}

#[test]
fn no_input_can_be_built_against_the_primes_and_probes() {
    // Polls count the work, and do not depend on the machine's speed.
    let work = |column: IntMatrix| {
        let input = Matrix::from_dense(IntMatrix::identity(column.nrows()).beside(column));
        // With its rows reversed and summed, it is no longer in echelon form.
        let n = input.nrows();
        let mixed = IntMatrix::from_fn(n, n, |i, j| (i + j < n).into()).times(&input.numerators());
        let (polls, mut options) = (Arc::new(AtomicUsize::new(0)), HnfOptions::default());
        let counter = polls.clone();
        options.common.hook = Some(Hook::new(move |_| {
            counter.fetch_add(1, Relaxed);
            std::ops::ControlFlow::Continue(())
        }));
        assert!(hnf(&Matrix::from_dense(mixed), &options).unwrap().hnf == input);
        polls.load(Relaxed)
    };
    let power = |base: i64| {
        IntMatrix::from_fn(20, 1, |i, _| Integer::from(base).pow(if i == 0 { 500 } else { 0 }))
    };
    let first = Modulus::primes(20).next().unwrap().value();
    assert!(work(power(first)) < 3 * work(power(first + 2)));

    let (mut weights, ctx, n) = (Weights::default(), context(), 61);
    let probes = IntMatrix::from_fn(n - 1, n, |_, _| (weights.draw() >> 4).into());
    let orthogonal = crate::kernel::reduced_kernel(&probes, None, &ctx).unwrap().transpose();
    let (factor, other) =
        (Integer::from(3).pow(2000), Random::new(9).matrix(n, 1, orthogonal.max_bits()));
    assert!(work(scaled(orthogonal, &factor)) < 3 * work(scaled(other, &factor)));
}

#[test]
fn a_run_of_unlucky_primes_ends_in_elimination() {
    let (mut random, ctx, n) = (Random::new(10), context(), 24);
    let unlucky: Integer =
        Modulus::primes(n).take(3 * TRIES).map(|p| Integer::from(p.value())).product();
    let mut matrix = random.matrix(n, n, 8);
    matrix.rows_mut().take(1).flatten().for_each(|x| *x *= &unlucky);
    let (sides, expected) =
        (random.matrix(n, 1, 8), fraction_free::determinant(&matrix, &ctx).unwrap());
    let found = solve(&matrix, &sides, &ctx).unwrap().unwrap();
    assert_eq!(matrix.times(&found.numerators), scaled(sides, &found.denominator));
    assert_eq!(determinant(&matrix, &ctx).unwrap(), expected);
}
