//! Searches that are large enough for threads, pruning and the sieve.

use std::{
    ops::ControlFlow,
    sync::{Arc, Mutex},
};

use ortholat::{
    CvpOptions, EnumerateOptions, Error, Hook, Integer, Matrix, Rational, SearchStatus, SvpOptions,
    cvp, enumerate, svp,
};

use crate::{
    oracle::{challenge, diagonal, disguised, norms, product},
    support::{Random, matrix, rows},
};

#[test]
fn the_three_searches_agree_with_each_other() {
    for seed in 0..3 {
        let lattice = challenge(seed, 38 + 2 * seed as usize);
        let least = svp(&lattice, &SvpOptions::default()).unwrap().norm_squared.unwrap();
        let mut options = EnumerateOptions::default();
        let shortest = enumerate(&lattice, &least, &options).unwrap().vectors.unwrap();
        assert_eq!(norms(&shortest), [0; 2].map(|_| least.numerator().clone()));

        let target = Random::new(seed).rows(1, lattice.ncols(), 8);
        let closest = cvp(&lattice, &matrix(&target), &CvpOptions::default()).unwrap();
        options.target = Some(target[0].iter().cloned().map(Rational::from).collect());
        assert_eq!(
            enumerate(&lattice, &closest.distances_squared[0], &options).unwrap().vectors,
            Some(closest.vectors)
        );
    }
}

#[test]
fn the_thread_count_changes_nothing_and_the_sieve_reaches_a_goal() {
    let lattice = challenge(1, 68);
    // 1.05 times the Gaussian heuristic, squared.
    let goal = Rational::from(4_750_000);
    let run = |threads, seed| {
        let mut options = SvpOptions::default();
        (options.goal, options.common.threads, options.search.seed) =
            (Some(goal.clone()), threads, seed);
        let answer = svp(&lattice, &options).unwrap();
        assert!(
            answer.status == SearchStatus::Found
                && !answer.proved
                && answer.norm_squared.unwrap() <= goal
        );
        assert!(answer.report.route.contains(&"sieve"));
        (answer.vector, answer.report.profile)
    };
    assert_eq!(run(1, 0), run(3, 0));
    assert_ne!(run(1, 0).1, run(1, 1).1);

    let lattice = challenge(2, 36);
    let list = |threads| {
        let mut options = EnumerateOptions::default();
        options.common.threads = threads;
        enumerate(&lattice, &3_600_000.into(), &options).unwrap().vectors.unwrap()
    };
    assert!(list(1) == list(3) && list(1).nrows() > 100);
}

#[test]
fn likely_answers_are_as_good_as_proved_ones_and_say_what_they_are() {
    let lattice = challenge(3, 50);
    let mut options = (SvpOptions::default(), CvpOptions::default());
    let proved = svp(&lattice, &options.0).unwrap();
    options.0.likely = true;
    let likely = svp(&lattice, &options.0).unwrap();
    assert_eq!(
        (likely.status, likely.proved, likely.vector),
        (SearchStatus::Found, false, proved.vector)
    );

    let targets = matrix(&Random::new(3).rows(2, 50, 8));
    let proved = cvp(&lattice, &targets, &options.1).unwrap();
    options.1.likely = true;
    let likely = cvp(&lattice, &targets, &options.1).unwrap();
    assert_eq!(
        (likely.status, likely.proved, likely.vectors),
        (SearchStatus::Found, false, proved.vectors)
    );
}

/// A typical target would take years here.
#[test]
fn a_target_near_the_lattice_is_proved_in_high_dimension() {
    let (random, lattice) = (&mut Random::new(5), challenge(5, 80));
    let vector = product(&random.rows(1, 80, 2), &rows(&lattice));
    let target = Matrix::from_rows([vector[0].iter().map(|x| x + random.integer(2))]).unwrap();
    let answer = cvp(&lattice, &target, &CvpOptions::default()).unwrap();
    assert_eq!((answer.vectors, answer.proved), (matrix(&vector), true));
}

#[test]
fn likely_is_seldom_wrong_where_a_proof_is_nearly_as_quick() {
    let mut likely = SvpOptions::default();
    likely.likely = true;
    let norm =
        |seed, options: &SvpOptions| svp(&challenge(seed, 46), options).unwrap().norm_squared;
    assert!(
        (10..22).filter(|&seed| norm(seed, &likely) != norm(seed, &SvpOptions::default())).count()
            <= 2
    );
}

/// Gauss's circle problem.
#[test]
fn wide_counts_go_an_interval_at_a_time() {
    let (square, mut options) =
        (Matrix::from_rows([[1, 0], [0, 1]]).unwrap(), EnumerateOptions::default());
    options.count = true;
    let radius: u64 = 1_000_000;
    let quadrant: u64 = (0..radius).map(|x| (radius * radius - x * x).isqrt()).sum();
    assert_eq!(
        enumerate(&square, &(radius * radius).into(), &options).unwrap().count,
        4 * quadrant
    );
    options.target = Some(vec![Rational::ZERO; 2]);
    assert_eq!(
        enumerate(&square, &(radius * radius).into(), &options).unwrap().count,
        4 * quadrant + 1
    );
}

#[test]
fn easy_lattices_of_high_dimension_are_proved_at_once() {
    let cube = matrix(&disguised(&mut Random::new(6), diagonal(vec![Integer::ONE; 100])));
    let answer = svp(&cube, &SvpOptions::default()).unwrap();
    assert_eq!((answer.norm_squared, answer.proved), (Some(Rational::ONE), true));
    assert_eq!(
        enumerate(&cube, &2.into(), &EnumerateOptions::default()).unwrap().count,
        200 + 4 * 4950
    );
}

/// The inverse of this reduced basis grows as 1.5ⁿ, and with it the bounds on the coefficients.
#[test]
fn an_ill_conditioned_reduced_basis_is_searched_in_tiers() {
    let entry = |i: usize, j: usize| if j < i { -1 } else { 2 * i32::from(i == j) };
    let basis = Matrix::from_rows((0..64).map(|i| (0..64).map(move |j| entry(i, j)))).unwrap();
    assert_eq!(svp(&basis, &SvpOptions::default()).unwrap().norm_squared, Some(4.into()));
    assert_eq!(enumerate(&basis, &4.into(), &EnumerateOptions::default()).unwrap().count, 2);
}

#[test]
fn a_long_proof_is_announced_before_it_starts() {
    let (estimate, mut options) = (Arc::new(Mutex::new(None)), SvpOptions::default());
    let seen = estimate.clone();
    options.common.hook = Some(Hook::new(move |progress| {
        *seen.lock().unwrap() = progress.proof_seconds;
        if progress.proof_seconds.is_some() || progress.phase == "sieving" {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }));
    assert_eq!(svp(&challenge(7, 80), &options).unwrap_err(), Error::Cancelled);
    assert!(estimate.lock().unwrap().unwrap() > 3600.0);
    drop(svp(&challenge(7, 45), &options));
    assert_eq!(*estimate.lock().unwrap(), None);
}

#[test]
fn hopeless_lists_and_wrong_shapes_are_refused() {
    let square = Matrix::from_rows([[1, 0], [0, 1]]).unwrap();
    let endless =
        enumerate(&square, &Integer::from(10).pow(40).into(), &EnumerateOptions::default());
    assert!(matches!(endless, Err(Error::Limit(_))));
    let target = Matrix::from_rows([[1, 2, 3]]).unwrap();
    assert!(matches!(cvp(&square, &target, &CvpOptions::default()), Err(Error::Shape(_))));
}
