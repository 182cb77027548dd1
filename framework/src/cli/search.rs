//! The search of a `solve` command: its flags, progress bar, signals and statistics.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use clap::Args;
use serde_json::json;

use super::application::Application;
use super::interrupt::cancel_on_signals;
use super::output::Output;
use super::progress::Progress;
use super::terminal::note;
use crate::setting::WallTime;
use crate::{InputError, Outcome, Run, Statistics, Stop};

const DEFAULT_TIME: Duration = Duration::from_secs(10);

/// The flags that every `solve` has.
#[derive(Args)]
pub struct SearchArgs {
    /// The seed of the random choices
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,

    /// Wall time from the program's start to its end, such as 10s or 2m [default: the schedule's, or 10s]
    #[arg(long, value_name = "TIME")]
    time_limit: Option<WallTime>,

    /// Iterations on each thread. Alone, it lifts the time limit and means one thread, so that the
    /// run is repeatable
    #[arg(long, value_name = "N", value_parser = whole_number)]
    iterations: Option<u64>,

    /// Threads to search on [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: Option<u16>,

    /// Write what each operator did, and the cost over time, to this .json file
    #[arg(long, value_name = "FILE")]
    stats: Option<PathBuf>,

    /// Print what each operator did, and the cost over time
    #[arg(long, short)]
    verbose: bool,
}

fn whole_number(text: &str) -> Result<u64, &'static str> {
    let with_exponent = || {
        text.parse()
            .ok()
            .filter(|number: &f64| number.fract() == 0.0 && (0.0..9e18).contains(number))
    };
    text.parse()
        .ok()
        .or_else(|| Some(with_exponent()? as u64))
        .ok_or("expected a whole number, such as 500 or 1e6")
}

/// What a user has said about a search's budget.
#[derive(Clone, Copy)]
pub struct Limits {
    /// Wall time.
    pub time: Option<Duration>,
    /// Iterations on each thread.
    pub iterations: Option<u64>,
    /// How many threads to search on.
    pub threads: Option<NonZeroUsize>,
}

impl Limits {
    /// The schedule's limits, as these change them.
    pub fn stop(self, scheduled: Stop) -> Stop {
        let stop = self
            .iterations
            .map_or(scheduled, |count| scheduled.lift_time().after_iterations(count));
        match self.time {
            Some(time) => stop.after(time),
            None if stop.is_bounded() => stop,
            None => stop.after(DEFAULT_TIME),
        }
    }

    /// All cores, unless iterations alone are limited: such a run is meant to be repeatable.
    pub fn threads(self) -> NonZeroUsize {
        let is_repeatable = self.iterations.is_some() && self.time.is_none();
        let cores = || thread::available_parallelism().ok().filter(|_| !is_repeatable);
        self.threads.or_else(cores).unwrap_or(NonZeroUsize::MIN)
    }
}

impl SearchArgs {
    fn limits(&self) -> Limits {
        let threads = self.threads.and_then(|count| NonZeroUsize::new(count.into()));
        Limits { time: self.time_limit.map(WallTime::get), iterations: self.iterations, threads }
    }

    /// The schedule's limits, as the flags change them.
    pub fn stop(&self, scheduled: Stop) -> Stop {
        self.limits().stop(scheduled)
    }

    /// Checks that the statistics can be written, and would not overwrite one of the command's `files`.
    pub fn prepare(&self, files: &[&Path]) -> Result<Search, InputError> {
        let file =
            self.stats.as_ref().map(|path| Output::new(path, &["json"], files)).transpose()?;
        let statistics = (self.verbose || file.is_some()).then(Statistics::default);
        Ok(Search {
            seed: self.seed,
            threads: self.limits().threads(),
            statistics,
            verbose: self.verbose,
            file,
        })
    }
}

/// A search as the flags ask for it.
pub struct Search {
    seed: u64,
    /// How many threads it has.
    pub threads: NonZeroUsize,
    /// The statistics, if a flag asks for them.
    pub statistics: Option<Statistics>,
    verbose: bool,
    file: Option<Output>,
}

impl Search {
    /// Calls `search` with a run that has a progress bar and heeds signals. Its time counts from `started`.
    pub fn run<A: Application, T>(
        &mut self,
        stop: Stop,
        started: Instant,
        search: impl FnOnce(Run<A::Solution>) -> T,
    ) -> T {
        let mut progress = Progress::<A>::new();
        let run = Run::new(stop).seed(self.seed).threads(self.threads).started_at(started);
        let run = run.cancel_on(&cancel_on_signals()).observe(&mut progress);
        search(self.statistics.iter_mut().fold(run, |run, statistics| run.observe(statistics)))
    }

    /// Prints and writes the statistics, as far as the flags ask for that.
    pub fn report<S>(&self, outcome: &Outcome<S>) -> Result<(), InputError> {
        let Some(statistics @ Statistics { operators, steps, history, .. }) = &self.statistics
        else {
            return Ok(());
        };
        if self.verbose {
            note(format_args!("\n{statistics}\n{}", milestones(statistics).trim_end()));
        }
        let Some(file) = &self.file else { return Ok(()) };
        let (seconds, iterations) = (outcome.elapsed.as_secs_f64(), outcome.iterations);
        let stats = json!({"version": 1, "seconds": seconds, "iterations": iterations, "threads": self.threads, "operators": operators, "steps": steps, "history": history});
        file.write(format!("{stats:#}\n"))
    }
}

/// The best cost at about ten points of a run.
fn milestones(statistics: &Statistics) -> String {
    let (all, mut text) =
        (&statistics.history, format!("{:>9} {:>11} {:>13}\n", "seconds", "iterations", "best"));
    let step = all.len().div_ceil(10).max(1);
    for point in all.iter().rev().step_by(step).rev() {
        let seconds = point.elapsed.as_secs_f64();
        let note = match point {
            _ if point.infeasible => "  (infeasible)",
            _ if point.complete => "",
            _ => "  (incomplete)",
        };
        text += &format!("{seconds:>9.3} {:>11} {:>13.3}{note}\n", point.iterations, point.cost);
    }
    text
}
