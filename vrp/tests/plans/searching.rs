use std::collections::BTreeSet;

use shakedown_framework::{Run, Schedule, Solution, Stop};
use shakedown_vrp::report::{Reason, Tour};
use shakedown_vrp::spec::{Matrix, Travel};
use shakedown_vrp::testing::{random_problem, sample};
use shakedown_vrp::{Itinerary, Plan, Problem, Report};

use crate::oracle::{RELAXATIONS, route_search_cost};
use crate::quirks::{problem, seeds};
use crate::{layout, wander, with_plan};

fn solve(start: Plan, seed: u64) -> Plan {
    let text = "
search: {type: basic-vns, shaking: [ruin-recreate], acceptance: annealing}
relax: {capacity: adaptive, time_warp: adaptive, rules: adaptive}";
    let schedule = Schedule::from_yaml("test", text).unwrap();
    Run::new(Stop::never().after_iterations(600)).seed(seed).schedule(start, &schedule).best
}

#[test]
fn a_relaxed_search_returns_a_plan_that_keeps_every_rule() {
    for seed in sample(seeds(150)) {
        let problem = Problem::new(&problem(seed)).unwrap();
        let plan = solve(Plan::new(&problem), seed);
        layout(&plan);
        let report = Report::of(&plan);
        assert_eq!(report.cost.total, plan.true_cost());
        assert!(
            report.violations.iter().all(|v| v.message.contains("is not served")),
            "seed {seed}"
        );

        let (restored, repairs) = Itinerary::of(&plan).restore(&problem);
        assert_eq!((layout(&restored), repairs), (layout(&plan), Vec::new()));
        assert!(solve(restored, seed + 1).rank() <= plan.rank(), "seed {seed}");
    }
}

#[test]
fn a_plan_that_breaks_rules_is_restored_with_every_change_listed() {
    for seed in seeds(200) {
        with_plan(&problem(seed), RELAXATIONS[1].json, |plan, random| {
            wander(plan, random, 100);
            let (restored, repairs) = Itinerary::of(plan).restore(plan.problem());
            assert!(restored.is_feasible());
            assert_eq!(repairs.len(), restored.unserved().len() - plan.unserved().len());
            assert_eq!(repairs.is_empty(), plan.is_feasible(), "seed {seed}");
        });
    }
}

#[test]
fn every_reason_is_true() {
    let mut seen = BTreeSet::new();
    for seed in 0..300 {
        let mut spec = random_problem(seed);
        spec.customers[0].demand =
            spec.vehicles[0].capacity.iter().fold(Default::default(), |demand, (name, limit)| {
                shakedown_vrp::spec::Loads::with(demand, name.clone(), limit.get() + 1.0)
            });
        if let Travel::Matrix { durations, .. } = &mut spec.travel
            && seed % 7 == 0
        {
            // No road leads to the last customer.
            let last = spec.depots.len() + spec.customers.len() - 1;
            *durations = Matrix::from_fn(last + 1, |from, to| {
                durations.get(from, to).filter(|_| to != last)
            });
        }
        let problem = Problem::new(&spec).unwrap();
        let plan =
            if seed % 10 == 0 { Plan::new(&problem) } else { solve(Plan::new(&problem), seed) };
        for entry in Report::of(&plan).unserved {
            let customer = problem.customer_named(&entry.customer).unwrap();
            let mut extra_costs = Vec::new();
            for route in problem.shifts().iter().map(|shift| shift.route()) {
                let cost =
                    |stops: &[_]| route_search_cost(&spec, &problem, &RELAXATIONS[0], route, stops);
                for position in 0..=plan.stops(route).len() {
                    let mut stops = plan.stops(route).to_vec();
                    stops.insert(position, customer.id());
                    extra_costs
                        .extend(cost(&stops).map(|new| new - cost(plan.stops(route)).unwrap()));
                }
            }
            // The rules that each vehicle would break if it served this customer alone.
            let alone: Vec<Vec<_>> = problem
                .shifts()
                .iter()
                .map(|shift| {
                    let tour = Tour::new(
                        shift.date(),
                        spec.vehicles[shift.vehicle()].id.clone(),
                        [entry.customer.clone()],
                    );
                    let violations =
                        Report::check(&problem, &Itinerary::new([tour])).violations.into_iter();
                    violations
                        .filter(|v| v.message.starts_with("vehicle"))
                        .map(|v| v.rule)
                        .collect()
                })
                .collect();
            let all_break = |rules: &[&str]| {
                alone.iter().all(|broken| broken.iter().any(|r| rules.contains(r)))
            };
            let least = extra_costs.iter().min().map(|&least| least as f64 / 1000.0);
            let price = customer
                .unserved_cost()
                .filter(|_| customer.is_optional())
                .map(|price| price.get());
            let rules =
                ["skills", "vehicles", "days", "capacity", "no_road", "lateness", "appointment"];
            let is_true = match entry.reason {
                // These speak of routes with further stops, which reasons.rs holds against brute force.
                _ if entry.message.contains("together with") => {
                    least.is_none_or(|least| price.is_some_and(|price| least >= price))
                }
                _ if ["other stops", "quickest way"]
                    .iter()
                    .any(|words| entry.message.contains(words)) =>
                {
                    least.is_none() && alone.iter().all(|broken| !broken.is_empty())
                }
                Reason::Skills => all_break(&rules[..2]),
                Reason::Days => all_break(&rules[..3]),
                Reason::Capacity => all_break(&rules[..4]) && !all_break(&rules[..3]),
                Reason::Unreachable => all_break(&rules[..5]) && !all_break(&rules[..4]),
                Reason::Window => all_break(&rules) && !all_break(&rules[..5]),
                Reason::Duration => {
                    alone.iter().all(|broken| !broken.is_empty()) && !all_break(&rules)
                }
                Reason::NoRoom => least.is_none() && alone.iter().any(Vec::is_empty),
                Reason::NotWorthIt => least.zip(price).is_some_and(|(least, price)| least >= price),
                _ => least.is_some_and(|least| price.is_none_or(|price| least < price)),
            };
            assert!(is_true, "seed {seed}: {entry:?}");
            seen.insert(entry.reason);
        }
    }
    assert_eq!(seen.len(), 9, "{seen:?}");
}
