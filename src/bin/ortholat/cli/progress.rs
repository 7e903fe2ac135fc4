//! The progress bar. The job's own threads draw it from the hook, so no thread waits for it.

use std::{
    io::IsTerminal,
    ops::ControlFlow,
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use indicatif::{ProgressBar, ProgressStyle};
use ortholat::{Hook, Progress};

const SILENCE: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
const STEPS: u64 = 1000;

static DISPLAY: Mutex<Option<Display>> = Mutex::new(None);

pub struct Display {
    bar: Option<ProgressBar>,
    next_draw: Instant,
    latest: Option<Progress>,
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
        Self { bar: None, next_draw: now + SILENCE, latest: None, origin: (now, 0.0) }
    }

    fn update(&mut self, progress: &Progress) {
        let now = Instant::now();
        let continues = self.latest.replace(*progress).is_some_and(|latest| {
            latest.phase == progress.phase && progress.fraction >= self.origin.1
        });
        if !continues {
            self.origin = (now, progress.fraction);
        }
        if now < self.next_draw {
            return;
        }
        self.next_draw = now + REDRAW;
        let gained = progress.fraction - self.origin.1;
        let left = (now - self.origin.0).as_secs_f64() * (1.0 - progress.fraction) / gained;
        let estimate = if gained > 0.0 { time_left(left) } else { "estimating".into() };
        let bar = self.bar.get_or_insert_with(new_bar);
        bar.update(|state| state.set_pos((progress.fraction * STEPS as f64) as u64));
        bar.set_message(format!("{}, {estimate}", progress.phase));
    }
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("[{bar:24}] {percent:>3}% {wide_msg}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(STEPS).with_style(style.progress_chars("=> "))
}

fn time_left(seconds: f64) -> String {
    match seconds {
        ..90.0 => format!("about {:.0} s left", seconds.ceil()),
        ..5400.0 => format!("about {:.0} min left", seconds / 60.0),
        _ => format!("about {:.0} h left", seconds / 3600.0),
    }
}
