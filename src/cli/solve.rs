use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Args;
use shakedown_framework::cli::parts::{SearchArgs, warn_about};
use shakedown_framework::{InputError, Sequence, Stop};
use shakedown_vrp::horizon::Replan;
use shakedown_vrp::{Cost, Plan, Report};

use super::output::{Extras, PageArgs, PlanOutputs};
use super::problem::{PlanText, ProblemArgs};
use super::summary::{Search, Summary, listed};
use super::{Routing, note, print, roads, status_of};
use crate::schedules;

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

    #[command(flatten)]
    pages: PageArgs,

    #[command(flatten)]
    search: SearchArgs,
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
        let started = started + roads::waited(&file);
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
        let outputs = PlanOutputs::new(&self.output, &self.pages, &file, &inputs)?;
        inputs.extend(self.output.iter().chain(&self.initial).map(PathBuf::as_path));
        let mut search = self.search.prepare(&inputs)?;
        if outputs.has_page() {
            search.statistics.get_or_insert_default();
        }

        warn_about::<Routing>(config, &schedule, self.initial.is_none());

        let reading = started.elapsed();
        let stop = leaving_time(self.search.stop(schedule.stop()), started, outputs.time_needed());
        let can_be_served =
            problem.customers().iter().any(|c| problem.allowed_route_count(c.id()) > 0);
        let outcome = search.run::<Routing, _>(stop, started, |run| match can_be_served {
            true => run.resumed(is_resumed).try_schedule(start, &schedule),
            false => Ok(run.search(start, |_| Sequence::new(Vec::new()))),
        })?;

        let report = Report::of_run(&outcome, self.search.seed);
        let changes = replan.as_ref().map(|(_, replan)| replan.changes(&outcome.best));
        let since = last.as_ref().map(|(_, last)| last).zip(changes.as_ref());
        let written =
            outputs.write(&report, Extras { statistics: search.statistics.as_ref(), since });
        // If the plan is in no file, printing it is all that keeps it.
        let with_routes = self.output.is_empty() || written.is_err();
        print(Summary {
            file: &file,
            report: &report,
            search: Some(Search { reading, whole: started.elapsed(), threads: search.threads }),
            changes: changes.as_ref(),
            with_routes,
        })?;
        search.report(&outcome)?;
        let status = written.map(|()| status_of(&report));
        // The program ends here, and freeing a large problem piece by piece would overrun the limit.
        std::mem::forget(replan);
        std::mem::forget((report, outcome, file.spec, last));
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
