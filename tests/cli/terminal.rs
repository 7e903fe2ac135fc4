//! The progress bar and Ctrl-C. The terminal is that of `script`, from util-linux.

use std::{
    io::{Read, Write},
    process::{Command, Stdio},
};

use crate::harness::{Folder, PATIENCE, PROGRAM};

/// A basis that takes minutes to reduce; no test waits for the end.
fn long_job() -> Folder {
    let n = 400;
    let row = |i: usize| {
        let unit = (0..n).map(|j| if i == j { " 1" } else { " 0" });
        format!("{}^{}{}\n", 2 * i + 1001, 10_000 - i, unit.collect::<String>())
    };
    Folder::with(&[("in", &(0..n).map(row).collect::<String>()), ("old", "precious")])
}

#[test]
fn a_terminal_shows_a_bar_until_ctrl_c() {
    let folder = long_job();
    let mut child = Command::new("timeout")
        .args([&PATIENCE.as_secs().to_string(), "script", "-qec"])
        .args(["stty cols 100; exec \"$PROGRAM\" lll in --threads 1 -o old", "/dev/null"])
        .envs([("PROGRAM", PROGRAM), ("TERM", "xterm"), ("SHELL", "/bin/sh")])
        .current_dir(&folder.0)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut keys, mut screen) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (mut shown, mut piece) = (String::new(), [0; 4096]);
    while !shown.contains(" left") {
        let length = screen.read(&mut piece).unwrap();
        assert!(length > 0, "no estimate in {shown:?}");
        shown += &String::from_utf8_lossy(&piece[..length]);
    }
    keys.write_all(b"\x03").unwrap();
    screen.read_to_string(&mut shown).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(shown.ends_with("\x1b[2K"), "the bar was not erased: {shown:?}");
    assert_eq!(folder.read("old"), "precious");
    assert_eq!(folder.names(), ["in", "old"]);
}

#[test]
fn a_pipe_shows_no_bar() {
    let run = long_job().shell("timeout --preserve-status -s INT 2 \"$0\" lll in --threads 1");
    assert_eq!((run.status, &*run.out, &*run.err), (Some(130), "", ""));
}

#[test]
fn ctrl_c_ends_the_wait_for_input() {
    // Opening the pipe returns once the program has opened it too.
    let script = "mkfifo pipe; \"$0\" lll pipe & exec 3> pipe; kill -INT $!; wait $!";
    assert_eq!(Folder::with(&[]).shell(script).status, Some(130));
}
