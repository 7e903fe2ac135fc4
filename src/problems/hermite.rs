//! The Hermite form of a nonsingular matrix, from the congruences that define its lattice.
//!
//! A vector v is in the lattice of A exactly if v·A⁻¹ is integral. A few combinations of the
//! columns of A⁻¹ nearly always say as much, and the determinant tells whether they do.

use dashu::base::{Abs, DivEuclid, ExtendedGcd, RemEuclid};

use super::{failed, generators};
use crate::{
    Integer, Result,
    arith::{IntMatrix, modular, scalar},
    context::Context,
};

/// The combinations that are tried before all the columns are.
const COMBINATIONS: usize = 8;

pub(super) fn of_nonsingular(matrix: &IntMatrix, ctx: &Context) -> Result<IntMatrix> {
    let n = matrix.nrows();
    let determinant = modular::determinant(matrix, ctx)?.abs();
    let mut form = IntMatrix::identity(n);
    let is_complete =
        |form: &IntMatrix| (0..n).map(|i| &form[(i, i)]).product::<Integer>() == determinant;
    let mut weights = modular::Weights::default();
    let combinations = IntMatrix::from_fn(n, COMBINATIONS.min(n), |_, _| weights.draw().into());
    for sides in [combinations, IntMatrix::identity(n)] {
        if is_complete(&form) {
            break;
        }
        let dual = generators::divide(matrix, &sides, ctx)?;
        for congruence in dual.numerators.transpose().rows() {
            ctx.poll()?;
            let residues = form.rows().map(|row| scalar::dot(row, congruence) % &dual.denominator);
            let residues: Vec<Integer> = residues.collect();
            if !scalar::is_zero(&residues) {
                form = product(&of_congruence(&residues, &dual.denominator, ctx)?, &form, ctx)?;
            }
        }
    }
    if is_complete(&form) { Ok(form) } else { Err(failed("the form has the right determinant")) }
}

/// The Hermite form of all x with x·`residues` ≡ 0.
fn of_congruence(residues: &[Integer], modulus: &Integer, ctx: &Context) -> Result<IntMatrix> {
    let n = residues.len();
    let mut form = IntMatrix::zeros(n, n);
    // The gcd of the modulus and the later residues. The columns at which it fell have a pivot
    // above 1; each is kept with the new gcd g and a u with u·residue ≡ g modulo the old one.
    let mut later = modulus.clone();
    let mut falls: Vec<(usize, Integer, Integer)> = Vec::new();
    for (i, residue) in residues.iter().enumerate().rev() {
        ctx.poll()?;
        let (gcd, inverse, _) = residue.rem_euclid(&later).gcd_ext(later.clone());
        let gcd = Integer::from(gcd);
        form[(i, i)] = &later / &gcd;
        let mut sum = &form[(i, i)] * residue;
        for (j, gcd, inverse) in falls.iter().rev() {
            let entry = Integer::from((-(&sum / gcd) * inverse).rem_euclid(&form[(*j, *j)]));
            sum += &entry * &residues[*j];
            form[(i, *j)] = entry;
        }
        if gcd != later {
            falls.push((i, gcd.clone(), inverse));
            later = gcd;
        }
    }
    Ok(form)
}

/// The Hermite form of `left`·`right`, for two Hermite forms. Their rows are mostly zeros.
fn product(left: &IntMatrix, right: &IntMatrix, ctx: &Context) -> Result<IntMatrix> {
    let n = left.nrows();
    let mut rows = IntMatrix::zeros(n, n).into_rows();
    for i in (0..n).rev() {
        ctx.poll()?;
        let (upper, lower) = rows.split_at_mut(i + 1);
        let row = &mut upper[i];
        for (factor, source) in left.row(i).iter().zip(right.rows()).filter(|(x, _)| !x.is_zero()) {
            scalar::subtract_multiple(row, &-factor, source);
        }
        for (j, reduced) in (i + 1..n).zip(lower) {
            let quotient = (&row[j]).div_euclid(&reduced[j]);
            if !quotient.is_zero() {
                scalar::subtract_multiple(&mut row[j..], &quotient, &reduced[j..]);
            }
        }
    }
    Ok(IntMatrix::from_rows(n, rows))
}
