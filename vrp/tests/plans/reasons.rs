//! Reasons where stops need one another, and where very many are left out.

use std::collections::BTreeSet;

use shakedown_framework::Random;
use shakedown_vrp::report::{Reason, Tour};
use shakedown_vrp::spec::{
    Customer, Depot, Loads, Location, Matrix, Name, ProblemSpec, Rule, Travel, Vehicle, Window,
};
use shakedown_vrp::{Cost, Itinerary, Plan, Problem, Report, Time};

/// One van and four customers, with few roads of very different lengths.
fn sparse_problem(seed: u64) -> ProblemSpec {
    let mut random = Random::new(seed);
    let durations =
        Matrix::from_fn(5, |_, _| random.pick(&[None, None, Some(5.0), Some(5.0), Some(60.0)])?);
    let mut spec = ProblemSpec::new(Travel::matrix(durations, None));
    spec.depots.push(Depot::new("depot", Location::index(0)));
    spec.vehicles.push(Vehicle::new("van"));
    spec.vehicles[0].shift = Some(Window::new(0.0, 80.0));
    for index in 1..5 {
        let mut customer = Customer::new(index.to_string(), Location::index(index));
        customer.service = Time::new(3.0);
        customer.window = random.chance(0.3).then(|| Window::new(0.0, 15.0));
        spec.customers.push(customer);
    }
    spec
}

/// Adds the customers of every valid route that starts with `stops`.
fn servable(problem: &Problem, stops: &mut Vec<Name>, found: &mut BTreeSet<Name>) {
    if Report::check(problem, &Itinerary::new([Tour::new(None, "van", stops.clone())]))
        .violations
        .is_empty()
    {
        found.extend(stops.iter().cloned());
    }
    for name in problem.customers().iter().map(|customer| customer.name()) {
        if !stops.contains(name) {
            stops.push(name.clone());
            servable(problem, stops, found);
            stops.pop();
        }
    }
}

#[test]
fn nobody_is_called_impossible_whom_some_route_can_serve() {
    let (mut seen, mut together, mut missed) = (BTreeSet::new(), 0, 0);
    for seed in 0..150 {
        let (problem, mut possible) =
            (Problem::new(&sparse_problem(seed)).unwrap(), BTreeSet::new());
        servable(&problem, &mut Vec::new(), &mut possible);
        for entry in Report::of(&Plan::new(&problem)).unserved {
            let is_possible = possible.contains(&entry.customer);
            match entry.reason {
                Reason::NotPlanned => assert!(is_possible, "seed {seed}: {entry:?}"),
                Reason::NoRoom => missed += usize::from(is_possible),
                _ => assert!(!is_possible, "seed {seed}: {entry:?}"),
            }
            together += usize::from(entry.message.contains("together with"));
            seen.insert(entry.reason);
        }
    }
    assert!(
        seen.len() == 5 && together > 100 && 10 * missed < together,
        "{seen:?} {together} {missed}"
    );
}

fn street(customers: usize) -> ProblemSpec {
    let mut spec = ProblemSpec::new(Travel::Euclidean(Default::default()));
    spec.depots.push(Depot::new("depot", Location::xy(0.0, 0.0)));
    spec.customers
        .extend((0..customers).map(|at| Customer::new(at.to_string(), Location::xy(1.0, 0.0))));
    spec
}

#[test]
fn a_reason_says_so_if_not_every_route_was_tried() {
    // Each van has one customer, and the time but not the room for another.
    let messages = |customers: usize| {
        let mut spec = street(customers);
        spec.customers.iter_mut().for_each(|one| one.demand = Loads::default().with("load", 1.0));
        for number in 0..1000 {
            spec.vehicles.push(Vehicle::new(number.to_string()));
            spec.vehicles[number].capacity = Loads::default().with("load", 1.0);
        }
        let tours =
            (0..1000).map(|number| Tour::new(None, number.to_string(), [number.to_string()]));
        let unserved =
            Report::check(&Problem::new(&spec).unwrap(), &Itinerary::new(tours)).unserved;
        assert!(unserved.iter().all(|entry| entry.reason == Reason::NoRoom));
        unserved.iter().filter(|entry| entry.message.contains("the only ones tried")).count()
    };
    assert_eq!((messages(2000), messages(11_000)), (0, 10_000));
}

#[test]
fn the_limit_on_the_cost_of_a_route_is_named() {
    let mut spec = street(1);
    spec.vehicles.push(Vehicle::new("van"));
    spec.vehicles[0].shift = Some(Window::new(50_000.0, 60_000.0));
    (spec.customers[0].window, spec.objective.lateness) =
        (Some(Window::new(0.0, 1.0)), Rule::Priced(1e6));
    let report = Report::of(&Plan::new(&Problem::new(&spec).unwrap()));
    assert!(report.unserved[0].message.contains("the most that a route may"), "{report:?}");
    assert_eq!(report.cost.total, Cost::ZERO);
}

#[test]
fn a_chain_takes_along_nobody_who_is_on_a_broken_route() {
    // The only way to 2 is by 1.
    let mut spec = sparse_problem(0);
    let road = |from: usize, to| ((from + 1) % 3 == to || (from, to) == (1, 0)).then_some(5.0);
    spec.travel = Travel::matrix(Matrix::from_fn(3, road), None);
    spec.customers = (1..3).map(|at| Customer::new(at.to_string(), Location::index(at))).collect();
    spec.vehicles.push(Vehicle::new("brief"));
    spec.vehicles[1].max_duration = Some(Time::new(1.0));
    let problem = Problem::new(&spec).unwrap();
    let reason = |tours: Vec<Tour>| {
        Report::check(&problem, &Itinerary::new(tours)).unserved.pop().unwrap().reason
    };
    assert_eq!(reason(Vec::new()), Reason::NotPlanned);
    assert_eq!(reason(vec![Tour::new(None, "brief", ["1"])]), Reason::NoRoom);
}
