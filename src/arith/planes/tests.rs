use super::*;
use crate::{
    Integer,
    arith::{IntMatrix, float::power_of_two, testing::Random},
};

#[test]
fn entrywise_operations_match_big_integers() {
    simd::for_each_width(|| {
        let mut random = Random::new(1);
        for bits in [0, 1, 2, 52, 62, 63, 64, 65, 127, 128, 129, 700] {
            let (mut a, b) = (random.matrix(3, 11, bits), random.matrix(3, 11, 64));
            a[(0, 0)] = -(Integer::ONE << bits);
            let (x, y) = (Planes::from_int(&a), Planes::from_int(&b));
            let each = |f: &dyn Fn(usize, usize) -> Integer| IntMatrix::from_fn(3, 11, f);
            assert_eq!(x.to_int(), a);
            assert_eq!(x.plus(&y).to_int(), each(&|i, j| &a[(i, j)] + &b[(i, j)]));
            assert_eq!(x.minus(&y).to_int(), each(&|i, j| &a[(i, j)] - &b[(i, j)]));
            assert_eq!(x.shifted(|i| 63 * i as i64).to_int(), each(&|i, j| &a[(i, j)] << (63 * i)));
            assert_eq!(
                x.shifted(|i| -32 * i as i64).to_int(),
                each(&|i, j| &a[(i, j)] >> (32 * i))
            );
            let moved = x.with_entries_shifted(|i, j| Some(70 * i as i64 - 9 * j as i64));
            assert_eq!(moved.unwrap().to_int(), each(&|i, j| &a[(i, j)] << (70 * i) >> (9 * j)));
            assert!(x.with_entries_shifted(|i, j| (i + j > 0).then_some(0)).is_none());
            assert_eq!(x.bits(), bits.max(1));

            let mut floats = [0.0; 16];
            x.row_to_floats(1, bits as i64, &mut floats);
            for (exact, float) in a.row(1).iter().zip(floats) {
                let exact = exact.to_f64().value() * power_of_two(-(bits as i64));
                assert!(
                    (float - exact).abs() <= exact.abs() * power_of_two(-52) + power_of_two(-64)
                );
            }
        }
    });
}
