//! Between exact data and doubles.
//!
//! A [`round`] takes a [`picture`] of the exact [`vectors`], with [`peel`] or [`precise`] where doubles
//! alone do not see them, and hands back a [`transform`]. A [`lift`] feeds long columns in by rounds.

pub(crate) mod lift;
pub(crate) mod peel;
pub(crate) mod picture;
pub(crate) mod precise;
pub(crate) mod round;
pub(super) mod transform;
pub(crate) mod vectors;
