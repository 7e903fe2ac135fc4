//! Reading a matrix or a number: the public functions, and the choice of a reader.

use std::str::FromStr;

use super::{
    Format, brackets,
    decode::decode,
    fault::{Parsed, fault, quote, stray},
    matrix_market,
    number::Numbers,
    rows::Rows,
    source::{Source, Span, is_banner},
    table, triples,
};
use crate::{Error, Matrix, Rational, Result, memory};

/// What [`read_matrix`] is told where a text has two readings. Its refusals name these by the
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

/// The answer of [`read_matrix`], which has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The matrix, with the rows that the text shows.
    pub matrix: Matrix,
    /// The text's format, or fplll's if that cannot be written.
    pub format: Format,
    /// What was skipped or assumed, in sentences for the user to see.
    pub notes: Vec<String>,
}

/// Reads one matrix exactly, in any [`Format`] but LaTeX, or as Sage, PARI, Magma, numpy, SymPy,
/// Nemo, Macaulay2, R, LinBox or a spreadsheet prints it. The encoding is UTF-8, UTF-16 or
/// Windows-1252, and entries are as in [`parse_number`].
///
/// A text that is faulty or has two readings is an [`Error::Parse`]. It is an [`Error::Limit`] to
/// have more than 10⁶ rows or columns, an entry of more than 10⁷ digits, a row whose common
/// denominator has more than 10⁵, or powers that add over 5·10⁷ digits and 64 for each byte.
/// Time is quasi-linear in the length of the text and of the entries.
///
/// ```
/// use ortholat::{Format, ReadOptions, read_matrix};
///
/// let reading = read_matrix(b"a;b\n1,5;2\n3;4\n", &ReadOptions::default())?;
/// assert_eq!(reading.matrix, "[3/2, 2; 3, 2^2]".parse()?);
/// assert_eq!(reading.format, Format::Csv);
/// assert_eq!(reading.notes, ["line 1: skipped the heading `a;b`"]);
/// # Ok::<(), ortholat::Error>(())
/// ```
pub fn read_matrix(bytes: &[u8], options: &ReadOptions) -> Result<Reading> {
    if options.format == Some(Format::Latex) {
        return Err(Error::Invalid("LaTeX is written but not read".into()));
    }
    memory::within(None, || read_text(bytes, options))
}

fn read_text(bytes: &[u8], options: &ReadOptions) -> Result<Reading> {
    memory::ensure_estimate(bytes.len())?;
    let text = decode(bytes)?;
    let source = Source::new(&text, matches!(options.format, None | Some(Format::Csv)));
    let rows = Rows::new(Numbers::new(source.bytes(), options.as_written, options.threads));
    let mut reader = Reader { source: &source, options, rows, notes: Vec::new() };
    let (matrix, detected) = reader.read().map_err(|fault| source.error(*fault))?;
    if let Some(at) = reader.rows.numbers.long_decimal {
        reader.note(at, "a decimal that may be rounded is taken as exact");
    }
    Ok(Reading { matrix, format: options.format.unwrap_or(detected), notes: reader.notes })
}

/// [`read_matrix`] with the default options. The notes are dropped.
impl FromStr for Matrix {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(read_matrix(text.as_bytes(), &ReadOptions::default())?.matrix)
    }
}

/// Reads one number exactly: an integer, a fraction, a decimal with or without an exponent,
/// hexadecimal, or a power, perhaps in a short product or sum with no spaces.
///
/// Anything else is an [`Error::Parse`]. More than 10⁷ digits, or 10⁵ in a denominator, is an
/// [`Error::Limit`], found before the number is computed.
///
/// ```
/// use ortholat::{Error, parse_number};
///
/// for text in ["255", "510/2", "2.55e2", "0xff", "2^8-1", "51*10**1//2"] {
///     assert_eq!(parse_number(text)?, 255.into());
/// }
/// assert!(matches!(parse_number("2^99999999999"), Err(Error::Limit(_))));
/// # Ok::<(), Error>(())
/// ```
pub fn parse_number(text: &str) -> Result<Rational> {
    let source = Source::new(text, true);
    let word = Span { at: 0, text: source.bytes() }.trim();
    Numbers::new(word.text, true, 1).whole(word).map_err(|fault| source.error(*fault))
}

/// What the readers of one text share.
pub(super) struct Reader<'a> {
    pub source: &'a Source<'a>,
    pub options: &'a ReadOptions,
    pub rows: Rows,
    notes: Vec<String>,
}

impl Reader<'_> {
    pub fn note(&mut self, at: usize, note: &str) {
        self.notes.push(format!("line {}: {note}", self.source.place(at).0));
    }

    fn read(&mut self) -> Parsed<(Matrix, Format)> {
        let (text, stated) = (Span { at: 0, text: self.source.bytes() }, self.options.format);
        let content = text.trim();
        match stated {
            Some(Format::Csv | Format::Plain) if content.text.is_empty() => {
                return Ok((Matrix::default(), Format::Plain));
            }
            _ if content.text.is_empty() => {
                return Err(fault(0, "the input is empty; a matrix with no rows is `[]`"));
            }
            Some(Format::Csv | Format::Plain | Format::FourTiTwo) => {
                return table::read(text, self);
            }
            _ if stated == Some(Format::Mtx) || stated.is_none() && is_banner(content.text) => {
                return Ok((matrix_market::read(text, &mut self.rows)?, Format::Mtx));
            }
            _ => {}
        }
        if let Some(start) = brackets::find(text) {
            text.skip(start.at).forbid_groups("fplll")?;
            if let Some(title) = start.title {
                self.note(title.at, &format!("skipped the heading {}", quote(title.text)));
            }
            return brackets::read(text.text, start.at, stated, &mut self.rows);
        }
        let first = text.lines().next().unwrap_or(text);
        match (stated, triples::sms_header(first)) {
            (Some(format), _) => Err(stray(first.trim(), &format!("a matrix in {format} format"))),
            (None, Some(size)) => {
                let matrix = triples::read_sms(size, text.skip(first.end()), &mut self.rows)?;
                Ok((matrix, Format::Fplll))
            }
            (None, None) => table::read(text, self),
        }
    }
}
