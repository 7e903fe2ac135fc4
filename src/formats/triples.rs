//! Matrices given as (row, column, entry): what Matrix Market and LinBox's SMS format share.

use super::{
    fault::{Parsed, fault},
    rows::{Rows, dimension},
    source::Span,
    stray::stray,
};
use crate::{Matrix, Rational};

pub(super) struct Triples {
    size: (usize, usize),
    /// The place in the matrix, the place in the text, and the entry.
    entries: Vec<((usize, usize), usize, Rational)>,
}

/// The words of a line that must have exactly `N`.
pub(super) fn fields<'a, const N: usize>(line: Span<'a>, expected: &str) -> Parsed<[Span<'a>; N]> {
    let (mut words, mut fields) = (line.words(), [line; N]);
    for field in &mut fields {
        *field = words.next().ok_or_else(|| stray(line.trim(), expected))?;
    }
    words.next().map_or(Ok(fields), |_| Err(stray(line.trim(), expected)))
}

impl Triples {
    pub fn new(nrows: usize, ncols: usize) -> Self {
        Self { size: (nrows, ncols), entries: Vec::new() }
    }

    /// From indices that count from 1 to ones that count from 0.
    pub fn place(&self, row: Span, column: Span) -> Parsed<(usize, usize)> {
        let index = |word: Span, size: usize, name: &str| match word.natural() {
            Some(index) if (1..=size).contains(&index) => Ok(index - 1),
            _ => Err(stray(word, &format!("a {name} from 1 to {size}"))),
        };
        Ok((index(row, self.size.0, "row")?, index(column, self.size.1, "column")?))
    }

    pub fn add(&mut self, place: (usize, usize), value: Rational, at: usize) {
        self.entries.push((place, at, value));
    }

    pub fn into_matrix(mut self, rows: &mut Rows) -> Parsed<Matrix> {
        self.entries.sort_unstable_by_key(|(place, at, _)| (*place, *at));
        // Some programs add repeated entries and others keep the last.
        if let Some(pair) = self.entries.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let ((i, j), at, _) = pair[1];
            return Err(fault(at, format!("row {}, column {} is given twice", i + 1, j + 1)));
        }
        rows.state_width(self.size.1);
        let mut entries = self.entries.into_iter().peekable();
        while let Some(&((i, _), start, _)) = entries.peek() {
            rows.pad(i);
            while let Some(((_, j), at, value)) = entries.next_if(|((row, _), ..)| *row == i) {
                rows.skip_to(j);
                rows.push(value, at)?;
            }
            rows.skip_to(self.size.1);
            rows.end_row(start)?;
        }
        rows.pad(self.size.0);
        Ok(rows.take_matrix())
    }
}

/// The sizes in `line`, if it is the first of an SMS file, such as `2 5 M`.
pub(super) fn sms_header(line: Span<'_>) -> Option<[Span<'_>; 2]> {
    let [m, n, kind] = fields(line, "").ok()?;
    let is_header =
        matches!(kind.text, b"M" | b"I" | b"R") && m.natural().and(n.natural()).is_some();
    is_header.then_some([m, n])
}

/// Reads the triples after the header, up to `0 0 0`.
pub(super) fn read_sms([m, n]: [Span; 2], body: Span, rows: &mut Rows) -> Parsed<Matrix> {
    let mut triples = Triples::new(dimension(m)?, dimension(n)?);
    let mut lines = body.lines();
    while let Some(line) = lines.next() {
        let [i, j, value] = fields(line, "a row, a column and an entry")?;
        if [i, j, value].iter().all(|word| word.natural() == Some(0)) {
            return match lines.next() {
                Some(line) => Err(stray(line.trim(), "nothing after `0 0 0`")),
                None => triples.into_matrix(rows),
            };
        }
        triples.add(triples.place(i, j)?, rows.numbers.whole(value)?, line.at);
    }
    Err(fault(body.end(), "the text ends before the closing `0 0 0`"))
}
