//! A quick, seeded part of `benches/twins`.

use shakedown::prelude::*;
use shakedown::vrp::Itinerary;
use shakedown::vrp::report::Tour;
use shakedown::vrp::spec::{Customer, Depot, Loads, Location, ProblemSpec, Rule, Vehicle, Window};
use shakedown_vrp::testing::sample;

use crate::changes::Change;
use crate::firms::Firm;
use crate::pairs::{Pair, optimum};

fn solve(spec: &ProblemSpec, iterations: u64) -> Itinerary {
    Itinerary::of(&crate::solve(Plan::new(&Problem::new(spec).unwrap()), "default", iterations))
}

#[test]
fn no_problem_comes_out_worse_than_its_twin() {
    const ITERATIONS: u64 = 12_000;
    for seed in sample((0..14).rev()) {
        let mut firm = Firm::draw(seed, 24..=36);
        (firm.has_working_day, firm.has_cargo) = ((6..12).contains(&seed), seed >= 10);
        let plan = solve(&firm.problem(), ITERATIONS);
        for change in Change::of(seed) {
            let pair = Pair::new(&firm, &plan, change, 90, seed);
            let result = pair.compare(&solve(&pair.spec, ITERATIONS));
            let is_close = result.excess <= 3.0 || !change.is_easing();
            assert!(result.fewer_served <= 0 && is_close, "{seed}, {change:?}: {result} ({firm})");
        }
    }
}

#[test]
fn tiny_problems_reach_their_proved_optimum() {
    let mut proved = 0;
    for seed in 0..8 {
        let firm = Firm::draw(seed, 5..=6);
        let plan = solve(&firm.problem(), 500);
        for change in Change::of(seed) {
            let mut pair = Pair::new(&firm, &plan, change, 7, seed);
            let Some(best) = optimum(&pair.spec, None) else { continue };
            pair.twin = best;
            let result = pair.compare(&solve(&pair.spec, 3000));
            assert!(
                result.fewer_served == 0 && result.excess.abs() < 0.01,
                "{seed}, {change:?}: {result}"
            );
            proved += 1;
        }
    }
    assert!(proved >= 25, "only {proved} were proved");
}

#[test]
fn a_dear_price_on_lateness_is_paid_only_where_it_has_to_be() {
    for seed in [2, 5, 8] {
        let mut spec = Firm::draw(seed, 40..=50).problem();
        let mut twin = solve(&spec, 12_000);
        spec.objective.lateness = Rule::Priced(1000.0);
        spec.objective.shift_overtime = Rule::Priced(1000.0);
        // Only a courier may go to one more customer, and cannot be there in time.
        let mut late = Customer::new("late", Location::xy(0.0, 0.0));
        (late.window, late.vehicles) = (Some(Window::new(0.0, 1.0)), Some(vec!["courier".into()]));
        let mut courier = Vehicle::new("courier");
        (courier.shift, courier.capacity) =
            (Some(Window::new(1.1, 2.0)), Loads::default().with("load", 0.0));
        spec.depots.push(Depot::new("office", late.location));
        courier.start = Some("office".into());
        twin.routes.push(Tour::new(twin.first_day, "courier", ["late"]));
        spec.customers.push(late);
        spec.vehicles.push(courier);
        let plan = solve(&spec, 12_000);
        let result = Pair { spec, twin }.compare(&plan);
        assert!(result.fewer_served <= 0 && result.excess <= 3.0, "{seed}: {result}");
    }
}
