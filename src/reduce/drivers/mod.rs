//! The drivers over exact data.
//!
//! A [`route`] is chosen; [`row_by_row`] and [`steep`] serve bases of special shapes; [`doubling`] takes
//! the others in stages, each of which [`extend`]s a basis by [`rounds`]; [`finish`] meets the δ and η
//! that were asked for.

pub(super) mod conditioning;
mod doubling;
mod extend;
pub(super) mod finish;
pub(super) mod halt;
pub(super) mod nearest;
mod order;
pub(super) mod rounds;
pub(super) mod route;
mod row_by_row;
pub(super) mod separate;
mod steep;
mod tail;
