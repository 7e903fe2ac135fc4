//! The greatest common divisor, with short multipliers.

use super::generators;
use crate::{
    Integer, Matrix, Options, Report, Result,
    arith::{IntMatrix, scalar},
    certify,
    job::context::Context,
    kernel::reduced_from,
    verify::{self, ensure},
};

/// How [`gcd`] works.
///
/// ```
/// let mut options = ortholat::GcdOptions::default();
/// options.common.threads = 1;
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GcdOptions {
    /// The reduction's quality, threads and hook.
    pub common: Options,
    /// Reduce the kernel as [`bkz`](crate::bkz) does with blocks of this size.
    pub block: Option<usize>,
}

/// The answer of [`gcd`], which has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gcd {
    /// Never negative; 0 if there is no number but 0.
    pub gcd: Integer,
    /// One for each number, so that the products add up to the gcd. They are size-reduced against
    /// the kernel: short, but not always the shortest.
    pub multipliers: Vec<Integer>,
    /// A reduced basis of the vectors that can be added to the multipliers.
    pub kernel: Matrix,
    /// How the answer was reached.
    pub report: Report,
}

/// The gcd of any integers, as a short combination of them. More than 11,585 numbers are an
/// [`Error::Limit`](crate::Error::Limit).
///
/// ```
/// use ortholat::{GcdOptions, Integer, gcd};
///
/// let answer = gcd(&[6, 10, -15].map(Integer::from), &GcdOptions::default())?;
/// assert_eq!(answer.gcd, 1.into());
/// assert_eq!(answer.multipliers, [1, 1, 1].map(Integer::from));
/// # Ok::<(), ortholat::Error>(())
/// ```
pub fn gcd(numbers: &[Integer], options: &GcdOptions) -> Result<Gcd> {
    let bits = numbers.iter().map(|x| scalar::bits(x) + 8).sum();
    Context::run(&options.common, numbers, bits, |ctx| {
        let column = IntMatrix::from_fn(numbers.len(), 1, |i, _| numbers[i].clone());
        let relations = generators::relations(&column, ctx)?;
        let kernel = reduced_from(relations.kernel, &column.transpose(), ctx)?;
        let kernel = verify::strengthened(kernel, options.block, ctx)?;
        let short = certify::size_reduced(&kernel, relations.preimage, ctx)?.into_rows().pop();
        let mut multipliers = short.unwrap_or_else(|| vec![Integer::ZERO; numbers.len()]);
        if scalar::dot(&multipliers, numbers) < Integer::ZERO {
            multipliers.iter_mut().for_each(|x| *x = -&*x);
        }

        // A combination that divides every number is their gcd.
        let gcd = scalar::dot(&multipliers, numbers);
        let divides = |x: &Integer| x.is_zero() || !gcd.is_zero() && (x % &gcd).is_zero();
        ensure(numbers.iter().all(divides), "the gcd divides the numbers")?;
        Ok(Gcd { gcd, multipliers, kernel: Matrix::from_dense(kernel), report: ctx.report() })
    })
}
