//! Integer relations among approximate numbers, and minimal polynomials.
//!
//! The candidates are the vectors of a reduced lattice that has not seen the last few digits. One
//! is accepted if it fits all the digits and is far simpler than a chance fit would be.

mod answer;
mod approximation;
mod ball;
mod chance;
mod factor;
mod field;
mod lattice;
mod linear;
mod minpoly;
mod parse;
mod polynomial;
mod sieve;
mod target;
mod values;

pub use answer::{Relation, RelationStatus};
pub use approximation::Approximation;
pub use linear::{RelationOptions, relation};
pub use minpoly::{MinpolyOptions, minpoly};

use crate::{Error, Integer, Result};

/// The most numbers in a relation, and the highest degree.
const MOST_TERMS: usize = 2000;

fn check_options(max_coeff: Option<&Integer>, digits: Option<usize>) -> Result<()> {
    if max_coeff.is_some_and(|most| *most < Integer::ONE) {
        return Err(Error::Invalid("the largest coefficient must be at least 1".into()));
    }
    if digits == Some(0) {
        return Err(Error::Invalid("the digits to trust must be at least 1".into()));
    }
    Ok(())
}
