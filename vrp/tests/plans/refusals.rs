use shakedown_vrp::spec::{Customer, Depot, Location, ProblemSpec, StraightLines, Travel, Vehicle};
use shakedown_vrp::{CustomerId, Move, Plan, Problem, Refusal, Rewrite, RouteId};

use crate::layout;

/// `vehicles` equal vehicles, and five customers on a line.
fn spec(vehicles: usize) -> ProblemSpec {
    let mut spec = ProblemSpec::new(Travel::Euclidean(StraightLines::default()));
    spec.depots.push(Depot::new("depot", Location::xy(0.0, 0.0)));
    spec.vehicles.extend((0..vehicles).map(|index| Vehicle::new(format!("v{index}"))));
    spec.customers
        .extend((0..5).map(|i| Customer::new(format!("c{i}"), Location::xy(f64::from(i), 1.0))));
    spec
}

/// The first route has customers 0, 1 and 2, and the second has 3.
fn plan(spec: &ProblemSpec) -> (Plan, Vec<RouteId>, Vec<CustomerId>) {
    let problem = Problem::new(spec).unwrap();
    let routes: Vec<_> = problem.shifts().iter().map(|shift| shift.route()).collect();
    let customers: Vec<_> = problem.customers().iter().map(|customer| customer.id()).collect();
    let mut plan = Plan::new(&problem);
    for (customer, route, position) in [(0, 0, 0), (1, 0, 1), (2, 0, 2), (3, 1, 0)] {
        plan.insert(customers[customer], routes[route], position).unwrap();
    }
    (plan, routes, customers)
}

#[test]
fn moves_that_would_corrupt_the_plan_are_refused() {
    let (mut plan, r, c) = plan(&spec(3));
    let (all, new, before) = (plan.tail(r[0], 0), plan.stop(c[4]), layout(&plan));
    for (rewrites, refusal) in [
        (&[Rewrite::new(r[0], &[plan.head(r[0], 2)])][..], Refusal::Lost(c[2])),
        (&[Rewrite::new(r[0], &[plan.tail(r[0], 1)])], Refusal::Lost(c[0])),
        (&[Rewrite::new(r[0], &[all, plan.stop(c[1])])], Refusal::Doubled(c[1])),
        (&[Rewrite::new(r[0], &[all, plan.stop(c[3])])], Refusal::Doubled(c[3])),
        (&[Rewrite::new(r[0], &[all, new]), Rewrite::new(r[2], &[new])], Refusal::Doubled(c[4])),
        (&[Rewrite::new(r[0], &[all]), Rewrite::new(r[0], &[])], Refusal::Malformed(r[0])),
    ] {
        assert_eq!(plan.apply(&Move::new(rewrites)), Err(refusal));
        assert_eq!(layout(&plan), before);
    }
    assert_eq!(plan.insert(c[0], r[1], 0), Err(Refusal::Doubled(c[0])));
    plan.remove(r[0], 0..1).unwrap();
    let stale = Move::new(&[Rewrite::new(r[0], &[all])]);
    assert_eq!(plan.apply(&stale), Err(Refusal::Malformed(r[0])));
}

#[test]
fn equal_empty_routes_are_offered_once() {
    let (mut plan, r, c) = plan(&spec(9));
    assert_eq!(plan.routes_for(c[4]).collect::<Vec<_>>(), r[..3]);
    plan.insert(c[4], r[7], 0).unwrap();
    plan.remove(r[0], 0..3).unwrap();
    assert_eq!(plan.routes_for(c[0]).collect::<Vec<_>>(), [r[0], r[1], r[7]]);
}

#[test]
fn eligibility_is_exact_with_more_kinds_of_vehicle_than_bits() {
    let mut spec = spec(130);
    // Each further customer allows one vehicle, which makes every vehicle a kind of its own.
    for vehicle in spec.vehicles.clone() {
        let mut customer = Customer::new(vehicle.id.clone(), Location::xy(1.0, 1.0));
        customer.vehicles = Some(vec![vehicle.id]);
        spec.customers.push(customer);
    }
    let (mut plan, r, c) = plan(&spec);
    let pieces = [plan.stop(c[5 + 66])];
    assert_eq!(plan.price(&[Rewrite::new(r[2], &pieces)]), None);
    assert_eq!(
        plan.apply(&Move::new(&[Rewrite::new(r[2], &pieces)])),
        Err(Refusal::Forbidden(r[2]))
    );
    let price = plan.price(&[Rewrite::new(r[66], &pieces)]).unwrap();
    assert_eq!(plan.apply(&Move::new(&[Rewrite::new(r[66], &pieces)])), Ok(price));
}
