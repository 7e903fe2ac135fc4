//! Decimal commas and thousands separators.

use super::cells::Delimiter;
use crate::formats::{
    digits,
    fault::{Parsed, fault, quote},
    number::starts_number,
    rows::Rows,
    source::{GROUP, Span},
    stray::stray,
};

/// The decimal mark of a table, if the user or one of its cells tells it.
pub(super) struct Marks {
    pub decimal: Option<u8>,
    pub delimiter: Delimiter,
}

fn is_mark(byte: &u8) -> bool {
    matches!(*byte, b'.' | b',' | b'\'' | GROUP)
}

fn other(mark: u8) -> u8 {
    if mark == b',' { b'.' } else { b',' }
}

/// The sign, then the digits and marks, then the exponent or whatever else is left.
fn parts(cell: &[u8]) -> (&[u8], &[u8], &[u8]) {
    let (sign, rest) = cell.split_at(usize::from(matches!(cell, [b'-' | b'+', ..])));
    let length = rest.iter().take_while(|b| b.is_ascii_digit() || is_mark(b)).count();
    (sign, &rest[..length], &rest[length..])
}

/// Whether `whole` is digits in threes, with one kind of mark between them.
fn is_grouped(whole: &[u8]) -> bool {
    let (first, rest) = whole.split_at(digits::count(whole));
    let is_group = |group: &[u8]| group[0] == rest[0] && digits::count(&group[1..]) == 3;
    matches!(first, [b'1'..=b'9', ..]) && first.len() <= 3 && rest.chunks(4).all(is_group)
}

/// Whether all of `text` could be one integer with its thousands grouped.
pub(super) fn is_grouped_integer(text: &[u8]) -> bool {
    matches!(parts(text), (_, number, []) if is_grouped(number))
}

impl Marks {
    /// Learns the decimal mark from `cell`, if that can be read in one way only.
    pub fn observe(&mut self, cell: &[u8]) {
        if self.decimal.is_some() {
            return;
        }
        let (_, number, rest) = parts(cell);
        let Some(&last) = number.iter().rfind(|b| matches!(b, b'.' | b',')) else { return };
        if !is_grouped(number) || !rest.is_empty() {
            self.decimal = Some(last);
        } else if number.iter().filter(|&&b| b == last).count() > 1 {
            self.decimal = Some(other(last));
        }
    }

    /// Appends the number in `cell` to the current row.
    #[inline]
    pub fn push(&self, cell: Span, rows: &mut Rows) -> Parsed<()> {
        if !cell.text.iter().any(is_mark) || !starts_number(cell.text) {
            return rows.push_word(cell);
        }
        let plain = self.without_marks(cell)?;
        rows.push_word(Span { at: cell.at, text: &plain })
    }

    fn without_marks(&self, cell: Span) -> Parsed<Vec<u8>> {
        let (sign, number, rest) = parts(cell.text);
        let usual = if self.delimiter == Delimiter::Byte(b';') { b',' } else { b'.' };
        let decimal = self.decimal.unwrap_or(usual);
        // Where a bare comma is not expected, it may as well part two entries.
        let is_guess = self.decimal.is_none() && cell.text.contains(&other(usual));
        if is_guess && is_grouped(number) && rest.is_empty() {
            let advice = "may be a decimal or have its thousands grouped; pass --decimal-comma \
                          or --decimal-point";
            return Err(fault(cell.at, format!("{} {advice}", quote(cell.text))));
        }
        let point = number.iter().position(|&b| b == decimal).unwrap_or(number.len());
        let (whole, fraction) = number.split_at(point);
        let fraction = fraction.get(1..);
        if is_guess
            || whole.iter().any(is_mark) && !is_grouped(whole)
            || fraction.is_some_and(|fraction| fraction.iter().any(is_mark))
            || rest.iter().any(|b| is_mark(b) && (*b, decimal) != (b'.', b'.'))
        {
            let name = if decimal == b',' { "comma" } else { "point" };
            return Err(stray(cell, &format!("a number with a decimal {name}")));
        }
        let mut plain = sign.to_vec();
        plain.extend(whole.iter().filter(|b| b.is_ascii_digit()));
        if let Some(fraction) = fraction {
            plain.push(b'.');
            plain.extend(fraction);
        }
        plain.extend(rest);
        Ok(plain)
    }
}
