//! The one error type of the crate.

/// Why a job gave no answer.
///
/// ```
/// use ortholat::{Error, Matrix};
///
/// let ragged = Matrix::from_rows([vec![1, 2], vec![3]]);
/// assert!(matches!(ragged, Err(Error::Shape(_))));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Text that is not a matrix or a number.
    #[error("line {line}, column {column}: {message}")]
    #[non_exhaustive]
    Parse {
        /// Counted from 1.
        line: usize,
        /// Counted from 1, in characters.
        column: usize,
        /// What is wrong there.
        message: String,
    },
    /// Dimensions that do not fit each other.
    #[error("{0}")]
    Shape(String),
    /// An input or option outside the job's domain.
    #[error("{0}")]
    Invalid(String),
    /// An input or result past a stated limit.
    #[error("{0}")]
    Limit(String),
    /// The progress hook asked to stop.
    #[error("interrupted")]
    Cancelled,
    /// An answer failed its final check and was withheld. This is a bug in ortholat.
    #[error("internal error, please report it: {0}")]
    Internal(String),
}

/// The result of every fallible function here.
///
/// ```
/// let one: ortholat::Result<ortholat::Matrix> = ortholat::Matrix::from_rows([[1]]);
/// assert!(one.is_ok());
/// ```
pub type Result<T> = std::result::Result<T, Error>;
