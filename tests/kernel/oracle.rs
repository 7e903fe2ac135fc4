//! Textbook exact judges, which share no code with the library.

use dashu::base::{Abs, AbsOrd};
use ortholat::{Integer, Kernel, KernelOptions, Options, Rational, kernel};

use crate::inputs::{Rows, diagonal, dot, matrix, products, rows_of, transpose};

/// Euclid's algorithm on the rows, column by column up to `width`. Returns the rows with a pivot
/// there, and the others.
fn triangulate(mut rows: Rows, width: usize) -> (Rows, Rows) {
    let mut pivots = Vec::new();
    for j in 0..width {
        let live = |rows: &Rows| {
            let live = (0..rows.len()).filter(|&i| !rows[i][j].is_zero());
            live.min_by(|&a, &b| rows[a][j].abs_cmp(&rows[b][j]))
        };
        while let Some(least) = live(&rows) {
            let pivot = rows.swap_remove(least);
            for row in &mut rows {
                let quotient = &row[j] / &pivot[j];
                row.iter_mut().zip(&pivot).for_each(|(x, y)| *x -= &quotient * y);
            }
            if live(&rows).is_some() { &mut rows } else { &mut pivots }.push(pivot);
        }
    }
    (pivots, rows)
}

/// Fraction-free elimination of the Gram matrix: entry (i, i) is the (i + 1)-th leading minor, and
/// entry (i, j) below it is μᵢⱼ times entry (j, j). The rows must be independent.
fn minors(basis: &Rows) -> Rows {
    let mut gram = products(basis, basis);
    let mut previous = Integer::ONE;
    for k in 0..gram.len() {
        assert!(gram[k][k] > Integer::ZERO, "the vectors are dependent");
        for i in k + 1..gram.len() {
            for j in k + 1..=i {
                gram[i][j] = (&gram[i][j] * &gram[k][k] - &gram[i][k] * &gram[j][k]) / &previous;
            }
        }
        previous = gram[k][k].clone();
    }
    gram
}

pub fn gram_determinant(basis: &Rows) -> Integer {
    minors(basis).last().and_then(|row| row.last()).cloned().unwrap_or(Integer::ONE)
}

pub fn assert_reduced(basis: &Rows, quality: &Options) {
    let table = minors(basis);
    let minor = |i: usize| if i == 0 { Integer::ONE } else { table[i - 1][i - 1].clone() };
    let norm = |i: usize| Rational::from_parts_signed(minor(i + 1), minor(i));
    let mu = |i: usize, j: usize| Rational::from_parts_signed(table[i][j].clone(), minor(j + 1));
    for i in 1..basis.len() {
        for (j, scaled) in table[i][..i].iter().enumerate() {
            let bound = minor(j + 1) * quality.eta.numerator();
            assert!(scaled.clone().abs() * quality.eta.denominator() <= bound, "mu({i}, {j})");
        }
        assert!(norm(i) >= (&quality.delta - mu(i, i - 1).sqr()) * norm(i - 1), "Lovász at {i}");
    }
}

/// Asserts that `basis` is a basis of the lattice of `generators`.
pub fn assert_spans(basis: &Rows, generators: &Rows) {
    let width = generators.first().map_or(0, Vec::len);
    let expected = triangulate(generators.clone(), width).0;
    let joint = triangulate([expected.clone(), basis.clone()].concat(), width).0;
    assert_eq!((basis.len(), joint.len()), (expected.len(), expected.len()));
    assert_eq!(gram_determinant(&joint), gram_determinant(&expected));
    assert_eq!(gram_determinant(basis), gram_determinant(&expected));
}

/// What is true of a kernel, whatever the method.
pub struct Expected {
    equations: Rows,
    modulus: Option<Integer>,
    rank: usize,
    /// A basis of the image.
    image: Rows,
    gram_determinant: Integer,
}

impl Expected {
    /// `equations` must have a row and a column.
    pub fn new(equations: &Rows, modulus: Option<&Integer>) -> Self {
        let (k, n) = (equations.len(), equations[0].len());
        let units = diagonal(n, &Integer::ONE);
        let pairs = transpose(equations).into_iter().zip(units);
        let mut rows: Rows = pairs.map(|(column, unit)| [column, unit].concat()).collect();
        let rank = triangulate(equations.clone(), n).0.len();
        if let Some(modulus) = modulus {
            rows.extend(diagonal(k + n, modulus).into_iter().take(k));
        }
        let (image, kernel) = triangulate(rows, k);
        Self {
            equations: equations.clone(),
            modulus: modulus.cloned(),
            rank,
            image: image.iter().map(|row| row[..k].to_vec()).collect(),
            gram_determinant: gram_determinant(&kernel),
        }
    }

    /// Computes the kernel, and asserts everything that is promised of it.
    pub fn assert_met(&self, options: &KernelOptions) -> Kernel {
        let input = matrix(&self.equations);
        let n = input.ncols();
        let answer =
            kernel(&if options.left { input.transpose() } else { input }, options).unwrap();
        let basis = rows_of(&answer.basis);
        assert_eq!((answer.rank, answer.basis.ncols()), (self.rank, n));
        assert_eq!(basis.len(), if self.modulus.is_some() { n } else { n - self.rank });
        assert_eq!(answer.report.profile.len(), basis.len());
        for value in basis.iter().flat_map(|x| self.equations.iter().map(|row| dot(row, x))) {
            assert!(self.modulus.as_ref().map_or(value.clone(), |m| value % m).is_zero());
        }
        // A sublattice of equal rank and determinant is the whole lattice.
        assert_eq!(gram_determinant(&basis), self.gram_determinant);
        assert_reduced(&basis, &options.common);
        assert_eq!(answer.image.is_some(), options.image);
        if let Some(image) = answer.image.as_ref().map(rows_of) {
            assert_spans(&image, &self.image);
            assert_reduced(&image, &options.common);
        }
        answer
    }
}
