//! Programs for the sieve: up to a dimension, and down again with an insertion at each step (Albrecht et al., 2019).

use fastrand::Rng;

use super::{
    sieve::{self, Sieve},
    tour::Tours,
    watch::Watch,
    window::Window,
};
use crate::{Result, job::memory};

/// No sieve is smaller.
pub(crate) const LEAST_DIMENSION: usize = 30;
/// The way down ends here, and so many tours with blocks of this size tidy up what is left.
const BOTTOM: usize = 32;
const TOURS: usize = 2;
const TOUR_BLOCK: usize = 34;
/// The share of the short vectors that a sieve should hold on its way, and at the top, where its lifts count most.
const SATURATION: f64 = 0.3;
const TOP_SATURATION: f64 = 0.55;
/// The share of a pump that its way up takes.
const WAY_UP: f64 = 0.8;
/// A sieve leaves this much memory to the rest of the job.
const SPARE_BYTES: f64 = 32e6;
/// Indices into a pool are 32 bits long.
const LARGEST_DIMENSION: usize = 140;

/// The nanoseconds of a pump, roughly.
pub(crate) fn cost(dimension: usize) -> f64 {
    2e6 * (0.15 * (dimension as f64 - 30.0)).exp2()
        + 1e9 * (0.33 * (dimension as f64 - 69.0)).exp2()
}

/// Whether so many `sieves` of this `dimension` at once fit the memory.
pub(crate) fn fits(dimension: usize, sieves: usize) -> bool {
    (LEAST_DIMENSION..=LARGEST_DIMENSION).contains(&dimension)
        && memory::ensure_estimate((SPARE_BYTES + sieves as f64 * sieve::bytes(dimension)) as usize)
            .is_ok()
}

/// Sieves in ever more of the last vectors, up to `dimension`, or until a lift has a squared length within `goal`.
fn up<'a>(
    window: &'a mut Window,
    dimension: usize,
    (goal, is_embedded): (f64, bool),
    random: Rng,
    watch: &Watch,
) -> Result<Sieve<'a>> {
    let mut sieve = Sieve::new(window, (LEAST_DIMENSION, dimension), is_embedded, random);
    let saturation = |own: usize| if own < dimension { SATURATION } else { TOP_SATURATION };
    while sieve.run(saturation(sieve.dimension()), goal, watch)?
        && sieve.dimension() < dimension
        && sieve.shortest().is_none_or(|(norm, _)| norm > goal)
    {
        watch.in_pump(WAY_UP * cost(sieve.dimension()) / cost(dimension))?;
        sieve.extend();
    }
    Ok(sieve)
}

/// Improves all of `window` with one sieve of this `dimension`. It stops once the first squared norm is within `goal`.
pub(crate) fn pump(
    window: &mut Window,
    dimension: usize,
    goal: f64,
    random: Rng,
    watch: &Watch,
) -> Result<()> {
    let mut sieve = up(window, dimension, (goal, false), random, watch)?;
    loop {
        if let Some((_, x)) = sieve.shortest().filter(|&(norm, _)| norm <= goal) {
            sieve.window.insert(0, &x);
            break;
        }
        if sieve.is_spent() || sieve.dimension() <= BOTTOM {
            break;
        }
        watch.in_pump(1.0 - (1.0 - WAY_UP) * cost(sieve.dimension()) / cost(dimension))?;
        sieve.insert();
        if watch.is_over()? || !sieve.run(SATURATION, goal, watch)? {
            break;
        }
    }
    window.reduce(0..window.len());
    let mut tours = Tours::new(0, watch);
    for _ in 0..if window.norm(0) <= goal { 0 } else { TOURS } {
        tours.run(window, TOUR_BLOCK)?;
    }
    Ok(())
}

/// The shortest vector with ±1 for its last coefficient that a sieve of this `dimension` finds, or the first of a
/// squared length within `goal`.
pub(crate) fn embedded(
    window: &mut Window,
    dimension: usize,
    goal: f64,
    random: Rng,
    watch: &Watch,
) -> Result<Option<Vec<i32>>> {
    Ok(up(window, dimension, (goal, true), random, watch)?.shortest().map(|(_, x)| x))
}
