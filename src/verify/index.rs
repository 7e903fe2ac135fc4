//! The index in Zʳ of the lattice that some vectors generate: the gcd of their largest minors.

use dashu::base::Abs;

use super::{ensure, failed};
use crate::{
    Integer, Result,
    arith::{
        IntMatrix, euclid, long,
        modular::{self, Solution, Weights, hermite},
    },
    certify::Guard,
    job::context::Context,
};

/// A residue below this is taken for the integer itself, which weakens the guard by twice this factor.
const SMALL: u64 = 1 << 12;

/// The index of the lattice of `rows`, whose columns must be independent.
pub(crate) fn index(rows: &IntMatrix, ctx: &Context) -> Result<Integer> {
    let (r, guard) = (rows.ncols(), Guard::new(ctx));
    if r == 1 {
        let entries = Vec::from_iter(rows.rows().map(|row| row[0].clone()));
        return Ok(euclid::common_factor(&entries, 2, ctx)?.unwrap_or(Integer::ONE));
    }
    let mut chosen = Vec::from_iter(0..r.min(rows.nrows()));
    let columns = Vec::from_iter(0..r);
    let mut square = rows.select_rows(chosen.iter().copied());
    let mut minor = guard.minor(&square, &columns, ctx)?;
    if minor == 0 {
        chosen = modular::rank_profile(rows, ctx)?.rows;
        square = rows.select_rows(chosen.iter().copied());
        minor = guard.minor(&square, &columns, ctx)?;
    }
    ensure(minor != 0, "the vectors have full rank")?;
    if minor == 1 {
        return Ok(Integer::ONE);
    }

    // With square·w = d·side, the map v ↦ v·w modulo d annuls the square's lattice. Its values at all rows
    // make the index smaller than the determinant by a factor of d/g at least, for their gcd g.
    let mut weights = Weights::of(ctx);
    let side = IntMatrix::from_fn(r, 1, |_, _| weights.draw().into());
    let Solution { numerators, denominator } =
        modular::solve(&square, &side, ctx)?.ok_or_else(|| failed("a minor is not zero"))?;
    let cofactor = guard.size(guard.product(minor, guard.inverse(guard.residue(&denominator))));
    if (1..SMALL).contains(&cofactor) {
        let scale = IntMatrix::from_rows(1, vec![vec![denominator.clone()]]);
        ensure(guard.agree(&[&square, &numerators], &[&side, &scale]), "a system is solved")?;
        let mut gcd = denominator;
        let others = modular::complement(&chosen, rows.nrows());
        // The first few as a rule leave nothing for the others to do.
        for others in [&others[..others.len().min(8)], &others[others.len().min(8)..]] {
            if gcd.is_one() {
                break;
            }
            let mut residues = numerators.transpose();
            residues.rows_mut().for_each(|row| long::shorten_all(row, &gcd));
            let part = rows.select_rows(others.iter().copied());
            let values = part.times_transpose(&residues);
            ensure(guard.are_inner_products(&values, &part, &residues), "a product is right")?;
            gcd = values.rows().try_fold(gcd, |gcd, value| euclid::gcd(&gcd, &value[0], ctx))?;
        }
        if cofactor == 1 {
            return Ok(gcd);
        }
        if modular::is_onto_modulo(&rows.transpose(), &(gcd * cofactor), ctx)? {
            return Ok(Integer::ONE);
        }
    }
    let form = hermite::of_full_rank(rows, &chosen, ctx)?;
    Ok(long::product_of(&Vec::from_iter((0..r).map(|i| (&form[(i, i)]).abs()))))
}
