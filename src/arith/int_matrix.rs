//! Dense matrices of big integers, for the boundaries between the engine's steps.

use std::ops::{Index, IndexMut, Range};

use super::scalar;
use crate::{Integer, job::memory};

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct IntMatrix {
    ncols: usize,
    rows: Vec<Vec<Integer>>,
}

/// Counts a new row against the job's memory.
fn claimed(row: Vec<Integer>) -> Vec<Integer> {
    memory::claim(row.iter().map(scalar::bytes).sum());
    row
}

impl Clone for IntMatrix {
    fn clone(&self) -> Self {
        self.select_rows(0..self.nrows())
    }
}

impl IntMatrix {
    pub fn zeros(nrows: usize, ncols: usize) -> Self {
        memory::claim(nrows * ncols * size_of::<Integer>());
        Self {
            ncols,
            rows: (0..nrows).map(|_| (0..ncols).map(|_| Integer::ZERO).collect()).collect(),
        }
    }

    pub fn identity(n: usize) -> Self {
        Self::scalar(n, &Integer::ONE)
    }

    /// The identity times `factor`.
    pub fn scalar(n: usize, factor: &Integer) -> Self {
        let mut matrix = Self::zeros(n, n);
        (0..n).for_each(|i| matrix[(i, i)] = factor.clone());
        matrix
    }

    pub fn from_fn(
        nrows: usize,
        ncols: usize,
        mut entry: impl FnMut(usize, usize) -> Integer,
    ) -> Self {
        let rows = (0..nrows).map(|i| claimed((0..ncols).map(|j| entry(i, j)).collect()));
        Self { ncols, rows: rows.collect() }
    }

    /// Every row must have `ncols` entries.
    pub fn from_rows(ncols: usize, rows: Vec<Vec<Integer>>) -> Self {
        debug_assert!(rows.iter().all(|row| row.len() == ncols));
        Self { ncols, rows }
    }

    pub fn into_rows(self) -> Vec<Vec<Integer>> {
        self.rows
    }

    pub fn nrows(&self) -> usize {
        self.rows.len()
    }

    pub fn ncols(&self) -> usize {
        self.ncols
    }

    pub fn row(&self, i: usize) -> &[Integer] {
        &self.rows[i]
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Integer]> + DoubleEndedIterator + Clone {
        self.rows.iter().map(Vec::as_slice)
    }

    pub fn rows_mut(
        &mut self,
    ) -> impl ExactSizeIterator<Item = &mut [Integer]> + DoubleEndedIterator {
        self.rows.iter_mut().map(Vec::as_mut_slice)
    }

    /// The bit length of the largest entry.
    pub fn max_bits(&self) -> usize {
        self.rows().map(scalar::max_bits).max().unwrap_or(0)
    }

    /// For each row, the bit length of its largest entry.
    pub fn row_bits(&self) -> Vec<usize> {
        self.row_bits_within(self.ncols)
    }

    /// The same within the first `width` columns.
    pub fn row_bits_within(&self, width: usize) -> Vec<usize> {
        self.rows().map(|row| scalar::max_bits(&row[..width])).collect()
    }

    /// For each column, the bit length of its largest entry.
    pub fn column_bits(&self) -> Vec<usize> {
        let mut lengths = vec![0; self.ncols];
        for row in self.rows() {
            lengths.iter_mut().zip(row).for_each(|(bits, x)| *bits = scalar::bits(x).max(*bits));
        }
        lengths
    }

    pub fn is_zero(&self) -> bool {
        self.rows().all(scalar::is_zero)
    }

    pub fn transpose(&self) -> Self {
        Self::from_fn(self.ncols, self.nrows(), |i, j| self[(j, i)].clone())
    }

    pub fn select_rows(&self, rows: impl IntoIterator<Item = usize>) -> Self {
        Self {
            ncols: self.ncols,
            rows: rows.into_iter().map(|i| claimed(self.rows[i].clone())).collect(),
        }
    }

    pub fn select_columns(&self, columns: impl IntoIterator<Item = usize>) -> Self {
        let columns: Vec<usize> = columns.into_iter().collect();
        Self::from_fn(self.nrows(), columns.len(), |i, j| self[(i, columns[j])].clone())
    }

    /// Row `order[i]` becomes row i.
    pub fn permuted(mut self, order: &[usize]) -> Self {
        self.rows = order.iter().map(|&i| std::mem::take(&mut self.rows[i])).collect();
        self
    }

    /// The rows that pass `test`, and the others.
    pub fn partition(self, test: impl Fn(&[Integer]) -> bool) -> (Self, Self) {
        let (passed, others) = self.rows.into_iter().partition(|row| test(row));
        (Self { ncols: self.ncols, rows: passed }, Self { ncols: self.ncols, rows: others })
    }

    /// All but the first `count` columns.
    pub fn without_columns(mut self, count: usize) -> Self {
        self.rows.iter_mut().for_each(|row| drop(row.drain(..count)));
        self.ncols -= count;
        self
    }

    /// Removes and returns the rows from `at` on.
    pub fn split_off(&mut self, at: usize) -> Self {
        Self { ncols: self.ncols, rows: self.rows.split_off(at) }
    }

    /// `self` above `lower`.
    pub fn above(mut self, lower: Self) -> Self {
        debug_assert_eq!(self.ncols, lower.ncols);
        self.rows.extend(lower.rows);
        self
    }

    /// `self` to the left of `right`.
    pub fn beside(mut self, right: Self) -> Self {
        debug_assert_eq!(self.nrows(), right.nrows());
        self.ncols += right.ncols;
        for (row, more) in self.rows.iter_mut().zip(right.rows) {
            memory::claim(size_of_val(more.as_slice()));
            row.reserve_exact(more.len());
            row.extend(more);
        }
        self
    }

    pub fn block(&self, rows: Range<usize>, columns: Range<usize>) -> Self {
        let rows = self.rows[rows].iter().map(|row| claimed(row[columns.clone()].to_vec()));
        Self { ncols: columns.len(), rows: rows.collect() }
    }

    /// Moves a block out, and leaves zeros.
    pub fn take_block(&mut self, rows: Range<usize>, columns: Range<usize>) -> Self {
        Self::from_fn(rows.len(), columns.len(), |i, j| {
            std::mem::take(&mut self.rows[rows.start + i][columns.start + j])
        })
    }

    pub fn map(&self, entry: impl Fn(&Integer) -> Integer) -> Self {
        Self::from_fn(self.nrows(), self.ncols, |i, j| entry(&self[(i, j)]))
    }

    /// The matrix times 2^`shift`, rounded down.
    pub fn shifted(&self, shift: i64) -> Self {
        self.map(|x| scalar::shifted(x, shift))
    }

    /// Subtracts `block` from the entries from `corner` on.
    pub fn subtract_at(&mut self, corner: (usize, usize), block: Self) {
        for (row, block) in self.rows[corner.0..].iter_mut().zip(block.rows) {
            for (x, y) in row[corner.1..].iter_mut().zip(block).filter(|(_, y)| !y.is_zero()) {
                *x -= y;
            }
        }
    }

    /// Overwrites the entries from `corner` on.
    pub fn set_at(&mut self, corner: (usize, usize), block: Self) {
        for (row, block) in self.rows[corner.0..].iter_mut().zip(block.rows) {
            row[corner.1..].iter_mut().zip(block).for_each(|(x, y)| *x = y);
        }
    }

    pub fn minus(mut self, other: &Self) -> Self {
        for (x, y) in self.rows.iter_mut().flatten().zip(other.rows.iter().flatten()) {
            if !y.is_zero() {
                *x -= y;
            }
        }
        self
    }
}

impl Index<(usize, usize)> for IntMatrix {
    type Output = Integer;

    fn index(&self, (i, j): (usize, usize)) -> &Integer {
        &self.rows[i][j]
    }
}

impl IndexMut<(usize, usize)> for IntMatrix {
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut Integer {
        &mut self.rows[i][j]
    }
}
