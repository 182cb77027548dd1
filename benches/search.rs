//! Joining summaries, finding an insertion, and whole iterations, on the furniture example.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use shakedown::framework::{Run, Stop};
use shakedown::schedules;
use shakedown::vrp::formats::{ProblemFile, ReadOptions};
use shakedown::vrp::spec::{
    Customer, Depot, Location, ProblemSpec, StraightLines, Travel, Vehicle,
};
use shakedown::vrp::{Cost, Drafts, Plan, Problem, Rewrite};

fn search(start: &Plan, iterations: u64) -> Plan {
    let schedule = schedules::load("default").unwrap();
    Run::new(Stop::never().after_iterations(iterations)).schedule(start.clone(), &schedule).best
}

fn example() -> Plan {
    let file = ProblemFile::read("examples/furniture.yaml", &ReadOptions::default()).unwrap();
    search(&Plan::new(&file.problem), 5000)
}

/// One route through `length` customers.
fn tour(length: u32) -> Plan {
    let mut spec = ProblemSpec::new(Travel::Euclidean(StraightLines::default()));
    spec.depots.push(Depot::new("depot", Location::xy(0.0, 0.0)));
    spec.vehicles.push(Vehicle::new("van"));
    let customer =
        |i: u32| Customer::new(i.to_string(), Location::xy(f64::from(i * 37 % 101), f64::from(i)));
    spec.customers.extend((0..length).map(customer));
    search(&Plan::new(&Problem::new(&spec).unwrap()), 0)
}

/// The times for the three lengths should be alike.
fn joining(c: &mut Criterion) {
    let mut group = c.benchmark_group("joining");
    for length in [10, 100, 1000] {
        let plan = tour(length);
        let route = plan.used_routes().next().unwrap();
        group.bench_function(format!("swap the halves of {length} stops"), |b| {
            b.iter(|| {
                let middle = black_box(length as usize / 2);
                plan.price(&[Rewrite::new(
                    route,
                    &[plan.tail(route, middle), plan.head(route, middle)],
                )])
            });
        });
    }
}

fn insertion(c: &mut Criterion) {
    let mut plan = example();
    for route in plan.used_routes().collect::<Vec<_>>() {
        plan.remove(route, 0..1).unwrap();
    }
    let (customers, mut drafts) = (plan.unserved().to_vec(), Drafts::default());
    let mut group = c.benchmark_group("insertion");
    group.throughput(Throughput::Elements(customers.len() as u64));
    group.bench_function("find among all routes", |b| {
        b.iter(|| {
            customers.iter().filter_map(|&customer| plan.cheapest_insertion(customer)).count()
        });
    });
    group.bench_function("find among all routes of a draft", |b| {
        let mut draft = drafts.open(&mut plan);
        b.iter(|| {
            customers
                .iter()
                .filter_map(|&one| draft.cheapest_insertion(one, Cost::UNLIMITED))
                .count()
        });
    });
    group.bench_function("find among near routes of a draft", |b| {
        let mut draft = drafts.open(&mut plan);
        let mut find = |&one: &_| draft.cheapest_insertion_near(one, 32, Cost::UNLIMITED, || false);
        b.iter(|| customers.iter().filter_map(&mut find).count());
    });
    let places: Vec<_> =
        customers.iter().filter_map(|&c| Some((c, plan.cheapest_insertion(c)?))).collect();
    group.throughput(Throughput::Elements(places.len() as u64));
    group.bench_function("insert and remove", |b| {
        b.iter(|| {
            for (customer, at) in &places {
                plan.insert(*customer, at.route, at.position).unwrap();
                plan.remove(at.route, at.position..at.position + 1).unwrap();
            }
        });
    });
}

fn iterations(c: &mut Criterion) {
    const ITERATIONS: u64 = 5000;
    let start = example();
    let mut group = c.benchmark_group("iterations");
    group.throughput(Throughput::Elements(ITERATIONS)).sample_size(20);
    group.bench_function("default", |b| b.iter(|| search(&start, ITERATIONS)));
}

criterion_group!(benches, joining, insertion, iterations);
criterion_main!(benches);
