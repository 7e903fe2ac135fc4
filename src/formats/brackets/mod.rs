//! Matrices in brackets. One grammar serves fplll, JSON, PARI, Sage, Magma, Mathematica and the
//! rest: a list of rows, rows one after another, or rows parted by semicolons, perhaps inside a
//! constructor.

mod constructor;
mod lists;
mod start;

pub(super) use start::find;

use super::{
    Format,
    fault::{Fault, Parsed},
    rows::Rows,
    stray::unexpected,
};
use crate::Matrix;

struct Parser<'a> {
    text: &'a [u8],
    at: usize,
    rows: &'a mut Rows,
    /// The format that the user named.
    stated: Option<Format>,
    has_commas: bool,
}

/// Reads the matrix that starts at `at` and ends the text, and tells its format.
pub(super) fn read(
    text: &[u8],
    at: usize,
    stated: Option<Format>,
    rows: &mut Rows,
) -> Parsed<(Matrix, Format)> {
    let mut parser = Parser { text, at, rows, stated, has_commas: false };
    let found = parser.expression(0)?;
    parser.skip(b';');
    match parser.peek() {
        None => Ok(found),
        Some(_) => Err(parser.expected("nothing after the matrix")),
    }
}

impl Parser<'_> {
    /// The next byte that is not white space.
    fn peek(&mut self) -> Option<u8> {
        self.at = self.text.len() - self.text[self.at..].trim_ascii_start().len();
        self.text.get(self.at).copied()
    }

    fn skip(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    fn require(&mut self, byte: u8) -> Parsed<()> {
        if self.skip(byte) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{}`", char::from(byte))))
        }
    }

    fn expected(&self, what: &str) -> Box<Fault> {
        unexpected(self.text, self.at, what)
    }
}

/// The bracket that closes `open`.
fn closing(open: u8) -> Option<u8> {
    match open {
        b'[' => Some(b']'),
        b'{' => Some(b'}'),
        b'(' => Some(b')'),
        _ => None,
    }
}
