//! The public matrix type.

use std::hash::{Hash, Hasher};

use dashu::{
    base::{BitTest, Gcd},
    integer::UBig,
};

use crate::{
    Error, Integer, Rational, Result,
    arith::{IntMatrix, scalar},
    job::memory,
};

/// A matrix of integers or fractions of any length. Only its non-zero entries take memory.
///
/// ```
/// use ortholat::{Matrix, Rational};
///
/// let matrix = Matrix::from_rows([[1, 0, 2], [0, 3, 0]])?;
/// assert_eq!((matrix.nrows(), matrix.ncols()), (2, 3));
/// assert_eq!(matrix.transpose().get(2, 0), Some(Rational::from(2)));
/// assert_eq!(matrix.to_integers().unwrap()[1][1], 3.into());
/// # Ok::<(), ortholat::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Matrix {
    ncols: usize,
    rows: Vec<Row>,
}

/// Non-zero numerators by ascending column, over their least common denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Row {
    pub numerators: Vec<(usize, Integer)>,
    pub denominator: UBig,
}

/// A row goes to the hasher in one piece, as every job hashes its input.
impl Hash for Row {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut words = Vec::with_capacity(2 * self.numerators.len());
        for (j, x) in &self.numerators {
            let (sign, limbs) = x.as_sign_words();
            words.push((sign * (*j as i64 + ((limbs.len() as i64) << 32))) as u64);
            match limbs {
                [limb] => words.push(*limb),
                _ => words.extend_from_slice(limbs),
            }
        }
        (words, &self.denominator).hash(state);
    }
}

impl Row {
    /// From entries by ascending column.
    pub fn from_integers(entries: impl IntoIterator<Item = (usize, Integer)>) -> Self {
        let entries = entries.into_iter();
        // Short rows are worth a single allocation, and long ones may be sparse.
        let mut numerators = Vec::with_capacity(entries.size_hint().0.min(32));
        numerators.extend(entries.filter(|(_, x)| !x.is_zero()));
        memory::claim(numerators.iter().map(|(_, x)| scalar::bytes(x)).sum());
        Self { numerators, denominator: UBig::ONE }
    }

    /// From entries by ascending column.
    pub fn from_fractions(entries: impl IntoIterator<Item = (usize, Rational)>) -> Self {
        let entries: Vec<_> = entries.into_iter().filter(|(_, x)| !x.is_zero()).collect();
        let denominator = lcm(entries.iter().map(|(_, x)| x.denominator()));
        memory::claim(entries.len() * (size_of::<Rational>() + denominator.bit_len() / 8));
        let scaled = entries.into_iter().map(|(j, x)| {
            let (numerator, own) = x.into_parts();
            (j, if own == denominator { numerator } else { numerator * (&denominator / own) })
        });
        Self { numerators: scaled.collect(), denominator }
    }

    /// The non-zero entries by ascending column.
    pub fn fractions(&self) -> impl Iterator<Item = (usize, Rational)> {
        self.numerators.iter().map(|(j, x)| (*j, self.fraction(x)))
    }

    fn fraction(&self, numerator: &Integer) -> Rational {
        if self.denominator.is_one() {
            return numerator.clone().into();
        }
        Rational::from_parts(numerator.clone(), self.denominator.clone())
    }
}

fn lcm<'a>(numbers: impl Iterator<Item = &'a UBig>) -> UBig {
    numbers.filter(|x| !x.is_one()).fold(UBig::ONE, |all, x| x / (&all).gcd(x) * all)
}

impl Matrix {
    /// Builds a matrix from rows of machine integers, [`Integer`]s or [`Rational`]s.
    /// Rows of unequal length are an [`Error::Shape`]; no rows give a 0×0 matrix.
    pub fn from_rows<R, T>(rows: impl IntoIterator<Item = R>) -> Result<Self>
    where
        R: IntoIterator<Item = T>,
        T: Into<Rational>,
    {
        let mut matrix = Self::default();
        for (i, row) in rows.into_iter().enumerate() {
            let mut length = 0;
            let entries = row.into_iter().map(Into::into).inspect(|_| length += 1);
            matrix.rows.push(Row::from_fractions(entries.enumerate()));
            if i > 0 && length != matrix.ncols {
                return Err(Error::Shape(format!(
                    "row {} has {length} entries, but row 1 has {}",
                    i + 1,
                    matrix.ncols
                )));
            }
            matrix.ncols = length;
        }
        Ok(matrix)
    }

    /// Builds a matrix from (row, column, value), counted from 0 and in any order. Values at one
    /// place are added, and all other places are zero.
    ///
    /// A place outside the matrix is an [`Error::Shape`], and more than 2²⁴ rows or columns are an
    /// [`Error::Limit`].
    ///
    /// ```
    /// use ortholat::Matrix;
    ///
    /// let matrix = Matrix::from_entries(2, 2, [(1, 0, 3), (0, 1, 2), (1, 0, 4)])?;
    /// assert_eq!(matrix, Matrix::from_rows([[0, 2], [7, 0]])?);
    /// assert!(Matrix::from_entries(2, 2, [(2, 0, 1)]).is_err());
    /// assert!(Matrix::from_entries(usize::MAX, 2, [(2, 0, 1)]).is_err());
    /// # Ok::<(), ortholat::Error>(())
    /// ```
    pub fn from_entries<T: Into<Rational>>(
        nrows: usize,
        ncols: usize,
        entries: impl IntoIterator<Item = (usize, usize, T)>,
    ) -> Result<Self> {
        if nrows.max(ncols) > 1 << 24 {
            return Err(Error::Limit(format!(
                "a {nrows} x {ncols} matrix is past the limit of 2^24 a side"
            )));
        }
        let mut rows: Vec<Vec<(usize, Rational)>> = vec![Vec::new(); nrows];
        for (i, j, value) in entries {
            let outside = || {
                Error::Shape(format!("the place ({i}, {j}) is outside a {nrows} x {ncols} matrix"))
            };
            rows.get_mut(i).filter(|_| j < ncols).ok_or_else(outside)?.push((j, value.into()));
        }
        let rows = rows.into_iter().map(|mut row| {
            row.sort_by_key(|&(j, _)| j);
            row.dedup_by(|(j, x), (kept, sum)| (j == kept).then(|| *sum += &*x).is_some());
            Row::from_fractions(row)
        });
        Ok(Self::from_sparse(ncols, rows.collect()))
    }

    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.rows.len()
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        self.ncols
    }

    /// The entry at `row` and `column`, counted from 0; `None` outside the matrix.
    pub fn get(&self, row: usize, column: usize) -> Option<Rational> {
        let row = self.rows.get(row).filter(|_| column < self.ncols)?;
        let found = row.numerators.binary_search_by_key(&column, |(j, _)| *j);
        Some(found.map_or(Rational::ZERO, |at| row.fraction(&row.numerators[at].1)))
    }

    /// The non-zero entries as (row, column, value), row by row.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, Rational)> {
        let rows = self.rows.iter().enumerate();
        rows.flat_map(|(i, row)| row.fractions().map(move |(j, x)| (i, j, x)))
    }

    /// The rows, or `None` if an entry is not an integer.
    pub fn to_integers(&self) -> Option<Vec<Vec<Integer>>> {
        self.is_integral().then(|| self.numerators().into_rows())
    }

    /// The matrix with rows and columns exchanged.
    pub fn transpose(&self) -> Self {
        let mut columns = vec![Vec::new(); self.ncols];
        for (i, j, x) in self.entries() {
            columns[j].push((i, x));
        }
        Self::from_sparse(self.nrows(), columns.into_iter().map(Row::from_fractions).collect())
    }

    pub(crate) fn from_sparse(ncols: usize, rows: Vec<Row>) -> Self {
        Self { ncols, rows }
    }

    /// The rows of all `parts`, which have so many columns.
    pub(crate) fn stacked(ncols: usize, parts: impl IntoIterator<Item = Self>) -> Self {
        Self { ncols, rows: parts.into_iter().flat_map(|part| part.rows).collect() }
    }

    pub(crate) fn sparse_rows(&self) -> &[Row] {
        &self.rows
    }

    pub(crate) fn is_integral(&self) -> bool {
        self.rows.iter().all(|row| row.denominator.is_one())
    }

    /// The total length of the entries, as a measure of a job's size.
    pub(crate) fn bits(&self) -> usize {
        self.rows.iter().flat_map(|row| &row.numerators).map(|(_, x)| x.bit_len() + 8).sum()
    }

    /// Each row times its own denominator, which keeps the right kernel.
    pub(crate) fn numerators(&self) -> IntMatrix {
        let mut dense = IntMatrix::zeros(self.nrows(), self.ncols);
        for (target, row) in dense.rows_mut().zip(&self.rows) {
            memory::claim(row.numerators.iter().map(|(_, x)| scalar::bytes(x)).sum());
            for (j, x) in &row.numerators {
                target[*j] = x.clone();
            }
        }
        dense
    }

    /// The matrix as integers over their least common denominator.
    pub(crate) fn over_denominator(&self) -> (IntMatrix, UBig) {
        let common = lcm(self.rows.iter().map(|row| &row.denominator));
        let mut dense = self.numerators();
        for (target, row) in dense.rows_mut().zip(&self.rows) {
            if row.denominator != common {
                let factor = &common / &row.denominator;
                memory::claim(row.numerators.len() * factor.bit_len() / 8);
                target.iter_mut().for_each(|x| *x *= &factor);
            }
        }
        (dense, common)
    }

    /// The inverse of [`Self::over_denominator`].
    pub(crate) fn from_scaled(numerators: IntMatrix, denominator: &UBig) -> Self {
        let ncols = numerators.ncols();
        let rows = numerators.into_rows().into_iter().map(|row| {
            let entries = row.into_iter().enumerate();
            if denominator.is_one() {
                return Row::from_integers(entries);
            }
            Row::from_fractions(
                entries.map(|(j, x)| (j, Rational::from_parts(x, denominator.clone()))),
            )
        });
        Self::from_sparse(ncols, rows.collect())
    }

    pub(crate) fn from_dense(integers: IntMatrix) -> Self {
        Self::from_scaled(integers, &UBig::ONE)
    }
}
