//! Threads. Work is cut up by its size alone, so no answer depends on the thread count.
//!
//! A job owns its pool; a global one would hang in the child of a `fork`. Most pieces of work take
//! less time than waking a thread does, so idle threads look for work for a while before they sleep.

use std::{
    cell::Cell,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::{Duration, Instant},
};

use super::memory;

/// How long an idle thread keeps looking.
const PATIENCE: Duration = Duration::from_millis(2);
/// How many threads besides the first look for work even while nobody waits for them.
const LOOKOUTS: usize = 3;
/// A pass over fewer entries than this is over before a second thread would help.
const PARALLEL_ENTRIES: usize = 1 << 14;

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
    let threads = if threads == 0 { cores } else { threads.min(4 * cores) };
    let (spread, share_budget) = (spreader(), memory::sharer());
    let builder = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(8 << 20)
        .start_handler(move |index| {
            IN_POOL.set(true);
            share_budget();
            spread(index);
        });
    let Some(pool) = (threads > 1).then(|| builder.build().ok()).flatten() else { return job() };
    let running = AtomicBool::new(true);
    pool.scope(|scope| {
        let _stop = ClearOnDrop(&running);
        let (first, running) = (rayon::current_thread_index().unwrap_or(0), &running);
        scope.spawn_broadcast(move |_, thread| {
            let rank = (thread.index() + threads - first) % threads;
            while (1..=LOOKOUTS.min(cores - 1)).contains(&rank) && running.load(Relaxed) {
                if !help_while(running) {
                    std::thread::sleep(PATIENCE / 8);
                }
            }
        });
        job()
    })
}

/// A function that moves thread i to the i-th core after this one, and leaves it free to move on.
/// Linux may start all threads on one core, and take a tenth of a second to part them.
#[cfg(target_os = "linux")]
fn spreader() -> impl Fn(usize) + Send + Sync {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};
    let here = sched_getcpu();
    move |index| {
        let Ok(allowed) = sched_getaffinity(None) else { return };
        let cores = (0..CpuSet::MAX_CPU).map(|k| (here + k) % CpuSet::MAX_CPU);
        if let Some(core) = cores.filter(|&core| allowed.is_set(core)).nth(index) {
            let mut only = CpuSet::new();
            only.set(core);
            // Where this is refused, the thread merely stays where it is.
            let _ = sched_setaffinity(None, &only).and_then(|()| sched_setaffinity(None, &allowed));
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn spreader() -> impl Fn(usize) + Send + Sync {
    |_| ()
}

struct ClearOnDrop<'a>(&'a AtomicBool);

impl Drop for ClearOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(false, Relaxed);
    }
}

/// Does others' work while `flag` is set. False if there was none for too long.
fn help_while(flag: &AtomicBool) -> bool {
    let (mut idle, mut since) = (0u32, None);
    while flag.load(Relaxed) {
        if rayon::yield_now() == Some(rayon::Yield::Executed) {
            (idle, since) = (0, None);
            continue;
        }
        idle += 1;
        std::hint::spin_loop();
        if idle % 256 == 0 {
            if since.get_or_insert_with(Instant::now).elapsed() > PATIENCE {
                return false;
            }
            std::thread::yield_now();
        }
    }
    true
}

/// The threads that the job has.
pub(crate) fn threads() -> usize {
    if IN_POOL.get() { rayon::current_num_threads() } else { 1 }
}

/// Runs both, side by side if `worthwhile` and the job has a pool.
pub(crate) fn join<A: Send, B: Send>(
    worthwhile: bool,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if !(worthwhile && IN_POOL.get()) {
        return (first(), second());
    }
    let second_is_running = AtomicBool::new(false);
    let first = || {
        let result = first();
        help_while(&second_is_running);
        result
    };
    rayon::join(first, || {
        second_is_running.store(true, Relaxed);
        let _stop = ClearOnDrop(&second_is_running);
        second()
    })
}

/// Maps `items` in order, side by side if `worthwhile` and the job has a pool.
pub(crate) fn map<T: Send, U: Send>(
    worthwhile: bool,
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Send + Sync,
) -> Vec<U> {
    if !(worthwhile && IN_POOL.get()) {
        return items.into_iter().map(work).collect();
    }
    let mut slots: Vec<_> = items.into_iter().map(|item| (Some(item), None)).collect();
    let grain = slots.len().div_ceil(8 * rayon::current_num_threads()).max(1);
    fill(&mut slots, grain, &work);
    slots.into_iter().filter_map(|(_, result)| result).collect()
}

fn fill<T: Send, U: Send>(
    slots: &mut [(Option<T>, Option<U>)],
    grain: usize,
    work: &(dyn Fn(T) -> U + Sync),
) {
    if slots.len() <= grain {
        return slots.iter_mut().for_each(|(item, result)| *result = item.take().map(work));
    }
    let (first, second) = slots.split_at_mut(slots.len() / 2);
    join(true, || fill(first, grain, work), || fill(second, grain, work));
}

/// Calls `work` on each of `rows` with its index, side by side if they hold enough `entries` in all.
pub(crate) fn for_each_row<T: Send>(
    entries: usize,
    rows: impl IntoIterator<Item = T>,
    work: impl Fn(usize, T) + Send + Sync,
) {
    map(entries >= PARALLEL_ENTRIES, rows.into_iter().enumerate(), |(i, row)| work(i, row));
}
