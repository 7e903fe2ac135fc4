//! Exact vectors that follow the work on windows of their picture, once a sweep.

use std::ops::Range;

use crate::{
    Integer, Result,
    arith::{IntMatrix, Planes, float::largest},
    job::{context::Context, parallel},
    reduce::{
        doubles::{
            follower::multiply,
            gso::{EXACT_LIMIT, Gso, State},
            sweep::{self, Goal},
        },
        drivers::{
            halt::{Step, unless_stalled},
            rounds::{picture::Picture, round::Rounds, vectors::Vectors},
        },
        thresholds::FINISHING_RISE,
    },
    search::window::Window,
};

/// Between sweeps, only what the windows left badly out of order is mended.
const MENDING: Goal = Goal { delta: 0.9, complete: false };

pub(crate) struct Workbench<'a> {
    vectors: Vectors,
    rounds: Rounds<'a>,
    /// That of the vectors as they are; none if rounds have stalled.
    picture: Option<Picture>,
    profile: Vec<f64>,
}

impl<'a> Workbench<'a> {
    /// For reduced `rows`, measured in their first `width` columns.
    pub fn new(rows: &IntMatrix, width: usize, ctx: &'a Context) -> Result<Self> {
        let part = |columns: Range<usize>| Planes::from_columns(rows, &Vec::from_iter(columns));
        let vectors =
            Vectors { carried: part(width..rows.ncols()), ..Vectors::plain(part(0..width)) };
        let mut bench =
            Self { vectors, rounds: Rounds::new(ctx), picture: None, profile: Vec::new() };
        unless_stalled(bench.look())?;
        Ok(bench)
    }

    fn look(&mut self) -> Step<()> {
        let factor = self.rounds.factor(&self.vectors, 0);
        let picture = self.rounds.picture(&self.vectors, 0, factor.as_ref(), FINISHING_RISE)?;
        self.profile = picture.profile().to_vec();
        self.picture = Some(picture);
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.vectors.len()
    }

    pub fn profile(&self) -> &[f64] {
        &self.profile
    }

    /// Whether nothing more can be done.
    pub fn is_stalled(&self) -> bool {
        self.picture.is_none()
    }

    pub fn rows(&self) -> IntMatrix {
        self.vectors.heavy.to_int().beside(self.vectors.carried.to_int())
    }

    pub fn first_row(&self) -> Vec<Integer> {
        [self.vectors.heavy.row(0), self.vectors.carried.row(0)].concat()
    }

    /// Has `work` improve each of the disjoint `windows`, cut at any walls. It is also given the window's start, and
    /// the squared norm of the first vector of all in the units of a window that starts there.
    pub fn improve(
        &mut self,
        windows: Vec<Range<usize>>,
        work: impl Fn(&mut Window, usize, f64) -> Result<()> + Sync,
    ) -> Result<()> {
        let ctx = self.rounds.ctx;
        // `Rounds::picture` ends this if rounds stop making progress.
        while let Some(mut picture) = self.picture.take() {
            sweep::reduce(&mut picture.gso, MENDING, ctx)?;
            let is_clear = picture.gso.state == State::Working;
            if is_clear {
                improve(&mut picture.gso, &windows, &work)?;
                self.rounds.restart();
            }
            ctx.record(|report| report.swaps += picture.gso.swaps);
            unless_stalled(self.vectors.apply(picture.transform()).and_then(|_| self.look()))?;
            if is_clear {
                break;
            }
        }
        Ok(())
    }
}

fn improve(
    gso: &mut Gso,
    windows: &[Range<usize>],
    work: impl Fn(&mut Window, usize, f64) -> Result<()> + Sync,
) -> Result<()> {
    let mut parts: Vec<Range<usize>> = Vec::new();
    for window in windows {
        let walls = (window.start + 1..window.end).filter(|&i| gso.ratios[i].is_infinite());
        let mut start = window.start;
        parts.extend(walls.chain([window.end]).map(|end| std::mem::replace(&mut start, end)..end));
    }
    parts.retain(|part| part.len() > 1);
    // The threads end together if the short windows come last.
    parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
    let improved = parallel::map(parts.len() > 1, &parts, |part| {
        let mu = gso.mu().submatrix(part.start, part.start, part.len(), part.len());
        let mut window = Window::new(mu, &gso.ratios[part.clone()]);
        work(&mut window, part.start, gso.ratios[0].recip())?;
        Ok((window.transform(), window.swaps))
    });
    for (part, outcome) in parts.iter().zip::<Vec<Result<_>>>(improved) {
        let (steps, swaps) = outcome?;
        gso.swaps += swaps;
        let rows = gso.parts().0.subrows_mut(part.start, part.len());
        if part.len() as f64 * largest(steps.view()) * largest(rows.as_ref()) <= EXACT_LIMIT {
            multiply(rows, steps.view());
        }
    }
    Ok(())
}
