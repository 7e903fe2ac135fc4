//! Reading a matrix or a number: the public functions, and the choice of a reader.

use super::{
    Format, brackets,
    decode::decode,
    fault::{Parsed, fault, quote},
    matrix_market,
    number::Numbers,
    reader::{ReadOptions, Reader},
    rows::Rows,
    source::{Source, Span, is_banner},
    stray::stray,
    table, triples,
};
use crate::{Error, Matrix, Rational, Result, job::memory};
use std::str::FromStr;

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

impl Reader<'_> {
    /// Hands the text to the reader of its format.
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
