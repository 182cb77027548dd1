use std::any::Any;
use std::collections::{BTreeMap, HashSet};
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::sync::{Mutex, mpsc};
use std::time::{Duration, Instant};
use std::{fs, thread};

use clap::Args;
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use serde_json::{Map, Value, json};

use super::design::{Design, DesignArgs, Job};
use super::record::{Measured, Record};
use crate::cli::application::{Application, Opened, Verified};
use crate::cli::interrupt::cancel_on_signals;
use crate::cli::terminal::{note, print};
use crate::document::Version;
use crate::{Cancel, InputError, Observer, Run, Solution, Statistics, Status};

/// Make the runs that have no result yet
///
/// Each is checked and saved as it ends, so an experiment that was stopped goes on where it was.
#[derive(Args)]
#[command(after_help = "Example:\n  {program} experiment run {experiment}")]
pub(super) struct RunAll {
    #[command(flatten)]
    design: DesignArgs,
    /// The cores to keep busy [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    cores: Option<u16>,
    /// Make only the I-th of N parts of the runs, counted from 1
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = shard)]
    shard: (usize, usize),
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers =
        text.split_once('/').and_then(|(own, all)| own.parse().ok().zip(all.parse().ok()));
    numbers
        .filter(|&(own, all)| 1 <= own && own <= all)
        .ok_or("expected I/N, like 2/8, with I from 1 to N")
}

/// The runs of each shard that has any. They are dealt out schedule by schedule, so that none has a
/// machine to itself.
pub(super) fn shards<A: Application>(design: &Design<A>, count: usize) -> Vec<Vec<Job<'_, A>>> {
    let mut seen = HashSet::new();
    let mut jobs: Vec<_> =
        design.jobs().filter(|job| seen.insert(job.file(design))).enumerate().collect();
    jobs.sort_by_key(|(_, job)| job.order[1]);
    let mut dealt: Vec<_> = jobs.into_iter().zip(0..).collect();
    dealt.sort_by_key(|&((turn, _), card)| (card % count, turn));
    let hands = dealt.chunk_by(|a, b| a.1 % count == b.1 % count);
    hands.map(|hand| hand.iter().map(|&((_, job), _)| job).collect()).collect()
}

/// Runs with the same number of threads share the cores, and one such group follows the other.
pub(super) fn by_threads<'a, A: Application>(
    jobs: &[Job<'a, A>],
) -> BTreeMap<usize, Vec<Job<'a, A>>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    jobs.iter().for_each(|&job| groups.entry(job.limits().threads).or_default().push(job));
    groups
}

impl RunAll {
    pub(super) fn run<A: Application>(self) -> Result<ExitCode, InputError> {
        let design = self.design.read::<A>()?;
        let folder = design.folder.display();
        fs::create_dir_all(&design.folder)
            .map_err(|error| InputError::new(&folder, format_args!("cannot be made: {error}")))?;
        let is_done = |job: &Job<A>| {
            Record::read(&job.file(&design)).is_ok_and(|record| record.result.is_some())
        };
        let own = shards(&design, self.shard.1).into_iter().nth(self.shard.0 - 1);
        let (done, waiting): (Vec<_>, Vec<_>) = own.into_iter().flatten().partition(is_done);
        let cores = self.cores.map_or_else(
            || thread::available_parallelism().map_or(1, NonZeroUsize::get),
            usize::from,
        );

        let (cancel, mut progress) = (cancel_on_signals(), Progress::new(&waiting));
        for (threads, jobs) in by_threads(&waiting) {
            let (queue, (sender, records)) = (Mutex::new(jobs.into_iter()), mpsc::channel());
            let next = || queue.lock().ok()?.next().filter(|_| !cancel.is_cancelled());
            thread::scope(|scope| {
                for sender in vec![sender; (cores / threads).max(1)] {
                    let cancel = &cancel;
                    scope.spawn(move || {
                        std::iter::from_fn(next)
                            .try_for_each(|job| sender.send((job, record(job, cancel))).ok())
                    });
                }
                // A run that Ctrl-C has cut short is no result.
                let mut whole = records.into_iter().filter(|_| !cancel.is_cancelled());
                whole.try_for_each(|(job, record)| {
                    record.write(&job.file(&design)).inspect_err(|_| cancel.cancel())?;
                    progress.count(&job, &record);
                    Ok(())
                })
            })?;
        }
        progress.bar.finish_and_clear();
        let (made, failed, left) = (progress.made, progress.failed, waiting.len() - progress.made);
        print(format_args!(
            "{made} runs made, of which {failed} failed; {} were there already, and {left} are left\nResults   {folder}\n",
            done.len()
        ))?;
        Ok(ExitCode::from(if left > 0 { 130 } else { u8::from(failed > 0) }))
    }
}

fn record<A: Application>(job: Job<A>, cancel: &Cancel) -> Record {
    let outcome = catch_unwind(AssertUnwindSafe(|| measure(job, cancel)))
        .unwrap_or_else(|panic| Err(said_by(&*panic)));
    let (error, (result, solution)) = (outcome.as_ref().err().cloned(), outcome.ok().unzip());
    Record {
        version: Version,
        instance: job.instance.name.as_str().into(),
        schedule: job.variant.name.as_str().into(),
        seed: job.seed,
        order: job.order,
        file: job.instance.path.to_string_lossy().as_ref().into(),
        round: job.instance.round.map(|round| json!(round)),
        problem: job.instance.digest.clone(),
        setup: job.variant.setup.clone(),
        search: job.variant.schedule.to_yaml(),
        budget: job.limits(),
        best_known: job.instance.best_known,
        result,
        error,
        solution: solution.unwrap_or_default(),
    }
}

fn said_by(panic: &(dyn Any + Send)) -> String {
    let text = panic
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(panic.downcast_ref::<&str>().copied());
    format!("it panicked: {}", text.unwrap_or("no reason was given"))
}

/// As with `solve`, the time includes reading the problem.
fn measure<A: Application>(
    job: Job<A>,
    cancel: &Cancel,
) -> Result<(Measured, Map<String, Value>), String> {
    let (started, limits, schedule) = (Instant::now(), job.limits(), &job.variant.schedule);
    let Opened { start, digest, waited, .. } =
        A::open(&job.instance.path, job.instance.round).map_err(|error| error.to_string())?;
    let stop = schedule.stop().lift_time().lift_iterations();
    let stop = limits.time().map_or(stop, |time| stop.after(time));
    let stop = limits.iterations.map_or(stop, |count| stop.after_iterations(count));

    let (mut statistics, mut left_out) = (Statistics::default(), u64::MAX);
    let mut watch = |best: &A::Solution, status: &Status| {
        if std::mem::replace(&mut left_out, best.rank().missing()) != left_out {
            statistics.history.clear();
        }
        statistics.on_best(best, status);
    };
    let run = Run::new(stop)
        .seed(job.seed)
        .threads(NonZeroUsize::new(limits.threads).unwrap_or(NonZeroUsize::MIN));
    let outcome = run
        .started_at(started + waited)
        .cancel_on(cancel)
        .observe(&mut watch)
        .try_schedule(start, schedule)
        .map_err(|error| error.to_string())?;

    if digest() != job.instance.digest {
        return Err("the instance has changed since the experiment began".to_owned());
    }
    let Verified { cost, missing: unserved, solution } = A::verify(&outcome.best)?;
    let history = statistics
        .history
        .iter()
        .map(|point| [point.elapsed.as_micros() as f64 / 1e6, point.cost])
        .collect();
    let seconds = outcome.elapsed.as_millis() as f64 / 1000.0;
    Ok((Measured { cost, unserved, seconds, iterations: outcome.iterations, history }, solution))
}

/// A bar on a terminal, and else a line for each run.
struct Progress {
    bar: ProgressBar,
    started: Instant,
    runs: usize,
    made: usize,
    failed: usize,
    /// That of the runs made, and of all.
    effort: (f64, f64),
}

/// In seconds on one core, roughly.
fn effort<A: Application>(job: &Job<A>) -> f64 {
    let limits = job.limits();
    let by_count = limits.iterations.map(|count| count as f64 * 1e-5);
    limits.seconds.or(by_count).unwrap_or_default().max(1e-3) * limits.threads as f64
}

impl Progress {
    fn new<A: Application>(jobs: &[Job<A>]) -> Self {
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
            effort: (0.0, jobs.iter().map(effort).sum()),
        }
    }

    fn count<A: Application>(&mut self, job: &Job<A>, record: &Record) {
        (self.made, self.effort.0) = (self.made + 1, self.effort.0 + effort(job));
        let seconds = self.started.elapsed().as_secs_f64() * (self.effort.1 / self.effort.0 - 1.0);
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
}
