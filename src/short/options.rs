//! What the long searches share.

use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

use crate::{job::context::Context, search::watch::Watch};

/// How long a search may take, where it keeps its work, and its random choices.
///
/// ```
/// let mut options = ortholat::SvpOptions::default();
/// options.search.time_limit = Some(std::time::Duration::from_secs(60));
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SearchOptions {
    /// Stop then, with the best so far. The LLL reduction before and after the search is never cut short.
    pub time_limit: Option<Duration>,
    /// Save the work in this file every few seconds, and resume from it if it is there. A file that is damaged or
    /// belongs to another job is an [`Error::Checkpoint`](crate::Error::Checkpoint), and is left as it is.
    pub checkpoint: Option<PathBuf>,
    /// The same seed gives the same answer, on any number of threads.
    pub seed: u64,
}

impl SearchOptions {
    /// The time counts from now.
    pub(super) fn watch<'a>(&self, ctx: &'a Context) -> Watch<'a> {
        let deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Watch::new(deadline, self.seed, ctx)
    }
}

/// How a search ended.
///
/// ```
/// assert_eq!(ortholat::SearchStatus::Found.name(), "found");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SearchStatus {
    /// With what was asked for.
    Found,
    /// With a proof that there is no such vector.
    None,
    /// At the time limit, or short of the goal. The answer is the best so far.
    Undecided,
}

impl SearchStatus {
    /// `found`, `none` or `undecided`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Found => "found",
            Self::None => "none",
            Self::Undecided => "undecided",
        }
    }
}
