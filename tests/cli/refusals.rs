//! Faulty texts, and texts with two readings.

use crate::harness::{Folder, matrix, reads_as, run};

#[test]
fn two_readings_are_refused_until_the_flag_that_is_named_settles_them() {
    for (text, flag, rows) in [
        ("2 2\n1 5\n7 4\n", "--from 4ti2", "1 5; 7 4"),
        ("2 2\n1 5\n7 4\n", "--from plain", "2 2; 1 5; 7 4"),
        ("Title\n1\t2\n7\t4\n", "--from 4ti2", "7 4"),
        ("0 2", "--from plain", "0 2"),
        ("1,1.23457E+15", "--as-written", "1 1234570000000000"),
        ("1;1,23457E+15", "--as-written", "1 1234570000000000"),
        ("[[1 1E+15]]", "--as-written", "1 1000000000000000"),
        ("[[1 1.23457e15]]", "--as-written", "1 1234570000000000"),
        ("1 1.234567890123456768e+18", "--as-written", "1 1234567890123456768"),
        ("1,,3\n4,5,6", "--empty-as-zero", "1 0 3; 4 5 6"),
        ("1,2,\n,,\n4,5,6", "--empty-as-zero", "1 2 0; 0 0 0; 4 5 6"),
        ("\t2\t3\n4\t5\t6", "--empty-as-zero", "0 2 3; 4 5 6"),
        ("2\t3\t\n4\t5\t6\n7\t8\t1", "--empty-as-zero", "2 3 0; 4 5 6; 7 8 1"),
        (",2,3", "--empty-as-zero", "0 2 3"),
        ("a,b,c\n1,2,\n4,5,", "--empty-as-zero", "1 2 0; 4 5 0"),
        (",0,1\n0,5,6\n1,7,8", "--header", "5 6; 7 8"),
        (";2020;2021\nin;5;6\nout;7;8", "--header", "5 6; 7 8"),
        ("x,2nd\n5,6\n7,8", "--header", "5 6; 7 8"),
        (",a,b\n10,5,6\n20,7,8", "--labels", "5 6; 7 8"),
        (",a,b\n10,5,6\n20,7,8", "--no-labels", "10 5 6; 20 7 8"),
        ("   a  b\n0  5  6\n1  7  8", "--labels", "5 6; 7 8"),
        ("in,5,6\n2020,1,1\nout,7,8", "--labels", "5 6; 1 1; 7 8"),
        ("1.234;5\n6;7", "--decimal-comma", "1234 5; 6 7"),
        ("1.234;5\n6;7", "--decimal-point", "617/500 5; 6 7"),
        ("\"1,234\",5", "--decimal-point", "1234 5"),
        ("1,234\t5", "--decimal-comma", "617/500 5"),
        ("1,2;3,4", "--decimal-comma", "6/5 17/5"),
        ("1,5 2,5\n3,5 1", "--decimal-comma", "3/2 5/2; 7/2 1"),
        ("1,000 2,000", "--decimal-point", "1000 2000"),
        ("1\u{a0}234 5", "--from plain", "1 234 5"),
        ("[[1\u{a0}234 5]]", "--from fplll", "1 234 5"),
        ("1,000\n2,500", "--from csv", "1 0; 2 500"),
        ("[1 2\n3 4]", "--from fplll", "1 2 3 4"),
        ("Matrix([1, 2])", "--from sage", "1 2"),
    ] {
        run("lll", text).refused(&["line ", "column ", flag]);
        reads_as(flag, text, &matrix(rows));
    }
}

#[test]
fn faults_are_given_with_their_line_and_column() {
    for (text, line, column, cause) in [
        ("", 1, 1, "empty"),
        ("# nothing\n", 1, 1, "empty"),
        ("just words", 1, 1, "expected a matrix"),
        ("[[1 2 3]\n [4 5]]", 2, 2, "row 2 has 2 entries, but row 1 has 3"),
        ("[1,2;3]", 1, 6, "row 2 has 1 entry"),
        ("1 2\n3 4 5", 2, 1, "row 2 has 3 entries"),
        ("1,2,3\r\n4", 2, 1, "row 2 has 1 entry"),
        ("a 1\nb 2 3", 2, 1, "row 2 has 2 entries"),
        ("2 3\n1 2 3 4\n5 6 7 8", 2, 1, "row 2 has 4 entries"),
        ("2 3\n1 2 3\n4 5", 3, 1, "stated size"),
        ("3 3\n1 2 3\n4 5 6\n", 4, 1, "row 3 of 3"),
        ("1 3\n1 2 3\n4 5 6\n", 3, 1, "no more entries"),
        ("1 2 3\r4 x 6", 2, 3, "`x`"),
        ("x 2 3\n4 5 6", 1, 1, "`x`"),
        ("1 2 3\nx 5 6", 2, 1, "`x`"),
        ("1 2 3\nthe end", 2, 1, "`the`"),
        ("nan nan nan\n4 5 6", 1, 1, "`nan`"),
        ("½ ¼\n1 2", 1, 1, "`½`"),
        ("1,(7)", 1, 3, "`(7)`"),
        ("1 2\x1b[0m3 4", 1, 3, "expected a number"),
        ("x 1\ny 2\n3", 1, 1, "`x`"),
        ("A = -\n[1 2]", 2, 1, "`[1`"),
        ("NA 1\nNA 2", 1, 1, "`NA`"),
        ("1,2\n#DIV/0!,4\n5,6", 2, 1, "`#DIV/0!`"),
        ("####,2\n3,4", 1, 1, "`####`"),
        ("1 2 5 %", 1, 7, "`%`"),
        ("1 3 // 2", 1, 5, "`//`"),
        ("1,2024-01-02", 1, 3, "`2024-01-02`"),
        ("1,01/02/2024", 1, 3, "`01/02/2024`"),
        ("1,5;2.5\n3;4", 1, 5, "decimal comma"),
        ("1,\"12", 1, 3, "`\"12`"),
        ("1 2\u{200b}3 4", 1, 3, "expected a number"),
        ("\u{2212}1 \u{2212}2 é", 1, 7, "`é`"),
        ("[[1 2\\\n3 4x]]", 2, 3, "`4x`"),
        ("[[1 /* a\nb */ y]]", 2, 6, "`y`"),
        ("[[1 2^3^2]]", 1, 5, "`2^3^2`"),
        ("[[1 4^0.5]]", 1, 5, "whole exponent"),
        ("[[1 - 2]]", 1, 5, "`-`"),
        ("[1 -2, 3]", 1, 4, "comma"),
        ("[1,,2]", 1, 4, "`,`"),
        ("[1;;2]", 1, 4, "`;`"),
        ("[[1 3/0]]", 1, 7, "denominator is zero"),
        ("1 0^-1 1", 1, 3, "denominator is zero"),
        ("[[1 2]\n[3 4]", 2, 6, "text ends"),
        ("[[1 2]\n[3 4", 2, 5, "text ends"),
        ("[[1 2}]", 1, 6, "`}`"),
        ("[[1 2]] [[3 4]]", 1, 9, "nothing after"),
        ("x [1 2]\n[3 4]", 1, 1, "`x`"),
        ("array([[1, 2]]).T", 1, 16, "`.T`"),
        ("transpose([[1, 2]])", 1, 1, "`transpose"),
        ("array([[1, 2]], order='F')", 1, 17, "`order"),
        ("matrix(GF(7), [[1, 2]])", 1, 8, "--mod"),
        ("Matrix(ZZ, 2, [1, 2, 3, 4, 5, 6])", 1, 12, "both sizes"),
        ("matrix(ZZ, 2, 2, [1, 2, 3])", 1, 18, "3 entries"),
        ("matrix(ZZ, 2, 2, [[1, 2]])", 1, 18, "2 rows"),
        ("array([[1, 2, ..., 9]])", 1, 15, "left out"),
        ("[[1 2]\n ...\n [3 4]]", 2, 2, "left out"),
        ("1 2 … 9", 1, 5, "left out"),
        ("2 2 M\n1 1 5\n", 3, 1, "`0 0 0`"),
        ("PK\x03\x04", 1, 1, "CSV"),
    ] {
        run("kernel", text).refused(&[&format!("line {line}, column {column}:"), cause]);
    }
}

#[test]
fn matrix_market_is_held_to_its_specification() {
    for (kind, body, cause) in [
        ("coordinate complex general", "1 1 1\n1 1 1 0", "line 1, column 34"),
        ("array pattern general", "1 1\n1", "`pattern`"),
        ("coordinate integer symmetric", "2 3 0", "square"),
        ("coordinate integer general", "2 2 2\n1 1 5", "ends after 1 entry of 2"),
        ("coordinate integer general", "2 2 1\n1 1 5\n2 2 5", "line 4"),
        ("coordinate integer general", "2 2 1\n3 1 5", "row from 1 to 2"),
        ("coordinate integer general", "2 2 1\n1 0 5", "column from 1 to 2"),
        ("coordinate integer general", "2 2 1\n1 1 0.5", "an integer"),
        ("coordinate integer general", "2 2 2\n1 2 5\n1 2 6", "twice"),
        ("coordinate integer symmetric", "2 2 2\n1 2 5\n2 1 6", "twice"),
        ("coordinate integer skew-symmetric", "2 2 1\n1 1 5", "diagonal"),
        ("array integer general", "2 2\n1 2\n3 4", "one entry on a line"),
        ("array integer general", "2 2\n1\n2\n3", "before row 2, column 2"),
    ] {
        run("kernel", format!("%%MatrixMarket matrix {kind}\n{body}")).refused(&[cause]);
    }
}

#[test]
fn no_beginning_of_a_bracketed_matrix_is_read() {
    for text in ["[[1 20]\n[3 4]]", "matrix(ZZ, 2, 2, [1, 20, 3, 4])", "{{1, 2/3}, {3, 4}}"] {
        for end in 0..text.len() {
            run("lll", &text[..end]).refused(&["line "]);
        }
    }
}

#[test]
fn a_named_format_is_not_second_guessed() {
    run("lll --from fplll", "1 2 3").refused(&["fplll"]);
    run("lll --from plain", "[[1 2 3]]").refused(&["line 1"]);
    run("lll --from mtx", "[[1]]").refused(&["%%MatrixMarket"]);
    run("lll --from 4ti2", "1 2 3\n4 5 6").refused(&["rows and columns"]);
    run("lll --from latex", "").refused(&["latex"]);
    reads_as("--from 4ti2", "2 3\n1 2\n3 4\n5 6", &matrix("1 2 3; 4 5 6"));
}

#[test]
fn the_file_is_named() {
    let folder = Folder::with(&[("bad.txt", "1 x 3")]);
    folder.run("kernel bad.txt").refused(&["bad.txt: line 1, column 3"]);
    folder.run("kernel absent.txt").refused(&["cannot read absent.txt"]);
    folder.run("kernel .").refused(&["cannot read ."]);
}
