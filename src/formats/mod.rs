//! Matrices and numbers as text.
//!
//! Reading goes `decode`, `source`, then one of three grammars: `brackets`, `table` or `triples`.
//! All take their entries from `number` and put them in `rows`.

mod brackets;
mod decimal;
mod decode;
mod digits;
mod fault;
mod format;
mod limits;
mod matrix_market;
mod number;
mod read;
mod reader;
mod rows;
mod scale;
mod source;
mod stray;
mod table;
mod triples;
mod word;
mod write;

pub use format::Format;
pub use read::{Reading, parse_number, read_matrix};
pub use reader::ReadOptions;
#[cfg(feature = "cli")]
pub(crate) use write::write_parts;
pub use write::{WriteOptions, write_matrix};
