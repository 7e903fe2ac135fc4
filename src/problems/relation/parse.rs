//! Reading an approximate number, with the precision that was typed.

use std::str::FromStr;

use super::approximation::{Approximation, Interval};
use crate::{Error, Integer, Result};

const LONGEST_TEXT: usize = 10_000_000;
const LARGEST_EXPONENT: usize = 100_000;

impl FromStr for Approximation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.len() > LONGEST_TEXT {
            let message = format!("a number is past the limit of {LONGEST_TEXT} characters");
            return Err(Error::Limit(message));
        }
        let mut cursor = Cursor { text, rest: text };
        let bracketed = cursor.take(&["("]);
        let mut parts = [None, None];
        let sign = cursor.sign();
        let (first, imaginary) = cursor.term(sign == Some(true))?;
        parts[usize::from(imaginary)] = Some(first);
        if let Some(negative) = cursor.sign() {
            let start = cursor;
            let (second, imaginary) = cursor.term(negative)?;
            if parts[usize::from(imaginary)].replace(second).is_some() {
                return Err(start.expected("one real part and one imaginary part"));
            }
        }
        if bracketed && !cursor.take(&[")"]) {
            return Err(cursor.expected("`)`"));
        }
        if !cursor.rest.trim().is_empty() {
            return Err(cursor.expected("the end of the number"));
        }
        Ok(Self { parts: parts.map(|part| part.unwrap_or(Interval::exact(Integer::ZERO))) })
    }
}

#[derive(Clone, Copy)]
struct Cursor<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Cursor<'a> {
    /// Passes the first of `marks` that comes next, after any spaces.
    fn take(&mut self, marks: &[&str]) -> bool {
        let after = marks.iter().find_map(|mark| self.rest.trim_start().strip_prefix(mark));
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    /// Passes a sign if there is one, and tells whether it is a minus.
    fn sign(&mut self) -> Option<bool> {
        if self.take(&["-", "−"]) { Some(true) } else { self.take(&["+"]).then_some(false) }
    }

    fn imaginary_unit(&mut self) -> bool {
        self.take(&["im", "i", "I", "j", "%i"])
    }

    /// An unsigned part, and whether it is the imaginary one.
    fn term(&mut self, negative: bool) -> Result<(Interval, bool)> {
        let leading_unit = self.imaginary_unit();
        let bare = leading_unit && !self.take(&["*"]);
        let mut value = if bare { Interval::exact(Integer::ONE) } else { self.magnitude()? };
        let times = !leading_unit && self.take(&["*"]);
        let imaginary = leading_unit || self.imaginary_unit();
        if times && !imaginary {
            return Err(self.expected("`I`"));
        }
        if negative {
            value.centre = -value.centre;
        }
        Ok((value, imaginary))
    }

    fn magnitude(&mut self) -> Result<Interval> {
        self.rest = self.rest.trim_start();
        let start = *self;
        let whole = self.digits();
        let has_point = self.rest.starts_with('.') && self.take(&["."]);
        let fraction = if has_point { self.digits() } else { "" };
        let centre = start.integer(&[whole, fraction].concat())?;
        let exponent = self.exponent()?;
        if !has_point && exponent.is_none() {
            return Ok(Interval { denominator: self.denominator()?, ..Interval::exact(centre) });
        }
        let last_place = exponent.unwrap_or(0) - fraction.len() as isize;
        let power = Integer::from(10).pow(last_place.unsigned_abs());
        Ok(if last_place < 0 {
            Interval { centre, radius: Integer::ONE, denominator: power }
        } else {
            Interval { centre: centre * &power, radius: power, denominator: Integer::ONE }
        })
    }

    fn denominator(&mut self) -> Result<Integer> {
        if !self.take(&["//", "/"]) {
            return Ok(Integer::ONE);
        }
        self.rest = self.rest.trim_start();
        let start = *self;
        let denominator = start.integer(self.digits())?;
        if denominator.is_zero() {
            return Err(start.expected("a denominator other than 0"));
        }
        Ok(denominator)
    }

    fn exponent(&mut self) -> Result<Option<isize>> {
        if !self.take(&["e", "E", "*^"]) {
            return Ok(None);
        }
        let negative = self.sign() == Some(true);
        let digits = self.digits();
        if digits.is_empty() {
            return Err(self.expected("an exponent"));
        }
        match digits.parse::<usize>() {
            Ok(size @ ..=LARGEST_EXPONENT) if negative => Ok(Some(-(size as isize))),
            Ok(size @ ..=LARGEST_EXPONENT) => Ok(Some(size as isize)),
            _ => Err(Error::Limit(format!("an exponent is past the limit of ±{LARGEST_EXPONENT}"))),
        }
    }

    fn digits(&mut self) -> &'a str {
        let digits;
        (digits, self.rest) =
            self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
        digits
    }

    fn integer(self, digits: &str) -> Result<Integer> {
        digits.parse().map_err(|_| self.expected("a number"))
    }

    fn expected(self, what: &str) -> Error {
        let rest = self.rest.trim_start();
        let before = &self.text[..self.text.len() - rest.len()];
        let shown: String = rest.chars().take(20).collect();
        let found =
            if rest.is_empty() { "nothing".into() } else { format!("`{}`", shown.escape_debug()) };
        Error::Parse {
            line: before.matches('\n').count() + 1,
            column: before.chars().rev().take_while(|&c| c != '\n').count() + 1,
            message: format!("expected {what}, found {found}"),
        }
    }
}
