//! The exact product of two matrices of big integers.
//!
//! Limb planes charge every entry for the longest. So zero rows and columns are left out, long
//! ones are multiplied apart from short ones, and sparse or tiny parts go entry by entry.

use super::{IntMatrix, Planes, product, scalar};
use crate::{Integer, parallel};

/// Up to this many terms, planning a product takes longer than doing it.
const TINY: usize = 1 << 12;

/// A matrix or its transpose.
#[derive(Clone, Copy)]
struct Factor<'a> {
    matrix: &'a IntMatrix,
    transposed: bool,
}

impl<'a> Factor<'a> {
    fn at(self, i: usize, j: usize) -> &'a Integer {
        if self.transposed { &self.matrix[(j, i)] } else { &self.matrix[(i, j)] }
    }

    /// The sizes of the rows and of the columns of a submatrix.
    fn sizes(self, rows: &[usize], columns: &[usize]) -> (Vec<Size>, Vec<Size>) {
        if self.transposed {
            let (columns, rows) = Self { transposed: false, ..self }.sizes(columns, rows);
            return (rows, columns);
        }
        let mut of_columns = vec![Size::default(); columns.len()];
        let of_rows = rows.iter().map(|&i| {
            let (row, mut of_row) = (self.matrix.row(i), Size::default());
            for (&j, of_column) in columns.iter().zip(&mut of_columns) {
                if !row[j].is_zero() {
                    let bits = scalar::bits(&row[j]);
                    of_row.add(bits);
                    of_column.add(bits);
                }
            }
            of_row
        });
        (of_rows.collect(), of_columns)
    }
}

#[derive(Clone, Copy, Default)]
struct Size {
    longest: usize,
    entries: usize,
    words: usize,
}

impl Size {
    fn add(&mut self, bits: usize) {
        self.longest = self.longest.max(bits);
        self.entries += 1;
        self.words += bits.div_ceil(64);
    }

    /// The nanoseconds for multiplying each of these entries by each of the other's, roughly.
    fn cost(self, other: Self) -> f64 {
        let pairs = (self.entries * other.entries) as f64;
        let shorter = (self.longest.min(other.longest) / 64).max(1) as f64;
        let saving = (24.0 / shorter).sqrt().min(1.0);
        let per_pair = if self.longest + other.longest < 120 { 15.0 } else { 60.0 };
        per_pair * pairs + self.words as f64 * other.words as f64 * saving
    }
}

impl IntMatrix {
    /// The exact product `self · other`.
    pub fn times(&self, other: &Self) -> Self {
        multiply(
            Self::zeros(self.nrows(), other.ncols()),
            self,
            Factor { matrix: other, transposed: false },
        )
    }

    /// The exact product `self · otherᵀ`.
    pub fn times_transpose(&self, other: &Self) -> Self {
        multiply(
            Self::zeros(self.nrows(), other.nrows()),
            self,
            Factor { matrix: other, transposed: true },
        )
    }

    /// `self − left · right`, exactly.
    pub fn minus_product(self, left: &Self, right: &Self) -> Self {
        multiply(self, &left.map(|x| -x), Factor { matrix: right, transposed: false })
    }
}

fn multiply(mut sum: IntMatrix, left: &IntMatrix, right: Factor<'_>) -> IntMatrix {
    let shape = [left.nrows(), left.ncols(), sum.ncols()];
    if shape
        .iter()
        .try_fold(1, |terms: usize, &n| terms.checked_mul(n))
        .is_some_and(|terms| terms <= TINY)
        && add_in_words(&mut sum, left, right).is_some()
    {
        return sum;
    }
    let all = shape.map(|n| (0..n).collect());
    add_product(&mut sum, Factor { matrix: left, transposed: false }, right, all);
    sum
}

/// Adds a tiny product, if its factors' entries are so short that its sums fit 128 bits.
fn add_in_words(sum: &mut IntMatrix, left: &IntMatrix, right: Factor<'_>) -> Option<()> {
    let inner = left.ncols();
    let word = |x: &Integer| match x.as_sign_words() {
        (_, []) => Some(0),
        (sign, &[size]) if size < 1 << 56 => Some(sign * size as i64),
        _ => None,
    };
    let mut rows = Vec::with_capacity(left.nrows() * inner);
    for x in left.rows().flatten() {
        rows.push(word(x)?);
    }
    // The terms of each column that are not zero, and where they end.
    let (mut terms, mut ends) =
        (Vec::with_capacity(sum.ncols() * inner), Vec::with_capacity(sum.ncols()));
    for j in 0..sum.ncols() {
        for k in 0..inner {
            terms.extend(Some((k, word(right.at(k, j))?)).filter(|&(_, y)| y != 0));
        }
        ends.push(terms.len());
    }
    for (targets, row) in sum.rows_mut().zip(rows.chunks(inner.max(1))) {
        let mut start = 0;
        for (target, &end) in targets.iter_mut().zip(&ends) {
            let column = &terms[std::mem::replace(&mut start, end)..end];
            let dot: i128 = column.iter().map(|&(k, y)| i128::from(row[k]) * i128::from(y)).sum();
            match i64::try_from(dot) {
                Ok(0) => {}
                Ok(short) if target.is_zero() => *target = short.into(),
                _ => *target += dot,
            }
        }
    }
    Some(())
}

/// Adds the part of the product over these rows, inner indices and columns, all ascending.
fn add_product(sum: &mut IntMatrix, a: Factor<'_>, b: Factor<'_>, indices: [Vec<usize>; 3]) {
    let [rows, inner, columns] = &indices;
    let ((of_rows, of_a), (of_b, of_columns)) = parallel::join(
        rows.len().min(columns.len()) * inner.len() > 4000,
        || a.sizes(rows, inner),
        || b.sizes(inner, columns),
    );
    let by_entries: f64 = of_a.iter().zip(&of_b).map(|(x, y)| x.cost(*y)).sum();
    if by_entries < 3000.0 {
        return add_by_entries(sum, a, b, &indices);
    }
    let both = |(x, y): (&Size, &Size)| (x.longest + y.longest) * (x.entries * y.entries).min(1);
    let lengths: [Vec<usize>; 3] = [
        of_rows.iter().map(|size| size.longest).collect(),
        of_a.iter().zip(&of_b).map(both).collect(),
        of_columns.iter().map(|size| size.longest).collect(),
    ];
    let longest = lengths.each_ref().map(|all| all.iter().copied().max().unwrap_or(0));
    for axis in 0..3 {
        let pairs = indices[axis].iter().zip(&lengths[axis]).filter(|(_, bits)| **bits > 0);
        let (short, long): (Vec<_>, Vec<_>) =
            pairs.partition(|(_, bits)| 4 * **bits + 128 < longest[axis]);
        // Each part has fewer indices than the whole, which ends the recursion.
        if 4 * long.len() <= 3 * indices[axis].len() {
            for part in [short, long] {
                let mut indices = indices.clone();
                indices[axis] = part.into_iter().map(|(index, _)| *index).collect();
                add_product(sum, a, b, indices);
            }
            return;
        }
    }
    let (m, k, n) = (rows.len(), inner.len(), columns.len());
    let conversion = 4 * (m * k + k * n) + m * n * if longest[1] < 120 { 12 } else { 50 } + 1000;
    if by_entries < product::cost((m, k, n), (longest[0], longest[2])) + conversion as f64 {
        return add_by_entries(sum, a, b, &indices);
    }
    let left = Planes::from_entries(m, k, longest[0], |i, j| a.at(rows[i], inner[j]));
    let right = Planes::from_entries(k, n, longest[2], |i, j| b.at(inner[i], columns[j]));
    let part = left.times(&right);
    drop((left, right));
    let targets = sum.rows_mut().enumerate().filter(|(i, _)| rows.binary_search(i).is_ok());
    part.for_each_nonzero(targets.map(|(_, row)| row), |row, j, x| {
        let target = &mut row[columns[j]];
        if target.is_zero() { *target = x } else { *target += x }
    });
}

fn add_by_entries(sum: &mut IntMatrix, a: Factor<'_>, b: Factor<'_>, indices: &[Vec<usize>; 3]) {
    let [rows, inner, columns] = indices;
    let nonzero = |&k: &usize| {
        let entries = columns.iter().map(|&j| (j, b.at(k, j)));
        entries.filter(|(_, y)| !y.is_zero()).collect::<Vec<_>>()
    };
    let right: Vec<_> = inner.iter().map(nonzero).collect();
    for &i in rows {
        for (x, row) in inner.iter().map(|&k| a.at(i, k)).zip(&right).filter(|(x, _)| !x.is_zero())
        {
            for &(j, y) in row {
                sum[(i, j)] += x * y;
            }
        }
    }
}
