//! `bkz`, and block sizes for kernels.

use ortholat::{
    BkzOptions, CheckOptions, Error, GcdOptions, KernelOptions, LllOptions, Matrix, SearchStatus,
    SolveOptions, SvpOptions, bkz, check, gcd, kernel, lll, solve, svp,
};

use crate::{
    oracle::{challenge, diagonal, norms, product},
    support::{
        Random, assert_reduced, dot, hermite, matrix, rows, ten_to, times_transpose, volume,
    },
};

fn assert_basis_of(basis: &Matrix, generators: &Matrix) {
    let mut options = CheckOptions::default();
    options.same_as = Some(generators.clone());
    assert_eq!(check(basis, &options).unwrap().reason, None);
}

#[test]
fn it_takes_all_that_lll_does() {
    for seed in 0..150 {
        let random = &mut Random::new(seed);
        let (m, n) = (1 + random.below(9), 1 + random.below(9));
        let scales = diagonal((0..n).map(|_| ten_to([0, 0, 0, 3, 200][random.below(5)])));
        let input = product(&random.awkward(m, n), &scales);
        let mut options = BkzOptions::default();
        (options.gram, options.transform) = (seed % 3 == 0, seed % 3 < 2);
        let given = if options.gram { times_transpose(&input, &input) } else { input.clone() };
        let answer = bkz(&matrix(&given), 2 + random.below(12), &options).unwrap();
        assert_eq!(answer.status, SearchStatus::Found);
        let mut basis = rows(&answer.basis);
        assert_eq!(answer.transform.is_some(), options.transform);
        if let Some(transform) = answer.transform.as_ref().map(rows) {
            let vectors = product(&transform, &input);
            assert_eq!(
                basis,
                if options.gram { times_transpose(&vectors, &vectors) } else { vectors.clone() }
            );
            assert_eq!(volume(&transform), 1.into());
            basis = vectors;
        }
        assert_eq!(hermite(&basis), hermite(&input), "seed {seed}");
        assert_reduced(&basis.split_off(m - answer.rank), &[]);
        assert!(basis.iter().flatten().all(|x| x.is_zero()));
    }
}

#[test]
fn larger_blocks_give_flatter_profiles() {
    let lattice = challenge(1, 90);
    let mut slope = lll(&lattice, &LllOptions::default()).unwrap().report.slope().unwrap();
    for (block, most) in [(10, 0.052), (20, 0.046), (36, 0.0405), (54, 0.0375)] {
        let answer = bkz(&lattice, block, &BkzOptions::default()).unwrap();
        assert_basis_of(&answer.basis, &lattice);
        assert_eq!(answer.report.route.contains(&"sieve"), block == 54);
        let own = answer.report.slope().unwrap();
        assert!(own < slope.min(most), "{own} with blocks of {block}");
        slope = own;
    }
}

#[test]
fn one_block_holds_a_shortest_vector_to_within_a_hundredth() {
    for seed in 0..10 {
        let lattice = challenge(seed, 24);
        let first = norms(&bkz(&lattice, 24, &BkzOptions::default()).unwrap().basis).swap_remove(0);
        assert!(
            99 * first
                <= 100
                    * svp(&lattice, &SvpOptions::default())
                        .unwrap()
                        .norm_squared
                        .unwrap()
                        .numerator()
        );
    }
}

#[test]
fn the_thread_count_changes_nothing() {
    let run = |threads| {
        let mut options = BkzOptions::default();
        (options.common.threads, options.tours) = (threads, Some(1));
        bkz(&challenge(2, 110), 48, &options).unwrap().basis
    };
    assert_eq!(run(1), run(3));
}

#[test]
fn a_goal_ends_it_early_or_leaves_it_undecided() {
    let (lattice, mut options) = (challenge(3, 60), BkzOptions::default());
    options.goal = Some(7_000_000.into());
    let early = bkz(&lattice, 60, &options).unwrap();
    assert!(early.status == SearchStatus::Found && norms(&early.basis)[0] <= 7_000_000.into());
    assert!(!early.report.route.contains(&"sieve"));
    options.goal = Some(1000.into());
    assert_eq!(bkz(&lattice, 10, &options).unwrap().status, SearchStatus::Undecided);
    assert!(matches!(bkz(&lattice, 1, &options), Err(Error::Invalid(_))));
}

#[test]
fn kernels_take_a_block_size() {
    let numbers = Random::new(4).vector(70, 200);
    let equation = matrix(&vec![numbers.clone()]);
    let plain = kernel(&equation, &KernelOptions::default()).unwrap();
    let mut options = (KernelOptions::default(), GcdOptions::default(), SolveOptions::default());
    (options.0.block, options.1.block, options.2.block) = (Some(24), Some(24), Some(24));
    let strong = kernel(&equation, &options.0).unwrap();
    let divisor = gcd(&numbers, &options.1).unwrap();
    let solved = solve(&equation, &[5.into()], &options.2).unwrap();
    assert_eq!(
        (dot(&divisor.multipliers, &numbers), dot(&solved.solution.unwrap(), &numbers)),
        (1.into(), 5.into())
    );
    for (basis, report) in [
        (strong.basis, strong.report),
        (divisor.kernel, divisor.report),
        (solved.kernel, solved.report),
    ] {
        assert_basis_of(&basis, &plain.basis);
        assert!(report.slope().unwrap() < 0.85 * plain.report.slope().unwrap());
    }
    options.0.block = Some(0);
    assert!(matches!(kernel(&equation, &options.0), Err(Error::Invalid(_))));
}
