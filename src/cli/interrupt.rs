//! Ctrl-C. The handler tidies up and ends the process itself, so it works at once, even while
//! the input is awaited or one long product runs.

use std::{
    path::PathBuf,
    sync::{Mutex, MutexGuard, PoisonError},
};

use super::{progress, status};

static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

/// The file that Ctrl-C removes. The handler waits while this guard is held.
pub fn unfinished_file() -> MutexGuard<'static, Option<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn install() {
    // Should this fail, Ctrl-C still ends the process in the system's way.
    drop(ctrlc::set_handler(|| {
        let unfinished = unfinished_file();
        if let Some(path) = &*unfinished {
            drop(std::fs::remove_file(path));
        }
        let _no_more_drawing = progress::clear_and_hold();
        std::process::exit(status::INTERRUPTED.into());
    }));
}
