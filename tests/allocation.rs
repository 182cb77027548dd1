//! The search loop allocates only while its buffers are still growing.

use std::alloc::System;

use shakedown::framework::{Iteration, Observer, Run, Status, Stop};
use shakedown::schedules;
use shakedown::vrp::Plan;
use shakedown::vrp::formats::{ProblemFile, ReadOptions};
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// The allocations made so far, after each iteration.
struct Counts(Vec<usize>);

impl Observer<Plan> for Counts {
    fn wants_details(&self) -> bool {
        true
    }

    fn on_iteration(&mut self, _: &Iteration, _: &Status) {
        self.0.push(ALLOCATOR.stats().allocations + ALLOCATOR.stats().reallocations);
    }
}

#[test]
fn a_warm_search_does_not_allocate() {
    const ITERATIONS: usize = 20_000;
    let problem =
        ProblemFile::read("examples/furniture.yaml", &ReadOptions::default()).unwrap().problem;
    let mut counts = Counts(Vec::with_capacity(ITERATIONS));
    let run = Run::new(Stop::never().after_iterations(ITERATIONS as u64)).observe(&mut counts);
    run.schedule(Plan::new(&problem), &schedules::load("default").unwrap());
    // A route that is longer than it has ever been still has to grow, in each copy of the plan.
    let allocating = counts.0[ITERATIONS / 2..].windows(2).filter(|pair| pair[1] > pair[0]).count();
    assert!(allocating <= 10, "{allocating} of the last {} iterations allocated", ITERATIONS / 2);
}
