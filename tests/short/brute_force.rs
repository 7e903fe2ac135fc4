//! Small lattices of every awkward kind, against the oracle.

use ortholat::{
    CvpOptions, EnumerateOptions, Integer, Matrix, Rational, SearchStatus, SvpOptions, cvp,
    enumerate, svp,
};

use crate::{
    oracle::{Oracle, Point, combination, diagonal, disguised, distance, point, points, product},
    support::{Random, Rows, matrix, ten_to, times_transpose},
};

const CASES: u64 = 350;

fn fraction(numerator: Integer, denominator: usize) -> Rational {
    Rational::from_parts(numerator, denominator.into())
}

fn generators(random: &mut Random) -> Rows {
    let n = 1 + random.below(6);
    let rows = match random.below(7) {
        0 => {
            let (m, width) = (1 + random.below(7), 1 + random.below(7));
            return random.awkward(m, width);
        }
        1 => random.rows(n, n + 1, 90),
        // Skewed, by steps that one precision or the other cannot see across.
        2 | 3 => {
            let scales =
                diagonal((0..n).map(|_| ten_to([0, 0, 1, 2, 4, 8, 17, 400][random.below(8)])));
            product(&random.rows(n, n, 1), &scales)
        }
        // Tied: the cube, or the vectors with an even sum.
        4 => diagonal(vec![ten_to(30 * random.below(2)); n]),
        5 => [
            diagonal(vec![2.into(); n]),
            (1..n).map(|i| (0..n).map(|j| (j == 0 || j == i).into()).collect()).collect(),
        ]
        .concat(),
        // Nearly tied: norms that differ far beyond a double's last digit.
        _ => {
            let mut rows = diagonal(vec![ten_to(40); n]);
            rows.iter_mut().flatten().for_each(|x| *x += random.integer(1));
            rows
        }
    };
    disguised(random, rows)
}

/// Far away, on the lattice, halfway between its points, or just beside that.
fn target(random: &mut Random, rows: &[Point]) -> Point {
    let denominator = [1, 2, 2, 3, 1000][random.below(5)];
    let digits = [1, 30][random.below(2)];
    let factors =
        Vec::from_iter(rows.iter().map(|_| fraction(random.integer(digits), denominator)));
    let (digits, denominator) =
        [(0, 1), (0, 1), (1, 1), (1, 1_000_000_007), (25, 7)][random.below(5)];
    combination(&factors, rows)
        .into_iter()
        .map(|x| x + fraction(random.integer(digits), denominator))
        .collect()
}

/// The lattice, now and then with fractions.
fn lattice(random: &mut Random) -> Matrix {
    let (rows, denominator) = (generators(random), [1, 1, 1, 6][random.below(4)]);
    Matrix::from_rows(
        rows.into_iter().map(|row| row.into_iter().map(move |x| fraction(x, denominator))),
    )
    .unwrap()
}

#[test]
fn shortest_vectors_are_shortest() {
    for seed in 0..CASES {
        let lattice = lattice(&mut Random::new(seed));
        let (zero, mut options) = (vec![Rational::ZERO; lattice.ncols()], SvpOptions::default());
        let answer = svp(&lattice, &options).unwrap();
        assert!(answer.proved, "seed {seed}");
        assert_eq!(answer.norm_squared, Oracle::new(&lattice).least(&zero, true), "seed {seed}");
        let Some(least) = answer.norm_squared else {
            assert_eq!(answer.status, SearchStatus::None);
            continue;
        };
        let vector = answer.vector.unwrap();
        assert_eq!(distance(&vector, &zero), least, "seed {seed}");
        assert_eq!(combination(&point(&answer.coefficients.unwrap()), &points(&lattice)), vector);

        options.goal = Some(least.clone());
        let reached = svp(&lattice, &options).unwrap();
        assert_eq!(
            (reached.status, reached.norm_squared),
            (SearchStatus::Found, Some(least.clone()))
        );
        options.goal = Some(least - fraction(Integer::ONE, 1000));
        let missed = svp(&lattice, &options).unwrap();
        assert_eq!(
            (missed.status, missed.vector, missed.proved),
            (SearchStatus::None, None, true),
            "seed {seed}"
        );
    }
}

#[test]
fn closest_vectors_are_closest() {
    for seed in 0..CASES {
        let random = &mut Random::new(seed);
        let lattice = lattice(random);
        let (rows, oracle, mut options) =
            (points(&lattice), Oracle::new(&lattice), CvpOptions::default());
        let targets = Vec::from_iter((0..3).map(|_| target(random, &rows)));
        let given = Matrix::from_rows(targets.clone()).unwrap();
        let answer = cvp(&lattice, &given, &options).unwrap();
        assert_eq!((answer.status, answer.proved), (SearchStatus::Found, true), "seed {seed}");
        for (i, (vector, factors)) in
            points(&answer.vectors).iter().zip(points(&answer.coefficients)).enumerate()
        {
            assert_eq!(
                Some(distance(vector, &targets[i])),
                oracle.least(&targets[i], false),
                "seed {seed}"
            );
            assert_eq!(answer.distances_squared[i], distance(vector, &targets[i]));
            assert!(
                factors.iter().all(Rational::is_int) && combination(&factors, &rows) == *vector
            );
        }

        let farthest = answer.distances_squared.into_iter().max().unwrap();
        options.goal = Some(farthest.clone());
        let reached = cvp(&lattice, &given, &options).unwrap();
        assert!(
            reached.status == SearchStatus::Found
                && reached.distances_squared.iter().all(|own| *own <= farthest)
        );
        options.goal =
            Some(farthest - Rational::from_parts(Integer::ONE, ten_to(40).try_into().unwrap()));
        assert_eq!(
            cvp(&lattice, &given, &options).unwrap().status,
            SearchStatus::None,
            "seed {seed}"
        );
    }
}

#[test]
fn lists_are_whole_and_end_exactly_at_the_norm() {
    let mut listed = 0;
    for seed in 0..CASES {
        let random = &mut Random::new(seed);
        let lattice = lattice(random);
        let (oracle, mut options) = (Oracle::new(&lattice), EnumerateOptions::default());
        options.target = (seed % 2 == 0).then(|| target(random, &points(&lattice)));
        let centre = options.target.clone().unwrap_or(vec![Rational::ZERO; lattice.ncols()]);
        let least = oracle.least(&centre, options.target.is_none()).unwrap_or(Rational::ONE);
        let tiny = Rational::from_parts(Integer::ONE, ten_to(40).try_into().unwrap());
        let bounds = [
            &least - tiny,
            least.clone(),
            &least + Rational::from(5000),
            &least * Rational::from(2),
            least * Rational::from(9),
        ];
        for bound in bounds {
            let Some(mut expected) = oracle.within(&centre, &bound, 150) else { continue };
            expected.retain(|vector| options.target.is_some() || *vector != centre);
            options.count = false;
            let mut found =
                points(&enumerate(&lattice, &bound, &options).unwrap().vectors.unwrap());
            found.sort();
            assert_eq!(found, expected, "seed {seed}, norm {bound}");
            options.count = true;
            let counted = enumerate(&lattice, &bound, &options).unwrap();
            assert_eq!(
                (counted.count, counted.complete),
                (expected.len() as u64, true),
                "seed {seed}, norm {bound}"
            );
            listed += expected.len();
        }
    }
    assert!(listed > 10_000, "{listed}");
}

#[test]
fn a_gram_matrix_gives_what_its_vectors_do() {
    for seed in 0..CASES / 2 {
        let random = &mut Random::new(seed);
        let rows = generators(random);
        let (lattice, gram) = (matrix(&rows), matrix(&times_transpose(&rows, &rows)));
        let (rows, oracle, zero) =
            (points(&lattice), Oracle::new(&lattice), vec![Rational::ZERO; lattice.ncols()]);
        let mut options =
            (SvpOptions::default(), CvpOptions::default(), EnumerateOptions::default());
        (options.0.gram, options.1.gram, options.2.gram) = (true, true, true);

        let shortest = svp(&gram, &options.0).unwrap();
        assert_eq!(shortest.norm_squared, oracle.least(&zero, true), "seed {seed}");
        assert_eq!(
            shortest.vector.map(|x| distance(&combination(&x, &rows), &zero)),
            shortest.norm_squared
        );

        let factors = Vec::from_iter(rows.iter().map(|_| fraction(random.integer(2), 4)));
        let target = combination(&factors, &rows);
        let closest =
            cvp(&gram, &Matrix::from_rows([factors.clone()]).unwrap(), &options.1).unwrap();
        let least = distance(&combination(&points(&closest.vectors)[0], &rows), &target);
        assert_eq!(
            (Some(&least), &closest.distances_squared[0]),
            (oracle.least(&target, false).as_ref(), &least),
            "seed {seed}"
        );

        options.2.target = Some(factors);
        let listed = points(&enumerate(&gram, &least, &options.2).unwrap().vectors.unwrap());
        let mut ties = Vec::from_iter(listed.iter().map(|x| combination(x, &rows)));
        ties.sort();
        assert_eq!(Some(ties), oracle.within(&target, &least, 1000), "seed {seed}");
    }
}

/// Here the oracle's own logic is not trusted either.
#[test]
fn counts_match_a_plain_loop_over_a_box() {
    for norm in [0, 1, 49, 50, 1000] {
        let box_ = || -40i64..=40;
        let inside = box_().flat_map(|x| {
            box_().flat_map(move |y| box_().map(move |z| x * x + x * y + 2 * y * y + 3 * z * z))
        });
        let mut options = EnumerateOptions::default();
        (options.gram, options.count) = (true, true);
        let doubled = Matrix::from_rows([[2, 1, 0], [1, 4, 0], [0, 0, 6]]).unwrap();
        let count = enumerate(&doubled, &(2 * norm).into(), &options).unwrap().count;
        assert_eq!(count as usize + 1, inside.filter(|&own| own <= norm).count());
    }
}
