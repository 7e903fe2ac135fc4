//! Lattices, and a search in exact fractions that shares nothing with the library's.

use ortholat::{Integer, LllOptions, Matrix, Rational, lll};

use crate::support::{Random, Rows, matrix, rows, times_transpose, transpose};

pub type Point = Vec<Rational>;

pub fn point(vector: &[Integer]) -> Point {
    vector.iter().cloned().map(Rational::from).collect()
}

pub fn points(matrix: &Matrix) -> Vec<Point> {
    (0..matrix.nrows())
        .map(|i| (0..matrix.ncols()).map(|j| matrix.get(i, j).unwrap()).collect())
        .collect()
}

fn inner(a: &[Rational], b: &[Rational]) -> Rational {
    a.iter().zip(b).fold(Rational::ZERO, |sum, (x, y)| sum + x * y)
}

fn minus(a: &[Rational], factor: &Rational, b: &[Rational]) -> Point {
    a.iter().zip(b).map(|(x, y)| x - factor * y).collect()
}

pub fn distance(a: &[Rational], b: &[Rational]) -> Rational {
    let difference = minus(a, &Rational::ONE, b);
    inner(&difference, &difference)
}

pub fn combination(factors: &[Rational], rows: &[Point]) -> Point {
    let zero = vec![Rational::ZERO; rows[0].len()];
    factors.iter().zip(rows).fold(zero, |sum, (x, row)| minus(&sum, &-x, row))
}

pub struct Oracle {
    basis: Vec<Point>,
    stars: Vec<Point>,
}

impl Oracle {
    pub fn new(generators: &Matrix) -> Self {
        let answer = lll(generators, &LllOptions::default()).unwrap();
        let basis = points(&answer.basis).split_off(generators.nrows() - answer.rank);
        let mut stars: Vec<Point> = Vec::new();
        for row in &basis {
            stars.push(stars.iter().fold(row.clone(), |rest, star| {
                minus(&rest, &(inner(&rest, star) / inner(star, star)), star)
            }));
        }
        Self { basis, stars }
    }

    /// Calls `visit` on each vector within the `bound`, which it may lower.
    fn search(
        &self,
        target: &[Rational],
        bound: &mut Rational,
        visit: &mut dyn FnMut(Point, &mut Rational),
    ) {
        let outside = self.stars.iter().fold(target.to_vec(), |rest, star| {
            minus(&rest, &(inner(&rest, star) / inner(star, star)), star)
        });
        let visit = &mut |rest: &[Rational], bound: &mut Rational| {
            visit(minus(target, &Rational::ONE, rest), bound)
        };
        self.below(self.basis.len(), target, inner(&outside, &outside), bound, visit);
    }

    fn below(
        &self,
        count: usize,
        rest: &[Rational],
        used: Rational,
        bound: &mut Rational,
        visit: &mut dyn FnMut(&[Rational], &mut Rational),
    ) {
        let Some(k) = count.checked_sub(1) else {
            return if used <= *bound {
                visit(rest, bound)
            };
        };
        let norm = inner(&self.stars[k], &self.stars[k]);
        let centre = inner(rest, &self.stars[k]) / &norm;
        let nearest = Rational::from(centre.round());
        let side = if centre >= nearest { 1 } else { -1 };
        for step in 0.. {
            let x = &nearest
                + Rational::from(side * if step % 2 == 1 { (step + 1) / 2 } else { -step / 2 });
            let length = &used + (&x - &centre).sqr() * &norm;
            if length > *bound {
                break;
            }
            self.below(k, &minus(rest, &x, &self.basis[k]), length, bound, visit);
        }
    }

    /// The least squared distance from `target`, but for 0 if it `is_origin`.
    pub fn least(&self, target: &[Rational], is_origin: bool) -> Option<Rational> {
        let zero = vec![Rational::ZERO; target.len()];
        let mut bound = distance(if is_origin { self.basis.first()? } else { &zero }, target);
        self.search(target, &mut bound, &mut |vector, bound| {
            if !(is_origin && vector == zero) {
                *bound = distance(&vector, target);
            }
        });
        Some(bound)
    }

    /// In order; `None` if there are more than `most`.
    pub fn within(&self, target: &[Rational], bound: &Rational, most: usize) -> Option<Vec<Point>> {
        let mut found = Vec::new();
        self.search(target, &mut bound.clone(), &mut |vector, bound| {
            found.push(vector);
            if found.len() > most {
                *bound = Rational::NEG_ONE;
            }
        });
        found.sort();
        (found.len() <= most).then_some(found)
    }
}

pub fn diagonal(entries: impl IntoIterator<Item = Integer>) -> Rows {
    let entries = Vec::from_iter(entries);
    let row = |i: usize| {
        (0..entries.len())
            .map(|j| if i == j { entries[i].clone() } else { Integer::ZERO })
            .collect()
    };
    (0..entries.len()).map(row).collect()
}

pub fn product(a: &Rows, b: &Rows) -> Rows {
    times_transpose(a, &transpose(b))
}

/// The same lattice, after random row operations.
pub fn disguised(random: &mut Random, mut rows: Rows) -> Rows {
    for _ in 0..8 * rows.len() {
        let (i, j, factor) =
            (random.below(rows.len()), random.below(rows.len()), random.integer(1));
        if i != j {
            rows[i] = rows[i].iter().zip(&rows[j]).map(|(x, y)| x + &factor * y).collect();
        }
    }
    rows
}

/// One congruence with a modulus of 3·n digits, as in the SVP challenge.
pub fn challenge(seed: u64, n: usize) -> Matrix {
    let (random, mut rows) = (&mut Random::new(seed), diagonal(vec![Integer::ONE; n]));
    rows.iter_mut().for_each(|row| row[0] = random.integer(3 * n));
    rows[0][0] = Integer::from(10).pow(3 * n) + 7;
    matrix(&rows)
}

/// The squared norms of the rows.
pub fn norms(matrix: &Matrix) -> Vec<Integer> {
    rows(matrix).iter().map(|row| row.iter().map(|x| x * x).sum()).collect()
}
