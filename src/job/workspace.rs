//! Buffers of doubles kept for reuse by each thread. Clearing fresh ones, and faulting their pages in,
//! would cost a fifth of an exact product.

use std::cell::RefCell;

use super::memory;

/// Buffers have room for 2^k values, for k below this; longer ones are not kept.
const CLASSES: usize = 23;
/// The classes that outlast a job, and how many buffers of each are kept.
const SMALL_CLASSES: usize = 13;
const KEPT: usize = 6;
/// The most values that a thread keeps in all.
const BUDGET: usize = 5 << 20;

struct Spare {
    classes: [Vec<Vec<f64>>; CLASSES],
    values: usize,
}

thread_local! {
    static TRIMMERS: RefCell<Vec<fn()>> = const { RefCell::new(Vec::new()) };
    static SPARE: RefCell<Spare> =
        const { RefCell::new(Spare { classes: [const { Vec::new() }; CLASSES], values: 0 }) };
}

/// At least `length` arbitrary values.
pub(crate) fn take(length: usize) -> Vec<f64> {
    let class = length.next_power_of_two().ilog2() as usize;
    let kept = SPARE.try_with(|spare| {
        let spare = &mut *spare.borrow_mut();
        // A longer buffer is better than fresh pages.
        let classes = spare.classes.iter_mut().skip(class);
        let buffer = classes.take(if class < SMALL_CLASSES { 1 } else { 4 }).find_map(Vec::pop)?;
        spare.values -= buffer.len();
        Some(buffer)
    });
    let kept = kept.ok().flatten();
    if kept.as_ref().is_none_or(|buffer| buffer.len() < length) {
        memory::claim(size_of::<f64>() * if class < CLASSES { 1 << class } else { length });
    }
    let Some(mut buffer) =
        kept.or_else(|| (class < CLASSES).then(|| Vec::with_capacity(1 << class)))
    else {
        return vec![0.0; length];
    };
    buffer.resize(buffer.len().max(length), 0.0);
    buffer
}

pub(crate) fn give(buffer: Vec<f64>) {
    let Some(class) = buffer.capacity().checked_ilog2() else { return };
    // During a thread's exit there is nowhere to keep it.
    let _ = SPARE.try_with(|spare| {
        let spare = &mut *spare.borrow_mut();
        let has_room = spare.values + buffer.len() <= BUDGET || (class as usize) < SMALL_CLASSES;
        if let Some(kept) =
            spare.classes.get_mut(class as usize).filter(|kept| has_room && kept.len() < KEPT)
        {
            spare.values += buffer.len();
            kept.push(buffer);
        }
    });
}

/// Has [`trim`] on this thread call `free` too, for a cache that is kept elsewhere.
pub(crate) fn at_next_trim(free: fn()) {
    let _ = TRIMMERS.try_with(|trimmers| trimmers.borrow_mut().push(free));
}

/// Frees all but this thread's small buffers, for the end of a job.
pub(crate) fn trim() {
    TRIMMERS.try_with(RefCell::take).into_iter().flatten().for_each(|free| free());
    let _ = SPARE.try_with(|spare| {
        let spare = &mut *spare.borrow_mut();
        let large = spare.classes[SMALL_CLASSES..].iter_mut().flat_map(|kept| kept.drain(..));
        spare.values -= large.map(|buffer| buffer.len()).sum::<usize>();
    });
}
