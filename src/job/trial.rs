//! Finds out whether a schedule can build a plan from nothing.

use std::panic::{self, AssertUnwindSafe};
use std::time::Duration;

use shakedown_framework::{Cancel, Run, Schedule, Status, Stop, StopReason};
use shakedown_vrp::spec::{Customer, Depot, Location, ProblemSpec, StraightLines, Travel, Vehicle};
use shakedown_vrp::{Plan, Problem};

/// A warning, if `schedule` could not build a plan from nothing.
pub fn doubt_about(schedule: &Schedule<Plan>) -> Option<&'static str> {
    let cause = "this schedule can never serve a customer, so it can only improve an --initial plan; \
                 add `insert` as a first step, or `include` or `ruin-recreate` to `shaking`";
    serves_nobody(schedule).then_some(cause)
}

/// Whether `schedule` is seen to serve nobody when it is tried on a tiny problem. Trying, and not looking at names,
/// works for plugins too.
///
/// A plugin may need the real problem, and fail or panic on this one. That counts in the schedule's favour, as does
/// running out of time.
fn serves_nobody(schedule: &Schedule<Plan>) -> bool {
    if cfg!(panic = "abort") {
        return false;
    }
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let result = panic::catch_unwind(AssertUnwindSafe(|| try_tiny_problem(schedule)));
    panic::set_hook(usual_hook);
    result.unwrap_or(false)
}

fn try_tiny_problem(schedule: &Schedule<Plan>) -> bool {
    let mut spec = ProblemSpec::new(Travel::Euclidean(StraightLines::default()));
    spec.depots.push(Depot::new("depot", Location::xy(0.0, 0.0)));
    for index in 1..=3 {
        spec.vehicles.push(Vehicle::new(format!("v{index}")));
        spec.customers.push(Customer::new(format!("c{index}"), Location::xy(index.into(), 1.0)));
    }
    let problem = Problem::new(&spec).expect("this problem is valid");
    let served = Cancel::new();
    let mut watch = |best: &Plan, _: &Status| {
        if best.used_route_count() > 0 {
            served.cancel()
        }
    };
    let stop = Stop::never().after_iterations(30_000).after(Duration::from_secs(1));
    let run = Run::new(stop).cancel_on(&served).observe(&mut watch);
    let quiet = tracing::subscriber::NoSubscriber::new();
    let outcome = tracing::subscriber::with_default(quiet, || {
        run.try_schedule(Plan::new(&problem), schedule)
    });
    !served.is_cancelled() && outcome.is_ok_and(|outcome| outcome.stop_reason != StopReason::Time)
}
