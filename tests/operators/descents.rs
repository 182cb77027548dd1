use std::cell::RefCell;
use std::ops::ControlFlow;

use shakedown_framework::{Configured, Improvement, LocalSearch, Scan};
use shakedown_vrp::spec::{Location, Matrix, ProblemSpec, Travel};
use shakedown_vrp::testing::random_problem;
use shakedown_vrp::{
    CustomerId, Itinerary, LocalSearchSettings, Move, Plan, Problem, Report, RouteId, RouteMoves,
    RouteSearch,
};

use crate::{descended, in_context, in_order, plan, plane, with_capacity};

/// One vehicle, for which the arcs along `cheap` cost 1, those along `start` 2 and all others 99.
fn lured(start: &str, cheap: &str) -> ProblemSpec {
    let mut spec = plane(1, &vec![(0, 0); start.len()]);
    spec.travel = Travel::matrix(
        Matrix::from_fn(start.len() + 1, |from, to| {
            let arc: String = [from, to].iter().map(|&i| char::from(b'`' + i as u8)).collect();
            let along = |route: &str| format!("`{route}`").contains(&arc);
            Some(if along(cheap) {
                1.0
            } else if along(start) {
                2.0
            } else {
                99.0
            })
        }),
        None,
    );
    spec.depots[0].location = Location::index(0);
    spec.customers
        .iter_mut()
        .zip(1..)
        .for_each(|(customer, i)| customer.location = Location::index(i));
    spec
}

#[test]
fn each_search_within_a_route_makes_its_own_move_and_no_other() {
    let start = "abcdef";
    for (goal, able) in [
        ("aedcbf", ["two-opt", "three-opt"]),
        ("adebcf", ["or-opt", "three-opt"]),
        ("acbedf", ["three-opt"; 2]),
        ("adecbf", ["three-opt"; 2]),
        ("aedbcf", ["three-opt"; 2]),
    ] {
        for search in ["two-opt", "or-opt", "three-opt"] {
            let expected = if able.contains(&search) { goal } else { start };
            assert_eq!(
                descended(search, &lured(start, goal), start),
                expected,
                "{search} to {goal}"
            );
        }
    }
}

#[test]
fn a_random_reconnection_is_one_of_four() {
    let start = plan(&lured("abcdef", "adecbf"), "abcdef");
    let part = Configured::<dyn LocalSearchSettings>::from_yaml(
        "test",
        "{type: three-opt, reconnection: random}",
    )
    .unwrap();
    let hits = in_context(&start, |cx| {
        (0..400).filter(|_| part.build(&start).improve(&mut start.clone(), cx)).count()
    });
    assert!((70..130).contains(&hits), "{hits}");
}

#[test]
fn each_search_between_routes_makes_its_own_move() {
    let points = [(50, 0), (0, 50), (51, 0), (0, 51), (52, 0), (0, 52)];
    let spec = |capacity| with_capacity(in_order(plane(2, &points), "abcdef"), capacity);
    assert_eq!(descended("swap", &spec(3.0), "ade|bcf"), "ace|bdf");
    assert_eq!(descended("relocate", &spec(3.0), "ade|bcf"), "ade|bcf");
    assert_eq!(descended("{type: relocate, improvement: best}", &spec(4.0), "acde|bf"), "ace|bdf");
    assert_eq!(descended("two-opt-star", &spec(3.0), "adf|bce"), "ace|bdf");
}

#[test]
fn only_changed_routes_are_searched_again() {
    struct Spy<'a>(&'a RefCell<Vec<usize>>);
    impl RouteMoves for Spy<'_> {
        fn scan(&mut self, _: &Plan, route: RouteId, _: &mut Scan<Plan, Move>) -> ControlFlow<()> {
            self.0.borrow_mut().push(route.index());
            ControlFlow::Continue(())
        }
    }
    let start = plan(&plane(3, &[(1, 0); 6]), "ab|cd|ef");
    let routes: Vec<_> = start.used_routes().collect();
    in_context(&start, |cx| {
        let scanned = RefCell::default();
        let mut search = RouteSearch::new(Spy(&scanned), Improvement::First);
        let mut scans = |plan: &mut Plan| {
            search.improve(plan, cx);
            scanned.take()
        };
        let mut incumbent = start.clone();
        assert_eq!((scans(&mut incumbent), scans(&mut incumbent)), (vec![0, 1, 2], vec![]));
        let mut candidate = incumbent.clone();
        for route in [2, 0] {
            candidate.clone_from(&incumbent);
            candidate.remove(routes[route], 0..1).unwrap();
            assert_eq!(scans(&mut candidate), [route]);
        }
    });
}

type Routes = [Vec<CustomerId>; 2];

/// Every neighbor of a pair of routes, written out without pieces.
fn by_definition(search: &str, [a, b]: &Routes) -> Vec<Routes> {
    let cuts = |route: &[_]| 0..=route.len();
    let reversed = |stops: &[CustomerId]| stops.iter().rev().copied().collect::<Vec<_>>();
    let mut all = Vec::new();
    for (i, j) in cuts(a).flat_map(|i| cuts(b).map(move |j| (i, j))) {
        let (ours, theirs) = (a.get(i..=i), b.get(j..=j));
        match (search, ours, theirs) {
            ("two-opt-star", ..) => {
                all.push([[&a[..i], &b[j..]].concat(), [&b[..j], &a[i..]].concat()])
            }
            ("relocate", Some(ours), _) => {
                all.push([[&a[..i], &a[i + 1..]].concat(), [&b[..j], ours, &b[j..]].concat()])
            }
            ("swap", Some(ours), Some(theirs)) => {
                let placed = |route: &[_], out: usize, new: &[_], at: usize| {
                    let rest = [&route[..out], &route[out + 1..]].concat();
                    [&rest[..at], new, &rest[at..]].concat()
                };
                let places = (0..a.len()).flat_map(|x| (0..b.len()).map(move |y| (x, y)));
                all.extend(places.map(|(x, y)| [placed(a, i, theirs, x), placed(b, j, ours, y)]));
            }
            _ => {}
        }
    }
    for (i, j, k) in
        cuts(a).flat_map(|k| (0..=k).flat_map(move |j| (0..=j).map(move |i| (i, j, k))))
    {
        let (x, y) = (a[i..j].to_vec(), a[j..k].to_vec());
        let middles = match search {
            "two-opt" => vec![[reversed(&x), y]],
            "or-opt" if x.len().min(y.len()) <= 3 => vec![[y, x]],
            "three-opt" if !x.is_empty() && !y.is_empty() => {
                let both = [x.clone(), reversed(&x)]
                    .into_iter()
                    .flat_map(|x| [[x.clone(), y.clone()], [x, reversed(&y)]]);
                both.flat_map(|[x, y]| [[x.clone(), y.clone()], [y, x]]).collect()
            }
            _ => Vec::new(),
        };
        all.extend(middles.iter().map(|[x, y]| [[&a[..i], x, y, &a[k..]].concat(), b.clone()]));
    }
    all
}

#[test]
fn every_search_ends_where_full_evaluation_finds_no_better_neighbor() {
    for (seed, search) in (0..240)
        .zip(["two-opt", "or-opt", "three-opt", "relocate", "swap", "two-opt-star"].iter().cycle())
    {
        let mut spec = random_problem(seed);
        spec.customers.truncate(12);
        spec.appointments.clear();
        let problem = Problem::new(&spec).unwrap();
        let improvement = ["first", "best", "random"][seed as usize / 6 % 3];
        let days = if search.ends_with("opt") { "" } else { ", across_days: true" };
        let yaml = format!("{{type: {search}, improvement: {improvement}{days}}}");
        let part = Configured::<dyn LocalSearchSettings>::from_yaml("test", &yaml).unwrap();
        let end = in_context(&Plan::new(&problem), |cx| {
            let mut plan = Plan::new(&problem);
            for customer in
                problem.customers().iter().map(|customer| customer.id()).cycle().take(60)
            {
                let routes: Vec<_> = plan.routes_for(customer).collect();
                let Some(route) = cx.random().pick(&routes) else { continue };
                let _ =
                    plan.insert(customer, route, cx.random().between(0, plan.stops(route).len()));
            }
            part.build(&plan).improve(&mut plan, cx);
            plan
        });

        let cost = |ids: [RouteId; 2], routes: &Routes| {
            let tours = ids.iter().zip(routes).map(|(&id, stops)| {
                let (shift, names) =
                    (problem.shift(id), stops.iter().map(|&c| problem.customer(c).name().clone()));
                shakedown_vrp::report::Tour::new(
                    shift.date(),
                    spec.vehicles[shift.vehicle()].id.clone(),
                    names,
                )
            });
            let report = Report::check(&problem, &Itinerary::new(tours));
            report.violations.is_empty().then_some(report.cost.total)
        };
        for a in end.used_routes() {
            let others = problem.shifts().iter().map(|shift| shift.route()).filter(|&b| b != a);
            for b in others.take(if days.is_empty() { 1 } else { 99 }) {
                let routes = [a, b].map(|route| end.stops(route).to_vec());
                let least =
                    by_definition(search, &routes).iter().filter_map(|new| cost([a, b], new)).min();
                assert!(least.is_none() || least >= cost([a, b], &routes), "{yaml}, seed {seed}");
            }
        }
    }
}
