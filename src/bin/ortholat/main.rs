//! The `ortholat` command.

mod cli;

/// Exact products allocate and free large buffers all the time, which the system's allocator would
/// hand back to the kernel and fault in again.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run(std::env::args_os()).into()
}
