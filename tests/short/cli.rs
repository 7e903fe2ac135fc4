//! The four commands.

#[allow(dead_code)]
#[path = "../cli/harness.rs"]
mod harness;

use std::{
    fs,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use ortholat::{Format, ReadOptions, read_matrix};
use serde_json::json;

use crate::oracle::{challenge, points};
use harness::{Folder, PATIENCE, PROGRAM, run};

const LATTICE: &str = "[[101 0 0] [37 1 0] [62 0 1]]";

#[test]
fn answers_and_their_fields() {
    assert_eq!(run("svp", LATTICE).answer(), "[[2 -1 -1]]\n");
    let shortest = json!({"status": "found", "vector": [2, -1, -1], "coefficients": [1, -1, -1], "norm_squared": 6, "proved": true});
    assert_eq!(run("svp --json", LATTICE).json(), shortest);
    let closest = json!({"status": "found", "vectors": [[7, 3]], "coefficients": [[1, 1]], "distances_squared": ["5/4"], "proved": true});
    assert_eq!(run("cvp --json --target 7.5,4", "[[5 0] [2 3]]").json(), closest);
    assert_eq!(run("enumerate --gram --norm 2 --count", "[[2 1] [1 2]]").answer(), "6\n");
    let listed = json!({"vectors": [[3], [-3]], "count": 2, "complete": true});
    assert_eq!(run("enumerate --norm 9 --json", "[[3]]").json(), listed);
    assert_eq!(run("enumerate --norm 8 --json", "[[3]]").json()["vectors"], json!([]));
    let reduced = run("bkz -b 3 --transform --json -v", LATTICE);
    assert!(reduced.err.contains("slope:") && reduced.err.contains("profile:"), "{}", reduced.err);
    assert_eq!(reduced.json()["rank"], 3);
    assert_eq!(run("gcd 6 10 -15 -b 2", "").answer(), "1\n1 1 1\n");
}

#[test]
fn exit_statuses() {
    assert_eq!(run("svp", "[[0 0]]").status, Some(1));
    assert_eq!(run("svp --goal 5", LATTICE).status, Some(1));
    assert_eq!(run("cvp --target 1/2,0 --goal 1/5", "[[1 0] [0 1]]").status, Some(1));
    assert_eq!(run("bkz -b 3 --goal 5", LATTICE).status, Some(3));
    let stopped = run("svp --time-limit 0", challenge(1, 80).to_string());
    assert!(stopped.status == Some(3) && stopped.out.starts_with("[["), "{stopped:?}");
    assert!(
        stopped.err.contains("may take about") && stopped.err.contains("--likely"),
        "{}",
        stopped.err
    );
    run("bkz -b 1", LATTICE).refused(&["at least 2"]);
    run("kernel -b 1", LATTICE).refused(&["at least 2"]);
    run("cvp --target 1,2", LATTICE).refused(&["an entry for each column: 3, not 2"]);
    run("enumerate --norm 1 --target [[1,2,3],[4,5,6]]", LATTICE).refused(&["one vector"]);
    run("enumerate --gram --norm 1 --json", "[[1 2] [2 1]]").refused(&["semidefinite"]);
    run("svp --time-limit -1", LATTICE).refused(&["negative"]);
}

#[test]
fn targets_come_in_any_form() {
    let files = [
        ("b", "[[5 0] [2 3]]"),
        ("row", "8 4"),
        ("column", "8\n4\n"),
        ("two.csv", "8,4\n-0.25,1e-3\n"),
    ];
    let folder = Folder::with(&files);
    for target in ["8,4", "[8,4]", "(8,4)", "[[8,4]]", "[8;4]", "@row", "@column"] {
        assert_eq!(
            folder.run(&format!("cvp b --json --target {target}")).json()["vectors"],
            json!([[7, 3]]),
            "{target}"
        );
    }
    for target in ["@two.csv", "[[8,4],[-1/4,0]]", "[8,4;0,0]"] {
        assert_eq!(
            folder.run(&format!("cvp b --json --target {target}")).json()["vectors"],
            json!([[7, 3], [0, 0]])
        );
    }
    assert_eq!(
        run("cvp --columns --json --target [8,0;4,0]", "[5,2;0,3]").json()["vectors"],
        json!([[7, 0], [3, 0]])
    );
    assert_eq!(
        run("cvp --json --target -4,8,10", "[[3]]").json()["vectors"],
        json!([[-3], [9], [9]])
    );
}

#[test]
fn long_lists_are_one_matrix_in_every_format() {
    let list = |format: Format| {
        let text = run(
            &format!("enumerate --norm 900 --to {}", format.name()),
            "[[1 0 0] [0 1 0] [0 0 1]]",
        )
        .answer();
        let mut options = ReadOptions::default();
        options.format = Some(format);
        points(&read_matrix(text.as_bytes(), &options).unwrap().matrix)
    };
    let expected = list(Format::Sage);
    assert_eq!(expected.len(), 113_080);
    for format in
        [Format::Fplll, Format::Json, Format::Pari, Format::Mathematica, Format::Csv, Format::Plain]
    {
        assert!(list(format) == expected, "{format:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_list_is_streamed_and_ends_with_its_reader() {
    let folder = Folder::with(&[("cube", "[[1 0 0] [0 1 0] [0 0 1]]")]);
    assert_eq!(
        folder.shell("$0 enumerate cube --norm 10^10 -q | head -n 3").answer().lines().count(),
        3
    );
}

#[test]
fn a_sieve_that_does_not_fit_gives_way() {
    let lattice = challenge(1, 70).to_string();
    let held = run("bkz -b 70 --tours 1 --time-limit 1 --json --memory 45M", &lattice);
    assert!(
        matches!(held.status, Some(0 | 3)) && held.out.contains("\"rank\": 70"),
        "{}",
        held.err
    );
    let goal = run("svp --goal 4900000 --json --memory 45M", &lattice).json();
    assert!(goal["norm_squared"].as_u64().unwrap() <= 4_900_000);
}

#[test]
fn a_killed_search_resumes() {
    let folder = Folder::with(&[("basis", &challenge(2, 50).to_string())]);
    let (arguments, work) =
        ("enumerate basis --norm 3500000 --count", folder.0.path().join("work"));
    let mut command = Command::new(PROGRAM);
    command.current_dir(&folder.0).args(arguments.split(' ')).args([
        "--checkpoint",
        "work",
        "--threads",
        "1",
    ]);
    let (mut child, start) = (command.stdout(Stdio::null()).spawn().unwrap(), Instant::now());
    // A quick machine may be done before it has saved a cursor.
    while !fs::read_to_string(&work).is_ok_and(|text| !text.contains("cursor\n"))
        && child.try_wait().unwrap().is_none()
    {
        assert!(start.elapsed() < PATIENCE);
        std::thread::sleep(Duration::from_millis(10));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let resumed = folder.run(&format!("{arguments} --checkpoint work -v"));
    assert!(resumed.err.contains("checkpoint"), "{}", resumed.err);
    assert_eq!(resumed.answer(), folder.run(arguments).answer());
    folder.run("svp basis --checkpoint work").refused(&["work belongs to another input"]);
}
