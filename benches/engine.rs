//! `cargo bench --features _benchmarks`: the block LLL, the exact product and GEMM.

fn main() {
    ortholat::run_benchmarks();
}
