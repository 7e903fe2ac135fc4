//! The three outcomes of a search for a relation.

use std::fmt;

use super::{chance::Spare, lattice::Bound, polynomial};
use crate::{Integer, Report, job::context::Context};

/// How a search for a relation ended. It prints as `found`, `none` or `undecided`.
///
/// ```
/// assert_eq!(ortholat::RelationStatus::Found.to_string(), "found");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RelationStatus {
    /// A relation fits the error intervals and is much shorter than chance would give.
    Found,
    /// It is proved that no relation is shorter than the norm bound, and that none has all its
    /// coefficients within `max_coeff`, if that was given.
    None,
    /// Nothing was found, and the digits cannot exclude coefficients up to `max_coeff`.
    Undecided,
}

impl fmt::Display for RelationStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Found => "found",
            Self::None => "none",
            Self::Undecided => "undecided",
        })
    }
}

/// The answer of [`relation`](crate::relation()) and [`minpoly`](crate::minpoly()), which have
/// examples.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Relation {
    /// How the search ended.
    pub status: RelationStatus,
    /// If found, the coefficients, without a common factor. A relation's first non-zero one is
    /// positive. A polynomial has its constant term first, and its leading coefficient positive.
    pub coefficients: Option<Vec<Integer>>,
    /// If nothing was found: whatever the true values within their intervals, no relation (no
    /// minimal polynomial) has a Euclidean norm below this. `None` if there is none of any size.
    pub norm_bound: Option<Integer>,
    /// If found among inexact numbers: so short a relation fits by chance about once in ten to
    /// this power. It is at least 5. `None` if the relation is exact.
    pub spare_digits: Option<usize>,
    /// If undecided: an estimate of the significant digits of each number that would decide.
    /// `None` if the numbers in question are exact.
    pub digits_needed: Option<usize>,
    /// From `minpoly` only: the degree found, or else the highest that the norm bound covers.
    pub degree: Option<usize>,
    /// How the answer was reached.
    pub report: Report,
}

impl Relation {
    /// The polynomial that `minpoly` found, as in `x^4 - 10*x^2 + 1`.
    pub fn polynomial(&self) -> Option<String> {
        self.degree.and(self.coefficients.as_deref()).map(polynomial::text)
    }

    fn new(status: RelationStatus, ctx: &Context) -> Self {
        Self {
            status,
            coefficients: None,
            norm_bound: None,
            spare_digits: None,
            digits_needed: None,
            degree: None,
            report: ctx.report(),
        }
    }

    pub(super) fn found(coefficients: Vec<Integer>, spare: Spare, ctx: &Context) -> Self {
        let found = Self::new(RelationStatus::Found, ctx);
        Self { coefficients: Some(coefficients), spare_digits: spare.digits(), ..found }
    }

    /// Without a `bound`, there is no relation of any size.
    pub(super) fn not_found(
        bound: Option<Bound>,
        digits_needed: Option<usize>,
        ctx: &Context,
    ) -> Self {
        let decided = bound.as_ref().is_none_or(|bound| bound.decides);
        let status = if decided { RelationStatus::None } else { RelationStatus::Undecided };
        Self {
            norm_bound: bound.map(|bound| bound.norm),
            digits_needed: digits_needed.filter(|_| !decided),
            ..Self::new(status, ctx)
        }
    }

    pub(super) fn of_degree(self, degree: usize) -> Self {
        Self { degree: Some(degree), ..self }
    }
}
