//! Minimal polynomials: never a multiple, a constant or a chance fit.

use dashu::base::Abs;
use ortholat::{Approximation, Error, Integer, MinpolyOptions, Relation, RelationStatus, minpoly};

use crate::support::*;

fn search(x: &Approximation, degree: Option<usize>, max_coeff: Option<i64>) -> Relation {
    let mut options = MinpolyOptions::default();
    (options.degree, options.max_coeff) = (degree, max_coeff.map(Integer::from));
    minpoly(x, &options).unwrap()
}

/// A polynomial that is irreducible by Eisenstein's criterion, and a positive root of it.
fn planted(
    random: &mut Random,
    degree: usize,
    digits: usize,
    places: usize,
) -> (Vec<Integer>, Integer) {
    let mut p: Vec<Integer> = random.vector(degree + 1, digits).iter().map(|c| c * 2).collect();
    // Their gcd is 1, and their signs differ.
    p[degree] = (&p[degree]).abs() + 1;
    p[0] = &p[degree] * -2 - 4;
    let one = ten_to(places);
    let is_past = |x: &Integer| {
        let terms = p.iter().enumerate().map(|(k, c)| c * x.pow(k) * one.pow(degree - k));
        terms.sum::<Integer>() > Integer::ZERO
    };
    let (mut low, mut high) = (Integer::ZERO, ten_to(places + digits + 1));
    while &high - &low > Integer::ONE {
        let middle = (&low + &high) / 2;
        *if is_past(&middle) { &mut high } else { &mut low } = middle.clone();
    }
    (p, low)
}

#[test]
fn the_digits_typed_are_all_the_precision_there_is() {
    let x = number("-0.4069120261052675797560574441231568535556673337801938479247370708077934235");
    let expected = Some(integers([1, -6, -15, 35, 35, -56, -28, 36, 9, -10, -1, 1]));
    for degree in [Some(11), Some(12), Some(30), Some(2000), None] {
        assert_eq!(search(&x, degree, None).coefficients, expected);
    }
    let lower = search(&x, Some(9), None);
    assert_eq!((lower.status, lower.degree), (RelationStatus::None, Some(9)));
    assert!(lower.norm_bound.unwrap() > 1_000_000.into());
}

#[test]
fn planted_polynomials_are_found_and_not_their_multiples() {
    let mut random = Random::new(1);
    for round in 0..90 {
        let (degree, digits) = (1 + random.below(8), 1 + random.below(4));
        let places = (degree + 1) * (digits + 1) + 12 + random.below(2) * 60;
        let (p, x) = planted(&mut random, degree, digits, places);
        let asked = [Some(degree), Some(degree + 1 + random.below(8)), None][round % 3];
        let answer = search(&decimal(&x, places), asked, None);
        assert_eq!((answer.coefficients, answer.degree), (Some(p), Some(degree)));
    }
}

#[test]
fn a_multiple_that_is_shorter_than_the_minimal_polynomial_is_factored() {
    // x^5 + x + 1 = (x^2 + x + 1)(x^3 - x^2 + 1), and x^7 - 1 has a factor of seven terms.
    for (text, degree, expected) in [
        (
            "0.62348980185873353052500488400+0.78183148246802980870844452667i",
            7,
            "x^6 + x^5 + x^4 + x^3 + x^2 + x + 1",
        ),
        ("-0.75487766624669276004950889635852869", 5, "x^3 - x^2 + 1"),
        // x^3 - 2x^2 + 1 and x^9 - 2x^8 + 1 are x - 1 times these.
        ("1.6180339887498948482045868343656", 3, "x^2 - x - 1"),
        (
            "1.99603117973541458981531790175584",
            9,
            "x^8 - x^7 - x^6 - x^5 - x^4 - x^3 - x^2 - x - 1",
        ),
    ] {
        assert_eq!(search(&number(text), Some(degree), None).polynomial().unwrap(), expected);
    }
}

#[test]
fn a_polynomial_that_splits_modulo_every_prime_is_proved_by_a_lattice() {
    // 10^25·√2 + √3, whose coefficients are too long for lifting its factors.
    let (square, places) = (ten_to(50) * 2, 600);
    let x = decimal(&(root(2, 2, places + 26) + root(3, 2, places + 1)), places + 1);
    let mut options = MinpolyOptions::default();
    (options.degree, options.digits) = (Some(4), Some(places));
    let expected =
        [Integer::pow(&(&square - 3), 2), 0.into(), (square + 3) * -2, 0.into(), 1.into()];
    assert_eq!(minpoly(&x, &options).unwrap().coefficients.unwrap(), expected);
}

#[test]
fn a_sparse_polynomial_of_the_degree_asked_needs_few_digits() {
    let answer = search(&decimal(&root(2, 40, 50), 50), Some(40), None);
    assert_eq!(answer.polynomial().unwrap(), "x^40 - 2");
}

#[test]
fn no_bound_passes_a_planted_polynomial() {
    let mut random = Random::new(2);
    for _ in 0..200 {
        let (degree, digits) = (1 + random.below(4), 1 + random.below(4));
        let places = (degree + 1) * digits + random.below(6);
        let (p, x) = planted(&mut random, degree, digits, places);
        let most = p.iter().map(|c| i64::try_from(c).unwrap().abs()).max();
        let answer = search(&decimal(&x, places), Some(degree + random.below(2)), most);
        assert_ne!(answer.status, RelationStatus::None);
        assert!(answer.norm_bound.is_none_or(|bound| bound.pow(2) <= dot(&p, &p)));
    }
}

#[test]
fn random_numbers_have_no_polynomial() {
    let mut random = Random::new(3);
    for round in 0..400 {
        let (places, degree) = (4 + random.below(25), 1 + random.below(8));
        let (x, one) = (random.integer(places - 1) * 10 + 5, ten_to(places));
        let height = (one.pow(2) - Integer::pow(&x, 2)).nth_root(2);
        let x = match round % 5 {
            0 => decimal(&x, random.below(60)),
            1 => decimal(&(one.pow(2) + x), 2 * places),
            // Two parts that tell no more than one.
            2 => number(&format!("{x}e-{places}+{height}e-{places}i")),
            3 => number(&format!("0e-{places}+{height}e-{places}i")),
            _ => decimal(&x, places),
        };
        let answer = search(&x, (round % 7 > 0).then_some(degree), None);
        assert_eq!(answer.polynomial(), None, "{x:?}");
    }
}

#[test]
fn exact_complex_tiny_and_huge_numbers() {
    let two = root(2, 2, 120);
    for (x, expected) in [
        (number("0"), "x".to_owned()),
        (number("0.0000000000"), "x".into()),
        (number("-22/7"), "7*x + 22".into()),
        (number("1/2+3i"), "4*x^2 - 4*x + 37".into()),
        (number("2.0000000000"), "x - 2".into()),
        (number("1.41421356"), "x^2 - 2".into()),
        (number("1.4142135623730950488i"), "x^2 + 2".into()),
        (number("1.4142135623730950488 + 1*I"), "x^4 - 2*x^2 + 9".into()),
        (decimal(&two, 140), format!("{}*x^2 - 1", ten_to(40) / 2)),
        (decimal(&two, 100), format!("x^2 - {}", ten_to(40) * 2)),
    ] {
        assert_eq!(search(&x, Some(4), None).polynomial(), Some(expected));
    }
    for text in ["0.5", "1e-30", "0.0", "1.2345e-900", "1.2345e900", "1.5+0.25i"] {
        assert_eq!(search(&number(text), None, None).status, RelationStatus::None, "{text}");
    }
    let gaussian = search(&number("1+i"), Some(1), None);
    assert_eq!((gaussian.status, gaussian.norm_bound), (RelationStatus::None, None));
}

#[test]
fn the_largest_coefficient_is_kept_to() {
    let x = decimal(&(root(2, 2, 80) + root(3, 2, 80)), 80);
    let mut options = MinpolyOptions::default();
    options.digits = Some(79);
    for degree in [Some(4), Some(7), None] {
        (options.degree, options.max_coeff) = (degree, Some(10.into()));
        assert_eq!(minpoly(&x, &options).unwrap().polynomial().unwrap(), "x^4 - 10*x^2 + 1");
        options.max_coeff = Some(9.into());
        assert_eq!(minpoly(&x, &options).unwrap().status, RelationStatus::None);
    }
    options.degree = Some(0);
    assert!(matches!(minpoly(&x, &options), Err(Error::Invalid(_))));
    options.degree = Some(usize::MAX);
    assert!(matches!(minpoly(&x, &options), Err(Error::Limit(_))));
}

#[test]
fn the_digits_said_to_be_needed_decide() {
    let mut random = Random::new(4);
    for _ in 0..40 {
        let x = decimal(&random.integer(200), 198 + random.below(4));
        let mut options = MinpolyOptions::default();
        (options.degree, options.digits) = (Some(1 + random.below(10)), Some(5));
        options.max_coeff = Some(ten_to(4 + random.below(4)));
        let short = minpoly(&x, &options).unwrap();
        assert_eq!(short.status, RelationStatus::Undecided);
        options.digits = short.digits_needed;
        assert_eq!(minpoly(&x, &options).unwrap().status, RelationStatus::None);
    }
}

#[test]
fn digits_past_those_needed_are_checked_but_not_fed() {
    let swaps = |places| search(&decimal(&root(2, 5, places), places), Some(5), None).report.swaps;
    assert_eq!(swaps(5000), swaps(500));
    let last_wrong = decimal(&(root(2, 2, 300) + 3), 300);
    assert_eq!(search(&last_wrong, Some(2), None).status, RelationStatus::None);
}
