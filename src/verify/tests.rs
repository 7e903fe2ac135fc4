//! Every command, on every route, with one fault injected: the answer is right or there is none.

use std::{
    ops::ControlFlow,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
};

use dashu::base::Abs;

use crate::{
    arith::{
        IntMatrix, modular, scalar,
        testing::{Random, context, knapsack},
    },
    certify::testing::assert_reduced_basis_of,
    job::faults::{self, Fault},
    reduce::exact,
    *,
};

const FAULTS: [Fault; 6] = [
    Fault::GemmDigit,
    Fault::FourierDigit,
    Fault::DoubledStep,
    Fault::DoubledVector,
    Fault::DroppedVector,
    Fault::ChangedEntry,
];
/// Each fault strikes a job at its first and last chances, and at so many between.
const STRIKES: usize = 14;

#[derive(Default)]
struct Answer {
    /// Reduced bases, of which only the lattices are unique.
    bases: Vec<IntMatrix>,
    /// All that is unique.
    unique: String,
    /// Whether an identity that the job promises fails.
    is_broken: bool,
    report: Report,
}

type Job = Box<dyn Fn(Options) -> Result<Answer>>;

/// Runs each job with each fault, and expects the `routes` among those taken.
fn withstands_faults(jobs: Vec<Job>, routes: &[&str]) {
    let mut taken = Vec::new();
    for (case, job) in jobs.iter().enumerate() {
        let polls = Arc::new(AtomicUsize::new(0));
        let run = |fault, chosen, most_polls: usize| {
            polls.store(0, Relaxed);
            let polls = polls.clone();
            let hook = Hook::new(move |_| match polls.fetch_add(1, Relaxed) > most_polls {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            });
            faults::with(fault, chosen, || {
                job(Options { threads: 1, hook: Some(hook), ..Options::default() })
            })
        };
        let mut withheld = 0;
        for fault in FAULTS {
            let (right, chances) = run(fault, usize::MAX, usize::MAX);
            let (right, most_polls) = (right.unwrap(), 100 * polls.load(Relaxed) + 1_000_000);
            assert!(!right.is_broken, "case {case}");
            taken.extend(right.report.route.clone());
            let spread = (0..chances).step_by(chances.div_ceil(STRIKES).max(1));
            for chosen in spread.chain(chances.saturating_sub(3)..chances) {
                let what = format!("case {case}, {fault:?} {chosen} of {chances}");
                println!("{what}");
                match run(fault, chosen, most_polls).0 {
                    Err(error) => {
                        assert_ne!(error, Error::Cancelled, "{what} stalls");
                        withheld += 1;
                    }
                    Ok(answer) => {
                        assert!(!answer.is_broken && answer.unique == right.unique, "{what}");
                        for (basis, right) in
                            answer.bases.iter().zip(&right.bases).filter(|(a, b)| a != b)
                        {
                            assert_reduced_basis_of(basis, right, &context());
                        }
                    }
                }
            }
        }
        assert!(withheld > 0, "no fault did harm in case {case}");
    }
    assert!(routes.iter().all(|route| taken.contains(route)), "{taken:?}");
}

fn public(rows: &IntMatrix) -> Matrix {
    Matrix::from_dense(rows.clone())
}

fn non_zero(matrix: &Matrix) -> IntMatrix {
    matrix.numerators().partition(scalar::is_zero).1
}

/// The product, by the big integers' own arithmetic.
fn plain_product(a: &IntMatrix, b: &IntMatrix) -> IntMatrix {
    let columns = b.transpose();
    IntMatrix::from_fn(a.nrows(), b.ncols(), |i, j| scalar::dot(a.row(i), columns.row(j)))
}

/// Whether `transform` is unimodular and takes `input` to `output`.
fn transforms(transform: &IntMatrix, input: &IntMatrix, output: &Matrix) -> bool {
    let is_unit =
        faults::spared(|| modular::determinant(transform, &context()).unwrap().abs().is_one());
    is_unit && plain_product(transform, input) == output.numerators()
}

/// Whether no Gram–Schmidt coefficient of `targets` is above 0.51.
fn are_short(targets: &IntMatrix, basis: &IntMatrix) -> bool {
    // Against 102 times the basis, 100 times a target is size-reduced just then.
    let [targets, basis] =
        [(targets, 100), (basis, 102)].map(|(rows, factor)| rows.map(|x| x * factor));
    exact::nearest_plane(&basis, targets.clone(), basis.ncols(), &context()).unwrap() == targets
}

fn lll_job(rows: IntMatrix, gram: bool, transform: bool) -> Job {
    let input = if gram { plain_product(&rows, &rows.transpose()) } else { rows.clone() };
    Box::new(move |common| {
        let answer = lll(&public(&input), &LllOptions { common, gram, transform })?;
        let (mut basis, mut is_broken) = (non_zero(&answer.basis), false);
        if let Some(transform) = answer.transform.map(|transform| transform.numerators()) {
            let right =
                if gram { plain_product(&input, &transform.transpose()) } else { input.clone() };
            is_broken = !transforms(&transform, &right, &answer.basis);
            basis = plain_product(&transform, &rows).partition(scalar::is_zero).1;
        }
        Ok(Answer {
            bases: vec![basis],
            unique: answer.rank.to_string(),
            is_broken,
            report: answer.report,
        })
    })
}

fn kernel_job(rows: IntMatrix, modulus: Option<Integer>, method: Method, image: bool) -> Job {
    Box::new(move |common| {
        let (modulus, method) = (modulus.clone(), method.clone());
        let answer = kernel(
            &public(&rows),
            &KernelOptions { common, modulus, method, image, ..Default::default() },
        )?;
        let bases = [answer.basis].iter().chain(&answer.image).map(Matrix::numerators).collect();
        Ok(Answer {
            bases,
            unique: answer.rank.to_string(),
            is_broken: false,
            report: answer.report,
        })
    })
}

fn solve_job(rows: IntMatrix, rhs: IntMatrix, modulus: Option<Integer>) -> Job {
    Box::new(move |common| {
        let sides = Vec::from_iter(rhs.rows().map(|row| Rational::from(row[0].clone())));
        let answer = solve(
            &public(&rows),
            &sides,
            &SolveOptions { common, modulus: modulus.clone(), ..Default::default() },
        )?;
        let (kernel, unique) = (answer.kernel.numerators(), answer.solution.is_some().to_string());
        let is_broken = answer.solution.is_some_and(|x| {
            let x = IntMatrix::from_rows(x.len(), vec![x]);
            let errors = plain_product(&rows, &x.transpose()).minus(&rhs);
            !errors.map(|e| modulus.as_ref().map_or(e.clone(), |m| e % m)).is_zero()
                || !are_short(&x, &kernel)
        });
        Ok(Answer { bases: vec![kernel], unique, is_broken, report: answer.report })
    })
}

fn hnf_job(rows: IntMatrix, transform: bool) -> Job {
    Box::new(move |common| {
        let answer = hnf(&public(&rows), &HnfOptions { common, transform })?;
        let (mut bases, mut is_broken) = (Vec::new(), false);
        if let Some(mut transform) = answer.transform.map(|transform| transform.numerators()) {
            is_broken = !transforms(&transform, &rows, &answer.hnf);
            bases.push(transform.split_off(answer.rank));
            is_broken |= !are_short(&transform, &bases[0]);
        }
        Ok(Answer {
            bases,
            unique: format!("{:?}", answer.hnf.numerators()),
            is_broken,
            report: answer.report,
        })
    })
}

fn q_ary(random: &mut Random, half: usize, modulus: &Integer) -> IntMatrix {
    let multiples = IntMatrix::scalar(half, modulus).beside(IntMatrix::zeros(half, half));
    multiples
        .above(random.matrix(half, half, scalar::bits(modulus)).beside(IntMatrix::identity(half)))
}

/// Lower triangular, with a diagonal that falls by `step` bits a row.
fn falling(random: &mut Random, n: usize, step: usize) -> IntMatrix {
    IntMatrix::from_fn(n, n, |i, j| match i.checked_sub(j) {
        Some(0) => Integer::ONE << ((n - j) * step),
        Some(_) => random.integer((n - j) * step),
        None => Integer::ZERO,
    })
}

#[test]
fn faults_never_change_the_lattice_of_lll() {
    let random = &mut Random::new(1);
    let plain = [
        knapsack(random, 24, 400),
        knapsack(random, 4, 9000),
        q_ary(random, 26, &256.into()),
        falling(random, 6, 300),
        falling(random, 22, 8),
        random.matrix(66, 66, 6),
        random.matrix(30, 12, 60),
        random.unimodular(26, 40),
        random.unimodular(6, 300).times(&random.matrix(6, 200, 5)),
        random.unimodular(14, 100).times(&q_ary(random, 7, &(Integer::ONE << 40usize))),
    ];
    let mut jobs = Vec::from_iter(plain.map(|rows| lll_job(rows, false, false)));
    for gram in [false, true] {
        jobs.push(lll_job(knapsack(random, 14, 200), gram, true));
        jobs.push(lll_job(random.matrix(14, 6, 70), gram, true));
    }
    withstands_faults(jobs, &["triangular", "row by row", "Gram matrix", "Hermite form", "feed"]);
}

#[test]
fn faults_never_change_a_kernel() {
    let random = &mut Random::new(2);
    let sparse =
        IntMatrix::from_fn(14, 40, |_, _| random.pick(&[0, 0, 0, 0, 0, 0, 0, 0, 1, -1]).into());
    // Its image has an index of 2, which a doubled vector would match.
    let even = IntMatrix::from_fn(3, 26, |i, _| random.integer(30) * if i == 0 { 2 } else { 1 });
    let uneven = IntMatrix::from_fn(4, 24, |_, j| random.integer(if j == 0 { 300 } else { 9 }));
    let plain = [
        random.matrix(2, 6, 20),
        random.matrix(1, 6, 9000),
        random.matrix(2, 170, 12),
        random.matrix(24, 27, 40),
        random.matrix(5, 6, 9000),
        random.matrix(20, 19, 9).times(&random.matrix(19, 20, 9)),
        sparse,
        even,
        uneven,
    ];
    let mut jobs = Vec::from_iter(plain.map(|rows| kernel_job(rows, None, Method::Auto, false)));
    for method in [Method::Feed, Method::Modular, Method::Embedding(Scale::Heuristic)] {
        jobs.push(kernel_job(random.matrix(5, 16, 50), None, method.clone(), true));
        jobs.push(kernel_job(random.matrix(4, 14, 20), Some(720_720.into()), method, true));
    }
    withstands_faults(
        jobs,
        &["feed", "modular", "embedding", "sparse", "congruences", "nearest plane"],
    );
}

#[test]
fn faults_never_change_what_a_search_finds() {
    let random = &mut Random::new(9);
    let (rows, targets) = (knapsack(random, 22, 200), random.matrix(2, 23, 30));
    let [for_bkz, for_svp, for_cvp, for_list] = [0; 4].map(|_| public(&rows));
    let unique = |unique: String, report| Answer { unique, report, ..Answer::default() };
    let norm = svp(&for_svp, &SvpOptions::default()).unwrap().norm_squared.unwrap();
    let jobs: Vec<Job> = vec![
        Box::new(move |common| {
            let answer = bkz(&for_bkz, 10, &BkzOptions { common, ..Default::default() })?;
            Ok(Answer {
                bases: vec![answer.basis.numerators()],
                report: answer.report,
                ..Answer::default()
            })
        }),
        Box::new(move |common| {
            let answer = svp(&for_svp, &SvpOptions { common, ..Default::default() })?;
            Ok(unique(format!("{:?}", answer.vector), answer.report))
        }),
        Box::new(move |common| {
            let answer =
                cvp(&for_cvp, &public(&targets), &CvpOptions { common, ..Default::default() })?;
            Ok(unique(answer.vectors.to_string(), answer.report))
        }),
        Box::new(move |common| {
            let options = EnumerateOptions { common, ..Default::default() };
            let answer = enumerate(&for_list, &(&norm * Rational::from(2)), &options)?;
            let mut vectors = answer.vectors.unwrap().numerators().into_rows();
            vectors.sort();
            Ok(unique(format!("{vectors:?}"), answer.report))
        }),
    ];
    withstands_faults(jobs, &["enumeration"]);
}

#[test]
fn faults_never_change_a_solution_or_a_form() {
    let random = &mut Random::new(3);
    let mut jobs = Vec::new();
    for (k, n, bits, modulus) in
        [(3, 18, 40, None), (14, 18, 30, None), (20, 20, 9, None), (5, 12, 20, Some(3600))]
    {
        let (rows, modulus) = (random.matrix(k, n, bits), modulus.map(Integer::from));
        jobs.push(solve_job(rows.clone(), rows.times(&random.matrix(n, 1, 900)), modulus));
    }
    jobs.push(solve_job(
        random.matrix(3, 18, 40).map(|x| x * 2),
        random.matrix(3, 1, 9).map(|x| x * 2 + 1),
        None,
    ));
    for rows in [
        random.matrix(24, 24, 12),
        random.matrix(4, 4, 9000),
        random.matrix(30, 10, 30),
        random.matrix(9, 20, 30),
        random.unimodular(24, 3).times(&q_ary(random, 12, &12.into())),
    ] {
        jobs.extend([false, true].map(|transform| hnf_job(rows.clone(), transform)));
    }
    for rows in [
        random.matrix(9, 9, 8).times(&random.matrix(9, 22, 40)),
        random.matrix(12, 7, 9).times(&random.matrix(7, 16, 30)),
    ] {
        jobs.push(Box::new(move |common| {
            let Saturation { basis, index, report } =
                saturate(&public(&rows), &SaturateOptions { common })?;
            Ok(Answer {
                bases: vec![basis.numerators()],
                unique: index.to_string(),
                is_broken: false,
                report,
            })
        }));
    }
    let numbers = random.matrix(1, 20, 300).map(|x| x * 6);
    jobs.push(Box::new(move |common| {
        let Gcd { gcd, multipliers, kernel, report } =
            gcd(numbers.row(0), &GcdOptions { common, block: None })?;
        let (kernel, is_wrong) =
            (kernel.numerators(), scalar::dot(&multipliers, numbers.row(0)) != gcd);
        let is_broken =
            is_wrong || !are_short(&IntMatrix::from_rows(20, vec![multipliers]), &kernel);
        Ok(Answer { bases: vec![kernel], unique: gcd.to_string(), is_broken, report })
    }));
    withstands_faults(jobs, &["feed", "modular", "congruences", "full rank"]);
}

#[test]
fn faults_never_hide_a_relation() {
    let random = &mut Random::new(4);
    let number = |x: &Integer| Approximation::real(x.clone().into(), 1.into()).unwrap();
    let (free, short) = (random.matrix(1, 11, 300), random.matrix(11, 1, 10));
    let tied = free.clone().beside(free.times(&short));
    let answer = |found: Relation| Answer {
        unique: format!("{:?} {:?}", found.status, found.coefficients),
        report: found.report,
        ..Answer::default()
    };
    let mut jobs: Vec<Job> = Vec::new();
    for numbers in [free, tied].map(|row| Vec::from_iter(row.row(0).iter().map(number))) {
        jobs.push(Box::new(move |common| {
            relation(
                &numbers,
                &RelationOptions { common, max_coeff: Some(5000.into()), digits: None },
            )
            .map(answer)
        }));
    }
    // √2 + √3 + √5.
    let root: Approximation =
        "5.382332347441762038738308734446846680953095488798854425503383962853".parse().unwrap();
    jobs.push(Box::new(move |common| {
        minpoly(&root, &MinpolyOptions { common, ..Default::default() }).map(answer)
    }));
    withstands_faults(jobs, &[]);
}

#[test]
fn indices_are_those_of_the_hermite_form() {
    let (mut random, mut ctx) = (Random::new(5), context());
    for seed in 0..300 {
        (ctx.seed, ctx.guard_prime) = (seed, Default::default());
        let (r, bits) = (1 + random.below(14), random.pick(&[2, 30, 200]));
        let kinds: [Integer; 6] =
            [1.into(), 1.into(), 1.into(), 2.into(), 6.into(), random.integer(90).abs() + 1];
        let pool = [0; 2].map(|_| random.pick(&kinds));
        let pivots = Vec::from_iter((0..r).map(|_| random.pick(&pool)));
        let form = IntMatrix::from_fn(r, r, |i, j| match i.checked_sub(j) {
            Some(0) => pivots[j].clone(),
            Some(_) => random.integer(bits),
            None => Integer::ZERO,
        });
        let count = r + random.below(12);
        let rows = random.unimodular(count, bits).permuted(&Vec::from_iter((0..count).rev()));
        let rows = rows.select_columns(0..r).times(&form);
        assert_eq!(super::index(&rows, &ctx).unwrap(), pivots.into_iter().product(), "case {seed}");
    }
}
