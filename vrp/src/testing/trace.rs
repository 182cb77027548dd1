//! A seeded run as text, made for snapshots.

use std::fmt::{self, Write};

use shakedown_framework::{Observer, Run, Schedule, Statistics, Status, Stop};

use crate::{Cost, Plan, Problem, Report};

/// How many times the best plan is noted.
const CHECKPOINTS: u64 = 5;

/// Runs `schedule` from the empty plan on one thread, and describes the run: how the best plan
/// came along, what each operator did, and the routes.
///
/// The text holds nothing from the clock, and is the same on every platform and in debug and
/// release builds, unless a driver in the schedule has a time limit of its own.
pub fn trace(problem: &Problem, schedule: &Schedule<Plan>, seed: u64, iterations: u64) -> String {
    let (mut statistics, mut bests) = (Statistics::default(), Vec::new());
    let mut note = |best: &Plan, status: &Status| {
        bests.push((status.iterations, best.true_cost(), best.unserved().len()));
    };
    let run = Run::new(Stop::never().after_iterations(iterations)).seed(seed);
    let run = run.observe(&mut statistics).observe(&mut note as &mut dyn Observer<Plan>);
    let outcome = run.schedule(Plan::new(problem), schedule);

    let mut text =
        format!("seed {seed}, {} iterations ({})\n", outcome.iterations, outcome.stop_reason);
    write_body(&mut text, outcome.iterations, &bests, &statistics, &Report::of(&outcome.best))
        .expect("writing to a string cannot fail");
    text
}

fn write_body(
    text: &mut String,
    iterations: u64,
    bests: &[(u64, Cost, usize)],
    statistics: &Statistics,
    report: &Report,
) -> fmt::Result {
    writeln!(text, "\n{:>9} {:>12} {:>9}", "iteration", "best", "unserved")?;
    let mut checkpoints: Vec<_> =
        (1..=CHECKPOINTS).map(|part| iterations * part / CHECKPOINTS).collect();
    checkpoints.dedup();
    for checkpoint in checkpoints {
        if let Some((_, cost, unserved)) = bests.iter().rfind(|best| best.0 <= checkpoint) {
            writeln!(text, "{checkpoint:>9} {cost:>12.3} {unserved:>9}")?;
        }
    }
    writeln!(text, "\n{}", statistics.counts())?;
    for route in &report.routes {
        route.day.iter().try_for_each(|day| write!(text, "{day} "))?;
        write!(text, "{}:", route.vehicle)?;
        route.stops.iter().try_for_each(|stop| write!(text, " {}", stop.customer))?;
        writeln!(text)?;
    }
    if !report.unserved.is_empty() {
        let names: Vec<_> =
            report.unserved.iter().map(|entry| entry.customer.to_string()).collect();
        writeln!(text, "unserved: {}", names.join(" "))?;
    }
    Ok(())
}
