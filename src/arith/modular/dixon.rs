//! Rational solutions by p-adic lifting.
//!
//! The sides are first lifted as far as they are long, which leaves short ones. One random combination
//! of those is lifted until its denominator shows. All sides, times that denominator, are then lifted
//! until nothing is left of them, which proves the answer.

use super::{
    Modulus, Solution, Weights,
    bounds::hadamard_bits,
    cost::BATCH,
    lifting::{Lifting, System, balanced_digits},
    reconstruct::{self, SPARE_BITS},
};
use crate::{
    Integer, Result,
    arith::{IntMatrix, long, scalar},
    job::{context::Context, memory, parallel},
};

/// Each combination misses a given prime of the denominator at most three times in four.
const COMBINATIONS: usize = 60;

/// `None` if no denominator shows within `patience` digits, if `prime` is unlucky or if, against
/// all odds, every combination is.
pub(super) fn by_lifting(
    matrix: &IntMatrix,
    sides: &IntMatrix,
    prime: Modulus,
    patience: usize,
    ctx: &Context,
) -> Result<Option<Solution>> {
    let Some(system) = System::new(matrix, prime, ctx)? else { return Ok(None) };
    let mut determinant_bits = None;
    let mut weights = Weights::of(ctx);
    // Invariant: matrix·numerators + place·rest = denominator·sides.
    let mut numerators = IntMatrix::zeros(sides.nrows(), sides.ncols());
    let (mut denominator, mut place, mut rest) = (Integer::ONE, Integer::ONE, sides.clone());
    for _ in 0..COMBINATIONS {
        if rest.is_zero() {
            return Solution::in_lowest_terms(numerators, denominator, ctx).map(Some);
        }
        // Only false guesses can have made the denominator longer than the determinant.
        if determinant_bits.is_some_and(|bits| scalar::bits(&denominator) > bits) {
            break;
        }
        let own = prime.digits_for(rest.max_bits()) + 1;
        let (steps, scale) = if place.is_one() && own > 2 * system.length() + 4 && own <= patience {
            (own, Integer::ONE)
        } else {
            let bits = *determinant_bits.get_or_insert_with(|| hadamard_bits(matrix));
            let Some((sample, scale)) = probe(&system, &rest, bits, patience, &mut weights, ctx)?
            else {
                break;
            };
            (prime.digits_for(scalar::bits(&sample).max(scalar::bits(&scale))) + 1, scale)
        };
        let (found, left) = lift_all(&system, &rest, &scale, steps, ctx)?;
        if place.is_one() {
            numerators = found;
        } else {
            for (x, y) in numerators.rows_mut().flatten().zip(found.rows().flatten()) {
                *x = long::product(x, &scale) + long::product(y, &place);
            }
        }
        denominator *= scale;
        place = long::product(&place, &long::power(prime.value(), steps));
        rest = left;
    }
    Ok(None)
}

/// Very likely, a random combination of the entries of A⁻¹·`sides`, as a fraction.
fn probe(
    system: &System,
    sides: &IntMatrix,
    determinant_bits: usize,
    patience: usize,
    weights: &mut Weights,
    ctx: &Context,
) -> Result<Option<(Integer, Integer)>> {
    let (n, m, prime) = (sides.nrows(), sides.ncols(), system.prime);
    // A single side needs no weight, which could only hide a factor.
    let mix: Vec<Integer> = (0..m).map(|_| if m > 1 { weights.draw() } else { 1 }.into()).collect();
    let side = IntMatrix::from_fn(n, 1, |i, _| scalar::dot(sides.row(i), &mix));
    let mix: Vec<f64> = (0..n).map(|_| f64::from(weights.draw() >> 4)).collect();
    // Cramer's rule bounds the numerator, with 2¹²·n² for the weights and the sums.
    let numerator_bits = determinant_bits + side.max_bits() + 14 + 2 * n.ilog2() as usize;
    let enough = prime.digits_for(numerator_bits + determinant_bits + 2 * SPARE_BITS + 4);
    let enough = enough.min(patience);
    let mut lifting = Lifting::new(system, &side, 0..1, None, ctx)?;
    let radix = prime.radix(enough);
    let (mut digits, mut carry) = (Vec::new(), 0.0);
    for halvings in (0..=(enough / 4).max(1).ilog2()).rev() {
        while digits.len() < enough >> halvings {
            ctx.poll()?;
            let sum: f64 = lifting.step().data().iter().zip(&mix).map(|(x, w)| x * w).sum();
            let (quotient, digit) = prime.divide(sum + carry);
            digits.push(digit as f32);
            carry = quotient;
        }
        let residue = radix.integers(&digits, digits.len()).swap_remove(0);
        let modulus = long::power(prime.value(), digits.len());
        let length = scalar::bits(&modulus);
        let share = (length / 2).max(length.saturating_sub(determinant_bits + SPARE_BITS));
        if let Some(fraction) = reconstruct::fraction(&residue, &modulus, share, ctx)? {
            return Ok(Some(fraction));
        }
    }
    Ok(None)
}

/// The X and R with A·X + p^steps·R = scale·sides. `steps` must cover the digits of `scale`.
fn lift_all(
    system: &System,
    sides: &IntMatrix,
    scale: &Integer,
    steps: usize,
    ctx: &Context,
) -> Result<(IntMatrix, IntMatrix)> {
    let (n, m, prime) = (sides.nrows(), sides.ncols(), system.prime);
    let radix = prime.radix(steps);
    let is_plain = scale.is_one() && prime.digits_for(sides.max_bits()) <= steps;
    let scale = (!is_plain).then(|| balanced_digits([scale].into_iter(), &radix, prime, steps));
    let batch = m.div_ceil(m.div_ceil(BATCH).next_multiple_of(2));
    let worthwhile = n * m * steps > 5000;
    let batches = parallel::map(worthwhile, (0..m).step_by(batch), |start| {
        let columns = start..m.min(start + batch);
        memory::claim(2 * size_of::<f32>() * columns.len() * n * steps);
        let mut history = vec![0f32; columns.len() * n * steps];
        let mut lifting = Lifting::new(system, sides, columns, scale.as_deref(), ctx)?;
        for step in 0..steps {
            ctx.poll()?;
            let places = history[step..].iter_mut().step_by(steps);
            places.zip(lifting.step().data()).for_each(|(place, &x)| *place = x as f32);
        }
        let numbers = (history.len() / steps).div_ceil(2).min((1 << 16) / steps + 8);
        let found = parallel::map(worthwhile, history.chunks(numbers * steps), |digits| {
            ctx.poll().map(|()| radix.integers(digits, steps))
        });
        let found = found.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten();
        Ok(found.zip(lifting.residuals()))
    });
    let (mut found, mut left) = (IntMatrix::zeros(n, m), IntMatrix::zeros(n, m));
    let entries = batches.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten();
    for (at, (x, residual)) in entries.enumerate() {
        (found[(at % n, at / n)], left[(at % n, at / n)]) = (x, residual);
    }
    Ok((found, left))
}
