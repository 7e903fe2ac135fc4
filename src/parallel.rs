//! Threads. Work is cut up by its size alone, so no answer depends on the thread count.
//!
//! A job owns its pool. A global one would hang in the child of a `fork`.

use std::cell::Cell;

use rayon::prelude::*;

thread_local! {
    static IN_POOL: Cell<bool> = const { Cell::new(false) };
}

/// Runs `job` in a new pool of at most `threads` threads (0: one a core), or on this thread if
/// there can be no second one.
pub(crate) fn with_pool<T: Send>(threads: usize, job: impl FnOnce() -> T + Send) -> T {
    if threads == 1 || IN_POOL.get() {
        return job();
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let builder = rayon::ThreadPoolBuilder::new()
        .num_threads(if threads == 0 { cores } else { threads.min(4 * cores) })
        .stack_size(8 << 20)
        .start_handler(|_| IN_POOL.set(true));
    match builder.build() {
        Ok(pool) => pool.install(job),
        Err(_) => job(),
    }
}

/// Runs both, side by side if `worthwhile` and the job has a pool.
pub(crate) fn join<A: Send, B: Send>(
    worthwhile: bool,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if worthwhile && IN_POOL.get() { rayon::join(first, second) } else { (first(), second()) }
}

/// Maps `items` in order, side by side if `worthwhile` and the job has a pool.
pub(crate) fn map<T: Send, U: Send>(
    worthwhile: bool,
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Send + Sync,
) -> Vec<U> {
    if worthwhile && IN_POOL.get() {
        items.into_iter().collect::<Vec<T>>().into_par_iter().map(work).collect()
    } else {
        items.into_iter().map(work).collect()
    }
}
