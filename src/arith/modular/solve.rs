//! Rational solutions of a nonsingular system.
//!
//! One random combination of the right-hand sides is lifted until its denominator shows. All sides,
//! times that denominator, are then lifted until nothing is left of them, which proves the answer.

use dashu::base::Gcd;

use super::{
    Modulus, Weights,
    cost::{BATCH, Cost},
    determinant::hadamard_bits,
    fraction_free,
    lifting::{Lifting, System},
    radix::Radix,
    rank_profile,
    reconstruct::{self, SPARE_BITS},
};
use crate::{
    Integer, Result,
    arith::{IntMatrix, scalar},
    context::Context,
    parallel,
};

/// Each combination misses a given prime of the denominator at most three times in four.
const COMBINATIONS: usize = 200;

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
            common = (&common).gcd(x).into();
        }
        if !common.is_one() {
            numerators.rows_mut().flatten().for_each(|x| *x /= &common);
        }
        Ok(Self { numerators, denominator: denominator / common })
    }
}

/// The X with `matrix`·X = `sides`, for a square matrix; `None` if it is singular. Either is proved.
pub(crate) fn solve(
    matrix: &IntMatrix,
    sides: &IntMatrix,
    ctx: &Context,
) -> Result<Option<Solution>> {
    let n = matrix.nrows();
    let cost = Cost::new(n, sides.ncols(), matrix.max_bits(), sides.max_bits());
    if cost.lifting_pays() {
        for (attempt, prime) in Modulus::primes(n).enumerate() {
            if let Some(solution) = by_lifting(matrix, sides, prime, usize::MAX, ctx)? {
                return Ok(Some(solution));
            }
            if attempt == 0 && rank_profile(matrix, ctx)?.rank() < n {
                return Ok(None);
            }
        }
    } else if let Some(patience) = cost.digits_worth_trying()
        && let Some(prime) = Modulus::primes(n).next()
        && let Some(solution) = by_lifting(matrix, sides, prime, patience, ctx)?
    {
        return Ok(Some(solution));
    }
    let echelon = fraction_free::echelon(&matrix.clone().beside(sides.clone()), ctx)?;
    Ok(echelon.profile.columns.iter().copied().eq(0..n).then_some(echelon.solution))
}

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
    let determinant_bits = hadamard_bits(matrix);
    let mut weights = Weights::default();
    // Invariant: matrix·numerators + place·rest = denominator·sides.
    let mut numerators = IntMatrix::zeros(sides.nrows(), sides.ncols());
    let (mut denominator, mut place, mut rest) = (Integer::ONE, Integer::ONE, sides.clone());
    for _ in 0..COMBINATIONS {
        if rest.is_zero() {
            return Solution::in_lowest_terms(numerators, denominator, ctx).map(Some);
        }
        let probed = probe(&system, &rest, determinant_bits, patience, &mut weights, ctx)?;
        let Some((sample, scale)) = probed else { break };
        let steps = Radix::length(prime, scalar::bits(&sample).max(scalar::bits(&scale))) + 1;
        let (found, left) = lift_all(&system, &rest, &scale, steps, ctx)?;
        for (x, y) in numerators.rows_mut().flatten().zip(found.into_rows().into_iter().flatten()) {
            *x = &*x * &scale + y * &place;
        }
        denominator *= scale;
        place *= Integer::from(prime.value()).pow(steps);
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
    let enough = Radix::length(prime, numerator_bits + determinant_bits + 2 * SPARE_BITS + 4);
    let enough = enough.min(patience);
    let mut lifting = Lifting::new(system, &side, 0..1, vec![1.0], ctx)?;
    let (mut digits, mut carry) = (Vec::new(), 0.0);
    for halvings in (0..=(enough / 4).max(1).ilog2()).rev() {
        while digits.len() < enough >> halvings {
            ctx.poll()?;
            let sum: f64 = lifting.step().data().iter().zip(&mix).map(|(x, w)| x * w).sum();
            let (quotient, digit) = prime.divide(sum + carry);
            digits.push(digit);
            carry = quotient;
        }
        let residue = Radix::new(prime, digits.len()).integer(&digits);
        let modulus = Integer::from(prime.value()).pow(digits.len());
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
    let (n, m) = (sides.nrows(), sides.ncols());
    let radix = Radix::new(system.prime, steps);
    let mut scale_digits = vec![0.0; steps];
    radix.write_digits(scale, &mut scale_digits);
    let batch = m.div_ceil(m.div_ceil(BATCH).next_multiple_of(2));
    let worthwhile = n * m * steps > 5000;
    let batches = parallel::map(worthwhile, (0..m).step_by(batch), |start| {
        let columns = start..m.min(start + batch);
        let count = columns.len() * n;
        let mut lifting = Lifting::new(system, sides, columns, scale_digits.clone(), ctx)?;
        let mut history: Vec<f32> = Vec::with_capacity(steps * count);
        for _ in 0..steps {
            ctx.poll()?;
            history.extend(lifting.step().data().iter().map(|&x| x as f32));
        }
        let entries = parallel::map(worthwhile, 0..count, |at| {
            if at % n == 0 || steps > 1000 {
                ctx.poll()?;
            }
            let digits: Vec<f64> = history[at..].iter().step_by(count).map(|&x| x.into()).collect();
            Ok((radix.integer(&digits), lifting.residual(at / n, at % n)))
        });
        entries.into_iter().collect::<Result<Vec<_>>>()
    });
    let (mut found, mut left) = (IntMatrix::zeros(n, m), IntMatrix::zeros(n, m));
    let entries = batches.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten();
    for (at, (x, residual)) in entries.enumerate() {
        (found[(at % n, at / n)], left[(at % n, at / n)]) = (x, residual);
    }
    Ok((found, left))
}
