//! A refusal, tied to a place in the text.

use super::source::Span;

/// Boxed, so that the readers' results stay small.
pub(super) type Parsed<T> = Result<T, Box<Fault>>;

pub(super) struct Fault {
    /// A byte offset into the cleaned text.
    pub at: usize,
    pub message: String,
    pub past_limit: bool,
}

#[cold]
pub(super) fn fault(at: usize, message: impl Into<String>) -> Box<Fault> {
    Box::new(Fault { at, message: message.into(), past_limit: false })
}

#[cold]
pub(super) fn past_limit(at: usize, limit: usize, what: &str) -> Box<Fault> {
    Box::new(Fault { at, message: format!("past the limit of {limit} {what}"), past_limit: true })
}

/// The start of `text` in quotes, safe to show on a terminal.
pub(super) fn quote(text: &[u8]) -> String {
    const SHOWN: usize = 30;
    let text = String::from_utf8_lossy(&text[..text.len().min(4 * SHOWN + 4)]);
    let visible = |c: char| match c {
        '\t' | '\n' | '\x0c' => ' ',
        c if c.is_control() => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    let shown: String = text.chars().take(SHOWN).map(visible).collect();
    format!("`{shown}{}`", if text.chars().count() > SHOWN { "…" } else { "" })
}

/// The refusal of the word at `at`, where `expected` should be.
#[cold]
pub(super) fn unexpected(text: &[u8], at: usize, expected: &str) -> Box<Fault> {
    let rest = text.get(at..).unwrap_or_default();
    if rest.is_empty() {
        return fault(at, format!("expected {expected}, but the text ends here"));
    }
    let ends = |b: &u8| b.is_ascii_whitespace() || b",;]})".contains(b);
    let length = rest.iter().position(ends).unwrap_or(rest.len()).max(1);
    stray(Span { at, text: &rest[..length] }, expected)
}

/// The refusal of all of `word`.
#[cold]
pub(super) fn stray(Span { at, text: word }: Span, expected: &str) -> Box<Fault> {
    if is_elision(word) {
        let cause = "stands for entries that were left out in printing; print them all \
                     (in numpy, `a.tolist()`)";
        return fault(at, format!("{} {cause}", quote(word)));
    }
    fault(at, format!("expected {expected}, found {}", quote(word)))
}

pub(super) fn is_elision(word: &[u8]) -> bool {
    ["..", "…", "⋮", "⋯", "⋱", "<<", "+++"].iter().any(|mark| word.starts_with(mark.as_bytes()))
}
