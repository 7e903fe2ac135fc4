//! The thresholds at which one route or step gives way to another. One that is off costs only time. Sizes
//! of panels and pieces stand beside their loops.

// Routes.

/// For a kernel of up to this many entries, any preparation costs more than it saves.
pub(crate) const TINY_ENTRIES: usize = 64;
/// Beyond this length, even a few entries repay the choice of a route.
pub(crate) const TINY_BITS: usize = 200;
/// Rows that take this many times the room of their Gram matrix repay the two products along them.
pub(crate) const WIDE_FACTOR: usize = 4;
/// Over fewer columns than this, those products are not where the time goes.
pub(crate) const WIDE_COLUMNS: usize = 64;
/// With no longer entries than this, doubles see all of a triangular basis.
pub(crate) const TRIANGULAR_BITS: usize = 40;
/// Rows form a ladder if the middle half of their lengths spans more bits than this.
pub(crate) const LADDER_BITS: usize = 100;
/// The nanoseconds that any trial may take.
pub(crate) const TRIAL_NANOSECONDS: f64 = 50_000.0;
/// A row that swaps more often than this with each vector is working off length, as feeding does faster.
pub(crate) const SWAPS_PER_VECTOR: usize = 200;
/// The share of a Hermite form's cost that stages may spend before it is tried.
pub(crate) const SHARE_BEFORE_HERMITE: f64 = 0.1;
/// If reducing a Hermite form costs this many times what finding it did, the stages get another try.
pub(crate) const DEAR_FORM: f64 = 4.0;

// Stages.

/// Against fewer vectors than this, it is not worth shortening all the others.
pub(crate) const FIRST_STAGE: usize = 6;
/// With more rows than this in a tail, it pays to keep them out of the rounds.
pub(crate) const LONG_TAIL: usize = 128;
/// A profile that stays within this many bits counts as flat.
pub(crate) const FLAT_BITS: f64 = 0.3;
/// A stage has at least this many vectors for each 100 of the last, or its rounds would gain too little.
pub(crate) const LEAST_GROWTH: usize = 140;
/// With no greater loss than this, vectors are reduced as they are, without feeding.
pub(crate) const DIRECT_LOSS: f64 = 36.0;
/// The same for the inverse of the triangular factor, which overstates what is lost.
pub(crate) const CONDITION_BITS: f64 = DIRECT_LOSS + 10.0;
/// A fall by more bits from one norm to the next is cheaper to feed than to reduce at once.
pub(crate) const CLIFF_BITS: f64 = 8.0;
/// Reduced vectors that lose more than this beyond their drop are likely to be dependent.
pub(crate) const SETTLED_LOSS: f64 = 12.0;
/// Rows up to this length are shortened in a step or two.
pub(crate) const SHORT_BITS: usize = 100;
/// Two longer rows than this are reduced faster by Euclid's algorithm.
pub(crate) const PAIR_BITS: usize = 300;
/// Pivots within this many bits of each other count as equally long.
pub(crate) const LEVEL_BITS: usize = 6;
/// Doubles cannot shorten against vectors whose lengths differ by more bits than this.
pub(crate) const UNEVEN_BITS: usize = 20;
/// Rows whose lengths differ by more bits than this are sorted, as one round could not swap them into place.
pub(crate) const SORTING_BITS: usize = 24;
/// Longer coefficients than this are found faster in a few long steps.
pub(crate) const LONG_COEFFICIENT_BITS: usize = 400;

// Steep profiles.

/// A window that falls by no more bits than this is reduced in doubles at once.
pub(crate) const DIRECT_DROP: f64 = 34.0;
/// Up to this fall, feeding beats further windows whatever the halves look like.
pub(crate) const SHORT_CLIFF: f64 = 150.0;

// Rounds and the finish.

/// Beyond this loss a large basis is peeled.
pub(crate) const PEELING_LOSS: f64 = 38.0;
/// With a loss beyond this many bits, a factor in doubles is not worth reducing.
pub(crate) const MAX_LOSS: f64 = 43.0;
/// Doubles can size-reduce across a rise of the profile by this many bits.
pub(crate) const FINISHING_RISE: f64 = 22.0;
/// With no more wide gaps than this, the flat parts between them are finished in doubles.
pub(crate) const FEW_GAPS: usize = 1;
