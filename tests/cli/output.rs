//! `-o`, pipes and full disks.

use crate::harness::Folder;

const BASIS: &str = "[[0 1]\n[2 0]]\n";

#[test]
fn the_output_may_replace_the_input() {
    let folder = Folder::with(&[("a", "[[0 1] [2 6]]")]);
    assert_eq!(folder.run("lll a -o a").answer(), "");
    assert_eq!(folder.read("a"), BASIS);
    assert_eq!(folder.names(), ["a"]);
    assert_eq!(folder.run("lll a -o -").answer(), BASIS);
}

#[test]
fn a_failure_leaves_every_file_as_it_was() {
    let folder = Folder::with(&[("bad", "[[1 x]]"), ("old", "precious"), ("third", "[[1/3]]")]);
    folder.run("lll bad -o old").refused(&["`x`"]);
    folder.run("lll third --to mtx -o old").refused(&["cannot write old"]);
    folder.run("lll third --to mtx -o new").refused(&["cannot write new"]);
    folder.run("lll third -o absent/new").refused(&["no folder absent"]);
    folder.run("lll third -o .").refused(&["folder"]);
    assert_eq!(folder.read("old"), "precious");
    assert_eq!(folder.names(), ["bad", "old", "third"]);
}

#[cfg(target_os = "linux")]
mod linux {
    use super::{BASIS, Folder};

    /// Its reduced basis is longer than a pipe holds.
    const LONG: (&str, &str) = ("long", "[[7^400000]]");

    #[test]
    fn a_write_that_fails_midway_leaves_the_old_file() {
        let folder = Folder::with(&[LONG, ("old", "precious")]);
        let script = "trap '' XFSZ; ulimit -f 8; exec \"$0\" lll long -o old";
        folder.shell(script).refused(&["cannot write old"]);
        assert_eq!(folder.read("old"), "precious");
        assert_eq!(folder.names(), ["long", "old"]);
    }

    #[test]
    fn links_and_permissions_are_kept() {
        let folder = Folder::with(&[("a", BASIS), ("old", "")]);
        let script = "umask 022; chmod 640 old; ln -s old link; \"$0\" lll a -o link; \
                      \"$0\" lll a -o new; stat -c '%a %F' old new link";
        let kinds = "640 regular file\n644 regular file\n777 symbolic link\n";
        assert_eq!(folder.shell(&format!("export LC_ALL=C; {script}")).answer(), kinds);
        assert_eq!(folder.read("old"), BASIS);
    }

    #[test]
    fn a_named_pipe_is_written_and_not_replaced() {
        let script = "mkfifo pipe; cat pipe & \"$0\" lll a -o pipe; wait; test -p pipe";
        assert_eq!(Folder::with(&[("a", BASIS)]).shell(script).answer(), BASIS);
    }

    #[test]
    fn a_closed_pipe_is_silent() {
        let script = "{ \"$0\" lll long; echo $? > status; } | head -c 2";
        let folder = Folder::with(&[LONG]);
        let run = folder.shell(script);
        assert_eq!((&*run.out, &*run.err, &*folder.read("status")), ("[[", "", "0\n"));
    }

    #[test]
    fn a_full_disk_is_an_error() {
        let folder = Folder::with(&[("a", BASIS)]);
        for command in ["lll a", "lll a --json", "completions bash", "--help"] {
            folder.shell(&format!("\"$0\" {command} > /dev/full")).refused(&["cannot write"]);
        }
        assert_eq!(folder.shell("\"$0\" lll a -v 2> /dev/full").answer(), BASIS);
    }
}
