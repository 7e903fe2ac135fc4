//! The paper's definitions, word for word in fractions. Nothing here is updated incrementally.

use dashu::base::{Abs, BitTest, UnsignedAbs};
use ortholat::{Integer, Matrix, Rational};

pub type Rows = Vec<Vec<Rational>>;

pub fn fraction(text: &str) -> Rational {
    text.parse().unwrap()
}

pub fn rows(matrix: &Matrix) -> Rows {
    let row = |i| (0..matrix.ncols()).map(|j| matrix.get(i, j).unwrap()).collect();
    (0..matrix.nrows()).map(row).collect()
}

pub fn dot(a: &[Rational], b: &[Rational]) -> Rational {
    a.iter().zip(b).fold(Rational::ZERO, |sum, (x, y)| sum + x * y)
}

fn minus(a: &[Rational], factor: &Rational, b: &[Rational]) -> Vec<Rational> {
    a.iter().zip(b).map(|(x, y)| x - factor * y).collect()
}

/// The Gram–Schmidt vectors, without those that are zero.
pub fn orthogonalize(basis: &[Vec<Rational>]) -> Rows {
    let mut stars = Rows::new();
    for row in basis {
        let project = |v: Vec<_>, s: &Vec<_>| minus(&v, &(dot(row, s) / dot(s, s)), s);
        let star = stars.iter().fold(row.clone(), project);
        if star.iter().any(|x| !x.is_zero()) {
            stars.push(star);
        }
    }
    stars
}

pub fn squared_norms(basis: &Rows) -> Vec<Rational> {
    orthogonalize(basis).iter().map(|star| dot(star, star)).collect()
}

pub fn embedding(equations: &Matrix, scale: &Integer) -> Rows {
    let n = equations.ncols();
    let embed = |(i, column): (usize, Vec<Rational>)| {
        let unit = (0..n).map(|j| Rational::from(u8::from(i == j)));
        column.into_iter().map(|x| x * scale).chain(unit).collect()
    };
    rows(&equations.transpose()).into_iter().enumerate().map(embed).collect()
}

pub struct Run {
    pub basis: Rows,
    /// The index of the first vector of each swap.
    pub swaps: Vec<usize>,
    /// The squared norms of the input, and after each swap.
    pub norms: Vec<Vec<Rational>>,
}

/// Algorithm 1.
pub fn lll(mut basis: Rows, delta: &Rational) -> Run {
    let (mut swaps, mut norms) = (Vec::new(), vec![squared_norms(&basis)]);
    let half = fraction("1/2");
    let mut i = 1;
    while i < basis.len() {
        let stars = orthogonalize(&basis[..=i]);
        let norm = |j: usize| dot(&stars[j], &stars[j]);
        for j in (0..i).rev() {
            let mu = dot(&basis[i], &stars[j]) / norm(j);
            if mu.clone().abs() > half {
                basis[i] = minus(&basis[i], &(mu + &half).floor().into(), &basis[j]);
            }
        }
        let mu = dot(&basis[i], &stars[i - 1]) / norm(i - 1);
        if delta * norm(i - 1) <= norm(i) + &mu * &mu * norm(i - 1) {
            i += 1;
        } else {
            basis.swap(i - 1, i);
            swaps.push(i - 1);
            norms.push(squared_norms(&basis));
            i = (i - 1).max(1);
        }
    }
    Run { basis, swaps, norms }
}

/// The ascending indices of the small and of the k large norms.
pub fn split(norms: &[Rational], k: usize) -> (Vec<usize>, Vec<usize>) {
    let mut order: Vec<usize> = (0..norms.len()).collect();
    order.sort_by_key(|&i| (&norms[i], i));
    (0..norms.len()).partition(|i| order[..norms.len() - k].contains(i))
}

/// 4^Πₖ, by Definition 3.1.
pub fn potential(norms: &[Rational], k: usize) -> Rational {
    let (small, large) = split(norms, k);
    let mut product = Rational::ONE;
    for (j, &position) in (1..).zip(&large) {
        (j..k).for_each(|_| product *= &norms[position]);
    }
    for (i, &position) in (1..).zip(&small) {
        (0..i).for_each(|_| product /= &norms[position]);
        product *= Rational::from(Integer::from(4).pow(position + 1));
    }
    product
}

/// log₂√x.
pub fn log4(x: &Rational) -> f64 {
    let log = |x: &dashu::integer::UBig| {
        let excess = x.bit_len().saturating_sub(100);
        (x >> excess).to_f64().value().log2() + excess as f64
    };
    (log(&x.numerator().unsigned_abs()) - log(x.denominator())) / 2.0
}
