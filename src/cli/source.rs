//! The bytes of a file or of standard input.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use super::status::{Failure, Outcome};

/// The longest input, in bytes.
const LONGEST: u64 = 1 << 30;

pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// The content of `path`, or of standard input for `-`.
pub fn bytes(path: &Path) -> Outcome<Vec<u8>> {
    let content = if path == Path::new("-") {
        read_all(io::stdin().lock(), 0)
    } else {
        File::open(path).and_then(|file| read_all(&file, file.metadata()?.len()))
    };
    content.map_err(|error| Failure(format!("cannot read {}: {error}", name(path))))
}

fn read_all(source: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let mut content = Vec::new();
    if expected <= LONGEST {
        content.try_reserve_exact(expected as usize)?;
        source.take(LONGEST + 1).read_to_end(&mut content)?;
    }
    if expected.max(content.len() as u64) > LONGEST {
        return Err(io::Error::other("it is past the limit of 1 GiB"));
    }
    Ok(content)
}
