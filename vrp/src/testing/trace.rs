//! A seeded run as text, made for snapshots.

use shakedown_framework::Schedule;
use shakedown_framework::testing::trace_with;

use crate::{Plan, Problem, Report};

/// Runs `schedule` from the empty plan on one thread, and describes the run: how the best plan
/// came along, what each operator did, and the routes.
///
/// The text holds nothing from the clock, and is the same on every platform and in debug and
/// release builds, unless a driver in the schedule has a time limit of its own.
pub fn trace(problem: &Problem, schedule: &Schedule<Plan>, seed: u64, iterations: u64) -> String {
    let unserved = |plan: &Plan| plan.unserved().len() as u64;
    trace_with(Plan::new(problem), schedule, (seed, iterations), ("unserved", unserved), |best| {
        routes(&Report::of(best))
    })
}

fn routes(report: &Report) -> String {
    let mut text = String::new();
    for route in &report.routes {
        text.extend(route.day.map(|day| format!("{day} ")));
        text += &format!("{}:", route.vehicle);
        text.extend(route.stops.iter().map(|stop| format!(" {}", stop.customer)));
        text.push('\n');
    }
    if !report.unserved.is_empty() {
        let names: Vec<_> =
            report.unserved.iter().map(|entry| entry.customer.to_string()).collect();
        text += &format!("unserved: {}\n", names.join(" "));
    }
    text
}
