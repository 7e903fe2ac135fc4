//! Running a job without the GIL, so that Ctrl-C and the progress callback still work.
//!
//! Python handles signals on its main thread only, and the library calls its hook from any thread.
//! So a job runs on a thread of its own, which never touches Python, while the caller's watches.

use std::{
    ffi::CString,
    ops::ControlFlow,
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant},
};

use ortholat::{Error, Hook, Integer, Matrix, Options, Progress, Rational};
use pyo3::{exceptions::PyRuntimeWarning, prelude::*};

use crate::{errors::raise, input};

/// Up to this [`Size`], starting a thread would be a noticeable part of a job's time.
const SMALL: usize = 10_000;

/// How long a small job may keep the caller's thread. It then starts again, watched.
const TRIAL: Duration = Duration::from_millis(50);

/// The time between looks at the signals, and between calls of the progress callback.
pub const TICK: Duration = Duration::from_millis(50);

/// How long a cancelled job is awaited. If one long step holds it up, it stops unattended.
const GRACE: Duration = Duration::from_millis(300);

const STACK_BYTES: usize = 8 << 20;

/// About the bits that a job reads and writes.
pub trait Size {
    fn size(&self) -> usize;
}

impl Size for Integer {
    fn size(&self) -> usize {
        size_of_val(self.as_sign_words().1) * 8
    }
}

impl Size for Rational {
    fn size(&self) -> usize {
        self.numerator().size().max(size_of_val(self.denominator().as_words()) * 8)
    }
}

impl Size for Matrix {
    fn size(&self) -> usize {
        // A kernel or a transform is square, however few the entries are.
        let mut size = self.nrows().max(self.ncols()).saturating_pow(2);
        let mut entries = self.entries();
        while let Some((.., entry)) = entries.next().filter(|_| size <= SMALL) {
            size += entry.size();
        }
        size
    }
}

impl<T: Size> Size for Option<T> {
    fn size(&self) -> usize {
        self.as_ref().map_or(0, Size::size)
    }
}

impl<T: Size> Size for Vec<T> {
    fn size(&self) -> usize {
        self.iter().map(Size::size).sum()
    }
}

/// Whether a job on `inputs` is likely to be over in about a millisecond.
pub fn is_small(inputs: &[&dyn Size]) -> bool {
    inputs.iter().all(|input| input.size() <= SMALL)
}

/// The options of every job, as Python gives them.
#[derive(FromPyObject)]
pub struct Common<'py>(
    #[pyo3(from_py_with = input::rational)] Rational,
    #[pyo3(from_py_with = input::rational)] Rational,
    usize,
    Option<u64>,
    Option<Bound<'py, PyAny>>,
);

impl Common<'_> {
    /// Runs `job` on these options, with a hook added.
    pub fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        small: bool,
        mut job: impl FnMut(Options) -> ortholat::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        if small {
            let deadline = Instant::now() + TRIAL;
            let mut trial = self.options();
            trial.hook = Some(Hook::new(move |_| stop_if(Instant::now() > deadline)));
            match py.detach(|| job(trial)) {
                Err(Error::Cancelled) => py.check_signals()?,
                outcome => return outcome.map_err(raise),
            }
        }
        self.run_attended(py, || Ok(false), job)
    }

    /// The same for a job that is not small. `attend` is called first, for as long as it returns true, and takes a
    /// [`TICK`] at most.
    pub fn run_attended<T: Send + 'static>(
        self,
        py: Python<'_>,
        attend: impl FnMut() -> PyResult<bool>,
        job: impl FnOnce(Options) -> ortholat::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        run_watched(py, self.options(), self.4, attend, job)
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        (options.delta, options.eta) = (self.0.clone(), self.1.clone());
        (options.threads, options.memory) = (self.2, self.3);
        options
    }
}

/// What a job's threads share with the one that watches.
#[derive(Default)]
struct Watch {
    cancelled: AtomicBool,
    has_warned: AtomicBool,
    progress: Mutex<Option<Progress>>,
}

impl Watch {
    fn hook(self: Arc<Self>) -> Hook {
        Hook::new(move |progress| {
            *self.progress.lock().unwrap_or_else(PoisonError::into_inner) = Some(*progress);
            stop_if(self.cancelled.load(Relaxed))
        })
    }

    /// Lets Python's signal handlers and the callback run. Either may raise.
    fn attend(&self, py: Python<'_>, callback: Option<&Bound<'_, PyAny>>) -> PyResult<()> {
        py.check_signals()?;
        let progress = *self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(seconds) = progress.and_then(|progress| progress.proof_seconds)
            && !self.has_warned.swap(true, Relaxed)
        {
            let message =
                format!("a proof may take about {seconds:.1e} s; see likely, goal and time_limit");
            PyErr::warn(py, &py.get_type::<PyRuntimeWarning>(), &CString::new(message)?, 2)?;
        }
        if let (Some(callback), Some(progress)) = (callback, progress) {
            callback.call1((progress.phase, progress.fraction))?;
        }
        Ok(())
    }
}

fn run_watched<T: Send + 'static>(
    py: Python<'_>,
    mut options: Options,
    callback: Option<Bound<'_, PyAny>>,
    mut attend: impl FnMut() -> PyResult<bool>,
    job: impl FnOnce(Options) -> ortholat::Result<T> + Send + 'static,
) -> PyResult<T> {
    let watch = Arc::new(Watch::default());
    options.hook = Some(watch.clone().hook());
    let (sender, mut receiver) = mpsc::channel();
    let worker = thread::Builder::new().stack_size(STACK_BYTES);
    let worker = worker.spawn(move || drop(sender.send(job(options))))?;
    let mut wait = |time| {
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time))
    };
    let mut last_look = Instant::now();
    let exception = loop {
        match attend()
            .map(|is_busy| if is_busy { Err(RecvTimeoutError::Timeout) } else { wait(TICK) })
        {
            Ok(Ok(outcome)) => {
                drop(py.detach(|| worker.join()));
                return outcome.map_err(raise);
            }
            Ok(Err(RecvTimeoutError::Disconnected)) => {
                return Err(raise(Error::Internal("the job's thread died".into())));
            }
            Ok(Err(RecvTimeoutError::Timeout)) if last_look.elapsed() < TICK => continue,
            Ok(Err(RecvTimeoutError::Timeout)) => last_look = Instant::now(),
            Err(exception) => break exception,
        }
        if let Err(exception) = watch.attend(py, callback.as_ref()) {
            break exception;
        }
    };
    watch.cancelled.store(true, Relaxed);
    drop(attend);
    drop(wait(GRACE));
    Err(exception)
}

fn stop_if(stop: bool) -> ControlFlow<()> {
    if stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}
