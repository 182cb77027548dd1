//! Random rules against brute force: optima, reasons, proposals, and the times that rules and operators see.

use std::ops::Range;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{Random, Run, Schedule, Stop, register};
use shakedown_vrp::formats::ProblemFile;
use shakedown_vrp::horizon::Replan;
use shakedown_vrp::report::{Reason, Tour};
use shakedown_vrp::spec::{
    Appointment, Customer, Depot, Loads, Location, Matrix, Name, ProblemSpec, Travel, Vehicle,
};
use shakedown_vrp::testing::{random_problem, sample};
use shakedown_vrp::{
    Assessment, Cost, CustomerId, Drafts, Itinerary, Plan, Problem, Report, RouteId, RouteRule,
    RouteView, RuleSettings, Time,
};

use crate::oracle::{RELAXATIONS, route_search_cost};
use crate::quirks::{WITH_RULES, add_rules, problem, seeds};
use crate::{wander, with_plan};

fn solve(start: Plan, iterations: u64) -> Plan {
    let text = "
search:
  type: sequence
  steps:
    - insert
    - type: basic-vns
      order: weighted
      shaking: [ruin-recreate, {type: relink, weight: 0.3}, {type: reassign, weight: 0.5}, {type: refleet, weight: 0.04}]
      acceptance: {type: annealing, start: 4, end: 0.15}
relax: {capacity: adaptive, time_warp: adaptive, rules: adaptive}";
    let schedule = Schedule::from_yaml("test", text).unwrap();
    Run::new(Stop::never().after_iterations(iterations)).schedule(start, &schedule).best
}

/// Six customers or fewer, and no missing roads.
fn tiny_problem(seed: u64) -> ProblemSpec {
    let mut spec = random_problem(seed);
    spec.customers.truncate(6);
    spec.vehicles.truncate(3);
    spec.customers.iter_mut().for_each(|customer| customer.vehicles = None);
    spec.appointments
        .retain(|one| spec.customers.iter().any(|customer| customer.id == one.customer));
    if let Travel::Matrix { durations, .. } = &mut spec.travel {
        *durations = Matrix::from_fn(spec.depots.len() + 6, |from, to| {
            durations.get(from, to).or(Some(30.0))
        });
    }
    if let Travel::Matrix { distances: Some(distances), .. } = &mut spec.travel {
        *distances = Matrix::from_fn(spec.depots.len() + 6, |from, to| {
            distances.get(from, to).or(Some(30.0))
        });
    }
    add_rules(&mut spec, &mut Random::new(seed));
    spec
}

/// The booked and the required customers left out, and the cost in thousandths.
type Rank = (usize, usize, i64);

fn rank(problem: &Problem, is_served: impl Fn(CustomerId) -> bool, routes_cost: i64) -> Rank {
    let left_out = || problem.customers().iter().filter(|one| !is_served(one.id()));
    let prizes: Cost = left_out().filter_map(|one| one.unserved_cost()).sum();
    let required = left_out().filter(|one| !one.is_optional() && !one.is_booked());
    (
        left_out().filter(|one| one.is_booked()).count(),
        required.count(),
        routes_cost + prizes.thousandths(),
    )
}

/// By the oracle, over every order of every set of customers on every shift.
fn optimum(spec: &ProblemSpec, problem: &Problem) -> Rank {
    let mut orders = vec![Vec::new()];
    for index in 0.. {
        let Some(order) = orders.get(index).cloned() else { break };
        let others =
            problem.customers().iter().map(|one| one.id()).filter(|one| !order.contains(one));
        orders.extend(others.map(|next| [&order[..], &[next]].concat()));
    }
    // By set of customers, the least cost of serving just those on the shifts so far.
    let mut least = vec![None; 1 << problem.customers().len()];
    least[0] = Some(0);
    for shift in problem.shifts() {
        let before = least.clone();
        for order in &orders {
            let Some(cost) =
                route_search_cost(spec, problem, &RELAXATIONS[0], shift.route(), order)
            else {
                continue;
            };
            let own = order.iter().fold(0, |set, stop| set | 1 << stop.index());
            for (set, rest) in before.iter().enumerate().filter(|(set, _)| set & own == 0) {
                least[set | own] =
                    least[set | own].into_iter().chain(rest.map(|rest| rest + cost)).min();
            }
        }
    }
    let ranks = least
        .iter()
        .enumerate()
        .filter_map(|(set, cost)| Some(rank(problem, |one| set >> one.index() & 1 == 1, (*cost)?)));
    ranks.min().unwrap()
}

#[test]
fn the_search_reaches_the_optimum_of_tiny_problems() {
    let mut missed = Vec::new();
    for seed in sample(0..60) {
        let spec = tiny_problem(seed);
        let problem = Problem::new(&spec).unwrap();
        let plan = solve(Plan::new(&problem), 8000);
        let cost = |route| {
            route_search_cost(&spec, &problem, &RELAXATIONS[0], route, plan.stops(route)).unwrap()
        };
        let found =
            rank(&problem, |one| plan.position(one).is_some(), plan.used_routes().map(cost).sum());
        let best = optimum(&spec, &problem);
        missed.extend((found != best).then(|| {
            format!("seed {seed}: {found:?} for {best:?}, {}", serde_json::json!(spec.rules))
        }));
    }
    assert!(missed.is_empty(), "{}", missed.join("\n"));
}

#[test]
fn a_reason_names_a_rule_only_and_always_when_that_is_in_the_way() {
    let (mut alone, mut everywhere) = (0, 0);
    for seed in WITH_RULES..WITH_RULES + 200 {
        let spec = problem(seed);
        let (problem, mut ruleless) = (Problem::new(&spec).unwrap(), spec.clone());
        ruleless.rules.clear();
        let plan = solve(Plan::new(&problem), 200);
        for entry in Report::of(&plan).unserved {
            let customer = problem.customer_named(&entry.customer).unwrap().id();
            let has_place = |spec: &ProblemSpec, stops: &dyn Fn(RouteId) -> Vec<CustomerId>| {
                problem.shifts().iter().map(|shift| (shift.route(), stops(shift.route()))).any(
                    |(route, stops)| {
                        let with = |at| [&stops[..at], &[customer], &stops[at..]].concat();
                        (0..=stops.len()).any(|at| {
                            route_search_cost(spec, &problem, &RELAXATIONS[0], route, &with(at))
                                .is_some()
                        })
                    },
                )
            };
            let (empty, planned) = (&|_| Vec::new(), &|route| plan.stops(route).to_vec());
            let is_true = match entry.reason {
                Reason::Rule if entry.message.contains("alone") => {
                    alone += 1;
                    has_place(&ruleless, empty)
                        && !has_place(&spec, empty)
                        && !has_place(&spec, planned)
                }
                Reason::Rule => {
                    everywhere += 1;
                    has_place(&ruleless, planned) && !has_place(&spec, planned)
                }
                Reason::NoRoom if entry.message.contains("has the room and the time") => {
                    has_place(&spec, empty) && !has_place(&ruleless, planned)
                }
                _ if entry.message.contains("together with") => true,
                Reason::NotPlanned | Reason::NotWorthIt => has_place(&spec, planned),
                _ => !has_place(&spec, planned),
            };
            assert!(is_true, "seed {seed}: {entry:?}");
            assert_eq!(
                entry.reason == Reason::Rule,
                entry.message.contains("the rule `"),
                "{entry:?}"
            );
        }
    }
    assert!(alone > 10 && everywhere > 10, "{alone} and {everywhere}");
}

#[test]
fn a_proposal_keeps_the_rules_and_counts_their_cost() {
    let mut compared = 0;
    for seed in WITH_RULES..WITH_RULES + 150 {
        let mut spec = problem(seed);
        spec.appointments.clear();
        let mut last = Itinerary::of(&solve(Plan::new(&Problem::new(&spec).unwrap()), 50));
        last.routes.iter_mut().for_each(|tour| tour.stops.retain(|stop| stop.as_str() != "c0"));
        let found = Replan::new(&spec, &last).propose("c0", Time::new(60.0), 3).unwrap();
        for (index, proposal) in found.proposals.iter().enumerate() {
            let (mut booked, promise) = (spec.clone(), proposal.appointment("c0"));
            assert!(Replan::new(&spec, &last).confirm(&promise).is_ok(), "seed {seed}");
            booked.appointments.push(promise);
            let (plan, _) = last.restore(&Problem::new(&booked).unwrap());
            let place = plan.cheapest_insertion(plan.problem().customer_named("c0").unwrap().id());
            if let Some(at) = place.filter(|_| index == 0) {
                assert_eq!(at.cost, proposal.extra_cost, "seed {seed}");
                compared += 1;
            }
        }
    }
    assert!(compared > 50, "{compared}");
}

#[test]
fn a_plan_gives_the_times_and_loads_that_its_report_has() {
    for (seed, relaxed) in seeds(100).zip(RELAXATIONS.iter().cycle()) {
        with_plan(&problem(seed), relaxed.json, |plan, random| {
            wander(plan, random, 80);
            for (route, written) in plan.used_routes().zip(Report::of(plan).routes) {
                let (view, problem) = (plan.view(route), plan.problem());
                assert_eq!(plan.route_duration(route), written.end - written.start, "seed {seed}");
                // The times can be driven as they stand.
                let mut last = None;
                for (visit, stop) in view.visits().iter().zip(&written.stops) {
                    let customer = problem.customer(visit.customer);
                    assert_eq!((customer.name(), visit.start), (&stop.customer, stop.start));
                    assert_eq!(visit.start, visit.arrival.max(customer.window().from));
                    assert_eq!(visit.departure, visit.start + customer.service());
                    assert_eq!(visit.lateness, visit.start.above(customer.window().to));
                    if let Some((from, left)) = last.replace((visit.customer, visit.departure)) {
                        assert_eq!(
                            visit.arrival,
                            left + problem.travel_time(from, visit.customer).unwrap()
                        );
                    }
                }
                for (dimension, &load) in plan.load(route).iter().enumerate() {
                    let loads: Vec<_> = view.loads(dimension).collect();
                    let delivered = loads.windows(2).map(|pair| pair[0] - pair[1]);
                    assert!(
                        loads[0] == load
                            && delivered.eq(view
                                .stops()
                                .iter()
                                .map(|&stop| problem.demand(stop)[dimension]))
                    );
                }
            }
            for route in plan.spare_routes() {
                assert_eq!(
                    [plan.route_duration(route), plan.view(route).duration()],
                    [Time::ZERO; 2]
                );
            }
        });
    }
}

/// Customers along a line, and one van for each list of stops.
fn line(customers: usize, routes: &[Range<usize>], rule: &str) -> (ProblemSpec, Itinerary) {
    let mut spec = ProblemSpec::new(Travel::Euclidean(Default::default()));
    spec.depots.push(Depot::new("depot", Location::xy(0.0, 0.0)));
    spec.customers.extend(
        (0..customers).map(|at| Customer::new(format!("c{at}"), Location::xy(at as f64, 1.0))),
    );
    spec.vehicles.extend((0..routes.len()).map(|at| Vehicle::new(format!("v{at}"))));
    spec.rules.push(rule.parse().unwrap());
    let tour = |(at, stops): (usize, &Range<usize>)| {
        Tour::new(None, format!("v{at}"), stops.clone().map(|at| format!("c{at}")))
    };
    (spec, Itinerary::new(routes.iter().enumerate().map(tour)))
}

#[test]
fn a_draft_finds_the_one_allowed_place_among_hundreds() {
    let pickups = "{type: deliveries-first, pickups: [c0]}".to_owned();
    let apart = "{type: apart, customers: [c0, c1, c300]}".to_owned();
    for (rule, expected) in [(pickups, (0, 299)), (apart, (2, 0))] {
        let (mut spec, last) = line(602, &[1..300, 300..600, 600..602], &rule);
        // The way back is free, so the last place is not as cheap as the first.
        spec.vehicles.iter_mut().for_each(|vehicle| vehicle.open_end = true);
        let (mut plan, _) = last.restore(&Problem::new(&spec).unwrap());
        let (first, mut drafts) = (plan.unserved()[0], Drafts::default());
        let exact = plan.cheapest_insertion(first).unwrap();
        let found = drafts.open(&mut plan).cheapest_insertion(first, Cost::UNLIMITED).unwrap();
        assert_eq!((found.route, found.position), (exact.route, exact.position));
        assert_eq!((found.route.index(), found.position), expected);
        assert_eq!(Report::of(&plan).unserved[0].reason, Reason::NotPlanned);
    }
}

#[test]
fn a_route_that_has_grown_too_heavy_keeps_most_stops_although_it_may_not_be_short() {
    let (mut spec, last) =
        line(20, std::slice::from_ref(&(0..20)), "{type: quirk, kind: few, customers: []}");
    spec.vehicles[0].capacity = Loads::default().with("load", 17.0);
    spec.customers.iter_mut().for_each(|one| one.demand = Loads::default().with("load", 1.0));
    spec.appointments.push(Appointment::new("c19"));
    let (plan, repairs) = last.restore(&Problem::new(&spec).unwrap());
    assert_eq!((repairs.len(), Report::of(&plan).violations), (3, Vec::new()));
}

/// A route has at most one booked stop.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
struct OnePromise {}

register!("one-promise", OnePromise as RuleSettings);

impl RouteRule for OnePromise {
    fn assess(&self, route: &RouteView) -> Assessment {
        Assessment::violation(route.customers().filter(|one| one.is_booked()).count() as f64 - 1.0)
    }
}

#[test]
fn nothing_is_offered_or_booked_that_breaks_a_rule_only_once_it_is_booked() {
    let ((mut spec, last), hour) =
        (line(3, std::slice::from_ref(&(0..3)), "one-promise"), Time::new(60.0));
    let book = |names: &[Name]| Replan::new(&spec, &last).book_as_planned(names, hour, false);
    assert!(book(&["c0".into(), "c1".into()]).unwrap_err().to_string().contains("`one-promise`"));
    spec.appointments = book(&["c0".into()]).unwrap();
    let found = Replan::new(&spec, &last).propose("c2", hour, 3).unwrap();
    assert_eq!((found.proposals, found.reason), (Vec::new(), Some(Reason::Rule)));
}

#[derive(Clone, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
struct NeverAlone {}

register!("never-alone", NeverAlone as RuleSettings);

impl RouteRule for NeverAlone {
    fn assess(&self, route: &RouteView) -> Assessment {
        Assessment::broken_if(route.stops().len() == 1)
    }
}

#[test]
fn a_customer_is_not_booked_away_from_a_promise_that_depends_on_it() {
    let (mut spec, last) = line(4, &[0..2, 2..4], "never-alone");
    let [first, second] = [0, 1].map(|index| spec.customers[index].id.clone());
    let by = |customer: &Name, vehicle: usize| {
        let mut appointment = Appointment::new(customer.clone());
        appointment.vehicle = Some(last.routes[vehicle].vehicle.clone());
        appointment
    };
    assert_eq!(
        Replan::new(&spec, &last).confirm(&by(&first, 1)).unwrap().displaced,
        std::slice::from_ref(&second)
    );

    spec.appointments.push(by(&second, 0));
    let replan = Replan::new(&spec, &last);
    assert!(
        replan.confirm(&by(&first, 1)).unwrap_err().to_string().contains("would have no place")
    );
    assert_eq!(replan.confirm(&by(&first, 0)).unwrap().displaced, []);
    let found = replan.propose(&first, Time::new(60.0), 3).unwrap();
    assert_eq!((found.proposals.len(), found.already_broken), (3, Vec::new()));
    assert!(found.proposals.iter().all(|one| one.vehicle == last.routes[0].vehicle));
}

#[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
struct Quiet {
    key: String,
}

register!("quiet", Quiet as RuleSettings, try |quiet, setup| setup
    .customer_data::<Time>(&quiet.key)
    .map(|_| NeverAlone {})?);

#[test]
fn a_column_that_a_rule_reads_is_not_called_unused_and_its_bare_times_are_doubted() {
    let folder = tempfile::tempdir().unwrap();
    let warnings = |cell: &str| {
        std::fs::write(
            folder.path().join("o.csv"),
            format!("id,x,y,Not Before,Note\na,1,1,{cell},ring\n"),
        )
        .unwrap();
        let text = "{travel: {type: euclidean}, depots: [{id: d, location: {x: 0, y: 0}}], vehicles: [{id: van}], customers: o.csv, rules: [{type: quiet, Key: not_before}]}";
        let file = ProblemFile::parse(
            folder.path().join("p.yaml").to_str().unwrap(),
            text,
            &Default::default(),
        )
        .unwrap();
        file.warnings.iter().map(|warning| warning.cause().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(warnings("09:00"), ["these columns are not used in planning: `Note`"]);
    assert!(warnings("9")[1].contains("as minutes, such as `9` for a"));
}
