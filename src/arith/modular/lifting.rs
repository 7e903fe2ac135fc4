//! The steps of p-adic lifting (Dixon, 1982), with every number held as digits in base p.
//!
//! Systems are rows here: a step finds the next digit of each x with A·x = scale·b.

use super::{Modulus, elimination::transposed_inverse, factor::Factor, radix::Radix};
use crate::arith::simd;
use crate::{
    Integer, Result,
    arith::{IntMatrix, float::Floats, scalar},
    context::Context,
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
    let length = Radix::length(prime, longest.unwrap_or(0));
    let radix = Radix::new(prime, length);
    let mut planes = Floats::zeros(columns.len(), length * n);
    let mut digits = vec![0.0; length];
    for (row, j) in columns.enumerate() {
        ctx.poll()?;
        for i in 0..n {
            radix.write_digits(&matrix[(i, j)], &mut digits);
            let places = planes.row_mut(row)[i..].iter_mut().step_by(n);
            places.zip(&digits).for_each(|(place, digit)| *place = *digit);
        }
    }
    Ok(planes)
}

/// After t steps, A·(the digits so far) + pᵗ·residual = (the first t digits of scale)·b, exactly.
pub(super) struct Lifting<'a> {
    system: &'a System,
    sides: Floats,
    /// The digits of the scale that have not entered yet.
    scale: std::vec::IntoIter<f64>,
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
        scale: Vec<f64>,
        ctx: &Context,
    ) -> Result<Self> {
        let (m, n) = (columns.len(), sides.nrows());
        let sides = column_digits(sides, columns, system.prime, ctx)?;
        let residual = Floats::zeros(m, sides.ncols().max(system.digits.ncols()));
        let (lowest, digit) = (Floats::zeros(m, n), Floats::zeros(m, n));
        Ok(Self { system, sides, scale: scale.into_iter(), residual, lowest, digit })
    }

    /// The next digit of every unknown, a system a row.
    pub fn step(&mut self) -> &Floats {
        let Self { system, sides, scale, residual, lowest, digit } = self;
        let (prime, n) = (system.prime, digit.ncols());
        let scale = scale.next();
        for i in 0..digit.nrows() {
            let row = residual.row_mut(i);
            if let Some(scale) = scale {
                row.iter_mut().zip(sides.row(i)).for_each(|(x, y)| *x += scale * y);
            }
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

    /// The residual of unknown `j` in system `i`.
    pub fn residual(&self, i: usize, j: usize) -> Integer {
        let places = self.residual.row(i)[j..].iter().step_by(self.digit.ncols());
        if places.clone().all(|&x| x == 0.0) {
            return Integer::ZERO;
        }
        let mut carry = 0.0;
        let mut digits = Vec::new();
        // Two more places take the last carry, which is below 2⁵³/p².
        for x in places.chain(&[0.0; 2]) {
            let (quotient, digit) = self.system.prime.divide(x + carry);
            digits.push(digit);
            carry = quotient;
        }
        Radix::new(self.system.prime, digits.len()).integer(&digits)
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
