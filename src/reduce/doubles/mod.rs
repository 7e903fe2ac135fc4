//! The work in doubles: from Gram–Schmidt data to the integer transform that reduces it.
//!
//! A [`factor`] gives a [`gso`]; [`sweep`] cuts that into windows; [`block`] swaps; [`seysen`] keeps the
//! coefficients small; and the [`follower`] takes the same steps on the transform.

pub(super) mod block;
pub(crate) mod factor;
pub(super) mod follower;
pub(super) mod gso;
pub(super) mod seysen;
pub(super) mod sweep;
