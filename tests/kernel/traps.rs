//! Small inputs of kinds that are easy to get wrong, and inputs that must be refused.

use ortholat::{Error, Hook, Integer, KernelOptions, Matrix, Method, Rational, kernel};

use crate::{
    inputs::{Random, Rows, diagonal, empty, integers, matrix, methods, options, rows_of},
    oracle::{Expected, assert_spans, gram_determinant},
};

fn by_every_method(input: &Matrix, modulus: Option<i64>) -> [Rows; 4] {
    methods().map(|method| {
        rows_of(&kernel(input, &options(method, modulus.map(Integer::from))).unwrap().basis)
    })
}

fn fractions(rows: &[&[&str]]) -> Matrix {
    Matrix::from_rows(rows.iter().map(|row| row.iter().map(|x| x.parse::<Rational>().unwrap())))
        .unwrap()
}

#[test]
fn the_kernel_is_saturated() {
    let rows = integers(&[
        [0, 0, 2, 0, 0, 2, 0, 2],
        [0, 0, 2, 0, 0, 0, 2, 0],
        [2, 0, 0, 0, 2, 0, 0, 4],
        [0, 0, 0, 2, 0, 0, 0, 0],
        [0, 2, 3, 0, 1, 2, 1, 0],
    ]);
    for basis in by_every_method(&matrix(&rows), None) {
        assert_eq!((basis.len(), gram_determinant(&basis)), (3, 153.into()));
    }
}

#[test]
fn entries_may_straddle_a_word() {
    let w = 1 << 32;
    let rows = integers(&[[0, w, 0, 1 - w], [w, 0, -w, 1 - w], [0, -w, w, w - 1]]);
    for basis in by_every_method(&matrix(&rows), None) {
        assert_spans(&basis, &integers(&[[w - 1, w - 1, 0, w]]));
    }
}

#[test]
fn a_composite_modulus_needs_no_unit_pivot() {
    for basis in by_every_method(&matrix(&integers(&[[2]])), Some(8)) {
        assert_spans(&basis, &integers(&[[4]]));
    }
}

#[test]
fn degenerate_matrices_have_the_obvious_kernels() {
    let identity = diagonal(2, &Integer::ONE);
    for modulus in [None, Some(6)] {
        for input in [empty(2), matrix(&integers(&[[0, 0]; 3]))] {
            assert!(by_every_method(&input, modulus).iter().all(|basis| *basis == identity));
        }
        for input in [empty(0), empty(3).transpose()] {
            assert!(by_every_method(&input, modulus).iter().all(Vec::is_empty));
        }
    }
    assert!(by_every_method(&matrix(&integers(&[[1, 2], [3, 4]])), None).iter().all(Vec::is_empty));
    let mut with_image = KernelOptions::default();
    with_image.image = true;
    for (input, width) in [(empty(2), 0), (empty(3).transpose(), 3)] {
        assert_eq!(kernel(&input, &with_image).unwrap().image, Some(empty(width)));
    }
}

#[test]
fn fractions_work_on_either_side_and_in_the_image() {
    let input = fractions(&[&["1/2", "1/3"], &["3/10", "1/5"]]);
    for method in methods() {
        let mut options = options(method, None);
        options.image = true;
        let sides = [(false, [2, -3], ["1/6", "1/10"]), (true, [3, -5], ["1/10", "1/15"])];
        for (left, vector, image) in sides {
            options.left = left;
            let answer = kernel(&input, &options).unwrap();
            assert_spans(&rows_of(&answer.basis), &integers(&[vector]));
            let negated = image.map(|x| format!("-{x}"));
            let either = [fractions(&[&image]), fractions(&[&[&negated[0], &negated[1]]])];
            assert!(either.contains(&answer.image.unwrap()));
        }
    }
}

#[test]
fn an_equation_that_the_first_primes_cannot_see_still_counts() {
    let is_prime = |n: &u32| (2..=n.isqrt()).all(|d| !n.is_multiple_of(d));
    let primes = (0..1 << 24).rev().filter(is_prime).take(6);
    let unlucky: Integer = primes.map(Integer::from).product();
    for n in [9, 10, 12] {
        let mut rows = Random(1).dense(9, n, 3);
        rows[4].iter_mut().for_each(|x| *x *= &unlucky);
        let expected = Expected::new(&rows, None);
        for method in methods() {
            expected.assert_met(&options(method, None));
        }
    }
}

#[test]
fn a_bad_modulus_is_refused() {
    let (whole, half) = (fractions(&[&["1", "2"]]), fractions(&[&["1/2", "2"]]));
    for (input, modulus) in [(&whole, 0), (&whole, -5), (&half, 5)] {
        let refused = kernel(input, &options(Method::Auto, Some(modulus.into())));
        assert!(matches!(refused, Err(Error::Invalid(_))));
    }
}

#[test]
fn a_result_too_large_to_hold_is_refused_at_once() {
    let wide = Matrix::from_rows([vec![1; 20_000]]).unwrap();
    for method in methods() {
        assert!(matches!(kernel(&wide, &options(method, None)), Err(Error::Limit(_))));
    }
    let mut with_image = options(Method::Auto, Some(7.into()));
    with_image.image = true;
    assert!(matches!(kernel(&wide.transpose(), &with_image), Err(Error::Limit(_))));
}

#[test]
fn every_route_can_be_cancelled_midway() {
    let mut random = Random(2);
    let inputs = [
        (random.dense(19, 20, 30), None, "lifting"),
        (random.dense(9, 20, 30), Some(12.into()), "eliminating"),
        (random.margins(4), None, "eliminating"),
    ];
    for (rows, modulus, phase) in inputs {
        let mut options = options(Method::Auto, modulus);
        options.common.hook = Some(Hook::new(move |progress| match progress.phase == phase {
            true => std::ops::ControlFlow::Break(()),
            false => std::ops::ControlFlow::Continue(()),
        }));
        assert_eq!(kernel(&matrix(&rows), &options).unwrap_err(), Error::Cancelled);
    }
}

#[test]
fn a_panic_in_the_hook_reaches_the_caller() {
    let mut options = KernelOptions::default();
    options.common.hook = Some(Hook::new(|_| std::panic::panic_any(7u8)));
    let job = std::panic::AssertUnwindSafe(|| kernel(&matrix(&integers(&[[6, 10]])), &options));
    assert_eq!(std::panic::catch_unwind(job).unwrap_err().downcast_ref(), Some(&7u8));
}
