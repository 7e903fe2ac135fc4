//! Writing a file all at once or not at all.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use tempfile::NamedTempFile;

use super::{
    interrupt,
    status::{Failure, Outcome},
};

/// As many symbolic links as Linux follows.
const LINKS: usize = 40;

const DESCRIPTORS: [&str; 4] = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];

/// Writes beside `path` and then renames, so that a failure leaves what was there.
pub fn save(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome<()> {
    match replace(path, content) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(cannot_write(path, &error)),
        _ => Ok(()),
    }
}

/// A value parser for a file to be written. It finds a mistyped path before a long job does.
pub fn destination(path: &str) -> Result<PathBuf, String> {
    let path = PathBuf::from(path);
    if path.is_dir() {
        return Err("it is a folder".into());
    }
    if !folder(&path).is_dir() {
        return Err(format!("there is no folder {}", folder(&path).display()));
    }
    Ok(path)
}

/// The same for a file beside the answer, which has standard output to itself.
pub fn side_destination(path: &str) -> Result<PathBuf, String> {
    if path == "-" {
        return Err("standard output is for the answer; name a file".into());
    }
    destination(path)
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure(format!("cannot write {}: {error}", path.display()))
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn replace(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if let Some(existing) = &existing {
        // Opening also refuses a read-only file, which a rename would replace.
        let file = File::options().append(true).open(path)?;
        // A device, a pipe or an open descriptor cannot be replaced.
        if !existing.is_file() || DESCRIPTORS.iter().any(|name| path.starts_with(name)) {
            return fill(&file, content);
        }
    }
    let target = follow_links(path)?;
    let temporary = create_beside(&target)?;
    if let Some(existing) = existing {
        temporary.as_file().set_permissions(existing.permissions())?;
    }
    fill(temporary.as_file(), content)?;
    // Some file systems report a full disk only now.
    temporary.as_file().sync_data()?;
    let mut unfinished = interrupt::unfinished_file();
    temporary.persist(target)?;
    *unfinished = None;
    Ok(())
}

fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut target = path.to_owned();
    for _ in 0..LINKS {
        match fs::read_link(&target) {
            Ok(link) => target = folder(&target).join(link),
            Err(_) => return Ok(target),
        }
    }
    Err(io::Error::other("too many symbolic links"))
}

fn create_beside(target: &Path) -> io::Result<NamedTempFile> {
    let mut unfinished = interrupt::unfinished_file();
    let temporary = tempfile::Builder::new()
        .prefix(".ortholat-")
        .make_in(folder(target), |path| File::create_new(path))?;
    *unfinished = Some(temporary.path().to_owned());
    Ok(temporary)
}

fn fill(file: &File, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    content(&mut out)?;
    out.flush()
}
