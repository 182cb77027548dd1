use shakedown_framework::Random;
use shakedown_vrp::horizon::Replan;
use shakedown_vrp::spec::{Name, ProblemSpec};
use shakedown_vrp::testing::{cargo_problem, random_problem, sample, sampled};
use shakedown_vrp::{Itinerary, Plan, Problem, Report, Time};

use crate::solve;

/// The booked customers that a plan serves. It keeps every other rule.
fn kept(spec: &ProblemSpec, plan: &Plan) -> Vec<Name> {
    assert!(Report::of(plan).violations.iter().all(|v| v.message.contains("is not served")));
    let is_served = |name: &&Name| {
        plan.problem().customer_named(name).is_some_and(|one| plan.position(one.id()).is_some())
    };
    spec.appointments.iter().map(|one| &one.customer).filter(is_served).cloned().collect()
}

#[test]
fn booking_any_proposal_keeps_it_and_all_earlier_appointments() {
    let (mut booked, mut refused) = (0, 0);
    for seed in sample(0..160) {
        let mut spec = if seed < 80 { random_problem(seed) } else { cargo_problem(2 * seed) };
        let mut random = Random::new(seed);
        spec.appointments.clear();
        let mut last = Itinerary::of(&solve(&spec, &Itinerary::default(), 100));
        for name in spec.customers.iter().map(|one| one.id.clone()).take(5).collect::<Vec<_>>() {
            let (replan, width) =
                (Replan::new(&spec, &last), Time::new(15.0 * random.between(1, 8) as f64));
            let found = replan.propose(&name, width, 4).unwrap();
            assert_eq!(found.message.is_some(), found.proposals.is_empty());
            assert!(
                found.proposals.is_sorted_by_key(|proposal| proposal.extra_cost)
                    || spec.objective.fewest_vehicles
            );
            // Taking a stop out can cost a booked one its road.
            if found.proposals.is_empty() || !found.already_broken.is_empty() {
                refused += 1;
                continue;
            }
            let (earlier, own) =
                (spec.clone(), spec.customers.iter().find(|one| one.id == name).unwrap().window);
            let base = last.clone();
            for proposal in &found.proposals {
                let window = proposal.window;
                assert!(own.is_none_or(|own| own.from <= window.from && window.to <= own.to));
                assert!(window.to - window.from == width || Some(window) == own);
                let mut promise = proposal.appointment(name.clone());
                promise.vehicle = random.chance(0.5).then(|| proposal.vehicle.clone());
                assert!(replan.confirm(&promise).is_ok(), "seed {seed}: {promise:?}");

                spec = earlier.clone();
                spec.appointments.push(promise);
                let plan = solve(&spec, &base, 60);
                assert_eq!(
                    kept(&spec, &plan).len(),
                    spec.appointments.len(),
                    "seed {seed}: {name}"
                );
                (last, booked) = (Itinerary::of(&plan), booked + 1);
            }
        }
    }
    assert!(booked > sampled(400) && refused > sampled(10), "{booked} booked, {refused} refused");
}

#[test]
fn the_extra_cost_is_what_the_plan_then_costs_more() {
    let mut compared = 0;
    for seed in 0..80 {
        let mut spec = random_problem(seed);
        spec.appointments.clear();
        spec.customers[0].unserved_cost = None;
        spec.objective.unserved = Default::default();
        let (name, mut without) = (spec.customers[0].id.clone(), spec.clone());
        without.customers.remove(0);
        let before = solve(&without, &Itinerary::default(), 50);
        let last = Itinerary::of(&before);
        let found = Replan::new(&spec, &last).propose(&name, Time::new(60.0), 1).unwrap();
        let Some(best) = found.proposals.first() else { continue };
        spec.appointments.push(best.appointment(name.clone()));
        let (plan, _) = last.restore(&Problem::new(&spec).unwrap());
        let id = plan.problem().customer_named(&name).unwrap().id();
        if let Some(at) = plan.cheapest_insertion(id) {
            assert_eq!(at.cost, best.extra_cost, "seed {seed}");
            compared += 1;
        }
    }
    assert!(compared > 30, "{compared}");
}

#[test]
fn several_bookings_on_one_plan_all_hold_even_without_a_search() {
    let mut booked = 0;
    for seed in 0..80 {
        let (mut spec, mut random) = (random_problem(seed), Random::new(seed));
        spec.appointments.clear();
        // The last eight orders come in after the plan is made.
        let mut known = spec.clone();
        let new = known.customers.split_off(spec.customers.len().saturating_sub(8));
        let last = Itinerary::of(&solve(&known, &Itinerary::default(), 50));
        for name in new.into_iter().map(|order| order.id) {
            let found = Replan::new(&spec, &last).propose(&name, Time::new(30.0), 3).unwrap();
            assert_eq!(found.already_broken, [], "seed {seed}");
            let chosen = found.proposals.get(random.below(found.proposals.len()));
            spec.appointments.extend(chosen.map(|proposal| proposal.appointment(name)));
        }
        assert_eq!(
            kept(&spec, &solve(&spec, &last, 0)).len(),
            spec.appointments.len(),
            "seed {seed}"
        );
        booked += spec.appointments.len();
    }
    assert!(booked > 200, "{booked}");
}
