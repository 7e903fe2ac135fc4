//! The progress bar. The job's own threads draw it from the hook, so no thread waits for it.

use std::{
    io::IsTerminal,
    ops::ControlFlow,
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use crate::{Hook, Progress};
use indicatif::{ProgressBar, ProgressStyle};

const SILENCE: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
const STEPS: u64 = 1000;

static DISPLAY: Mutex<Option<Display>> = Mutex::new(None);

pub struct Display {
    bar: Option<ProgressBar>,
    next_draw: Instant,
    phase: &'static str,
    /// When the fraction began to rise, and from what value.
    origin: (Instant, f64),
}

/// A hook that draws the bar, if standard error is a terminal.
pub fn hook() -> Option<Hook> {
    std::io::stderr().is_terminal().then(|| {
        Hook::new(|progress| {
            if let Ok(mut display) = DISPLAY.try_lock() {
                display.get_or_insert_with(Display::new).update(progress);
            }
            ControlFlow::Continue(())
        })
    })
}

/// Takes the bar off the screen.
pub fn clear() {
    drop(clear_and_hold());
}

/// Takes the bar off the screen, and keeps it off while the guard is held.
pub fn clear_and_hold() -> MutexGuard<'static, Option<Display>> {
    let mut display = DISPLAY.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(bar) = display.take().and_then(|display| display.bar) {
        bar.finish_and_clear();
    }
    display
}

impl Display {
    fn new() -> Self {
        let now = Instant::now();
        Self { bar: None, next_draw: now + SILENCE, phase: "", origin: (now, 0.0) }
    }

    fn update(&mut self, progress: &Progress) {
        let Some(message) = self.message(progress.phase, progress.fraction, Instant::now()) else {
            return;
        };
        let bar = self.bar.get_or_insert_with(|| new_bar().with_message(message.clone()));
        bar.update(|state| state.set_pos((progress.fraction * STEPS as f64) as u64));
        bar.set_message(message);
    }

    /// The text beside the bar, if it is time to draw. The estimate assumes a steady pace.
    fn message(&mut self, phase: &'static str, fraction: f64, now: Instant) -> Option<String> {
        if phase != self.phase || fraction < self.origin.1 {
            (self.phase, self.origin) = (phase, (now, fraction));
        }
        if now < self.next_draw {
            return None;
        }
        self.next_draw = now + REDRAW;
        let (spent, gained) = ((now - self.origin.0).as_secs_f64(), fraction - self.origin.1);
        let estimate = if gained > 0.0 {
            format!("about {} left", duration(spent * (1.0 - fraction) / gained))
        } else {
            format!("{} so far", duration(spent))
        };
        Some(format!("{phase}, {estimate}"))
    }
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("[{bar:24}] {percent:>3}% {wide_msg}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(STEPS).with_style(style.progress_chars("=> "))
}

pub fn duration(seconds: f64) -> String {
    match seconds {
        ..90.0 => format!("{:.0} s", seconds.ceil()),
        ..5400.0 => format!("{:.0} min", seconds / 60.0),
        ..3e5 => format!("{:.0} h", seconds / 3600.0),
        ..6e7 => format!("{:.0} days", seconds / 86_400.0),
        ..3e11 => format!("{:.0} years", seconds / 3.156e7),
        _ => format!("{:.0e} years", seconds / 3.156e7),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_estimate_follows_the_pace_of_the_phase_after_half_a_second() {
        let mut display = Display::new();
        let start = display.origin.0;
        let mut at = |milliseconds, phase, fraction| {
            display.message(phase, fraction, start + Duration::from_millis(milliseconds))
        };
        assert_eq!(at(0, "feeding", 0.0), None);
        assert_eq!(at(499, "feeding", 0.1), None);
        assert_eq!(at(1000, "feeding", 0.25).unwrap(), "feeding, about 3 s left");
        assert_eq!(at(1010, "proving", 0.0), None);
        assert_eq!(at(3010, "proving", 0.0).unwrap(), "proving, 2 s so far");
        assert_eq!(at(601_010, "proving", 0.5).unwrap(), "proving, about 10 min left");
    }
}
