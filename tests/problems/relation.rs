//! Relations: none by chance, all that are planted, and bounds that hold.

use dashu::base::{Abs, Gcd};
use ortholat::{
    Approximation, Error, Integer, Rational, Relation, RelationOptions, RelationStatus, relation,
};

use crate::support::*;

fn search(numbers: &[Approximation], max_coeff: Option<i64>, digits: Option<usize>) -> Relation {
    let mut options = RelationOptions::default();
    (options.max_coeff, options.digits) = (max_coeff.map(Integer::from), digits);
    relation(numbers, &options).unwrap()
}

fn typed(texts: &str) -> Relation {
    search(&Vec::from_iter(texts.split(' ').map(number)), None, None)
}

/// A relation without a common factor, and numbers that have it, to `places` places.
fn planted(random: &mut Random, n: usize, digits: usize, places: usize) -> [Vec<Integer>; 2] {
    let mut c = random.vector(n, digits);
    c[0] = (&c[0]).abs() + 1;
    let content = c.iter().fold(Integer::ZERO, |all, x| all.gcd(x).into());
    c.iter_mut().for_each(|x| *x /= &content);
    let mut x = random.vector(n, places + 20);
    x[0] = -dot(&c[1..], &x[1..]) / &c[0];
    [c, x.iter().map(|x| (x + ten_to(20) / 2 * x.signum()) / ten_to(20)).collect()]
}

fn decimals(units: &[Integer], places: usize) -> Vec<Approximation> {
    units.iter().map(|x| decimal(x, places)).collect()
}

#[test]
fn a_relation_that_vanishes_in_doubles_is_not_found() {
    let answer = typed("3.141592653589793 2.718281828459045 0.6931471805599453");
    assert_eq!((answer.status, answer.coefficients), (RelationStatus::None, None));
    assert!(answer.norm_bound.unwrap() > 10_000.into());
}

#[test]
fn random_numbers_have_no_relation() {
    let mut random = Random::new(1);
    for round in 0..1500 {
        let (n, digits) = (2 + random.below(7), 3 + random.below(40));
        let numbers = (0..n).map(|_| match round % 6 {
            // Each with its own size and precision.
            0 => {
                let (digits, places) = (2 + random.below(digits), random.below(60));
                decimal(&((&random.integer(digits)).abs() + 1), places)
            }
            // Close together, so that most of their digits tell nothing.
            1 => decimal(&(ten_to(2 * digits + 12) + random.integer(digits + 6)), 2 * digits + 12),
            _ => decimal(&(random.integer(digits) * 10 + 5), digits),
        });
        let numbers: Vec<_> = numbers.collect();
        assert_eq!(search(&numbers, None, None).coefficients, None, "{numbers:?}");
    }
}

#[test]
fn planted_relations_are_found() {
    let mut random = Random::new(2);
    for _ in 0..300 {
        let (n, digits, more) = (2 + random.below(9), 1 + random.below(6), random.below(100));
        let places = n * digits + n / 2 + 10 + more;
        let [c, x] = planted(&mut random, n, digits, places);
        let answer = search(&decimals(&x, places), None, None);
        assert_eq!(answer.coefficients, Some(c));
        assert!((more + 3..=places).contains(&answer.spare_digits.unwrap()));
    }
}

#[test]
fn no_bound_passes_a_planted_relation() {
    let (mut random, mut close) = (Random::new(3), 0);
    for _ in 0..600 {
        let (n, digits) = (2 + random.below(4), 1 + random.below(4));
        let [c, x] = planted(&mut random, n, digits, 30);
        let numbers = x.iter().map(|x| {
            let dropped = 29 - n * digits - random.below(4) * random.below(3);
            decimal(&((x + ten_to(dropped) / 2 * x.signum()) / ten_to(dropped)), 30 - dropped)
        });
        let most = c.iter().map(|x| i64::try_from(x).unwrap().abs()).max();
        let answer = search(&numbers.collect::<Vec<_>>(), most, None);
        assert_ne!(answer.status, RelationStatus::None);
        if let Some(bound) = answer.norm_bound {
            assert!(bound.pow(2) <= dot(&c, &c));
            close += usize::from(bound.pow(2) * 100 >= dot(&c, &c));
        }
    }
    assert!(close > 100);
}

#[test]
fn the_digits_said_to_be_needed_decide() {
    let mut random = Random::new(4);
    for _ in 0..100 {
        let (n, most) = (2 + random.below(10), Some(10_i64.pow(3 + random.below(5) as u32)));
        let numbers = decimals(&random.vector(n, 200), 200);
        let short = search(&numbers, most, Some(5));
        assert_eq!(short.status, RelationStatus::Undecided);
        assert_eq!(search(&numbers, most, short.digits_needed).status, RelationStatus::None);
    }
}

#[test]
fn a_relation_above_the_largest_coefficient_does_not_count() {
    let numbers = [root(2, 2, 60), root(3, 2, 60), root(2 * 1000 * 1000, 2, 60)];
    let numbers = decimals(&numbers, 60);
    assert_eq!(search(&numbers, Some(1000), None).coefficients, Some(integers([1000, 0, -1])));
    let answer = search(&numbers, Some(999), None);
    assert_eq!((answer.status, answer.norm_bound), (RelationStatus::None, Some(1000.into())));
}

#[test]
fn zeros_repeats_and_exact_numbers() {
    for (texts, expected) in [
        ("3.14159265358979 0 2.71828182845904", integers([0, 1, 0])),
        ("3.14159265358979 0.00000000000000", integers([0, 1])),
        ("2.71828182845904 3.14159265358979 2.71828182845904", integers([1, 0, -1])),
        ("1/3 3.14 -5/7", integers([15, 0, 7])),
        ("0.333333333333 1", integers([3, -1])),
        ("0", integers([1])),
        ("1+i 1-i 1.000000000000i", integers([1, -1, -2])),
    ] {
        assert_eq!(typed(texts).coefficients, Some(expected), "{texts}");
    }
    assert_eq!(typed("1/3 3.14 -5/7").spare_digits, None);
    for texts in ["5", "1 i"] {
        assert_eq!((typed(texts).status, typed(texts).norm_bound), (RelationStatus::None, None));
    }
    assert_eq!(typed("1e-30 3.14159265358979").status, RelationStatus::None);
}

#[test]
fn sizes_and_precisions_may_differ() {
    let (two, three) = (root(2, 2, 100), root(3, 2, 100));
    let expected = vec![Integer::ONE, Integer::ZERO, -ten_to(30)];
    for other in [number("2.7"), decimal(&three, 160), decimal(&three, 400), number("1.234567e900")]
    {
        let numbers = [decimal(&two, 70), other, decimal(&two, 100)];
        assert_eq!(search(&numbers, None, None).coefficients.as_ref(), Some(&expected));
    }
    let answer = typed("1.4142135623730950488e30 1.4142135623730950488");
    assert!(answer.norm_bound.unwrap() > ten_to(18));
}

#[test]
fn wrong_digits_can_be_distrusted() {
    let numbers = ["1.41421356237309999999", "2.82842712474619009760"].map(number);
    assert_eq!(search(&numbers, None, None).status, RelationStatus::None);
    assert_eq!(search(&numbers, None, Some(15)).coefficients, Some(integers([2, -1])));
    assert_eq!(search(&numbers, None, Some(16)).status, RelationStatus::None);
    assert_eq!(search(&numbers, None, Some(usize::MAX)).status, RelationStatus::None);
}

#[test]
fn text_gives_the_precision_typed() {
    let part = |(x, r): (&str, &str)| (x.parse::<Rational>().unwrap(), r.parse().unwrap());
    let complex = (("3/2", "1/10"), ("-1/4", "1/100"));
    for (text, (re, im)) in [
        ("-12", (("-12", "0"), ("0", "0"))),
        ("22/7", (("22/7", "0"), ("0", "0"))),
        ("−.50", (("-1/2", "1/100"), ("0", "0"))),
        ("+1.25e3", (("1250", "10"), ("0", "0"))),
        ("1.5 E-2", (("3/200", "1/1000"), ("0", "0"))),
        ("2.-i", (("2", "1"), ("-1", "0"))),
        ("1.5-0.25i", complex),
        (" 1.5 - 0.25*I ", complex),
        ("(15e-1-25e-2j)", complex),
        ("-I*0.25+1.5", complex),
    ] {
        assert_eq!(number(text), Approximation::complex(part(re), part(im)).unwrap(), "{text}");
    }
    for text in
        ["", ".", "-", "1 2", "1+2", "i+i", "1/0", "1.5/2", "1e", "nan", "inf", "(1", "2*", "é"]
    {
        assert!(matches!(text.parse::<Approximation>(), Err(Error::Parse { .. })), "{text}");
    }
    assert!(matches!("1e99999999999999999999".parse::<Approximation>(), Err(Error::Limit(_))));
    assert!(Approximation::real(Rational::ONE, Rational::NEG_ONE).is_err());
}
