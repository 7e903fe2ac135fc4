//! Every figure of a run, swap by swap.

use std::ops::ControlFlow;

use ortholat::{Analysis, AnalyzeOptions, Error, Hook, Matrix, Rational, Scale, analyze};

use crate::{
    inputs::{Random, as_lattice, assert_close, at_scale, counterexample, matrix, power, with},
    reference::{self, Rows, fraction, log4, potential},
};

fn assert_lemma_2_1(old: &[Rational], new: &[Rational], i: usize, delta: &Rational) {
    assert!((&new[i]).max(&new[i + 1]) <= (&old[i]).max(&old[i + 1]));
    assert!((&new[i]).min(&new[i + 1]) >= (&old[i]).min(&old[i + 1]));
    assert_eq!(&new[i] * &new[i + 1], &old[i] * &old[i + 1]);
    assert!(new[i] <= delta * &old[i]);
    assert_eq!((&new[..i], &new[i + 2..]), (&old[..i], &old[i + 2..]));
}

/// Returns the number of shortfalls.
fn assert_matches_reference(analysis: &Analysis, input: Rows, delta: &Rational) -> u64 {
    let n = input.len();
    let run = reference::lll(input, delta);
    assert_eq!(reference::rows(&analysis.basis), run.basis);
    assert_eq!(analysis.trace().map(|swap| swap.index).collect::<Vec<_>>(), run.swaps);
    assert_eq!(analysis.swaps, run.swaps.len() as u64);

    let potentials: Vec<Vec<Rational>> =
        run.norms.iter().map(|norms| (1..=n).map(|k| potential(norms, k)).collect()).collect();
    let mut short_swaps = vec![Vec::new(); n];
    for (t, swap) in analysis.trace().enumerate() {
        let (old, new) = (&run.norms[t], &run.norms[t + 1]);
        assert_lemma_2_1(old, new, swap.index, delta);
        for side in 0..2 {
            assert_close(swap.before[side], log4(&old[swap.index + side]));
            assert_close(swap.after[side], log4(&new[swap.index + side]));
        }
        for k in 1..=n {
            assert_close(swap.potentials[k - 1], log4(&potentials[t + 1][k - 1]));
            let short = &potentials[t][k - 1] * delta < potentials[t + 1][k - 1];
            assert_eq!(swap.shortfalls.contains(&k), short);
            short_swaps[k - 1].extend(short.then_some(t as u64 + 1));
        }
    }

    let last = run.swaps.len();
    let mut least = f64::INFINITY;
    assert_eq!(analysis.potentials.len(), n);
    for (at, found) in analysis.potentials.iter().enumerate() {
        let (start, end) = (log4(&potentials[0][at]), log4(&potentials[last][at]));
        let short = &short_swaps[at];
        assert_close(found.start, start);
        assert_close(found.end, end);
        assert_eq!((found.k, found.shortfalls), (at + 1, short.len() as u64));
        assert_eq!(found.first_shortfall, short.first().copied());
        assert_eq!((found.monotone, found.bound.is_some()), (short.is_empty(), short.is_empty()));
        if let Some(bound) = found.bound {
            assert_close(bound, (end - start) / log4(delta));
            least = least.min(bound);
        }
    }
    assert_eq!(analysis.bounds.potential, least);
    assert_eq!(Some(analysis.bounds.classical), analysis.potentials[n - 1].bound);

    for (profile, norms) in [(&analysis.before, &run.norms[0]), (&analysis.after, &run.norms[last])]
    {
        assert_eq!(profile.large, reference::split(norms, analysis.split).1);
        let (head, tail) = norms.split_at(n - analysis.split);
        assert_eq!(profile.separated, head.iter().all(|x| tail.iter().all(|y| x < y)));
        profile.log_norms.iter().zip(norms).for_each(|(x, y)| assert_close(*x, log4(y)));
    }
    short_swaps.iter().map(|swaps| swaps.len() as u64).sum()
}

#[test]
fn embeddings_match_the_reference() {
    let mut random = Random::new(1);
    let mut shortfalls = 0;
    for case in 0..120 {
        let equations = random.equations();
        let delta = fraction(["3/4", "3/4", "99/100", "26/100"][case % 4]);
        let scale = if case % 3 == 0 { Scale::Provable } else { power(random.below(8)) };
        let analysis = with(&equations, |options| {
            options.scale = scale;
            options.common.delta = delta.clone();
        });
        let input = reference::embedding(&equations, analysis.scale.as_ref().unwrap());
        shortfalls += assert_matches_reference(&analysis, input, &delta);
    }
    assert!(shortfalls > 0);
}

#[test]
fn lattices_with_fractions_and_ties_match_the_reference() {
    let mut random = Random::new(2);
    for case in 0..120 {
        let n = 1 + random.below(6);
        let mut rows = reference::rows(&random.matrix(n, n + case % 2, [1, 2, 10][case % 3]));
        if case % 5 == 0 {
            rows[0].iter_mut().for_each(|x| *x /= Rational::from(6));
        }
        let mut options = AnalyzeOptions::default();
        options.lattice = true;
        let answer = analyze(&Matrix::from_rows(rows.clone()).unwrap(), &options);
        if reference::orthogonalize(&rows).len() < n {
            assert!(matches!(answer, Err(Error::Invalid(_))));
        } else {
            assert_matches_reference(&answer.unwrap(), rows, &fraction("3/4"));
        }
    }
    let ties = matrix(&[[4, 0, 0, 0], [0, 2, 0, 0], [0, 0, 4, 0], [0, 0, 0, 2]]);
    assert_matches_reference(&as_lattice(&ties), reference::rows(&ties), &fraction("3/4"));
}

#[test]
fn the_last_potential_is_the_classical_one() {
    let analysis = at_scale(&Random::new(3).matrix(3, 12, 40), Scale::Provable);
    let classical = |logs: &[f64]| (1..=12).map(|i| (12 - i) as f64 * logs[i - 1]).sum();
    assert_close(analysis.potentials[11].start, classical(&analysis.before.log_norms));
    assert_close(analysis.potentials[11].end, classical(&analysis.after.log_norms));
}

#[test]
fn the_counterexample_raises_the_first_potential() {
    let analysis = as_lattice(&counterexample());
    let first = &analysis.potentials[0];
    assert_eq!(analysis.swaps, 1);
    assert_eq!(format!("{:.4} {:.4}", first.start, first.end), "-13.0000 -11.9993");
    assert_eq!((first.monotone, first.first_shortfall, first.bound), (false, Some(1), None));
    assert!(analysis.bounds.potential >= 1.0);
}

#[test]
fn the_swaps_do_not_depend_on_a_large_scale() {
    let equations = Random::new(4).matrix(3, 12, 40);
    let [short, long] = [2000, 20000].map(|bits| at_scale(&equations, power(bits)));
    assert_eq!(short.swaps, long.swaps);
    assert!(short.trace().zip(long.trace()).all(|(a, b)| a.index == b.index));
    assert_eq!(short.bounds.theorem, long.bounds.theorem);
    assert_close(short.bounds.potential, long.bounds.potential);
    assert!(long.bounds.classical > 9.0 * short.bounds.classical);
}

#[test]
fn a_sweep_places_its_landmarks_to_the_bit() {
    let equations = Random::new(5).matrix(2, 8, 24);
    let analysis = with(&equations, |options| options.sweep = true);
    let sweep = &analysis.sweep;
    assert!(sweep.is_sorted_by(|a, b| a.scale_bits < b.scale_bits));
    assert!(sweep[sweep.len() - 1].scale_bits as f64 >= 10.0 * analysis.provable_bits.unwrap());
    for point in sweep {
        let alone = at_scale(&equations, power(point.scale_bits));
        assert_eq!((alone.swaps, alone.found_kernel), (point.swaps, Some(point.found_kernel)));
    }
    let (found, settled) = (analysis.first_found().unwrap(), analysis.settled().unwrap());
    assert_eq!(at_scale(&equations, power(found.scale_bits - 1)).found_kernel, Some(false));
    assert_ne!(at_scale(&equations, power(settled.scale_bits - 1)).swaps, settled.swaps);
    assert!(sweep.iter().all(|p| p.scale_bits < settled.scale_bits || p.swaps == settled.swaps));
    let one_thread =
        with(&equations, |options| (options.sweep, options.common.threads) = (true, 1));
    assert_eq!(&one_thread.sweep, sweep);
}

#[test]
fn each_phase_reports_progress_and_can_be_cancelled() {
    let equations = Random::new(6).matrix(2, 8, 24);
    for phase in ["orthogonalizing", "reducing", "sweeping the scale"] {
        let mut options = AnalyzeOptions::default();
        options.sweep = true;
        options.common.hook = Some(Hook::new(move |progress| {
            let stop = progress.phase == phase && progress.fraction > 0.5;
            if stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }));
        assert_eq!(analyze(&equations, &options).unwrap_err(), Error::Cancelled);
    }
}

#[test]
fn bad_requests_are_refused() {
    let refusal = |matrix: &Matrix, change: fn(&mut AnalyzeOptions)| {
        let mut options = AnalyzeOptions::default();
        change(&mut options);
        analyze(matrix, &options).unwrap_err()
    };
    let small = counterexample();
    assert!(matches!(refusal(&small, |o| o.scale = Scale::Fixed(0.into())), Error::Invalid(_)));
    assert!(matches!(refusal(&small, |o| o.common.delta = Rational::ONE), Error::Invalid(_)));
    assert!(matches!(refusal(&small, |o| (o.lattice, o.sweep) = (true, true)), Error::Invalid(_)));
    assert!(matches!(refusal(&matrix(&[[1; 1001]]), |_| ()), Error::Limit(_)));
    assert!(matches!(refusal(&matrix(&[[1; 900]]), |o| o.scale = power(100_000)), Error::Limit(_)));
    assert!(matches!(refusal(&matrix(&[[1; 900]]), |o| o.scale = power(1 << 26)), Error::Limit(_)));
}
