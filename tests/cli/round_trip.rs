//! Seeded properties of the readers and writers together.

use ortholat::{
    Format, Integer, Matrix, Rational, ReadOptions, WriteOptions, parse_number, read_matrix,
    write_matrix,
};
use proptest::{
    collection::vec,
    prelude::*,
    sample::{Index, select},
    test_runner::RngSeed,
};

use crate::harness::{reads_as, run};

fn config(cases: u32) -> ProptestConfig {
    let seeded = RngSeed::Fixed(1982);
    ProptestConfig { cases, rng_seed: seeded, failure_persistence: None, ..Default::default() }
}

/// Zeros, small integers, and ones on both sides of a power of 2 or 10.
fn integer() -> impl Strategy<Value = Integer> {
    let near_power = (select(&[2, 10][..]), 0..300usize, -2..3, any::<bool>());
    let near_power = near_power.prop_map(|(base, exponent, offset, negative)| {
        (Integer::from(base).pow(exponent) + offset) * if negative { -1 } else { 1 }
    });
    let machine = prop_oneof![Just(0i128), -3..4i128, -9999..9999i128, any::<i128>()];
    prop_oneof![4 => machine.prop_map(Integer::from), 1 => near_power]
}

/// Matrices of any shape, empty ones too, over each of `denominators`.
fn matrices(denominators: &'static [u32]) -> impl Strategy<Value = Matrix> {
    (0..5usize, 0..5usize, any::<bool>()).prop_flat_map(move |(m, n, integral)| {
        let below = select(if integral { &[1] } else { denominators });
        let entry = (integer(), below).prop_map(|(x, y)| Rational::from_parts(x, y.into()));
        vec(vec(entry, n), m).prop_map(move |rows| match m {
            0 => Matrix::from_rows(vec![[0; 0]; n]).unwrap().transpose(),
            _ => Matrix::from_rows(rows).unwrap(),
        })
    })
}

fn cases() -> impl Strategy<Value = (Format, Matrix)> {
    let readable: Vec<_> = Format::ALL.iter().copied().filter(|&f| f != Format::Latex).collect();
    select(readable).prop_flat_map(|format| {
        let denominators: &[u32] = if format == Format::Mtx { &[1, 8, 250] } else { &[1, 3, 14] };
        (Just(format), matrices(denominators))
    })
}

fn written(matrix: &Matrix, format: Format, threads: usize) -> Vec<u8> {
    let (mut options, mut text) = (WriteOptions::default(), Vec::new());
    (options.format, options.threads) = (format, threads);
    write_matrix(matrix, &options, &mut text).unwrap();
    text
}

fn read(text: &[u8], format: Option<Format>) -> ortholat::Result<Matrix> {
    let mut options = ReadOptions::default();
    options.format = format;
    read_matrix(text, &options).map(|reading| reading.matrix)
}

/// What is left of `matrix` in a format that cannot tell every empty shape.
fn expressible(matrix: Matrix, format: Format) -> Matrix {
    let is_lost = match format {
        Format::Fplll | Format::Json | Format::Mathematica => matrix.nrows() == 0,
        Format::Csv | Format::Plain => matrix.nrows() * matrix.ncols() == 0,
        _ => false,
    };
    if is_lost { Matrix::default() } else { matrix }
}

proptest! {
    #![proptest_config(config(4000))]

    #[test]
    fn what_is_written_reads_back((format, matrix) in cases()) {
        let text = written(&matrix, format, 1);
        let expected = expressible(matrix, format);
        prop_assert_eq!(read(&text, Some(format)), Ok(expected.clone()));
        // Unless told the format, only an empty text or a doubtful first line may be refused.
        match read(&text, None) {
            Ok(detected) => prop_assert_eq!(detected, expected),
            Err(error) => prop_assert!(
                text.is_empty() || error.to_string().contains("--from 4ti2"), "{}", error
            ),
        }
    }

    #[test]
    fn damage_never_causes_a_panic(
        (format, matrix) in cases(),
        changes in vec((any::<Index>(), select(&b"[]{}(),;|\"\\#%/*-.x \t\n\r\xa0\xe2"[..])), 1..4),
    ) {
        let mut text = written(&matrix, format, 1);
        for (place, byte) in changes {
            text.insert(place.index(text.len() + 1), byte);
        }
        if let Err(ortholat::Error::Parse { line, .. }) = read(&text, None) {
            let line_ends = text.iter().filter(|b| b"\r\n".contains(b)).count();
            prop_assert!((1..=line_ends + 1).contains(&line));
        }
    }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn the_program_reads_and_writes_every_format((format, matrix) in cases()) {
        let text = written(&matrix, format, 1);
        let flags = format!("--from {format}");
        reads_as(&flags, &text, &expressible(matrix, format));
        let reduced = run(&format!("lll {flags}"), &text).answer();
        let in_json = run(&format!("lll {flags} --to json"), &text).answer();
        let reduced = expressible(read(reduced.as_bytes(), Some(format)).unwrap(), Format::Json);
        prop_assert_eq!(reduced, in_json.parse::<Matrix>().unwrap());
    }

    #[test]
    fn digits_of_any_length_agree_with_the_integer_library(digits in vec(0..10u8, 1..12_000)) {
        let text: String = digits.iter().map(|digit| char::from(b'0' + digit)).collect();
        prop_assert_eq!(parse_number(&text), Ok(text.parse::<Integer>().unwrap().into()));
    }
}

#[test]
fn long_entries_keep_their_places_across_batches_and_threads() {
    let entry = |i: usize, j: usize| match (i + j) % 7 {
        0 => Rational::from(j),
        1 if i.is_multiple_of(50) => Rational::from_parts(1.into(), 3u8.into()),
        _ => ((Integer::from(i * 100 + j + 1) << 2000) + 1u8).into(),
    };
    let matrix = Matrix::from_rows((0..250).map(|i| (0..100).map(move |j| entry(i, j)))).unwrap();
    assert!(read(&written(&matrix, Format::Csv, 2), None) == Ok(matrix));
}

#[test]
fn very_long_entries_are_read_alike_by_any_number_of_threads() {
    let lengths = [2399, 2400, 2401, 1, 4800, 4801, 60_000, 7, 50_000];
    let row = lengths.map(|digits| Integer::ONE - Integer::from(10).pow(digits) + digits % 7);
    let matrix = Matrix::from_rows([row.clone(), row.map(|x| -x)]).unwrap();
    for (format, threads) in [(Format::Fplll, 1), (Format::Fplll, 3), (Format::Csv, 2)] {
        let mut options = ReadOptions::default();
        options.threads = threads;
        assert!(read_matrix(&written(&matrix, format, 1), &options).unwrap().matrix == matrix);
    }
}

#[test]
fn a_sparse_text_stays_sparse() {
    let text = "%%MatrixMarket matrix coordinate integer general\n900000 900000 1\n7 899999 -4\n";
    let matrix: Matrix = text.parse().unwrap();
    assert_eq!(matrix.entries().collect::<Vec<_>>(), [(6, 899_998, (-4).into())]);
    assert_eq!(written(&matrix, Format::Mtx, 1), text.as_bytes());
}
