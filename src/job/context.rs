//! The state that one job carries through every layer: its target, its hook and its report.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    sync::{Mutex, MutexGuard, OnceLock, PoisonError},
    time::Instant,
};

use super::{memory, parallel, workspace};
use crate::{Error, Hook, Options, Progress, Rational, Report, Result};

/// Below this many input bits, starting threads costs more than they save.
const BITS_FOR_THREADS: usize = 6000;

/// Big integers grow in place without a claim, so each poll stands for this many bytes.
const BYTES_PER_POLL: usize = 1 << 14;

/// It may differ between builds, so no file holds it.
pub(crate) fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

pub(crate) struct Context {
    /// A hash of the input. Primes and probes are drawn from it, so no input can be built against them.
    pub seed: u64,
    /// Drawn from the seed when it is first needed.
    pub guard_prime: OnceLock<u64>,
    pub delta: Rational,
    pub eta: Rational,
    hook: Option<Hook>,
    state: Mutex<State>,
}

struct State {
    report: Report,
    progress: Progress,
    phase_start: Instant,
}

impl Context {
    /// Checks `options` and runs `job` on `input`, with threads if its size of `bits` bits calls for them.
    pub fn run<T: Send>(
        options: &Options,
        input: impl Hash,
        bits: usize,
        job: impl FnOnce(&Context) -> Result<T> + Send,
    ) -> Result<T> {
        let context = Self { seed: hash(input), ..Self::new(options)? };
        let threads = if bits < BITS_FOR_THREADS { 1 } else { options.threads };
        let answer =
            memory::within(options.memory, || parallel::with_pool(threads, || job(&context)));
        workspace::trim();
        answer
    }

    pub fn new(options: &Options) -> Result<Self> {
        let Options { delta, eta, hook, .. } = options.clone();
        if &delta * Rational::from(4) <= Rational::ONE || delta >= Rational::ONE {
            return Err(Error::Invalid(format!(
                "delta must be above 1/4 and below 1, not {delta}"
            )));
        }
        if &eta * Rational::from(2) < Rational::ONE || &eta * &eta >= delta {
            return Err(Error::Invalid(format!(
                "eta must be at least 1/2 and below the square root of delta, not {eta}"
            )));
        }
        let state = State {
            report: Report { precision: 53, ..Report::default() },
            progress: Progress { phase: "preparing", fraction: 0.0, proof_seconds: None },
            phase_start: Instant::now(),
        };
        Ok(Self {
            seed: 0,
            guard_prime: OnceLock::new(),
            delta,
            eta,
            hook,
            state: Mutex::new(state),
        })
    }

    /// Starts the phase `name`; time from here on is booked to it.
    pub fn phase(&self, name: &'static str) -> Result<()> {
        let mut state = self.state();
        state.book_time();
        (state.progress.phase, state.progress.fraction) = (name, 0.0);
        drop(state);
        self.poll()
    }

    /// Says how much of the phase is done, and gives the hook a chance to cancel.
    pub fn advance(&self, fraction: f64) -> Result<()> {
        self.state().progress.fraction = if fraction > 0.0 { fraction.min(1.0) } else { 0.0 };
        self.poll()
    }

    /// Tells the hook that a proof may take so many `seconds`.
    pub fn expect_long_proof(&self, seconds: f64) -> Result<()> {
        self.state().progress.proof_seconds = Some(seconds);
        self.poll()
    }

    /// Does `work` that leaves no trace in the report or the progress.
    pub fn aside<T>(&self, work: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let options =
            Options { delta: self.delta.clone(), eta: self.eta.clone(), ..Options::default() };
        work(&Self { seed: self.seed, ..Self::new(&options)? })
    }

    /// Gives the hook a chance to cancel.
    pub fn poll(&self) -> Result<()> {
        memory::claim(BYTES_PER_POLL);
        let Some(hook) = &self.hook else { return Ok(()) };
        let progress = self.state().progress;
        let flow = memory::on_behalf_of_caller(|| hook.call(&progress));
        if flow.is_break() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Notes that the method `name` ran.
    pub fn route(&self, name: &'static str) {
        let route = &mut self.state().report.route;
        if !route.contains(&name) {
            route.push(name);
        }
    }

    pub fn record(&self, change: impl FnOnce(&mut Report)) {
        change(&mut self.state().report);
    }

    /// The report so far.
    pub fn report(&self) -> Report {
        let mut state = self.state();
        state.book_time();
        state.report.clone()
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn book_time(&mut self) {
        let now = Instant::now();
        let spent = now - std::mem::replace(&mut self.phase_start, now);
        let name = self.progress.phase;
        match self.report.phases.iter_mut().find(|(phase, _)| *phase == name) {
            Some((_, total)) => *total += spent,
            None => self.report.phases.push((name, spent)),
        }
    }
}
