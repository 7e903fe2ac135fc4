//! Short vectors, in floating point: the block search under `bkz`, `svp`, `cvp` and `enumerate`.
//!
//! A [`tour`] improves a [`window`] of a basis, block by block. It searches a block by [`enumeration`] or with
//! a [`pump`] of the [`sieve`], whichever the [`estimate`]s favour. Nothing here is proved or exact, but for the
//! window's transform.

pub(crate) mod enumeration;
pub(crate) mod estimate;
pub(crate) mod pump;
mod sieve;
pub(crate) mod tour;
pub(crate) mod watch;
pub(crate) mod window;
