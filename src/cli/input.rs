//! Reading a matrix from a file or from standard input.

use std::{
    io::{self, IsTerminal},
    path::{Path, PathBuf},
};

use crate::{Format, Matrix, ReadOptions, Reading, read_matrix};

use super::{
    common::{Common, formats},
    source::{bytes, name},
    status::{Failure, Outcome},
};

/// FILE and the flags that say how to read it. Flatten this into a command's arguments.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Input {
    /// The matrix, in any format; `-` or nothing for standard input
    #[arg(help_heading = None::<&str>)]
    pub file: Option<PathBuf>,
    /// The input's format [default: detected]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    #[arg(value_parser = formats(Format::ALL.iter().filter(|&&format| format != Format::Latex)))]
    from: Option<Format>,
    /// The table has a header row, even if that holds numbers
    #[arg(long)]
    header: bool,
    /// The table's first column holds labels
    #[arg(long, conflicts_with = "no_labels")]
    labels: bool,
    /// The table's first column holds entries
    #[arg(long)]
    no_labels: bool,
    /// In the table, 1,234 is a decimal and 1.234 an integer
    #[arg(long, conflicts_with = "decimal_point")]
    decimal_comma: bool,
    /// In the table, 1.234 is a decimal and 1,234 an integer
    #[arg(long)]
    decimal_point: bool,
    /// The table's empty cells are zeros
    #[arg(long)]
    empty_as_zero: bool,
    /// Take numbers that look rounded, such as 1.23457E+15, as exact
    #[arg(long)]
    as_written: bool,
}

impl Input {
    /// FILE as it is written, and its format: for equations, which `--columns` leaves alone.
    pub fn matrix(&self, common: &Common) -> Outcome<(Matrix, Format)> {
        read(self.path(), self.options(), common)
    }

    /// The vectors in FILE as rows, and its format.
    pub fn vectors(&self, common: &Common) -> Outcome<(Matrix, Format)> {
        let (matrix, format) = self.matrix(common)?;
        Ok((common.as_rows(matrix), format))
    }

    pub fn path(&self) -> &Path {
        self.file.as_deref().unwrap_or(Path::new("-"))
    }

    /// A file as it is written, for a command that reads several with the same flags. One that
    /// is clearly in another format than `--from` names is read as what it is.
    pub fn one_of_several(&self, path: &Path, common: &Common) -> Outcome<Matrix> {
        let (text, mut options) = (load(path, common)?, completed(self.options(), path, common));
        let reading = read_matrix(&text, &options).or_else(|refusal| {
            let detected = options.format.take().and_then(|_| read_matrix(&text, &options).ok());
            detected.filter(|reading| reading.format != Format::Plain).ok_or(refusal)
        });
        Ok(accept(path, reading, common)?.0)
    }

    fn options(&self) -> ReadOptions {
        let either = |yes: bool, no: bool| (yes || no).then_some(yes);
        ReadOptions {
            format: self.from,
            header: self.header,
            labels: either(self.labels, self.no_labels),
            decimal_comma: either(self.decimal_comma, self.decimal_point),
            empty_as_zero: self.empty_as_zero,
            as_written: self.as_written,
            ..ReadOptions::default()
        }
    }
}

pub fn read(path: &Path, options: ReadOptions, common: &Common) -> Outcome<(Matrix, Format)> {
    accept(path, read_matrix(&load(path, common)?, &completed(options, path, common)), common)
}

fn completed(mut options: ReadOptions, path: &Path, common: &Common) -> ReadOptions {
    options.threads = common.threads.unwrap_or(0);
    let is_4ti2 = path.extension().is_some_and(|end| end == "mat" || end == "lat");
    options.expected = options.expected.or(is_4ti2.then_some(Format::FourTiTwo));
    options
}

fn load(path: &Path, common: &Common) -> Outcome<Vec<u8>> {
    if path == Path::new("-") && io::stdin().is_terminal() {
        common.note("reading standard input; end it with Ctrl-D");
    }
    bytes(path)
}

/// Passes on the notes or the refusal, with the file's name.
fn accept(
    path: &Path,
    reading: crate::Result<Reading>,
    common: &Common,
) -> Outcome<(Matrix, Format)> {
    let reading = reading.map_err(|error| Failure(format!("{}: {error}", name(path))))?;
    for note in &reading.notes {
        common.note(&format!("{}: {note}", name(path)));
    }
    Ok((reading.matrix, reading.format))
}
