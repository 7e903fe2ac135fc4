//! The six commands: their arguments, fields and exit statuses.

use assert_cmd::Command;
use serde_json::{Value, json};

/// The exit status and the output.
fn run(arguments: &str, input: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ortholat"));
    let output = command.args(arguments.split(' ')).write_stdin(input).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

fn fields(arguments: &str, input: &str, status: i32, expected: Value) {
    let (code, output) = run(&format!("{arguments} --json"), input);
    assert_eq!(code, status, "{arguments}");
    let object: Value = serde_json::from_str(&output).unwrap();
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(object.get(name), Some(value), "{arguments}: {name}");
    }
}

#[test]
fn matrices_and_integers() {
    fields("gcd 6 10 -15", "", 0, json!({"gcd": 1, "multipliers": [1, 1, 1]}));
    fields("gcd -q -2^70", "", 0, json!({"multipliers": [-1], "kernel": []}));
    assert_eq!(run("gcd @-", "4\n-6\n"), (0, "2\n-1 -1\n".into()));

    fields("gcd 12, 18, 27", "", 0, json!({"gcd": 3}));
    let market = "%%MatrixMarket matrix array integer general\n1 2\n3\n6\n";
    assert_eq!(run("solve --rhs 1", market), (1, "[[1/3]]\n".into()));

    fields("solve", "[[6 10 16]]", 0, json!({"status": "solved", "solution": [1, 1]}));
    fields("solve --left", "[[6] [10] [16]]", 0, json!({"solution": [1, 1], "witness": null}));
    fields("solve --rhs -1 --mod 7", "[[3]]", 0, json!({"solution": [2]}));
    fields("solve --rhs 1,1,1", "[[1],[2],[3]]", 1, json!({"status": "none", "solution": null}));
    fields("solve --rhs 7", "[[6 10]]", 1, json!({"witness": ["1/2"]}));

    let expected =
        json!({"hnf": [[5, 8, 0], [0, 0, 1]], "rank": 2, "transform": [[1, -12], [0, 1]]});
    fields("hnf --transform", "[[5,8,12],[0,0,1]]", 0, expected);
    fields("hnf --columns", "[[4,6]]", 0, json!({"hnf": [[2, 0]]}));
    fields("saturate", "[[2,0],[0,3],[0,6]]", 0, json!({"index": 6}));
}

#[test]
fn approximate_numbers() {
    let trap = "relation 3.141592653589793 2.718281828459045 0.6931471805599453";
    fields(trap, "", 1, json!({"status": "none", "coefficients": null, "spare_digits": null}));
    fields(&format!("{trap} --max-coeff 10^8"), "", 3, json!({"status": "undecided"}));
    let signed = "relation --digits 11 -1/3 -d 0.9 -.666666666666e0 -q";
    fields(signed, "", 0, json!({"status": "found", "coefficients": [2, -1], "norm_bound": null}));

    fields("minpoly 2.6457513110645907 --digits 3*5", "", 0, json!({"polynomial": "x^2 - 7"}));
    for (extreme, digits) in [("1.41421356237309504880e99999", 100_000), ("-2.500e-20000", 20_000)]
    {
        let (status, output) = run(&format!("minpoly {extreme}"), "");
        assert_eq!((status, output.split_whitespace().last().unwrap().len()), (1, digits));
    }

    let quartic = "x^4 - 10*x^2 + 1\n".to_owned();
    assert_eq!(run("minpoly -3.14626436994197234233 --degree 6", ""), (0, quartic));
    for text in [
        "-0.500000000000+0.866025403784i",
        "-0.500000000000 - 0.866025403784*I",
        "-5.00000000000 E-1 + 0.866025403784 I",
    ] {
        let expected = json!({"coefficients": [1, 1, 1], "polynomial": "x^2 + x + 1"});
        fields(&format!("minpoly {text}"), "", 0, expected.clone());
        fields("minpoly @-", text, 0, expected);
    }
}

#[test]
fn bad_input_is_status_2() {
    for arguments in [
        "gcd",
        "gcd 1/2",
        "gcd 1,000,000",
        "gcd 1,5 2,5",
        "gcd 1, 2 3",
        "kernel --plot -",
        "gcd 1 --nonsense",
        "solve --rhs 1,2",
        "solve --mod 0",
        "relation pi",
        "relation 1.5 --digits 0",
        "relation 1.5 --max-coeff 0",
        "minpoly 1.5 2.5",
        "minpoly 1.5 --degree 0",
    ] {
        assert_eq!(run(arguments, "[[1 2]]"), (2, String::new()), "{arguments}");
    }
}
