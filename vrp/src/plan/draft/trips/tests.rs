use super::{Call, Reach, TripDrafts};
use crate::testing::cargo_problem;
use crate::{Cost, CustomerId, Plan, Problem, RouteId};

/// The least that a customer adds to a route, of every place in a trip and every trip of its own.
fn cheapest_of_all(plan: &Plan, customer: CustomerId, route: RouteId) -> Option<Cost> {
    let (problem, old) = (plan.problem(), Vec::from_iter(plan.calls(route)));
    let own: Vec<_> = problem.with_partner(customer).map(Call::Stop).collect();
    let mut all = Vec::new();
    for first in 0..=old.len() {
        all.extend((first..=old.len()).map(|second| {
            [&old[..first], &own[..1], &old[first..second], &own[1..], &old[second..]].concat()
        }));
        for &(depot, _) in
            problem.shift(route).vehicle_type.reloading.iter().flat_map(|terms| &terms.depots)
        {
            let reload = [Call::Reload(depot)];
            if first == old.len() && first > 0 {
                all.push([&old[..], &reload, &own].concat());
            } else if first < old.len() && (first == 0 || matches!(old[first - 1], Call::Reload(_)))
            {
                all.push([&old[..first], &own, &reload, &old[first..]].concat());
            }
        }
    }
    let mut table = vec![None; plan.reloads.len()];
    let costs = all.iter().filter_map(|calls| Call::cost(calls, plan.evaluator(route), &mut table));
    Some(costs.min()? - plan.route_search_cost(route))
}

#[test]
fn the_place_found_is_the_cheapest_of_all() {
    let (mut found, mut exact) = (0, 0);
    for seed in 0..400 {
        let problem = Problem::new(&cargo_problem(seed)).unwrap();
        let (mut plan, mut drafts) = (Plan::new(&problem), TripDrafts::default());
        // Estimates leave out what only the scheduler or a rule knows, and lateness that delays others.
        let is_exact = seed % 2 == 0
            && problem.rules().is_empty()
            && !problem.strict_penalties().real_lateness;
        for customer in problem.customers().iter().map(|one| one.id()) {
            for route in problem
                .shifts()
                .iter()
                .map(|shift| shift.route())
                .filter(|_| plan.position(customer).is_none())
            {
                let least = cheapest_of_all(&plan, customer, route);
                let cost = drafts
                    .open(&plan)
                    .find(customer, Reach::One(route), Cost::UNLIMITED, || false)
                    .map(|at| at.1);
                assert_eq!(
                    cost.is_some(),
                    least.is_some(),
                    "seed {seed}: {customer:?} on {route:?} of {plan:?}"
                );
                assert!(cost >= least, "seed {seed}");
                found += usize::from(cost.is_some() && is_exact);
                exact += usize::from(cost.is_some() && is_exact && cost == least);
            }
            if plan.position(customer).is_none()
                && drafts
                    .open(&plan)
                    .serve(customer, Reach::All, Cost::UNLIMITED, || false)
                    .is_some()
            {
                assert_eq!(drafts.commit(&mut plan), Ok(true), "seed {seed}");
            }
        }
    }
    // A matrix can have short cuts by the new stop, which the bounds do not foresee.
    assert!(found > 2000 && exact * 100 >= found * 99, "{exact} of {found}");
}
