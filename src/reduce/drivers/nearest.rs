//! Reducing vectors against a reduced basis, however long they are (Babai's nearest plane).
//!
//! The work is done on exact inner products, which ignore whatever part of a target is orthogonal to
//! the basis. Approximate coefficients are taken out of them again and again, as in long division.

use super::rounds::picture::to_planes;
use crate::{
    Result,
    arith::{
        IntMatrix, Planes,
        cholesky::{Cholesky, gram_bits},
        float::{Floats, largest, power_of_two},
        long, qr, scalar,
    },
    job::{context::Context, parallel},
    reduce::{
        doubles::{factor::Scaled, seysen::round_off},
        exact,
        thresholds::{LONG_COEFFICIENT_BITS, UNEVEN_BITS},
    },
};
use dashu::base::Abs;

/// Coefficients are taken in doubles this many bits at a time.
const DOUBLE_BITS: i64 = 44;

/// Moves each target by a vector of the lattice of the reduced `basis`, so that its Gram–Schmidt
/// coefficients end at most about 1/2.
pub(crate) fn nearest_plane(
    basis: &IntMatrix,
    targets: IntMatrix,
    ctx: &Context,
) -> Result<IntMatrix> {
    nearest_plane_within(basis, targets, basis.ncols(), ctx)
}

/// As [`nearest_plane`], measuring only the first `width` columns.
pub(crate) fn nearest_plane_within(
    basis: &IntMatrix,
    targets: IntMatrix,
    width: usize,
    ctx: &Context,
) -> Result<IntMatrix> {
    match descend(basis, targets, width, Aim::NearestPlane, ctx)? {
        (targets, true) => Ok(targets),
        (targets, false) => exact::nearest_plane(basis, targets, width, ctx),
    }
}

/// As [`nearest_plane_within`], for a basis that is only nearly reduced. Where its profile rises
/// steeply, the targets end about as long as its longest row, but not size-reduced.
pub(crate) fn shorten(
    basis: &IntMatrix,
    targets: IntMatrix,
    width: usize,
    ctx: &Context,
) -> Result<IntMatrix> {
    Ok(descend(basis, targets, width, Aim::Short, ctx)?.0)
}

#[derive(Clone, Copy, PartialEq)]
enum Aim {
    NearestPlane,
    Short,
}

/// The moved targets, and whether they met the aim.
fn descend(
    basis: &IntMatrix,
    mut targets: IntMatrix,
    width: usize,
    aim: Aim,
    ctx: &Context,
) -> Result<(IntMatrix, bool)> {
    if basis.nrows() == 0 || targets.nrows() == 0 {
        return Ok((targets, true));
    }
    if let Some(quotients) = divide(basis, &targets, width) {
        return Ok((targets.minus_product(&quotients, basis), true));
    }
    let support: Vec<usize> =
        (0..width).filter(|&j| basis.rows().any(|row| !row[j].is_zero())).collect();
    let measured = basis.select_columns(support.iter().copied());
    let gram = measured.times_transpose(&measured);
    let sizes = measured.row_bits();
    let (least, most) = (*sizes.iter().min().unwrap_or(&0), *sizes.iter().max().unwrap_or(&0));
    let longest =
        targets.rows().flat_map(|row| support.iter().map(|&j| scalar::bits(&row[j]))).max();
    let excess = longest.unwrap_or(0).saturating_sub(least);
    let (gram_planes, dual_basis) = (Planes::from_int(&gram), measured.transpose());

    for precise in [excess > LONG_COEFFICIENT_BITS || most - least > UNEVEN_BITS, true] {
        let solver = if precise {
            Solver::precise(&gram, excess, (least, most), ctx)?
        } else {
            Solver::in_doubles(&measured, least)
        };
        let Some(solver) = solver else { continue };
        let worthwhile =
            targets.nrows() >= 16 && targets.nrows() * basis.nrows() * (excess + 64) > 40_000;
        let second =
            targets.split_off(if worthwhile { targets.nrows() / 2 } else { targets.nrows() });
        let reduce = |targets: IntMatrix| -> Result<(IntMatrix, bool)> {
            if targets.nrows() == 0 {
                return Ok((targets, true));
            }
            let products = Planes::from_int(
                &targets.select_columns(support.iter().copied()).times(&dual_basis),
            );
            let combinations = Planes::zeros(targets.nrows(), basis.nrows(), 0);
            let mut descent = Descent { combinations, products, gram: &gram_planes, ctx };
            descent.in_long_steps(&solver)?;
            let done = (aim == Aim::Short && most - least > LONG_COEFFICIENT_BITS)
                || descent.in_doubles(&solver)?;
            Ok((targets.minus_product(&descent.combinations.to_int(), basis), done))
        };
        let (first, second) = parallel::join(worthwhile, || reduce(targets), || reduce(second));
        let (first, second) = (first?, second?);
        targets = first.0.above(second.0);
        if first.1 && second.1 {
            return Ok((targets, true));
        }
    }
    Ok((targets, false))
}

/// The combinations, if each row of `basis` has a single entry that is not zero.
fn divide(basis: &IntMatrix, targets: &IntMatrix, width: usize) -> Option<IntMatrix> {
    let pivots = basis.rows().map(|row| {
        let mut entries = row[..width].iter().enumerate().filter(|(_, x)| !x.is_zero());
        entries.next().filter(|_| entries.next().is_none())
    });
    let pivots: Vec<_> = pivots.collect::<Option<_>>()?;
    Some(IntMatrix::from_fn(targets.nrows(), basis.nrows(), |i, k| {
        let (j, pivot) = pivots[k];
        scalar::nearest_quotient(&targets[(i, j)], &pivot.abs()) * pivot.sign()
    }))
}

/// What turns inner products with the basis, over 2^`unit`, into Gram–Schmidt coefficients.
struct Solver {
    mu: Floats,
    unit: i64,
    /// The relative error of the coefficients.
    error: f64,
    dual: Dual,
}

enum Dual {
    Doubles(Floats),
    /// `gram_inverse` gives the combinations themselves, `gain` of its `precision` bits right.
    Precise {
        dual: Planes,
        gram_inverse: Planes,
        precision: i64,
        gain: i64,
    },
}

impl Solver {
    /// For a basis whose shortest row has `least` bits. `None` if doubles cannot resolve it.
    fn in_doubles(basis: &IntMatrix, least: usize) -> Option<Self> {
        let n = basis.nrows();
        let factor = Scaled::new(basis, n, basis.ncols()).factor();
        let mut lower = factor.lower;
        for (i, exponent) in factor.exponents.iter().enumerate() {
            let scale = power_of_two(exponent - least as i64);
            lower.row_mut(i).iter_mut().for_each(|x| *x *= scale);
        }
        let (mut dual, mut mu) = (qr::lower_inverse(&lower), Floats::zeros(n, n));
        // Inner products go through the inverse twice, and so square its errors.
        let error = (largest(dual.view()) * largest(lower.view())).powi(2) * f64::EPSILON;
        for i in 0..n {
            dual.row_mut(i).iter_mut().for_each(|x| *x /= lower[(i, i)]);
            (0..i).for_each(|j| mu[(i, j)] = lower[(i, j)] / lower[(j, j)]);
        }
        (error <= 1e-4).then_some(Self {
            mu,
            unit: 2 * least as i64,
            error,
            dual: Dual::Doubles(dual),
        })
    }

    /// For rows of `least` to `most` bits, and coefficients of `excess` bits.
    fn precise(
        gram: &IntMatrix,
        excess: usize,
        (least, most): (usize, usize),
        ctx: &Context,
    ) -> Result<Option<Self>> {
        let n = gram.nrows();
        // The divisor's own length at a time, but in a bounded number of steps.
        let gain = excess.min(least.max(excess / 8).max(700)) + 64;
        let start = gain + 2 * (most - least) + n / 4 + 32;
        let Some(Cholesky { lower, inverse, precision }) =
            Cholesky::accurate(gram, gain, start, 8 * (start + n), ctx)?
        else {
            return Ok(None);
        };
        let mut mu = Floats::zeros(n, n);
        for j in 0..n {
            let size = scalar::bits(&lower[(j, j)]) as i64;
            let at = |i| scalar::to_float(&lower[(i, j)], size);
            (j + 1..n).for_each(|i| mu[(i, j)] = at(i) / at(j));
        }
        let dual = IntMatrix::from_fn(n, n, |k, j| {
            long::product(&inverse[(j, k)], &inverse[(j, j)]) >> precision
        });
        let is_long = excess as i64 > 2 * DOUBLE_BITS;
        let gram_inverse =
            if is_long { inverse.transpose().times(&inverse) } else { IntMatrix::zeros(n, n) };
        let (unit, precision) = ((gram_bits(gram) + precision) as i64, precision as i64);
        let gram_inverse = Planes::from_int(&gram_inverse.shifted(-precision));
        let dual = Dual::Precise {
            dual: Planes::from_int(&dual),
            gram_inverse,
            precision,
            gain: gain as i64,
        };
        Ok(Some(Self { mu, unit, error: 0.0, dual }))
    }

    /// The Gram–Schmidt coefficients, row i over 2^`shifts[i]`.
    fn coefficients(&self, products: &Planes) -> (Floats, Vec<i64>) {
        let n = self.mu.nrows();
        match &self.dual {
            Dual::Doubles(dual) => {
                let (values, shifts) = leading_bits(products, self.unit);
                (Floats::product(values.view().subcols(0, n), dual.view().transpose()), shifts)
            }
            Dual::Precise { dual, .. } => {
                let (values, shifts) = leading_bits(&products.times(dual), self.unit);
                (Floats::copy_of(values.view().subcols(0, n)), shifts)
            }
        }
    }
}

/// `values` over 2^`unit` as doubles, with row i over a further 2^`shifts[i]` to keep it short.
fn leading_bits(values: &Planes, unit: i64) -> (Floats, Vec<i64>) {
    let mut floats = Floats::scratch(values.nrows(), values.padded_ncols());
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

/// `products` are the inner products of the basis with the targets less `combinations` of it.
struct Descent<'a> {
    combinations: Planes,
    products: Planes,
    gram: &'a Planes,
    ctx: &'a Context,
}

impl Descent<'_> {
    /// Rounds off the coordinates in the basis, until they are short enough for doubles.
    fn in_long_steps(&mut self, solver: &Solver) -> Result<()> {
        if let Dual::Precise { gram_inverse, precision, gain, .. } = &solver.dual {
            let mut before = i64::MAX;
            loop {
                let cut = (self.products.bits() as i64 - precision).max(0);
                let step = self.products.shifted(|_| -cut).times(gram_inverse);
                let size = step.bits() as i64 + cut - solver.unit;
                if step.bits() == 0 || size <= DOUBLE_BITS || size + DOUBLE_BITS >= before {
                    break;
                }
                let zeros = (size - gain).max(0);
                self.take(&step.shifted(|_| cut - solver.unit - zeros), zeros)?;
                before = size;
            }
        }
        Ok(())
    }

    /// False if the coefficients stop shrinking before they are small.
    fn in_doubles(&mut self, solver: &Solver) -> Result<bool> {
        let mut before = f64::INFINITY;
        loop {
            let (mut step, shifts) = solver.coefficients(&self.products);
            let shift = shifts.iter().copied().max().unwrap_or(0);
            let size = (largest(step.view()) + 0.25).log2() + shift as f64;
            if size > before - 1.0 || size.is_nan() {
                return Ok(shift == 0 && largest(step.view()) < 0.500_001);
            }
            before = size;
            round_off(solver.mu.view(), step.view_mut());
            let most = largest(step.view());
            let step = to_planes(&step, solver.mu.nrows(), |i| shifts[i]);
            if shift == 0 && most * (solver.error + f64::EPSILON) < 1e-6 {
                self.combinations = self.combinations.plus(&step);
                return Ok(true);
            }
            self.take(&step, 0)?;
        }
    }

    /// Subtracts the combinations `step`·2^`shift`.
    fn take(&mut self, step: &Planes, shift: i64) -> Result<()> {
        let raise = |rows: Planes| if shift == 0 { rows } else { rows.shifted(|_| shift) };
        self.products = self.products.minus(&raise(step.times(self.gram)));
        self.combinations = self.combinations.plus(&raise(step.clone()));
        self.ctx.poll()
    }
}
