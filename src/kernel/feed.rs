//! The kernel by feeding the equations a few bits at a time.

use crate::{Result, arith::IntMatrix, context::Context, reduce};

/// For generators G: `kernel` above `preimage` is unimodular, `kernel`·G = 0, and
/// `preimage`·G = `image` is a basis of the lattice that the rows of G generate.
pub(crate) struct Relations {
    /// Nearly reduced, but not proved so.
    pub kernel: IntMatrix,
    /// Short: no longer than the kernel's vectors, or than it has to be.
    pub preimage: IntMatrix,
    /// Nearly reduced, but not proved so.
    pub image: IntMatrix,
}

/// All integer relations among the rows of `generators`.
pub(crate) fn relations(generators: &IntMatrix, ctx: &Context) -> Result<Relations> {
    let (n, k) = (generators.nrows(), generators.ncols());
    let scale = (generators.max_bits() + n) * k + n * n;
    let scaled = IntMatrix::from_fn(n, k, |i, j| &generators[(i, j)] << scale);
    let (rows, _) =
        reduce::exact::lll(scaled.beside(IntMatrix::identity(n)), n + k, &ctx.delta, ctx)?;
    let dimension = rows.rows().filter(|row| crate::arith::scalar::is_zero(&row[..k])).count();
    let mut kernel = rows.select_columns(k..k + n);
    let preimage = kernel.split_off(dimension);
    let image = preimage.times(generators);
    Ok(Relations { kernel, preimage, image })
}
