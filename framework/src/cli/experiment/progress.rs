//! Shows how far an experiment has come.

use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::design::Job;
use super::record::Record;
use crate::cli::application::Application;
use crate::cli::terminal::note;

/// A bar on a terminal, and else a line for each run.
pub(super) struct Progress {
    bar: ProgressBar,
    started: Instant,
    runs: usize,
    made: usize,
    failed: usize,
    /// The estimated [`work`] of the runs made so far, and of all runs.
    work_done: f64,
    all_work: f64,
}

/// A rough estimate of the seconds that a run takes, summed over its threads.
fn work<A: Application>(job: &Job<A>) -> f64 {
    let limits = job.limits();
    let by_count = limits.iterations.map(|count| count as f64 * 1e-5);
    limits.seconds.or(by_count).unwrap_or_default().max(1e-3) * limits.threads as f64
}

impl Progress {
    pub(super) fn new<A: Application>(jobs: &[Job<A>]) -> Self {
        let style = ProgressStyle::with_template("{elapsed:>3} [{bar:28}] {pos}/{len} {wide_msg}")
            .expect("the template is valid");
        let bar = ProgressBar::new(jobs.len() as u64).with_style(style.progress_chars("=> "));
        bar.enable_steady_tick(Duration::from_secs(1));
        Self {
            bar,
            started: Instant::now(),
            runs: jobs.len(),
            made: 0,
            failed: 0,
            work_done: 0.0,
            all_work: jobs.iter().map(work).sum(),
        }
    }

    pub(super) fn count<A: Application>(&mut self, job: &Job<A>, record: &Record) {
        self.made += 1;
        self.work_done += work(job);
        let seconds = self.started.elapsed().as_secs_f64() * (self.all_work / self.work_done - 1.0);
        let left = HumanDuration(Duration::from_secs_f64(seconds.clamp(0.0, 1e12)));
        let run = format!("{}, {}, seed {}", record.instance, record.schedule, record.seed);
        if let Some(error) = &record.error {
            self.failed += 1;
            self.bar.suspend(|| note(format_args!("failed: {run}: {error}")));
        } else if self.bar.is_hidden() {
            note(format_args!("{}/{} {run}; {left} left", self.made, self.runs));
        }
        self.bar.inc(1);
        self.bar.set_message(format!("{left} left"));
    }

    /// Clears the bar, and returns how many runs were made and how many of those failed.
    pub(super) fn finish(self) -> (usize, usize) {
        self.bar.finish_and_clear();
        (self.made, self.failed)
    }
}
