//! Numbers on the command line, typed or from `@FILE`.

use std::{path::Path, time::Duration};

use crate::{Error, Integer, Rational, Scale, parse_number};

use super::{
    source,
    status::{Failure, Outcome},
};

/// A value parser for one exact number, or `@FILE` that holds one.
pub fn rational(argument: &str) -> Result<Rational, String> {
    typed(&one_word(argument)?)
}

fn one_word(argument: &str) -> Result<String, String> {
    if !argument.starts_with('@') {
        return Ok(argument.into());
    }
    match words(&[argument]).map_err(|failure| failure.0)?.as_slice() {
        [word] => Ok(word.clone()),
        words => Err(format!("expected one number, found {}", words.len())),
    }
}

/// A value parser for one integer, or `@FILE` that holds one.
pub fn integer(argument: &str) -> Result<Integer, String> {
    let (numerator, denominator) = rational(argument)?.into_parts();
    if denominator.is_one() { Ok(numerator) } else { Err("expected an integer".into()) }
}

/// A value parser for a count, or `@FILE` that holds one.
pub fn count(argument: &str) -> Result<usize, String> {
    usize::try_from(integer(argument)?).map_err(|_| "it is negative or too large".into())
}

/// A value parser for bytes, or so many K, M, G or T of them, in powers of 1024.
pub fn size(argument: &str) -> Result<u64, String> {
    let lower = argument.to_ascii_lowercase();
    let text = lower.strip_suffix("ib").or(lower.strip_suffix('b')).unwrap_or(&lower);
    let mut units = ['k', 'm', 'g', 't'].into_iter().zip(1..);
    let scaled = units.find_map(|(unit, power)| Some((text.strip_suffix(unit)?, power)));
    let (number, power) = scaled.unwrap_or((text, 0));
    match number.trim().parse::<f64>().map(|number| number * 1024f64.powi(power)) {
        Ok(bytes) if bytes >= 1.0 && bytes.is_finite() => Ok(bytes as u64),
        _ => Err("expected a positive size, such as 512M or 1.5G".into()),
    }
}

/// A value parser for a time in seconds.
pub fn seconds(argument: &str) -> Result<Duration, String> {
    let seconds = rational(argument)?.to_f64().value();
    if seconds < 0.0 {
        return Err("it is negative".into());
    }
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// A value parser for `--scale`.
pub fn scale(argument: &str) -> Result<Scale, String> {
    one_word(argument)?.parse().map_err(|error: Error| error.to_string())
}

/// The numbers in `arguments` as they are written, for jobs to which the digits typed matter.
/// Either commas or white space part them; `@FILE` may also have `#` comments.
pub fn words(arguments: &[impl AsRef<str>]) -> Outcome<Vec<String>> {
    let mut words = Vec::new();
    for argument in items(arguments)? {
        let text = match argument.strip_prefix('@') {
            Some(path) => without_comments(&source::bytes(Path::new(path))?),
            None => argument.to_owned(),
        };
        words.extend(split(&text)?.into_iter().map(|word| word.replace('−', "-")));
    }
    Ok(words)
}

fn without_comments(bytes: &[u8]) -> String {
    // This follows a byte-order mark to UTF-16.
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let lines: Vec<_> = text.lines().filter_map(|line| line.split('#').next()).collect();
    lines.join("\n").replace("\\\n", "")
}

pub fn split(text: &str) -> Outcome<Vec<&str>> {
    let text = text.trim();
    let inside = |(open, close)| text.strip_prefix(open)?.strip_suffix(close);
    let text = [('[', ']'), ('{', '}'), ('(', ')')].into_iter().find_map(inside).unwrap_or(text);
    if text.contains(',') && text.split(',').any(|item| item.trim().is_empty()) {
        return Err(Failure("a list of numbers has an empty place next to a comma".into()));
    }
    if text.contains(',') && text.split(',').any(|item| item.trim().contains(char::is_whitespace)) {
        return Err(mixed_separators());
    }
    let words: Vec<&str> = text.split(',').flat_map(str::split_whitespace).collect();
    let is_group = |word: &&&str| {
        word.len() > 2 && word.starts_with('0') && word.bytes().all(|b| b.is_ascii_digit())
    };
    if let Some(group) = words.iter().skip(1).find(is_group) {
        return Err(Failure(format!(
            "`{group}` looks like a group of digits; write each number in one piece"
        )));
    }
    Ok(words)
}

/// The arguments without the commas between them, as in `12, 18`. Any other comma is refused among
/// several: `3,14 2,72` and `1,000 2,500` are more likely two numbers than four.
pub fn items(arguments: &[impl AsRef<str>]) -> Outcome<Vec<&str>> {
    let mut items: Vec<&str> = arguments.iter().map(AsRef::as_ref).collect();
    if let Some((_, earlier)) = items.split_last_mut()
        && earlier.iter().all(|text| text.ends_with(','))
    {
        earlier.iter_mut().for_each(|text| *text = &text[..text.len() - 1]);
    }
    let typed = || items.iter().filter(|text| !text.starts_with('@'));
    if typed().count() > 1 && typed().any(|text| text.contains(',')) {
        return Err(mixed_separators());
    }
    Ok(items)
}

fn mixed_separators() -> Failure {
    let message = "part the numbers by commas or by spaces, not both, and write each with a \
                   decimal point and no thousands separator";
    Failure(message.into())
}

pub fn typed(word: &str) -> Result<Rational, String> {
    parse_number(word).map_err(|error| match error {
        Error::Parse { message, .. } => message,
        other => other.to_string(),
    })
}
