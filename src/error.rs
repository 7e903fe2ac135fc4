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
    /// An input or result past a stated limit, or past the memory that there is.
    #[error("{0}")]
    Limit(String),
    /// A checkpoint that is damaged, belongs to another job, or cannot be read or written.
    #[error("the checkpoint {0}")]
    Checkpoint(String),
    /// The progress hook asked to stop.
    #[error("interrupted")]
    Cancelled,
    /// An answer failed its final check and was withheld. This is a bug in ortholat.
    #[error("internal error, please report it: {0}")]
    Internal(String),
}

const OUT_OF_MEMORY: &str = "not enough memory: ";

impl Error {
    /// Whether this is an [`Error::Limit`] that more memory would lift.
    ///
    /// ```
    /// use ortholat::{KernelOptions, Matrix, kernel};
    ///
    /// let mut options = KernelOptions::default();
    /// options.common.memory = Some(1 << 20);
    /// let wide = Matrix::from_rows([1..2000])?;
    /// assert!(kernel(&wide, &options).unwrap_err().is_out_of_memory());
    /// # Ok::<(), ortholat::Error>(())
    /// ```
    pub fn is_out_of_memory(&self) -> bool {
        matches!(self, Self::Limit(message) if message.starts_with(OUT_OF_MEMORY))
    }

    pub(crate) fn out_of_memory(detail: &str) -> Self {
        Self::Limit(format!("{OUT_OF_MEMORY}{detail}"))
    }
}

/// The result of every fallible function here.
///
/// ```
/// let one: ortholat::Result<ortholat::Matrix> = ortholat::Matrix::from_rows([[1]]);
/// assert!(one.is_ok());
/// ```
pub type Result<T> = std::result::Result<T, Error>;
