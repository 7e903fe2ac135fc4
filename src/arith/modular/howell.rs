//! A triangular form of a matrix's rows modulo any number, after Howell (1986).

use dashu::base::{DivRem, DivRemEuclid, ExtendedGcd, Gcd};

use super::{Modulus, elimination::eliminate, residues::Residues};
use crate::{
    Integer, Result,
    arith::{IntMatrix, scalar},
    job::{context::Context, parallel},
};

/// How many entries of a row are tried in search of a unit.
const CANDIDATES: usize = 16;
/// A step on rows of fewer bits in all is not worth a second thread.
const PARALLEL_BITS: usize = 1 << 20;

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
    let mut waiting: Vec<Vec<Integer>> =
        matrix.rows().map(|row| Residues::new(row, modulus)).collect();
    let (mut rows, mut columns) = (Vec::new(), Vec::new());
    // Each turn clears one more column of the waiting rows.
    loop {
        waiting.retain(|row| !scalar::is_zero(row));
        let Some(column) = waiting.first().map(|row| best_column(row, modulus)) else {
            let rows = IntMatrix::from_rows(matrix.ncols(), rows);
            return Ok(Howell { rows, columns, diagonal: false });
        };
        let (mut row, pivot) = clear_column(&mut waiting, (column, 0), (modulus, modulus), ctx)?;
        row[column] = pivot;
        rows.push(row);
        columns.push(column);
    }
}

/// The Hermite form of the lattice that the rows of `matrix` and `modulus`·Zⁿ generate.
pub(super) fn hermite_form(
    matrix: &IntMatrix,
    modulus: &Integer,
    ctx: &Context,
) -> Result<IntMatrix> {
    match Modulus::new(modulus) {
        Some(word) => hermite_form_in::<Vec<f64>>(matrix, (modulus, &word), ctx),
        None => hermite_form_in::<Vec<Integer>>(matrix, (modulus, modulus), ctx),
    }
}

fn hermite_form_in<R: Residues>(
    matrix: &IntMatrix,
    moduli: (&Integer, &R::Ring),
    ctx: &Context,
) -> Result<IntMatrix> {
    let (n, (modulus, ring)) = (matrix.ncols(), moduli);
    let mut waiting: Vec<R> = matrix.rows().map(|row| R::new(row, ring)).collect();
    let (mut form, mut earlier) = (IntMatrix::zeros(n, n), Vec::<(usize, R)>::new());
    for j in 0..n {
        let (own, pivot) = clear_column(&mut waiting, (j, j + 1), moduli, ctx)?;
        let worthwhile = earlier.len() * (n - j) * (scalar::bits(modulus) + 8) > PARALLEL_BITS;
        let rests = parallel::map(worthwhile, &mut earlier, |(i, row)| {
            let (quotient, rest) = row.entry(j).div_rem_euclid(&pivot);
            if !quotient.is_zero() && pivot != *modulus {
                row.subtract(&quotient, &own, j + 1, ring);
            }
            (*i, rest)
        });
        rests.into_iter().for_each(|(i, rest)| form[(i, j)] = rest.into());
        if pivot != *modulus {
            earlier.push((j, own));
        }
        form[(j, j)] = pivot;
    }
    Ok(form)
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

/// Unimodular steps on `waiting` and N times a unit vector, from place `start` on, that leave a single
/// row with an entry in `column`. Gives that row and that entry, a positive divisor of N.
fn clear_column<R: Residues>(
    waiting: &mut [R],
    (column, start): (usize, usize),
    (modulus, ring): (&Integer, &R::Ring),
    ctx: &Context,
) -> Result<(R, Integer)> {
    let width = waiting.first().map_or(0, R::len);
    let (mut own, mut pivot) = (R::new(&vec![Integer::ZERO; width], ring), modulus.clone());
    let mut multiples = Vec::new();
    for row in waiting {
        let entry = row.entry(column);
        if entry.is_zero() {
            continue;
        }
        if pivot.is_one() {
            multiples.push((entry, row));
            continue;
        }
        ctx.poll()?;
        let (quotient, rest) = (&entry).div_rem(&pivot);
        if rest.is_zero() {
            row.subtract(&quotient, &own, start, ring);
        } else {
            let (gcd, s, t) = (&entry).gcd_ext(&pivot);
            row.combine(&mut own, [[&pivot / &gcd, -(entry / &gcd)], [s, t]], start, ring);
            pivot = gcd.into();
        }
        row.clear(column);
    }
    let worthwhile =
        multiples.len() * (width - start.min(width)) * (scalar::bits(modulus) + 8) > PARALLEL_BITS;
    let done = parallel::map(worthwhile, multiples, |(entry, row)| {
        row.subtract(&entry, &own, start, ring);
        row.clear(column);
        if scalar::bits(modulus) > 1000 { ctx.poll() } else { Ok(()) }
    });
    done.into_iter().collect::<Result<()>>().map(|()| (own, pivot))
}
