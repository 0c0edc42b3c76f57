//! A progress bar on standard error, for a long run on a terminal.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::text::significant;

/// A run that is over within this time shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);
const LENGTH: u64 = 1000;

pub(super) struct Bar {
    trials: u64,
    until: Option<f64>,
    max_steps: Option<u128>,
    /// `None` unless there is a terminal.
    began: Option<Instant>,
    shown: OnceLock<ProgressBar>,
}

impl Bar {
    pub fn new(trials: u64, until: Option<f64>, max_steps: Option<u128>) -> Self {
        Self {
            trials,
            until,
            max_steps,
            began: io::stderr().is_terminal().then(Instant::now),
            shown: OnceLock::new(),
        }
    }

    fn bar(&self) -> Option<&ProgressBar> {
        self.began.filter(|began| began.elapsed() > PATIENCE)?;
        Some(self.shown.get_or_init(|| {
            let style = ProgressStyle::with_template("{elapsed:>4} [{bar:30}] {wide_msg}");
            let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
            ProgressBar::new(LENGTH).with_style(style).with_finish(ProgressFinish::AndClear)
        }))
    }

    /// A lone trial fills the bar as it nears its time limit or its budget.
    pub fn within_trial(&self, time: Option<f64>, steps: u128) {
        let Some(bar) = self.bar() else { return };
        if self.trials > 1 {
            return bar.tick();
        }
        let by_time = time.zip(self.until).map_or(0.0, |(time, until)| time / until);
        let by_steps = self.max_steps.map_or(0.0, |most| steps as f64 / most as f64);
        let time = time.map_or_else(String::new, |time| format!(", time {}", significant(time, 4)));
        bar.set_position((by_time.max(by_steps) * LENGTH as f64) as u64);
        bar.set_message(format!("{} steps{time}", significant(steps as f64, 3)));
    }

    pub fn trials_done(&self, done: u64) {
        if let Some(bar) = self.bar().filter(|_| self.trials > 1) {
            bar.set_position(done * LENGTH / self.trials);
            bar.set_message(format!("{done} of {} trials", self.trials));
        }
    }

    /// Takes the bar off the screen while `print` runs.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        match self.shown.get() {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn clear(&self) {
        if let Some(bar) = self.shown.get() {
            bar.finish_and_clear();
        }
    }
}
