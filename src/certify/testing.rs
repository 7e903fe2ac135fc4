//! The exact judge of the unit tests.

use crate::{
    arith::{IntMatrix, scalar},
    certify,
    job::context::Context,
    reduce::exact,
};

/// Asserts, in exact arithmetic alone, that `basis` is reduced and generates what `rows` do.
pub(crate) fn assert_reduced_basis_of(basis: &IntMatrix, rows: &IntMatrix, ctx: &Context) {
    let gram = |rows: &IntMatrix| {
        IntMatrix::from_fn(rows.nrows(), rows.nrows(), |i, j| scalar::dot(rows.row(i), rows.row(j)))
    };
    assert_eq!(certify::exact::violation(&gram(basis), ctx).unwrap(), None);
    let width = rows.ncols();
    // Independent rows are a basis as they stand; were they not, the last assertion would fail.
    let mut oracle = rows.clone();
    if basis.nrows() != rows.nrows() {
        let (mut reduced, rank) = exact::lll(oracle, width, &"3/10".parse().unwrap(), ctx).unwrap();
        oracle = reduced.split_off(rows.nrows() - rank);
    }
    assert_eq!(basis.nrows(), oracle.nrows());
    assert!(exact::nearest_plane(basis, oracle.clone(), width, ctx).unwrap().is_zero());
    assert!(exact::nearest_plane(&oracle, basis.clone(), width, ctx).unwrap().is_zero());
}
