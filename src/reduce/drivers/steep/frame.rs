//! Triangular coordinates of a window of a basis, kept up to date as its own windows are reduced.
//!
//! Cutting size-reduced coordinates off some bits below their least diagonal entry distorts the
//! lattice only slightly, whatever is done to it afterwards. So the precision follows the present
//! spread of the window's profile, and errors do not build up.

use std::ops::Range;

use crate::{
    Integer,
    arith::{
        IntMatrix,
        graded::{Triangle, floors},
        scalar,
        size_reduction::size_reduce,
    },
    job::{context::Context, parallel},
    reduce::drivers::{
        halt::{Halt, Step},
        rounds::precise::guard,
    },
};

/// After this many tries at the precision of an update, it stalls.
const ATTEMPTS: usize = 8;

/// The transforms of disjoint windows, each with its first row.
pub(super) type Windows = Vec<(usize, IntMatrix)>;

/// `transform` takes the window's vectors to those with the size-reduced coordinates `triangle`.
pub(super) struct Frame {
    pub triangle: Triangle,
    pub transform: Option<IntMatrix>,
}

impl Frame {
    /// The projection of the vectors in `window`, all in one unit.
    pub fn new(triangle: &Triangle, window: Range<usize>) -> Self {
        Self { triangle: triangle.projection(window.clone(), guard(window.len())), transform: None }
    }

    /// The whole transform after `windows`; `None` if nothing has changed.
    pub fn finish(self, windows: Windows) -> Option<IntMatrix> {
        if windows.is_empty() {
            return self.transform;
        }
        Some(followed(self.transform, &windows, self.triangle.len()))
    }

    /// Takes the steps of `windows`, and makes the coordinates triangular and size-reduced again.
    pub fn update(self, windows: &Windows, ctx: &Context) -> Step<Self> {
        let (Triangle { mut lower, units }, transform) = (self.triangle, self.transform);
        let n = units.len();
        let worthwhile = n * n * lower.max_bits() > 100_000;
        let mut blocks = Vec::new();
        for (start, steps) in windows {
            let end = start + steps.nrows();
            lower.set_at((*start, 0), steps.whole().times(lower.part(*start..end, 0..end)));
            blocks
                .extend(diagonal_blocks(steps).map(|block| start + block.start..start + block.end));
        }
        let (straightened, transform) = parallel::join(
            worthwhile,
            || straightened(&lower, &blocks, worthwhile, ctx),
            || followed(transform, windows, n),
        );
        let (steps, mut triangle) = straightened?;
        triangle.units.iter_mut().zip(units).for_each(|(unit, old)| *unit += old);
        let transform = steps.times(&transform);
        Ok(Self { transform: Some(transform), ..Self::new(&triangle, 0..n) })
    }
}

/// A transform that size-reduces `rows`, which are triangular but for these diagonal `blocks`, and the
/// coordinates of the result.
fn straightened(
    rows: &IntMatrix,
    blocks: &[Range<usize>],
    worthwhile: bool,
    ctx: &Context,
) -> Step<(IntMatrix, Triangle)> {
    let n = rows.nrows();
    // The diagonal will have about these bits.
    let mut sizes: Vec<f64> = (0..n).map(|i| scalar::bits(&rows[(i, i)]) as f64).collect();
    let mut pivots = sizes.clone();
    for block in blocks {
        block.clone().for_each(|i| sizes[i] = scalar::max_bits(&rows.row(i)[block.clone()]) as f64);
        let least = sizes[block.clone()].iter().copied().fold(f64::INFINITY, f64::min);
        pivots[block.clone()].fill(least);
    }
    let lows = floors(&sizes);
    // A row's errors may be as large as its own floor allows, and multiples of it pass them on.
    let mut allowed = vec![f64::INFINITY; n + 1];
    for j in (0..n).rev() {
        let quotient = |i: usize| (scalar::bits(&rows[(i, j)]) as f64 - pivots[j]).max(0.0);
        allowed[j] = (j..n).map(|i| lows[i] - quotient(i)).fold(allowed[j + 1], f64::min);
    }
    let mut accuracies: Vec<i64> = blocks
        .iter()
        .map(|block| lows[block.start].min(allowed[block.end]) as i64 - guard(n))
        .collect();
    // Each attempt adds the precision that the one before lacked.
    for _ in 0..ATTEMPTS {
        let tasks = blocks.iter().zip(&accuracies);
        let rotations = parallel::map(worthwhile, tasks, |(block, &accuracy)| {
            rotated(rows, block, accuracy, ctx)
        });
        let is_kept = |j: usize| !blocks.iter().any(|block| block.contains(&j));
        let kept: Vec<bool> = (0..n).map(is_kept).collect();
        let lower =
            IntMatrix::from_fn(
                n,
                n,
                |i, j| if kept[j] { rows[(i, j)].clone() } else { Integer::ZERO },
            );
        let (mut triangle, mut errors) = (Triangle { lower, units: vec![0; n] }, Vec::new());
        for (block, rotation) in blocks.iter().zip(rotations) {
            let (rotated, own_errors) = rotation?;
            triangle.units[block.clone()].copy_from_slice(&rotated.units);
            triangle.lower.set_at((block.start, block.start), rotated.lower);
            errors.push(own_errors);
        }
        let mut steps = IntMatrix::identity(n);
        size_reduce(&mut triangle.lower, &mut steps, ctx)?;

        let (lows, mut is_accurate) = (floors(&triangle.profile()), true);
        for ((block, errors), accuracy) in blocks.iter().zip(errors).zip(&mut accuracies) {
            let excess = |i: usize| {
                let terms =
                    steps.row(i)[block.start..].iter().zip(&errors).filter(|(x, _)| !x.is_zero());
                terms.map(|(x, error)| scalar::bits(x) as i64 + error).max().unwrap_or(0)
                    - lows[i] as i64
            };
            let lack = (block.start..n).map(excess).max().unwrap_or(0) + guard(n) / 2;
            if lack > 0 {
                (*accuracy, is_accurate) = (*accuracy - lack - guard(n), false);
            }
        }
        if is_accurate {
            return Ok((steps, triangle));
        }
    }
    Err(Halt::Stalled)
}

/// `transform`, or else the identity of size `n`, and then `windows`.
fn followed(transform: Option<IntMatrix>, windows: &Windows, n: usize) -> IntMatrix {
    let is_first = transform.is_none();
    let mut transform = transform.unwrap_or_else(|| IntMatrix::identity(n));
    for (start, steps) in windows {
        if is_first {
            transform.set_at((*start, *start), steps.clone());
        } else {
            let rows = transform.part(*start..start + steps.nrows(), 0..n);
            transform.set_at((*start, 0), steps.whole().times(rows));
        }
    }
    transform
}

/// The least blocks in which `steps` is block lower triangular, but for those that are a single 1.
fn diagonal_blocks(steps: &IntMatrix) -> impl Iterator<Item = Range<usize>> {
    let (mut start, mut reach) = (0, 0);
    steps.rows().enumerate().filter_map(move |(i, row)| {
        reach = reach.max(row.iter().rposition(|x| !x.is_zero()).unwrap_or(i));
        let block = (reach <= i).then(|| std::mem::replace(&mut start, i + 1)..i + 1)?;
        (block.len() > 1 || row[i] != Integer::ONE).then_some(block)
    })
}

/// The columns `block` of `lower`, from the diagonal down, turned so that they are triangular. With
/// them comes log₂ of each row's error, by estimate: `accuracy`, or less for the block's own rows.
fn rotated(
    lower: &IntMatrix,
    block: &Range<usize>,
    accuracy: i64,
    ctx: &Context,
) -> Step<(Triangle, Vec<i64>)> {
    let (count, width) = (lower.nrows() - block.start, block.len());
    let row = |i: usize| &lower.row(block.start + i)[block.clone()];
    let sizes: Vec<i64> = (0..count).map(|i| scalar::max_bits(row(i)) as i64).collect();
    let most = sizes.iter().copied().max().unwrap_or(0);
    // Size reduction takes multiples of the block's rows that are as long as the longest row, so
    // it is such multiples that must be accurate.
    let raise = |i: usize| if i < width { most - sizes[i] } else { 0 };
    // What the block's vectors exceed their projections by.
    let mut loss = 6 + width as i64 / 12;
    while loss <= 4 * width as i64 * (most + 16) {
        let unit = accuracy - 3 * loss;
        let cut = unit.max(0);
        let rows =
            IntMatrix::from_fn(count, width, |i, j| scalar::shifted(&row(i)[j], raise(i) - cut));
        let products = rows.whole().times(rows.part(0..width, 0..width).transpose());
        let Some(Triangle { mut lower, .. }) =
            Triangle::factor(&products, vec![unit - cut; width], ctx)?
        else {
            loss = 2 * loss + (most - unit) / 2;
            continue;
        };
        let found =
            (0..width).map(|j| most - unit - scalar::bits(&lower[(j, j)]) as i64).fold(0, i64::max);
        if found <= loss + 4 {
            let lowered: Vec<i64> =
                (0..width).map(|j| (j..width).map(raise).fold(0, i64::max)).collect();
            for (i, row) in lower.rows_mut().enumerate() {
                let entries = row.iter_mut().zip(&lowered).take(i + 1);
                entries.for_each(|(x, lowered)| *x <<= (lowered - raise(i)) as usize);
            }
            let units = lowered.iter().map(|lowered| unit - lowered).collect();
            return Ok((
                Triangle { lower, units },
                (0..count).map(|i| accuracy - raise(i)).collect(),
            ));
        }
        loss = found.max(loss * 3 / 2);
    }
    Err(Halt::Stalled)
}
