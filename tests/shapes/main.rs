//! The `default` and `replan` schedules on the shapes that firms have, where the best plan is known.

#[path = "../../benches/twins/cargo.rs"]
mod cargo;
#[path = "../../benches/twins/changes.rs"]
mod changes;
#[path = "../../benches/twins/firms.rs"]
mod firms;
#[path = "../../benches/twins/pairs.rs"]
mod pairs;
mod twins;
mod wholes;
#[path = "../../benches/twins/working_day.rs"]
mod working_day;

use shakedown::prelude::*;
use shakedown::schedules;

fn solve(start: Plan, schedule: &str, iterations: u64) -> Plan {
    let run = Run::new(Stop::never().after_iterations(iterations)).resumed(schedule == "replan");
    run.schedule(start, &schedules::load(schedule).unwrap()).best
}
