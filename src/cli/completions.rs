//! `ortholat completions`.

use super::{
    output,
    status::{Outcome, Status},
};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(ortholat completions bash)")]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(args: Args, mut command: clap::Command) -> Outcome {
    // The generator panics if its writer fails, so it gets one that cannot.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "ortholat", &mut script);
    output::to_stdout(|out| out.write_all(&script))?;
    Ok(Status::Answer)
}
