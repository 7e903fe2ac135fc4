//! The last word on an answer: whether it is the whole lattice that was asked for.
//!
//! The checks see only the input and the answer, and trust no step between them. Whatever they find by the
//! engine's products is confirmed by a [`Guard`](crate::certify::Guard). A failed check withholds the answer.

mod hermite;
mod index;
mod kernel;
mod lattice;
#[cfg(test)]
mod tests;

pub(crate) use hermite::{hermite_lattice, hermite_shape};
pub(crate) use index::index;
pub(crate) use kernel::{rank, whole_kernel};
pub(crate) use lattice::{
    gram_transform, reduced_basis, same_lattice, strengthened, sublattice, transform,
};

use crate::{Error, Result};

/// Withholds an answer unless `claim` holds.
pub(crate) fn ensure(holds: bool, claim: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(failed(claim)) }
}

pub(crate) fn failed(claim: &str) -> Error {
    Error::Internal(format!("the check that {claim} failed"))
}
