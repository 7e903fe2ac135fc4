//! The file in which a search keeps its work. `docs/search.md` has the format.

use std::{
    fmt::Write as _,
    fs::{self, File},
    io::{ErrorKind, Read, Write},
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use xxhash_rust::xxh64::{Xxh64, xxh64};

use super::exhaustive::Cursor;
use crate::{
    Error, Integer, Matrix, Result, arith::IntMatrix, job::memory, reduce::blockwise::Stage,
};

const TITLE: &str = "ortholat checkpoint ";
const VERSION: &str = "1";
/// The least time between saves, and the least factor by which it exceeds that of a save.
const INTERVAL: Duration = Duration::from_secs(1);
const SELDOM: u32 = 30;

/// What a search has achieved, beside its basis.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Achieved {
    pub stage: Stage,
    /// Whether the exhaustive search has begun, so that the basis must stay as it is.
    pub is_proving: bool,
    /// The targets whose search is over.
    pub finished: usize,
    /// In the search for the next.
    pub cursor: Option<Cursor>,
    pub count: u64,
    /// What the command has found, a row each.
    pub found: IntMatrix,
}

pub(super) struct Checkpoint {
    path: PathBuf,
    job: String,
    due: Instant,
}

impl Checkpoint {
    /// For the job with this `description` and these `inputs`.
    pub fn new(path: &Path, description: &str, inputs: &[&Matrix]) -> Self {
        let mut hasher = Xxh64::new(0);
        hasher.update(description.as_bytes());
        for matrix in inputs {
            hasher.update(format!(";{} {}", matrix.nrows(), matrix.ncols()).as_bytes());
            for (i, j, x) in matrix.entries() {
                hasher.update(
                    format!(",{i} {j} {:x}/{:x}", x.numerator(), x.denominator()).as_bytes(),
                );
            }
        }
        Self {
            path: path.to_owned(),
            job: format!("job {:016x}", hasher.digest()),
            due: Instant::now(),
        }
    }

    pub fn refusal(&self, reason: &str) -> Error {
        Error::Checkpoint(format!("{} {reason}", self.path.display()))
    }

    pub fn damaged(&self) -> Error {
        self.refusal("is damaged")
    }

    /// The stored basis and the rest; `None` if the file is missing or empty.
    pub fn load(&self) -> Result<Option<(IntMatrix, Achieved)>> {
        let unreadable = |error| self.refusal(&format!("cannot be read: {error}"));
        let about = match fs::metadata(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            about => about.map_err(unreadable)?,
        };
        if !about.is_file() {
            return Err(self.refusal("is not a plain file"));
        }
        let (mut file, mut bytes) = (File::open(&self.path).map_err(unreadable)?, Vec::new());
        (&file).take(TITLE.len() as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.is_empty() {
            return Ok(None);
        } else if bytes != TITLE.as_bytes() {
            return Err(self.refusal("is not a checkpoint, or is damaged"));
        }
        memory::claim(about.len() as usize);
        file.read_to_end(&mut bytes).map_err(unreadable)?;
        let text = std::str::from_utf8(&bytes).map_err(|_| self.damaged())?;
        let (content, sum) = text.split_at(text.rfind("\nsum ").ok_or_else(|| self.damaged())? + 1);
        if sum != sum_line(content) {
            return Err(self.damaged());
        }
        let mut lines = content[TITLE.len()..].lines();
        if let Some(version) = lines.next().filter(|&version| version != VERSION) {
            return Err(
                self.refusal(&format!("has format {version}, which needs a later ortholat"))
            );
        }
        if lines.next() != Some(&self.job) {
            return Err(self.refusal("belongs to another input, command or options"));
        }
        parse(&mut lines).map(Some).ok_or_else(|| self.damaged())
    }

    pub fn is_due(&self) -> bool {
        Instant::now() >= self.due
    }

    /// Saves what `state` gives, whole or not at all.
    pub fn save(&mut self, state: impl FnOnce() -> Result<(IntMatrix, Achieved)>) -> Result<()> {
        let start = Instant::now();
        let (basis, Achieved { stage, is_proving, finished, cursor, count, found }) = state()?;
        let mut text = format!("{TITLE}{VERSION}\n{}\n", self.job);
        write_line(
            &mut text,
            "stage",
            [stage.rung as u64, stage.sweeps as u64, stage.slope.to_bits()],
        );
        write_line(&mut text, "search", [is_proving.into(), finished as u64, count]);
        let cursor = cursor.iter().flat_map(|Cursor { levels, position }| {
            [levels.start as i64, levels.end as i64]
                .into_iter()
                .chain(position.iter().map(|&x| x.into()))
        });
        write_line(&mut text, "cursor", cursor);
        for (name, matrix) in [("basis", basis), ("found", found)] {
            write_line(&mut text, name, [matrix.nrows(), matrix.ncols()]);
            matrix.rows().for_each(|row| write_line(&mut text, "row", row));
        }
        text += &sum_line(&text);

        let mut temporary = self.path.clone().into_os_string();
        temporary.push(format!(".{}.new", std::process::id()));
        let written = File::create(&temporary).and_then(|mut file| {
            file.write_all(text.as_bytes())?;
            file.sync_data()?;
            fs::rename(&temporary, &self.path)
        });
        self.due = Instant::now() + INTERVAL.max(SELDOM * start.elapsed());
        written.map_err(|error| {
            drop(fs::remove_file(&temporary));
            self.refusal(&format!("cannot be written: {error}"))
        })
    }
}

fn sum_line(content: &str) -> String {
    format!("sum {:016x}\n", xxh64(content.as_bytes(), 0))
}

fn write_line(
    text: &mut String,
    name: &str,
    numbers: impl IntoIterator<Item = impl std::fmt::Display>,
) {
    text.push_str(name);
    // Writing to a string cannot fail.
    numbers.into_iter().for_each(|x| write!(text, " {x}").unwrap_or(()));
    text.push('\n');
}

fn read_line<T: std::str::FromStr>(lines: &mut std::str::Lines, name: &str) -> Option<Vec<T>> {
    lines.next()?.strip_prefix(name)?.split_whitespace().map(|word| word.parse().ok()).collect()
}

fn read_matrix(lines: &mut std::str::Lines, name: &str) -> Option<IntMatrix> {
    let [nrows, ncols]: [usize; 2] = read_line(lines, name)?.try_into().ok()?;
    let rows =
        (0..nrows).map(|_| read_line::<Integer>(lines, "row").filter(|row| row.len() == ncols));
    Some(IntMatrix::from_rows(ncols, rows.collect::<Option<_>>()?))
}

fn parse(lines: &mut std::str::Lines) -> Option<(IntMatrix, Achieved)> {
    let [rung, sweeps, slope]: [u64; 3] = read_line(lines, "stage")?.try_into().ok()?;
    let [is_proving, finished, count]: [u64; 3] = read_line(lines, "search")?.try_into().ok()?;
    let small = |x: u64| u32::try_from(x).ok().map(|x| x as usize);
    let stage = Stage { rung: small(rung)?, sweeps: small(sweeps)?, slope: f64::from_bits(slope) };
    let cursor: Vec<i32> = read_line(lines, "cursor")?;
    let (basis, found) = (read_matrix(lines, "basis")?, read_matrix(lines, "found")?);
    let cursor = match *cursor {
        [] => None,
        [start, end, ref position @ ..] => {
            let levels = usize::try_from(start).ok()?..usize::try_from(end).ok()?;
            let fits = levels.end <= basis.nrows()
                && (1..levels.len() + usize::from(start > 0)).contains(&position.len());
            Some(fits.then(|| Cursor { levels, position: position.to_vec() })?)
        }
        _ => return None,
    };
    Some((
        basis,
        Achieved {
            stage,
            is_proving: is_proving != 0,
            finished: small(finished)?,
            cursor,
            count,
            found,
        },
    ))
}
