//! Collects entries into sparse rows. Every reader ends here, so the limits hold for them all.

use dashu::{base::Gcd, integer::UBig};

use super::{
    fault::{Parsed, fault, past_limit},
    limits,
    number::{Numbers, length, short_integer},
    source::Span,
    stray::stray,
};
use crate::{Integer, Matrix, Rational, matrix::Row};

pub(super) struct Rows {
    pub numbers: Numbers,
    finished: Vec<Row>,
    /// Set by a stated size, or else by the first row.
    width: Option<usize>,
    is_stated: bool,
    /// The entries of the current row so far, zeros included.
    length: usize,
    numerators: Vec<(usize, Integer)>,
    /// Those other than 1, by index into `numerators`.
    denominators: Vec<(usize, UBig)>,
}

/// A stated number of rows or columns.
pub(super) fn dimension(word: Span) -> Parsed<usize> {
    let size = word.natural().ok_or_else(|| stray(word, "a number of rows or columns"))?;
    if size > limits::DIMENSION {
        return Err(past_limit(word.at, limits::DIMENSION, "rows or columns"));
    }
    Ok(size)
}

/// "1 entry", "2 entries".
pub(super) fn entries(count: usize) -> String {
    format!("{count} {}", if count == 1 { "entry" } else { "entries" })
}

impl Rows {
    pub fn new(numbers: Numbers) -> Self {
        Self {
            numbers,
            finished: Vec::new(),
            width: None,
            is_stated: false,
            length: 0,
            numerators: Vec::new(),
            denominators: Vec::new(),
        }
    }

    pub fn state_width(&mut self, width: usize) {
        (self.width, self.is_stated) = (Some(width), true);
    }

    /// The number of finished rows.
    pub fn count(&self) -> usize {
        self.finished.len()
    }

    /// The number of entries in the current row.
    pub fn length(&self) -> usize {
        self.length
    }

    #[inline(always)]
    pub fn push_short(&mut self, value: i64, at: usize) -> Parsed<()> {
        if self.length >= limits::DIMENSION {
            return Err(past_limit(at, limits::DIMENSION, "columns"));
        }
        if value != 0 {
            self.numerators.push((self.length, value.into()));
        }
        self.length += 1;
        Ok(())
    }

    pub fn push(&mut self, value: Rational, at: usize) -> Parsed<()> {
        if !value.is_zero() {
            let (numerator, denominator) = value.into_parts();
            if !denominator.is_one() {
                self.denominators.push((self.numerators.len(), denominator));
            }
            self.numerators.push((self.length, numerator));
        }
        self.push_short(0, at)
    }

    /// Appends the number that is all of `word`.
    #[inline]
    pub fn push_word(&mut self, word: Span) -> Parsed<()> {
        match short_integer(word.text, 0) {
            Some((value, end)) if end == word.text.len() => self.push_short(value, word.at),
            _ => {
                let value = self.numbers.whole(word)?;
                self.push(value, word.at)
            }
        }
    }

    /// Fills the current row with zeros up to `column`.
    pub fn skip_to(&mut self, column: usize) {
        self.length = column;
    }

    /// Ends the row that starts at `at`.
    pub fn end_row(&mut self, at: usize) -> Parsed<()> {
        let width = *self.width.get_or_insert(self.length);
        if self.length != width {
            let other = if self.is_stated { "the stated size calls for" } else { "row 1 has" };
            let (row, found) = (self.count() + 1, entries(self.length));
            return Err(fault(at, format!("row {row} has {found}, but {other} {width}")));
        }
        if self.count() >= limits::DIMENSION {
            return Err(past_limit(at, limits::DIMENSION, "rows"));
        }
        let denominator = self.clear_denominators(at)?;
        let next = Vec::with_capacity(self.numerators.len());
        let mut numerators = std::mem::replace(&mut self.numerators, next);
        numerators.shrink_to_fit();
        self.finished.push(Row { numerators, denominator });
        self.length = 0;
        Ok(())
    }

    /// Brings the current row over its least common denominator, and returns that. Every entry
    /// grows with it, which a short text could use to fill the memory.
    fn clear_denominators(&mut self, at: usize) -> Parsed<UBig> {
        let mut common = UBig::ONE;
        if self.denominators.is_empty() {
            return Ok(common);
        }
        for (_, own) in &self.denominators {
            let before = length(&common);
            common *= own / (&common).gcd(own);
            if length(&common) > limits::DENOMINATOR_DIGITS {
                let what = "digits in a row's common denominator";
                return Err(past_limit(at, limits::DENOMINATOR_DIGITS, what));
            }
            let growth = (length(&common) - before).saturating_mul(self.numerators.len());
            self.numbers.expand(growth, at)?;
        }
        let mut denominators = self.denominators.drain(..).peekable();
        for (index, (_, numerator)) in self.numerators.iter_mut().enumerate() {
            match denominators.next_if(|(owner, _)| *owner == index) {
                Some((_, own)) => *numerator *= &common / own,
                None => *numerator *= &common,
            }
        }
        Ok(common)
    }

    /// Adds zero rows of the stated width until there are `count` rows.
    pub fn pad(&mut self, count: usize) {
        self.finished.resize(count.max(self.count()), Row::from_integers([]));
    }

    pub fn take_matrix(&mut self) -> Matrix {
        Matrix::from_sparse(self.width.unwrap_or(0), std::mem::take(&mut self.finished))
    }
}
