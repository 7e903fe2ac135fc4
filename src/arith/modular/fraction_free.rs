//! Fraction-free Gauss–Jordan elimination (Bareiss, 1968). It needs no lucky prime and its cost is
//! quasi-linear in the entries' length, so it serves few rows of long entries, and as a last resort.

use super::{
    answers::{Echelon, RankProfile, Solution, complement},
    elimination::permutation_sign,
};
use crate::{
    Integer, Result,
    arith::{IntMatrix, long, scalar},
    job::{context::Context, parallel},
};

/// The reduced rows, times `minor`, in the order in which they were found.
struct Reduced {
    rows: Vec<Vec<Integer>>,
    pivots: RankProfile,
    /// The determinant of the pivots' rows and columns, in that order.
    minor: Integer,
}

fn reduce(matrix: &IntMatrix, ctx: &Context) -> Result<Reduced> {
    let mut rows: Vec<Vec<Integer>> = Vec::new();
    let (mut pivots, mut minor) = (RankProfile::default(), Integer::ONE);
    for (i, input) in matrix.rows().enumerate() {
        if rows.len() == matrix.ncols() {
            break;
        }
        let mut new: Vec<Integer> = input.iter().map(|x| long::product(x, &minor)).collect();
        for (row, &column) in rows.iter().zip(&pivots.columns) {
            ctx.poll()?;
            long::subtract_multiple(&mut new, &input[column], row);
        }
        let Some(column) = new.iter().position(|x| !x.is_zero()) else { continue };
        let long = scalar::bits(&new[column]) > 2000;
        let updates = parallel::map(long, rows.iter_mut().zip(&pivots.columns), |(row, &own)| {
            let factor = row[column].clone();
            for (j, (x, y)) in row.iter_mut().zip(&new).enumerate() {
                if long {
                    ctx.poll()?;
                }
                *x = match j {
                    _ if j == own => new[column].clone(),
                    _ if j == column => Integer::ZERO,
                    _ => {
                        long::divide(
                            long::product(x, &new[column]) - long::product(&factor, y),
                            &minor,
                        )
                        .0
                    }
                };
            }
            Ok(())
        });
        updates.into_iter().collect::<Result<()>>()?;
        minor = new[column].clone();
        rows.push(new);
        pivots.rows.push(i);
        pivots.columns.push(column);
    }
    Ok(Reduced { rows, pivots, minor })
}

pub(super) fn echelon(matrix: &IntMatrix, ctx: &Context) -> Result<Echelon> {
    let Reduced { rows, pivots: mut profile, minor } = reduce(matrix, ctx)?;
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_unstable_by_key(|&i| profile.columns[i]);
    profile.columns.sort_unstable();
    let free = complement(&profile.columns, matrix.ncols());
    let numerators = IntMatrix::from_fn(rows.len(), free.len(), |i, j| {
        &rows[order[i]][free[j]] * minor.signum()
    });
    let solution = Solution::in_lowest_terms(numerators, &minor * minor.signum(), ctx)?;
    Ok(Echelon { profile, free, solution })
}

pub(super) fn determinant(matrix: &IntMatrix, ctx: &Context) -> Result<Integer> {
    let Reduced { rows, pivots, minor } = reduce(matrix, ctx)?;
    if rows.len() < matrix.nrows() {
        return Ok(Integer::ZERO);
    }
    Ok(minor * permutation_sign(pivots.columns))
}
