use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Args;
use shakedown_framework::cli::parts::{SearchArgs, warn_about};
use shakedown_framework::{InputError, Sequence, Stop};
use shakedown_vrp::formats::PlanSource;
use shakedown_vrp::horizon::{Replan, Risk};
use shakedown_vrp::{Cost, Plan, Report, Time};

use super::day::{DayArgs, Standing};
use super::news::News;
use super::output::{Extras, PageArgs, PlanOutputs};
use super::problem::ProblemArgs;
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

    /// A plan to start from, as .json, .sol, .csv or .xlsx. What it serves before the horizon is completed, and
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

    #[command(flatten)]
    day: DayArgs,
}

impl Solve {
    pub(super) fn run(self, started: Instant) -> Result<ExitCode, InputError> {
        let source = self.initial.as_deref().map(PlanSource::open).transpose()?;
        let mut standing = self.day.read(&self.problem, source.as_ref())?;
        let (started, spec) = (started + roads::waited(&standing.file), &mut standing.file.spec);
        spec.objective.stability = self.stability.unwrap_or(spec.objective.stability);
        // A margin or a lock may have to give way to a promise, which a replan sees to.
        let may_give_way = !spec.appointments.is_empty()
            && (spec.objective.margin > Time::ZERO || !spec.locks.is_empty());
        let is_replan = source.is_some() || may_give_way || standing.has_news();
        let replan = is_replan.then(|| standing.replan()).transpose()?;
        let Standing { mut file, plan: last, .. } = standing;
        let (start, risks) = match &replan {
            Some(replan) => restore(self.initial.as_ref().unwrap_or(&self.problem.path), replan)?,
            None => (Plan::new(&file.problem), Vec::new()),
        };
        file.problem = start.problem().clone();
        let is_resumed =
            source.is_some() && 2 * start.unserved().len() < file.problem.customers().len();
        let usual = Path::new(if is_resumed { "replan" } else { "default" });
        let config = self.config.as_deref().unwrap_or(usual);
        let schedule = schedules::load(config)?;
        let (problem, mut inputs) = (&file.problem, self.problem.paths(&file));
        inputs.extend([config].into_iter().chain(self.day.paths()));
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
        let changes =
            replan.as_ref().filter(|_| source.is_some()).map(|own| own.changes(&outcome.best));
        let since = changes.as_ref().map(|changes| (&last, changes));
        let written =
            outputs.write(&report, Extras { statistics: search.statistics.as_ref(), since });
        // If the plan is in no file, printing it is all that keeps it.
        let with_routes = self.output.is_empty() || written.is_err();
        print(Summary {
            file: &file,
            report: &report,
            search: Some(Search { reading, whole: started.elapsed(), threads: search.threads }),
            news: News { changes: changes.as_ref(), risks: &risks, unedited: None },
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

fn restore(path: &Path, replan: &Replan) -> Result<(Plan, Vec<Risk>), InputError> {
    let invalid = |cause| InputError::new(path.display(), cause);
    let (plan, repairs) = replan.start().map_err(invalid)?;
    if !repairs.is_empty() {
        note(format_args!("{}: not every stop could be kept:", path.display()));
        note(listed(repairs.iter(), usize::MAX).trim_end());
    }
    Ok((plan, replan.at_risk().map_err(invalid)?))
}
