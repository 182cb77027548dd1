//! One call of each operator on a plan for the furniture example, and what watching a search costs.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use shakedown::framework::{Configured, Kind, Statistics, Vns, components};
use shakedown::prelude::*;
use shakedown::schedules;
use shakedown::vrp::formats::{ProblemFile, ReadOptions};

/// The calls in one timed run, so that setting the run up counts for little.
const CALLS: u64 = 200;

/// A good plan that leaves one customer out.
fn example() -> Plan {
    let file = ProblemFile::read("examples/furniture.yaml", &ReadOptions::default()).unwrap();
    let run = Run::new(Stop::never().after_iterations(5000));
    let mut plan =
        run.schedule(Plan::new(&file.problem), &schedules::load("default").unwrap()).best;
    plan.remove(plan.used_routes().last().unwrap(), 0..1).unwrap();
    plan
}

struct Never;

impl Acceptance<Plan> for Never {
    fn accept(&mut self, _: &Plan, _: &Plan, _: &mut Context<Plan>) -> bool {
        false
    }
}

/// A neighborhood that does nothing, which leaves the driver's own work.
struct Idle;

impl Neighborhood<Plan> for Idle {
    fn shake(&mut self, _: &mut Plan, _: &mut Context<Plan>) -> bool {
        true
    }
}

/// Each neighborhood shakes the same plan. Each local search scans all of it.
fn operators(c: &mut Criterion) {
    let (start, mut group) = (example(), c.benchmark_group("operators"));
    group.sample_size(10);
    for component in components::<Plan>().unwrap() {
        let (name, yaml) = (component.name(), component.example());
        if component.kind() == Kind::Neighborhood {
            let part = Configured::<dyn NeighborhoodSettings>::from_yaml(name, &yaml).unwrap();
            let vns = |start: &Plan| Vns::basic().shake(name, part.build(start)).acceptance(Never);
            group.throughput(Throughput::Elements(CALLS)).bench_function(name, |b| {
                b.iter(|| {
                    Run::new(Stop::never().after_iterations(CALLS)).search(start.clone(), vns)
                });
            });
        } else if component.kind() == Kind::LocalSearch
            && component.settings().iter().all(|key| !key.required)
        {
            let part = Configured::<dyn LocalSearchSettings>::from_yaml(name, &yaml).unwrap();
            group.throughput(Throughput::Elements(1)).bench_function(name, |b| {
                b.iter(|| Run::new(Stop::never()).search(start.clone(), |start| part.build(start)));
            });
        }
    }
}

/// The loop alone bounds what the unused hooks for observers and tracing can cost.
fn watching(c: &mut Criterion) {
    const ITERATIONS: u64 = 5000;
    let (start, schedule) = (example(), schedules::load("default").unwrap());
    let run = || Run::new(Stop::never().after_iterations(ITERATIONS));
    let mut group = c.benchmark_group("watching");
    group.throughput(Throughput::Elements(ITERATIONS)).sample_size(20);
    group.bench_function("the loop alone", |b| {
        b.iter(|| run().search(start.clone(), |_| Vns::basic().shake("idle", Idle)))
    });
    group.bench_function("default", |b| b.iter(|| run().schedule(start.clone(), &schedule)));
    group.bench_function("default with statistics", |b| {
        b.iter(|| {
            let mut statistics = Statistics::default();
            Run::new(Stop::never().after_iterations(ITERATIONS))
                .observe(&mut statistics)
                .schedule(start.clone(), &schedule)
        });
    });
}

criterion_group!(benches, operators, watching);
criterion_main!(benches);
