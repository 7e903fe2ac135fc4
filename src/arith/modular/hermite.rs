//! Hermite forms.
//!
//! A vector v is in the lattice of a nonsingular A exactly if v·A⁻¹ is integral. One combination of the
//! columns of A⁻¹ gives a congruence that says nearly as much, with a long modulus and a form that is
//! quickly written down. What it leaves open has, as a rule, a short exponent, and is found by
//! elimination modulo that. The determinant tells when nothing is left (Pauderis and Storjohann, 2013).

use dashu::base::{Abs, DivRemEuclid};

use super::{
    Cost, Solution, Weights, bounds, complement, determinant::over_divisor, howell, solve,
};
use crate::{
    Error, Integer, Result,
    arith::{IntMatrix, euclid, long, scalar, size_reduction},
    job::context::Context,
};

/// The form of the lattice of `rows`, of which those that are `independent` are square and nonsingular.
pub(crate) fn of_full_rank(
    rows: &IntMatrix,
    independent: &[usize],
    ctx: &Context,
) -> Result<IntMatrix> {
    let square = rows.select_rows(independent.iter().copied());
    let mut weights = Weights::of(ctx);
    let Solution { numerators, denominator } = probe(&square, &mut weights, ctx)?;
    let mut residues = numerators.transpose().into_rows().pop().unwrap_or_default();
    let exponent = exponent_left(&square, &residues, &denominator, &mut weights, ctx)?;

    let mut modulus = denominator;
    // The first few of the other rows leave a short modulus for the rest.
    let others = complement(independent, rows.nrows());
    for others in [&others[..others.len().min(3)], &others[others.len().min(3)..]] {
        long::shorten_all(&mut residues, &modulus);
        let column = IntMatrix::from_rows(residues.len(), vec![residues.clone()]);
        for value in rows.select_rows(others.iter().copied()).times_transpose(&column).rows() {
            modulus = euclid::gcd(&modulus, &value[0], ctx)?;
        }
    }
    let form = of_congruence(&residues, &modulus, ctx)?;
    if exponent.is_one() {
        return Ok(form);
    }
    let rest = howell::hermite_form(&inside(rows, &form, ctx)?, &exponent, ctx)?;
    reduced_above_pivots(rest.times(&form), ctx)
}

/// A random combination of the columns of the inverse.
fn probe(square: &IntMatrix, weights: &mut Weights, ctx: &Context) -> Result<Solution> {
    let side = IntMatrix::from_fn(square.nrows(), 1, |_, _| weights.draw().into());
    solve(square, &side, ctx)?
        .ok_or_else(|| Error::Internal("a nonsingular minor proved singular".into()))
}

/// A number that takes every x with x·`residues` ≡ 0 into the lattice of `square`.
fn exponent_left(
    square: &IntMatrix,
    residues: &[Integer],
    modulus: &Integer,
    weights: &mut Weights,
    ctx: &Context,
) -> Result<Integer> {
    let (bound, cost) = (bounds::determinant_bits(square), Cost::of(square, 1, 16));
    let (mut divisor, mut exponent, mut guess) = (modulus.clone(), Integer::ONE, modulus.clone());
    let mut rest = None;
    // Each turn but the first makes the known divisor of the determinant larger.
    loop {
        let missing = bound - scalar::log2(&divisor);
        if missing < 0.99 {
            return Ok(exponent);
        }
        // A short modulus is likely to come again, as in a q-ary lattice.
        let is_repeated = rest.is_none() && scalar::bits(modulus) <= 26 && missing > 64.0;
        if guess.is_one()
            || !is_repeated && missing < 256.0 && cost.of_determinant(missing) < 3.0 * cost.least()
        {
            return Ok(exponent * over_divisor(square, &divisor, missing, ctx)?.abs());
        }
        let own = match rest {
            Some((rows, form)) => inside(&rows, &form, ctx)?,
            None => inside(square, &of_congruence(residues, modulus, ctx)?, ctx)?,
        };
        if !is_repeated {
            guess = probe(&own, weights, ctx)?.denominator;
        }
        let form = if guess.is_one() {
            IntMatrix::default()
        } else {
            howell::hermite_form(&own, &guess, ctx)?
        };
        let pivots: Vec<Integer> = (0..form.nrows()).map(|i| form[(i, i)].clone()).collect();
        divisor = long::product(&divisor, &long::product_of(&pivots));
        exponent *= &guess;
        rest = Some((own, form));
    }
}

/// The form of all x with x·`residues` ≡ 0.
fn of_congruence(residues: &[Integer], modulus: &Integer, ctx: &Context) -> Result<IntMatrix> {
    let n = residues.len();
    let mut form = IntMatrix::identity(n);
    // The gcd of the modulus and the later residues. The columns at which it fell have a pivot
    // above 1; each is kept with the new gcd g and a u with u·residue ≡ g modulo the old one.
    let (mut later, mut falls) = (modulus.clone(), Vec::new());
    for (j, residue) in residues.iter().enumerate().rev() {
        ctx.poll()?;
        let (gcd, inverse) = euclid::gcd_and_inverse(residue, &later, ctx)?;
        if gcd != later {
            form[(j, j)] = long::divide(std::mem::replace(&mut later, gcd.clone()), &gcd).0;
            falls.push((j, gcd, inverse));
        }
    }
    let mut sums: Vec<Integer> =
        (0..n).map(|i| -long::product(&form[(i, i)], &residues[i])).collect();
    while let Some((j, gcd, inverse)) = falls.pop() {
        ctx.poll()?;
        let mut entries = long::divide_all(&mut sums[..j].to_vec(), &gcd);
        long::shorten_all(&mut entries, &form[(j, j)]);
        entries = long::multiples(entries, &inverse);
        long::divide_all(&mut entries, &form[(j, j)]);
        if !falls.is_empty() {
            long::subtract_multiple(&mut sums, &residues[j], &entries);
        }
        form.rows_mut().zip(entries).for_each(|(row, x)| row[j] = x);
    }
    Ok(form)
}

/// The form of `rows`, if each that is not zero starts in a column of its own.
pub(crate) fn of_echelon(rows: &IntMatrix, ctx: &Context) -> Result<Option<IntMatrix>> {
    let start = |(i, row): (usize, &[Integer])| Some((row.iter().position(|x| !x.is_zero())?, i));
    let mut starts: Vec<(usize, usize)> = rows.rows().enumerate().filter_map(start).collect();
    starts.sort_unstable();
    if starts.windows(2).any(|pair| pair[0].0 == pair[1].0) {
        return Ok(None);
    }
    reduced_above_pivots(rows.select_rows(starts.into_iter().map(|(_, i)| i)), ctx).map(Some)
}

/// The form of rows that are in echelon form, and not zero. Finished rows are mostly zeros.
fn reduced_above_pivots(mut rows: IntMatrix, ctx: &Context) -> Result<IntMatrix> {
    let mut finished: Vec<(&[Integer], Vec<usize>)> = Vec::new();
    for row in rows.rows_mut().rev() {
        ctx.poll()?;
        if row.iter().find(|x| !x.is_zero()).is_some_and(|x| *x < Integer::ZERO) {
            row.iter_mut().for_each(|x| *x = -std::mem::take(x));
        }
        for (source, used) in finished.iter().rev() {
            let (entry, pivot) = (&mut row[used[0]], &source[used[0]]);
            if *entry < Integer::ZERO || *entry >= *pivot {
                let (quotient, rest) = std::mem::take(entry).div_rem_euclid(pivot);
                *entry = rest.into();
                used[1..].iter().for_each(|&j| row[j] -= long::product(&quotient, &source[j]));
            }
        }
        finished.push((row, (0..row.len()).filter(|&j| !row[j].is_zero()).collect()));
    }
    Ok(rows)
}

/// The coordinates of `rows` in a square Hermite `form`. They are rounded where they are no integers.
pub(crate) fn inside(rows: &IntMatrix, form: &IntMatrix, ctx: &Context) -> Result<IntMatrix> {
    // Above a pivot of 1 there are only zeros, so such a column holds its coordinates already.
    let (units, mut others): (Vec<usize>, Vec<usize>) =
        (0..form.nrows()).partition(|&j| form[(j, j)].is_one());
    others.reverse();
    let part = |rows: &[usize]| {
        IntMatrix::from_fn(rows.len(), others.len(), |i, j| form[(rows[i], others[j])].clone())
    };
    let mut rest = rows.select_columns(others.iter().copied());
    rest.subtract_at((0, 0), rows.select_columns(units.iter().copied()).times(&part(&units)));
    let quotients = size_reduction::divide(&mut rest, &part(&others), ctx)?;
    let mut coordinates = rows.clone();
    for (row, quotients) in coordinates.rows_mut().zip(quotients.into_rows()) {
        others.iter().zip(quotients).for_each(|(&j, x)| row[j] = x);
    }
    Ok(coordinates)
}
