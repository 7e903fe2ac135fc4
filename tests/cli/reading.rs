//! What is read with no flag, and what the flags settle.

use crate::harness::{Folder, matrix, reads_as, run};

const ROWS: &str = "2 -11 0; 8 5 13";

/// `ROWS` as systems write and print it.
const SYSTEMS: &[&str] = &[
    "[[2 -11 0 ]\n[8 5 13 ]\n]\n",
    "[[2 -11 0][8 5 13]]",
    "[[2, -11, 0], [8, \"5\", 13],]",
    "[(2, -11, 0), (8, 5, 13)]",
    "(2, -11, 0)\n(8, 5, 13)\n",
    "{{2, -11, 0},\n {2^3, 5, 13}}",
    "Out[4]= {{2, -11, 0}, {8, 5, 13}} (* two rows *)",
    "A = [2,-11,0;8,5,13]; \\\\ two rows\n",
    "%12 = \n[2 -11  0]\n\n[8   5 13]\n\n",
    "\x1b[0;35m%1 = \x1b[0m\x1b[1;32m\n[2 -11  0]\n\n[8   5 13]\n\n\x1b[0m\n",
    "%3 = [2, 8; -11, 5; 0, 13]~",
    "[2 -11 0;\n 8 5 13;]",
    "sage: A\n[  2 -11   0]\n[  8   5  13]\n",
    "sage: A = matrix(ZZ, 2, 3, [2, -11, 0, 8, 5, 13], sparse=True)",
    "matrix(QQ, [[2, -11, 0], [8, 5, 13]])",
    "Free module of degree 3 and rank 2 over Integer Ring\nUser basis matrix:\n[2 -11 0]\n[8 5 13]",
    "A := Matrix(IntegerRing(), 2, 3, [2, -11, 0, /* next */ 8, 5, 13]); // Magma\n",
    "[2 -11\n  0]\n[8 5\n  13]\n",
    "Matrix([\n[2, -11,  0],\n[8,   5, 13]])",
    "⎡2  -11  0 ⎤\n⎢          ⎥\n⎣8   5   13⎦\n",
    ">>> np.array([[  2., -11.,\n    0.],\n  [8., 5., 13.]], dtype=np.float64)",
    "2.000000000000000000e+00 -1.100000000000000000e+01 0.000000000000000000e+00\n8e+00 5 1.3e+01\n",
    "ZZ[4//2 -11 0; 8 5 13]",
    "2×3 Matrix{Int64}:\n 2  -11   0\n 8    5  13\n",
    "o7 = | 2 -11 0  |\n     | 8 5   13 |\n",
    "matrix {{2, -11, 0}, {8, 5, 13}}",
    "     [,1] [,2] [,3]\n[1,]    2  -11    0\n[2,]    8    5   13\n",
    "2 3\n2 -11 0\n8 5 13\n",
    "2 3 M\n2 3 13\n1 1 2\n1 2 -11\n2 1 8\n2 2 5\n0 0 0\n",
    "%%MatrixMarket matrix array integer general\n% by columns\n2 3\n2\n8\n-11\n5\n0\n13\n",
    "%%MatrixMarket matrix coordinate real general\n2 3 5\n1 1 2.0\n1 2 -1.1e1\n2 1 8\n2 2 5\n2 3 13",
    "2 -11 0\n8 5 13",
    "2,-11,0\n8,5,13\n",
    "2, -11, 0,\n8, 5, 13,\n",
    "2,-11,0;\n8,5,13;\n",
    "\"2\",\"-11\",\"0\"\n\"8\",\"5\",\"13\"\n",
    "sep=;\n2,0;-11;0\n;;\n8;5,00;13\n;;\n",
    "2\t-11\t0\n8\t5\t13\n",
    "2 -11\t0\n8\t5\t13\n",
    "Budget, 2nd draft\n\n\"name, long\",x,y,z\n\"a \"\"b\"\"\",2,-11,0\neq #2,8,5,13\n",
    ",x,y,z\n0,2,-11,0\n1,8,5,13\n",
    ";;x;y;z\n;Na;2;-11;0\n;Cl;8;5;13\n",
    "Balances for run 1\nmass balance 2 -11 0\ncharge 8 5 13\n",
    "| x | y | z |\n|---|---|---|\n| 2 | -11 | 0 |\n| 8 | 5 | 13 |\n",
    "# one\n% two\n// three\n2 -11 0 # C:\\\n8 5 13\n",
    "2 \u{2212}11\u{a0}0\n+8\u{2009}5 13\u{200b}\n",
    "[[2 -1\\\n1 0] \\\n[8 5 1\\\n3]]",
    "```json\n[[2, -11, 0], [8, 5, 13]]\n```\n",
    "２ －１１ ０\n8 5 13\n",
    "**first**,2,-11,0\n<b>second</b>,8,5,13\n",
    "0x2 -0XB 0/7\n2**3 10/2 2^4-3\n",
];

#[test]
fn every_system_is_read() {
    for text in SYSTEMS {
        reads_as("", text, &matrix(ROWS));
    }
}

#[test]
fn every_system_is_read_however_it_was_saved() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    };
    for text in SYSTEMS {
        let marked = format!("\u{feff}{text}");
        let mut saved = vec![
            marked.clone().into_bytes(),
            utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            text.replace('\n', "\r").into_bytes(),
            format!("\n \n{}\n\n", text.replace('\n', " \n")).into_bytes(),
        ];
        saved.extend(text.is_ascii().then(|| utf16(text, u16::to_le_bytes)));
        for bytes in saved {
            reads_as("", bytes, &matrix(ROWS));
        }
    }
    reads_as("", b"Gr\xf6\xdfe;\x80;x\n2;\x9611;\xa00\n8;5;13\x1a", &matrix(ROWS));
}

#[test]
fn entries_are_exact() {
    for (written, value) in [
        ("0.1", "1/10"),
        ("-.25", "-1/4"),
        ("1.5e3", "1500"),
        ("12E-3", "3/250"),
        ("1.5*^2", "150"),
        ("1e30", "1000000000000000000000000000000"),
        ("-3^2", "-9"),
        ("2^-3", "1/8"),
        ("2^(-3)", "1/8"),
        ("1/2^3", "1/8"),
        ("3/-6", "-1/2"),
        ("12*10^20+1", "1200000000000000000001"),
        ("2^64-2^32+1", "18446744069414584321"),
        ("0xFFFFFFFFFFFFFFFFF", "295147905179352825855"),
        ("-9223372036854775809", "-9223372036854775809"),
        ("999999999999999999", "999999999999999999"),
        ("007", "7"),
    ] {
        let row = matrix(&format!("1 {value} 1"));
        reads_as("", format!("[[1 {written} 1]]"), &row);
        reads_as("", format!("1,{written},1"), &row);
    }
}

#[test]
fn other_cells_settle_the_decimal_mark() {
    for (text, rows) in [
        ("1,125;2\n3;4", "9/8 2; 3 4"),
        ("1.234;0,5\n1.234.567,5;4", "1234 1/2; 2469135/2 4"),
        ("1,234;0.5\n3;4", "1234 1/2; 3 4"),
        ("\"1,234\",\"1,234,567\"\n3,4", "1234 1234567; 3 4"),
        ("\"1,5\",2\n3,4", "3/2 2; 3 4"),
        ("1,5\t2\n3\t4", "3/2 2; 3 4"),
        ("1\u{a0}234;5\n1'000;4", "1234 5; 1000 4"),
        ("1.234,2\n3,4", "617/500 2; 3 4"),
    ] {
        reads_as("", text, &matrix(rows));
    }
}

#[test]
fn matrix_market_follows_its_specification() {
    for (kind, body, rows) in [
        ("coordinate integer symmetric", "3 3 2\n1 1 4\n3 2 -5", "4 0 0; 0 0 -5; 0 -5 0"),
        ("coordinate integer skew-symmetric", "2 2 1\n2 1 7", "0 -7; 7 0"),
        ("coordinate pattern general", "3 2 2\n1 2\n2 1", "0 1; 1 0; 0 0"),
        ("COORDINATE Pattern Symmetric", "2 2 2\n2 1\n2 2", "0 1; 1 1"),
        ("coordinate real general", "1 2 2\n1 2 -2.5e-1\n1 1 0", "0 -1/4"),
        ("array real symmetric", "3 3\n1\n2\n3\n4\n.5\n6", "1 2 3; 2 4 1/2; 3 1/2 6"),
        ("array integer skew-symmetric", "3 3\n1\n2\n3", "0 -1 -2; 1 0 -3; 2 3 0"),
    ] {
        reads_as("", format!("%%MatrixMarket matrix {kind}\n{body}\n"), &matrix(rows));
    }
}

#[test]
fn small_shapes() {
    for (text, rows) in [
        ("7", "7"),
        ("6 10", "6 10"),
        ("1\n2\n3", "1; 2; 3"),
        ("2 1\n3\n4", "3; 4"),
        ("3 2\n1 5\n7 4", "3 2; 1 5; 7 4"),
        ("2,2\n1,5\n7,4", "2 2; 1 5; 7 4"),
        ("[1, 2,\n 3]", "1 2 3"),
        ("[1; 2]", "1; 2"),
        ("Mat(-5)", "-5"),
        ("Mat([1, 2]~)", "1; 2"),
        ("matrix(2, 2)", "0 0; 0 0"),
        ("# market split\n2 3\n1 2 3 4\n5 6 7 8", "1 2 3 4; 5 6 7 8"),
    ] {
        reads_as("", text, &matrix(rows));
    }
    for text in ["matrix(0,1)", "matrix(ZZ, 0, 1, [])", "array([], shape=(0, 1), dtype=int64)"] {
        assert_eq!(run("kernel --to fplll", text).answer(), "[[1]]\n");
    }
    for text in ["[]", "[;]", "{}", "Matrix(0, 0, [])"] {
        assert_eq!(run("lll --to fplll", text).answer(), "[]\n");
    }
}

#[test]
fn a_4ti2_file_name_settles_the_first_line() {
    let folder = Folder::with(&[("none.mat", " 0 2\n"), ("cut.mat", "3 2\n1 5\n7 4\n")]);
    assert!(folder.run("kernel none.mat").answer().starts_with("2 2\n"));
    folder.run("kernel cut.mat").refused(&["row 3 of 3"]);
}

#[test]
fn what_is_skipped_or_assumed_is_noted() {
    let (table, rows) = ("Stock\n,a,b\nnuts,1,2\nbolts,3,4\n", matrix("1 2; 3 4"));
    let notes = reads_as("", table, &rows);
    for part in ["line 1: skipped", "`Stock`", "line 2: skipped", "labels, from `nuts`"] {
        assert!(notes.contains(part), "{notes}");
    }
    assert_eq!(reads_as("-q", table, &rows), "");
    assert_eq!(reads_as("", "# fine\n1,2\n3,4", &rows), "");
    assert!(reads_as("", "1,2,\n3,4,", &rows).contains("empty columns"));
    let third = matrix("333333333333333/1000000000000000");
    assert!(reads_as("", "0.333333333333333", &third).contains("may be rounded"));
}

#[test]
fn no_row_is_dropped_in_silence() {
    for label in ["# of atoms", "% fat", "#1"] {
        let skipped = run("hnf", format!("name,a,b\nx,1,0\n{label},5,6\ny,0,1\n"));
        assert!(skipped.err.contains("line 3: skipped as a comment"), "{skipped:?}");
    }
    let after_row = run("hnf", "| 3 -7 12 | x =\n| 4 1 -9 |\n");
    assert!(after_row.status == Some(2) || !after_row.err.is_empty(), "{after_row:?}");
}
