//! The kernel of a sparse matrix with tiny entries, by elimination on ±1 pivots.
//!
//! Start from the unit vectors. A vector at which an equation is ±1 clears that equation from all
//! the others and is dropped; what stays is a basis of the lattice that satisfies it.

use super::sparse_vector::{SparseVector, shorten_in_pairs};
use crate::{Integer, Result, arith::IntMatrix, job::context::Context};

/// The input's entries have at most this many bits, and elimination stops when one has more. A
/// step at most squares an entry, so nothing here comes near overflow.
pub(super) const MAX_BITS: usize = 8;
/// The entries that elimination may touch, for each entry of a dense square basis.
const ELIMINATION_WORK: usize = 20;
/// The same for the reduction in pairs, whose steps are cheaper.
const PAIR_WORK: usize = 100;

/// A short basis of the kernel of `equations`. `rest` gives one for the equations left over.
pub(super) fn basis(
    equations: &IntMatrix,
    rest: impl FnOnce(&IntMatrix) -> Result<IntMatrix>,
    ctx: &Context,
) -> Result<IntMatrix> {
    ctx.route("sparse");
    ctx.phase("eliminating")?;
    let n = equations.ncols();
    let mut state = Elimination::new(equations);
    while state.largest >> MAX_BITS == 0 && state.work / ELIMINATION_WORK < n * n {
        ctx.poll()?;
        let Some((equation, pivot)) = state.choose() else { break };
        state.eliminate(equation, pivot);
    }
    let (done, open): (Vec<_>, Vec<_>) =
        state.vectors.into_iter().flatten().partition(|vector| vector.values.is_zero());
    if state.largest >> MAX_BITS > 0 && 2 * open.len() > n {
        // What is left is dense and nearly as wide, and its kernel would be reduced twice.
        return rest(equations);
    }
    let done = done.into_iter().map(|vector| vector.coordinates).collect();
    let done = shorten_in_pairs(done, n, (n * n).saturating_mul(PAIR_WORK), ctx)?;
    let basis = dense(done.iter(), n);
    if open.is_empty() {
        return Ok(basis);
    }
    let values = dense(open.iter().map(|vector| &vector.values), equations.nrows());
    let left = (0..equations.nrows()).filter(|&i| !state.holders[i].is_empty());
    let combinations = rest(&values.select_columns(left).transpose())?;
    Ok(basis.above(combinations.times(&dense(open.iter().map(|vector| &vector.coordinates), n))))
}

fn dense<'a>(vectors: impl Iterator<Item = &'a SparseVector>, width: usize) -> IntMatrix {
    let rows = vectors.map(|vector| {
        let mut row = vec![Integer::ZERO; width];
        vector.entries().iter().for_each(|&(j, x)| row[j] = x.into());
        row
    });
    IntMatrix::from_rows(width, rows.collect())
}

struct Vector {
    coordinates: SparseVector,
    /// What each equation gives at it.
    values: SparseVector,
}

struct Elimination {
    /// `None` once used as a pivot.
    vectors: Vec<Option<Vector>>,
    /// For each equation, the vectors at which it is not zero, ascending.
    holders: Vec<Vec<usize>>,
    /// The equations that had no pivot when last looked at, and have not changed since.
    stuck: Vec<bool>,
    largest: i64,
    work: usize,
}

impl Elimination {
    fn new(equations: &IntMatrix) -> Self {
        let mut columns = vec![Vec::new(); equations.ncols()];
        let mut holders = vec![Vec::new(); equations.nrows()];
        for (i, row) in equations.rows().enumerate() {
            for (j, x) in row.iter().enumerate().filter(|(_, x)| !x.is_zero()) {
                columns[j].extend(i64::try_from(x).map(|x| (i, x)));
                holders[i].push(j);
            }
        }
        let vectors = columns.into_iter().enumerate().map(|(j, values)| {
            let coordinates = SparseVector::new(vec![(j, 1)]);
            Some(Vector { coordinates, values: SparseVector::new(values) })
        });
        let stuck = vec![false; holders.len()];
        Self { vectors: vectors.collect(), holders, stuck, largest: 1, work: 0 }
    }

    /// The equation with the fewest terms and its sparsest pivot, in the manner of Markowitz.
    fn choose(&mut self) -> Option<(usize, usize)> {
        let mut open: Vec<usize> = (0..self.holders.len())
            .filter(|&i| !self.stuck[i] && !self.holders[i].is_empty())
            .collect();
        open.sort_by_key(|&i| self.holders[i].len());
        open.into_iter().find_map(|equation| {
            let pivots = self.holders[equation].iter().filter_map(|&j| {
                let Vector { coordinates, values } = self.vectors[j].as_ref()?;
                let cost = coordinates.norm() + values.norm();
                (values.get(equation).abs() == 1).then_some((cost, j))
            });
            let pivot = pivots.min();
            self.stuck[equation] = pivot.is_none();
            pivot.map(|(_, j)| (equation, j))
        })
    }

    fn eliminate(&mut self, equation: usize, pivot: usize) {
        let Some(source) = self.vectors[pivot].take() else { return };
        let sign = source.values.get(equation);
        let targets = self.holders[equation].clone();
        for &j in &targets {
            let Some(Vector { coordinates, values }) = &mut self.vectors[j] else { continue };
            let factor = values.get(equation) * sign;
            coordinates.subtract(factor, &source.coordinates);
            values.subtract(factor, &source.values);
            let entries = coordinates.entries().iter().chain(values.entries());
            self.largest = entries.fold(self.largest, |most, (_, x)| most.max(x.abs()));
            self.work += coordinates.entries().len() + values.entries().len();
        }
        for &(i, _) in source.values.entries() {
            let holds = |&j: &usize| self.vectors[j].as_ref().is_some_and(|v| v.values.get(i) != 0);
            let holders = &mut self.holders[i];
            holders.retain(|j| targets.binary_search(j).is_err());
            holders.extend(targets.iter().copied().filter(holds));
            holders.sort();
            self.work += holders.len();
            self.stuck[i] = false;
        }
    }
}
