//! Where the numbers are in a table: below its titles and header, and right of its labels.

use std::ops::Range;

use super::{cells::Delimiter, marks::Marks};
use crate::formats::{
    fault::{Parsed, fault, quote},
    reader::Reader,
    source::Span,
    stray::stray,
    word::{Census, Kind},
};

/// A table without its titles.
pub(super) struct Body<'a> {
    pub text: Span<'a>,
    pub delimiter: Delimiter,
    /// The last line of names above it.
    pub header: Option<Span<'a>>,
    /// Of the last line with digits, which is surely a row.
    sample: Census,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Labels {
    Absent,
    /// Each row starts with a name.
    Names,
    /// Each row's first cell is skipped, whatever it holds.
    Anything,
}

impl<'a> Body<'a> {
    pub fn find(text: Span<'a>, delimiter: Delimiter, reader: &mut Reader) -> Parsed<Self> {
        let census = |line| Census::of(delimiter.cells(line));
        let Some(last) = text.lines().rfind(|&line| census(line).numbers > 0) else {
            return Err(stray(text.lines().next().unwrap_or(text).trim(), "a matrix"));
        };
        let sample = census(last);
        let mut body = Self { text, delimiter, header: None, sample };
        let (mut skipped, mut wants_header) = (Vec::new(), reader.options.header);
        for line in text.lines().take_while(|line| line.at < last.at) {
            let own = census(line);
            let is_header = own.numbers == 0 && own.names + 1 >= sample.numbers.max(3);
            if own.filled() > 0 {
                let below = text.skip(line.end() - text.at).lines().map(census);
                let is_title = is_title(line, own, sample) || is_caption(own, below, sample);
                if !is_title && !wants_header {
                    break;
                }
                if is_header || !is_title || own.numbers == 0 && own.names == sample.numbers {
                    (body.header, wants_header) = (Some(line), false);
                }
                // A title and a header get a note each; more would be noise.
                skipped.truncate(1);
                skipped.push(line);
            } else if body.header.is_some() && reader.options.empty_as_zero {
                break;
            }
            body.text = text.skip(line.end() - text.at);
        }
        if let (true, Some(line)) = (wants_header, body.text.lines().next()) {
            return Err(fault(line.at, "no row is left below the header"));
        }
        for line in skipped {
            reader.note(line.at, &format!("skipped the heading {}", quote(line.trim().text)));
        }
        Ok(body)
    }

    /// The lines that have a cell that is not empty.
    pub fn rows(&self) -> impl Iterator<Item = Span<'a>> {
        let is_filled = |&line: &Span| self.delimiter.cells(line).any(|cell| !cell.text.is_empty());
        self.text.lines().filter(is_filled)
    }

    /// The columns that hold something or have a name, and the number of all columns.
    pub fn survey(&self) -> (Range<usize>, usize) {
        if self.delimiter == Delimiter::Spaces {
            return (0..usize::MAX, usize::MAX);
        }
        let (mut first, mut end, mut all) = (usize::MAX, 0, 0);
        for line in self.rows() {
            for (column, cell) in self.delimiter.cells(line).enumerate() {
                all = all.max(column + 1);
                if !cell.text.is_empty() {
                    (first, end) = (first.min(column), end.max(column + 1));
                }
            }
        }
        let names = self.header.into_iter().flat_map(|line| self.delimiter.cells(line));
        for (column, _) in names.take(all).enumerate().filter(|(_, name)| !name.text.is_empty()) {
            (first, end) = (first.min(column), end.max(column + 1));
        }
        // One row alone does not show that an empty cell is a margin.
        let is_alone = self.header.is_none() && self.rows().nth(1).is_none();
        let is_ruled = self.delimiter == Delimiter::Byte(b'|');
        (if is_alone && !is_ruled { 0 } else { first }..end, all)
    }

    pub fn marks(&self, decimal_comma: Option<bool>, skipped_cells: usize) -> Marks {
        let decimal = decimal_comma.map(|comma| if comma { b',' } else { b'.' });
        let mut marks = Marks { decimal, delimiter: self.delimiter };
        let text = self.text.text;
        let has_commas =
            text.contains(&if self.delimiter == Delimiter::Byte(b',') { b'"' } else { b',' });
        // Between spaces a bare comma may part entries, so it tells nothing.
        let is_delimited = self.delimiter != Delimiter::Spaces || text.contains(&b'"');
        if is_delimited && (has_commas || text.contains(&b'.')) {
            let cells = self.rows().flat_map(|line| self.delimiter.cells(line).skip(skipped_cells));
            cells.for_each(|cell| marks.observe(cell.text));
        }
        marks
    }

    /// Whether the cells in `column`, the first in use, are labels.
    pub fn labels(&self, column: usize, reader: &mut Reader) -> Parsed<Labels> {
        let cell = |line| self.delimiter.cells(line).nth(column);
        let Some(first) = self.rows().next().and_then(cell) else { return Ok(Labels::Absent) };
        let labels = match reader.options.labels {
            Some(stated) => return Ok(if stated { Labels::Anything } else { Labels::Absent }),
            None if Kind::of(first.text) == Kind::Name && self.sample.first == Kind::Name => {
                Labels::Names
            }
            None if first.text.is_empty() && self.sample.first == Kind::Name => {
                let message = "this row has no label, so it may be a header; pass --header if it \
                               is, or else --labels";
                return Err(fault(first.at, message));
            }
            None => self.numbered_rows(column, first)?,
        };
        if labels != Labels::Absent {
            let note = format!("skipped a column of labels, from {}", quote(first.text));
            reader.note(first.at, &note);
        }
        Ok(labels)
    }

    /// pandas and R number the rows in a column that has no name.
    fn numbered_rows(&self, column: usize, first: Span) -> Parsed<Labels> {
        let Some(header) = self.header else { return Ok(Labels::Absent) };
        let names = Census::of(self.delimiter.cells(header)).filled();
        if names + 1 != self.sample.numbers {
            return Ok(Labels::Absent);
        }
        let cell = |line| self.delimiter.cells(line).nth(column);
        let counts_from = |start: usize| {
            (start..)
                .zip(self.rows())
                .all(|(k, line)| cell(line).and_then(Span::natural) == Some(k))
        };
        let counts = counts_from(0) || counts_from(1);
        let has_empty_corner = cell(header).is_some_and(|corner| corner.text.is_empty());
        match (has_empty_corner, counts) {
            (true, true) => Ok(Labels::Anything),
            (false, false) => Ok(Labels::Absent),
            _ => {
                let message = "the first column has no name, so it may hold labels or entries; \
                               pass --labels or --no-labels";
                Err(fault(first.at, message))
            }
        }
    }
}

/// Whether `line`, above rows like `sample`, cannot be a row itself, not even a faulty one.
fn is_title(line: Span, own: Census, sample: Census) -> bool {
    if own.numbers == 0 || own.names > 0 && line.trim().text.ends_with(b":") {
        return true;
    }
    let could_be_labelled_row = own.numbers == sample.numbers;
    let differs = if sample.first == Kind::Name {
        own.names > own.numbers && !could_be_labelled_row
    } else {
        own.names >= own.numbers + usize::from(could_be_labelled_row)
            && own.filled() != sample.filled()
    };
    own.first != Kind::Number && differs
}

/// Whether a line of words and numbers, too short for a row, stands right above a header.
fn is_caption(own: Census, mut below: impl Iterator<Item = Census>, sample: Census) -> bool {
    let is_header = |next: Census| next.numbers == 0 && next.names >= sample.numbers;
    own.names > 0
        && own.numbers < sample.numbers
        && below.find(|next| next.filled() > 0).is_some_and(is_header)
}
