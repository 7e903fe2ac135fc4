//! Printing an answer, to standard output or to `-o`. A command prints once.

use std::{
    borrow::Cow,
    io::{self, BufWriter, Write},
    path::Path,
};

use crate::{Format, Matrix, WriteOptions, write_matrix};

use super::{
    common::Common,
    file,
    json::Json,
    progress,
    status::{Failure, Outcome, Status},
};

impl Common {
    /// Turns a matrix of vectors from rows to the user's convention.
    pub fn oriented<'a>(&self, vectors: &'a Matrix) -> Cow<'a, Matrix> {
        if self.columns { Cow::Owned(vectors.transpose()) } else { Cow::Borrowed(vectors) }
    }

    /// Writes vectors as `--to` and `--columns` ask; `format` is the input's.
    pub fn write_vectors(
        &self,
        out: &mut dyn Write,
        vectors: &Matrix,
        format: Format,
    ) -> io::Result<()> {
        let mut options =
            WriteOptions { format: self.to.unwrap_or(format), threads: self.threads.unwrap_or(0) };
        let vectors = self.oriented(vectors);
        match write_matrix(&vectors, &options, &mut *out) {
            // The input's format cannot hold this answer, and nothing has been written yet.
            Err(error) if error.kind() == io::ErrorKind::InvalidInput && self.to.is_none() => {
                options.format = Format::Fplll;
                write_matrix(&vectors, &options, out)
            }
            written => written,
        }
    }

    /// Prints matrices of vectors, with an empty line between them; `format` is the input's.
    pub fn print_vectors<'a>(
        &self,
        matrices: impl IntoIterator<Item = &'a Matrix>,
        format: Format,
    ) -> Outcome<()> {
        self.print(|out| {
            matrices.into_iter().enumerate().try_for_each(|(i, vectors)| {
                out.write_all(if i > 0 { b"\n" } else { b"" })?;
                self.write_vectors(out, vectors, format)
            })
        })
    }

    /// Prints one JSON object. Its matrices are vectors, and follow `--columns`.
    pub fn print_json<'a>(
        &self,
        fields: impl IntoIterator<Item = (&'static str, Json<'a>)>,
    ) -> Outcome<()> {
        let object = Json::object(fields);
        let write_vectors =
            |out: &mut dyn Write, vectors: &Matrix| self.write_vectors(out, vectors, Format::Json);
        self.print(|out| object.write(out, &write_vectors).and_then(|()| writeln!(out)))
    }

    /// Prints an answer: all its `fields` with `--json`, and else the matrices among them.
    pub fn print_answer<const N: usize>(
        &self,
        fields: [(&'static str, Json); N],
        format: Format,
    ) -> Outcome {
        let matrices = fields.iter().filter_map(|(_, value)| match value {
            Json::Vectors(vectors) => Some(*vectors),
            _ => None,
        });
        if self.json { self.print_json(fields) } else { self.print_vectors(matrices, format) }?;
        Ok(Status::Answer)
    }

    /// Prints whatever `content` writes.
    pub fn print(&self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome<()> {
        progress::clear();
        match &self.output {
            Some(path) if path != Path::new("-") => file::save(path, content),
            _ => to_stdout(content),
        }
    }
}

pub fn to_stdout(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    finish_stdout(content(&mut out).and_then(|()| out.flush()))
}

/// A reader that stops early, as `head` does, is no failure.
pub fn finish_stdout(written: io::Result<()>) -> Outcome<()> {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}
