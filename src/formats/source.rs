//! The text as the readers see it: one kind of line end, space, minus and bracket, no comments
//! and no continued lines. Characters are replaced one for one, so that columns stay true.

use std::borrow::Cow;

use super::{
    digits,
    fault::{Fault, Parsed, fault},
};
use crate::Error;

/// Stands for a no-break space that may group thousands, as in `1 234`. It counts as white space.
pub(super) const GROUP: u8 = 0x0c;

pub(super) struct Source<'a> {
    text: Cow<'a, str>,
    /// The offsets at which a continued line was joined on.
    joins: Vec<usize>,
    /// The offset of the first comment.
    pub first_comment: Option<usize>,
    /// The offsets of the comments that could be a table's row, under a label like `# of atoms`.
    pub row_like_comments: Vec<usize>,
}

impl<'a> Source<'a> {
    /// With `may_group`, no-break spaces between groups of digits become [`GROUP`].
    pub fn new(text: &'a str, may_group: bool) -> Self {
        let ordinary = |b: u8| {
            (b' '..=b'~').contains(&b) & !matches!(b, b'#' | b'%' | b'*' | b'/' | b'\\' | b'`')
                | (b == b'\n')
                | (b == b'\t')
        };
        let chunk_is_ordinary = |chunk: &[u8]| chunk.iter().fold(true, |all, &b| all & ordinary(b));
        if text.as_bytes().chunks(256).all(chunk_is_ordinary) {
            return Self {
                text: text.into(),
                joins: Vec::new(),
                first_comment: None,
                row_like_comments: Vec::new(),
            };
        }
        Self::without_comments(&uniform(text, may_group))
    }

    fn without_comments(text: &str) -> Self {
        let (mut clean, mut joins, mut first_comment) = (String::new(), Vec::new(), None);
        let mut row_like_comments = Vec::new();
        let last_closings = BLOCK_COMMENTS.map(|(_, close)| text.rfind(close));
        let mut at = 0;
        let special = |b| matches!(b, b'#' | b'%' | b'/' | b'\\' | b'(' | b'`');
        while let Some(ordinary) = text[at..].bytes().position(special) {
            clean.push_str(&text[at..at + ordinary]);
            at += ordinary;
            let rest = &text[at..];
            // Looking only for closings that exist keeps the search linear.
            let closable = |k: usize| last_closings[k].is_some_and(|last| last >= at + 2);
            if let Some(length) = continuation(&text[..at], rest) {
                joins.push(clean.len());
                at += length;
            } else if let Some(length) = comment(&text[..at], rest, closable) {
                first_comment.get_or_insert(clean.len());
                if (at == 0 || text[..at].ends_with('\n')) && ends_in_cell(&rest[..length]) {
                    row_like_comments.push(clean.len());
                }
                clean.extend(rest[..length].chars().map(|c| if c == '\n' { c } else { ' ' }));
                at += length;
            } else {
                clean.push_str(&rest[..1]);
                at += 1;
            }
        }
        clean.push_str(&text[at..]);
        Self { text: clean.into(), joins, first_comment, row_like_comments }
    }

    pub fn bytes(&self) -> &[u8] {
        self.text.as_bytes()
    }

    /// The line and column, in the original text, of the offset `at`.
    pub fn place(&self, at: usize) -> (usize, usize) {
        let before = &self.bytes()[..at.min(self.text.len())];
        let joins = &self.joins[..self.joins.partition_point(|&join| join <= at)];
        let line = 1 + joins.len() + before.iter().filter(|&&b| b == b'\n').count();
        let start = before.iter().rposition(|&b| b == b'\n').map_or(0, |end| end + 1);
        let start = joins.last().map_or(start, |&join| join.max(start));
        (line, 1 + before[start..].iter().filter(|&&b| b & 0xc0 != 0x80).count())
    }

    pub fn error(&self, Fault { at, message, past_limit }: Fault) -> Error {
        let (line, column) = self.place(at);
        let error = Error::Parse { line, column, message };
        if past_limit { Error::Limit(error.to_string()) } else { error }
    }
}

fn uniform(text: &str, may_group: bool) -> String {
    let text = text.trim_end_matches('\x1a');
    let mut out = String::with_capacity(text.len());
    let mut blank_until = 0;
    for (at, c) in text.char_indices() {
        let after = || &text.as_bytes()[at + c.len_utf8()..];
        if c == '\x1b' {
            blank_until = at + colour_length(&out, after());
        }
        out.push(match c {
            _ if at < blank_until => ' ',
            ' '..='~' | '\t' | '\n' => c,
            '\r' if after().starts_with(b"\n") => continue,
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
            '\u{a0}' | '\u{2007}' | '\u{2009}' | '\u{202f}'
                if may_group && parts_thousands(&out, after()) =>
            {
                GROUP.into()
            }
            '−' | '\u{2010}'..='\u{2015}' | '﹣' | '－' => '-',
            '“' | '”' | '„' => '"',
            '⎡' | '⎢' | '⎣' | '⎛' | '⎜' | '⎝' => '[',
            '⎤' | '⎥' | '⎦' | '⎞' | '⎟' | '⎠' => ']',
            '０'..='９' => char::from(b'0' + (c as u32 - '０' as u32) as u8),
            '．' => '.',
            '│' => '|',
            // An invisible mark between digits neither parts nor joins them, so it is refused.
            '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'
                if digits::count(after().get(..1).unwrap_or_default()) == 0
                    || !out.ends_with(|c: char| c.is_ascii_digit()) =>
            {
                ' '
            }
            _ if c.is_whitespace() => ' ',
            _ => c,
        });
    }
    out
}

/// The length of a terminal's colour code, which gp prints even into a pipe, given what is
/// `after` its escape. It is 0 inside a number, where spaces would cut that in two.
fn colour_length(before: &str, after: &[u8]) -> usize {
    let [b'[', code @ ..] = after else { return 0 };
    let length = code.iter().take_while(|&&b| b.is_ascii_digit() || b == b';').count();
    let in_number =
        |b: Option<&u8>| b.is_some_and(|&b| b.is_ascii_digit() || b"-.\x1b".contains(&b));
    let is_inside = in_number(before.as_bytes().last()) && in_number(code.get(length + 1));
    if code.get(length) == Some(&b'm') && !is_inside { length + 3 } else { 0 }
}

fn parts_thousands(before: &str, after: &[u8]) -> bool {
    let leading = before.bytes().rev().take(4).take_while(u8::is_ascii_digit).count();
    (1..=3).contains(&leading) && digits::count(&after[..after.len().min(4)]) == 3
}

/// The length of the backslash and line end that `rest` starts with.
fn continuation(before: &str, rest: &str) -> Option<usize> {
    let after = rest.strip_prefix('\\').filter(|_| !before.ends_with('\\'))?;
    Some(rest.len() - after.trim_start_matches([' ', '\t']).strip_prefix('\n')?.len())
}

const BLOCK_COMMENTS: [(&str, &str); 2] = [("/*", "*/"), ("(*", "*)")];

/// The length of the comment that `rest` starts with.
fn comment(before: &str, rest: &str, closable: impl Fn(usize) -> bool) -> Option<usize> {
    for (k, (open, close)) in BLOCK_COMMENTS.into_iter().enumerate() {
        if let Some(inside) = rest.strip_prefix(open).filter(|_| closable(k)) {
            return Some(open.len() + inside.find(close)? + close.len());
        }
    }
    // The last is Markdown's fence around pasted code.
    let mark = ["#", "%", "//", "\\\\", "```"].into_iter().find(|mark| rest.starts_with(mark))?;
    let after = &rest[mark.len()..];
    let spaced = before.ends_with([' ', '\t']);
    let is_comment = match before.trim_end_matches([' ', '\t']).bytes().last() {
        None | Some(b'\n') => match mark {
            "#" => !is_failed_cell(after),
            "%" => !is_result_label(after) && !is_banner(rest.as_bytes()),
            _ => true,
        },
        // After an entry, the marks also occur in `3 // 2`, `5 %` and `eq #1`.
        Some(last) if last.is_ascii_digit() || b"[](){}|\",;".contains(&last) => match mark {
            "#" => {
                (spaced || !b"\",;|".contains(&last))
                    && !after.starts_with(|c: char| c.is_ascii_digit())
                    && !is_failed_cell(after)
            }
            _ => spaced && after.trim_start_matches(' ').starts_with(char::is_alphabetic),
        },
        Some(_) => false,
    };
    is_comment.then(|| rest.find('\n').unwrap_or(rest.len()))
}

fn ends_in_cell(line: &str) -> bool {
    let last = line.trim_end().rsplit_once([',', ';', '\t', ' ']).map_or("", |(_, cell)| cell);
    last.trim_start_matches(['"', '-']).starts_with(|c: char| c.is_ascii_digit())
}

/// Whether `#` and then `after` is what a spreadsheet shows in place of a number.
fn is_failed_cell(after: &str) -> bool {
    let errors = ["N/A", "DIV/0!", "VALUE!", "REF!", "NUM!", "NAME?", "NULL!"];
    let too_narrow = after.starts_with("##")
        && matches!(after.trim_start_matches('#').as_bytes(), [b',' | b';' | b'\t', ..]);
    too_narrow || errors.iter().any(|error| after.starts_with(error))
}

/// PARI's `%1 =`.
fn is_result_label(after: &str) -> bool {
    let length = digits::count(after.as_bytes());
    length > 0 && after[length..].starts_with(" =")
}

/// Whether `text` starts with Matrix Market's first word.
pub(super) fn is_banner(text: &[u8]) -> bool {
    let word = text.strip_prefix(b"%%").or_else(|| text.strip_prefix(b"%"));
    word.and_then(|word| word.get(..12)).is_some_and(|w| w.eq_ignore_ascii_case(b"MatrixMarket"))
}

/// A stretch of the cleaned text.
#[derive(Clone, Copy)]
pub(super) struct Span<'a> {
    pub at: usize,
    pub text: &'a [u8],
}

impl<'a> Span<'a> {
    pub fn end(self) -> usize {
        self.at + self.text.len()
    }

    /// From `from` to `to`, both counted within the span.
    pub fn part(self, from: usize, to: usize) -> Self {
        Self { at: self.at + from, text: &self.text[from..to] }
    }

    pub fn skip(self, bytes: usize) -> Self {
        self.part(bytes.min(self.text.len()), self.text.len())
    }

    pub fn trim(self) -> Self {
        let rest = self.skip(self.text.len() - self.text.trim_ascii_start().len());
        rest.part(0, rest.text.trim_ascii_end().len())
    }

    /// The lines that are not blank.
    pub fn lines(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        self.split(|&b| b == b'\n').filter(|line| !line.text.trim_ascii_start().is_empty())
    }

    pub fn words(self) -> impl Iterator<Item = Self> + Clone {
        self.split(u8::is_ascii_whitespace).filter(|word| !word.text.is_empty())
    }

    fn split(
        self,
        parts: impl Fn(&u8) -> bool + Clone,
    ) -> impl DoubleEndedIterator<Item = Self> + Clone {
        let offset = move |text: &[u8]| text.as_ptr().addr() - self.text.as_ptr().addr();
        self.text.split(parts).map(move |text| Self { at: self.at + offset(text), text })
    }

    /// The value of a span of digits, at most `usize::MAX`.
    pub fn natural(self) -> Option<usize> {
        let is_natural = !self.text.is_empty() && digits::count(self.text) == self.text.len();
        let append = |n: usize, b: &u8| n.saturating_mul(10).saturating_add((b - b'0').into());
        is_natural.then(|| self.text.iter().fold(0, append))
    }

    /// Refuses a [`GROUP`], for readers that part entries at spaces.
    pub fn forbid_groups(self, format: &str) -> Parsed<()> {
        if !self.text.contains(&GROUP) {
            return Ok(());
        }
        let message = format!(
            "this no-break space may group thousands or part two entries; remove it, or pass \
             --from {format} if it parts entries"
        );
        Err(fault(self.at + self.text.iter().take_while(|&&b| b != GROUP).count(), message))
    }
}
