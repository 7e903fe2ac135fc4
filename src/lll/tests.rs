use super::{Lll, LllOptions, lll};
use crate::{
    Error, Integer, Matrix, Rational,
    arith::{
        IntMatrix, modular,
        testing::{Random, context, int_matrix, knapsack},
    },
    certify::{self, testing::assert_reduced_basis_of},
    job::context::Context,
};

const LENGTHS: [usize; 12] = [1, 3, 10, 30, 31, 32, 52, 53, 54, 64, 65, 200];

fn run(rows: &IntMatrix, options: &LllOptions) -> Lll {
    lll(&Matrix::from_dense(rows.clone()), options).unwrap()
}

fn assert_unimodular(transform: &IntMatrix) {
    assert!(modular::determinant(transform, &context()).unwrap().sqr().is_one());
}

/// Checks every promise of `lll` on `rows`, and that the exact LLL was not needed.
fn assert_contract(rows: &IntMatrix, random: &mut Random) {
    let mut options = LllOptions { transform: random.below(2) == 0, ..LllOptions::default() };
    options.common.delta =
        random.pick(&["99/100", "99/100", "3/4", "3/10", "9999/10000"]).parse().unwrap();
    let answer = run(rows, &options);
    assert!(!answer.report.route.contains(&"exact LLL"), "{}", Matrix::from_dense(rows.clone()));
    let mut zeros = answer.basis.numerators();
    assert_eq!((zeros.nrows(), zeros.ncols()), (rows.nrows(), rows.ncols()));
    assert_eq!(answer.transform.is_some(), options.transform);
    if let Some(transform) = &answer.transform {
        assert_eq!(transform.numerators().times(rows), zeros);
        assert_unimodular(&transform.numerators());
    }
    assert_eq!(run(&zeros, &options).basis, answer.basis);
    let basis = zeros.split_off(rows.nrows() - answer.rank);
    assert!(zeros.is_zero());
    assert_reduced_basis_of(&basis, rows, &Context::new(&options.common).unwrap());
}

/// Checks each input as it is, reversed both ways, and mixed.
fn assert_shape(seed: u64, count: usize, shape: impl Fn(&mut Random) -> IntMatrix) {
    let mut random = Random::new(seed);
    for _ in 0..count {
        let rows = shape(&mut random);
        let (n, width) = (rows.nrows(), rows.ncols());
        let mixed = random.unimodular(n, 4).times(&rows);
        for rows in
            [rows.select_rows((0..n).rev()), rows.select_columns((0..width).rev()), mixed, rows]
        {
            assert_contract(&rows, &mut random);
        }
    }
}

#[test]
fn generators_of_any_shape_and_rank() {
    assert_shape(1, 120, |random| {
        let (n, rank, width) = (random.below(12), random.below(9), random.below(9));
        let (a, b) = (random.pick(&LENGTHS), random.pick(&LENGTHS));
        random.matrix(n, rank, a).times(&random.matrix(rank, width, b))
    });
}

#[test]
fn rows_and_columns_of_wildly_different_lengths() {
    assert_shape(2, 50, |random| {
        let (n, width) = (1 + random.below(8), 1 + random.below(8));
        let mut sizes = || [0; 8].map(|_| random.pick(&[0, 0, 1, 20, 60, 150, 1024]));
        let (rows, columns) = (sizes(), sizes());
        IntMatrix::from_fn(n, width, |i, j| random.integer(rows[i] + columns[j]))
    });
}

#[test]
fn knapsacks() {
    assert_shape(3, 14, |random| {
        let (n, bits) = (2 + random.below(20), random.pick(&[20, 53, 64, 300, 1024]));
        knapsack(random, n, bits)
    });
}

#[test]
fn q_ary_and_ntru_lattices() {
    assert_shape(4, 14, |random| {
        let (k, bits) = (1 + random.below(11), random.pick(&LENGTHS));
        let q = (Integer::ONE << bits) + 1;
        let (key, circulant) = (random.matrix(k, k, bits), random.below(2) == 0);
        let key = IntMatrix::from_fn(k, k, |i, j| {
            key[if circulant { (0, (j + k - i) % k) } else { (i, j) }].clone()
        });
        let top = IntMatrix::identity(k).map(|x| x * &q).beside(IntMatrix::zeros(k, k));
        top.above(key.beside(IntMatrix::identity(k)))
    });
}

#[test]
fn coppersmith_lattices() {
    assert_shape(5, 8, |random| {
        let (n, unknown) = (4 + random.below(7), 10 + random.below(40));
        let (modulus, a) = (random.integer(200), random.integer(100));
        let mut polynomial = vec![Integer::ZERO; n];
        polynomial[0] = Integer::ONE;
        let rows = (0..n).map(|i| {
            let scale = modulus.pow((n / 2).saturating_sub(i));
            let row =
                polynomial.iter().enumerate().map(|(j, x)| (x * &scale) << (unknown * j)).collect();
            let constant = if i < n / 2 { a.clone() } else { Integer::ZERO };
            for j in (0..n).rev() {
                polynomial[j] = &polynomial[j] * &constant
                    + if j > 0 { polynomial[j - 1].clone() } else { Integer::ZERO };
            }
            row
        });
        IntMatrix::from_rows(n, rows.collect())
    });
}

#[test]
fn block_triangular_generators_and_late_dependence() {
    assert_shape(11, 12, |random| {
        let (old, new, bits) = (1 + random.below(8), 1 + random.below(8), random.pick(&[110, 250]));
        let rank = new - random.below(2);
        let corner = random.matrix(new, rank, 2).times(&random.matrix(rank, new, 30));
        let top = random.matrix(old, old, bits).beside(IntMatrix::zeros(old, new));
        let rows = top.above(random.matrix(new, old, bits).beside(corner));
        let more = random.below(3) * 4;
        let combinations = random.matrix(more, old + new, 3).times(&rows);
        rows.above(combinations)
    });
}

#[test]
fn triangular_bases_with_rising_or_falling_profiles() {
    assert_shape(6, 30, |random| {
        let slope = random.pick(&[1, 2, 5, 20, 70, 400]);
        let n = 2 + random.below(if slope < 20 { 18 } else { 7 });
        let (rising, full) = (random.below(2) == 0, random.below(2) == 0);
        let bits = |j: usize| 4 + slope * if rising { j } else { n - j };
        IntMatrix::from_fn(n, n, |i, j| match j.cmp(&i) {
            std::cmp::Ordering::Less => random.integer(if full { 4 + slope * n } else { bits(j) }),
            std::cmp::Ordering::Equal => (Integer::ONE << bits(j)) + random.integer(bits(j)),
            std::cmp::Ordering::Greater => Integer::ZERO,
        })
    });
}

#[test]
fn explicit_embeddings() {
    assert_shape(7, 12, |random| {
        let (n, k) = (4 + random.below(10), 1 + random.below(3));
        let scale = Integer::from(3).pow(random.pick(&[5, 100, 1500]));
        random.matrix(n, k, 30).map(|x| x * &scale).beside(IntMatrix::identity(n))
    });
}

#[test]
fn entries_of_a_million_bits() {
    let mut random = Random::new(8);
    let rows = knapsack(&mut random, 3, 1_000_000);
    let answer = run(&rows, &LllOptions::default());
    let basis = answer.basis.numerators();
    assert!(basis.max_bits() < 333_400 && !answer.report.route.contains(&"exact LLL"));
    let transform = basis.block(0..3, 1..4);
    assert_eq!(transform.times(&rows), basis);
    assert_unimodular(&transform);
}

#[test]
fn dependent_rows_get_a_small_transform() {
    let rows = Random::new(9).matrix(40, 4, 60);
    let answer = run(&rows, &LllOptions { transform: true, ..LllOptions::default() });
    assert!(answer.transform.unwrap().numerators().max_bits() <= 12);
}

#[test]
fn rational_rows_keep_their_lattice() {
    let third = |x: i32| Rational::from(x) / Rational::from(3);
    let rows = Matrix::from_rows([[third(1), third(0)], [third(100), third(2)]]).unwrap();
    let basis = lll(&rows, &LllOptions::default()).unwrap().basis;
    let squares: Vec<_> = basis.entries().map(|(i, j, x)| (i, j, &x * &x)).collect();
    assert_eq!(squares, [(0, 0, third(1).sqr()), (1, 1, third(2).sqr())]);
}

#[test]
fn gram_matrices_reduce_as_their_vectors_do() {
    let mut random = Random::new(10);
    let options = LllOptions { gram: true, transform: true, ..LllOptions::default() };
    for _ in 0..80 {
        let (n, width, bits) = (random.below(9), random.below(9), random.pick(&LENGTHS));
        let gap = random.pick(&[0, 0, 40]);
        let rows = random
            .unimodular(n, 6)
            .times(&IntMatrix::from_fn(n, width, |i, _| random.integer(bits + gap * i)));
        let answer = run(&rows.times_transpose(&rows), &options);
        let transform = answer.transform.unwrap().numerators();
        assert_unimodular(&transform);
        let mut zeros = transform.times(&rows);
        assert_eq!(zeros.times_transpose(&zeros), answer.basis.numerators());
        assert_eq!(run(&answer.basis.numerators(), &options).basis, answer.basis);
        let basis = zeros.split_off(n - answer.rank);
        assert!(zeros.is_zero());
        assert_reduced_basis_of(&basis, &rows, &context());
    }
}

#[test]
fn what_is_no_gram_matrix_is_refused() {
    let refusal = |rows: IntMatrix| {
        lll(&Matrix::from_dense(rows), &LllOptions { gram: true, ..LllOptions::default() })
            .unwrap_err()
    };
    assert!(matches!(refusal(int_matrix(&[[1, 2]])), Error::Shape(_)));
    assert!(refusal(int_matrix(&[[2, 1], [0, 2]])).to_string().contains("not symmetric"));
    for rows in [[[1, 2], [2, 1]], [[0, 1], [1, 0]], [[-1, 0], [0, 0]], [[-1, -1], [-1, -1]]] {
        assert!(refusal(int_matrix(&rows)).to_string().contains("not positive semidefinite"));
    }
}

#[test]
fn inputs_that_other_systems_have_got_wrong() {
    let gram_determinant = |basis: &IntMatrix| {
        modular::determinant(&basis.times_transpose(basis), &context()).unwrap()
    };
    assert_eq!(run(&IntMatrix::default(), &LllOptions::default()).basis, Matrix::default());

    let power = Integer::from(10).pow(400);
    let beyond_doubles =
        IntMatrix::from_rows(2, vec![vec![&power * 12, 1.into()], vec![power * 10, 0.into()]]);
    let basis = run(&beyond_doubles, &LllOptions::default()).basis.numerators();
    assert!(basis[(0, 0)].is_zero() && basis[(0, 1)].sqr() == 25u8.into());

    let dependent = int_matrix(&[
        [-1, -1, 0, 1, -1, 1],
        [-2, -1, 2, 1, 0, 0],
        [0, 0, 0, 0, 0, 0],
        [0, -1, 0, 1, 0, 0],
        [2, 1, 0, -1, 0, 0],
        [0, 1, 2, -1, 0, 0],
        [0, 0, 1, 0, 0, 0],
        [-1, 0, 1, 0, 0, 0],
        [1, 0, 0, 0, 0, 0],
    ]);
    let mut zeros = run(&dependent, &LllOptions::default()).basis.numerators();
    assert_eq!(gram_determinant(&zeros.split_off(5)), 4.into());
    assert!(zeros.is_zero());

    let mut options = LllOptions::default();
    (options.common.delta, options.common.eta) = ("19/20".parse().unwrap(), "3/5".parse().unwrap());
    let basis =
        run(&int_matrix(&[[1, 0, 0, 1], [0, 1, 0, 5], [0, 0, 1, 9]]), &options).basis.numerators();
    assert_eq!(gram_determinant(&basis), 108.into());
}

#[test]
fn threads_do_not_change_the_answer() {
    let rows = knapsack(&mut Random::new(11), 150, 900);
    let answers = [1, 2, 3].map(|threads| {
        let mut options = LllOptions::default();
        options.common.threads = threads;
        run(&rows, &options).basis
    });
    assert!(answers[0] == answers[1] && answers[0] == answers[2]);
}

/// Checks the contract on `rows`, and that they take `route`.
fn assert_route(rows: &IntMatrix, route: &'static str, random: &mut Random) {
    let taken = run(rows, &LllOptions::default()).report.route;
    assert!(taken.contains(&route), "{taken:?}");
    assert_contract(rows, random);
}

/// As [`assert_route`], for rows that are not first tried one by one.
fn assert_rough_route(rows: &IntMatrix, route: &'static str, random: &mut Random) {
    let ctx = context();
    let basis = certify::reduced_basis(rows.clone(), &ctx).unwrap();
    assert!(ctx.report().route.contains(&route), "{:?}", ctx.report().route);
    assert_reduced_basis_of(&basis, rows, &ctx);
    assert_contract(rows, random);
}

#[test]
fn steep_triangular_bases_are_found_in_any_order() {
    let mut random = Random::new(12);
    for _ in 0..30 {
        let n = 3 + random.below(14);
        let sizes: Vec<usize> = (0..n).map(|_| 50 + random.below(500)).collect();
        let rows = IntMatrix::from_fn(n, n, |i, j| match j.cmp(&i) {
            std::cmp::Ordering::Less => random.integer(600),
            std::cmp::Ordering::Equal => random.integer(sizes[j]) * 2 + 1,
            std::cmp::Ordering::Greater => Integer::ZERO,
        });
        let mut orders = [0; 2].map(|_| Vec::from_iter(0..n));
        orders.iter_mut().for_each(|order| order.sort_by_cached_key(|_| random.below(1000)));
        let [row_order, column_order] = orders;
        let shuffled = rows.select_rows(row_order).select_columns(column_order);
        assert_route(&shuffled, "triangular", &mut random);
    }
}

#[test]
fn a_ladder_of_powers_needs_no_feeding() {
    let rows = IntMatrix::from_fn(14, 14, |i, j| Integer::from(1000 * j + 7).pow(3 * i));
    assert_rough_route(&rows, "triangular", &mut Random::new(13));
}

#[test]
fn a_disguise_that_needs_few_swaps_comes_off_row_by_row() {
    let mut random = Random::new(17);
    for (n, bits) in [(5, 3000), (12, 300), (40, 100)] {
        let entry = |i, j| if j < i { random.integer(bits) } else { (i == j).into() };
        let rows = IntMatrix::from_fn(n, n, entry).times(&random.matrix(n, n + 4, 4));
        assert_route(&rows, "row by row", &mut random);
        let sums = random.matrix(n, n, 20).times(&rows);
        assert_route(&rows.above(sums), "row by row", &mut random);
    }
}

#[test]
fn a_deep_disguise_falls_to_the_hermite_form() {
    let mut random = Random::new(14);
    let n = 24;
    let mut lattice = IntMatrix::identity(n);
    (0..n).for_each(|i| lattice[(i, 0)] = if i == 0 { 12_289.into() } else { random.integer(13) });
    for lattice in [IntMatrix::identity(n), lattice.clone().beside(random.matrix(n, 3, 4)), lattice]
    {
        let rows = random.unimodular(n, 30).times(&lattice);
        assert_rough_route(&rows, "Hermite form", &mut random);
        assert_contract(&rows.clone().above(random.matrix(3, n, 4).times(&rows)), &mut random);
    }
}

#[test]
fn long_rows_are_reduced_by_their_inner_products() {
    let mut random = Random::new(15);
    for rank in [3, 6] {
        let rows = random.matrix(6, rank, 2).times(&random.matrix(rank, 200, 10));
        assert_route(&random.unimodular(6, 30).times(&rows), "Gram matrix", &mut random);
    }
}

#[test]
fn two_long_rows_of_any_rank() {
    assert_shape(16, 40, |random| {
        let (rank, width) = (1 + random.below(2), 1 + random.below(3));
        let [a, b] = [0; 2].map(|_| random.pick(&[1, 400, 5000]));
        random.matrix(2, rank, a).times(&random.matrix(rank, width, b))
    });
}

#[test]
fn the_exact_lll_takes_over_a_gram_matrix() {
    let (mut random, ctx) = (Random::new(31), context());
    for n in 1..12 {
        let rows = knapsack(&mut random, n, 90);
        let (gram, start) = (rows.times_transpose(&rows), IntMatrix::identity(n));
        let (reduced, transform) =
            super::gram::reduce_definite(gram, start, false, 0, &ctx).unwrap();
        let basis = transform.times(&rows);
        assert_eq!(reduced, basis.times_transpose(&basis));
        assert_reduced_basis_of(&basis, &rows, &ctx);
    }
}
