//! The steps of p-adic lifting (Dixon, 1982), with every number held as digits in base p.
//!
//! Systems are rows here: a step finds the next digit of each x with A·x = scale·b.

use dashu::base::Abs;

use super::{Modulus, elimination::transposed_inverse, factor::Factor};
use crate::{
    Integer, Result,
    arith::{IntMatrix, float::Floats, radix::Radix, scalar, simd},
    job::{context::Context, parallel},
};

/// A square matrix A, ready for lifting.
pub(super) struct System {
    pub prime: Modulus,
    /// A⁻ᵀ modulo p.
    inverse: Factor,
    /// The digits of Aᵀ.
    digits: Factor,
}

impl System {
    /// `None` if `matrix` is singular modulo `prime`, which must allow sums of its length.
    pub fn new(matrix: &IntMatrix, prime: Modulus, ctx: &Context) -> Result<Option<Self>> {
        let n = matrix.nrows();
        let digits = column_digits(matrix, 0..n, prime, ctx)?;
        let mut residues = Floats::zeros(n, n);
        residues.view_mut().copy_from(digits.view().subcols(0, n).transpose());
        let inverse = transposed_inverse(&residues, prime, ctx)?.map(Factor::new);
        Ok(inverse.map(|inverse| Self { prime, inverse, digits: Factor::new(digits) }))
    }

    /// The digits of A's longest entry.
    pub fn length(&self) -> usize {
        self.digits.ncols() / self.inverse.ncols().max(1)
    }
}

/// A row for each of the `columns`: the lowest digits of its entries, then the next, and so on.
fn column_digits(
    matrix: &IntMatrix,
    columns: std::ops::Range<usize>,
    prime: Modulus,
    ctx: &Context,
) -> Result<Floats> {
    let n = matrix.nrows();
    let longest = matrix.rows().flat_map(|row| &row[columns.clone()]).map(scalar::bits).max();
    let length = prime.digits_for(longest.unwrap_or(0));
    let mut planes = Floats::zeros(columns.len(), length * n);
    let radix = prime.radix(length);
    let rows = planes.data_mut().chunks_mut((length * n).max(1)).zip(columns);
    let done = parallel::map(n * length > 200, rows, |(planes, j)| {
        ctx.poll()?;
        let entries = matrix.rows().map(|row| &row[j]);
        if length == 1 {
            planes.iter_mut().zip(entries).for_each(|(place, x)| *place = prime.residue(x));
            return Ok(());
        }
        let digits = balanced_digits(entries, &radix, prime, length);
        for (i, digits) in digits.chunks(length).enumerate() {
            planes[i..].iter_mut().step_by(n).zip(digits).for_each(|(place, &x)| *place = x.into());
        }
        Ok(())
    });
    done.into_iter().collect::<Result<()>>().map(|()| planes)
}

/// The `length` digits of each of `numbers`, which must be enough.
pub(super) fn balanced_digits<'a>(
    numbers: impl ExactSizeIterator<Item = &'a Integer> + Clone,
    radix: &Radix,
    prime: Modulus,
    length: usize,
) -> Vec<f32> {
    let (mut digits, base) = (vec![0.0; numbers.len() * length], prime.value() as i32);
    radix.write(numbers.clone().map(Abs::abs).zip(digits.chunks_mut(length)).collect());
    for (x, digits) in numbers.zip(digits.chunks_mut(length)) {
        let mut carry = 0;
        for digit in digits {
            let sum = *digit as i32 + carry;
            carry = i32::from(2 * sum > base);
            *digit = (x.sign() * (sum - carry * base)) as f32;
        }
    }
    digits
}

/// After t steps, A·(the digits so far) + pᵗ·residual = (the first t digits of scale)·b, exactly.
/// Without a scale, it is the first t digits of b, so a long b costs no step more than a short one.
pub(super) struct Lifting<'a> {
    system: &'a System,
    sides: Floats,
    scale: Option<&'a [f32]>,
    steps: usize,
    /// Laid out like `sides`, with digits below 2⁵³/p.
    residual: Floats,
    lowest: Floats,
    digit: Floats,
}

impl<'a> Lifting<'a> {
    /// Starts on the `columns` of `sides`, times the number with the digits `scale`.
    pub fn new(
        system: &'a System,
        sides: &IntMatrix,
        columns: std::ops::Range<usize>,
        scale: Option<&'a [f32]>,
        ctx: &Context,
    ) -> Result<Self> {
        let (m, n) = (columns.len(), sides.nrows());
        let sides = column_digits(sides, columns, system.prime, ctx)?;
        let residual =
            Floats::zeros(m, system.digits.ncols().max(scale.map_or(0, |_| sides.ncols())));
        let (lowest, digit) = (Floats::zeros(m, n), Floats::zeros(m, n));
        Ok(Self { system, sides, scale, steps: 0, residual, lowest, digit })
    }

    /// The next digit of every unknown, a system a row.
    pub fn step(&mut self) -> &Floats {
        let Self { system, sides, scale, steps, residual, lowest, digit } = self;
        let (prime, n) = (system.prime, digit.ncols());
        let (factor, entering) = match scale {
            Some(scale) => scale.get(*steps).map_or((0.0, 0..0), |&x| (x.into(), 0..sides.ncols())),
            None => (1.0, sides.ncols().min(*steps * n)..sides.ncols().min((*steps + 1) * n)),
        };
        *steps += 1;
        for i in 0..digit.nrows() {
            let row = residual.row_mut(i);
            row.iter_mut().zip(&sides.row(i)[entering.clone()]).for_each(|(x, y)| *x += factor * y);
            lowest.row_mut(i).copy_from_slice(&row[..n]);
        }
        prime.scale(lowest.data_mut(), 1.0);
        digit.data_mut().fill(0.0);
        system.inverse.add_product(digit, 1.0, lowest);
        prime.scale(digit.data_mut(), 1.0);
        system.digits.add_product(residual, -1.0, digit);
        simd::vectorized(
            #[inline(always)]
            || {
                for i in 0..digit.nrows() {
                    divide_by_base(residual.row_mut(i), n, prime);
                }
            },
        );
        digit
    }

    /// The residuals of all unknowns, system by system.
    pub fn residuals(&self) -> Vec<Integer> {
        let (m, n, prime) = (self.digit.nrows(), self.digit.ncols(), self.system.prime);
        if self.residual.data().iter().all(|&x| x == 0.0) {
            return vec![Integer::ZERO; m * n];
        }
        // Two more places take the last carry, which is below 2⁵³/p².
        let length = self.residual.ncols() / n + 2;
        let mut digits = Vec::with_capacity(m * n * length);
        for at in 0..m * n {
            let mut carry = 0.0;
            for x in self.residual.row(at / n)[at % n..].iter().step_by(n).chain(&[0.0; 2]) {
                let (quotient, digit) = prime.divide(x + carry);
                digits.push(digit as f32);
                carry = quotient;
            }
        }
        prime.radix(length).integers(&digits, length)
    }
}

/// Divides `n` multiples of p by p, moving each digit's excess up one place on the way.
#[inline(always)]
fn divide_by_base(planes: &mut [f64], n: usize, prime: Modulus) {
    let (mut lower, higher) = planes.split_at_mut(n);
    lower.iter_mut().for_each(|x| *x = prime.divide(*x).0);
    for upper in higher.chunks_exact_mut(n) {
        for (low, high) in lower.iter_mut().zip(upper.iter_mut()) {
            let (quotient, digit) = prime.divide(*high);
            *low += digit;
            *high = quotient;
        }
        lower = upper;
    }
}
