//! The choice between lifting, which is quadratic in the entries' length, and elimination.

/// The most right-hand sides that are lifted together.
pub(super) const BATCH: usize = 96;
/// The most digits that lifting may hold. It pads every entry to the longest one's length.
const MAX_DIGITS: f64 = 3e8;
/// The bits of a digit, roughly.
const DIGIT: f64 = 23.0;

/// Rough times, in nanoseconds, to solve a square system.
pub(super) struct Cost {
    /// The digits of a solution as long as Cramer's rule allows.
    digits: f64,
    /// Lifting's time before its first digit; infinite if it cannot run.
    setup: f64,
    per_digit: f64,
    elimination: f64,
}

impl Cost {
    pub fn new(n: usize, sides: usize, bits: usize, side_bits: usize) -> Self {
        let [n, sides, bits, side_bits] = [n, sides, bits, side_bits].map(|x| x as f64);
        let length = n * (bits + 2.0) + side_bits;
        let (planes, side_planes) = (bits / DIGIT + 2.0, side_bits / DIGIT + 1.0);
        let residual = n * (planes + side_planes);
        let fits = n * n * planes + sides.min(BATCH as f64) * residual < MAX_DIGITS;
        let update = 60.0 + 10.0 * (length / 100.0).powf(1.5);
        Self {
            digits: length / DIGIT,
            setup: if n > 0.0 && fits { 40_000.0 } else { f64::INFINITY },
            per_digit: n * n * planes * (0.3 + 0.06 * sides) + residual * (2.0 + sides),
            elimination: n * n * (n / 6.0 + sides / 2.0) * update,
        }
    }

    /// Whether lifting should win even if the solution is as long as it can be.
    pub fn lifting_pays(&self) -> bool {
        self.setup + self.digits * self.per_digit < self.elimination
    }

    /// How far lifting may look for a short solution, for a fraction of elimination's time.
    pub fn digits_worth_trying(&self) -> Option<usize> {
        let digits = (self.elimination / 4.0 - self.setup) / self.per_digit;
        (digits >= 8.0).then_some(digits as usize)
    }
}
