//! Matrices and numbers as text.

mod digits;
mod fault;
mod format;
mod limits;
mod matrix_market;
mod number;
mod read;
mod write;

pub use format::Format;
pub use read::{ReadOptions, Reading, parse_number, read_matrix};
pub use write::{WriteOptions, write_matrix};
