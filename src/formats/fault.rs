//! A refusal, tied to a place in the text.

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
