//! Telling text that may be skipped from text that was meant as a number.

use super::{number::starts_number, source::Span, stray::is_elision};

/// What programs write in place of a number.
const NON_NUMBERS: &[&str] = &[
    "nan", "NaN", "NAN", "inf", "Inf", "INF", "Infinity", "NA", "N/A", "n/a", "null", "NULL",
    "None", "True", "False", "TRUE", "FALSE", "true", "false",
];

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Kind {
    #[default]
    Empty,
    /// A number, or a faulty one, which must be refused and never skipped.
    Number,
    Name,
    /// Punctuation, such as a rule under a heading.
    Mark,
}

impl Kind {
    pub fn of(text: &[u8]) -> Self {
        let Some(&first) = text.first() else { return Self::Empty };
        if starts_number(text) {
            return Self::Number;
        }
        let unsigned = if matches!(first, b'-' | b'+') { &text[1..] } else { text };
        let failed_cell = first == b'#' && text.len() > 1;
        if failed_cell || is_elision(text) || NON_NUMBERS.iter().any(|x| x.as_bytes() == unsigned) {
            return Self::Number;
        }
        let is_index_in_r = text.starts_with(b"[,") || first == b'[' && text.ends_with(b",]");
        let text = String::from_utf8_lossy(text);
        if text.starts_with(char::is_alphabetic) || first == b'_' || is_index_in_r {
            Self::Name
        } else if text.contains(char::is_numeric) {
            Self::Number
        } else if text.contains(char::is_alphabetic) {
            Self::Name
        } else {
            Self::Mark
        }
    }
}

/// What the cells of a line are.
#[derive(Clone, Copy, Default)]
pub(super) struct Census {
    /// Of the first cell that is not empty.
    pub first: Kind,
    pub numbers: usize,
    /// Names and marks.
    pub words: usize,
    pub names: usize,
}

impl Census {
    pub fn of<'a>(cells: impl Iterator<Item = Span<'a>>) -> Self {
        let mut census = Self::default();
        for kind in cells.map(|cell| Kind::of(cell.text)) {
            census.first = if census.first == Kind::Empty { kind } else { census.first };
            census.numbers += usize::from(kind == Kind::Number);
            census.words += usize::from(matches!(kind, Kind::Name | Kind::Mark));
            census.names += usize::from(kind == Kind::Name);
        }
        census
    }

    pub fn filled(self) -> usize {
        self.numbers + self.words
    }
}
