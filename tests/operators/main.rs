//! Each operator's move, worked on a small plan, and each one's contract.

mod absorbing;
mod contracts;
mod descents;
mod removals;
mod rule_kit;
mod savings;
mod shakes;

use std::collections::BTreeSet;
use std::sync::Mutex;

use shakedown_framework::{Configured, Context, LocalSearch, Neighborhood, Run, Stop};
use shakedown_vrp::report::Tour;
use shakedown_vrp::spec::{Customer, Depot, Location, ProblemSpec, StraightLines, Travel, Vehicle};
use shakedown_vrp::{Itinerary, LocalSearchSettings, NeighborhoodSettings, Plan, Problem};

/// `vehicles` vehicles at the origin, and the customers `a`, `b` and on at `points`.
fn plane(vehicles: usize, points: &[(i32, i32)]) -> ProblemSpec {
    let mut spec = ProblemSpec::new(Travel::Euclidean(StraightLines::default()));
    spec.depots.push(Depot::new("depot", Location::xy(0.0, 0.0)));
    spec.vehicles.extend((0..vehicles).map(|index| Vehicle::new(format!("v{index}"))));
    for (&(x, y), name) in points.iter().zip('a'..) {
        spec.customers.push(Customer::new(name.to_string(), Location::xy(x.into(), y.into())));
    }
    spec
}

/// The plan written as in `ab|c`: one letter for each stop, and a bar between routes.
fn plan(spec: &ProblemSpec, routes: &str) -> Plan {
    let problem = Problem::new(spec).unwrap();
    let tours = problem.shifts().iter().zip(routes.split('|')).map(|(shift, stops)| {
        Tour::new(
            shift.date(),
            spec.vehicles[shift.vehicle()].id.clone(),
            stops.chars().map(String::from),
        )
    });
    let (plan, repairs) = Itinerary::new(tours).restore(&problem);
    assert_eq!(repairs, []);
    plan
}

fn written(plan: &Plan) -> String {
    let problem = plan.problem();
    let names = |route| {
        plan.stops(route).iter().map(|&c| problem.customer(c).name().as_str()).collect::<String>()
    };
    problem.shifts().iter().map(|shift| names(shift.route())).collect::<Vec<_>>().join("|")
}

/// Calls `test` inside a run.
fn in_context<T: Send>(start: &Plan, test: impl Fn(&mut Context<Plan>) -> T + Sync) -> T {
    struct Test<'a>(&'a dyn Fn(&mut Context<Plan>));
    impl LocalSearch<Plan> for Test<'_> {
        fn improve(&mut self, _: &mut Plan, cx: &mut Context<Plan>) -> bool {
            self.0(cx);
            false
        }
    }
    let result = Mutex::new(None);
    let call = |cx: &mut Context<Plan>| *result.lock().unwrap() = Some(test(cx));
    Run::new(Stop::never()).search(start.clone(), |_| Test(&call));
    result.into_inner().unwrap().unwrap()
}

/// Every plan that a neighborhood makes of `routes` in many tries, in order.
fn neighbors(yaml: &str, spec: &ProblemSpec, routes: &str) -> Vec<String> {
    let part = Configured::<dyn NeighborhoodSettings>::from_yaml("test", yaml).unwrap();
    let start = plan(spec, routes);
    let found: BTreeSet<_> = in_context(&start, |cx| {
        let mut neighborhood = part.build(&start);
        let shaken = |mut plan: Plan| neighborhood.shake(&mut plan, cx).then(|| written(&plan));
        std::iter::repeat_n(start.clone(), 400).filter_map(shaken).collect()
    });
    found.into_iter().collect()
}

/// What a local search makes of `routes`.
fn descended(yaml: &str, spec: &ProblemSpec, routes: &str) -> String {
    let part = Configured::<dyn LocalSearchSettings>::from_yaml("test", yaml).unwrap();
    written(&Run::new(Stop::never()).search(plan(spec, routes), |start| part.build(start)).best)
}

/// Gives the customers windows that make `order` the only way to visit any of them in a row.
fn in_order(mut spec: ProblemSpec, order: &str) -> ProblemSpec {
    for customer in &mut spec.customers {
        let slot = 1000.0 * (1 + order.find(customer.id.as_str()).unwrap()) as f64;
        customer.window = Some(shakedown_vrp::spec::Window::new(slot, slot + 500.0));
    }
    spec
}

/// Every customer has a demand of 1.
fn with_capacity(mut spec: ProblemSpec, capacity: f64) -> ProblemSpec {
    spec.vehicles.iter_mut().for_each(|vehicle| vehicle.capacity = capacity.into());
    spec.customers.iter_mut().for_each(|customer| customer.demand = 1.0.into());
    spec
}
