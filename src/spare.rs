//! Buffers of doubles kept for reuse by each thread. Clearing fresh ones, and faulting their pages in,
//! would cost a fifth of an exact product.

use std::cell::RefCell;

/// Buffers have lengths 2^k, for k below this; longer ones are not kept.
const CLASSES: usize = 22;
const SMALL_CLASSES: usize = 13;
/// How many of each length are kept.
const KEPT: usize = 4;

thread_local! {
    static SPARE: RefCell<[Vec<Vec<f64>>; CLASSES]> = const { RefCell::new([const { Vec::new() }; CLASSES]) };
}

/// At least `length` arbitrary values.
pub(crate) fn take(length: usize) -> Vec<f64> {
    let class = length.next_power_of_two().ilog2() as usize;
    let kept = SPARE.try_with(|spare| spare.borrow_mut().get_mut(class)?.pop());
    let mut buffer = kept
        .ok()
        .flatten()
        .unwrap_or_else(|| Vec::with_capacity(if class < CLASSES { 1 << class } else { length }));
    buffer.resize(buffer.len().max(length), 0.0);
    buffer
}

pub(crate) fn give(buffer: Vec<f64>) {
    let Some(class) = buffer.capacity().checked_ilog2() else { return };
    // During a thread's exit there is nowhere to keep it.
    let _ = SPARE.try_with(|spare| {
        if let Some(kept) =
            spare.borrow_mut().get_mut(class as usize).filter(|kept| kept.len() < KEPT)
        {
            kept.push(buffer);
        }
    });
}

/// Frees all but this thread's small buffers, for the end of a job.
pub(crate) fn trim() {
    let _ =
        SPARE.try_with(|spare| spare.borrow_mut()[SMALL_CLASSES..].iter_mut().for_each(Vec::clear));
}
