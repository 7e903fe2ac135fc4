//! The `ortholat` command.

/// It is quicker on the many small blocks of big integers, and asks for huge pages, which saves a short
/// job a fifth of its time in page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ortholat::run_command_line(std::env::args_os()).into()
}
