use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Args;
use shakedown_framework::cli::parts::{SearchArgs, warn_about};
use shakedown_framework::{InputError, Stop, StopReason};
use shakedown_vrp::formats::PlanSource;
use shakedown_vrp::{Cost, Report};

use super::day::DayArgs;
use super::news::News;
use super::output::{PageArgs, PlanOutputs};
use super::problem::{ProblemArgs, warn_of};
use super::summary::{Search, Summary, lacks_first_plan, listed};
use super::{Routing, note, print, status_of};
use crate::job::{Extras, Standing, stability_price};
use crate::schedules;

/// Search for the cheapest plan
///
/// Ctrl-C stops the search and writes the best plan so far. Before the first plan is complete, it replaces
/// no file.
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

    /// A plan to start from, as .json, .sol, .csv or .xlsx. What it serves before the horizon is completed, and
    /// what no longer fits is planned anew
    #[arg(long, value_name = "PLAN")]
    initial: Option<PathBuf>,

    /// The price of moving a customer to another day or vehicle than in --initial [default: the
    /// objective's, or 0]
    #[arg(long, value_name = "PRICE", requires = "initial", value_parser = price)]
    stability: Option<Cost>,

    /// Write the plan to this .json, .sol, .csv, .xlsx, .geojson, .html or .vroom.json file; may be repeated. Without it
    /// the routes are printed
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,

    #[command(flatten)]
    pages: PageArgs,

    #[command(flatten)]
    search: SearchArgs,

    #[command(flatten)]
    day: DayArgs,
}

impl Solve {
    pub(super) fn run(self, started: Instant) -> Result<ExitCode, InputError> {
        // Reading the problem may mean a long wait for a road server, so bad flags are refused first.
        PlanOutputs::check_paths(&self.output, &self.pages)?;
        let replaces_files = self.output.iter().chain(&self.pages.sheets).any(|path| path.exists());
        let chosen = self.config.as_deref().map(schedules::load).transpose()?;
        let source = self.initial.as_deref().map(PlanSource::open).transpose()?;
        let mut standing = self.day.read(&self.problem, source.as_ref())?;
        let (started, spec) = (started + standing.file.waited(), &mut standing.file.spec);
        spec.objective.stability = self.stability.unwrap_or(spec.objective.stability);
        let path = self.initial.as_ref().unwrap_or(&self.problem.path);
        let start = standing.start(path, &mut warn_of)?;
        if !start.repairs.is_empty() {
            note(format_args!("{}: not every stop could be kept:", path.display()));
            note(listed(start.repairs.iter(), usize::MAX).trim_end());
        }
        let config = self.config.as_deref().unwrap_or(start.usual_schedule());
        let schedule = chosen.map_or_else(|| schedules::load(config), Ok)?;
        let Standing { file, plan: last, .. } = &standing;
        let mut inputs = self.problem.paths(file);
        inputs.extend([config].into_iter().chain(self.day.paths()));
        let outputs = PlanOutputs::new(&self.output, &self.pages, file, &inputs)?;
        inputs.extend(self.output.iter().chain(&self.initial).map(PathBuf::as_path));
        let mut search = self.search.prepare(&inputs)?;
        search.threads = standing.threads(search.threads);
        if outputs.has_page() {
            search.statistics.get_or_insert_default();
        }

        warn_about::<Routing>(config, &schedule, last.is_none());

        let reading = started.elapsed();
        let stop = self.search.stop(standing.stop(schedule.stop()));
        let stop = leaving_time(stop, started, outputs.time_needed());
        let outcome =
            search.run::<Routing, _>(stop, started, |run| start.search(run, &schedule))?;

        let report = Report::of_run(&outcome, self.search.seed);
        if outcome.stop_reason == StopReason::Cancelled
            && replaces_files
            && lacks_first_plan(&report, outcome.iterations)
        {
            let cause =
                "the search was stopped before its first plan was complete, so no file was written";
            return Err(InputError::new(self.problem.path.display(), cause));
        }
        let changes = start.changes(&outcome.best);
        let since = last.as_ref().zip(changes.as_ref());
        let (statistics, searching) = (search.statistics.as_ref(), started.elapsed() - reading);
        let extras = Extras { statistics, since, reading, searching, tiles: None };
        let written = outputs.write(&report, extras);
        // If the plan is in no file, printing it is all that keeps it.
        let with_routes = self.output.is_empty() || written.is_err();
        print(Summary {
            file,
            report: &report,
            search: Some(Search { reading, whole: started.elapsed(), threads: search.threads }),
            news: News { changes: changes.as_ref(), risks: &start.risks, unedited: None },
            with_routes,
        })?;
        search.report(&outcome)?;
        let status = written.map(|()| status_of(&report));
        // The program ends here, and freeing a large problem piece by piece would overrun the limit.
        std::mem::forget(start);
        std::mem::forget((report, outcome, standing));
        status
    }
}

/// Ends the search early enough for the plan to be written within the time limit, but leaves it at least
/// a quarter of the time that is left.
fn leaving_time(stop: Stop, started: Instant, needed: Duration) -> Stop {
    let Some(limit) = stop.time() else { return stop };
    stop.after(limit - needed.min(limit.saturating_sub(started.elapsed()) / 4 * 3))
}

fn price(text: &str) -> Result<Cost, &'static str> {
    stability_price(text.parse().ok())
}
