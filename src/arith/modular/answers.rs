//! What exact linear algebra answers with.

use crate::{
    Integer, Result,
    arith::{IntMatrix, euclid, long},
    job::context::Context,
};

/// A matrix of fractions over their least common denominator, which is positive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Solution {
    pub numerators: IntMatrix,
    pub denominator: Integer,
}

impl Solution {
    pub(super) fn in_lowest_terms(
        mut numerators: IntMatrix,
        denominator: Integer,
        ctx: &Context,
    ) -> Result<Self> {
        let mut common = denominator.clone();
        for x in numerators.rows().flatten().filter(|x| !x.is_zero()) {
            if common.is_one() {
                break;
            }
            ctx.poll()?;
            common = euclid::gcd(&common, x, ctx)?;
        }
        if !common.is_one() {
            numerators = long::quotients(numerators, &common);
        }
        Ok(Self { numerators, denominator: long::divide(denominator, &common).0 })
    }
}

/// The rows and the columns, both ascending, of a nonsingular submatrix.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct RankProfile {
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
}

impl RankProfile {
    pub fn rank(&self) -> usize {
        self.rows.len()
    }
}

/// The reduced row echelon form of a matrix M over the rationals.
#[derive(Clone, Debug)]
pub(crate) struct Echelon {
    /// A basis of the rows, and the first independent columns.
    pub profile: RankProfile,
    /// The other columns, ascending.
    pub free: Vec<usize>,
    /// The form's entries in those columns: M[.., columns]·solution = M[.., free].
    pub solution: Solution,
}

impl Echelon {
    /// The integer vectors of the rows' span that have these entries `at_pivots`.
    pub fn completed(&self, at_pivots: IntMatrix) -> IntMatrix {
        let others =
            long::quotients(at_pivots.times(&self.solution.numerators), &self.solution.denominator);
        let both = at_pivots.beside(others);
        let mut rows = IntMatrix::zeros(both.nrows(), both.ncols());
        for (row, entries) in rows.rows_mut().zip(both.into_rows()) {
            self.profile
                .columns
                .iter()
                .chain(&self.free)
                .zip(entries)
                .for_each(|(&j, x)| row[j] = x);
        }
        rows
    }
}

/// The numbers below `count` that are not `taken`, ascending.
pub(crate) fn complement(taken: &[usize], count: usize) -> Vec<usize> {
    let mut left = vec![true; count];
    taken.iter().for_each(|&i| left[i] = false);
    (0..count).filter(|&i| left[i]).collect()
}
