//! A triangular form of a matrix's rows modulo any number, after Howell (1986).

use dashu::base::{ExtendedGcd, Gcd};

use super::{Modulus, elimination::eliminate};
use crate::{
    Integer, Result,
    arith::{IntMatrix, scalar},
    context::Context,
};

/// How many entries of a row are tried in search of a unit.
const CANDIDATES: usize = 16;

/// Together with N·eⱼ for the columns j without a pivot, `rows` are a basis of the lattice that
/// the input's rows and N·Zⁿ generate. Row i is zero at the pivots of the rows before it.
pub(crate) struct Howell {
    pub rows: IntMatrix,
    /// The pivots' columns. Each pivot is a positive proper divisor of N.
    pub columns: Vec<usize>,
    /// Whether every pivot is known to be 1, and alone in its column.
    pub diagonal: bool,
}

impl Howell {
    /// N over each pivot. Their product is the number of combinations of the rows modulo N.
    pub fn orders(&self, modulus: &Integer) -> Vec<Integer> {
        self.rows.rows().zip(&self.columns).map(|(row, &j)| modulus / &row[j]).collect()
    }
}

/// The form of `matrix` modulo `modulus`, which must be at least 1.
pub(crate) fn howell(matrix: &IntMatrix, modulus: &Integer, ctx: &Context) -> Result<Howell> {
    if let Some(word) = Modulus::new(modulus) {
        let mut residues = word.residues(matrix);
        if let Some(pivots) = eliminate(&mut residues, word, ctx)? {
            let columns: Vec<usize> = pivots.iter().map(|pivot| pivot.column).collect();
            let rows = IntMatrix::from_fn(columns.len(), matrix.ncols(), |i, j| {
                // Modulo 2 a pivot may read −1.
                if j == columns[i] { Integer::ONE } else { (residues[(i, j)] as i64).into() }
            });
            return Ok(Howell { rows, columns, diagonal: true });
        }
    }
    let residues = |row: &[Integer]| row.iter().map(|x| x % modulus).collect();
    let mut waiting: Vec<Vec<Integer>> = matrix.rows().map(residues).collect();
    let (mut rows, mut columns) = (Vec::new(), Vec::new());
    // Each turn clears one more column of the waiting rows.
    loop {
        waiting.retain(|row| !scalar::is_zero(row));
        let Some(column) = waiting.first().map(|row| best_column(row, modulus)) else {
            let rows = IntMatrix::from_rows(matrix.ncols(), rows);
            return Ok(Howell { rows, columns, diagonal: false });
        };
        let mut pivot = vec![Integer::ZERO; matrix.ncols()];
        pivot[column] = modulus.clone();
        for row in waiting.iter_mut().filter(|row| !row[column].is_zero()) {
            clear(row, &mut pivot, column, modulus, ctx)?;
        }
        rows.push(pivot);
        columns.push(column);
    }
}

/// The column of a unit or, failing that, of an entry that has little in common with the modulus.
fn best_column(row: &[Integer], modulus: &Integer) -> usize {
    let mut best = (modulus.clone(), 0);
    for (j, x) in row.iter().enumerate().filter(|(_, x)| !x.is_zero()).take(CANDIDATES) {
        best = best.min((x.gcd(modulus).into(), j));
        if best.0.is_one() {
            break;
        }
    }
    best.1
}

/// A unimodular step on the two rows that leaves zero and the gcd in `column`.
fn clear(
    row: &mut [Integer],
    pivot: &mut [Integer],
    column: usize,
    modulus: &Integer,
    ctx: &Context,
) -> Result<()> {
    let (a, b) = (row[column].clone(), pivot[column].clone());
    let long = scalar::bits(modulus) > 10_000;
    ctx.poll()?;
    if (&a % &b).is_zero() {
        let quotient = a / b;
        for (x, y) in row.iter_mut().zip(&*pivot).filter(|(_, y)| !y.is_zero()) {
            if long {
                ctx.poll()?;
            }
            *x = (&*x - &quotient * y) % modulus;
        }
        return Ok(());
    }
    let (gcd, s, t) = (&a).gcd_ext(&b);
    let (a, b) = (a / &gcd, b / &gcd % modulus);
    for (x, y) in row.iter_mut().zip(&mut *pivot) {
        if long {
            ctx.poll()?;
        }
        (*x, *y) = ((&b * &*x - &a * &*y) % modulus, (&s * &*x + &t * &*y) % modulus);
    }
    pivot[column] = gcd.into();
    Ok(())
}
