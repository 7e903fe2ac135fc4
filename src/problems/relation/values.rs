//! Vectors of approximate numbers, as integers in one common unit.

use dashu::base::{Abs, AbsOrd};

use super::approximation::{Approximation, lcm};
use crate::{Error, Integer, Result, arith::scalar, job::context::Context};

/// The most bits that the numbers may take once they are over one denominator.
const MOST_BITS: usize = 1 << 31;

#[derive(Clone, Debug)]
pub(super) struct Values {
    /// The real parts, and the imaginary parts unless they are all exactly 0.
    pub parts: Vec<Part>,
}

/// Each true value is at most its radius from its centre.
#[derive(Clone, Debug, Default)]
pub(super) struct Part {
    pub centres: Vec<Integer>,
    pub radii: Vec<Integer>,
}

impl Part {
    /// The combination of the centres, and how far from it the true one can be.
    pub fn combine(&self, coefficients: &[Integer]) -> (Integer, Integer) {
        let errors = coefficients.iter().zip(&self.radii).map(|(c, r)| (c * r).abs());
        (scalar::dot(coefficients, &self.centres), errors.sum())
    }
}

impl Values {
    /// `numbers` times their common denominator, and that denominator.
    pub fn new(numbers: &[Approximation], ctx: &Context) -> Result<(Self, Integer)> {
        let longest = numbers.iter().map(Approximation::bits).max().unwrap_or(0);
        let mut common = Integer::ONE;
        for part in numbers.iter().flat_map(|x| &x.parts) {
            ctx.poll()?;
            common = lcm(&common, &part.denominator);
            if (scalar::bits(&common) + longest).saturating_mul(numbers.len()) > MOST_BITS {
                let message = "over one denominator, the numbers are past the limit of 2^31 bits";
                return Err(Error::Limit(message.into()));
            }
        }
        let mut parts = vec![Part::default(); 2];
        for (part, interval) in numbers.iter().flat_map(|x| x.parts.iter().enumerate()) {
            ctx.poll()?;
            let factor = &common / &interval.denominator;
            parts[part].centres.push(&interval.centre * &factor);
            parts[part].radii.push(&interval.radius * factor);
        }
        if scalar::is_zero(&parts[1].centres) && scalar::is_zero(&parts[1].radii) {
            parts.pop();
        }
        Ok((Self { parts }, common))
    }

    pub fn select(&self, indices: &[usize]) -> Self {
        let pick = |all: &[Integer]| indices.iter().map(|&i| all[i].clone()).collect();
        let part = |p: &Part| Part { centres: pick(&p.centres), radii: pick(&p.radii) };
        Self { parts: self.parts.iter().map(part).collect() }
    }

    /// The values times 2^`exponent`, with the rounding added to the radii.
    pub fn scaled(&self, exponent: isize) -> Self {
        let slack = if exponent < 0 { 2 } else { 0 };
        let part = |p: &Part| Part {
            centres: p.centres.iter().map(|x| shifted(x, exponent)).collect(),
            radii: p.radii.iter().map(|r| shifted(r, exponent) + slack).collect(),
        };
        Self { parts: self.parts.iter().map(part).collect() }
    }

    /// The bit length of the larger centre of number `i`.
    pub fn centre_bits(&self, i: usize) -> usize {
        self.parts.iter().map(|part| scalar::bits(&part.centres[i])).max().unwrap_or(0)
    }

    /// The bit length of the larger radius of number `i`; 0 if it is exact.
    pub fn radius_bits(&self, i: usize) -> usize {
        self.parts.iter().map(|part| scalar::bits(&part.radii[i])).max().unwrap_or(0)
    }

    /// Whether some values within the intervals satisfy this relation.
    pub fn fit(&self, coefficients: &[Integer]) -> bool {
        let mut combined = self.parts.iter().map(|part| part.combine(coefficients));
        combined.all(|(centre, radius)| centre.abs_cmp(&radius).is_le())
    }
}

/// x·2^`exponent`, rounded down.
pub(super) fn shifted(x: &Integer, exponent: isize) -> Integer {
    if exponent < 0 { x >> exponent.unsigned_abs() } else { x << exponent.unsigned_abs() }
}
