//! What each format looks like, and which one is chosen.

use crate::harness::run;

/// These inputs are reduced, so `lll` only converts them.
#[track_caller]
fn converts(input: &str, format: &str, output: &str) {
    assert_eq!(run(&format!("lll --to {format}"), input).answer(), output);
}

const INTEGERS: &[(&str, &str)] = &[
    ("fplll", "[[1 0 0]\n[0 -20 3]]\n"),
    ("json", "[[1, 0, 0],\n [0, -20, 3]]\n"),
    ("pari", "[1, 0, 0; 0, -20, 3]\n"),
    ("sage", "matrix(ZZ, 2, 3, [\n[1, 0, 0],\n[0, -20, 3]])\n"),
    ("magma", "Matrix(Integers(), 2, 3, [\n1, 0, 0,\n0, -20, 3]);\n"),
    ("mathematica", "{{1, 0, 0},\n {0, -20, 3}}\n"),
    ("4ti2", "2 3\n1 0 0\n0 -20 3\n"),
    ("csv", "1,0,0\n0,-20,3\n"),
    ("mtx", "%%MatrixMarket matrix coordinate integer general\n2 3 3\n1 1 1\n2 2 -20\n2 3 3\n"),
    ("plain", "1 0 0\n0 -20 3\n"),
];

#[test]
fn integers_in_every_format() {
    let input = INTEGERS[0].1;
    for (format, output) in INTEGERS {
        converts(input, format, output);
    }
    converts(input, "latex", "\\begin{pmatrix}\n1 & 0 & 0 \\\\\n0 & -20 & 3\n\\end{pmatrix}\n");
}

#[test]
fn the_output_has_the_format_of_the_input_or_else_that_of_fplll() {
    for (_, text) in INTEGERS {
        assert_eq!(run("lll", text).answer(), *text);
    }
    for text in ["[1 0 0]\n[0 -20 3]", "array([[1, 0, 0], [0, -20, 3]])", "ZZ[1 0 0; 0 -20 3]"] {
        assert_eq!(run("lll", text).answer(), INTEGERS[0].1);
    }
}

#[test]
fn fractions() {
    let input = "[[-1/4 2]]";
    converts(input, "json", "[[\"-1/4\", 2]]\n");
    converts(input, "pari", "Mat([-1/4, 2])\n");
    converts(input, "sage", "matrix(QQ, 1, 2, [\n[-1/4, 2]])\n");
    converts(input, "magma", "Matrix(Rationals(), 1, 2, [\n-1/4, 2]);\n");
    converts(input, "latex", "\\begin{pmatrix}\n-\\frac{1}{4} & 2\n\\end{pmatrix}\n");
    let real = "%%MatrixMarket matrix coordinate real general\n1 2 2\n1 1 -25e-2\n1 2 200e-2\n";
    converts(input, "mtx", real);
    run("lll --to mtx", "[[1/3]]").refused(&["Matrix Market"]);
}

#[test]
fn no_vectors() {
    for (format, output) in [
        ("fplll", "[]\n"),
        ("json", "[]\n"),
        ("mathematica", "{}\n"),
        ("pari", "matrix(0, 2)\n"),
        ("sage", "matrix(ZZ, 0, 2, [])\n"),
        ("magma", "Matrix(Integers(), 0, 2, []);\n"),
        ("4ti2", "0 2\n"),
        ("csv", ""),
    ] {
        assert_eq!(run(&format!("kernel --to {format}"), "[[1 2] [3 4]]").answer(), output);
    }
}
