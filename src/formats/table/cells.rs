//! Cutting a line into cells.

use crate::{
    Format, ReadOptions,
    formats::{number::starts_number, source::Span},
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Delimiter {
    /// Any run of white space; no cell is empty.
    Spaces,
    Byte(u8),
}

impl Delimiter {
    /// Judged from the last lines with digits, as the first may be titles.
    pub fn of(text: Span, options: &ReadOptions) -> Self {
        if matches!(options.format, Some(Format::Plain | Format::FourTiTwo)) {
            return Self::Spaces;
        }
        // The very last line may be cut short, or have all cells but one empty.
        let data = text.lines().rev().filter(|line| line.text.iter().any(u8::is_ascii_digit));
        let mut samples = data.take(2).map(Span::trim).enumerate();
        let sample = samples.find(|(k, line)| {
            let is_title = *k > 0 && !starts_number(line.text) && !ends_with_digit(line.text);
            !is_title && line.text.iter().any(|b| b" \t,;|".contains(b))
        });
        match sample.map(|(_, line)| Self::of_line(line.text, options.decimal_comma)) {
            Some(Self::Byte(b'\t')) if text.lines().any(has_spaced_numbers) => Self::Spaces,
            Some(Self::Byte(byte)) => Self::Byte(byte),
            _ if options.format == Some(Format::Csv) => {
                Self::Byte(if options.decimal_comma == Some(true) { b';' } else { b',' })
            }
            _ => Self::Spaces,
        }
    }

    fn of_line(line: &[u8], decimal_comma: Option<bool>) -> Self {
        // A semicolon at the very end closes a row.
        let line = line.strip_suffix(b";").unwrap_or(line);
        let unquoted = || line.split(|&b| b == b'"').step_by(2);
        let has = |byte| unquoted().any(|part| part.contains(&byte));
        let pads_with_tabs = || unquoted().any(|part| part.windows(2).any(|pair| pair == b",\t"));
        let comma_is_in_numbers = || match decimal_comma {
            Some(true) => !line.contains(&b'"'),
            Some(false) => has_spaced_numbers(Span { at: 0, text: line }),
            None => false,
        };
        // R labels its rows `[1,]`.
        let is_r = || line.starts_with(b"[") && line.windows(2).any(|pair| pair == b",]");
        let delimits = |&byte: &u8| match byte {
            b'\t' => has(byte) && !pads_with_tabs(),
            b',' => has(byte) && !comma_is_in_numbers() && !is_r(),
            _ => has(byte),
        };
        b";|\t,".iter().copied().find(delimits).map_or(Self::Spaces, Self::Byte)
    }

    /// The cells of `line`, without their quotes and the spaces around them.
    pub fn cells(self, line: Span<'_>) -> Cells<'_> {
        let closed = self != Self::Byte(b';') && line.text.trim_ascii_end().ends_with(b";");
        let length = if closed { line.text.trim_ascii_end().len() - 1 } else { line.text.len() };
        Cells { delimiter: self, rest: Some(line.part(0, length)) }
    }
}

fn ends_with_digit(text: &[u8]) -> bool {
    text.last().is_some_and(|&last| last.is_ascii_digit() || b"\",;|".contains(&last))
}

/// Whether `line` starts with a number, and has two that only spaces part.
pub(super) fn has_spaced_numbers(line: Span) -> bool {
    let parted = |(k, pair): (usize, &[u8])| {
        let next = || line.text[k + 1..].iter().position(|&b| b != b' ');
        matches!(pair, [b'0'..=b'9', b' '])
            && next().is_some_and(|gap| starts_number(&line.text[k + 1 + gap..]))
    };
    starts_number(line.text.trim_ascii_start()) && line.text.windows(2).enumerate().any(parted)
}

#[derive(Clone)]
pub(super) struct Cells<'a> {
    delimiter: Delimiter,
    rest: Option<Span<'a>>,
}

impl<'a> Iterator for Cells<'a> {
    type Item = Span<'a>;

    #[inline]
    fn next(&mut self) -> Option<Span<'a>> {
        let rest = self.rest?;
        let ends = |b: &u8| match self.delimiter {
            Delimiter::Spaces => b.is_ascii_whitespace(),
            Delimiter::Byte(delimiter) => *b == delimiter,
        };
        let is_padding =
            |&b: &&u8| b.is_ascii_whitespace() && self.delimiter != Delimiter::Byte(*b);
        let rest = rest.skip(rest.text.iter().take_while(is_padding).count());
        if rest.text.is_empty() && self.delimiter == Delimiter::Spaces {
            return None;
        }
        let quoted = quoted_length(rest.text);
        let end = rest.text[quoted..].iter().position(ends).map(|length| quoted + length);
        self.rest = end.map(|end| rest.skip(end + 1));
        let cell = rest.part(0, end.unwrap_or(rest.text.len())).trim();
        Some(if quoted > 0 && cell.text.len() == quoted {
            cell.part(1, quoted - 1).trim()
        } else {
            cell
        })
    }
}

/// The length of the quotation that `text` starts with, in which `""` is a quote; else 0.
#[inline]
fn quoted_length(text: &[u8]) -> usize {
    let mut end = 0;
    while text.get(end) == Some(&b'"') {
        match text[end + 1..].iter().position(|&b| b == b'"') {
            Some(inside) => end += inside + 2,
            None => break,
        }
    }
    end
}
