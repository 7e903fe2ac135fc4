//! Every method against the oracle, on seeded inputs.

use ortholat::{CheckOptions, Integer, Method, check, kernel};

use crate::{
    inputs::{Random, Rows, dot, matrix, methods, options, products, rows_of},
    oracle::{Expected, assert_reduced, gram_determinant},
};

/// Tries each method with a random side, quality and wish for the image; `check` must agree.
fn assert_all_methods(random: &mut Random, rows: &Rows, modulus: Option<Integer>) {
    let expected = Expected::new(rows, modulus.as_ref());
    for method in methods() {
        let mut options = options(method, modulus.clone());
        (options.left, options.image) = (random.below(4) == 0, random.below(3) == 0);
        let qualities =
            [("99/100", "51/100"), ("3/4", "1/2"), ("3/10", "27/50"), ("999/1000", "9/10")];
        let (delta, eta) = random.pick(&qualities);
        (options.common.delta, options.common.eta) = (delta.parse().unwrap(), eta.parse().unwrap());
        let answer = expected.assert_met(&options);
        let mut asked = CheckOptions::default();
        (asked.common, asked.modulus) = (options.common, options.modulus);
        asked.kernel_of = Some(matrix(rows));
        assert_eq!(check(&answer.basis, &asked).unwrap().reason, None);
    }
}

#[test]
fn any_shape_and_rank() {
    let mut random = Random(1);
    for _ in 0..120 {
        let (k, n, rank) = (1 + random.below(11), 1 + random.below(12), 1 + random.below(10));
        let bits = random.pick(&[1, 2, 8]);
        let mut rows = products(&random.dense(k, rank, 2), &random.dense(n, rank, bits));
        if random.below(3) == 0 {
            let unused = random.below(n);
            rows.iter_mut().for_each(|row| row[unused] = Integer::ZERO);
        }
        assert_all_methods(&mut random, &rows, None);
    }
}

#[test]
fn entries_around_the_sizes_of_words_and_doubles() {
    let mut random = Random(2);
    for bits in [31, 53, 64, 1024].into_iter().flat_map(|bits| bits - 1..=bits + 1) {
        let shapes: &[_] = if bits < 100 { &[(1, 7), (3, 6), (6, 7), (6, 9)] } else { &[(2, 4)] };
        for &(k, n) in shapes {
            let mut rows = random.dense(k, n, bits);
            rows[0][0] = -Integer::ONE << bits;
            rows[k - 1][1] = (Integer::ONE << bits) - 1;
            assert_all_methods(&mut random, &rows, None);
        }
    }
}

#[test]
fn rows_and_columns_of_very_unequal_size() {
    let mut random = Random(3);
    for round in 0..24 {
        let (k, n) = random.pick(&[(1, 6), (2, 5), (3, 6), (4, 5)]);
        let lengths: Vec<usize> = (0..n).map(|_| random.pick(&[1, 3, 60, 300])).collect();
        let rows = random.uneven(k, n, |i, j| lengths[if round % 2 == 0 { i } else { j }]);
        assert_all_methods(&mut random, &rows, None);
    }
}

#[test]
fn any_modulus() {
    let mut random = Random(4);
    let small = [1, 2, 8, 12, 97, 360, 1_048_573, (1 << 26) - 5, 1 << 26, (1 << 26) + 1];
    let mut moduli = small.map(Integer::from).to_vec();
    moduli.extend([Integer::ONE << 64, (Integer::ONE << 61) - 1, Integer::from(6).pow(50)]);
    for modulus in moduli.iter().flat_map(|modulus| [modulus; 5]) {
        let (k, n, bits) = (1 + random.below(6), 1 + random.below(6), random.pick(&[2, 40]));
        let mut rows = random.dense(k, n, bits);
        let factors = random.pick(&[[1, 1, 1], [2, 3, 4], [6, 8, 0]]);
        rows.iter_mut().flatten().for_each(|x| *x *= random.pick(&factors));
        assert_all_methods(&mut random, &rows, Some(modulus.clone()));
    }
}

#[test]
fn saturation_by_many_independent_congruences() {
    let mut random = Random(5);
    for factor in [2, 6, 1 << 30] {
        let mut rows = random.dense(7, 12, 3);
        rows.iter_mut().flat_map(|row| &mut row[..7]).for_each(|x| *x *= factor);
        assert_all_methods(&mut random, &rows, None);
    }
}

#[test]
fn sparse_matrices_with_and_without_unit_pivots() {
    let mut random = Random(6);
    let mut eliminations = 0;
    for _ in 0..80 {
        let (k, n) = (5 + random.below(20), 15 + random.below(20));
        let values = random.pick(&[[1, 1, 1], [1, -1, 2], [2, 3, -4], [1, 255, -200]]);
        let rows = random.sparse(k, n, &values);
        let answer = Expected::new(&rows, None).assert_met(&options(Method::Auto, None));
        eliminations += usize::from(answer.report.route.contains(&"sparse"));
    }
    assert!(eliminations > 60);
}

#[test]
fn table_margins_have_their_known_kernel() {
    let (rows, options) = (Random(7).margins(5), options(Method::Auto, None));
    let basis = rows_of(&kernel(&matrix(&rows), &options).unwrap().basis);
    assert!(basis.iter().all(|x| rows.iter().all(|row| dot(row, x).is_zero())));
    // The kernel is the tensor cube of the root lattice A₄, whose Gram determinant is 5.
    assert_eq!((basis.len(), gram_determinant(&basis)), (64, Integer::from(5).pow(3 * 16)));
    assert_reduced(&basis, &options.common);
}

#[test]
fn the_thread_count_changes_nothing() {
    let mut random = Random(8);
    let inputs = [
        (random.dense(2, 34, 100), None),
        (random.dense(70, 74, 12), None),
        (random.dense(12, 36, 20), Some(1009.into())),
        (random.margins(5), None),
    ];
    for (rows, modulus) in inputs {
        let [one, two, five] = [1, 2, 5].map(|threads| {
            let mut options = options(Method::Auto, modulus.clone());
            options.common.threads = threads;
            kernel(&matrix(&rows), &options).unwrap().basis
        });
        assert!(one == two && one == five);
    }
}
