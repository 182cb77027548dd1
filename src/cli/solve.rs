use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::thread;
use std::time::{Duration, Instant};

use clap::Args;
use serde_json::json;
use shakedown_framework::setting::WallTime;
use shakedown_framework::{InputError, Run, Sequence, Statistics, Stop};
use shakedown_vrp::horizon::Replan;
use shakedown_vrp::{Cost, Plan, Report};

use super::interrupt::cancel_on_ctrl_c;
use super::output::{Output, PlanOutputs};
use super::problem::{PlanText, ProblemArgs};
use super::progress::Progress;
use super::summary::{Search, Summary, history, listed};
use super::{note, print, status_of};
use crate::schedules;

const DEFAULT_TIME: Duration = Duration::from_secs(10);

/// Search for the cheapest plan
///
/// Ctrl-C stops the search and writes the best plan so far.
#[derive(Args)]
#[command(
    after_help = "Example:\n  shakedown solve examples/furniture.yaml --time-limit 5s --output plan.json"
)]
pub(super) struct Solve {
    #[command(flatten)]
    problem: ProblemArgs,

    /// The schedule: a built-in name or a YAML file [default: `default`, or `replan` if --initial
    /// still serves most customers]
    #[arg(long, value_name = "NAME|FILE")]
    config: Option<PathBuf>,

    /// The seed of the random choices
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// Wall time from the program's start to its end, such as 10s or 2m [default: the schedule's, or 10s]
    #[arg(long, value_name = "TIME")]
    time_limit: Option<WallTime>,

    /// Iterations on each thread. Alone, it lifts the time limit and means one thread, so that the
    /// run is repeatable
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,

    /// Threads to search on [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: Option<u16>,

    /// A plan to start from, as .json or .sol. What it serves before the horizon is completed, and
    /// what no longer fits is planned anew
    #[arg(long, value_name = "PLAN")]
    initial: Option<PathBuf>,

    /// The price of moving a customer to another day or vehicle than in --initial [default: the
    /// objective's, or 0]
    #[arg(long, value_name = "PRICE", requires = "initial", value_parser = price)]
    stability: Option<Cost>,

    /// Write the plan to this .json, .sol, .csv, .xlsx, .geojson or .html file; may be repeated. Without it
    /// the routes are printed
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,

    /// Write what each operator did, and the cost over time, to this .json file
    #[arg(long, value_name = "FILE")]
    stats: Option<PathBuf>,

    /// Print what each operator did, and the cost over time
    #[arg(long, short)]
    verbose: bool,
}

impl Solve {
    pub(super) fn run(self, started: Instant) -> Result<ExitCode, InputError> {
        let (mut file, last) = match &self.initial {
            Some(path) => self
                .problem
                .read_with_plan(&PlanText::read(path)?)
                .map(|(file, last)| (file, Some((path, last))))?,
            None => (self.problem.read()?, None),
        };
        file.spec.objective.stability = self.stability.unwrap_or(file.spec.objective.stability);
        let replan = last.as_ref().map(|(path, last)| (path, Replan::new(&file.spec, last)));
        let start = match &replan {
            Some((path, replan)) => restore(path, replan)?,
            None => Plan::new(&file.problem),
        };
        file.problem = start.problem().clone();
        let is_resumed = 2 * start.unserved().len() < file.problem.customers().len();
        let usual = Path::new(if is_resumed { "replan" } else { "default" });
        let config = self.config.as_deref().unwrap_or(usual);
        let schedule = schedules::load(config)?;
        let (problem, mut inputs) = (&file.problem, self.problem.paths(&file));
        inputs.push(config);
        let outputs = PlanOutputs::new(&self.output, &file, &inputs)?;
        inputs.extend(self.output.iter().chain(&self.initial).map(PathBuf::as_path));
        let stats_file =
            self.stats.as_ref().map(|path| Output::new(path, &["json"], &inputs)).transpose()?;

        super::config::warn(config, &schedule, self.initial.is_none());

        let reading = started.elapsed();
        let (mut progress, mut statistics) = (Progress::new(), Statistics::default());
        let threads = self.threads();
        let mut run =
            Run::new(leaving_time(self.stop(schedule.stop()), started, outputs.time_needed()))
                .seed(self.seed)
                .threads(threads)
                .resumed(is_resumed)
                .started_at(started)
                .cancel_on(&cancel_on_ctrl_c())
                .observe(&mut progress);
        if self.verbose || stats_file.is_some() || outputs.has_page() {
            run = run.observe(&mut statistics);
        }
        let can_be_served =
            problem.customers().iter().any(|c| problem.allowed_route_count(c.id()) > 0);
        let outcome = match can_be_served {
            true => run.schedule(start, &schedule),
            false => run.search(start, |_| Sequence::new(Vec::new())),
        };
        drop(progress);

        let report = Report::of_run(&outcome, self.seed);
        let written = outputs.write(&report, Some(&statistics));
        // If the plan is in no file, printing it is all that keeps it.
        let with_routes = self.output.is_empty() || written.is_err();
        let changes = replan.as_ref().map(|(_, replan)| replan.changes(&outcome.best));
        let search = Some(Search { reading, whole: started.elapsed(), threads });
        print(Summary {
            file: &file,
            report: &report,
            search,
            changes: changes.as_ref(),
            with_routes,
        })?;
        if self.verbose {
            note(format_args!("\n{statistics}\n{}", history(&statistics).trim_end()));
        }
        if let Some(file) = stats_file {
            let (seconds, iterations) = (outcome.elapsed.as_secs_f64(), outcome.iterations);
            let Statistics { operators, history, .. } = statistics;
            let stats = json!({"version": 1, "seconds": seconds, "iterations": iterations, "threads": threads, "operators": operators, "history": history});
            file.write(format!("{stats:#}\n"))?;
        }
        let status = written.map(|()| status_of(&report));
        // The program ends here, and freeing a large problem piece by piece would overrun the limit.
        std::mem::forget(replan);
        std::mem::forget((report, outcome, file.spec, last));
        status
    }

    fn stop(&self, scheduled: Stop) -> Stop {
        let stop = self
            .iterations
            .map_or(scheduled, |count| scheduled.lift_time().after_iterations(count));
        match self.time_limit {
            Some(time) => stop.after(time.get()),
            None if stop.is_bounded() => stop,
            None => stop.after(DEFAULT_TIME),
        }
    }

    fn threads(&self) -> NonZeroUsize {
        let threads = match self.threads {
            Some(threads) => NonZeroUsize::new(threads.into()),
            None if self.iterations.is_some() && self.time_limit.is_none() => None,
            None => thread::available_parallelism().ok(),
        };
        threads.unwrap_or(NonZeroUsize::MIN)
    }
}

/// Ends the search early enough for the plan to be written within the time limit, but leaves it at least
/// a quarter of the time that is left.
fn leaving_time(stop: Stop, started: Instant, needed: Duration) -> Stop {
    let Some(limit) = stop.time() else { return stop };
    stop.after(limit - needed.min(limit.saturating_sub(started.elapsed()) / 4 * 3))
}

fn price(text: &str) -> Result<Cost, &'static str> {
    let price = text.parse().ok().filter(|price| (0.0..=1e9).contains(price));
    price.map(Cost::new).ok_or("expected a price from 0 to 1000000000")
}

fn restore(path: &Path, replan: &Replan) -> Result<Plan, InputError> {
    let (plan, repairs) = replan.start().map_err(|cause| InputError::new(path.display(), cause))?;
    if !repairs.is_empty() {
        note(format_args!("{}: not every stop could be kept:", path.display()));
        note(listed(repairs.iter(), usize::MAX).trim_end());
    }
    Ok(plan)
}
