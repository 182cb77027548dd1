//! A seeded run as text, made for snapshots.

use crate::{Call, Observer, Pluggable, Run, Schedule, Solution, Statistics, Status, Stop};

/// How many times the best solution is noted.
const CHECKPOINTS: u64 = 5;

/// Runs `schedule` from `start` on one thread, and describes the run: the best cost at five checkpoints, what the
/// operators of each name did, and what `describe` says of the result.
///
/// The text holds nothing from the clock, unless a driver in the schedule has a time limit of its own.
///
/// # Panics
/// If a component cannot be built.
pub fn trace<S: Pluggable>(
    start: S,
    schedule: &Schedule<S>,
    seed: u64,
    iterations: u64,
    describe: impl FnOnce(&S) -> String,
) -> String {
    trace_with(
        start,
        schedule,
        (seed, iterations),
        ("missing", |best| best.rank().missing()),
        describe,
    )
}

/// Like [`trace`], with another title and measure for what a solution lacks.
pub fn trace_with<S: Pluggable>(
    start: S,
    schedule: &Schedule<S>,
    (seed, iterations): (u64, u64),
    (title, lacks): (&str, fn(&S) -> u64),
    describe: impl FnOnce(&S) -> String,
) -> String {
    let (mut statistics, mut bests) = (ByName::default(), Vec::new());
    let mut note =
        |best: &S, status: &Status| bests.push((status.iterations, best.rank(), lacks(best)));
    let run = Run::new(Stop::never().after_iterations(iterations)).seed(seed);
    let outcome = run.observe(&mut statistics).observe(&mut note).schedule(start, schedule);

    let mut text =
        format!("seed {seed}, {} iterations ({})\n", outcome.iterations, outcome.stop_reason);
    text += &format!("\n{:>9} {:>12} {title:>9}\n", "iteration", "best");
    let mut checkpoints: Vec<_> =
        (1..=CHECKPOINTS).map(|part| outcome.iterations * part / CHECKPOINTS).collect();
    checkpoints.dedup();
    for checkpoint in checkpoints {
        if let Some((_, rank, lacking)) = bests.iter().rfind(|best| best.0 <= checkpoint) {
            let (cost, remark) = (rank.cost(), if rank.is_feasible() { "" } else { " infeasible" });
            text += &format!("{checkpoint:>9} {cost:>12.3} {lacking:>9}{remark}\n");
        }
    }
    format!("{text}\n{}\n{}", statistics.0.counts(), describe(&outcome.best))
}

/// Statistics with one row for all steps of a name, so that a schedule with long ranges has a short trace.
#[derive(Default)]
struct ByName(Statistics);

impl<S: Solution> Observer<S> for ByName {
    fn wants_details(&self) -> bool {
        true
    }

    fn on_call(&mut self, call: &Call) {
        Observer::<S>::on_call(&mut self.0, &Call { label: call.name, ..*call });
    }
}
