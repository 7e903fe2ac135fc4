//! The flags and the notes that the long searches share.

use std::{ops::ControlFlow, path::PathBuf, sync::Once, time::Duration};

use crate::{Hook, Options, SearchOptions, SearchStatus};

use super::super::{
    common::Common,
    file, numbers, progress,
    status::{Status, tell},
};

#[derive(clap::Args)]
#[command(next_help_heading = "Long searches")]
pub struct Search {
    /// Stop after S seconds, print the best so far, and exit with 3
    #[arg(long, value_name = "S", value_parser = numbers::seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Save progress in FILE; the same command resumes from it
    #[arg(long, value_name = "FILE", value_parser = file::side_destination)]
    checkpoint: Option<PathBuf>,
    /// Make other random choices [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl Search {
    pub fn options(&self) -> SearchOptions {
        SearchOptions {
            time_limit: self.time_limit,
            checkpoint: self.checkpoint.clone(),
            seed: self.seed.unwrap_or(0),
        }
    }
}

/// The common options, with a hook that tells of a long proof and gives this `advice`.
pub fn announcing(common: &Common, advice: &'static str) -> Options {
    let mut options = common.options();
    let (bar, told) = (options.hook.take(), Once::new());
    options.hook = (!common.quiet).then(|| {
        Hook::new(move |progress| {
            if let Some(seconds) = progress.proof_seconds {
                told.call_once(|| {
                    tell(&format!(
                        "note: this may take about {}; {advice}",
                        progress::duration(seconds)
                    ))
                });
            }
            bar.as_ref().map_or(ControlFlow::Continue(()), |bar| bar.call(progress))
        })
    });
    options
}

/// Notes what an answer does not claim, and gives the exit status.
pub fn conclude(status: SearchStatus, is_proved: bool, best: &str, common: &Common) -> Status {
    match status {
        SearchStatus::Found if is_proved => {}
        SearchStatus::Found => common.note(&format!("not proved to be {best}")),
        SearchStatus::None => {
            common.note("proved: there is no such vector");
            return Status::No;
        }
        SearchStatus::Undecided => {
            common.note("stopped at the time limit or short of the goal; this is the best so far");
            return Status::Undecided;
        }
    }
    Status::Answer
}
