//! The exact product of two matrices of big integers.
//!
//! Limb planes and Fourier transforms charge every entry for the longest. So zero rows and columns
//! are left out, and long ones are multiplied apart from short ones. Each part takes the cheapest method.

use std::ops::Range;

use super::{
    IntMatrix, Planes,
    fourier::{self, Counts},
    limbs::{Accumulator, Lines, Number},
    product, scalar,
};
use crate::{Integer, parallel};

/// Up to this many terms, planning a product takes longer than doing it.
const TINY: usize = 1 << 12;
/// Fewer nanoseconds than this are not worth planning for; fewer than ten times it, a second thread.
const QUICK: f64 = 3000.0;

/// A block of a matrix, or its transpose.
#[derive(Clone, Copy)]
pub(crate) struct Factor<'a> {
    matrix: &'a IntMatrix,
    corner: (usize, usize),
    shape: (usize, usize),
    transposed: bool,
}

impl<'a> Factor<'a> {
    pub fn transpose(self) -> Self {
        Self { shape: (self.shape.1, self.shape.0), transposed: !self.transposed, ..self }
    }

    /// The exact product `self · other`.
    pub fn times(self, other: Factor<'_>) -> IntMatrix {
        multiply(IntMatrix::zeros(self.shape.0, other.shape.1), self, other)
    }

    /// The inner products of the rows with those up to them. Entries above the diagonal may be zero.
    pub fn gram(self) -> IntMatrix {
        let (n, width) = self.shape;
        debug_assert!(!self.transposed);
        let rows = |start: usize, end: usize| Self {
            corner: (self.corner.0 + start, self.corner.1),
            shape: (end - start, width),
            ..self
        };
        // A quarter of the work is saved, if converting the first rows again costs less than that.
        let half = if n >= 48 { n / 2 } else { 0 };
        let first = multiply(IntMatrix::zeros(half, half), rows(0, half), rows(0, half).transpose());
        first.beside(IntMatrix::zeros(half, n - half)).above(rows(half, n).times(self.transpose()))
    }

    fn at(self, i: usize, j: usize) -> &'a Integer {
        let (i, j) = if self.transposed { (j, i) } else { (i, j) };
        &self.matrix[(self.corner.0 + i, self.corner.1 + j)]
    }

    /// The sizes of the rows and of the columns of a submatrix.
    fn sizes(self, rows: &[usize], columns: &[usize]) -> (Vec<Size>, Vec<Size>) {
        if self.transposed {
            let (columns, rows) = self.transpose().sizes(columns, rows);
            return (rows, columns);
        }
        let mut of_columns = vec![Size::ZERO; columns.len()];
        let of_rows = rows.iter().map(|&i| {
            let row = &self.matrix.row(self.corner.0 + i)[self.corner.1..];
            let mut of_row = Size::ZERO;
            for (&j, of_column) in columns.iter().zip(&mut of_columns) {
                let limbs = row[j].as_sign_words().1;
                if let Some(zeros) = limbs.iter().position(|&limb| limb != 0) {
                    let bits = scalar::bits(&row[j]);
                    of_row.add(bits, zeros);
                    of_column.add(bits, zeros);
                }
            }
            of_row
        });
        (of_rows.collect(), of_columns)
    }

    /// These `rows`, without the zero limbs that their `sizes` show.
    fn lines(self, rows: &[usize], sizes: &[Size], inner: &[usize]) -> Lines<'a> {
        Lines::from_fn(rows.len(), inner.len(), |i, k| {
            Number::new(self.at(rows[i], inner[k]), sizes[i].zeros)
        })
    }
}

#[derive(Clone, Copy)]
struct Size {
    longest: usize,
    entries: usize,
    words: usize,
    /// The low limbs that are zero in every entry.
    zeros: usize,
}

impl Size {
    const ZERO: Self = Self { longest: 0, entries: 0, words: 0, zeros: usize::MAX };

    fn add(&mut self, bits: usize, zeros: usize) {
        self.longest = self.longest.max(bits);
        self.entries += 1;
        self.words += bits.div_ceil(64);
        self.zeros = self.zeros.min(zeros);
    }

    fn significant_bits(self) -> usize {
        if self.entries == 0 { 0 } else { self.longest - 64 * self.zeros }
    }

    /// The nanoseconds for multiplying each of these entries by each of the other's, roughly.
    fn cost(self, other: Self) -> f64 {
        let sums = self.words * other.entries + other.words * self.entries;
        3.0 * sums as f64 + 0.7 * self.words as f64 * other.words as f64
    }
}

impl IntMatrix {
    /// A block of the matrix, as a factor.
    pub fn part(&self, rows: Range<usize>, columns: Range<usize>) -> Factor<'_> {
        let (corner, shape) = ((rows.start, columns.start), (rows.len(), columns.len()));
        Factor { matrix: self, corner, shape, transposed: false }
    }

    pub fn whole(&self) -> Factor<'_> {
        self.part(0..self.nrows(), 0..self.ncols())
    }

    /// The exact product `self · other`.
    pub fn times(&self, other: &Self) -> Self {
        self.whole().times(other.whole())
    }

    /// The exact product `self · otherᵀ`.
    pub fn times_transpose(&self, other: &Self) -> Self {
        self.whole().times(other.whole().transpose())
    }

    /// As [`Factor::gram`].
    pub fn gram(&self) -> Self {
        self.whole().gram()
    }

    /// `self − left · right`, exactly.
    pub fn minus_product(self, left: &Self, right: &Self) -> Self {
        multiply(self, left.map(|x| -x).whole(), right.whole())
    }
}

fn multiply(mut sum: IntMatrix, left: Factor<'_>, right: Factor<'_>) -> IntMatrix {
    debug_assert_eq!(left.shape.1, right.shape.0);
    let shape = [left.shape.0, left.shape.1, right.shape.1];
    if shape
        .iter()
        .try_fold(1, |terms: usize, &n| terms.checked_mul(n))
        .is_some_and(|terms| terms <= TINY)
        && add_in_words(&mut sum, left, right).is_some()
    {
        return sum;
    }
    let all = shape.map(|n| (0..n).collect());
    add_product(&mut sum, left, right, all);
    sum
}

/// Adds a tiny product, if its factors' entries are so short that its sums fit 128 bits.
fn add_in_words(sum: &mut IntMatrix, left: Factor<'_>, right: Factor<'_>) -> Option<()> {
    let (nrows, inner) = left.shape;
    let word = |x: &Integer| match x.as_sign_words() {
        (_, []) => Some(0),
        (sign, &[size]) if size < 1 << 56 => Some(sign * size as i64),
        _ => None,
    };
    let mut rows = Vec::with_capacity(nrows * inner);
    for i in 0..nrows {
        for k in 0..inner {
            rows.push(word(left.at(i, k))?);
        }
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
    let (m, k, n) = (rows.len(), inner.len(), columns.len());
    let pairs = || of_a.iter().zip(&of_b);
    let terms: usize = pairs().map(|(x, y)| x.entries * y.entries).sum();
    if terms == 0 {
        return;
    }
    let in_limbs: f64 = pairs().map(|(x, y)| x.cost(*y)).sum();
    let by_lines = in_limbs + (m * k * n + 30 * m * n + 5 * k * (m + n)) as f64;
    let both = |(x, y): (&Size, &Size)| (x.longest + y.longest) * (x.entries * y.entries).min(1);
    let term_bits = pairs().map(both).max().unwrap_or(0);
    let by_entries = in_limbs + (terms * if term_bits < 120 { 10 } else { 60 }) as f64;
    let mut methods = [
        (by_entries, Method::Entries),
        (by_lines, Method::Lines),
        (f64::INFINITY, Method::Fourier),
        (f64::INFINITY, Method::Planes),
    ];
    let longest = [&of_rows, &of_columns].map(|all| all.iter().map(|size| size.longest).fold(0, usize::max));
    if by_entries.min(by_lines) > QUICK {
        let significant = |all: &[Size]| all.iter().map(|size| size.significant_bits()).collect();
        let lengths = [significant(&of_rows), pairs().map(both).collect(), significant(&of_columns)];
        if let Some(parts) = split_by_length(&indices, &lengths) {
            return parts.into_iter().for_each(|indices| add_product(sum, a, b, indices));
        }
        let bits = [0, 2].map(|axis| lengths[axis].iter().copied().fold(0, usize::max));
        if bits[0].min(bits[1]) > 64 {
            let entries = [&of_a, &of_b].map(|all| all.iter().map(|size| size.entries).sum());
            let counts = Counts { entries, results: terms.min(m * n), terms };
            methods[2].0 = fourier::cost(counts, bits, term_bits.min(bits[0] + bits[1]));
        }
        let each = |bits: usize| if bits < 120 { 4 } else { 10 + bits / 48 };
        let conversion = k * (m * each(longest[0]) + n * each(longest[1])) + 3 * m * n * each(term_bits);
        methods[3].0 = product::cost((m, k, n), longest.into()) + (conversion + 1000) as f64;
    }
    let (cost, method) = methods.into_iter().fold(methods[0], |x, y| if y.0 < x.0 { y } else { x });
    match method {
        Method::Entries => return add_by_entries(sum, a, b, &indices),
        Method::Planes => return add_by_planes(sum, a, b, &indices, longest),
        Method::Lines | Method::Fourier => {}
    }
    let (left, right) =
        (a.lines(rows, &of_rows, inner), b.transpose().lines(columns, &of_columns, inner));
    let entries = match method {
        Method::Fourier => fourier::inner_products(&left, &right),
        _ => schoolbook(&left, &right, cost > 10.0 * QUICK),
    };
    for (at, x) in entries.into_iter().enumerate().filter(|(_, x)| !x.is_zero()) {
        let (i, j) = (at / n, at % n);
        let zeros = of_rows[i].zeros + of_columns[j].zeros;
        add_to(&mut sum[(rows[i], columns[j])], if zeros > 0 { x << (64 * zeros) } else { x });
    }
}

#[derive(Clone, Copy)]
enum Method {
    /// Term by term, passing over zeros.
    Entries,
    /// Each inner product in limbs.
    Lines,
    Fourier,
    Planes,
}

/// The short and the long part of an axis on which many of the `lengths` are short or zero. Each part
/// has fewer indices than the whole, which ends the recursion.
fn split_by_length(indices: &[Vec<usize>; 3], lengths: &[Vec<usize>; 3]) -> Option<[[Vec<usize>; 3]; 2]> {
    (0..3).find_map(|axis| {
        let longest = lengths[axis].iter().copied().max()?;
        let is_long = |bits: usize| bits > 0 && 4 * bits + 128 >= longest;
        let long = lengths[axis].iter().filter(|&&bits| is_long(bits)).count();
        (4 * long <= 3 * indices[axis].len()).then(|| {
            [false, true].map(|wanted| {
                let pairs = indices[axis].iter().zip(&lengths[axis]);
                let part = pairs.filter(|&(_, &bits)| bits > 0 && is_long(bits) == wanted);
                let mut indices = indices.clone();
                indices[axis] = part.map(|(index, _)| *index).collect();
                indices
            })
        })
    })
}

fn add_to(target: &mut Integer, x: Integer) {
    if target.is_zero() { *target = x } else { *target += x }
}

fn schoolbook(left: &Lines<'_>, right: &Lines<'_>, worthwhile: bool) -> Vec<Integer> {
    let mut entries = vec![Integer::ZERO; left.len() * right.len()];
    let (n, batch) = (right.len(), entries.len().div_ceil(if worthwhile { 8 } else { 1 }));
    parallel::map(worthwhile, entries.chunks_mut(batch).enumerate(), |(index, entries)| {
        let mut accumulator = Accumulator::default();
        for (at, x) in (index * batch..).zip(entries) {
            *x = accumulator.inner_product(left.line(at / n), right.line(at % n));
        }
    });
    entries
}

/// For factors of at most `bits` bits.
fn add_by_planes(
    sum: &mut IntMatrix,
    a: Factor<'_>,
    b: Factor<'_>,
    [rows, inner, columns]: &[Vec<usize>; 3],
    bits: [usize; 2],
) {
    let (m, k, n) = (rows.len(), inner.len(), columns.len());
    let left = Planes::from_entries(m, k, bits[0], |i, j| a.at(rows[i], inner[j]));
    let right = Planes::from_entries(k, n, bits[1], |i, j| b.at(inner[i], columns[j]));
    let part = left.times(&right);
    drop((left, right));
    let targets = sum.rows_mut().enumerate().filter(|(i, _)| rows.binary_search(i).is_ok());
    part.for_each_nonzero(targets.map(|(_, row)| row), |row, j, x| add_to(&mut row[columns[j]], x));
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
