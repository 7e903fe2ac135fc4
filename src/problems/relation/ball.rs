//! Discs in the complex plane in fixed point, with every rounding error accounted for.

use dashu::base::{Abs, SquareRoot};

use super::{
    polynomial,
    values::{Part, Values, shifted},
};
use crate::{Integer, Result, arith::scalar, job::context::Context};

/// Newton's method doubles the correct bits, so this many steps reach any precision.
const NEWTON_STEPS: usize = 48;

/// The points within `radius` of `re` + i·`im`, all in units of 2^−`scale`.
#[derive(Clone, Debug)]
pub(super) struct Ball {
    pub re: Integer,
    pub im: Integer,
    pub radius: Integer,
    pub scale: usize,
}

impl Ball {
    fn integer(value: &Integer, scale: usize) -> Self {
        Self { re: value << scale, im: Integer::ZERO, radius: Integer::ZERO, scale }
    }

    /// The radius is below 2 to the minus this, unless it is 0.
    pub fn precision(&self) -> usize {
        self.scale.saturating_sub(scalar::bits(&self.radius))
    }

    fn at_scale(&self, scale: usize) -> Self {
        let exponent = scale as isize - self.scale as isize;
        let [re, im, radius] = [&self.re, &self.im, &self.radius].map(|x| shifted(x, exponent));
        Self { re, im, radius: radius + 3, scale }
    }

    /// A lower and an upper bound on the absolute value of the centre.
    fn centre_size(&self) -> (Integer, Integer) {
        let cut = scalar::bits(&self.re).max(scalar::bits(&self.im)).saturating_sub(60);
        let [re, im] = [&self.re, &self.im].map(|x| x.abs() >> cut);
        let root = Integer::from((re.sqr() + im.sqr()).sqrt());
        (&root << cut, (root + 3) << cut)
    }

    /// For balls of one scale.
    fn times(&self, other: &Self) -> Self {
        let scale = self.scale;
        let spread = &self.radius * (other.centre_size().1 + &other.radius)
            + &other.radius * self.centre_size().1;
        Self {
            re: (&self.re * &other.re - &self.im * &other.im) >> scale,
            im: (&self.re * &other.im + &self.im * &other.re) >> scale,
            radius: (spread >> scale) + 3,
            scale,
        }
    }

    fn evaluate(&self, p: &[Integer], ctx: &Context) -> Result<Self> {
        p.iter().try_rfold(Self::integer(&Integer::ZERO, self.scale), |sum, c| {
            ctx.poll()?;
            let mut sum = sum.times(self);
            sum.re += c << self.scale;
            Ok(sum)
        })
    }

    /// The powers 0 to `degree`, in units of 2^−`scale`. If `real`, only their real parts.
    pub fn powers(&self, degree: usize, scale: usize, real: bool, ctx: &Context) -> Result<Values> {
        let (base, mut power) = (self.at_scale(scale), Self::integer(&Integer::ONE, scale));
        let mut parts = vec![Part::default(); if real { 1 } else { 2 }];
        for k in 0..=degree {
            ctx.poll()?;
            if k > 0 {
                power = power.times(&base);
            }
            for (part, centre) in parts.iter_mut().zip([&power.re, &power.im]) {
                part.centres.push(centre.clone());
                part.radii.push(power.radius.clone());
            }
        }
        Ok(Values { parts })
    }

    /// A ball of at least this `precision` that holds a root of `p`, by Newton's method from the
    /// centre; `None` if that leads far outside this ball or does not converge.
    pub fn root(&self, p: &[Integer], precision: usize, ctx: &Context) -> Result<Option<Self>> {
        let derivative = polynomial::derivative(p);
        let (mut point, mut correct, mut guard) = (self.clone(), self.precision(), 64);
        for _ in 0..NEWTON_STEPS {
            let scale = precision.min(2 * correct) + guard;
            point = Self { radius: Integer::ZERO, ..point.at_scale(scale) };
            let (value, slope) = (point.evaluate(p, ctx)?, point.evaluate(&derivative, ctx)?);
            let least_slope = slope.centre_size().0 - &slope.radius;
            if least_slope <= Integer::ZERO {
                break;
            }
            // As p′/p = Σ 1/(z − root), some root is within degree·|p/p′| of z.
            let step = ((value.centre_size().1 + &value.radius) << scale) / &least_slope + 1;
            point.radius = &step * derivative.len();
            if point.precision() >= precision {
                return Ok(Some(point));
            }
            let needed_guard = 64 + scale.saturating_sub(scalar::bits(&least_slope));
            if needed_guard <= guard && step > self.at_scale(scale).radius << 2 {
                break;
            }
            (correct, guard) = (correct.max(2 * point.precision()), guard.max(needed_guard));
            let norm = Integer::from(slope.re.sqr() + slope.im.sqr());
            point.re -= ((&value.re * &slope.re + &value.im * &slope.im) << scale) / &norm;
            point.im -= ((&value.im * &slope.re - &value.re * &slope.im) << scale) / &norm;
        }
        Ok(None)
    }
}
