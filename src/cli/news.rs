//! The lines of a summary that say what has happened since the last plan.

use std::fmt::{self, Formatter};

use shakedown_vrp::horizon::{Changes, Risk};
use shakedown_vrp::spec::Name;
use shakedown_vrp::{Problem, Report, Time};

use super::summary::{clock, count, listed};
use crate::job::{names, when};

/// What a summary says besides the plan itself.
#[derive(Clone, Copy, Default)]
pub(super) struct News<'a> {
    /// How the plan differs from the initial one.
    pub(super) changes: Option<&'a Changes>,
    pub(super) risks: &'a [Risk],
    /// The plan that this one is an edit of.
    pub(super) unedited: Option<&'a Report>,
}

impl News<'_> {
    pub(super) fn write(
        &self,
        f: &mut Formatter,
        report: &Report,
        problem: &Problem,
    ) -> fmt::Result {
        write_now(f, report)?;
        self.changes.iter().try_for_each(|changes| write_changes(f, changes))?;
        let stops = report.routes.iter().flat_map(|route| &route.stops);
        let retried: Vec<_> = stops.filter(|stop| stop.begun).map(|stop| &stop.customer).collect();
        let failed = report.failed.iter().map(|one| one.customer.clone());
        let failed: Vec<_> = failed
            .filter(|name| !retried.contains(&name) && problem.customer_named(name).is_some())
            .collect();
        if !failed.is_empty() {
            writeln!(f, "Failed    {}: {}", count(failed.len(), "order"), names(&failed))?;
        }
        if let Some(unedited) = self.unedited {
            let (more, served) = (
                report.cost.total - unedited.cost.total,
                unedited.unserved.len() as i64 - report.unserved.len() as i64,
            );
            writeln!(
                f,
                "Edit      {:+} in cost, from {}; {served:+} served",
                more.get(),
                unedited.cost.total
            )?;
        }
        if !self.risks.is_empty() {
            writeln!(
                f,
                "At risk   {}, if all drive on as they were planned",
                count(self.risks.len(), "promise")
            )?;
            let lines =
                self.risks.iter().map(|risk| describe(risk, report, self.changes.is_some()));
            f.write_str(&listed(lines, usize::MAX))?;
        }
        write_tight(f, report, problem)
    }
}

fn write_now(f: &mut Formatter, report: &Report) -> fmt::Result {
    let Some(now) = report.now() else { return Ok(()) };
    let begun = report.routes.iter().flat_map(|route| &route.stops).filter(|stop| stop.begun);
    let (done, coming): (Vec<_>, Vec<_>) = begun.partition(|stop| stop.start < now.time);
    write!(f, "Now       {now}: {} made, {} on the way", count(done.len(), "visit"), coming.len())?;
    if !report.off().is_empty() {
        write!(f, "; off: {}", names(report.off()))?;
    }
    writeln!(f)
}

/// A promise at risk, and what has become of it if the report is of a new plan.
fn describe(risk: &Risk, report: &Report, is_new: bool) -> String {
    let Risk { customer, window, vehicle, expected, .. } = risk;
    let danger = expected.map_or(format!("{vehicle} is off"), |time| {
        format!("{vehicle} would come at {}", clock(time))
    });
    let mut stops =
        report.routes.iter().flat_map(|route| route.stops.iter().map(move |stop| (route, stop)));
    let outcome = match stops.find(|own| own.1.customer == *customer) {
        _ if !is_new => String::new(),
        Some((route, stop)) if stop.start <= window.to => {
            format!("; now kept, by {} at {}", route.vehicle, clock(stop.start))
        }
        _ => "; it cannot be kept, so call the customer".to_owned(),
    };
    format!("{customer}, promised {}: {danger}{outcome}", when(None, Some(*window)))
}

/// Lists the promises that are kept with less than the margin to spare.
fn write_tight(f: &mut Formatter, report: &Report, problem: &Problem) -> fmt::Result {
    let margin = problem.objective().margin;
    let stops =
        report.routes.iter().flat_map(|route| &route.stops).take_while(|_| margin > Time::ZERO);
    let tight = stops.filter(|stop| !stop.begun).filter(|stop| {
        let customer = problem.customer_named(&stop.customer).filter(|one| one.is_booked());
        customer
            .map(|one| one.window())
            .is_some_and(|own| own.from.max(own.to - margin) < stop.start && stop.start <= own.to)
    });
    let tight: Vec<Name> = tight.map(|stop| stop.customer.clone()).collect();
    if tight.is_empty() {
        return Ok(());
    }
    writeln!(
        f,
        "Margin    {} with less than {margin} minutes to spare: {}",
        count(tight.len(), "promise"),
        names(&tight)
    )
}

fn write_changes(f: &mut Formatter, changes: &Changes) -> fmt::Result {
    let Changes { added, moved, dropped, completed, overdue, .. } = changes;
    let kinds =
        [("added", added), ("moved", moved), ("dropped", dropped), ("completed", completed)];
    writeln!(
        f,
        "Changes   {}",
        kinds.map(|(kind, who)| format!("{} {kind}", who.len())).join(", ")
    )?;
    for (kind, who) in kinds.iter().filter(|(_, who)| !who.is_empty()) {
        writeln!(f, "  {kind}: {}", names(who))?;
    }
    if !overdue.is_empty() {
        writeln!(
            f,
            "Overdue   {} never served, whose last day or appointment has passed; book them anew",
            count(overdue.len(), "order")
        )?;
        writeln!(f, "  {}", overdue.iter().map(Name::to_string).collect::<Vec<_>>().join(", "))?;
    }
    Ok(())
}
