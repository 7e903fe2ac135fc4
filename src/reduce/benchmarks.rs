//! Criterion benchmarks of the engine's private kernels; `benches/engine.rs` runs them.

use criterion::{BatchSize, Criterion, Throughput};

use super::doubles::{
    block::{self, Effort},
    gso::Gso,
};
use crate::{
    Integer,
    arith::{IntMatrix, Planes, float::Floats, modular::Weights},
};

/// Runs the benchmarks that the command line selects, on one thread.
pub fn run_benchmarks() {
    let mut criterion = Criterion::default().configure_from_args();
    block_lll(&mut criterion);
    exact_product(&mut criterion);
    gemm(&mut criterion);
    criterion.final_summary();
}

/// Swaps a second on a cliff of 30 bits in the middle of the profile, as feeding makes them.
fn block_lll(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("block LLL, swaps");
    let effort =
        Effort { delta: 0.75, phases: usize::MAX, transform: f64::INFINITY, growth: 24f64.exp2() };
    for n in [16, 32, 48] {
        let fresh = || {
            let mut weights = Weights::default();
            let mu: Vec<f64> =
                (0..n * n).map(|_| f64::from(weights.draw()) / 65536.0 - 0.5).collect();
            let fill = |i: usize, row: &mut [f64]| row.copy_from_slice(&mu[i * n..][..i]);
            Gso::new(n, fill, |i| if i == n / 2 { (-60f64).exp2() } else { 1.0 })
        };
        let mut once = fresh();
        block::reduce(&mut once, effort);
        group.throughput(Throughput::Elements(once.swaps)).bench_function(
            n.to_string(),
            |bencher| {
                bencher.iter_batched_ref(
                    fresh,
                    |gso| block::reduce(gso, effort),
                    BatchSize::SmallInput,
                );
            },
        );
    }
}

fn exact_product(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("exact product");
    let mut weights = Weights::default();
    for (n, bits) in [(256, 16), (128, 128), (32, 3200), (16, 32_000)] {
        let entry = |_, _| (0..bits / 16).fold(Integer::ZERO, |x, _| (x << 16) + weights.draw());
        let matrix = Planes::from_int(&IntMatrix::from_fn(n, n, entry));
        group.bench_function(format!("{n}x{n}, {bits} bits"), |bencher| {
            bencher.iter(|| matrix.times(&matrix))
        });
    }
}

fn gemm(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("GEMM, flops");
    for n in [32, 256] {
        let mut matrix = Floats::zeros(n, n);
        matrix.data_mut().fill(1.0);
        group.throughput(Throughput::Elements(2 * n.pow(3) as u64)).bench_function(
            n.to_string(),
            |bencher| {
                bencher.iter(|| Floats::product(matrix.view(), matrix.view()));
            },
        );
    }
}
