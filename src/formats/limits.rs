//! The most that the readers accept. `docs/formats.md` states the same figures.

/// Rows, and columns. An empty row takes about 50 bytes.
pub(super) const DIMENSION: usize = 1_000_000;

/// Decimal digits of an entry, written out or as the value of a power.
pub(super) const DIGITS: usize = 10_000_000;

/// Decimal digits of a denominator, and of a row's common one. It is lower than [`DIGITS`]
/// because cancelling a fraction takes quadratic time.
pub(super) const DENOMINATOR_DIGITS: usize = 100_000;

/// Sums, products and quotients within one entry.
pub(super) const OPERATIONS: usize = 16;

/// Constructors around a matrix, as in `Matrix(array(…))`.
pub(super) const CONSTRUCTORS: usize = 4;

/// The digits that powers, exponents and common denominators may add to a text of `bytes` bytes.
pub(super) fn expansion(bytes: usize) -> usize {
    bytes.saturating_mul(64).saturating_add(5 * DIGITS)
}
