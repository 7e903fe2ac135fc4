//! What the readers of one text share: the options, the rows so far and the notes.

use super::{Format, rows::Rows, source::Source};

/// What [`read_matrix`](crate::read_matrix) is told where a text has two readings. Its refusals name these by the
/// command line's flags, given here in brackets.
///
/// ```
/// use ortholat::{ReadOptions, read_matrix};
///
/// let mut options = ReadOptions::default();
/// assert!(read_matrix(b"1,,3", &options).is_err());
/// options.empty_as_zero = true;
/// assert_eq!(read_matrix(b"1,,3", &options)?.matrix.to_string(), "[[1 0 3]]");
/// # Ok::<(), ortholat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format; detected if `None` (`--from`).
    pub format: Option<Format>,
    /// The format that the file's name suggests. It only settles what detection cannot: with
    /// [`Format::FourTiTwo`], a first line of two natural numbers is the size, and with
    /// [`Format::Plain`] it is a row if it can be.
    pub expected: Option<Format>,
    /// A table has a header row, even if that holds numbers (`--header`).
    pub header: bool,
    /// Whether a table's first column holds labels; detected if `None` (`--labels`,
    /// `--no-labels`).
    pub labels: Option<bool>,
    /// Whether a table's decimal mark is a comma; detected if `None` (`--decimal-comma`,
    /// `--decimal-point`).
    pub decimal_comma: Option<bool>,
    /// A table's empty cells are zeros (`--empty-as-zero`).
    pub empty_as_zero: bool,
    /// Numbers that look rounded, such as `1.23457E+15`, are exact (`--as-written`).
    pub as_written: bool,
    /// The most threads that convert long entries; 0, the default, is one a core.
    pub threads: usize,
}

pub(super) struct Reader<'a> {
    pub source: &'a Source<'a>,
    pub options: &'a ReadOptions,
    pub rows: Rows,
    pub notes: Vec<String>,
}

impl Reader<'_> {
    pub fn note(&mut self, at: usize, note: &str) {
        self.notes.push(format!("line {}: {note}", self.source.place(at).0));
    }
}
