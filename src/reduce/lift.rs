//! Feeding: raising the heavy columns of reduced vectors a few bits a round.
//!
//! The next b bits depend only on the leading b bits of the data. So, as in a half-gcd, each half of
//! the way is gone on truncated copies, and the cost is quasi-linear in the length (compare Novocin,
//! Stehlé and Villard, 2011).

use super::{
    Halt, Step,
    factor::gaps,
    picture::unsqueeze,
    round::{Rounds, loose_goal},
    vectors::Vectors,
};
use crate::arith::Planes;

/// A transform, unless none was needed, and the bits of shift that it is good for.
type Advance = (Option<Planes>, i64);

/// The part of the job's progress that a lift stands for, and how far it is.
struct Lift<'a, 'b> {
    rounds: &'a mut Rounds<'b>,
    share: (f64, f64),
    done: i64,
    expected: i64,
}

/// Raises the shift of nearly reduced `vectors` to 0, and leaves them nearly reduced.
pub(super) fn lift_to_zero(vectors: &mut Vectors, rounds: &mut Rounds<'_>, share: (f64, f64)) -> Step<()> {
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
/// raises the shift until each heavy part is zero or outweighs the light one. Then the zero ones come first, and the others are independent
/// as far as doubles can tell.
pub(super) fn separate(vectors: &mut Vectors, rounds: &mut Rounds<'_>, share: (f64, f64)) -> Step<()> {
    rounds.restart();
    rounds.drop = 0.0;
    let (n, bits) = (vectors.len() as i64, vectors.heavy.bits() as i64);
    let rank = n.min(vectors.heavy.ncols() as i64);
    let expected = if rank < n { bits * n / (n - rank) } else { 2 * bits };
    let mut lift = Lift { rounds, share, done: 0, expected };
    (vectors.light, vectors.shift) = (Planes::identity(vectors.len()), -bits);
    // By Hadamard's bound on the kernel's volume, the parts have separated by this shift.
    let enough = (bits + 64) * (rank + 1) + n;
    while !lift.is_idle(vectors, i64::MAX / 8) {
        if vectors.shift > enough {
            return Err(Halt::Stalled);
        }
        lift.raise(vectors, (lift.expected - lift.done).max(lift.done / 2).max(lift.rounds.step()))?;
    }
    Ok(())
}

impl Lift<'_, '_> {
    fn raise(&mut self, vectors: &mut Vectors, bits: i64) -> Step<()> {
        let (transform, done) = self.advance(vectors, bits)?;
        transform.inspect(|transform| vectors.apply(transform));
        vectors.shift += done;
        Ok(())
    }

    /// The transform for a rise of up to `bits` bits.
    fn advance(&mut self, vectors: &Vectors, bits: i64) -> Step<Advance> {
        if bits > 0 && self.is_idle(vectors, bits) {
            self.done += bits;
            return Ok((None, bits));
        }
        if bits < 2 * self.rounds.step() {
            return self.round(vectors, bits);
        }
        let (mut top, scales) = truncate(vectors, bits);
        let (first, done) = self.advance(&top, bits / 2)?;
        first.iter().for_each(|first| top.apply(first));
        top.shift += done;
        let (second, more) = self.advance(&top, (bits - done).min(bits * 3 / 4))?;
        drop(top);
        let both = match (first, second) {
            (Some(first), Some(second)) => Some(second.times(&first)),
            (first, second) => first.or(second),
        };
        Ok((both.map(|both| unsqueeze(both, &scales)).transpose()?, done + more))
    }

    fn round(&mut self, vectors: &Vectors, bits: i64) -> Step<Advance> {
        let step = if self.rounds.finished { bits.min(self.rounds.step()) } else { 0 };
        let (mut picture, _) = self.rounds.look(vectors, step, 4.0)?;
        let transform = self.rounds.reduce(&mut picture, loose_goal(vectors.len()))?;
        self.done += step;
        let fraction = (self.done as f64 / self.expected.max(1) as f64).min(1.0);
        self.rounds.ctx.advance(self.share.0 + fraction * (self.share.1 - self.share.0))?;
        Ok((Some(transform), step))
    }

    /// Whether a rise of `bits` would leave the vectors as reduced as they are: the first ones stay
    /// all but light, and the rest are all but heavy.
    fn is_idle(&self, vectors: &Vectors, bits: i64) -> bool {
        let margin = self.rounds.drop as i64 + 10;
        let mut rest = vectors.sizes(0).into_iter().skip_while(|(heavy, light)| heavy + bits + 8 <= *light);
        self.rounds.finished && rest.all(|(heavy, light)| light + margin <= heavy)
    }
}

/// A copy of `vectors` with just the bits that matter for a rise of `bits`. Gaps too wide to close
/// on the way are narrowed, by scaling row i down by the returned 2^`scales[i]`.
fn truncate(vectors: &Vectors, bits: i64) -> (Vectors, Vec<i64>) {
    // Covers the condition number of a reduced basis with a wide margin.
    let guard = 44 + vectors.len() as i64 / 8;
    let exponents = vectors.exponents(0);
    let mut scales = vec![0; vectors.len()];
    let wide = gaps(&exponents, bits + 2 * guard);
    for (start, gap) in &wide {
        scales[*start..].iter_mut().for_each(|scale| *scale += gap - bits - guard);
    }
    let unit = exponents.iter().min().unwrap_or(&0) - guard;
    let [heavy_cut, light_cut] =
        [unit - bits - vectors.shift, unit].map(|cut| if wide.is_empty() { cut.max(0) } else { cut });
    let heavy = vectors.heavy.shifted(|i| -heavy_cut - scales[i]);
    let light = vectors.light.shifted(|i| -light_cut - scales[i]);
    (Vectors::new(heavy, light, vectors.shift + heavy_cut - light_cut), scales)
}
