//! Running the program.

use std::{fs, time::Duration};

use assert_cmd::Command;
use ortholat::{Matrix, Rational};
use serde_json::Value;
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_ortholat");

/// Only there to turn a hang into a failure.
pub const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    #[track_caller]
    pub fn answer(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.err);
        self.out
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.answer()).unwrap()
    }

    /// Asserts exit status 2, no output, and a message with each of `parts`.
    #[track_caller]
    pub fn refused(self, parts: &[&str]) {
        assert!(self.status == Some(2) && self.out.is_empty(), "wanted {parts:?}: {self:?}");
        assert!(parts.iter().all(|part| self.err.contains(part)), "wanted {parts:?}: {self:?}");
    }
}

fn finish(command: &mut Command, input: &[u8]) -> Run {
    let output = command.write_stdin(input).timeout(PATIENCE).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

/// Runs the program with the words of `args`.
pub fn run(args: &str, input: impl AsRef<[u8]>) -> Run {
    finish(Command::new(PROGRAM).args(args.split_whitespace()), input.as_ref())
}

/// A scratch folder to run in.
pub struct Folder(pub TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, content) in files {
            fs::write(folder.path().join(name), content).unwrap();
        }
        Self(folder)
    }

    pub fn run(&self, args: &str) -> Run {
        finish(Command::new(PROGRAM).current_dir(&self.0).args(args.split_whitespace()), b"")
    }

    /// Runs a shell script in which `$0` is the program.
    #[cfg(target_os = "linux")]
    pub fn shell(&self, script: &str) -> Run {
        finish(Command::new("sh").current_dir(&self.0).args(["-c", script, PROGRAM]), b"")
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let name = |entry: fs::DirEntry| entry.file_name().into_string().unwrap();
        let mut names: Vec<_> = fs::read_dir(&self.0).unwrap().flatten().map(name).collect();
        names.sort();
        names
    }
}

/// A matrix from rows parted by `;` and entries by spaces, without the readers under test.
pub fn matrix(rows: &str) -> Matrix {
    let row = |row: &str| row.split_whitespace().map(|x| x.parse().unwrap()).collect();
    Matrix::from_rows(rows.split(';').map(row).collect::<Vec<Vec<Rational>>>()).unwrap()
}

/// A JSON list of rows as a matrix.
pub fn from_json(rows: &Value) -> Matrix {
    let entry = |x: &Value| x.to_string().trim_matches('"').parse::<Rational>().unwrap();
    let rows = rows.as_array().unwrap().iter().map(|row| row.as_array().unwrap().iter().map(entry));
    Matrix::from_rows(rows).unwrap()
}

pub fn product(a: &Matrix, b: &Matrix) -> Matrix {
    assert_eq!(a.ncols(), b.nrows());
    let term = |i, j, k| a.get(i, k).unwrap() * b.get(k, j).unwrap();
    let entry = |i, j| (0..a.ncols()).fold(Rational::ZERO, |sum, k| sum + term(i, j, k));
    Matrix::from_rows((0..a.nrows()).map(|i| (0..b.ncols()).map(move |j| entry(i, j)))).unwrap()
}

/// Asserts that the program reads `input` as `rows`, and returns its notes. The transform is
/// invertible, so U·rows = basis holds for the matrix that was read and for no other.
#[track_caller]
pub fn reads_as(flags: &str, input: impl AsRef<[u8]>, rows: &Matrix) -> String {
    let shown = String::from_utf8_lossy(input.as_ref()).into_owned();
    let run = run(&format!("lll --transform --json {flags}"), input);
    assert_eq!(run.status, Some(0), "{shown:?}: {}", run.err);
    let notes = run.err.clone();
    let answer = run.json();
    let (transform, basis) = (from_json(&answer["transform"]), from_json(&answer["basis"]));
    assert_eq!(transform.nrows(), rows.nrows(), "{shown:?}");
    assert_eq!(product(&transform, rows), basis, "{shown:?}");
    notes
}
