//! The flags and answers of `kernel`, `lll` and `check`, and the help.

use ortholat::Matrix;

use crate::harness::{Folder, from_json, matrix, product, run};

/// Asserts that `found` is the one vector `expected`, up to sign.
#[track_caller]
fn is_vector(found: &Matrix, expected: &str) {
    let expected = matrix(expected);
    assert!(*found == expected || *found == product(&matrix("-1"), &expected), "{found}");
}

fn printed(args: &str, input: &str) -> Matrix {
    run(args, input).answer().parse().unwrap()
}

#[test]
fn kernel_takes_either_side_and_a_modulus() {
    is_vector(&printed("kernel", "[[2 3] [4 6]]"), "3 -2");
    is_vector(&printed("kernel - --left", "[[2 3] [4 6]]"), "2 -1");
    is_vector(&printed("kernel --mod 2^3", "[[2]]"), "4");
    let folder = Folder::with(&[("m", "[[2]]"), ("n", "\u{feff}# eight\r\n8\r\n")]);
    is_vector(&folder.run("kernel m --mod @n").answer().parse().unwrap(), "4");
}

#[test]
fn json_has_bare_integers_of_any_length() {
    let run = run("kernel --json", "[[1 -10^30]]");
    assert_eq!(run.out.lines().count(), 1);
    let answer = run.json();
    assert!(answer["basis"][0][0].is_number() && answer["image"].is_null());
    is_vector(&from_json(&answer["basis"]), &format!("1{} 1", "0".repeat(30)));
    assert_eq!(answer["rank"], 1);
}

#[test]
fn every_method_gives_the_kernel() {
    for flags in [
        "--method auto",
        "--method feed",
        "--method modular",
        "--method embedding",
        "--method embedding --scale heuristic",
        "--scale doubling",
        "--scale 10^9",
    ] {
        is_vector(&printed(&format!("kernel {flags}"), "[[1 2 3] [4 5 6]]"), "1 -2 1");
    }
    run("kernel --method feed --scale 5", "[[1 2]]").refused(&["--scale"]);
}

#[test]
fn columns_turns_vectors_but_not_equations() {
    is_vector(&printed("kernel --columns", "[1, 2, 3; 4, 5, 6]").transpose(), "1 -2 1");
    let input = "[1, 100; 0, 1; 3, 301]";
    let answer = run("lll --columns --transform --json", input).json();
    let (transform, basis) = (from_json(&answer["transform"]), from_json(&answer["basis"]));
    assert_eq!(product(&matrix("1 100; 0 1; 3 301"), &transform), basis);
    is_vector(&product(&matrix("1 0"), &basis.transpose()), "0 1 1");
    assert_eq!(printed("lll --columns", input), basis);
}

#[test]
fn lll_prints_zero_rows_first_and_then_the_transform() {
    let text = run("lll --transform", "[[4 6] [6 9]]").answer();
    let (basis, transform) = text.split_once("\n\n").unwrap();
    let (basis, transform): (Matrix, Matrix) = (basis.parse().unwrap(), transform.parse().unwrap());
    assert!(basis == matrix("0 0; 2 3") || basis == matrix("0 0; -2 -3"));
    assert_eq!(product(&transform, &matrix("4 6; 6 9")), basis);
    assert_eq!(run("lll --json", "[[4 6] [6 9]]").json()["rank"], 1);
}

#[test]
fn image_follows_the_kernel() {
    let text = run("kernel --image", "[[4 6]]").answer();
    let (basis, image) = text.split_once("\n\n").unwrap();
    is_vector(&basis.parse().unwrap(), "3 -2");
    is_vector(&image.parse().unwrap(), "2");
    is_vector(&from_json(&run("kernel --image --json", "[[4 6]]").json()["image"]), "2");
}

#[test]
fn gram_matrices_are_reduced_as_such() {
    assert_eq!(printed("lll --gram", "[[1 6] [6 40]]"), matrix("1 0; 0 4"));
    run("lll --gram", "[[1 2] [3 4]]").refused(&["symmetric"]);
}

#[test]
fn delta_decides_what_is_reduced() {
    let input = "[[10 0] [0 9]]";
    assert_eq!(printed("lll -d 3/4 -e 0.5 --threads 1", input), matrix("10 0; 0 9"));
    is_vector(&product(&matrix("1 0"), &printed("lll", input)), "0 9");
}

#[test]
fn lists_of_numbers_are_typed_or_in_files() {
    let folder =
        Folder::with(&[("pair", "0 12"), ("column", "n\n18\n-30\n"), ("square", "[1 2; 3 4]")]);
    assert_eq!(folder.run("gcd @pair @column 2^3 --json").json()["gcd"], 2);
    assert_eq!(folder.run("gcd 12,18 --json").json()["gcd"], 6);
    folder.run("gcd @square").refused(&["2×2"]);
    folder.run("gcd 12,,18").refused(&["empty place"]);
    folder.run("gcd 1,000 2,500").refused(&["not both"]);
    folder.run("relation 3,14159 2,71828").refused(&["not both"]);
}

#[test]
fn bad_flags_are_refused() {
    for (args, cause) in [
        ("lll -d 1", "delta"),
        ("lll -d -0.5", "delta"),
        ("lll -e 0.4", "eta"),
        ("lll -d high", "`high`"),
        ("lll --to excel", "excel"),
        ("lll --to csv --json", "--json"),
        ("kernel --mod 1.5", "integer"),
        ("kernel --mod 2^99999999999", "limit"),
        ("kernel --mod @absent", "cannot read absent"),
        ("kernel --scale huge", "provable"),
        ("reduce", "reduce"),
        ("", "Usage"),
    ] {
        run(args, "[[1 2]]").refused(&[cause]);
    }
}

#[test]
fn verbose_tells_how_the_answer_was_reached() {
    for command in ["kernel", "lll"] {
        let input = "[[6 10 15 77] [1 -40 9 2]]";
        let (plain, verbose) = (run(command, input), run(&format!("{command} -v"), input));
        assert_eq!((&*plain.err, &plain.out), ("", &verbose.out));
        for part in ["route:", "precision:", "time:", "preparing", "root Hermite factor:", "passed"]
        {
            assert!(verbose.err.contains(part), "{part}: {}", verbose.err);
        }
    }
}

#[test]
fn plot_draws_the_profile_and_leaves_the_answer_alone() {
    let folder = Folder::with(&[("m", "[[6 10 15 77] [1 -40 9 2]]")]);
    for command in ["kernel", "lll"] {
        let answer = folder.run(&format!("{command} m --plot {command}.svg")).answer();
        assert_eq!(answer, folder.run(&format!("{command} m")).answer());
        let picture = folder.read(&format!("{command}.svg"));
        assert!(picture.starts_with("<svg") && picture.contains("root Hermite factor"));
    }
}

#[test]
fn check_answers_by_status_and_gives_the_reason() {
    let folder = Folder::with(&[
        ("m", "a,b\n1,1\n"),
        ("column", "[1; 1]"),
        ("whole", "[[1 -1]]"),
        ("upright", "[1; -1]"),
        ("doubled", "[[2 -2]]"),
        ("even", "[[1 1] [1 -1]]"),
        ("swapped", "[[10 0] [0 9]]"),
        ("doubtful", "1 2\n1 1"),
    ]);
    for args in [
        "whole --kernel-of m",
        "whole --kernel-of column --left",
        "upright --kernel-of m --same-as upright --columns",
        "even --kernel-of m --mod 2",
        "swapped -d 0.75",
        "whole --kernel-of doubtful --from 4ti2",
    ] {
        assert!(folder.run(&format!("check {args}")).answer().starts_with("ok"));
        let verdict = folder.run(&format!("check {args} --json")).answer();
        assert_eq!(verdict, "{\"ok\": true, \"reason\": null}\n");
    }
    for args in ["doubled --kernel-of m", "doubled --same-as whole", "swapped"] {
        let text = folder.run(&format!("check {args}"));
        let json = folder.run(&format!("check {args} --json"));
        assert_eq!((text.status, json.status), (Some(1), Some(1)));
        let verdict: serde_json::Value = serde_json::from_str(&json.out).unwrap();
        assert_eq!(verdict["ok"], false);
        assert_eq!(text.out, format!("no: {}\n", verdict["reason"].as_str().unwrap()));
    }
    folder.run("check whole --mod 2").refused(&["--kernel-of"]);
    folder.run("check --same-as -").refused(&["standard input"]);
    folder.run("check whole --kernel-of doubtful").refused(&["doubtful: line 1", "--from 4ti2"]);
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    let help = run("--help", "").answer();
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names: Vec<_> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(names.contains(&"kernel") && names.contains(&"completions"));
    let scripts = ["bash", "zsh", "fish"].map(|sh| run(&format!("completions {sh}"), "").answer());
    for name in names.into_iter().filter(|&name| name != "help") {
        let help = run(&format!("{name} --help"), "").answer();
        let examples = help.split_once("Example").map(|(_, examples)| examples);
        assert!(examples.is_some_and(|text| text.contains(&format!("ortholat {name}"))), "{help}");
        assert!(scripts.iter().all(|script| script.contains(name)));
    }
}

#[test]
fn a_fruitless_search_says_what_may_help() {
    assert!(run("relation 0.5 0.25", "").err.contains("write exact numbers as fractions"));
    assert!(run("minpoly 2.6457513110645907", "").err.contains("--digits 15"));
    assert_eq!(run("minpoly 2.718281828459045235360", "").err, "");
}
