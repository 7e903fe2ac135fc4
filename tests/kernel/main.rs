//! `kernel` and `check` through the public interface.

mod check;
mod inputs;
mod oracle;
mod properties;
mod traps;
