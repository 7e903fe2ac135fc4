//! No text makes a reader panic or hang, and whatever is read survives being written.
//! The first two bytes choose the options, so that sample files serve as seeds after any two.

#![no_main]

use ortholat::{Error, Format, Matrix, ReadOptions, WriteOptions, read_matrix, write_matrix};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [formats, flags, text @ ..] = data else { return };
    match read_matrix(text, &options(formats % 16, *flags)) {
        Ok(reading) => {
            let format = Format::ALL[usize::from(formats / 16) % Format::ALL.len()];
            round_trip(&reading.matrix, format);
        }
        Err(Error::Parse { line, column, .. }) => {
            assert!((1..=text.len() + 1).contains(&line) && (1..=text.len() + 1).contains(&column));
        }
        Err(error) => assert!(matches!(error, Error::Limit(_) | Error::Invalid(_))),
    }
});

fn options(format: u8, flags: u8) -> ReadOptions {
    let flag = |bit: u8| flags >> bit & 1 == 1;
    let mut options = ReadOptions::default();
    options.format = Format::ALL.get(usize::from(format)).copied();
    options.expected = flag(0).then_some(Format::FourTiTwo);
    options.header = flag(1);
    options.labels = flag(2).then_some(flag(3));
    options.decimal_comma = flag(4).then_some(flag(5));
    options.empty_as_zero = flag(6);
    options.as_written = flag(7);
    options.threads = 1;
    options
}

fn round_trip(matrix: &Matrix, format: Format) {
    let is_modest = (1..10_000).contains(&(matrix.nrows() * matrix.ncols()))
        && matrix.entries().all(|(_, _, x)| {
            x.numerator().as_sign_words().1.len() + x.denominator().as_words().len() < 200
        });
    let (mut write, mut read) = (WriteOptions::default(), ReadOptions::default());
    (write.format, write.threads, read.format) = (format, 1, Some(format));
    let mut text = Vec::new();
    if is_modest && format != Format::Latex && write_matrix(matrix, &write, &mut text).is_ok() {
        assert_eq!(read_matrix(&text, &read).map(|reading| reading.matrix).as_ref(), Ok(matrix));
    }
}
