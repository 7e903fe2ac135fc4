//! Writing a matrix: one printer, and the punctuation of each format.

use std::{
    fmt,
    io::{self, Write},
};

use dashu::base::BitTest;

use super::{Format, decimal, digits, matrix_market};
use crate::{Integer, Matrix, Rational, job::parallel, matrix::Row};

/// Text is handed to the writer in pieces of about this many bytes.
const PIECE: usize = 1 << 16;

/// Integers of more bits are converted ahead, side by side.
const LONG_BITS: usize = 256;

/// Long integers are converted in batches of about this many bits.
const BATCH_BITS: usize = 1 << 25;

/// A batch of fewer bits is not worth starting threads for.
const BITS_FOR_THREADS: usize = 1 << 19;

/// How [`write_matrix`], which has an example, writes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The format; fplll's by default.
    pub format: Format,
    /// The most threads that convert long entries; 0, the default, is one a core.
    pub threads: usize,
}

/// Writes `matrix` exactly, in lines that each end with a newline. `out` needs no buffer.
///
/// [`read_matrix`](crate::read_matrix), told the format, gives the same matrix back, except that
/// LaTeX is not read, that fplll, JSON and Mathematica lose the width of a matrix with no rows,
/// and that CSV and plain text write nothing for a matrix with no entries.
///
/// Beside the errors of `out`, there is [`io::ErrorKind::InvalidInput`], before anything is
/// written, if Matrix Market is to hold a fraction that has no finite decimal form.
///
/// ```
/// use ortholat::{Format, Matrix, WriteOptions, write_matrix};
///
/// let mut options = WriteOptions::default();
/// options.format = Format::Csv;
/// let mut text = Vec::new();
/// write_matrix(&Matrix::from_rows([[1, 0], [-3, 4]])?, &options, &mut text)?;
/// assert_eq!(text, b"1,0\n-3,4\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_matrix(
    matrix: &Matrix,
    options: &WriteOptions,
    mut out: impl Write,
) -> io::Result<()> {
    match Style::of(matrix, options.format) {
        Some(style) => style.write(matrix, options.threads, &mut out),
        None => matrix_market::write(matrix, &mut out),
    }
}

/// Writes the `lead` and then one matrix with the rows of all `parts`, as they come. No part is empty, and the format
/// [`Format::can_be_streamed`].
#[cfg(feature = "cli")]
pub(crate) fn write_parts(
    mut parts: impl Iterator<Item = io::Result<Matrix>>,
    (lead, ncols): (&str, usize),
    options: &WriteOptions,
    out: &mut dyn Write,
) -> io::Result<()> {
    // Fewer than two rows have forms of their own.
    let head = Matrix::stacked(ncols, parts.by_ref().take(2).collect::<io::Result<Vec<_>>>()?);
    out.write_all(lead.as_bytes())?;
    let Some(style) = Style::of(&head, options.format).filter(|_| head.nrows() > 1) else {
        return write_matrix(&head, options, out);
    };
    style.write_part(&head, [&style.open, ""], options.threads, out)?;
    parts.try_for_each(|part| {
        style.write_part(&part?, [style.between_rows, ""], options.threads, out)
    })?;
    out.write_all(style.close.as_bytes())
}

#[cfg(feature = "cli")]
impl Format {
    /// False if a matrix begins with its number of rows.
    pub(crate) fn can_be_streamed(self) -> bool {
        !matches!(self, Self::Sage | Self::Magma | Self::FourTiTwo | Self::Mtx)
    }
}

/// fplll's format, with no final newline.
impl fmt::Display for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        let options = WriteOptions { format: Format::Fplll, threads: 1 };
        write_matrix(self, &options, &mut text).map_err(|_| fmt::Error)?;
        f.write_str(String::from_utf8_lossy(&text).trim_end())
    }
}

struct Style {
    open: String,
    /// Before a row, between its entries, and after it.
    row: [&'static str; 3],
    between_rows: &'static str,
    close: &'static str,
    fraction: fn(&Rational) -> String,
    has_rows: bool,
}

impl Style {
    /// `None` for Matrix Market, which does not go by rows.
    fn of(matrix: &Matrix, format: Format) -> Option<Self> {
        let (m, n) = (matrix.nrows(), matrix.ncols());
        let empty = m == 0 || n == 0;
        let style = |open: &str, row, between_rows, close| Self {
            open: open.into(),
            row,
            between_rows,
            close,
            fraction: Rational::to_string,
            has_rows: true,
        };
        let only = |text: &str| Self { has_rows: false, ..style(text, [""; 3], "", "") };
        let (list, bare) = (["[", ", ", "]"], ["", ", ", ""]);
        let ring = |integers, rationals| if matrix.is_integral() { integers } else { rationals };
        let sage = format!("matrix({}, {m}, {n}, [", ring("ZZ", "QQ"));
        let magma = format!("Matrix({}(), {m}, {n}, [", ring("Integers", "Rationals"));
        Some(match format {
            Format::Fplll => style("[", ["[", " ", "]"], "\n", "]\n"),
            Format::Json => {
                Self { fraction: |x| format!("\"{x}\""), ..style("[", list, ",\n ", "]\n") }
            }
            Format::Pari if empty => only(&format!("matrix({m}, {n})\n")),
            Format::Pari if m == 1 => style("Mat([", bare, "", "])\n"),
            // gp ends a statement at the end of a line.
            Format::Pari => style("[", bare, "; ", "]\n"),
            Format::Sage if empty => only(&(sage + "])\n")),
            Format::Sage => style(&(sage + "\n"), list, ",\n", "])\n"),
            Format::Magma if empty => only(&(magma + "]);\n")),
            Format::Magma => style(&(magma + "\n"), bare, ",\n", "]);\n"),
            Format::Mathematica => style("{", ["{", ", ", "}"], ",\n ", "}\n"),
            Format::FourTiTwo if empty => only(&format!("{m} {n}\n")),
            Format::FourTiTwo => style(&format!("{m} {n}\n"), ["", " ", "\n"], "", ""),
            Format::Csv | Format::Plain if empty => only(""),
            Format::Csv => style("", ["", ",", "\n"], "", ""),
            Format::Plain => style("", ["", " ", "\n"], "", ""),
            Format::Latex if empty => only("\\begin{pmatrix}\n\\end{pmatrix}\n"),
            Format::Latex => {
                // amsmath stops at ten columns unless told otherwise.
                let wide = format!("\\setcounter{{MaxMatrixCols}}{{{n}}}\n");
                let open = format!("{}\\begin{{pmatrix}}\n", if n > 10 { &wide } else { "" });
                let style = style(&open, ["", " & ", ""], " \\\\\n", "\n\\end{pmatrix}\n");
                Self { fraction: latex_fraction, ..style }
            }
            Format::Mtx => return None,
        })
    }

    fn write(&self, matrix: &Matrix, threads: usize, out: &mut dyn Write) -> io::Result<()> {
        self.write_part(matrix, [&self.open, self.close], threads, out)
    }

    /// Writes the rows of `matrix` between two `ends`.
    fn write_part(
        &self,
        matrix: &Matrix,
        ends: [&str; 2],
        threads: usize,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let rows = if self.has_rows { matrix.sparse_rows() } else { &[] };
        let [before, separator, after] = self.row.map(str::as_bytes);
        let zero = [b"0", separator].concat();
        let zeros = zero.repeat(matrix.ncols());
        let mut long = LongEntries { rows, threads, ready: Vec::new().into_iter() };
        let mut text = ends[0].as_bytes().to_vec();
        for (i, row) in rows.iter().enumerate() {
            text.extend_from_slice(if i > 0 { self.between_rows.as_bytes() } else { b"" });
            text.extend_from_slice(before);
            let (mut next, integral) = (0, row.denominator.is_one());
            for (j, x) in &row.numerators {
                if *j > next {
                    text.extend_from_slice(&zeros[..(j - next) * zero.len()]);
                }
                next = j + 1;
                if !integral {
                    let x = Rational::from_parts(x.clone(), row.denominator.clone());
                    let written = if x.is_int() { x.to_string() } else { (self.fraction)(&x) };
                    text.extend_from_slice(written.as_bytes());
                } else if is_long(x) {
                    text.extend_from_slice(&long.next_from(i));
                } else {
                    digits::append(&mut text, x);
                }
                separator.iter().for_each(|&byte| text.push(byte));
            }
            text.extend_from_slice(&zeros[next * zero.len()..]);
            if matrix.ncols() > 0 {
                text.truncate(text.len() - separator.len());
            }
            text.extend_from_slice(after);
            if text.len() >= PIECE {
                out.write_all(&text)?;
                text.clear();
            }
        }
        text.extend_from_slice(ends[1].as_bytes());
        out.write_all(&text)
    }
}

fn latex_fraction(x: &Rational) -> String {
    let (sign, size) = if *x < Rational::ZERO { ("-", -x) } else { ("", x.clone()) };
    format!("{sign}\\frac{{{}}}{{{}}}", size.numerator(), size.denominator())
}

fn is_long(x: &Integer) -> bool {
    8 * size_of_val(x.as_sign_words().1) > LONG_BITS
}

/// The decimal forms of the long entries of the integral rows, in order.
struct LongEntries<'a> {
    rows: &'a [Row],
    threads: usize,
    ready: std::vec::IntoIter<Vec<u8>>,
}

impl LongEntries<'_> {
    /// The next one, which is in row `row`. A batch is whole rows, so a new one starts there.
    fn next_from(&mut self, row: usize) -> Vec<u8> {
        if self.ready.len() == 0 {
            let (mut batch, mut bits) = (Vec::new(), 0);
            for row in self.rows[row..].iter().filter(|row| row.denominator.is_one()) {
                for (_, x) in row.numerators.iter().filter(|(_, x)| is_long(x)) {
                    bits += x.bit_len();
                    batch.push(x);
                }
                if bits >= BATCH_BITS {
                    break;
                }
            }
            let threads = if bits < BITS_FOR_THREADS { 1 } else { self.threads };
            self.ready = parallel::with_pool(threads, || decimal::of_all(&batch)).into_iter();
        }
        self.ready.next().unwrap_or_default()
    }
}
