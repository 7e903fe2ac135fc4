//! The options that every job shares.

use std::{fmt, ops::ControlFlow, sync::Arc};

use crate::Rational;

/// The quality of the reduction, the threads and memory to use, and the progress hook.
///
/// ```
/// let mut options = ortholat::LllOptions::default();
/// options.common.delta = "3/4".parse().unwrap();
/// options.common.threads = 1;
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Lovász's constant δ, with 1/4 < δ < 1. The default is 0.99.
    pub delta: Rational,
    /// The bound η on Gram–Schmidt coefficients, with 1/2 ≤ η < √δ. The default is 0.51.
    pub eta: Rational,
    /// The most threads to use; 0, the default, is one a core. The answer does not depend on it.
    pub threads: usize,
    /// The most bytes that the job may add to the process's memory. The default, `None`, is what the
    /// machine, its control groups and the process's limits leave. A job that needs more ends with an
    /// [`Error::Limit`](crate::Error::Limit).
    pub memory: Option<u64>,
    /// Told of progress, and able to cancel the job.
    pub hook: Option<Hook>,
}

impl Default for Options {
    fn default() -> Self {
        let percent = |n: u8| Rational::from_parts(n.into(), 100u8.into());
        Self { delta: percent(99), eta: percent(51), threads: 0, memory: None, hook: None }
    }
}

impl Options {
    /// For a job whose answer does not depend on δ and η.
    pub(crate) fn with_default_quality(&self) -> Self {
        Self {
            threads: self.threads,
            memory: self.memory,
            hook: self.hook.clone(),
            ..Self::default()
        }
    }
}

/// Where a running job stands.
///
/// ```
/// let hook = ortholat::Hook::new(|progress| {
///     eprintln!("{}: {:.0} %", progress.phase, 100.0 * progress.fraction);
///     std::ops::ControlFlow::Continue(())
/// });
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// A few words for people; the wording may change.
    pub phase: &'static str,
    /// An estimate, from 0 to 1, of how much of this phase is done.
    pub fraction: f64,
    /// From the start of a search whose proof may take more than a minute, a rough estimate of its time.
    pub proof_seconds: Option<f64>,
}

/// A function that a job calls many times a second, from any of its threads. If it returns
/// `Break`, the job ends with [`Error::Cancelled`](crate::Error::Cancelled).
///
/// ```
/// use ortholat::{Error, Hook, KernelOptions, Matrix, kernel};
///
/// let mut options = KernelOptions::default();
/// options.common.hook = Some(Hook::new(|_| std::ops::ControlFlow::Break(())));
/// let stopped = kernel(&Matrix::from_rows([[6, 10, 15]])?, &options);
/// assert_eq!(stopped.unwrap_err(), Error::Cancelled);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Hook(Arc<Callback>);

type Callback = dyn Fn(&Progress) -> ControlFlow<()> + Send + Sync;

impl Hook {
    /// Wraps `callback`, which should return quickly.
    pub fn new(callback: impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self(Arc::new(callback))
    }

    pub(crate) fn call(&self, progress: &Progress) -> ControlFlow<()> {
        (self.0)(progress)
    }
}

impl fmt::Debug for Hook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Hook")
    }
}
