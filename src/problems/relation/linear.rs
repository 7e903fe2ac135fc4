//! Integer relations among given numbers.

use std::cmp::Reverse;

use dashu::base::{Abs, AbsOrd};

use super::{
    Approximation, MOST_TERMS, Relation,
    chance::{Spare, held_back_bits},
    check_options,
    lattice::{Bound, FINER_BITS, Lattice, digits_to_exclude, within},
    polynomial::without_content,
    values::Values,
};
use crate::{
    Error, Integer, Options, Result,
    arith::{IntMatrix, scalar},
    job::context::Context,
    kernel::reduced_kernel,
};

/// What [`relation`] looks for.
///
/// ```
/// let mut options = ortholat::RelationOptions::default();
/// options.max_coeff = Some(1000.into());
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RelationOptions {
    /// The reduction's quality, threads and hook.
    pub common: Options,
    /// Only relations with no coefficient above this count, and all of those must be excluded for
    /// the answer "none". It must be at least 1.
    pub max_coeff: Option<Integer>,
    /// Trust at most this many significant digits of each inexact number. It must be at least 1.
    pub digits: Option<usize>,
}

/// Integers c, not all 0, with Σ cᵢ·xᵢ = 0 for the real or complex `numbers` x; or a proved bound
/// on the norm of any such c.
///
/// Each number has its own precision, and an imprecise one does not hide a relation among the
/// others. If there are several independent relations, one short one is returned. No numbers are
/// an [`Error::Invalid`], and more than 2000 an [`Error::Limit`].
///
/// ```
/// use ortholat::{Approximation, RelationOptions, relation};
///
/// // Machin's formula: π/4 = 4·arctan(1/5) − arctan(1/239).
/// let typed = ["0.78539816339744831", "0.19739555984988076", "0.00418407600207472"];
/// let numbers = typed.map(|x| x.parse::<Approximation>().unwrap());
/// let answer = relation(&numbers, &RelationOptions::default())?;
/// assert_eq!(answer.coefficients, Some(vec![1.into(), (-4).into(), 1.into()]));
/// # Ok::<(), ortholat::Error>(())
/// ```
pub fn relation(numbers: &[Approximation], options: &RelationOptions) -> Result<Relation> {
    let max_coeff = options.max_coeff.as_ref();
    check_options(max_coeff, options.digits)?;
    let n = numbers.len();
    if n == 0 {
        return Err(Error::Invalid("a relation needs at least one number".into()));
    }
    if n > MOST_TERMS {
        return Err(Error::Limit(format!("{n} numbers are past the limit of {MOST_TERMS}")));
    }
    let input = Vec::from_iter(numbers.iter().map(Approximation::stored));
    Context::run(&options.common, input, numbers.iter().map(Approximation::bits).sum(), |ctx| {
        let numbers: Vec<_> = numbers.iter().map(|x| x.trusting(options.digits)).collect();
        let (values, one) = Values::new(&numbers, ctx)?;
        let mut levels = Vec::new();
        let mut members: Vec<usize> = (0..n).collect();
        while !members.is_empty() {
            let mut level = Level::new(&values, members, ctx)?;
            if let Some((found, spare)) = level.search(&one, max_coeff, ctx)? {
                let mut coefficients = vec![Integer::ZERO; n];
                level.members.iter().zip(found).for_each(|(&i, c)| coefficients[i] = c);
                return Ok(Relation::found(coefficients, spare, ctx));
            }
            members = level.more_precise_members();
            levels.push(level);
        }

        let (mut bounds, mut needs_digits) = (Vec::new(), false);
        for mut level in levels {
            let bound = level.bound(max_coeff, ctx)?;
            needs_digits |= !level.is_exact() && bound.as_ref().is_some_and(|b| !b.decides);
            bounds.extend(bound);
        }
        let have = numbers.iter().filter_map(Approximation::significant_digits).min();
        let needed = max_coeff.filter(|_| needs_digits).zip(have);
        let needed = needed.map(|(most, have)| digits_to_exclude(n, most, ctx).max(have + 1));
        Ok(Relation::not_found(bounds.into_iter().reduce(Bound::weaker), needed, ctx))
    })
}

/// The search among some of the numbers, at the precision of the worst of them. The next level
/// leaves out the worst.
struct Level {
    members: Vec<usize>,
    values: Values,
    /// The bit lengths of the largest centre and of the largest radius.
    size: usize,
    error: usize,
    lattice: Lattice,
}

impl Level {
    fn new(all: &Values, members: Vec<usize>, ctx: &Context) -> Result<Self> {
        let (n, values) = (members.len(), all.select(&members));
        let error = (0..n).map(|i| values.radius_bits(i)).max().unwrap_or(0);
        let size = (0..n).map(|i| values.centre_bits(i)).fold(error, usize::max);
        let lattice = if error == 0 {
            let equations = values.parts.iter().map(|part| part.centres.clone()).collect();
            Lattice::of_relations(reduced_kernel(&IntMatrix::from_rows(n, equations), None, ctx)?)
        } else {
            Lattice::new(n)
        };
        Ok(Self { members, values, size, error, lattice })
    }

    fn is_exact(&self) -> bool {
        self.error == 0
    }

    fn precision(&self) -> usize {
        self.size - self.error
    }

    /// Whether member `i` is enough better than the worst to stay for the next level. The margin
    /// grows with the precision, to keep the levels few.
    fn stays(&self, i: usize) -> bool {
        let (error, margin) = (self.values.radius_bits(i), (self.precision() / 32).max(8));
        !self.is_exact() && (error == 0 || error + margin <= self.error)
    }

    fn more_precise_members(&self) -> Vec<usize> {
        (0..self.members.len()).filter(|&i| self.stays(i)).map(|i| self.members[i]).collect()
    }

    /// Feeds the leading `bits` bits, and returns the values that the lattice was given.
    fn feed(&mut self, bits: usize, ctx: &Context) -> Result<Values> {
        let leading = self.values.scaled((bits + FINER_BITS) as isize - self.size as isize);
        self.lattice.feed(&leading, ctx)?;
        Ok(leading)
    }

    /// Feeds ever more bits until a relation holds for all of them. `one` is 1 in the values' unit.
    fn search(
        &mut self,
        one: &Integer,
        max_coeff: Option<&Integer>,
        ctx: &Context,
    ) -> Result<Option<(Vec<Integer>, Spare)>> {
        let n = self.members.len();
        let usable = self.precision().saturating_sub(held_back_bits(n));
        let mut bits = 64 + 4 * n;
        loop {
            let leading = if self.is_exact() {
                self.values.clone()
            } else {
                self.feed(bits.min(usable), ctx)?
            };
            let mut misfits = Vec::new();
            for candidate in self.lattice.candidates(n) {
                ctx.poll()?;
                let roughly = self.fitting_terms(candidate, &leading);
                let Some(found) = roughly.and_then(|_| self.fitting_terms(candidate, &self.values))
                else {
                    misfits.push(candidate);
                    continue;
                };
                let spare = Spare::of(&found, self.agreement(&found, one));
                if let Some(spare) = spare.filter(|_| within(&found, max_coeff))
                    && !misfits.iter().any(|misfit| self.is_ambiguous(&found, misfit))
                {
                    return Ok(Some((found, spare)));
                }
            }
            if self.is_exact() || bits >= usable {
                return Ok(None);
            }
            bits *= 2;
        }
    }

    /// The fewest of the candidate's largest terms that fit `values`, normalised. The reduction
    /// adds multiples of a tiny number freely, to cancel rounding errors.
    fn fitting_terms(&self, candidate: &[Integer], values: &Values) -> Option<Vec<Integer>> {
        let mut terms = Vec::from_iter((0..candidate.len()).filter(|&i| !candidate[i].is_zero()));
        terms.sort_by_key(|&i| Reverse(scalar::bits(&candidate[i]) + self.values.centre_bits(i)));
        let mut kept = vec![Integer::ZERO; candidate.len()];
        let mut sums = vec![(Integer::ZERO, Integer::ZERO); values.parts.len()];
        for i in terms {
            kept[i] = candidate[i].clone();
            for ((centre, radius), part) in sums.iter_mut().zip(&values.parts) {
                *centre += &kept[i] * &part.centres[i];
                *radius += (&kept[i] * &part.radii[i]).abs();
            }
            if sums.iter().all(|(centre, radius)| centre.abs_cmp(radius).is_le()) {
                let first = kept.iter().find(|c| !c.is_zero());
                let negative = first.is_some_and(|c| *c < Integer::ZERO);
                return Some(without_content(kept, negative));
            }
        }
        None
    }

    /// −log₂ of the chance that `relation` fits if its largest term is unrelated to the others.
    fn agreement(&self, relation: &[Integer], one: &Integer) -> f64 {
        let terms = self.values.parts.iter().flat_map(|part| part.centres.iter().zip(relation));
        let largest = terms.map(|(x, c)| scalar::log2(x) + scalar::log2(c));
        // The digits of 0.000 are those after its point.
        let largest = largest.filter(|size| size.is_finite()).reduce(f64::max);
        let largest = largest.unwrap_or(scalar::log2(one));
        let errors = self.values.parts.iter().map(|part| part.combine(relation).1);
        let inexact = errors.filter(|error| !error.is_zero());
        let agreements = inexact.map(|error| (largest - scalar::log2(&error) - 1.0).max(0.0));
        agreements.reduce(|a, b| a + b).unwrap_or(f64::INFINITY)
    }

    /// Whether `relation` fits as well with `misfit`, which is no relation, added or taken away.
    /// The digits then do not determine its coefficients.
    fn is_ambiguous(&self, relation: &[Integer], misfit: &[Integer]) -> bool {
        let same_terms = relation.iter().zip(misfit).all(|(c, m)| !c.is_zero() || m.is_zero());
        same_terms
            && [Integer::ONE, Integer::NEG_ONE].iter().any(|sign| {
                let mut other = relation.to_vec();
                scalar::subtract_multiple(&mut other, sign, misfit);
                self.values.fit(&other)
            })
    }

    /// The bound on the relations that use a member which the next level leaves out.
    fn bound(&mut self, max_coeff: Option<&Integer>, ctx: &Context) -> Result<Option<Bound>> {
        let n = self.members.len();
        if !self.is_exact() {
            self.feed(self.precision().saturating_sub(n.ilog2() as usize), ctx)?;
        }
        let left_to_next = |c: &&[Integer]| (0..n).all(|i| c[i].is_zero() || self.stays(i));
        let skipped = self.lattice.candidates(n).take_while(left_to_next).count();
        let too_large = self.lattice.candidates(n).take(1).filter(|c| !within(c, max_coeff));
        self.lattice.bound(n, (skipped, too_large.count()), max_coeff, ctx)
    }
}
