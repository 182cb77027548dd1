//! Planning day after day, through the library.

mod appointments;
mod midday;
mod month;
mod mornings;
mod proposals;
mod stability;

use shakedown_framework::{Run, Schedule, Stop};
use shakedown_vrp::horizon::Replan;
use shakedown_vrp::spec::ProblemSpec;
use shakedown_vrp::{Itinerary, Plan};

const SCHEDULE: &str = "
search:
  type: sequence
  steps:
    - insert
    - {type: basic-vns, shaking: [ruin-recreate, relink], acceptance: annealing}
relax: {capacity: adaptive, time_warp: adaptive, rules: adaptive}";

fn solve(spec: &ProblemSpec, last: &Itinerary, iterations: u64) -> Plan {
    search(&Replan::new(spec, last), iterations)
}

fn search(replan: &Replan, iterations: u64) -> Plan {
    let (start, _) = replan.start().unwrap();
    let schedule = Schedule::from_yaml("test", SCHEDULE).unwrap();
    Run::new(Stop::never().after_iterations(iterations)).schedule(start, &schedule).best
}
