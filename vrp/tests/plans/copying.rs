use std::collections::BTreeSet;

use shakedown_framework::Solution;
use shakedown_vrp::spec::Vehicle;
use shakedown_vrp::testing::random_problem;
use shakedown_vrp::{Plan, Problem};

use crate::oracle::RELAXATIONS;
use crate::{layout, wander, with_plan};

/// With the first of the shifts that are like the route's own.
fn arcs(plan: &Plan) -> BTreeSet<(usize, Option<usize>, Option<usize>)> {
    let (problem, mut arcs) = (plan.problem(), BTreeSet::new());
    for route in plan.used_routes() {
        let kind =
            problem.shifts().iter().position(|shift| shift.is_like(problem.shift(route))).unwrap();
        let stops = || plan.stops(route).iter().map(|stop| Some(stop.index()));
        let pairs = [None].into_iter().chain(stops()).zip(stops().chain([None]));
        arcs.extend(pairs.map(|(from, to)| (kind, from, to)));
    }
    arcs
}

#[test]
fn plans_that_drift_apart_are_measured_and_copied_exactly() {
    for (seed, relaxed) in (0..200).zip(RELAXATIONS.iter().cycle()) {
        // A long list of unserved customers and a large fleet are each copied in a way of their own.
        let mut spec = if seed % 20 == 0 { crate::nearness::town(0) } else { random_problem(seed) };
        if seed % 40 == 0 {
            spec.vehicles.extend((0..300).map(|number| Vehicle::new(number.to_string())));
        }
        with_plan(&spec, relaxed.json, |plan, random| {
            // One starts with other prices, and one with another problem.
            let other = Plan::new(&Problem::new(&random_problem(seed + 1)).unwrap());
            let mut plans = [plan.clone(), Plan::new(plan.problem()), other];
            plans[2].clone_from(plan);
            for _ in 0..30 {
                random.shuffle(&mut plans);
                let [copy, source, _] = &mut plans;
                wander(copy, random, 4);
                wander(source, random, 4);
                let differing = arcs(copy).symmetric_difference(&arcs(source)).count();
                assert_eq!(copy.distance(source), differing as f64, "seed {seed}");

                copy.clone_from(source);
                assert_eq!(layout(copy), layout(source));
                assert_eq!(
                    (copy.search_cost(), copy.rank()),
                    (source.search_cost(), source.rank())
                );
                for customer in plan.problem().customers().iter().map(|customer| customer.id()) {
                    assert!(copy.routes_for(customer).eq(source.routes_for(customer)));
                }
                assert!(
                    copy.used_routes()
                        .all(|r| copy.route_search_cost(r) == source.route_search_cost(r))
                );
            }
        });
    }
}
