//! One progress bar on standard error. It shows only on a terminal, and only for long work.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const DELAY: Duration = Duration::from_millis(500);

/// The terminal is shared by the whole process, and so is the bar that is on it.
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Erases itself when dropped.
pub struct Progress {
    bar: ProgressBar,
    started: Instant,
    due: std::sync::Once,
}

impl Progress {
    /// For reading an input, whose length may be unknown.
    pub fn bytes(length: Option<u64>) -> Self {
        let template = match length {
            Some(_) => "{wide_bar} {bytes}/{total_bytes}, {bytes_per_sec}, {eta} left",
            None => "{spinner} {bytes}, {bytes_per_sec}, {elapsed}",
        };
        Self::new(length, template)
    }

    /// For a search: shows the count, then `unit`, such as "queries", then the status.
    pub fn counter(unit: &'static str) -> Self {
        let progress = Self::new(None, "{spinner} {elapsed} {human_pos} {prefix} {wide_msg}");
        progress.bar.set_prefix(unit);
        progress
    }

    fn new(length: Option<u64>, template: &str) -> Self {
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        let bar = ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden());
        Self {
            bar: bar.with_style(style),
            started: Instant::now(),
            due: std::sync::Once::new(),
        }
    }

    /// Says how much is done. It reads the clock, so leave it out of the innermost loops.
    pub fn set(&self, done: u64) {
        self.bar.set_position(done);
        if self.started.elapsed() >= DELAY {
            self.due.call_once(|| self.show());
        }
    }

    /// Says what is being done.
    pub fn status(&self, text: impl Into<String>) {
        self.bar.set_message(text.into());
    }

    fn show(&self) {
        let target = ProgressDrawTarget::stderr();
        if !target.is_hidden() {
            self.bar.set_draw_target(target);
            self.bar.enable_steady_tick(Duration::from_millis(100));
            *shown() = Some(self.bar.clone());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        clear();
    }
}

fn shown() -> MutexGuard<'static, Option<ProgressBar>> {
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes the bar off the terminal while `write` runs.
pub fn suspend<T>(write: impl FnOnce() -> T) -> T {
    let bar = shown().clone();
    match bar {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// Takes the bar off the terminal for good.
pub fn clear() {
    if let Some(bar) = shown().take() {
        bar.finish_and_clear();
        bar.set_draw_target(ProgressDrawTarget::hidden());
    }
}
