//! Iterations of the default schedule on the furniture example, without rules and with them.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use shakedown::framework::{Run, Stop};
use shakedown::schedules;
use shakedown::vrp::formats::{ProblemFile, ReadOptions};
use shakedown::vrp::{Plan, Problem};

/// A whole run, from the first plan to the last cooling.
const ITERATIONS: u64 = 50_000;

fn rules(c: &mut Criterion) {
    let plain = ProblemFile::read("examples/furniture.yaml", &ReadOptions::default()).unwrap().spec;
    let apart = |size: usize| -> Vec<String> {
        let groups = plain
            .customers
            .chunks(size)
            .map(|group| group.iter().map(|one| one.id.as_str()).collect::<Vec<_>>());
        groups.map(|ids| format!("{{type: apart, customers: [{}]}}", ids.join(", "))).collect()
    };
    let balance = |price: u32| vec![format!("{{type: balance, price: {price}}}")];
    let cases = [
        ("no rules", Vec::new()),
        ("20 orders apart", apart(20)[..1].to_vec()),
        ("20 orders apart, and balance at 1", [&apart(20)[..1], &balance(1)].concat()),
        ("150 pairs apart, and balance at 1", [apart(2), balance(1)].concat()),
        ("20 orders apart, and balance at 20", [&apart(20)[..1], &balance(20)].concat()),
    ];
    let (mut group, schedule) = (c.benchmark_group("rules"), schedules::load("default").unwrap());
    group.throughput(Throughput::Elements(ITERATIONS)).sample_size(10);
    for (name, rules) in cases {
        let mut spec = plain.clone();
        spec.rules = rules.iter().map(|rule| rule.parse().unwrap()).collect();
        let start = Plan::new(&Problem::new(&spec).unwrap());
        let run = || {
            Run::new(Stop::never().after_iterations(ITERATIONS)).schedule(start.clone(), &schedule)
        };
        group.bench_function(name, |b| b.iter(run));
    }
}

criterion_group!(benches, rules);
criterion_main!(benches);
