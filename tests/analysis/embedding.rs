//! The kernel by the embedding.

use ortholat::{Error, Integer, Kernel, KernelOptions, Matrix, Method, Rational, Scale, kernel};

use crate::{
    inputs::{Random, matrix, power},
    reference::{self, Rows, dot, fraction},
};

fn by(method: Method, equations: &Matrix, quality: (&str, &str)) -> ortholat::Result<Kernel> {
    let mut options = KernelOptions::default();
    (options.common.delta, options.common.eta) = (fraction(quality.0), fraction(quality.1));
    options.method = method;
    options.image = true;
    kernel(equations, &options)
}

/// Whether every row of `inner` is an integer combination of the independent rows of `outer`.
fn contains(outer: &Rows, inner: &Rows) -> bool {
    let stars = reference::orthogonalize(outer);
    inner.iter().cloned().all(|mut vector| {
        for (row, star) in outer.iter().zip(&stars).rev() {
            let multiple = Rational::from((dot(&vector, star) / dot(star, star)).floor());
            vector.iter_mut().zip(row).for_each(|(x, y)| *x -= &multiple * y);
        }
        vector.iter().all(Rational::is_zero)
    })
}

fn assert_same_lattice(a: &Matrix, b: &Matrix) {
    let (a, b) = (reference::rows(a), reference::rows(b));
    assert!(a.len() == b.len() && contains(&a, &b) && contains(&b, &a));
}

#[test]
fn every_method_gives_the_same_lattices() {
    let mut random = Random::new(11);
    let qualities = [("99/100", "51/100"), ("3/4", "1/2"), ("26/100", "1/2"), ("95/100", "97/100")];
    for case in 0..100 {
        let equations = if case < 4 { random.matrix(3, 12, 40) } else { random.equations() };
        let expected = by(Method::Auto, &equations, qualities[0]).unwrap();
        let scales = [Scale::Provable, Scale::Heuristic, Scale::Doubling, power(400)];
        for method in scales.map(Method::Embedding).into_iter().chain([Method::Feed]) {
            let found = by(method, &equations, qualities[case % 4]).unwrap();
            assert_eq!(found.rank, expected.rank);
            assert_same_lattice(&found.basis, &expected.basis);
            assert_same_lattice(&found.image.unwrap(), expected.image.as_ref().unwrap());
        }
    }
}

#[test]
fn a_small_scale_gives_the_whole_kernel_or_names_one_that_does() {
    let mut random = Random::new(12);
    let quality = ("99/100", "51/100");
    let mut refusals = 0;
    for _ in 0..150 {
        let equations = random.equations();
        let with = |scale| by(Method::Embedding(scale), &equations, quality);
        let found = with(power(random.below(4))).unwrap_or_else(|error| {
            let Error::Invalid(message) = error else { panic!("{error}") };
            refusals += 1;
            assert!(message.contains("too small"));
            let advice = message.split(' ').find(|word| word.starts_with("2^")).unwrap();
            with(advice.parse().unwrap()).unwrap()
        });
        assert_same_lattice(&found.basis, &by(Method::Auto, &equations, quality).unwrap().basis);
    }
    assert!((1..150).contains(&refusals));
}

#[test]
fn the_heuristic_scale_is_raised_when_the_minima_are_unbalanced() {
    let (a, b) = (1_000_000_000_000_000_003, 618_033_988_749_894_848);
    let equations = matrix(&[[a, b, 0, 0, 0, 0, 0, 0]]);
    let found = by(Method::Embedding(Scale::Heuristic), &equations, ("3/4", "1/2")).unwrap();
    assert_eq!(found.basis.nrows(), 7);
    let analysis = crate::inputs::at_scale(&equations, Scale::Heuristic);
    assert!(analysis.found_kernel == Some(true) && analysis.scale.unwrap() > Integer::ONE << 50);
}

#[test]
fn scales_are_read_from_text() {
    assert_eq!("provable".parse(), Ok(Scale::Provable));
    assert_eq!("heuristic".parse(), Ok(Scale::Heuristic));
    assert_eq!("1024".parse(), Ok(power(10)));
    assert_eq!("4^5".parse(), Ok(power(10)));
    assert_eq!("2^0".parse(), Ok(power(0)));
    for text in ["", "0", "-4", "2^", "2^-1", "1.5", "1_0", "large"] {
        assert!(matches!(text.parse::<Scale>(), Err(Error::Invalid(_))), "{text}");
    }
    assert!(matches!("2^99999999999999999999999".parse::<Scale>(), Err(Error::Limit(_))));
}
