//! What the commands print for people.

use std::collections::HashSet;
use std::fmt::{self, Display, Formatter};
use std::num::NonZeroUsize;
use std::time::Duration;

use shakedown_framework::StopReason;
use shakedown_vrp::formats::{Fetched, ProblemFile, SpreadsheetColumns};
use shakedown_vrp::report::{Halt, HaltKind, Reason, RouteReport, RunReport};
use shakedown_vrp::{Cost, Distance, Report, Time};

use super::news::News;
use crate::job::MAX_NAMED;

pub(super) struct Summary<'a> {
    pub(super) file: &'a ProblemFile,
    pub(super) report: &'a Report,
    pub(super) search: Option<Search>,
    pub(super) news: News<'a>,
    pub(super) with_routes: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Search {
    /// The wall time from the program's start to the start of the search.
    pub(super) reading: Duration,
    /// The wall time from the program's start to the last byte written.
    pub(super) whole: Duration,
    pub(super) threads: NonZeroUsize,
}

impl Display for Summary<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Report { routes, unserved, violations, .. } = self.report;
        if self.with_routes && !routes.is_empty() {
            routes.iter().try_for_each(|route| self.route(f, route))?;
            writeln!(f)?;
        }
        f.write_str(&columns(self.file))?;
        self.problem(f)?;
        self.file.fetched().iter().try_for_each(|fetched| write_roads(f, fetched))?;
        self.plan(f)?;
        self.cost(f)?;
        if let Some((run, search)) = self.report.run.zip(self.search) {
            self.search(f, run, search)?;
        }
        self.news.write(f, self.report, self.file.problem.whole())?;
        if !unserved.is_empty() {
            writeln!(f, "Unserved  {}", count(unserved.len(), "customer"))?;
            let lines =
                unserved.iter().map(|entry| format!("{}: {}", entry.customer, entry.message));
            f.write_str(&listed(lines, MAX_NAMED))?;
        }
        if violations.is_empty() {
            return writeln!(f, "Rules     all kept");
        }
        writeln!(f, "Rules     {} broken", violations.len())?;
        f.write_str(&listed(violations.iter().map(|violation| &violation.message), usize::MAX))
    }
}

impl Summary<'_> {
    fn search(&self, f: &mut Formatter, run: RunReport, search: Search) -> fmt::Result {
        let (iterations, threads) =
            (count(run.iterations as usize, "iteration"), count(search.threads.get(), "thread"));
        let (seconds, seed, reason) = (search.whole.as_secs_f64(), run.seed, run.stop_reason);
        writeln!(
            f,
            "Search    {iterations} in {seconds:.1} s on {threads}, seed {seed} ({reason})"
        )?;
        let is_unfinished = lacks_first_plan(self.report, run.iterations);
        let what = match (self.report.routes.is_empty(), is_unfinished, run.iterations) {
            (true, true, _) => Some("any plan was built"),
            (false, true, _) => Some("the first plan was complete"),
            (false, false, 0) => Some("the search could begin"),
            _ => None,
        };
        if let Some(what) = what.filter(|_| reason == StopReason::Time) {
            writeln!(
                f,
                "  The time limit ran out before {what}. Reading took {:.1} s; give a longer --time-limit.",
                search.reading.as_secs_f64()
            )?;
        }
        Ok(())
    }

    fn problem(&self, f: &mut Formatter) -> fmt::Result {
        let problem = self.file.problem.whole();
        let name = problem.name().map(|name| format!("{name}: ")).unwrap_or_default();
        let customers = count(problem.customers().len(), "customer");
        write!(f, "Problem   {name}{customers}, {}", count(problem.vehicles().len(), "vehicle"))?;
        if let Some(days) = problem.days() {
            write!(f, ", {} from {}", count(days.len(), "day"), days[0])?;
        }
        if problem.not_due_count() > 0 {
            write!(f, " ({} more due on other days)", problem.not_due_count())?;
        }
        match self.file.spec.travel.rounding() {
            _ if !self.file.is_benchmark => writeln!(f),
            Some(rounding) => writeln!(f, ", rounding: {rounding}"),
            None => writeln!(f, ", rounding: none, the matrix as given"),
        }
    }

    fn plan(&self, f: &mut Formatter) -> fmt::Result {
        let Report { routes, completed, .. } = self.report;
        let done: HashSet<_> = completed.iter().map(|delivery| &delivery.customer).collect();
        let customers = self
            .file
            .problem
            .whole()
            .customers()
            .iter()
            .filter(|one| !done.contains(one.name()))
            .count();
        let served = routes.iter().flat_map(|route| &route.stops).map(|stop| &stop.customer);
        let served = served.collect::<HashSet<_>>().len();
        write!(f, "Plan      {served} of {customers} served on {}", count(routes.len(), "route"))?;
        let reloads = routes.iter().map(|route| route.reloads.len()).sum();
        if reloads > 0 {
            write!(f, " with {}", count(reloads, "reload"))?;
        }
        if self.report.days.is_some() {
            let days: HashSet<_> = routes.iter().map(|route| route.day).collect();
            write!(f, " over {}", count(days.len(), "day"))?;
        }
        if !self.file.is_benchmark {
            let driving: Time = routes.iter().map(|route| route.driving).sum();
            write!(f, ", {:.1} h of driving", driving.get() / 60.0)?;
            let distance: Option<Distance> = routes.iter().map(|route| route.distance).sum();
            distance.iter().try_for_each(|distance| write!(f, ", {distance:.0} km"))?;
        }
        writeln!(f)
    }

    fn cost(&self, f: &mut Formatter) -> fmt::Result {
        let cost = &self.report.cost;
        let terms = [
            ("travel", cost.travel),
            ("wages", cost.wages),
            ("vehicles", cost.vehicles),
            ("waiting", cost.waiting),
            ("lateness", cost.lateness),
            ("shift overtime", cost.shift_overtime),
            ("duration overtime", cost.duration_overtime),
            ("unserved", cost.unserved),
        ];
        let rules = self.report.rule_costs.iter().map(|one| (one.rule, one.cost));
        let terms = terms.into_iter().chain(rules).filter(|term| term.1 != Cost::ZERO);
        let terms: Vec<_> = terms.map(|(name, cost)| format!("{name} {cost}")).collect();
        match cost.total == cost.travel {
            true => writeln!(f, "Cost      {}", cost.total),
            false => writeln!(f, "Cost      {} ({})", cost.total, terms.join(", ")),
        }
    }

    fn route(&self, f: &mut Formatter, route: &RouteReport) -> fmt::Result {
        route.day.iter().try_for_each(|day| write!(f, "{day} "))?;
        match self.file.is_benchmark {
            true => write!(f, "Route #{}:", route.vehicle)?,
            false => write!(f, "{} {}-{}:", route.vehicle, clock(route.start), clock(route.end))?,
        }
        let mut breaks = route.breaks.iter().peekable();
        let mut breaks_before = |f: &mut Formatter, time: Time| {
            let mut due = std::iter::from_fn(|| breaks.next_if(|one| one.end <= time));
            due.try_for_each(|one| write!(f, " (break {}-{})", clock(one.start), clock(one.end)))
        };
        let mut begun = route.stops.iter().take_while(|stop| stop.begun).count();
        for Halt { kind, at, start, departure, .. } in route.halts() {
            breaks_before(f, start)?;
            match kind {
                HaltKind::Reload if !self.file.is_benchmark => {
                    write!(f, " (reload at {at} {}-{})", clock(start), clock(departure))?
                }
                HaltKind::Failed => write!(f, " ({at} failed {})", clock(start))?,
                HaltKind::Depot => write!(f, " (by {at} {})", clock(start))?,
                _ => write!(f, " {at}")?,
            }
            // A bar follows the last visit that has begun.
            if kind == HaltKind::Visit && begun > 0 {
                begun -= 1;
                f.write_str(if begun == 0 { " |" } else { "" })?;
            }
        }
        breaks_before(f, Time::UNLIMITED)?;
        writeln!(f)
    }
}

/// Whether a search ended while it was building its first plan: customers who have a place are unserved, and there
/// is no route yet or no iteration was made.
pub(super) fn lacks_first_plan(report: &Report, iterations: u64) -> bool {
    (report.routes.is_empty() || iterations == 0)
        && report.unserved.iter().any(|entry| entry.reason == Reason::NotPlanned)
}

fn write_roads(f: &mut Formatter, fetched: &Fetched) -> fmt::Result {
    let Fetched { server, places, legs, requests, waited, .. } = fetched;
    write!(f, "Roads     {} from {server}: ", count(*places, "place"))?;
    let (asked, requests) = (count(*legs, "leg"), count(*requests, "request"));
    match places * places - legs {
        _ if *legs == 0 => writeln!(f, "all legs from the cache"),
        0 => writeln!(f, "{asked} in {requests} and {:.1} s", waited.as_secs_f64()),
        cached => writeln!(
            f,
            "{asked} in {requests} and {:.1} s, {cached} from the cache",
            waited.as_secs_f64()
        ),
    }
}

/// Which column of each spreadsheet was read as what, where that is not obvious.
pub(super) fn columns(file: &ProblemFile) -> String {
    let sheet = |sheet: &SpreadsheetColumns| {
        format!("Columns   {}\n", sheet.to_string().replace('\n', "\n  "))
    };
    file.spreadsheets.iter().filter(|sheet| !sheet.is_plain()).map(sheet).collect()
}

/// Indented lines, of which at most `most` are shown.
pub(super) fn listed(items: impl ExactSizeIterator<Item = impl Display>, most: usize) -> String {
    let more = items.len().saturating_sub(most);
    let shown: String = items.take(most).map(|item| format!("  {item}\n")).collect();
    if more == 0 { shown } else { format!("{shown}  and {more} more\n") }
}

pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub(super) fn clock(time: Time) -> String {
    time.to_the_minute().clock()
}
