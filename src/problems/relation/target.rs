//! The inexact number whose minimal polynomial is sought.

use dashu::base::{Abs, AbsOrd};

use super::{ball::Ball, chance::Spare, polynomial, values::Values};
use crate::{Integer, Result, arith::scalar, job::context::Context};

/// A root counts as inside an interval if it is outside by at most 2^−this of the radius.
const TOLERANCE_BITS: usize = 32;

/// A number x, and y = x or 1/x, whichever is in the unit disc. The search is for y, whose powers
/// stay small; its polynomial is that of x, or that reversed.
pub(super) struct Target {
    /// The parts of x, in units of which `one` make 1.
    centre: [Integer; 2],
    radii: [Integer; 2],
    one: Integer,
    inverted: bool,
    /// Holds y.
    pub ball: Ball,
}

impl Target {
    /// For the one number in `x`; `None` if it is hardly told from 0.
    pub fn new(x: &Values, one: &Integer) -> Option<Self> {
        let centre = [0, 1].map(|k| x.parts.get(k).map_or(Integer::ZERO, |p| p.centres[0].clone()));
        let radii = [0, 1].map(|k| x.parts.get(k).map_or(Integer::ZERO, |p| p.radii[0].clone()));
        let [re, im] = &centre;
        let (size, radius) = (re.abs().max(im.abs()), &radii[0] + &radii[1]);
        if size < &radius * 2 {
            return None;
        }
        let norm = Integer::from(re.sqr() + im.sqr());
        let inverted = norm > one.pow(2);
        // |1/x − 1/centre| ≤ radius / (size·(size − radius)).
        let ([re, im], below, radius, radius_below) = if inverted {
            ([re * one, -im * one], norm, &radius * one, &size * (&size - &radius))
        } else {
            (centre.clone(), one.clone(), radius, one.clone())
        };
        let scale = (scalar::bits(&radius_below) + 128).saturating_sub(scalar::bits(&radius));
        let [re, im] = [re, im].map(|x| (x << scale) / &below);
        let ball = Ball { re, im, radius: (radius << scale) / radius_below + 3, scale };
        Some(Self { centre, radii, one: one.clone(), inverted, ball })
    }

    pub fn is_real(&self) -> bool {
        self.centre[1].is_zero() && self.radii[1].is_zero()
    }

    /// The significant bits of the inexact parts together.
    pub fn information(&self) -> f64 {
        let size = scalar::log2(&self.centre[0]).max(scalar::log2(&self.centre[1]));
        let inexact = self.radii.iter().filter(|radius| !radius.is_zero());
        inexact.map(|radius| size - scalar::log2(radius) - 1.0).sum()
    }

    /// How far a root of `p` inside the intervals would be from chance, if far enough.
    pub fn spare(&self, p: &[Integer]) -> Option<Spare> {
        let roots = p.len().checked_sub(1).filter(|&degree| degree > 0)?;
        Spare::of(p, self.information() - (roots as f64).log2())
    }

    /// The polynomial of x, from that of y.
    pub fn restore(&self, mut p: Vec<Integer>) -> Vec<Integer> {
        if self.inverted {
            p.reverse();
        }
        polynomial::normalised(&p)
    }

    /// A ball around a root y of the square-free `p` whose x is inside the intervals.
    pub fn locate(&self, p: &[Integer], ctx: &Context) -> Result<Option<Ball>> {
        let root = self.ball.root(p, self.ball.precision() + 2 * TOLERANCE_BITS, ctx)?;
        Ok(root.filter(|root| self.holds(root)))
    }

    fn holds(&self, y: &Ball) -> bool {
        let (above, below) = if self.inverted {
            ([&y.re << y.scale, -&y.im << y.scale], Integer::from(y.re.sqr() + y.im.sqr()))
        } else {
            ([y.re.clone(), y.im.clone()], Integer::ONE << y.scale)
        };
        let tolerance = &self.radii[0] + &self.radii[1];
        !below.is_zero()
            && above.iter().zip(&self.centre).zip(&self.radii).all(|((x, centre), radius)| {
                let distance = (x * &self.one - centre * &below) << TOLERANCE_BITS;
                distance.abs_cmp(&(((radius << TOLERANCE_BITS) + &tolerance) * &below)).is_le()
            })
    }
}
