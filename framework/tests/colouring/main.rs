//! The framework on a problem of its own, through the public API alone.

mod annealing;
mod drivers;
mod kit;
#[path = "../../examples/colouring/problem.rs"]
mod problem;
mod schedules;
mod searches;
mod stopping;
mod teams;
mod threads;

use problem::Colouring;
use shakedown_framework::{Iteration, Observer, Outcome, Run, Schedule, Status};

fn start() -> Colouring {
    Colouring::planted(45, 200)
}

fn schedule(text: &str) -> Schedule<Colouring> {
    Schedule::from_yaml("test.yaml", text).unwrap_or_else(|error| panic!("{error}"))
}

fn solve(text: &str) -> Outcome<Colouring> {
    let schedule = schedule(text);
    Run::new(schedule.stop()).schedule(start(), &schedule)
}

/// The step and the incumbent's cost after each iteration.
fn trace(text: &str) -> Vec<(usize, f64)> {
    struct Trace(Vec<(usize, f64)>);
    impl Observer<Colouring> for Trace {
        fn wants_details(&self) -> bool {
            true
        }

        fn on_iteration(&mut self, iteration: &Iteration, _: &Status) {
            self.0.push((iteration.step, iteration.cost_after));
        }
    }
    let (schedule, mut trace) = (schedule(text), Trace(Vec::new()));
    Run::new(schedule.stop()).observe(&mut trace).schedule(start(), &schedule);
    trace.0
}
