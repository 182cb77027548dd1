//! The start and the result of the exact method.

use std::time::{Duration, Instant};

use serde_json::{Map, Value, json};
use shakedown_framework::{Cancel, InputError, Run, Stop};
use shakedown_vrp::exact::{Conclusion, Exact, Family, Proof};
use shakedown_vrp::{Plan, Problem};

use crate::schedules;

/// The heuristic's iterations for each customer.
const HEURISTIC_EFFORT: u64 = 3000;
/// The largest share of the time limit that the heuristic may take.
const HEURISTIC_SHARE: f64 = 0.25;

/// Gives `exact` the plan of a short search to start from. `limit` is the time for both.
pub fn with_heuristic(
    exact: Exact,
    problem: &Problem,
    limit: Duration,
    cancel: &Cancel,
) -> Result<Exact, InputError> {
    let iterations = HEURISTIC_EFFORT * problem.customers().len() as u64;
    let stop = Stop::never().after_iterations(iterations).after(limit.mul_f64(HEURISTIC_SHARE));
    let run = Run::new(stop).cancel_on(cancel);
    Ok(exact.start(&run.schedule(Plan::new(problem), &schedules::load("default")?).best))
}

/// What `exact --json` prints.
pub fn proof_as_json(proof: &Proof, started: Instant) -> Value {
    let count = |family: &Family| (family.to_string(), json!(proof.cuts.get(family).unwrap_or(&0)));
    json!({
        "status": proof.status,
        "cost": proof.plan.as_ref().map(Plan::true_cost),
        "bound": (proof.status != Conclusion::Infeasible).then_some(proof.bound),
        "gap": proof.gap(),
        "nodes": proof.nodes,
        "abandoned": proof.abandoned,
        "cuts": Family::ALL.iter().map(count).collect::<Map<_, _>>(),
        "seconds": started.elapsed().as_millis() as f64 / 1000.0,
    })
}
