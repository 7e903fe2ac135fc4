//! One exact number: `-12`, `3/4`, `1.25e3`, `0xff`, `12*10^400`, `2^127-1`.

use std::f64::consts::LOG10_2;

use dashu::{
    base::{BitTest, EstimatedLog2},
    integer::UBig,
};

use super::{
    digits::{self, Converter},
    fault::{Fault, Parsed, fault, past_limit, quote},
    limits,
    source::Span,
    stray::{stray, unexpected},
};
use crate::{Integer, Rational};

/// A double holds every integer of fewer digits than this.
const DOUBLE_DIGITS: usize = 16;

/// Spreadsheets show numbers with an exponent from this power of ten on.
const SPREADSHEET_EXPONENT: isize = 11;

/// Reads the numbers of one text, and holds them to the limits together.
pub(super) struct Numbers {
    as_written: bool,
    spare_digits: usize,
    converter: Converter,
    /// The place of the first decimal that looks like a printed double.
    pub long_decimal: Option<usize>,
}

/// The commonest entry, read quickly: an integer of one word that nothing continues.
#[inline(always)]
pub(super) fn short_integer(text: &[u8], at: usize) -> Option<(i64, usize)> {
    let negative = text.get(at) == Some(&b'-');
    let start = at + usize::from(negative);
    let (mut end, mut value) = (start, 0i64);
    loop {
        match text.get(end) {
            Some(digit @ b'0'..=b'9') if end - start < 18 => {
                value = value * 10 + i64::from(digit - b'0');
                end += 1;
            }
            next if end > start && ends_integer(next) => {
                return Some((if negative { -value } else { value }, end));
            }
            _ => return None,
        }
    }
}

#[inline(always)]
fn ends_integer(next: Option<&u8>) -> bool {
    matches!(next, None | Some(b' ' | b',' | b']' | b'\n' | b'}' | b';'))
}

/// Whether `text` begins as a number does.
pub(super) fn starts_number(text: &[u8]) -> bool {
    let unsigned = if matches!(text, [b'-' | b'+', ..]) { &text[1..] } else { text };
    matches!(unsigned, [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..])
}

/// About how many decimal digits `x` has; never more than it has.
pub(super) fn length(x: &impl BitTest) -> usize {
    (x.bit_len() as f64 * LOG10_2) as usize
}

impl Numbers {
    pub fn new(text: &[u8], as_written: bool, threads: usize) -> Self {
        let mut converter = Converter::default();
        converter.convert_ahead(text, threads);
        Self {
            as_written,
            spare_digits: limits::expansion(text.len()),
            converter,
            long_decimal: None,
        }
    }

    /// Books `digits` digits that the text does not spell out.
    pub fn expand(&mut self, digits: usize, at: usize) -> Parsed<()> {
        let message = "digits, and 64 more for each byte of input, that powers and common \
                       denominators may add";
        let spare = self.spare_digits.checked_sub(digits);
        self.spare_digits = spare.ok_or_else(|| past_limit(at, limits::expansion(0), message))?;
        Ok(())
    }

    /// The number that is all of `word`.
    pub fn whole(&mut self, word: Span) -> Parsed<Rational> {
        if !starts_number(word.text) {
            return Err(stray(word, "a number"));
        }
        let noted = self.long_decimal;
        let scanned = self.scan(word.text, 0);
        self.long_decimal = noted.or(self.long_decimal.map(|_| word.at));
        match scanned {
            Ok((value, end)) if end == word.text.len() => Ok(value),
            Ok(_) => Err(stray(word, "a number")),
            Err(fault) => Err(Box::new(Fault { at: word.at, ..*fault })),
        }
    }

    /// The number that starts at `start`, and where it ends.
    pub fn scan(&mut self, text: &[u8], start: usize) -> Parsed<(Rational, usize)> {
        if let Some(integer) = self.long_integer(text, start) {
            return Ok(integer);
        }
        let mut cursor = Cursor { text, start, at: start, operations: 0, has_power: false };
        let mut sum = self.product(&mut cursor)?;
        while matches!(cursor.rest(), [b'+' | b'-', b'0'..=b'9', ..]) {
            cursor.count_operation()?;
            sum = within_limits(sum + self.product(&mut cursor)?, start)?;
            // Without a power this is a date, a range or two columns run together.
            if !cursor.has_power {
                return Err(unexpected(text, start, "a number"));
            }
        }
        Ok((sum, cursor.at))
    }

    /// The same answer as the general path gives, without its arithmetic on fractions.
    fn long_integer(&mut self, text: &[u8], start: usize) -> Option<(Rational, usize)> {
        let negative = text.get(start) == Some(&b'-');
        let first = start + usize::from(negative);
        let length = digits::count(&text[first..]);
        let end = first + length;
        ((1..=limits::DIGITS).contains(&length) && ends_integer(text.get(end))).then(|| {
            let size = Integer::from(self.converter.value(&text[first..end]));
            (if negative { -size } else { size }.into(), end)
        })
    }

    fn product(&mut self, cursor: &mut Cursor) -> Parsed<Rational> {
        let negative = cursor.sign();
        let mut value = self.power(cursor)?;
        // A second slash makes a date, so it ends the number.
        let mut divided = false;
        loop {
            if cursor.skip(b"*") {
                value *= self.power(cursor)?;
            } else if !divided && (cursor.skip(b"//") || cursor.skip(b"/")) {
                divided = true;
                let (at, negative) = (cursor.at, cursor.sign());
                let divisor = self.power(cursor)?;
                value = divide(value, if negative { -divisor } else { divisor }, at)?;
            } else {
                return Ok(if negative { -value } else { value });
            }
            cursor.count_operation()?;
            value = within_limits(value, cursor.start)?;
        }
    }

    fn power(&mut self, cursor: &mut Cursor) -> Parsed<Rational> {
        let at = cursor.at;
        let base = self.literal(cursor)?;
        if !cursor.skip(b"^") && !cursor.skip(b"**") {
            return Ok(base);
        }
        cursor.has_power = true;
        let bracketed = cursor.skip(b"(");
        let exponent = cursor.exponent()?;
        if bracketed && !cursor.skip(b")") {
            return Err(unexpected(cursor.text, cursor.at, "`)`"));
        }
        let (numerator, denominator) = base.into_parts();
        let numerator = self.raise(&numerator.into_parts().1, exponent.unsigned_abs(), at)?;
        let denominator = self.raise(&denominator, exponent.unsigned_abs(), at)?;
        let (above, below) =
            if exponent < 0 { (denominator, numerator) } else { (numerator, denominator) };
        divide(above.into(), below.into(), at)
    }

    fn raise(&mut self, base: &UBig, exponent: usize, at: usize) -> Parsed<UBig> {
        let log2 = if base.is_zero() { 0.0 } else { f64::from(base.log2_bounds().0) };
        let digits = (log2 * LOG10_2 * exponent as f64) as usize;
        check_digits(digits, at)?;
        self.expand(digits, at)?;
        Ok(base.pow(exponent))
    }

    /// An unsigned integer or decimal.
    fn literal(&mut self, cursor: &mut Cursor) -> Parsed<Rational> {
        let at = cursor.at;
        if cursor.skip(b"0x") || cursor.skip(b"0X") {
            return hexadecimal(cursor);
        }
        let whole = cursor.digits();
        let has_point = !cursor.rest().starts_with(b"..") && cursor.skip(b".");
        let fraction = if has_point { cursor.digits() } else { &[] };
        if whole.is_empty() && fraction.is_empty() {
            return Err(unexpected(cursor.text, cursor.start, "a number"));
        }
        check_digits(whole.len() + fraction.len(), at)?;
        let has_exponent = cursor.skip(b"e") || cursor.skip(b"E") || cursor.skip(b"*^");
        if !has_point && !has_exponent {
            return Ok(self.converter.value(whole).into());
        }
        let has_plus = has_exponent && cursor.rest().starts_with(b"+");
        let exponent = if has_exponent { cursor.exponent()? } else { 0 };

        let all = [whole, fraction].concat();
        let Some(last) = all.iter().rposition(|&digit| digit != b'0') else {
            return Ok(Rational::ZERO);
        };
        let significant = &all[all.iter().take_while(|&&digit| digit == b'0').count()..=last];
        let shift = exponent + whole.len() as isize - (last + 1) as isize;
        if shift < -(limits::DENOMINATOR_DIGITS as isize) {
            return Err(long_denominator(at));
        }
        check_digits(significant.len().saturating_add_signed(shift), at)?;
        // People write 1e30 and 1.5e3; programs that round write a plus sign, or a long mantissa.
        let from_program = has_plus || has_point && exponent >= SPREADSHEET_EXPONENT;
        let guarded = from_program && !self.as_written;
        let lost = || lost_digits(&cursor.text[at..cursor.at], at);
        if guarded && exponent > fraction.len() as isize {
            return Err(lost());
        }
        let scale = self.raise(&UBig::from(10u8), shift.unsigned_abs(), at)?;
        let mantissa = Integer::from(self.converter.value(significant));
        if shift >= 0 {
            let value = mantissa * scale;
            let past_doubles = value.bit_len() > f64::MANTISSA_DIGITS as usize;
            return if guarded && past_doubles { Err(lost()) } else { Ok(value.into()) };
        }
        if (DOUBLE_DIGITS - 1..DOUBLE_DIGITS + 4).contains(&significant.len()) && !self.as_written {
            self.long_decimal.get_or_insert(at);
        }
        Ok(Rational::from_parts(mantissa, scale))
    }
}

fn lost_digits(written: &[u8], at: usize) -> Box<Fault> {
    let advice = "looks rounded, so digits may be lost; export it in full, or pass --as-written \
                  if it is exact";
    fault(at, format!("{} {advice}", quote(written)))
}

fn hexadecimal(cursor: &mut Cursor) -> Parsed<Rational> {
    let rest = cursor.rest();
    let digits = &rest[..rest.iter().take_while(|b| b.is_ascii_hexdigit()).count()];
    check_digits((digits.len() as f64 * 4.0 * LOG10_2) as usize, cursor.start)?;
    cursor.at += digits.len();
    let value = str::from_utf8(digits).ok().and_then(|hex| UBig::from_str_radix(hex, 16).ok());
    value.map(Rational::from).ok_or_else(|| unexpected(cursor.text, cursor.start, "a number"))
}

fn divide(dividend: Rational, divisor: Rational, at: usize) -> Parsed<Rational> {
    if divisor.is_zero() {
        return Err(fault(at, "the denominator is zero"));
    }
    if length(divisor.numerator()) > limits::DENOMINATOR_DIGITS {
        return Err(long_denominator(at));
    }
    Ok(if divisor.is_one() { dividend } else { dividend / divisor })
}

fn within_limits(value: Rational, at: usize) -> Parsed<Rational> {
    check_digits(length(value.numerator()), at)?;
    if length(value.denominator()) > limits::DENOMINATOR_DIGITS {
        return Err(long_denominator(at));
    }
    Ok(value)
}

fn check_digits(digits: usize, at: usize) -> Parsed<()> {
    if digits > limits::DIGITS {
        return Err(past_limit(at, limits::DIGITS, "digits in an entry"));
    }
    Ok(())
}

fn long_denominator(at: usize) -> Box<Fault> {
    past_limit(at, limits::DENOMINATOR_DIGITS, "digits in a denominator")
}

/// A place inside one entry.
struct Cursor<'a> {
    text: &'a [u8],
    start: usize,
    at: usize,
    operations: usize,
    has_power: bool,
}

impl<'a> Cursor<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    fn skip(&mut self, mark: &[u8]) -> bool {
        let found = self.rest().starts_with(mark);
        self.at += if found { mark.len() } else { 0 };
        found
    }

    /// Passes a sign if there is one; true for a minus.
    fn sign(&mut self) -> bool {
        !self.skip(b"+") && self.skip(b"-")
    }

    fn digits(&mut self) -> &'a [u8] {
        let digits = &self.rest()[..digits::count(self.rest())];
        self.at += digits.len();
        digits
    }

    fn exponent(&mut self) -> Parsed<isize> {
        let negative = self.sign();
        let digits = self.digits();
        if digits.is_empty() || self.rest().starts_with(b".") {
            return Err(unexpected(self.text, self.start, "a number with a whole exponent"));
        }
        // No base above 1 stays within the limit past this exponent.
        let most = 4 * limits::DIGITS as isize;
        let value = digits.iter().try_fold(0, |value: isize, digit| {
            Some(value * 10 + isize::from(digit - b'0')).filter(|&value| value <= most)
        });
        let value =
            value.ok_or_else(|| past_limit(self.start, limits::DIGITS, "digits in an entry"))?;
        Ok(if negative { -value } else { value })
    }

    fn count_operation(&mut self) -> Parsed<()> {
        self.operations += 1;
        if self.operations > limits::OPERATIONS {
            return Err(past_limit(self.start, limits::OPERATIONS, "operations in an entry"));
        }
        Ok(())
    }
}
