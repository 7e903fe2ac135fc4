//! `check` accepts what is right, and names what is wrong.

use ortholat::{CheckOptions, Error, Integer, Matrix, Method, Rational, check, kernel};

use crate::{
    inputs::{
        Random, Rows, diagonal, empty, integers, matrix, options, products, rows_of, transpose,
    },
    oracle::gram_determinant,
};

/// The reason for a refusal, or "ok".
fn verdict(basis: &Matrix, options: &CheckOptions) -> String {
    let verdict = check(basis, options).unwrap();
    assert_eq!(verdict.ok, verdict.reason.is_none());
    verdict.reason.unwrap_or("ok".into())
}

#[track_caller]
fn assert_verdict(basis: &Rows, options: &CheckOptions, words: &str) {
    let verdict = verdict(&matrix(basis), options);
    assert!(verdict.contains(words), "expected {words:?}, found {verdict:?}");
}

fn kernel_of(equations: &Rows, modulus: Option<Integer>) -> CheckOptions {
    let mut options = CheckOptions::default();
    (options.kernel_of, options.modulus) = (Some(matrix(equations)), modulus);
    options
}

fn same_as(generators: &Rows) -> CheckOptions {
    let mut options = CheckOptions::default();
    options.same_as = Some(matrix(generators));
    options
}

fn reduced(generators: &Rows) -> Rows {
    rows_of(&ortholat::lll(&matrix(generators), &Default::default()).unwrap().basis)
}

#[test]
fn a_multiplied_vector_leaves_a_sublattice() {
    let mut random = Random(1);
    let cases = [(2, 7, None), (12, 14, None), (1, 16, None), (3, 6, Some(Integer::from(360)))];
    for (k, n, modulus) in cases {
        let equations = random.dense(k, n, 40);
        let answer = kernel(&matrix(&equations), &options(Method::Auto, modulus.clone())).unwrap();
        let (basis, asked) = (rows_of(&answer.basis), kernel_of(&equations, modulus));
        assert_verdict(&basis, &asked, "ok");
        for factor in [2, 1_000_000_007] {
            let mut part = basis.clone();
            part[1].iter_mut().for_each(|x| *x *= factor);
            assert!(!check(&matrix(&part), &asked).unwrap().ok);
            assert!(
                verdict(&matrix(&reduced(&part)), &asked).ends_with(&format!("index {factor}"))
            );
        }
        assert_verdict(&basis[..basis.len() - 1].to_vec(), &asked, "its dimension is");
    }
}

#[test]
fn swapped_dependent_and_foreign_vectors_are_named() {
    let asked = kernel_of(&integers(&[[1, 1, 0, 0], [0, 0, 2, 3]]), None);
    let (zero, short, long) = ([0; 4], [1, -1, 0, 0], [0, 0, 3, -2]);
    assert_verdict(&integers(&[zero, short, long]), &asked, "ok");
    assert_verdict(
        &integers(&[long, short]),
        &asked,
        "Lovász condition fails between vectors 1 and 2",
    );
    assert_verdict(&integers(&[zero, long, short]), &asked, "between vectors 2 and 3");
    assert_verdict(&integers(&[zero, short, [1, -1, 3, -2]]), &asked, "mu(3, 2)");
    assert_verdict(&integers(&[short, zero, long]), &asked, "vector 2 depends");
    assert_verdict(&integers(&[short; 9]), &asked, "vector 2 depends");
    assert_verdict(
        &integers(&[zero, short, [0, 0, 3, 2]]),
        &asked,
        "vector 3 is not in the kernel",
    );
}

#[test]
fn a_miss_by_two_to_the_minus_eighty_is_seen() {
    let unit = Integer::ONE << 80;
    let basis = |x: Integer, y: Integer| vec![vec![&unit * 100, Integer::ZERO], vec![x, y]];
    let mut asked = CheckOptions::default();
    // μ is η exactly, and then 2⁻⁸⁰ more.
    assert_verdict(&basis(&unit * 51, &unit * 100), &asked, "ok");
    assert_verdict(&basis(&unit * 51 + 100, &unit * 100), &asked, "not size-reduced");
    // The norms' ratio is δ exactly, and then δ is 2⁻⁸⁰ more.
    let tight = basis(&unit * 30, &unit * 72);
    asked.common.delta = Rational::from_parts((30 * 30 + 72 * 72).into(), 10_000u32.into());
    assert_verdict(&tight, &asked, "ok");
    asked.common.delta += Rational::from_parts_signed(Integer::ONE, unit.clone());
    assert_verdict(&tight, &asked, "Lovász");
}

#[test]
fn the_same_lattice_is_told_from_its_neighbours() {
    let mut random = Random(2);
    let mut proper_parts = 0;
    for _ in 0..60 {
        let (rank, bits) = (1 + random.below(12), random.pick(&[5, 40]));
        let (width, count) = (rank + 1 + random.below(3), rank + random.below(3));
        let basis = reduced(&random.dense(rank, width, bits));
        let mix = random.dense(count, rank, 4);
        let generators = products(&mix, &transpose(&basis));
        let spanned: Rows = reduced(&generators).split_off(count - rank);
        if spanned[0].iter().all(Integer::is_zero) {
            continue;
        }
        assert_verdict(&reduced(&generators), &same_as(&generators), "ok");
        if gram_determinant(&spanned) == gram_determinant(&basis) {
            assert_verdict(&basis, &same_as(&generators), "ok");
        } else {
            proper_parts += 1;
            assert_verdict(&basis, &same_as(&generators), "only a part");
            assert_verdict(&spanned, &same_as(&basis), "no integer combination");
        }
        let mut tilted = basis.clone();
        tilted[0][width - 1] += 1;
        assert_verdict(&basis, &same_as(&tilted), "not the same lattice");
        assert_verdict(&basis, &same_as(&diagonal(width, &Integer::ONE)), "rank");
    }
    assert!((15..55).contains(&proper_parts));
}

#[test]
fn fractions_are_compared_by_value() {
    let line = |entries: &[&str]| {
        let row =
            |x: &&str| [1, -1].map(|sign| x.parse::<Rational>().unwrap() * Rational::from(sign));
        Matrix::from_rows(entries.iter().map(row)).unwrap()
    };
    let mut asked = CheckOptions::default();
    asked.same_as = Some(line(&["1/2", "1/3"]));
    assert_eq!(verdict(&line(&["1/6"]), &asked), "ok");
    for other in ["1/12", "1/3", "1"] {
        assert!(verdict(&line(&[other]), &asked).starts_with("not the same lattice"));
    }
    assert!(verdict(&line(&["1/2"]), &kernel_of(&integers(&[[1, 1]]), None)).contains("integral"));
}

#[test]
fn an_empty_basis_fits_any_width() {
    let (none, invertible) = (Rows::new(), integers(&[[1, 2], [3, 4]]));
    assert_verdict(&none, &kernel_of(&invertible, None), "ok");
    assert_verdict(&none, &kernel_of(&invertible, Some(5.into())), "its dimension is 2");
    assert_verdict(&none, &kernel_of(&integers(&[[1, 2]]), None), "its dimension is 1");
    assert_verdict(&none, &same_as(&integers(&[[0, 0]])), "ok");
    assert_verdict(&none, &same_as(&invertible), "rank 2");
    assert_verdict(&integers(&[[0, 0]]), &same_as(&none), "ok");
    assert_verdict(&integers(&[[1, 0]]), &same_as(&none), "rank 0");
    let mut no_equations = CheckOptions::default();
    no_equations.kernel_of = Some(empty(2));
    assert_verdict(&diagonal(2, &Integer::ONE), &no_equations, "ok");
    assert_verdict(&diagonal(2, &3.into()), &no_equations, "index 9");
}

#[test]
fn questions_that_make_no_sense_are_errors() {
    let (basis, wider) = (matrix(&integers(&[[1, -1]])), integers(&[[1, 1, 1], [1, 1, 1]]));
    let mut asked = kernel_of(&wider, None);
    assert!(matches!(check(&basis, &asked), Err(Error::Shape(_))));
    assert!(matches!(check(&basis, &same_as(&wider)), Err(Error::Shape(_))));
    asked.left = true;
    assert_eq!(verdict(&basis, &asked), "ok");
    asked.modulus = Some(Integer::ZERO);
    assert!(matches!(check(&basis, &asked), Err(Error::Invalid(_))));
    (asked.kernel_of, asked.modulus) = (None, Some(5.into()));
    assert!(matches!(check(&basis, &asked), Err(Error::Invalid(_))));
}

#[test]
fn dependence_is_named_before_a_long_coefficient() {
    let basis: Matrix = "[[1 0][2^100 0]]".parse().unwrap();
    let reason = check(&basis, &CheckOptions::default()).unwrap().reason.unwrap();
    assert!(reason.contains("vector 2 depends linearly"), "{reason}");
}
