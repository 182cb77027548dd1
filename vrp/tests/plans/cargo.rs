//! Pickups, shipments, release times and reloads.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use shakedown_framework::{Run, Schedule, Stop};
use shakedown_vrp::report::{Reason, Tour, TourReload};
use shakedown_vrp::spec::{Loads, Name, ProblemSpec};
use shakedown_vrp::testing::{cargo_problem, sample};
use shakedown_vrp::{Itinerary, Load, Move, Plan, Problem, Report};

use crate::oracle::RELAXATIONS;
use crate::{Shuffle, layout, with_start};

const SCHEDULE: &str = "
search:
  type: sequence
  steps: [insert, reduce-fleet, {type: basic-vns, shaking: [ruin-recreate, relink], acceptance: annealing}]
relax: {capacity: adaptive, time_warp: adaptive}";

fn solve(spec: &ProblemSpec, iterations: u64, threads: usize) -> Plan {
    let run = Run::new(Stop::never().after_iterations(iterations))
        .threads(NonZeroUsize::new(threads).unwrap());
    run.schedule(
        Plan::new(&Problem::new(spec).unwrap()),
        &Schedule::from_yaml("test", SCHEDULE).unwrap(),
    )
    .best
}

/// Whether a route is ever overloaded, from the problem as written. It panics if a shipment is parted.
fn is_overloaded(spec: &ProblemSpec, tour: &Tour) -> bool {
    let order = |id: &Name| spec.customers.iter().find(|one| one.id == *id).unwrap();
    let sender = |id: &Name| spec.customers.iter().find(|one| one.deliver_to.as_ref() == Some(id));
    let capacity = &spec.vehicles.iter().find(|one| one.id == tour.vehicle).unwrap().capacity;
    let mut is_over = false;
    for trip in tour.stops.split_inclusive(|stop| tour.reloads.iter().any(|one| one.after == *stop))
    {
        for (at, stop) in trip.iter().enumerate() {
            assert!(
                order(stop).deliver_to.as_ref().is_none_or(|to| trip[at..].contains(to)),
                "{tour:?}"
            );
            assert!(sender(stop).is_none_or(|from| trip[..at].contains(&from.id)), "{tour:?}");
        }
        for ((dimension, limit), done) in
            capacity.iter().flat_map(|own| (0..=trip.len()).map(move |done| (own, done)))
        {
            let amount = |loads: &Loads| loads.get(dimension).unwrap_or_default();
            let (behind, ahead) = trip.split_at(done);
            let kept = behind
                .iter()
                .map(order)
                .filter(|one| one.deliver_to.as_ref().is_none_or(|to| ahead.contains(to)));
            let aboard = kept
                .map(|one| amount(&one.pickup))
                .chain(ahead.iter().map(|id| amount(&order(id).demand)));
            is_over |= aboard.sum::<Load>() > limit;
        }
    }
    is_over
}

#[test]
fn every_price_is_what_check_finds_and_no_move_parts_a_shipment() {
    let [allowed, forbidden, reloading, overloaded] = [0; 4].map(AtomicUsize::new);
    for seed in 0..400 {
        let (spec, relax) = (cargo_problem(seed), RELAXATIONS[seed as usize / 2 % 4].json);
        with_start(solve(&spec, 20, 1), relax, |plan, random| {
            for _ in 0..60 {
                let (shuffle, before) =
                    (Shuffle::draw(plan, random), (plan.search_cost(), layout(plan)));
                let price = plan.price(&shuffle.rewrites());
                assert_eq!(
                    plan.apply(&Move::new(&shuffle.rewrites())).ok(),
                    price,
                    "seed {seed}: {plan:?} {shuffle:?}"
                );
                assert_eq!(plan.search_cost(), before.0 + price.unwrap_or_default(), "seed {seed}");
                if layout(plan) == before.1 {
                    forbidden.fetch_add(usize::from(price.is_none()), Relaxed);
                    continue;
                }
                let (report, tours) = (Report::of(plan), Itinerary::of(plan).routes);
                let is_over = tours.iter().filter(|tour| is_overloaded(&spec, tour)).count() > 0;
                assert_eq!(
                    report.violations.iter().any(|one| one.rule == "capacity"),
                    is_over,
                    "seed {seed}"
                );
                let is_kept =
                    report.violations.iter().all(|one| !one.message.starts_with("vehicle"));
                assert_eq!(is_kept, plan.is_feasible(), "seed {seed}: {:?}", report.violations);
                assert!(!is_kept || report.cost.total == plan.true_cost(), "seed {seed}");
                allowed.fetch_add(1, Relaxed);
                reloading.fetch_add(
                    usize::from(tours.iter().any(|tour| !tour.reloads.is_empty())),
                    Relaxed,
                );
                overloaded.fetch_add(usize::from(is_over), Relaxed);
            }
        });
    }
    let counts = [allowed, forbidden, reloading, overloaded].map(AtomicUsize::into_inner);
    assert!(counts.iter().all(|&count| count > 150), "too few of some kind: {counts:?}");
}

#[test]
fn a_plan_comes_back_whole_from_its_file_on_any_number_of_threads() {
    for seed in sample(0..60) {
        let plan = solve(&cargo_problem(seed), 200, 1 + seed as usize % 3);
        let report = Report::of(&plan);
        assert!(report.violations.iter().all(|one| one.rule == "appointment"), "seed {seed}");
        let (again, repairs) =
            Itinerary::parse_json("plan", &report.to_json()).unwrap().restore(plan.problem());
        assert_eq!(
            (Itinerary::of(&again), again.true_cost(), repairs),
            (Itinerary::of(&plan), plan.true_cost(), vec![])
        );
    }
}

/// Every way to put `own` into a tour, in order: among its stops, or as a last trip.
fn with(tour: &Tour, own: &[Name], depots: &[Name]) -> Vec<Tour> {
    let (stops, mut all) = (&tour.stops, Vec::new());
    for (first, second) in
        (0..=stops.len()).flat_map(|first| (first..=stops.len()).map(move |second| (first, second)))
    {
        let mut new = tour.clone();
        new.stops =
            [&stops[..first], &own[..1], &stops[first..second], &own[1..], &stops[second..]]
                .concat();
        for depot in depots.iter().filter(|_| first == stops.len() && first > 0) {
            all.push(new.clone());
            all.last_mut()
                .unwrap()
                .reloads
                .push(TourReload::new(stops[first - 1].clone(), depot.clone()));
        }
        all.push(new);
    }
    all
}

#[test]
fn a_customer_is_said_to_have_no_place_only_if_it_has_none() {
    let mut tried = 0;
    for seed in 0..120 {
        let mut spec = cargo_problem(seed);
        spec.appointments.clear();
        let plan = solve(&spec, 0, 1);
        let (problem, routes) = (plan.problem(), Itinerary::of(&plan).routes);
        let depots: Vec<_> = spec.depots.iter().map(|depot| depot.id.clone()).collect();
        let left_out = Report::of(&plan).unserved.into_iter();
        for entry in left_out
            .filter(|one| ![Reason::NotPlanned, Reason::NotWorthIt].contains(&one.reason))
            .take(3)
        {
            let id = problem.customer_named(&entry.customer).unwrap().id();
            let own: Vec<_> = problem
                .pair(id)
                .map_or(vec![id], Vec::from)
                .iter()
                .map(|&one| problem.customer(one).name().clone())
                .collect();
            for shift in problem.shifts() {
                let empty = Tour::new(
                    shift.date(),
                    problem.vehicles()[shift.vehicle()].id.clone(),
                    [""; 0],
                );
                let used = routes
                    .iter()
                    .find(|tour| (tour.day, &tour.vehicle) == (empty.day, &empty.vehicle));
                // The first six reasons hold on an empty plan too.
                let tour = used.filter(|_| entry.reason >= Reason::NoRoom).unwrap_or(&empty);
                for tour in with(tour, &own, &depots) {
                    let violations =
                        Report::check(problem, &Itinerary::new([tour.clone()])).violations;
                    assert!(
                        !violations.is_empty(),
                        "seed {seed}: {entry:?}, but {tour:?} is valid"
                    );
                }
            }
            tried += 1;
        }
    }
    assert!(tried > 150, "{tried}");
}
