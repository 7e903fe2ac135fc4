use super::{Violation, bounds, exact, precise, verdict::Verdict, violation};
use crate::{
    Integer, Options,
    arith::{
        IntMatrix,
        testing::{Random, context, knapsack},
    },
    job::context::Context,
    reduce::doubles::factor::Scaled,
};

/// A triangular basis whose conditions all hold narrowly, but for one that may fail by 2^−`margin`,
/// turned by a rational rotation.
fn borderline(random: &mut Random, n: usize, margin: usize, gap: usize) -> IntMatrix {
    let mut norm = Integer::from(100) << (margin + n + 20);
    let mut norms = Vec::new();
    for _ in 0..n {
        norms.push(norm.clone());
        norm = if random.below(5) == 0 { norm << gap } else { norm * 87 / 10_000 * 100 };
    }
    let mut rows = IntMatrix::from_fn(n, n, |i, j| match i.checked_sub(j) {
        Some(0) => norms[j].clone(),
        Some(1) => &norms[j] / 2,
        Some(_) => &norms[j] * random.integer(9) / 1024,
        None => Integer::ZERO,
    });
    let i = 1 + random.below(n - 1);
    let j = random.below(i);
    let nudge = (&norms[j] >> margin) * random.pick(&[-1, 0, 1]);
    if random.below(2) == 0 {
        rows[(i, j)] = &norms[j] / 100 * 51 + nudge;
    } else {
        // 0.99 = 0.5² + 0.86023…²
        let square = norms[i - 1].sqr() * 74u32 / 100u32;
        rows[(i, i)] = Integer::from(dashu::base::SquareRoot::sqrt(&square))
            + (&norms[i - 1] >> margin) * random.pick(&[-1, 1]);
    }
    let v = random.matrix(1, n, 4).map(|x| 2 * x + 1);
    let length = v.times_transpose(&v)[(0, 0)].clone();
    let reflection =
        IntMatrix::identity(n).map(|x| x * &length).minus(&v.transpose().times(&v).shifted(1));
    rows.times(&reflection)
}

#[test]
fn bounds_never_contradict_exact_arithmetic() {
    let (mut random, ctx) = (Random::new(1), context());
    let mut decided = [0; 2];
    for case in 0..600 {
        let (n, margin, gap) =
            (2 + random.below(14), 4 + random.below(60), random.pick(&[0, 0, 10, 70, 900]));
        let basis = borderline(&mut random, n, margin, gap);
        let gram = basis.times_transpose(&basis);
        let truth = exact::violation(&gram, &ctx).unwrap();
        let verdicts = [
            bounds::judge_vectors(Scaled::new(&basis, n, n), &ctx).unwrap().0,
            precise::judge_gram(&gram, 0, &ctx).unwrap().0,
        ];
        for (verdict, count) in verdicts.into_iter().zip(&mut decided) {
            if verdict != Verdict::Undecided {
                assert_eq!(
                    verdict,
                    truth.map_or(Verdict::Reduced, Verdict::Violated),
                    "case {case}"
                );
                *count += 1;
            }
        }
        assert_eq!(violation(&basis, &ctx).unwrap(), truth, "case {case}");
    }
    assert!(decided[0] > 100 && decided[1] > 300, "{decided:?}");
}

#[test]
fn each_kind_of_proof_is_reached() {
    let proof = |rows: IntMatrix, eta: &str| {
        let ctx =
            Context::new(&Options { eta: eta.parse().unwrap(), ..Options::default() }).unwrap();
        assert_eq!(violation(&rows, &ctx).unwrap(), None);
        ctx.report().proof
    };
    let pair = |long: Integer| {
        IntMatrix::from_rows(2, vec![vec![6.into(), 8.into()], vec![3 - &long * 4, 4 + long * 3]])
    };
    assert_eq!(proof(pair(5.into()), "51/100"), "error bounds in doubles");
    assert_eq!(proof(pair(Integer::ONE << 5000), "51/100"), "error bounds at high precision");
    assert_eq!(proof(pair(5.into()), "1/2"), "exact arithmetic");
}

#[test]
fn dependent_vectors_are_named() {
    let (mut random, ctx) = (Random::new(2), context());
    let basis = super::reduced_basis(knapsack(&mut random, 6, 100), &ctx).unwrap();
    let doubled = basis.select_rows([0, 1, 2, 1, 3]);
    assert_eq!(violation(&doubled, &ctx).unwrap(), Some(Violation::Dependent { vector: 3 }));
    assert_eq!(
        violation(&IntMatrix::zeros(1, 3), &ctx).unwrap(),
        Some(Violation::Dependent { vector: 0 })
    );
}

#[test]
fn a_tie_that_doubles_miss_goes_to_the_exact_lll() {
    let ctx = Context::new(&Options { eta: "1/2".parse().unwrap(), ..Options::default() }).unwrap();
    let big = Integer::ONE << 90usize;
    let rows = IntMatrix::from_rows(2, vec![vec![&big * 2, 0.into()], vec![&big + 1, &big * 3]]);
    let basis = super::reduced_basis(rows.clone(), &ctx).unwrap();
    assert!(ctx.report().route.contains(&"exact LLL"));
    crate::certify::testing::assert_reduced_basis_of(&basis, &rows, &ctx);
}

#[test]
fn leading_bits_never_contradict_exact_arithmetic() {
    let (mut random, ctx, mut decided) = (Random::new(3), context(), 0);
    for case in 0..300 {
        let (n, margin) = (2 + random.below(10), 4 + random.below(60));
        let gap = random.pick(&[0, 70]);
        let basis = borderline(&mut random, n, margin, gap).shifted(2000);
        let basis = basis.minus(&random.matrix(n, n, 1900));
        let truth = exact::violation(&basis.times_transpose(&basis), &ctx).unwrap();
        let verdict = precise::judge_leading_bits(&basis, n, 0, &ctx).unwrap().0;
        if verdict != Verdict::Undecided {
            assert_eq!(verdict, truth.map_or(Verdict::Reduced, Verdict::Violated), "case {case}");
            decided += 1;
        }
    }
    assert!(decided > 100, "{decided}");
}

#[test]
fn size_reduction_is_proved_just_where_it_holds() {
    let (mut random, ctx, mut proved) = (Random::new(4), context(), [0; 2]);
    for case in 0..300 {
        let (n, margin, gap) =
            (2 + random.below(10), 4 + random.below(50), random.pick(&[0, 0, 70, 900]));
        let mut basis = borderline(&mut random, n, margin, gap).beside(IntMatrix::zeros(n, 1));
        let mut target = basis.split_off(n - 1);
        target[(0, n)] = Integer::ONE << random.pick(&[0, 5000]);
        let [longer, wider] = [(&target, 100), (&basis, 102)].map(|(rows, k)| rows.map(|x| x * k));
        let moved =
            crate::reduce::exact::nearest_plane(&wider, longer.clone(), n + 1, &ctx).unwrap();
        let products = target.times_transpose(&basis);
        let verdicts = [
            bounds::are_size_reduced(&products, Scaled::new(&basis, n - 1, n + 1), &ctx).unwrap(),
            precise::are_size_reduced(&products, &basis.gram(), &ctx).unwrap(),
        ];
        for (verdict, count) in verdicts.into_iter().zip(&mut proved) {
            assert!(!verdict || moved == longer, "case {case}");
            *count += usize::from(verdict);
        }
    }
    assert!(proved[0] > 100 && proved[1] > 200, "{proved:?}");
}

#[test]
fn the_bounds_on_a_volume_hold() {
    let (mut random, ctx) = (Random::new(5), context());
    for _ in 0..200 {
        let (n, gap) = (2 + random.below(14), random.pick(&[0, 10, 900]));
        let basis = borderline(&mut random, n, 10, gap);
        let truth =
            crate::arith::scalar::log2(&crate::arith::modular::determinant(&basis, &ctx).unwrap());
        let bits = random.below(4);
        let disguised = random.unimodular(n, bits).times(&basis);
        let rough = super::volume_in_doubles(&disguised, &ctx).unwrap();
        let precise = precise::judge_gram(&basis.gram(), 0, &ctx).unwrap().1.volume();
        for volume in rough.into_iter().chain([precise]) {
            assert!((volume.log2 - truth).abs() <= volume.error, "{volume:?} for {truth}");
        }
    }
}
