//! The `ortholat` command.

fn main() {}
