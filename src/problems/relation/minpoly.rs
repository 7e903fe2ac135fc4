//! The minimal polynomial of an approximate number.

use std::collections::BTreeMap;

use dashu::base::{Abs, SquareRoot};

use super::{
    Approximation, MOST_TERMS, Relation,
    chance::{Spare, held_back_bits},
    check_options, factor,
    lattice::{Bound, FINER_BITS, Lattice, digits_to_exclude, within},
    polynomial::{normalised, quotient, without_content},
    target::Target,
    values::Values,
};
use crate::{Error, Integer, Options, Result, arith::scalar, job::context::Context};

/// The highest degree that is tried unasked.
const HIGHEST_UNASKED_DEGREE: usize = 500;

/// Without a degree or a largest coefficient, "none" is stated for a degree that excludes this one.
const TELLING_COEFFICIENT: u8 = 9;

/// What [`minpoly`] looks for.
///
/// ```
/// let mut options = ortholat::MinpolyOptions::default();
/// options.degree = Some(12);
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MinpolyOptions {
    /// The reduction's quality, threads and hook.
    pub common: Options,
    /// The highest degree, from 1 to 2000. The default is as high as the digits allow, up to 500.
    pub degree: Option<usize>,
    /// Only polynomials with no coefficient above this count, and all of those must be excluded
    /// for the answer "none". It must be at least 1.
    pub max_coeff: Option<Integer>,
    /// Trust at most this many significant digits of an inexact number. It must be at least 1.
    pub digits: Option<usize>,
}

/// The minimal polynomial over the integers of a real or complex `number`; or a proved bound on its
/// norm.
///
/// A polynomial that is found is proved irreducible, and has a root within the number's error (to
/// 2⁻³⁰ of that error). If none is found and no degree was given, the bound is for a degree as high
/// as the digits can exclude `max_coeff` for, or else coefficients of one digit.
///
/// ```
/// use ortholat::{MinpolyOptions, minpoly};
///
/// // √2 + √3.
/// let answer = minpoly(&"3.14626436994197234233".parse()?, &MinpolyOptions::default())?;
/// assert_eq!(answer.polynomial().unwrap(), "x^4 - 10*x^2 + 1");
/// # Ok::<(), ortholat::Error>(())
/// ```
pub fn minpoly(number: &Approximation, options: &MinpolyOptions) -> Result<Relation> {
    let (asked, max_coeff) = (options.degree, options.max_coeff.as_ref());
    check_options(max_coeff, options.digits)?;
    if asked == Some(0) {
        return Err(Error::Invalid("the degree must be at least 1".into()));
    }
    if let Some(degree) = asked.filter(|&degree| degree > MOST_TERMS) {
        return Err(Error::Limit(format!("degree {degree} is past the limit of {MOST_TERMS}")));
    }
    Context::run(&options.common, number.stored(), number.bits().saturating_mul(8), |ctx| {
        let number = number.trusting(options.digits);
        let (x, one) = Values::new(std::slice::from_ref(&number), ctx)?;
        let Some(have) = number.significant_digits() else {
            return Ok(of_exact(&x, &one, options, ctx));
        };
        let needed = |degree: usize| {
            max_coeff.map(|most| digits_to_exclude(degree + 1, most, ctx).max(have + 1))
        };
        let (degree, bound) = match Target::new(&x, &one) {
            None => match zero(&x, &one) {
                Some((p, spare)) => return Ok(Relation::found(p, spare, ctx).of_degree(1)),
                None => (asked.unwrap_or(1), Bound::trivial(max_coeff)),
            },
            Some(target) => {
                if let Some(bound) = bound_by_size(&target, max_coeff) {
                    let degree = asked.unwrap_or(HIGHEST_UNASKED_DEGREE);
                    return Ok(
                        Relation::not_found(Some(bound), needed(degree), ctx).of_degree(degree)
                    );
                }
                let mut search = Search::new(&target, asked, max_coeff);
                let found = search.run(ctx)?;
                if let Some((p, spare)) = found.as_ref().filter(|(p, _)| within(p, max_coeff)) {
                    let answer = Relation::found(target.restore(p.clone()), *spare, ctx);
                    return Ok(answer.of_degree(p.len() - 1));
                }
                search.conclude(found.as_ref().map(|(p, _)| p.as_slice()), ctx)?
            }
        };
        Ok(Relation::not_found(Some(bound), needed(degree), ctx).of_degree(degree))
    })
}

/// The answer for a number whose parts are exact fractions over `one`.
fn of_exact(x: &Values, one: &Integer, options: &MinpolyOptions, ctx: &Context) -> Relation {
    let re = &x.parts[0].centres[0];
    let p = match x.parts.get(1).map(|part| &part.centres[0]) {
        None => vec![-re, one.clone()],
        Some(im) => vec![re * re + im * im, re * one * -2, one * one],
    };
    let p = without_content(p, false);
    let degree = p.len() - 1;
    let highest = options.degree.unwrap_or(degree);
    if degree > highest {
        Relation::not_found(None, None, ctx).of_degree(highest)
    } else if within(&p, options.max_coeff.as_ref()) {
        Relation::found(p, Spare::EXACT, ctx).of_degree(degree)
    } else {
        let bound = Bound { norm: scalar::dot(&p, &p).sqrt().into(), decides: true };
        Relation::not_found(Some(bound), None, ctx).of_degree(highest)
    }
}

/// The polynomial x, if the number is 0 to enough places after the point.
fn zero(x: &Values, one: &Integer) -> Option<(Vec<Integer>, Spare)> {
    let places = scalar::log2(one) - x.radius_bits(0) as f64;
    let spare = Spare::of(&[Integer::ONE], places).filter(|_| x.centre_bits(0) == 0)?;
    Some((vec![Integer::ZERO, Integer::ONE], spare))
}

/// For a number so large or so small that its digits could not show a polynomial's coefficients. With
/// a root y in the unit disc and a constant term, the norm is at least 1/|y| (Landau), and some
/// coefficient at least 1/|y| − 1 (Cauchy).
fn bound_by_size(target: &Target, max_coeff: Option<&Integer>) -> Option<Bound> {
    let ball = &target.ball;
    let norm =
        (Integer::ONE << ball.scale) / ((&ball.re).abs() + (&ball.im).abs() + &ball.radius * 2);
    let is_hopeless = scalar::bits(&norm) as f64 > 2.0 * target.information() + 64.0;
    let decides = max_coeff.is_none_or(|most| most + 1 < norm);
    is_hopeless.then_some(Bound { norm, decides })
}

/// About the highest degree at which `bits` bits tell a polynomial from chance: each coefficient
/// takes two bits, and the reduction loses a sixteenth of a bit a dimension on each.
fn degree_allowed(bits: f64) -> usize {
    (((256.0 + 16.0 * bits).sqrt() - 16.0) as usize).max(1)
}

/// The lattices of several degrees. A high degree alone would not do: it needs more digits than the
/// polynomial's own.
struct Search<'a> {
    target: &'a Target,
    asked: Option<usize>,
    max_coeff: Option<&'a Integer>,
    /// Every degree to 16, and then steps of an eighth, as far as is asked and the digits allow.
    ladder: Vec<usize>,
    /// By degree, with the bits that each has been fed.
    lattices: BTreeMap<usize, (Lattice, usize)>,
}

impl<'a> Search<'a> {
    fn new(target: &'a Target, asked: Option<usize>, max_coeff: Option<&'a Integer>) -> Self {
        let top = degree_allowed(target.information()).min(asked.unwrap_or(HIGHEST_UNASKED_DEGREE));
        let next = |&d: &usize| (d < top).then(|| top.min(d + (d / 8).max(1)));
        let ladder = std::iter::successors(Some(1), next).collect();
        Self { target, asked, max_coeff, ladder, lattices: BTreeMap::new() }
    }

    /// Doubles the bits, and admits higher degrees as they grow, until a polynomial holds for all.
    fn run(&mut self, ctx: &Context) -> Result<Option<(Vec<Integer>, Spare)>> {
        let mut bits = 128;
        loop {
            let last = bits >= self.target.ball.precision();
            let highest = if last { self.highest_degree() } else { degree_allowed(bits as f64) };
            let asked = self.asked.filter(|&degree| degree <= highest.min(self.highest_degree()));
            // Before the last round, the low degrees are only a cheap try at ending early.
            let low = if self.asked.is_some() { bits.isqrt() / 4 } else { (2 * bits).isqrt() };
            let ladder = self.ladder.iter().copied().filter(|&degree| last || degree <= low);
            for degree in Vec::from_iter(asked.into_iter().chain(ladder)) {
                let usable = self.precision(degree).saturating_sub(held_back_bits(degree + 1));
                if let Some(found) = self.attempt(degree, bits.min(usable), ctx)? {
                    return Ok(Some(found));
                }
            }
            if last {
                return Ok(None);
            }
            bits *= 2;
        }
    }

    /// Past this degree, not even a sparse polynomial shows, and no bound is above 1.
    fn highest_degree(&self) -> usize {
        2 * degree_allowed(self.target.information())
    }

    /// The correct bits after the point of the powers up to `degree`.
    fn precision(&self, degree: usize) -> usize {
        let ball = &self.target.ball;
        let size = scalar::log2(&ball.re).max(scalar::log2(&ball.im)) - ball.scale as f64;
        // The error of yᵏ is k·|y|ᵏ⁻¹ times that of y, which is never more for |y| ≤ 1/2.
        let growth = if size < -1.5 { 0 } else { degree.ilog2() as usize };
        ball.precision().saturating_sub(growth)
    }

    /// Brings the lattice of `degree` to `bits` bits, and returns it with the powers that it was
    /// given.
    fn feed(&mut self, degree: usize, bits: usize, ctx: &Context) -> Result<(&Lattice, Values)> {
        let target = self.target;
        let powers = target.ball.powers(degree, bits + FINER_BITS, target.is_real(), ctx)?;
        let (lattice, fed) =
            self.lattices.entry(degree).or_insert_with(|| (Lattice::new(degree + 1), 0));
        lattice.feed(&powers, ctx)?;
        *fed = bits;
        Ok((lattice, powers))
    }

    fn attempt(
        &mut self,
        degree: usize,
        bits: usize,
        ctx: &Context,
    ) -> Result<Option<(Vec<Integer>, Spare)>> {
        if bits <= self.lattices.get(&degree).map_or(0, |(_, fed)| *fed) {
            return Ok(None);
        }
        let target = self.target;
        let (lattice, powers) = self.feed(degree, bits, ctx)?;
        for candidate in lattice.candidates(degree + 1).filter(|c| powers.fit(c)).map(normalised) {
            if powers.fit(&candidate)
                && target.spare(&candidate).is_some()
                && let Some(p) = factor::minimal(&candidate, target, ctx)?
                && let Some(spare) = target.spare(&p)
            {
                return Ok(Some((p, spare)));
            }
        }
        Ok(None)
    }

    /// A degree and the bound for it. `too_large` fits, but has a coefficient above the largest.
    fn conclude(&mut self, too_large: Option<&[Integer]>, ctx: &Context) -> Result<(usize, Bound)> {
        if let Some(degree) = self.asked {
            return Ok((degree, self.bound(degree, self.max_coeff, too_large, ctx)?));
        }
        if let Some(p) = too_large {
            let bound = self.bound(p.len() - 1, self.max_coeff, too_large, ctx)?;
            if bound.decides {
                return Ok((p.len() - 1, bound));
            }
        }
        let telling = Integer::from(TELLING_COEFFICIENT);
        let most = self.max_coeff.unwrap_or(&telling);
        let mut best = (1, self.bound(1, self.max_coeff, too_large, ctx)?);
        let (mut low, mut high) = (0, self.ladder.len());
        while low + 1 < high {
            let middle = (low + high) / 2;
            let bound = self.bound(self.ladder[middle], Some(most), too_large, ctx)?;
            if bound.decides {
                (low, best) = (middle, (self.ladder[middle], bound));
            } else {
                high = middle;
            }
        }
        Ok(best)
    }

    fn bound(
        &mut self,
        degree: usize,
        max_coeff: Option<&Integer>,
        too_large: Option<&[Integer]>,
        ctx: &Context,
    ) -> Result<Bound> {
        let n = degree + 1;
        if degree > self.highest_degree() {
            return Ok(Bound::trivial(max_coeff));
        }
        let bits = self.precision(degree).saturating_sub(n.ilog2() as usize);
        let (lattice, _) = self.feed(degree, bits, ctx)?;
        // The number is not 0, so its minimal polynomial has a constant term.
        let skipped = lattice.candidates(n).take_while(|c| c[0].is_zero()).count();
        // The only irreducible multiple of a polynomial is itself.
        let multiple = |c: &[Integer]| too_large.is_some_and(|p| quotient(c, p).is_some());
        let multiples = lattice.candidates(n).take_while(|c| multiple(c)).count();
        let first = lattice.candidates(n).take(1).filter(|c| !within(c, max_coeff)).count();
        let bound = lattice.bound(n, (skipped, multiples.max(first)), max_coeff, ctx)?;
        Ok(bound.unwrap_or(Bound::trivial(max_coeff)))
    }
}
