//! The exact product of two matrices of big integers.
//!
//! Limb planes and Fourier transforms charge every entry for the longest. So zero rows and columns
//! are left out, and long ones are multiplied apart from short ones. Each part takes the cheapest method.

use std::ops::Range;

use super::{
    IntMatrix, Planes,
    fourier::{self, Counts},
    limbs::{Lines, Number},
    product,
    scalar::{self, add_to},
    simd::LANES,
};
use crate::{
    Integer,
    job::{memory, parallel},
};

/// Up to this many terms, planning a product takes longer than doing it.
const TINY: usize = 1 << 12;
/// Fewer nanoseconds than this are not worth planning for; fewer than fifteen times it, a second thread.
const QUICK: f64 = 3000.0;

/// A block of a matrix, or its transpose.
#[derive(Clone, Copy)]
pub(crate) struct Factor<'a> {
    matrix: &'a IntMatrix,
    corner: (usize, usize),
    shape: (usize, usize),
    transposed: bool,
    /// As a right factor, it is the left one's transpose, and no entry above the diagonal is wanted.
    is_mirror: bool,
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
        self.times(Self { is_mirror: true, ..self.transpose() })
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
        1.2 * sums as f64 + 0.65 * self.words as f64 * other.words as f64
    }
}

impl IntMatrix {
    /// A block of the matrix, as a factor.
    pub fn part(&self, rows: Range<usize>, columns: Range<usize>) -> Factor<'_> {
        let (corner, shape) = ((rows.start, columns.start), (rows.len(), columns.len()));
        Factor { matrix: self, corner, shape, transposed: false, is_mirror: false }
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
    if b.is_mirror && rows.last() < columns.first() {
        return;
    }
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
    let both = |(x, y): (&Size, &Size)| (x.longest + y.longest) * (x.entries * y.entries).min(1);
    let term_bits = pairs().map(both).max().unwrap_or(0);
    let in_limbs: f64 = pairs().map(|(x, y)| x.cost(*y)).sum();
    let by_entries = in_limbs + (terms * if term_bits < 120 { 10 } else { 70 }) as f64;
    if by_entries < QUICK {
        return add_by_entries(sum, a, b, &indices, false);
    }
    let significant = |all: &[Size]| all.iter().map(|size| size.significant_bits()).collect();
    let lengths: [Vec<usize>; 3] =
        [significant(&of_rows), pairs().map(both).collect(), significant(&of_columns)];
    let longest = |all: &[Size]| all.iter().map(|size| size.longest).collect::<Vec<_>>();
    // Splitting the inner indices makes every result twice, so one factor alone needs more reason.
    let parts = (0..3)
        .find_map(|axis| split_by_length(&indices, axis, &lengths[axis], 0.75))
        .or_else(|| {
            [&of_a, &of_b]
                .into_iter()
                .find_map(|all| split_by_length(&indices, 1, &longest(all), 0.125))
        });
    if let Some(parts) = parts {
        return parts.into_iter().for_each(|indices| add_product(sum, a, b, indices));
    }

    let bits = [0, 2].map(|axis| lengths[axis].iter().copied().fold(0, usize::max));
    let entries = [&of_a, &of_b].map(|all| all.iter().map(|size| size.entries).sum());
    let counts = Counts { entries, results: terms.min(m * n), terms };
    let by_fourier = if term_bits > 200 {
        let share = if b.is_mirror && rows == columns { 0.55 } else { 1.0 };
        share * fourier::cost(counts, bits, term_bits.min(bits[0] + bits[1]))
            + (4 * k * (m + n)) as f64
    } else {
        f64::INFINITY
    };
    let [left, right] =
        [&of_rows, &of_columns].map(|all| all.iter().map(|size| size.longest).fold(0, usize::max));
    let each = |bits: usize| if bits < 120 { 4 } else { 10 + bits / 48 };
    let conversion = k * (m * each(left) + n * each(right)) + 3 * m * n * each(term_bits) + 1000;
    // Planes pad their columns, so a narrow product is cheaper transposed.
    let straight = product::cost((m, k, n), (left, right));
    let turned =
        if n < m.min(LANES) { product::cost((n, k, m), (right, left)) } else { f64::INFINITY };
    let by_planes = straight.min(turned) + conversion as f64;
    if by_entries <= by_fourier.min(by_planes) {
        memory::claim(counts.results * term_bits / 8);
        return add_by_entries(sum, a, b, &indices, by_entries > 15.0 * QUICK);
    }
    if by_planes <= by_fourier {
        return add_by_planes(sum, a, b, &indices, [left, right], turned < straight);
    }
    let left = a.lines(rows, &of_rows, inner);
    let right =
        (!b.is_mirror || rows != columns).then(|| b.transpose().lines(columns, &of_columns, inner));
    let entries = fourier::inner_products(&left, right.as_ref().unwrap_or(&left));
    for (at, x) in entries.into_iter().enumerate().filter(|(_, x)| !x.is_zero()) {
        let (i, j) = (at / n, at % n);
        let zeros = of_rows[i].zeros + of_columns[j].zeros;
        add_to(&mut sum[(rows[i], columns[j])], if zeros > 0 { x << (64 * zeros) } else { x });
    }
}

/// The short and the long part of an `axis`, if at most this `share` of its `lengths` are long. Each part
/// has fewer indices than the whole, which ends the recursion.
fn split_by_length(
    indices: &[Vec<usize>; 3],
    axis: usize,
    lengths: &[usize],
    share: f64,
) -> Option<[[Vec<usize>; 3]; 2]> {
    let longest = lengths.iter().copied().max()?;
    let is_long = |bits: usize| bits > 0 && 4 * bits + 128 >= longest;
    let long = lengths.iter().filter(|&&bits| is_long(bits)).count();
    (long as f64 <= share * lengths.len() as f64).then(|| {
        [false, true].map(|wanted| {
            let part = indices[axis]
                .iter()
                .zip(lengths)
                .filter(|&(_, &bits)| bits > 0 && is_long(bits) == wanted);
            let mut indices = indices.clone();
            indices[axis] = part.map(|(index, _)| *index).collect();
            indices
        })
    })
}

/// For factors of at most `bits` bits.
fn add_by_planes(
    sum: &mut IntMatrix,
    a: Factor<'_>,
    b: Factor<'_>,
    [rows, inner, columns]: &[Vec<usize>; 3],
    bits: [usize; 2],
    is_turned: bool,
) {
    let planes = |factor: Factor<'_>, rows: &[usize], columns: &[usize], bits| {
        Planes::from_entries(rows.len(), columns.len(), bits, |i, j| factor.at(rows[i], columns[j]))
    };
    if is_turned {
        let part = planes(b.transpose(), columns, inner, bits[1]).times(&planes(
            a.transpose(),
            inner,
            rows,
            bits[0],
        ));
        for (&j, entries) in columns.iter().zip(part.to_int().into_rows()) {
            rows.iter().zip(entries).for_each(|(&i, x)| add_to(&mut sum[(i, j)], x));
        }
        return;
    }
    let part = planes(a, rows, inner, bits[0]).times(&planes(b, inner, columns, bits[1]));
    let targets = sum.rows_mut().enumerate().filter(|(i, _)| rows.binary_search(i).is_ok());
    part.for_each_nonzero(targets.map(|(_, row)| row), |row, j, x| add_to(&mut row[columns[j]], x));
}

fn add_by_entries(
    sum: &mut IntMatrix,
    a: Factor<'_>,
    b: Factor<'_>,
    indices: &[Vec<usize>; 3],
    worthwhile: bool,
) {
    let [rows, inner, columns] = indices;
    let (mut right, mut starts) = (Vec::new(), vec![0]);
    for &k in inner {
        right.extend(columns.iter().map(|&j| (j, b.at(k, j))).filter(|(_, y)| !y.is_zero()));
        starts.push(right.len());
    }
    let targets = sum.rows_mut().enumerate().filter(|(i, _)| rows.binary_search(i).is_ok());
    parallel::map(worthwhile, targets, |(i, row)| {
        for (&k, ends) in inner.iter().zip(starts.windows(2)) {
            let x = a.at(i, k);
            for &(j, y) in if x.is_zero() { &[] } else { &right[ends[0]..ends[1]] } {
                add_to(&mut row[j], if x.is_one() { y.clone() } else { x * y });
            }
        }
    });
}
