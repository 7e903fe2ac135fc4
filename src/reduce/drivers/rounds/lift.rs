//! Feeding: raising the heavy columns of reduced vectors a few bits a round.
//!
//! The next b bits depend only on the leading b bits of the data. So, as in a half-gcd, each half of
//! the way is gone on truncated copies, and the cost is quasi-linear in the length (compare Novocin,
//! Stehlé and Villard, 2011).

use super::{
    round::Rounds,
    transform::{Transform, is_steep},
    vectors::Vectors,
};
use crate::{
    arith::Planes,
    reduce::drivers::halt::{Halt, Step},
};

/// A transform, unless none was needed, and the bits of shift that it is good for.
type Advance = (Option<Transform>, i64);

/// The part of the job's progress that a lift stands for, if any.
pub(crate) type Share = Option<(f64, f64)>;

/// A lift, and how far it is.
struct Lift<'a, 'b> {
    rounds: &'a mut Rounds<'b>,
    share: Share,
    done: i64,
    expected: i64,
}

/// The nanoseconds for feeding one bit to `n` vectors, roughly.
pub(crate) fn cost_per_bit(n: usize) -> f64 {
    (200.0 + 17.0 * (n * n) as f64) * (n as f64 / 64.0).max(1.0)
}

/// Raises the shift of nearly reduced `vectors` to 0, and leaves them nearly reduced.
pub(crate) fn lift_to_zero(
    vectors: &mut Vectors,
    rounds: &mut Rounds<'_>,
    share: Share,
) -> Step<()> {
    rounds.restart();
    let mut lift = Lift { rounds, share, done: 0, expected: -vectors.shift };
    // A round raises the shift, or is one of the limited number without a step.
    loop {
        lift.raise(vectors, -vectors.shift)?;
        if vectors.shift == 0 && lift.rounds.finished {
            return Ok(());
        }
    }
}

/// Makes the identity the light part, with which any vectors are reduced at a low enough shift. Then
/// raises the shift until each heavy part is zero or outweighs the light one. The zero ones so come
/// first, and the others are independent as far as doubles can tell.
pub(crate) fn separate(vectors: &mut Vectors, rounds: &mut Rounds<'_>, share: Share) -> Step<()> {
    rounds.restart();
    rounds.drop = 0.0;
    let (n, bits) = (vectors.len() as i64, vectors.heavy.bits() as i64);
    let rank = n.min(vectors.heavy.ncols() as i64);
    let expected = if rank < n { bits * n / (n - rank) } else { 2 * bits };
    let mut lift = Lift { rounds, share, done: 0, expected };
    (vectors.light, vectors.shift) = (Planes::identity(vectors.len()), -bits);
    // By Hadamard's bound on the kernel's volume, the parts have separated by this shift.
    let enough = (bits + 64) * (rank + 1) + n;
    loop {
        if lift.is_idle(vectors, i64::MAX / 8) {
            // A long step leaves errors that can pass for a heavy part; a round without one does not.
            lift.raise(vectors, 0)?;
            if lift.is_idle(vectors, i64::MAX / 8) {
                return Ok(());
            }
        }
        if vectors.shift > enough {
            return Err(Halt::Stalled);
        }
        let mut rise =
            (lift.expected - lift.done).max(lift.done / 2).max(lift.rounds.step(vectors.len()));
        if vectors.shift >= bits && lift.rounds.allowance.is_finite() {
            // The transform is outgrowing the vectors, and may do so n times over.
            let affordable = (lift.rounds.allowance / cost_per_bit(vectors.len())) as i64;
            rise = rise.min(affordable);
            if rise < 10 {
                lift.rounds.allowance = 0.0;
                return Err(Halt::Stalled);
            }
            lift.rounds.allowance =
                (lift.rounds.allowance - rise as f64 * cost_per_bit(vectors.len())).max(1.0);
        }
        lift.raise(vectors, rise)?;
    }
}

impl Lift<'_, '_> {
    fn raise(&mut self, vectors: &mut Vectors, bits: i64) -> Step<()> {
        let (transform, done) = self.advance(vectors, bits)?;
        transform.map(|transform| vectors.apply(transform)).transpose()?;
        vectors.shift += done;
        Ok(())
    }

    /// The transform for a rise of up to `bits` bits.
    fn advance(&mut self, vectors: &Vectors, bits: i64) -> Step<Advance> {
        if bits > 0 && self.is_idle(vectors, bits) {
            if self.rounds.is_rough {
                return self.round(vectors, 0);
            }
            self.done += bits;
            return Ok((None, bits));
        }
        if bits < 2 * self.rounds.step(vectors.len()) {
            return self.round(vectors, bits);
        }
        // The guard covers the condition number of a reduced basis with a wide margin.
        let (guard, exponents) = (44 + vectors.len() as i64 / 8, vectors.exponents(0));
        let mut top = truncate(vectors, &exponents, bits, guard);
        let (first, done) = self.advance(&top, bits / 2)?;
        let first = first.map(|first| top.apply(first)).transpose()?;
        top.shift += done;
        let (second, more) = self.advance(&top, (bits - done).min(bits * 3 / 4))?;
        drop(top);
        let both = match (first, second) {
            (Some(first), Some(second)) => Some(second.after(first, &exponents, bits + guard)?),
            (first, second) => first.or(second),
        };
        Ok((both, done + more))
    }

    fn round(&mut self, vectors: &Vectors, bits: i64) -> Step<Advance> {
        let step = if self.rounds.finished { bits.min(self.rounds.step(vectors.len())) } else { 0 };
        let (transform, step) = self.rounds.feed(vectors, step)?;
        self.done += step;
        let fraction = (self.done as f64 / self.expected.max(1) as f64).min(1.0);
        if let Some((from, to)) = self.share {
            self.rounds.ctx.advance(from + fraction * (to - from))?;
        }
        Ok((Some(transform), step))
    }

    /// Whether a rise of `bits` would leave the vectors as reduced as they are: the first ones stay
    /// all but light, and the rest are all but heavy.
    fn is_idle(&self, vectors: &Vectors, bits: i64) -> bool {
        let margin = self.rounds.drop as i64 + 10;
        let mut rest =
            vectors.sizes(0).into_iter().skip_while(|(heavy, light)| heavy + bits + 8 <= *light);
        self.rounds.finished && rest.all(|(heavy, light)| light + margin <= heavy)
    }
}

/// A copy of `vectors`, of these `exponents`, in which each row is right to `guard` bits before and
/// after a rise of `bits`.
fn truncate(vectors: &Vectors, exponents: &[i64], bits: i64, guard: i64) -> Vectors {
    let least = exponents.iter().copied().min().unwrap_or(0);
    let steep = is_steep(exponents, bits + guard);
    let scales: Vec<i64> =
        exponents.iter().map(|exponent| if steep { exponent - least } else { 0 }).collect();
    let unit = least - guard;
    // There is no need to pad rows with zeros if all are treated alike.
    let lowest = if steep { i64::MIN } else { vectors.scales.iter().copied().min().unwrap_or(0) };
    let [heavy_cut, light_cut] = [unit - bits - vectors.shift, unit].map(|cut| cut.max(lowest));
    let heavy = vectors.heavy.shifted(|i| vectors.scales[i] - scales[i] - heavy_cut);
    let light = vectors.light.shifted(|i| vectors.scales[i] - scales[i] - light_cut);
    Vectors { scales, ..Vectors::new(heavy, light, vectors.shift + heavy_cut - light_cut) }
}
