//! Time limits and checkpoints.

use std::{
    fs,
    ops::ControlFlow,
    path::Path,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::Duration,
};

use ortholat::{
    BkzOptions, CvpOptions, EnumerateOptions, Error, Hook, Matrix, Options, SearchOptions,
    SearchStatus, SvpOptions, bkz, cvp, enumerate, svp,
};
use tempfile::TempDir;

use crate::{
    oracle::{challenge, points},
    support::{Random, matrix},
};

/// Long enough for these jobs to get to their proof, and for a save to fall due.
const NAP: Duration = Duration::from_millis(1100);

fn keeping(path: &Path) -> SearchOptions {
    let mut options = SearchOptions::default();
    options.checkpoint = Some(path.into());
    options
}

/// Options that hold the job up once this `share` of its proof is done, and cancel it when it has saved since.
fn cut_short(share: f64, path: &Path) -> Options {
    let (mut options, has_slept, path) =
        (Options::default(), AtomicBool::new(false), path.to_owned());
    options.hook = Some(Hook::new(move |progress| {
        if progress.phase == "enumerating"
            && progress.fraction > share
            && !has_slept.swap(true, Relaxed)
        {
            std::thread::sleep(NAP);
        }
        let is_saved = has_slept.load(Relaxed)
            && !fs::read_to_string(&path).unwrap_or_default().contains("cursor\n");
        if is_saved && path.exists() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }));
    options
}

#[test]
fn a_list_that_was_cut_short_is_whole_when_resumed() {
    let (lattice, norm) = (challenge(1, 40), 3_500_000.into());
    for count in [false, true] {
        let folder = TempDir::new().unwrap();
        let (path, mut options) = (folder.path().join("work"), EnumerateOptions::default());
        options.count = count;
        let sorted = |answer: ortholat::Enumeration| {
            let mut vectors = answer.vectors.as_ref().map(points).unwrap_or_default();
            vectors.sort();
            (answer.count, answer.complete, vectors)
        };
        let whole = sorted(enumerate(&lattice, &norm, &options).unwrap());
        assert!(whole.0 > 100);
        (options.search, options.common) = (keeping(&path), cut_short(0.2, &path));
        assert_eq!(enumerate(&lattice, &norm, &options).unwrap_err(), Error::Cancelled);
        options.common = Options::default();
        // The second time, all is done.
        for _ in 0..2 {
            assert_eq!(sorted(enumerate(&lattice, &norm, &options).unwrap()), whole);
        }
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

#[test]
fn a_count_in_tiers_gets_on_in_slices_of_time() {
    let folder = TempDir::new().unwrap();
    let lattice =
        Matrix::from_entries(4, 4, [(0, 0, 1), (1, 1, 1), (2, 2, 1), (3, 3, 100)]).unwrap();
    let (path, mut options) = (folder.path().join("work"), EnumerateOptions::default());
    options.count = true;
    let whole = enumerate(&lattice, &250_000.into(), &options).unwrap().count;
    options.search = keeping(&path);
    let mut slices = (0..).map(|k| {
        options.search.time_limit = Some(Duration::from_secs_f64(1e-3 * 1.2f64.powi(k)));
        let answer = enumerate(&lattice, &250_000.into(), &options).unwrap();
        (answer, fs::read_to_string(&path).unwrap().contains("cursor 3 4"))
    });
    let (answer, has_cursor) = slices.find(|(answer, _)| answer.complete).unwrap();
    assert_eq!((answer.count, has_cursor), (whole, true));
}

#[test]
fn proofs_go_on_where_they_were_cut_short() {
    let (folder, lattice) = (TempDir::new().unwrap(), challenge(2, 48));
    let (path, mut options) = (folder.path().join("svp"), SvpOptions::default());
    let whole = svp(&lattice, &options).unwrap();
    (options.search, options.common) = (keeping(&path), cut_short(0.1, &path));
    assert_eq!(svp(&lattice, &options).unwrap_err(), Error::Cancelled);
    options.common = Options::default();
    let resumed = svp(&lattice, &options).unwrap();
    assert!(
        resumed.proved
            && resumed.vector == whole.vector
            && !resumed.report.route.contains(&"sieve")
    );

    let targets = matrix(&Random::new(2).rows(2, 48, 8));
    let (path, mut options) = (folder.path().join("cvp"), CvpOptions::default());
    let whole = cvp(&lattice, &targets, &options).unwrap();
    (options.search, options.common) = (keeping(&path), cut_short(0.55, &path));
    assert_eq!(cvp(&lattice, &targets, &options).unwrap_err(), Error::Cancelled);
    options.common = Options::default();
    let resumed = cvp(&lattice, &targets, &options).unwrap();
    assert!(resumed.proved && resumed.vectors == whole.vectors);
}

#[test]
fn with_no_time_the_best_so_far_is_undecided() {
    let (folder, lattice) = (TempDir::new().unwrap(), challenge(3, 46));
    let mut search = SearchOptions::default();
    search.time_limit = Some(Duration::ZERO);
    let mut options = (
        SvpOptions::default(),
        CvpOptions::default(),
        EnumerateOptions::default(),
        BkzOptions::default(),
    );
    (options.0.search, options.1.search, options.2.search) =
        (search.clone(), search.clone(), search.clone());
    let shortest = svp(&lattice, &options.0).unwrap();
    assert!(
        shortest.status == SearchStatus::Undecided && !shortest.proved && shortest.vector.is_some()
    );
    let closest = cvp(&lattice, &matrix(&Random::new(3).rows(2, 46, 30)), &options.1).unwrap();
    assert!(closest.status == SearchStatus::Undecided && !closest.proved);
    assert!(closest.distances_squared.iter().all(|own| *own < 100_000_000.into()));
    assert!(!enumerate(&lattice, &3_500_000.into(), &options.2).unwrap().complete);

    search.checkpoint = Some(folder.path().join("work"));
    options.3.search = search;
    let stopped = bkz(&lattice, 20, &options.3).unwrap();
    options.3.search.time_limit = None;
    let resumed = bkz(&lattice, 20, &options.3).unwrap();
    assert_eq!((stopped.status, resumed.status), (SearchStatus::Undecided, SearchStatus::Found));
    assert!(
        resumed.report.route.contains(&"checkpoint")
            && resumed.report.slope() < stopped.report.slope()
    );
}

#[test]
fn a_file_that_is_not_this_jobs_is_refused_and_kept() {
    let (folder, lattice) = (TempDir::new().unwrap(), challenge(4, 12));
    let (path, mut options) = (folder.path().join("work"), SvpOptions::default());
    options.search = keeping(&path);
    svp(&lattice, &options).unwrap();
    let good = fs::read(&path).unwrap();
    let refuses = |lattice: &Matrix, options: &SvpOptions, content: &[u8], reason: &str| {
        fs::write(&path, content).unwrap();
        let error = svp(lattice, options).unwrap_err();
        assert!(
            matches!(error, Error::Checkpoint(_)) && error.to_string().contains(reason),
            "{error}"
        );
        assert_eq!(fs::read(&path).unwrap(), content);
    };
    refuses(&challenge(5, 12), &options, &good, "another input");
    refuses(&lattice, &options, b"[[1 2]]", "not a checkpoint");
    for at in (1..good.len()).step_by(7) {
        refuses(&lattice, &options, &good[..at], "damaged");
        let mut changed = good.clone();
        changed[at] ^= 1;
        refuses(&lattice, &options, &changed, "damaged");
    }
    options.goal = Some((-1).into());
    refuses(&lattice, &options, &good, "another input");
    (options.goal, options.likely) = (None, true);
    refuses(&lattice, &options, &good, "another input");
    options.search = keeping(&folder.path().join("no/folder"));
    assert!(svp(&lattice, &options).unwrap_err().to_string().contains("cannot be written"));
}

/// Files that format 1 wrote in the middle of each job. The expected values are fplll's.
#[test]
fn stored_checkpoints_keep_opening() {
    let folder = TempDir::new().unwrap();
    let stored = |name: &str| {
        let path = folder.path().join(name);
        fs::copy(
            Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/checkpoints").join(name),
            &path,
        )
        .unwrap();
        keeping(&path)
    };
    let text = include_bytes!("../data/checkpoints/lattice.txt");
    let lattice = ortholat::read_matrix(text, &Default::default()).unwrap().matrix;
    let mut options = (
        SvpOptions::default(),
        CvpOptions::default(),
        EnumerateOptions::default(),
        BkzOptions::default(),
    );
    (options.0.search, options.1.search) = (stored("svp.1"), stored("cvp.1"));
    (options.2.search, options.3.search) = (stored("enumerate.1"), stored("bkz.1"));
    let shortest = svp(&lattice, &options.0).unwrap();
    assert_eq!((shortest.norm_squared, shortest.proved), (Some(719.into()), true));
    let closest =
        cvp(&lattice, &Matrix::from_rows([Vec::from_iter(0..48)]).unwrap(), &options.1).unwrap();
    assert_eq!((closest.distances_squared, closest.proved), (vec![685.into()], true));
    let listed = enumerate(&lattice, &805.into(), &options.2).unwrap();
    assert_eq!((listed.count, listed.vectors.unwrap().nrows() as u64), (4, 4));
    assert!(bkz(&lattice, 40, &options.3).unwrap().report.route.contains(&"checkpoint"));
}
