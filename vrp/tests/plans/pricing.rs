use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use shakedown_vrp::testing::{sample, sampled};
use shakedown_vrp::{Cost, Move, Plan, Report, RouteId};

use crate::oracle::{RELAXATIONS, route_search_cost};
use crate::quirks::{problem, seeds};
use crate::{Shuffle, layout, wander, with_plan};

fn cost(thousandths: i64) -> Cost {
    Cost::new(thousandths as f64 / 1000.0)
}

#[test]
fn every_price_equals_a_full_evaluation_and_nobody_is_lost() {
    let [allowed, forbidden, penalised] = [0; 3].map(AtomicUsize::new);
    for (seed, relaxed) in sample(seeds(600).zip(RELAXATIONS.iter().cycle())) {
        let spec = problem(seed);
        with_plan(&spec, relaxed.json, |plan, random| {
            for _ in 0..150 {
                let shuffle = Shuffle::draw(plan, random);
                let full = |route, stops: &[_]| {
                    route_search_cost(&spec, plan.problem(), relaxed, route, stops)
                };
                let mut expected = Some(Cost::ZERO);
                for (route, pieces) in &shuffle.routes {
                    let (old, new): (_, Vec<_>) = (
                        plan.stops(*route),
                        pieces.iter().flat_map(|p| plan.customers(p)).collect(),
                    );
                    let prices =
                        |stops: &[_]| stops.iter().map(|&c| plan.unserved_price(c)).sum::<Cost>();
                    let change =
                        full(*route, &new).map(|new| cost(new - full(*route, old).unwrap()));
                    expected =
                        expected.zip(change).map(|(sum, c)| sum + c + prices(old) - prices(&new));
                }

                let (rewrites, before) = (shuffle.rewrites(), layout(plan));
                assert_eq!(plan.price(&rewrites), expected, "seed {seed}: {plan:?} {shuffle:?}");
                if let Some(price) = expected {
                    assert_eq!(plan.price_below(&rewrites, price + cost(1)), expected);
                    assert_eq!(plan.price_below(&rewrites, price), None);
                }
                assert_eq!(plan.apply(&Move::new(&rewrites)).ok(), expected, "seed {seed}");
                assert!(layout(plan) == before || expected.is_some());
                if expected.is_some() { &allowed } else { &forbidden }.fetch_add(1, Relaxed);
                penalised.fetch_add(usize::from(!plan.is_feasible()), Relaxed);
            }
        });
    }
    let counts = [allowed, forbidden, penalised].map(AtomicUsize::into_inner);
    assert!(
        counts.iter().all(|&count| count > sampled(10_000)),
        "too few of some kind: {counts:?}"
    );
}

#[test]
fn check_agrees_on_true_cost_and_feasibility() {
    for (seed, relaxed) in seeds(400).zip(RELAXATIONS.iter().cycle()) {
        with_plan(&problem(seed), relaxed.json, |plan, random| {
            for _ in 0..10 {
                wander(plan, random, 15);
                let report = Report::of(plan);
                let is_late = report.violations.iter().any(|v| v.message.ends_with("late"));
                if !(is_late && relaxed.json.contains("time_warp")) {
                    assert_eq!(report.cost.total, plan.true_cost(), "seed {seed}");
                }
                let on_routes =
                    report.violations.iter().filter(|v| v.message.starts_with("vehicle"));
                assert_eq!(on_routes.count() == 0, plan.is_feasible(), "seed {seed}");
            }
        });
    }
}

#[test]
fn the_cheapest_insertion_is_the_cheapest_of_all_places() {
    let found = AtomicUsize::new(0);
    for (seed, relaxed) in seeds(600).zip(RELAXATIONS.iter().cycle()) {
        let spec = problem(seed);
        with_plan(&spec, relaxed.json, |plan, random| {
            for _ in 0..12 {
                wander(plan, random, 4);
                let Some(customer) = random.pick(plan.unserved()) else { return };
                let full = |plan: &Plan, route: RouteId, position| {
                    let mut stops = plan.stops(route).to_vec();
                    stops.insert(position, customer);
                    let whole = route_search_cost(&spec, plan.problem(), relaxed, route, &stops);
                    whole.map(|whole| cost(whole) - plan.route_search_cost(route))
                };
                let routes = plan.problem().shifts().iter().map(|shift| shift.route());
                let places = routes.flat_map(|r| (0..=plan.stops(r).len()).map(move |at| (r, at)));
                let least =
                    places.filter_map(|(route, position)| full(plan, route, position)).min();

                let cheapest = plan.cheapest_insertion(customer);
                assert_eq!(cheapest.is_some(), least.is_some(), "seed {seed}");
                let Some(at) = cheapest else { continue };
                assert_eq!(Some(at.cost), full(plan, at.route, at.position), "seed {seed}");
                let before =
                    (plan.is_feasible(), plan.search_cost() - plan.unserved_price(customer));
                plan.insert(customer, at.route, at.position).unwrap();
                assert_eq!(plan.search_cost(), before.1 + at.cost);
                // The promise holds where no rule is broken, and no load is paid for by a short cut.
                if before.0 && !relaxed.json.contains("capacity") {
                    assert_eq!(Some(at.cost), least, "seed {seed}");
                    found.fetch_add(1, Relaxed);
                }
            }
        });
    }
    assert!(found.into_inner() > 1000);
}

#[test]
fn a_removal_that_would_break_a_rule_is_refused() {
    let refused = AtomicUsize::new(0);
    for seed in seeds(300) {
        let spec = problem(seed);
        with_plan(&spec, "{}", |plan, random| {
            wander(plan, random, 100);
            for route in plan.used_routes().collect::<Vec<_>>() {
                let (mut stops, before) = (plan.stops(route).to_vec(), layout(plan));
                let position = random.below(stops.len());
                stops.remove(position);
                let expected =
                    route_search_cost(&spec, plan.problem(), &RELAXATIONS[0], route, &stops);
                let removed = plan.remove(route, position..position + 1);
                assert_eq!(
                    removed.ok().map(|()| plan.route_search_cost(route)),
                    expected.map(cost)
                );
                assert_eq!(layout(plan) == before, removed.is_err());
                refused.fetch_add(usize::from(removed.is_err()), Relaxed);
            }
        });
    }
    assert!(refused.into_inner() > 10);
}

#[test]
fn the_cheapest_place_for_a_segment_is_the_cheapest_of_all_in_every_gap() {
    let found = AtomicUsize::new(0);
    for (seed, relaxed) in seeds(500).zip(RELAXATIONS.iter().cycle()) {
        let spec = problem(seed);
        with_plan(&spec, relaxed.json, |plan, random| {
            wander(plan, random, 80);
            let Some(from) = plan.random_route(random) else { return };
            let Some(route) = random.choose(plan.partners(from, true)) else { return };
            let piece = plan.reversed(from, plan.random_segment(from, 3, random));
            let limit = [Cost::UNLIMITED, Cost::new(40.0), Cost::ZERO][random.below(3)];
            let (stops, mut expected, mut listed) = (plan.stops(route), Vec::new(), Vec::new());
            let gaps = (0..stops.len()).flat_map(|start| {
                (start + 1..=stops.len().min(start + 2)).map(move |end| start..end)
            });
            for gap in std::iter::once(0..0).chain(gaps) {
                let full = |position| {
                    let mut new = [&stops[..gap.start], &stops[gap.end..]].concat();
                    new.splice(position..position, plan.customers(&piece));
                    Some(
                        cost(route_search_cost(&spec, plan.problem(), relaxed, route, &new)?)
                            - plan.route_search_cost(route),
                    )
                };
                let least = (0..=stops.len() - gap.len())
                    .filter_map(full)
                    .min()
                    .filter(|&least| least < limit);
                let place = plan.cheapest_place(route, gap.clone(), &[piece], limit);
                assert_eq!(
                    (place.map(|at| at.cost), place.and_then(|at| full(at.position))),
                    (least, least),
                    "seed {seed}"
                );
                expected.extend(place.map(|at| (gap, at)));
            }
            plan.replacements(route, &piece, 2, limit, |gap, at| listed.push((gap, at)));
            assert_eq!(listed, expected, "seed {seed}");
            found.fetch_add(listed.len(), Relaxed);
        });
    }
    assert!(found.into_inner() > 200);
}
