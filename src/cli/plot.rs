//! `--plot`, for the commands that return a reduced basis.

use std::path::PathBuf;

use crate::Report;

use super::{file, status::Outcome};

#[derive(clap::Args)]
pub struct Plot {
    /// Draw the Gram–Schmidt profile of the basis, as SVG
    #[arg(long, value_name = "FILE", value_parser = file::side_destination)]
    plot: Option<PathBuf>,
}

impl Plot {
    pub fn draw(&self, report: &Report) -> Outcome<()> {
        let Some(path) = &self.plot else { return Ok(()) };
        file::save(path, |out| out.write_all(report.profile_svg().as_bytes()))
    }
}
