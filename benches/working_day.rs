//! Iterations of the default schedule on the furniture example, without breaks and with them.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use shakedown::framework::{Run, Stop};
use shakedown::schedules;
use shakedown::vrp::formats::{ProblemFile, ReadOptions};
use shakedown::vrp::spec::Break;
use shakedown::vrp::{Plan, Problem, Time};

/// A whole run, from the first plan to the last cooling.
const ITERATIONS: u64 = 50_000;

fn working_day(c: &mut Criterion) {
    let example =
        ProblemFile::read("examples/furniture.yaml", &ReadOptions::default()).unwrap().spec;
    let (mut group, schedule) =
        (c.benchmark_group("working day"), schedules::load("default").unwrap());
    group.throughput(Throughput::Elements(ITERATIONS)).sample_size(10);
    for (name, wages, lunch, rests) in [
        ("plain", false, false, false),
        ("lunch", false, true, false),
        ("wages", true, false, false),
        ("wages and lunch", true, true, false),
        ("wages and 30 minutes after 6 hours", true, false, true),
    ] {
        let mut spec = example.clone();
        for vehicle in &mut spec.vehicles {
            vehicle.shifts.clear();
            vehicle.duration_cost.take_if(|_| !wages);
            vehicle.breaks.retain(|_| lunch);
            vehicle.breaks.extend(rests.then(|| Break::after(Time::new(30.0), Time::new(360.0))));
        }
        let start = Plan::new(&Problem::new(&spec).unwrap());
        let run = || {
            Run::new(Stop::never().after_iterations(ITERATIONS)).schedule(start.clone(), &schedule)
        };
        group.bench_function(name, |b| b.iter(run));
    }
}

criterion_group!(benches, working_day);
criterion_main!(benches);
