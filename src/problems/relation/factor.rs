//! From a polynomial that fits to its irreducible factor that fits, with a proof.
//!
//! Small primes usually show that it is irreducible. If not: the polynomial is exact, so its root
//! can be had to any precision, and with enough of it the lattice of lower degree shows either a
//! proper factor or that nothing is short enough to be one (Kannan, Lenstra and Lovász, 1988).

use super::{
    ball::Ball,
    lattice::{FINER_BITS, Lattice, worst_drop},
    polynomial::{derivative, gcd, normalised, quotient},
    sieve,
    target::Target,
};
use crate::{Integer, Result, arith::scalar, job::context::Context};

enum Split {
    Irreducible,
    Factor(Vec<Integer>),
    /// Newton's method failed, so nothing is proved.
    RootLost,
}

/// The irreducible factor of the normalised, non-constant `p` that has a root at `target`.
pub(super) fn minimal(
    p: &[Integer],
    target: &Target,
    ctx: &Context,
) -> Result<Option<Vec<Integer>>> {
    let repeated = gcd(p, &normalised(&derivative(p)), ctx)?;
    let mut pieces = Vec::from_iter(quotient(p, &repeated));
    // A piece gives way only to pieces of lower degree.
    while let Some(piece) = pieces.pop() {
        let Some(root) = target.locate(&piece, ctx)? else { continue };
        match split(&piece, root, target.is_real(), ctx)? {
            Split::Irreducible => return Ok(Some(piece)),
            Split::Factor(factor) => {
                pieces.extend(quotient(&piece, &factor).into_iter().chain([factor]))
            }
            Split::RootLost => {}
        }
    }
    Ok(None)
}

/// Factors the square-free `p`, which has a root in `root`, or proves it irreducible.
fn split(p: &[Integer], mut root: Ball, real: bool, ctx: &Context) -> Result<Split> {
    let degree = sieve::highest_factor_degree(p, ctx)?;
    if degree == 0 {
        return Ok(Split::Irreducible);
    }
    // Mignotte: a factor of degree k has a norm of at most 2^k·‖p‖.
    let (n, limit) = (degree + 1, scalar::dot(p, p) << (2 * degree));
    let each = scalar::log2(&limit) / 2.0 + worst_drop(n, ctx) + (n as f64).log2() + 2.0;
    let enough = (n as f64 * each) as usize / if real { 1 } else { 2 };
    let mut lattice = Lattice::new(n);
    // A short polynomial that is coprime to p cannot be tiny at the root, as the resultant is a
    // non-zero integer. So some precision ends this.
    let mut bits = enough / 2 + 1;
    loop {
        let scale = bits + FINER_BITS;
        let Some(refined) = root.root(p, scale, ctx)? else { return Ok(Split::RootLost) };
        root = refined;
        let powers = root.powers(degree, scale, real, ctx)?;
        lattice.feed(&powers, ctx)?;
        if lattice.excludes(&limit, ctx)? {
            return Ok(Split::Irreducible);
        }
        for candidate in lattice.candidates(n).map(normalised).filter(|c| powers.fit(c)) {
            let common = gcd(p, &candidate, ctx)?;
            if common.len() > 1 {
                return Ok(Split::Factor(common));
            }
        }
        bits *= 2;
    }
}
