//! How work that floating point guides can end early.

use crate::{Error, Result};

/// Why floating-point work ended early.
pub(crate) enum Halt {
    /// It stopped making progress; a more careful method must take over.
    Stalled,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(crate) type Step<T> = std::result::Result<T, Halt>;

pub(crate) fn unless_stalled<T>(step: Step<T>) -> Result<Option<T>> {
    match step {
        Ok(value) => Ok(Some(value)),
        Err(Halt::Stalled) => Ok(None),
        Err(Halt::Failed(error)) => Err(error),
    }
}
