//! Where a matrix in brackets starts, after titles, a prompt or an assignment.

use super::{closing, constructor::starts_call};
use crate::formats::{
    number::starts_number,
    source::Span,
    word::{Census, Kind},
};

/// A prompt or the left side of an assignment is no longer than this.
const LONGEST_PREFIX: usize = 200;

pub(in crate::formats) struct Start<'a> {
    pub at: usize,
    /// The first of the lines before the matrix, unless that is just `name =`.
    pub title: Option<Span<'a>>,
}

/// `None` if a line of a table comes first, or no matrix at all.
pub(in crate::formats) fn find(text: Span<'_>) -> Option<Start<'_>> {
    let mut title = None;
    // The usual case, which need not look for the end of a long line.
    if let [b'[', b'[', ..] = text.text {
        return Some(Start { at: text.at, title });
    }
    for line in text.lines().map(Span::trim) {
        // R's column headings.
        if line.text.starts_with(b"[,1]") {
            return None;
        }
        if let Some(at) = start_in(line) {
            return Some(Start { at, title });
        }
        if !is_title(line) {
            return None;
        }
        title = title.or(Some(line).filter(|line| !line.text.ends_with(b"=")));
    }
    None
}

fn start_in(line: Span) -> Option<usize> {
    if starts_matrix(line.text) {
        return Some(line.at);
    }
    if starts_number(line.text) {
        return None;
    }
    let prefix = line.text.iter().enumerate().take(LONGEST_PREFIX);
    let mut rests =
        prefix.filter(|(_, b)| b"=:>?".contains(b)).map(|(k, _)| line.skip(k + 1).trim());
    let is_remark =
        |rest: &Span| matches!(rest.text, [b'[', next, ..] if next.is_ascii_alphabetic());
    let after_prefix = rests.find(|rest| starts_matrix(rest.text) && !is_remark(rest));
    // No table has nested brackets, so the parser should name what is in front of them.
    let nests = |pair: &[u8]| pair.iter().all(|&b| closing(b).is_some());
    after_prefix.map(|rest| rest.at).or_else(|| line.text.windows(2).any(nests).then_some(line.at))
}

fn starts_matrix(text: &[u8]) -> bool {
    match text {
        [b'[' | b'{', ..] => true,
        [b'(', rest @ ..] => {
            let rest = rest.trim_ascii_start();
            starts_number(rest) || rest.first().is_none_or(|&next| closing(next).is_some())
        }
        [b'|', inside @ .., b'|'] => !inside.contains(&b'|') && starts_number(inside.trim_ascii()),
        _ => starts_call(text),
    }
}

fn is_title(line: Span) -> bool {
    let holds_row = line.text.iter().enumerate().any(|(k, byte)| {
        let opens = matches!((k, byte), (_, b'[' | b'{') | (0, b'|'));
        opens && starts_number(line.text[k + 1..].trim_ascii_start())
    });
    let census = Census::of(line.words());
    let is_prose = census.first != Kind::Number && census.words >= census.numbers;
    let ends_in_operator =
        line.text.contains(&b'=') && matches!(line.text, [.., b'-' | b'*' | b'/']);
    !holds_row && !ends_in_operator && (is_prose || matches!(line.text, [.., b':' | b'=']))
}
