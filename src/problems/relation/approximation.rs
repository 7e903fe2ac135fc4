//! Numbers that are known to within an error.

use std::f64::consts::LOG10_2;

use dashu::base::{Abs, Gcd};

use crate::{Error, Integer, Rational, Result, arith::scalar};

/// A real or complex number, each part known to within a stated error.
///
/// As text, a decimal is right to within one unit of its last digit, and an integer or a fraction
/// is exact: `-1.25`, `1.25e-7`, `12`, `22/7`, `1.5+0.25i`, `1.5 + 0.25*I`, `(1.5+0.25j)`.
/// Anything else is an [`Error::Parse`]; more than ten million characters, or an exponent past
/// ±100,000, an [`Error::Limit`].
///
/// ```
/// use ortholat::{Approximation, Rational};
///
/// let fraction = |text: &str| text.parse::<Rational>().unwrap();
/// let typed: Approximation = "3.14".parse()?;
/// assert_eq!(typed, Approximation::real(fraction("314/100"), fraction("1/100"))?);
/// # Ok::<(), ortholat::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Approximation {
    /// The real part and the imaginary part.
    pub(super) parts: [Interval; 2],
}

/// (centre ± radius) / denominator. It is not in lowest terms, as that takes quadratic time.
#[derive(Clone, Debug)]
pub(super) struct Interval {
    pub centre: Integer,
    pub radius: Integer,
    pub denominator: Integer,
}

impl Approximation {
    /// A real number that is at most `radius` from `centre`; exact if that is 0. A negative
    /// radius is an [`Error::Invalid`].
    pub fn real(centre: Rational, radius: Rational) -> Result<Self> {
        Ok(Self { parts: [Interval::new(centre, radius)?, Interval::exact(Integer::ZERO)] })
    }

    /// A complex number from the (centre, radius) of each part, as for [`Self::real`].
    pub fn complex(real: (Rational, Rational), imaginary: (Rational, Rational)) -> Result<Self> {
        let imaginary = Interval::new(imaginary.0, imaginary.1)?;
        Ok(Self { parts: [Interval::new(real.0, real.1)?, imaginary] })
    }

    /// The same with at most `digits` significant digits of each inexact part trusted.
    pub(super) fn trusting(&self, digits: Option<usize>) -> Self {
        let mut parts = self.parts.clone();
        if let Some(digits) = digits {
            parts.iter_mut().for_each(|part| part.trust(digits));
        }
        Self { parts }
    }

    /// About how many significant digits the least precise part has; `None` if both are exact.
    pub(super) fn significant_digits(&self) -> Option<usize> {
        let inexact = self.parts.iter().filter(|part| !part.radius.is_zero());
        inexact.map(|part| (part.precision() + 1.0) as usize).min()
    }

    /// The length of the numbers, as a measure of a job's size.
    pub(super) fn bits(&self) -> usize {
        self.stored().into_iter().flatten().map(scalar::bits).max().unwrap_or(0)
    }

    /// The integers that hold each part.
    pub(super) fn stored(&self) -> [[&Integer; 3]; 2] {
        self.parts.each_ref().map(|part| [&part.centre, &part.radius, &part.denominator])
    }
}

impl Interval {
    pub fn exact(centre: Integer) -> Self {
        Self { centre, radius: Integer::ZERO, denominator: Integer::ONE }
    }

    fn new(centre: Rational, radius: Rational) -> Result<Self> {
        if radius < Rational::ZERO {
            return Err(Error::Invalid(format!("an error radius cannot be negative: {radius}")));
        }
        let denominator =
            lcm(&centre.denominator().clone().into(), &radius.denominator().clone().into());
        let scaled = |x: &Rational| x.numerator() * (&denominator / x.denominator());
        Ok(Self { centre: scaled(&centre), radius: scaled(&radius), denominator })
    }

    /// log₁₀ of the centre over the radius, approximately.
    fn precision(&self) -> f64 {
        (scalar::log2(&self.centre) - scalar::log2(&self.radius)) * LOG10_2
    }

    /// Widens an inexact interval to one unit of its significant digit number `digits`.
    fn trust(&mut self, digits: usize) {
        if self.radius.is_zero() || self.centre.is_zero() || digits as f64 > self.precision() + 2.0
        {
            return;
        }
        let size = (&self.centre).abs();
        let estimate = (scalar::log2(&size) - scalar::log2(&self.denominator)) * LOG10_2;
        let near = estimate.round() as isize;
        let leading = if self.power_of_ten(near) <= size { near } else { near - 1 };
        let unit = self.power_of_ten(leading + 1 - digits as isize);
        self.radius = unit.max(self.radius.clone());
    }

    /// 10^`exponent` times the denominator, rounded up.
    fn power_of_ten(&self, exponent: isize) -> Integer {
        let power = Integer::from(10).pow(exponent.unsigned_abs());
        if exponent >= 0 {
            power * &self.denominator
        } else {
            (&self.denominator + &power - 1) / power
        }
    }
}

impl PartialEq for Interval {
    fn eq(&self, other: &Self) -> bool {
        &self.centre * &other.denominator == &other.centre * &self.denominator
            && &self.radius * &other.denominator == &other.radius * &self.denominator
    }
}

impl Eq for Interval {}

/// The least common multiple of two positive numbers.
pub(super) fn lcm(a: &Integer, b: &Integer) -> Integer {
    if a == b { a.clone() } else { a / a.gcd(b) * b }
}
