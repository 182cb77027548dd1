//! The search loop allocates only while its buffers are still growing, and hardly for idle vehicles.

use std::alloc::System;
use std::sync::Mutex;

use shakedown::framework::{Iteration, Observer, Run, Status, Stop};
use shakedown::schedules;
use shakedown::vrp::formats::{ProblemFile, ReadOptions};
use shakedown::vrp::spec::Vehicle;
use shakedown::vrp::{Plan, Problem};
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// Each test counts the allocations of the whole process, so they take turns.
static TURN: Mutex<()> = Mutex::new(());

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
    // `refleet` has one turn in sixty, so its buffers take long to grow.
    const WARM_UP: usize = 40_000;
    const ITERATIONS: usize = WARM_UP + 10_000;
    let _turn = TURN.lock();
    let problem =
        ProblemFile::read("examples/furniture.yaml", &ReadOptions::default()).unwrap().problem;
    // Each of these lists is made once, whenever it is first asked for.
    problem.customers().iter().for_each(|customer| _ = problem.surroundings(customer.id()));
    let mut counts = Counts(Vec::with_capacity(ITERATIONS));
    let run = Run::new(Stop::never().after_iterations(ITERATIONS as u64)).observe(&mut counts);
    run.schedule(Plan::new(&problem), &schedules::load("default").unwrap());
    // A route that is longer than it has ever been still has to grow, in each copy of the plan.
    let allocating = counts.0[WARM_UP..].windows(2).filter(|pair| pair[1] > pair[0]).count();
    assert!(
        allocating <= 10,
        "{allocating} of the last {} iterations allocated",
        ITERATIONS - WARM_UP
    );
}

#[test]
fn an_idle_shift_takes_a_search_little_memory() {
    let _turn = TURN.lock();
    let mut spec = ProblemFile::read("examples/small.yaml", &ReadOptions::default()).unwrap().spec;
    spec.vehicles.extend((0..10_000).map(|number| Vehicle::new(format!("idle-{number}"))));
    let (problem, schedule) = (Problem::new(&spec).unwrap(), schedules::load("default").unwrap());
    let before = ALLOCATOR.stats().bytes_allocated;
    Run::new(Stop::never().after_iterations(5000)).schedule(Plan::new(&problem), &schedule);
    let each = (ALLOCATOR.stats().bytes_allocated - before) / problem.shifts().len();
    assert!(each < 500, "{each} bytes for each shift");
}
