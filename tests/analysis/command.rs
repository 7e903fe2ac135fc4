//! `ortholat analyze`.

use assert_cmd::Command;
use serde_json::Value;

const KNAPSACK: &str = "[[100003 314159 271828 141421]]";
const COUNTEREXAMPLE: &str = "[[1024 0 0] [32 1 0] [0 0 512]]";

fn run(input: &str, args: &[&str]) -> assert_cmd::assert::Assert {
    Command::new(env!("CARGO_BIN_EXE_ortholat"))
        .arg("analyze")
        .args(args)
        .write_stdin(input)
        .assert()
}

fn text(input: &str, args: &[&str]) -> String {
    String::from_utf8(run(input, args).success().get_output().stdout.clone()).unwrap()
}

fn json(input: &str, args: &[&str]) -> Value {
    serde_json::from_str(&text(input, &[args, &["--json"]].concat())).unwrap()
}

#[test]
fn json_has_the_count_the_bounds_and_the_sweep() {
    let answer = json(KNAPSACK, &["--scale", "2^100", "--sweep"]);
    assert_eq!(answer["scale"].to_string(), (1u128 << 100).to_string());
    for bound in ["classical", "potential", "theorem"] {
        assert!(answer["swaps"].as_f64().unwrap() <= answer["bounds"][bound].as_f64().unwrap());
    }
    let sweep = answer["sweep"].as_array().unwrap();
    assert!(sweep[0]["scale_bits"] == 0 && sweep[0]["found_kernel"] == false);
    assert_eq!(sweep[sweep.len() - 1]["swaps"], answer["swaps"]);
    assert!(json(KNAPSACK, &["-d", "0.26"])["bounds"]["theorem"].is_null());
}

#[test]
fn the_counterexample_is_named_in_both_forms() {
    let answer = json(COUNTEREXAMPLE, &["--lattice"]);
    let first = &answer["potentials"][0];
    assert!(answer["swaps"] == 1 && answer["scale"].is_null());
    assert!(first["k"] == 1 && first["monotone"] == false && first["first_shortfall"] == 1);
    let printed = text("[[1024 32 0] [0 1 0] [0 0 512]]", &["--lattice", "--columns"]);
    assert!(printed.contains("-11.9993") && printed.contains("first swap 1"), "{printed}");
}

#[test]
fn the_trace_and_the_picture_are_written() {
    let folder = tempfile::tempdir().unwrap();
    let [trace, plot] = ["t.csv", "p.svg"].map(|name| folder.path().join(name));
    let answer =
        json(KNAPSACK, &["--trace", trace.to_str().unwrap(), "--plot", plot.to_str().unwrap()]);
    let csv = std::fs::read_to_string(trace).unwrap();
    assert_eq!(answer["swaps"], csv.lines().count() - 1);
    assert!(csv.lines().all(|line| line.split(',').count() == 11));
    assert!(std::fs::read_to_string(plot).unwrap().starts_with("<svg"));
}

#[test]
fn text_gives_the_scale_and_the_landmarks() {
    let printed = text(KNAPSACK, &["--scale", "2^200", "--sweep"]);
    for words in ["2^200\n", "first found", "stops moving"] {
        assert!(printed.contains(words), "{printed}");
    }
    assert!(text(KNAPSACK, &["--scale", "3^100"]).contains("about 2^158.5"));
    assert!(text(KNAPSACK, &["--scale", "2"]).contains("K is too small"));
}

#[test]
fn misuse_exits_with_2() {
    let misuses: [&[&str]; 5] = [
        &["--scale", "0"],
        &["--scale", "-5"],
        &["--lattice", "--sweep"],
        &["--eta", "0.6"],
        &["--to", "csv"],
    ];
    for args in misuses {
        run(KNAPSACK, args).code(2).stdout("");
    }
    run("[[1 2] [2 4]]", &["--lattice"]).code(2).stdout("");
}
