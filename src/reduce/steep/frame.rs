//! Triangular coordinates of a window of a basis, kept up to date as its own windows are reduced.
//!
//! Cutting size-reduced coordinates off some bits below their least diagonal entry distorts the
//! lattice only slightly, whatever is done to it afterwards. So the precision follows the present
//! spread of the window's profile, and errors do not build up.

use std::ops::Range;

use super::super::{Halt, Step, precise::guard};
use crate::{
    Integer,
    arith::{IntMatrix, graded::Triangle, scalar, size_reduction::size_reduce},
    context::Context,
    parallel,
};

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
        let (Triangle { lower, units }, n, start) = (triangle, window.len(), window.start);
        let floor = window.map(|j| scalar::bits(&lower[(j, j)]) as i64 + units[j]).min();
        let unit = floor.unwrap_or(0) - guard(n);
        let lower = IntMatrix::from_fn(n, n, |i, j| {
            scalar::shifted(&lower[(start + i, start + j)], units[start + j] - unit)
        });
        Self { triangle: Triangle { lower, units: vec![unit; n] }, transform: None }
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
        let (Triangle { mut lower, mut units }, transform) = (self.triangle, self.transform);
        let n = units.len();
        let worthwhile = n * n * lower.max_bits() > 100_000;
        let mut blocks = Vec::new();
        for (start, steps) in windows {
            let end = start + steps.nrows();
            lower.set_at((*start, 0), steps.whole().times(lower.part(*start..end, 0..end)));
            blocks.extend(diagonal_blocks(steps).map(|block| start + block.start..start + block.end));
        }
        // Row i of the new triangle ends with about this many bits.
        let mut sizes: Vec<usize> = (0..n).map(|i| scalar::bits(&lower[(i, i)])).collect();
        for block in &blocks {
            block.clone().for_each(|i| sizes[i] = scalar::max_bits(&lower.row(i)[block.clone()]));
        }
        let rotate = |block: Range<usize>| {
            let floor = sizes[block.start..].iter().copied().min().unwrap_or(0);
            Ok((block.start, rotated(&lower, block, floor as i64 - guard(n), ctx)?))
        };
        let (rotations, mut transform) = parallel::join(
            worthwhile,
            || parallel::map(worthwhile, blocks, rotate),
            || followed(transform, windows, n),
        );
        for (start, rotated) in rotations.into_iter().collect::<Step<Vec<_>>>()? {
            units[start..].iter_mut().zip(rotated.units).for_each(|(unit, more)| *unit += more);
            lower.set_at((start, start), rotated.lower);
        }
        size_reduce(&mut lower, &mut transform, ctx)?;
        Ok(Self { transform: Some(transform), ..Self::new(&Triangle { lower, units }, 0..n) })
    }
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

/// The columns `block` of `lower`, from the diagonal down, turned so that they are triangular. After
/// size reduction they are right to about 2^`accuracy`.
fn rotated(lower: &IntMatrix, block: Range<usize>, accuracy: i64, ctx: &Context) -> Step<Triangle> {
    let (count, width) = (lower.nrows() - block.start, block.len());
    let size = |i: usize| scalar::max_bits(&lower.row(block.start + i)[block.clone()]) as i64;
    let least = (0..width).map(size).min().unwrap_or(0);
    let most = (0..count).map(size).max().unwrap_or(0);
    // What the block's vectors exceed their projections by.
    let mut loss = 6 + width as i64 / 12;
    while loss <= 2 * width as i64 * (most + 16) {
        // Size reduction multiplies the errors by up to the longest row over the shortest.
        let unit = accuracy - (most - least) - 3 * loss;
        let cut = unit.max(0);
        let rows = IntMatrix::from_fn(count, width, |i, j| &lower[(block.start + i, block.start + j)] >> cut as usize);
        let products = rows.whole().times(rows.part(0..width, 0..width).transpose());
        let Some(mut triangle) = Triangle::factor(&products, vec![unit - cut; width], ctx)? else {
            loss = 4 * loss + most - unit;
            continue;
        };
        triangle.units.fill(unit);
        let (mut top, mut found) = (0, 0);
        for j in 0..width {
            top = size(j).max(top);
            found = found.max(top - scalar::bits(&triangle.lower[(j, j)]) as i64 - unit);
        }
        if found <= loss + 4 {
            return Ok(triangle);
        }
        loss = found.max(loss * 3 / 2);
    }
    Err(Halt::Stalled)
}
