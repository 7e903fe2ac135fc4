//! `cargo bench --features benchmarks`: the block LLL, the exact product and GEMM.

fn main() {
    ortholat::run_benchmarks();
}
