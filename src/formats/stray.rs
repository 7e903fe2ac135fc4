//! The refusal of a word that has no place where it stands.

use super::{
    fault::{Fault, fault, quote},
    source::Span,
};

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
