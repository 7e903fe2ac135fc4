//! The length of the transforms for one product, by estimated cost.

/// Beyond this many points the roots' error bound does not hold, and the caches are long left.
const MAX_POINTS: usize = 1 << 20;
/// Two numbers of more bits than this are, as a rule, too long for digits of two bytes.
const WIDE_DIGIT_BITS: f64 = 900_000.0;

/// The work of a product: how many entries are not zero in each factor, in the result, and in pairs.
#[derive(Clone, Copy)]
pub(crate) struct Counts {
    pub entries: [usize; 2],
    pub results: usize,
    pub terms: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub points: usize,
    /// The bytes of a digit.
    pub width: usize,
    /// Which factor passes by in panels while the other stays, and the limbs of the pieces that its
    /// entries are cut into.
    pub passing: usize,
    pub piece: usize,
    /// In nanoseconds, roughly.
    pub cost: f64,
}

impl Plan {
    /// For factors of at most `bits` bits, whose terms have at most `term_bits`.
    pub fn new(counts: Counts, bits: [usize; 2], term_bits: usize) -> Option<Self> {
        let is_wide = (bits[0] as f64 * bits[1] as f64).sqrt() <= WIDE_DIGIT_BITS;
        Self::with_width(counts, bits, term_bits, if is_wide { 2 } else { 1 })
    }

    pub fn with_width(
        counts: Counts,
        bits: [usize; 2],
        term_bits: usize,
        width: usize,
    ) -> Option<Self> {
        let longer = usize::from(bits[1] > bits[0]);
        let mut best: Option<Self> = None;
        let lengths = (4..).flat_map(|k| [1 << k, 3 << (k - 1)]).filter(|&points| points != 24);
        for points in lengths.take_while(|&points| points <= MAX_POINTS) {
            // Balancing may lengthen each factor by two bits and a broken digit; their product has
            // one digit less than they have together.
            let room = 8 * width * (2 * points - 1) - 4;
            let is_whole = term_bits.max(bits[longer]) <= room;
            let (passing, piece) = if is_whole {
                (usize::from(counts.entries[1] > counts.entries[0]), usize::MAX)
            } else if room >= (bits[1 - longer] + 256).max(bits[1 - longer] * 3 / 2) {
                (longer, (room - bits[1 - longer]) / 64)
            } else {
                continue;
            };
            let pieces = bits[passing].div_ceil(64).div_ceil(piece).max(1) as f64;
            // Spectra that leave the second cache take longer to write and to read.
            let is_cached = (counts.entries[0] + counts.entries[1]) * points < 1 << 16;
            let transform = 70.0
                + points as f64
                    * (if is_cached { 0.7 } else { 2.0 } + 0.17 * f64::from(points.ilog2()));
            // Joining the pieces of a result costs about as much as another transform.
            let results = counts.results as f64 * if is_whole { 1.3 } else { 2.0 };
            let each = (counts.entries[passing] as f64 + results) * transform
                + counts.terms as f64 * 0.17 * points as f64;
            let cost = 900.0 + counts.entries[1 - passing] as f64 * transform + pieces * each;
            if best.is_none_or(|best| cost < best.cost) {
                best = Some(Self { points, width, passing, piece, cost });
            }
            if is_whole {
                break;
            }
        }
        best
    }

    /// Whether a sum of `terms` products is sure to round to the right digits, if the products of
    /// the digits' norms sum to `norms`.
    ///
    /// By Percival (2003), it is off by at most `norms` times the relative errors of three transforms.
    /// A level costs under 4.1 units of 2⁻⁵³ (1 for its sum, √5 for its product, 0.8 for its root), a
    /// split in three less than two levels, summing 3 for each term and 2, and scaling 2.
    pub fn is_exact(self, terms: usize, norms: f64) -> bool {
        let levels = f64::from(self.points.next_power_of_two().ilog2());
        norms * (12.3 * levels + 3.0 * terms as f64 + 4.0) * f64::EPSILON / 2.0 < 0.49
    }
}
