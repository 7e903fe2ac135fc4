//! A job's memory. Whatever takes much of it [`claim`]s it first, and a job that would not fit ends with
//! an error before the system has to refuse.
//!
//! Claims come from constructors that every layer uses. So a refusal unwinds to [`within`], with no panic
//! message, instead of passing through each signature.

mod system;

use std::{
    any::Any,
    cell::{Cell, RefCell},
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    sync::{Arc, OnceLock},
};

use crate::{Error, Result};

/// A thread looks at the process's memory each time it has claimed this many bytes.
const STEP: usize = 4 << 20;
/// Its first look comes early, as little may be left from the start.
const HEAD_START: usize = STEP * 3 / 4;

/// What the threads of one job share.
pub(crate) struct Budget {
    asked: Option<u64>,
    /// Taken at the first look, so that tiny jobs read no files.
    start: OnceLock<Start>,
}

struct Start {
    resident: u64,
    available: u64,
}

struct Refusal(Error);

/// A panic of the caller's own code, on its way back to them.
struct Foreign(Box<dyn Any + Send>);

thread_local! {
    static BUDGET: RefCell<Option<Arc<Budget>>> = const { RefCell::new(None) };
    static UNSEEN: Cell<usize> = const { Cell::new(0) };
}

/// Runs `job` with at most `asked` bytes, and no more than the system has. A panic becomes an error too.
pub(crate) fn within<T>(asked: Option<u64>, job: impl FnOnce() -> Result<T>) -> Result<T> {
    let outer = BUDGET.replace(Some(Arc::new(Budget { asked, start: OnceLock::new() })));
    UNSEEN.set(HEAD_START);
    let outcome = catch_unwind(AssertUnwindSafe(job));
    BUDGET.set(outer);
    outcome.unwrap_or_else(|cause| match cause.downcast::<Foreign>() {
        Ok(foreign) => resume_unwind(foreign.0),
        Err(cause) => Err(error_for(cause)),
    })
}

/// Runs the caller's own code, whose panic is theirs to handle and does not become an error.
pub(crate) fn on_behalf_of_caller<T>(code: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(code))
        .unwrap_or_else(|cause| resume_unwind(Box::new(Foreign(cause))))
}

fn error_for(cause: Box<dyn Any + Send>) -> Error {
    if let Some(Refusal(error)) = cause.downcast_ref() {
        return error.clone();
    }
    let text = cause.downcast_ref::<String>().map(String::as_str);
    Error::Internal(text.or(cause.downcast_ref().copied()).unwrap_or("a step failed").into())
}

/// A function that puts another thread under this one's budget.
pub(crate) fn sharer() -> impl Fn() + Send + Sync {
    let budget = BUDGET.with_borrow(Clone::clone);
    move || {
        BUDGET.set(budget.clone());
        UNSEEN.set(HEAD_START);
    }
}

/// Announces that about `bytes` are to be allocated. The job ends here if they do not fit.
#[inline]
pub(crate) fn claim(bytes: usize) {
    let unseen = UNSEEN.get().saturating_add(bytes);
    UNSEEN.set(if unseen < STEP { unseen } else { 0 });
    if unseen >= STEP {
        refuse_unless_room(bytes);
    }
}

#[cold]
fn refuse_unless_room(bytes: usize) {
    // A build that aborts on panic cannot unwind, and has only the estimates.
    if cfg!(panic = "unwind")
        && let Err(error) = ensure_room(bytes)
    {
        resume_unwind(Box::new(Refusal(error)));
    }
}

/// An error unless the job has room for `bytes` more.
pub(crate) fn ensure_estimate(bytes: usize) -> Result<()> {
    let asked = BUDGET.with_borrow(|budget| budget.as_ref()?.asked);
    if bytes < STEP && asked.is_none_or(|asked| bytes as u64 <= asked) {
        return Ok(());
    }
    ensure_room(bytes)
}

fn ensure_room(bytes: usize) -> Result<()> {
    let Some(budget) = BUDGET.with_borrow(Clone::clone) else { return Ok(()) };
    let resident = system::resident();
    let start = budget.start.get_or_init(|| Start { resident, available: system::available() });
    let taken = resident.saturating_sub(start.resident);
    let needed = taken.saturating_add(bytes as u64);
    // For what is taken unclaimed, and by other threads, before the next look.
    let margin = 6 * STEP as u64 + taken / 8;
    let obstacle = match budget.asked {
        Some(asked) if needed > asked => format!("the limit is {}", in_units(asked)),
        None if needed.saturating_add(margin) > start.available => {
            format!("only {} are available", in_units(start.available))
        }
        _ if !system::grants(margin.saturating_add(bytes as u64)) => {
            "the process's limits leave less".into()
        }
        _ => return Ok(()),
    };
    Err(Error::out_of_memory(&format!("this needs over {}, and {obstacle}", in_units(needed))))
}

fn in_units(bytes: u64) -> String {
    match bytes {
        ..0x10_0000 => format!("{bytes} bytes"),
        0x10_0000..0x4000_0000 => format!("{} MiB", bytes >> 20),
        _ => format!("{:.1} GiB", bytes as f64 / f64::from(1 << 30)),
    }
}
