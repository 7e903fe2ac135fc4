//! How a command ends, and its messages.

use std::io::Write;

use super::progress;

/// The exit status of a [`Failure`].
pub const FAILED: u8 = 2;

/// The exit status after Ctrl-C.
pub const INTERRUPTED: u8 = 130;

/// The exit status of a command that ran to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Answer = 0,
    /// A proved "no".
    No = 1,
    /// The precision or the time given does not decide the question.
    Undecided = 3,
}

/// Bad input or usage, a limit, or output that could not be written.
#[derive(Debug)]
pub struct Failure(pub String);

pub type Outcome<T = Status> = Result<T, Failure>;

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        Self(error.to_string())
    }
}

/// Prints a line on standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn tell(line: &str) {
    progress::clear();
    drop(writeln!(std::io::stderr(), "{line}"));
}
