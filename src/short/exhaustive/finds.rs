//! What an exhaustive search looks for, and what it has found.

use dashu::base::RemEuclid;

use super::space::{Residual, Space};
use crate::Integer;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    Nearest,
    Count,
    List,
}

#[derive(Clone)]
pub(crate) struct Found {
    /// The squared distance, times the square of the target's denominator.
    pub norm: Integer,
    pub coefficients: Vec<Integer>,
}

impl From<&Residual> for Found {
    fn from(residual: &Residual) -> Self {
        Self { norm: residual.norm.clone(), coefficients: residual.coefficients.clone() }
    }
}

pub(crate) struct Finds {
    pub wanted: Wanted,
    /// With no target, zero is not wanted, and one of each pair ±x stands for both.
    pub is_symmetric: bool,
    /// The largest norm that is still wanted. All norms differ from it by multiples of `step`.
    pub bound: Integer,
    pub step: Integer,
    /// Whether the first vector within the bound ends the search.
    pub takes_any: bool,
    pub best: Option<Found>,
    pub count: u64,
    /// Coefficients that the caller has yet to take.
    pub listed: Vec<Vec<Integer>>,
}

impl Finds {
    pub fn new(wanted: Wanted, bound: &Integer, target: Option<&Residual>, space: &Space) -> Self {
        let step = space.step(target);
        let excess = target.map_or(bound.clone(), |target| bound - &target.norm).rem_euclid(&step);
        Self {
            wanted,
            is_symmetric: target.is_none(),
            bound: bound - excess,
            step,
            takes_any: false,
            best: None,
            count: 0,
            listed: Vec::new(),
        }
    }

    /// The search for a vector of a lesser `norm` than one that is known, or for any within the `goal`.
    pub fn nearer(
        norm: &Integer,
        goal: Option<&Integer>,
        target: Option<&Residual>,
        space: &Space,
    ) -> Self {
        let bound = goal.cloned().unwrap_or_else(|| norm - Integer::ONE);
        Self { takes_any: goal.is_some(), ..Self::new(Wanted::Nearest, &bound, target, space) }
    }

    pub fn is_content(&self) -> bool {
        self.takes_any && self.best.is_some()
    }

    /// Takes a vector of this `norm`, if it is wanted.
    pub fn offer(&mut self, norm: &Integer, coefficients: impl FnOnce() -> Vec<Integer>) {
        if *norm > self.bound || self.is_symmetric && norm.is_zero() {
            return;
        }
        if self.wanted != Wanted::Nearest {
            return self.accept(coefficients);
        }
        self.bound = norm - &self.step;
        self.best = Some(Found { norm: norm.clone(), coefficients: coefficients() });
    }

    /// Counts or lists a vector that is known to be wanted.
    pub fn accept(&mut self, coefficients: impl FnOnce() -> Vec<Integer>) {
        self.count += 1;
        if self.wanted == Wanted::List {
            self.listed.push(coefficients());
        }
    }
}
