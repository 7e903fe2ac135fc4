//! Whether a basis of solutions spans all of them.
//!
//! Let the independent equations M and the basis B have the indices m and b in their saturations. Those are
//! orthogonal complements, and so have one volume: vol(B)/b = vol(M)/m. The same holds for any two
//! complementary minors. So b = 1 can be shown on whichever side is smaller.

use super::{ensure, index, lattice::have_ratio};
use crate::{
    Integer, Result,
    arith::{
        IntMatrix,
        modular::{self, Cost, RankProfile},
    },
    certify::{self, Guard, Reduction, Volume, span},
    job::{context::Context, parallel},
};

/// Checks that the basis of `reduction`, known to solve the `equations`, spans all their solutions.
pub(crate) fn whole_kernel(
    equations: &IntMatrix,
    modulus: Option<&Integer>,
    Reduction { basis, volume, .. }: &Reduction,
    ctx: &Context,
) -> Result<()> {
    let (n, count) = (equations.ncols(), basis.nrows());
    if let Some(modulus) = modulus {
        ensure(count == n, "the kernel has its full dimension")?;
        let values = span::values_modulo(equations, modulus, ctx)?;
        let is_whole = match volume.equals(Volume::of_integer(&values)) {
            Some(is_equal) => is_equal,
            None => {
                let guard = Guard::new(ctx);
                guard.minor(basis, &Vec::from_iter(0..n), ctx)?
                    == guard.size(guard.residue(&values))
            }
        };
        return ensure(is_whole, "the basis spans the whole kernel");
    }
    let cost = |rows: &IntMatrix, rank| {
        let bits = rows.row_bits().iter().sum::<usize>() / rows.nrows().max(1);
        Cost::new(rank, 1, bits, 16).least()
    };
    let is_direct = count <= 1 || cost(basis, count) <= cost(equations, n - count);
    let (minor, own_index) = parallel::join(
        is_direct && count > 0,
        || minor_of_size(equations, n - count, ctx),
        || is_direct.then(|| index(&basis.transpose(), ctx)).transpose(),
    );
    let minor = minor?;
    ensure(minor.rank() + count == n, "the kernel has its full dimension")?;
    let is_whole = match own_index? {
        Some(index) => index.is_one(),
        None => is_complement(basis, *volume, equations, &minor, ctx)?,
    };
    ensure(is_whole, "the basis spans the whole kernel")
}

/// Checks that the rank of `matrix`, found by elimination, comes out the same modulo another prime.
pub(crate) fn rank(matrix: &IntMatrix, rank: usize, ctx: &Context) -> Result<()> {
    ensure(minor_of_size(matrix, rank, ctx)?.rank() == rank, "the rank is right")
}

/// A nonsingular minor: of this size if that is the rank, and else very likely of another.
fn minor_of_size(matrix: &IntMatrix, size: usize, ctx: &Context) -> Result<RankProfile> {
    let minor = modular::second_minor(matrix, ctx)?;
    if minor.rank() < size { modular::rank_profile(matrix, ctx) } else { Ok(minor) }
}

/// Whether vol(B) = vol(M)/m, for the equations of a largest `minor`.
fn is_complement(
    basis: &IntMatrix,
    volume: Volume,
    equations: &IntMatrix,
    minor: &RankProfile,
    ctx: &Context,
) -> Result<bool> {
    let equations = equations.select_rows(minor.rows.iter().copied());
    let (index, theirs) = parallel::join(
        equations.nrows() >= 16,
        || index(&equations.transpose(), ctx),
        || certify::volume_in_doubles(&equations, ctx),
    );
    let (index, theirs) = (index?, theirs?);
    let ours = volume.times(Volume::of_integer(&index));
    if let Some(is_equal) = theirs.and_then(|theirs| ours.equals(theirs)) {
        return Ok(is_equal);
    }
    let others = modular::complement(&minor.columns, basis.ncols());
    have_ratio((&equations, &minor.columns), (basis, &others), &index, ctx)
}
