//! From a nearly reduced basis to one that should pass the proof.

use super::{
    halt::{Step, unless_stalled},
    nearest::nearest_plane_within,
    rounds::{
        picture::to_planes,
        precise,
        round::{Rounds, final_goal},
        transform::Transform,
        vectors::Vectors,
    },
    steep::{self, Aim},
};
use crate::{
    Result,
    arith::{
        IntMatrix, Planes,
        float::{Floats, largest},
        scalar,
    },
    job::{context::Context, parallel},
    reduce::{
        doubles::{
            factor::{Factor, Scaled, gaps, potential},
            gso::Gso,
            seysen::round_off,
        },
        thresholds::{FEW_GAPS, FINISHING_RISE},
    },
};
use faer::MatMut;

/// The finished basis is (I − `change`)·S for a strictly lower triangular `change` of integers, so it
/// has the Gram–Schmidt vectors of S. S is Seysen-reduced, and so better conditioned.
pub(crate) struct Witness {
    /// S exactly, and in doubles.
    pub rows: Planes,
    pub vectors: Scaled,
    pub factor: Factor,
    pub change: Floats,
}

/// Reduces `basis`, measured in its first `width` columns, a little further than `ctx` asks, so
/// that the proof has room for its error bounds. With `precise`, no picture is taken in doubles. If
/// rounds stall, the basis comes back as far as they got it.
pub(crate) fn fully(
    mut basis: IntMatrix,
    width: usize,
    precise: bool,
    ctx: &Context,
) -> Result<(IntMatrix, Option<Witness>)> {
    let sizes: Vec<i64> = basis.rows().map(|row| scalar::max_bits(&row[..width]) as i64).collect();
    let cuts = gaps(&sizes, 100 + sizes.len() as i64 / 4);
    let spread = sizes.iter().max().unwrap_or(&0) - sizes.iter().min().unwrap_or(&0);
    let rise = spread - cuts.iter().map(|&(_, gap)| gap).sum::<i64>();
    if precise || cuts.len() > FEW_GAPS || rise > 2 * FINISHING_RISE as i64 + sizes.len() as i64 / 8
    {
        return Ok((precisely(basis, width, ctx)?, None));
    }
    if cuts.is_empty() {
        return finish_part(basis, width, ctx);
    }
    // Beyond a wide gap, projecting out the short vectors hardly changes the long ones.
    let mut parts: Vec<IntMatrix> = cuts.iter().rev().map(|&(at, _)| basis.split_off(at)).collect();
    basis = finish_part(basis, width, ctx)?.0;
    while let Some(part) = parts.pop() {
        let (part, _) = finish_part(part, width, ctx)?;
        let part = nearest_plane_within(&basis, part, width, ctx)?;
        basis = basis.above(part);
    }
    Ok((basis, None))
}

/// Finishes any independent rows, by way of their triangular coordinates.
fn precisely(mut basis: IntMatrix, width: usize, ctx: &Context) -> Result<IntMatrix> {
    let (mut least, mut strikes) = (f64::INFINITY, 0);
    // Swaps lower the potential, which is bounded below.
    while strikes < 2 {
        let loss = basis.nrows() as i64 / 12;
        let Some((steps, triangle)) =
            unless_stalled(precise::size_reduced(&basis, width, loss, ctx))?
        else {
            break;
        };
        let present = potential(&triangle.profile());
        (least, strikes) = if present < least - 1e-7 { (present, 0) } else { (least, strikes + 1) };
        match unless_stalled(steep::transform(&triangle, Aim::Final, ctx))?.flatten() {
            Some(swaps) => basis = swaps.times(&steps).times(&basis),
            None => return Ok(steps.times(&basis)),
        }
    }
    Ok(basis)
}

fn finish_part(
    basis: IntMatrix,
    width: usize,
    ctx: &Context,
) -> Result<(IntMatrix, Option<Witness>)> {
    let (n, ncols) = (basis.nrows(), basis.ncols());
    let columns: [Vec<usize>; 2] = [(0..width).collect(), (width..ncols).collect()];
    let mut vectors = Vectors::plain(Planes::from_columns(&basis, &columns[0]));
    vectors.carried = Planes::from_columns(&basis, &columns[1]);
    drop(basis);

    let settled = unless_stalled(settle(&mut vectors, ctx))?.flatten();
    let is_settled = settled.is_some();
    let witness = settled.and_then(|(gso, factor)| size_reduce(&mut vectors, gso, factor));

    let mut basis = IntMatrix::zeros(n, ncols);
    vectors.heavy.write_columns(&mut basis, &columns[0]);
    vectors.carried.write_columns(&mut basis, &columns[1]);
    Ok((if is_settled { basis } else { precisely(basis, width, ctx)? }, witness))
}

/// Reduces each vector against the Seysen-reduced ones before it. Against size-reduced ones, the
/// precision needed would grow with the dimension.
fn size_reduce(vectors: &mut Vectors, gso: Gso, factor: Option<Factor>) -> Option<Witness> {
    let n = gso.n;
    let mu = gso.mu().submatrix(0, 0, n, n);
    let mut change = Floats::copy_of(mu);
    (0..n).for_each(|i| change[(i, i)] = 0.0);
    // A band of rows is zero to the right of its diagonal block.
    let height = (n / 8).max(64);
    let bands = change.data_mut().chunks_mut(height * n.max(1)).enumerate().rev();
    parallel::map(n > height, bands, |(index, band)| {
        let count = band.len() / n;
        let (end, band) =
            (index * height + count, MatMut::from_row_major_slice_mut(band, count, n));
        round_off(mu.submatrix(0, 0, end, end), band.subcols_mut(0, end));
    });
    drop(gso);
    let before = factor.map(|factor| (vectors.heavy.clone(), vectors.scaled(0), factor));
    if largest(change.view()) != 0.0 {
        vectors
            .apply(Transform::integral(Planes::identity(n).minus(&to_planes(&change, n, |_| 0))))
            .ok()?;
    }
    before.map(|(rows, vectors, factor)| Witness { rows, vectors, factor, change })
}

/// Runs rounds until a fresh picture shows small coefficients and wants no swap, and returns that.
/// `None` if the profile rises too far for that.
fn settle(vectors: &mut Vectors, ctx: &Context) -> Step<Option<(Gso, Option<Factor>)>> {
    let (goal, accepted) = (final_goal(ctx, 0.8), final_goal(ctx, 0.9).delta);
    let mut rounds = Rounds::new(ctx);
    let mut is_first = true;
    // `Rounds::picture` ends this if rounds stop making progress.
    loop {
        let factor = rounds.factor(vectors, 0);
        let picture = rounds.picture(vectors, 0, factor.as_ref(), FINISHING_RISE)?;
        let gso = &picture.gso;
        let is_ordered = !gso.wants_swap(0..gso.n, accepted);
        // Until a round has Seysen-reduced them, only flat bases are sure to be well-conditioned.
        let is_well_conditioned =
            (!is_first || gso.drop_bits() < 5.0) && largest(gso.mu()) <= 64.0 + gso.n as f64;
        if is_ordered && is_well_conditioned && picture.is_direct() {
            return Ok(Some((picture.gso, factor)));
        }
        drop(factor);
        if is_ordered && picture.is_squeezed() {
            return Ok(None);
        }
        vectors.apply(rounds.reduce(picture, goal)?)?;
        is_first = false;
    }
}
