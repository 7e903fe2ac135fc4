//! Short texts that ask for too much, and long ones that are fine.

use crate::harness::{Folder, Run, run};

/// Runs `kernel` with 100 MB of memory.
fn confined(text: &str) -> Run {
    Folder::with(&[("in", text)]).shell("ulimit -d 100000 && exec \"$0\" kernel in")
}

#[test]
fn texts_past_a_limit_are_refused_in_little_memory() {
    let banner = "%%MatrixMarket matrix coordinate integer general";
    let reciprocals: String = (1..400_000).map(|k| format!("1/{k} ")).collect();
    for text in [
        format!("{banner}\n1000000000 1000000000 1\n1 1 1"),
        "%%MatrixMarket matrix array integer general\n1000000000 1000000000\n1".into(),
        "1000000000 1000000000 M\n0 0 0".into(),
        "matrix(ZZ, 1000000000, 1000000000, [])".into(),
        "matrix(1, 99999999999999999999999999)".into(),
        "[[2^99999999999]]".into(),
        "[[99^9999999]]".into(),
        "[[1e999999999]]".into(),
        "[[1e-999999]]".into(),
        "[[1/2^9999999]]".into(),
        format!("[[{}]]", "2^33000000 ".repeat(100)),
        format!("[[{}1]]", "2*".repeat(1000)),
        format!("[[{}]]", "7".repeat(10_000_001)),
        format!("[[{reciprocals}]]"),
        format!("[[{}]]", "0 ".repeat(1_000_001)),
        "0\n".repeat(1_000_001),
        "[".repeat(1_000_000),
        "{".repeat(1_000_000),
        "(".repeat(1_000_000),
        "Matrix(".repeat(1_000_000),
    ] {
        confined(&text).refused(&["past the limit"]);
    }
    confined(&format!("{banner}\n1000000 1000000 1\n1 1 1")).refused(&["entries"]);
    confined("1000000000 1000000000\n1 2 3").refused(&["line "]);
    confined(&format!("{banner}\n9 9 999999999999\n1 1 1")).refused(&["ends after"]);
}

/// The slowest kind of text that fuzzing has found: a short one with a huge entry before a fault.
#[test]
fn a_fault_after_a_huge_power_is_found_in_little_memory() {
    confined("(2, 0)\n(8775*7777777777E7777777*77777777777)").refused(&["row 2 has 1 entry"]);
    let power = format!("{}**77777", "7".repeat(59));
    confined(&format!("(2, 0)\n(87*{power}, 5)00")).refused(&["nothing after"]);
}

#[test]
fn a_million_digits_come_back_unchanged() {
    let digits: String = (0..200_000u64).map(|k| format!("{:05}", k * k % 99_991)).collect();
    let text = format!("[[-1{digits}]]\n");
    assert!(run("lll", &text).answer() == text);
}

#[test]
fn a_job_that_does_not_fit_in_memory_is_refused() {
    let banner = "%%MatrixMarket matrix coordinate integer general";
    for (command, size) in [("kernel", "1 11000"), ("hnf", "11000 11000")] {
        let folder = Folder::with(&[("in", &format!("{banner}\n{size} 1\n1 1 1"))]);
        let run = folder.shell(&format!("ulimit -v 4000000 && exec \"$0\" {command} in"));
        run.refused(&["not enough memory"]);
    }
    // No shape shows that the common denominator makes every entry long.
    let row = |i: u32| format!("[1/{}^100 {}]", 1001 + 2 * i, "1 ".repeat(199));
    let fractions = format!("[{}]", String::from_iter((0..200).map(row)));
    let folder = Folder::with(&[("in", &fractions)]);
    folder.run("lll in --memory 64M").refused(&["not enough memory", "64 MiB"]);
    folder.shell("ulimit -d 200000 && exec \"$0\" lll in").refused(&["not enough memory"]);
}

#[test]
fn memory_is_given_in_bytes_or_with_a_unit() {
    for size in ["100000", "64k", "1.5G", "2GiB", "10MB"] {
        assert_eq!(run(&format!("kernel --memory {size}"), "[[1 1]]").answer(), "[[1 -1]]\n");
    }
    for size in ["0", "G", "-1G", "4X", "inf", "nan"] {
        run(&format!("kernel --memory={size}"), "[[1 1]]").refused(&["positive size"]);
    }
}
