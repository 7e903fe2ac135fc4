//! The charts of an analysis.

use super::chart::{BLUE, Chart, GREEN, GREY, ORANGE, PINK, RED, SKY, Series, Stroke};
use crate::analysis::{Analysis, potential};

pub(super) const POSITION: &str = "position i in the basis";
pub(super) const LOG_NORM: &str = "log₂ of the i-th Gram–Schmidt norm";

/// About the most swaps at which a curve is evaluated.
const SAMPLES: usize = 400;

/// About the most potentials drawn in the background.
const BACKGROUND_CURVES: usize = 12;

/// The basis after some number of swaps.
struct Moment {
    swaps: usize,
    log_norms: Vec<f64>,
    ranks: Vec<usize>,
}

/// The start, then about `count` evenly spaced moments, of which the last is the end.
fn moments(analysis: &Analysis, count: usize) -> Vec<Moment> {
    let history = &analysis.history;
    let moment = |swaps, log_norms: &[f64], ranks: &[usize]| Moment {
        swaps,
        log_norms: log_norms.to_vec(),
        ranks: ranks.to_vec(),
    };
    let (total, mut swaps) = (history.steps.len(), 0);
    let later = history.replay(|_, log_norms, ranks| {
        swaps += 1;
        let due = swaps * count / total > (swaps - 1) * count / total;
        due.then(|| moment(swaps, log_norms, ranks))
    });
    std::iter::once(moment(0, &history.log_norms, &history.ranks)).chain(later.flatten()).collect()
}

/// The whole profile at five moments, and the small norms alone, which the large ones flatten.
pub(super) fn profiles(analysis: &Analysis) -> Vec<Chart> {
    let small = analysis.history.ranks.len().saturating_sub(analysis.split);
    let mut all = Chart::new("Gram–Schmidt profile", POSITION, LOG_NORM);
    let mut detail = Chart::new(
        format!("The {small} small norms alone"),
        "order of position among the small norms",
        "log₂ of the Gram–Schmidt norm",
    );
    let moments = moments(analysis, 4);
    for (at, moment) in moments.iter().enumerate() {
        let (label, colour, stroke) = match at {
            0 => ("input".into(), RED, Stroke::Beaded),
            _ if at + 1 == moments.len() => ("output".into(), BLUE, Stroke::Beaded),
            _ => (format!("swap {}", moment.swaps), [ORANGE, GREEN, SKY][at - 1], Stroke::Solid),
        };
        let ranked = moment.log_norms.iter().zip(&moment.ranks);
        let lows: Vec<f64> = ranked.filter(|(_, rank)| **rank < small).map(|(x, _)| *x).collect();
        all.add(Series::new(&label, colour, stroke, by_position(&moment.log_norms)));
        detail.add(Series::new(label, colour, stroke, by_position(&lows)));
    }
    if small > 1 && analysis.split > 0 { vec![all, detail] } else { vec![all] }
}

/// Many potentials together, and the one for the split beside the fall that was promised.
pub(super) fn potentials(analysis: &Analysis) -> Vec<Chart> {
    let history = &analysis.history;
    let n = history.ranks.len();
    let k = analysis.split.max(1).min(n);
    let moments = moments(analysis, SAMPLES);
    let curve = |k: usize| -> Vec<(f64, f64)> {
        moments
            .iter()
            .map(|m| (m.swaps as f64, potential::value(&m.log_norms, &m.ranks, k)))
            .collect()
    };
    let above_end = |k: usize| {
        let points = curve(k);
        let end = points.last().map_or(0.0, |point| point.1);
        points.into_iter().map(|(x, y)| (x, y - end)).collect()
    };

    let mut all = Chart::new("Potentials", "swaps made", "potential above its final value (bits)");
    let others = (1..n).step_by(n.div_ceil(BACKGROUND_CURVES).max(1)).filter(|&other| other != k);
    let monotone = |k: &usize| analysis.potentials.get(k - 1).is_some_and(|p| p.monotone);
    let (kept, broken): (Vec<usize>, Vec<usize>) = others.partition(monotone);
    for (name, colour, group) in [("other k", GREY, kept), ("other k, not monotone", PINK, broken)]
    {
        for (at, other) in group.into_iter().enumerate() {
            let label = if at == 0 { name } else { "" };
            all.add(Series::new(label, colour, Stroke::Thin, above_end(other)));
        }
    }
    all.add(Series::new(format!("classical (k = {n})"), ORANGE, Stroke::Solid, above_end(n)));
    if k < n {
        all.add(Series::new(format!("k = {k}"), BLUE, Stroke::Solid, above_end(k)));
    }

    let mut one =
        Chart::new(format!("The potential for k = {k}"), "swaps made", "potential (bits)");
    let start = potential::value(&history.log_norms, &history.ranks, k);
    let promised = [0.0, history.steps.len() as f64].map(|x| (x, start - x * history.theta));
    let short = history.replay(|step, log_norms, ranks| {
        step.shortfalls.contains(&k).then(|| potential::value(log_norms, ranks, k))
    });
    let short = (1u64..).zip(short).filter_map(|(x, y)| Some((x as f64, y?))).collect();
    one.add(Series::new("measured", BLUE, Stroke::Solid, curve(k)));
    one.add(Series::new("promised fall", GREY, Stroke::Dashed, promised.to_vec()));
    one.add(Series::new("swap that fell short", RED, Stroke::Dots, short));
    vec![all, one]
}

pub(super) fn sweep(analysis: &Analysis) -> Chart {
    let mut chart = Chart::new("Swaps against the scale", "log₂ K (logarithmic axis)", "swaps");
    chart.logarithmic = true;
    let points = |keep: &dyn Fn(bool) -> bool| {
        let kept = analysis.sweep.iter().filter(|point| keep(point.found_kernel));
        kept.map(|point| (point.scale_bits as f64, point.swaps as f64)).collect()
    };
    let landmarks = [
        ("first found", ORANGE, analysis.first_found().map(|point| point.scale_bits as f64)),
        ("count settles", GREEN, analysis.settled().map(|point| point.scale_bits as f64)),
        ("provable", GREY, analysis.provable_bits),
    ];
    for (name, colour, bits) in landmarks {
        if let Some(bits) = bits {
            let label = format!("{name}: {bits:.0} bits");
            chart.add(Series::new(label, colour, Stroke::Rule, vec![(bits, 0.0)]));
        }
    }
    chart.add(Series::new("", GREY, Stroke::Thin, points(&|_| true)));
    chart.add(Series::new("kernel missed", RED, Stroke::Dots, points(&|found| !found)));
    chart.add(Series::new("kernel found", BLUE, Stroke::Dots, points(&|found| found)));
    chart
}

pub(super) fn by_position(values: &[f64]) -> Vec<(f64, f64)> {
    (1..).map(f64::from).zip(values.iter().copied()).collect()
}
