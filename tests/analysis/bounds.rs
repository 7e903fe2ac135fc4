//! The scales, the bounds and their hypotheses.

use ortholat::{Analysis, Integer, Matrix, Rational, Scale};

use crate::{
    inputs::{Random, as_lattice, assert_close, at_scale, counterexample, matrix, power, with},
    reference::{self, dot, fraction, log4},
};

fn norm_squared(equations: &Matrix) -> Rational {
    let lines = [equations.clone(), equations.transpose()].map(|m| reference::rows(&m));
    lines.iter().flatten().map(|line| dot(line, line)).max().unwrap()
}

#[test]
fn the_count_never_exceeds_a_reported_bound() {
    let mut random = Random::new(7);
    let mut theorems = 0;
    for _ in 0..200 {
        let equations = random.equations();
        for scale in [Scale::Provable, Scale::Heuristic, Scale::Doubling, power(random.below(12))] {
            let fixed = matches!(scale, Scale::Fixed(_));
            let Analysis { swaps, bounds, found_kernel, after, .. } = at_scale(&equations, scale);
            assert!(fixed || found_kernel == Some(true));
            assert!(swaps as f64 <= bounds.potential && bounds.potential <= bounds.classical);
            assert_eq!(bounds.theorem.is_some(), bounds.unmet.is_empty());
            assert!(bounds.unmet.iter().all(|reason| !reason.contains("exceeds")));
            if let Some(theorem) = bounds.theorem {
                // Propositions 4.1 and 4.2 have the same hypothesis on the scale.
                assert!(swaps as f64 <= theorem && found_kernel == Some(true) && after.separated);
                theorems += 1;
            }
        }
    }
    assert!(theorems > 100);
}

#[test]
fn the_provable_scale_is_the_least_integer_above_the_minkowski_bound() {
    let mut random = Random::new(8);
    for _ in 0..100 {
        let equations = random.equations();
        let analysis = at_scale(&equations, Scale::Provable);
        let (n, k) =
            (equations.ncols(), reference::orthogonalize(&reference::rows(&equations)).len());
        let volume = norm_squared(&equations).numerator().pow(k);
        let bound_squared = (Integer::from(n - k).pow(n - k) * volume) << (n - 1);
        let scale = analysis.scale.unwrap();
        assert!(scale.pow(2) > bound_squared && (scale - Integer::ONE).pow(2) <= bound_squared);
        assert_eq!(analysis.split, k);
    }
}

#[test]
fn the_theorem_has_the_constants_of_its_proof() {
    let equations = Random::new(9).matrix(3, 12, 40);
    let numerator = 3.0 * 10.5 * log4(&norm_squared(&equations)) + 27.0 + 27.0;
    let theorem = at_scale(&equations, Scale::Provable).bounds.theorem.unwrap();
    assert_close(theorem, numerator / (2.0 / 3f64.sqrt()).log2());
}

#[test]
fn each_unmet_hypothesis_is_named() {
    let only_reason = |analysis: Analysis, words: &str| {
        let reasons = analysis.bounds.unmet;
        assert!(reasons.len() == 1 && reasons[0].contains(words), "{reasons:?}");
        assert_eq!(analysis.bounds.theorem, None);
    };
    let plain = matrix(&[[1009, 2003, 3001]]);
    only_reason(with(&plain, |options| options.common.delta = fraction("99/100")), "delta");
    only_reason(at_scale(&matrix(&[[1, 2, 3], [2, 4, 6]]), Scale::Provable), "rank");
    only_reason(at_scale(&matrix(&[[1, 2, 3], [2, 4, 7]]), Scale::Provable), "leading minor");
    only_reason(at_scale(&plain, power(0)), "K is not above");
    only_reason(as_lattice(&counterexample()), "not an embedding");

    // The kernel is the hexagonal lattice: 2·λ₂ = √8, and twice its last Gram–Schmidt norm is √6.
    assert!(at_scale(&matrix(&[[1, 1, 1]]), Scale::Fixed(3.into())).bounds.theorem.is_some());
    only_reason(at_scale(&matrix(&[[1, 1, 1]]), Scale::Fixed(2.into())), "K is not above");
    // Here λ₁ = √2, so K = 2 is exactly on the threshold.
    only_reason(at_scale(&matrix(&[[1, 1]]), Scale::Fixed(2.into())), "K is not above");
    // Between the last Gram–Schmidt norm and the longest vector lies a range that stays open.
    let knapsack = Random::new(10).matrix(1, 8, 60);
    let reasons = |scale| at_scale(&knapsack, Scale::Fixed(scale)).bounds.unmet;
    let doubtful = (0..60).map(|step| reasons(Integer::from(2000 + 100 * step)));
    assert!(doubtful.flatten().any(|reason| reason.contains("not known")));
}

#[test]
fn a_small_scale_that_finds_the_kernel_can_break_monotonicity() {
    let equations = Random::new(4).matrix(3, 12, 40);
    let small = at_scale(&equations, power(21));
    assert!(small.found_kernel == Some(true) && !small.potentials[2].monotone);
    assert!(at_scale(&equations, power(1236)).potentials[2].monotone);
}

#[test]
fn empty_and_zero_matrices_need_no_swaps() {
    for equations in
        [matrix::<0>(&[]), matrix(&[[], []]), matrix(&[[], []]).transpose(), matrix(&[[0, 0]])]
    {
        let analysis = with(&equations, |options| options.sweep = true);
        assert_eq!((analysis.swaps, analysis.found_kernel), (0, Some(true)));
        assert_eq!((analysis.bounds.classical, analysis.bounds.potential), (0.0, 0.0));
        assert_eq!(analysis.potentials.len(), equations.ncols());
    }
}

#[test]
fn bounds_stay_finite_when_delta_is_nearly_one() {
    let delta =
        Rational::ONE - Rational::from_parts(Integer::ONE, dashu::integer::UBig::ONE << 2000);
    let analysis = with(&matrix(&[[1009, 2003, 3001]]), |options| options.common.delta = delta);
    assert!(analysis.swaps > 0 && analysis.bounds.potential == f64::MAX);
}
