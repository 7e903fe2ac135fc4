//! gcd, solve, hnf and saturate against their defining identities.

use dashu::base::Abs;
use ortholat::{
    Error, GcdOptions, Hnf, HnfOptions, Integer, Matrix, Rational, SaturateOptions, SolveOptions,
    gcd, hnf, saturate, solve,
};

use crate::support::*;

/// Asserts that `kernel` is a basis of all x with `equations`·x = 0.
fn assert_whole_kernel(kernel: &Rows, equations: &Rows, n: usize) {
    assert!(times_transpose(kernel, equations).iter().flatten().all(Integer::is_zero));
    assert_eq!(kernel.len(), n - hermite(equations).len());
    assert_eq!(volume(&transpose(kernel)), Integer::ONE);
}

#[test]
fn gcd_is_a_short_combination() {
    let mut random = Random::new(1);
    for round in 0..200 {
        let n = if round == 0 { 25 } else { 1 + random.below(7) };
        let numbers = random.awkward(1, n);
        let answer = gcd(&numbers[0], &GcdOptions::default()).unwrap();
        let expected = hermite(&transpose(&numbers)).concat().pop().unwrap_or_default();
        assert_eq!(answer.gcd, expected);
        assert_eq!(dot(&answer.multipliers, &numbers[0]), expected);
        assert_whole_kernel(&rows(&answer.kernel), &numbers, n);
        assert_reduced(&rows(&answer.kernel), &[answer.multipliers]);
    }
    assert_eq!(gcd(&[], &GcdOptions::default()).unwrap().gcd, Integer::ZERO);
}

/// Checks the solution or the witness, either of which proves itself, and tells which it was.
fn check_solve(system: &[Vec<Rational>], rhs: &[Rational], modulus: Option<Integer>) -> bool {
    let inner = |a: &mut dyn Iterator<Item = Rational>, b: &[Rational]| {
        a.zip(b).fold(Rational::ZERO, |sum, (x, y)| sum + x * y)
    };
    let mut options = SolveOptions::default();
    options.modulus = modulus.clone();
    let matrix = Matrix::from_rows(system.to_vec()).unwrap();
    let answer = solve(&matrix, rhs, &options).unwrap();
    options.left = true;
    assert_eq!(solve(&matrix.transpose(), rhs, &options).unwrap().solution, answer.solution);
    assert_ne!(answer.solution.is_some(), answer.witness.is_some());

    let kernel = rows(&answer.kernel);
    assert_reduced(&kernel, answer.solution.as_slice());
    if let (None, Some(equations)) = (&modulus, matrix.to_integers()) {
        assert_whole_kernel(&kernel, &equations, matrix.ncols());
    }
    if let Some(x) = &answer.solution {
        for (row, b) in system.iter().zip(rhs) {
            let error = inner(&mut x.iter().cloned().map(Rational::from), row) - b;
            assert!(modulus.as_ref().map_or(error.is_zero(), |m| (&error / m).is_int()));
        }
    }
    if let Some(y) = &answer.witness {
        let column = |j: usize| inner(&mut system.iter().map(|row| row[j].clone()), y);
        assert!((0..matrix.ncols()).all(|j| column(j).is_int()));
        assert!(!inner(&mut rhs.iter().cloned(), y).is_int());
        assert!(modulus.is_none_or(|m| y.iter().all(|entry| (entry * &m).is_int())));
    }
    answer.solution.is_some()
}

#[test]
fn solve_gives_a_solution_or_a_witness() {
    let (mut random, mut refuted) = (Random::new(2), 0);
    for round in 0..600 {
        let (k, n) = (1 + random.below(4), 1 + random.below(6));
        let equations = random.awkward(k, n);
        let planted = round % 2 == 0;
        let rhs = if planted {
            times_transpose(&random.rows(1, n, 3), &equations).concat()
        } else {
            random.vector(k, 2)
        };
        let modulus =
            (round % 3 == 0).then(|| [1, 8, 97, 360, 1_u128 << 70][random.below(5)].into());
        let below = if round % 3 == 1 { 6 } else { 1 };
        let scales: Vec<_> = (0..k).map(|_| Integer::from(1 + random.below(below))).collect();
        let over = |x: &Integer, i: usize| Rational::from(x.clone()) / &scales[i];
        let system =
            Vec::from_iter((0..k).map(|i| equations[i].iter().map(|x| over(x, i)).collect()));
        let solved =
            check_solve(&system, &Vec::from_iter((0..k).map(|i| over(&rhs[i], i))), modulus);
        assert!(solved || !planted);
        refuted += usize::from(!solved);
    }
    assert!(refuted > 100);
}

#[test]
fn solve_handles_small_and_bad_systems() {
    let one = Rational::ONE;
    assert!(!check_solve(&[1, 2, 3].map(|x| vec![x.into()]), &vec![one.clone(); 3], None));
    assert!(!check_solve(&[vec![]], std::slice::from_ref(&one), None));
    assert!(check_solve(&[vec![]], &[Rational::ZERO], None));
    assert!(check_solve(&[], &[], None));

    let (matrix, mut options) = (Matrix::from_rows([[2]]).unwrap(), SolveOptions::default());
    assert!(matches!(solve(&matrix, &[], &options), Err(Error::Shape(_))));
    for (modulus, b) in [(0, "1"), (5, "1/2")] {
        options.modulus = Some(modulus.into());
        assert!(matches!(solve(&matrix, &[b.parse().unwrap()], &options), Err(Error::Invalid(_))));
    }
}

fn with_transform(matrix: &Matrix) -> Hnf {
    let mut options = HnfOptions::default();
    options.transform = true;
    hnf(matrix, &options).unwrap()
}

#[test]
fn hnf_is_that_of_euclids_algorithm() {
    let mut random = Random::new(3);
    for round in 0..300 {
        // More invariant factors than the first few congruences can account for.
        let (m, n) = if round < 6 { (11, 11) } else { (1 + random.below(6), 1 + random.below(6)) };
        let input = if round < 6 {
            let doubled = |row: Vec<Integer>| row.into_iter().map(|x| x * (2 + round)).collect();
            random.rows(m, n, 1).into_iter().map(doubled).collect()
        } else {
            random.awkward(m, n)
        };
        let mut expected = hermite(&input);
        let rank = expected.len();
        expected.resize(m, vec![Integer::ZERO; n]);
        let plain = hnf(&matrix(&input), &HnfOptions::default()).unwrap();
        let answer = with_transform(&matrix(&input));
        assert_eq!((rows(&plain.hnf), plain.rank, plain.transform), (expected.clone(), rank, None));
        assert_eq!((rows(&answer.hnf), answer.rank), (expected.clone(), rank));

        let mut transform = rows(&answer.transform.unwrap());
        assert_eq!(times_transpose(&transform, &transpose(&input)), expected);
        assert_eq!((hermite(&transform).len(), volume(&transform)), (m, Integer::ONE));
        assert_reduced(&transform.split_off(rank), &transform);
    }
}

#[test]
fn hnf_of_havas_majewski_and_matthews_has_a_small_transform() {
    let input = (1..=10_i64).map(|i| (1..=10).map(move |j| i * i * i * j * j + i + j));
    let answer = with_transform(&Matrix::from_rows(input).unwrap());
    assert_eq!(answer.rank, 3);
    assert_eq!(rows(&answer.hnf)[2], integers([0, 0, 12, 36, 72, 120, 180, 252, 336, 432]));
    assert!(rows(&answer.transform.unwrap()).concat().iter().all(|x| x.abs() <= 15.into()));
}

#[test]
fn hnf_takes_fractions_and_empty_matrices() {
    let fractions = |rows: [[&str; 2]; 2]| {
        Matrix::from_rows(rows.map(|row| row.map(|x| x.parse::<Rational>().unwrap()))).unwrap()
    };
    let answer = with_transform(&fractions([["1/2", "1"], ["1/3", "1"]]));
    assert_eq!(answer.hnf, fractions([["1/6", "0"], ["0", "1"]]));
    let no_columns = Matrix::from_rows([[0; 0]; 3]).unwrap();
    for empty in [Matrix::default(), no_columns.transpose(), no_columns] {
        assert_eq!(with_transform(&empty).hnf, empty);
        assert_eq!(saturate(&empty, &SaturateOptions::default()).unwrap().index, Integer::ONE);
    }
}

#[test]
fn saturate_gives_all_points_of_the_span_and_the_index() {
    let mut random = Random::new(4);
    for _ in 0..300 {
        let (m, n) = (1 + random.below(5), 1 + random.below(6));
        let input = random.awkward(m, n);
        let answer = saturate(&matrix(&input), &SaturateOptions::default()).unwrap();
        let (basis, original) = (rows(&answer.basis), hermite(&input));
        assert_eq!(basis.len(), original.len());
        assert_eq!(hermite(&[basis.clone(), input].concat()), hermite(&basis));
        assert_eq!(volume(&transpose(&basis)), Integer::ONE);
        assert_eq!(answer.index, volume(&transpose(&original)));
        assert_reduced(&basis, &[]);
    }
}

#[test]
fn huge_results_are_refused() {
    let many = vec![Integer::ONE; 20_000];
    assert!(matches!(gcd(&many, &GcdOptions::default()), Err(Error::Limit(_))));
    let wide = Matrix::from_rows([many]).unwrap();
    assert!(matches!(solve(&wide, &[1.into()], &SolveOptions::default()), Err(Error::Limit(_))));
}

fn diagonal(n: usize, value: i32) -> Matrix {
    Matrix::from_entries(n, n, (0..n).map(|i| (i, i, Rational::from(value)))).unwrap()
}

#[test]
fn a_long_right_hand_side_comes_back_from_the_identity() {
    let side = Random::new(21).vector(201, 5118);
    let rhs: Vec<Rational> = side.iter().cloned().map(Rational::from).collect();
    let answer = solve(&diagonal(201, 1), &rhs, &SolveOptions::default()).unwrap();
    assert!(answer.solution == Some(side) && answer.kernel.nrows() == 0);
}

#[test]
fn a_multiple_of_the_identity_is_its_own_form() {
    let twice = diagonal(1000, 2);
    assert!(hnf(&twice, &HnfOptions::default()).unwrap().hnf == twice);
}

#[test]
fn factors_of_columns_stay_in_the_form() {
    let mut random = Random::new(22);
    for _ in 0..100 {
        let (height, width) = (1 + random.below(6), 1 + random.below(6));
        let mut entries = random.awkward(height, width);
        for j in 0..width {
            let digits = random.below(60);
            let factor = random.vector(1, digits).remove(0);
            entries.iter_mut().for_each(|row| row[j] *= &factor);
        }
        let matrix = Matrix::from_rows(entries.clone()).unwrap();
        let Hnf { hnf: form, rank, .. } = hnf(&matrix, &HnfOptions::default()).unwrap();
        assert_eq!(rows(&form)[..rank], hermite(&entries));
    }
}
