//! Reducing vectors against a reduced basis, however long they are.

use super::{
    Halt, Step,
    factor::Scaled,
    picture::to_planes,
    seysen::round_off,
};
use crate::{
    arith::{
        IntMatrix, Planes,
        cholesky::{Cholesky, gram_bits},
        float::{Floats, largest, power_of_two},
        qr, scalar,
    },
    context::Context,
};

/// Coefficients are taken in doubles this many bits at a time.
const DOUBLE_BITS: i64 = 44;
/// Longer coefficients than this are found faster in a few long steps.
const LONG_BITS: i64 = 400;

/// The integer combinations of `basis` that leave each target with Gram–Schmidt coefficients of at
/// most about 1/2. Only the first `width` columns are measured.
pub(super) fn nearest_combinations(
    basis: &IntMatrix,
    targets: &IntMatrix,
    width: usize,
    ctx: &Context,
) -> Step<IntMatrix> {
    // Inner products ignore whatever part of a target is orthogonal to the basis.
    let support: Vec<usize> = (0..width).filter(|&j| basis.rows().any(|row| !row[j].is_zero())).collect();
    let basis = basis.select_columns(support.iter().copied());
    let gram = basis.times_transpose(&basis);
    let products = Planes::from_int(&targets.select_columns(support).times_transpose(&basis));
    let sizes: Vec<i64> = (0..gram.nrows()).map(|i| scalar::bits(&gram[(i, i)]) as i64).collect();
    let (least, most) = (*sizes.iter().min().unwrap_or(&0), *sizes.iter().max().unwrap_or(&0));
    let mut state = Descent {
        combinations: Planes::zeros(targets.nrows(), basis.nrows(), 0),
        products,
        gram: Planes::from_int(&gram),
        least,
        ctx,
    };
    let done = state.excess() <= LONG_BITS && most - least <= 40 && state.descend_in_doubles(&basis)?;
    if !done {
        state.descend_precisely(&gram, (most - least) as usize)?;
    }
    Ok(state.combinations.to_int())
}

/// `products` are the inner products of the basis with the targets less `combinations` of it.
struct Descent<'a> {
    combinations: Planes,
    products: Planes,
    gram: Planes,
    /// The bit length of the least diagonal entry of `gram`.
    least: i64,
    ctx: &'a Context,
}

impl Descent<'_> {
    /// The bit length of the coefficients still to be found, roughly.
    fn excess(&self) -> i64 {
        (self.products.bits() as i64 - self.least).max(0)
    }

    fn take(&mut self, step: &Planes) -> Step<()> {
        self.products = self.products.minus(&step.times(&self.gram));
        self.combinations = self.combinations.plus(step);
        Ok(self.ctx.poll()?)
    }

    /// False if doubles cannot resolve this basis.
    fn descend_in_doubles(&mut self, basis: &IntMatrix) -> Step<bool> {
        let n = basis.nrows();
        let factor = Scaled::new(basis, n, basis.ncols()).factor();
        let mut lower = factor.lower;
        for (i, exponent) in factor.exponents.iter().enumerate() {
            let scale = power_of_two(exponent - self.least / 2);
            lower.row_mut(i).iter_mut().for_each(|x| *x *= scale);
        }
        let (mut dual, mut mu) = (qr::lower_inverse(&lower), Floats::zeros(n, n));
        // Inner products go through the inverse twice, and so square its errors.
        let error = (largest(dual.view()) * largest(lower.view())).powi(2) * f64::EPSILON;
        if error.is_nan() || error > 1e-4 {
            return Ok(false);
        }
        for i in 0..n {
            dual.row_mut(i).iter_mut().for_each(|x| *x /= lower[(i, i)]);
            (0..i).for_each(|j| mu[(i, j)] = lower[(i, j)] / lower[(j, j)]);
        }
        let unit = self.least / 2 * 2;
        self.descend(&mu, error, |products| {
            let (values, shifts) = leading_bits(products, unit);
            (Floats::product(values.view().subcols(0, n), dual.view().transpose()), shifts)
        })
    }

    fn descend_precisely(&mut self, gram: &IntMatrix, spread: usize) -> Step<()> {
        let (n, excess) = (gram.nrows(), self.excess() as usize);
        // Like long division: the divisor's own length at a time, but in a bounded number of steps.
        let gain = excess.min((self.least as usize / 2).max(excess / 8).max(1000)) + 64;
        let start = gain + spread + n / 4 + 32;
        let Cholesky { lower, inverse, precision } =
            Cholesky::accurate(gram, gain, start, 8 * (start + n), self.ctx)?.ok_or(Halt::Stalled)?;
        let unit = (gram_bits(gram) + precision) as i64;

        if excess as i64 > 2 * DOUBLE_BITS {
            let gram_inverse = inverse.transpose().times(&inverse).shifted(-(precision as i64));
            let gram_inverse = Planes::from_int(&gram_inverse);
            let mut before = i64::MAX;
            while self.excess() > DOUBLE_BITS && self.excess() + DOUBLE_BITS < before {
                before = self.excess();
                let cut = (self.products.bits() as i64 - precision as i64).max(0);
                let step = self.products.shifted(|_| -cut).times(&gram_inverse);
                let zeros = (before - precision as i64).max(0);
                self.take(&step.shifted(|_| cut - unit - zeros).shifted(|_| zeros))?;
            }
        }

        let mut mu = Floats::zeros(n, n);
        for j in 0..n {
            let size = scalar::bits(&lower[(j, j)]) as i64;
            let at = |i| scalar::to_float(&lower[(i, j)], size);
            (j + 1..n).for_each(|i| mu[(i, j)] = at(i) / at(j));
        }
        let dual = IntMatrix::from_fn(n, n, |k, j| (&inverse[(j, k)] * &inverse[(j, j)]) >> precision);
        let dual = Planes::from_int(&dual);
        self.descend(&mu, 0.0, |products| {
            let (values, shifts) = leading_bits(&products.times(&dual), unit);
            (Floats::copy_of(values.view().subcols(0, n)), shifts)
        })?;
        Ok(())
    }

    /// Repeats Babai's step. `coefficients` gives the targets' Gram–Schmidt coefficients, row i over
    /// 2^`shifts[i]`, with relative `error`. False if they stop shrinking before they are small.
    fn descend(
        &mut self,
        mu: &Floats,
        error: f64,
        coefficients: impl Fn(&Planes) -> (Floats, Vec<i64>),
    ) -> Step<bool> {
        let mut before = f64::INFINITY;
        loop {
            let (mut step, shifts) = coefficients(&self.products);
            let shift = shifts.iter().copied().max().unwrap_or(0);
            let size = largest(step.view()).max(0.5).log2() + shift as f64;
            if size > before - 1.0 || size.is_nan() {
                return Ok(size < 1.0);
            }
            before = size;
            round_off(mu.view(), step.view_mut());
            let most = largest(step.view());
            if most == 0.0 && shift == 0 {
                return Ok(true);
            }
            self.take(&to_planes(&step, mu.nrows(), |i| shifts[i]))?;
            if shift == 0 && most * (error + f64::EPSILON) < 1e-6 {
                return Ok(true);
            }
        }
    }
}

/// `values` over 2^`unit` as doubles, with row i over a further 2^`shifts[i]` to keep it short.
fn leading_bits(values: &Planes, unit: i64) -> (Floats, Vec<i64>) {
    let mut floats = Floats::zeros(values.nrows(), values.padded_ncols());
    let shifts = values.row_bits().into_iter().enumerate().map(|(i, bits)| {
        let shift = (bits as i64 - unit - DOUBLE_BITS).max(0);
        let scale = power_of_two(bits as i64 - unit - shift);
        values.row_to_floats(i, bits as i64, floats.row_mut(i));
        floats.row_mut(i).iter_mut().for_each(|x| *x *= scale);
        shift
    });
    let shifts = shifts.collect();
    (floats, shifts)
}
