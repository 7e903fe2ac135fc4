//! Lists of numbers, and lists of those.

use super::{Parser, closing};
use crate::{
    Format, Matrix,
    formats::{
        fault::{Parsed, fault, past_limit},
        number::short_integer,
        rows::entries,
        stray::unexpected,
    },
};

/// What ends a row inside one list, other than the list's end.
#[derive(Clone, Copy, PartialEq)]
enum Break {
    Nothing,
    Semicolon,
    /// Every so many entries, which is at least 1.
    Every(usize),
}

/// The punctuation met in one list.
#[derive(Default)]
struct Seen {
    semicolon: bool,
    /// The first entry that only a line end parts from the one before.
    line_end: Option<usize>,
}

impl Parser<'_> {
    /// Whether the list that opens here holds lists.
    pub(super) fn is_nested(&mut self) -> bool {
        let next = |at: usize| self.text.get(at..)?.trim_ascii_start().first().copied();
        next(self.at + 1).and_then(closing).is_some()
    }

    /// A matrix made of brackets alone.
    pub(super) fn lists(&mut self) -> Parsed<(Matrix, Format)> {
        let Some((open, close)) = self.opening() else { return Err(self.expected("a matrix")) };
        let format = |parser: &Self| match open {
            b'{' => Format::Mathematica,
            b'[' if parser.has_commas => Format::Json,
            _ => Format::Fplll,
        };
        if self.is_nested() {
            self.list_of_rows(close)?;
            return Ok((self.rows.take_matrix(), format(self)));
        }
        let start = self.at;
        let seen = self.list(close, Break::Semicolon)?;
        if self.rows.length() > 0 {
            self.rows.end_row(start)?;
        }
        if !seen.semicolon && self.rows.count() > 0 && self.more_rows(open, close)? {
            return Ok((self.rows.take_matrix(), Format::Fplll));
        }
        if let (Some(at), None) = (seen.line_end, self.stated) {
            let message = "this may start a row or continue one; end each row with `;`, or pass \
                           --from fplll if line ends mean nothing";
            return Err(fault(at, message));
        }
        let matrix = self.rows.take_matrix();
        if self.skip(b'~') {
            return Ok((matrix.transpose(), Format::Pari));
        }
        let is_pari = seen.semicolon && (self.has_commas || matrix.ncols() <= 1);
        Ok((matrix, if is_pari { Format::Pari } else { format(self) }))
    }

    /// One list of `m`·`n` entries, row by row.
    pub(super) fn flat_list(&mut self, m: usize, n: usize) -> Parsed<Matrix> {
        let Some((_, close)) = self.opening() else { return Err(self.expected("a list")) };
        let start = self.at;
        self.list(close, Break::Every(n.max(1)))?;
        let (found, wanted) = (self.rows.count() * n.max(1) + self.rows.length(), m.checked_mul(n));
        if Some(found) != wanted {
            let message = format!("the list has {}, but the size is {m}×{n}", entries(found));
            return Err(fault(start, message));
        }
        self.rows.state_width(n);
        self.rows.pad(m);
        Ok(self.rows.take_matrix())
    }

    fn opening(&mut self) -> Option<(u8, u8)> {
        let open = self.peek()?;
        Some((open, if open == b'|' { open } else { closing(open)? }))
    }

    fn list_of_rows(&mut self, close: u8) -> Parsed<()> {
        self.at += 1;
        while !self.skip(close) {
            let Some(row_close) = self.peek().and_then(closing) else {
                return Err(self.expected(&format!("a row or `{}`", char::from(close))));
            };
            let start = self.at;
            if self.is_nested() {
                return Err(past_limit(start + 1, 2, "levels of brackets"));
            }
            self.list(row_close, Break::Nothing)?;
            self.rows.end_row(start)?;
            if self.skip(b',') {
                self.has_commas = true;
            } else {
                self.skip(b';');
            }
        }
        Ok(())
    }

    /// Reads the rows that follow a first one with no brackets around them all, as most systems
    /// print a matrix. False if there are none.
    fn more_rows(&mut self, open: u8, close: u8) -> Parsed<bool> {
        loop {
            let before = self.at;
            self.skip(b',');
            if self.peek() != Some(open) {
                self.at = before;
                return Ok(self.rows.count() > 1);
            }
            let start = self.at;
            self.list(close, Break::Nothing)?;
            // SymPy draws blank rows between the real ones.
            let is_spacer = self.rows.length() == 0 && self.at > start + 2;
            if !is_spacer {
                self.rows.end_row(start)?;
            }
        }
    }

    /// Reads from an opening bracket through `close`, and leaves the last row unfinished.
    fn list(&mut self, close: u8, row_break: Break) -> Parsed<Seen> {
        let (text, mut at, mut row_start) = (self.text, self.at + 1, self.at);
        let mut seen = Seen::default();
        let (mut after_entry, mut new_line) = (false, false);
        let (mut by_commas, mut by_spaces) = (false, None);
        loop {
            match text.get(at) {
                Some(b' ' | b'\t') => at += 1,
                Some(b'\n') => (at, new_line) = (at + 1, true),
                Some(&byte) if byte == close => break,
                Some(b',') if after_entry => (at, after_entry, by_commas) = (at + 1, false, true),
                Some(b';') if row_break == Break::Semicolon => {
                    // PARI's empty matrix is `[;]`.
                    if self.rows.length() > 0
                        || text[at + 1..].trim_ascii_start().first() != Some(&close)
                    {
                        self.end_full_row(row_start, at)?;
                    }
                    (at, after_entry, seen.semicolon) = (at + 1, false, true);
                    row_start = text.len() - text[at..].trim_ascii_start().len();
                }
                None => return Err(unexpected(text, at, &format!("`{}`", char::from(close)))),
                Some(_) => {
                    if after_entry {
                        by_spaces.get_or_insert(at);
                        if new_line {
                            seen.line_end.get_or_insert(at);
                        }
                    }
                    (at, after_entry, new_line) = (self.entry(at, close)?, true, false);
                    if row_break == Break::Every(self.rows.length()) {
                        self.rows.end_row(at)?;
                    }
                }
            }
        }
        if let Some(at) = by_spaces.filter(|_| by_commas) {
            return Err(fault(at, "no comma comes before this entry, though others have one"));
        }
        if seen.semicolon && self.rows.length() > 0 {
            self.rows.end_row(row_start)?;
        }
        self.has_commas |= by_commas;
        self.at = at + 1;
        Ok(seen)
    }

    fn end_full_row(&mut self, start: usize, semicolon: usize) -> Parsed<()> {
        if self.rows.length() == 0 {
            return Err(unexpected(self.text, semicolon, "a number"));
        }
        self.rows.end_row(start)
    }

    /// Reads the entry at `at`, and returns its end.
    #[inline(always)]
    fn entry(&mut self, at: usize, close: u8) -> Parsed<usize> {
        match short_integer(self.text, at) {
            Some((value, end)) => self.rows.push_short(value, at).map(|()| end),
            None => self.any_entry(at, close),
        }
    }

    fn any_entry(&mut self, at: usize, close: u8) -> Parsed<usize> {
        let text = self.text;
        let quote = text.get(at).filter(|byte| matches!(byte, b'"' | b'\''));
        let quotes = usize::from(quote.is_some());
        let (value, end) = self.rows.numbers.scan(text, at + quotes)?;
        let parts = |b: &u8| b.is_ascii_whitespace() || [b',', b';', close].contains(b);
        if quote.is_some() && text.get(end) != quote || !text.get(end + quotes).is_none_or(parts) {
            return Err(unexpected(text, at, "a number"));
        }
        self.rows.push(value, at)?;
        Ok(end + quotes)
    }
}
