//! What belongs to a job, whatever it computes: its options, state and report, its threads and its memory.

pub(crate) mod context;
#[cfg(test)]
pub(crate) mod faults;
pub(crate) mod memory;
pub(crate) mod options;
pub(crate) mod parallel;
pub(crate) mod report;
pub(crate) mod workspace;
