//! Famous lattices behind random bases.

use ortholat::{EnumerateOptions, Integer, Matrix, SvpOptions, enumerate, enumerate_with, svp};

use crate::{
    oracle::{diagonal, disguised, norms},
    support::{Random, Rows, hermite, matrix},
};

fn from_fn(count: usize, n: usize, entry: impl Fn(usize, usize) -> i64) -> Rows {
    (0..count).map(|i| (0..n).map(|j| entry(i, j).into()).collect()).collect()
}

/// `scale` times the vectors with an even sum.
fn even(n: usize, scale: i64) -> Rows {
    from_fn(n, n, |i, j| scale * (i64::from(j == 0) + i64::from(j == i)))
}

/// Construction A on the Reed–Muller code of length 8.
fn e8() -> Rows {
    [diagonal(vec![Integer::from(2); 8]), from_fn(4, 8, |i, j| ((j | 8) >> i & 1) as i64)].concat()
}

/// Construction B on that of length 16.
fn barnes_wall() -> Rows {
    [even(16, 2), from_fn(5, 16, |i, j| ((j | 16) >> i & 1) as i64)].concat()
}

/// From the Golay code, which the quadratic non-residues modulo 23 generate.
fn leech() -> Rows {
    let is_residue = |x: usize| (0..23).any(|root| root * root % 23 == x);
    let golay = from_fn(23, 24, |i, j| if j == 23 || !is_residue((j + i) % 23) { 2 } else { 0 });
    [even(24, 4), golay, from_fn(1, 24, |_, j| if j == 23 { -3 } else { 1 })].concat()
}

fn hidden(seed: u64, generators: Rows) -> Matrix {
    matrix(&disguised(&mut Random::new(seed), hermite(&generators)))
}

#[test]
fn kissing_numbers() {
    for (seed, (generators, least, kissing)) in
        (0..).zip([(e8(), 4, 240), (barnes_wall(), 8, 4320), (leech(), 32, 196_560)])
    {
        let (lattice, mut options) = (hidden(seed, generators), EnumerateOptions::default());
        assert_eq!(svp(&lattice, &SvpOptions::default()).unwrap().norm_squared, Some(least.into()));
        let mut seen = std::collections::HashSet::new();
        let answer = enumerate_with(&lattice, &least.into(), &options, |part| {
            assert!(norms(&part).iter().all(|norm| *norm == least.into()));
            seen.extend(
                part.to_integers()
                    .unwrap()
                    .iter()
                    .map(|row| Vec::from_iter(row.iter().map(|x| i8::try_from(x).unwrap()))),
            );
            std::ops::ControlFlow::Continue(())
        });
        assert_eq!((answer.unwrap().count, seen.len() as u64), (kissing, kissing));
        options.count = true;
        assert_eq!(enumerate(&lattice, &(least - 1).into(), &options).unwrap().count, 0);
    }
}

#[test]
fn the_second_shell_of_the_leech_lattice() {
    let mut options = EnumerateOptions::default();
    options.count = true;
    assert_eq!(
        enumerate(&hidden(7, leech()), &48.into(), &options).unwrap().count,
        196_560 + 16_773_120
    );
}

/// Each deep hole of E₈ has 16 neighbours.
#[test]
fn ties_around_a_deep_hole() {
    let mut options = EnumerateOptions::default();
    options.target = Some([1, 1, 0, 0, 0, 0, 0, 0].map(Into::into).to_vec());
    let counts =
        [1, 2].map(|norm| enumerate(&hidden(8, e8()), &norm.into(), &options).unwrap().count);
    assert_eq!(counts, [0, 16]);
}
