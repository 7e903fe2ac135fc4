//! Matrix Market.

use std::io::{self, BufWriter, Write};

use dashu::integer::UBig;

use crate::Matrix;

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
