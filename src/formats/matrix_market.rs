//! NIST's Matrix Market exchange format.

use std::io::{self, BufWriter, Write};

use dashu::integer::UBig;

use super::{
    fault::{Parsed, fault},
    rows::{Rows, dimension, entries},
    source::{Span, is_banner},
    stray::stray,
    triples::{Triples, fields},
};
use crate::{Matrix, Rational};

#[derive(Clone, Copy, PartialEq)]
enum Field {
    Integer,
    Real,
    Pattern,
}

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

struct Reader<'a> {
    field: Field,
    symmetry: Symmetry,
    triples: Triples,
    rows: &'a mut Rows,
}

pub(super) fn read(text: Span, rows: &mut Rows) -> Parsed<Matrix> {
    let mut lines = text.lines();
    let (is_array, field, symmetry) = banner(lines.next().unwrap_or(text))?;
    let size = lines.next().ok_or_else(|| fault(text.end(), "the line of sizes is missing"))?;
    let (m, n, stated) = if is_array {
        let [m, n] = fields(size, "the numbers of rows and columns")?;
        (dimension(m)?, dimension(n)?, None)
    } else {
        let [m, n, count] = fields(size, "the numbers of rows, columns and entries")?;
        let count = count.natural().ok_or_else(|| stray(count, "the number of entries"))?;
        (dimension(m)?, dimension(n)?, Some(count))
    };
    if symmetry != Symmetry::General && m != n {
        return Err(fault(size.at, "a symmetric or skew-symmetric matrix must be square"));
    }
    let mut reader = Reader { field, symmetry, triples: Triples::new(m, n), rows };
    let body = text.skip(size.end() - text.at);
    match stated {
        Some(count) => reader.coordinates(body, count)?,
        None => reader.array(body, m, n)?,
    }
    reader.triples.into_matrix(rows)
}

/// Whether the layout is `array`, and the field and the symmetry.
fn banner(line: Span) -> Parsed<(bool, Field, Symmetry)> {
    if !is_banner(line.trim().text) {
        return Err(stray(line.trim(), "`%%MatrixMarket`"));
    }
    let expected = "`%%MatrixMarket matrix`, a layout, a field and a symmetry";
    let [_, object, layout, field, symmetry] = fields(line, expected)?;
    keyword(object, &[("matrix", ())])?;
    let is_array = keyword(layout, &[("coordinate", false), ("array", true)])?;
    let kinds = [("integer", Field::Integer), ("real", Field::Real), ("pattern", Field::Pattern)];
    let field = keyword(field, &kinds[..if is_array { 2 } else { 3 }])?;
    let kinds = [
        ("general", Symmetry::General),
        ("symmetric", Symmetry::Symmetric),
        ("skew-symmetric", Symmetry::Skew),
    ];
    let symmetry = keyword(symmetry, &kinds[..if field == Field::Pattern { 2 } else { 3 }])?;
    Ok((is_array, field, symmetry))
}

fn keyword<T: Copy>(word: Span, choices: &[(&str, T)]) -> Parsed<T> {
    let found = choices.iter().find(|(name, _)| word.text.eq_ignore_ascii_case(name.as_bytes()));
    found.map(|(_, value)| *value).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|(name, _)| format!("`{name}`")).collect();
        stray(word, &names.join(" or "))
    })
}

impl Reader<'_> {
    fn coordinates(&mut self, body: Span, count: usize) -> Parsed<()> {
        let mut lines = body.lines();
        for read in 0..count {
            let line = lines.next().ok_or_else(|| {
                fault(body.end(), format!("the text ends after {} of {count}", entries(read)))
            })?;
            let (i, j, value) = if self.field == Field::Pattern {
                let [i, j] = fields(line, "a row and a column")?;
                (i, j, Rational::ONE)
            } else {
                let [i, j, value] = fields(line, "a row, a column and an entry")?;
                (i, j, self.value(value)?)
            };
            self.add(self.triples.place(i, j)?, value, line.at)?;
        }
        lines.next().map_or(Ok(()), |line| Err(stray(line.trim(), "no more entries")))
    }

    /// Column by column, and only the lower triangle if there is a symmetry.
    fn array(&mut self, body: Span, m: usize, n: usize) -> Parsed<()> {
        let mut lines = body.lines();
        for j in 0..n {
            let first = match self.symmetry {
                Symmetry::General => 0,
                Symmetry::Symmetric => j,
                Symmetry::Skew => j + 1,
            };
            for i in first..m {
                let missing = || format!("the text ends before row {}, column {}", i + 1, j + 1);
                let line = lines.next().ok_or_else(|| fault(body.end(), missing()))?;
                // Several on a line suggest a matrix typed by rows, which would be misread.
                let [word] = fields(line, "one entry on a line")?;
                let value = self.value(word)?;
                if !value.is_zero() {
                    self.add((i, j), value, word.at)?;
                }
            }
        }
        lines.next().map_or(Ok(()), |line| Err(stray(line.trim(), "no more entries")))
    }

    fn value(&mut self, word: Span) -> Parsed<Rational> {
        let value = self.rows.numbers.whole(word)?;
        if self.field == Field::Integer && !value.is_int() {
            return Err(stray(word, "an integer, as the first line says"));
        }
        Ok(value)
    }

    fn add(&mut self, (i, j): (usize, usize), value: Rational, at: usize) -> Parsed<()> {
        match self.symmetry {
            Symmetry::Skew if i == j && !value.is_zero() => {
                return Err(fault(at, "a skew-symmetric matrix has zeros on its diagonal"));
            }
            Symmetry::Skew if i != j => self.triples.add((j, i), -&value, at),
            Symmetry::Symmetric if i != j => self.triples.add((j, i), value.clone(), at),
            _ => {}
        }
        self.triples.add((i, j), value, at);
        Ok(())
    }
}

/// Writes coordinates. The format has no fractions, so they go as decimals or not at all.
pub(super) fn write(matrix: &Matrix, out: &mut dyn Write) -> io::Result<()> {
    let rows = matrix.sparse_rows();
    let places: Option<Vec<_>> = rows.iter().map(|row| decimal_places(&row.denominator)).collect();
    let message = "Matrix Market cannot hold a fraction that has no finite decimal form";
    let places = places.ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, message))?;
    let field = if matrix.is_integral() { "integer" } else { "real" };
    let count: usize = rows.iter().map(|row| row.numerators.len()).sum();
    let mut out = BufWriter::with_capacity(1 << 16, out);
    writeln!(out, "%%MatrixMarket matrix coordinate {field} general")?;
    writeln!(out, "{} {} {count}", matrix.nrows(), matrix.ncols())?;
    for (i, (row, places)) in rows.iter().zip(places).enumerate() {
        let factor = UBig::from(10u8).pow(places) / &row.denominator;
        for (j, x) in &row.numerators {
            match places {
                0 => writeln!(out, "{} {} {x}", i + 1, j + 1)?,
                _ => writeln!(out, "{} {} {}e-{places}", i + 1, j + 1, x * &factor)?,
            }
        }
    }
    out.flush()
}

/// The least k for which `denominator` divides 10^k.
fn decimal_places(denominator: &UBig) -> Option<usize> {
    let twos = denominator.trailing_zeros()?;
    let mut rest = denominator >> twos;
    let fives = rest.remove(&UBig::from(5u8))?;
    rest.is_one().then_some(twos.max(fives))
}
